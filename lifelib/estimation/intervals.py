"""Confidence intervals: Wald's, the profile likelihood's and the parametric bootstrap's."""

from collections.abc import Callable
from operator import itemgetter
from statistics import NormalDist
from typing import Any

import numpy as np

from lifelib.distributions.model import Parameter
from lifelib.estimation import quantities
from lifelib.estimation.batch import Batch, Data, Estimates, start_values
from lifelib.estimation.likelihood import batch_for
from lifelib.estimation.result import Result
from lifelib.estimation.rows import Rows
from lifelib.estimation.space import redundant
from lifelib.limits import MAX_OBSERVATIONS, MAX_REPLICATIONS
from lifelib.messages import unknown, whole_number

METHODS = ("wald", "profile", "bootstrap")


def intervals(
    fit: Result,
    level: float,
    method: str,
    replications: int,
    seed: int,
    of: Callable[[Any], Any] | None = None,
) -> Any:
    """The interval of each parameter by name, or else that `of` one quantity."""
    if method not in METHODS:
        raise unknown("kind of interval", method, METHODS)
    if not isinstance(level, float) or not 0 < level < 1:
        raise ValueError(f"level must lie between 0 and 1, such as 0.95, not {level!r}")
    if method == "profile" and fit.method != "mle":
        raise ValueError(f"profile intervals need a fit by mle, not by {fit.method}")
    z = NormalDist().inv_cdf((1 + level) / 2)
    ends: list[Any]
    if fit.status == "failed" or not of and redundant(fit.model) and fit.bounds is None:
        ends = [(np.nan, np.nan)] * len(fit.params)
    elif method == "bootstrap":
        replications = whole_number("replications", replications, 19, MAX_REPLICATIONS)
        estimates = _bootstrap(fit, replications, whole_number("seed", seed, 0))
        shares = [(1 - level) / 2, (1 + level) / 2]
        if of:  # no value between two: the quantity may be infinite
            values = list(map(quantities.quantity(fit, of), estimates.T))
            ends = [np.quantile(values, shares, method="closest_observation")]
        else:
            ends = np.quantile(estimates, shares, axis=1).T.tolist()
    elif of:
        ends = [quantities.Region(fit, z, method).range_of(quantities.quantity(fit, of))]
    elif method == "wald":
        ends = [_wald(spec, fit.params[spec.name], z * fit.se[spec.name]) for spec in fit.specs]
    elif fit.sample.design:
        region = quantities.Region(fit, z, method)
        ends = [region.range_of(itemgetter(j)) for j in range(len(fit.params))]
    else:
        ends = [(_profile_end(fit, s, -1, z), _profile_end(fit, s, 1, z)) for s in fit.specs]
    if of:
        return float(ends[0][0]), float(ends[0][1])
    return {name: (float(a), float(b)) for name, (a, b) in zip(fit.params, ends, strict=True)}


@np.errstate(over="ignore")
def _wald(spec: Parameter, estimate: float, margin: float) -> tuple[float, float]:
    if spec.real:
        return estimate - margin, estimate + margin
    return estimate * np.exp(-margin / estimate), estimate * np.exp(margin / estimate)


def _profile_end(fit: Result, spec: Parameter, side: int, z: float) -> float:
    """Walk out from the estimate until the likelihood has dropped by z²/2, and then close in."""
    from scipy.optimize import brentq

    name, bounds, data = spec.name, dict(fit.bounds or {}), fit.data
    to_value, to_line = (float, float) if spec.real else (np.exp, np.log)
    end = bounds.get(name, (None, None))[side > 0]
    if end is None:
        end = side * np.inf if spec.real or side > 0 else 0.0
    path = [fit.params]

    def surplus(t: float) -> float:
        batch = batch_for(fit.model, "mle", data, {**bounds, name: (to_value(t), to_value(t))})
        near = batch.free(start_values(fit.model, [fit.params, path[-1]], 1))
        found = batch.solve(np.concatenate([near, batch.default_starts()], axis=2), 60)
        if np.isnan(found.objective[0]):
            return -z
        left = z - np.sqrt(2 * max(found.objective[0] - fit.objective, 0))
        if left > 0:
            path.append(dict(zip(fit.params, found.params[:, 0], strict=True)))
        return left

    inside, se = to_line(fit.params[name]), fit.se[name] / (1 if spec.real else fit.params[name])
    step = min(z * se, 2) if se > 0 else 0.5
    for _ in range(60):
        t = inside + side * step
        if past := side * (to_value(t) - end) >= 0:
            t = to_line(end)
        if t == inside or abs(t - to_line(fit.params[name])) > 100 and not spec.real:
            break
        if surplus(t) < 0:
            return to_value(brentq(surplus, inside, t, xtol=1e-9))
        if past:
            break
        inside, step = t, min(2 * step, np.inf if spec.real else 8)
    return end


def resampled(fit: Result, replications: int, rng: np.random.Generator) -> tuple[Data, Estimates]:
    """Samples from the fitted distribution, censored as the data were, and their own fits."""
    sample = fit.sample.require_plain("a parametric bootstrap")
    data = Data(np.sort(fit.distribution.rvs((replications, sample.n), rng), axis=1))
    if sample.censored:  # censoring times come from their own Kaplan-Meier estimate
        stops, still_running = sample.kaplan_meier(of_censoring=True)
        drawn = np.searchsorted(-still_running, -rng.random(data.times.shape))
        stop = np.append(stops, np.inf)[drawn]
        failed = 1.0 * (data.times <= stop)
        data = Data(np.minimum(data.times, stop), failed, 1 - failed)
    return data, _refitted(fit, Batch(fit.model, fit.method, data, fit.bounds))


def _refitted(fit: Result, batch: Batch) -> Estimates:
    starts = batch.given_starts(fit.params)
    if not fit.model.unimodal:
        starts = np.concatenate([starts, batch.default_starts()], axis=2)
    return batch.solve(starts)


def _resampled_estimates(fit: Result, replications: int, rng: np.random.Generator) -> np.ndarray:
    """Rows do not tell how a unit would have been inspected, so their units are drawn instead."""
    if fit.sample.plain:
        return resampled(fit, replications, rng)[1].params
    rows = Rows.of(fit.sample, fit.model.support)
    n = rows.units.sum()
    rows = rows._replace(units=1.0 * rng.multinomial(int(n), rows.units[0] / n, replications))
    return _refitted(fit, batch_for(fit.model, "mle", rows, fit.bounds)).params


def _bootstrap(fit: Result, replications: int, seed: int) -> np.ndarray:
    if fit.sample.n > MAX_OBSERVATIONS:
        raise ValueError(f"{fit.sample.n:,} units are too many to resample: use a profile interval")
    rng, block = np.random.default_rng(seed), max(1, 1_000_000 // fit.sample.n)
    sizes = np.diff([*range(0, replications, block), replications])
    estimates = np.hstack([_resampled_estimates(fit, size, rng) for size in sizes])
    if lost := np.isnan(estimates).any(axis=0).sum():
        raise ValueError(f"{lost} of {replications} resamples gave no fit: use a profile interval")
    return estimates
