"""The functions that a letter usually names in a paper, such as Γ, B, ψ and E[X]."""

from typing import NamedTuple

from lifelib.expressions import tree
from lifelib.expressions.text import read_text
from lifelib.expressions.tree import Node, call, name, number, over, times


class _Usual(NamedTuple):
    """A function, and the printed place of each of its arguments. A subscript is counted last."""

    function: str
    order: tuple[int, ...]


# By the letter, whether it has a subscript, and the number of arguments in its bracket
USUAL_LETTERS = {
    ("Gamma", False, 1): _Usual("gamma", (0,)),
    ("Gamma", False, 2): _Usual("uppergamma", (0, 1)),
    ("gamma", False, 2): _Usual("lowergamma", (0, 1)),
    ("Phi", False, 1): _Usual("Phi", (0,)),
    ("B", False, 2): _Usual("beta", (0, 1)),
    ("beta", False, 2): _Usual("beta", (0, 1)),
    ("Beta", False, 2): _Usual("beta", (0, 1)),
    ("B", True, 2): _Usual("lowerbeta", (0, 1, 2)),
    ("B", False, 3): _Usual("lowerbeta", (1, 2, 0)),
    ("B", True, 3): _Usual("lowerbeta", (1, 2, 0)),
    ("psi", False, 1): _Usual("digamma", (0,)),
    ("Psi", False, 1): _Usual("digamma", (0,)),
    ("psi", True, 1): _Usual("polygamma", (1, 0)),
    ("zeta", False, 1): _Usual("zeta", (0,)),
    ("zeta", False, 2): _Usual("zeta", (0, 1)),
    ("W", False, 1): _Usual("lambertw", (0,)),
    ("W", True, 1): _Usual("lambertw", (0, 1)),
    ("Li", True, 1): _Usual("polylog", (1, 0)),
    ("E", True, 1): _Usual("expint", (1, 0)),
    ("K", True, 1): _Usual("besselk", (1, 0)),
    ("I", True, 1): _Usual("besseli", (1, 0)),
    ("I", True, 2): _Usual("regularised beta", (0, 1, 2)),
    ("I", False, 3): _Usual("regularised beta", (1, 2, 0)),
    ("I", True, 3): _Usual("regularised beta", (1, 2, 0)),
    ("phi", False, 1): _Usual("normal density", (0,)),
}
# What a superscript −1 makes of a function, where it means the inverse. a, b, c are the arguments.
_INVERSES = {
    "Phi": "Phiinv(a)",
    "erf": "Phiinv((1 + a)/2)/sqrt(2)",
    "erfc": "Phiinv(1 - a/2)/sqrt(2)",
    "lowergamma": "gammaincinv(a, b/gamma(a))",
    "uppergamma": "gammaincinv(a, 1 - b/gamma(a))",
    "lowerbeta": "betaincinv(a, b, c/beta(a, b))",
    "regularised beta": "betaincinv(a, b, c)",
}
_VARIATES = ("X", "T", "Y", "Z")  # the usual names of the random variable


def expectation(letter: str, args: tuple[Node, ...]) -> Node | None:
    """Read E[g(X)] or Var(X), which are of the model's own variable."""
    variates = [n for n in tree.free_names(args[0]) if n in _VARIATES]
    if len(args) != 1 or len(variates) != 1:
        return None
    inside, variate = args[0], name(variates[0])
    if letter in ("Var", "var", "V") and inside == variate:
        return name("variance")
    if letter != "E":
        return None
    if inside == variate:
        return call("moment", number(1))
    if inside.op == "^" and inside.args[0] == variate:
        return call("moment", inside.args[1])
    return call("integral", times(inside, call("f", variate)), variate, number(0), name("inf"))


def special(function: str, *args: Node) -> Node:
    """Call a function of `USUAL_LETTERS`. Two of them are written in terms of others."""
    if function == "regularised beta":
        return over(call("lowerbeta", *args), call("beta", *args[:2]))
    if function == "normal density":
        kernel = call("exp", tree.negative(over(tree.power(args[0], number(2)), number(2))))
        return over(kernel, call("sqrt", times(number(2), name("pi"))))
    return call(function, *args)


def special_inverse(function: str, args: tuple[Node, ...]) -> Node | None:
    """Call the inverse of a function, or give None if none is known for these arguments."""
    if function not in _INVERSES or len(args) > 3:
        return None
    formula, values = read_text(_INVERSES[function]), dict(zip("abc", args, strict=False))
    if set(tree.free_names(formula)) != set(values):
        return None
    return tree.mapped(formula, lambda n: values[n.text] if n.op == "name" else n)
