"""Find the peaks of an integrand, which the nodes of a rule could miss, by branch and bound.

Evaluated on a whole cell as one ball, the integrand is bounded there. A cell is clear if that
bound is negligible, or hardly above the values at the cell's ends. Any other cell is halved, the
widest first, until all are clear or the allowed number of halvings is spent.
"""

import math
from collections import deque
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from flint import acb, arb

from lifelib.claims.balls.coordinate import OFF_CENTRE
from lifelib.claims.balls.effort import Undecided
from lifelib.numerics.arithmetic import magnitude

REACH = 32  # the largest |t| that is searched: on a half line, x from 1e-14 to 1e14
_FIRST_CELL = 4  # the width in t of the cells with which the search starts
_NARROWEST_UNBOUNDED = 1 / 16  # a narrower cell that still has no bound is passed over


def peaks(integrand: Callable[[arb], acb], goal: int, halvings: int) -> list[float]:
    """List the t at which the integrand is above its neighbours, and is not negligible."""
    size = partial(_size, integrand)
    edges = [t + OFF_CENTRE for t in range(-REACH, REACH + 1, _FIRST_CELL)]
    sizes = {t: size(t) for t in edges}
    highest = max(filter(math.isfinite, sizes.values()), default=-math.inf)
    cells = deque(pairwise(edges))
    while cells and halvings:
        a, b = cells.popleft()
        middle = (a + b) / 2
        bound = size(middle, (b - a) / 2)
        if bound <= max(sizes[a], sizes[b]) + 1 or bound + math.log2(b - a) < highest - goal:
            continue
        if bound < math.inf or b - a > _NARROWEST_UNBOUNDED:
            halvings -= 1
            sizes[middle] = size(middle)
            if sizes[middle] < math.inf:
                highest = max(highest, sizes[middle])
            cells += (a, middle), (middle, b)
    return _local_maxima(sizes, above=highest - goal)


def _size(integrand: Callable[[arb], acb], t: float, radius: float = 0.0) -> float:
    """Bound the integrand's size about t. Give ∞ if it has no bound, or at a point no digit."""
    try:
        value = integrand(arb(t, radius))
    except Undecided:
        return math.inf
    is_lost = not radius and value.contains(0) and not value.is_zero()
    return math.inf if is_lost else magnitude(value)


def _local_maxima(sizes: dict[float, float], above: float) -> list[float]:
    ts = sorted(t for t, size in sizes.items() if size < math.inf)
    return [
        t
        for before, t, after in zip(ts, ts[1:], ts[2:], strict=False)
        if sizes[t] > max(sizes[before], sizes[after], above)
    ]
