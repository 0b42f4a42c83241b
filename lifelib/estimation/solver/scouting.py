"""Fit many samples quickly, by taking the first, long steps on a small sketch of each.

A sketch has a few weighted points, so its criterion is cheap and close to the true one. Only the
distinct, promising ends of its runs go on to the whole sample, which alone decides the estimates.
Each choice is made for one sample from that sample, so no result depends on its neighbours.
"""

from copy import copy

import numpy as np

from lifelib.estimation.criteria import WEIGHT, kernel
from lifelib.estimation.solver.batch import FAILED, ITERATIONS, Batch, Estimates
from lifelib.estimation.solver.newton import Solution
from lifelib.estimation.solver.ridges import ridge_tested

ENOUGH = 1e-4  # a gain, in units of log-likelihood, that is too small for a sketch to judge
MARGIN = 0.5  # a run that ends further behind the best than this is given up
APART = 0.5  # runs that end closer than this, in every coordinate, have found the same optimum
SMALL, LARGE = 20, 80  # the sizes from which a sketch pays: for several starts, and for one


def _edges(n: int) -> np.ndarray:
    """Where groups of the ordered sample begin and end. They shrink towards either tail."""
    groups = round(5 + n**0.5 + n / 32)
    return np.unique(np.round(n * np.sin(np.linspace(0, np.pi / 2, groups + 1)) ** 2).astype(int))


def _by_time(logs: np.ndarray, weights: list[np.ndarray]) -> list[np.ndarray]:
    """The logarithms of the times and then their weights, all in order of time."""
    if not weights:
        return [np.sort(logs, axis=1)]
    order = np.argsort(logs, axis=1, kind="stable")
    return [np.take_along_axis(np.broadcast_to(c, logs.shape), order, 1) for c in (logs, *weights)]


def _sketch(batch: Batch) -> Batch:
    """The batch with each group of neighbouring times as one point, weighted by its size."""
    _, logs, *weights = batch.columns
    if batch.method == "mps":  # a group's spacings are joined into one, so ties do not matter
        term, edges = batch.criterion.term, _edges(batch.n + 1)
        logs, weights = logs[:, edges[1:] - 1], []
    else:
        term, edges = batch.term, _edges(batch.n)
        ordered = _by_time(logs, weights) if batch.method == "mle" else [logs, *weights]
        logs, *weights = (np.add.reduceat(c, edges[:-1], -1) / np.diff(edges) for c in ordered)
    sizes = np.diff(edges).astype(float)
    unread = [sizes] * (2 - len(weights))  # they keep the places of the columns a and b
    sketch = copy(batch)
    sketch.columns = (np.exp(logs), logs, *weights, *unread, sizes)
    sketch.watched = False  # the whole sample decides, and there the kernel is checked
    sketch.kernel = kernel(batch.model, WEIGHT * term, batch.space.own)
    return sketch


def _sketch_pays(batch: Batch, starts: int) -> bool:
    if type(batch) is not Batch:  # intervals and covariates cannot be averaged
        return False
    if starts > 1:
        return batch.n >= SMALL
    if batch.method == "mps":  # its sketch is coarser: it picks times, where others average them
        return batch.n >= 3 * LARGE
    return batch.n >= LARGE


def _scouted(sketch: Batch, u: np.ndarray, sample: np.ndarray, several: bool) -> Solution:
    """Run on a sketch. A slow parameter waits for the others, or it would leap from its basin."""
    if several and sketch.slow:
        waiting = copy(sketch)
        waiting.pinned = [*sketch.pinned, *sketch.slow]
        u = waiting.run(np.clip(u, *sketch.box[:, :, sample]), sample, 6, enough=0.03).u
    ends = sketch.run(u, sample, 40, enough=ENOUGH)
    if not several:  # one start asks for the optimum near it, and a sketch may lack that one
        strayed = (ends.u - u)[sketch.slow].max(axis=0, initial=0) > 2
        ends.u[:, strayed] = u[:, strayed]
    return ends


def _promising(batch: Batch, ends: Solution, s: int) -> np.ndarray:
    """Which runs, s to a sample, are near their sample's best and are no copy of a better one."""
    value = ends.value.reshape(-1, s)
    u = np.clip(ends.u, -3, 3).reshape(len(ends.u), -1, s)  # further out, a limit is one place
    keep = value <= value.min(axis=1, keepdims=True) + MARGIN * batch.unit
    for i in range(s):
        for j in range(i):
            same = (abs(u[:, :, i] - u[:, :, j]) < APART).all(axis=0)
            first = value[:, j] <= value[:, i]
            keep[:, i] &= ~(same & first)
            keep[:, j] &= ~(same & ~first)
    return np.flatnonzero(keep)


def _rescued(batch: Batch, found: Estimates, starts: np.ndarray) -> Estimates:
    """Run the samples that failed again: for longer, and without a sketch, which can mislead."""
    failed = np.flatnonzero(found.status == FAILED)
    u = np.concatenate([found.solution.u[:, failed, None], starts[:, failed]], axis=2)
    sample = np.repeat(failed, u.shape[2])
    again = batch.run(u.reshape(len(u), -1), sample, 4 * ITERATIONS)
    joined = found.solution.joined(again)
    return batch.best(joined, np.append(np.arange(len(found.status)), sample))


@np.errstate(all="ignore")
def solve_many(batch: Batch, given: np.ndarray | None, iterations: int = ITERATIONS) -> Estimates:
    """Do as `batch.solve` does, but quicker, from the given starts or from the model's own."""
    return ridge_tested(batch, _solved(batch, given, iterations))


def _solved(batch: Batch, given: np.ndarray | None, iterations: int) -> Estimates:
    starts = batch.default_starts() if given is None else given
    k, m, s = starts.shape
    if batch.kernel is None or iterations != ITERATIONS:  # a set number mimics another program
        return batch.solve(starts, iterations)
    batch.slow = [j for j, spec in enumerate(batch.model.specs) if spec.slow]
    u, sample = starts.reshape(k, m * s), np.repeat(np.arange(m), s)
    if _sketch_pays(batch, s):
        ends = _scouted(_sketch(batch), u, sample, several=s > 1)
        chosen = _promising(batch, ends, s)
        u, sample = ends.u[:, chosen], sample[chosen]
    found = batch.best(batch.run(u, sample, iterations), sample)
    if FAILED not in found.status:
        return found
    return _rescued(batch, found, batch.default_starts(extra=8 * k) if given is None else given)
