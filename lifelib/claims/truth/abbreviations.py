"""The `let:` of a paper's file: its abbreviations, and the forms in which each may be used.

A paper that defines A = 1 − exp(−x) may go on to write A(x) or A(t), and one that defines w_k may
write w_{j+1}. Each of these is a *form* of the one abbreviation.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from lifelib.claims.file.entries import Elsewhere, Entry
from lifelib.expressions import parser, tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.tex.macros import Macros
from lifelib.expressions.tree import Condition, FormulaError, Node
from lifelib.expressions.vocabulary import TIMES, Vocabulary
from lifelib.limits import MAX_ABBREVIATIONS, MAX_LET_CALLS, MAX_LET_DEPTH, MAX_LET_LEVELS

Signatures = Mapping[str, Collection[tuple[str, ...]]]  # the names of the arguments of each form
_OF_A_TIME = [(tree.name(time),) for time in TIMES]  # the arguments of a function of the time


class Size(NamedTuple):
    """How large an abbreviation would be if it were written out. Each measure has its limit."""

    depth: int = 1  # of abbreviations within abbreviations
    levels: int = 0  # of nesting
    calls: int = 1  # of abbreviations, for one value


class _Key(NamedTuple):
    """What tells the forms apart."""

    op: str  # "name", "call" or "index"
    name: str
    arity: int


_LIMITS = (  # in the order of the fields of `Size`
    (MAX_LET_DEPTH, "abbreviations, each of which uses the one before"),
    (MAX_LET_LEVELS, "levels of nesting, when it is written out"),
    (MAX_LET_CALLS, "uses of other abbreviations, when it is written out"),
)


@dataclass(eq=False)
class Abbreviation:
    """One definition, such as "A(x) = 1 - exp(-x)". It may use those `before` it.

    `head` is its left side: a name, or a call whose arguments are names. Its right side is an
    `entry` of the file, or else a ready `tree`. It `is_ours` if the paper did not write it, as a
    baseline's G is.
    """

    head: Node
    before: "Abbreviations"
    entry: Entry | None = None
    tree: Node | None = None
    is_ours: bool = False
    free: frozenset[str] = frozenset()  # what it takes from the place where it is used
    size: Size = field(default_factory=Size)
    fault: Elsewhere | None = None  # raised on use, so that an unused one is never at fault

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(part.text for part in self.head.args)

    @cached_property
    def member(self) -> parser.Member:
        """The right side of its entry, parsed once."""
        assert self.entry is not None
        return parser.line(self.entry.text(), self.before.vocabulary(self.arguments)).stated[-1]

    def written(self, choices: Choices) -> Node:
        """Read its right side, with the names still as they are spelt there."""
        if self.fault is not None:
            raise self.fault
        return self.member.tree(choices) if self.tree is None else self.tree

    def blame(self, fault: ValueError) -> ValueError:
        """Give an error in its right side this abbreviation's line, and its author's spelling."""
        if self.entry is None or isinstance(fault, Elsewhere):
            return fault
        with suppress(ValueError):
            fault = requoted(fault, self.member)
        return Elsewhere(self.entry, fault)


def requoted(fault: ValueError, member: parser.Member) -> ValueError:
    """Quote the author's own text in an error, in place of our spelling of it."""
    if not isinstance(fault, FormulaError) or member.has_text(fault.piece):
        return fault
    return tree.error(member.quote(fault.piece), fault.problem)


class Form(NamedTuple):
    """One way to use an abbreviation. `head` is a name, a call, or a letter with indices."""

    head: Node
    abbreviation: Abbreviation

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(part.text for part in self.head.args)

    @property
    def is_declared(self) -> bool:
        """Whether this is the form in which the paper defined it."""
        return self.head == self.abbreviation.head


def _size(body: Node, uses: Mapping[Node, Abbreviation]) -> Size:
    """Measure an abbreviation from its right side, and the sizes of those that it `uses`."""
    sizes = [used.size for used in uses.values()] or [Size(0, 0, 0)]
    # A value without arguments is remembered, so its repeated use costs nothing.
    called = sum(used.size.calls for part, used in uses.items() if part.args)
    return Size(
        depth=1 + max(size.depth for size in sizes),
        levels=1 + tree.depth(body) + max(size.levels for size in sizes),
        calls=1 + max(called, *(size.calls for size in sizes)),
    )


