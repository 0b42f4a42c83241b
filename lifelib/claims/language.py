"""What the names in a paper's formulas mean: parameters, abbreviations, and the model's own."""

import re
from collections.abc import Collection, Mapping
from copy import copy
from itertools import count

from lifelib.claims.entries import Entry
from lifelib.claims.kinds import COUNT, KINDS
from lifelib.claims.theory import LETTERS, OWN, Theory
from lifelib.distributions.model import Model, x
from lifelib.expressions import parser, tree
from lifelib.expressions.balls import Code, Definition
from lifelib.expressions.functions import CONSTANTS, FUNCTIONS, OPERATORS
from lifelib.expressions.symbolic import check_call, from_sympy
from lifelib.expressions.text import read_conditions, read_text
from lifelib.expressions.tree import Condition, Formula, Node
from lifelib.messages import hint

DATA = ("x", "t", "y", "X", "T", "Y")  # with a subscript, an observation
_SYNONYMS = {"Fbar": "S"}
_ON_A_BASELINE = {"g": "diff(G(x), x)", "Gbar": "1 - G(x)", "Ginv": "root(G(y) - x, y, 0, inf)"}
_serial = count()


def _signature(key: str) -> tuple[str, tuple[str, ...]]:
    """The name and the arguments of an abbreviation: A, mu(r), or the same in TeX."""
    head = re.sub(r"(?:\\left)?\([^()]*\)\s*(?=\$*$)", "", key) if parser.is_tex(key) else key
    node = parser.read(head).tree
    if head != key:
        node = parser.read(key, functions=[node.text]).tree
    if node.op not in ("name", "call") or any(part.op != "name" for part in node.args):
        raise ValueError(f"{key} is no name of an abbreviation, such as A or G(x)")
    return node.text, tuple(part.text for part in node.args)


