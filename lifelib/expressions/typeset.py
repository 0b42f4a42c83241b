"""A formula as TeX, in the order in which it was written. It reads back to the same values."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from itertools import pairwise

from lifelib.expressions import tree
from lifelib.expressions.functions import FUNCTIONS
from lifelib.expressions.tex.tokens import GREEK
from lifelib.expressions.tree import Node

MARK = r"{\color{red}\underline{%s}}"  # a line too, for a reader who cannot see the colour
_MARK_OPENS = MARK.partition("%s")[0]
_NAMES = {"lam": r"\lambda", "inf": r"\infty", "euler_gamma": r"\gamma_{\mathrm{E}}"}
_NAMES |= {name: rf"\mathrm{{{name.upper()}}}" for name in ("lse", "wlse", "cvm", "rtad", "mps")}
_MOMENTS = {"moment": "E[X^{%s}]", "central_moment": "E[(X - E[X])^{%s}]"}
_NAME = re.compile(
    rf"({'|'.join(sorted(GREEK, key=len, reverse=True))}|lam|[a-zA-Z])(bar|hat|tilde)?"
    r"((?:_prime)*)(_star)?(?:_([a-zA-Z0-9]+)|(\d+))?"
)
# Custom lets these take what follows them, as in ln 2x, so a bracket does not clearly end them.
_OPEN_ENDED = re.compile(r"\\(ln|log|(arc)?(sin|cos|tan)h?)(?![a-z])")
_BIG = ("sum", "product", "limit", "diff")  # each reaches to the end of its product


def symbol(name: str) -> str:
    if name in _NAMES or not (match := _NAME.fullmatch(name)):
        return _NAMES.get(name) or r"\mathit{" + name.replace("_", r"\_") + "}"
    letter, accent, primes, star, word, digits = match.groups()
    text = _NAMES.get(letter) or "\\" * (len(letter) > 1) + letter
    text = rf"\{accent}{{{text}}}" if accent else text
    text += "'" * primes.count("_")
    if below := word or digits:
        text += f"_{{{symbol(below) if below in (*GREEK, 'lam') else below}}}"
    return f"{{{text}^*}}" if star else text


def _bracketed(text: str) -> str:
    tall = re.search(r"\\(frac|sum|prod|int|binom|left)|\^", text)
    return rf"\left({text}\right)" if tall else f"({text})"


def _is_big(node: Node) -> bool:
    if node.op == "*":
        return _is_big(node.args[-1])
    return node.op == "call" and node.text in _BIG


def _is_short(node: Node) -> bool:
    """Whether it is legible as an exponent."""
    parts = list(tree.walk(node))
    return len(parts) < 14 and all(part.op != "call" for part in parts)


class _Printer:
    def __init__(self, marked: Collection[int]) -> None:
        self.marked = marked

    def marking(self, node: Node, text: str) -> str:
        return MARK % text if id(node) in self.marked else text

    def tex(self, node: Node, small: bool = False) -> str:
        """`small`: in an exponent, where a fraction is set with a slash."""
        op, args, text = node
        if op == "number":
            digits, _, exponent = text.lower().partition("e")
            text = rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits
        elif op == "name":
            text = symbol(text)
        elif op == "+":
            text = " ".join(self.term(part, i == 0, small) for i, part in enumerate(args))
        elif op == "neg":
            text = "-" + self.factor(args[0], small, last=True)
        elif op in ("*", "inv"):
            text = self.product(args if op == "*" else (tree.number(1), node), small)
        elif op == "^":
            text = f"{self.base(args[0])}^{{{self.tex(args[1], True)}}}"
        elif op == "index":
            text = f"{symbol(text)}_{{{', '.join(self.tex(a, True) for a in args)}}}"
        elif op == "keyword":
            text = f"{symbol(text)} = {self.tex(args[0])}"
        else:
            text = self.call(node, small)
        return self.marking(node, text)

    def term(self, node: Node, first: bool, small: bool) -> str:
        if node.op == "neg" or first and node.op != "+":
            return self.tex(node, small)
        return "+ " * (not first) + self.factor(node, small, last=True, leading=first)

    def factor(self, node: Node, small: bool, last: bool, leading: bool = False) -> str:
        text = self.tex(node, small)
        signed = not leading and text.removeprefix(_MARK_OPENS).startswith("-")
        closed = node.op == "+" or signed or _is_big(node) and not last
        return _bracketed(text) if closed else text

    def base(self, node: Node) -> str:
        text = self.tex(node)
        simple = node.op in ("name", "index") or node.op == "number" and " " not in text
        applied = node.op == "call" and node.text not in ("sqrt", "factorial", "rising")
        applied &= not text.startswith((r"\sum", r"\prod", r"\int", r"\lim", r"\frac", "e^"))
        applied &= not (node.text in FUNCTIONS and FUNCTIONS[node.text].elementary)
        return text if simple or applied else _bracketed(text)

    def product(self, factors: tuple[Node, ...], small: bool) -> str:
        """From left to right: a divisor goes under all that is before it since the last one."""
        if factors[0].op == "neg" and factors[0].args[0].op != "neg":
            sign = self.marking(factors[0], "-")
            rest = self.product((factors[0].args[0], *factors[1:]), small)
            return sign + (_bracketed(rest) if rest.startswith("-") else rest)
        groups = _fractions(factors)
        if small and len(groups) == 1 and len(groups[0][1]) == 1:
            return self.slashed(groups[0][0], groups[0][1][0])
        texts = [
            self.fraction(above, below, small)
            if below
            else self.run(above, small, last=True, leading=i == 0)
            for i, (above, below) in enumerate(groups)
        ]
        return self.joined(texts)

    def slashed(self, above: list[Node], below: Node) -> str:
        """A fraction in an exponent."""
        top = self.run(above or [tree.number(1)], True, last=False)
        divisor = self.tex(below.args[0], True)
        alone = below.args[0].op in ("name", "number", "^") and r"\times" not in divisor
        return f"{top}/{self.marking(below, divisor if alone else _bracketed(divisor))}"

    def fraction(self, above: list[Node], below: list[Node], small: bool) -> str:
        divisors = [node.args[0] for node in below]
        self.marked = {*self.marked, *(id(n.args[0]) for n in below if id(n) in self.marked)}
        upper, lower = (
            self.tex(part[0], small) if len(part) == 1 else self.run(part, small, last=True)
            for part in (above or [tree.number(1)], divisors)
        )
        return rf"\frac{{{upper}}}{{{lower}}}"

    def run(self, factors: list[Node], small: bool, last: bool, leading: bool = True) -> str:
        texts = []
        for i, node in enumerate(factors):
            final = last and i == len(factors) - 1
            text = self.factor(node, small, final, leading and i == 0)
            slashed = small and node.op == "*" and any(n.op == "inv" for n in tree.walk(node))
            texts.append(_bracketed(text) if slashed and len(factors) > 1 else text)
        return self.joined(texts)

    @staticmethod
    def joined(texts: list[str]) -> str:
        """A dot stands where two factors would run together, or one seem part of a logarithm."""
        line = texts[0]
        for before, text in pairwise(texts):
            bare = text.removeprefix(_MARK_OPENS)
            numeric = re.match(r"[\d.]", bare) or re.search(r"\d$", line) and bare[:5] == r"\frac"
            applied = re.search(
                r"(\\(Gamma|Phi|phi|psi|Psi|zeta)|\b[BEFGHIKQSWfgh])(_\{\w+\})?$", line
            )
            is_argument = applied and bare.startswith(("(", r"\left("))
            is_taken_in = _OPEN_ENDED.match(before.removeprefix(_MARK_OPENS))
            line += r" \cdot " if numeric or is_argument or is_taken_in else " "
            line += text
        return line

    def call(self, node: Node, small: bool) -> str:
        _, args, name = node
        if name in (*_BIG, "integral") and len(args) > 1:
            return self.operator(node)
        if name == "factorial":
            simple = args[0].op == "name" or args[0].op == "number" and args[0].text.isdigit()
            return f"{self.tex(args[0]) if simple else _bracketed(self.tex(args[0]))}!"
        if (
            name == "exp"
            and _is_short(args[0])
            and not small
            and tree.name("e") not in tree.walk(node)
        ):
            return rf"e^{{{self.tex(args[0], True)}}}"
        texts = [self.tex(part, small) for part in args]
        if name in _MOMENTS and len(args) == 1:
            return _MOMENTS[name] % texts[0]
        return _filled(_form(name, args), texts)

    def operator(self, node: Node) -> str:
        variable, *ends = (self.tex(part, True) for part in node.args[1:])
        body = self.factor(node.args[0], False, last=True)
        if node.text == "integral":
            return rf"\int_{{{ends[0]}}}^{{{ends[1]}}} {body} \, \mathrm{{d}}{variable}"
        if node.text == "diff":
            return rf"\frac{{\partial}}{{\partial {variable}}} {body}"
        if node.text == "limit":
            return rf"\lim_{{{variable} \to {ends[0]}}} {body}"
        sign = r"\sum" if node.text == "sum" else r"\prod"
        return f"{sign}_{{{variable}={ends[0]}}}^{{{ends[1]}}} {body}"


def _fractions(factors: tuple[Node, ...]) -> list[tuple[list[Node], list[Node]]]:
    """The factors in groups, each of those above a line and those below it."""
    groups: list[tuple[list[Node], list[Node]]] = []
    for node in factors:
        if not groups or groups[-1][1] and node.op != "inv":
            groups.append(([], []))
        above, below = groups[-1]
        (below if node.op == "inv" else above).append(node)
    return groups


def _form(name: str, args: tuple[Node, ...]) -> str:
    """The TeX of a call, with #1 for its first argument."""
    if name in FUNCTIONS and FUNCTIONS[name].tex:
        form = FUNCTIONS[name].tex
        return form if len(args) > 1 else form.replace("_{#2}", "")
    head = r"\operatorname{zeta}" if name == "zeta" else symbol(name)
    marks = ["", *("; " if part.op == "keyword" else ", " for part in args[1:])]
    places = "".join(f"{mark}#{i}" for i, mark in enumerate(marks, 1))
    return head.replace(r"\mathit", r"\operatorname") + f"({places})"


