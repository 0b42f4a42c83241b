"""Confidence intervals: Wald's, the profile likelihood's and the bootstrap's.

An end is a real bound, or the end of the range, or NaN. The reason for a NaN is the fit's status,
or else it is given in a warning.
"""

import warnings
from operator import itemgetter
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import sympy as sp

from lifelib.distributions.model import COORDINATE, Parameter
from lifelib.estimation.censored.likelihood import batch_for
from lifelib.estimation.censored.regression import Of
from lifelib.estimation.inference import bootstrap, quantities
from lifelib.estimation.inference.quantities import Quantity
from lifelib.estimation.inference.region import Region
from lifelib.estimation.inference.uncertainty import check_share
from lifelib.estimation.inference.walks import Profile
from lifelib.estimation.result import Result
from lifelib.estimation.solver.space import held, redundant
from lifelib.limits import MAX_REPLICATIONS
from lifelib.messages import unknown, whole_number

METHODS = ("wald", "profile", "bootstrap")
NO_INTERVAL = np.nan, np.nan

Interval = tuple[float, float]


class _Found(NamedTuple):
    intervals: list[Interval]  # of each parameter, or else of the one quantity
    reason: str  # why an end would be NaN


def _check_request(fit: Result, level: float, method: str) -> None:
    if method not in METHODS:
        raise unknown("kind of interval", method, METHODS)
    check_share("level", level)
    if method == "profile" and fit.method != "mle":
        raise ValueError(f"profile intervals need a fit by mle, not by {fit.method}")


def _status_allows(fit: Result, method: str, of_parameters: bool) -> bool:
    """Whether the fit can have such intervals. Where it cannot, its status says why."""
    if fit.status == "failed":
        return False
    if of_parameters and redundant(fit.model) and fit.bounds is None:
        return False
    return method != "wald" or fit.status == "converged"


def _by_method(
    fit: Result, quantity: Quantity | None, level: float, method: str, replications: int, seed: int
) -> _Found:
    z = NormalDist().inv_cdf((1 + level) / 2)
    # Far out, a search meets values that overflow, and a distribution warns of those.
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        if method == "wald":
            return _by_wald(fit, quantity, z)
        if method == "profile":
            return _by_profile(fit, quantity, z)
        return _by_bootstrap(fit, quantity, level, replications, seed)


def intervals(
    fit: Result, level: float, method: str, replications: int, seed: int, of: Of | None = None
) -> Interval | dict[str, Interval]:
    """The interval of each parameter by name, or else that `of` one quantity."""
    _check_request(fit, level, method)
    if not _status_allows(fit, method, of_parameters=not of):
        return NO_INTERVAL if of else dict.fromkeys(fit.params, NO_INTERVAL)
    quantity = quantities.quantity(fit, of) if of else None
    ends, reason = _by_method(fit, quantity, level, method, replications, seed)
    names = ["the quantity"] if of else list(fit.params)
    found = {name: (float(a), float(b)) for name, (a, b) in zip(names, ends, strict=True)}
    if lost := [name for name in names if np.isnan(found[name]).any()]:
        which = f"an end of the {method} interval of {', '.join(lost)}"
        warnings.warn(f"{which} is NaN: {reason}", stacklevel=3)
    return found[names[0]] if of else found


def _parameter_by_wald(fit: Result, spec: Parameter, z: float) -> Interval:
    """Wald's interval, on the log scale for a positive parameter."""
    estimate, margin = fit.params[spec.name], z * fit.se[spec.name]
    if spec.real:
        return estimate - margin, estimate + margin
    return estimate * np.exp(-margin / estimate), estimate * np.exp(margin / estimate)


def _by_wald(fit: Result, quantity: Quantity | None, z: float) -> _Found:
    reason = "it has no finite slope near the estimates, so try a profile interval"
    if quantity is None:
        return _Found([_parameter_by_wald(fit, spec, z) for spec in fit.specs], reason)
    if not np.isfinite([*fit.se.values()]).all():
        return _Found([NO_INTERVAL], "the fit has no standard errors")
    return _Found([quantities.wald_range(fit, quantity, z)], reason)


