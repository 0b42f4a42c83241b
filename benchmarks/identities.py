"""True identities with known values, of the kinds that defeat naive sums and quadratures.

None may be refuted, and none may be confirmed once its value is moved by 1%. The values are closed
forms; tests/claims/test_identities.py holds a sample of them to mpmath.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import yaml

from benchmarks.families import PATIENCE
from lifelib.claims.checking import check_paper

Pick = Callable[[float, float], str]
LET = {
    "Laguerre(m, z)": "sum(binomial(m, j)*(-z)^j/factorial(j), j, 0, m)",
    "Legendre(m, z)": "sum(binomial(m, j)*binomial(m + j, j)*((z - 1)/2)^j, j, 0, m)",
    "Poisson(m, z)": "exp(-z)*z^m/factorial(m)",
    "Weibull(z, c, s)": "c/s*(z/s)^(c - 1)*exp(-(z/s)^c)",
    "Normal(z, m, s)": "exp(-(z - m)^2/(2*s^2))/(s*sqrt(2*pi))",
}


class Identity(NamedTuple):
    kind: str
    formula: str
    value: str


def _peaks(pick: Pick) -> Iterator[tuple[str, str]]:
    a, b, s, k = pick(0.01, 3), pick(50, 1e6), pick(0.01, 0.3), pick(3, 40)
    lognormals = f"Normal(log(y), log({a}), {s}) + Normal(log(y), log({b}), {s})"
    yield f"integral({lognormals}, y, 0, inf)", f"({a} + {b})*exp({s}^2/2)"
    yield f"integral(Weibull(y, {k}, {a}) + Weibull(y, {k}, {b}), y, 0, inf)", "2"
    normals = f"Normal(y, -{a}, 1) + 2*Normal(y, {pick(30, 3000)}, {pick(0.3, 3)})"
    yield f"integral({normals}, y, -inf, inf)", "3"
    yield f"integral(exp(-y) + Normal(y, {pick(20, 500)}, {pick(0.05, 1)}), y, 0, inf)", "2"
    yield f"integral(y*({a}*f(y) + f(y, lam=1/{b})), y, 0, inf)", f"{a}/lam + {b}"


def _oscillating_series(pick: Pick) -> Iterator[tuple[str, str]]:
    x, r, a = pick(0.2, 3), pick(0.3, 0.98), pick(1.2, 40)
    yield f"sum(sin(k*{x})/k, k, 1, inf)", f"(pi - {x})/2"
    yield f"sum(cos(k*{x})/k^2, k, 1, inf)", f"pi^2/6 - pi*{x}/2 + {x}^2/4"
    yield f"sum({r}^k*cos(k*{x}), k, 0, inf)", f"(1 - {r}*cos({x}))/(1 - 2*{r}*cos({x}) + {r}^2)"
    yield f"sum((-1)^(k + 1)/k^{a}, k, 1, inf)", f"(1 - 2^(1 - {a}))*zeta({a})"
    yield f"sum((-{a})^k/factorial(k), k, 0, inf)", f"exp(-{a})"
    yield f"sum({r}^k*sin(pi*k/2)/k, k, 1, inf)", f"atan({r})"


def _late_series(pick: Pick) -> Iterator[tuple[str, str]]:
    late, order = pick(40, 20000), pick(100, 400)  # three digits, so a whole number
    yield f"sum(Poisson(k, {late}) + Poisson(k, {pick(1e-6, 2)}), k, 0, inf)", "2"
    yield f"sum(0^k + binomial(k, {order})/2^k, k, 0, inf)", "3"
    yield f"sum(1/k^2 + Poisson(k, {late}), k, 1, inf)", f"pi^2/6 + 1 - exp(-{late})"
    yield f"sum(1/2^k + exp(-(k - {order})^2/18), k, 0, inf)", "2 + 3*sqrt(2*pi)"
    yield f"sum(max(k - {order}, 0)/2^(k - {order}), k, 0, inf)", "2"


def _generating_functions(pick: Pick) -> Iterator[tuple[str, str]]:
    t, z, x = pick(0.3, 0.95), pick(0.1, 6), pick(0.05, 0.95)
    yield f"sum(Laguerre(k, {z})*{t}^k, k, 0, inf)", f"exp(-{z}*{t}/(1 - {t}))/(1 - {t})"
    yield f"sum(Legendre(k, {x})*{t}^k, k, 0, inf)", f"1/sqrt(1 - 2*{x}*{t} + {t}^2)"
    yield f"sum(cos(k*acos({x}))*{t}^k/k, k, 1, inf)", f"-log(1 - 2*{x}*{t} + {t}^2)/2"
    yield f"sum(Laguerre(k, {z})/((k + 1)*(k + 2)), k, 0, inf)", f"1 - {z}*exp({z})*expint(1, {z})"


def _fourier_integrals(pick: Pick) -> Iterator[tuple[str, str]]:
    a, w = pick(0.2, 3), pick(0.3, 30)
    yield f"integral(sin({w}*y)/y, y, 0, inf)", "pi/2"
    yield f"integral(cos({a}*y)/(1 + y^2), y, 0, inf)", f"pi*exp(-{a})/2"
    yield f"integral(exp(-{a}*y)*cos({w}*y), y, 0, inf)", f"{a}/({a}^2 + {w}^2)"
    yield f"integral(exp(-y^2)*cos({a}*y), y, -inf, inf)", f"sqrt(pi)*exp(-{a}^2/4)"
    yield f"integral(sin({a}*y^2), y, 0, inf)", f"sqrt(pi/(8*{a}))"
    yield f"integral(exp(-{a}*y)*sin({w}*y)/y, y, 0, inf)", f"atan({w}/{a})"


def _kinks(pick: Pick) -> Iterator[tuple[str, str]]:
    c, far, h = pick(0.1, 8), pick(5, 5000), pick(0.01, 2)
    yield f"integral(max({h} - abs(y - {far}), 0), y, 0, inf)", f"{h}^2"
    yield f"integral(abs(y - {c})*exp(-y), y, 0, inf)", f"{c} - 1 + 2*exp(-{c})"
    yield f"integral(min(y, {c})*f(y), y, 0, inf)", f"(1 - exp(-lam*{c}))/lam"
    yield f"integral(max(y - {c}, 0)*f(y), y, 0, inf)", f"exp(-lam*{c})/lam"
    yield f"integral(sqrt(max({h}^2 - (y - {far})^2, 0)) + exp(-y), y, 0, inf)", f"pi*{h}^2/2 + 1"
    yield f"integral(1/sqrt(abs(y - {c})), y, 0, 10)", f"2*sqrt({c}) + 2*sqrt(10 - {c})"


def _slow_limits(pick: Pick) -> Iterator[tuple[str, str]]:
    small, c, p = pick(1e-8, 0.01), pick(0.5, 5), pick(1.2, 3)
    yield f"limit(y^{small}/({c} + y^{small}), y, inf)", "1"
    yield f"limit({c} + 1/log(log(y)), y, inf)", c
    yield f"limit({c} + log(y)/y^{small}, y, inf)", c
    yield f"limit((1 + {c}/log(y))^log(y), y, inf)", f"exp({c})"
    yield f"integral(1/(y*log(y)^{p}), y, e, inf)", f"1/({p} - 1)"
    yield f"integral(y^(-1 - {small}), y, 1, inf)", f"1/{small}"
    yield f"sum(1/k^(1 + {small}), k, 1, inf)", f"zeta(1 + {small})"
    yield f"{c} + exp(-integral(1/y^{pick(0.2, 1)}, y, 1, inf))", c


KINDS = {
    "far-apart peaks": _peaks,
    "oscillating series": _oscillating_series,
    "late-starting series": _late_series,
    "generating functions": _generating_functions,
    "Fourier integrals": _fourier_integrals,
    "kinks and small supports": _kinks,
    "slow limits": _slow_limits,
}


def identities(seed: int) -> list[Identity]:
    """One of each form, with constants that are uniform on a log scale."""
    rng = random.Random(seed)

    def pick(low: float, high: float) -> str:
        # As a fraction, since a decimal would be allowed the slack of a rounded constant.
        digits, power = f"{low * (high / low) ** rng.random():.2e}".split("e")
        return f"({digits.replace('.', '')}*10^({int(power) - 2}))"

    return [Identity(kind, *pair) for kind, make in KINDS.items() for pair in make(pick)]


def verdicts(some: list[Identity], factor: str = "1") -> list[str]:
    """The verdict on each formula against its value times a factor, or "not checked"."""
    formulas = [
        {"where": i, "printed": one.formula, "equals": f"({one.value})*{factor}"}
        for i, one in enumerate(some, 1)
    ]
    model = {"model": {"sf": "exp(-lam*x)"}, "grid": [{"lam": 0.7}], "let": LET}
    with TemporaryDirectory() as folder:
        path = Path(folder, "identities.yaml")
        paper = {"version": 1, **model, "formulas": formulas}
        path.write_text(yaml.safe_dump(paper, sort_keys=False), encoding="utf-8")
        dossier = check_paper(path, seconds=PATIENCE)
    claims = dossier.ledger.claims.values()
    return [claim.verdict if claim.is_decided else "not checked" for claim in claims]


def main(seeds: range = range(8)) -> None:
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in (*KINDS, "all")}
    for seed in seeds:
        some = identities(seed)
        moved = verdicts(some, "101/100" if seed % 2 else "99/100")
        for one, true, false in zip(some, verdicts(some), moved, strict=True):
            for count in counts[one.kind], counts["all"]:
                count.update(["identities", f"true, {true}", f"moved, {false}"])
            if true == "refuted" or false == "confirmed":
                print(f"  wrong verdict: {one.formula} = {one.value}")
    for kind, count in counts.items():
        print(f"{kind}: {dict(sorted(count.items()))}")
