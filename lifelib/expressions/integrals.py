"""Integrals of a function that gives balls, in ways that share no node, cut or rule.

The first finds the integrand's peak by itself, and uses the trapezoidal rule on a
double-exponential scale. The others cut the range at given points, and use adaptive Gauss rules.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from flint import acb, arb, ctx

from lifelib.expressions.arithmetic import (
    ZERO,
    Diverges,
    Effort,
    Undecided,
    error,
    magnitude,
    tight,
    widened,
)
from lifelib.expressions.calculus import FARTHEST, Function, Line

MOST_HALVINGS, MOST_PANELS = 7, 400
LARGEST = 1e9  # of a binary logarithm, past which a double cannot tell whether it rises
_UNSETTLED = "its integral does not settle"


class _Integrand:
    """In the coordinate t. `size` is a binary logarithm, or NaN where there is no usable value."""

    def __init__(self, function: Function, line: Line, effort: Effort) -> None:
        self.function, self.line, self.effort = function, line, effort
        self.peak, self.signs = -math.inf, dict[float, int]()
        self.fault = Undecided("its integrand has no value")

    def once(self, t: arb | float) -> acb:
        x, slope = self.line.at(t)
        return self.function(x) * slope

    def __call__(self, t: arb) -> acb:
        self.effort.spend()
        goal = self.effort.goal
        value = tight(lambda: self.once(t), goal - 6, self.peak - goal - 6)
        if not value.is_finite():
            raise Undecided("its integrand has no value at some point")
        return value

    def size(self, t: float) -> float:
        self.effort.spend()
        floor = self.peak - self.effort.goal - 12
        try:
            value = tight(lambda: self.once(t), 10, floor)
        except Undecided as fault:
            self.fault = fault
            return math.nan
        if not value.is_finite() or value.rel_accuracy_bits() < 10 and error(value) > floor:
            return math.nan
        self.signs[t] = 1 if value.real > 0 else -1 if value.real < 0 else 0
        return magnitude(value)

    def unbounded(self, t: float, rising: bool) -> Undecided:
        soars = self.size(t) > 5000 and (self.line.open[t > 0] or abs(t) > 12)
        if rising and (abs(t) > 40 or soars):
            return Diverges("integral", self.signs.get(t, 0))
        return Undecided("its integrand could not be followed to the end of its range")

    def summit(self, starts: Sequence[float]) -> tuple[float, float] | None:
        """A point near the top of a peak, and the peak's width. None if all is zero."""
        others = [sign * 1.9**j for j in range(12) for sign in (1, -1)]
        sizes = {t: self.size(t) for t in starts}
        for t in others:
            if any(map(math.isfinite, sizes.values())):
                break
            sizes[t] = self.size(t)
        if not (usable := {t: size for t, size in sizes.items() if math.isfinite(size)}):
            if -math.inf in sizes.values():
                return None
            raise self.fault
        t = max(usable, key=usable.__getitem__)
        if usable[t] > LARGEST:
            raise Undecided("its integrand is too large to compute")
        self.peak, steps, steep = usable[t], {1: 1.0, -1: 1.0}, set[int]()
        pending = [1, -1]
        for _ in range(300):
            if not pending:
                return t, min(steps.values())
            side = pending[-1]
            size = self.size(t + side * steps[side])
            if size > self.peak - 1e-9:
                t, self.peak = t + side * steps[side], size
                if abs(t) > FARTHEST or size > LARGEST:
                    raise self.unbounded(t, True)
                steps[-side], pending = steps[side], [-side, side]
                steps[side] *= 0.6 if side in steep else 2
            elif size > self.peak - 3:
                pending.pop()
            else:
                steps[side] /= 2.3
                steep.add(side)
                if (
                    steps[side] < 1e-9 * max(1, abs(t))
                    or math.isnan(size)
                    and steps[side] < 1e-3 * (abs(t) > 5)
                ):
                    if math.isnan(size):
                        raise self.unbounded(t, True)
                    steps[side] = steps[-side]  # it jumps here
                    pending.pop()
        raise Undecided(_UNSETTLED)

    def extent(self, t: float, step: float, least: float) -> float:
        """How far from t, at least `least`, all that lies beyond is negligible."""
        growth, distance, barrier = 2 - 0.17 * self.effort.way, 0.0, math.inf
        last, rising, side = self.peak, False, math.copysign(1, step)
        for _ in range(90):
            ahead = min(max(distance * growth, 3 * abs(step)), (distance + barrier) / 2)
            if ahead > FARTHEST or ahead < distance * 1.002:
                break
            if math.isnan(size := self.size(t + side * ahead)):
                barrier = ahead
                continue
            distance, last, rising = ahead, size, size > last - 1e-9
            self.peak = max(self.peak, size)
            if self.peak > LARGEST:
                break
            negligible = self.peak - self.effort.goal - 6
            if size + math.log2(distance / abs(step)) < negligible and distance >= least:
                beyond = self.returns(t, side, distance, negligible)
                if beyond is None:
                    return distance
                distance, last, rising = beyond, self.size(t + side * beyond), True
        raise self.unbounded(t + side * distance, rising)

    def returns(self, t: float, side: float, distance: float, negligible: float) -> float | None:
        """A distance at which the integrand is large again, as exp(x/1000) makes it in the end."""
        for ahead in 1.3 * distance, 2 * distance + 8, 4 * distance + 50:
            try:
                value = self.once(t + side * ahead)
            except Undecided:
                break
            if value.is_finite() and not value.contains(0) and magnitude(value) > negligible + 4:
                return ahead
        return None


