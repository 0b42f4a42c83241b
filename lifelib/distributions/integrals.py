"""Integrals against a distribution's density, which are right, infinite, or NaN with a reason.

They are taken over the position s on a `Line`, and in logarithms, so that they reach far beyond
the range of a double.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from lifelib.distributions.frozen import Frozen, quietly, undefined
from lifelib.distributions.line import Line
from lifelib.distributions.symbols import POSITION
from lifelib.numerics.arrays import Floats
from lifelib.numerics.guarded import Guarded
from lifelib.numerics.logarithms import logarithm
from lifelib.numerics.quadrature import NEGLIGIBLE, integrate
from lifelib.numerics.special import softplus

ACCURACY = 5e-9  # the relative error that an integral may have
FAR = 500.0  # a position this far from the centre is beyond the reach of a formula in doubles
LOG_GREATEST = 709.78  # of a double
_PROBES = np.concatenate([2.0 ** np.arange(0, 13), 8.0 ** np.arange(5, 14)])  # from the centre
_LOW, _HIGH, _OFFSET = sp.symbols("low high offset", positive=True, cls=sp.Dummy)


class Logged(NamedTuple):
    """A number that may be too large for a double: the logarithm of its size, and its sign."""

    log: float
    sign: float = 1.0

    def value(self) -> float:
        if LOG_GREATEST < self.log < np.inf:
            size = f"about 10^{self.log / np.log(10):.6g}"
            return undefined(f"it is finite, but at {size} too large for a double")
        return float(self.sign * np.exp(self.log))


class Points(NamedTuple):
    """The logarithms of x, of its distances from the two ends, and of the density."""

    log_x: np.ndarray
    log_since: np.ndarray
    log_until: np.ndarray
    log_pdf: np.ndarray


# The function g in the integral of g(x) f(x). It gives ln g, or a pair of ln|g| and the sign of g.
Factor = Callable[[Points], Floats | tuple[np.ndarray, np.ndarray]]


@lru_cache(maxsize=512)
def _log_mass(pdf: sp.Expr, line: Line, symbols: tuple[sp.Symbol, ...]) -> Guarded:
    """ln(f dx/ds) less an offset, from s, the ends of the line, the offset and the parameters."""
    log_mass = logarithm(line.at(pdf, POSITION)) + line.log_stretch(POSITION) - _OFFSET
    return Guarded([log_mass], (POSITION, _LOW, _HIGH, _OFFSET, *symbols))


@lru_cache(maxsize=256)
def _log_decay(pdf: sp.Expr, line: Line, symbols: tuple[sp.Symbol, ...]) -> Guarded:
    """ln(−ln f / x), from s and the parameters."""
    log_pdf = logarithm(line.at(pdf, POSITION))
    return Guarded([sp.log(-log_pdf, evaluate=False) - POSITION], (POSITION, *symbols))


@quietly
def decay_rate(d: Frozen) -> float:
    """The limit of −ln f / x, read at the farthest x where it can be: up to exp(10⁹)."""
    if d.support()[1] < np.inf:
        return np.inf
    function = _log_decay(d.model.pdf, Line(*d.model.ends), d.model.symbols)
    log_rates = function(np.array([1e9, 1e5, 600.0, 60.0]), *d.params.values())[0]
    known = log_rates[np.isfinite(log_rates)]
    return float(np.exp(known[0])) if known.size else np.inf


def _diverging_signs(levels: np.ndarray, signs: np.ndarray, distance: np.ndarray) -> set[float]:
    """The integrand's sign at each end where it is probed far out, and has not begun to fall."""
    return {
        signs[end]
        for end, inner in ((0, 1), (-1, -2))
        if distance[end] > FAR / 4 and levels[end] > levels[inner] - 1e-3 > -np.inf
    }


