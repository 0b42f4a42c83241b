"""Expressions carried into logarithms throughout, so that their parts seldom overflow.

`special.log_of` splits only the outermost product, which is enough for the catalog's formulas.
`logarithm` goes all the way in, as a user's formula needs.
"""

from collections import defaultdict
from functools import lru_cache, reduce
from itertools import combinations

import sympy as sp

from lifelib.numerics import special
from lifelib.numerics.log_beta import log_beta

Terms = dict[sp.Expr, list[sp.Expr]]  # of a sum: each function in it, with its coefficients


@lru_cache(maxsize=4096)
def stabilised(part: sp.Expr) -> sp.Expr:
    """The same value, with the powers and exponentials of each product joined in one."""
    if not part.args or isinstance(part, sp.Lambda) or not part.free_symbols:
        return part
    if isinstance(part, sp.log):
        return logarithm(part.args[0])
    if isinstance(part, special.log1p) and part.args[0].is_positive:
        return special.softplus(logarithm(part.args[0]))
    if part.is_Pow and not part.exp.is_number:
        return sp.exp(stabilised(part.exp) * logarithm(part.base))
    rebuilt = part.func(*map(stabilised, part.args))
    return _with_one_exponential(rebuilt) if part.is_Mul else rebuilt


def _with_one_exponential(product: sp.Expr) -> sp.Expr:
    factors = sp.Mul.make_args(product)
    exponent = sp.Add(*(f.args[0] for f in factors if isinstance(f, sp.exp)))
    return sp.Mul(*(f for f in factors if not isinstance(f, sp.exp)), sp.exp(exponent))


def _log(value: sp.Expr) -> sp.Expr:
    """The logarithm of a value, even of one that is itself a logarithm too near 0 for a double."""
    if isinstance(value, special.softplus):
        return special.log_softplus(*value.args)
    if isinstance(-value, special.log_cdf):
        (z,) = (-value).args
        return special.log_cdf_excess(z) - sp.exp(z)
    return sp.log(value, evaluate=not value.is_negative)


def _of_positive_terms(total: sp.Expr) -> sp.Expr:
    """The logarithm of a sum of positive terms, from the logarithms of the terms."""
    number, rest = total.as_coeff_Add()
    if number == 1:
        return special.softplus(logarithm(rest))
    return reduce(special.logaddexp, map(logarithm, total.args))


def _of_positive(base: sp.Expr) -> sp.Expr:
    """The logarithm of the positive base of a power, by the rule for its outermost operation."""
    match base:
        case sp.Mul() | sp.Pow() | sp.exp():
            return logarithm(base)
        case sp.Add(args=terms) if base.free_symbols and all(t.is_positive for t in terms):
            return _of_positive_terms(base)
        case special.one_minus_exp(args=(h,)):
            return special.log_cdf(logarithm(h))
        case special.expm1(args=(y,)):
            return stabilised(y) + special.log_cdf(logarithm(y))
        case sp.gamma(args=(a,)) if base.is_positive and base.free_symbols:
            return sp.loggamma(stabilised(a))
        case special.Primitive() if base.logarithm is not None:
            return base.logarithm(*map(stabilised, base.args))
    return _log(stabilised(base))


def _collected(total: sp.Expr) -> Terms:
    """The terms of a sum by function, with coefficients added up wherever some then cancel."""
    terms: Terms = defaultdict(list)
    for term in sp.Add.make_args(total):
        coefficient, function = term.as_independent(sp.Function, as_Add=False)
        terms[function].append(coefficient)
    for function, coefficients in terms.items():
        expanded = sp.Add.make_args(sp.expand_mul(sp.Add(*coefficients)))
        if len(expanded) < len(coefficients):
            terms[function] = list(expanded)
    return terms


def _joined(total: sp.Expr) -> sp.Expr:
    """A sum in which the terms that would cancel are one.

    So (b − 1)H + H becomes bH, and ln Γ(a) + ln Γ(b) − ln Γ(a + b) becomes ln B(a, b).
    """
    terms = _collected(total)
    gammas = [function for function in terms if isinstance(function, sp.loggamma)]
    for first, second in combinations(gammas, 2):
        a, b = first.args[0], second.args[0]
        both, shared = sp.loggamma(a + b), terms[first]
        if shared and terms[second] == shared and terms.get(both) == [-c for c in shared]:
            terms |= {first: [], second: [], both: [], log_beta(a, b): shared}
    return sp.Add(*(c * function for function, coefficients in terms.items() for c in coefficients))


@lru_cache(maxsize=4096)
def logarithm(product: sp.Expr) -> sp.Expr:
    """The logarithm of a positive expression."""
    terms, unsigned = [], []
    for factor in sp.Mul.make_args(product):
        base, power = factor.as_base_exp()
        if base == sp.E:
            terms.append(stabilised(power))
        elif base.is_positive or not power.is_Integer:
            terms.append(stabilised(power) * _of_positive(base))
        elif base.is_Add and base.is_negative:
            terms.append(power * _of_positive(-base))
            unsigned.append((-1) ** power)
        else:
            unsigned.append(factor)
    rest = sp.Mul(*unsigned)
    base, power = rest.as_base_exp()
    if not base.is_Mul and power.is_odd:  # the only factor of unknown sign must be positive
        return _joined(sp.Add(*terms) + power * _of_positive(base))
    return _joined(sp.Add(*terms) + _log(stabilised(rest)))
