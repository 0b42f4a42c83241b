"""Families as papers write them, against SciPy's distributions and against mpmath."""

import pickle
from functools import cache

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy import special, stats

import lifelib
from lifelib.distributions.model import u, x

UNIT, REAL = {"support": (0, 1)}, {"ranges": {"m": (None, None)}}
WALD = "Phi(sqrt(lam/x)*(x/mu-1)) + exp(2*lam/mu)*Phi(-sqrt(lam/x)*(x/mu+1))"
LINDLEY = "(1 - (1 + t + t*x)/(1 + t)*exp(-t*x))"
BETA = "x^(a-1)*(1-x)^(b-1)/beta(a, b)"

# The arguments of `define`, parameters in order of appearance, and the same distribution in SciPy.
IN_SCIPY = {
    "inverse Gaussian": ({"cdf": WALD}, (20, 10), stats.invgauss(1 / 2, scale=20)),
    "tight inverse Gaussian": ({"cdf": WALD}, (4000, 10), stats.invgauss(1 / 400, scale=4000)),
    "Birnbaum-Saunders": (
        {"cdf": "Phi((sqrt(x/b) - sqrt(b/x))/a)"},
        (2, 0.7),
        stats.fatiguelife(0.7, scale=2),
    ),
    "half-normal": ({"cdf": "erf(x/(s*sqrt(2)))"}, (3,), stats.halfnorm(scale=3)),
    "half-Cauchy": ({"cdf": "2/pi*atan(x/s)"}, (3,), stats.halfcauchy(scale=3)),
    "half-logistic": ({"cdf": "(1-exp(-x/s))/(1+exp(-x/s))"}, (3,), stats.halflogistic(scale=3)),
    "Levy": ({"cdf": "erfc(sqrt(c/(2*x)))"}, (3,), stats.levy(scale=3)),
    "generalised gamma": (
        {"cdf": "lowergamma(k, (x/s)^c)/gamma(k)"},
        (0.4, 2, 1.7),
        stats.gengamma(0.4, 1.7, scale=2),
    ),
    "inverse gamma": ({"cdf": "uppergamma(a, b/x)/gamma(a)"}, (3, 2), stats.invgamma(3, scale=2)),
    "Pareto": ({"sf": "(k/x)^a", "support": ("k", None)}, (2, 3), stats.pareto(3, scale=2)),
    "power": ({"cdf": "(x/t)^a", "support": (0, "t")}, (3, 0.3), stats.powerlaw(0.3, scale=3)),
    "arcsine": ({"cdf": "2/pi*asin(sqrt(x/t))", "support": (0, "t")}, (3,), stats.arcsine(0, 3)),
    "shifted Weibull": (
        {"sf": "exp(-(x - g)^c)", "support": ("g", "inf")},
        (2, 0.6),
        stats.weibull_min(0.6, loc=2),
    ),
    "Gompertz by H": ({"cumulative_hazard": "c*(exp(x/s) - 1)"}, (2, 3), stats.gompertz(2, 0, 3)),
    "Gompertz by h": ({"hazard": "a*exp(b*x)"}, (2, 4), stats.gompertz(0.5, scale=1 / 4)),
    "Weibull by h": ({"hazard": "c/s*(x/s)^(c-1)"}, (0.3, 50), stats.weibull_min(0.3, scale=50)),
    "Lomax by h": ({"hazard": "a/(s + x)"}, (1.5, 2), stats.lomax(1.5, scale=2)),
    "constant h": ({"hazard": "r"}, (4,), stats.expon(scale=1 / 4)),
    "beta by f": ({"pdf": BETA, **UNIT}, (0.3, 0.4), stats.beta(0.3, 0.4)),
    "gamma by f": ({"pdf": "r^a*x^(a-1)*exp(-r*x)/gamma(a)"}, (1e-4, 90), stats.gamma(90, 0, 1e4)),
    "beta prime by f": (
        {"pdf": "x^(a-1)*(1+x)^(-a-b)/beta(a, b)"},
        (0.5, 1.2),
        stats.betaprime(0.5, 1.2),
    ),
    "lognormal by f": (
        {"pdf": "exp(-(log(x) - m)^2/(2*s^2))/(x*s*sqrt(2*pi))", **REAL},
        (9, 0.01),
        stats.lognorm(0.01, scale=np.exp(9)),
    ),
    "Nakagami by f": (
        {"pdf": "2*m^m/(gamma(m)*w^m)*x^(2*m-1)*exp(-m*x^2/w)"},
        (1.5, 4),
        stats.nakagami(1.5, scale=2),
    ),
    "inverse Gaussian by Bessel's K": (
        {"pdf": "(a/b)^(-1/4)/(2*besselk(1/2, sqrt(a*b)))*x^(-3/2)*exp(-(a*x + b/x)/2)"},
        (2, 8),
        stats.invgauss(1 / 4, scale=8),
    ),
    "beta": ({"cdf": "lowerbeta(a, b, x)/beta(a, b)", **UNIT}, (0.3, 0.4), stats.beta(0.3, 0.4)),
    "beta-Lomax": (
        {"cdf": "lowerbeta(a, b, x/(s + x))*gamma(a + b)/(gamma(a)*gamma(b))"},
        (0.5, 2.5, 3),
        stats.betaprime(0.5, 2.5, scale=3),
    ),
    "beta-exponential": (
        {"cdf": "lowerbeta(1, b, G)/beta(1, b)", "baseline": "exponential"},
        (0.2, 3),
        stats.expon(scale=15),
    ),
    "lognormal by Q": ({"quantile": "m*exp(s*Phiinv(u))"}, (2, 0.6), stats.lognorm(0.6, 0, 2)),
    "half-normal by Q": ({"quantile": "s*Phiinv((1 + u)/2)"}, (3,), stats.halfnorm(scale=3)),
    "gamma by Q": ({"quantile": "s*gammaincinv(a, u)"}, (2, 0.6), stats.gamma(0.6, scale=2)),
    "beta by Q": ({"quantile": "betaincinv(a, b, u)"}, (0.6, 0.7), stats.beta(0.6, 0.7)),
    "triangle": (
        {"pdf": "2*min(x/c, (1 - x)/(1 - c))", "ranges": {"c": (0, 1)}, **UNIT},
        (0.3,),
        stats.triang(0.3),
    ),
    "TeX": ({"cdf": r"$1 - e^{-(x/\beta)^{\alpha}}$"}, (2, 3), stats.weibull_min(3, scale=2)),
    "uniform by f": ({"pdf": "1/(b - a)", "support": ("a", "b")}, (5, 2), stats.uniform(2, 3)),
    "Weibull by Q": ({"quantile": "s*(-log(1-u))^(1/c)"}, (2, 0.6), stats.weibull_min(0.6, 0, 2)),
    "log-logistic by Q": ({"quantile": "s*(u/(1-u))^(1/c)"}, (2, 3), stats.fisk(3, scale=2)),
    "Pareto by Q": ({"quantile": "k*(1-u)^(-1/a)"}, (2, 3), stats.pareto(3, scale=2)),
}

