"""The one simple change, if there is one, that would make a failing formula hold."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import islice, product
from typing import NamedTuple

from lifelib.claims.formulas.judge import Outcome, agrees_throughout
from lifelib.claims.formulas.trials import Side, as_float
from lifelib.distributions.model import glyph
from lifelib.expressions import tree
from lifelib.expressions.tree import Node, add, negative, number, over, plain, shortened, times

ONE, TWO = number(1), number(2)
MOST_SIGNS = 40  # signs, or terms of a sum, that are changed in turn
LEAST_POINTS = 3  # a change could fit fewer by chance
QUOTED = 60  # characters of the changed part, in the words of a mend
_SUPERSCRIPTS = {1: "", 2: "²", 3: "³"}


class Mend(NamedTuple):
    """A changed formula, and the `words` that finish the sentence "It would hold ..."."""

    words: str
    formula: Node


def _constant(value: float) -> Node:
    """Write a number as a simple fraction if it is one, and otherwise to nine digits."""
    simple = Fraction(abs(value)).limit_denominator(24)
    if abs(simple - abs(value)) > 1e-9 * abs(value):
        size = number(f"{abs(value):.9g}")
    else:
        top, bottom = map(number, simple.as_integer_ratio())
        size = top if simple.denominator == 1 else over(top, bottom)
    return negative(size) if value < 0 else size


def _with_term(total: Node, position: int, term: Node) -> Node:
    """Give a sum with one of its terms replaced."""
    return add(*total.args[:position], term, *total.args[position + 1 :])


def _other_signs(node: Node) -> list[Node]:
    """Give each tree that one change of sign at this node makes."""
    if node.op == "neg":
        return [node.args[0]]
    if node.op != "+":
        return []
    terms = enumerate(node.args)
    return [_with_term(node, i, negative(term)) for i, term in terms if term.op != "neg"]


def _factors(formula: Node) -> tuple[Node, ...]:
    return formula.args if formula.op == "*" else (formula,)


def _by_powers(formula: Node, ratio: float, numbers: Mapping[str, float]) -> Iterator[Mend]:
    """Multiply or divide by a power of a variable or parameter, if that power is the `ratio`."""
    for (name, value), k in product(numbers.items(), (1, 2, 3, -1, -2, -3)):
        if not value or not abs(value**k / ratio - 1) < 1e-6:
            continue
        factor = tree.name(name) if abs(k) == 1 else tree.power(tree.name(name), number(abs(k)))
        written = glyph(name) + _SUPERSCRIPTS[abs(k)]
        if k > 0:
            yield Mend(f"multiplied by {written}", times(factor, *_factors(formula)))
        else:
            yield Mend(f"divided by {written}", over(formula, factor))


def _with_a_term_scaled(formula: Node) -> Iterator[Mend]:
    """Double or halve each term of a sum in turn."""
    if formula.op != "+":
        return
    for i, term in enumerate(formula.args[:MOST_SIGNS]):
        size = term.args[0] if term.op == "neg" else term
        for words, scaled in ("doubled", times(TWO, size)), ("halved", over(size, TWO)):
            signed = negative(scaled) if term.op == "neg" else scaled
            changed = _with_term(formula, i, signed)
            yield Mend(f"with the term {shortened(plain(size), QUOTED)} {words}", changed)


def _candidates(formula: Node, outcome: Outcome) -> Iterator[Mend]:
    """Give each change that is worth a trial, the simplest first."""
    assert outcome.shown is not None
    printed, truth = as_float(outcome.shown.printed), as_float(outcome.shown.truth)
    yield Mend("with the opposite sign", negative(formula))
    yield Mend("as one minus what is printed", add(ONE, negative(formula)))
    yield Mend("as its reciprocal", over(ONE, formula))
    ratio = truth / printed if printed else 0
    if 1e-300 < abs(ratio) < 1e300:
        factor = _constant(ratio)
        yield Mend(f"multiplied by {plain(factor)}", times(factor, *_factors(formula)))
        yield from _by_powers(formula, ratio, outcome.shown.point.numbers)
        gap = _constant(truth - printed)
        yield Mend(f"with {plain(gap)} added", add(formula, gap))
    for changed, place in islice(tree.variants(formula, _other_signs), MOST_SIGNS):
        yield Mend(f"with one sign changed in {shortened(plain(place), QUOTED)}", changed)
    yield from _with_a_term_scaled(formula)


def mend(formula: Node, outcome: Outcome, side: Callable[[Node], Side], truth: Side) -> Mend | None:
    """Find the first change that holds where the formula is worst, and at every other point."""
    assert outcome.shown is not None
    points = [trial.point for trial in outcome.having("agrees", "differs", "complex")]
    if len(points) < LEAST_POINTS:
        return None
    for candidate in _candidates(formula, outcome):
        changed = side(candidate.formula)
        if agrees_throughout(changed, truth, [outcome.shown.point, *points]):
            return candidate
    return None
