"""The seven estimation criteria. Each is a sum over the ordered sample, of terms in F, S and f."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy as sp

from lifelib.distributions.model import COORDINATE, Model, x
from lifelib.messages import unknown
from lifelib.numerics.codegen import Kernel, sum_kernel
from lifelib.numerics.derivatives import spacing
from lifelib.numerics.guarded import Implicit
from lifelib.numerics.logarithms import logarithm, stabilised
from lifelib.numerics.special import expm1, gamma_sf, less_one, log_of, one_minus_exp, rewritten

# The cdf and the survival function, the logarithms of those and of the density, and two columns of
# weights. They are dummies, so that no parameter of a model can be taken for one of them.
F, S, logF, logS, logf, a, b = sp.symbols("F S logF logS logf a b", real=True, cls=sp.Dummy)
WEIGHT = sp.Dummy("weight", real=True)  # the number of observations that one stands for


@dataclass(frozen=True)
class Criterion:
    """Minimise `offset(n) + factor(n) * Σ term`, with `columns(i, n)` for a and b at rank i.

    `unit(n)` is about the change in that sum which one unit of log-likelihood makes. `weight(p)`
    is the weight that a distance criterion gives to a squared error in F, near F = p.
    """

    name: str
    term: sp.Expr
    columns: Callable[[np.ndarray, int], tuple[np.ndarray, ...]] = lambda i, n: ()
    offset: Callable[[int], float] = lambda n: 0.0
    factor: Callable[[int], float] = lambda n: 1.0
    unit: Callable[[int], float] = lambda n: 1.0
    weight: Callable[[np.ndarray], np.ndarray] | None = None


CRITERIA = {
    "mle": Criterion("maximum likelihood", -logf),
    "lse": Criterion(
        "least squares",
        (F - a) ** 2,
        lambda i, n: (i / (n + 1),),
        unit=lambda n: 0.1,
        weight=np.ones_like,
    ),
    "wlse": Criterion(
        "weighted least squares",
        b * (F - a) ** 2,
        lambda i, n: (i / (n + 1), (n + 1.0) ** 2 / (i * (n - i + 1))),
        factor=lambda n: n + 2.0,
        weight=lambda p: 1 / (p * (1 - p)),
    ),
    "cvm": Criterion(
        "Cramér-von Mises",
        (F - a) ** 2,
        lambda i, n: ((i - 0.5) / n,),
        offset=lambda n: 1 / (12 * n),
        unit=lambda n: 0.1,
        weight=np.ones_like,
    ),
    "ad": Criterion(
        "Anderson-Darling",
        -a * logF - b * logS,
        lambda i, n: ((2 * i - 1) / n, 2 - (2 * i - 1) / n),
        offset=lambda n: -n,
        weight=lambda p: 1 / (p * (1 - p)),
    ),
    "rtad": Criterion(
        "right-tail Anderson-Darling",
        -2 * F - a * logS,
        lambda i, n: (2 - (2 * i - 1) / n,),
        offset=lambda n: n / 2,
        weight=lambda p: 1 / (1 - p),
    ),
    "mps": Criterion(
        "maximum product of spacings", -sp.log(spacing(S)), factor=lambda n: 1 / (n + 1)
    ),
}

WEIGHTED_LIKELIHOOD = -a * logf - b * logS  # a units fail at x, and b are censored there
TIED_SPACINGS = -sp.log(spacing(S) + a) - a * logf  # a = 1 at a tie, where f replaces the spacing


def criterion(method: str) -> Criterion:
    if not isinstance(method, str) or method not in CRITERIA:
        raise unknown("method", method, CRITERIA)
    return CRITERIA[method]


def _cost(formula: sp.Expr) -> int:
    """The number of functions to call for each observation."""
    return sum(part.has(x) for part in formula.atoms(sp.Function))


def _sharing_exponentials(term: sp.Expr) -> sp.Expr:
    """Find exp(y) − 1 from exp(y), which the derivatives need anyway.

    A call of expm1 costs as much as twenty products.
    """

    def shared(part: sp.Expr) -> sp.Expr:
        sign = 1 if isinstance(part, expm1) else -1
        return sign * less_one(sp.exp(sign * part.args[0]), sign * part.args[0])

    return term.replace(lambda p: isinstance(p, expm1 | one_minus_exp) and p.has(x), shared)


def _log_for_kernel(model: Model, term: sp.Expr, quick: sp.Expr) -> sp.Expr:
    """The logarithm of one of the model's functions, as accurate as this term needs it."""
    if model.guarded:
        return logarithm(quick)
    # Many survivors multiply the rounding of ln S, so an exact one is worth its cost.
    many_survivors = term == WEIGHTED_LIKELIHOOD and isinstance(quick, gamma_sf)
    single_row = term in (-logF, -logS)  # which may lie far out in a tail
    return log_of(quick, quick=not (many_survivors or single_row))


def _for_the_model(model: Model, term: sp.Expr) -> sp.Expr | None:
    """The term with the model's formulas for F, S and f, or None if one has no closed form."""
    if term.has(F) and not model.guarded and (term.has(logS) or _cost(model.sf) < _cost(model.cdf)):
        term = term.xreplace({F: 1 - S})  # no criterion needs F itself to many digits near 0
    plain = {F: model.cdf, S: model.sf}
    logged = {logF: model.cdf, logS: model.sf, logf: model.pdf}
    swap = {}
    for symbol, formula in (plain | logged).items():
        if not term.has(symbol):
            continue
        if formula.has(Implicit):
            return None
        quick = rewritten(formula, "quick")
        if symbol in logged:
            swap[symbol] = _log_for_kernel(model, term, quick)
        else:
            swap[symbol] = stabilised(quick) if model.guarded else quick
    return term.xreplace(swap)


@lru_cache(maxsize=256)
def kernel(model: Model, term: sp.Expr, own_parameters: bool) -> Kernel | None:
    """The generated sum of `term`, with derivatives, for data columns (x, ln x, a, b, weight).

    Its variables are the coordinates of the model's usual space, or of its `own_parameters`. There
    is no kernel if the term needs a function that has no closed form.
    """
    formula = _for_the_model(model, term)
    if formula is None:
        return None
    logged = {}
    for spec in model.specs:
        variable = spec.symbol
        if spec.inverse is not None and not own_parameters:
            variable = sp.Dummy(**spec.symbol.assumptions0)
            inverse = spec.inverse.xreplace({COORDINATE: variable})
            formula = formula.xreplace({spec.coordinate: variable, spec.symbol: inverse})
        logged[variable] = not spec.real
    if not model.guarded:
        formula = _sharing_exponentials(formula)
    return sum_kernel(formula, logged, (x, sp.log(x), a, b, WEIGHT))
