"""Every property of three classic models against its closed form, at extreme shapes and times.

A result is right to 1e-8. Only one that no double can hold may be NaN, and then with a warning.
"""

import warnings
from itertools import product

import mpmath as mp
import numpy as np
import pytest

import lifelib

SHAPES = [0.01, *10 ** np.random.default_rng(9).uniform(-2, 2, 4), 100]
TAILS = [1e-300, 1e-40, 1e-3, 0.4]


class Gamma:
    """The generalised gamma: (X/s)^c is gamma with shape k. It is a Weibull at k = 1."""

    def __init__(self, k, c, s):
        self.k, self.c, self.s = map(mp.mpf, (k, c, s))

    def pdf(self, x):
        y = (x / self.s) ** self.c
        return self.c * y**self.k * mp.exp(-y) / (x * mp.gamma(self.k))

    def partial(self, r, t=mp.inf, above=False):
        a, y = self.k + r / self.c, (t / self.s) ** self.c
        if a <= 0:
            return mp.inf
        part = mp.gammainc(a, y) if above else mp.gammainc(a, 0, y)
        return self.s**r * part / mp.gamma(self.k)

    def entropy(self, q):
        k, c, s = self.k, self.c, self.s
        if q == 1:
            return mp.log(s / c) + mp.loggamma(k) + k + (1 / c - k) * mp.digamma(k)
        if (a := (q * (c * k - 1) + 1) / c) <= 0:
            return -mp.inf
        return mp.log(s / c) + (mp.loggamma(a) - a * mp.log(q) - q * mp.loggamma(k)) / (1 - q)


class Lognormal:
    def __init__(self, sigma, s):
        self.sigma, self.mu = mp.mpf(sigma), mp.mpf(np.log(s))

    def pdf(self, x):
        return mp.npdf(mp.log(x), self.mu, self.sigma) / x

    def partial(self, r, t=mp.inf, above=False):
        z = (mp.log(t) - self.mu) / self.sigma - r * self.sigma
        return mp.exp(r * self.mu + (r * self.sigma) ** 2 / 2) * mp.ncdf(-z if above else z)

    def entropy(self, q):
        rest = 0.5 if q == 1 else mp.log(q) / (2 * (q - 1)) + (1 - q) * self.sigma**2 / (2 * q)
        return self.mu + mp.log(self.sigma * mp.sqrt(2 * mp.pi)) + rest


def pair(key, shape, scale):
    if key == "lognormal":
        return lifelib.model(key)(mu=np.log(scale), sigma=shape), Lognormal(shape, scale)
    exact = Gamma(shape, 1, scale) if key == "gamma" else Gamma(1, shape, scale)
    return lifelib.model(key)(shape=shape, scale=scale), exact


def closed_forms(d, exact, key, shape, scale):
    """The name of a property, its arguments and its true value."""
    m = exact.partial
    central = [
        sum(mp.binomial(n, r) * m(r) * (-m(1)) ** (n - r) for r in range(n + 1)) for n in range(5)
    ]
    yield from (("moment", (r,), m(mp.mpf(r))) for r in (-0.5, -0.005, 0, 0.5, 1, 1.7, 4))
    yield from (("mean", (), m(1)), ("var", (), central[2]), ("std", (), mp.sqrt(central[2])))
    yield "skewness", (), central[3] / central[2] ** 1.5
    yield "kurtosis", (), central[4] / central[2] ** 2
    yield from (("entropy", (q,), exact.entropy(mp.mpf(q))) for q in (0.5, 1, 1 + 1e-9, 3))
    if key == "gamma":
        for t in np.array([-50, 0.3, 0.99]) / scale:
            yield "mgf", (t,), (1 - mp.mpf(t) * scale) ** -shape
    if key != "weibull" or shape < 1:
        yield "mgf", (1.001 / scale,), mp.inf
    for tail in TAILS:
        for side, inverse in enumerate((d.ppf, d.isf)):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                t = inverse(tail)
            assert t != np.inf and np.isnan(t) == bool(caught)
            if not 1e-300 < t < 1e300:
                assert m(0, mp.mpf(1e-300 if t < 1 else 1e300), above=not t < 1) > tail
                continue
            x = mp.mpf(t)
            F, S, f = m(0, x), m(0, x, above=True), exact.pdf(x)
            assert abs((F, S)[side] - tail) < 1e-8 * x * f
            yield from (("cdf", (t,), F), ("sf", (t,), S), ("pdf", (t,), f))
            yield "hazard", (t,), f / S
            yield "cumulative_hazard", (t,), -mp.log1p(-F) if F < S else -mp.log(S)
            yield "order_pdf", (t, 2, 3), 6 * F * S * f
            yield "incomplete_moment", (2, t), m(2, x)
            yield "residual_moment", (1, t), m(1, x, True) / S - x
            yield "residual_moment", (2, t), (m(2, x, True) - 2 * x * m(1, x, True)) / S + x**2
            yield "reversed_residual_moment", (1, t), x - m(1, x) / F
            if not side:
                yield "lorenz", (tail,), m(1, x) / m(1)
                yield "bonferroni", (tail,), m(1, x) / m(1) / tail


