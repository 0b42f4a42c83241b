"""The language of a paper's formulas: from their text to code that computes with the model.

A formula is parsed, its `Notation` is read, its names are linked to the definitions of the model's
`Theory` and of the paper's abbreviations, and the result is compiled.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from lifelib.claims.balls.code import Code
from lifelib.claims.balls.evaluator import Definition
from lifelib.claims.file.entries import Entry
from lifelib.claims.truth.abbreviations import Abbreviation, Abbreviations, Form, requoted
from lifelib.claims.truth.kinds import KINDS
from lifelib.claims.truth.linking import BUILTIN, Linker
from lifelib.claims.truth.notation import Notation
from lifelib.claims.truth.theory import Theory
from lifelib.distributions.model import Model, x
from lifelib.expressions import parser, tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.functions import FUNCTIONS, OPERATORS
from lifelib.expressions.symbolic import from_sympy
from lifelib.expressions.tex.macros import Macros
from lifelib.expressions.text import read_text, spell
from lifelib.expressions.tree import Condition, Formula, Node
from lifelib.messages import hint, nearest

_ON_A_BASELINE = {"g": "diff(G(x), x)", "Gbar": "1 - G(x)", "Ginv": "root(G(y) - x, y, 0, inf)"}


@dataclass(frozen=True)
class Language:
    """Reads and compiles formulas about one model, with the abbreviations in force.

    Each abbreviation may use those before it, and any variable of the place where it is used. The
    `choices` settle every doubt, in a formula and in the abbreviations that it uses.
    """

    theory: Theory
    abbreviations: Abbreviations
    choices: Choices = field(default_factory=lambda: Choices(strict=True))
    aliases: Mapping[str, str] = field(default_factory=dict)
    # The `Linker`'s two memories, which outlive it
    _entered: dict[Definition, str] = field(default_factory=dict)
    _linked: dict[Form, str] = field(default_factory=dict)

    @classmethod
    def of(cls, theory: Theory, baseline: Model | None, macros: Macros) -> "Language":
        """Make the language of a model. If it has a baseline, G, g, Gbar and Ginv are defined."""
        known = Abbreviations(theory.parameters, BUILTIN, macros)
        if baseline is not None:
            names = {s: spell(s.name) for s in baseline.symbols} | {x: "x"}
            bodies = {"G": from_sympy(baseline.formula("cdf"), names)}
            bodies |= {name: read_text(text) for name, text in _ON_A_BASELINE.items()}
            for name, body in bodies.items():
                known = known.with_tree(tree.call(name, tree.name("x")), body)
        return cls(theory, known)

    def with_abbreviations(self, let: Entry | None) -> "Language":
        return replace(self, abbreviations=self.abbreviations.with_let(let))

    def with_value(self, name: str, body: Node) -> "Language":
        return replace(self, abbreviations=self.abbreviations.with_tree(tree.name(name), body))

    def under(self, choices: Choices, aliases: Mapping[str, str] | None = None) -> "Language":
        """Give the language of one reading. `aliases` has other names of its variables."""
        return replace(self, choices=choices, aliases=aliases or {}, _linked={})

    def line(
        self, text: str, variables: Collection[str] = (), case: int | None = None
    ) -> parser.Line:
        """Split a formula at its equals signs, and from the conditions that trail it."""
        return parser.line(text, self.abbreviations.vocabulary(variables), case)

    def as_read(self, member: parser.Member, variables: Collection[str] = ()) -> Node:
        """Read one member of a line, and refuse it if it calls what is not defined."""
        written = member.tree(self.choices, self.abbreviations.vocabulary(variables))
        try:
            notation = self._linker(self.abbreviations, variables).notation
            node = notation.read(written, frozenset(variables))
            self.compile(node, variables)
        except ValueError as fault:
            raise requoted(fault, member) from None
        return node

    def read(self, text: str, variables: Collection[str] = ()) -> Formula:
        """Read a formula that must have one reading."""
        line = self.line(text, variables)
        node = self.as_read(line.stated[-1], variables)
        return Formula(node, tuple(line.conditions), line.unread, line.argument)

    def conditions(self, text: str) -> list[Condition]:
        """Read a text that holds nothing but conditions."""
        return parser.conditions(text, self.abbreviations.vocabulary())

    def used(self, *nodes: Node) -> list[tuple[Node, Node]]:
        """Give the head and the body of each abbreviation in these, after those that it uses."""
        found: dict[Abbreviation, Node] = {}

        def visit(node: Node, known: Abbreviations) -> None:
            for part in tree.walk(node):
                unprimed = part._replace(text=part.text.replace("_prime", ""))
                form = known.find(part) or known.find(unprimed)
                if form and not form.abbreviation.is_ours and form.abbreviation not in found:
                    body = self._linker(known, ()).body(form)
                    visit(body, form.abbreviation.before)
                    found[form.abbreviation] = body

        for node in nodes:
            visit(node, self.abbreviations)
        ordered = sorted(found, key=lambda own: len(own.before.forms))
        return [(own.head, found[own]) for own in ordered]

    def compile(self, node: Node, variables: Collection[str] = ()) -> Code:
        """Compile a tree. Any name left among the code's `free` ones is a variable or a mistake."""
        linker, bound = self._linker(self.abbreviations, variables), frozenset(variables)
        return self.theory.scope.compile(linker.link(linker.notation.read(node, bound), bound))

    def unknown(self, name: str, variables: Collection[str]) -> ValueError:
        """Make the error for an unknown name, with the advice that fits it."""
        if name in FUNCTIONS or name in OPERATORS or name in KINDS:
            return tree.error(name, f"it is a function: write {name}(...)")
        if name in ("G", *_ON_A_BASELINE):
            return tree.error(name, "unknown name: give the model a 'baseline:', or use 'let:'")
        known = [*self.theory.parameters, *variables, *self.abbreviations]
        advice = hint(name, known)
        if not nearest(name, known):
            advice += ", or define it in 'let:' or give its values in 'at:'"
        return tree.error(name, f"unknown name: {advice}")

    def _linker(self, known: Abbreviations, variables: Collection[str]) -> Linker:
        notation = Notation(known, self.choices, frozenset(variables), self.aliases)
        return Linker(self.theory, notation, self._entered, self._linked)
