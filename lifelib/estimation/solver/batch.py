"""Many samples, one model and one method: the problem that the solver is given, and its answer."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from lifelib.distributions.model import Model
from lifelib.estimation.criteria import TIED_SPACINGS, WEIGHTED_LIKELIHOOD, criterion, kernel
from lifelib.estimation.solver.direct import Care, DirectSum, by_differences
from lifelib.estimation.solver.newton import (
    FAR,
    Derivatives,
    Evaluate,
    Race,
    Solution,
    minimise,
    unpack,
)
from lifelib.estimation.solver.space import Bounds, Space, redundant, space, space_for
from lifelib.numerics.arrays import Floats

STATUSES = np.array(["converged", "boundary", "flat", "failed"])
CONVERGED, BOUNDARY, FLAT, FAILED = range(4)
ITERATIONS = 150  # of a run, unless a caller has a reason for more or fewer
POLISH = 30  # iterations of a run that starts near its end
AGREEMENT = 1e-6  # between a kernel and the model's own functions, in units of log-likelihood
LEVEL = 1e-7  # a curvature below this, in units of log-likelihood, is none

Start = Mapping[str, ArrayLike] | Sequence[Mapping[str, ArrayLike]]


class Data(NamedTuple):
    """Samples × times. With weights: how many units fail, and are censored, at each time."""

    times: np.ndarray
    failed: np.ndarray | None = None
    censored: np.ndarray | None = None

    @classmethod
    def stopped_at(cls, lifetimes: np.ndarray, stop: Floats) -> "Data":
        """The data that these lifetimes give, if each is censored at its `stop`."""
        failed = (lifetimes <= stop).astype(float)
        return cls(np.minimum(lifetimes, stop), failed, 1 - failed)


class Estimates(NamedTuple):
    """The outcome of a batch. Each array has a column for each sample."""

    params: np.ndarray
    objective: np.ndarray
    status: np.ndarray
    solution: Solution


def check_method(method: str, censored: bool) -> None:
    if not isinstance(method, str) and np.ndim(method):
        raise ValueError("the third argument is the method: give failures and censoring as event=")
    name = criterion(method).name
    if censored and method != "mle":
        raise ValueError(f"{name} ({method}) is not defined for censored samples: use mle")


def each_start(model: Model, start: Start) -> list[Mapping[str, ArrayLike]]:
    """A user's start or starts as a list, or an error if one of them is not values by name."""
    given: Sequence[object] = start if isinstance(start, list | tuple) and start else [start]
    starts = []
    for one in given:
        if not isinstance(one, Mapping):
            raise model.not_by_name(one)
        starts.append(one)
    return starts


def start_values(model: Model, start: Start, samples: int) -> np.ndarray:
    """Check a user's starts, and give them as k × samples × starts."""
    checked = [model.checked(one).values() for one in each_start(model, start)]
    try:
        values = np.array([[np.broadcast_to(v, samples) for v in one] for one in checked])
    except ValueError:
        raise ValueError(f"a start must be one number, or one for each of {samples}") from None
    return values.transpose(1, 2, 0)


class _Sum(NamedTuple):
    """The form that a criterion's sum takes on given data."""

    term: sp.Expr
    weights: tuple[np.ndarray, ...]  # its columns a and b, if it has them
    densities: Floats  # how many it has in each sample: each changes with the unit of time
    rounding: np.ndarray  # the error that it may have in each sample


def _padded(times: np.ndarray) -> np.ndarray:
    """n times make n + 1 spacings, so the last time is repeated as a placeholder."""
    return np.hstack([times, times[:, -1:]])


def _sum_of_spacings(logs: np.ndarray, spread: np.ndarray) -> _Sum:
    """The sum for "mps", from the logarithms of ordered times."""
    m, n = logs.shape
    gaps = np.diff(logs)
    tied = gaps < 1e-13
    # A spacing is a difference of S, so close times lose digits, and early ones most.
    lost = n / np.arange(1, n) / np.where(tied, np.inf, gaps)
    rounding = 2e-15 * spread * lost.sum(axis=1)
    if not tied.any():
        return _Sum(criterion("mps").term, (), 0, rounding)
    ties = np.zeros((m, n + 1))
    ties[:, 1:-1] = tied
    return _Sum(TIED_SPACINGS, (ties,), ties.sum(axis=1), rounding)


