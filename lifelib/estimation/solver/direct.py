"""A criterion straight from a model's own functions: slower than its kernel, and independent of it.

It checks what a kernel finds, and stands in where there is no kernel or where the kernel cancels.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations
from typing import Any, Literal

import numpy as np
import sympy as sp

from lifelib.distributions.frozen import tails_disagree
from lifelib.distributions.model import Model
from lifelib.estimation import criteria
from lifelib.numerics.codegen import array_function

STEP = 1e-4
POINTS = 200_000  # evaluated at a time
# A guarded model's values may be exact, in plain doubles, or NaN wherever doubles are in doubt.
Care = Literal["exact", "doubles", "trusted"]


@cache
def _term(term: sp.Expr) -> Callable[..., list[np.ndarray]]:
    c = criteria
    in_logs = term.xreplace({c.F: sp.exp(c.logF), c.S: sp.exp(c.logS)})
    return array_function([in_logs], (c.logF, c.logS, c.logf, c.a, c.b))


@cache
def _needs(term: sp.Expr) -> tuple[bool, bool]:
    """Whether a term needs the density, and whether it needs the tails."""
    c = criteria
    return term.has(c.logf), bool(term.free_symbols - {c.logf, c.a, c.b})


def _logs(function: Any, care: Care, times: np.ndarray, params: np.ndarray) -> list[np.ndarray]:
    if care == "exact":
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
        needs_density, needs_tails = _needs(term)
        self.density_at, self.tails_at = (
            np.full(times.shape, needed) for needed in (needs_density, needs_tails)
        )
        if needs_density and needs_tails:
            self.density_at = self.weights[0] != 0
        if term == criteria.WEIGHTED_LIKELIHOOD:
            self.tails_at = self.weights[1] != 0

    @np.errstate(all="ignore")
    def __call__(self, params: np.ndarray, rows: np.ndarray, care: Care = "exact") -> np.ndarray:
        """For parameters of shape k × len(rows), each on the sample that its row names."""
        care = care if self.model.guarded else "exact"
        step = max(1, POINTS // self.times.shape[1])
        parts = (slice(first, first + step) for first in range(0, len(rows), step))
        return np.concatenate([self._sums(params[:, s, None], rows[s], care) for s in parts])

    def _sums(self, params: np.ndarray, rows: np.ndarray, care: Care) -> np.ndarray:
        times = self.times[rows]
        logF, logS, logf = np.zeros((3, *times.shape))
        if (used := self.density_at.any(axis=0)).any():
            logf[:, used] = log_density(self.model, care, times[:, used], params)
            logf[~self.density_at[rows]] = 0
        if (used := self.tails_at.any(axis=0)).any():
            logF[:, used], logS[:, used] = log_tails(self.model, care, times[:, used], params)
            logS[~self.tails_at[rows]] = 0
        return _term(self.term)(logF, logS, logf, *(w[rows] for w in self.weights))[0].sum(axis=1)


@np.errstate(all="ignore")
def by_differences(
    value: Callable[[np.ndarray, np.ndarray], np.ndarray], u: np.ndarray, rows: np.ndarray
) -> np.ndarray:
    """What a kernel gives, from values alone: the sum, its gradient and its Hessian's triangle."""
    k, m = u.shape
    axes, pairs = np.eye(k), list(combinations(range(k), 2))

    def at(moves: np.ndarray, steps: np.ndarray) -> np.ndarray:
        points = u[:, None] + moves[:, :, None] * steps[:, None]
        return value(points.reshape(k, -1), np.tile(rows, moves.shape[1])).reshape(-1, m)

    steps = np.full((k, m), STEP)
    centre, *sides = np.split(at(np.hstack([np.zeros((k, 1)), axes, -axes]), steps), [1, k + 1])
    # Across a narrow ridge the step must be shorter, or the error would swamp the slope along it.
    excess = abs(sides[0] + sides[1] - 2 * centre) / (1e-7 * np.maximum(abs(centre), 100))
    steps /= np.sqrt(np.clip(np.nan_to_num(excess), 1, 1e8))
    moves = np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)]).T
    up, down = np.split(at(np.hstack([moves, -moves]), steps), 2)
    bends, hessian = up + down - 2 * centre, np.zeros((k, k, m))
    hessian[range(k), range(k)] = bends[:k]
    for (i, j), bend in zip(pairs, bends[k:], strict=True):
        hessian[i, j] = (bend - bends[i] - bends[j]) / 2
    hessian /= steps * steps[:, None]
    return np.vstack([centre, (up - down)[:k] / (2 * steps), hessian[np.triu_indices(k)]])
