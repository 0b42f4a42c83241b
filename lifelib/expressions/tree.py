"""A formula as it was written: nothing is reordered or simplified, so it can be proofread."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from lifelib.limits import MAX_FORMULA_DEPTH

# These bind their second argument within their first.
BINDERS = ("sum", "product", "integral", "limit", "root", "argmax")


class FormulaError(ValueError):
    """A `problem` with a `piece` of a formula. Make one with `error`."""

    piece = problem = ""


class Node(NamedTuple):
    """One node of a formula. `op` is one of these, and `text` holds the digits or the name:

    "number", "name", "call", "index" (x[i]), "keyword" (in a call), "^",
    "+" (terms, of which some may be "neg"), "*" (factors, of which some may be "inv").
    """

    op: str
    args: tuple["Node", ...] = ()
    text: str = ""


class Condition(NamedTuple):
    left: Node
    relation: str  # <, <=, >, >=, == or !=
    right: Node


class Formula(NamedTuple):
    """A tree with the conditions that trail it.

    `unread` has the names in any trailing remark that could not be read. `argument` is the first
    letter in the brackets of its label: the t of "f(t; a) =".
    """

    tree: Node
    conditions: tuple[Condition, ...] = ()
    unread: frozenset[str] = frozenset()
    argument: str = ""


def number(value: object) -> Node:
    return Node("number", (), str(value))


def name(text: str) -> Node:
    return Node("name", (), text)


def call(function: str, *args: Node) -> Node:
    return Node("call", args, function)


def negative(node: Node) -> Node:
    return Node("neg", (node,))


def add(*terms: Node) -> Node:
    return terms[0] if len(terms) == 1 else Node("+", terms)


def times(*factors: Node) -> Node:
    return factors[0] if len(factors) == 1 else Node("*", factors)


def over(top: Node, bottom: Node) -> Node:
    return Node("*", (top, Node("inv", (bottom,))))


def power(base: Node, exponent: Node) -> Node:
    return Node("^", (base, exponent))


def error(piece: str, problem: str) -> FormulaError:
    """Make an error that quotes the piece of a formula that is at fault."""
    fault = FormulaError(f"in the formula, at '{shortened(piece)}': {problem}")
    fault.piece, fault.problem = piece, problem
    return fault


def shortened(text: str, most: int = 40) -> str:
    return f"{text[:most]}..." if len(text) > most else text


def too_deep(piece: str) -> FormulaError:
    return error(piece, f"it is nested past the limit of {MAX_FORMULA_DEPTH} levels")


def depth(node: Node) -> int:
    """Count the levels of nesting. A long sum or product is one level, whatever its signs."""
    chained = node.op in ("+", "*")
    parts = (a.args[0] if chained and a.op in ("neg", "inv") else a for a in node.args)
    return max((1 + depth(part) for part in parts), default=0)


def walk(node: Node) -> Iterator[Node]:
    """Give a node and all the nodes within it, each before its own parts."""
    yield node
    for part in node.args:
        yield from walk(part)


def bound_by(node: Node) -> str | None:
    """Give the variable of a sum, an integral or the like, or None for any other node."""
    binds = node.op == "call" and node.text in BINDERS and len(node.args) > 1
    return node.args[1].text if binds and node.args[1].op == "name" else None


def free_names(node: Node) -> list[str]:
    """List the names that no sum or the like binds, in order of first appearance."""
    if node.op == "name":
        return [node.text]
    found, parts = [], node.args
    if variable := bound_by(node):
        found = [n for n in free_names(node.args[0]) if n != variable]
        parts = node.args[2:]
    for part in parts:
        found += free_names(part)
    return list(dict.fromkeys(found))


def mapped(node: Node, change: Callable[[Node], Node]) -> Node:
    """Give the tree with `change` made to each node, from the leaves up."""
    return change(node._replace(args=tuple(mapped(part, change) for part in node.args)))


def renamed(node: Node, names: Mapping[str, str]) -> Node:
    return mapped(node, lambda n: name(names.get(n.text, n.text)) if n.op == "name" else n)


def variants(node: Node, changes: Callable[[Node], list[Node]]) -> Iterator[tuple[Node, Node]]:
    """Give each tree that one change to one node makes, with that node as it was."""
    for changed in changes(node):
        yield changed, node
    for i, part in enumerate(node.args):
        for changed, place in variants(part, changes):
            yield node._replace(args=(*node.args[:i], changed, *node.args[i + 1 :])), place


# How tightly each operation binds. A name, a number or a call is an atom.
_SUM, _PRODUCT, _POWER, _ATOM = 1, 2, 3, 4
_RANKS = {"+": _SUM, "neg": _SUM, "*": _PRODUCT, "inv": _PRODUCT, "^": _POWER}
_WITH_ARGUMENTS = {"call": "{}({})", "index": "{}[{}]", "keyword": "{}={}"}


def plain(node: Node, within: int = 0) -> str:
    """Write a formula as plain text, which reads back to the same values.

    It gets brackets if it binds less tightly than the rank, of `_RANKS`, that it stands `within`.
    """
    op, args, text = node
    match op:
        case "+":
            text = plain(args[0], _SUM)
            for term in args[1:]:
                sign, part = ("-", term.args[0]) if term.op == "neg" else ("+", term)
                text += f" {sign} {plain(part, _PRODUCT)}"
        case "*":
            text = plain(args[0], _PRODUCT)
            for factor in args[1:]:
                if factor.op == "inv":
                    text += f"/{plain(factor.args[0], _POWER)}"
                else:
                    text += f"*{plain(factor, _PRODUCT)}"
        case "neg":
            text = f"-{plain(args[0], _PRODUCT)}"
        case "inv":
            text = f"1/{plain(args[0], _POWER)}"
        case "^":
            text = f"{plain(args[0], _ATOM)}^{plain(args[1], _ATOM)}"
        case "call" | "index" | "keyword":
            text = _WITH_ARGUMENTS[op].format(text, ", ".join(map(plain, args)))
    return f"({text})" if _RANKS.get(op, _ATOM) < within else text
