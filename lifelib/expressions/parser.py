"""The one way in for a formula, in plain text or in TeX between dollars. None is run as code."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

import sympy

from lifelib.expressions import tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.functions import CONSTANTS
from lifelib.expressions.symbolic import to_sympy
from lifelib.expressions.text import as_typed, read_conditions, read_text, spell
from lifelib.expressions.tree import Condition, Formula, FormulaError, Node
from lifelib.expressions.vocabulary import Vocabulary
from lifelib.limits import MAX_FORMULA_LENGTH


class Member(Protocol):
    """What stands between two equals signs. It `is_label` if it looks like a name, as f(x) does."""

    text: str
    is_label: bool
    is_zero: bool

    def tree(self, choices: Choices, vocabulary: Vocabulary | None = None) -> Node: ...

    def quote(self, piece: str) -> str:
        """Give the author's own text for a piece of the tree that was read from it."""

    def has_text(self, piece: str) -> bool:
        """Whether a piece is the author's own text already."""

    def signature(self) -> Node | None:
        """Read it as the head of a definition: a name, or a call whose arguments are names."""


class _Plain:
    """A `Member` in plain text, which has only one reading."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.is_label = False
        self.is_zero = text == "0"

    def tree(self, choices: Choices, vocabulary: Vocabulary | None = None) -> Node:
        try:
            return read_text(self.text)
        except FormulaError as fault:
            raise tree.error(self.quote(fault.piece), fault.problem) from None

    def quote(self, piece: str) -> str:
        return as_typed(self.text, piece)

    def has_text(self, piece: str) -> bool:
        return piece in self.text

    def signature(self) -> Node | None:
        node = self.tree(Choices())
        is_head = node.op in ("name", "call") and all(part.op == "name" for part in node.args)
        return node if is_head else None


class Line(NamedTuple):
    """A chain of equals signs, and the conditions that trail it.

    `unread` has the names in a remark that is no condition. `letter` and `argument` are the f and
    the t of a label "f(t; a) =".
    """

    members: Sequence[Member]
    conditions: Sequence[Condition] = ()
    unread: frozenset[str] = frozenset()
    letter: str = ""
    argument: str = ""

    @property
    def stated(self) -> Sequence[Member]:
        """The members without a closing "= 0" that follows a label and a formula."""
        is_closed = len(self.members) > 2 and self.members[-1].is_zero
        return self.members[:-1] if is_closed else self.members


def is_tex(text: str) -> bool:
    return text.lstrip().startswith(("$", "\\[", "\\(", "\\begin"))


def _check_text(text: str) -> None:
    if not isinstance(text, str) or not text.strip():
        raise ValueError("a formula must be text, such as '1 - exp(-x)'")
    if len(text) > MAX_FORMULA_LENGTH:
        raise ValueError(f"the formula is past the limit of {MAX_FORMULA_LENGTH:,} characters")


def line(text: str, vocabulary: Vocabulary, case: int | None = None) -> Line:
    """Split a formula into its parts. Of one with several cases, give the `case`, from 0."""
    _check_text(text)
    if not is_tex(text):
        before, zero = re.subn(r"=\s*0\s*$", "", text.strip())
        return Line([_Plain(before), _Plain("0")] if zero else [_Plain(text.strip())])
    from lifelib.expressions.tex.lines import TexLine  # Lark is slow to load

    found = TexLine(text, vocabulary, case)
    unread = frozenset(found.unread)
    return Line(found.members, found.conditions, unread, found.letter, found.argument)


def count_cases(text: str, vocabulary: Vocabulary) -> int:
    """Count the cases of a formula in TeX that are claims of their own. Most formulas have one."""
    _check_text(text)
    if not is_tex(text):
        return 1
    from lifelib.expressions.tex import cases
    from lifelib.expressions.tex.tidy import tidy

    return cases.count(tidy(text, vocabulary.macros).text)


def conditions(text: str, vocabulary: Vocabulary) -> list[Condition]:
    """Read a text that holds nothing but conditions, such as "alpha > 1 and 0 < p < 1"."""
    if not is_tex(text):
        return read_conditions(text)
    from lifelib.expressions.tex.lines import read_tex_conditions

    return read_tex_conditions(text, vocabulary)


def read(text: str, known: Collection[str] = (), functions: Collection[str] = ()) -> Formula:
    """Read a formula that must have one reading. Of a chain of equals signs, take the last member.

    In TeX, a `known` name before a bracket is a factor, and one of `functions` is applied.
    """
    found = line(text, Vocabulary(known, {name: [("x",)] for name in functions}))
    last = found.stated[-1] if is_tex(text) else _Plain(text)
    node = last.tree(Choices(strict=True))
    return Formula(node, tuple(found.conditions), found.unread, found.argument)


def argument(text: str) -> str:
    """Give the variable that a label such as "f(t; a) =" names, or "" if there is none."""
    return line(text, Vocabulary()).argument


def in_baseline(node: Node) -> Node:
    """Write the G(x; ξ) of a paper as the name G, and its survival function as 1 − G."""

    def bare(part: Node) -> Node:
        if part.text == "G" and part.op == "call":
            return tree.name("G") if all(a.op == "name" for a in part.args) else part
        if part.text == "Gbar":
            return tree.add(tree.number(1), tree.negative(bare(part._replace(text="G"))))
        return part

    return tree.mapped(node, bare)


def _of_a_model(text: str, known: Collection[str] = ()) -> Node:
    """Read the formula that defines a model, in which G may be a baseline's cdf."""
    formula = read(text, known, ("G", "Gbar")).tree
    return in_baseline(formula) if is_tex(text) else formula


def parse(text: str, symbols: Mapping[str, sympy.Expr]) -> sympy.Expr:
    """Make the expression that `text` writes, with each name replaced by its entry in `symbols`."""
    scope = {spell(name): sympy.sympify(s, strict=True) for name, s in symbols.items()}
    return to_sympy(_of_a_model(text, scope.keys() - {"G"}), scope)


def names(text: str) -> list[str]:
    """List the free names in `text`, in order of first appearance, without the constants."""
    found = [n for n in tree.free_names(_of_a_model(text)) if n not in (*CONSTANTS, "inf")]
    return [re.sub("^lam_", "lambda_", name) for name in found] if is_tex(text) else found
