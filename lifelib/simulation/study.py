"""What a Monte Carlo study is, and how one block of it is computed.

A *configuration* is one set of true parameters. A *cell* is a configuration with a sample size and
a method. The *protocol* is how its fits are made: their starts, bounds and solver.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.inference.uncertainty import standard_errors
from lifelib.estimation.solver.batch import ITERATIONS, Batch, check_method, start_values
from lifelib.estimation.solver.scouting import solve_many
from lifelib.estimation.solver.space import Bounds, held, space_for
from lifelib.limits import MAX_OBSERVATIONS, MAX_REPLICATIONS
from lifelib.messages import listed, unknown, whole_number
from lifelib.numerics.arrays import chunks
from lifelib.simulation.cache import VersionError, code_version, fingerprint
from lifelib.simulation.sampling import Censoring, check_censoring, draw, removals, uniforms

BLOCK_REPLICATIONS, BLOCK_OBSERVATIONS = 5000, 500_000  # the most in one block
NAMED_STARTS = ("default", "truth")


class RandomStarts(NamedTuple):
    """`number` starts for each sample, uniform in a box of (low, high) by name."""

    number: int
    box: Mapping[str, tuple[float, float]]


OneStart = str | Mapping[str, float] | RandomStarts
Starts = OneStart | Sequence[OneStart]


class Block(NamedTuple):
    """The unit of work and of the cache: some replications of one configuration and size."""

    config: int
    n: int
    replications: range


class Fits(NamedTuple):
    """The fits of some replications, which run along the last axis. What a fit lacks is NaN."""

    estimates: np.ndarray
    se: np.ndarray
    objective: np.ndarray
    status: np.ndarray  # an index into `STATUSES`

    def packed(self) -> np.ndarray:
        """All of it as one array of floats, as workers send it and the cache keeps it."""
        return np.vstack(self)

    @classmethod
    def unpacked(cls, values: np.ndarray, k: int) -> "Fits":
        lines = values.reshape(2 * k + 2, -1)
        return cls(lines[:k], lines[k : 2 * k], lines[-2], lines[-1])


def _configuration(model: Model, values: Mapping[str, float], number: int) -> dict[str, float]:
    try:
        checked = model.checked(values)
        if any(np.ndim(value) for value in checked.values()):
            raise ValueError("each parameter needs one value")
    except ValueError as error:
        raise ValueError(f"configuration {number}: {error}") from None
    return checked


def _without_status(batch: Batch, given: np.ndarray) -> Fits:
    """The fits for estimates that are not the solver's: they have no errors, and no status."""
    k, m = len(batch.specs), len(batch.shift)
    estimates = np.full((k, m), given, dtype=float)
    objective = batch.objective(batch.derivatives(batch.free(estimates[:, :, None])[..., 0]).value)
    return Fits(estimates, np.full((k, m), np.nan), objective, np.full(m, np.nan))


def _is_outside(value: float, low: float | None, high: float | None) -> bool:
    return (low is not None and value < low) or (high is not None and value > high)


