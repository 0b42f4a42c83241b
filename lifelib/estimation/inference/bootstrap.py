"""Resamples of a fit, and percentile intervals from them.

A resample may have no optimum, as when it has no failure in some group. Its search then stops
somewhere on a ridge. A value that changes along that ridge is *adrift*: it counts as lying beyond
all others, and is never itself the end of an interval.
"""

from typing import NamedTuple

import numpy as np

from lifelib.estimation.censored.likelihood import batch_for
from lifelib.estimation.censored.rows import Rows
from lifelib.estimation.inference.quantities import Quantity
from lifelib.estimation.result import Result
from lifelib.estimation.solver.batch import BOUNDARY, CONVERGED, FAILED, Batch, Data, Estimates
from lifelib.estimation.solver.newton import FAR
from lifelib.estimation.solver.ridges import (
    CARRIED,
    SOFT,
    principal_axes,
    ridge_tested,
    with_last_hessian,
)
from lifelib.limits import MAX_OBSERVATIONS

BLOCK = 1_000_000  # observations that are resampled and fitted at a time
STEP = 1e-3  # along a ridge
ADRIFT = 1e-3  # of a value's usual size: the change in one unit of a ridge that sets it adrift


class Refit(NamedTuple):
    """One resample's estimates.

    Attributes:
        params: Where its search stopped.
        steps: The parameters a short step further, for each way in which its optimum may lie.
        running: For each parameter, −1 or 1 if it runs to that end of its range, and otherwise 0.
    """

    params: np.ndarray
    steps: list[np.ndarray]
    running: np.ndarray


def _drawn(fit: Result, replications: int, rng: np.random.Generator) -> Data:
    """Draw samples from the fitted distribution, censored as the data were."""
    sample = fit.sample.require_plain("a parametric bootstrap")
    times = np.sort(fit.distribution.rvs((replications, sample.n), rng), axis=1)
    if not sample.censored:
        return Data(times)
    # Censoring times come from their own Kaplan-Meier estimate.
    stops, still_running = sample.kaplan_meier(of_censoring=True)
    drawn = np.searchsorted(-still_running, -rng.random(times.shape))
    return Data.stopped_at(times, np.append(stops, np.inf)[drawn])


def _units_drawn(fit: Result, replications: int, rng: np.random.Generator) -> Rows:
    """Resample the units themselves, since rows do not tell how a new unit would be inspected."""
    rows = Rows.of(fit.sample, fit.model.support)
    n = rows.units.sum()
    return rows._replace(units=1.0 * rng.multinomial(int(n), rows.units[0] / n, replications))


def _refitted(fit: Result, batch: Batch) -> Estimates:
    """Fit each resample from the fit's estimates, and from other starts if those may mislead."""
    starts = batch.given_starts(fit.params)
    if not fit.model.unimodal or fit.status != "converged":
        starts = np.concatenate([starts, batch.default_starts()], axis=2)
    return batch.solve(starts)


def resampled(fit: Result, replications: int, rng: np.random.Generator) -> tuple[Data, Estimates]:
    """Samples from the fitted distribution, censored as the data were, and their own fits."""
    data = _drawn(fit, replications, rng)
    return data, _refitted(fit, Batch(fit.model, fit.method, data, fit.bounds))


def _level_ways(batch: Batch, found: Estimates, i: int, at_wall: np.ndarray) -> list[np.ndarray]:
    """The directions in which resample i's criterion is nearly level, and no bound stops it."""
    fixed = (found.solution.u[:, i] == batch.box[:, :, i]).any(axis=0) & ~at_wall
    fixed[batch.pinned] = True
    (curvatures,), (axes,) = principal_axes(found.solution.hessian[:, :, [i]], fixed[:, None])
    level = (abs(curvatures) < SOFT * batch.unit) | (found.status[i] == FAILED)
    if at_wall.any() or not fixed.any():  # no bound explains the status, so there is a ridge
        level[abs(curvatures).argmin()] = True
    return [axis / abs(axis).max() for axis in axes.T[level] if not axis[fixed].any()]


