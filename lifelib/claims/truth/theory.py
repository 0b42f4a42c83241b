"""A model in ball arithmetic, from its definition as written: the truth that claims are held to."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import count

import sympy as sp
from flint import acb, arb, ctx

from lifelib.claims.balls.clenshaw_curtis import short_integral
from lifelib.claims.balls.code import Code, Values
from lifelib.claims.balls.effort import USUAL, Diverges, TooLong, Undecided
from lifelib.claims.balls.evaluator import Definition, Scope
from lifelib.claims.claim import Grounds
from lifelib.claims.truth import relations
from lifelib.claims.truth.edges import member_at
from lifelib.claims.truth.kinds import KINDS, NEEDED_MOMENTS
from lifelib.distributions.model import Model, u, x
from lifelib.distributions.properties import Distribution
from lifelib.expressions import tree
from lifelib.expressions.functions import FUNCTIONS, OPERATORS
from lifelib.expressions.symbolic import from_sympy
from lifelib.expressions.text import read_text, spell
from lifelib.expressions.tree import Node
from lifelib.numerics.arithmetic import INF, NAN, ONE, ZERO, whole
from lifelib.numerics.precision import working_precision

OWN = "·"  # starts the names of this module, which no name of a paper's can then hide
SAMPLE = OWN + "sample"
_TIME, _PROBABILITY, _RANK = OWN + "x", OWN + "u", OWN + "i"
LETTERS = {
    "pdf": "f",
    "cdf": "F",
    "sf": "S",
    "hazard": "h",
    "cumulative_hazard": "H",
    "quantile": "Q",
}
# The values of a function below the support and above it
_OUTSIDE = {"F": (ZERO, ONE), "S": (ONE, ZERO), "f": (ZERO, ZERO), "H": (ZERO, INF)}
MASS_TOLERANCE = 1e-8
_ANCHOR_BASE = 8.0  # one rule of quadrature spans so wide a ratio of times
_BITS = 40  # of a value that is asked for by name
# Results are cached by the identity of their inputs, so the same number must give the same ball.
ball = lru_cache(maxsize=20_000)(acb)


def _even_in_logit(steps: int) -> tuple[float, ...]:
    """Give probabilities from about 1e-9 to 1 − 1e-9, whose logits are evenly spaced."""
    return tuple(1 / (1 + math.exp(21 - 42 * j / steps)) for j in range(steps + 1))


# An integral is cut at the quantiles of the first of these sets whose nodes find all the mass.
_CUTS = ((0.001, 0.1, 0.5, 0.9, 0.999), _even_in_logit(44), _even_in_logit(420))


def own(node: Node) -> Node:
    """Put `OWN` before the names in a formula of ours, and make its x[i] an observation."""

    def marked(part: Node) -> Node:
        if part.op == "index":
            return tree.call(OWN + "datum", *part.args)
        is_variable = part.op == "name" and part.text != "inf"
        is_defined = part.op == "call" and part.text not in FUNCTIONS and part.text not in OPERATORS
        return part._replace(text=OWN + part.text) if is_variable or is_defined else part

    return tree.mapped(node, marked)


def _datum(values: Values) -> acb:
    rank, sample = whole(values[_RANK]), values[SAMPLE]
    if rank is None or not 1 <= rank <= len(sample):
        raise Undecided("it uses an observation that a sample of n does not have")
    return sample[rank - 1]


class Theory:
    """One model's true values, as definitions in a `scope`.

    They are f, F, S, h, H and Q, the ends `low` and `high`, and every kind of formula. Each name
    starts with `OWN`.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.parameters = model, tuple(map(spell, model.parameters))
        self.scope = Scope()
        self.scope.parameters = frozenset(self.parameters)
        self._names = dict(zip(model.symbols, self.parameters, strict=True))
        self._names |= {x: _TIME, u: _PROBABILITY}
        self._member = lru_cache(maxsize=500)(self._new_member)
        self._values = lru_cache(maxsize=500)(self._new_values)
        self._cuts: dict[tuple[float, ...], list[float] | None] = {}
        for name, end in zip(("low", "high"), model.ends, strict=True):
            self._define(name, [], self._tree(end))
        self._low, self._high = self._code("low"), self._code("high")
        self.scope.operators.support = self._low, self._high
        self.scope.operators.quantiles = self._tested_quantiles
        self._define("datum", ["i"], Code(_datum, frozenset([_RANK, SAMPLE])))
        self._define("guess", ["u"], Code(self._guess, frozenset([_PROBABILITY, *self.parameters])))
        self._define_functions()
        self._define_kinds()

    def member(self, params: Mapping[str, float]) -> Distribution:
        """Give the distribution in doubles. It guides searches, and is never the truth."""
        return self._member(tuple(params[name] for name in self.model.parameters))

    def values(self, params: Mapping[str, float]) -> Values:
        """Give the parameters as balls, under their names in formulas."""
        return dict(self._values(tuple(params[name] for name in self.model.parameters)))

    def at(self, name: str, values: Values, *arguments: float) -> acb:
        """Compute one of the definitions. Give NaN where it is `Undecided`; `TooLong` is raised."""
        given = zip(self.scope.definitions[OWN + name].arguments, map(acb, arguments), strict=True)
        try:
            return self.scope.value(self._code(name), values | dict(given), bits=_BITS)
        except Undecided:
            return NAN

    def grounds(self, name: str) -> Grounds:
        """Say what the values of one of the definitions rest on."""
        return "numerical" if self._code(name).approximate else "enclosure"

    # The definitions

    def _define(self, name: str, arguments: Sequence[str], body: Node | Code) -> None:
        self.scope.definitions[OWN + name] = Definition(tuple(OWN + a for a in arguments), body)

    def _code(self, name: str) -> Code:
        return self.scope.compile(tree.name(OWN + name))

    def _tree(self, expression: sp.Expr) -> Node:
        """Convert from SymPy. A part that recurs becomes a definition, and so is computed once."""
        expression = sp.S(expression)
        if expression.has(sp.Integral, sp.Sum, sp.hyper):
            return from_sympy(expression, self._names)
        shared, [rest] = sp.cse(expression, (sp.Dummy() for _ in count()), order="none")
        names = dict(self._names)
        small: dict[sp.Expr, sp.Expr] = {}  # quicker to compute again than to look up
        for symbol, part in shared:
            part = part.xreplace(small)
            if part.count_ops() < 3 and not part.is_Function:
                small[symbol] = part
                continue
            name = f"part {len(self.scope.definitions)}"
            self._define(name, [], from_sympy(part, names))
            names[symbol] = OWN + name
        return from_sympy(rest.xreplace(small), names)

    def _function_trees(self) -> dict[str, Node]:
        """Give the formula of each of the model's functions, after those that it uses."""
        function, expression = self.model.definition
        given = LETTERS[function]
        trees = {given: self._tree(expression)}
        trees |= {name: own(read_text(text)) for name, text in relations.DERIVED[given].items()}
        if derivative := relations.DERIVATIVE_OF.get(given):
            with suppress(ValueError):  # without a closed form, it stays a difference
                slope = expression.diff(u if given == "Q" else x)
                trees[derivative.name] = self._tree(derivative.sign * slope)
        return trees

    def _define_functions(self) -> None:
        hazard_is_given = self.model.definition[0] == "hazard"
        rewritten = {"F": self.model.cdf, "S": self.model.sf, "f": self.model.pdf}
        for name, body in self._function_trees().items():
            code = self.scope.compile(body)
            if name in rewritten and not code.loops:
                code = self._with_fallback(code, rewritten[name])
            if name == "H" and hazard_is_given:
                code = self._from_anchors(code)
            if name in _OUTSIDE:
                code = self._extended(code, *_OUTSIDE[name])
            takes_time = name not in relations.OF_A_PROBABILITY
            # The integral of a given hazard cannot use the quantiles: their test needs it.
            uses_model = takes_time and not (name == "h" and hazard_is_given)
            self._define(name, ["x" if takes_time else "u"], code._replace(uses_model=uses_model))

    def _with_fallback(self, code: Code, rewritten: sp.Expr) -> Code:
        """Where the definition cancels too much, use the form of the fits, if the two agree."""
        try:
            other = self.scope.compile(self._tree(rewritten))
        except ValueError:
            return code
        if other.loops:
            return code

        def run(values: Values) -> acb:
            value = code.run(values)
            if value.is_finite() and value.rel_accuracy_bits() > ctx.prec // 2:
                return value
            better = other.run(values)
            if not better.is_finite():
                return value
            if not value.is_finite():
                return better
            return better if better.overlaps(value) and better.rad() < value.rad() else value

        return code._replace(run=run, free=code.free | other.free)

    def _from_anchors(self, cumulative: Code) -> Code:
        """Make the integral of a given hazard quick enough for each node of another integral.

        There it is the integral up to an *anchor*, which is a power of 8 that many nodes share,
        and one short piece more.
        """
        hazard = self._code("h")

        def run(values: Values) -> acb:
            effort, end = self.scope.operators.effort, values[_TIME]
            if not (effort.nested and effort.work == USUAL and 1e-300 < float(end.real) < 1e300):
                return cumulative.run(values)
            anchor = ball(_ANCHOR_BASE ** math.floor(math.log(float(end.real), _ANCHOR_BASE)))
            if anchor.real > self._low.run(values).real:
                piece = short_integral(
                    lambda y: hazard.run({**values, _TIME: y}), anchor, end, effort.goal
                )
                if piece is not None:
                    return cumulative.run({**values, _TIME: anchor}) + piece
            return cumulative.run(values)

        return cumulative._replace(run=run)

    def _extended(self, code: Code, below: acb, above: acb) -> Code:
        """Give a function of the time these constant values below and above the support."""
        low, high = self._low, self._high

        def run(values: Values) -> acb:
            time = values[_TIME]
            real, first, last = time.real, low.run(values), high.run(values)
            if real <= first.real or time is first:  # an inexact ball is not ≤ itself
                return below
            if real >= last.real or time is last:
                return above
            return code.run(values)

        return code._replace(run=run, free=code.free | {*self.parameters, _TIME})

    def _define_kinds(self) -> None:
        for key, kind in KINDS.items():
            definition = read_text(kind.definition)
            if self.model.definition[0] == "quantile":
                definition = tree.mapped(definition, relations.over_probabilities)
            self._define(key, kind.arguments, own(definition))
        for key, order in NEEDED_MOMENTS.items():
            self._require(key, own(read_text(f"moment({order})")))

    def _require(self, key: str, moment: Node) -> None:
        """Where a kind seems to diverge, as ∞/∞ does, let the moment that it needs show that."""
        arguments, body = self.scope.definitions[OWN + key]
        assert isinstance(body, Node)
        code, needed = self.scope.compile(body), self.scope.compile(moment)

        def run(values: Values) -> acb:
            try:
                return code.run(values)
            except Diverges:
                needed.run(values)
                raise

        self.scope.definitions[OWN + key] = Definition(arguments, code._replace(run=run))

    # The members, and the quantiles that guide searches and integrals

    def _new_member(self, numbers: tuple[float, ...]) -> Distribution:
        return member_at(self.model, dict(zip(self.model.parameters, numbers, strict=True)))

    def _new_values(self, numbers: tuple[float, ...]) -> Values:
        """Make the parameters' balls. Where the definition is 0/0, move them by about 2^−200.

        That is looked for only where a parameter is 0 or 1, or equals another.
        """
        values = dict(zip(self.parameters, map(ball, numbers), strict=True))
        if not any(number in (0, 1) or numbers.count(number) > 1 for number in numbers):
            return values
        function = self.model.definition[0]
        middle = 0.5 if function == "quantile" else self._quantiles(values, (0.5,))[0]
        if self.at(LETTERS[function], values, middle).is_finite():
            return values
        with working_precision(300):  # each moves by its own step, so that equal ones part
            return {n: v + arb((3**j, -200)) for j, (n, v) in enumerate(values.items())}

    def _quantiles(self, values: Values, shares: tuple[float, ...]) -> list[float]:
        """Compute quantiles in doubles, or give NaNs if the parameters are out of range."""
        numbers = tuple(float(values[name].real.mid()) for name in self.parameters)
        try:
            return self._member(numbers).at_share(shares).tolist()
        except ValueError:
            return [math.nan] * len(shares)

    def _guess(self, values: Values) -> acb:
        return acb(self._quantiles(values, (float(values[_PROBABILITY].real.mid()),))[0])

    def _tested_quantiles(self, values: Values) -> list[float]:
        """Give quantiles at which to cut an integral, whose nodes give the model a mass of 1."""
        # Rounded, so that the two sides of a derivative in a parameter share their cuts.
        numbers = tuple(float(f"{float(values[n].real.mid()):.7g}") for n in self.parameters)
        if numbers not in self._cuts:
            self._find_cuts(numbers, {name: values[name] for name in self.parameters})
        if (cuts := self._cuts[numbers]) is None:
            raise Undecided("no quadrature could find all the mass of the model")
        return cuts

    def _find_cuts(self, numbers: tuple[float, ...], values: Values) -> None:
        """Store the first set of quantiles that passes the test of the mass, or else None."""
        for shares in _CUTS:
            # Stored before the test, which uses them; and compiled anew, to forget the last test.
            self._cuts[numbers] = self._quantiles(values, shares)
            mass = self.scope.compile(own(read_text("integral(f(y), y, low, high)")))
            try:
                if abs(self.scope.value(mass, values) - 1) < MASS_TOLERANCE:
                    return
            except (Undecided, TooLong):
                break
        self._cuts[numbers] = None


theory_of = lru_cache(maxsize=64)(Theory)
