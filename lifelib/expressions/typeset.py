"""A formula as TeX, in the order in which it was written. It reads back to the same values."""

import re
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from lifelib.expressions import tree
from lifelib.expressions.functions import FUNCTIONS
from lifelib.expressions.tex.tokens import GREEK
from lifelib.expressions.tree import Node

MARK = r"{\color{red}\underline{%s}}"  # a line too, for a reader who cannot see the colour
_MARK_OPENS = MARK.partition("%s")[0]
_ONE = tree.number(1)
_NAMES = {"lam": r"\lambda", "inf": r"\infty", "euler_gamma": r"\gamma_{\mathrm{E}}"}
_NAMES |= {name: rf"\mathrm{{{name.upper()}}}" for name in ("lse", "wlse", "cvm", "rtad", "mps")}
_MOMENTS = {"moment": "E[X^{%s}]", "central_moment": "E[(X - E[X])^{%s}]"}
# A name that is a letter, with any accent, primes, star and subscript
_NAME = re.compile(
    rf"({'|'.join(sorted(GREEK, key=len, reverse=True))}|lam|[a-zA-Z])(bar|hat|tilde)?"
    r"((?:_prime)*)(_star)?(?:_([a-zA-Z0-9]+)|(\d+))?"
)
# Custom lets these take what follows them, as in ln 2x, so a bracket does not clearly end them.
_OPEN_ENDED = re.compile(r"\\(ln|log|(arc)?(sin|cos|tan)h?)(?![a-z])")
# Before a bracket, a reader would take one of these letters for a function.
_LIKE_A_FUNCTION = re.compile(r"(\\(Gamma|Phi|phi|psi|Psi|zeta)|\b[BEFGHIKQSWfgh])(_\{\w+\})?$")
_BIG = ("sum", "product", "limit", "diff")  # each reaches to the end of its product
_LONG_EXPONENT = 14  # nodes, from which e^{...} is hard to read, and exp(...) is written


def tex(node: Node) -> str:
    return _Printer(()).tex(node)


def contrasted(first: Node, second: Node) -> tuple[str, str]:
    """Give two formulas as TeX, with what differs marked, unless they have nothing in common."""
    first, second = _fresh(first), _fresh(second)
    marked = {id(part) for part in _differences(first, second)} - {id(first), id(second)}
    return _Printer(marked).tex(first), _Printer(marked).tex(second)


def symbol(name: str) -> str:
    """Typeset a name: as a letter with its marks if it is one, and otherwise as a word."""
    if name in _NAMES:
        return _NAMES[name]
    if not (match := _NAME.fullmatch(name)):
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    letter, accent, primes, star, word, digits = match.groups()
    text = _NAMES.get(letter, letter if len(letter) == 1 else f"\\{letter}")
    if accent:
        text = rf"\{accent}{{{text}}}"
    text += primes.replace("_prime", "'")
    if below := word or digits:
        text += f"_{{{symbol(below) if below in (*GREEK, 'lam') else below}}}"
    return f"{{{text}^*}}" if star else text


class _Fraction(NamedTuple):
    """Factors above a line, and those below it. Each of the latter is an "inv" node."""

    above: list[Node]
    below: list[Node]


