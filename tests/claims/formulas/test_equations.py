"""The formulas, tables of properties and shapes of a paper's file."""

import pytest

from lifelib.claims.truth.kinds import KINDS
from tests.claims.helpers import undecided

EE = "model: {cdf: (1 - exp(-lam*x))^alpha}\n"
EXPONENTIAL = "model: {sf: exp(-lam*x)}\ngrid: [{lam: 0.5}, {lam: 3}]\n"


def verdicts(dossier):
    return [claim.verdict for claim in dossier.ledger.claims.values()]


def only(dossier):
    [claim] = dossier.ledger.claims.values()
    return claim


def one(check, model, claim, **options):
    return only(check(f"{model}formulas:\n  - {{where: 1, {claim}}}", **options))


def test_a_paper_in_tex(check):
    dossier = check(r"""
        model:
          cdf: '$\left(1 - e^{-\lambda x}\right)^{\alpha}$'
        formulas:
          - where: eq 2
            pdf: '$f(x;\alpha,\lambda) = \alpha\lambda e^{-\lambda x}
                  (1-e^{-\lambda x})^{\alpha-1}, \quad x>0$'
          - where: eq 6
            mean: (digamma(alpha) - digamma(1)) / lam
            corrected: '$E(X) = \frac{1}{\lambda}\left[\psi(\alpha+1) + \gamma\right]$'
          - where: eq 9
            printed: alpha / (alpha + b)
            equals: integral(f(x) * F(x, alpha=b), x, 0, inf)
            at: {b: [0.5, 3]}
          - {where: eq 10, printed: lam, equals: 'limit(h(x), x, inf)'}
          - where: eq 11
            score:
              alpha: '$\frac{\partial\ell}{\partial\alpha} = \frac{n}{\alpha}
                      + \sum_{i=1}^n \ln(1 - e^{-\lambda x_i}) = 0$'
              lam: n/lam + sum((alpha - 1)*x[i]/(exp(lam*x[i]) - 1) + x[i], i, 1, n)
          - {where: eq 12, hessian: {alpha alpha: -n/alpha^2}}
        values:
          - table: 1
            columns: [alpha, lam, mean, variance, skewness, moment 3, quantile 0.25]
            rows:
              - 2  1  1.5000  1.2500  1.6100  11.2500  0.6931
        shapes:
          - {where: theorem 1, hazard: increasing, when: alpha > 1}
          - {where: abstract, hazard_takes: [increasing, decreasing, constant]}
        """)
    assert [(c.where, c.verdict) for c in dossier.flagged] == [
        ("eq 6", "refuted"),
        ("eq 11 (λ)", "refuted"),
    ]
    assert len(dossier.ledger.claims) == 17
    assert dossier.ledger.claims["eq-6-corrected"].verdict == "confirmed"


