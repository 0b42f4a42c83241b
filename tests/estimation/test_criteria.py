"""Every model with every method: the generated sums, their derivatives, and the fits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifelib
from benchmarks.handwritten import criterion
from lifelib.estimation.criteria import CRITERIA
from lifelib.estimation.solver.batch import Batch, Data


def textbook(method, d, times):
    x = np.sort(times)
    return -d.logpdf(x).sum() if method == "mle" else criterion(method, len(x))(d.cdf(x), d.sf(x))


def example(key):
    model = lifelib.model(key)
    return model(**dict(zip(model.parameters, [1.6, 1.3, 0.8, 2.1, 1.2], strict=False)))


def check_derivatives(batch, truth, h=1e-4):
    u = batch.point(truth.params.values())
    value, gradient, hessian = batch.derivatives(u)
    for j, step in enumerate(h * np.eye(len(u))[:, :, None]):
        up, down = batch.derivatives(u + step), batch.derivatives(u - step)
        assert_allclose(gradient[j], (up.value - down.value) / (2 * h), rtol=1e-5, atol=1e-5)
        assert_allclose(hessian[j], (up.gradient - down.gradient) / (2 * h), rtol=1e-4, atol=1e-4)
    return batch.objective(value)[0]


@pytest.mark.parametrize("method", CRITERIA)
@pytest.mark.parametrize("key", lifelib.models())
def test_each_method_works_with_each_model(key, method):
    truth = example(key)
    times = truth.rvs(60, random_state=3)
    at_truth = check_derivatives(Batch(truth.model, method, Data(times[None])), truth)
    assert at_truth == pytest.approx(textbook(method, truth, times), rel=1e-9)
    fit = lifelib.fit(key, times, method)
    assert fit.status != "failed" and fit.objective < at_truth
    assert fit.objective == pytest.approx(textbook(method, fit.distribution, times), abs=1e-6)
    assert np.isfinite(list(fit.se.values())).all() == (fit.status == "converged")


@pytest.mark.parametrize("method", CRITERIA)
@pytest.mark.parametrize("alpha", [1e-50, 1e99])  # the limit at 0 is reached long before
@pytest.mark.parametrize("key", ["alw", "maptw", "apopw", "apw", "aptge"])
def test_derivatives_hold_on_the_way_to_a_limit(key, alpha, method):
    truth = lifelib.model(key)(**example(key).params | {"alpha": alpha})
    times = truth.ppf(np.linspace(0.03, 0.98, 20))
    at_truth = check_derivatives(Batch(truth.model, method, Data(times[None])), truth, 1e-6)
    assert at_truth == pytest.approx(textbook(method, truth, times), rel=1e-8)


def test_spacings_converge_although_close_times_make_their_sum_noisy():
    samples = example("alw").rvs((100, 50), random_state=1)
    samples[:, 0] = samples[:, 1] * (1 + 1e-11)
    noisy = lifelib.fit_many("weibull", samples, "mps")
    samples[:, 0] = samples[:, 1]  # at a tie, the density stands in for the spacing
    tied = lifelib.fit_many("weibull", samples, "mps")
    assert set(noisy.status) == {"converged"}
    # Where F is 0.01, such a spacing is 1e-13, and has three digits.
    assert_allclose(noisy[["shape", "scale"]], tied[["shape", "scale"]], rtol=1e-3)


@pytest.mark.parametrize("key", lifelib.models())
def test_each_model_takes_censored_times(key):
    truth = example(key)
    times, failed = truth.rvs(30, random_state=3), np.arange(30.0) % 3
    batch = Batch(truth.model, "mle", Data(times[None], failed[None], 2 - failed[None]))
    expected = -failed @ truth.logpdf(times) - (2 - failed) @ truth.logsf(times)
    assert check_derivatives(batch, truth) == pytest.approx(expected, rel=1e-10)


def test_the_density_stands_in_for_the_spacing_at_a_tie():
    d, times = example("alw"), np.array([0.3, 0.7, 0.7, 0.7, 1.1, 2.5, 2.5])
    spacings = np.diff([0, *d.cdf(np.unique(times)), 1])
    expected = -(np.log(spacings).sum() + d.logpdf([0.7, 0.7, 2.5]).sum()) / 8
    assert check_derivatives(Batch(d.model, "mps", Data(times[None])), d) == pytest.approx(expected)