class _Printer:
    """Typesets nodes, and marks those whose `id` is given.

    `small` is true within an exponent or a subscript, where a fraction is set with a slash.
    """

    def __init__(self, marked: Collection[int]) -> None:
        self.marked = set(marked)

    def marking(self, node: Node, text: str) -> str:
        return MARK % text if id(node) in self.marked else text

    def tex(self, node: Node, small: bool = False) -> str:
        op, args, text = node
        match op:
            case "number":
                text = _number(text)
            case "name":
                text = symbol(text)
            case "+":
                text = " ".join(self.term(part, i == 0, small) for i, part in enumerate(args))
            case "neg":
                text = "-" + self.factor(args[0], small, last=True)
            case "*":
                text = self.product(args, small)
            case "inv":
                text = self.product((_ONE, node), small)
            case "^":
                text = f"{self.base(args[0])}^{{{self.tex(args[1], small=True)}}}"
            case "index":
                text = f"{symbol(text)}_{{{', '.join(self.tex(a, small=True) for a in args)}}}"
            case "keyword":
                text = f"{symbol(text)} = {self.tex(args[0])}"
            case _:
                text = self.call(node, small)
        return self.marking(node, text)

    def term(self, node: Node, first: bool, small: bool) -> str:
        """Typeset one term of a sum, with its sign."""
        if node.op == "neg" or (first and node.op != "+"):
            return self.tex(node, small)
        text = self.factor(node, small, last=True, leading=first)
        return text if first else f"+ {text}"

    def factor(self, node: Node, small: bool, last: bool, leading: bool = False) -> str:
        """Typeset a factor, in brackets if need be.

        Only a `leading` one may start with a sign, and only the `last` may be an open-ended sum.
        """
        text = self.tex(node, small)
        is_signed = not leading and _unmarked(text).startswith("-")
        needs_brackets = node.op == "+" or is_signed or (_is_big(node) and not last)
        return _bracketed(text) if needs_brackets else text

    def base(self, node: Node) -> str:
        """Typeset the base of a power, in brackets unless the exponent clearly covers it all."""
        text = self.tex(node)
        if node.op == "call":
            is_whole = _takes_an_exponent(node.text, text)
        else:
            is_whole = node.op in ("name", "index") or (node.op == "number" and " " not in text)
        return text if is_whole else _bracketed(text)

    def product(self, factors: tuple[Node, ...], small: bool) -> str:
        """Typeset a product. A divisor goes under all that is before it since the last one."""
        first = factors[0]
        if first.op == "neg" and first.args[0].op != "neg":  # its sign goes before any fraction
            rest = self.product((first.args[0], *factors[1:]), small)
            return self.marking(first, "-") + (_bracketed(rest) if rest.startswith("-") else rest)
        fractions = _fractions(factors)
        if small and len(fractions) == 1 and len(fractions[0].below) == 1:
            return self.slashed(fractions[0])
        texts = []
        for i, fraction in enumerate(fractions):
            if fraction.below:
                texts.append(self.stacked(fraction, small))
            else:
                texts.append(self.side_by_side(fraction.above, small, last=True, leading=i == 0))
        return _joined(texts)

    def slashed(self, fraction: _Fraction) -> str:
        """Typeset a fraction with one divisor as a/b."""
        [inverse] = fraction.below
        [divisor] = inverse.args
        top = self.side_by_side(fraction.above or [_ONE], small=True, last=False)
        bottom = self.tex(divisor, small=True)
        if divisor.op not in ("name", "number", "^") or r"\times" in bottom:
            bottom = _bracketed(bottom)
        return f"{top}/{self.marking(inverse, bottom)}"

    def stacked(self, fraction: _Fraction, small: bool) -> str:
        """Typeset a fraction with a line."""
        # An "inv" node prints nothing of its own here, so its mark passes to the divisor.
        self.marked.update([id(n.args[0]) for n in fraction.below if id(n) in self.marked])
        divisors = [node.args[0] for node in fraction.below]
        upper, lower = (
            self.tex(row[0], small) if len(row) == 1 else self.side_by_side(row, small, last=True)
            for row in (fraction.above or [_ONE], divisors)
        )
        return rf"\frac{{{upper}}}{{{lower}}}"

    def side_by_side(
        self, factors: list[Node], small: bool, last: bool, leading: bool = True
    ) -> str:
        """Typeset a row of factors. `last` and `leading` say of the row what `factor` asks."""
        texts = []
        for i, node in enumerate(factors):
            text = self.factor(node, small, last and i == len(factors) - 1, leading and i == 0)
            has_slash = small and node.op == "*" and any(n.op == "inv" for n in tree.walk(node))
            texts.append(_bracketed(text) if has_slash and len(factors) > 1 else text)
        return _joined(texts)

    def call(self, node: Node, small: bool) -> str:
        _, args, name = node
        if name in (*_BIG, "integral") and len(args) > 1:
            return self.operator(node)
        if name == "factorial":
            return self.factorial(args[0])
        if name == "exp" and not small and _suits_an_exponent(args[0]):
            return rf"e^{{{self.tex(args[0], small=True)}}}"
        texts = [self.tex(part, small) for part in args]
        if name in _MOMENTS and len(args) == 1:
            return _MOMENTS[name] % texts[0]
        return _filled(_template(name, args), texts)

    def factorial(self, node: Node) -> str:
        is_simple = node.op == "name" or (node.op == "number" and node.text.isdigit())
        return f"{self.tex(node) if is_simple else _bracketed(self.tex(node))}!"

    def operator(self, node: Node) -> str:
        variable, *ends = (self.tex(part, small=True) for part in node.args[1:])
        body = self.factor(node.args[0], small=False, last=True)
        if node.text == "integral":
            return rf"\int_{{{ends[0]}}}^{{{ends[1]}}} {body} \, \mathrm{{d}}{variable}"
        if node.text == "diff":
            return rf"\frac{{\partial}}{{\partial {variable}}} {body}"
        if node.text == "limit":
            return rf"\lim_{{{variable} \to {ends[0]}}} {body}"
        sign = r"\sum" if node.text == "sum" else r"\prod"
        return f"{sign}_{{{variable}={ends[0]}}}^{{{ends[1]}}} {body}"


def _number(text: str) -> str:
    digits, _, exponent = text.lower().partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits


def _unmarked(text: str) -> str:
    """Drop the opening of a mark, to see how the text itself starts."""
    return text.removeprefix(_MARK_OPENS)


