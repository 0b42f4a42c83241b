"""Properties of any distribution, by quadrature. They know nothing of any paper's formulas."""

from collections.abc import Callable
from functools import cached_property, wraps
from math import lgamma

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions.frozen import LOG_RANGE, Frozen, from_log, quietly, undefined
from lifelib.distributions.integrals import Logged, Mass, Points, decay_rate

# The quantiles at these log odds are the ends of the first panels of every integral.
_HALF = np.array([1, 2, 4, 7, 12, 20, 36, 100.0])
_LOG_ODDS = np.concatenate([-_HALF[::-1], [0], _HALF])

# A curve's name, by its rises and falls.
_SHAPES = {
    "": "constant",
    "+": "increasing",
    "-": "decreasing",
    "+-": "unimodal",
    "-+": "bathtub",
}


def _each(method: Callable[..., float]) -> Callable[..., np.ndarray]:
    """Broadcast a scalar method over arrays of arguments and of parameters. NaN gives NaN."""

    @wraps(method)
    def broadcast(self: "Distribution", *arguments: ArrayLike, **named: ArrayLike) -> np.ndarray:
        def one(*values: float, **keywords: float) -> float:
            if np.isnan([*values, *keywords.values()]).any():
                return np.nan
            params = dict(zip(self.params, values, strict=False))
            single = Distribution(self.model, params) if self.shape else self
            return method(single, *values[len(params) :], **keywords)

        with np.errstate(all="ignore"):
            return np.vectorize(one, otypes=[float])(*self.params.values(), *arguments, **named)[()]

    return broadcast


def _rises_and_falls(values: list[float]) -> str:
    """A "+" for each stretch that rises, and a "-" for each that falls, by more than rounding."""
    extreme, *rest = values
    signs = ""
    for value in rest:
        sign = "+" if value > extreme else "-"
        if signs.endswith(sign):
            extreme = value
        elif abs(value - extreme) > 1e-9:
            signs, extreme = signs + sign, value
    return signs


