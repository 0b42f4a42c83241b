"""A model at given parameter values: its functions and their inverses.

A model of the catalog is computed by fast generated code, and again by its guarded twin where that
is far out in a tail. A guarded model, such as a user's, warns wherever it has no reliable value.
"""

import warnings
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions.tabulated import Tabulated
from lifelib.numerics.arrays import Floats, chunks
from lifelib.numerics.codegen import ArrayFunction
from lifelib.numerics.implicit import newton

LOG_RANGE = (-744.0, 709.0)  # of a double
_FEW = 1000  # quantiles: fewer do not pay for a table
_CHUNK = 8192  # quantiles at a time, so that their arrays stay in the processor's cache
_FAR = 700  # the size of a logarithm beyond which fast formulas overflow or cancel
quietly = np.errstate(all="ignore")

Seed: TypeAlias = "int | np.random.Generator | np.random.RandomState | None"


def undefined(reason: str) -> float:
    """Warn that a result has no value, and give NaN."""
    warnings.warn(f"the result is NaN: {reason}", RuntimeWarning, stacklevel=2)
    return np.nan


def checked_for_overflow(value: np.ndarray, finite: ArrayLike, name: str) -> np.ndarray:
    """NaN with a warning in place of each `inf` whose true value is known to be `finite`."""
    overflowed = (value == np.inf) & finite
    if not np.any(overflowed):
        return value
    lost = undefined(f"the {name} is finite, but too large for a double")
    return np.where(overflowed, lost, value)[()]


@quietly
def from_log(log: np.ndarray, name: str) -> np.ndarray:
    """exp(log), or NaN with a warning where that overflows."""
    return checked_for_overflow(np.exp(log), log < np.inf, name)


def _is_far(log: np.ndarray) -> np.ndarray:
    return ~(abs(log) < _FAR)  # NaN too