class Language:
    """Each abbreviation may use those before it, and any variable of the place where it is used."""

    def __init__(self, theory: Theory, baseline: Model | None = None) -> None:
        self.theory = theory
        self.abbreviations: dict[str, tuple[tuple[str, ...], Entry | Node, Language]] = {}
        self._linked: dict[str, str] = {}
        if baseline is not None:
            names = {s: parser.spell(s.name) for s in baseline.symbols} | {x: "x"}
            self._add("G", ("x",), from_sympy(baseline.formula("cdf"), names))
            for name, text in _ON_A_BASELINE.items():
                self._add(name, ("x",), read_text(text))

    def _add(self, name: str, arguments: tuple[str, ...], body: Entry | Node) -> None:
        before = copy(self)
        self.abbreviations = {**self.abbreviations, name: (arguments, body, before)}
        self._linked = {**self._linked, name: f"{name}#{next(_serial)}"}

    def with_abbreviations(self, let: Entry | None) -> "Language":
        wider = copy(self)
        for key, body in (let.fields() if let else {}).items():
            with body.apart():
                wider._add(*_signature(key), body)
        return wider

    def with_value(self, name: str, body: Node) -> "Language":
        wider = copy(self)
        wider._add(name, (), body)
        return wider

    def read(self, text: str, variables: Collection[str] = ()) -> Formula:
        values = [name for name, (arguments, *_) in self.abbreviations.items() if not arguments]
        known = {*self.theory.parameters, *values, *variables}
        functions = {*LETTERS.values(), *_SYNONYMS, *KINDS, *self.abbreviations}
        return parser.read(text, known, functions)

    def conditions(self, text: str) -> list[Condition]:
        if not parser.is_tex(text):
            return read_conditions(text)
        from lifelib.expressions.tex import read_tex_conditions

        return read_tex_conditions(text)

    def body(self, name: str) -> Node:
        arguments, body, before = self.abbreviations[name]
        if isinstance(body, Node):
            return body
        with body.blamed():
            return before.read(body.text(), arguments).tree

    def used(self, *nodes: Node) -> dict[str, tuple[Node, Node]]:
        """The head and the body of each abbreviation in these formulas, and in those in turn."""
        found: dict[str, tuple[Node, Node]] = {}
        pending = list(nodes)
        while pending:
            for part in tree.walk(pending.pop()):
                name = (
                    part.text if part.text in self.abbreviations else part.text.rpartition("_")[0]
                )
                if name in self.abbreviations and name not in found:
                    arguments, body, _ = self.abbreviations[name]
                    if isinstance(body, Entry):
                        head = tree.call(name, *map(tree.name, arguments))
                        found[name] = head if arguments else tree.name(name), self.body(name)
                        pending.append(found[name][1])
        return {name: found[name] for name in self.abbreviations if name in found}

    def compile(self, node: Node, variables: Collection[str] = ()) -> Code:
        """Any name that is left among the code's `free` ones is a variable, or a mistake."""
        return self.theory.scope.compile(self._link(node, frozenset(variables), False))

    def _abbreviation(self, name: str) -> str:
        """Its name in the scope. It is read on first use, so an unused one is never at fault."""
        linked, definitions = self._linked[name], self.theory.scope.definitions
        if linked not in definitions:
            arguments, entry, before = self.abbreviations[name]
            try:
                if name in self.theory.parameters:
                    raise ValueError(f"{name} is a parameter: choose another name")
                body = before._link(self.body(name), frozenset(arguments), True)
            except ValueError:
                if isinstance(entry, Node):
                    raise
                with entry.blamed():
                    raise
            definitions[linked] = Definition(arguments, body)
        return linked

    def _link(self, node: Node, bound: frozenset[str], anywhere: bool) -> Node:
        """`anywhere`: it is in an abbreviation, so that a sum around its use may bind more."""
        op, args, text = node
        if op == "name":
            return self._name(text, bound, anywhere)
        if variable := tree.bound_by(node):
            check_call(node, bound)
            if variable in self.theory.parameters and text in ("sum", "product", "integral"):
                raise tree.error(tree.plain(node), f"{variable} is in use: choose another variable")
            ends = (self._link(end, bound, anywhere) for end in args[2:])
            body = self._link(args[0], bound | {variable}, anywhere)
            return node._replace(args=(body, args[1], *ends))
        linked = node._replace(args=tuple(self._link(part, bound, anywhere) for part in args))
        if op == "index" and text in DATA and len(args) == 1:
            return tree.call(OWN + "datum", *linked.args)
        if op == "index" and text not in self.abbreviations:
            raise tree.error(tree.plain(node), "only x has an index: group with ( )")
        return self._call(node, linked.args, bound) if op in ("call", "index") else linked

    def _name(self, name: str, bound: frozenset[str], anywhere: bool) -> Node:
        base, _, subscript = name.rpartition("_")
        clashes = name in self.abbreviations and isinstance(self.abbreviations[name][1], Entry)
        if name in bound or name in self.theory.parameters and not clashes:
            return tree.name(name)
        if name in self.abbreviations:
            return tree.name(self._abbreviation(name))
        if name in CONSTANTS or name in ("gamma_E", "gamma"):
            return tree.name(f".{name}" if name in CONSTANTS else ".euler_gamma")
        if name in KINDS and KINDS[name].variables in ((), (COUNT,)):
            return tree.call(OWN + name, *[tree.name("n")] * len(KINDS[name].variables))
        index = tree.number(subscript) if subscript.isdigit() else tree.name(subscript)
        applied = base in self.abbreviations and len(self.abbreviations[base][0]) == 1
        if applied or base in DATA and (subscript in bound or anywhere and not subscript.isdigit()):
            return self._link(Node("index", (index,), base), bound, anywhere)
        return tree.name(name)

    def _call(self, node: Node, args: tuple[Node, ...], bound: frozenset[str]) -> Node:
        name, piece, scope = (
            _SYNONYMS.get(node.text, node.text),
            tree.plain(node),
            self.theory.scope,
        )
        names = [*self.theory.parameters, *bound]
        keywords = [part.text for part in args if part.op == "keyword"]
        abbreviates = node.text in self.abbreviations and node.text not in names
        if abbreviates and (self.abbreviations[node.text][0] or name not in FUNCTIONS):
            target = self._abbreviation(node.text)
            allowed = scope.compile(tree.name(target)).free
        elif name in KINDS or name in LETTERS.values() and (name not in names or keywords):
            target, allowed = OWN + name, frozenset()
            if name in KINDS and KINDS[name].variables == (COUNT,) and len(keywords) == len(args):
                args = (tree.name("n"), *args)
        else:
            check_call(node, names, [*KINDS, *self.abbreviations])
            return node._replace(args=args)
        if (wanted := len(scope.definitions[target].arguments)) != len(args) - len(keywords):
            product = f"; write a product as {node.text}*(...)" * (not wanted)
            raise tree.error(piece, f"{node.text} takes {wanted} argument(s){product}")
        for keyword in set(keywords) - allowed - {*self.theory.parameters}:
            choice = hint(keyword, self.theory.parameters)
            raise tree.error(piece, f"{keyword} is no parameter: {choice}")
        return tree.call(target, *args)

    def unknown(self, name: str, variables: Mapping[str, object]) -> ValueError:
        if name in FUNCTIONS or name in OPERATORS or name in KINDS:
            return tree.error(name, f"it is a function: write {name}(...)")
        choice = hint(name, [*self.theory.parameters, *variables, *self.abbreviations])
        more = (
            "" if choice.endswith("?") else ", or define it in 'let:' or give its values in 'at:'"
        )
        return tree.error(name, f"unknown name: {choice}{more}")
