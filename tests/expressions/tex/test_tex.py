"""TeX as papers write it, and as lifelib prints it."""

import pytest
from flint import acb
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from latex2mathml.converter import convert

from lifelib.claims.balls.effort import TooLong, Undecided
from lifelib.claims.balls.evaluator import Scope
from lifelib.expressions import tree
from lifelib.expressions.functions import FUNCTIONS
from lifelib.expressions.parser import names, read
from lifelib.expressions.typeset import MARK, contrasted, tex

VALUES = {"x": 0.7, "alpha": 1.3, "lam": 0.4, "lam_1": 2.2, "a": 2.5, "b": 1.7, "n": 4, "k": 2}
VALUES |= {"gamma": 0.9, "alpha2": 3.1, "rate": 1.1, "B": 0.6, "phi": 1.9, "d": 0.8}
VALUES |= {"mu_prime_1": 2}


def value(node):
    scope = Scope()
    constants = {"e": ".e", "pi": ".pi"}
    try:
        code = scope.compile(tree.renamed(node, constants))
        return scope.value(code, {name: acb(v) for name, v in VALUES.items()})
    except (Undecided, TooLong):
        return acb("nan")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\frac12 + \dfrac{x}{a}\tfrac ab + {a \over b}", "1/2 + x/b + a/b"),
        (r"F(x;a,b) = \Big[1-\bigl\{x\bigr\}\Big]\left(a+b\right)^{-n}.", "(1 - x)/(a + b)^n"),
        (r"{\rm e}^{x} \mathrm{e}^{-a} \exp\{b\} exp(n)", "exp(x - a + b + n)"),
        (r"\alpha(1+x) \lambda_1 \lambda\,\gamma (x)", "alpha*(1 + x)*lam_1*lam*gamma*x"),
        (
            r"\ln x \ln a + \log_{10} b + \ln x^2 + \ln^2 x",
            "ln(x)*ln(a*x) + ln(b)/ln(10) + 2*ln(x)",
        ),
        (r"\frac{1}{a}.x + 2.5 b", "x/a + 2.5*b"),
        (
            r"\frac{1}{a}{W}_{-1}(-0.1) + I_x(x|a,b)",
            "lambertw(-0.1, -1)/a + lowerbeta(a, b, x)/beta(a, b)",
        ),
        (r"\mathrm{erf}^{-1}(\mathrm{erf}(x)) + \mathrm{erfc}^{-1}(\mathrm{erfc}(a))", "x + a"),
        (r"I^{-1}_{I_x(a,b)}(a,b) + \gamma^{-1}(a, \gamma(a,b)) \Gamma^{-1}(n)", "x + b/6"),
        (r"\sqrt{x}\sqrt[3]{a}\sqrt2", "sqrt(2*x)*a^(1/3)"),
        (r"\Gamma(a)^2\Gamma(a,x)\gamma(a,x)", "gamma(a)^2*uppergamma(a, x)*lowergamma(a, x)"),
        (r"B(a,b) B(x) I_x(a,b)", "B*x*lowerbeta(a, b, x)"),
        (r"\binom{n}{k}{n\choose k}(n-k)!\,n!", "36*2*24"),
        (r"\left( {\begin{array}{*{20}c} n \\ k \\ \end{array} } \right)", "6"),
        (r"\sum_{j=0}^{n} j x + \mathop \sum \limits_{i,j = 1}^k i j", "10*x + 9"),
        (r"\int_0^\infty t^{a-1} e^{-t}\,\mathrm{d}t \int_0^1 d t dt", "gamma(a)*d/2"),
        (r"\begin{aligned} h(x) &= a + \\ &\quad + b \nonumber \end{aligned}", "a + b"),
        (r"E(X) = \int_0^\infty x f(x) dx = \frac{a}{b}, \qquad a, b > 0", "a/b"),
        (r"\begin{cases} a x & \text{if } x > 0 \\ 0 & \text{otherwise} \end{cases}", "a*x"),
        (r"|x - |a|| \cdot 1.5\times10^{-3}", "1.8*0.0015"),
        (r"{{x}^{2}}{\alpha }^{-1}{\lambda }_{1}", "x^2/alpha*lam_1"),
        (
            r"\psi'(a) + \Phi^{-1}(x) + W_{-1}(-x/2)",
            "polygamma(1, a) + Phiinv(x) + lambertw(-x/2, -1)",
        ),
        (r"{}_2F_1(a, b; n; x) (a)_k \tan^{-1} x", "hyp2f1(a, b, n, x)*a*(a + 1)*atan(x)"),
        ("α x^{λ−1}", "alpha*x^(lam - 1)"),
    ],
)
def test_as_papers_write_it(written, meant):
    found, due = value(read(f"${written}$", VALUES).tree), value(read(meant).tree)
    assert abs(found - due) < 1e-12 * abs(due)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("a/bx", r"a/\(b\*x\) or as a/b\*x"),
        (r"\ln 2\pi", r"ln\(2\*pi\) or as ln\(2\)\*pi"),
        (r"\log(1+x)^2", r"log\(1 \+ x\)\^2 or as log\(\(1 \+ x\)\^2\)"),
        ("x^10", r"x\^10 or as x\^1\*0"),
        (r"\frac{a}{b", "never closed"),
        (r"\int_0^1 x", "dx, is missing"),
        (r"1 + x + \cdots", r"\\sum"),
        (r"\input{x}", "not understood"),
        ("a +", "ends too soon"),
        pytest.param("(" * 200 + "x" + ")" * 200, "nested", id="deep"),
        pytest.param(r"\ln" * 900 + " x", "nested", id="deep without brackets"),
        pytest.param("x+" * 3000 + "x", "characters", id="long"),
    ],
)
def test_refusals(written, message):
    with pytest.raises(ValueError, match=message):
        read(f"${written}$")


