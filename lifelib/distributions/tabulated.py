"""A table of piecewise polynomials, which stands in for a quantile function that is slow."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

REACH = 3.7  # of the table, in asinh of the log odds: out to probabilities of 2e-9
PIECES = 1024
NODES = 8  # the ends of pieces, on both sides of it, through which a piece's polynomial passes
_WIDTH = 2 * REACH / PIECES
_OFFSETS = np.arange(NODES) - (NODES - 1) / 2  # from the middle of a piece, in widths
_TO_POWERS = np.linalg.inv(np.vander(_OFFSETS))
_COARSE = 64  # one grid point in so many is solved first, to give guesses for the others

Solve = Callable[[np.ndarray, np.ndarray | None], np.ndarray]  # from arguments, and any guesses


class Tabulated:
    """The function that `solve` computes, right to rounding.

    Each piece is tested at its middle. Arguments in a piece that fails, or beyond the table, are
    left to `solve`.
    """

    def __init__(self, solve: Solve) -> None:
        self.solve = solve
        # The ends of the pieces and their middles, in turn.
        self.grid = np.arange(2 - NODES, 2 * PIECES + NODES - 1) * _WIDTH / 2 - REACH
        coarse = self.grid[::_COARSE]
        self.values = solve(self.grid, np.interp(self.grid, coarse, solve(coarse, None)))
        middles = self.values[NODES - 1 : 1 - NODES : 2]
        rises = sliding_window_view(self.values[::2], NODES) - middles[:, None]
        self.coefficients = np.einsum("pn,in->pi", _TO_POWERS, rises)  # the highest power first
        # The polynomial of the rises should be 0 at the middle, so its constant is its error.
        passes = abs(self.coefficients[-1]) < 4e-15 * (1 + abs(middles))
        self.coefficients[-1] = np.where(passes, middles, np.nan)

    def __call__(self, at: np.ndarray) -> np.ndarray:
        place = np.where(abs(at) < REACH, (at + REACH) / _WIDTH, np.nan)
        piece = np.fmin(place, PIECES - 1).astype(int)
        offset, found = place - piece - 0.5, np.zeros(at.shape)
        for line in self.coefficients:  # Horner's rule
            found *= offset
            found += line.take(piece)
        left = np.isnan(found)
        if left.any():
            found[left] = self.solve(at[left], np.interp(at[left], self.grid, self.values))
        return found
