"""Where a claim is tried: members of the family, and values of its variables."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from flint import acb

from lifelib.claims.balls.code import Code, Values
from lifelib.claims.balls.effort import Undecided
from lifelib.claims.truth.kinds import rounded_times
from lifelib.claims.truth.language import Language
from lifelib.claims.truth.theory import SAMPLE, Theory, ball
from lifelib.custom.probing import spread
from lifelib.distributions.model import Model, glyph
from lifelib.expressions.tree import Condition

MEMBERS = 6  # at which a formula is judged
Params = dict[str, float]
Chooser = Callable[[Params], Sequence[float]]  # gives the values of a variable, for one member
_INEQUALITIES = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Point(NamedTuple):
    """A member's parameters with values of the variables: as doubles to show, and as balls."""

    numbers: dict[str, float]
    values: Values


def _shown(value: float) -> str:
    """Write four digits, unless that would make a whole number of one that is not."""
    short = float(f"{value:.4g}")
    return f"{value:.4g}" if short % 1 or short == value else f"{value:.12g}"


def described(numbers: Mapping[str, float]) -> str:
    """Write named numbers for a reader, as in "α = 2, x = 0.5"."""
    return ", ".join(f"{glyph(name)} = {_shown(value)}" for name, value in numbers.items())


def in_full(point: Point) -> str:
    """Describe a point with its sample, if it has one, so that a reader can repeat the trial."""
    sample: Sequence[acb] = point.values.get(SAMPLE, ())
    times = ", ".join(f"{float(time.real.mid()):.15g}" for time in sample)
    return described(point.numbers) + (f" and the sample ({times})" if times else "")


@lru_cache(maxsize=64)
def candidates(model: Model) -> list[Params]:
    """List members to try: a few ordinary ones, then more, and last the extreme ones."""
    return [*spread(model, MEMBERS), *spread(model, 40), *spread(model, 120, reach=3.5)]


@lru_cache(maxsize=500)
def _sample(theory: Theory, params: tuple[tuple[str, float], ...], n: int) -> tuple[acb, ...]:
    """Make up an ordered sample of n, from quantiles that are spaced unevenly, as data are."""
    shares = [(i + 0.5 + 0.3 * (-1) ** i * (i % 3 - 0.6)) / n for i in range(n)]
    return tuple(map(ball, rounded_times(theory.member(dict(params)), shares)))


def _related(a: acb, relation: str, b: acb) -> bool:
    if relation in _INEQUALITIES:
        return _INEQUALITIES[relation](a.real.mid(), b.real.mid())
    return a.overlaps(b) == (relation == "==")


@dataclass
class Domain:
    """The members and the points at which one claim is tried.

    `grid` has the members that the paper's file asks for, if any. `choices` gives the values of
    each variable, or other values of a parameter. Each of the `tests` is a condition that a point
    must meet: a left side, a relation and a right side.
    """

    language: Language
    grid: Sequence[Params] | None
    choices: dict[str, Chooser] = field(default_factory=dict)
    has_sample: bool = False
    tests: list[tuple[Code, str, Code]] = field(default_factory=list)

    def value(self, code: Code, values: Values) -> acb:
        return self.language.theory.scope.value(code, values)

    def choose(self, name: str, codes: Sequence[Code]) -> None:
        """Let a variable take the values of these formulas, which may use the parameters."""

        def values(params: Params) -> list[float]:
            known = self.language.theory.values(params)
            return [float(self.value(code, known).real.mid()) for code in codes]

        self.choices[name] = values

    def restrict(self, condition: Condition) -> set[str]:
        """Keep to the points where a condition holds. If it has unknown names, only give those."""
        parameters = set(self.language.theory.parameters)
        left = self.language.compile(condition.left, self.choices)
        right = self.language.compile(condition.right, self.choices)
        if unknown := (left.free | right.free) - parameters - self.choices.keys():
            return set(unknown)
        is_equation = condition.relation == "==" and condition.left.op == "name"
        if is_equation and condition.left.text in left.free and right.free <= parameters:
            self.choose(condition.left.text, [right])  # no point would meet it by chance
        else:
            self.tests = [*self.tests, (left, condition.relation, right)]
        return set()

    def _holds(self, values: Values, complete: bool) -> bool:
        """Whether the values pass the tests. Unless `complete`, a test that needs more passes."""
        for left, relation, right in self.tests:
            if complete or left.free | right.free <= values.keys():
                try:
                    if not _related(self.value(left, values), relation, self.value(right, values)):
                        return False
                except Undecided:
                    return False
        return True

    def members(self) -> Iterator[Params]:
        """Give, one by one, the parameters that are in range and meet the conditions on them."""
        theory, seen = self.language.theory, []
        names = dict(zip(theory.parameters, theory.model.parameters, strict=True))
        changed = {names[name]: choose for name, choose in self.choices.items() if name in names}
        for start in candidates(theory.model) if self.grid is None else self.grid:
            for numbers in product(*(choose(start) for choose in changed.values())):
                params = start | dict(zip(changed, numbers, strict=True))
                try:
                    theory.member(params)
                except ValueError:
                    continue
                if params not in seen and self._holds(theory.values(params), complete=False):
                    seen.append(params)
                    yield params

    def points(self, params: Params) -> list[Point]:
        """List a member's combinations of the variables' values that meet the conditions."""
        theory, found = self.language.theory, []
        variables = {n: choose for n, choose in self.choices.items() if n not in theory.parameters}
        for numbers in product(*(choose(params) for choose in variables.values())):
            given = dict(zip(variables, numbers, strict=True))
            values = theory.values(params) | {name: ball(v) for name, v in given.items()}
            if self.has_sample:
                values[SAMPLE] = _sample(theory, tuple(params.items()), int(given["n"]))
            if self._holds(values, complete=True):
                found.append(Point(params | given, values))
        return found