def integral(function: Function, line: Line, effort: Effort, hints: Sequence[float] = ()) -> acb:
    """`hints` are points where the integrand may be large. The first way does without them."""
    g = _Integrand(function, line, effort)
    cuts = [t for t in map(line.position, hints if effort.way else ()) if not math.isnan(t)]
    if (found := g.summit(cuts or [0.137 + 0.6 * effort.way])) is None:
        return ZERO
    top, width = found
    cuts = [t for t in cuts if g.size(t) > g.peak - effort.goal]
    left, right = (
        g.extent(top, side * width, max([0.0, *(side * (t - top) for t in cuts)]))
        for side in (-1, 1)
    )
    if effort.way == 0:
        return _trapezoid(g, top, 1.5 * width, left, right)
    for side, reach in (-1, left), (1, right):
        doubling = (width * (0.8 + effort.way) ** j for j in range(60))
        cuts += [top + side * distance for distance in (*doubling, reach) if distance <= reach]
    return _gauss(g, sorted(set(cuts)), 9 + 3 * effort.way + effort.goal // 48)


def _trapezoid(g: _Integrand, top: float, width: float, left: float, right: float) -> acb:
    first, last, goal = -math.asinh(left / width), math.asinh(right / width), g.effort.goal
    total, absolute, before = ZERO, ZERO, ZERO
    for level in range(1, MOST_HALVINGS + 2):
        for j in range(math.ceil(first * 2**level), math.floor(last * 2**level) + 1):
            if level == 1 or j % 2:
                sinh, cosh = arb((j, -level)).sinh_cosh()
                term = g((top + width * sinh).mid()) * cosh
                total, absolute = total + term, absolute + term.abs_upper()
        value, scale = total * width / 2**level, magnitude(absolute * width) - level
        # Each halving about doubles the digits, so the last is far better than this difference.
        if level > 2 and magnitude((value - before).mid()) < max(scale - 0.75 * goal, error(value)):
            return widened(value, scale - goal)
        before = value
    raise Undecided(_UNSETTLED)


@cache
def _rule(order: int, bits: int) -> list[tuple[arb, arb]]:
    with ctx.workprec(bits):
        return [arb.legendre_p_root(order, k, weight=True) for k in range(order)]


def _gauss(g: _Integrand, cuts: list[float], order: int) -> acb:
    def panel(a: float, b: float) -> acb:
        middle, half = (arb(a) + b) / 2, (arb(b) - a) / 2
        terms = (g((middle + half * node).mid()) * w for node, w in _rule(order, ctx.prec))
        return sum(terms, ZERO) * half

    pending = [(a, b, panel(a, b)) for a, b in pairwise(cuts)]
    allowed = max(magnitude(value) for *_, value in pending) - g.effort.goal
    total = ZERO
    for _ in range(MOST_PANELS):
        if not pending:
            return widened(total, allowed + 2)
        a, b, rough = pending.pop()
        middle = a + (b - a) * (0.5 - 0.03 * g.effort.way)
        halves = [(a, middle, panel(a, middle)), (middle, b, panel(middle, b))]
        fine = halves[0][2] + halves[1][2]
        if magnitude((fine - rough).mid()) < max(allowed, error(fine) + 1):
            total += fine
        else:
            pending += halves
    raise Undecided(_UNSETTLED)
