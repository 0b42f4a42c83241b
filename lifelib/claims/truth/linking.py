"""Give each name of a paper's formula the name that it has in the theory's scope.

A name may be a variable, an abbreviation, one of the model's functions, a kind or a constant. What
is called wrongly is refused here, with advice.
"""

from dataclasses import dataclass, replace

from lifelib.claims.balls.evaluator import Definition
from lifelib.claims.truth.abbreviations import Abbreviations, Form
from lifelib.claims.truth.kinds import COUNT, KINDS
from lifelib.claims.truth.notation import DATA, OWN_FUNCTIONS, Notation
from lifelib.claims.truth.theory import LETTERS, OWN, Theory
from lifelib.expressions import tree
from lifelib.expressions.functions import CONSTANTS, FUNCTIONS
from lifelib.expressions.symbolic import check_call
from lifelib.expressions.tree import Node
from lifelib.messages import hint

# The functions that every paper may use, with the names of their arguments
BUILTIN: dict[str, list[tuple[str, ...]]] = {name: [("x",)] for name in OWN_FUNCTIONS}
BUILTIN |= {key: [kind.arguments] for key, kind in KINDS.items()}
_SYNONYMS = {"Fbar": "S"}
# The evaluator knows a constant by a dot before its name. A γ that is no parameter is Euler's.
_CONSTANTS = {name: f".{name}" for name in CONSTANTS}
_CONSTANTS |= {"gamma": ".euler_gamma", "gamma_E": ".euler_gamma"}


