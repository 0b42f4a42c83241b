"""The reader of TeX judges every grouping, and the page as it prints. A guess refutes nothing."""

import time

import pytest

from lifelib.display.report import review
from lifelib.display.report.mathml import mathml
from lifelib.expressions.tree import plain

EXPONENTIAL = "model: {sf: exp(-lam*x)}\n"
EE = "model: {cdf: (1 - exp(-lam*x))^a}\nlet: {w(x): 1 - exp(-lam*x)}\n"
GAMMA = "model: {pdf: lam^phi*x^(phi - 1)*exp(-lam*x)/gamma(phi)}\n"
WEIBULL = "model: {cdf: 1 - exp(-lam*x^c)}\nlet: {K(x): lam*x^c}\n"


@pytest.fixture
def one(check):
    def run(head, claim):
        dossier = check(f"{head}formulas:\n  - {{where: 1, {claim}}}")
        claim = dossier.ledger.claims["eq-1"]
        return claim, claim.as_read

    return run


@pytest.mark.parametrize(
    ("written", "equals", "read"),
    [
        (r"1/\lambda x", "1/(lam*x)", "1/(lam*x)"),
        (r"1/\lambda x", "x/lam", "1/lam*x"),
        (r"1/2\lambda x", "x/(2*lam)", "1/(2*lam)*x"),
        (r"\log(1+x)^2", "2*log(1 + x)", "log((1 + x)^2)"),
        (r"\log(1+x)^2", "log(1 + x)^2", "log(1 + x)^2"),
        (r"\exp(x)^2", "exp(x^2)", "exp(x^2)"),
        (r"\ln 2\lambda", "lam*ln(2)", "ln(2)*lam"),
        (r"\ln{2\lambda}", "ln(2*lam)", "ln(2*lam)"),
        (r"x^10", "x^10", "x^10"),
        (r"\prod_{k=1}^3 k \lambda", "6*lam", "product(k, k, 1, 3)*lam"),
    ],
)
def test_one_grouping_that_holds_confirms_and_is_named(one, written, equals, read):
    claim, reading = one(EXPONENTIAL, f"printed: '${written}$', equals: '{equals}'")
    assert (claim.verdict, plain(reading.printed)) == ("confirmed", read)
    assert f"is read as {read}" in claim.note
    claim, _ = one(EXPONENTIAL, f"printed: '${written}$', equals: '{equals} + 1'")
    assert claim.verdict == "refuted" and "each of its" in claim.note


def test_the_groupings_of_an_abbreviation_are_judged_too(one):
    claim, reading = one(
        EXPONENTIAL + r"let: {A: '$1/\lambda x$'}" + "\n", "printed: A/x, equals: mean"
    )
    assert claim.verdict == "confirmed" and plain(reading.abbreviations[0][1]) == "1/lam*x"


@pytest.mark.parametrize(
    "text",
    [
        r"model: {sf: '$e^{-x/ab}$'}",
        EXPONENTIAL + r"formulas: [{where: 1, printed: x, equals: '$x/2\lambda$'}]",
    ],
)
def test_a_definition_must_have_one_reading(check, text):
    with pytest.raises(ValueError, match="it can be read as .* or as"):
        check(text)


def test_too_many_readings_are_refused(one):
    doubts = " + ".join(rf"1/{k}\lambda" for k in range(2, 30))
    with pytest.raises(ValueError, match="readings are past the limit of 64"):
        one(EXPONENTIAL, f"mean: '${doubts}$'")


