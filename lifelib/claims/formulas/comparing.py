"""Compare one reading of a printed formula with one true value, over the claimed range."""

from contextlib import suppress
from decimal import Decimal

from flint import acb

from lifelib.claims.balls.code import Code
from lifelib.claims.balls.effort import USUAL, TooLong, Undecided
from lifelib.claims.formulas.judge import Outcome, judge
from lifelib.claims.formulas.trials import Side
from lifelib.claims.truth.language import Language
from lifelib.claims.truth.points import Domain, Point
from lifelib.expressions import tree
from lifelib.expressions.tree import Node


def side(language: Language, code: Code) -> Side:
    """Make one side of a comparison from a compiled formula."""

    def value(point: Point, work: int) -> acb:
        return language.theory.scope.value(code, point.values, work)

    return Side(value, code.approximate)


def last_digit(digits: str) -> Decimal:
    """Give the unit of the last digit of a rounded number, such as 0.5772; or 0 for 0.5 or 12."""
    _, figures, exponent = Decimal(digits).as_tuple()
    return Decimal(1).scaleb(int(exponent)) if "." in digits and len(figures) >= 3 else Decimal(0)


def _nudged(node: Node) -> list[Node]:
    """Give a rounded constant moved by nearly a last digit; for any other node, nothing."""
    unit = last_digit(node.text) if node.op == "number" else 0
    return [tree.number(Decimal(node.text) + unit * Decimal("0.9"))] if unit else []


def compare(formula: Node, truth: Code, domain: Domain, preferred: Domain | None = None) -> Outcome:
    """Judge the formula on the `preferred` part of its domain, or on all of it if that is empty."""
    language = domain.language

    def side_of(node: Node) -> Side:
        return side(language, language.compile(node, domain.choices))

    printed = side_of(formula)
    nudged = [side_of(changed) for changed, _ in tree.variants(formula, _nudged)]

    def slack(point: Point) -> float:
        """Say how far the rounding of its constants could move the formula."""
        with suppress(Undecided, TooLong):
            moves = (other.value(point, USUAL) - printed.value(point, USUAL) for other in nudged)
            return sum(float(move.abs_upper()) for move in moves if move.is_finite())
        return 0.0

    for part in filter(None, (preferred, domain)):
        groups = map(part.points, part.members())
        every = part.grid is not None
        found = judge(printed, side(language, truth), groups, slack if nudged else None, every)
        if found.trials:
            break
    return found