def tails_disagree(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Where ln F and ln S do not make a total of 1, as when an integral has missed a peak."""
    return abs(np.logaddexp(lower, upper)) > 1e-6


class Frozen:
    """A distribution's density, tails, hazard and quantiles, all computed in logarithms.

    Arguments broadcast with the parameters. As in NumPy, scalars give a scalar.
    """

    def __init__(self, model: Any, params: dict[str, Any]) -> None:
        """`params` are floats or arrays. `model` is a `Model`, whose module imports this one."""
        self.model, self.params = model, params
        self.shape = np.broadcast_shapes(*map(np.shape, params.values()))

    def __repr__(self) -> str:
        return f"{self.model.name}({', '.join(f'{k}={v}' for k, v in self.params.items())})"

    def support(self) -> tuple[float, float]:
        """The least and the greatest lifetime: arrays, if they depend on parameters that are."""
        low, high = self.model.support_at(*self.params.values())
        return np.float64(low), np.float64(high)

    def _log_tails(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """ln F and ln S, the larger from the smaller so that both are accurate."""
        lower, upper = self.model.log_tails(x, *self.params.values())
        use_lower = (lower < upper) | np.isnan(upper)
        smaller = np.where(use_lower, lower, upper)
        if self.model.guarded:
            smaller = np.where(tails_disagree(lower, upper), np.nan, smaller)
        larger = np.log1p(-np.exp(smaller))
        return np.where(use_lower, smaller, larger), np.where(use_lower, larger, smaller)

    def _warn_of_nan(self, x: ArrayLike, result: np.ndarray) -> None:
        """Warn if a user's formula has given NaN at a finite time."""
        if self.model.guarded and (lost := np.isnan(result)).any():
            times = np.broadcast_to(x, lost.shape)[lost]
            times = times[np.isfinite(times)]
            if times.size:
                undefined(f"the model's formula gives no reliable value at x = {times[0]:g}")

    def _redone_where_far(
        self, method: Callable[..., np.ndarray], x: ArrayLike, result: np.ndarray, far: np.ndarray
    ) -> np.ndarray:
        """The result of fast formulas, with the guarded twin's `method` where x is `far` out."""
        x = np.asarray(x, dtype=float)
        low, high = self.support()
        far = far & (x > low) & (x < high)
        if not np.any(far):
            return result
        result = np.array(np.broadcast_to(result, far.shape))
        params = {name: np.broadcast_to(v, far.shape)[far] for name, v in self.params.items()}
        twin = Frozen(self.model.guarded_twin, params)
        result[far] = method(twin, np.broadcast_to(x, far.shape)[far])
        return result[()]

    @quietly
    def _log_tail(self, x: ArrayLike, above: bool) -> np.ndarray:
        """The logarithm of the probability above x, or below it."""
        x = np.asarray(x, dtype=float)
        low, high = self.support()
        if self.model.guarded:  # outside the support, a user's formula may be costly nonsense
            inside = self._log_tails(np.where((x > low) & (x < high), x, np.nan))[above]
        else:
            inside = self._log_tails(x)[above]
            method = partial(Frozen._log_tail, above=above)
            inside = self._redone_where_far(method, x, inside, _is_far(inside))
        before, after = (0.0, -np.inf) if above else (-np.inf, 0.0)
        result = np.select([x <= low, x >= high], [before, after], inside)[()]
        self._warn_of_nan(x, result)
        return result

    def _limit_at_an_end(self, log_rate: ArrayFunction, end: float, inward: int) -> np.ndarray:
        """The limit from within the support, read off two times that are very near its end."""
        values = self.params.values()
        near = log_rate(end + inward * np.maximum(1e-100, end * 1e-12), *values)[0]
        nearer = log_rate(end + inward * np.maximum(1e-150, end * 1e-15), *values)[0]
        infinite = np.where(nearer > near, np.inf, -np.inf)
        return np.where(abs(nearer - near) < 1e-9, nearer, infinite)

    @quietly
    def _log_rate(self, log_rate: ArrayFunction, x: ArrayLike) -> np.ndarray:
        """The model's log density or log hazard, with its values at and beyond the ends."""
        x = np.asarray(x, dtype=float)
        low, high = self.support()
        outside = (x < low) | (x > high)
        times = np.where(outside, np.nan, x) if self.model.guarded else x
        result = log_rate(times, *self.params.values())[0]
        for end, inward in (low, 1), (high, -1):
            needs_limit = (x == end) & (end < np.inf) & ((x == 0) | ~np.isfinite(result))
            if np.any(needs_limit):
                result = np.where(needs_limit, self._limit_at_an_end(log_rate, end, inward), result)
        return np.select([np.isnan(x), outside], [np.nan, -np.inf], result)[()]

    @quietly
    def logpdf(self, x: ArrayLike) -> np.ndarray:
        result = self._log_rate(self.model.log_density, x)
        if not self.model.guarded:
            result = self._redone_where_far(Frozen.logpdf, x, result, _is_far(result))
        if np.isnan(result).any():  # ∞ − ∞, beyond the last representable probability
            beyond = np.minimum(self.logcdf(x), self.logsf(x)) == -np.inf
            result = np.where(np.isnan(result) & beyond, -np.inf, result)[()]
        self._warn_of_nan(x, result)
        return result

    def logcdf(self, x: ArrayLike) -> np.ndarray:
        return self._log_tail(x, above=False)

    def logsf(self, x: ArrayLike) -> np.ndarray:
        return self._log_tail(x, above=True)

    def pdf(self, x: ArrayLike) -> np.ndarray:
        return from_log(self.logpdf(x), "density")

    def cdf(self, x: ArrayLike) -> np.ndarray:
        return np.exp(self.logcdf(x))

    def sf(self, x: ArrayLike) -> np.ndarray:
        return np.exp(self.logsf(x))

    @quietly
    def log_hazard(self, x: ArrayLike) -> np.ndarray:
        result = self._log_rate(self.model.log_hazard, x)
        if self.model.guarded:
            # Before the end of the support, a hazard has only the poles of the density.
            infinite = (result == np.inf) & np.less(x, self.support()[1])
            if np.any(infinite):
                result = np.where(infinite & (self.logpdf(x) < np.inf), np.nan, result)[()]
        else:
            _, log_sf = self._log_tails(np.asarray(x, dtype=float))
            far = ~np.isfinite(result) | _is_far(log_sf)
            result = self._redone_where_far(Frozen.log_hazard, x, result, far)
        if np.any(np.isnan(result) & np.equal(x, np.inf)):
            undefined("the formula of the hazard has no value at x = inf")
        self._warn_of_nan(x, result)
        return result

    def hazard(self, x: ArrayLike) -> np.ndarray:
        return from_log(self.log_hazard(x), "hazard")

    def cumulative_hazard(self, x: ArrayLike) -> np.ndarray:
        before_the_end = np.asarray(x, dtype=float) < self.support()[1]
        return checked_for_overflow(0.0 - self.logsf(x), before_the_end, "cumulative hazard")

    @quietly
    def at_share(self, q: ArrayLike, above: bool = False) -> np.ndarray:
        """The x with a share q below it, or above: 0 or inf where it is beyond a double."""
        q = np.asarray(q, dtype=float)
        log_odds = np.log(q) - np.log1p(-q)
        return self.at_log_odds(-log_odds if above else log_odds)

    def ppf(self, q: ArrayLike) -> np.ndarray:
        return checked_for_overflow(self.at_share(q), np.not_equal(q, 1), "quantile")

    def isf(self, q: ArrayLike) -> np.ndarray:
        return checked_for_overflow(self.at_share(q, above=True), np.not_equal(q, 0), "quantile")

    def median(self) -> np.ndarray:
        return self.ppf(0.5)

    def rvs(
        self, size: int | tuple[int, ...] | None = None, random_state: Seed = None
    ) -> np.ndarray:
        """Random lifetimes, by inversion. `random_state` is a seed or a NumPy generator."""
        size = self.shape if size is None else size
        shape = tuple(np.atleast_1d(size).astype(int).tolist())
        pairs = zip(self.shape[::-1], shape[::-1], strict=False)
        if len(self.shape) > len(shape) or any(have not in (1, asked) for have, asked in pairs):
            raise ValueError(f"size {shape} does not hold the parameters' shape {self.shape}")
        if isinstance(random_state, np.random.RandomState):
            return self.at_share(random_state.random(size))
        return self.at_share(np.random.default_rng(random_state).random(size))

    @quietly
    def at_log_odds(self, log_odds: ArrayLike, few: int = _FEW) -> np.ndarray:
        """The x at which ln(F / S) has the given value.

        Fewer than `few` are solved for one by one, and more are read from a table. So with `few=0`,
        not even the last bits depend on how many are asked for.
        """
        low, high = self.support()
        if self.model.quantile is not None:
            x = np.exp(self.model.log_quantile(log_odds, *self.params.values())[0])
            ends = [np.equal(log_odds, -np.inf), np.equal(log_odds, np.inf)]
            return np.select(ends, [low, high], np.clip(x, low, high))[()]
        target, *values = np.broadcast_arrays(np.arcsinh(log_odds), *self.params.values())
        flat, found = target.ravel(), np.empty(target.size)
        for part in chunks(flat.size, _CHUNK):
            if self.shape:
                found[part] = self._solve(flat[part], None, [v.ravel()[part] for v in values])
            elif flat.size < few:
                found[part] = self._solve(flat[part], None, list(self.params.values()))
            else:
                found[part] = self._log_quantiles(flat[part])
        x = np.clip(np.exp(found.reshape(target.shape)), low, high)
        # A search that ends at the edge of the doubles has not found its quantile, which is beyond.
        x = np.where((target == -np.inf) | (x < np.exp(LOG_RANGE[0] + 1e-3)), low, x)
        x = np.where((target == np.inf) | (x > np.exp(LOG_RANGE[1] - 1e-3)), high, x)
        return np.where(np.isnan(target), np.nan, x)[()]

    @cached_property
    def _log_quantiles(self) -> Tabulated:
        return Tabulated(partial(self._solve, values=list(self.params.values())))

    def _solve(
        self, target: np.ndarray, guess: np.ndarray | None, values: Sequence[Floats]
    ) -> np.ndarray:
        """Find the t = ln x at which asinh of the log odds is the target, by Newton's method.

        On these scales most distributions are nearly straight lines, even far out in the tails.
        """
        low, high = (np.clip(np.log(end), *LOG_RANGE) for end in self.model.support_at(*values))
        centre = np.where(high - low > 2, np.clip(0.0, low + 1, high - 1), (low + high) / 2)
        goal = np.where(np.isfinite(target), target, np.nan)
        start = centre + np.zeros(target.shape) if guess is None else guess
        return newton(self._newton_step, start, low, high, [goal, centre, *values])

    def _newton_step(
        self, t: np.ndarray, goal: np.ndarray, centre: Floats, *params: Floats
    ) -> tuple[np.ndarray, np.ndarray]:
        """How far asinh of the log odds at t = ln x is from its goal, and the step to mend that."""
        x = np.exp(t)
        lower, upper = self.model.log_tails(x, *params)
        log_odds = lower - upper
        lost = np.isnan(log_odds)
        if lost.any():  # overflow, which happens only far out in a tail: tell which
            side = np.select([lower > -0.5, upper > -0.5], [1, -1], t - centre)
            log_odds = np.where(lost, np.copysign(np.inf, side), log_odds)
        error = np.arcsinh(log_odds) - goal
        slope = np.exp(self.model.log_density(x, *params)[0] + t - lower - upper)
        return error, -error * np.sqrt(1 + log_odds**2) / slope
