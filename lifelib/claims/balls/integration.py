"""Integrals of a function that gives balls, by adaptive Clenshaw-Curtis quadrature.

The range is mapped onto the whole line of a coordinate t (see `Line`), where a singular end or a
heavy tail becomes an exponential decay. Then:

1. **Cuts.** The line is cut where the caller expects mass, and at the peaks that `peaks` finds.
2. **Tails.** From the outermost cuts, steps that double go out until the integrand is negligible,
   and some way beyond, to see that it stays so.
3. **Panels.** Between the cuts, a panel whose error is too large gets the rule of twice the
   degree, or is halved, until no error is.

The integral is **shown to diverge** if, far out, the integrand in t keeps one sign and does not
shrink. It **seems to diverge** if it does so only as far as it can be followed. We **give up** if
a tail does not become negligible, if `MOST_NODES` do not settle it (as when it oscillates for
ever), or if it is zero wherever it was probed.

With more `work`, the tails are followed that many times as far, and each panel is at last split
into that many, with new nodes.
"""

import math
import operator
from collections.abc import Sequence
from functools import partial
from itertools import pairwise, takewhile
from typing import NamedTuple

from flint import acb, arb

from lifelib.claims.balls.clenshaw_curtis import HIGHEST_DEGREE, weights
from lifelib.claims.balls.coordinate import FARTHEST, OFF_CENTRE, Function, Line, Place
from lifelib.claims.balls.divergence import FAR_OUT, FAR_VALUES, common_sign, never_shrink, soar
from lifelib.claims.balls.effort import USUAL, Diverges, Effort, Undecided
from lifelib.claims.balls.peaks import peaks
from lifelib.numerics.arithmetic import NAN, ZERO, error, magnitude, tight, widened

MOST_NODES = 6000
LOWEST_DEGREE = 8
HALVINGS = 100  # that the search for peaks may spend; ten times as many with more work
LOOKOUT = 24  # how far in t a tail is followed even if it is negligible
LARGEST = 1e12  # a size, past which a double cannot tell which of two values is larger
_BEYOND = (40, 80, 160)  # powers of 2: the t at which a divergence is looked at last
_MOST_RETREATS = 12  # halvings of a tail's step, where it has stepped to a point without a value
_SHORTEST_STEP, _LONGEST_STEP = 1 / 16, 2.0  # in t, with which a tail starts
_SPARE_BITS = 8  # below the goal, so that many negligible values are negligible together


class _Panel(NamedTuple):
    """A stretch of t with its integral by one rule. `size` is that of the integral of |g|."""

    low: float
    high: float
    degree: int
    value: acb
    size: float
    error: float