def _bracketed(text: str) -> str:
    is_tall = re.search(r"\\(frac|sum|prod|int|binom|left)|\^", text)
    return rf"\left({text}\right)" if is_tall else f"({text})"


def _is_big(node: Node) -> bool:
    """Whether it ends in a sum or the like, which would take in any factor after it."""
    if node.op == "*":
        return _is_big(node.args[-1])
    return node.op == "call" and node.text in _BIG


def _suits_an_exponent(node: Node) -> bool:
    """Whether e^{...} would be legible, and its e could not be taken for a name in it."""
    parts = list(tree.walk(node))
    has_call = any(part.op == "call" for part in parts)
    return len(parts) < _LONG_EXPONENT and not has_call and tree.name("e") not in parts


def _takes_an_exponent(function: str, text: str) -> bool:
    """Whether a power of this call is clear without brackets, as Γ(a)^2 is and log(x)^2 is not."""
    if function in FUNCTIONS and FUNCTIONS[function].elementary:
        return False
    is_operator = text.startswith((r"\sum", r"\prod", r"\int", r"\lim", r"\frac"))
    return not is_operator and function not in ("factorial", "rising")


def _joined(texts: list[str]) -> str:
    """Put factors side by side, with a dot wherever a space would be misread."""
    line = texts[0]
    for before, text in pairwise(texts):
        needs_dot = _OPEN_ENDED.match(_unmarked(before)) or _run_together(line, _unmarked(text))
        line += (r" \cdot " if needs_dot else " ") + text
    return line


def _run_together(left: str, right: str) -> bool:
    """Whether two factors would look like one number, a mixed fraction, or a function's value."""
    if right.startswith(r"\frac"):
        return bool(re.search(r"\d$", left))
    if right.startswith(("(", r"\left(")):
        return bool(_LIKE_A_FUNCTION.search(left))
    return bool(re.match(r"[\d.]", right))


def _fractions(factors: tuple[Node, ...]) -> list[_Fraction]:
    """Group the factors into fractions. A new one starts at the first factor after a divisor."""
    found: list[_Fraction] = []
    for node in factors:
        if not found or (found[-1].below and node.op != "inv"):
            found.append(_Fraction([], []))
        row = found[-1].below if node.op == "inv" else found[-1].above
        row.append(node)
    return found


def _template(name: str, args: tuple[Node, ...]) -> str:
    """Give the TeX of a call, with #1 for its first argument."""
    if name in FUNCTIONS and FUNCTIONS[name].tex:
        template = FUNCTIONS[name].tex
        return template if len(args) > 1 else template.replace("_{#2}", "")
    head = r"\operatorname{zeta}" if name == "zeta" else symbol(name)
    marks = ["", *("; " if part.op == "keyword" else ", " for part in args[1:])]
    places = "".join(f"{mark}#{i}" for i, mark in enumerate(marks, 1))
    return head.replace(r"\mathit", r"\operatorname") + f"({places})"


def _filled(template: str, arguments: list[str]) -> str:
    """Put the arguments into a template, in brackets that grow with them."""

    def fill(text: str) -> str:
        return re.sub(r"#(\d+)", lambda match: arguments[int(match[1]) - 1], text)

    if parts := re.fullmatch(r"(.*)\((#[#\d,; ]*)\)((?:_\{#2\})?)", template):
        return fill(parts[1]) + _bracketed(fill(parts[2])) + fill(parts[3])
    return fill(template)


def _fresh(node: Node) -> Node:
    """Copy a tree so that no two places are the same object, and each can be marked alone."""
    return Node(node.op, tuple(map(_fresh, node.args)), node.text)


def _differences(first: Node, second: Node) -> list[Node]:
    """Find the smallest parts of either tree that the other lacks."""
    if first == second:
        return []
    for chain in {first.op, second.op} & {"+", "*"}:
        ours, theirs = (n.args if n.op == chain else (n,) for n in (first, second))
        matcher = SequenceMatcher(None, ours, theirs, autojunk=False)
        is_alike = first.op == second.op and len(ours) == len(theirs)
        if is_alike or any(block.size for block in matcher.get_matching_blocks()):
            found = []
            for _, a, b, c, d in matcher.get_opcodes():
                found += _differences_of_rows(ours[a:b], theirs[c:d])
            return found
    if (first.op, first.text, len(first.args)) == (second.op, second.text, len(second.args)):
        return _differences_of_rows(first.args, second.args)
    return [first, second]


def _differences_of_rows(ours: Sequence[Node], theirs: Sequence[Node]) -> list[Node]:
    """Compare two rows of nodes in pairs. If their lengths differ, all of both differs."""
    if len(ours) != len(theirs):
        return [*ours, *theirs]
    return [part for pair in zip(ours, theirs, strict=True) for part in _differences(*pair)]
