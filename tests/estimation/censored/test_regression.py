"""Covariates, against separate fits and least squares."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifelib

RNG, N = np.random.default_rng(3), 150
FRAME = pd.DataFrame({"age": RNG.normal(60, 10, N), "sex": RNG.choice(["m", "f"], N)})
MALE = (FRAME.sex == "m").to_numpy()
TIMES = RNG.weibull(1.5, N) * np.exp(6 - 0.03 * FRAME.age.to_numpy() - 0.5 * MALE)
EVENT = RNG.random(N) < 0.8


def fitted(frame=FRAME, model="weibull", on="scale", **more):
    return lifelib.fit(model, TIMES, event=EVENT, covariates={on: frame}, **more)


def test_a_complete_lognormal_is_least_squares():
    found = lifelib.fit("lognormal", TIMES, covariates={"mu": FRAME})
    x = np.column_stack([np.ones(N), FRAME.age, MALE])
    slopes, (squares,), *_ = np.linalg.lstsq(x, np.log(TIMES))
    table = found.coefficients
    assert list(table) == ["parameter", "term", "estimate", "se"]
    assert table.term.tolist() == ["intercept", "age", "sex[m]", "intercept"] and found.k == 4
    assert_allclose(table.estimate, [*slopes, np.log(squares / N) / 2], rtol=1e-7)
    assert_allclose(table.se[:3], np.diag(np.linalg.inv(x.T @ x) * squares / N) ** 0.5, rtol=1e-6)
    assert_allclose(found.at(age=[50, 70], sex="m").params["mu"], [[1, 50, 1], [1, 70, 1]] @ slopes)
    statistic = N * np.log(np.log(TIMES).var() * N / squares)
    assert_allclose(
        found.likelihood_ratio_test(), [statistic, 2, stats.chi2.sf(statistic, 2)], 1e-6
    )
    ends = found.ci(method="profile")["mu:age"]
    margin = table.se[1] * np.sqrt(N * np.expm1(stats.chi2.ppf(0.95, 1) / N))
    assert_allclose(ends, slopes[1] + np.array([-margin, margin]), rtol=1e-5)


@pytest.mark.parametrize(
    "model", ["weibull", "gamma_lindley", lifelib.define(sf="exp(-a * x^b)")], ids=str
)
def test_a_factor_on_every_parameter_is_a_fit_to_each_group(model):
    rows = {"upper": np.where(EVENT, 1.3 * TIMES, np.inf), "entry": TIMES * (FRAME.age > 65) / 3}
    everywhere = dict.fromkeys(lifelib.model(model).parameters, FRAME.sex)
    found = lifelib.fit(model, TIMES, covariates=everywhere, **rows)
    men, women = (
        lifelib.fit(model, TIMES[part], **{k: v[part] for k, v in rows.items()})
        for part in (MALE, ~MALE)
    )
    assert found.loglik == pytest.approx(men.loglik + women.loglik, abs=1e-6)
    assert found.at(sex="m").median() == pytest.approx(men.distribution.median(), rel=1e-4)


@pytest.mark.parametrize(("model", "on"), [("weibull", "scale"), ("alw", "beta")])
def test_a_covariates_unit_and_origin_do_not_matter(model, on):
    one, other = (
        fitted(FRAME, model, on),
        fitted(FRAME.assign(age=1e9 * FRAME.age + 1e14), model, on),
    )
    assert one.status == other.status and one.loglik == pytest.approx(other.loglik, abs=1e-7)
    for found, other_found in (one.params, other.params), (one.se, other.se):
        assert_allclose(found[f"{on}:age"], 1e9 * other_found[f"{on}:age"], rtol=1e-4)
    assert one.loglik >= fitted().loglik - 1e-7


def test_counts_are_repeated_rows():
    count = RNG.integers(0, 3, N)
    rows = np.repeat(np.arange(N), count)
    repeated = lifelib.fit(
        "weibull", TIMES[rows], event=EVENT[rows], covariates={"scale": FRAME.iloc[rows]}
    )
    pd.testing.assert_frame_equal(fitted(count=count).coefficients, repeated.coefficients)


def test_cox_snell_residuals_sum_to_the_failures_and_a_fit_can_be_pickled():
    found = pickle.loads(pickle.dumps(fitted()))
    assert found.residuals.times.sum() == pytest.approx(EVENT.sum())
    assert np.array_equal(found.residuals.event, EVENT)


def test_a_held_shape_gives_the_exponential_regression():
    held, known = fitted(bounds={"shape": (1, 1)}), fitted(model="exponential")
    assert_allclose(held.coefficients.se[1:], known.coefficients.se, rtol=1e-6)
    resampled = known.ci(method="bootstrap", replications=99)["scale:age"]
    assert resampled[0] < known.params["scale:age"] < resampled[1] < 0


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FRAME.assign(months=12 * FRAME.age + 3), "'months' of scale is collinear with 'age':"),
        (FRAME.assign(male=MALE), r"'male' of scale is collinear with 'sex\[m\]'"),
        (FRAME.assign(site="a"), "'site' is constant"),
        (
            FRAME.assign(age=FRAME.age.mask(FRAME.index == 7)),
            "'age' has a missing value, at index 7",
        ),
        (
            FRAME.assign(sex=FRAME.sex.mask(FRAME.index == 7)),
            "'sex' has a missing value, at index 7",
        ),
        (FRAME.assign(site=np.where(EVENT, "b", "a")), "site = 'a' has no failures"),
        (FRAME.assign(dose=5 * ~EVENT), "dose = 5 has no failures"),
        (FRAME.assign(id=[f"u{i}" for i in range(N)]), "'id' takes the model past the limit"),
        (FRAME.assign(odd=[1, "a", 2] * 50), "all numbers or all text"),
        (FRAME[:9], "9 rows for 150 times"),
    ],
)
def test_faults_of_the_covariates_are_named(frame, message):
    with pytest.raises(ValueError, match=message):
        fitted(frame)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fitted(start=3), "expected values for shape, scale, not 3"),
        (lambda: fitted(on="scal"), "did you mean 'scale'"),
        (lambda: fitted(bounds={"scale": (1, 2)}), "cannot have bounds"),
        (lambda: lifelib.fit("weibull", TIMES, covariates=FRAME), "by parameter"),
        (lambda: lifelib.fit("weibull", TIMES, "lse", covariates={"scale": FRAME}), "use mle"),
        (lambda: fitted().at(age=60), "value for sex"),
        (lambda: fitted().at(age=60, sex="x"), "unknown level of sex"),
        (lambda: fitted().at(age="old", sex="f"), "finite number"),
        (lambda: fitted().distribution, "depends on the covariates"),
    ],
)
def test_bad_calls_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