@pytest.mark.parametrize("shape", SHAPES, ids="{:.3g}".format)
@pytest.mark.parametrize("key", ["weibull", "gamma", "lognormal"])
def test_no_property_is_wrong_in_silence(key, shape):
    scale = 10 ** np.random.default_rng(SHAPES.index(shape)).uniform(-6, 9)
    wrong = []
    with mp.workdps(40):
        d, exact = pair(key, shape, scale)
        for name, arguments, truth in closed_forms(d, exact, key, shape, scale):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                found = getattr(d, name)(*arguments)
            if mp.isfinite(truth) and abs(truth) > 1.7e308:
                right = np.isnan(found) and "too large" in str(caught[0].message)
            else:
                right = found == pytest.approx(float(truth), rel=1e-8, abs=1e-310) and not caught
            if not right:
                wrong.append((name, arguments, found, mp.nstr(truth, 12)))
    assert not wrong


@pytest.mark.parametrize("key", ["weibull", "lognormal"])
def test_a_quantile_beyond_a_double_is_not_called_infinite(key):
    d, _ = pair(key, 0.001 if key == "weibull" else 1000, 1)
    with pytest.warns(RuntimeWarning, match="too large"):
        found = d.ppf([0.5, 0.999, 1])
    median = np.log(2) ** 1000 if key == "weibull" else 1
    assert found == pytest.approx([median, np.nan, np.inf], rel=1e-8, abs=0, nan_ok=True)
    with pytest.warns(RuntimeWarning, match="too large"):
        assert np.isnan(d.isf(0.001))


@pytest.mark.parametrize(
    ("name", "shape", "times", "at_one"),
    [
        ("pdf", 0.01, [1, 1e-320, 0], 0.01 / np.e),
        ("hazard", 0.01, [1, 1e-320, 0], 0.01),
        ("cumulative_hazard", 100, [1, 1e4, np.inf], 1),
    ],
)
def test_a_function_is_infinite_only_where_it_diverges(name, shape, times, at_one):
    d, _ = pair("weibull", shape, 1)
    with pytest.warns(RuntimeWarning, match="too large"):
        found = getattr(d, name)(times)
    assert found == pytest.approx([at_one, np.nan, np.inf], rel=1e-8, nan_ok=True)


def test_the_density_of_an_order_statistic_says_where_it_has_no_value():
    d, _ = pair("weibull", 0.01, 1)
    assert d.order_pdf(0, 1, 3) == np.inf
    with pytest.warns(RuntimeWarning, match="too large"):
        assert np.isnan(d.order_pdf(1e-320, 1, 3))
    with pytest.warns(RuntimeWarning, match="an end of the support"):
        assert np.isnan(d.order_pdf(0, 2, 3))


@pytest.mark.parametrize(("shape", "time"), [(100, 1e4), (2, np.inf)])
def test_a_hazard_without_a_value_says_so(shape, time):
    with pytest.warns(RuntimeWarning, match="the result is NaN"):
        assert np.isnan(pair("weibull", shape, 1)[0].hazard(time))


@pytest.mark.filterwarnings("error")
def test_the_tail_is_right_beyond_the_least_double():
    # There the generalised exponential's survival is θ exp(−λx), and its hazard λ.
    lam, times = np.array([[3.0], [5.0]]), np.array([100, 245, 1e3, 1e12])
    d = lifelib.model("ge")(theta=2, lam=lam)
    assert d.hazard(times) == pytest.approx(lam + 0 * times, rel=1e-8)
    assert d.logsf(times) == pytest.approx(np.log(2) - lam * times, rel=1e-11)
    gamma = lifelib.model("gamma")(shape=2, scale=1)
    assert gamma.hazard(times**2) == pytest.approx(times**2 / (1 + times**2), rel=1e-8)


@pytest.mark.parametrize("key", lifelib.models())
def test_no_function_of_the_catalog_overflows_in_silence(key):
    model = lifelib.model(key)
    d = model(**dict.fromkeys(model.parameters, 1.7))
    for name, time in product(("pdf", "sf", "hazard", "cumulative_hazard"), (1e-320, 1e30, 1e308)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = getattr(d, name)(time)
        assert np.isfinite(found) or (np.isnan(found) and caught), (name, time)
