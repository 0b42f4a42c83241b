"""Fits of many samples from sketches, against whole runs; and limits beyond a double."""

import numpy as np
import pytest

import lifelib
from benchmarks.batch import draw
from benchmarks.failures import ordinary_samples
from lifelib.estimation.criteria import CRITERIA
from lifelib.estimation.solver.batch import Batch, Data
from lifelib.estimation.solver.scouting import solve_many
from lifelib.simulation.sampling import draw as draw_censored


def gaps(key, method, data, bounds=None):
    """How far each sample's objective is above the one that whole runs from every start reach."""
    plain, quick = (Batch(lifelib.model(key), method, data, bounds) for _ in range(2))
    starts = plain.default_starts()
    return solve_many(quick, starts).objective - plain.solve(starts).objective


@pytest.mark.parametrize("key", ["alw", "maptw"])
def test_a_sketch_leads_to_the_optimum_of_whole_runs(key):
    data = Data(draw(key, 70, 40)[0])
    assert np.mean([gaps(key, method, data) < 1e-6 for method in CRITERIA]) >= 0.98


@pytest.mark.parametrize("scheme", ["type1", "type2", "progressive"])
def test_a_sketch_of_censored_samples_within_bounds(scheme):
    truth = lifelib.model("alw")(alpha=2.5, beta=1.2, theta=1.8)
    data = draw_censored(truth, 80, {"scheme": scheme, "fraction": 0.3}, 1, range(30))
    assert gaps("alw", "mle", data, {"alpha": (0.01, 50)}).max() < 1e-6


def test_a_sketch_of_tied_times():
    times = np.ceil(draw("apopw", 300, 10)[0] * 20) / 20
    assert abs(gaps("apopw", "mps", Data(times))).max() < 1e-6


@pytest.mark.parametrize(("method", "n"), [("mle", 60), ("ad", 60), ("mps", 60), ("lse", 300)])
def test_a_fit_does_not_depend_on_its_neighbours(method, n):
    samples = draw("maptw", n, 12)[0]
    whole = lifelib.fit_many("maptw", samples, method)
    for rows in slice(0, 1), slice(1, 4), slice(4, 12):
        part = lifelib.fit_many("maptw", samples[rows], method)
        assert part.equals(whole[rows].reset_index(drop=True))


@pytest.mark.parametrize("key", ["egiw", "pl"])
def test_models_with_limits_beyond_a_double_do_not_fail(key):
    assert "failed" not in set(lifelib.fit_many(key, ordinary_samples(key, 30, 100)).status)


def test_samples_that_no_own_start_suits_get_further_starts():
    samples = lifelib.model("lognormal")(mu=0, sigma=8).rvs((6, 30), random_state=1)
    found = lifelib.fit_many("lognormal", samples, "mps")
    from_truth = lifelib.fit_many("lognormal", samples, "mps", start={"mu": 0, "sigma": 8})
    assert set(found.status) == {"converged"}
    assert found.sigma.tolist() == pytest.approx(from_truth.sigma.tolist(), rel=1e-5)


@pytest.mark.parametrize("name", ["proschan", "transceiver"])
def test_egiw_follows_its_limit_where_the_frechet_cdf_underflows(name):
    import mpmath as mp

    times = lifelib.dataset(name)
    fit = lifelib.fit("egiw", times)
    q, omega, alpha, beta = map(mp.mpf, fit.params.values())

    def cdf(x):
        return (-mp.expm1(alpha * mp.log1p(-mp.exp(-((omega / x) ** beta))))) ** q

    with mp.workdps(60):
        expected = sum(mp.log(mp.diff(cdf, mp.mpf(float(x)))) for x in times)
    assert fit.status == "boundary" and fit.limits["q"] == "0"
    assert fit.loglik == pytest.approx(float(expected), abs=1e-8)


def test_power_lomax_follows_its_pareto_limit():
    times = np.asarray(lifelib.dataset("copper"))
    fit = lifelib.fit("pl", times)
    index = 1 / np.log(times / times.min()).mean()
    pareto = np.sum(np.log(index / times) - index * np.log(times / times.min()))
    assert fit.limits == {"beta": "∞", "lam": "0", "alpha": "∞"} and fit.lower_bound
    assert pareto - 0.5 < fit.loglik < pareto


def test_held_parameters_do_not_count_towards_the_least_size_of_a_study():
    truth = {"alpha": 2.5, "beta": 1.2, "theta": 1.8}
    table = lifelib.simulate("alw", [truth], [2], replications=3, bounds={"alpha": (2.5, 2.5)})
    assert set(table.n) == {2}
    with pytest.raises(ValueError, match="sample_sizes"):
        lifelib.simulate("alw", [truth], [2], replications=3)