@pytest.mark.parametrize(
    ("head", "claim", "read"),
    [
        (EE, r"score: {a: '$\frac{n}{a} + \sum_{i=1}^n \ln w_i%s$'}", "w(x[i])"),
        (EE, r"score: {a: 'n/a + sum(log(w_i), i, 1, n)%s'}", "w(x[i])"),
        (WEIBULL, r"hazard: '$h(x) = K^{(1)}(x)%s$'", "K_prime(x)"),
        (WEIBULL, r"printed: '$K^{(2)}(x)%s$', equals: H(x)^2", "K(x)^2"),
        (WEIBULL, r"quantile: '$S^{-1}(1 - u)%s$'", "Q(1 - (1 - u))"),
        (WEIBULL, r"mills_ratio: '$h^{-1}(x)%s$'", "h(x)^(-1)"),
        (WEIBULL, r"quantile: '$K^{-1}(-\ln(1 - u))%s$'", "root(K("),
        (WEIBULL, r"sf: '$\exp{-\lambda x^c}%s$'", "exp("),
        (WEIBULL, r"sf: '$e^{-H(x; c)}%s$'", "H(x)"),
        (WEIBULL, r"pdf: '$g(x) = h(x) S(x)%s$'", "h(x)*S(x)"),
        (WEIBULL, r"cdf: '$F(y) = 1 - e^{-\lambda x^{c - 1} y}%s$'", "y^(c - 1)"),
        (
            EXPONENTIAL,
            r"loglik: '$\log L = \sum_{i=1}^n \ln\lambda - \lambda x_i%s$'",
            "- lam*x[i], i",
        ),
        (EXPONENTIAL, r"mean: '$\int_X x f(x) dx%s$'", "x, 0, inf)"),
        (EXPONENTIAL, r"variance: '$\mu''_2 - \mu^2%s$'", "moment(2) - moment(1)^2"),
    ],
)
def test_a_guess_that_holds_confirms_and_one_that_fails_refutes_nothing(one, head, claim, read):
    found, reading = one(head, claim % "")
    assert found.verdict == "confirmed" and read in plain(reading.printed)
    found, _ = one(head, claim % " + 1")
    assert found.verdict == "not_reproduced" and "on the guess that" in found.note


def test_the_formula_as_read_shows_the_reading(one):
    claim, _ = one(EE, r"score: {a: '$\frac{n}{a} + \sum_{i=1}^n \ln w_i$'}")
    assert r"w(x_{i})" in claim.formula


@pytest.mark.parametrize(
    ("term", "verdict"), [("", "confirmed"), ("2", "refuted"), ("x_i", "not_reproduced")]
)
def test_a_regression_s_parameter_is_refuted_only_if_a_mend_bears_the_reading_out(
    one, term, verdict
):
    formula = rf"\sum_{{i=1}}^n \ln\lambda_i - \sum_{{i=1}}^n {term} \lambda_i x_i"
    assert one(EXPONENTIAL, f"loglik: '${formula}$'")[0].verdict == verdict


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"pdf: '$\lambda {2 e^{-\lambda x} - e^{-\lambda x}}$'", "refuted"),
        (r"variance: '${\lambda + \lambda}^{-2} \cdot 4$'", "refuted"),
        (r"loglik: '$-\sum_{i=1}^n {\lambda x_i - \ln\lambda}$'", "refuted"),
        (r"loglik: '$\sum_{i=1}^n {\ln\lambda - \lambda x_i}$'", "confirmed"),
        (r"variance: '${\lambda^{-1} \lambda}^{-1}$'", "confirmed"),
        (r"cdf: '$-{e^{-\lambda x} + 1}$'", "confirmed"),
    ],
)
def test_bare_braces_group_nothing(one, claim, verdict):
    """In the fourth, x_i can only belong to the sum, so the page has no other meaning."""
    found, _ = one(EXPONENTIAL, claim)
    assert found.verdict == verdict
    assert ("brackets that are missing" in found.note) == (verdict == "refuted")


