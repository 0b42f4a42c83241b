"""Printed fits and descriptions that SciPy has made."""

import numpy as np
import pytest
from scipy import stats

import lifelib
from lifelib.chapter.paper import Paper
from lifelib.claims.fit_tables.descriptions import sample_statistics
from tests.claims.helpers import table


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


@pytest.mark.parametrize("exactly", [False, True])
def test_descriptive_statistics_match_scipy(exactly):
    times = lifelib.dataset("wang")
    found = sample_statistics(times, exactly)
    assert found["skewness"]["adjusted"] == pytest.approx(stats.skew(times, bias=False))
    assert found["excess_kurtosis"]["adjusted"] == pytest.approx(stats.kurtosis(times, bias=False))
    assert found["q1"]["linear"] == pytest.approx(np.quantile(times, 0.25))
