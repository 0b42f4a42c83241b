"""How a model's functions follow from the one that defines it, written as formulas.

The letters are f, F, S, h, H and Q. `low` and `high` are the ends of the support, and `guess` is a
quantile in doubles, from which a search starts.
"""

from typing import NamedTuple

from lifelib.expressions import tree
from lifelib.expressions.text import read_text
from lifelib.expressions.tree import Node

OF_A_PROBABILITY = ("Q", "quantile_density")  # the other functions take a time


class Derivative(NamedTuple):
    """The function that is `sign` times the derivative of another."""

    name: str
    sign: int = 1


_HAZARDS = {"h": "f(x)/S(x)", "H": "-log(S(x))"}
_QUANTILE = {"Q": "root(F(y) - u, y, low, high, guess(u))"}
_FROM_HAZARDS = {"F": "-expm1(-H(x))", "S": "exp(-H(x))", "f": "h(x)*S(x)"}
# For each function that may be given, all the others. Each comes after those that it uses.
DERIVED = {
    "F": {"S": "1 - F(x)", "f": "diff(F(x), x)", **_HAZARDS, **_QUANTILE},
    "S": {"F": "1 - S(x)", "f": "diff(F(x), x)", **_HAZARDS, **_QUANTILE},
    "f": {
        "F": "integral(f(y), y, low, x)",
        "S": "integral(f(y), y, x, high)",
        **_HAZARDS,
        **_QUANTILE,
    },
    "h": {"H": "integral(h(y), y, low, x)", **_FROM_HAZARDS, **_QUANTILE},
    "H": {"h": "diff(H(x), x)", **_FROM_HAZARDS, **_QUANTILE},
    "Q": {
        "quantile_density": "diff(Q(u), u)",
        "F": "root(Q(v) - x, v, 0, 1)",
        "S": "1 - F(x)",
        "f": "1/quantile_density(F(x))",
        **_HAZARDS,
    },
}
# Where SymPy can differentiate the given function, that replaces the `diff` above.
DERIVATIVE_OF = {
    "F": Derivative("f"),
    "S": Derivative("f", sign=-1),
    "H": Derivative("h"),
    "Q": Derivative("quantile_density"),
}
# From the leaves up, y becomes Q(v), and so f(y) is met as f(Q(v)).
_IN_PROBABILITIES = {"y": "Q(v)", "f(Q(v))": "1/quantile_density(v)"}


def over_probabilities(node: Node) -> Node:
    """Turn an integral over y into one over v = F(y). Any other node is left as it is.

    For a model that is given by Q, no equation then has to be solved at each node.
    """
    if node.op != "call" or node.text != "integral":
        return node

    def substituted(part: Node) -> Node:
        text = _IN_PROBABILITIES.get(tree.plain(part))
        return part if text is None else read_text(text)

    body, _, *ends = node.args
    body = tree.times(tree.mapped(body, substituted), read_text("quantile_density(v)"))
    return tree.call("integral", body, tree.name("v"), *(tree.call("F", end) for end in ends))
