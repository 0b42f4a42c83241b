"""Ball arithmetic against mpmath and closed forms, with each amount of work."""

import mpmath as mp
import pytest
import sympy as sp
from flint import acb

from lifelib.claims.balls.effort import Diverges, Undecided
from lifelib.claims.balls.evaluator import BALLS, Scope
from lifelib.expressions.functions import FUNCTIONS
from lifelib.expressions.parser import parse, read


def value(text, work=1):
    scope = Scope()
    return float(scope.value(scope.compile(read(text).tree), {}, work).real.mid())


@pytest.mark.parametrize(
    ("name", "arity"),
    [(f, n) for f, row in FUNCTIONS.items() for n in row.arity if f in BALLS and f != "lambertw"],
)
def test_each_function_agrees_with_sympy(name, arity):
    arguments = ["2", "1.3", "2.6"][: arity - 1] + ["0.35"]
    text = f"{name}({', '.join(arguments)})"
    assert value(text) == pytest.approx(float(sp.re(parse(text, {}).evalf(20))), rel=1e-12)


@pytest.mark.parametrize("work", [1, 2, 10])
@pytest.mark.parametrize(
    ("text", "due"),
    [
        ("integral(exp(-x^2), x, -inf, inf)", mp.sqrt(mp.pi)),
        ("integral(x/(1 + x)^2.02, x, 0, inf)", mp.beta(2, 0.02)),
        ("integral(x^-0.95*(1 - x)^-0.95, x, 0, 1)", mp.beta(0.05, 0.05)),
        ("integral(exp(-(x*1e9)^10), x, 0, inf)", mp.gamma(1.1) / 1e9),
        ("integral(exp(-x^0.01), x, 0, inf)", mp.gamma(101)),
        ("integral(log(x)*exp(-x), x, 0, inf)", -mp.euler),
        ("integral(x, x, 2, 1)", -1.5),
        ("sum(1/k^1.1, k, 1, inf)", mp.zeta(1.1)),
        ("sum((-1)^k/(k + 1), k, 0, inf)", mp.log(2)),
        ("sum((-30)^k/factorial(k), k, 0, inf)", mp.exp(-30)),
        ("sum(0.99^k/k^2, k, 1, inf)", mp.polylog(2, 0.99)),
        ("sum(binomial(k, 40)/2^k, k, 0, inf)", 2),
        ("sum(1/(factorial(j)*gamma(3 - j)), j, 0, inf)", 2),
        ("limit((1 + 1/x)^x, x, inf)", mp.e),
        ("limit(1/log(x) + 2, x, inf)", 2),
        ("sum(diff(integral(t^y*exp(-t), t, 0, inf), y), y, 0, 0)", -mp.euler),  # Γ′(1)
        ("argmax(z^3*exp(-z), z, 0, inf)", 3),
        ("gammaincinv(1, 0.3)", -mp.log(0.7)),
        ("betaincinv(2, 1, 0.09)", 0.3),
        ("lambertw(-0.2, -1)", mp.lambertw(-0.2, -1).real),
        ("hyp2f1(1, 1 + 1/3, 2 + 1/3, 0.95)", mp.hyp2f1(1, 4 / 3, 7 / 3, 0.95)),
        ("(-8)^(1/3)", -2),
    ],
)
def test_operators(text, due, work):
    assert value(text, work) == pytest.approx(float(due), rel=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "integral(x/(1 + x)^2, x, 0, inf)",
        "integral(1/x, x, 0, 1)",
        "integral(exp(x/1000 - x^0.6), x, 0, inf)",
        "sum((-1)^k, k, 0, inf)",
        "sum((-0.001)^k/factorial(k)*gamma(1 + k/0.6), k, 0, inf)",
        "limit(log(x), x, 0)",
    ],
)
def test_what_diverges_gets_no_value(text):
    with pytest.raises(Diverges):
        value(text)


def test_what_is_only_too_large_is_not_said_to_diverge():
    with pytest.raises(Undecided) as caught:
        value("integral(exp(exp(y)), y, 0, 30)")
    assert not isinstance(caught.value, Diverges)


def test_the_precision_rises_until_a_cancelling_formula_is_known():
    scope = Scope()
    lindley = scope.compile(read("1 - (2 + x)/2*exp(-x)").tree)
    found = scope.value(lindley, {"x": acb(1e-200)}, bits=56)
    assert float(found.real) == pytest.approx(0.5e-200, rel=1e-15, abs=0)