def _on_a_ridge(batch: Batch, found: Estimates, i: int, at_wall: np.ndarray) -> Refit:
    """Find the ways in which the optimum of resample i may lie, which has not converged."""
    u, ways = found.solution.u[:, i], _level_ways(batch, found, i, at_wall)
    running = np.zeros(len(u))
    if found.status[i] == BOUNDARY and ways:
        out = u - batch.origin[:, i]
        carried = (np.abs(ways) > CARRIED).any(axis=0)
        running = np.sign(out) * ((carried & (abs(out) > FAR)) | at_wall)
    if len(ways) == 1 and running.any():  # it lies outwards
        ways = [ways[0] * np.sign(ways[0] @ running)]
    else:
        ways += [-way for way in ways]
    steps = [batch.space.params(u + STEP * way, batch.shift[i]) for way in ways]
    return Refit(found.params[:, i], steps, running)


@np.errstate(all="ignore")
def _block(fit: Result, replications: int, rng: np.random.Generator) -> list[Refit]:
    draw = _drawn if fit.sample.plain else _units_drawn
    batch = batch_for(fit.model, fit.method, draw(fit, replications, rng), fit.bounds)
    found = ridge_tested(batch, with_last_hessian(batch, _refitted(fit, batch)))
    still, at_wall = np.zeros(len(fit.params)), batch.at_wall(found.solution.u)
    return [
        Refit(params, [], still)
        if status == CONVERGED
        else _on_a_ridge(batch, found, i, at_wall[:, i])
        for i, (params, status) in enumerate(zip(found.params.T, found.status, strict=True))
    ]


def refits(fit: Result, replications: int, seed: int) -> list[Refit]:
    """Fit the model to each of so many resamples."""
    if fit.sample.n > MAX_OBSERVATIONS:
        raise ValueError(f"{fit.sample.n:,} units are too many to resample: use a profile interval")
    rng, block = np.random.default_rng(seed), max(1, BLOCK // fit.sample.n)
    sizes = np.diff([*range(0, replications, block), replications])
    found = [refit for size in sizes for refit in _block(fit, size, rng)]
    if lost := sum(np.isnan(refit.params).any() for refit in found):
        raise ValueError(f"{lost} of {replications} resamples gave no fit: use a profile interval")
    return found


def _drifts(found: list[Refit], quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
    """Each resample's value, and whether it is adrift downwards and upwards (2 × resamples)."""
    values = np.array([quantity(refit.params) for refit in found])
    has_optimum = np.array([not refit.steps for refit in found])
    sizes = abs(values[has_optimum & np.isfinite(values)])
    usual = np.median(sizes) if sizes.size else 0.0
    adrift = np.zeros((2, len(found)), dtype=bool)
    for i, refit in enumerate(found):
        changes = np.array([quantity(params) - values[i] for params in refit.steps])
        allowed = ADRIFT * STEP * (usual or abs(values[i]))
        adrift[:, i] = (changes < -allowed).any(), (changes > allowed).any()
    return values, adrift | np.isnan(values)


def _percentile(values: np.ndarray, adrift: np.ndarray, side: int, level: float) -> float:
    """The lower (side −1) or upper (1) end, between two neighbouring values in order.

    It is NaN if either of them is adrift.
    """
    ranked = np.where(adrift[int(side > 0)], side * np.inf, values)
    place = (len(values) - 1) * (1 + side * level) / 2
    neighbours = np.argsort(ranked, kind="stable")[[int(np.floor(place)), int(np.ceil(place))]]
    if adrift[:, neighbours].any():
        return np.nan
    below, above = values[neighbours]
    if np.isinf([below, above]).any():
        return above if side > 0 else below
    return below + (above - below) * (place % 1)


def quantity_range(found: list[Refit], quantity: Quantity, level: float) -> tuple[float, float]:
    """The percentile interval of a quantity."""
    values, adrift = _drifts(found, quantity)
    return _percentile(values, adrift, -1, level), _percentile(values, adrift, 1, level)


def parameter_range(
    found: list[Refit], j: int, limits: tuple[float, float], level: float
) -> tuple[float, float]:
    """The percentile interval of parameter j, whose range has these `limits`."""
    values, adrift = _drifts(found, lambda params: params[j])
    running = np.array([refit.running[j] for refit in found])
    for side, limit in zip((-1, 1), limits, strict=True):
        if not np.isnan(limit):
            values[running == side], adrift[:, running == side] = limit, False
    return _percentile(values, adrift, -1, level), _percentile(values, adrift, 1, level)
