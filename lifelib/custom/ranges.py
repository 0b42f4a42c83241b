"""The ranges of a user's parameters, and the support of the model, read from (low, high)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from lifelib.distributions.model import COORDINATE, Parameter
from lifelib.expressions import parser
from lifelib.messages import unknown
from lifelib.numerics.special import inside, nonnegative

REACH = 18.0  # towards an end of a range: a gap of e^−18 keeps half of its digits

End = float | str | None  # None is no end
Ends = Sequence[End]


def _range(name: str, given: Ends) -> tuple[float, float]:
    refusal = f"the range of {name} must be (low, high), with low below high, not {given!r}"
    try:
        first, last = given
        low = -np.inf if first is None else float(first)
        high = np.inf if last is None else float(last)
    except (TypeError, ValueError):
        raise ValueError(refusal) from None
    if isinstance(given, str) or not low < high:
        raise ValueError(refusal)
    return low, high


def _in_words(end: float) -> str:
    return f"{end:g}".replace("inf", "∞").replace("-", "−")


def _parameter(name: str, low: float, high: float) -> tuple[Parameter, sp.Expr]:
    """A parameter with this range, and a factor that is 1 within it and NaN outside.

    The range is mapped onto (0, ∞), as odds. Their logarithm is a real parameter's coordinate.
    """
    real = low < 0
    spec = Parameter(name, real=real, starts=(-0.7, 1.1) if real else (0.5, 3.0), reach=REACH)
    if high == np.inf and low in (0, -np.inf):
        return spec, sp.S.One
    p, a, b = spec.symbol, sp.nsimplify(low, rational=True), sp.nsimplify(high, rational=True)
    odds = sp.exp(COORDINATE) if real else COORDINATE
    if high == np.inf:
        to_odds, inverse = p - a, a + odds
    elif low == -np.inf:
        to_odds, inverse = 1 / (b - p), b - 1 / odds
    else:
        to_odds, inverse = (p - a) / (b - p), a + (b - a) * odds / (1 + odds)
    spec = replace(
        spec,
        coordinate=sp.log(to_odds) if real else nonnegative(to_odds),
        inverse=inverse,
        lowest=_in_words(low),
        highest=_in_words(high),
    )
    return spec, sp.Mul(*(inside(margin) for margin in (p - a, b - p) if margin.is_finite))


def read_parameters(
    names: list[str], ranges: Mapping[str, Ends]
) -> tuple[list[Parameter], sp.Expr]:
    """The parameters, positive by default, and a factor that is 1 within all their ranges."""
    spelt = {parser.spell(name): name for name in names}  # λ₁ is lambda_1 in TeX, and lam_1 in text
    ranges = {spelt.get(parser.spell(str(key)), key): ends for key, ends in ranges.items()}
    for name in ranges:
        if name not in names:
            raise unknown("parameter in ranges", name, names)
    specs, factors = [], []
    for name in names:
        spec, factor = _parameter(name, *_range(name, ranges.get(name, (0, None))))
        specs.append(spec)
        factors.append(factor)
    return specs, sp.Mul(*factors)


def _is_formula(end: str) -> bool:
    return parser.spell(end).lstrip("+.") not in ("inf", "")  # YAML spells infinity ".inf"


def names_in_support(support: Ends | None) -> list[str]:
    """The names in any end of the support that is a formula."""
    if support is None:
        return []
    if isinstance(support, str | Mapping) or np.array(support).shape != (2,):
        raise ValueError(f"the support must be (low, high), not {support!r}")
    formulas = [end for end in support if isinstance(end, str) and _is_formula(end)]
    return [name for formula in formulas for name in parser.names(formula)]


def _end_of_support(end: End, default: sp.Expr, scope: dict[str, sp.Expr]) -> sp.Expr:
    if end is None or end == "":
        return default
    if isinstance(end, str):
        return parser.parse(end, scope) if _is_formula(end) else sp.oo
    return sp.Rational(str(end)) if np.isfinite(end) else sp.S(end)


def read_support(given: Ends, scope: dict[str, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """The ends of the support: exact numbers, ∞, or formulas in the parameters of `scope`."""
    refusal = f"the support must be (low, high), with low below high, not {given!r}"
    try:
        low, high = (
            _end_of_support(given[0], -sp.oo, scope),
            _end_of_support(given[1], sp.oo, scope),
        )
    except TypeError:
        raise ValueError(refusal) from None
    if sp.nan in (low, high) or (high - low).is_extended_positive is False or low == sp.oo:
        raise ValueError(refusal)
    if low.is_extended_negative:
        raise ValueError("the support must start at 0 or later: lifetimes are positive")
    return low, high
