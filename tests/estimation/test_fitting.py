"""Fits of the catalog's models, against SciPy and global searches, and their refusals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifelib
from benchmarks.batch import draw, measure
from benchmarks.search import search
from lifelib.distributions.catalog import PROPOSED
from lifelib.estimation.comparison import ranking
from lifelib.estimation.criteria import CRITERIA
from lifelib.estimation.sample import Sample

KEVLAR = lifelib.dataset("kevlar")
SCIPY = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}

# Failures, then censored times.
CENSORED = {
    # Weeks of remission on 6-MP: Freireich and others (1963), as lifelines ships them.
    "leukaemia": (
        [6, 6, 6, 7, 10, 13, 16, 22, 23],
        [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35],
    ),
    # Krivtsov and Case (1999), SAE paper 1999-01-3220, as `reliability` ships them.
    "automotive": (
        [5248, 7454, 16890, 17200, 38700, 45000, 49390, 69040, 72280, 131900],
        [3961, 4007, 4734, 6054, 7298, 10190, 23060, 27160, 28690, 37100, 40060, 45670, 53000]
        + [67000, 69630, 77350, 78470, 91680, 105700, 106300, 150400],
    ),
    "windshields": (lifelib.dataset("windshield_failure"), lifelib.dataset("windshield_service")),
}
COMPLETE = {name: (lifelib.dataset(name), []) for name in ("kevlar", "glass_fibre", "wang")}


def joined(failures, censored):
    return np.append(failures, censored), np.repeat([1, 0], [len(failures), len(censored)])


@pytest.mark.parametrize("name", CENSORED | COMPLETE)
@pytest.mark.parametrize("key", SCIPY)
def test_classic_fits_agree_with_scipy(key, name):
    failures, censored = (CENSORED | COMPLETE)[name]
    times, event = joined(failures, censored)
    data = stats.CensoredData(failures, right=censored)
    theirs = SCIPY[key](*SCIPY[key].fit(data, 1, floc=0, scale=times.mean()))
    ours = lifelib.fit(key, times, event=event)
    expected = theirs.logpdf(failures).sum() + theirs.logsf(censored).sum()
    assert ours.status == "converged" and -1e-9 < ours.loglik - expected < 1e-6
    assert ours.objective == pytest.approx(-ours.loglik, abs=1e-8)
    assert_allclose(ours.distribution.cdf(times), theirs.cdf(times), atol=1e-4)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("bladder", "alw"),
        ("turbocharger", "alw"),
        ("transceiver", "maptw"),
        ("windshield_failure", "maptw"),
        ("copper", "apopw"),
        ("glass_fibre", "lambert_lomax"),
        ("proschan", "swgal"),
        ("glass_fibre", "pol"),
        ("bladder", "nexf"),
    ],
)
def test_a_fit_with_no_start_matches_a_global_search(name, key):
    times = lifelib.dataset(name)
    best = search(key, times, reaches=[8, 30], generations=150)
    assert -1e-6 < lifelib.fit(key, times).loglik - best < 0.1


@pytest.mark.parametrize("method", CRITERIA)
@pytest.mark.parametrize("key", PROPOSED)
def test_fit_many_is_no_worse_than_scipy_from_the_same_starts(key, method):
    found = measure(key, method, *draw(key, 100, 12), shared=12)
    assert found["no_worse"] == 1 and found["failed"] == 0


@pytest.mark.parametrize(
    ("name", "key", "status", "words"),
    [
        ("kevlar", "alw", "converged", "inside"),
        ("turbocharger", "alw", "boundary", "α → 0: Weibull"),
        ("glass_fibre", "lomax", "boundary", "λ → ∞, α → ∞: exponential"),
        ("copper", "gamma_lindley", "boundary", "β → ∞: gamma of shape 2"),
        ("kevlar", "ewe", "flat", "not identified"),
    ],
)
def test_a_fit_says_how_it_ended(name, key, status, words):
    fit = lifelib.fit(key, lifelib.dataset(name))
    assert fit.status == status and words in fit.message
    assert fit.identified == (status != "flat") and words in fit.reasons[0]
    assert np.isnan(list(fit.se.values())).all() == (status != "converged")


def test_a_fit_that_fails_says_so():
    fit = lifelib.fit("weibull", KEVLAR, start={"shape": 1e6, "scale": 1e-9})
    assert fit.status == "failed" and "start" in fit.message and np.isnan(fit.loglik)
    with pytest.raises(ValueError, match="failed"):
        fit.distribution.mean()


@pytest.mark.parametrize("key", [*SCIPY, "alw", "maptw", "lambert_lomax", "swgal"])
@pytest.mark.parametrize("method", ["mle", "ad", "mps", "censored"])
def test_the_unit_of_time_changes_nothing(key, method):
    times, event, failures = KEVLAR, None, len(KEVLAR)
    if method == "censored":
        times, event = joined(*CENSORED["windshields"])
        method, failures = "mle", sum(event)
    hours = lifelib.fit(key, times, method, event)
    for unit in 3600, 1 / 8766:
        other = lifelib.fit(key, times * unit, method, event)
        assert other.status == hours.status
        assert other.loglik + failures * np.log(unit) == pytest.approx(hours.loglik, abs=1e-6)
        assert_allclose(other.distribution.cdf(times * unit), hours.distribution.cdf(times), 1e-5)


@pytest.mark.parametrize("key", lifelib.models())
def test_a_censored_fit_depends_on_the_unit_only_in_a_model_without_a_scale(key):
    times, event = joined(*CENSORED["windshields"])
    hours, seconds = (lifelib.fit(key, times * unit, event=event) for unit in (1e3, 3.6e6))
    same = seconds.loglik + event.sum() * np.log(3600) == pytest.approx(hours.loglik, abs=1e-6)
    assert same == (key not in ("apopw", "power_xlindley", "ntpqed"))


@pytest.mark.parametrize("method", ["mle", "cvm", "mps"])
def test_counts_stand_for_repeated_times(method):
    times, count = np.array([3, 1, 2, 5, 8, 4.0]), [2, 1, 3, 1, 2, 0]
    short = lifelib.fit("weibull", times, method, count=count)
    long = lifelib.fit("weibull", np.repeat(times, count), method)
    assert short.params == pytest.approx(long.params) and short.se == pytest.approx(long.se)


def test_field_data_with_nearly_every_unit_censored():
    times, event, count = np.array([20, 150, 400, 1000]), [1, 1, 1, 0], [1, 2, 4, 10**9]
    fit = lifelib.fit("exponential", times, event=event, count=count)
    assert fit.params["scale"] == pytest.approx(times @ count / 7)
    assert fit.se["scale"] == pytest.approx(fit.params["scale"] / np.sqrt(7))
    for key in SCIPY:
        other = lifelib.fit(key, times, event=event, count=count)
        assert other.status == "converged" and other.loglik > fit.loglik


def test_bounds_hold():
    held = lifelib.fit("weibull", KEVLAR, bounds={"shape": (1, 1)})
    assert held.params == pytest.approx({"shape": 1, "scale": KEVLAR.mean()})
    capped = lifelib.fit("maptw", KEVLAR, bounds={"lam": (None, 0.01)})
    assert capped.params["lam"] <= 0.01 * (1 + 1e-12)
    floored = lifelib.fit("weibull", KEVLAR, bounds={"scale": (5, None)})
    assert floored.status == "boundary" and "scale at its bound 5" in floored.message


def test_a_large_sample_is_searched_thinned_and_fitted_whole():
    truth = {"alpha": 30, "beta": 1.5, "theta": 1.2}
    times = lifelib.model("alw")(**truth).rvs(20_000, random_state=1)
    searched, started = lifelib.fit("alw", times), lifelib.fit("alw", times, start=truth)
    assert searched.loglik == pytest.approx(started.loglik, abs=1e-6)


def test_a_row_of_fit_many_is_the_fit_of_that_sample():
    truth = {"alpha": 0.5, "lam": 0.8, "theta": 1.5}
    samples = lifelib.model("maptw")(**truth).rvs((150, 90), random_state=2)
    table = lifelib.fit_many("maptw", samples, "ad", start=truth)
    assert list(table) == [*truth, "objective", "status"]
    for i in 0, 77, 149:
        one = lifelib.fit("maptw", samples[i], "ad", start=truth)
        assert table.iloc[i].to_dict() == pytest.approx(
            one.params | {"objective": one.objective, "status": one.status}
        )


def test_compare_ranks_by_aic_with_the_textbook_statistics():
    table = lifelib.compare(KEVLAR)
    assert len(table) == 9 and table.aic.is_monotonic_increasing
    row, n = table.set_index("model").loc["weibull"], len(KEVLAR)
    d = stats.weibull_min(row.params["shape"], scale=row.params["scale"])
    deviance, ks = -2 * d.logpdf(KEVLAR).sum(), stats.kstest(KEVLAR, d.cdf)
    known = {"c": row.params["shape"], "loc": 0, "scale": row.params["scale"]}
    expected = {
        "aic": deviance + 4,
        "aicc": deviance + 4 * n / (n - 3),
        "bic": deviance + 2 * np.log(n),
        "hqic": deviance + 4 * np.log(np.log(n)),
        "ks": ks.statistic,
        "ks_p": ks.pvalue,
        "cvm": stats.cramervonmises(KEVLAR, d.cdf).statistic,
        "ad": stats.goodness_of_fit(d.dist, KEVLAR, known_params=known, n_mc_samples=2).statistic,
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_compare_gives_no_distances_under_censoring():
    times, event = joined(*CENSORED["leukaemia"])
    table = lifelib.compare(times, ["weibull", "alw"], event=event)
    assert table.loglik.notna().all() and table[["ks", "cvm", "ad"]].isna().all(axis=None)


def test_kaplan_meier_agrees_with_scipy():
    failures, censored = CENSORED["leukaemia"]
    times, survival = Sample(*joined(failures, censored)).kaplan_meier()
    expected = stats.ecdf(stats.CensoredData(failures, right=censored)).sf.evaluate(times)
    assert times.tolist() == sorted(set(failures))
    assert_allclose(survival, expected)


BAD_SAMPLES = [
    ([], "empty"),
    ([1, np.nan, 2, 3], "NaN"),
    ([1, None, 2, 3], "NaN"),
    ([1, np.inf, 2, 3], "infinite"),
    ([1, -2, 2, 3], "negative"),
    ([1, 0, 2, 3], "zero"),
    ([2, 2, 2, 2], "all equal"),
    ([1, 2], "fewer points"),
    (["1", "x", "3"], "real numbers"),
    ([1j, 2, 3], "real numbers"),
    ([[1, 2, 3], [4, 5, 6]], "dimensional"),
]


@pytest.mark.parametrize(("times", "cause"), BAD_SAMPLES)
def test_a_bad_sample_is_refused_with_its_cause(times, cause):
    for call in (
        lambda: lifelib.fit("alw", times),
        lambda: lifelib.fit_many("alw", [times]),
        lambda: lifelib.compare(times, ["alw"]),
    ):
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "mlee"}, "did you mean 'mle'"),
        ({"event": [1, 0]}, "2 values for 4 times"),
        ({"event": [1, 0, 2, 1]}, r"event\[2\]"),
        ({"event": [0, 0, 0, 0]}, "every unit is censored"),
        ({"event": [1, 1, 0, 1], "method": "lse"}, "not defined for censored"),
        ({"count": [1, 1.5, 1, 1]}, "whole number"),
        ({"count": [0, 0, 0, 0]}, "empty"),
        ({"start": {"shape": 1}}, "needs a value for scale"),
        ({"bounds": {"shape": (2, 1)}}, "bounds for shape"),
        ({"bounds": {"shap": (1, 2)}}, "did you mean 'shape'"),
    ],
)
def test_a_bad_argument_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        lifelib.fit("weibull", [1, 2, 3, 4], **arguments)


@pytest.mark.parametrize("key", SCIPY)
def test_a_likelihood_without_a_maximum_is_not_called_converged(key):
    assert lifelib.fit(key, [1, 2, 3, 4], event=[0, 0, 0, 1]).status in ("boundary", "failed")


@pytest.mark.parametrize("key", SCIPY)
@pytest.mark.parametrize("spread", [1e-4, 20])
def test_very_tight_and_very_wide_samples(key, spread):
    times = 50 * np.exp(spread * np.random.default_rng(0).standard_normal(40))
    fit, reference = lifelib.fit(key, times), lifelib.fit("lognormal", times)
    assert reference.params["sigma"] == pytest.approx(np.log(times).std())
    assert fit.status == "converged" and fit.loglik > reference.loglik - 20


def test_a_billion_survivors_leave_the_estimates_exact():
    times, event = [20, 150, 400, 1000], [1, 1, 1, 0]
    fit = lifelib.fit("gamma", times, event=event, count=[1, 2, 4, 10**9])
    assert fit.status == "converged" and fit.loglik == pytest.approx(-185.82070581, abs=1e-8)
    assert fit.params == pytest.approx({"shape": 0.6155780339, "scale": 2.1160586e16}, rel=2e-6)


@pytest.mark.parametrize("key", ["gamma", "weibull", "ge", "aptge"])
@pytest.mark.parametrize("survivors", [10**9, 10**12, 10**15])
def test_heavy_censoring_shows_only_the_power_law_of_the_lower_tail(key, survivors):
    failures, count = np.array([20, 150, 400]), np.array([1, 2, 4])
    power = 7 / (count @ np.log(1000 / failures))  # of F = p (x/1000)^power, with p = 7/survivors
    expected = count @ np.log(7 / survivors * power / failures * (failures / 1000) ** power) - 7
    fit = lifelib.fit(key, [*failures, 1000], event=[1, 1, 1, 0], count=[*count, survivors])
    assert fit.status != "failed" and fit.loglik > expected - 1e-6
    if key in ("gamma", "weibull", "ge"):
        assert fit.status == "converged" and fit.loglik == pytest.approx(expected, abs=1e-6)


def test_a_held_parameter_is_not_a_free_one():
    fit = lifelib.fit("weibull", [500] * 10, event=[1] + [0] * 9, bounds={"shape": (2, 2)})
    assert (fit.status, fit.k, fit.params["shape"]) == ("converged", 1, 2)
    assert fit.params["scale"] == pytest.approx(500 * np.sqrt(10))
    assert fit.se == pytest.approx({"shape": 0, "scale": fit.params["scale"] / 2}, rel=1e-4)
    assert ranking([fit]).aic[0] == pytest.approx(2 - 2 * fit.loglik)
    for method in "wald", "profile":
        ends = fit.ci(method=method)
        assert ends["shape"] == (2, 2) and ends["scale"][0] < 1581 < ends["scale"][1]
    alone = lifelib.fit("weibull", [7], bounds={"shape": (2, 2)})
    assert alone.params["scale"] == pytest.approx(7)
    none_free = lifelib.fit("weibull", [7], bounds={"shape": (1, 1), "scale": (7, 7)})
    assert (none_free.k, none_free.loglik) == (0, pytest.approx(-1 - np.log(7)))


def test_a_fit_names_its_limits_and_whether_it_reached_them():
    inside, reached, short = (
        lifelib.fit("alw", lifelib.dataset(name)) for name in ("kevlar", "turbocharger", "copper")
    )
    assert (inside.limits, inside.lower_bound, inside.k) == ({}, False, 3)
    assert (reached.limits, reached.lower_bound) == ({"alpha": "0"}, False)
    assert (short.limits, short.lower_bound) == ({"alpha": "∞", "theta": "∞"}, True)


def test_events_in_the_method_s_place_are_recognised():
    with pytest.raises(ValueError, match="as event="):
        lifelib.fit("weibull", [1, 2, 3], np.array([1, 0, 1]))