def _key(node: Node) -> _Key:
    """Give the key of the form that a node uses. A call with only keywords is one of a name."""
    arity = sum(part.op != "keyword" for part in node.args)
    return _Key(node.op if arity else "name", node.text, arity)


@dataclass(frozen=True)
class Abbreviations:
    """The abbreviations in force at one place. `builtin` has the predefined functions."""

    parameters: tuple[str, ...] = ()
    builtin: Signatures = field(default_factory=dict)
    macros: Macros = field(default_factory=dict)
    forms: Mapping[_Key, Form] = field(default_factory=dict)

    def __iter__(self) -> Iterator[str]:
        """Give their names, each once."""
        return iter(dict.fromkeys(f.head.text for f in self.forms.values() if f.is_declared))

    def find(self, node: Node) -> Form | None:
        """Give the form of which this name, call or indexed letter is a use."""
        return self.forms.get(_key(node)) if node.op in ("name", "call", "index") else None

    def functions(self, name: str) -> list[Form]:
        """Give the forms of this name that take arguments in brackets."""
        return [form for key, form in self.forms.items() if key.name == name and key.op == "call"]

    def vocabulary(self, variables: Collection[str] = ()) -> Vocabulary:
        """Sort the names into values, functions and indexed letters, for the reader of TeX."""
        values = {*self.parameters, *variables}
        functions: dict[str, list[tuple[str, ...]]] = {}
        indexed: dict[str, list[tuple[str, ...]]] = {}
        for key, form in self.forms.items():
            if key.op == "name":
                values.add(key.name)
            else:
                signatures = functions if key.op == "call" else indexed
                signatures.setdefault(key.name, []).append(form.arguments)
        builtin = {name: own for name, own in self.builtin.items() if name not in values}
        return Vocabulary(values, builtin | functions, indexed, self.macros)

    def with_let(self, let: Entry | None) -> "Abbreviations":
        """Add the abbreviations of a `let:`, which is a mapping, or a list of whole definitions."""
        if let is None:
            return self
        pairs = [("", item) for item in let.items()] if let.is_list else let.fields().items()
        if len(pairs) > MAX_ABBREVIATIONS:
            raise let.error(f"it is past the limit of {MAX_ABBREVIATIONS:,} abbreviations")
        wider = self
        for key, entry in pairs:
            with entry.apart():
                wider = wider._with_entry(key, entry)
        return wider

    def with_remarks(
        self, conditions: Sequence[Condition], taken: Collection[str]
    ) -> tuple["Abbreviations", list[Condition]]:
        """Add what a formula defines after itself, as in "where z = λx". Give the other remarks."""
        values = self.vocabulary(taken).values
        pending: dict[str, Node] = {}
        rest = []
        for condition in conditions:
            left, relation, right = condition
            is_new = relation == "==" and left.op == "name" and left.text not in values
            if is_new and tree.free_names(right):
                pending[left.text] = right
            else:
                rest.append(condition)
        wider = self
        while pending:  # in "u = 1/v, v = λx", v must come first
            ready = (n for n, body in pending.items() if not pending.keys() & tree.free_names(body))
            name = next(ready, next(iter(pending)))
            wider = wider._with(Abbreviation(tree.name(name), wider, tree=pending.pop(name)))
        return wider, rest

    def with_tree(self, head: Node, body: Node) -> "Abbreviations":
        """Add an abbreviation of our own, which the paper did not write."""
        return self._with(Abbreviation(head, self, tree=body, is_ours=True))

    def _with_entry(self, key: str, entry: Entry) -> "Abbreviations":
        """Add one entry of a `let:`. Without a `key`, its text is a whole definition."""
        text = entry.text()
        if not parser.is_tex(text):
            if not key:
                key, _, body = text.partition("=")
                entry = entry.with_text(body)
            return self._with(Abbreviation(self._head(key), self, entry))
        if not key:
            return self._with(Abbreviation(self._head(text, is_whole=True), self, entry))
        head = self._head(key)
        if not head.args:
            with suppress(ValueError):  # its own left side may name the arguments
                own = self._head(text, is_whole=True)
                if own.text == head.text and own.args[:1] in _OF_A_TIME:
                    head = own
        return self._with(Abbreviation(head, self, entry))

    def _head(self, text: str, is_whole: bool = False) -> Node:
        """Read a name with its arguments, as A or mu(r). Of a whole definition, read its left side.

        In "A = A(x) = ...", the one with the most arguments is taken.
        """
        members = parser.line(text, Vocabulary(macros=self.macros)).members
        labels = members[:-1] if is_whole else members
        heads = list(filter(None, (label.signature() for label in labels)))
        if not heads:
            example = "'$G(x) = 1 - e^{-x}$'" if is_whole else "A or G(x)"
            raise ValueError(f"{text} names no abbreviation, as {example} does")
        namesakes = [head for head in heads if head.text == heads[0].text]
        return max(namesakes, key=lambda head: len(head.args))

    def _with(self, new: Abbreviation) -> "Abbreviations":
        """Add an abbreviation, in place of any of its name that it does not overload."""
        self._measure(new)
        name, forms = new.head.text, {}
        for key, form in self.forms.items():
            old = form.abbreviation.head
            overloads = old.args and new.head.args and len(old.args) != len(new.head.args)
            if old.text != name or overloads:
                forms[key] = form
        for head in self._other_heads(new):
            if _key(head) not in forms or not forms[_key(head)].is_declared:
                forms[_key(head)] = Form(head, new)
        return replace(self, forms=forms | {_key(new.head): Form(new.head, new)})

    def _other_heads(self, new: Abbreviation) -> Iterator[Node]:
        """Give the other ways to use it: A as A(x), and w_k as w_{j+1}, if it depends on x or k."""
        name, args = new.head.text, new.head.args
        variables = new.free - {*self.parameters}
        times = [tree.name(time) for time in TIMES if time in variables]
        if not args and len(times) == 1:
            yield tree.call(name, *times)
        base, _, subscript = name.rpartition("_")
        if base and re.fullmatch("[a-z]{1,4}", subscript) and {*subscript} <= variables:
            indices = tuple(map(tree.name, subscript))
            if args:
                yield tree.call(base, *indices, *args)
            if all(part.text in self.parameters for part in args):
                yield Node("index", indices, base)

    def _measure(self, new: Abbreviation) -> None:
        """Fill in a new abbreviation's `free` and `size`, and its `fault` if it has one."""
        try:
            body = new.written(Choices())
        except ValueError as fault:
            blamed = new.blame(fault)
            new.fault = blamed if isinstance(blamed, Elsewhere) else None
            return
        meant = {part: self._meant(part, new) for part in tree.walk(body)}
        uses = {part: used for part, used in meant.items() if used is not None}
        new.free = frozenset(self._free(body, uses)) - {*new.arguments}
        new.size = _size(body, uses)
        for measure, (most, what) in zip(new.size, _LIMITS, strict=True):
            if measure > most and new.entry is not None:
                earlier = (used.fault for used in uses.values() if used.fault)
                problem = f"{new.head.text} is past the limit of {most:,} {what}"
                new.fault = next(earlier, Elsewhere(new.entry, problem))
                return

    def _meant(self, node: Node, within: Abbreviation) -> Abbreviation | None:
        """Find the abbreviation behind a name in any spelling, well enough to measure it."""
        if node.op not in ("name", "call", "index") or node.text in within.arguments:
            return None
        if form := self.find(node):
            return form.abbreviation
        for name in node.text, node.text.rpartition("_")[0], node.text.partition("_")[0]:
            for key, form in self.forms.items():
                if key.name == name:
                    return form.abbreviation
        return None

    def _free(self, node: Node, uses: Mapping[Node, Abbreviation]) -> set[str]:
        """Find the variables that a tree depends on, also through the abbreviations it `uses`."""
        found = {name for part in node.args for name in self._free(part, uses)}
        if node.op == "name":
            found = {node.text, node.text.partition("_")[2]} - {""}  # x_i depends on i
        if node in uses:
            used, form = uses[node], self.find(node)
            is_bare = node.op == "name" and node.text == used.head.text
            found |= used.free - {*(form.arguments if form else ())}
            if is_bare:
                found = (found | {*used.arguments}) - {node.text}
        return found - {tree.bound_by(node)} if node.text != "diff" else found
