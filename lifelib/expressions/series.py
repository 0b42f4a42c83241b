"""Infinite series. One that converges slowly is accelerated; one that diverges never gets a sum."""

import math
from collections.abc import Callable

from flint import acb, ctx

from lifelib.expressions.arithmetic import (
    NAN,
    ZERO,
    Diverges,
    Effort,
    Undecided,
    error,
    magnitude,
    widened,
)

MOST_TERMS, MOST_ZEROS = 3000, 150
Term = Callable[[int], acb]


def series(term: Term, effort: Effort, cheap: bool) -> acb:
    """The sum of term(k) from k = 0. A `cheap` term can be computed at a huge k, too."""
    total, terms, sizes, quiet = ZERO, [], [], 0
    review = 24 + 10 * effort.way
    for k in range(MOST_TERMS):
        effort.spend(1)
        if not (last := term(k)).is_finite():
            return NAN
        total += last
        terms.append(last)
        sizes.append(magnitude(last))
        # With the factor k, a tail that falls like a power is covered too.
        limit = max(magnitude(total) - effort.goal - 2, error(total))
        quiet = quiet + 1 if sizes[-1] + math.log2(k + 2) < limit else 0
        if quiet >= 4 + 3 * effort.way or k == MOST_ZEROS and total.is_zero():
            if cheap and _trend(sizes)[1] > 0.02 and _grows_in_the_end(term, sizes[-1]):
                raise Diverges("series")
            return widened(total, limit if any(map(math.isfinite, sizes[-3:])) else -math.inf)
        if k == review:
            review *= 2
            if (found := _reviewed(term, terms, sizes, effort, cheap)) is not None:
                return found
    raise Undecided(f"its series diverges, or has not settled after {MOST_TERMS:,} terms")


def _trend(sizes: list[float]) -> tuple[float, float]:
    """In bits: the growth from term to term, and how much it has risen since half way."""
    half = len(sizes) // 2
    if half < 3:
        return 0.0, 0.0
    now, then = ((sizes[k] - sizes[k - 2]) / 2 for k in (-1, half))
    return (now, now - then) if math.isfinite(now - then) else (0.0, 0.0)


def _grows_in_the_end(term: Term, size: float) -> bool:
    """By the farthest term that can be computed."""
    for bits in 160, 40, 20:
        with ctx.workprec(ctx.prec + 2 * bits):
            far = term(2**bits)
        if far.is_finite():
            return not far.contains(0) and magnitude(far) > max(size - 1, -10_000)
    return False


def _reviewed(
    term: Term, terms: list[acb], sizes: list[float], effort: Effort, cheap: bool
) -> acb | None:
    """The sum of a series that is taking long, if it can be told already."""
    k, (growth, rise) = len(terms), _trend(sizes)
    if cheap and growth > -0.5 or rise > 0.25:
        if cheap and _grows_in_the_end(term, max(sizes[-2:])):
            if growth > -1e-9 or rise > 0.02:
                raise Diverges("series")
            return None
        if not cheap and k > 48 and growth > 0:
            raise Diverges("series")
    if not cheap and k > 48 and growth > 0 and growth + 1.5 * rise > 0.02 and rise > -0.05:
        raise Diverges("series")
    if (
        k > 300
        and abs(growth) * k < 1.44
        and (terms[-1] * terms[-2]).real > 0
        and abs(rise) * k < 1.6
    ):
        raise Undecided("its series diverges, or converges too slowly to be summed")
    if rise > 0.25 or any(z.contains(0) for z in terms[k // 4 :]) or k > 400:
        return None
    # By Raabe's test or Leibniz's: Levin's transform would give a divergent series a sum too.
    ratio = float((terms[-1] / terms[-2]).real.mid())
    remaining = (sizes[-1] - max(sizes) + effort.goal) / -growth if growth < 0 else math.inf
    if not -1 < ratio < 1 - 1 / k or remaining < 2 * k:
        return None
    first = max(k // 4, k - 60)
    for extra in 0, 64 + 4 * k:  # the transform cancels, so the terms may need more digits
        with effort.raised(extra):
            if extra:
                effort.spend(k)
                terms = [term(j) for j in range(k)]
            head = sum(terms[:first], ZERO)
            rough, fine = (head + _levin(part, first) for part in (terms[first:-4], terms[first:]))
        wanted = magnitude(fine) - 0.8 * effort.goal
        if fine.is_finite() and error(fine) < wanted:
            gap = magnitude((fine - rough).mid())
            return widened(fine, gap) if gap < wanted else None
    return None


def _levin(terms: list[acb], skipped: int) -> acb:
    """Levin's u transform of a series that starts after `skipped` terms."""
    n, partial, above, below = len(terms) - 1, ZERO, ZERO, ZERO
    for j, term in enumerate(terms):
        partial += term
        weight = (-1) ** j * math.comb(n, j) * (skipped + j + 1) ** (n - 2) / term
        above, below = above + weight * partial, below + weight
    return above / below
