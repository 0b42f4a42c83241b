"""A model's cdf, survival function and density, from whichever one function defines it."""

import math

import sympy as sp

from lifelib.custom import exact
from lifelib.custom.exact import Functions
from lifelib.distributions.line import Line
from lifelib.distributions.model import Model
from lifelib.distributions.symbols import POSITION, u
from lifelib.numerics.implicit import log_area, root
from lifelib.numerics.inverses import betaincinv, gammaincinv
from lifelib.numerics.logarithms import logarithm
from lifelib.numerics.special import one_minus_exp, softplus

G = sp.Dummy("G", positive=True)  # the cdf of a baseline, in a user's formula
_AT_ONE = {gammaincinv: sp.oo, betaincinv: sp.S.One}  # SymPy knows no values of these inverses


def _quantile_at(quantile: sp.Expr, probability: int) -> sp.Expr | None:
    """Q(0) or Q(1), if substitution gives a value that is finite and positive."""
    try:
        value = quantile.subs(u, probability).replace(
            lambda part: type(part) in _AT_ONE and part.args[-1] in (0, 1),
            lambda part: _AT_ONE[type(part)] if part.args[-1] else sp.S.Zero,
        )
        value = sp.factor_terms(sp.expand_mul(value))
        if value.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.AccumBounds) or value.is_negative:
            return None
        symbols = sorted(value.free_symbols, key=str)
        ordinary = {s: sp.Float(0.7 + 0.4 * i, 40) for i, s in enumerate(symbols)}
        size = abs(float(value.subs(ordinary)))  # it may be 0 in disguise
    except (ValueError, TypeError, ZeroDivisionError):
        return None
    return value if 1e-30 < size < math.inf else None


def quantile_ends(quantile: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The support of a quantile function: Q(0) and Q(1) where they are plain, or else 0 and ∞."""
    first, last = _quantile_at(quantile, 0), _quantile_at(quantile, 1)
    low = sp.S.Zero if first is None else first
    high = sp.oo if last is None else last
    return (sp.S.Zero, sp.oo) if (high - low).is_nonpositive else (low, high)


def _area(rate: sp.Expr, line: Line, side: int) -> sp.Expr:
    """The integral of a rate below x (side 1), or above it (side −1)."""
    s = side * POSITION
    log_rate = logarithm(line.at(rate, s)) + line.log_stretch(s)
    return sp.exp(log_area(sp.Lambda(POSITION, log_rate), side * line.position()))


def _from_quantile(formula: sp.Expr, line: Line) -> Functions:
    """The log odds z at x are the root of Q(z) = x, with both sides as positions on the line."""
    formula = formula.xreplace({u: exact.BASELINE_CDF})
    quantile, slope = exact.quantile_and_slope(formula)
    position = logarithm(sp.factor_terms(quantile - line.low))
    if line.high != sp.oo:
        time_left, _ = exact.quantile_and_slope(line.high - formula)
        position -= logarithm(time_left)
    z = root(sp.Lambda(POSITION, position), line.position())
    cdf, sf = sp.exp(-softplus(-z)), sp.exp(-softplus(z))
    return Functions(cdf, sf, 1 / slope.xreplace({POSITION: z}), quantile)


def functions(
    kind: str, formula: sp.Expr, ends: tuple[sp.Expr, sp.Expr], baseline: Model | None
) -> Functions:
    """A model's functions, from a formula of this kind on a support with these ends."""
    line = Line(*ends)
    if kind == "quantile":
        return _from_quantile(formula, line)
    if kind == "pdf":
        pdf = exact.exact_form(formula)
        return Functions(_area(pdf, line, 1), _area(pdf, line, -1), pdf)
    if kind == "hazard":
        hazard = exact.exact_form(formula)
        H = _area(hazard, line, 1)
        return Functions(one_minus_exp(H), sp.exp(-H), hazard * sp.exp(-H))
    tail = formula.xreplace({G: exact.BASELINE_CDF})
    if kind == "cumulative_hazard":
        tail = sp.exp(-tail)
    return exact.from_a_tail(tail, kind == "cdf", baseline)
