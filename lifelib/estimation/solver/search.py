"""The search for the best optimum of one sample. Start at `search`.

Many short runs from scattered starts are followed by long runs from the best of them. A user's
model gets more: its starts are first brought to the size of the data, it is searched again round
each new best, and a failed search is tried again without the kernel.
"""

from contextlib import suppress

import numpy as np

from lifelib.distributions.model import Parameter
from lifelib.estimation.censored.likelihood import RowBatch, batch_for
from lifelib.estimation.censored.rows import spaced_rows
from lifelib.estimation.solver.batch import (
    CONVERGED,
    FAILED,
    ITERATIONS,
    LEVEL,
    POLISH,
    Batch,
    Data,
    Estimates,
)
from lifelib.estimation.solver.newton import Solution, unpack
from lifelib.numerics.arrays import one_hot
from lifelib.numerics.special import step

SEARCH_SIZE = 400  # a larger sample is thinned to this for the search, and then fitted whole
SHORT_RUN, LONG_RUN = 60, 600  # iterations
OUT_OF_REACH = 1000  # a short run that ends so far behind the best gets no long one
ROUNDS = 4  # of searching again round the best point of a user's model, at most
NOTICEABLE = 1e-3  # a change in the criterion, in units of log-likelihood
INLAND = 5  # a start that is brought back from a limit has no coordinate larger than this
_SCAN = np.arange(-80, 81, 2.5)  # of a coordinate: enough for the cube of a time of 1e11


def _thinned(data: Data) -> Data:
    """Evenly spaced order statistics, of the failures and of the censored units apart."""
    order = np.argsort(data.times[0])
    times = data.times[0, order]
    if data.failed is None or data.censored is None:
        shares = (np.arange(SEARCH_SIZE) + 0.5) / SEARCH_SIZE
        return Data(times[None, (shares * len(times)).astype(int)])
    failing, failures = spaced_rows(data.failed[0, order], SEARCH_SIZE)
    surviving, survivors = spaced_rows(data.censored[0, order], SEARCH_SIZE)
    each, none = np.full(SEARCH_SIZE, 1 / SEARCH_SIZE), np.zeros(SEARCH_SIZE)
    return Data(
        times[np.append(failing, surviving)][None],
        failed=np.append(failures * each, none)[None],
        censored=np.append(none, survivors * each)[None],
    )


def _values(batch: Batch, u: np.ndarray) -> np.ndarray:
    """The criterion of the first sample at each point of u, roughly; ∞ where it has no value."""
    flat = u.reshape(len(u), -1)
    found = batch.value(flat, np.zeros(flat.shape[1], dtype=int), "doubles")
    return np.where(np.isfinite(found), found, np.inf).reshape(u.shape[1:])


def _scanned(batch: Batch, u: np.ndarray, j: int) -> tuple[np.ndarray, np.ndarray]:
    """Move coordinate j of each start along a long line: give the points and their values.

    The points are k × starts × the line, on which the start itself comes first.
    """
    spec = batch.specs[j]
    line = _SCAN
    if spec.exponent:  # it is near 1 / spread, and a factor of e⁴ either way is plenty
        line = _SCAN / 20 - np.log(batch.spread[0])
    points = np.repeat(u[:, :, None], len(line) + 1, axis=2)
    points[j, :, 1:] = np.clip(line, *batch.box[:, j, 0])
    return points, _values(batch, points)


def _movable(batch: Batch) -> list[int]:
    """The coordinates that are neither held nor pinned."""
    return [j for j in np.flatnonzero(~batch.held[:, 0]).tolist() if j not in batch.pinned]


def _brought_to_scale(batch: Batch, u: np.ndarray) -> np.ndarray:
    """Starts moved to the size of the data, which a user's model may know nothing of."""
    u, movable = np.clip(u, *batch.box), _movable(batch)
    for turn in range(2 * len(movable)):
        # Each start takes the coordinates in its own order, and moves each to its best value.
        its_turn = (np.arange(u.shape[1]) + turn) % len(movable)
        for place, j in enumerate(movable):
            chosen = its_turn == place
            if chosen.any():
                points, values = _scanned(batch, u[:, chosen], j)
                u[:, chosen] = points[:, np.arange(len(values)), values.argmin(axis=1)]
    return u