@dataclass
class Linker:
    """Links the formulas of one reading, and enters the abbreviations that they use in the scope.

    `entered` has the scope's name for each definition that any reading has put there. `linked` has
    the same for each form of an abbreviation, under this reading.
    """

    theory: Theory
    notation: Notation
    entered: dict[Definition, str]
    linked: dict[Form, str]

    @property
    def known(self) -> Abbreviations:
        return self.notation.abbreviations

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.theory.parameters

    def link(self, node: Node, bound: frozenset[str]) -> Node:
        """Link a tree whose notation has been read. `bound` has the variables in force."""
        if node.op == "name":
            return self._name(node, bound)
        if variable := tree.bound_by(node):
            self._check_binder(node, variable, bound)
            body = self.link(node.args[0], bound | {variable})
            ends = (self.link(end, bound) for end in node.args[2:])
            return node._replace(args=(body, node.args[1], *ends))
        args = tuple(self.link(part, bound) for part in node.args)
        if node.op == "index" and not self.known.find(node):
            if node.text not in DATA or len(args) > 1:
                raise tree.error(tree.plain(node), "only x has an index: define it in 'let:'")
            return tree.call(OWN + "datum", *args)
        if node.op in ("call", "index"):
            return self._call(node, args, bound)
        return node._replace(args=args)

    def body(self, form: Form) -> Node:
        """Give an abbreviation's right side with its notation read, but not yet linked."""
        own = form.abbreviation
        notation = replace(self.notation, abbreviations=own.before, is_open=True)
        return notation.read(own.written(self.notation.choices), _arguments(form))

    def _check_binder(self, node: Node, variable: str, bound: frozenset[str]) -> None:
        """Refuse a sum or an integral over a parameter. A limit or a root may vary one."""
        check_call(node, bound)
        if variable in self.parameters and node.text in ("sum", "product", "integral"):
            raise tree.error(tree.plain(node), f"{variable} is in use: choose another variable")

    def _name(self, node: Node, bound: frozenset[str]) -> Node:
        name, form = node.text, self.known.find(node)
        if name in bound:
            return node
        is_parameter = name in self.parameters
        if form and not (is_parameter and form.abbreviation.is_ours):  # a parameter hides ours
            return tree.name(self._abbreviation(form))
        if is_parameter:
            return node
        if name in _CONSTANTS:
            return tree.name(_CONSTANTS[name])
        if name in KINDS and KINDS[name].variables in ((), (COUNT,)):  # it needs no brackets
            return tree.call(OWN + name, *map(tree.name, KINDS[name].arguments))
        return node

    def _call(self, node: Node, args: tuple[Node, ...], bound: frozenset[str]) -> Node:
        """Link a call, whose arguments `args` are linked already."""
        if (target := self._target(node, bound)) is None:
            check_call(node, [*self.parameters, *bound], [*KINDS, *self.known])
            return node._replace(args=args)
        keywords = [part.text for part in args if part.op == "keyword"]
        kind = KINDS.get(target.removeprefix(OWN))
        if kind and kind.variables == (COUNT,) and len(keywords) == len(args):
            args = (tree.name("n"), *args)  # the sample's size may be left out
        self._check_arguments(node, target, len(args) - len(keywords), keywords)
        return tree.call(target, *args)

    def _check_arguments(self, node: Node, target: str, count: int, keywords: list[str]) -> None:
        scope = self.theory.scope
        wanted = len(scope.definitions[target].arguments)
        if count != wanted:
            product = "" if wanted else f"; write a product as {node.text}*(...)"
            raise tree.error(tree.plain(node), f"{node.text} takes {wanted} argument(s){product}")
        for keyword in sorted(set(keywords) - set(self.parameters)):
            if keyword not in scope.compile(tree.name(target)).free:
                advice = hint(keyword, self.parameters)
                raise tree.error(tree.plain(node), f"{keyword} is no parameter: {advice}")

    def _target(self, node: Node, bound: frozenset[str]) -> str | None:
        """Name the definition that a call is of, or give None for a function of mathematics."""
        name = _SYNONYMS.get(node.text, node.text)
        form = self.known.find(node) or self._namesake(name)
        is_value = node.op == "call" and (node.text in self.parameters or node.text in bound)
        if form and not is_value:
            return self._abbreviation(form)
        has_keywords = any(part.op == "keyword" for part in node.args)
        if name in KINDS or (name in LETTERS.values() and (not is_value or has_keywords)):
            return OWN + name
        if name.endswith("_prime"):
            return self._derivative(node._replace(text=name.removesuffix("_prime")), bound)
        return None

    def _namesake(self, name: str) -> Form | None:
        """Find the abbreviation that a call with the wrong number of arguments must mean."""
        if name in FUNCTIONS or name in BUILTIN:
            return None
        others = [self.known.find(tree.name(name)), *self.known.functions(name)]
        return next((other for other in others if other and other.is_declared), None)

    def _abbreviation(self, form: Form) -> str:
        """Link an abbreviation's right side, and give the name that it has in the scope."""
        own = form.abbreviation
        if form not in self.linked:
            try:
                if own.head.text in self.parameters:
                    raise ValueError(f"{own.head.text} is a parameter: choose another name")
                inner = replace(self, notation=replace(self.notation, abbreviations=own.before))
                body = inner.link(self.body(form), _arguments(form))
            except ValueError as fault:
                raise own.blame(fault) from None
            self.linked[form] = self._enter(own.head.text, Definition(form.arguments, body))
        return self.linked[form]

    def _derivative(self, node: Node, bound: frozenset[str]) -> str | None:
        """Define the derivative of a function in its time, or else in its last argument."""
        if (target := self._target(node, bound)) is None:
            return None
        arguments = self.theory.scope.definitions[target].arguments
        if not arguments:
            return None
        variable = next((name for name in ("x", "t") if name in arguments), arguments[-1])
        body = tree.call("diff", tree.call(target, *map(tree.name, arguments)), tree.name(variable))
        return self._enter(f"{node.text}'", Definition(arguments, body))

    def _enter(self, name: str, definition: Definition) -> str:
        """Enter a definition in the scope once, so that formulas share what it has computed."""
        definitions = self.theory.scope.definitions
        if definition not in self.entered:
            self.entered[definition] = f"{name}#{len(definitions)}"
            definitions[self.entered[definition]] = definition
        return self.entered[definition]


def _arguments(form: Form) -> frozenset[str]:
    """Give the names that are bound in an abbreviation's right side, when it has this form."""
    return frozenset([*form.abbreviation.arguments, *form.arguments])
