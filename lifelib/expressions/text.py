"""Formulas in plain text. Python's parser reads the syntax; only what is listed here is built."""

import ast
import re
import unicodedata
import warnings
from collections.abc import Callable

from lifelib.expressions import tree
from lifelib.expressions.tree import Condition, Node, error
from lifelib.limits import MAX_FORMULA_DEPTH

SIGNS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "^": "**", "∞": "inf"}
    | {"≤": "<=", "≥": ">=", "≠": "!="}
)
SUPERSCRIPTS = "⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+"
NUMBER = r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_MOST_DIGITS = 400  # of a number, and of its power of ten: a little past the range of a double
_CHAINS = {ast.Add: "+", ast.Sub: "+", ast.Mult: "*", ast.Div: "*"}
_INVERSES = {ast.Sub: "neg", ast.Div: "inv"}


def spell(text: str) -> str:
    """Write the signs and the Greek letters of a text as Python spells them."""

    def latin(match: re.Match[str]) -> str:
        words = unicodedata.name(match[0]).lower().replace("lamda", "lam").split()
        name = words[-1].title() if "capital" in words else words[-1]
        if match.start() > 0 and match.string[match.start() - 1].isalpha():
            name = f" {name}"
        if match.string[match.end() :][:1].isalpha():
            name = f"{name} "
        return name

    text = re.sub(SUPERSCRIPTS, lambda match: f"**({match[0]})", text)
    text = unicodedata.normalize("NFKC", text).translate(SIGNS).replace("Γ(", "gamma(")
    text = re.sub("[α-ωΑ-ΡΣ-Ω]", latin, text)  # αx stays two names, and is refused as a product
    return " ".join(re.sub(r"\blambda(?![a-zA-Z])", "lam", text).split())


def as_typed(text: str, piece: str) -> str:
    """Find in the user's `text` a `piece` that is in our spelling, and give the text from there."""
    wanted = spell(piece).replace(" ", "")
    for match in re.finditer(r"\w+|\S", text):
        rest = text[match.start() :]
        if spell(match[0]) == wanted:
            return match[0]
        # Of a longer piece, only the start is matched: we may have spelt the rest another way.
        if not wanted.isidentifier() and spell(rest[:60]).replace(" ", "").startswith(wanted[:12]):
            return rest
    return piece


def checked_number(digits: str) -> Node:
    """Make the node of a number, unless exact arithmetic with it would be too costly."""
    exponent = digits.lower().partition("e")[2]
    if len(digits) > _MOST_DIGITS or abs(int(exponent or 0)) > _MOST_DIGITS:
        raise error(digits, "the number is too large or too small")
    return tree.number(digits)


def _check_characters(source: str) -> None:
    """Refuse a stray character or a missing *, in better words than Python's parser would."""
    if stray := re.search(r"[^A-Za-z0-9_ .,()*/+=\[\]-]|(?<!\w)\[", source):
        if "\\" in source or "$" in source:
            advice = "put TeX between dollars"
        elif stray[0] in "[]{}":
            advice = "group with ( )"
        else:
            advice = "use + - * / ^ and named functions"
        raise error(source[stray.start() :], f"{stray[0]!r} is not allowed: {advice}")
    if product := re.search(rf"(?:(?>{NUMBER})|[)\]]) ?[\w(]|\w [\w.]", source):
        raise error(source[product.start() :], "an operator is missing: write a product with *")


def read_text(text: str) -> Node:
    """Read a formula in plain text into its tree, or raise an error that points at the fault."""
    source = spell(text)
    _check_characters(source)
    try:
        with warnings.catch_warnings(action="ignore"):
            syntax = ast.parse(source, mode="eval").body
    except SyntaxError as fault:
        raise error(source[max((fault.offset or 1) - 1, 0) :] or source, fault.msg) from None
    except (RecursionError, MemoryError):
        raise error(source, "it is nested too deeply") from None
    return _node(syntax, source, 0)


def _node(syntax: ast.expr, source: str, level: int) -> Node:
    """Turn Python's syntax into our tree. `level` counts how deeply it is nested."""
    piece = source[syntax.col_offset : syntax.end_col_offset]
    if level > MAX_FORMULA_DEPTH:
        raise tree.too_deep(piece)

    def inner(part: ast.expr) -> Node:
        return _node(part, source, level + 1)

    match syntax:
        case ast.Constant() if re.fullmatch(NUMBER, piece):
            return checked_number(piece)
        case ast.Name(name):
            return tree.name(name)
        case ast.UnaryOp(ast.USub(), operand):
            return tree.negative(inner(operand))
        case ast.UnaryOp(ast.UAdd(), operand):
            return inner(operand)
        case ast.BinOp(left, ast.Pow(), right):
            return tree.power(inner(left), inner(right))
        case ast.BinOp(op=op) if type(op) in _CHAINS:
            return _chain(syntax, _CHAINS[type(op)], inner)
        case ast.Subscript(ast.Name(name), position):
            return Node("index", (inner(position),), name)
        case ast.Call(ast.Name(name), arguments, keywords) if all(k.arg for k in keywords):
            named = (Node("keyword", (inner(k.value),), k.arg or "") for k in keywords)
            return tree.call(name, *map(inner, arguments), *named)
    raise error(piece, "only numbers, names, + - * / ^ and named functions are allowed")


def _chain(syntax: ast.expr, op: str, read: Callable[[ast.expr], Node]) -> Node:
    """Make one node of a whole sum or product, so that its length does not count as depth."""
    parts = []
    while isinstance(syntax, ast.BinOp) and _CHAINS.get(type(syntax.op)) == op:
        part, inverse = read(syntax.right), _INVERSES.get(type(syntax.op))
        parts.append(Node(inverse, (part,)) if inverse else part)
        syntax = syntax.left
    return Node(op, (read(syntax), *reversed(parts)))


def read_conditions(text: str) -> list[Condition]:
    """Read conditions such as "alpha > 1 and 0 < p <= 1, lam = 2"."""
    found = []
    for clause in re.split(r" and |,(?![^()]*\))", spell(text)):
        sides = re.split(r"(<=|>=|==|!=|<|>|=)", clause)
        if len(sides) < 3 or " or " in clause:
            raise error(clause, "a condition is like 'alpha > 1 and 0 < p < 1'")
        trees = [read_text(side) for side in sides[::2]]
        for left, relation, right in zip(trees, sides[1::2], trees[1:], strict=False):
            found.append(Condition(left, "==" if relation == "=" else relation, right))
    return found
