"""Standard errors and intervals of the parameters, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifelib
from lifelib.estimation.criteria import CRITERIA
from lifelib.estimation.inference.bootstrap import resampled
from lifelib.estimation.inference.profiles import profile
from lifelib.estimation.inference.uncertainty import cramer_rao

KEVLAR = lifelib.dataset("kevlar")
EVENT = KEVLAR < 2.5
STOPPED = np.minimum(KEVLAR, 2.5)


def test_wald_intervals_of_the_lognormal_have_closed_forms():
    mu, sigma, n = np.log(KEVLAR).mean(), np.log(KEVLAR).std(), len(KEVLAR)
    z, found = stats.norm.interval(0.9), lifelib.fit("lognormal", KEVLAR).ci(0.9)
    assert_allclose(found["mu"], mu + np.array(z) * sigma / np.sqrt(n), rtol=1e-7)
    assert_allclose(found["sigma"], sigma * np.exp(z / np.sqrt(2 * n)), rtol=1e-7)


@pytest.mark.parametrize("key", ["gamma", "maptw", "lambert_lomax", "swgal"])
def test_standard_errors_invert_the_observed_information(key):
    fit = lifelib.fit(key, lifelib.dataset("windshield_service" if key != "swgal" else "wang"))
    best, times = np.array(list(fit.params.values())), fit.sample.times
    steps = np.diag(1e-4 * best)

    def loglik(values):
        return fit.model(**dict(zip(fit.params, values, strict=True))).logpdf(times).sum()

    def curvature(a, b):
        corners = (i * j * loglik(best + i * a + j * b) for i in (-1, 1) for j in (-1, 1))
        return -sum(corners) / (4 * a.sum() * b.sum())

    information = [[curvature(a, b) for a in steps] for b in steps]
    assert_allclose(list(fit.se.values()), np.diag(np.linalg.inv(information)) ** 0.5, rtol=2e-3)


@pytest.mark.parametrize("method", CRITERIA)
def test_standard_errors_match_the_scatter_of_the_estimates(method):
    d = lifelib.model("weibull")(shape=1.5, scale=2)
    scatter = lifelib.fit_many("weibull", d.rvs((2000, 300), 0), method)[["shape", "scale"]].std()
    typical = lifelib.fit("weibull", d.ppf((np.arange(300) + 0.5) / 300), method)
    assert typical.se == pytest.approx(scatter.to_dict(), rel=0.06)


def test_the_cramer_rao_bound_of_the_weibull():
    shape, scale = np.sqrt(6) / np.pi, np.sqrt(1 + 6 * (1 - np.euler_gamma) ** 2 / np.pi**2)
    found = cramer_rao(lifelib.model("weibull")(shape=1.5, scale=2), 100)
    assert found == pytest.approx({"shape": 1.5 * shape / 10, "scale": 2 / 1.5 * scale / 10})


def weibull_profile(shape, times, event):
    scale = ((times**shape).sum() / event.sum()) ** (1 / shape)
    d = stats.weibull_min(shape, scale=scale)
    return d.logpdf(times[event]).sum() + d.logsf(times[~event]).sum()


@pytest.mark.parametrize(("times", "event"), [(KEVLAR, KEVLAR > 0), (STOPPED, EVENT)])
def test_the_profile_of_the_weibull_shape_has_a_closed_form(times, event):
    fit, grid = lifelib.fit("weibull", times, event=event), [0.5, 1, 3]
    level = fit.loglik - stats.chi2(1).ppf(0.95) / 2
    ends = [
        optimize.brentq(
            lambda s: weibull_profile(s, times, event) - level, fit.params["shape"], far
        )
        for far in (0.1, 10)
    ]
    assert_allclose(fit.ci(method="profile")["shape"], ends, rtol=1e-6)
    assert_allclose(profile(fit, shape=grid), [weibull_profile(s, times, event) for s in grid])


def test_at_a_limit_only_the_profile_gives_an_interval():
    fit = lifelib.fit("alw", lifelib.dataset("turbocharger"))
    assert np.isnan(fit.ci()["alpha"]).all()
    low, high = fit.ci(method="profile")["alpha"]
    assert low == 0 and 1 < high < np.inf
    assert 2 * (fit.loglik - profile(fit, alpha=high)) == pytest.approx(stats.chi2(1).ppf(0.95))


def test_the_bootstrap_of_an_exponential_mean_is_a_gamma():
    fit, n = lifelib.fit("exponential", KEVLAR), len(KEVLAR)
    found = fit.ci(method="bootstrap", replications=9999)
    assert_allclose(found["scale"], stats.gamma(n, scale=KEVLAR.mean() / n).interval(0.95), 0.01)
    assert found == fit.ci(method="bootstrap", replications=9999)
    assert found != fit.ci(method="bootstrap", replications=9999, seed=1)


def test_resamples_are_censored_as_the_data_were():
    fit = lifelib.fit("weibull", STOPPED, event=EVENT)
    data, _ = resampled(fit, 500, np.random.default_rng(0))
    assert np.all((data.times == 2.5) == (data.censored == 1)) and data.times.max() == 2.5
    assert data.censored.mean() == pytest.approx(fit.distribution.sf(2.5), abs=0.01)
    assert_allclose(fit.ci(method="bootstrap")["shape"], fit.ci()["shape"], rtol=0.06)


@pytest.mark.parametrize("method", ["profile", "bootstrap"])
@pytest.mark.parametrize("key", ["lognormal", "maptw", "lambert_lomax", "swgal"])
def test_an_interval_holds_its_estimate(key, method):
    fit = lifelib.fit(key, lifelib.dataset("wang"))
    for name, (low, high) in fit.ci(method=method, replications=99).items():
        assert low <= fit.params[name] <= high and low < high


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("mle", {"level": 95}, "between 0 and 1"),
        ("mle", {"method": "profil"}, "did you mean 'profile'"),
        ("mle", {"method": "bootstrap", "replications": 3}, "replications"),
        ("cvm", {"method": "profile"}, "need a fit by mle"),
    ],
)
def test_a_bad_request_is_refused(method, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        lifelib.fit("weibull", KEVLAR, method).ci(**arguments)
