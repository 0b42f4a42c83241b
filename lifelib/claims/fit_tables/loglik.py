"""The log-likelihood of any sample, in two ways that share nothing with the fitter's."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import acb

from lifelib.claims.truth.theory import theory_of
from lifelib.distributions.model import Model
from lifelib.distributions.properties import Distribution
from lifelib.estimation.sample import Sample
from lifelib.numerics.precision import working_precision

BITS = 200


class Terms(NamedTuple):
    """The `units` of each row were seen from `entry`, and failed in (`lower`, `upper`]."""

    lower: np.ndarray
    upper: np.ndarray
    entry: np.ndarray
    units: np.ndarray


def terms_of(sample: Sample) -> Terms:
    lower, upper = sample.ends
    entry = np.zeros_like(sample.times) if sample.entry is None else sample.entry
    return Terms(np.maximum(lower, entry), upper, entry, sample.count)


def is_complete(sample: Sample) -> bool:
    """Whether it has exact times from one distribution, for which every statistic is defined."""
    return not (sample.censored or sample.design)


@np.errstate(all="ignore")
def rough_loglik(d: Distribution, terms: Terms) -> np.ndarray:
    """Compute the log-likelihood in doubles. Parameters broadcast against rows, the last axis."""
    lower, upper, entry, units = terms
    exact, bounded = lower == upper, upper < np.inf
    logs = d.logpdf(lower)
    if not exact.all():
        # ln(S(a) − S(b)) = ln S(a) + ln(1 − S(b)/S(a)), where the last term is 0 for b = ∞
        at_lower = np.where(lower > 0, d.logsf(lower), 0)
        at_upper = d.logsf(np.where(bounded, upper, 1))
        failing = np.where(bounded, np.log(-np.expm1(at_upper - at_lower)), 0)
        logs = np.where(exact, logs, at_lower + failing)
    if entry.any():
        logs = logs - np.where(entry > 0, d.logsf(entry), 0)
    return np.where(units > 0, logs, 0) @ units


def _balls(model: Model, params: Mapping[str, float]) -> Callable[[str, float], acb]:
    """Give a function that computes the model's f, F or S at a time, as a ball."""
    theory = theory_of(model)
    values = theory.values(params)
    return cache(lambda function, time: theory.at(function, values, time))


def precise_logs(
    model: Model, params: Mapping[str, float], function: str, times: np.ndarray
) -> np.ndarray:
    """Compute ln F or ln S in ball arithmetic, from the model's definition."""
    at = _balls(model, params)
    return np.array([_log(at(function, time)) for time in times.tolist()])


def precise_loglik(model: Model, params: Mapping[str, float], terms: Terms) -> float:
    """Compute the log-likelihood in ball arithmetic, or NaN if that gives too few digits."""
    at = _balls(model, params)

    def chance(lower: float, upper: float) -> acb:
        if lower == upper:
            return at("f", lower)
        if upper == np.inf:
            return at("S", lower) if lower else acb(1)
        if not lower:
            return at("F", upper)
        # The smaller tail keeps the digits of a difference.
        tail, sign = ("F", 1) if at("F", upper).real < 0.5 else ("S", -1)
        with working_precision(BITS):
            return sign * (at(tail, upper) - at(tail, lower))

    return sum(
        units * (_log(chance(lower, upper)) - _log(chance(entry, np.inf)))
        for lower, upper, entry, units in np.column_stack(terms).tolist()
        if units
    )


def _log(value: acb) -> float:
    """Give the logarithm of a ball, or NaN if it has fewer than eight digits."""
    if value.is_zero():
        return -np.inf
    with working_precision(BITS):
        found = value.real.log()
    return float(found.mid()) if found.rad() < 1e-8 * (1 + abs(found)) else np.nan