# Of the exponential distribution, and of a sample from it.
TEXTBOOK = {
    "odds": "exp(lam*x) - 1",
    "mills_ratio": "1/lam",
    "mode": "0",
    "sd": "1/lam",
    "cv": "1",
    "skewness": "2",
    "kurtosis": "9",
    "central_moment": "factorial(r)/lam^r*sum((-1)^j/factorial(j), j, 0, r)",
    "conditional_moment": "exp(lam*t)*uppergamma(r + 1, lam*t)/lam^r",
    "residual_moment": "factorial(r)/lam^r",
    "reversed_residual_moment": "lam*t^(r + 1)/(r + 1)*hyp1f1(1, r + 2, -lam*t)/(1 - exp(-lam*t))",
    "mean_deviation": "2/(e*lam)",
    "median_deviation": "log(2)/lam",
    "cf": "lam/(lam - i*t)",
    "renyi_entropy": "-log(lam) - log(delta)/(1 - delta)",
    "tsallis_entropy": "(1 - lam^(q - 1)/q)/(q - 1)",
    "order_pdf": "k*binomial(n, k)*lam*(1 - exp(-lam*x))^(k - 1)*exp(-lam*x*(n - k + 1))",
    "order_cdf": "lowerbeta(i, n - i + 1, 1 - exp(-lam*x))/beta(i, n - i + 1)",
    "lorenz": "p + (1 - p)*log(1 - p)",
    "bonferroni": "1 + (1 - p)/p*log(1 - p)",
    "loglik": "n*log(lam) - lam*sum(x[i], i, 1, n)",
    "likelihood": "product(lam*exp(-lam*x[i]), i, 1, n)",
    "lse": "sum((exp(-lam*x[i]) - (n + 1 - i)/(n + 1))^2, i, 1, n)",
    "wlse": "sum((n + 2)*((n + 1)*exp(-lam*x[i]) - n - 1 + i)^2/(i*(n + 1 - i)), i, 1, n)",
    "cvm": "1/(12*n) + sum((1 - exp(-lam*x[i]) - (i - 1/2)/n)^2, i, 1, n)",
    "ad": "-n - sum((2*i - 1)*log(1 - exp(-lam*x[i])) - (2*n + 1 - 2*i)*lam*x[i], i, 1, n)/n",
    "rtad": "n/2 + sum(2*exp(-lam*x[i]) - 2 + (2*n + 1 - 2*i)*lam*x[i]/n, i, 1, n)",
    "mps": "log((1 - exp(-lam*x[1]))*exp(-lam*x[n])"
    "*product(exp(-lam*x[i]) - exp(-lam*x[i + 1]), i, 1, n - 1))/(n + 1)",
}
RELEASED = "pdf cdf sf hazard reversed_hazard cumulative_hazard quantile median mean variance "
RELEASED += "moment incomplete_moment mean_residual_life mgf entropy"


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in RELEASED.split()])
def test_each_kind_tells_right_from_wrong(check, kind):
    right = f"  - {{where: 1, {kind}: '{TEXTBOOK[kind]}'}}\n"
    wrong = f"  - {{where: 2, {kind}: '{TEXTBOOK[kind]} + 1/1000'}}\n"
    assert verdicts(check(f"{EXPONENTIAL}formulas:\n{right}{wrong}")) == ["confirmed", "refuted"]


def test_an_infinite_density_at_both_ends_spoils_nothing(check):
    model = "model: {cdf: 1 - (1 - x^a)^b, support: [0, 1]}\ngrid: [{a: 0.318, b: 0.317}]\n"
    claim = one(check, model, "mean: 'b*beta(1 + 1/a, b)'")
    assert (claim.verdict, claim.computed) == ("confirmed", "0.58557635")


def test_a_factor_that_overflows_a_double_spoils_nothing(check):
    cdf = "Phi(sqrt(lam/x)*(x/mu-1)) + exp(2*lam/mu)*Phi(-sqrt(lam/x)*(x/mu+1))"
    model = f"model: {{cdf: {cdf}}}\ngrid: [{{mu: 10, lam: 4000}}]\n"
    claim = one(check, model, "variance: mu^3/lam")
    assert (claim.verdict, claim.computed) == ("confirmed", "0.25")


