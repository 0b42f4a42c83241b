"""Small operations on arrays, which evaluators and solvers share."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

Floats = np.ndarray | float  # one number, or an array of them


def chunks(count: int, size: int) -> Iterator[slice]:
    """Slices that take `count` items, `size` at a time, but at least one."""
    size = max(1, size)
    return (slice(first, first + size) for first in range(0, count, size))


def flattened(values: Iterable[ArrayLike], shape: tuple[int, ...]) -> list[np.ndarray]:
    """Each array broadcast to this shape and laid in one line. A single number stays single."""
    return [np.broadcast_to(v, shape).ravel() if np.ndim(v) else np.asarray(v)[()] for v in values]


def picked(values: Iterable[Floats], which: np.ndarray) -> list[Floats]:
    """The same elements of each line. A single number, which stands for all, stays."""
    return [v[which] if isinstance(v, np.ndarray) and v.ndim else v for v in values]


def one_hot(indexes: ArrayLike, k: int) -> np.ndarray:
    """A mask of k rows with a column for each index, which is True in that row alone."""
    return np.arange(k)[:, None] == indexes