def _restarts(batch: Batch, u: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Starts near the best point, and where a parameter that has lost its effect regains it."""
    starts = []
    for j in _movable(batch):
        points, (values,) = _scanned(batch, u, j)
        rise = np.maximum(values - values[0], 1e-300) / batch.unit
        best, rising_by_one = values.argmin(), abs(np.log(rise)).argmin()
        starts.append(points[:, 0, [best, rising_by_one]])
    reach = np.resize([0.3, 1.0, 3.0], count)
    nearer = np.where(np.arange(count) % 2, u, np.clip(u, -INLAND, INLAND))
    around = nearer + reach * rng.standard_normal(nearer.shape)
    around[batch.pinned] = 0
    return np.hstack([*starts, around])


def _at_near_walls(batch: Batch) -> np.ndarray:
    """Starts at both ends of a real parameter's reach, where a limit may beat every optimum."""
    walled = [j for j in _movable(batch) if batch.specs[j].real]
    walled = [j for j in walled if batch.specs[j].reach < Parameter.reach]
    u = np.repeat(batch.default_starts()[:, 0, :1], 2 * len(walled), axis=1)
    if walled:
        hold = one_hot(np.repeat(walled, 2), len(u))
        u[hold] = batch.box[:, walled, 0].T.ravel()
        u = batch.run(np.clip(u, *batch.box), np.zeros(u.shape[1], int), SHORT_RUN, hold=hold).u
    return u[:, None]


def _starts_for_a_users_model(batch: Batch) -> np.ndarray:
    """Scattered starts, and some of them brought to scale. Without a kernel, only the best few."""
    k = len(batch.specs)
    if batch.kernel is None:
        scattered = batch.default_starts(extra=k)[:, 0]
        starts = np.hstack([_brought_to_scale(batch, scattered[:, :k]), scattered])
        return starts[:, np.argsort(_values(batch, starts))[: 2 * k]]
    # Optima multiply with the parameters, so the starts grow as the square of their number.
    scattered = batch.default_starts(extra=12 * k * max(k - 1, 2))[:, 0]
    count = k if batch.space.scaled else 4 * k
    return np.hstack([_brought_to_scale(batch, scattered[:, :count]), scattered])


def _explored(batch: Batch) -> Solution:
    """Short runs from many starts. A user's model is searched again round each new best."""
    k = len(batch.specs)
    if not batch.model.guarded:
        starts = batch.default_starts(extra=batch.model.scatter * k)
        return batch.descend(np.concatenate([starts, _at_near_walls(batch)], axis=2), SHORT_RUN)
    found = batch.descend(_starts_for_a_users_model(batch)[:, None], SHORT_RUN)
    rng, count = np.random.default_rng(0), 2 if batch.kernel is None else 8 * k
    for _ in range(ROUNDS):
        best = found.value.min()
        if best == np.inf or not _movable(batch):
            break
        starts = _restarts(batch, found.u[:, [found.value.argmin()]], count, rng)
        again = batch.descend(starts[:, None], SHORT_RUN, to_beat=best)
        found = found.joined(again)
        if not again.value.min() < best - NOTICEABLE * batch.unit:
            break
    return found


def _near(batch: Batch) -> np.ndarray:
    """The default start after a few bare Newton steps, which are quicker than the solver's.

    The start stays as it is if there are bounds, or if those steps do not soon become short.
    """
    starts = batch.default_starts()
    if batch.bounds is not None:
        return starts
    u, row = starts[:, :, 0], np.zeros(1, dtype=int)
    with suppress(np.linalg.LinAlgError):
        for _ in range(8):
            _, g, H = unpack(batch.evaluate(u, row)[:, 0], len(u))
            newton = np.linalg.solve(H, g)
            if not newton @ g >= 0:  # it leads uphill
                break
            length = max(map(abs, newton.tolist()))
            u = u - newton[:, None] / max(length, 1)
            if length < 5e-3:
                return u[:, None]
    return starts


def _finalists(batch: Batch, count: int) -> np.ndarray:
    """Where the best short runs end, as k × starts. Runs that end at one value count as one."""
    found = _explored(batch)
    _, distinct = np.unique(np.round(found.value / batch.unit, 3), return_index=True)
    distinct = distinct[found.value[distinct] <= found.value.min() + OUT_OF_REACH * batch.unit]
    return found.u[:, [found.value.argmin(), *distinct[1:count]]]


def _finalists_of_a_large_sample(batch: Batch) -> np.ndarray:
    """Starts, as k × 1 × starts, from a search of the thinned sample."""
    few = batch.rows.thinned(SEARCH_SIZE) if isinstance(batch, RowBatch) else _thinned(batch.data)
    thinned = batch_for(batch.model, batch.method, few, batch.bounds)
    u = _finalists(thinned, 3)
    # A limit of the thinned sample need not be one of the whole, so also come back from it.
    u = np.hstack([u, np.clip(u[:, :1], -INLAND, INLAND)])
    return batch.free(thinned.space.params(u[:, None], thinned.shift[:, None]))


def _best(batch: Batch, hint: np.ndarray | None) -> Estimates:
    """Many short runs from scattered starts, then long runs from the best distinct results."""
    if batch.n > 2 * SEARCH_SIZE:
        starts, iterations = _finalists_of_a_large_sample(batch), ITERATIONS
    elif batch.kernel is None:  # each step is costly
        starts, iterations = _finalists(batch, 3)[:, None], 100
    else:
        starts, iterations = _finalists(batch, 8)[:, None], LONG_RUN
    hints = [] if hint is None else [hint]
    return batch.solve(np.concatenate([starts, *hints], axis=2), iterations)


def _oriented(batch: Batch, found: Estimates) -> Estimates:
    """Find which way a limit lies, as the direction in which the criterion stays level.

    The batch's origin is then moved behind the fit, so that the diagnosis names that way.
    """
    u, free = found.solution.u, _movable(batch)
    hessian = found.solution.hessian[:, :, 0][np.ix_(free, free)]
    if found.status[0] in (CONVERGED, FAILED) or not np.isfinite(hessian).all():
        return found
    curvatures, axes = np.linalg.eigh(hessian)
    for axis in axes.T[abs(curvatures) < LEVEL * batch.unit]:
        way = np.zeros_like(u)
        way[free, 0] = np.where(abs(axis) > 1e-3, axis / abs(axis).max(), 0)
        steps = np.outer([-1, 1], [5, 10, 20, 40, 80])
        rise = _values(batch, u[:, :, None] + way[:, :, None] * steps) - found.solution.value[0]
        # For how many of the steps it stays level, on each side.
        back, ahead = np.cumprod(rise < NOTICEABLE * batch.unit, axis=1).sum(axis=1)
        if back != ahead and max(back, ahead) == steps.shape[1]:
            batch.origin = np.where(way != 0, u - 20 * np.sign(ahead - back) * way, batch.origin)
    return batch.judged(found.solution)


def _at_a_kink(batch: Batch, found: Estimates) -> Estimates:
    """A search stalls where a change point meets a time. Stop it there, and settle the rest."""
    u, box = found.solution.u, batch.box.copy()
    in_kinks = {symbol for part in batch.model.pdf.atoms(step) for symbol in part.free_symbols}
    for j in _movable(batch):
        if batch.specs[j].symbol not in in_kinks:
            continue
        batch.box[:, j] = u[j], np.nextafter(u[j], np.inf)
        again = batch.solve(u[:, None])
        if again.status[0] != FAILED:
            batch.kink = j
            return again
        batch.box = box.copy()
    return found


def _without_the_kernel(batch: Batch, failed: Estimates, starts: np.ndarray | None) -> Estimates:
    """Try a failed search again with exact values, in case a formula cancelled in doubles."""
    value = failed.solution.value[0]
    if value < np.inf:
        if batch.kernel is None:
            return failed
        starts = failed.solution.u[:, None]
    elif starts is None:
        starts = batch.default_starts()[:, :, :2]
    again = batch.solve(starts, POLISH, exactly=True)
    return again if again.solution.value[0] < value + 1e-6 * batch.unit else failed


@np.errstate(all="ignore")
def search(batch: Batch, starts: np.ndarray | None, hint: np.ndarray | None = None) -> Estimates:
    """Find the best optimum from the starts or, without any, from a wide search and the `hint`.

    A `unimodal` model has only one optimum, so it needs the search only if its first run fails.
    """
    if starts is None and batch.model.unimodal:
        run = batch.descend(_near(batch), ITERATIONS)
        found = batch.judged(batch.verified(run))
        if found.status[0] == CONVERGED:
            return found
    found = _best(batch, hint) if starts is None else batch.solve(starts, LONG_RUN)
    if not batch.model.guarded:
        return batch.judged(batch.verified(found.solution))
    if found.status[0] == FAILED and batch.model.pdf.has(step):
        found = _at_a_kink(batch, found)
    if found.status[0] == FAILED:
        found = _without_the_kernel(batch, found, starts)
    return _oriented(batch, found)