def _filled(form: str, arguments: list[str]) -> str:
    """The form with its arguments, in brackets that grow with them."""

    def fill(text: str) -> str:
        return re.sub(r"#(\d+)", lambda match: arguments[int(match[1]) - 1], text)

    if parts := re.fullmatch(r"(.*)\((#[#\d,; ]*)\)((?:_\{#2\})?)", form):
        return fill(parts[1]) + _bracketed(fill(parts[2])) + fill(parts[3])
    return fill(form)


def _fresh(node: Node) -> Node:
    """A copy in which no two places are the same object, so that each can be marked alone."""
    return Node(node.op, tuple(map(_fresh, node.args)), node.text)


def tex(node: Node) -> str:
    return _Printer(()).tex(node)


def _differences(first: Node, second: Node) -> list[Node]:
    """The smallest parts of either tree that the other lacks."""
    if first == second:
        return []
    for chain in {first.op, second.op} & {"+", "*"}:
        ours, theirs = (n.args if n.op == chain else (n,) for n in (first, second))
        blocks = SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
        alike = first.op == second.op and len(ours) == len(theirs)
        if alike or any(tag == "equal" for tag, *_ in blocks):
            found = []
            for _, a, b, c, d in blocks:
                paired = (_differences(*pair) for pair in zip(ours[a:b], theirs[c:d], strict=False))
                found += sum(paired, []) if b - a == d - c else [*ours[a:b], *theirs[c:d]]
            return found
    if (first.op, first.text, len(first.args)) == (second.op, second.text, len(second.args)):
        return sum((_differences(*pair) for pair in zip(first.args, second.args, strict=True)), [])
    return [first, second]


def contrasted(first: Node, second: Node) -> tuple[str, str]:
    """Both as TeX, with what differs marked, unless they have nothing in common."""
    first, second = _fresh(first), _fresh(second)
    marked = {id(part) for part in _differences(first, second)} - {id(first), id(second)}
    return _Printer(marked).tex(first), _Printer(marked).tex(second)
