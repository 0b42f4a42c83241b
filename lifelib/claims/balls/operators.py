"""The code of sums, products, integrals, roots, maxima, limits and derivatives.

Each binds a variable in a body. This module checks the ends of its range, and hands the body to
the numerical method as a function of that variable.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb

from lifelib.claims.balls import calculus, end_limits, integration
from lifelib.claims.balls.code import Code, Values, integer, joined
from lifelib.claims.balls.coordinate import Function, Line
from lifelib.claims.balls.divergence import carried
from lifelib.claims.balls.effort import DOUBLE, USUAL, Diverges, Effort, Undecided
from lifelib.claims.balls.series import series
from lifelib.numerics.arithmetic import INF, ONE, ZERO, infinite, whole

MOST_LINES = 100  # that are remembered, with their nodes
_SPOT_TOLERANCE = 1e-8  # a tenth of what a confirmation allows
_BESIDE = acb(arb((1, -30)))  # a step to either side of a limit's point, to see where it is real


class Binding(NamedTuple):
    """The compiled arguments of an operator: its variable, its body, and those that follow."""

    variable: str
    body: Code
    ends: list[Code]

    def function(self, values: Values) -> Function:
        """Give the body as a function of the bound variable alone."""
        run, variable = self.body.run, self.variable
        return lambda z: run({**values, variable: z})

    def code(self, run: Callable[[Values], acb], *more: Code, estimates: bool) -> Code:
        """Make the operator's own code, from a function that runs these parts and any `more`."""
        body = self.body._replace(free=self.body.free - {self.variable})
        code = joined(run, [body, *self.ends, *more])
        return code._replace(approximate=code.approximate or estimates, loops=True)

    def uses_model(self) -> bool:
        return any(part.uses_model for part in (self.body, *self.ends))


