"""A smooth function that is slow to compute, as piecewise polynomials that are tested on it."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

REACH, PIECES = 3.7, 1024  # in asinh of the log odds, that is out to probabilities of 2e-9
NODES = 8  # through which each piece's polynomial passes
_WIDTH = 2 * REACH / PIECES
_OFFSETS = np.arange(NODES) - (NODES - 1) / 2  # from the middle of a piece, in widths
_TO_POWERS = np.linalg.inv(np.vander(_OFFSETS))

Solve = Callable[[np.ndarray, np.ndarray | None], np.ndarray]  # from arguments, and any guesses


class Tabulated:
    """Right to rounding: a piece that misses the value at its middle is left to `solve`."""

    def __init__(self, solve: Solve) -> None:
        self.solve = solve
        grid = np.arange(2 - NODES, 2 * PIECES + NODES - 1) * _WIDTH / 2 - REACH
        values = solve(grid, np.interp(grid, grid[::64], solve(grid[::64], None)))
        self.grid, self.values = grid, values
        middles = values[NODES - 1 : 1 - NODES : 2]
        rises = sliding_window_view(values[::2], NODES) - middles[:, None]
        self.coefficients = np.einsum("pn,in->pi", _TO_POWERS, rises)
        sound = abs(self.coefficients[-1]) < 4e-15 * (1 + abs(middles))
        self.coefficients[-1] = np.where(sound, middles, np.nan)

    def __call__(self, at: np.ndarray) -> np.ndarray:
        place = np.where(abs(at) < REACH, (at + REACH) / _WIDTH, np.nan)
        piece = np.fmin(place, PIECES - 1).astype(int)
        offset, found = place - piece - 0.5, np.zeros(at.shape)
        for line in self.coefficients:
            found *= offset
            found += line.take(piece)
        if (left := np.isnan(found)).any():
            found[left] = self.solve(at[left], np.interp(at[left], self.grid, self.values))
        return found
