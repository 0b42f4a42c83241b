"""What is true is never refuted, and what is false is never confirmed."""

from pathlib import Path

import pytest

import lifelib
from lifelib.chapter.paper import Paper
from lifelib.claims.checking import check_paper
from lifelib.claims.properties.atlas import atlas

CASES = Path(__file__).with_name("cases")
EXPONENTIAL = "model: {sf: exp(-lam*x)}\ngrid: [{lam: 2}]\n"


def case(name):
    return check_paper(CASES / f"{name}.yaml", seconds=600)


def verdicts(dossier):
    claims = dossier.ledger.claims.values()
    return [claim.verdict if claim.is_decided else "not checked" for claim in claims]


def one(check, claim, model=EXPONENTIAL):
    (found,) = check(f"{model}formulas:\n  - {{where: 1, {claim}}}").ledger.claims.values()
    return found


@pytest.mark.parametrize(
    "name", ["terms-that-cross-zero", "power-series-near-its-radius", "laguerre-series-for-a-cdf"]
)
def test_a_true_series_of_oscillating_terms_is_confirmed_at_every_point(name):
    (claim,) = case(name).ledger.claims.values()
    assert claim.verdict == "confirmed"
    assert "diverge" not in claim.note and "could not" not in claim.note


def test_true_integrals_and_series_are_confirmed_or_not_checked():
    found = verdicts(case("true-integrals-and-series"))
    hard = {2, 6, 10, 11, 12}
    assert {found[i - 1] for i in range(1, 16) if i not in hard} == {"confirmed"}
    assert {*found, *verdicts(case("oscillating-integrals"))} <= {"confirmed", "not checked"}


def test_both_peaks_of_a_mixture_count_in_formulas_and_in_tables():
    due = ["confirmed", "confirmed", "refuted", "confirmed", "refuted"]
    assert verdicts(case("two-peaks")) == due


def test_a_small_peak_between_two_quantiles_is_found_by_the_test_of_the_mass(check):
    cdf = "0.2*Phi(log(x)/s) + 0.2*Phi(log(x/37)/s) + 0.6*Phi(log(x/1000)/s)"
    model = f"model: {{cdf: '{cdf}'}}\ngrid: [{{s: 0.02}}]\n"
    assert one(check, "mean: (2 + 74 + 6000)/10*exp(s^2/2)", model).verdict == "confirmed"
    assert one(check, "mean: (2 + 6000)/10*exp(s^2/2)", model).verdict == "refuted"


def test_a_rounded_constant_explains_under_one_per_cent(check):
    dossier = case("rounded-constants")
    assert verdicts(dossier) == ["refuted"] * 4
    assert dossier.ledger.claims["eq-1"].printed.endswith("e+373")
    assert one(check, "median: 0.693/lam").verdict == "confirmed"


def test_a_series_that_diverges_in_part_of_its_range_is_refuted_and_says_where_it_holds():
    (claim,) = case("series-that-diverges-in-one-tail").ledger.claims.values()
    assert claim.verdict == "refuted"
    assert "Its series diverges at" in claim.note and "It holds at" in claim.note


@pytest.mark.parametrize(
    ("formula", "value", "verdict"),
    [
        ("sum(1/k, k, 1, inf)", "3", "refuted"),
        ("sum((-2)^k, k, 0, inf)", "1/3", "refuted"),
        ("sum((-1)^k*(1 + 1/k), k, 1, inf)", "-1/2 - log(2)", "not_reproduced"),
        ("sum(1/sqrt(k), k, 1, inf)", "zeta(1/2)", "refuted"),
        ("log(2*integral(1/y, y, 1, inf))", "3", "refuted"),
        ("sum(1/k, k, 1, inf)", "inf", "confirmed"),
        ("-sum(1/k, k, 1, inf)", "inf", "refuted"),
        ("integral(log(y)/y^(1 + 1/10^8), y, 1, inf)", "10^16", "not_reproduced"),
        # These terms cannot be followed far out, so nothing is shown.
        ("sum(sum(1, j, 0, k), k, 0, inf)", "3", "not_reproduced"),
        # An infinity inside a formula may give a finite value.
        ("exp(-integral(lam, y, 0, inf))", "0", "not_reproduced"),
        ("1/sum(2^k, k, 0, inf)", "0", "not_reproduced"),
        ("1 + binomial(2, 5)*sum(2^k, k, 0, inf)", "1", "not_reproduced"),
        # Two infinities that are only guessed do not agree.
        ("integral(sin(y)*y, y, 0, inf)", "limit(y*sin(y), y, inf)", "not_reproduced"),
        # What is zero wherever it was probed has no value.
        ("integral(max(1/10^9 - abs(y - 10^20), 0), y, 0, inf)", "0", "not_reproduced"),
        ("sum(max(1 - abs(k - 123456), 0), k, 0, inf)", "0", "not_reproduced"),
        # These are the values that an estimate would give if it missed a late hump.
        ("sum(1/2^k + exp(-20000)*20000^k/factorial(k), k, 0, inf)", "2", "not_reproduced"),
        ("integral(exp(-y) + exp(-(y - 400)^2), y, 0, inf)", "1", "refuted"),
    ],
)
def test_divergence_refutes_only_where_it_is_shown(check, formula, value, verdict):
    assert one(check, f"printed: '{formula}', equals: '{value}'").verdict == verdict


def test_a_false_formula_is_refuted_though_its_truth_is_an_integral_of_integrals(check):
    model = "model: {hazard: a*c*x^(c-1)}\ngrid: [{a: 0.5, c: 1.5}]\n"
    truth = "equals: 'integral(f(x)*F(x, a=b), x, 0, inf)', at: {b: [2]}"
    assert one(check, f"printed: a/(a + b), {truth}", model).verdict == "refuted"
    assert one(check, f"printed: b/(a + b), {truth}", model).verdict == "confirmed"


def test_no_search_refutes_that_a_shape_is_possible(check):
    grid = [{"shape": 0.5, "scale": 1}, {"shape": 0.8, "scale": 1}]
    paper = Paper("test", "weibull", [])
    paper.shapes(
        "abstract", "increasing decreasing", atlas([lifelib.model("weibull")(**p) for p in grid])
    )
    claim = f"{{where: abstract, hazard_takes: [increasing, decreasing], grid: {grid}}}"
    due = ["not_reproduced", "confirmed"]
    assert [claim.verdict for claim in paper.claims.values()] == due
    assert verdicts(check(f"model: weibull\nshapes: [{claim}]")) == due


def test_each_verdict_states_its_grounds(check):
    dossier = check("""
        model: {sf: exp(-lam*x)}
        formulas:
          - {where: 1, pdf: lam*exp(-lam*x)}
          - {where: 2, mean: 1/lam}
        values: [{table: 1, columns: [lam, median, mean], rows: [2 0.347 0.500]}]
        shapes: [{where: theorem 1, pdf: increasing}]
        simulations:
          - {table: 2, replications: 100, true: {lam: 1}, columns: [n, lam bias], rows: [50 0.02]}
        fits: [{table: 3, n: 50, rows: [{model: A, k: 2, loglik: -10.0, aic: 24.0}]}]
    """)
    grounds = {}
    for claim in dossier.ledger.claims.values():
        grounds.setdefault(claim.where, []).append(claim.grounds)
    assert grounds == {
        "eq 1": ["enclosure"],
        "eq 2": ["numerical"],
        "table 1": ["enclosure", "numerical"],
        "theorem 1": ["enclosure"],
        "table 2": ["statistical"],
        "table 3": ["arithmetic"],
    }
    assert list(dossier.ledger.frame())[-1] == "grounds"