class Operators:
    """Compiles the operators of one scope, and holds what they share while they run.

    `effort` is that of the value that is being computed. If the scope has a model, `support` has
    the two ends of its range, and `quantiles` gives points between which its mass lies. An
    integral of code that `uses_model` is split at the former, and has its panels cut at the latter.
    """

    def __init__(self) -> None:
        self.effort = Effort()
        self.support: Sequence[Code] = ()
        self.quantiles: Callable[[Values], Sequence[float]] = lambda values: ()
        self._lines: dict[tuple[int, int], Line] = {}

    def sum(self, binding: Binding, endless: bool, is_product: bool) -> Code:
        """Compile a sum or a product. It is `endless` if its upper end is written as infinity."""

        def run(values: Values) -> acb:
            term = binding.function(values)
            first, last = (whole(end.run(values)) for end in binding.ends)
            if first is None or (last is None and not endless):
                raise Undecided("an end of its sum is no whole number: give whole values in 'at:'")
            if last is None:
                infinitely = self._infinite_product if is_product else self._series
                return infinitely(term, first, binding.body)
            self.effort.spend(max(last - first + 1, 0))
            with self.effort.inside(self.effort.work):
                terms = [term(integer(k)) for k in range(first, last + 1)]
            return math.prod(terms, start=ONE) if is_product else sum(terms, ZERO)

        return binding.code(run, estimates=endless)

    def _series(self, term: Function, first: int, body: Code) -> acb:
        def estimate(at: Function) -> acb:
            return series(lambda k: at(integer(first + k)), self.effort, not body.approximate)

        return self._spot_checked(term, body, estimate)

    def _infinite_product(self, factor: Function, first: int, body: Code) -> acb:
        try:
            return self._series(lambda k: factor(k).log(), first, body).exp()
        except Diverges:  # its logarithm may go to −∞, so nothing is shown
            raise Diverges("product") from None

    def integral(self, binding: Binding) -> Code:
        low, high = binding.ends
        breaks = self.support if binding.body.uses_model else ()

        def run(values: Values) -> acb:
            a, b = low.run(values).real, high.run(values).real
            if (a - b).is_finite() and a.overlaps(b):
                return acb(arb(0, abs(a - b).upper()))
            inside = [end for end in breaks if a.min(b) < end.run(values).real < a.max(b)]
            sign = -1 if a > b else 1
            edges = [low, *inside, high] if sign > 0 else [high, *inside, low]
            expected = self._expected(binding.body, values)
            lines = [self._line(start, end, values) for start, end in pairwise(edges)]
            estimate = partial(self._over_lines, lines=lines, body=binding.body, expected=expected)
            try:
                total = self._spot_checked(binding.function(values), binding.body, estimate)
            except Diverges as fault:
                raise fault if sign > 0 else carried(fault, "neg", ()) from None
            if total.is_zero() and not self.effort.nested:
                raise Undecided("its integrand is zero wherever it was probed")
            return sign * total

        return binding.code(run, *breaks, estimates=True)

    def _over_lines(
        self, integrand: Function, lines: list[Line], body: Code, expected: Sequence[float]
    ) -> acb:
        enclosed, search = not body.approximate, self._should_search(body)
        total = ZERO
        for line in lines:
            total += integration.integral(integrand, line, self.effort, expected, enclosed, search)
        return total

    def _should_search(self, integrand: Code) -> bool:
        """Whether to search for peaks. An integrand that loops cannot be bounded on a wide ball.

        A model's own peaks lie at its quantiles, and an inner integral is tested by a spot check.
        """
        usually = not integrand.uses_model and not self.effort.nested
        return not integrand.loops and (usually or self.effort.work > USUAL)

    def root(self, binding: Binding) -> Code:
        """Compile a root between two ends. A third argument after them is a guess."""
        low, high, *guess = binding.ends

        def run(values: Values) -> acb:
            near = float(guess[0].run(values).real.mid()) if guess else math.nan
            line = self._line(low, high, values)
            return calculus.root(binding.function(values), line, self.effort, near)

        return binding.code(run, estimates=False)

    def argmax(self, binding: Binding) -> Code:
        low, high = binding.ends

        def run(values: Values) -> acb:
            expected = self._expected(binding.body, values)
            line = self._line(low, high, values)
            return calculus.argmax(binding.function(values), line, self.effort, expected)

        return binding.code(run, estimates=True)

    def limit(self, binding: Binding) -> Code:
        """Compile a limit. It is taken from the right, unless only the left makes sense."""
        (point,) = binding.ends
        top, bottom = Code(lambda _: INF), Code(lambda _: -INF)

        def is_from_the_left(at: Function, place: acb, values: Values) -> bool:
            has_support = binding.uses_model() and self.support
            if has_support and self.support[-1].run(values).overlaps(place):
                return True
            return not at(place + _BESIDE).imag.is_zero() and at(place - _BESIDE).imag.is_zero()

        def run(values: Values) -> acb:
            at, place = binding.function(values), point.run(values)
            if infinite(place):
                line, side = self._line(bottom, top, values), infinite(place)
            elif is_from_the_left(at, place, values):
                line, side = self._line(bottom, point, values), 1
            else:
                line, side = self._line(point, top, values), -1
            return end_limits.limit(at, line, side, self.effort, not binding.body.approximate)

        return binding.code(run, estimates=True)

    def diff(self, binding: Binding) -> Code:
        (point,) = binding.ends

        def run(values: Values) -> acb:
            return calculus.derivative(binding.function(values), point.run(values), self.effort)

        return binding.code(run, estimates=True)

    def _expected(self, body: Code, values: Values) -> Sequence[float]:
        """Give the points about which the body is expected to be large."""
        return self.quantiles(values) if body.uses_model else ()

    def _line(self, low: Code, high: Code, values: Values) -> Line:
        """Give the line between two ends. Exact ends share one line, and so its nodes."""
        ends = low.run(values), high.run(values)
        if not all(end.is_exact() for end in ends):
            return Line(lambda: (low.run(values), high.run(values)))
        key = id(ends[0]), id(ends[1])
        if key not in self._lines:
            if len(self._lines) > MOST_LINES:
                self._lines.clear()
            self._lines[key] = Line(lambda: ends)
        return self._lines[key]

    def _spot_checked(
        self, function: Function, body: Code, estimate: Callable[[Function], acb]
    ) -> acb:
        """Make an estimate from a function, and test any estimates within that function.

        Those get only the usual work, or nesting would multiply it. So when more work is asked
        for, the function's first value is computed again with double, and must not move.
        """
        if self.effort.work == USUAL or not body.approximate:
            return estimate(function)
        first: list[tuple[acb, acb]] = []

        def watched(z: acb) -> acb:
            value = function(z)
            if not first and value.is_finite() and not value.contains(0):
                first.append((z, value))
            return value

        found = estimate(watched)
        for z, value in first:
            with self.effort.inside(DOUBLE):
                again = function(z)
            if not again.is_finite() or abs(again - value) > _SPOT_TOLERANCE * abs(value):
                raise Undecided("an estimate within it moves with more work")
        return found
