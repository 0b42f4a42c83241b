"""Roots, derivatives and maxima of a function that gives balls.

Searches run in the coordinate t of a `Line`, so that they reach any scale in a few steps.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import acb, arb

from lifelib.claims.balls.coordinate import FARTHEST, OFF_CENTRE, Function, Line
from lifelib.claims.balls.effort import GUARD_BITS, USUAL, Effort, Undecided
from lifelib.numerics.arithmetic import NAN, ZERO, magnitude, sign_of, widened

_SIGN_BITS = 8  # of a value in the search for a root, which needs little more than its sign
_GUESS_ERROR = 1e-6  # in t: the first step from a guess that was computed in doubles
_BRACKET_STEPS = 90  # on each side: enough to double up to `FARTHEST`, with some steps back
_NEARLY_LINEAR = 0.01  # a bracket so narrow that its secant has the slope at the root
_MOST_STALLS = 2  # steps in a row that leave one end in place, before a bisection

GRID_POINTS = 24  # between the expected points, at which a maximum is first sought
_HEIGHT_BITS = 30  # a value on that grid with no more bits than these is passed over


class _Trial(NamedTuple):
    t: arb
    value: acb


class _Height(NamedTuple):
    t: float
    value: arb


def root(function: Function, line: Line, effort: Effort, guess: float = math.nan) -> acb:
    """Enclose a root in a ball on whose two sides the function has opposite signs.

    The method is regula falsi with Anderson and Björck's rule, and bisection where that stalls.
    It gives up only if it finds no change of sign: a root that is hard to narrow gets a wide ball.
    """
    goal = effort.goal + GUARD_BITS  # so that the root can be an end or a node of an integral
    floor = -math.inf  # an error in the function's value that is too small to move the root

    def at(t: arb) -> acb:
        return line.probe(function, t, _SIGN_BITS, floor)

    (a, fa), (b, fb) = _bracket(at, line.position(guess))  # b is always the later trial
    width, stalls = arb((1, -goal)), 0
    for _ in range(40 + 4 * goal):  # at worst, every fourth step is a bisection
        if abs(b - a) < 4 * width:
            break
        slope = (fb - fa) / (b - a)
        if abs(b - a) < _NEARLY_LINEAR:
            floor = magnitude(slope) - goal + _SIGN_BITS
        t = (b - fb.real / slope.real).mid()
        is_inside = t.is_finite() and (t - a) * (b - t) > 0
        if stalls > _MOST_STALLS or not is_inside:
            t, stalls = ((a + b) / 2).mid(), 0
        elif abs(t - b) < width:  # step over the root, to close the bracket
            t = (b + width * (1 if a > b else -1)).mid()
        ft = at(t)
        if not sign_of(ft):
            a, b = _beyond_the_noise(at, _Trial(t, ft), slope, width) or (a, b)
            break
        if sign_of(ft) == sign_of(fb):  # Anderson and Björck's rule, lest a stay for ever
            shrink = 1 - (ft.real / fb.real).mid()
            fa = fa * (shrink.mid() if shrink > 0 else 0.5)
            stalls += 1
        else:
            a, fa, stalls = b, fb, 0
        b, fb = t, ft
    return line.at(a)[0].union(line.at(b)[0])


def _beyond_the_noise(
    at: Callable[[arb], acb], near: _Trial, slope: acb, width: arb
) -> tuple[arb, arb] | None:
    """Bracket a trial that lies so near the root that its ball has no sign, or give None."""
    noise = width.max(2 * abs(near.value / slope).upper()) if near.value.is_finite() else width
    for j in range(6):
        left, right = (near.t - noise * 8**j).mid(), (near.t + noise * 8**j).mid()
        if sign_of(at(left)) * sign_of(at(right)) < 0:
            return left, right
    return None


def _bracket(at: Callable[[arb], acb], guess: float) -> tuple[_Trial, _Trial]:
    """Find two trials with opposite signs, about a guess of t that may be NaN.

    The two sides step out in turn, by steps that grow. Where there is no value, a side steps back.
    """
    if math.isnan(guess):
        start, first_step = arb(OFF_CENTRE), 0.5
    else:
        start, first_step = arb(guess + 3e-7), _GUESS_ERROR  # the root itself would have no sign
    value = at(start)
    first = _Trial(start, value) if sign_of(value) else None
    outermost, steps = {1: first, -1: first}, {1: first_step, -1: first_step}
    for side in (1, -1) * _BRACKET_STEPS:
        known = outermost[side]
        t = ((known.t if known else start) + side * steps[side]).mid()
        if abs(t) > FARTHEST or steps[side] < first_step / 1000:
            continue
        trial = _Trial(t, at(t))
        if not sign_of(trial.value):
            steps[side] *= 0.3 if known else 2
            continue
        for other in known, outermost[-side]:
            if other and sign_of(other.value) != sign_of(trial.value):
                return other, trial
        outermost[side] = trial
        steps[side] *= 2 if steps[side] > 0.1 else 30  # a poor guess is soon left behind
    raise Undecided("its equation has no root that could be found")


def derivative(function: Function, x: acb, effort: Effort) -> acb:
    """Differentiate by a central difference. Give NaN if the function has no value beside x.

    The error is of the order of the step's square, so the step is below half the goal's bits, and
    the precision is raised by the bits that then cancel. More work takes another step.
    """
    goal = effort.goal + GUARD_BITS
    size = magnitude(x) if not x.contains(0) else 0
    h = acb(arb((3, math.floor(size) - goal // 2 - 10 - effort.work)))
    with effort.raised(goal // 2 + 16 + effort.work):
        slope = (function(x + h) - function(x - h)) / (2 * h)
    return widened(slope, magnitude(slope) - goal) if slope.is_finite() else NAN


def argmax(function: Function, line: Line, effort: Effort, expected: Sequence[float]) -> acb:
    """Find where the function is greatest, which is an end if it rises all the way there.

    Each local maximum on a grid through the `expected` points is refined as a root of the slope,
    and the best is taken. It gives up if a point of the grid is higher still.
    """
    known = sorted(t for t in map(line.position, expected) if not math.isnan(t)) or [-3.0, 3.0]
    low, high, steps = known[0], known[-1], GRID_POINTS * effort.work
    grid = {*known, *(low + (high - low) * j / steps for j in range(1, steps))}
    for j in range(-effort.work, 6 * effort.work):  # and beyond them, at distances from 1/2 to 2^6
        grid |= {low - 2 ** (j / effort.work), high + 2 ** (j / effort.work)}
    with effort.inside(USUAL):
        left = _heights(function, line, sorted((t for t in grid if t < low), reverse=True))
        right = _heights(function, line, sorted(t for t in grid if t >= low), at_least_to=high)
        return _highest(function, line, effort, [*reversed(left), *right])


def _heights(
    function: Function, line: Line, ts: list[float], at_least_to: float = -math.inf
) -> list[_Height]:
    """Evaluate at each t in turn, and stop at the first value that lacks its digits."""
    found = []
    for t in ts:
        value = line.probe(function, t, _HEIGHT_BITS + 1)
        if value.is_finite() and value.rel_accuracy_bits() > _HEIGHT_BITS:
            found.append(_Height(t, value.real))
        elif t > at_least_to:
            break
    return found


def _highest(function: Function, line: Line, effort: Effort, grid: list[_Height]) -> acb:
    """Give the x of the highest among the two ends and the grid's refined local maxima."""
    if len(grid) < 3:
        raise Undecided("its maximum could not be found")

    def slope(t: acb) -> acb:
        return derivative(lambda shift: function(line.at((t + shift).real.mid())[0]), ZERO, effort)

    def summit(before: float, after: float) -> tuple[acb, arb]:
        between = Line(lambda: (acb(before), acb(after)))
        x = line.at(root(slope, between, effort).real)[0]
        return x, function(x).real

    candidates = [(line.low, grid[0].value), (line.high, grid[-1].value)]
    for before, here, after in zip(grid, grid[1:], grid[2:], strict=False):
        if before.value < here.value > after.value:
            candidates.append(summit(before.t, after.t))
    x, height = max(candidates, key=lambda candidate: candidate[1].mid())
    if any(point.value > height for point in grid):
        raise Undecided("its maximum could not be found")
    return x