@dataclass
class Study:
    """A grid of configurations × sizes × methods × replications, and the protocol of its fits.

    `start` is "default", "truth", values by name, `RandomStarts`, or a list of any of these.
    `estimator(batch, starts, u)` replaces the solver, to mimic another program: from the `Batch`,
    the starts (k × samples × starts) and a uniform number for each sample, it gives k × samples
    estimates. Such fits have no status, and no standard errors. `amend(batch, estimates, status)`
    gives the same from the solver's own fits, which need not be made again if they are cached.
    """

    model: Model
    configurations: Sequence[Mapping[str, float]]
    sample_sizes: Sequence[int]
    methods: Sequence[str]
    replications: int
    seed: int
    start: Starts = "default"
    bounds: Bounds | None = None
    censoring: Censoring | None = None
    iterations: int = ITERATIONS
    estimator: Callable[[Batch, np.ndarray, np.ndarray], np.ndarray] | None = None
    amend: Callable[[Batch, np.ndarray, np.ndarray], np.ndarray] | None = None

    def __post_init__(self) -> None:
        self.model = model = catalog.model(self.model)
        given = enumerate(listed("configurations", self.configurations), 1)
        self.configurations = [_configuration(model, values, i) for i, values in given]
        space_for(model, self.bounds)
        least = max(2, len(model.specs) - len(held(self.bounds)))
        self.sample_sizes = [
            whole_number("each of sample_sizes", n, least, MAX_OBSERVATIONS)
            for n in listed("sample_sizes", self.sample_sizes)
        ]
        self.methods = listed("methods", self.methods)
        for method in self.methods:
            check_method(method, self.censoring is not None)
        self.replications = whole_number("replications", self.replications, 1, MAX_REPLICATIONS)
        self.seed = whole_number("seed", self.seed, 0)
        for start in self._starts():
            if isinstance(start, str) and start not in NAMED_STARTS:
                raise unknown("start", start, NAMED_STARTS)
            if not isinstance(start, str | RandomStarts):
                start_values(model, start, 1)
        if self.censoring is not None:
            check_censoring(self.censoring)
            for n in self.sample_sizes:
                removals(self.censoring, n)

    def misfits(self) -> list[str]:
        """A sentence for each true value that the bounds, or a box of starts, leave out."""
        boxes = [("its bounds", self.bounds or {})]
        for start in self._starts():
            if isinstance(start, RandomStarts):
                boxes.append(("its box of starts", start.box))
        return [
            f"configuration {number}: the true {name}, {truth[name]:g}, is outside {what}, "
            f"({low}, {high}), so the results measure those and not the method"
            for number, truth in enumerate(self.configurations, 1)
            for what, box in boxes
            for name, (low, high) in box.items()
            if _is_outside(truth[name], low, high)
        ]

    def _starts(self) -> list[OneStart]:
        start = self.start
        if isinstance(start, str | Mapping | RandomStarts):
            return [start]
        if not isinstance(start, list | tuple):
            raise self.model.not_by_name(start)
        return listed("start", start)

    def blocks(self, config: int, n: int) -> list[Block]:
        """The replications in pieces that fit in memory, whoever computes them."""
        size, every = min(BLOCK_REPLICATIONS, BLOCK_OBSERVATIONS // n), range(self.replications)
        return [Block(config, n, every[part]) for part in chunks(self.replications, size)]

    def key(self, block: Block, method: str, amended: bool = True) -> str:
        """The cache's key for a block: all that decides its result, with or without `amend`."""
        protocol = self.start, self.bounds, self.censoring, self.iterations, self.estimator
        cell = self.configurations[block.config], block.n, block.replications, method
        return fingerprint((self.model, self.seed, protocol, self.amend if amended else None, cell))

    def _uniforms(self, block: Block, purpose: str, each: int) -> np.ndarray:
        """`each` random numbers for each replication, in a stream of their own for this purpose."""
        truth = self.configurations[block.config].values()
        return uniforms((self.seed, *truth, block.n, purpose), block.replications, each)

    def _start_points(self, start: OneStart, batch: Batch, block: Block) -> np.ndarray:
        """One item of `start` in the batch's coordinates, as k × samples × starts."""
        truth = self.configurations[block.config]
        if isinstance(start, str):
            return batch.default_starts() if start == "default" else batch.given_starts(truth)
        if not isinstance(start, RandomStarts):
            return batch.given_starts(start)
        k, m = len(truth), len(block.replications)
        low, high = np.array([start.box[name] for name in truth]).T[:, :, None, None]
        u = self._uniforms(block, "starts", k * start.number).reshape(m, k, -1).transpose(1, 0, 2)
        return batch.free(high - (high - low) * u)

    def compute(
        self, block: Block, methods: Sequence[str], code: str, *known: np.ndarray | None
    ) -> list[np.ndarray]:
        """The packed `Fits` of a block by each method, if the caller's `code` version is ours.

        `known` are those results before `amend`, where the caller has them.
        """
        if code != code_version():
            raise VersionError("a worker")
        truth = self.model(**self.configurations[block.config])
        data = draw(truth, block.n, self.censoring, self.seed, block.replications)
        results = []
        for method, cached in zip_longest(methods, known):
            batch = Batch(self.model, method, data, self.bounds)
            if cached is None:
                fits = self._fit(batch, block)
            else:
                fits = Fits.unpacked(cached, len(self.model.specs))
            if self.amend is not None:
                amended = self.amend(batch, fits.estimates.copy(), fits.status.copy())
                fits = _without_status(batch, amended)
            results.append(fits.packed())
        return results

    def _fit(self, batch: Batch, block: Block) -> Fits:
        points = [self._start_points(start, batch, block) for start in self._starts()]
        starts = np.concatenate(points, axis=2)
        if self.estimator is not None:
            params = batch.space.params(starts, batch.shift[:, None])
            u = self._uniforms(block, batch.method, 1)[:, 0]
            return _without_status(batch, self.estimator(batch, params, u))
        given = None if self._starts() == ["default"] else starts
        found = solve_many(batch, given, self.iterations)
        has_errors = batch.criterion.weight is None  # those of a minimum distance are too costly
        se = standard_errors(batch, found) if has_errors else np.full(found.params.shape, np.nan)
        return Fits(found.params, se, found.objective, found.status.astype(float))