def test_conditions_and_names():
    formula = read(r"$x^a, \quad 0 < x \le 1,\ a, b \in (0, 2), \text{ for } r = 1, 2, \ldots$")
    found = {f"{tree.plain(a)}{sign}{tree.plain(b)}" for a, sign, b in formula.conditions}
    assert found == {"0<x", "x<=1", "0<a", "a<2", "0<b", "b<2"} and formula.unread == {"r"}
    assert names(r"$\lambda_1 \psi(1 + \lambda x) e^{\psi}$") == ["lambda_1", "psi", "lam", "x"]


@pytest.mark.parametrize("text", [r"$\sum_{i=1}^n^2 a$", r"$\int_0^1^2 x dx$"])
def test_a_second_upper_end_is_refused(text):
    with pytest.raises(ValueError, match="only one upper end"):
        read(text)


def test_the_difference_is_marked():
    first, second = contrasted(read("a*x^(n + 1) - b").tree, read("a*x^(n - 1) - b").tree)
    assert first == "a x^{n + " + MARK % "1" + "} -b" and MARK % "-1" in second


@pytest.mark.parametrize(
    ("printed", "right", "shown"),
    [
        ("x*2*3", "x*2*4", rf"x \cdot 2 \cdot {MARK % '3'}"),
        ("a*(-b)*c", "a*d*c", f"a ({MARK % '-b'}) c"),
        ("a*log(x)*c", "a*d*c", "a " + MARK % r"\log(x)" + r" \cdot c"),
    ],
)
def test_a_marked_factor_keeps_its_dot_and_its_brackets(printed, right, shown):
    assert contrasted(read(printed).tree, read(right).tree)[0] == shown


def grow(inner):
    """Make formulas that are one level deeper than those of the strategy `inner`."""
    calls = [
        st.lists(inner, min_size=n, max_size=n).map(lambda args, f=f: f"{f}({', '.join(args)})")
        for f, function in FUNCTIONS.items()
        for n in function.arity
        if not f.endswith("incinv")
    ]
    operation = st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
    chain = st.builds("{}{}{}{}{}".format, inner, SIGNS, inner, SIGNS, inner)
    operator = st.builds(str.format, st.sampled_from(OPERATORS), inner)
    return st.sampled_from([st.one_of(calls), operation, chain, operator]).flatmap(lambda s: s)


SIGNS = st.sampled_from(["+", "-", "*", "/", "*-"])
OPERATORS = ["sum(j*{}, j, 1, n)", "product(j + {}, j, k, 3)", "diff({}, x)", "exp({})", "-({})"]
ATOMS = st.sampled_from([*VALUES, "1", "2", "12", "0.25", "1.5e-3", "pi", "e"])


@settings(phases=[Phase.generate], max_examples=500, derandomize=True, deadline=None, database=None)
@given(st.recursive(ATOMS, grow, max_leaves=9))
def test_printed_tex_reads_back_to_the_same_values(text):
    formula = read(text).tree
    printed = tex(formula)
    first, second = value(formula), value(read(f"${printed}$", VALUES).tree)
    assert first.overlaps(second) and first.is_finite() == second.is_finite()
    assert "\\" not in convert(printed)


@pytest.mark.parametrize("text", ["integral(t^a*exp(-t), t, 0, inf)*2", "limit(sin(y)/y, y, 0) + 1",
                                  "gammaincinv(a, x)", "root(y^2 - a, y, 0, inf)"])  # fmt: skip
def test_operators_read_back_too(text):
    formula = read(text).tree
    assert abs(value(formula).mid() - value(read(f"${tex(formula)}$", VALUES).tree).mid()) < 1e-10


PIECES = r"x 1 . , ; ^ _ { } ( ) [ | ! ' = < + - / d \frac \sqrt \sum \int \lim \ln \left \right "
PIECES += r"\over \to \\ & \text{a} \begin{cases} \end{cases} \Gamma \in \quad \bar \partial \binom"


@settings(max_examples=1500, derandomize=True, deadline=None, database=None)
@given(st.text() | st.lists(st.sampled_from(PIECES.split()), max_size=12).map(" ".join))
def test_any_text_gives_a_formula_or_a_clear_error(text):
    try:
        formula = read(f"${text}$").tree
    except ValueError as error:
        assert "formula" in str(error) and "\n" not in str(error)
    else:
        assert tex(formula)
