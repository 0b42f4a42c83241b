import pickle
from functools import cache

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import lifelib
from lifelib.custom.probing import spread

exp, log = mp.exp, mp.log
TIMES = lifelib.dataset("kevlar")

# How a user writes a model, and its cdf in mpmath, with the parameters in order of appearance.
MODELS = {
    "weibull": ({"cdf": "1 - exp(-(x/s)^k)"}, lambda x, s, k: 1 - exp(-((x / s) ** k))),
    "rate weibull": ({"sf": "e^(-λ*x^θ)"}, lambda x, a, k: 1 - exp(-a * x**k)),
    "burr": ({"sf": "(1 + (x/s)^c)^(-k)"}, lambda x, s, c, k: 1 - (1 + (x / s) ** c) ** -k),
    "lomax": ({"cdf": "1 - (b/(b + x))^a"}, lambda x, b, a: 1 - (b / (b + x)) ** a),
    "dagum": ({"cdf": "(1 + (s/x)^c)^(-k)"}, lambda x, s, c, k: (1 + (s / x) ** c) ** -k),
    "log-logistic": ({"cdf": "x^b/(x^b + a^b)"}, lambda x, b, a: x**b / (x**b + a**b)),
    "gompertz": (
        {"cdf": "1 - exp(-a/b*(exp(b*x) - 1))"},
        lambda x, a, b: 1 - exp(-a / b * (exp(b * x) - 1)),
    ),
    "kumaraswamy": (
        {"cdf": "1 - (1 - G^a)^b", "baseline": "exponential"},
        lambda x, a, b, s: 1 - (1 - (1 - exp(-x / s)) ** a) ** b,
    ),
    "exponentiated": (
        {"cdf": "(1 - exp(-(x/s)^k))^a"},
        lambda x, s, k, a: (1 - exp(-((x / s) ** k))) ** a,
    ),
    "odd log-logistic": (
        {"cdf": "G^a/(G^a + (1 - G)^a)", "baseline": "exponential"},
        lambda x, a, s: 1 / (1 + (exp(x / s) - 1) ** -a),
    ),
    "lognormal": (
        {"cdf": "Phi((ln(x) - m)/s)", "ranges": {"m": (None, None)}},
        lambda x, m, s: mp.ncdf((log(x) - m) / s),
    ),
    "gamma": (
        {"cdf": "lowergamma(a, r*x)/gamma(a)"},
        lambda x, a, r: mp.gammainc(a, 0, r * x, regularized=True),
    ),
    "alpha power": (
        {"cdf": "(a^(1 - exp(-r*x)) - 1)/(a - 1)"},
        lambda x, a, r: (a ** (1 - exp(-r * x)) - 1) / (a - 1),
    ),
    "transmuted": (
        {"cdf": "(1 + t)*G - t*G^2", "baseline": "exponential", "ranges": {"t": (-1, 1)}},
        lambda x, t, s: (1 + t) * (1 - exp(-x / s)) - t * (1 - exp(-x / s)) ** 2,
    ),
    "geometric": (
        {"cdf": "(1 - exp(-r*x))/(1 - p*exp(-r*x))", "ranges": {"p": (0, 1)}},
        lambda x, r, p: (1 - exp(-r * x)) / (1 - p * exp(-r * x)),
    ),
    "linear hazard": ({"sf": "exp(-a*x - b*x^2)"}, lambda x, a, b: 1 - exp(-a * x - b * x**2)),
}
UPPER_TAIL_CANCELS = {"alpha power", "transmuted", "geometric"}


@cache
def own(name):
    return lifelib.define(**MODELS[name][0])


@pytest.mark.parametrize("name", MODELS)
def test_the_functions_agree_with_mpmath_far_into_the_tails(name):
    for point in spread(own(name), 2):
        d, values = own(name)(**point), list(map(mp.mpf, point.values()))
        far = 10 if name in UPPER_TAIL_CANCELS else 100
        for x in d.at_log_odds([-60, -3, 0, 3, far]):
            with mp.workdps(300):
                F = MODELS[name][1](mp.mpf(x), *values)
                f = (MODELS[name][1](x * (1 + mp.mpf("1e-40")), *values) - F) / x * mp.mpf("1e40")
                expected = [float(F), float(1 - F), float(f)]
            assert [d.cdf(x), d.sf(x), d.pdf(x)] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", MODELS)
def test_a_fit_does_not_depend_on_the_unit_of_time(name):
    hours, seconds = (lifelib.fit(own(name), TIMES * unit) for unit in (1, 3.6e9))
    assert hours.status == seconds.status != "failed"
    assert seconds.loglik + len(TIMES) * np.log(3.6e9) == pytest.approx(hours.loglik, abs=1e-6)


@pytest.mark.parametrize("name", ["weibull", "gamma", "lognormal"])
@pytest.mark.parametrize("method", ["mle", "wlse", "ad", "mps"])
def test_a_formula_fits_as_the_catalog_s_model_does(name, method):
    ours, known = lifelib.fit(own(name), TIMES, method), lifelib.fit(name, TIMES, method)
    assert ours.objective == pytest.approx(known.objective, abs=1e-7)


