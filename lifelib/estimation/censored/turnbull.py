"""Turnbull's estimate: the survival function that makes interval-censored rows most likely.

It is found by the EM algorithm, written in hazards so that it allows for late entry. That stops
when the survival no longer moves, or else, without a word, when its work is used up.
"""

from typing import NamedTuple

import numpy as np

ITERATIONS, WORK = 20_000, 3e8  # the most steps of EM, and the most steps × rows
TOLERANCE = 1e-9  # on the change in the survival in one step
LEAST_DROP = 1e-7  # of the survival: EM only nears the 0 that a smaller one should be


class Turnbull(NamedTuple):
    """The intervals in which the survival falls. The data do not say how it falls within one."""

    left: np.ndarray
    right: np.ndarray
    survival: np.ndarray  # after each interval


def _innermost(
    lower: np.ndarray, upper: np.ndarray, entry: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The two ends of each *cell*: the only intervals that can hold probability.

    A cell runs from a lower end to an upper end or an entry, with no other end between.
    """
    starts, stops = np.unique(lower), np.unique(np.append(upper, entry))
    right = stops[np.searchsorted(stops, starts, side="right")]
    innermost = np.append(right[:-1] <= starts[1:], True)
    return starts[innermost], right[innermost]


def _by_em(
    first: np.ndarray, past: np.ndarray, count: np.ndarray, waiting: np.ndarray
) -> np.ndarray:
    """The survival before each cell, and after the last.

    Each row's `count` units fail in a cell from `first` to just before `past`. At each cell, so
    many units are still `waiting` to enter.
    """
    cells = len(waiting)
    survival = np.linspace(1, 0, cells + 1)
    for _ in range(int(np.clip(WORK / len(count), 100, ITERATIONS))):
        # E: share each row's units among its cells. M: each cell's hazard is its share of failures.
        weight = count / np.maximum(survival[first] - survival[past], 1e-300)
        covering = np.bincount(first, weight, cells + 1) - np.bincount(past, weight, cells + 1)
        failing = -np.diff(survival) * np.maximum(np.cumsum(covering)[:cells], 0)
        at_risk = np.cumsum(failing[::-1])[::-1] - waiting
        hazard = np.minimum(failing / np.maximum(at_risk, 1e-300), 1 - 1e-9)
        before, survival = survival, np.append(1, np.cumprod(1 - hazard))
        if abs(survival - before).max() < TOLERANCE:
            break
    return survival


def turnbull(
    lower: np.ndarray, upper: np.ndarray, entry: np.ndarray, count: np.ndarray
) -> Turnbull:
    """The estimate. With late entry, it is the survival of those who reach the first entry."""
    # An exact time is the narrowest interval that ends at it.
    lower = np.where(lower == upper, np.nextafter(lower, 0), np.maximum(lower, entry))
    distinct, same = np.unique(
        [lower, upper, np.minimum(entry, lower)], axis=1, return_inverse=True
    )
    lower, upper, entry = distinct[0, :], distinct[1, :], distinct[2, :]
    count = np.bincount(same.ravel(), count)
    left, right = _innermost(lower, upper, entry)
    first, past, entered = (right.searchsorted(end, "right") for end in (lower, upper, entry))
    waiting = count.sum() - np.cumsum(np.bincount(entered, count, len(right) + 1))[: len(right)]
    survival = _by_em(first, past, count, waiting)
    falls = (-np.diff(survival) > LEAST_DROP) & (right < np.inf)
    left = np.where(np.nextafter(left, np.inf) == right, right, left)
    return Turnbull(left[falls], right[falls], survival[1:][falls])
