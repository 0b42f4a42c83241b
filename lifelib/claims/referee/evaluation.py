"""The value of a printed formula in mpmath, infinite series included, within a bounded effort."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import mpmath as mp
import sympy as sp

from lifelib.limits import MAX_SERIES_TERMS

DIGITS = 80  # an accelerated series loses about half of them
ACCELERATED, DIRECT = 48, 3000  # terms
LARGEST = 10**7  # of an exponent or an order, past which mpmath may never finish

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Add": lambda *terms: mp.fsum(terms),
    "Mul": lambda *factors: mp.fprod(factors),
    "Pow": mp.power,
    "Abs": abs,
    "LambertW": mp.lambertw,
    "lowergamma": lambda a, z: mp.gammainc(a, 0, z),
    "uppergamma": mp.gammainc,
    "re": mp.re,
    "im": mp.im,
}
_CHEAP = ("Add", "Mul", "Abs", "log", "log1p", "atan", "asin", "acos", "LambertW")


class Undecided(Exception):
    """The formula may be right, but its value is beyond us."""


@cache
def _constant(number: sp.Expr) -> Any:
    with mp.workdps(DIGITS):
        return mp.inf if number == sp.oo else mp.mpmathify(number.evalf(DIGITS))


class Evaluation:
    """One formula. Its series share one budget of terms."""

    def __init__(self, formula: sp.Expr) -> None:
        self.formula, self.terms_left = formula, MAX_SERIES_TERMS

    def __call__(self, values: Mapping[sp.Symbol, float]) -> Any:
        with mp.workdps(DIGITS):
            return self._value(self.formula, {s: mp.mpf(v) for s, v in values.items()})

    def _value(self, part: sp.Expr, known: Mapping[sp.Symbol, Any]) -> Any:
        if part.is_Atom:
            return known[part] if part.is_Symbol else _constant(part)
        if isinstance(part, sp.Sum):
            return self._sum(part.function, part.limits, known)
        name, arguments = type(part).__name__, [self._value(a, known) for a in part.args]
        costly = [] if name in _CHEAP else arguments[name == "Pow" :]
        if any(abs(argument) > LARGEST for argument in costly):
            raise Undecided("A part of it is too large to compute")
        if (function := _FUNCTIONS.get(name) or getattr(mp, name, None)) is None:
            raise Undecided(f"It reduces to the function {name}, which cannot be computed here")
        return function(*arguments)

    def _sum(self, term: sp.Expr, limits: Any, known: Mapping[sp.Symbol, Any]) -> Any:
        if not limits:
            return self._value(term, known)
        *inner, (index, *ends) = limits
        first, last = (self._value(end, known) for end in ends)
        if not mp.isint(first) or not (mp.isint(last) or last == mp.inf):
            raise Undecided("An end of its sum is no whole number: give a grid of whole values")

        def at(k: int) -> Any:
            self.terms_left -= 1
            if self.terms_left < 0:
                raise Undecided(f"Its series need more than {MAX_SERIES_TERMS:,} terms")
            return self._sum(term, inner, {**known, index: first + k})

        return _series(at) if last == mp.inf else mp.fsum(map(at, range(int(last - first) + 1)))


def _series(term: Callable[[int], Any]) -> Any:
    terms, total = [], mp.mpf(0)
    for k in range(DIRECT):
        terms.append(term(k))
        total += terms[-1]
        if k > 8 and max(map(abs, terms[-6:])) <= 1e-20 * abs(total):
            return total
        if k in (ACCELERATED, 2 * ACCELERATED) and _converges(terms):
            head, tail = mp.fsum(terms[: k // 4]), terms[k // 4 :]
            rough, fine = (_levin(part, k // 4) for part in (tail[:-6], tail))
            if abs(fine - rough) < 1e-11 * abs(head + fine):
                return head + fine
    raise Undecided(f"Its series diverges, or has not settled after {DIRECT:,} terms")


def _converges(terms: list[Any]) -> bool:
    """By Raabe's test or Leibniz's, on the last terms: Levin would sum a divergent series too."""
    k = len(terms)
    if not all(terms[k // 4 - 1 :]):
        return False
    ratio = mp.re(terms[-1] / terms[-2])
    return bool(-1 < ratio < 1 - 1 / k)


def _levin(terms: list[Any], skipped: int) -> Any:
    """Levin's u transform of a series that starts after `skipped` terms."""
    n, partial, above, below = len(terms) - 1, mp.mpf(0), mp.mpf(0), mp.mpf(0)
    for j, term in enumerate(terms):
        partial += term
        weight = (-1) ** j * mp.binomial(n, j) * mp.mpf(skipped + j + 1) ** (n - 2) / term
        above, below = above + weight * partial, below + weight
    return above / below
