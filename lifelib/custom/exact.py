"""Textbook formulas rewritten with the exact primitives, wherever a pattern is recognised.

The aim is a cdf, a survival function and a density that are each exact where they are small.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from lifelib.distributions.model import Model
from lifelib.distributions.symbols import POSITION, x
from lifelib.numerics import special
from lifelib.numerics.inverses import beta_quantile, gamma_quantile, normal_quantile
from lifelib.numerics.special import beta_cdf, expm1, gamma_cdf, gamma_sf, log_of, one_minus_exp

# A baseline's cdf is exp(−R) and its survival function exp(−H), so that both tails stay exact.
R, H = sp.Dummy("R", positive=True), sp.Dummy("H", positive=True)
BASELINE_CDF = sp.exp(-R)


class Functions(NamedTuple):
    """The formulas of a model."""

    cdf: sp.Expr
    sf: sp.Expr
    pdf: sp.Expr
    quantile: sp.Expr | None = None  # in the log odds


def _log_odds(p: sp.Expr) -> sp.Expr:
    return sp.log(p) - sp.log(1 - p)


def _incomplete_beta(a: sp.Expr, b: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    below = 0 if low == 0 else beta_cdf(a, b, low)
    return (beta_cdf(a, b, high) - below) * special.complete_beta(a, b)


# By the function's name: the same value, in functions that a kernel has.
_TRANSLATIONS: dict[str, Callable[..., sp.Expr]] = {
    "log1p": lambda y: sp.log(1 + y),
    "expm1": lambda y: sp.exp(y) - 1,
    "erfc": lambda z: 2 * sp.exp(special.log_ndtr(-sp.sqrt(2) * z)),
    "lowergamma": lambda a, y: gamma_cdf(a, y) * sp.gamma(a),
    "uppergamma": lambda a, y: gamma_sf(a, y) * sp.gamma(a),
    "factorial": lambda n: sp.gamma(n + 1),
    "RisingFactorial": lambda a, n: sp.gamma(a + n) / sp.gamma(a),
    "cot": lambda y: sp.Pow(sp.tan(y), -1),
    "sec": lambda y: 1 / sp.cos(y),
    "csc": lambda y: 1 / sp.sin(y),
    "binomial": lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
    "beta": special.complete_beta,
    "betainc": _incomplete_beta,
    "besselk": lambda order, z: special.scaled_besselk(order, z) * sp.exp(-z),
    "Abs": lambda y: special.greater(y, -y),
    "Max": lambda *values: reduce(special.greater, values),
    "Min": lambda *values: reduce(special.lesser, values),
    "erfinv": lambda y: normal_quantile(_log_odds((1 + y) / 2)) / sp.sqrt(2),
    "erfcinv": lambda y: -normal_quantile(_log_odds(y / 2)) / sp.sqrt(2),
    "gammaincinv": lambda a, p: gamma_quantile(a, _log_odds(p)),
    "betaincinv": lambda a, b, p: beta_quantile(a, b, _log_odds(p)),
}


def _translated(part: sp.Expr) -> sp.Expr:
    """The formula in the functions that a model may use, or a ValueError if it holds another."""
    if not part.args or not part.free_symbols:
        return part
    translation = _TRANSLATIONS.get(type(part).__name__)
    if translation is None and not (part.is_Add or part.is_Mul or part.is_Pow):
        special.numeric(type(part))  # refuses what no kernel has
    return (translation or part.func)(*map(_translated, part.args))


def _log(product: sp.Expr) -> sp.Expr:
    """A logarithm that is exact near 1, too."""

    def near_one(y: sp.Expr) -> sp.Expr:
        if isinstance(y, one_minus_exp):
            return special.log_cdf(log_of(y.args[0]))
        return special.log1p(y - 1) if y.is_Add and sp.S.One in y.args else sp.log(y)

    if (parts := _shares(product)) is not None:
        a, b = parts
        return -special.log1p(b / a)
    return log_of(product).replace(sp.log, near_one)


def _shares(value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """A and B, if the value is A / (A + B) and both are positive."""
    for factor in sp.Mul.make_args(value):
        if factor.is_Pow and factor.exp == -1 and factor.base.is_Add:
            part = value * factor.base
            if part in factor.base.args and part.is_positive and (factor.base - part).is_positive:
                return part, factor.base - part
    return None


def _other_tail(value: sp.Expr) -> sp.Expr | None:
    """1 − value, where the value is one tail of a distribution whose other tail is known."""
    match value:
        case one_minus_exp(args=(h,)):
            return sp.exp(-h)
        case gamma_cdf(args=args):
            return gamma_sf(*args)
        case gamma_sf(args=args):
            return gamma_cdf(*args)
        case beta_cdf(args=(a, b, z)):
            return beta_cdf(b, a, _complement(z))
        case beta_quantile(args=(a, b, log_odds)):
            return beta_quantile(b, a, -log_odds)
        case sp.erf(args=args):
            return _TRANSLATIONS["erfc"](*args)
    return {sp.exp(-R): sp.exp(-H), sp.exp(-H): sp.exp(-R)}.get(value)


def _is_a_power(value: sp.Expr) -> bool:
    """Whether it is a positive product with an exponential in it, or a power that is like one."""
    if value.is_Add:
        return False
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(value)]
    if not all(base.is_positive or not power.is_integer for base, power in powers):
        return False
    for base, power in powers:
        if base == sp.E or not power.is_Integer or (base.is_Add and power != 1):
            return True
    return False


def _one_minus(value: sp.Expr, bases: frozenset[sp.Expr] = frozenset()) -> sp.Expr | None:
    """1 − value without cancellation, if there is a way. `bases` are raised to powers elsewhere."""
    if (tail := _other_tail(value)) is not None:
        return tail
    if (parts := _shares(value)) is not None:
        a, b = parts
        return b / (a + b)
    if _is_a_power(value) or value in bases:
        y = _log(value)
        return -expm1(y) if y.is_positive else one_minus_exp(-y)
    return None


def _complement(value: sp.Expr) -> sp.Expr:
    """1 − value: without cancellation if there is a way, and otherwise as it stands."""
    exact = _one_minus(value)
    return 1 - value if exact is None else exact


def _sum(terms: tuple[sp.Expr, ...], bases: frozenset[sp.Expr]) -> sp.Expr:
    """A sum, with a pair of terms c and −cT joined as c(1 − T)."""
    for term in terms:
        # c is the term's number, or else all of its factors that do not depend on time.
        for c, value in term.as_coeff_Mul(), term.as_independent(x, R, H, as_Add=False):
            if -c in terms and (gap := _one_minus(value, bases)) is not None:
                return sp.Add(*(t for t in terms if t not in (term, -c)), -c * gap)
    return sp.Add(*terms)


def _power(base: sp.Expr, power: sp.Expr) -> sp.Expr:
    """(c + y)^p as c^p exp(p ln(1 + y/c)), which stays exact when y is small and p large."""
    if _shares(base) is not None and not power.is_Integer:
        return sp.exp(power * _log(base))
    if base.is_positive:  # a power of a power is one power
        base, inner = base.as_base_exp()
        power *= inner
    c, y = base.as_independent(x, R, H, as_Add=True)
    if c.is_positive and y.is_positive and not power.is_Integer:
        return c**power * sp.exp(power * special.log1p(y / c))
    return base**power


def _rewritten(formula: sp.Expr) -> sp.Expr:
    """The formula with each sum, power and logarithm in its exact form, from the inside out."""
    bases = frozenset(p.base for p in formula.atoms(sp.Pow) if p.exp.has(x, R))

    def visit(part: sp.Expr) -> sp.Expr:
        if not part.args or not part.free_symbols:
            return part
        arguments = tuple(map(visit, part.args))
        if part.is_Add:
            return _sum(sp.Add.make_args(sp.Add(*arguments)), bases)
        if part.is_Pow:
            return _power(*arguments)
        return _log(*arguments) if isinstance(part, sp.log) else part.func(*arguments)

    return visit(formula)


def _vanishes_with_a_parameter(part: sp.Expr) -> bool:
    """Whether it is 1 − exp(−y), where y changes sign with the logarithm of a parameter."""
    if not isinstance(part, one_minus_exp) or part.args[0].is_positive is not None:
        return False
    if not any(log.args[0].is_Symbol and not log.has(x) for log in part.atoms(sp.log)):
        return False
    constant_factor, _ = part.args[0].as_independent(x, R, H, as_Add=False)
    return constant_factor.is_positive is None


def _through_limits(formula: sp.Expr) -> sp.Expr:
    """Take the factor y out of exp(y) − 1 where y changes sign, so that 0/0 cancels.

    So (α^G − 1) / (α − 1) has a value at α = 1.
    """
    formula = formula.replace(
        _vanishes_with_a_parameter, lambda part: part.args[0] * special.exprel(-part.args[0])
    )
    logs = {log for part in formula.atoms(special.exprel) for log in part.atoms(sp.log)}
    return formula.xreplace({log: special.removable(log) for log in logs if not log.has(x, R, H)})


def exact_form(formula: sp.Expr) -> sp.Expr:
    """A formula in x, or in `BASELINE_CDF`, that cancels as little as the patterns allow."""
    return _through_limits(_rewritten(_translated(formula)))


def _slope_in_probability(value: sp.Expr) -> sp.Expr:
    """The derivative in the baseline's cdf, which is both exp(−R) and 1 − exp(−H)."""
    return sp.factor_terms(value.diff(H) * sp.exp(H) - value.diff(R) * sp.exp(R))