def test_a_kink_and_two_narrow_peaks_are_integrated(check):
    kinked = "model: {sf: 'exp(-a*min(x, 2) - b*max(x - 2, 0))'}\ngrid: [{a: 0.2, b: 1}]\n"
    assert one(check, kinked, "mean: (1 - exp(-2*a))/a + exp(-2*a)/b").verdict == "confirmed"
    assert one(check, kinked, "mean: 1/a").verdict == "refuted"
    peaks = "model: {cdf: (Phi(log(x)/s) + Phi(log(x/1000)/s))/2}\ngrid: [{s: 0.01}]\n"
    assert one(check, peaks, "mean: 1001/2*exp(s^2/2)").verdict == "confirmed"
    assert one(check, peaks, "mean: exp(s^2/2)/2 + 1").verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "verdict", "words"),
    [
        ("mean: 'sum((1 - lam)^j, j, 0, inf)'", "refuted", "diverges at 1 of the 2 points"),
        ("kurtosis: 6", "confirmed", "Convention: excess"),
        ("kurtosis: 9", "confirmed", "Convention: not excess"),
        ("median: 0.6931/lam", "confirmed", "to the digits of its constants"),
        ("median: 0.6913/lam", "refuted", ""),
        ("mean: 1/abs(lam - 1 + abs(1 - lam)) + 1/lam - 1/4, when: lam > 1", "confirmed", ""),
        (r"mean: '$2, \quad \lambda \in (0, 1)$'", "confirmed", ""),
        (r"mean: '$1, \lambda \in \mathbb{N}$'", "not_reproduced", "could not be read"),
        ("mean: 1, when: lam = 1", "confirmed", ""),
        ("mean: 1, when: lam > 1000", "not_reproduced", "meets its conditions"),
        ("mean: exp(log(lam - 1)/2)^2/(lam*(lam - 1))", "confirmed", ""),
        ("mean: 2/lam, lost: A digit is blurred", "unreadable", "A digit is blurred"),
        ("moment: factorial(nu)/lam^nu, variables: [nu]", "confirmed", "ν = 1"),
        ("printed: inf, equals: 'mgf(2*lam)'", "confirmed", ""),
        ("printed: 1, equals: 'mgf(2*lam)'", "not_reproduced", "infinite at every point"),
        ("printed: 0, equals: 'limit(f(x), x, inf)'", "confirmed", ""),
        ("printed: 0, equals: 'limit(h(x), x, inf)'", "refuted", ""),
        ("printed: 1, equals: 'integral(f(x), x, -inf, inf)'", "confirmed", ""),
        ("printed: x*exp(-lam*x), equals: 'diff(F(x), lam)'", "confirmed", ""),
        ("printed: 'sum(1, j, 0, lam)', equals: lam + 1, at: {lam: [2, 5]}", "confirmed", ""),
    ],
)
def test_verdict_and_remark(check, claim, verdict, words):
    found = one(check, EXPONENTIAL, claim)
    assert found.verdict == verdict and words in found.note


@pytest.mark.parametrize(
    ("printed", "words"),
    [
        ("cdf: exp(-lam*x)", "as one minus what is printed"),
        ("quantile: log(1 - u)/lam", "with the opposite sign"),
        ("pdf: 2*lam*exp(-lam*x)", "multiplied by 1/2"),
        ("pdf: lam^3*exp(-lam*x)", "divided by λ²"),
        ("cdf: 1 - exp(lam*x) + 0", None),
        ("lorenz: p - (1 - p)*log(1 - p)", "one sign changed"),
    ],
)
def test_a_simple_mend_is_named(check, printed, words):
    note = one(check, EXPONENTIAL, printed).note
    assert words in note if words else "would hold" not in note


def test_abbreviations_are_evaluated_once_and_may_have_arguments(check):
    chain = "".join(f"  A{i + 1}: sin(A{i})^2 + cos(A{i})^2\n" for i in range(40))
    let = f"let:\n  A0: lam\n{chain}  mu(r): factorial(r)/lam^r\n  '$w_k$': 2^(-k)\n"
    formulas = r"""formulas:
      - {where: 1, mean: A40/lam}
      - {where: 2, variance: '$\mu_2 - \mu(1)^2$'}
      - {where: 3, cv: '$\sum_{k=1}^\infty w_k$'}"""
    assert verdicts(check(EXPONENTIAL + let + formulas)) == ["confirmed"] * 3


def test_parameters_may_have_the_names_of_functions(check):
    model = "model: {sf: exp(-f*x - h*x^2)}\n"
    assert one(check, model, "hazard: f + 2*h*x").verdict == "confirmed"


def test_a_family_s_formulas_are_checked_on_its_baseline(check):
    dossier = check(r"""
        model: {cdf: '$1 - \bar{G}(x;\xi)^{\lambda_1}$', baseline: weibull}
        grid: [{lambda_1: 2.5, shape: 1.5, scale: 2}]
        formulas:
          - {where: 1, pdf: '$\lambda_1 g(x) [1 - G(x)]^{\lambda_1 - 1}$'}
          - {where: 2, quantile: '$G^{-1}(1 - (1-u)^{1/\lambda_1})$'}
          - {where: 3, hazard: 'lambda_1*g(x)/G(x)'}
        """)
    assert verdicts(dossier) == ["confirmed", "confirmed", "refuted"]