# The same, with the mean in closed form where there is one. The formula itself is run in mpmath.
IN_MPMATH = {
    "Kumaraswamy": (
        {"cdf": "1 - (1 - x^a)^b", **UNIT},
        (0.318, 0.317),
        0.317 * special.beta(1 + 1 / 0.318, 0.317),
    ),
    "Topp-Leone": ({"cdf": "(2*x - x^2)^a", **UNIT}, (0.4,), 1 - special.beta(0.5, 1.4) / 2),
    "unit Weibull": ({"cdf": "exp(-a*(-log(x))^b)", **UNIT}, (2, 0.5), None),
    "unit Gompertz": ({"cdf": "exp(-a*(x^(-b) - 1))", **UNIT}, (2, 0.5), None),
    "unit Burr": ({"cdf": "(1 + (-log(x))^b)^(-a)", **UNIT}, (2, 1.5), None),
    "unit Lindley": ({"sf": "(1 + t*x/((1+t)*(1-x)))*exp(-t*x/(1-x))", **UNIT}, (3,), 1 / 4),
    "log-Lindley": ({"cdf": "x^s*(1 + s*(l - log(x)))/(1 + l*s)", **UNIT}, (2, 1), 20 / 27 * 0.8),
    "Lindley": ({"cdf": LINDLEY}, (2,), 4 / 6),
    "exponentiated Lindley": ({"cdf": LINDLEY + "^a"}, (2, 0.2), None),
    "power Lindley": ({"sf": "(1 + t*x^a/(1 + t))*exp(-t*x^a)"}, (2, 0.5), 2 * 5 / 12),
    "inverse Lindley": ({"cdf": "(1 + t/((1 + t)*x))*exp(-t/x)"}, (2,), np.inf),
    "Akash": ({"cdf": "1 - (1 + t*x*(t*x + 2)/(t^2 + 2))*exp(-t*x)"}, (2,), 10 / 12),
    "xgamma": ({"sf": "(1 + t + t*x + t^2*x^2/2)/(1 + t)*exp(-t*x)"}, (2,), 5 / 6),
    "Muth": ({"sf": "exp(a*x - (exp(a*x) - 1)/a)", "ranges": {"a": (0, 1)}}, (0.5,), 1),
    "Chen": ({"cdf": "1 - exp(l*(1 - exp(x^b)))"}, (0.5, 0.7), None),
    "flexible Weibull": ({"cdf": "1 - exp(-exp(a*x - b/x))"}, (0.5, 0.7), None),
    "log-Cauchy": ({"cdf": "1/2 + atan(log(x/m)/s)/pi"}, (2, 0.5), np.inf),
    "Marshall-Olkin": ({"sf": "a*exp(-r*x)/(1 - (1-a)*exp(-r*x))"}, (3, 1), 1.5 * np.log(3)),
    "gamma-Lomax": ({"cdf": "lowergamma(a, k*log(1 + x))/gamma(a)"}, (0.5, 2), np.sqrt(2) - 1),
    "Lambert": ({"sf": "exp(-a*lambertw(x))"}, (3,), 1 / 2 + 1 / 4),
    "kinked": (
        {"sf": "exp(-a*(x+2-abs(x-2))/2 - b*(x-2+abs(x-2))/2)"},
        (0.2, 1),
        5 - 4 * np.exp(-0.4),
    ),
}
MPMATH = {**vars(mp), "lowergamma": lambda a, z: mp.gammainc(a, 0, z)}