def quantile_and_slope(formula: sp.Expr) -> list[sp.Expr]:
    """A quantile function in `BASELINE_CDF` and its derivative, both in the log odds."""
    quantile = _rewritten(_translated(formula))
    swap = {R: special.softplus(-POSITION), H: special.softplus(POSITION)}
    return [_through_limits(f).xreplace(swap) for f in (quantile, _slope_in_probability(quantile))]


def _slope(value: sp.Expr, on_baseline: bool) -> sp.Expr:
    """The derivative in x, or in the baseline's cdf."""
    found = _slope_in_probability(value) if on_baseline else sp.factor_terms(value.diff(x))
    for z in {part.args[-1] for part in value.atoms(beta_cdf)}:
        found = found.xreplace({1 - z: _complement(z)})
    return found


def _density(cdf: sp.Expr, sf: sp.Expr, on_baseline: bool) -> sp.Expr:
    """The slope of the cdf, in the form that has the fewest sums, since those may cancel."""
    if (parts := _shares(cdf)) is not None:
        a, b = parts
        numerator = _slope(a, on_baseline) * b - a * _slope(b, on_baseline)
        return sp.factor_terms(numerator) / (a + b) ** 2
    forms = _slope(cdf, on_baseline), -_slope(sf, on_baseline)
    return min(forms, key=lambda f: (len(f.atoms(sp.Add)), sp.count_ops(f)))


def from_a_tail(formula: sp.Expr, is_cdf: bool, baseline: Model | None) -> Functions:
    """A model's functions, from its cdf or its survival function in x or in `BASELINE_CDF`."""
    given = _rewritten(_translated(formula))
    other = _complement(given)
    cdf, sf = (given, other) if is_cdf else (other, given)
    pdf = _density(cdf, sf, on_baseline=baseline is not None)
    cdf, sf, pdf = map(_through_limits, (cdf, sf, pdf))
    if baseline is None:
        return Functions(cdf, sf, pdf)
    swap = {R: -log_of(baseline.cdf), H: -log_of(baseline.sf)}
    return Functions(cdf.xreplace(swap), sf.xreplace(swap), pdf.xreplace(swap) * baseline.pdf)
