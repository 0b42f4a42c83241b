"""Tests whose p-values come from a parametric bootstrap, and so allow for the fitting."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from lifelib.distributions.properties import Distribution
from lifelib.estimation.fitting import Fit
from lifelib.estimation.inference.bootstrap import resampled
from lifelib.estimation.solver.batch import Batch
from lifelib.estimation.statistics import distances

TIE = 1e-6  # statistics that differ by less are equal, but for the solver's tolerance


class Test(NamedTuple):
    statistic: float
    p: float
    resampled: np.ndarray  # the statistic in each resample; NaN where its fit failed


def _test(observed: float, resampled: np.ndarray) -> Test:
    """The test from its resamples. A failed refit counts as extreme, so that it cannot lower p."""
    extreme = np.sum(~(resampled < observed - TIE))
    return Test(float(observed), float((1 + extreme) / (1 + len(resampled))), resampled)


@np.errstate(all="ignore")
def goodness_tests(fit: Fit, replications: int, seed: int) -> dict[str, Test]:
    """The KS, CvM and AD tests of a fit, refitting the model to each resample."""
    if fit.sample.censored or fit.sample.design:
        raise ValueError("KS, CvM and AD are not defined for a censored sample")
    data, found = resampled(fit, replications, np.random.default_rng(seed))
    refits = Distribution(fit.model, dict(zip(fit.params, found.params[:, :, None], strict=True)))
    times = fit.sample.units()[0]
    observed = distances(fit.distribution.logcdf(times), fit.distribution.logsf(times))
    again = distances(refits.logcdf(data.times), refits.logsf(data.times))
    return {name: _test(float(observed[name]), again[name]) for name in observed}


def chi_square_p(statistic: float, on_boundary: bool) -> float:
    """The large-sample p-value of a likelihood ratio with one more parameter.

    If the null value is `on_boundary`, the statistic is 0 half of the time, which halves p.
    """
    if statistic < TIE:
        return 1.0
    p = stats.chi2.sf(statistic, 1)
    return p / 2 if on_boundary else p


def likelihood_ratio_test(null: Fit, full: Fit, replications: int, seed: int) -> Test:
    """Twice the gain in log-likelihood, against its distribution under the `null` fit.

    The null model must be a special case or a limit of the full one. It may lie on a boundary.
    """
    data, simple = resampled(null, replications, np.random.default_rng(seed))
    batch = Batch(full.model, "mle", data)
    gains = simple.objective - batch.solve(batch.default_starts()).objective
    return _test(2 * max(full.loglik - null.loglik, 0), 2 * np.maximum(gains, 0))
