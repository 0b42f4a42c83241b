"""Tables of fits in a paper's file: refits, rows without estimates, and misprints."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import lifelib
from lifelib.claims.file.methods import method_named
from lifelib.claims.fit_tables import evidence
from lifelib.claims.fit_tables.refits import Calculator
from lifelib.display.report.findings import findings
from tests.claims.helpers import undecided

AARSET = """[0.1, 0.2, 1, 1, 1, 1, 1, 2, 3, 6, 7, 11, 12, 18, 18, 18, 18, 18, 21, 32, 36, 40, 45,
    46, 47, 50, 55, 60, 63, 63, 67, 67, 67, 67, 72, 75, 79, 82, 82, 83, 84, 84, 84, 85, 85, 85, 85,
    85, 86, 86]"""


def table(row, model="weibull", data="{dataset: kevlar}"):
    return f"model: {model}\nfits:\n- table: 1\n  data: {data}\n  rows: [{{{row}}}]"


def results(dossier):
    return [(c.verdict, c.computed) for c in dossier.ledger.claims.values() if c.kind == "cell"]


@pytest.mark.parametrize(
    ("row", "verdict", "words"),
    [
        ("loglik: -122.52, aic: 249.05", "confirmed", "It is the maximum"),
        ("loglik: -57.35, aic: 118.70", "refuted", "cannot reach"),
        ("loglik: -125.00, aic: 254.00", "refuted", "no optimum"),
    ],
)
def test_a_row_without_estimates_is_refitted(check, row, verdict, words):
    dossier = check(table(row))
    assert [found for found, _ in results(dossier)] == [verdict] * 2
    assert words in dossier.ledger.claims["table-1-row-1"].note
    assert len(findings(dossier)) == (verdict != "confirmed")


def test_a_refit_at_a_limit_refutes_no_higher_likelihood_and_names_the_limit(check):
    dossier = check(table("loglik: -100.00", "lomax"))
    assert results(dossier) == [("not_reproduced", "")] and undecided(dossier)
    dossier = check(table("estimates: {lam: 3.0, alpha: 5.0}", "lomax"))
    assert results(dossier) == [("refuted", "∞")] * 2


def test_estimates_short_of_an_extreme_optimum_are_refuted(check):
    model = "{cdf: (1 - exp(-(x/s)^c))^a / ((1 - exp(-(x/s)^c))^a + exp(-a*(x/s)^c))}"
    found = results(check(table("estimates: {a: 0.02026, s: 74.85, c: 35.75}", model, AARSET)))
    assert [verdict for verdict, _ in found] == ["refuted"] * 3
    assert [float(v) for _, v in found] == pytest.approx([0.012608, 78.034, 57.749], rel=1e-4)


def test_a_refit_that_failed_confirms_nothing(check, monkeypatch):
    def failing(*arguments, **options):
        return replace(lifelib.fit(*arguments, **options), status="failed")

    monkeypatch.setattr(evidence, "fit", failing)
    monkeypatch.setattr(evidence, "fit_from", lambda *_: None)
    dossier = check(table("estimates: {shape: 1.326, scale: 2.133}"))
    assert results(dossier) == [("not_reproduced", "")] * 2 and len(undecided(dossier)) == 2


def test_one_misprinted_estimate_is_one_finding_though_the_fit_is_no_optimum(check):
    times, d = lifelib.dataset("kevlar"), stats.weibull_min(1.150, 0, 2.500)
    loglik, ks = d.logpdf(times).sum(), stats.kstest(times, d.cdf)
    printed = f"loglik: {loglik:.3f}, aic: {4 - 2 * loglik:.3f}, ks: {ks.statistic:.4f}"
    dossier = check(table(f"estimates: {{shape: 1.510, scale: 2.500}}, {printed}"))
    found = results(dossier)
    assert found[0] == ("refuted", "1.150")
    assert [verdict for verdict, _ in found[2:]] == ["confirmed"] * 3


def test_cvm_and_ad_alone_do_not_show_a_misprinted_estimate(check):
    """This row of the Lambert-G paper is another model's fit. β = 0.8577 gives both by chance."""
    row = "estimates: {beta: 1.8978, lam: 79935.96, alpha: 115504.9}, cvm: 0.2035, ad: 1.2315"
    found = results(check(table(row, "pl", "{dataset: windshield_service}")))
    assert [verdict for verdict, _ in found[3:]] == ["refuted"] * 2


