"""How well a distribution fits a sample: its log-likelihood, and its distances from the data."""

import numpy as np

from lifelib.distributions.properties import Distribution
from lifelib.estimation.censored.rows import Rows, log_terms
from lifelib.estimation.sample import Sample
from lifelib.estimation.statistics import DISTANCES, distances


def _log_likelihood_of_rows(distribution: Distribution, rows: Rows) -> float:
    params, total = np.array(list(distribution.params.values())), 0.0
    for kind, which in rows.kinds().items():
        some = rows.take(which)
        total += float(some.units[0] @ log_terms(distribution.model, kind, some, params))
    return total


def log_likelihood(distribution: Distribution, sample: Sample) -> float:
    """The log-likelihood of a sample of any kind, but without covariates."""
    if sample.design:
        raise ValueError("a sample with covariates has no single distribution")
    if not sample.plain:
        return _log_likelihood_of_rows(distribution, Rows.of(sample, distribution.support()))
    total = 0.0
    for part, log_term in (sample.event, distribution.logpdf), (~sample.event, distribution.logsf):
        rows = part & (sample.count > 0)
        if rows.any():
            total += float(sample.count[rows] @ log_term(sample.times[rows]))
    return total


def goodness_of_fit(distribution: Distribution, sample: Sample) -> dict[str, float]:
    """The distances and `ks_p`, all NaN for a censored sample.

    `ks_p` is the exact p-value for a distribution chosen in advance. It is too large for one that
    was fitted to the same sample.
    """
    from scipy.stats import kstwo

    if sample.censored or sample.design:
        return dict.fromkeys(DISTANCES, np.nan)
    order = np.argsort(sample.times)
    order = order[sample.count[order] > 0]
    times, count = sample.times[order], sample.count[order]
    found = distances(distribution.logcdf(times), distribution.logsf(times), count)
    values = {name: float(value) for name, value in found.items()}
    values["ks_p"] = float(kstwo.sf(values["ks"], sample.n))
    return {name: values[name] for name in DISTANCES}
