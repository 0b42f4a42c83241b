"""The Clenshaw-Curtis rules, at Arb's working precision.

The rule of even degree n integrates the polynomial through the n + 1 points cos(jπ/n). Its nodes
hold both ends, so nothing hides beside a cut, and all the nodes of the rule of degree n/2, so the
difference of the two estimates the error for nothing.
"""

import operator
from collections.abc import Callable
from functools import cache

from flint import acb, arb, ctx, fmpq

from lifelib.numerics.arithmetic import magnitude, widened

HIGHEST_DEGREE = 64


def node(j: int) -> arb:
    """Give node j of the highest rule on [−1, 1], counted from the left."""
    return _cosines(HIGHEST_DEGREE, ctx.prec)[HIGHEST_DEGREE - j]


def weights(degree: int) -> list[arb]:
    """Give a rule's weights on [−1, 1]. It uses every (HIGHEST_DEGREE / degree)th `node`."""
    return _weights(degree, ctx.prec)


def short_integral(function: Callable[[acb], acb], start: acb, end: acb, bits: int) -> acb | None:
    """Integrate between two positive points by one rule in log x. Give None if it lacks `bits`."""
    half = (end / start).log() / 2
    times = (start * (half * (1 + node(j))).exp() for j in range(0, HIGHEST_DEGREE + 1, 2))
    values = [function(time) * time for time in times]
    fine = half * sum(map(operator.mul, values, weights(HIGHEST_DEGREE // 2)))
    rough = half * sum(map(operator.mul, values[::2], weights(HIGHEST_DEGREE // 4)))
    found = widened(fine, magnitude(fine - rough)) if fine.is_finite() else fine
    return found if found.rel_accuracy_bits() >= bits and not found.is_zero() else None


@cache
def _cosines(n: int, precision: int) -> list[arb]:
    return [arb.cos_pi_fmpq(fmpq(j, n)) for j in range(2 * n)]


@cache
def _weights(n: int, precision: int) -> list[arb]:
    cosines, found = _cosines(n, precision), []
    for j in range(n + 1):
        total = arb(1)
        for k in range(1, n // 2 + 1):
            total -= (1 if 2 * k == n else 2) * cosines[2 * k * j % (2 * n)] / (4 * k * k - 1)
        found.append(total * (1 if j in (0, n) else 2) / n)
    return found
