"""A criterion straight from a model's own functions: slower than its kernel, and independent of it.

It checks what a kernel finds, and stands in where there is no kernel or where the kernel cancels.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations
from typing import Literal

import numpy as np
import sympy as sp

from lifelib.distributions.frozen import tails_disagree
from lifelib.distributions.model import Model
from lifelib.estimation.criteria import WEIGHTED_LIKELIHOOD, F, S, a, b, logF, logf, logS
from lifelib.numerics.arrays import chunks
from lifelib.numerics.codegen import ArrayFunction, array_function
from lifelib.numerics.guarded import Guarded

STEP = 1e-4  # of a difference in a coordinate, at most
POINTS = 200_000  # evaluated at a time
# How a guarded model is evaluated: "exact" mends doubtful values with balls, "trusted" gives NaN
# for them, and "doubles" does not look for them. Any other model is always in plain doubles.
Care = Literal["exact", "doubles", "trusted"]


@cache
def _compiled(term: sp.Expr) -> ArrayFunction:
    """A criterion's term as a function of ln F, ln S, ln f and its columns a and b."""
    in_logs = term.xreplace({F: sp.exp(logF), S: sp.exp(logS)})
    return array_function([in_logs], (logF, logS, logf, a, b))


@cache
def _needs(term: sp.Expr) -> tuple[bool, bool]:
    """Whether a term needs the density, and whether it needs the tails."""
    return term.has(logf), bool(term.free_symbols - {logf, a, b})


def _logs(
    function: ArrayFunction, care: Care, times: np.ndarray, params: np.ndarray
) -> list[np.ndarray]:
    if care == "exact" or not isinstance(function, Guarded):
        return function(times, *params)
    if care == "doubles":
        return function.doubles(times, *params)
    pairs = zip(*function.with_errors(times, *params), strict=True)
    return [np.where(error < 1e-8 + 1e-11 * abs(v), v, np.nan) for v, error in pairs]


def log_density(model: Model, care: Care, times: np.ndarray, params: np.ndarray) -> np.ndarray:
    return _logs(model.log_density, care, times, params)[0]


def log_tails(
    model: Model, care: Care, times: np.ndarray, params: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """ln F and ln S, the larger from the smaller."""
    lower, upper = _logs(model.log_tails, care, times, params)
    if model.guarded:
        lost = tails_disagree(lower, upper)
        lower, upper = (np.where(lost, np.nan, tail) for tail in (lower, upper))
    return (
        np.where(upper < -1, np.log1p(-np.exp(upper)), lower),
        np.where(lower < -1, np.log1p(-np.exp(lower)), upper),
    )


class DirectSum:
    """The sum of `term` over each sample. `weights` are the criterion's columns a and b."""

    def __init__(
        self, model: Model, term: sp.Expr, times: np.ndarray, weights: Sequence[np.ndarray]
    ) -> None:
        self.model, self.term, self.times = model, term, times
        self.weights = [np.broadcast_to(w, times.shape) for w in weights]
        self.weights += [np.zeros((len(times), 1))] * (2 - len(weights))
        # A function is not taken where its weight is 0, since it may be infinite there.
        needs_density, needs_tails = _needs(term)
        self.density_at = np.full(times.shape, needs_density)
        self.tails_at = np.full(times.shape, needs_tails)
        if needs_density and needs_tails:
            self.density_at = self.weights[0] != 0
        if term == WEIGHTED_LIKELIHOOD:
            self.tails_at = self.weights[1] != 0

    @np.errstate(all="ignore")
    def __call__(self, params: np.ndarray, rows: np.ndarray, care: Care = "exact") -> np.ndarray:
        """The sum at each column of parameters, on the sample that `rows` names for it."""
        parts = chunks(len(rows), POINTS // self.times.shape[1])
        return np.concatenate([self._sums(params[:, s, None], rows[s], care) for s in parts])

    def _sums(self, params: np.ndarray, rows: np.ndarray, care: Care) -> np.ndarray:
        times = self.times[rows]
        log_cdf, log_sf, log_pdf = np.zeros((3, *times.shape))
        used = self.density_at.any(axis=0)
        if used.any():
            log_pdf[:, used] = log_density(self.model, care, times[:, used], params)
            log_pdf[~self.density_at[rows]] = 0
        used = self.tails_at.any(axis=0)
        if used.any():
            log_cdf[:, used], log_sf[:, used] = log_tails(self.model, care, times[:, used], params)
            log_sf[~self.tails_at[rows]] = 0
        (terms,) = _compiled(self.term)(log_cdf, log_sf, log_pdf, *(w[rows] for w in self.weights))
        return terms.sum(axis=1)


@np.errstate(all="ignore")
def by_differences(
    value: Callable[[np.ndarray, np.ndarray], np.ndarray], u: np.ndarray, rows: np.ndarray
) -> np.ndarray:
    """What a kernel gives, by central differences: the sum, its gradient and Hessian's triangle.

    A first pass chooses each coordinate's step. A second moves along each axis, and each pair.
    """
    k, m = u.shape
    axes, pairs = np.eye(k), list(combinations(range(k), 2))

    def at(moves: np.ndarray, steps: np.ndarray) -> np.ndarray:
        points = u[:, None] + moves[:, :, None] * steps[:, None]
        return value(points.reshape(k, -1), np.tile(rows, moves.shape[1])).reshape(-1, m)

    steps = np.full((k, m), STEP)
    centre, up, down = np.split(at(np.hstack([np.zeros((k, 1)), axes, -axes]), steps), [1, k + 1])
    # Across a narrow ridge the step must be shorter, or the error would swamp the slope along it.
    excess = abs(up + down - 2 * centre) / (1e-7 * np.maximum(abs(centre), 100))
    steps /= np.sqrt(np.clip(np.nan_to_num(excess), 1, 1e8))
    moves = np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)]).T
    up, down = np.split(at(np.hstack([moves, -moves]), steps), 2)
    bends, hessian = up + down - 2 * centre, np.zeros((k, k, m))
    hessian[range(k), range(k)] = bends[:k]
    for (i, j), bend in zip(pairs, bends[k:], strict=True):
        hessian[i, j] = (bend - bends[i] - bends[j]) / 2
    hessian /= steps * steps[:, None]
    return np.vstack([centre, (up - down)[:k] / (2 * steps), hessian[np.triu_indices(k)]])