@cache
def family(name):
    given, values, _ = (IN_SCIPY | IN_MPMATH)[name]
    model = lifelib.define(**given)
    return model(**dict(zip(model.parameters, values, strict=True)))


@pytest.mark.filterwarnings("error:the result is NaN")
@pytest.mark.parametrize("name", IN_SCIPY)
def test_a_family_agrees_with_scipy(name):
    d, reference = family(name), IN_SCIPY[name][2]
    p = np.array([1e-3, 0.2, 0.5, 0.9, 0.999])
    times = reference.ppf(p)
    for function in "cdf", "sf", "pdf":
        assert_allclose(getattr(d, function)(times), getattr(reference, function)(times), 1e-8)
    assert_allclose(d.ppf(p), times, 1e-8)
    found, expected = [d.mean(), d.var(), d.entropy()], [*reference.stats(), reference.entropy()]
    assert_allclose(found, expected, 2e-8)
    assert d.support() == reference.support()
    assert stats.kstest(d.rvs(150, random_state=0), reference.cdf).pvalue > 1e-3


@pytest.mark.filterwarnings("error:the result is NaN")
@pytest.mark.parametrize("name", IN_MPMATH)
def test_a_family_agrees_with_its_formula_in_mpmath(name):
    d, (given, _, mean) = family(name), IN_MPMATH[name]
    kind, text = next(iter(given.items()))

    def cdf(t):
        values = {key: mp.mpf(value) for key, value in d.params.items()}
        value = eval(text.replace("^", "**"), MPMATH | values | {"x": t})
        return value if kind == "cdf" else 1 - value

    times = d.at_log_odds([-90, -20, -1, 0, 3, 9, 90])
    with mp.workdps(300):
        for t in times[(times > 1e-300) & (times < min(d.support()[1], 1e300))]:
            F, h = cdf(mp.mpf(t)), t * mp.mpf("1e-45")
            expected = [float(v) for v in (F, 1 - F, (cdf(t + h) - F) / h)]
            assert_allclose([d.cdf(t), d.sf(t), d.pdf(t)], expected, 1e-9)
    if mean is None:
        cuts = [0, 0.5, 1] if "support" in given else [0, 1, 3, 30]
        mean = float(mp.quad(lambda t: 1 - cdf(t), cuts))
    assert d.mean() == pytest.approx(mean, rel=1e-8)


def test_a_density_s_tails_are_right_far_out():
    d, reference = family("gamma by f"), IN_SCIPY["gamma by f"][2]
    early, late = reference.ppf(1e-250), reference.isf(1e-250)
    assert_allclose([d.cdf(early), d.sf(late)], 1e-250, 1e-8)
    assert_allclose([d.ppf(1e-250), d.isf(1e-250)], [early, late], 1e-9)


def test_a_quantile_function_brings_its_own_support():
    govindarajulu = lifelib.define(quantile="s*((b + 1)*u^b - b*u^(b + 1))")
    d = govindarajulu(s=3, b=2)
    assert d.support() == (0, 3)
    assert_allclose([d.mean(), d.cdf(1.5), d.pdf(1.5)], [1.5, 0.5, 1 / 4.5], 1e-9)


