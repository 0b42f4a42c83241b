"""Infinite series: summed term by term, or accelerated, or given up.

The terms are added in blocks, and judged by their *envelope*: the largest term of the last block.
Before any sum is given, *probes* look at single terms far ahead, out to k = 2^160.

- The series has **settled** when k times the envelope is negligible, and the probes keep falling.
- A slow series is **accelerated** if the probes keep falling, two transformations from different
  numbers of terms agree, and the partial sums approach their value.
- It is **shown to diverge** if, far out, the terms do not shrink, or keep one sign and shrink no
  faster than 1/k. It only **seems to diverge** if the terms grow as far as they can be followed.
- Otherwise we **give up**: after `MOST_TERMS` terms, if the terms rise again beyond those, or if
  every term that was seen is zero.

With more `work`, the probes lie closer together, and that many times the terms are added before
the sum is taken a second time.
"""

import math
import operator
from collections.abc import Callable
from contextlib import nullcontext
from itertools import accumulate
from typing import NamedTuple

from flint import acb, ctx

from lifelib.claims.balls.acceleration import transformations, transformed
from lifelib.claims.balls.divergence import FAR_VALUES, common_sign, never_shrink
from lifelib.claims.balls.effort import GUARD_BITS, USUAL, Diverges, Effort, Undecided
from lifelib.numerics.arithmetic import NAN, ZERO, error, largest, magnitude, widened

Term = Callable[[int], acb]
MOST_TERMS = 3000
SHORTEST_BLOCK = 8  # later blocks are a quarter of the terms before them
FIRST_REVIEW = 24  # terms, after which a slow series is looked at; then at each doubling
PATIENCE = 100  # terms that may grow, where no probe shows that they come down again
PATIENCE_STEPS = 10_000  # the same, for terms that hold sums or integrals
ACCELERATION_STEPS = 2000  # that the transformations cost, roughly
FARTHEST = 160  # the last probe is at 2^160 times the number of terms so far
_USUAL_PROBES = (1, 2, 3, 4, 6, 8, 12, 20, 40, 80, FARTHEST)  # powers of 2, which multiply k
_FEW_PROBES = (1, 3, 20, FARTHEST)  # for a series within a series or an integral
_CLOSE_PROBES = (*(j / 16 for j in range(1, 12 * 16)), *range(12, 20), 20, 40, 80, FARTHEST)


class _Probe(NamedTuple):
    """The size of one term far ahead."""

    k: int
    size: float