def test_a_new_model_fits_as_well_as_scipy_s():
    reference = stats.burr12.logpdf(TIMES, *stats.burr12.fit(TIMES, floc=0)).sum()
    assert lifelib.fit(own("burr"), TIMES).loglik == pytest.approx(reference, abs=1e-5)


def test_a_removable_singularity_is_a_value():
    assert own("alpha power")(a=1, r=2).pdf(0.5) == pytest.approx(2 / np.e)


def test_a_model_without_a_scale_is_given_none():
    lindley = lifelib.define(sf="(1 + t*x/(1 + t))*exp(-t*x)")
    assert lindley.specs[0].unit == 0
    assert lindley(t=2).mean() == pytest.approx(4 / 6)


def test_estimates_and_intervals_keep_to_a_range():
    found = lifelib.fit(own("transmuted"), lifelib.dataset("glass_fibre"))
    assert (found.status, found.message) == ("boundary", "t → −1")
    inner = lifelib.fit(own("transmuted"), TIMES)
    low, high = inner.ci(0.999, "profile")["t"]
    assert -1 - 1e-6 <= low < inner.params["t"] < high < 1
    with pytest.raises(ValueError, match="t must be at least −1 and at most 1"):
        own("transmuted")(t=1.5, scale=1)


@pytest.mark.parametrize(("t", "cdf"), [(-1, 1 / 4), (1, 3 / 4)])
def test_both_ends_of_a_finite_range_are_allowed(t, cdf):
    assert own("transmuted")(t=t, scale=1).cdf(np.log(2)) == pytest.approx(cdf)


def test_a_bounded_support():
    kumaraswamy = lifelib.define("1 - (1 - x^a)^b", support=(0, 1))
    assert kumaraswamy(a=1, b=3).mean() == pytest.approx(1 / 4)


def test_a_generator_steps_aside_from_the_baseline_s_names():
    model = lifelib.define(generator="alpha_power", baseline="lomax")
    assert model.parameters == ("alpha2", "lam", "alpha")
    assert model(alpha2=4, lam=1, alpha=1).cdf(1) == pytest.approx(1 / 3)


def test_a_model_travels_to_workers_and_is_the_same_each_time():
    assert pickle.loads(pickle.dumps(own("transmuted"))) == own("transmuted")
    assert lifelib.define(**MODELS["kumaraswamy"][0]) == own("kumaraswamy")
    summary = lifelib.simulate(own("log-logistic"), [{"a": 2, "b": 3}], [400], replications=200)
    assert (abs(summary.bias) < 0.05).all()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cdf": "exp(-a*x)"}, r"with a = .*, the cdf falls from .* at x = 1 "),
        ({"cdf": "a*x"}, "at x = .* no probability"),
        ({"cdf": "(1 - exp(-a*x))/2"}, "tends to 0.5, not 1, as x → inf"),
        ({"cdf": "1 - exp(-a*x - 1)"}, "tends to 0.632121, not 0, as x → 0"),
        ({"cdf": "sqrt(1 - exp(a - x))"}, "no real value"),
        ({"cdf": "(1 + t)*G - t*G^2", "baseline": "weibull"}, "no probability.*give its range"),
        ({"cdf": "1 - exp(-a*b)"}, "in the time x"),
        ({"cdf": "G^a*x", "baseline": "weibull"}, "without x"),
        ({"cdf": "G^shape", "baseline": "weibull"}, "shape is taken"),
        ({"cdf": "1 - exp(-x)"}, "from 1 to 8 parameters"),
        ({"cdf": "1 - exp(-x*a/a)"}, "a cancels"),
        ({"cdf": "1 - exp(-a*x)", "ranges": {"b": (0, 1)}}, "unknown parameter in ranges"),
        ({"cdf": "1 - exp(-a*x)", "ranges": {"a": (1, 0)}}, "low below high"),
        ({"cdf": "1 - exp(-a*x)", "sf": "exp(-a*x)"}, "exactly one"),
        ({"cdf": "__import__('os')"}, "not allowed"),
        ({"cdf": "polylog(a, x)"}, "cannot be used in a model"),
        ({"generator": "alpha_powr", "baseline": "weibull"}, "did you mean 'alpha_power'"),
        ({"generator": "alpha_power"}, "needs a baseline"),
    ],
)
def test_refusals_name_the_fault(given, message):
    with pytest.raises(ValueError, match=message):
        lifelib.define(**given)


@pytest.mark.parametrize(
    "given",
    [
        {"cdf": "1 - exp(-a*t)"},
        {"pdf": r"$f(y \mid a) = a e^{-a y}$"},
        {"quantile": "-log(1 - p)/a"},
    ],
)
def test_the_variable_may_have_another_letter(given):
    model = lifelib.define(**given)
    assert list(model.parameters) == ["a"]
    assert model(a=2).cdf(0.3) == pytest.approx(1 - np.exp(-0.6))
