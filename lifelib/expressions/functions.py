"""The functions that a formula may use: a row for each."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from flint import acb, arb
from sympy.codegen.cfunctions import expm1, log1p

from lifelib.numerics import ball_functions as balls
from lifelib.numerics.ball_functions import of_orders, of_reals
from lifelib.numerics.inverses import betaincinv, gammaincinv


class Function(NamedTuple):
    """One function: how many arguments it takes, and its forms in SymPy, in Arb and in TeX.

    SymPy may simplify an `elementary` one at no risk. A model can use a function too, if NumPy's
    or SciPy's version is listed in `numerics/special.py`.
    """

    arity: tuple[int, ...]
    symbolic: Callable[..., sp.Expr]
    ball: Callable[..., acb] | str  # or a formula for it, in the arguments x1, x2, ...
    tex: str = ""  # with #1 for the first argument
    elementary: bool = False


def _elementary(
    symbolic: Callable[..., sp.Expr], ball: Callable[[acb], acb], command: str
) -> Function:
    return Function((1,), symbolic, ball, command + "(#1)", elementary=True)


def _usual(name: str, command: str) -> Function:
    """Make the row of an elementary function that has the same name in SymPy and in Arb."""
    return _elementary(getattr(sp, name), getattr(acb, name), command)


def _held(
    function: Callable[..., sp.Expr], arity: int, ball: Callable[..., acb], tex: str
) -> Function:
    """Make the row of a function that SymPy is not to expand."""
    return Function((arity,), lambda *args: function(*args, evaluate=False), ball, tex)


def _hyper(*args: sp.Expr) -> sp.Expr:
    return sp.hyper(args[:-2], args[-2:-1], args[-1])


_TEX_KNOWS = ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")
_TEX_LACKS = ("erf", "erfc", "asinh", "atanh")
FUNCTIONS: dict[str, Function] = {
    **{f: _usual(f, f"\\{f}") for f in _TEX_KNOWS},
    **{f: _usual(f, rf"\operatorname{{{f}}}") for f in _TEX_LACKS},
    **{
        prefix + f: _usual(f"a{f}", f"\\arc{f}")
        for prefix in ("a", "arc")
        for f in ("sin", "cos", "tan")
    },
    "ln": _usual("log", r"\ln"),
    "log1p": _elementary(log1p, acb.log1p, r"\operatorname{log1p}"),
    "expm1": _elementary(expm1, acb.expm1, r"\operatorname{expm1}"),
    "sqrt": Function((1,), sp.sqrt, acb.sqrt, r"\sqrt{#1}", elementary=True),
    "abs": Function((1,), sp.Abs, lambda z: acb(abs(z)), r"\left|#1\right|", elementary=True),
    "Phi": _elementary(  # by erfc, which is exact in the lower tail
        lambda z: sp.erfc(-z / sp.sqrt(2)) / 2, lambda z: (-z / acb(2).sqrt()).erfc() / 2, r"\Phi"
    ),
    "Phiinv": _elementary(
        lambda p: sp.sqrt(2) * sp.erfinv(2 * p - 1), of_reals(balls.normal_quantile), r"\Phi^{-1}"
    ),
    "lambertw": Function(
        (1, 2), sp.LambertW, balls.lambertw, r"\operatorname{W}_{#2}(#1)", elementary=True
    ),
    "min": _held(sp.Min, 2, of_reals(arb.min), r"\min(#1, #2)"),
    "max": _held(sp.Max, 2, of_reals(arb.max), r"\max(#1, #2)"),
    "gamma": Function((1,), sp.gamma, acb.gamma, r"\Gamma(#1)"),
    "loggamma": Function((1,), sp.loggamma, acb.lgamma, r"\operatorname{loggamma}(#1)"),
    "factorial": Function((1,), sp.factorial, lambda z: (z + 1).gamma()),
    "binomial": Function(
        (2,),
        lambda n, k: sp.binomial(n, k, evaluate=bool(n.is_Integer and k.is_Integer)),
        balls.binomial,
        r"\binom{#1}{#2}",
    ),
    "rising": _held(sp.rf, 2, balls.rising, r"(#1)_{#2}"),
    "beta": _held(
        sp.beta,
        2,
        lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
        r"\operatorname{B}(#1, #2)",
    ),
    "lowerbeta": Function(
        (3,),
        lambda a, b, z: sp.betainc(a, b, 0, z),
        of_orders(balls.lowerbeta),
        r"\operatorname{B}(#3; #1, #2)",
    ),
    "lowergamma": _held(
        sp.lowergamma, 2, of_orders(lambda a, z: z.gamma_lower(a)), r"\gamma(#1, #2)"
    ),
    "uppergamma": _held(
        sp.uppergamma, 2, of_orders(lambda a, z: z.gamma_upper(a)), r"\Gamma(#1, #2)"
    ),
    "gammaincinv": Function((2,), gammaincinv, "root(lowergamma(x1, z)/gamma(x1) - x2, z, 0, inf)"),
    "betaincinv": Function(
        (3,), betaincinv, "root(lowerbeta(x1, x2, z)/beta(x1, x2) - x3, z, 0, 1)"
    ),
    "digamma": Function(
        (1,), lambda z: sp.polygamma(0, z, evaluate=False), acb.digamma, r"\psi^{(0)}(#1)"
    ),
    "polygamma": _held(sp.polygamma, 2, of_orders(lambda n, z: z.polygamma(n)), r"\psi^{(#1)}(#2)"),
    "zeta": Function(
        (1, 2),
        lambda *args: sp.zeta(*args, evaluate=False),
        of_orders(lambda s, a=1: s.zeta(acb(a))),
    ),
    "polylog": _held(
        sp.polylog, 2, of_orders(lambda s, z: z.polylog(s)), r"\operatorname{Li}_{#1}(#2)"
    ),
    "Ei": _held(sp.Ei, 1, acb.ei, r"\operatorname{Ei}(#1)"),
    "expint": _held(
        sp.expint, 2, of_orders(lambda n, z: z.expint(n)), r"\operatorname{E}_{#1}(#2)"
    ),
    "hyp1f1": Function(
        (3,), _hyper, of_orders(lambda a, b, z: z.hypgeom_1f1(a, b)), r"{}_1F_1(#1; #2; #3)"
    ),
    "hyp2f1": Function((4,), _hyper, of_orders(balls.hyp2f1), r"{}_2F_1(#1, #2; #3; #4)"),
    "besselk": _held(
        sp.besselk, 2, of_orders(lambda n, z: z.bessel_k(n)), r"\operatorname{K}_{#1}(#2)"
    ),
    "besseli": _held(
        sp.besseli, 2, of_orders(lambda n, z: z.bessel_i(n)), r"\operatorname{I}_{#1}(#2)"
    ),
}
CONSTANTS = {"pi": sp.pi, "e": sp.E, "euler_gamma": sp.EulerGamma}
# The operators, each with the way to write it.
OPERATORS = {
    "sum": "sum(term, k, first, last)",
    "product": "product(factor, k, first, last)",
    "integral": "integral(expr, x, a, b)",
    "diff": "diff(expr, x)",
    "limit": "limit(expr, x, a)",
    "root": "root(expr, x, a, b)",
    "argmax": "argmax(expr, x, a, b)",
}