class _Summation:
    """The terms of one series so far, and what can be told from them."""

    def __init__(self, term: Term, effort: Effort, enclosed: bool) -> None:
        self.term, self.effort, self.enclosed = term, effort, enclosed
        self.work = effort.work  # that was asked for: the terms themselves get the usual work
        # Where the probes lie, and what share of the terms' steps they may take
        self.powers: tuple[float, ...]
        if effort.work != USUAL:
            self.powers, self.probe_share = _CLOSE_PROBES, 1 / 4
        elif effort.nested:
            self.powers, self.probe_share = _FEW_PROBES, 1 / 16
        else:
            self.powers, self.probe_share = _USUAL_PROBES, 1 / 4
        self.terms: list[acb] = []
        self.envelopes: list[float] = []  # one for each block
        self.total = ZERO
        self.block = 0  # the length of the last block
        self.steps = 0  # that its terms have taken, without the probes
        self.extra_bits = 0  # with which the terms are computed, for an acceleration

    def add_block(self) -> None:
        first, before = len(self.terms), self.effort.steps
        self.block = max(SHORTEST_BLOCK, first // 4)
        self.effort.spend(self.block)
        with self.effort.raised(self.extra_bits) if self.extra_bits else nullcontext():
            block = [self.term(k) for k in range(first, first + self.block)]
        self.steps += self.effort.steps - before
        self.terms += block
        self.total = sum(block, self.total)
        self.envelopes.append(largest(block))

    @property
    def tail(self) -> float:
        """The size of the remainder, if the envelope falls at least as fast as 1/k²."""
        return self.envelopes[-1] + math.log2(len(self.terms))

    @property
    def negligible(self) -> float:
        """The size below which a remainder does not matter to the sum."""
        return max(magnitude(self.total) - self.effort.goal, error(self.total))

    def is_noise(self) -> bool:
        """Whether cancellation has left the last block without a digit, where digits matter."""
        lost = all(term.contains(0) for term in self.terms[-self.block :])
        matters = self.envelopes[-1] > magnitude(self.total) - self.effort.goal
        return lost and matters and not self.total.contains(0)

    def far_term(self, k: int) -> acb:
        self.effort.spend()
        if k < 2**32:
            return self.term(k)
        with ctx.workprec(ctx.prec + 2 * FARTHEST + 32):  # the logarithm of k! has that many digits
            return self.term(k)

    def probes(self) -> list[_Probe]:
        """Look at terms ahead, as far as they can be computed with a share of the steps so far."""
        found = []
        with self.effort.allowing(len(self.powers) + int(self.steps * self.probe_share)):
            for j, power in enumerate(self.powers):
                k = int(len(self.terms) * 2**power) + j  # j, lest all be multiples of a period
                try:
                    value = self.far_term(k)
                except Undecided:
                    break
                is_lost = value.contains(0) and error(value) > self.envelopes[-1]
                if is_lost or not value.is_finite():
                    break
                found.append(_Probe(k, -math.inf if value.contains(0) else magnitude(value)))
        return found

    def first_rise(self, probes: list[_Probe]) -> int | None:
        """Give the k of the first probe that exceeds the few before it, or None.

        It is compared with several, since one alone may lie near a zero of the terms.
        """
        sizes = [self.envelopes[-1]]
        few = 3 if self.work == USUAL else 30  # more work has ten times the probes
        for probe in probes:
            if probe.size > max(sizes[-few:]):
                return probe.k
            if probe.size > -math.inf:
                sizes.append(probe.size)
        return None

    def refuse_divergence(self, probes: list[_Probe]) -> None:
        """Raise `Diverges` by the term test, or by comparison with the harmonic series."""
        if not probes or not self.enclosed or probes[-1].k < 2**FARTHEST:
            return
        if probes[-1].size + math.log2(probes[-1].k) <= self.negligible:
            return
        ks = [3 ** (54 + 2 * j) + j for j in range(FAR_VALUES)]  # from 2^85 to 2^159
        terms = [self.far_term(k) for k in ks]
        sign = common_sign(terms)
        if never_shrink(terms) or (sign and never_shrink(list(map(operator.mul, ks, terms)))):
            raise Diverges("series", sign, shown=True)

    def probes_keep_falling(self, probes: list[_Probe]) -> bool:
        """Whether no probe rises. Raise `Undecided` if more terms could not settle the series."""
        self.refuse_divergence(probes)
        rise, reach = self.first_rise(probes), MOST_TERMS * self.work
        if not self.come_down(probes):
            grows = rise is not None or self.envelopes[-1] >= max(self.envelopes)
            followed_far = bool(probes) and probes[-1].k > reach
            if followed_far or (grows and self.is_out_of_patience()):
                raise Diverges("series")
        if rise is not None and rise > reach:
            raise Undecided(f"the terms of its series rise again, near term {rise:.2g}")
        return rise is None

    def come_down(self, probes: list[_Probe]) -> bool:
        """Whether the last probe is under a sixteenth of the highest, or all are zero."""
        sizes = [self.envelopes[-1], *(probe.size for probe in probes)]
        last = sizes[-1] if sizes[-1] > -math.inf else max(sizes[-2:])  # every other may be zero
        return last < max(sizes) - 4 or max(sizes) == -math.inf

    def is_out_of_patience(self) -> bool:
        return len(self.terms) > PATIENCE * self.work or self.steps > PATIENCE_STEPS * self.work

    @property
    def terms_needed(self) -> float:
        """How many terms it would take to settle, if the envelope fell on at its present rate."""
        fall = self.envelopes[-3] - self.envelopes[-1]
        if not fall > 0:
            return math.inf
        return len(self.terms) + 2 * self.block * (self.tail - self.negligible) / fall

    def reviewed(self) -> acb | None:
        """Look at a series that is taking long: refuse it, accelerate it, or give None to go on."""
        count = len(self.terms)
        # So many terms are cheaper to add than to accelerate.
        bearable = max(6 * count, ACCELERATION_STEPS * count / self.steps)
        if self.terms_needed < bearable:
            return None
        probes = self.probes()
        ends_soon = any(p.k < bearable and p.size < self.negligible - 8 for p in probes)
        falls = self.probes_keep_falling(probes) and self.terms_needed < math.inf
        return self.accelerated() if falls and not ends_soon else None

    def approaches(self, value: acb) -> bool:
        """Whether the partial sums come nearer to the value, as a divergent series' do not."""
        gaps = [magnitude(total - value) for total in accumulate(self.terms)]
        quarter = len(gaps) // 4
        return max(gaps[2 * quarter :]) < max(gaps[quarter : 2 * quarter])

    def accelerated(self) -> acb | None:
        """Give the sum by the simplest transformation that works, or None if none does."""
        count, goal = len(self.terms), self.effort.goal
        least = max(self.envelopes) - goal  # a sum that cancels to 0 cannot have a relative error
        for order, powers in transformations(2 * count // 3, goal):
            rough, fine = self.two_sums(order, powers)
            has_cancelled = error(fine - rough) > max(magnitude(self.total), least) - goal
            if has_cancelled and not self.extra_bits:
                self.sharpen()
                rough, fine = self.two_sums(order, powers)
            gap = magnitude(fine - rough)
            # The gap is the rough sum's error, so the fine one may miss the goal by a few bits.
            if gap < max(magnitude(fine), least) - goal + 5 and self.approaches(fine):
                return widened(fine, gap - 1)
        return None

    def two_sums(self, order: int, powers: int) -> tuple[acb, acb]:
        """Transform two thirds of the terms, and then all of them with one more power."""
        with ctx.workprec(ctx.prec + self.extra_bits):
            fewer = self.terms[: 2 * len(self.terms) // 3]
            return transformed(fewer, order, powers), transformed(self.terms, order, powers + 1)

    def sharpen(self) -> None:
        """Compute the terms again, with the digits that a transformation cancels."""
        multiple = 8 if self.enclosed else 3  # digits are dear where the terms are estimates
        self.extra_bits = multiple * (self.effort.goal + GUARD_BITS)
        self.effort.spend(len(self.terms))
        with self.effort.raised(self.extra_bits):
            self.terms = [self.term(k) for k in range(len(self.terms))]

    def extend(self) -> None:
        """Go on to `work` times the terms, or times the steps if the terms hold sums."""
        terms, steps = self.work * len(self.terms), self.work * self.steps
        while len(self.terms) < terms and self.steps < steps and not self.is_noise():
            self.add_block()

    def value(self) -> acb:
        """Add blocks until one of the rules at the top of this module applies."""
        review = max(FIRST_REVIEW, len(self.terms))
        most = len(self.terms) + MOST_TERMS * self.work
        while len(self.terms) < most:
            self.add_block()
            if not self.total.is_finite():
                return NAN
            if self.is_noise():  # the wide ball makes the caller raise the precision
                return widened(self.total, self.tail)
            if len(self.envelopes) > 1 and self.tail <= self.negligible:
                if self.probes_keep_falling(self.probes()):
                    return widened(self.total, self.tail)
            elif len(self.terms) >= review:
                review *= 2
                if (found := self.reviewed()) is not None:
                    return found
        raise Undecided(f"its series has not settled after {len(self.terms):,} terms")


def series(term: Term, effort: Effort, enclosed: bool) -> acb:
    """Sum term(k) from k = 0. The terms are `enclosed` if none of them is an estimate."""
    work, outermost = effort.work, not effort.nested
    summation = _Summation(term, effort, enclosed)
    with effort.inside(USUAL):
        found = summation.value()
        if work > USUAL and found.is_finite() and not summation.is_noise():
            summation.extend()
            found = summation.value()
    # An inner sum of zeros is usual: a coefficient that vanishes multiplies each of its terms.
    if outermost and all(term.is_zero() for term in summation.terms):
        raise Undecided("its series is zero wherever it was probed")
    return found
