"""Roots, maxima, limits and derivatives of a function that gives balls."""

import math
from collections.abc import Callable
from itertools import count, pairwise

from flint import acb, arb, ctx

from lifelib.expressions.arithmetic import (
    NAN,
    ZERO,
    Diverges,
    Effort,
    Undecided,
    error,
    infinite,
    magnitude,
    tight,
    widened,
)

Function = Callable[[acb], acb]
Ends = Callable[[], tuple[acb, acb]]
FARTHEST = 2**21  # of a coordinate t


class Line:
    """An interval as the whole line of t, on which a power of the distance to an end is exp(ct).

    The ends are computed again whenever the precision rises, so that x can come close to them.
    """

    def __init__(self, ends: Ends) -> None:
        self._ends, self._known = ends, {ctx.prec: ends()}
        self.low, self.high = self._known[ctx.prec]
        self.open = bool(infinite(self.low)), bool(infinite(self.high))
        if not all(end.is_finite() or infinite(end) for end in (self.low, self.high)):
            raise Undecided("an end of its range has no value")

    def at(self, t: arb | float) -> tuple[acb, acb]:
        """x and dx/dt."""
        if ctx.prec not in self._known:
            self._known[ctx.prec] = self._ends()
        (low, high), z = self._known[ctx.prec], acb(t)
        if all(self.open):
            return z.sinh(), z.cosh()
        if any(self.open):
            step = (-z if self.open[0] else z).exp()
            return high - step if self.open[0] else low + step, step
        odds = (-z if t > 0 else z).exp()
        step = (high - low) * odds / (1 + odds)
        return high - step if t > 0 else low + step, step / (1 + odds)

    def position(self, x: float) -> float:
        """The t of a point, or NaN if it is not inside."""
        below, above = x - float(self.low.real.mid()), float(self.high.real.mid()) - x
        if not (below > 0 and above > 0):
            return math.nan
        if all(self.open):
            return math.asinh(x)
        return math.log(1 if self.open[0] else below) - math.log(1 if self.open[1] else above)


def _sign(z: acb) -> int:
    return 1 if z.real > 0 else -1 if z.real < 0 else 0


def _probe(
    function: Function, line: Line, t: arb | float, bits: int, floor: float = -math.inf
) -> acb:
    """NaN where the function has no value: a search must go on without it."""
    try:
        return tight(lambda: function(line.at(t)[0]), bits, floor)
    except Undecided:
        return NAN


def root(function: Function, line: Line, effort: Effort, guess: float = math.nan) -> acb:
    """A ball on whose two sides the function has opposite signs."""
    floor = -math.inf

    def at(t: arb) -> acb:
        effort.spend()
        return _probe(function, line, t, 8, floor)

    near = line.position(guess)
    start, step = (0.137, 0.5) if math.isnan(near) else (near + 3e-7, 1e-6)
    (a, fa), (b, fb) = _bracket(at, arb(start), step)
    width, stale = arb((1, -effort.goal)), 0
    for _ in range(40 + 4 * effort.goal):
        if abs(b - a) < 4 * width:
            break
        slope = (fb - fa) / (b - a)
        floor = magnitude(slope) - effort.goal + 8 if abs(b - a) < 0.01 else floor
        t = (b - fb.real / slope.real).mid()
        if stale > 2 or not t.is_finite() or not (t - a) * (b - t) > 0:
            t, stale = ((a + b) / 2).mid(), 0
        elif abs(t - b) < width:
            t = (b + width * (1 if a > b else -1)).mid()
        if not _sign(ft := at(t)):  # within the noise of the root: find how far that reaches
            noise = width.max(2 * abs(ft / slope).upper()) if ft.is_finite() else width
            sides = (((t - noise * 8**j).mid(), (t + noise * 8**j).mid()) for j in range(6))
            opposite = (ends for ends in sides if math.prod(_sign(at(e)) for e in ends) < 0)
            a, b = next(opposite, (a, b))
            break
        if _sign(ft) == _sign(fb):  # Anderson and Björck's rule, lest one end stay for ever
            shrink = 1 - (ft.real / fb.real).mid()
            fa, stale = fa * (shrink.mid() if shrink > 0 else 0.5), stale + 1
        else:
            a, fa, stale = b, fb, 0
        b, fb = t, ft
    return line.at(a)[0].union(line.at(b)[0])


def _bracket(at: Callable[[arb], acb], start: arb, step: float) -> list[tuple[arb, acb]]:
    """Two points with opposite signs. Each side steps out, and back where it finds no value."""
    first = (start, value) if _sign(value := at(start)) else None
    last, steps = {1: first, -1: first}, {1: step, -1: step}
    for _ in range(90):
        for side, known in last.items():
            t = ((known[0] if known else start) + side * steps[side]).mid()
            if abs(t) > FARTHEST or steps[side] < step / 1000:
                continue
            if not _sign(value := at(t)):
                steps[side] *= 0.3 if known else 2
                continue
            for other in known, last[-side]:
                if other and _sign(other[1]) != _sign(value):
                    return [other, (t, value)]
            last[side], steps[side] = (t, value), steps[side] * (2 if steps[side] > 0.1 else 30)
    raise Undecided("its equation has no root that could be found")


