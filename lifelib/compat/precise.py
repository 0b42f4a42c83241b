"""A model in mpmath, from its cdf alone: a second opinion, with numerics of its own."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import TypeAlias

import mpmath as mp
import sympy as sp

from lifelib.distributions.model import Model, x
from lifelib.distributions.properties import Distribution
from lifelib.numerics.special import rewritten

DIGITS = 60
_TURNS = {"bathtub": "decreasing-increasing", "unimodal": "increasing-decreasing"}
Real: TypeAlias = float | mp.mpf


def _one_minus_exp(h: mp.mpf) -> mp.mpf:
    return mp.mpf(1) if h > 1e9 else -mp.expm1(-h)  # mpmath stalls on a huge exponent


def _log_cdf(z: mp.mpf) -> mp.mpf:
    """Compute ln(1 − exp(−exp z)), without cancellation in either tail."""
    return mp.log1p(-mp.exp(-mp.exp(min(z, 1000)))) if z > 0 else mp.log(_one_minus_exp(mp.exp(z)))


# No fixed number of digits covers a fit that has run to a limit, so these keep their exact forms.
_EXACT = {
    "log1p": mp.log1p,
    "expm1": mp.expm1,
    "one_minus_exp": _one_minus_exp,
    "log_cdf": _log_cdf,
}


def mp_function(expression: sp.Expr, symbols: Iterable[sp.Symbol]) -> Callable[..., mp.mpf]:
    """Turn a SymPy expression into an mpmath function of the symbols."""
    named = expression.replace(
        lambda part: type(part).__name__ in _EXACT,
        lambda part: sp.Function(f"exact_{type(part).__name__}")(*part.args),
    )
    exact = {f"exact_{name}": function for name, function in _EXACT.items()}
    return sp.lambdify(list(symbols), rewritten(named, "plain"), [exact, "mpmath"], dummify=True)


@lru_cache(maxsize=256)
def _textbook(model: Model, function: str) -> Callable[..., mp.mpf]:
    return mp_function(getattr(model, function), (x, *model.symbols))


def _central_difference(function: Callable[[mp.mpf], mp.mpf], at: mp.mpf, step: mp.mpf) -> mp.mpf:
    return (function(at + step) - function(at - step)) / (2 * step)


class Precise:
    """A distribution's textbook cdf and survival function, and their numerical derivative."""

    def __init__(self, model: Model, params: Mapping[str, Real]) -> None:
        self.model, self.params = model, {name: mp.mpf(params[name]) for name in model.parameters}

    def _at(self, function: str, x: Real) -> mp.mpf:
        """Compute the cdf or the sf, with more digits where a parameter is very large or small."""
        formula, values = _textbook(self.model, function), self.params.values()
        extremes = sum(abs(mp.mag(v)) for v in values if v) // 3  # in decimal digits
        with mp.workdps(max(DIGITS, mp.mp.dps) + extremes):
            try:
                return formula(mp.mpf(x), *values)
            except ZeroDivisionError:  # exactly at a limit, so step beside it
                with mp.extradps(2 * DIGITS):
                    return formula(mp.mpf(x), *(v + mp.mpf(10) ** -DIGITS for v in values))

    def cdf(self, x: Real) -> mp.mpf:
        return self._at("cdf", x)

    def sf(self, x: Real) -> mp.mpf:
        return self._at("sf", x)

    def pdf(self, x: Real) -> mp.mpf:
        with mp.workdps(max(DIGITS, mp.mp.dps) + 20):
            h = mp.mpf(x) * mp.mpf(10) ** -20
            tail = self.cdf if self.cdf(x) < 0.5 else lambda t: -self.sf(t)
            return _central_difference(tail, x, h)

    def loglik(self, times: Iterable[float]) -> mp.mpf:
        return mp.fsum(mp.log(self.pdf(t)) for t in times)


def derivative(
    function: Callable[[Precise], mp.mpf], distribution: Distribution, *names: str
) -> float:
    """Differentiate a function of the distribution, once in each of the named parameters.

    For a score: `derivative(lambda d: d.loglik(times), distribution, "alpha")`.
    """

    def differenced(params: dict[str, mp.mpf], left: tuple[str, ...]) -> mp.mpf:
        if not left:
            return function(Precise(distribution.model, params))
        name = left[0]
        h = mp.mpf(10) ** -9 * (abs(params[name]) or 1)  # its square is below a double's error
        return _central_difference(
            lambda value: differenced(params | {name: value}, left[1:]), params[name], h
        )

    with mp.workdps(DIGITS):
        return float(differenced({k: mp.mpf(v) for k, v in distribution.params.items()}, names))


def ends_allow(d: Distribution, shape: str) -> bool:
    """Whether the hazard, in mpmath, starts and ends in the directions that `shape` needs."""
    exact = Precise(d.model, d.params)
    turns = _TURNS.get(shape, shape).split("-")

    def rises(x: float) -> bool:
        return exact.pdf(x * 1.01) / exact.sf(x * 1.01) > exact.pdf(x) / exact.sf(x)

    ends = (d.at_share(1e-30), turns[0]), (d.at_share(1e-30, above=True), turns[-1])
    return all(rises(float(x)) == (turn == "increasing") for x, turn in ends)
