"""How fast a series converges, for a chapter's table."""

from collections.abc import Callable
from math import nan

from lifelib.claims.balls.series import MOST_TERMS


def terms_needed(
    term: Callable[[int], float], truth: float, start: int = 0, error: float = 1e-8
) -> float:
    """Count the terms that bring the sum within a relative `error` of `truth`, or give NaN."""
    total: float = 0
    for count in range(1, MOST_TERMS + 1):
        total += term(start + count - 1)
        if abs(total - truth) <= error * abs(truth):
            return count
        if not abs(total) < 1e200:
            break
    return nan
