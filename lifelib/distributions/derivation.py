"""A model's cdf, survival function and density, from whichever one function defines it."""

import sympy as sp

from lifelib.distributions import exact
from lifelib.distributions.line import Line
from lifelib.distributions.model import Model
from lifelib.distributions.symbols import POSITION, u
from lifelib.expressions.implicit import log_area, root
from lifelib.expressions.logarithms import logarithm
from lifelib.expressions.special import one_minus_exp, softplus


def quantile_ends(quantile: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Q(0) and Q(1) where they are plain values, and otherwise 0 and ∞."""

    def end(probability: int, default: sp.Expr) -> sp.Expr:
        try:
            value = sp.factor_terms(sp.expand_mul(quantile.subs(u, probability)))
        except (ValueError, TypeError, ZeroDivisionError):
            return default
        odd = value.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.I, sp.AccumBounds)
        unworked = any(probability in f.args for f in value.atoms(sp.Function) if len(f.args) > 1)
        zero_base = any(power.base == 0 for power in value.atoms(sp.Pow))
        return default if odd or unworked or zero_base or value.is_negative else value

    low, high = end(0, sp.S.Zero), end(1, sp.oo)
    return (sp.S.Zero, sp.oo) if (high - low).is_nonpositive else (low, high)


def _area(rate: sp.Expr, line: Line, side: int) -> sp.Expr:
    """The integral of a rate below x (side 1), or above it (side −1)."""
    s = side * POSITION
    log_rate = logarithm(line.at(rate, s)) + line.log_stretch(s)
    return sp.exp(log_area(sp.Lambda(POSITION, log_rate), side * line.position()))


def functions(
    kind: str, formula: sp.Expr, ends: tuple[sp.Expr, sp.Expr], baseline: Model | None, G: sp.Symbol
) -> list[sp.Expr]:
    """The cdf, survival function and density; and the quantile in the log odds, or None."""
    line = Line(*ends)
    if kind == "quantile":
        quantile, slope = exact.quantile_and_slope(formula.xreplace({u: exact.BASELINE_CDF}))
        z = root(sp.Lambda(POSITION, line.position(quantile)), line.position())
        cdf, sf = sp.exp(-softplus(-z)), sp.exp(-softplus(z))
        return [cdf, sf, 1 / slope.xreplace({POSITION: z}), quantile]
    if kind == "pdf":
        pdf = exact.exact_form(formula)
        return [_area(pdf, line, 1), _area(pdf, line, -1), pdf, None]
    if kind == "hazard":
        H = _area(hazard := exact.exact_form(formula), line, 1)
        return [one_minus_exp(H), sp.exp(-H), hazard * sp.exp(-H), None]
    formula = formula.xreplace({G: exact.BASELINE_CDF})
    if kind == "cumulative_hazard":
        formula = sp.exp(-formula)
    return [*exact.functions(formula, kind == "cdf", baseline), None]
