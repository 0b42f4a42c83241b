"""The generic properties, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import lifelib
from lifelib.distributions.catalog import PROPOSED


def make(key, *values):
    model = lifelib.model(key)
    return model(**dict(zip(model.parameters, values, strict=True)))


@pytest.mark.parametrize(
    ("d", "reference"),
    [
        (make("weibull", 0.2, 1.9), stats.weibull_min(0.2, scale=1.9)),
        (make("weibull", 8, 1e6), stats.weibull_min(8, scale=1e6)),
        (make("gamma", 0.3, 1e-5), stats.gamma(0.3, scale=1e-5)),
        (make("lognormal", 1, 1.5), stats.lognorm(1.5, scale=np.e)),
        (make("lomax", 4.1, 2), stats.lomax(4.1, scale=2)),
    ],
    ids=lambda d: repr(d) if hasattr(d, "model") else "",
)
def test_moments_and_entropy_agree_with_scipy(d, reference):
    mean, var, skewness, excess = reference.stats("mvsk")
    found = d.mean(), d.var(), d.skewness(), d.kurtosis(), d.entropy(), d.median()
    expected = mean, var, skewness, excess + 3, reference.entropy(), reference.median()
    assert_allclose(found, expected, rtol=1e-8)


def test_moments_of_any_order_broadcast():
    orders, shapes = np.array([-0.4, 0, 0.5, 3]), np.array([[0.5], [2]])
    expected = 3.0**orders * special.gamma(1 + orders / shapes)
    assert_allclose(make("weibull", shapes, 3).moment(orders), expected, rtol=1e-9)


def test_an_integral_that_diverges_is_infinite():
    heavy = make("lomax", 2, 1)
    assert heavy.mean() == pytest.approx(1)
    assert heavy.moment(2) == heavy.var() == heavy.moment(-1) == heavy.mgf(1e-3) == np.inf
    assert make("exponential", 2).mgf(0.5) == make("weibull", 0.9, 1).mgf(1e-3) == np.inf


def test_the_generating_function_of_a_gamma():
    t = np.array([-3, 0, 0.2, 0.45])
    assert_allclose(make("gamma", 2.5, 2).mgf(t), (1 - 2 * t) ** -2.5, rtol=1e-9)


def test_incomplete_and_residual_moments():
    t, d = np.array([0.01, 1, 30]), make("exponential", 2)
    assert_allclose(d.incomplete_moment(2, t), 8 * special.gammainc(3, t / 2), rtol=1e-9)
    assert_allclose(d.residual_moment(2, t), 8, rtol=1e-9)
    assert_allclose(d.reversed_residual_moment(1, t), t / -np.expm1(-t / 2) - 2, rtol=1e-9)
    assert_allclose(make("lomax", 3, 2).residual_moment(1, t), (2 + t) / 2, rtol=1e-9)


def test_renyi_entropy():
    order = np.array([0.5, 2, 5])
    expected = np.log(2) + np.log(order) / (order - 1)
    assert_allclose(make("exponential", 2).entropy(order), expected, rtol=1e-9)


def test_lorenz_and_bonferroni_curves():
    p, d = np.array([0.01, 0.5, 0.99]), make("lognormal", 1, 0.7)
    expected = stats.norm.cdf(stats.norm.ppf(p) - 0.7)
    assert_allclose([d.lorenz(p), d.bonferroni(p)], [expected, expected / p], rtol=1e-9)
    assert_allclose(d.lorenz([0, 1]), [0, 1])


@pytest.mark.parametrize("sigma", [1e-3, 0.5, 4])
def test_stress_strength(sigma):
    found = make("lognormal", 1, 0.8).stress_strength(make("lognormal", 0.2, sigma))
    assert found == pytest.approx(stats.norm.cdf(0.8 / np.hypot(0.8, sigma)), rel=1e-8)


@pytest.mark.parametrize("i", [1, 3, 7])
def test_order_statistics(i):
    x, reference = np.array([0.1, 1, 4]), stats.weibull_min(1.5, scale=2)
    expected = stats.beta(i, 8 - i).pdf(reference.cdf(x)) * reference.pdf(x)
    assert_allclose(make("weibull", 1.5, 2).order_pdf(x, i, 7), expected, rtol=1e-11)


@pytest.mark.parametrize(
    ("d", "shape"),
    [
        (make("exponential", 2), "constant"),
        (make("weibull", 1.01, 2), "increasing"),
        (make("gamma", 0.5, 2), "decreasing"),
        (make("lognormal", 0, 1), "unimodal"),
        (make("ewe", 1, 3, 1, 0.2), "bathtub"),
    ],
    ids=str,
)
def test_the_shape_of_the_hazard(d, shape):
    assert d.hazard_shape() == shape


@pytest.mark.parametrize("key", PROPOSED)
def test_the_mean_is_the_area_under_the_survival_function(key):
    from scipy.integrate import quad

    d = make(key, *[1.4, 0.9, 2.2][: len(lifelib.model(key).specs)])
    assert d.mean() == pytest.approx(quad(d.sf, 0, np.inf, epsabs=1e-12)[0], rel=1e-8)


def test_values_that_lie_beyond_the_range_of_a_double():
    assert make("weibull", 10, 100).residual_moment(1, 200) == pytest.approx(0.019514, abs=1e-6)
    assert make("gamma", 0.01, 1).entropy() == pytest.approx(stats.gamma(0.01).entropy(), rel=1e-9)
    assert make("exponential", 2).residual_moment(0.5, 1e12) == pytest.approx(np.sqrt(np.pi / 2))
    assert make("gamma", 2, 1).hazard(1e4) == pytest.approx(1e4 / (1 + 1e4), rel=1e-9)
    assert make("gamma", 2, 1).logcdf(1e-200) == pytest.approx(-400 * np.log(10) - np.log(2))


def test_an_expectation_may_jump_or_change_sign():
    d = make("weibull", 2, 3)
    assert d.expect(lambda x: x > 2) == pytest.approx(np.exp(-4 / 9), rel=1e-9)
    assert d.expect(lambda x: x > 60) == pytest.approx(np.exp(-400), rel=1e-8, abs=0)
    assert d.expect(np.log) == pytest.approx(np.log(3) - np.euler_gamma / 2, rel=1e-9)
    assert d.expect(lambda x: 1, 1, 2) == pytest.approx(np.exp(-1 / 9) - np.exp(-4 / 9), rel=1e-9)
    assert make("exponential", 1).expect(np.cos) == pytest.approx(0.5, rel=1e-9)
    assert make("lomax", 0.5, 1).expect(lambda x: -x) == -np.inf


def test_a_moment_is_infinite_only_if_it_diverges():
    assert make("lomax", 1.001, 1).mean() == pytest.approx(1000, rel=1e-8)
    assert make("lomax", 0.999, 1).mean() == make("weibull", 0.999, 1).mgf(0.01) == np.inf
    assert make("gamma", 0.5, 2).mgf(0.5) == make("lomax", 2.5, 1).skewness() == np.inf


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: make("lognormal", 0, 30).moment(2), "too large for a double"),
        (lambda: make("weibull", 1.01, 1).mgf(5), "too large for a double"),
        (lambda: make("lomax", 1.5, 1).skewness(), "the variance is infinite"),
        (lambda: make("lomax", 0.5, 1).lorenz(0.5), "the mean is infinite"),
        (lambda: make("weibull", 2, 1).reversed_residual_moment(1, 0), "probability"),
        (lambda: make("weibull", 2, 1).central_moment(1.5), "a whole order"),
        (lambda: make("gamma", 0.001, 1).stress_strength(make("gamma", 0.002, 1)), "nearer"),
    ],
)
def test_a_value_that_cannot_be_had_is_nan_with_the_reason(call, reason):
    with pytest.warns(RuntimeWarning, match=reason):
        assert np.isnan(call())


@pytest.mark.parametrize("model", [lifelib.model("exponential"), lifelib.define(pdf="exp(-x/s)/s")])
def test_nan_in_gives_nan_out(model):
    d, nan = model(**{model.parameters[0]: 2}), np.nan
    names = "pdf cdf sf logpdf hazard ppf isf moment central_moment mgf entropy lorenz bonferroni"
    found = [getattr(d, name)(nan) for name in names.split()]
    for name in "incomplete_moment", "residual_moment", "reversed_residual_moment":
        found += [getattr(d, name)(1, nan), getattr(d, name)(nan, 1)]
    assert np.isnan([*found, d.expect(np.sqrt, nan), d.order_pdf(nan, 1, 2)]).all()


def test_draws_are_never_shared_between_parameters():
    d = make("weibull", [1, 2, 3], 3)
    with pytest.raises(ValueError, match="does not hold the parameters' shape"):
        d.rvs((1000, 1))
    assert abs(stats.spearmanr(d.rvs((1000, 3), 0)).statistic[0, 1]) < 0.15