def _range(spec: Parameter) -> Interval:
    """The ends of a parameter's range. One that depends on other parameters is NaN."""

    def number(end: str) -> float:
        try:
            return float(end.replace("−", "-").replace("∞", "inf"))
        except ValueError:
            return np.nan

    if spec.is_any_real:
        return -np.inf, np.inf
    return number(spec.lowest), number(spec.highest)


def _by_bootstrap(
    fit: Result, quantity: Quantity | None, level: float, replications: int, seed: int
) -> _Found:
    replications = whole_number("replications", replications, 19, MAX_REPLICATIONS)
    found = bootstrap.refits(fit, replications, whole_number("seed", seed, 0))
    if quantity:
        ends = [bootstrap.quantity_range(found, quantity, level)]
    else:
        limits = [_range(spec) for spec in fit.specs]
        ends = [bootstrap.parameter_range(found, j, one, level) for j, one in enumerate(limits)]
    share = np.mean([bool(refit.steps) for refit in found])
    return _Found(ends, f"{share:.0%} of the resamples have no optimum, so try a profile interval")


def _profile(fit: Result, z: float, own: bool = False) -> Profile:
    """The fit's confidence region. The fit keeps it, as the next interval needs the same walks."""
    if (z, own) not in fit.profiles:
        fit.profiles[z, own] = _new_profile(fit, z, own)
    return fit.profiles[z, own]


def _new_profile(fit: Result, z: float, own: bool) -> Profile:
    batch = batch_for(fit.model, "mle", fit.data, fit.bounds, own)
    centre = np.clip(batch.point(fit.params.values()), *batch.box)
    for face in batch.box:  # an estimate on a bound comes back from its parameter a little off it
        centre = np.where(abs(centre - face) < 1e-11, face, centre)
    return Profile(batch, centre[:, 0], z, fit.status == "converged", fit.lower_bound)


def _has_own_coordinate(spec: Parameter) -> bool:
    """Whether a parameter is a function of one of the solver's usual coordinates alone."""
    others = sp.S(spec.inverse or 0).free_symbols - {COORDINATE}
    return not others and spec.has_fixed_unit


def _parameter_by_profile(fit: Result, profile: Profile, j: int) -> Interval:
    """The profile interval of parameter j, from the walks along its coordinate.

    If it has no coordinate to itself, the walks are in the model's own parameters. Where even those
    make no box, it is treated as any other quantity.
    """
    spec = fit.specs[j]
    if spec.name in held(fit.bounds):
        return fit.params[spec.name], fit.params[spec.name]
    if not _has_own_coordinate(spec) and not profile.batch.space.own:
        if any(other.inverse is not None for other in fit.specs):
            return Region(profile).range_of(itemgetter(j))
        profile = _profile(fit, profile.z, own=True)
    batch, bounds = profile.batch, (fit.bounds or {}).get(spec.name, (None, None))

    def end(side: int) -> float:
        u, upper = profile.centre.u.copy(), int(side > 0)
        u[j] = profile.walks[j, side].end
        if np.isinf(u[j]):
            return _range(spec)[upper]
        bound = bounds[upper]
        if bound is not None and u[j] == batch.box[upper, j, 0]:
            return bound  # to the last bit
        return batch.space.params(u, batch.shift[0])[j]

    return end(-1), end(1)


def _by_profile(fit: Result, quantity: Quantity | None, z: float) -> _Found:
    profile = _profile(fit, z)
    if not profile.has_maximum:
        reason = "the likelihood was still rising where the fit stopped"
        return _Found([NO_INTERVAL] * (1 if quantity else len(fit.params)), reason)
    reason = "the search left the range of its numbers before it found the end, or a limit"
    if quantity:
        return _Found([Region(profile).range_of(quantity)], reason)
    return _Found([_parameter_by_profile(fit, profile, j) for j in range(len(fit.params))], reason)
