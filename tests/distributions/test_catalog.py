"""One suite of properties, for every model of the catalog."""

import pickle

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lifelib
from lifelib.distributions.model import x as X
from lifelib.reading.datasets import DATA

every_model = pytest.mark.parametrize("key", lifelib.models())


def examples(key, number=4):
    model, rng = lifelib.model(key), np.random.default_rng(1)
    for _ in range(number):
        values = {name: np.exp(rng.uniform(-0.7, 1.2)) for name in model.parameters}
        if key in ("swgal", "gamma_lindley"):
            values["beta"] += 1
        yield model(**values)


def test_every_published_model_is_in_the_catalog():
    import pandas as pd

    tables = map(pd.read_csv, (DATA / "published").glob("*/*.csv"))
    named = {key for table in tables if "model" in table for key in table.model}
    assert len(named) > 25 and named <= set(lifelib.models())


@every_model
def test_the_density_integrates_to_the_cdf_and_to_one(key):
    for d in examples(key, 2):
        edges = np.log([d.ppf(1e-13), *d.ppf([0.01, 0.5, 0.99]), d.isf(1e-13)])
        mass = integrate.tanhsinh(
            lambda t, d=d: d.pdf(np.exp(t)) * np.exp(t), edges[:-1], edges[1:]
        )
        assert_allclose(np.cumsum(mass.integral), [0.01, 0.5, 0.99, 1], rtol=1e-8)


@every_model
def test_quantiles_invert_both_tails(key):
    q = np.array([1e-40, 1e-12, 1e-3, 0.3, 0.5, 0.9])
    for d in examples(key):
        assert_allclose(d.cdf(d.ppf(q)), q, rtol=1e-10)
        assert_allclose(d.sf(d.isf(q)), q, rtol=1e-10)


@every_model
def test_the_functions_agree_with_each_other_and_with_the_shown_formulas(key):
    model = lifelib.model(key)
    formulas = [model.formula(name) for name in ("cdf", "sf", "pdf")]
    shown = sp.lambdify((X, *model.symbols), formulas, "mpmath")
    for d in examples(key):
        x = d.ppf([0.001, 0.2, 0.7, 0.999])
        slope = (d.cdf(x * (1 + 1e-6)) - d.cdf(x * (1 - 1e-6))) / (2e-6 * x)
        assert_allclose(d.pdf(x), slope, rtol=1e-6)
        assert_allclose(d.hazard(x), d.pdf(x) / d.sf(x), rtol=1e-11)
        expected = np.array([shown(point, *d.params.values()) for point in x], dtype=float)
        assert_allclose([d.cdf(x), d.sf(x), d.pdf(x)], expected.T, rtol=1e-8)


@every_model
def test_the_ends_of_the_range_are_values(key):
    x = np.array([-1, 0, 5e-324, 1e-300, 1e-100, 1e-10, 1, 1e10, 1e100, 1e300, np.inf])
    for d in examples(key):
        F = d.cdf(x)
        assert F[0] == F[1] == 0 and F[-1] == 1 and np.all(np.diff(F) >= 0)
        assert_allclose(F + d.sf(x), 1)
        assert np.all(d.pdf(x) >= 0) and d.pdf(-1) == d.pdf(np.inf) == 0
        assert d.ppf([0, 1]).tolist() == d.isf([1, 0]).tolist() == [0, np.inf]
        assert np.isnan([d.pdf(np.nan), d.cdf(np.nan), *d.ppf([np.nan, -0.1, 1.1])]).all()


@every_model
def test_parameters_broadcast(key):
    singles = list(examples(key))
    arrays = {name: [[d.params[name]] for d in singles] for name in singles[0].params}
    together = lifelib.model(key)(**arrays)
    for name in "pdf", "cdf", "hazard", "ppf":
        expected = [getattr(d, name)([0.2, 0.9]) for d in singles]
        assert_allclose(getattr(together, name)([0.2, 0.9]), expected, rtol=1e-11)


@every_model
def test_random_lifetimes_follow_the_distribution_and_the_seed(key):
    (d,) = examples(key, 1)
    sample = d.rvs(2000, random_state=5)
    assert stats.kstest(sample, d.cdf).pvalue > 1e-3
    assert np.array_equal(sample, d.rvs(2000, random_state=5))


@every_model
def test_a_model_survives_pickling(key):
    (d,) = examples(key, 1)
    copy = pickle.loads(pickle.dumps(d.model))
    assert copy == d.model and copy(**d.params).cdf(1.3) == d.cdf(1.3)


WEIBULL = stats.weibull_min(1.7, scale=2)