def test_lindley_s_quantile_by_lambert_s_function():
    model = lifelib.define(quantile="-1 - 1/t - lambertw((1 + t)*(u - 1)*exp(-1 - t), -1)/t")
    d, known, times = model(t=2), family("Lindley"), np.array([1e-6, 0.5, 30])
    assert_allclose([d.cdf(times), d.pdf(times)], [known.cdf(times), known.pdf(times)], 1e-8)
    assert d.mean() == pytest.approx(4 / 6, rel=1e-8)


def test_a_density_at_an_end_is_its_limit():
    kumaraswamy = family("Kumaraswamy").model
    found = kumaraswamy(a=[[0.5], [1], [2]], b=[[0.5], [1], [2]]).pdf([0, 1])
    assert_allclose(found, [[np.inf, np.inf], [1, 1], [0, 0]])
    assert family("shifted Weibull").pdf(2) == np.inf


def test_min_and_max():
    d = lifelib.define(sf="exp(-a*min(x, 2) - b*max(x - 2, 0))")(a=0.2, b=1)
    assert_allclose([d.mean(), *d.hazard([1, 3])], [5 - 4 * np.exp(-0.4), 0.2, 1], 1e-9)


def test_a_generator_works_on_a_density():
    model = lifelib.define(generator="exponentiated", baseline=family("beta by f").model)
    d = model(power=2, a=2, b=1)
    assert_allclose([d.cdf(0.5), d.mean()], [1 / 16, 4 / 5], 1e-9)
    assert pickle.loads(pickle.dumps(model)) == model


def test_a_model_keeps_its_definition_and_its_ends():
    a, k, s, z, scale = sp.symbols("a k s z scale", positive=True)
    pareto = family("Pareto").model
    assert pareto.definition == ("sf", (k / x) ** a) and pareto.ends == (k, sp.oo)
    assert pareto.support == (0, np.inf)
    assert pareto.renamed(k="z").definition[1] == (z / x) ** a
    assert pareto.renamed(k="z").ends == (z, sp.oo)
    assert family("Pareto by Q").model.definition == ("quantile", k * (1 - u) ** (-1 / a))
    on_baseline = lifelib.define("G^a", baseline="exponential")
    assert on_baseline.definition == ("cdf", (1 - sp.exp(-x / scale)) ** a)
    assert lifelib.model("exponential").definition == ("cdf", 1 - sp.exp(-x / scale))
    weighted = lifelib.define(generator="survival_weighted", baseline=pareto)
    assert weighted.definition[1].subs({k: 1, a: 1, x: 2}) == sp.Rational(3, 4)
    assert lifelib.define("(10*x)^s", support=(0, 0.1)).ends == (0, sp.Rational(1, 10))
    assert lifelib.define(pdf="1/s", support=(0, "s")).symbols == (s,)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"pdf": "exp(-a*x)"}, "the density integrates to .*, not 1"),
        ({"pdf": "a/x"}, "no finite integral"),
        ({"pdf": "a*(2 - a*x)*exp(-a*x)"}, "the density is negative at x ="),
        ({"hazard": "a*exp(-x)"}, "tends to .*, not 1"),
        ({"hazard": "a/x"}, "no finite integral from x = 0"),
        ({"quantile": "a*(1 - u)/u"}, "the quantile falls"),
        ({"quantile": "a*log(u/(1 - u))"}, "the quantile is negative"),
        ({"sf": "hyp1f1(a, 2, -x)"}, "cannot be used in a model"),
        ({"sf": "expint(a + 2, x)*(a + 1)"}, "expint cannot be used in a model"),
        ({"cdf": "integral(a*exp(-a*t), t, 0, x)"}, "give its pdf"),
        ({"quantile": "a*x"}, "in the probability u"),
        ({"pdf": "a*G", "baseline": "weibull"}, "on a baseline is given by"),
        ({"cdf": "x/a", "support": (0, "x")}, "in the parameters alone"),
        ({"cdf": "x/a", "support": ("a", "a")}, "low below high"),
        ({"cdf": "x/a", "support": (-1, "a")}, "start at 0 or later"),
        ({"cdf": "x/a", "support": 3}, r"must be \(low, high\)"),
    ],
)
def test_refusals_name_the_fault(given, message):
    with pytest.raises(ValueError, match=message):
        lifelib.define(**given)


def test_a_support_that_moves_is_checked_and_is_not_fitted():
    with pytest.raises(ValueError, match="the support, from a to b, is empty"):
        family("uniform by f").model(a=2, b=1)
    with pytest.raises(ValueError, match="not supported where the support depends on k"):
        lifelib.fit(family("Pareto").model, [2, 3, 5])
