"""The sum of a slow series from its first terms, by the d transformation of Levin and Sidi.

The transformation of order m supposes that the remainder after term k is

    Σ_{j < m} k^(j+1) Δ^j a_k (b_j0 + b_j1/k + b_j2/k² + ...),

and solves a linear system for the sum and the b. Order 1 is Levin's u transformation, for terms
with a smooth ratio. Order 2 suits Fourier series and orthogonal polynomials.

It gives a sum to many a divergent series too, so the caller must know that this one converges.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from flint import acb, acb_mat

from lifelib.numerics.arithmetic import NAN

ORDERS = (1, 2, 3)


def transformed(terms: Sequence[acb], order: int, powers: int) -> acb:
    """Estimate the sum, with so many `powers` of 1/k in each part of the remainder.

    The equations are spread evenly over the later terms. If they are singular, the result is NaN.
    """
    partial_sums = list(accumulate(terms))
    differences = [list(terms)]
    while len(differences) < order:
        differences.append([b - a for a, b in pairwise(differences[-1])])
    unknowns, last = order * powers + 1, len(terms) - order
    stride = max(1, last // (2 * unknowns))
    rows, sums = [], []
    for k in range(last, last - stride * unknowns, -stride):
        reciprocal = acb(last + 1) / (k + 1)  # of k, scaled to be near 1
        row = [acb(1)]
        for j, difference in enumerate(differences):
            row += [difference[k] * reciprocal ** (i - j - 1) for i in range(powers)]
        rows.append(row)
        sums.append([partial_sums[k]])
    try:
        return acb_mat(rows).solve(acb_mat(sums), algorithm="precond")[0, 0]
    except ZeroDivisionError:
        return NAN


def transformations(count: int, bits: int) -> list[tuple[int, int]]:
    """List the orders and numbers of powers to try on so many terms, the simplest first.

    The first terms are far from their asymptotic form, so a third of them enter no equation.
    """
    choices = [(order, bits // share) for order in ORDERS for share in (6, 4, 3, 2)]
    return [(order, powers) for order, powers in choices if order * (powers + 1) < 2 * count // 3]
