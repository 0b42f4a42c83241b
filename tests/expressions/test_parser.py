"""Formulas in plain text: what they mean, and what is refused before SymPy can stall on it."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, exp

from lifelib.expressions.functions import FUNCTIONS
from lifelib.expressions.parser import names, parse

SYMBOLS = {n: sympy.Symbol(n, positive=True) for n in ("x", "alpha", "beta", "lam", "theta")}
x, alpha, beta, lam, theta = SYMBOLS.values()
k = sympy.Symbol("k", integer=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 - exp(-(x/beta)^theta)", 1 - exp(-((x / beta) ** theta))),
        ("-x^2^3 + 2*x^-1", -(x**8) + 2 / x),
        ("0.1 + 2.5e-3", Rational(41, 400)),
        ("α × λ − ϑ·lambda\n + x²", alpha * lam - theta * lam + x**2),
        ("beta*beta(alpha, x)/Γ(x)", beta * sympy.beta(alpha, x) / sympy.gamma(x)),
        ("ln(e) + arctan(1) + Phi(0)", Rational(3, 2) + sympy.pi / 4),
        ("x/alpha/beta*lam - x - 1", x * lam / (alpha * beta) - x - 1),
        (
            "sum(x^k/factorial(k), k, 0, inf)",
            sympy.Sum(x**k / sympy.factorial(k), (k, 0, sympy.oo)),
        ),
        ("sum(1/k^2, k, 1, inf)", sympy.Sum(1 / k**2, (k, 1, sympy.oo))),
        pytest.param("+".join(["x"] * 300), 300 * x, id="long but flat"),
    ],
)
def test_formulas(text, expected):
    assert parse(text, SYMBOLS) == expected


def test_given_names_hide_constants():
    assert parse("e + λ", {"e": x, "lambda": lam}) == x + lam


def test_free_names_in_order():
    text = "β*gamma(x) + sum(k*gamma, k, 0, n) + pi*λ*x + sum(j, j, 1, inf)"
    assert names(text) == ["beta", "x", "gamma", "n", "lam"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12^0.999999999", 12**0.999999999),
        ("exp(0.999999999*log(12))", 12**0.999999999),
        ("2*polylog(2, 1/2) + 1", 2.164481052930025),
    ],
)
def test_costly_constants_keep_their_value(text, value):
    assert float(parse(text, {})) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "must be text"),
        ("1 + alpah", "at 'alpah'.*did you mean 'alpha'"),
        ("Exp(x)", "did you mean 'exp'"),
        ("1 + 2x", "at '2x'.*with \\*"),
        ("αx", "with \\*"),
        ("(x)(x)", "with \\*"),
        ("alpha(x)", "alpha\\*"),
        ("beta(x)", "takes 2.*beta\\*"),
        ("exp(x", "never closed"),
        ("x.real", "only numbers"),
        ("True", "only numbers"),
        ("__import__('os')", "not allowed"),
        ("sum(x, x, 0, 1)", "in use"),
        ("1/0", "no finite"),
        ("log(-1)", "no finite"),
        ("9**9**9**9", "limit"),
        ("(2*x)^(10^9)", "limit"),
        ("exp(10^9*log(9))", "limit"),
        ("9^(x + 10^9)/9^x", "limit"),
        ("factorial(10**9)", "limit"),
        ("exp(exp(exp(exp(9))))", "too large"),
        ("2^uppergamma(999, 1/x)", "limit"),
        ("gamma(tanh(-999))", "in the formula"),
        ("1e999999999", "too large"),
        pytest.param("x+" * 3000 + "x", "characters", id="long"),
        pytest.param("exp(" * 60 + "x" + ")" * 60, "nested", id="deep"),
        pytest.param("-" * 4900 + "x", "nested", id="deeper than Python parses"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        parse(text, SYMBOLS)


def grow(inner):
    """Make formulas that are one level deeper than those of the strategy `inner`."""
    calls = [
        st.lists(inner, min_size=n, max_size=n).map(lambda args, f=f: f"{f}({', '.join(args)})")
        for f, function in FUNCTIONS.items()
        for n in function.arity
    ]
    operation = st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
    series = st.builds("sum(k*{}, k, 1, inf)".format, inner)
    return st.sampled_from([st.one_of(calls), operation, operation, series]).flatmap(lambda s: s)


ATOMS = st.sampled_from(["x", "α", "0", "1", "-1", "12", "999", "0.999999", "1e300", "pi", "e"])
FORMULAS = st.recursive(ATOMS, grow, max_leaves=8)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(FORMULAS | st.text() | st.text("x1e.+-*/^(), λ"))
def test_any_text_gives_an_expression_or_a_clear_error(text):
    try:
        expression = parse(text, SYMBOLS)
    except ValueError as error:
        assert "formula" in str(error) and "\n" not in str(error)
    else:
        assert {str(symbol) for symbol in expression.free_symbols} <= set(names(text))