def test_a_claim_that_takes_too_long_is_reported_and_the_rest_go_on(check):
    slow = "  - {where: 1, mean: 'sum(1, k, 1, 10^9)/10^9/lam'}\n  - {where: 2, mean: 1/lam}"
    dossier = check(f"{EXPONENTIAL}formulas:\n{slow}")
    assert verdicts(dossier) == ["not_reproduced", "confirmed"] and undecided(dossier) == {"eq-1"}


def test_a_table_of_properties(check):
    dossier = check(r"""
        model: lomax
        values:
          - table: 2
            at: {alpha: 2}
            columns: ['$\lambda$', u, mean, kurtosis, quantile, 'moment(2) - mean^2']
            rows:
              - 5 & 0.5 & 0.500 & 70.80 & 0.2974 & 0.4167 \\
              - '- 0.9 0.510 73.80 1.170 -'
              - 1.5 0.5 4.000 12.34 - -
        """)
    assert [(c.printed, c.computed, c.verdict) for c in dossier.flagged] == [
        ("0.510", "0.5", "refuted"),
        ("12.34", "inf", "refuted"),
    ]
    assert len(dossier.ledger.claims) == 9


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("hazard: decreasing, when: alpha < 1", "confirmed"),
        ("hazard: increasing, when: alpha >= 1", "confirmed"),
        ("hazard: constant, when: alpha = 1", "confirmed"),
        ("hazard: increasing", "refuted"),
        ("hazard: bathtub, when: alpha < 1", "refuted"),
        ("pdf: unimodal, when: alpha > 1", "confirmed"),
        ("pdf: decreasing, when: lam > 1", "refuted"),
        ("hazard_takes: bathtub", "not_reproduced"),
    ],
)
def test_shapes(check, claim, verdict):
    found = only(check(f"{EE}shapes: [{{where: theorem 1, {claim}}}]"))
    assert found.verdict == verdict
    assert verdict != "refuted" or "α = " in found.computed


def test_a_manual_that_writes_in_t_with_cases_and_inverses(check):
    dossier = check(r"""
        model:
          pdf: '$\text{PDF:}\ f(t; a, c) = \frac{|c|}{\Gamma(a)}.t^{ca-1} e^{-t^c}$'
          ranges: {c: [null, null]}
        formulas:
          - where: 1
            quantile: '$Q(p) = \begin{cases} \gamma^{-1}(a, p\Gamma(a))^{1/c} & c > 0 \\
                       \Gamma^{-1}(a, p\Gamma(a))^{1/c} & c < 0 \end{cases}$'
          - where: 2
            cdf: '$F(t) = \begin{cases} \gamma(a, t^c)/\Gamma(a) & c > 0 \\
                  \gamma(a, t^c)/\Gamma(a) & c < 0 \end{cases}$'
    """)
    assert {claim.where: claim.verdict for claim in dossier.ledger.claims.values()} == {
        "eq 1 (case 1)": "confirmed",
        "eq 1 (case 2)": "confirmed",
        "eq 2 (case 1)": "confirmed",
        "eq 2 (case 2)": "refuted",
    }


@pytest.mark.parametrize(("omega", "verdict"), [(0.8, "confirmed"), (1.2, "refuted")])
def test_a_turn_counts_though_no_unit_lives_to_see_it(check, omega, verdict):
    """For ω = 0.8 the hazard peaks where S is below 1e-40000. For ω > 1 it never does."""
    grid = f"[{{upsilon: 2, omega: {omega}, alpha: 1}}]"
    claim = f"{{where: theorem 1, hazard: unimodal, grid: {grid}}}"
    assert only(check(f"model: lambert_lomax\nshapes: [{claim}]")).verdict == verdict
