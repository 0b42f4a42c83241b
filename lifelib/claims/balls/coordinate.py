"""Any interval as the whole line of a coordinate t: a logarithm, a logit or an inverse sinh."""

import math
from collections.abc import Callable

from flint import acb, arb, ctx

from lifelib.claims.balls.clenshaw_curtis import node
from lifelib.claims.balls.effort import Undecided
from lifelib.numerics.arithmetic import NAN, infinite, tight

Function = Callable[[acb], acb]
Ends = Callable[[], tuple[acb, acb]]
# A node of quadrature: its panel's two ends in t, and its number there. An end itself is (t, t, 0).
# It is a plain tuple because one is built and hashed for every value of an integrand.
Place = tuple[float, float, int]
MOST_PLACES = 30_000  # that one line remembers
FARTHEST = 2**21  # the largest |t| at which an integrand or a root is sought
OFF_CENTRE = 0.137  # a first t, away from the round numbers at which formulas are singular


class Line:
    """An interval as the whole line of t, on which a power of the distance to an end is exp(ct).

    The ends are computed again whenever the precision rises, so that x can come close to them.
    """

    def __init__(self, ends: Ends) -> None:
        self._ends, self._known = ends, {ctx.prec: ends()}
        self.low, self.high = self._known[ctx.prec]
        self._places: dict[tuple[Place, int], tuple[acb, acb]] = {}
        self.open_below, self.open_above = bool(infinite(self.low)), bool(infinite(self.high))
        if not all(end.is_finite() or infinite(end) for end in (self.low, self.high)):
            raise Undecided("an end of its range has no value")

    def is_open(self, side: float) -> bool:
        """Whether the end is infinite on the side of t with this sign."""
        return self.open_above if side > 0 else self.open_below

    def at(self, t: arb | float) -> tuple[acb, acb]:
        """Give x and dx/dt. x is reckoned from the nearer finite end, so that nothing cancels."""
        if ctx.prec not in self._known:
            self._known[ctx.prec] = self._ends()
        low, high = self._known[ctx.prec]
        z = acb(t)
        if self.open_below and self.open_above:
            return z.sinh(), z.cosh()
        if self.open_above:
            distance = z.exp()
            return low + distance, distance
        if self.open_below:
            distance = (-z).exp()
            return high - distance, distance
        odds = (-z if t > 0 else z).exp()
        distance = (high - low) * odds / (1 + odds)
        x = high - distance if t > 0 else low + distance
        return x, distance / (1 + odds)

    def probe(self, function: Function, t: arb | float, bits: int, floor: float = -math.inf) -> acb:
        """Give f(x(t)) to so many bits or within 2^floor, or NaN, so that a search can go on."""
        try:
            return tight(lambda: function(self.at(t)[0]), bits, floor)
        except Undecided:
            return NAN

    def at_place(self, place: Place) -> tuple[acb, acb]:
        """Give x and dx/dt at a node, as the same balls each time, so that integrals share work."""
        key = place, ctx.prec
        if key not in self._places:
            if len(self._places) > MOST_PLACES:
                self._places.clear()
            low, high, j = place
            t = low if low == high else low + (arb(high) - low) * (1 + node(j)) / 2
            self._places[key] = self.at(t)
        return self._places[key]

    def position(self, x: float) -> float:
        """Give the t of a point x, or NaN if it is not inside the interval."""
        below, above = x - float(self.low.real.mid()), float(self.high.real.mid()) - x
        if not (below > 0 and above > 0):
            return math.nan
        if self.open_below and self.open_above:
            return math.asinh(x)
        return math.log(1 if self.open_below else below) - math.log(1 if self.open_above else above)