def _sum_for(method: str, data: Data, logs: np.ndarray, spread: np.ndarray) -> _Sum:
    m, n = logs.shape
    if method == "mps":
        return _sum_of_spacings(logs, spread)
    if data.failed is not None and data.censored is not None:
        rounding = np.zeros(m) + 1e-15 * data.censored.sum(axis=-1)  # of ln S, where S is near 1
        weights = data.failed, data.censored
        return _Sum(WEIGHTED_LIKELIHOOD, weights, data.failed.sum(axis=-1), rounding)
    usual = criterion(method)
    weights_by_rank = usual.columns(np.arange(1.0, n + 1), n)
    return _Sum(usual.term, weights_by_rank, n if method == "mle" else 0, np.zeros(m))


class Batch:
    """The problem of fitting one model by one method to each sample of `data`.

    With `own`, the coordinates are the logarithms of the model's own parameters.

    Attributes:
        centre: The mean of each sample's logarithms. `spread` is their standard deviation.
        shift: The logarithm of the unit of time in which each sample is solved.
        columns: What the kernel reads: the times in that unit, their logarithms, and any weights.
        jacobian: What that unit takes from each sample's sum.
        rounding: The error that each sample's sum may have.
        origin: The point from which a coordinate counts as far out.
        costly: Whether its starts are raced, and not all run to their ends.
        kink: A coordinate that was stopped where the criterion jumps, if there is one.
        slow: The coordinates whose steps follow a curve: see `minimise`.
    """

    def __init__(
        self, model: Model, method: str, data: Data, bounds: Bounds | None = None, own: bool = False
    ) -> None:
        check_method(method, data.censored is not None)
        self.model, self.method, self.criterion = model, method, criterion(method)
        self.data, self.bounds, self.specs = data, bounds, model.specs
        self.space = space(model, own=True) if own else space_for(model, bounds)

        times = self._ordered_times()
        m, self.n = times.shape
        logs = np.log(times)
        self.centre = logs.sum(axis=1) / self.n
        centred = logs - self.centre[:, None]
        self.spread = np.sqrt((centred * centred).sum(axis=1) / self.n)
        self.spread[self.spread < 1e-14] = 1  # equal times say nothing of an exponent
        self.shift = np.zeros(m)
        if self.space.scaled:
            self.shift = self.centre
            times, logs = times * np.exp(-self.shift)[:, None], centred

        self.term, weights, densities, self.rounding = _sum_for(method, data, logs, self.spread)
        if method == "mps":
            times, logs = _padded(times), _padded(logs)
        self.columns = (times, logs, *weights)
        self.kernel = kernel(model, self.term, self.space.own)
        self.unit, self.jacobian = self.criterion.unit(self.n), densities * self.shift

        self.walls = self.space.walls(self.spread)
        self.box = self.space.box(bounds, self.shift, self.walls)
        self.redundant = redundant(model)
        self.pinned = list(self.redundant) if bounds is None else []
        self.origin = np.zeros((len(model.specs), m))
        self.costly = model.guarded
        self.kink: int | None = None
        self.slow: list[int] = []

    def _ordered_times(self) -> np.ndarray:
        """The times as given, sorted unless the method is "mle", which needs no order."""
        return self.data.times if self.method == "mle" else np.sort(self.data.times, axis=1)

    @cached_property
    def watched(self) -> bool:
        """Whether the kernel's values far out are checked against the model's own functions."""
        return self.model.guarded and self.kernel is not None

    @property
    def held(self) -> np.ndarray:
        """Whether equal bounds hold each parameter, as k × samples."""
        return self.box[0] == self.box[1]

    @cached_property
    def _direct(self) -> DirectSum:
        times = self._ordered_times()
        if self.method == "mps":
            times = _padded(times)
        return DirectSum(self.model, self.term, times, self.columns[2:])

    def value(self, u: np.ndarray, rows: np.ndarray, care: Care = "exact") -> np.ndarray:
        """The solver's sum without its kernel: from the parameters, on the times as given."""
        params = self.space.params(u, self.shift[rows])
        return self._direct(params, rows, care) - self.jacobian[rows]

    def _agree(self, found: np.ndarray, direct: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Whether the kernel's values match those from the model's own functions."""
        # The catalog's own functions round as its kernels do, so they show only a gross fault.
        allowed = AGREEMENT * self.unit * (1 if self.model.guarded else 100)
        allowed = allowed + 1e-11 * (abs(found) + abs(self.jacobian[rows]))
        if self.method == "mps":
            allowed = allowed + 10 * self.rounding[rows]
        return abs(found - direct) < allowed

    def evaluate(self, u: np.ndarray, rows: np.ndarray, exactly: bool = False) -> np.ndarray:
        """The sum, gradient and Hessian triangle at each column of u, on the sample in `rows`.

        They come from the kernel, with a sum of NaN where that has cancelled; or `exactly`, from
        differences of the model's own functions.
        """
        if exactly:
            return by_differences(self.value, u, rows)
        found = self._unchecked(u, rows)
        found[0, self._cancelled(u, found[0], rows)] = np.nan
        return found

    def _unchecked(self, u: np.ndarray, rows: np.ndarray) -> np.ndarray:
        if self.kernel is None:
            return by_differences(partial(self.value, care="doubles"), u, rows)
        return self.kernel(u, self.columns, rows)

    def _cancelled(self, u: np.ndarray, value: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The columns of u, far out, at which a user's formula has cancelled in the kernel."""
        if not self.watched:
            return np.zeros(0, int)
        far = np.flatnonzero((abs(u) > FAR).any(axis=0) & np.isfinite(value))
        if not far.size:
            return far
        direct = self.value(u[:, far], rows[far], "trusted")
        return far[~self._agree(value[far], direct, rows[far])]

    def default_starts(self, extra: int = 0) -> np.ndarray:
        """The model's own starts and `extra` scattered ones, in this batch's coordinates."""
        return self._usual_starts(space(self.model), self.space, extra)

    def _usual_starts(self, usual: Space, target: Space, extra: int) -> np.ndarray:
        """The starts of the model's `usual` space, in the coordinates of the `target` space."""
        u = usual.starts(self.spread, extra)
        u[self.pinned] = 0
        if target is usual:
            return u
        params = usual.params(u, self.centre[:, None] if usual.scaled else 0.0)
        return target.free(params, self.shift[:, None])

    def given_starts(self, start: Start) -> np.ndarray:
        """A user's starts in this batch's coordinates."""
        return self.free(start_values(self.model, start, len(self.shift)))

    def free(self, params: np.ndarray) -> np.ndarray:
        """Coordinates for parameters of shape k × samples × starts."""
        return self.space.free(params, self.shift[:, None])

    def point(self, params: Iterable[float]) -> np.ndarray:
        """Coordinates, as k × 1, for one value of each parameter. The batch has one sample."""
        return self.free(np.reshape(list(params), (-1, 1, 1)))[:, 0]

    def objective(self, value: np.ndarray) -> np.ndarray:
        """The criterion in its textbook form, from the sum that the solver minimises."""
        total = value + self.jacobian
        return self.criterion.offset(self.n) + self.criterion.factor(self.n) * total

    @np.errstate(all="ignore")
    def derivatives(self, u: np.ndarray, rows: np.ndarray | None = None) -> Derivatives:
        """The solver's sum, its gradient and its Hessian, at a point for each sample or `rows`."""
        rows = np.arange(u.shape[1]) if rows is None else rows
        found = self.evaluate(u, rows)
        if self.model.guarded:
            lost = ~np.isfinite(found.sum(axis=0))
            if lost.any():
                found[:, lost] = self.evaluate(u[:, lost], rows[lost], exactly=True)
        return unpack(found, len(u))

    def descend(
        self, starts: np.ndarray, iterations: int, exactly: bool = False, to_beat: float = np.inf
    ) -> Solution:
        """Run every start. Starts of the same sample lie side by side in the result."""
        k, m, s = starts.shape
        u, sample = starts.reshape(k, m * s), np.repeat(np.arange(m), s)
        leaders = np.full(m, to_beat) if self.costly and s > 1 else None
        return self.run(u, sample, iterations, exactly, leaders=leaders)

    @np.errstate(all="ignore")
    def run(
        self,
        u: np.ndarray,
        sample: np.ndarray,
        iterations: int,
        exactly: bool = False,
        enough: float = 0.0,
        hold: np.ndarray | None = None,
        leaders: np.ndarray | None = None,
    ) -> Solution:
        """Run each column of u on the sample that it belongs to. Coordinates in `hold` stay.

        Checking a kernel costs ten times its work. So it is checked only where the runs end, and
        those that it has misled are run again with a check at every step. With `leaders`, a value
        to beat for each sample, the runs are raced.
        """
        low, high = self.box[:, :, sample]
        if hold is not None:
            low[hold] = high[hold] = u[hold]
        low[self.pinned] = high[self.pinned] = u[self.pinned]

        def run_some(some: np.ndarray, evaluate: Evaluate) -> Solution:
            rows = sample[some]
            return minimise(
                lambda u, problems: evaluate(u, rows[problems]),
                u[:, some],
                low[:, some],
                high[:, some],
                unit=self.unit,
                iterations=iterations,
                rounding=self.rounding[rows],
                enough=enough,
                slow=self.slow,
                race=None if leaders is None else Race(rows, self.unit, leaders),
            )

        everything = np.arange(len(sample))
        if exactly:
            return run_some(everything, partial(self.evaluate, exactly=True))
        found = run_some(everything, self._unchecked)
        misled = self._cancelled(found.u, found.value, sample)
        if leaders is not None:  # a run that loses even by its false value is not run again
            honest = np.delete(everything, misled)
            np.minimum.at(leaders, sample[honest], found.value[honest])
            lost = found.value[misled] > leaders[sample[misled]]
            found.value[misled[lost]] = np.inf
            misled = misled[~lost]
        if misled.size:
            found.replace(misled, run_some(misled, self.evaluate))
        return found

    @np.errstate(all="ignore")
    def verified(self, found: Solution) -> Solution:
        """Each sample's solution with its true value. One that the kernel misjudged goes on."""
        rows = np.flatnonzero(~self._lost(found, self.space.params(found.u, self.shift)))
        if rows.size:
            direct = self.value(found.u[:, rows], rows)
            wrong = rows[~self._agree(found.value[rows], direct, rows)]
            found.value[rows] = direct
            if wrong.size:
                found.replace(wrong, self.run(found.u[:, wrong], wrong, POLISH, exactly=True))
        return found

    def solve(
        self, starts: np.ndarray, iterations: int = ITERATIONS, exactly: bool = False
    ) -> Estimates:
        """The best optimum that the starts lead to, for each sample."""
        _, m, s = starts.shape
        found = self.descend(starts, iterations, exactly)
        return self.best(found, np.repeat(np.arange(m), s))

    def best(self, found: Solution, sample: np.ndarray) -> Estimates:
        """The best of each sample's runs. Between equal values, the one that ended properly."""
        if len(sample) > len(self.shift):
            doubts = (~found.settled).astype(float) + self._is_level(found)
            order = np.lexsort((found.value + 1e-9 * self.unit * doubts, sample))
            best = order[np.diff(sample[order], prepend=-1) > 0]  # the first of each sample
            found = Solution(*(array[..., best] for array in found))
        return self.judged(self.verified(found) if self.model.guarded else found)

    def judged(self, found: Solution) -> Estimates:
        """The parameters and the status of one solution for each sample."""
        params = self.space.params(found.u, self.shift)
        status, lost = self._status(found), self._lost(found, params)
        status[lost], params[:, lost] = FAILED, np.nan
        return Estimates(params, np.where(lost, np.nan, self.objective(found.value)), status, found)

    def _lost(self, found: Solution, params: np.ndarray) -> np.ndarray:
        """The samples whose value or estimates have left the range of a double."""
        lost = ~np.isfinite(found.value + params.sum(axis=0))
        for spec, values in zip(self.specs, params, strict=True):
            if not spec.real:
                lost |= values == 0
        return lost

    def blocked(self, u: np.ndarray) -> np.ndarray:
        """Whether each coordinate is stopped by one side of the box. One that is held is not."""
        return (u >= self.box[1]) != (u <= self.box[0])

    def at_wall(self, u: np.ndarray) -> np.ndarray:
        """Whether each coordinate has run to one of its walls."""
        return (u == self.walls).any(axis=0) & ~self.held

    def _is_level(self, found: Solution) -> np.ndarray:
        return ~(found.least_curvature > LEVEL * self.unit)  # NaN too

    def too_steep(self, found: Solution) -> np.ndarray:
        """Exponents of a user's model that grew until rounding stopped them, short of the wall."""
        exponent = np.array([[self.model.guarded and spec.exponent] for spec in self.specs])
        return exponent & (found.u > self.walls[1] - 5) & ~found.settled & ~self.held

    def _status(self, found: Solution) -> np.ndarray:
        """The status of each sample, from where its run ended and how curved it is there."""
        far = (~self.held & (abs(found.u - self.origin) > FAR)).any(axis=0)
        level = self._is_level(found)
        # A run may still be crawling towards a limit when its iterations are used up.
        crawling = ~found.settled & far & (abs(found.least_curvature) < 1e-2 * self.unit)
        if self.model.guarded:
            crawling |= self.too_steep(found).any(axis=0)
        at_bound = found.settled & self.blocked(found.u).any(axis=0)
        at_limit = found.settled & level & far
        status = np.where(level | bool(self.pinned), FLAT, CONVERGED)
        status[~found.settled] = FAILED
        status[crawling | at_bound | at_limit | self.at_wall(found.u).any(axis=0)] = BOUNDARY
        return status
