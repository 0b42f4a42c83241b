"""Compiled formulas: functions from the values of the variables to a ball, and how they combine."""

import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq

from lifelib.claims.balls.divergence import carried
from lifelib.claims.balls.effort import Diverges, Undecided
from lifelib.expressions.tree import Node

# Each name has a ball, except that the sample has a tuple of them.
Values = dict[str, Any]
_CHAINS = {"+": operator.add, "*": operator.mul}
# Results are cached by the identity of their inputs, so the same number must give the same ball.
integer = lru_cache(maxsize=20_000)(acb)


class Code(NamedTuple):
    """A compiled formula: the function that computes it, and what is known of it beforehand."""

    run: Callable[[Values], acb]
    free: frozenset[str] = frozenset()  # the names that it reads
    approximate: bool = False  # it holds an estimate
    loops: bool = False  # it holds a sum, an integral, a root or the like, and so is slow
    uses_model: bool = False  # it holds a function of a model, such as its density


def joined(run: Callable[[Values], acb], parts: Sequence[Code]) -> Code:
    """Make the code of a function that runs these parts, and so has their names and flags."""
    return Code(
        run,
        frozenset().union(*(part.free for part in parts)),
        approximate=any(part.approximate for part in parts),
        loops=any(part.loops for part in parts),
        uses_model=any(part.uses_model for part in parts),
    )


def constant(number: Fraction) -> Callable[[Values], acb]:
    """Give a function for a written number, which rounds it once at each working precision."""

    @cache
    def at(precision: int) -> acb:
        return acb(arb(fmpq(number.numerator, number.denominator)))

    if number.denominator == 1:
        exact = integer(number.numerator)
        return lambda _: exact
    return lambda _: at(ctx.prec)


def power(exponent: Node) -> Callable[[acb, acb], acb]:
    """Choose how to raise to this exponent: a written odd root of a negative number is real."""
    match exponent:
        case Node("*", (Node("number", _, p), Node("inv", (Node("number", _, q),)))):
            if p.isdigit() and q.isdigit() and int(q) % 2:
                sign = (-1) ** (int(p) % 2)
                return lambda base, e: sign * (-base) ** e if base.real < 0 else base**e
    return operator.pow


def carrying(operation: str, code: Code, parts: Sequence[Code] = ()) -> Code:
    """Wrap the code of an operation on `parts`, to say what follows if one of them diverges.

    `divergence.carried` has the rules. With "" for the operation, no divergence counts as shown.
    """
    if not code.approximate:
        return code

    def run(values: Values) -> acb:
        try:
            return code.run(values)
        except Diverges as fault:
            others = []
            for part in parts:
                with suppress(Undecided):  # the one at fault is remembered, and raises at once
                    others.append(part.run(values))
            alone = len(others) >= len(parts) - 1
            raise carried(fault, operation if alone else "", others) from None

    return code._replace(run=run)


def applied(function: Callable[..., acb], parts: list[Code], operation: str = "") -> Code:
    """Make the code of a function of these parts. The usual arities avoid a list, for speed."""
    runs = [part.run for part in parts]
    first, last = runs[0], runs[-1]
    if len(runs) == 1:
        code = joined(lambda values: function(first(values)), parts)
    elif len(runs) == 2:
        code = joined(lambda values: function(first(values), last(values)), parts)
    else:
        code = joined(lambda values: function(*[run(values) for run in runs]), parts)
    return carrying(operation, code, parts)


def chain(operation: str, parts: list[Code]) -> Code:
    """Make the code of a sum ("+") or a product ("*") of these parts, from left to right."""
    function = _CHAINS[operation]
    if len(parts) == 2:
        return applied(function, parts, operation)
    first, *rest = (part.run for part in parts)

    def run(values: Values) -> acb:
        result = first(values)
        for part in rest:
            result = function(result, part(values))
        return result

    return carrying(operation, joined(run, parts), parts)


def with_arguments(code: Code, arguments: Mapping[str, Code]) -> Code:
    """Make code that sets some variables to the values of `arguments`, and then runs `code`."""
    run = code.run
    runs = [(name, argument.run) for name, argument in arguments.items()]

    def called(values: Values) -> acb:
        inner = values.copy()
        for name, argument in runs:
            inner[name] = argument(values)
        return run(inner)

    return joined(called, [code._replace(free=code.free - arguments.keys()), *arguments.values()])
