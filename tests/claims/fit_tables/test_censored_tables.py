"""Censored samples, regressions and censored simulations in a paper's file."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import lifelib
from lifelib.claims.fit_tables.loglik import precise_loglik, rough_loglik, terms_of
from lifelib.display.report.review import page
from lifelib.estimation.sample import Sample
from lifelib.reading.datasets import DATA
from tests.claims.helpers import undecided

pytestmark = pytest.mark.filterwarnings("ignore:.*not used")


def cells(dossier):
    return [claim for claim in dossier.ledger.claims.values() if claim.kind == "cell"]


def verdicts(dossier):
    return [claim.verdict for claim in cells(dossier)]


def table(data, row, model="exponential"):
    return f"model: {model}\nfits:\n- table: 1\n  data: {data}\n  rows: [{{{row}}}]"


# Three failures in 20 hours: the mean is 20/3, and the log-likelihood −3 ln(20/3) − 3 = −8.691.
@pytest.mark.parametrize(
    "data",
    [
        "[1, 2, 3+, 4, 10+]",
        "1, 2, 3*, 4, 10*.",
        "$1$ $2$ $3^{+}$ $4$ $10^+$",
        "[1, 2, '> 3', 4, [10, inf]]",
        "{times: 1 2 4+, count: [2, 1, 4]}",
        "{times: [1, 2, 3], removals: '(2, 0, 4)', n: 9}",
        "{times: [2, 3, 5], removals: 0*2 2}",
        "{times: [2, 3, 5], n: 5}",
        "{times: [1, 2, 3], n: 5, stop: 7}",
        "{times: 2 2 3+ 5 12+, entry: 1 0 0 1 2}",
    ],
)
def test_censored_times_are_read_as_papers_print_them(check, data):
    row = "estimates: {scale: 6.667}, se: {scale: 3.849}, loglik: -8.691"
    assert verdicts(check(table(data, row))) == ["confirmed"] * 3


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("1 2 3 4x", "'4x' is not a time"),
        ("[1, 2, [4, 3]]", "ends before it begins"),
        ("{times: [1, 2, 3], removals: [1, 1]}", "2 values for 3 times"),
        ("{times: [1, 3, 2], removals: 1*3}", "increasing order"),
        ("{times: [1, 2, 3], removals: 1*3, n: 9}", "make 6, not n = 9"),
        ("{times: [1, 2, 3], n: 5, stop: 2}", "cannot stop at 2"),
        ("{times: [1, 2, 3], entry: [0, 5, 0]}", "after its time"),
    ],
)
def test_bad_data_are_refused_by_line(check, data, words):
    with pytest.raises(ValueError, match=f"line 5: .*{words}"):
        check(table(data, "loglik: -1"))


PROGRESSIVE = "{times: [1, 2, 3], removals: [2, 0, 4]}"
LOGLIK = -3 * math.log(20 / 3) - 3


@pytest.mark.parametrize(
    ("statistic", "value", "words"),
    [
        ("loglik", LOGLIK + math.log(9 * 6 * 5), "progressive"),
        ("loglik", LOGLIK + math.log(9 * 8 * 7), "n!/(n − m)!"),
        ("loglik", LOGLIK + math.log(1 * 2 * 3), "ln T"),
        ("bic", math.log(3) - 2 * LOGLIK, "number of failures"),
    ],
)
@pytest.mark.parametrize("estimates", ["", "estimates: {scale: 6.667}, "])
def test_a_convention_is_accepted_and_named(check, statistic, value, words, estimates):
    claim = cells(check(table(PROGRESSIVE, f"{estimates}{statistic}: {value:.4f}")))[-1]
    assert claim.verdict == "confirmed" and words in claim.note


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ("loglik: -9.691", "refuted"),
        ("loglik: -8.391", "refuted"),
        ("estimates: {scale: 2.000}", "refuted"),
        ("loglik: -5.000", "not_reproduced"),  # a constant that we do not know could explain it
        ("ks: 0.2", "not_reproduced"),
        ("method: MPS, estimates: {scale: 7.1}", "not_reproduced"),
    ],
)
def test_what_is_wrong_is_refuted_and_what_is_unclear_is_not(check, row, verdict):
    assert verdicts(check(table(PROGRESSIVE, row))) == [verdict]


def test_without_data_bic_may_count_the_failures(check):
    row = f"{{loglik: -8.691, aic: 19.383, bic: {math.log(3) - 2 * LOGLIK:.3f}}}"
    text = f"model: exponential\nfits:\n- {{table: 1, n: 9, failures: 3, rows: [{row}]}}"
    assert not check(text).flagged
    assert verdicts(check(text.replace("failures: 3", "failures: 5"))) == ["refuted"]


def test_a_description_of_censored_data_is_never_refuted(check):
    text = "fits:\n- {table: 1, data: 1 2 3 6 13+, described: {n: 5, mean: 3.0, max: 13, sd: 9.9}}"
    assert verdicts(check(text)) == ["confirmed"] * 3 + ["not_reproduced"]


LOWER, UPPER = [0, 0, 1, 2, 2.5, 3, 4, 6, 1.5], [2, 3, 3, 2, 2.5, 5, np.inf, np.inf, 1.5]
ENTRY = [0, 1, 0.5, 0, 1, 2, 3, 0, 0]


def by_scipy(shape, scale):
    d = stats.weibull_min(shape, scale=scale)
    chances = d.sf(np.maximum(LOWER, ENTRY)) - d.sf(UPPER)
    return np.log(np.where(np.equal(LOWER, UPPER), d.pdf(LOWER), chances) / d.sf(ENTRY)).sum()


def test_the_second_computations_know_every_kind_of_term():
    terms = terms_of(Sample(LOWER, upper=UPPER, entry=ENTRY))
    model, params = lifelib.model("weibull"), {"shape": 1.7, "scale": 3.0}
    assert precise_loglik(model, params, terms) == pytest.approx(by_scipy(1.7, 3))
    assert rough_loglik(model(**params), terms) == pytest.approx(by_scipy(1.7, 3))
    far = terms_of(Sample([1e-30, 100], upper=[2e-30, 101]))
    exact = math.log(1e-30) - 100 + math.log(-math.expm1(-1))
    assert precise_loglik(lifelib.model("exponential"), {"scale": 1}, far) == pytest.approx(exact)


@pytest.mark.parametrize("inline", [True, False])
def test_intervals_and_late_entry_against_scipy(check, tmp_path, inline):
    lines = [f"{a},{b},{e}" for a, b, e in zip(LOWER, UPPER, ENTRY, strict=True)]
    (tmp_path / "d.csv").write_text("\n".join(["from,to,age", *lines]))
    data = f"{{times: '<2 3- (1, 3] 2 2.5 3–5 4+ (6, ∞) 1.5', entry: {ENTRY}}}"
    data = data if inline else "{file: d.csv, column: from, upper: to, entry: age}"
    found = optimize.minimize(lambda u: -by_scipy(*np.exp(u)), [0, 1])
    (shape, scale), loglik = np.exp(found.x), -found.fun
    true = f"estimates: {{shape: {shape:.3f}, scale: {scale:.3f}}}, loglik: {loglik:.3f}"
    assert verdicts(check(table(data, true, "weibull"))) == ["confirmed"] * 3
    for wrong in loglik - 0.4, loglik + 0.4:
        assert verdicts(check(table(data, f"loglik: {wrong:.3f}", "weibull"))) == ["refuted"]


# R's survival 3.8-12: survreg(Surv(time, status) ~ karno + celltype, veteran)
VETERANS = f"{{file: '{DATA}/records/veterans.csv', column: time, event: event}}"
TERMS = "intercept", "score", "cell=smallcell", "cell=adeno", "cell=large"
ESTIMATES = np.array([3.480633, 0.029176, -0.708155, -1.108489, -0.322002])
ERRORS = np.array([0.340480, 0.004623, 0.226092, 0.252685, 0.250017])
LOG_SCALE = -0.064202


def regression(estimates=ESTIMATES, se=ERRORS, rest="loglik: -716.5", shape=""):
    def pairs(values):
        return ", ".join(f"{term}: {v:.4f}" for term, v in zip(TERMS, values, strict=False))

    numbers = f"estimates: {{{pairs(estimates)}{shape}}}" + f", se: {{{pairs(se)}}}" * bool(len(se))
    row = f"covariates: [score, cell], {numbers}, {rest}"
    return table(VETERANS, row, "weibull")


def test_survreg_s_table_is_confirmed(check):
    dossier = check(regression(rest="loglik: -716.5, aic: 1445.0", shape=", shape: -0.0642"))
    assert verdicts(dossier) == ["confirmed"] * 13
    assert "the logarithm of its reciprocal" in dossier.ledger.claims["table-1-row-6"].note
    assert "Cox-Snell" in page(dossier)


@pytest.mark.parametrize(
    ("estimates", "se", "words"),
    [
        (-ESTIMATES, ERRORS, "opposite sign"),
        (np.exp(ESTIMATES), np.exp(ESTIMATES) * ERRORS, "exponentiated"),
        (-ESTIMATES / np.exp(LOG_SCALE), [], "hazards"),
        (np.exp(-ESTIMATES / np.exp(LOG_SCALE)), [], "hazards or odds, exponentiated"),
    ],
)
def test_the_sign_and_scale_of_coefficients_are_conventions(check, estimates, se, words):
    dossier = check(regression(estimates, se))
    assert not dossier.flagged
    assert all(words in claim.note for claim in cells(dossier)[1:])


@pytest.mark.parametrize(
    ("text", "flagged"),
    [
        (regression(ESTIMATES + [0, 0, -0.2, 0, 0]), ["refuted"]),
        (regression(rest="loglik: -726.5"), ["refuted"]),
        (regression(rest="loglik: -706.5"), ["not_reproduced"]),
        (regression(ESTIMATES * [1, -1, 1, 1, 1]), ["not_reproduced"]),  # a score that runs down
        (regression(ESTIMATES + [1.7, 0, 0, 0, 0]), ["not_reproduced"]),  # a centred score
        (
            regression(ESTIMATES * [1, 10, 1, 1, 1], ERRORS * [1, 10, 1, 1, 1]),
            ["not_reproduced"] * 2,
        ),
    ],
    ids=["slope", "no optimum", "too high", "sign", "origin", "unit"],
)
def test_a_regression_s_errors_are_found_and_other_codings_are_not_refuted(check, text, flagged):
    assert [claim.verdict for claim in check(text).flagged] == flagged


# The same R, on `lung`: ~ age + sex as hazards, with the delta method; and with + strata(sex).
@pytest.mark.parametrize(
    "row",
    [
        "covariates: [age, sex], estimates: {age: 0.01625, sex=f: -0.5067}, "
        "se: {age: 0.00919, sex=f: 0.1671}, bic: 2315.83",
        "covariates: {scale: [age, sex], shape: sex}, loglik: -1145.69, se: {age: 0.00683}, "
        "estimates: {age: -0.0112, 'scale:sex=f': 0.3704, 'shape:sex=f': -0.2235}",
    ],
)
def test_hazard_coefficients_and_covariates_on_two_parameters(check, row):
    dossier = check(table(VETERANS.replace("veterans", "lung"), row, "weibull"))
    assert verdicts(dossier) == ["confirmed"] * 5


def test_pasted_regressions_of_several_models(check):
    dossier = check(f"""
        fits:
          - table: 1
            data: {VETERANS}
            covariates: [score, cell]
            columns: [model, score, score se, cell=large, loglik]
            rows:
              - lognormal    0.0374 (0.0048)  0.767  -716.2
              - loglogistic  0.0361 (0.0044)  0.749  -712.6
              - {{model: weibull, covariates: none, loglik: -748.1, nested_in: weibull with score}}
              - {{model: weibull, covariates: [score], aic: 1458.1}}
        """)
    assert verdicts(dossier) == ["confirmed"] * 10 and not dossier.flagged


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("covariates: [scor], loglik: -1", "scor"),
        ("covariates: [score], estimates: {age: 1}", "coefficient: 'age'"),
        ("covariates: [cell], estimates: {cell: 1}", "name a level"),
        ("covariates: [cell], estimates: {cell=huge: 1}", "level of cell"),
        ("covariates: {scale: age, shape: age}, estimates: {age: 1}", "say whose"),
    ],
)
def test_a_bad_regression_is_refused(check, row, words):
    with pytest.raises(ValueError, match=words):
        check(table(VETERANS, row, "weibull"))


def study(censoring, columns, *rows):
    head = (
        "model: exponential\nsimulations:\n- table: 2\n  'true': {scale: 2}\n  replications: 5000"
    )
    lines = "".join(f"\n  - {row}" for row in rows)
    return f"{head}\n  censoring: {censoring}\n  columns: [{columns}]\n  rows:{lines}"


# Under any Type II scheme, the estimate of an exponential mean has the variance scale² / m.
@pytest.mark.parametrize(
    ("censoring", "columns", "rows"),
    [
        ("type2", "n, m", ["20 10 0.400", "20 5 0.800", "20 20 0.200"]),
        ("type2", "n, fraction", ["20 50% 0.400", "20 0 0.200"]),
        ("{scheme: type2, failures: 10}", "n", ["20 0.400", "30 0.400"]),
        ("progressive", "n, m, R", ["20 10 first 0.400", "20 - last 0.400", "20 5 (0*4,15) 0.800"]),
        ("{scheme: progressive, removals: [5, 0*3, 5]}", "n", ["15 0.800"]),
    ],
)
def test_a_censored_simulation_is_rerun_under_its_scheme(check, censoring, columns, rows):
    columns += ", scale mse"
    assert verdicts(check(study(censoring, columns, *rows))) == ["confirmed"] * len(rows)
    planted = check(study(censoring, columns, rows[0][:-5] + "0.200", *rows[1:]))
    assert [claim.verdict for claim in planted.flagged] == ["not_reproduced"]


def test_type_one_censoring_against_numpy(check):
    lives = np.random.default_rng(5).exponential(2, (5000, 40))
    mse = np.mean((np.minimum(lives, 1.5).sum(axis=1) / (lives < 1.5).sum(axis=1) - 2) ** 2)
    rows = [f"40 1.5 ML {mse:.4f}", f"40 9 ML {mse:.4f}", "40 1.5 MPS 0.3"]
    dossier = check(study("type1", "n, T, method, scale mse", *rows))
    assert verdicts(dossier) == ["confirmed", "not_reproduced", "not_reproduced"]
    assert len(undecided(dossier)) == 1


@pytest.mark.parametrize(
    ("censoring", "columns", "row", "words"),
    [
        ("hybrid", "n", "20", "censoring scheme"),
        ("type2", "n", "20", "fraction or failures"),
        ("progressive", "n, R", "20 5,5", "do not make n = 20"),
        ("progressive", "n, R", "20 first", "number of failures"),
        ("progressive", "n, m, R", "20 3 9,9", "2 removals for 3"),
    ],
)
def test_a_bad_scheme_is_refused(check, censoring, columns, row, words):
    with pytest.raises(ValueError, match=words):
        check(study(censoring, f"{columns}, scale mse", f"{row} 0.4"))