@pytest.mark.parametrize(
    ("chain", "verdict", "words"),
    [
        (r"V(X) = \frac{2}{\lambda^2} - \frac{1}{\lambda^2}", "confirmed", "The variance. At"),
        (r"V(X) = E(X^2) - [E(X)]^2", "confirmed", "The variance. At"),
        (r"V(X) = \frac{3}{\lambda^2} - \frac{1}{\lambda^2}", "refuted", r"but not \frac{3}"),
        (r"\frac{3}{\lambda^2} - \frac{1}{\lambda^2}", "refuted", r"but not \frac{3}"),
        (r"V(X) = E(X^2) + [E(X)]^2", "refuted", "but not E(X^2) + [E(X)]^2"),
        (r"V(X) = m_2 - m_1^2", "confirmed", "Not checked in its chain: m_2 - m_1^2"),
        (r"V(X) = \lambda^2", "confirmed", r"Not checked in its chain: \lambda^2"),
    ],
)
def test_each_member_of_a_chain_is_checked_or_named(one, chain, verdict, words):
    """A member that looks like a name, as σ² does for a variance, refutes nothing."""
    claim, _ = one(EXPONENTIAL, rf"variance: '${chain} = \frac{{1}}{{\lambda^2}}$'")
    assert claim.verdict == verdict and words in claim.note


def test_a_slow_member_of_a_chain_does_not_cost_the_verdict_on_the_last(check):
    slow = r"\sum_{j=1}^{9^5} \sum_{k=1}^{9^5} \int_0^1 \frac{t^{jk}}{\lambda} dt"
    claim = rf"{{where: 1, mean: '$E(X) = {slow} = 1/\lambda$'}}"
    [found] = check(f"{EXPONENTIAL}formulas: [{claim}]", seconds=5).ledger.claims.values()
    assert found.verdict == "confirmed" and r"Not checked in its chain: \sum" in found.note


def test_a_condition_within_text_is_kept_to(check):
    cases = r"1 & \mbox{if $\lambda = 1$,} \\ 1/\mid -\lambda \mid & \text{for $\lambda > 1$}"
    formula = rf"\begin{{cases}} 2 - {cases} \end{{cases}}"
    dossier = check(f"{EXPONENTIAL}formulas: [{{where: 1, mean: '$E(X) = {formula}$'}}]")
    assert [claim.verdict for claim in dossier.ledger.claims.values()] == ["confirmed"] * 2


MEAN_LOG = r"\frac{1}{n}\sum_{i=1}^n \log x_i"


@pytest.mark.parametrize(
    ("by", "equation", "verdict"),
    [
        ("phi", r"n\log\lambda - n\psi(\phi) + \sum_{i=1}^n \log x_i = 0", "confirmed"),
        ("phi", rf"\psi(\phi) - \log\lambda - {MEAN_LOG} = 0", "confirmed"),
        ("phi", rf"\psi(\hat\phi) - \log\hat\lambda - {MEAN_LOG} = 0", "confirmed"),
        ("phi", rf"\psi(\phi) - \log\lambda = {MEAN_LOG}", "confirmed"),
        ("lam", r"\hat\lambda = \frac{n\hat\phi}{\sum x_i}", "confirmed"),
        ("lam", r"\tilde\lambda_{ML}(\phi) = \frac{n\phi}{\sum x_i}", "confirmed"),
        ("lam", r"2 u_n + 1 = \frac{n\phi}{\sum x_i}", "not_reproduced"),
        ("lam", r"0 = n\phi - \lambda\sum x_i", "confirmed"),
        ("phi", rf"\psi(\phi) + \log\lambda - {MEAN_LOG} = 0", "refuted"),
        ("lam", r"\hat\lambda = \frac{\hat\phi}{\sum x_i}", "refuted"),
        ("lam", r"\frac{\partial\ell}{\partial\lambda} = n\phi - \lambda\sum x_i = 0", "refuted"),
        ("lam", r"(\phi - 1)(n\phi - \lambda\sum x_i) = 0", "not_reproduced"),
        # With λ put in from its own equation: true at the estimate, but no multiple of the score
        (
            "phi",
            rf"\log\phi - \psi(\phi) - \log\frac{{\sum x_i}}{{n}} + {MEAN_LOG} = 0",
            "not_reproduced",
        ),
    ],
)
def test_under_score_an_equation_may_have_a_factor_that_cannot_vanish(one, by, equation, verdict):
    claim = one(GAMMA, f"score: {{{by}: '${equation}$'}}")[0]
    assert claim.verdict == verdict
    assert claim.grounds == "numerical" or verdict == "not_reproduced"


