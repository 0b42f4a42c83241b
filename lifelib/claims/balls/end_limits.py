"""The limit of a function at one end of a `Line`, from its values ever closer to that end.

The values are followed out to t = 2^160, or as far as they can be computed. They must settle, or
fall to nothing, or yield to Wynn's extrapolation; otherwise we give up. An infinite limit is shown
if a function that holds no estimate grows far out, by steps that do not shrink.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import count, pairwise

from flint import acb, ctx

from lifelib.claims.balls.coordinate import Function, Line
from lifelib.claims.balls.divergence import FAR_OUT, FAR_VALUES, common_sign, never_shrink, soar
from lifelib.claims.balls.effort import Diverges, Effort, Undecided
from lifelib.numerics.arithmetic import NAN, ZERO, error, magnitude, widened

# The t of the values, as powers of 2. Only those that double are fit for extrapolation.
_DOUBLING_POWERS = range(-1, 14)
_FAR_POWERS = (20, 40, 80, 160)
_SHORT_REACH = 30  # if the values are lost before this t, they are taken in even steps instead
_FEWEST_VALUES = 5
_EXTRAPOLATED_VALUES = 9  # which give Wynn's algorithm three orders to choose from
_EXTRAPOLATED_BITS = 28  # that its result must have: a digit more than a confirmation needs
_VANISHED_BITS = 60  # values that have fallen by so much, and still fall, tend to 0


def limit(function: Function, line: Line, side: int, effort: Effort, enclosed: bool) -> acb:
    """Give the limit at the upper end of the line if `side` is 1, and at the lower if it is −1."""
    followed = partial(_followed, function, line, side, effort.goal)
    ts = _distances(effort.work)
    values = followed(ts)
    reach = ts[len(values) - 1] if values else 0.0
    is_short = reach < _SHORT_REACH
    if is_short:  # a power of x is geometric in t, so even steps suit the extrapolation
        values = followed([reach * (1 + j / 8) / 2 for j in range(25)])
    if len(values) < _FEWEST_VALUES:
        raise Undecided("its limit could not be followed far enough")
    if (found := _settled(values, effort.goal)) is not None:
        return found
    if _grow_steadily(values[-4:]):
        far = followed([reach * (1 + j / FAR_VALUES) / 2 for j in range(FAR_VALUES)])
        raise _growth(far, shown=enclosed and (reach > FAR_OUT or soar(values)))
    regular = values if is_short else values[: len(_DOUBLING_POWERS)]
    return _extrapolated(regular[-_EXTRAPOLATED_VALUES:])


def _distances(work: int) -> list[float]:
    """List the t at which to take values. More work takes other ones, and goes farther."""
    farther = [_FAR_POWERS[-1] * 2**j for j in range(1, work // 4 + 1)]
    stretch = 1 + math.log2(work) / 5
    return [stretch * 2.0**power for power in (*_DOUBLING_POWERS, *_FAR_POWERS, *farther)]


def _followed(
    function: Function, line: Line, side: int, goal: int, ts: Sequence[float]
) -> list[acb]:
    """Give the values at these distances on one side, up to the first that lacks its digits."""
    found: list[acb] = []
    for t in ts:
        value = line.probe(function, side * t, 2 * goal)
        if not value.is_finite() or value.rel_accuracy_bits() < goal - 8:
            break
        found.append(value)
    return found


def _settled(values: list[acb], goal: int) -> acb | None:
    """Give the limit if the values have stopped moving or have fallen to nothing, or else None."""
    step, before = values[-1] - values[-2], values[-2] - values[-3]
    sizes = list(map(magnitude, values))
    slows = step.contains(0) or abs(step) < abs(before)
    if slows and magnitude(step) <= sizes[-1] - goal:
        return widened(values[-1], sizes[-1] - goal)
    falls = all(b < a for a, b in pairwise(sizes[-4:]))
    if falls and sizes[-1] < max(sizes) - _VANISHED_BITS:
        return widened(ZERO, sizes[-1])
    return None


def _grow_steadily(values: list[acb]) -> bool:
    """Whether neither the values nor the steps between them ever shrink."""
    return never_shrink(values) and never_shrink([b - a for a, b in pairwise(values)])


def _growth(far: list[acb], shown: bool) -> Undecided:
    """Make the error for a function that seems to grow without bound, from its farthest values."""
    sign = common_sign(far)
    if len(far) == FAR_VALUES and never_shrink(far) and sign:
        return Diverges("limit", sign, shown)
    return Undecided("its values do not settle")


def _extrapolated(values: list[acb]) -> acb:
    """Apply Wynn's epsilon algorithm, which removes the errors that shrink geometrically.

    Each even column of its table estimates the limit. The one whose last two agree best is taken.
    """
    estimates = []
    with ctx.workprec(4 * ctx.prec):
        before, column = [ZERO] * len(values), [value.mid() for value in values]
        for level in count(1):
            steps = zip(before[1:], pairwise(column), strict=False)
            before, column = column, [(c + 1 / (b - a)).mid() for c, (a, b) in steps]
            if len(column) < 2 or not all(z.is_finite() for z in column):
                break
            if level % 2 == 0:
                estimates.append(widened(column[-1], magnitude(column[-1] - column[-2]) + 2))
    best = min(estimates, key=error, default=NAN)
    if error(best) > max(map(magnitude, values)) - _EXTRAPOLATED_BITS:
        raise Undecided("its limit is approached too slowly to be found")
    return ZERO if best.contains(0) else best