def test_pasted_rows_other_methods_and_descriptions(check):
    times = lifelib.dataset("kevlar")
    shape, scale = lifelib.fit("weibull", times, "cvm").params.values()
    dossier = check(f"""
        model: weibull
        fits:
          - table: 3
            data: {{dataset: kevlar}}
            described: {{n: 76, mean: {times.mean():.3f}, skewness: {stats.skew(times) + 0.1:.3f}}}
            columns: [method, shape, scale, -loglik]
            rows:
              - ML  1.326  2.133  122.52
              - CM  {shape:.3f}  {scale:.3f}  -
              - OLS  1.326  2.133  -
        """)
    found = [verdict for verdict, _ in results(dossier)]
    assert found == ["confirmed"] * 2 + ["refuted"] + ["confirmed"] * 5 + ["not_reproduced"] * 2


def test_where_the_support_moves_the_statistics_are_checked_and_the_fit_is_said_not_to_be(check):
    model = "{cdf: x/theta, support: [0, theta]}"
    dossier = check(table("estimates: {theta: 4.000}, loglik: -4.159", model, "[1, 2, 4]"))
    estimate, loglik = dossier.ledger.claims.values()
    assert "not supported" in estimate.note and not estimate.is_decided
    assert loglik.verdict == "confirmed"


def test_methods_may_be_called_what_papers_call_them():
    names = ["ML", "MLEs", "OLS", "LS", "WLS", "CVM", "CM", "CVME", "AD", "ADE", "RAD", "MPSE"]
    keys = "mle mle lse lse wlse cvm cvm cvm ad ad rtad mps"
    assert list(map(method_named, names)) == keys.split()


def test_a_simulation_with_methods_across_and_measures_down(check):
    dossier = check("""
        model: exponential
        simulations:
          - table: 1
            replications: 1000
            true: {scale: 2}
            parameter: scale
            columns: [n, measure, MLE, MPSE]
            rows:
              - 20 AE 2.00 -
              - '- MSE 0.20 9.9'
        """)  # the MLE is the mean, whose variance is scale²/n
    assert [claim.printed for claim in dossier.flagged] == ["9.9"]


def test_an_estimate_at_its_limit_stands_beside_two_wrong_ones(check):
    row = "estimates: {alpha: 0.0001, beta: 2.8629, theta: 2.3744}, loglik: -82.476"
    found = results(check(table(row, "alw", "{dataset: turbocharger}")))
    assert [verdict for verdict, _ in found] == ["confirmed", "refuted", "refuted", "confirmed"]


def test_statistics_of_another_point_on_the_ridge_are_not_confirmed(check):
    times = lifelib.dataset("kevlar")
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    ks = stats.kstest(times, stats.weibull_min(shape, 0, scale).cdf).statistic
    row = f"estimates: {{shape: {shape:.4f}, scale: {scale * 1.005:.4f}}}, ks: {ks:.4f}"
    found = [verdict for verdict, _ in results(check(table(row)))]
    assert found == ["confirmed", "confirmed", "not_reproduced"]


def test_a_bound_on_the_p_value_does_not_hide_a_misprinted_estimate(check):
    estimates = "estimates: {q: 43.8506, omega: 48.681, alpha: 28.6196, beta: 0.1951}"
    row = f"{estimates}, neg_loglik: 144.983, ks: 0.397, ks_p: <0.001"
    found = results(check(table(row, "egiw", "{dataset: windshield_service}")))
    assert found[3][0] == "refuted" and float(found[3][1]) == pytest.approx(0.1765, abs=2e-4)
    assert [verdict for verdict, _ in found[4:]] == ["confirmed"] * 3


@pytest.mark.parametrize(("key", "name"), [("swgal", "beta"), ("lognormal", "mu")])
def test_a_scan_of_one_estimate_gives_the_statistics_of_each_point(key, name):
    best = lifelib.fit(key, lifelib.dataset("kevlar"))
    calculator = Calculator(best.model, best.sample, {"aic", "ks", "ad"})
    values = np.array([0.01, 0.7, 3])  # the first is too small for SWGaL's β
    scan = calculator.along(best.params, name, values)
    for j, value in enumerate(values):
        point = calculator.at(best.params | {name: value})
        for statistic in "neg2_loglik", "caic", "ks", "ad":
            found = [line[j] for line in scan[statistic].values()]
            expected = list(point[statistic].values()) if point else np.nan
            np.testing.assert_allclose(found, expected, rtol=1e-9)
