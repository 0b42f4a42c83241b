"""Integrals against a distribution's density, which are right, infinite, or NaN with a reason."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from lifelib.distributions.frozen import quietly, undefined
from lifelib.distributions.line import Line
from lifelib.distributions.symbols import POSITION
from lifelib.numerics.guarded import Guarded
from lifelib.numerics.logarithms import logarithm
from lifelib.numerics.quadrature import NEGLIGIBLE, integrate
from lifelib.numerics.special import softplus

ACCURACY = 5e-9
FAR = 500.0  # a position beyond which an integrand that still rises is taken to diverge
_RUNGS = np.concatenate([2.0 ** np.arange(0, 13), 8.0 ** np.arange(5, 14)])
_LOW, _HIGH, _OFFSET = sp.symbols("low high offset", positive=True, cls=sp.Dummy)


class Logged(NamedTuple):
    """A number that may lie outside the range of a double."""

    log: float
    sign: float = 1.0

    def value(self) -> float:
        if 709.78 < self.log < np.inf:
            size = f"about 10^{self.log / np.log(10):.6g}"
            return undefined(f"it is finite, but at {size} too large for a double")
        return float(self.sign * np.exp(self.log))


class Points(NamedTuple):
    """The logarithms of x, of its distances from the two ends, and of the density."""

    log_x: np.ndarray
    log_since: np.ndarray
    log_until: np.ndarray
    log_pdf: np.ndarray


Factor = Callable[[Points], Any]  # ln g, or a pair of ln|g| and the sign of g


@lru_cache(maxsize=512)
def _log_mass(model: Any, cut_below: bool, cut_above: bool) -> Guarded:
    """ln(f dx/ds), less an offset, on the support or on a part of it."""
    line = Line(_LOW if cut_below else model.ends[0], _HIGH if cut_above else model.ends[1])
    log_mass = logarithm(line.at(model.pdf, POSITION)) + line.log_stretch(POSITION) - _OFFSET
    return Guarded([log_mass], (POSITION, _LOW, _HIGH, _OFFSET, *model.symbols))


@lru_cache(maxsize=256)
def _log_decay(model: Any) -> Guarded:
    log_pdf = logarithm(Line(*model.ends).at(model.pdf, POSITION))
    return Guarded([sp.log(-log_pdf, evaluate=False) - POSITION], (POSITION, *model.symbols))


@quietly
def decay_rate(model: Any, values: list[float]) -> float:
    """The limit of −ln f / x, read at the farthest x where it can be: up to exp(10⁹)."""
    rates = _log_decay(model)(np.array([1e9, 1e5, 600.0, 60.0]), *values)[0]
    return float(np.exp(next(iter(rates[np.isfinite(rates)]), np.inf)))


class Measure:
    """A distribution's mass from `low` to `high`, in units of exp(`offset`).

    The first panels lie between `quantiles`, so they follow the mass wherever it is. Beyond them
    a ladder of single points runs out to x = exp(±10¹¹), and shows where else to look.
    """

    @quietly
    def __init__(
        self, d: Any, quantiles: np.ndarray, low: float, high: float, offset: float = 0.0
    ) -> None:
        first, last = d.support()
        self.low, self.high, self.offset = max(low, first), min(high, last), offset
        function = _log_mass(d.model, bool(low > first), bool(high < last))
        arguments = self.low, min(self.high, 1e308), offset, *d.params.values()
        self.log_mass = lambda s: np.broadcast_to(function(s, *arguments)[0], s.shape)
        body = np.log(quantiles - self.low)
        body = body - np.log(self.high - quantiles) if self.high < np.inf else body
        body = body[np.isfinite(body)]
        self.centre = np.median(body) if body.size else 0.0
        self.edges = np.unique([*body, *(self.centre - _RUNGS), *(self.centre + _RUNGS)])
        self.in_body = np.isin(self.edges, body[1:-1])
        self.at_edges = self.log_mass(self.edges)

    def _integrand(
        self, factor: Factor, s: np.ndarray, log_mass: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        since, until, stretch = s, np.full(s.shape, np.inf), s
        if self.high < np.inf:
            width = np.log(self.high - self.low)
            since, until = width - softplus.numeric(-s), width - softplus.numeric(s)
            stretch = since + until - width
        log_x = np.logaddexp(np.log(self.low), since)
        found = factor(Points(log_x, since, until, log_mass + self.offset - stretch))
        log_g, sign = found if isinstance(found, tuple) else (found, 1.0)
        total = np.where(log_mass == -np.inf, -np.inf, log_g + log_mass)
        cancelled = 1e-15 * abs(log_mass) > 1e-3 * (1 + abs(total))
        return np.where(cancelled, np.nan, total), np.broadcast_to(sign, s.shape)

    @quietly
    def integral(self, factor: Factor) -> Logged:
        """The integral of g(x) f(x)."""
        if not self.low < self.high:
            return Logged(-np.inf)
        levels, signs = self._integrand(factor, self.edges, self.at_edges)
        distance = abs(self.edges - self.centre)
        known = (levels < np.inf) & ((self.at_edges > -np.inf) | (distance < FAR))
        if known.sum() < 3:
            return Logged(undefined("the integrand cannot be evaluated"))
        edges, signs, distance = self.edges[known], signs[known], distance[known]
        levels = levels[known] + np.log1p(distance)
        rising = {
            signs[end]
            for end, inner in ((0, 1), (-1, -2))
            if distance[end] > FAR / 4 and levels[end] > levels[inner] - 1e-3 > -np.inf
        }
        if len(rising) > 1:
            return Logged(undefined("the integral diverges both to ∞ and to −∞"))
        if rising:
            return Logged(np.inf, rising.pop())
        matters = (levels >= levels.max() - NEGLIGIBLE) | self.in_body[known]
        kept = np.flatnonzero(matters[1:] | matters[:-1])
        sign, log, size, error = np.ravel(
            integrate(
                lambda s, _: self._integrand(factor, s, self.log_mass(s)),
                *(edges[kept], edges[kept + 1], np.zeros(len(kept), dtype=int), 1),
            )
        )
        if max(levels[0], levels[-1]) > size + np.log(ACCURACY / 10):
            return Logged(undefined("the integrand dies out too slowly to tell its integral"))
        if error > size + np.log(ACCURACY) and size < 1e5:  # a larger one matters only in logs
            return Logged(undefined("the integral cannot be found to 8 digits"))
        return Logged(log, sign or 1.0)