@pytest.mark.parametrize(
    ("key", "values", "reference"),
    [
        ("exponential", (3,), stats.expon(scale=3)),
        ("weibull", (1.7, 2), WEIBULL),
        ("gamma", (2.5, 3), stats.gamma(2.5, scale=3)),
        ("lognormal", (-1, 0.6), stats.lognorm(0.6, scale=np.exp(-1))),
        ("loglogistic", (2.5, 3), stats.fisk(2.5, scale=3)),
        ("gompertz", (0.5, 2), stats.gompertz(4, scale=2)),
        ("gengamma", (np.log(2), 1 / 1.7, 1), WEIBULL),
        ("gengamma", (np.log(2), 1 / 3, -1), stats.invweibull(3, scale=2)),
        ("gengamma", (0, 0.004, 0.004), stats.gamma(62500, scale=1 / 62500)),
        ("gengamma", (0, 0.3, 0.3), stats.gamma(1 / 0.09, scale=0.09)),
        ("gengamma", (-1, 0.6, 0), stats.lognorm(0.6, scale=np.exp(-1))),
        ("gengamma", (-1, 0.6, -1e-12), stats.lognorm(0.6, scale=np.exp(-1))),
        ("iw", (2, 3), stats.invweibull(3, scale=2)),
        ("ge", (2.5, 4), stats.exponweib(2.5, 1, scale=0.25)),
        ("ewe", (2, 1.5, 3, 0.7), stats.exponweib(0.7, 1.5, scale=1.5)),
        ("lomax", (3, 2), stats.lomax(3, scale=2)),
        ("pl", (2, 3, 9), stats.burr12(2, 3, scale=3)),
        ("lr", (3, 9), stats.burr12(2, 3, scale=3)),
        # Limits, approached and reached
        ("alw", (0, 2, 1.7), WEIBULL),
        ("alw", (1e-13, 2, 1.7), WEIBULL),
        ("maptw", (1, 2**-1.7, 1.7), WEIBULL),
        ("maptw", (1e-30, 1e-30 * -(np.log(1e-30) ** -1), 2), stats.fisk(2)),
        ("apw", (1 + 1e-13, 1.7, 2**-1.7), WEIBULL),
        ("apopw", (1, 1.7), stats.weibull_min(1.7)),
        ("ape", (1 - 1e-13, 4), stats.expon(scale=0.25)),
        ("aptge", (1, 2.5, 4), stats.exponweib(2.5, 1, scale=0.25)),
        ("nexf", (1e-13, 2, 3), stats.invweibull(3, scale=2)),
        ("neigw", (0, 8, 1, 1, 3), stats.invweibull(3, scale=2)),
        ("giw", (8, 1, 1, 3), stats.invweibull(3, scale=2)),
        ("egiw", (8, 1, 1, 3), stats.invweibull(3, scale=2)),
        ("pol", (3, 0.5, 0), stats.lomax(3, scale=2)),
        ("lomax", (1e14, 3e14), stats.expon(scale=3)),
        ("pl", (1.7, 1e14, 1e14 * 2**1.7), WEIBULL),
        ("el", (2.5, 1e14, 0.25e14), stats.exponweib(2.5, 1, scale=0.25)),
        ("nh", (1e14, 1e-14), stats.gompertz(1)),
        ("lambert_lomax", (1, 0, 2), stats.lomax(1, scale=2)),
        ("swgal", (1, 0.5), stats.expon(scale=0.5)),
        ("gamma_lindley", (2, 1e14), stats.gamma(2, scale=0.5)),
        ("quasi_lindley", (2, 1e14), stats.expon(scale=0.5)),
        ("new_quasi_lindley", (2, 1e15), stats.gamma(2, scale=0.5)),
        ("two_parameter_lindley1", (2, 1e-15), stats.gamma(2, scale=0.5)),
        ("two_parameter_lindley2", (2, 1e-14), stats.expon(scale=0.5)),
        ("ntpqed", (2, 1e15), stats.expon(scale=0.5)),
    ],
)
def test_special_cases_and_limits_agree_with_scipy(key, values, reference):
    model, q = lifelib.model(key), np.array([1e-4, 0.1, 0.5, 0.9, 0.9999])
    d, x = model(**dict(zip(model.parameters, values, strict=True))), reference.ppf(q)
    for name in "pdf", "cdf", "sf", "logcdf", "logsf":
        assert_allclose(getattr(d, name)(x), getattr(reference, name)(x), rtol=1e-9)
    assert_allclose(d.ppf(q), x, rtol=1e-9)


@pytest.mark.parametrize(
    ("key", "values", "message"),
    [
        ("weibul", {}, "did you mean 'weibull'"),
        ("weibull", {"shape": 1}, "needs a value for scale"),
        ("weibull", {"shape": 1, "scal": 1}, "did you mean 'scale'"),
        ("weibull", {"shape": -1, "scale": 1}, "shape must be a positive"),
        ("weibull", {"shape": 1, "scale": [1, 0]}, "scale must be a positive"),
        ("weibull", {"shape": "high", "scale": 1}, "shape must be a positive"),
        ("lognormal", {"mu": np.nan, "sigma": 1}, "mu must be a finite"),
        ("swgal", {"theta": 1, "beta": 0.4}, "beta must be at least"),
    ],
)
def test_bad_parameters_are_named(key, values, message):
    with pytest.raises(ValueError, match=message):
        lifelib.model(key)(**values)
