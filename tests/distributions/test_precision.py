"""The five proposed models against their textbook formulas, in as many digits as those need."""

from itertools import product

import numpy as np
import pytest
from mpmath import mp, mpf

import lifelib

DIGITS = 400  # 1 − F keeps 100 of them at 1e-300
TAILS = np.array([1e-300, 1e-200, 1e-100, 1e-30, 1e-12, 1e-4, 0.1, 0.5])
ALPHAS = [1e-12, 1e-6, 0.3, 1 - 1e-6, 1 - 1e-12, 1, 1 + 1e-12, 1 + 1e-6, 7, 1e6, 1e12]


def alw(x, alpha, beta, theta):
    G = 1 - mp.exp(-((x / beta) ** theta))
    return mp.log(1 + alpha * G) / mp.log(1 + alpha) if alpha else G


def maptw(x, alpha, lam, theta):
    G = 1 - mp.exp(-lam * x**theta)
    return G if alpha == 1 else (alpha**G - 1) / ((alpha - 1) * (1 + alpha - alpha**G))


def apopw(x, alpha, lam):
    G = 1 - mp.exp(-(x**lam))
    return G if alpha == 1 else (alpha**G - 1) / (alpha - 1)


def lambert_lomax(x, upsilon, omega, alpha):
    return 1 - mp.exp(-(mp.log(1 + x / alpha) ** upsilon) * (1 + x / alpha) ** omega)


def swgal(x, theta, beta):
    slope = (beta + beta * theta - theta) * theta / (beta * (1 + theta))
    return 1 - ((1 + slope * x) * mp.exp(-theta * x)) ** 2


CASES = [
    *((alw, (a, *rest)) for a, rest in product([0, *ALPHAS], [(1.5, 1.2), (0.02, 6), (900, 0.3)])),
    *((maptw, (a, *rest)) for a, rest in product(ALPHAS, [(0.5, 1.5), (40, 0.5), (1e-3, 5)])),
    *((apopw, values) for values in product(ALPHAS, [0.4, 1, 5])),
    *((lambert_lomax, v) for v in product([0.4, 1.5, 6], [0, 1e-12, 1e-6, 0.8, 30], [0.01, 1.5])),
    *((swgal, values) for values in product([1e-3, 0.5, 40], [1, 3, 1e6, 1e12])),
    *((swgal, (1, 0.5 + gap)) for gap in (0, 1e-12, 1e-6)),
]


def exact(cdf, x, values):
    """Each function at x. The density is a difference of the cdf, so it needs no formula."""
    x, values, step = mpf(x), [mpf(value) for value in values], mpf(10) ** -25
    F = cdf(x, *values)
    f = (cdf(x * (1 + step), *values) - F) / (x * step)
    plain = {"cdf": F, "sf": 1 - F, "pdf": f}
    logs = {f"log{name}": mp.log(value) for name, value in plain.items()}
    return plain | logs | {"hazard": f / (1 - F), "cumulative_hazard": -logs["logsf"]}


@pytest.mark.parametrize(("cdf", "values"), CASES, ids=lambda v: getattr(v, "__name__", str(v)))
@pytest.mark.filterwarnings("ignore:.*the quantile is finite")
def test_every_function_agrees_with_mpmath(cdf, values):
    model = lifelib.model(cdf.__name__)
    d = model(**dict(zip(model.parameters, values, strict=True)))
    with mp.workdps(DIGITS):
        for (inverse, tail), q in product([(d.ppf, "cdf"), (d.isf, "sf")], TAILS):
            x = inverse(q)
            if not 1e-305 < x < 1e305:  # then the true quantile must be that far out too
                assert exact(cdf, 1e-305 if x < 1 else 1e305, values)[tail] > q
                continue
            truth = exact(cdf, x, values)
            # The relative error of the quantile, to first order.
            assert abs(truth[tail] - q) / (x * truth["pdf"]) < 1e-10, (tail, q)
            for name, value in truth.items():
                # ln f passes through 0, and the others fall below the range of a double.
                floor = 1e-12 if name == "logpdf" else 1e-310
                expected = pytest.approx(float(value), rel=1e-10, abs=floor)
                assert getattr(d, name)(x) == expected, (name, tail, q)


@pytest.mark.parametrize("shape", [0.05, 1.7, 80])
def test_many_quantiles_are_as_exact_as_one(shape):
    log_odds = np.linspace(-30, 30, 5001)  # past both ends of the table
    expected = np.logaddexp(0, log_odds) ** (1 / shape)
    found = lifelib.model("weibull")(shape=shape, scale=1).at_log_odds(log_odds)
    np.testing.assert_allclose(found, expected, rtol=2e-12)


def test_a_table_of_quantiles_does_not_smooth_a_kink():
    model = lifelib.define(sf="exp(-a*x - 5*max(x - 1, 0))")
    H = np.linspace(0.9, 1.1, 4001)
    expected = np.where(H < 1, H, (H + 5) / 6)
    np.testing.assert_allclose(model(a=1).isf(np.exp(-H)), expected, rtol=1e-12)
