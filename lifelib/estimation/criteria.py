"""The seven estimation criteria. Each is a sum over the ordered sample, of terms in F, S and f."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from lifelib.distributions.model import COORDINATE, Model, x
from lifelib.messages import unknown
from lifelib.numerics.codegen import sum_kernel
from lifelib.numerics.derivatives import spacing
from lifelib.numerics.guarded import Implicit
from lifelib.numerics.logarithms import logarithm, stabilised
from lifelib.numerics.special import expm1, gamma_sf, less_one, log_of, one_minus_exp, rewritten

# Dummies, so that no parameter of a model can be taken for one of them.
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
    """A call of expm1 costs as much as twenty products, and its exp is there already."""

    def shared(part: sp.Expr) -> sp.Expr:
        sign = 1 if isinstance(part, expm1) else -1
        return sign * less_one(sp.exp(sign * part.args[0]), sign * part.args[0])

    return term.replace(lambda p: isinstance(p, expm1 | one_minus_exp) and p.has(x), shared)


@lru_cache(maxsize=256)
def kernel(model: Model, term: sp.Expr, own_parameters: bool) -> Callable[..., Any] | None:
    """The generated sum of `term`, with derivatives, for data columns (x, ln x, a, b, weight).

    There is none if the term needs a function that has no closed form.
    """
    if term.has(F) and not model.guarded and (term.has(logS) or _cost(model.sf) < _cost(model.cdf)):
        term = term.xreplace({F: 1 - S})  # no criterion needs F itself to many digits near 0
    parts: dict[sp.Expr | None, sp.Expr] = {}
    for plain, logged, product in (
        (F, logF, model.cdf),
        (S, logS, model.sf),
        (None, logf, model.pdf),
    ):
        if term.free_symbols & {plain, logged}:
            if product.has(Implicit):
                return None
            quick = rewritten(product, "quick")
            if model.guarded:
                parts |= {plain: stabilised(quick), logged: logarithm(quick)}
            else:
                # Many survivors multiply the rounding of ln S, so an exact one is worth its cost.
                exact = term == WEIGHTED_LIKELIHOOD and isinstance(quick, gamma_sf)
                exact |= term in (-logF, -logS)  # a single row may lie far out in a tail
                parts |= {plain: quick, logged: log_of(quick, quick=not exact)}
    term, free = term.xreplace(parts), {}
    for spec in model.specs:
        moved = spec.symbol
        if spec.inverse is not None and not own_parameters:
            moved = sp.Dummy(**spec.symbol.assumptions0)
            inverse = spec.inverse.xreplace({COORDINATE: moved})
            term = term.xreplace({spec.coordinate: moved, spec.symbol: inverse})
        free[moved] = not spec.real
    term = term if model.guarded else _sharing_exponentials(term)
    return sum_kernel(term, free, (x, sp.log(x), a, b, WEIGHT))