class _Integrand:
    """The integrand in t, g(t) = f(x(t)) x′(t), with its values so far and the largest size."""

    def __init__(self, function: Function, line: Line, effort: Effort, enclosed: bool) -> None:
        self.function, self.line, self.effort, self.enclosed = function, line, effort, enclosed
        self.values: dict[Place, tuple[acb, float]] = {}
        self.highest = -math.inf

    def over(self, t: arb) -> acb:
        """Give g on a ball of t, which may be wide. The value is not remembered."""
        x, slope = self.line.at(t)
        return self.function(x) * slope

    def at(self, place: Place) -> tuple[acb, float]:
        """Give g at a node and its size, as precisely as its share of the integral needs."""
        if place not in self.values:

            def compute() -> acb:
                x, slope = self.line.at_place(place)
                return self.function(x) * slope

            self.effort.spend()
            value = tight(compute, self.effort.goal - 4, self.negligible)
            size = magnitude(value)
            self.values[place] = value, size
            if size > self.highest and value.is_finite() and not value.contains(0):
                self.highest = size
        return self.values[place]

    def at_cut(self, t: float) -> tuple[acb, float]:
        return self.at((t, t, 0))

    @property
    def negligible(self) -> float:
        """The size below which a value cannot matter to the integral."""
        return self.highest - self.effort.goal - _SPARE_BITS

    def probe(self, t: float) -> acb:
        """Give g at a point, or NaN if it has no value there, or no digit where one matters."""
        try:
            value, size = self.at_cut(t)
        except Undecided:
            return NAN
        return NAN if value.contains(0) and size > self.negligible + _SPARE_BITS else value

    def panel(self, low: float, high: float, degree: int) -> _Panel:
        """Integrate by the rule of this degree. Its gap from the next lower one is the error."""
        inner = range(HIGHEST_DEGREE // degree, HIGHEST_DEGREE, HIGHEST_DEGREE // degree)
        places = [(low, low, 0), *((low, high, j) for j in inner), (high, high, 0)]
        values, sizes = zip(*map(self.at, places), strict=True)
        if max(sizes) == math.inf:
            raise Undecided("its integrand has no value at some point")
        half = (arb(high) - low) / 2
        fine = half * sum(map(operator.mul, values, weights(degree)), ZERO)
        rough = half * sum(map(operator.mul, values[::2], weights(degree // 2)), ZERO)
        gap = magnitude((fine - rough).mid())
        if gap < error(fine) + 2:  # all that differs is the noise in the values
            gap = -math.inf
        size = max(sizes) + math.log2((high - low) / degree)
        return _Panel(low, high, degree, fine, max(size, magnitude(fine)), gap)


def _tail(g: _Integrand, start: float, step: float, lookout: float) -> list[float]:
    """List cuts from `start` outwards, up to the first from which the integrand is negligible."""
    cuts: list[float] = []
    needed = 0  # how many of the cuts reach to the last value that matters
    t, retreats = start, 0
    while abs(t) < FARTHEST and g.highest < LARGEST and retreats < _MOST_RETREATS:
        value = g.probe(t + step)
        if not value.is_finite():
            if len(cuts) > needed:
                break
            step /= 2  # it may be negligible before it is lost
            retreats += 1
            continue
        t += step
        cuts.append(t)
        if magnitude(value) + math.log2(max(abs(step), 1)) > g.negligible + _SPARE_BITS / 2:
            needed = len(cuts)
        elif abs(t - start) > lookout:
            break
        if not retreats:
            step *= 2
    if len(cuts) == needed or g.highest >= LARGEST:
        raise _without_end(g, t, math.copysign(1, step))
    return cuts[: needed + 1]


def _far_value(g: _Integrand, t: arb) -> acb:
    """Give the integrand with as much precision as it needs, or NaN if none is enough."""
    try:
        value = tight(partial(g.over, t), 2 * g.effort.goal)
    except Undecided:
        return NAN
    return NAN if value.contains(0) and not value.is_zero() and error(value) > 0 else value


def _without_end(g: _Integrand, last: float, side: float) -> Undecided:
    """Make the error for a tail that still matters at `last`, its farthest t that has a value."""
    if g.highest >= LARGEST and not g.line.is_open(side):
        return Undecided("its integrand is too large to compute")
    span = max(abs(last) / 2, 0.1)
    ts = [arb(last - side * span * j / FAR_VALUES) for j in reversed(range(FAR_VALUES))]
    values = [_far_value(g, t) for t in ts]
    if abs(last) >= FARTHEST:  # ln(x)/x^1.00000001 still rises there, and converges
        beyond = (_far_value(g, arb(side * 2.0**power)) for power in _BEYOND)
        values += takewhile(acb.is_finite, beyond)
    sign = common_sign(values)
    if not sign or not never_shrink(values):
        return Undecided("its integrand could not be followed to the end of its range")
    soars = soar(values) and g.line.is_open(side)
    return Diverges("integral", sign, shown=g.enclosed and (abs(last) > FAR_OUT or soars))


def _refined(g: _Integrand, panel: _Panel) -> list[_Panel]:
    """Double a panel's degree if its rule converges. Else halve it, as at a kink or a spike."""
    low, high, degree = panel.low, panel.high, panel.degree
    converges = degree == LOWEST_DEGREE or panel.error < panel.size - degree / 4
    if degree < HIGHEST_DEGREE and converges:
        return [g.panel(low, high, 2 * degree)]
    middle = (low + high) / 2
    if not low < middle < high:
        raise Undecided("its integrand is singular inside its range")
    return [g.panel(low, middle, LOWEST_DEGREE), g.panel(middle, high, LOWEST_DEGREE)]


def _settled(g: _Integrand, panels: list[_Panel], most_nodes: int) -> list[_Panel]:
    """Refine the panels until the error of each is negligible beside the largest of them."""
    while len(g.values) < most_nodes:
        allowed = max(panel.size for panel in panels) - g.effort.goal
        if all(panel.error <= allowed for panel in panels):
            return panels
        finer = []
        for panel in panels:
            finer += [panel] if panel.error <= allowed else _refined(g, panel)
        panels = finer
    raise Undecided(f"its integral has not settled after {most_nodes:,} nodes")


def _split(g: _Integrand, panel: _Panel, parts: int) -> list[_Panel]:
    inner = (panel.low + (panel.high - panel.low) * j / parts for j in range(1, parts))
    edges = sorted({panel.low, *inner, panel.high})
    return [g.panel(low, high, panel.degree) for low, high in pairwise(edges)]


def _cuts(g: _Integrand, expected: Sequence[float], work: int, search: bool) -> list[float]:
    """List the t at which the panels start and end, from one negligible tail to the other."""
    cuts = {t for t in map(g.line.position, expected) if not math.isnan(t)}
    if search:
        cuts.update(peaks(g.over, g.effort.goal, HALVINGS * (1 if work == USUAL else 10)))
    inner = [t for t in sorted(cuts or {OFF_CENTRE}) if g.probe(t).is_finite()]
    if not inner:
        g.at_cut(OFF_CENTRE)  # which raises the reason, if it has one
        raise Undecided("its integrand has no value")
    gaps = [min(high - low, _LONGEST_STEP) for low, high in pairwise(inner)] or [_LONGEST_STEP]
    left = _tail(g, inner[0], -max(gaps[0], _SHORTEST_STEP), work * LOOKOUT)
    right = _tail(g, inner[-1], max(gaps[-1], _SHORTEST_STEP), work * LOOKOUT)
    return [*reversed(left), *inner, *right]


def integral(
    function: Function,
    line: Line,
    effort: Effort,
    expected: Sequence[float] = (),
    enclosed: bool = True,
    search: bool = True,
) -> acb:
    """Integrate over the line. The result is exactly 0 if every value that was seen is.

    Args:
        expected: Points x about which the integrand's mass is expected.
        enclosed: Whether the integrand holds no estimate of its own.
        search: Whether to search for peaks, for which the function must take wide balls.
    """
    g, work = _Integrand(function, line, effort, enclosed), effort.work
    with effort.inside(USUAL):
        cuts = _cuts(g, expected, work, search)
        panels = [g.panel(low, high, LOWEST_DEGREE) for low, high in pairwise(cuts)]
        panels = _settled(g, panels, MOST_NODES * work)
        if work > USUAL:
            panels = [part for panel in panels for part in _split(g, panel, work)]
            panels = _settled(g, panels, len(g.values) + MOST_NODES * work)
    total = sum((widened(panel.value, panel.error) for panel in panels), ZERO)
    (_, left_tail), (_, right_tail) = g.at_cut(cuts[0]), g.at_cut(cuts[-1])
    return widened(total, max(left_tail, right_tail) + 1)
