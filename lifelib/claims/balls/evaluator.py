"""Compile a formula, and give its value as a ball: a midpoint, and a radius that covers the error.

Without integrals, infinite series, limits, derivatives and maxima, the ball is a proof. With them
the formula is `approximate`: the radius is an estimate, and more work must bear the value out.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import acb, ctx

from lifelib.claims.balls.code import (
    Code,
    Values,
    applied,
    carrying,
    chain,
    constant,
    power,
    with_arguments,
)
from lifelib.claims.balls.effort import GOAL, TENFOLD, USUAL, Effort, Undecided
from lifelib.claims.balls.operators import Binding, Operators
from lifelib.expressions import tree
from lifelib.expressions.functions import FUNCTIONS, OPERATORS
from lifelib.expressions.text import read_text
from lifelib.expressions.tree import Node
from lifelib.limits import MAX_VALUE_STEPS
from lifelib.numerics.arithmetic import (
    CONSTANT_BALLS,
    INF,
    ONE,
    tight,
)
from lifelib.numerics.ball_functions import INTERNAL
from lifelib.numerics.precision import working_precision

MOST_REMEMBERED = 20_000  # values of one piece of code
ENOUGH = 30  # bits: nine digits
_WORTH_REMEMBERING = 5  # nodes of a tree: fewer are quicker to compute than to look up
_TENFOLD_BITS = 6  # added to the goal, so that the estimates within an estimate change too
_AS_GOOD_AS_ZERO = 1e-20  # a radius that suffices where the value cancels to 0


class _Level(NamedTuple):
    """The goal of a formula's estimates, and Arb's precision. Both are in bits."""

    goal: int
    precision: int


# A formula that cancels is computed again at the next level.
_LEVELS = (_Level(GOAL, 128), _Level(2 * GOAL + 8, 512), _Level(5 * GOAL, 1024))


class Definition(NamedTuple):
    """A name for a formula. What is not among its `arguments` it takes from where it is used."""

    arguments: tuple[str, ...]
    body: Node | Code


_INVERSIONS: dict[str, Callable[..., acb]] = {"neg": operator.neg, "inv": ONE.__truediv__}
BALLS = INTERNAL | {name: row.ball for name, row in FUNCTIONS.items() if callable(row.ball)}
# The functions that Arb lacks, each defined by a formula in x1, x2, ...
_BY_FORMULA = {
    name: Definition(tuple(f"x{i + 1}" for i in range(row.arity[0])), read_text(row.ball))
    for name, row in FUNCTIONS.items()
    if isinstance(row.ball, str)
}


class Scope:
    """Named definitions, and the formulas that use them, which share what has been computed."""

    def __init__(self) -> None:
        self.definitions = dict(_BY_FORMULA)
        self.operators = Operators()
        self.parameters: frozenset[str] = frozenset()  # the variables that seldom change
        self._compiled: dict[str, Code] = {}
        self._loop = ""  # the variable of the innermost sum or integral that is being compiled

    def value(self, code: Code, values: Values, work: int = USUAL, bits: int = ENOUGH) -> acb:
        """Compute the value to so many bits, if more precision can give them."""
        with working_precision(_LEVELS[0].precision):
            if not code.loops:
                return tight(lambda: code.run(values), bits)
            outer = self.operators.effort  # of a value that needs this one
            try:
                return self._value_of_loops(code, values, work, bits)
            finally:
                self.operators.effort = outer

    def _value_of_loops(self, code: Code, values: Values, work: int, bits: int) -> acb:
        """Go up the levels until the value has its bits. Only the last may exceed its precision."""
        more = _TENFOLD_BITS if work == TENFOLD else 0
        levels = [level for level in _LEVELS if level.goal > bits + 4]
        for level in levels:
            self.operators.effort = Effort(work, level.goal + more, MAX_VALUE_STEPS * work)
            with ctx.workprec(level.precision):
                is_last = level is levels[-1]
                found = tight(lambda: code.run(values), bits) if is_last else code.run(values)
            is_known = found.rel_accuracy_bits() >= bits or found.rad() < _AS_GOOD_AS_ZERO
            if found.is_finite() and is_known:
                break
        return found

    def compile(self, node: Node) -> Code:
        op, args, text = node
        if op == "number":
            return Code(constant(Fraction(text)))
        if op in ("name", "call") and text in self.definitions:
            return self._use(text, args)
        if op == "name":
            return _of_a_name(text)
        if op == "call" and text in OPERATORS:
            return self._remembered(self._operator(text, *args))
        if op == "inv" and (reciprocal := self._reciprocal(args[0])):
            return reciprocal
        return _combined(node, self._parts(node))

    def _operator(self, name: str, body: Node, variable: Node, *ends: Node) -> Code:
        """Compile a sum, an integral or the like."""
        if name == "diff":
            ends = (variable,)  # it is taken at the value that the variable has outside
        binding = Binding(
            variable.text,
            carrying("sum" if name == "sum" else "", self._in_loop(variable.text, body)),
            [carrying("", self.compile(end)) for end in ends],
        )
        if name in ("sum", "product"):
            return self.operators.sum(binding, ends[-1] == tree.name("inf"), name == "product")
        return getattr(self.operators, name)(binding)

    def _parts(self, node: Node) -> list[Code]:
        """Compile a node's arguments. If only some of them vary, the others are remembered."""
        parts = [self.compile(part) for part in node.args]
        fixed = [i for i, part in enumerate(parts) if self._is_invariant(part)]
        size = sum(len(list(tree.walk(node.args[i]))) for i in fixed)
        if len(fixed) == len(parts) or size < _WORTH_REMEMBERING:
            return parts
        if node.op in ("+", "*") and len(fixed) > 1:
            together = self._remembered(chain(node.op, [parts[i] for i in fixed]))
            return [together, *(part for i, part in enumerate(parts) if i not in fixed)]
        for i in fixed:
            parts[i] = self._remembered(parts[i])
        return parts

    def _is_invariant(self, code: Code) -> bool:
        """Whether it stays the same through the innermost loop, or else for given parameters."""
        return self._loop not in code.free if self._loop else code.free <= self.parameters

    def _in_loop(self, variable: str, body: Node) -> Code:
        """Compile the body of a loop over a variable, or of none if that is empty."""
        outer, self._loop = self._loop, variable
        try:
            return self.compile(body)
        finally:
            self._loop = outer

    def _reciprocal(self, node: Node) -> Code | None:
        """Compile 1/node if it may divide by Γ: 1/Γ is 0 at a pole, which ends many a series."""
        if node.op == "*":
            turned = (a.args[0] if a.op == "inv" else Node("inv", (a,)) for a in node.args)
            return self.compile(tree.times(*turned))
        if node.op == "call" and node.text in ("gamma", "factorial"):
            shift = int(node.text == "factorial")
            return applied(lambda z: (z + shift).rgamma(), [self.compile(node.args[0])])
        return None

    def _remembered(self, code: Code) -> Code:
        """Wrap code in a cache of its values, and of its failures to have one.

        Balls cannot be compared, so the key has their identities. Each entry keeps its balls
        alive, lest an identity be reused.
        """
        run, loops, operators = code.run, code.loops, self.operators
        seen: dict[tuple[object, ...], tuple[acb | Undecided, object]] = {}
        # Two names at least, so that it gives a tuple.
        read = operator.itemgetter(*code.free, *list(code.free)[:1]) if code.free else lambda _: ()

        def recalled(values: Values) -> acb:
            inputs = read(values)
            effort = operators.effort.cache_key(code.approximate) if loops else None
            key = (ctx.prec, effort, *map(id, inputs))
            if (entry := seen.get(key)) is None:
                if len(seen) > MOST_REMEMBERED:
                    seen.clear()
                try:
                    seen[key] = entry = run(values), inputs
                except Undecided as fault:
                    seen[key] = entry = fault, inputs
            result = entry[0]
            if isinstance(result, Undecided):
                raise result.with_traceback(None)
            return result

        return code._replace(run=recalled)

    def _use(self, name: str, args: tuple[Node, ...]) -> Code:
        """Compile one use of a definition. A keyword may set any variable that it reads."""
        arguments, body = self.definitions[name]
        if name not in self._compiled:
            code = self._in_loop("", body) if isinstance(body, Node) else body
            self._compiled[name] = self._remembered(code)
        code = self._compiled[name]
        given = dict(zip(arguments, (a for a in args if a.op != "keyword"), strict=False))
        given |= {a.text: a.args[0] for a in args if a.op == "keyword"}
        if not given:
            return code
        parts = {key: carrying("", self.compile(value)) for key, value in given.items()}
        return with_arguments(code, parts)


def _of_a_name(name: str) -> Code:
    """Compile a variable or a constant. A constant starts with a dot, so no variable hides it."""
    if name.startswith("."):
        compute = CONSTANT_BALLS[name[1:]]
        return Code(lambda _: compute())
    if name == "inf":
        return Code(lambda _: INF)
    return Code(operator.itemgetter(name), frozenset([name]))


def _combined(node: Node, parts: list[Code]) -> Code:
    """Apply a node's operation or function to its compiled arguments."""
    if node.op == "^":
        return applied(power(node.args[1]), parts)
    if node.op in ("+", "*"):
        return chain(node.op, parts)
    if node.op in _INVERSIONS:
        return applied(_INVERSIONS[node.op], parts, node.op)
    return applied(BALLS[node.text], parts, node.text)
