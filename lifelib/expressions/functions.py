"""The functions that a formula may use: a row for each."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p


class gammaincinv(sp.Function):
    """The z at which the regularised lower incomplete gamma function of order a is p."""

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        a = self.args[0]
        return sp.gamma(a) * sp.exp(self) * self ** (1 - a) if argindex == 2 else super().fdiff(1)


class betaincinv(sp.Function):
    """The z at which the regularised incomplete beta function of a and b is p."""

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        a, b, _ = self.args
        if argindex < 3:
            return super().fdiff(argindex)
        return sp.beta(a, b) * self ** (1 - a) * (1 - self) ** (1 - b)


class Function(NamedTuple):
    """In `tex`, #1 is the first argument. SymPy may simplify an `elementary` one at no risk."""

    arity: tuple[int, ...]
    symbolic: Callable[..., sp.Expr]
    tex: str = ""
    elementary: bool = False


def _elementary(symbolic: Callable[..., sp.Expr], command: str) -> Function:
    return Function((1,), symbolic, command + "(#1)", True)


def _held(function: Any, arity: int, tex: str) -> Function:
    return Function((arity,), lambda *args: function(*args, evaluate=False), tex)


def _hyper(*args: sp.Expr) -> sp.Expr:
    return sp.hyper(args[:-2], args[-2:-1], args[-1])


_TEX_KNOWS = ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")
_TEX_LACKS = ("erf", "erfc", "asinh", "atanh")
FUNCTIONS: dict[str, Function] = {
    **{f: _elementary(getattr(sp, f), f"\\{f}") for f in _TEX_KNOWS},
    **{f: _elementary(getattr(sp, f), rf"\operatorname{{{f}}}") for f in _TEX_LACKS},
    **{
        prefix + f: _elementary(getattr(sp, f"a{f}"), f"\\arc{f}")
        for prefix in ("a", "arc")
        for f in ("sin", "cos", "tan")
    },
    "ln": _elementary(sp.log, r"\ln"),
    "log1p": _elementary(log1p, r"\operatorname{log1p}"),
    "expm1": _elementary(expm1, r"\operatorname{expm1}"),
    "sqrt": Function((1,), sp.sqrt, r"\sqrt{#1}", True),
    "abs": Function((1,), sp.Abs, r"\left|#1\right|", True),
    "Phi": _elementary(lambda z: sp.erfc(-z / sp.sqrt(2)) / 2, r"\Phi"),  # exact in the lower tail
    "Phiinv": _elementary(lambda p: sp.sqrt(2) * sp.erfinv(2 * p - 1), r"\Phi^{-1}"),
    "lambertw": Function((1, 2), sp.LambertW, r"\operatorname{W}_{#2}(#1)", True),
    "min": _held(sp.Min, 2, r"\min(#1, #2)"),
    "max": _held(sp.Max, 2, r"\max(#1, #2)"),
    "gamma": Function((1,), sp.gamma, r"\Gamma(#1)"),
    "loggamma": Function((1,), sp.loggamma, r"\operatorname{loggamma}(#1)"),
    "factorial": Function((1,), sp.factorial),
    "binomial": Function(
        (2,),
        lambda n, k: sp.binomial(n, k, evaluate=bool(n.is_Integer and k.is_Integer)),
        r"\binom{#1}{#2}",
    ),
    "rising": _held(sp.rf, 2, r"(#1)_{#2}"),
    "beta": _held(sp.beta, 2, r"\operatorname{B}(#1, #2)"),
    "lowerbeta": Function(
        (3,), lambda a, b, z: sp.betainc(a, b, 0, z), r"\operatorname{B}(#3; #1, #2)"
    ),
    "lowergamma": _held(sp.lowergamma, 2, r"\gamma(#1, #2)"),
    "uppergamma": _held(sp.uppergamma, 2, r"\Gamma(#1, #2)"),
    "gammaincinv": Function((2,), gammaincinv),
    "betaincinv": Function((3,), betaincinv),
    "digamma": Function((1,), lambda z: sp.polygamma(0, z, evaluate=False), r"\psi^{(0)}(#1)"),
    "polygamma": _held(sp.polygamma, 2, r"\psi^{(#1)}(#2)"),
    "zeta": Function((1, 2), lambda *args: sp.zeta(*args, evaluate=False)),
    "polylog": _held(sp.polylog, 2, r"\operatorname{Li}_{#1}(#2)"),
    "Ei": _held(sp.Ei, 1, r"\operatorname{Ei}(#1)"),
    "expint": _held(sp.expint, 2, r"\operatorname{E}_{#1}(#2)"),
    "hyp1f1": Function((3,), _hyper, r"{}_1F_1(#1; #2; #3)"),
    "hyp2f1": Function((4,), _hyper, r"{}_2F_1(#1, #2; #3; #4)"),
    "besselk": _held(sp.besselk, 2, r"\operatorname{K}_{#1}(#2)"),
    "besseli": _held(sp.besseli, 2, r"\operatorname{I}_{#1}(#2)"),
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