def derivative(function: Function, x: acb, effort: Effort) -> acb:
    """By a central difference, with a step so short that it is exact to the goal."""
    goal = effort.goal
    size = magnitude(x) if not x.contains(0) else 0
    h = acb(arb((3 + 2 * effort.way, math.floor(size) - goal // 2 - 10)))
    with effort.raised(goal // 2 + 16):
        slope = (function(x + h) - function(x - h)) / (2 * h)
    return widened(slope, magnitude(slope) - goal) if slope.is_finite() else NAN


def argmax(function: Function, line: Line, effort: Effort, hints: list[float]) -> acb:
    """Where the function is greatest: an end, if it rises all the way there."""

    def at(t: float) -> acb:
        effort.spend()
        return _probe(function, line, t, 36)

    known = [t for t in map(line.position, hints) if not math.isnan(t)] or [-3.0, 3.0]
    low, high, steps = min(known), max(known), 24 + 7 * effort.way
    ts = [low + (high - low) * j / steps for j in range(steps + 1)]
    ts = [*(low - 2**j for j in range(5, -2, -1)), *ts, *(high + 2**j for j in range(-1, 6))]
    values = [(t, v) for t in ts if (v := at(t)).is_finite() and v.rel_accuracy_bits() > 30]
    if len(values) < 3:
        raise Undecided("its maximum could not be found")
    best = max(range(len(values)), key=lambda i: values[i][1].real.mid())
    for end, (_, value) in (line.low, values[0]), (line.high, values[-1]):
        if not value.real < values[best][1].real:
            return end

    def slope(t: acb) -> acb:
        return derivative(lambda shift: function(line.at((t + shift).real.mid())[0]), ZERO, effort)

    between = Line(lambda: (acb(values[best - 1][0]), acb(values[best + 1][0])))
    return line.at(root(slope, between, effort).real)[0]


def limit(function: Function, line: Line, side: int, effort: Effort) -> acb:
    """At the end of the line on that side, from values ever closer to it."""

    def followed(ts: list[float]) -> list[acb]:
        found: list[acb] = []
        for t in ts:
            effort.spend()
            value = _probe(function, line, side * t, 2 * effort.goal)
            if not value.is_finite() or value.rel_accuracy_bits() < effort.goal - 8:
                break
            found.append(value)
        return found

    doubling = [(1 + 0.21 * effort.way) * 2.0**j for j in range(-1, 14)]
    far = followed(doubling)
    reach = doubling[len(far) - 1] if far else 0.0
    if effort.way and reach < 30:  # a near view may confirm, but it is no second opinion
        raise Undecided("its limit could not be followed far enough")
    if reach < 30:
        far = followed([reach * (1 + j / 8) / 2 for j in range(25)])
    if len(far) < 5:
        raise Undecided("its limit could not be followed far enough")
    gaps = [magnitude(b - a) for a, b in pairwise(far)]
    if gaps[-1] < magnitude(far[-1]) - effort.goal:
        return widened(far[-1], max(gaps[-1], magnitude(far[-1]) - effort.goal))
    sizes = list(map(magnitude, far[-4:]))
    if all(b < a - 0.01 for a, b in pairwise(sizes)) and sizes[-1] < magnitude(far[0]) - 60:
        return ZERO
    if all(b > a - 1e-9 for a, b in pairwise(gaps[-3:])) and sizes == sorted(sizes):
        raise Diverges("limit", _sign(far[-1]))
    return _extrapolated(far[-9:], effort)


def _extrapolated(values: list[acb], effort: Effort) -> acb:
    """Wynn's epsilon algorithm, which removes the terms of the error that shrink geometrically."""
    with ctx.workprec(4 * ctx.prec):
        before, column, found = [ZERO] * len(values), [v.mid() for v in values], []
        for level in count(1):
            steps = zip(before[1:], pairwise(column), strict=False)
            before, column = column, [(c + 1 / (b - a)).mid() for c, (a, b) in steps]
            if len(column) < 2 or not all(z.is_finite() for z in column):
                break
            if level % 2 == 0:
                found.append(widened(column[-1], magnitude(column[-1] - column[-2]) + 2))
    best = min(found, key=error, default=NAN)
    if error(best) > max(map(magnitude, values)) - 28:
        raise Undecided("its limit is approached too slowly to be found")
    return ZERO if best.contains(0) else best
