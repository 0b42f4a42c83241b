"""Printed tables: fits made by SciPy, and simulations whose answer is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lifelib
from lifelib.claims.fit_tables.descriptions import sample_statistics
from lifelib.claims.paper import Paper
from lifelib.claims.printed import read


def table(cells, **shared):
    rows = pd.DataFrame(cells, columns=["parameter", "statistic", "printed"])
    return rows.assign(reading="clean", note="", table=1, row=rows.index + 1, **shared)


def judge(model, dataset, cells):
    paper, rows = Paper("test", model, []), table(cells, dataset=dataset, model=model)
    paper.fits(rows, {dataset: lifelib.dataset(dataset)})
    return paper.judged(rows).verdict.tolist()


def weibull_cells(stretch=1.0, offset=0.0):
    times = lifelib.dataset("kevlar")
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    d = stats.weibull_min(shape * stretch, 0, scale)
    ks = stats.kstest(times, d.cdf)
    return [
        ("shape", "estimate", f"{shape * stretch:.3f}"),
        ("scale", "estimate", f"{scale:.3f}"),
        ("", "aic", f"{4 - 2 * d.logpdf(times).sum() + offset:.3f}"),
        ("", "ks", f"{ks.statistic:.4f}"),
        ("", "ks_p", f"{ks.pvalue:.4f}"),
    ]


def test_scipys_fit_is_confirmed():
    assert judge("weibull", "kevlar", weibull_cells()) == ["confirmed"] * 5


def test_a_poor_optimum_refutes_the_estimate_but_not_its_statistics():
    assert judge("weibull", "kevlar", weibull_cells(stretch=1.1)) == ["refuted"] + ["confirmed"] * 4


def test_a_wrong_statistic_is_refuted_alone():
    verdicts = judge("weibull", "kevlar", weibull_cells(offset=0.02))
    assert verdicts == ["confirmed", "confirmed", "refuted", "confirmed", "confirmed"]


def test_a_ridge_inside_the_rounding_raises_no_alarm():
    """A published row, whose β has only two digits. It stops just short of a limit."""
    estimates = {"alpha": "216.4421", "beta": "0.0041", "lam": "3.3768"}
    cells = [(name, "estimate", text) for name, text in estimates.items()]
    verdicts = judge("pol", "windshield_service", [*cells, ("", "neg_loglik", "100.4224")])
    assert verdicts == ["not_reproduced"] * 3 + ["confirmed"]


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [("0.120", 0.121, 0.1211), ("1.2E-5", 1.3e-5, 1.31e-5), ("< 0.001", 1e-9, 0.0011)],
)
def test_a_printed_number_allows_one_unit_of_its_last_digit(text, inside, outside):
    assert read(text).allows(inside) and not read(text).allows(outside)


@pytest.mark.parametrize("exactly", [False, True])
def test_descriptive_statistics_match_scipy(exactly):
    times = lifelib.dataset("wang")
    found = sample_statistics(times, exactly)
    assert found["skewness"]["adjusted"] == pytest.approx(stats.skew(times, bias=False))
    assert found["excess_kurtosis"]["adjusted"] == pytest.approx(stats.kurtosis(times, bias=False))
    assert found["q1"]["linear"] == pytest.approx(np.quantile(times, 0.25))


@pytest.mark.parametrize(
    ("bias", "mse", "verdicts"),
    [
        ("0.0000", "0.2000", ["confirmed", "confirmed"]),  # exact: scale² / n
        ("0.0000", "0.3000", ["confirmed", "not_reproduced"]),
        ("0.1000", "0.2000", ["not_reproduced", "confirmed"]),
        ("0.9000", "0.5000", ["not_reproduced", "refuted"]),
    ],
)
def test_simulation_cells_of_the_exponential_mean(bias, mse, verdicts):
    design = {"configurations": [{"scale": 2}], "sample_sizes": [20], "methods": ["mle"]}
    study = lifelib.simulate("exponential", **design, replications=2000, seed=1, workers=1)
    rows = table([("scale", "bias", bias), ("scale", "mse", mse)], scale=2, n=20, method="mle")
    paper = Paper("test", "exponential", [])
    assert paper.simulation(rows, study, 2000, "").verdict.tolist() == verdicts
    assert paper.compare(rows.assign(n=21), study, 2000).empty


def test_a_paper_file_takes_every_measure_of_a_study(check):
    """The MLE of an exponential mean is gamma distributed, so SciPy knows its median."""
    median_bias = stats.gamma(20, scale=1 / 20).median() - 1
    dossier = check(f"""
        model: exponential
        simulations:
          - table: 1
            replications: 5000
            true: {{scale: 1}}
            columns: [n, scale median_bias]
            rows: [20 {median_bias:.4f}, 30 0.2000]
    """)
    assert [claim.verdict for claim in dossier.ledger.claims.values()] == [
        "confirmed",
        "not_reproduced",
    ]