def _signed(value: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln|value|, and its sign."""
    return np.log(abs(value)), np.sign(value)


def _log_expm1(y: np.ndarray) -> np.ndarray:
    """ln|exp(y) − 1|."""
    return np.maximum(y, 0) + np.log(-np.expm1(-abs(y)))


class Distribution(Frozen):
    """A model at given parameter values, vectorised, with SciPy's names.

    It has `pdf`, `cdf`, `sf`, their logarithms, `ppf`, `isf`, `median`, `hazard`,
    `cumulative_hazard`, `support` and `rvs`, and the properties below. Each of those is right to
    about 1e-8, or is NaN with a warning that says why. It is infinite only if it diverges.
    """

    @cached_property
    def _quantiles(self) -> np.ndarray:
        return self.at_log_odds(_LOG_ODDS)

    @cached_property
    def _whole(self) -> Mass:
        return Mass(self, self._quantiles, 0, np.inf)

    def _between(self, low: float, high: float, offset: float = 0.0) -> Mass:
        if low <= 0 and high == np.inf:
            return self._whole
        return Mass(self, self._quantiles, low, high, offset)

    def _need_single_values(self) -> None:
        if self.shape:
            raise ValueError("this needs one value of each parameter, not arrays")

    @quietly
    def expect(
        self, g: Callable[[np.ndarray], ArrayLike], low: float = 0, high: float = np.inf
    ) -> float:
        """The integral of g(x) f(x) from `low` to `high`."""
        self._need_single_values()
        if np.isnan(low) or np.isnan(high):
            return np.nan

        def factor(at: Points) -> tuple[np.ndarray, np.ndarray]:
            x = np.exp(np.clip(at.log_x, *LOG_RANGE))
            log, sign = _signed(np.asarray(g(x), dtype=float))
            # Beyond the range of a double, g is known only if it has levelled off.
            level = abs(log - _signed(np.asarray(g(x**0.9), dtype=float))[0]) < 1e-12
            known = (abs(at.log_x) < LOG_RANGE[1]) | level | (log < -100)
            return np.where(known, log, np.nan), sign

        return self._between(low, high).integral(factor).value()

    def _log_moment(self, order: float, high: float = np.inf) -> Logged:
        return self._between(0, high).integral(lambda at: order * at.log_x)

    @cached_property
    def _log_mean(self) -> float:
        return self._log_moment(1).log

    @_each
    def moment(self, order: float) -> float:
        """E[X^order], for any real order."""
        return self._log_moment(order).value()

    @_each
    def incomplete_moment(self, order: float, t: float) -> float:
        """The integral of x^order f(x) up to t."""
        return self._log_moment(order, t).value()

    def _conditional(self, order: float, t: float, above: bool) -> float:
        """E[|X − t|^order], given that X lies above t, or that it does not."""
        log_share = float(self._log_tail(t, above))
        if not log_share > -1e18:
            return undefined(f"the probability of that side of t = {t:g} is 0, or too near it")
        low, high = self.support()
        if above:
            part, gap = self._between(t, np.inf, log_share), low - t
        else:
            part, gap = self._between(0, t, log_share), t - high
        log_gap = np.log(max(gap, 0))  # from t to the support, if t lies outside it

        def factor(at: Points) -> np.ndarray:
            return order * np.logaddexp(at.log_since if above else at.log_until, log_gap)

        # So far out, the share has lost digits that the integral of the density keeps.
        log_total = part.integral(lambda at: 0.0).log if log_share < -1e3 else 0.0
        return Logged(part.integral(factor).log - log_total).value()

    @_each
    def residual_moment(self, order: float, t: float) -> float:
        """E[(X − t)^order | X > t]."""
        return self._conditional(order, t, above=True)

    @_each
    def reversed_residual_moment(self, order: float, t: float) -> float:
        """E[(t − X)^order | X ≤ t]."""
        return self._conditional(order, t, above=False)

    def _central(self, order: float) -> Logged:
        if order != round(order) or order < 0:
            return Logged(undefined(f"a central moment needs a whole order, not {order:g}"))
        log_mean = self._log_mean
        if not np.isfinite(log_mean):
            return Logged(log_mean)
        if order < 2:  # the moments of orders 0 and 1 are 1 and 0
            return Logged(0.0 if order == 0 else -np.inf)

        def factor(at: Points) -> tuple[np.ndarray, np.ndarray]:
            excess = at.log_x - log_mean
            return order * (log_mean + _log_expm1(excess)), np.sign(excess) ** order

        return self._whole.integral(factor)

    @_each
    def central_moment(self, order: int) -> float:
        """E[(X − mean)^order]."""
        return self._central(order).value()

    def mean(self) -> np.ndarray:
        """E[X]."""
        return self.moment(1)

    def var(self) -> np.ndarray:
        """The variance."""
        return self.central_moment(2)

    @_each
    def std(self) -> float:
        """The standard deviation."""
        return Logged(self._central(2).log / 2).value()

    def _standardised(self, order: int) -> float:
        log_variance = self._central(2).log
        if log_variance == np.inf:
            return undefined("the variance is infinite")
        log, sign = self._central(order)
        return Logged(log - order / 2 * log_variance, sign).value()

    @_each
    def skewness(self) -> float:
        """The third central moment over the cubed standard deviation."""
        return self._standardised(3)

    @_each
    def kurtosis(self) -> float:
        """The fourth central moment over the squared variance: 3 for a normal distribution."""
        return self._standardised(4)

    @cached_property
    def _decay_rate(self) -> float:
        return decay_rate(self)

    @_each
    def mgf(self, t: float) -> float:
        """E[exp(tX)]."""
        if t > 0 and self._mgf_diverges(t):
            return np.inf
        found = self._whole.integral(lambda at: np.sign(t) * np.exp(np.log(abs(t)) + at.log_x))
        if found.log == np.inf:
            return undefined("it is finite, but too large for a double")
        return found.value()

    def _mgf_diverges(self, t: float) -> bool:
        """Whether exp(tx) outgrows the density's fall, for a positive t."""
        if t > self._decay_rate * (1 + 1e-9):
            return True
        if not t > self._decay_rate * (1 - 1e-14):
            return False
        # At the rate itself, the integral diverges unless x exp(tx) f(x) falls, far out.
        x = np.array([1e8, 1e9]) / t
        earlier, later = np.log(x) + t * x + self.logpdf(x)
        return later - earlier > -1e-3

    @_each
    def entropy(self, order: float = 1) -> float:
        """Shannon's entropy, or Rényi's of another order."""
        if order == 1:
            return -self._whole.integral(lambda at: _signed(at.log_pdf)).value()
        if order == 0:
            return np.log(np.diff(self.support())[0])
        excess = order - 1
        if abs(excess) < 1e-4:  # the integral is near 1, so take its distance from 1
            gap = self._whole.integral(
                lambda at: (_log_expm1(excess * at.log_pdf), np.sign(excess * at.log_pdf))
            )
            return -np.log1p(gap.value()) / excess
        return -self._whole.integral(lambda at: excess * at.log_pdf).log / excess

    def _log_lorenz(self, p: float) -> float:
        if not 0 <= p <= 1:
            return undefined(f"p = {p:g} is no probability")
        if self._log_mean == np.inf:
            return undefined("the mean is infinite")
        if p in (0, 1):
            return np.log(p)
        t = float(self.at_share(p))
        if not 0 < t < np.inf:
            if t == 0 and self._log_mean > 0:
                return -np.inf
            return undefined(f"the quantile of {p:g} is outside the range of a double")
        log_part = self._log_moment(1, t).log
        # Beside an infinite density, rounding the quantile moves mass that must be put back.
        missed = (1 - np.exp(self.logcdf(t) - np.log(p))) * np.exp(np.log(p) + np.log(t) - log_part)
        return log_part + np.log1p(missed) - self._log_mean

    @_each
    def lorenz(self, p: float) -> float:
        """The share of all life that the shortest-lived fraction p has."""
        return np.exp(self._log_lorenz(p))

    @_each
    def bonferroni(self, p: float) -> float:
        """The mean life of the shortest-lived fraction p, over the mean of all."""
        if p == 0:
            return float(self.support()[0] / self.mean())
        return np.exp(self._log_lorenz(p) - np.log(p))

    @quietly
    def stress_strength(self, stress: "Distribution") -> float:
        """P(X > Y), for this strength X and an independent stress Y."""
        self._need_single_values()
        stress._need_single_values()
        # What both have beyond the reach of a double cannot be put in order.
        low, high = self.support()
        first, last = max(low * (1 + 1e-15), 1e-320), min(high * (1 - 1e-15), 1e308)
        below = self.cdf(first) * (stress.cdf(first) - stress.cdf(low))
        above = self.sf(last) * (stress.sf(last) - stress.sf(high))
        both = Mass(self, np.sort([*self._quantiles, *stress._quantiles]), 0, np.inf)
        found = both.integral(lambda at: stress.logcdf(np.exp(at.log_x))).value()
        if below + above > 1e-8 * found:
            return undefined("both lie nearer to an end of the support than a double can tell")
        return found

    @quietly
    def order_pdf(self, x: ArrayLike, i: int, n: int) -> np.ndarray:
        """The density of the i-th smallest of n lifetimes."""
        if not 1 <= i <= n:
            raise ValueError(f"the rank i must lie between 1 and n = {n}, not {i}")
        log_ways = lgamma(n + 1) - lgamma(i) - lgamma(n - i + 1)
        below = (i - 1) * self.logcdf(x) if i > 1 else 0
        above = (n - i) * self.logsf(x) if i < n else 0
        log_weight, log_pdf = log_ways + below + above, self.logpdf(x)
        if np.any((log_weight == -np.inf) & (log_pdf == np.inf)):
            undefined("at an end of the support it is 0 times an infinite density")
        return from_log(log_weight + log_pdf, "density")

    @quietly
    def hazard_shape(self, tail: float = 1e-300, until: float = 1) -> str:
        """Such as "increasing", "bathtub", "unimodal" or "increasing-decreasing-increasing".

        It is read between the quantiles that leave a probability `tail` on either side, and only
        `until` that share of the units has failed.
        """
        # 100 stretches between quantiles, each with 40 times that are even in ln x.
        reach = np.arcsinh(np.log1p(-tail) - np.log(tail))
        knots = np.log(self.at_log_odds(np.sinh(np.linspace(-reach, reach, 101))))
        x = np.exp(np.linspace(knots[:-1], knots[1:], 40, endpoint=False, axis=1).ravel())
        last = np.fmin(1e300, self.at_share(until))
        levels = self.log_hazard(x[(x > 1e-300) & (x < last)])
        signs = _rises_and_falls(levels[np.isfinite(levels)].tolist())
        return _SHAPES.get(signs) or "-".join(_SHAPES[sign] for sign in signs)