def test_a_normal_equation_is_an_equation_too(one):
    term = "(F(x[i]) - i/(n + 1))*x[i]*exp(-lam*x[i])"
    claim = f"printed: 'sum({term}, i, 1, n) = 0', equals: 'diff(lse, lam)'"
    assert one(EXPONENTIAL, claim)[0].verdict == "confirmed"
    assert one(EXPONENTIAL, claim.replace("n + 1", "n"))[0].verdict == "refuted"
    assert one(EXPONENTIAL, claim.replace("'diff", "'3*diff"))[0].verdict == "confirmed"


def chain_of(count, first, step):
    return f"let:\n  {first}\n" + "".join(f"  {step.format(i + 1, i)}\n" for i in range(count))


@pytest.mark.parametrize(
    ("let", "formula", "limit"),
    [
        (chain_of(200, "A0: x", "A{0}: 1*A{1} + 0"), "A200", "A50 is past the limit of 50"),
        (chain_of(30, "A0(z): z", "A{0}(z): A{1}(z + 1) + A{1}(z + 2)"), "A30(x)", "of 10,000"),
        (chain_of(30, "A0: x", "A{0}: " + "sin(" * 40 + "A{1}" + ")" * 40), "A30", "of 200 levels"),
        (chain_of(1001, "A0: x", "A{0}: x"), "x", "of 1,000 abbreviations"),
    ],
    ids=["long", "doubling", "deep", "many"],
)
def test_abbreviations_past_a_limit_are_refused_at_once(one, let, formula, limit):
    began = time.process_time()
    with pytest.raises(ValueError, match=limit) as refusal:
        one(EXPONENTIAL + let, f"pdf: {formula}")
    assert "\n" not in str(refusal.value) and time.process_time() - began < 10


def test_a_model_that_grows_without_bound_when_written_out_is_refused(check):
    with pytest.raises(ValueError, match="written out, the formula is past the limit"):
        check(chain_of(40, "A0: lam*x", "A{0}: A{1} + A{1}") + "model: {sf: exp(-A40)}")


MARKUP = "'＼text｛<script>document.title=1</script>｝'"


@pytest.mark.parametrize("key", [f"variables: [{MARKUP}]", f"at: {{{MARKUP}: 1}}"])
def test_a_name_is_an_identifier(one, key):
    with pytest.raises(ValueError, match="is no name: use letters, digits and _"):
        one(EXPONENTIAL, f"mgf: lam, {key}")


@pytest.mark.parametrize(
    "formula",
    [r"\text{<script>a</script>}", r"\href{javascript:a}{x}", r"\text{&lt;img src=a&gt;}"],
)
def test_nothing_but_mathematics_comes_out_as_mathml(formula):
    markup = mathml(formula)
    assert "<script" not in markup and "href" not in markup and "<img" not in markup


def test_grounds_and_a_data_file_from_elsewhere_are_named(check, tmp_path_factory, tmp_path):
    elsewhere = tmp_path_factory.mktemp("elsewhere") / "times.csv"
    for path in elsewhere, tmp_path / "near.csv":
        path.write_text("1\n3\n2\n")
    tables = (
        f"  - {{table: {n}, data: '{file}', rows: [{{estimates: {{lam: 0.50}}}}]}}\n"
        for n, file in enumerate([elsewhere, "near.csv"], 1)
    )
    dossier = check(f"{EXPONENTIAL}formulas: [{{where: 1, cdf: x}}]\nfits:\n{''.join(tables)}")
    for shown in review.text(dossier), review.page(dossier):
        assert f"folder: {elsewhere.resolve()}" in shown and "near.csv" not in shown
        assert f"(grounds: {dossier.ledger.claims['eq-1'].grounds})" in shown