class Mass:
    """A distribution's mass from `low` to `high`, in units of exp(`offset`), ready to integrate.

    The first panels lie between `quantiles`, so they follow the mass wherever it is. Beyond them,
    single probes run out to x = exp(±10¹¹), and show where else to look.
    """

    @quietly
    def __init__(
        self, d: Frozen, quantiles: np.ndarray, low: float, high: float, offset: float = 0.0
    ) -> None:
        first, last = d.support()
        self.low, self.high, self.offset = max(low, first), min(high, last), offset
        ends = d.model.ends
        line = Line(_LOW if low > first else ends[0], _HIGH if high < last else ends[1])
        self._function = _log_mass(d.model.pdf, line, d.model.symbols)
        self._arguments = self.low, min(self.high, 1e308), offset, *d.params.values()
        body = np.log(quantiles - self.low)  # their positions
        if self.high < np.inf:
            body = body - np.log(self.high - quantiles)
        body = body[np.isfinite(body)]
        self.centre = np.median(body) if body.size else 0.0
        self.edges = np.unique([*body, *(self.centre - _PROBES), *(self.centre + _PROBES)])
        self.in_body = np.isin(self.edges, body[1:-1])
        self.at_edges = self._log_mass(self.edges)

    def _log_mass(self, s: np.ndarray) -> np.ndarray:
        return np.broadcast_to(self._function(s, *self._arguments)[0], s.shape)

    def _integrand(
        self, factor: Factor, s: np.ndarray, log_mass: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """ln|g f dx/ds| and its sign. It is NaN where two huge logarithms have cancelled."""
        if self.high < np.inf:
            width = np.log(self.high - self.low)
            since, until = width - softplus.numeric(-s), width - softplus.numeric(s)
            stretch = since + until - width
        else:
            since, until, stretch = s, np.full(s.shape, np.inf), s
        log_x = np.logaddexp(np.log(self.low), since)
        found = factor(Points(log_x, since, until, log_mass + self.offset - stretch))
        log_g, sign = found if isinstance(found, tuple) else (found, 1.0)
        total = np.where(log_mass == -np.inf, -np.inf, log_g + log_mass)
        cancelled = 1e-15 * abs(log_mass) > 1e-3 * (1 + abs(total))
        return np.where(cancelled, np.nan, total), np.broadcast_to(sign, s.shape)

    @quietly
    def integral(self, factor: Factor) -> Logged:
        """The integral of g(x) f(x), by adaptive quadrature on the panels where it matters.

        It is infinite if the integrand has not begun to fall at the farthest probe. It gives up,
        with NaN and a warning, if the integrand has no values, falls too slowly or is too rough.
        """
        if not self.low < self.high:
            return Logged(-np.inf)
        logs, signs = self._integrand(factor, self.edges, self.at_edges)
        distance = abs(self.edges - self.centre)
        known = (logs < np.inf) & ((self.at_edges > -np.inf) | (distance < FAR))
        if known.sum() < 3:
            return Logged(undefined("the integrand cannot be evaluated"))
        levels = logs[known] + np.log1p(distance[known])  # about the area near each edge
        diverging = _diverging_signs(levels, signs[known], distance[known])
        if len(diverging) > 1:
            return Logged(undefined("the integral diverges both to ∞ and to −∞"))
        if diverging:
            return Logged(np.inf, diverging.pop())
        matters = (levels >= levels.max() - NEGLIGIBLE) | self.in_body[known]
        return self._over_panels(factor, self.edges[known], matters, max(levels[0], levels[-1]))

    def _over_panels(
        self, factor: Factor, edges: np.ndarray, matters: np.ndarray, log_left_out: float
    ) -> Logged:
        """The integral over the panels beside an edge that `matters`, if it is accurate."""

        def integrand(s: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return self._integrand(factor, s, self._log_mass(s))

        kept = np.flatnonzero(matters[1:] | matters[:-1])
        found = integrate(integrand, edges[kept], edges[kept + 1], np.zeros(len(kept), int), 1)
        size = found.log_size[0]
        if log_left_out > size + np.log(ACCURACY / 10):
            return Logged(undefined("the integrand dies out too slowly to tell its integral"))
        is_huge = not size < 1e5  # then only its logarithm matters, and that is accurate
        if found.log_error[0] > size + np.log(ACCURACY) and not is_huge:
            return Logged(undefined("the integral cannot be found to 8 digits"))
        return Logged(found.log[0], found.sign[0] or 1.0)
