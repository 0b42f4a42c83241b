"""A user's own model, from a formula or from a generator on a baseline."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from lifelib.distributions import catalog, exact, probing
from lifelib.distributions.generators import GENERATORS
from lifelib.distributions.model import COORDINATE, Model, Parameter, x
from lifelib.expressions import parser
from lifelib.expressions.special import Primitive, nonnegative
from lifelib.limits import MAX_PARAMETERS
from lifelib.messages import unknown

REACH = 18.0  # a formula may cancel where no pattern is recognised: e^18 leaves half the digits
RESERVED = ("objective", "status")  # columns beside the parameters in the result of fit_many
Ends = Sequence[float | None]


class inside(Primitive):
    """1, or NaN where its argument is negative: it keeps a search within a parameter's range."""

    is_positive = True
    numeric = staticmethod(lambda margin: np.where(margin >= 0, 1.0, np.nan))
    plain = staticmethod(lambda margin: sp.S.One)
    slope = staticmethod(lambda margin: sp.S.Zero)


def _ends(what: str, given: Any) -> tuple[float, float]:
    try:
        low, high = [] if isinstance(given, str) else given
        low, high = float(-np.inf if low is None else low), float(np.inf if high is None else high)
    except (TypeError, ValueError):
        low = high = np.nan
    if not low < high:
        raise ValueError(f"{what} must be (low, high), with low below high, not {given!r}")
    return low, high


def _parameter(name: str, low: float, high: float) -> tuple[Parameter, sp.Expr]:
    """A parameter with this range, and a factor that is 1 within it."""
    real = low < 0
    spec = Parameter(name, real=real, starts=(-0.7, 1.1) if real else (0.5, 3.0), reach=REACH)
    if high == np.inf and low in (0, -np.inf):
        return spec, sp.S.One
    a, b = (sp.nsimplify(end, rational=True) for end in (low, high))
    p, odds = spec.symbol, sp.exp(COORDINATE) if real else COORDINATE
    if high == np.inf:
        quantity, inverse = p - a, a + odds
    elif low == -np.inf:
        quantity, inverse = 1 / (b - p), b - 1 / odds
    else:
        quantity, inverse = (p - a) / (b - p), a + (b - a) * odds / (1 + odds)
    coordinate = sp.log(quantity) if real else nonnegative(quantity)
    words = {"lowest": f"{low:g}", "highest": f"{high:g}"}
    words = {end: word.replace("inf", "∞").replace("-", "−") for end, word in words.items()}
    guard = sp.Mul(*(inside(margin) for margin in (p - a, b - p) if margin.is_finite))
    return replace(spec, coordinate=coordinate, inverse=inverse, **words), guard  # type: ignore[arg-type]


def _with_scale(model: Model, formula: sp.Expr) -> Model:
    """Mark the parameters that carry the unit of time, and those that are powers of time."""
    units, exponents = probing.units(model), set()
    for power in formula.atoms(sp.Pow):
        if power.base.as_independent(x, as_Add=False)[1].as_base_exp()[0] == x:
            factors = sp.Mul.make_args(power.exp)
            exponents |= {*sorted(factor.name for factor in factors if factor.is_Symbol)[:1]}

    def marked(spec: Parameter) -> Parameter:
        exponent = spec.name in exponents and not spec.real and spec.coordinate is None
        if spec.name not in units and not exponent:
            return spec
        starts = (0.0,) if spec.real else (1.0,)
        return replace(spec, unit=units.get(spec.name, 0), exponent=exponent, starts=starts)

    return replace(model, specs=tuple(map(marked, model.specs)))


def _from_formula(
    text: str, is_cdf: bool, baseline: Model | None, ranges: Mapping[str, Ends], support: Ends
) -> Model:
    variable, names = "x" if baseline is None else "G", parser.names(text)
    if baseline is None and "x" not in names:
        raise ValueError("write the formula in the time x, or give a baseline and use its cdf G")
    if baseline is not None and ("G" not in names or "x" in names):
        raise ValueError("on a baseline, write the formula in its cdf G, and without x")
    inherited = baseline.specs if baseline else ()
    names.remove(variable)
    if not 0 < (k := len(names) + len(inherited)) <= MAX_PARAMETERS:
        raise ValueError(f"a model has from 1 to {MAX_PARAMETERS} parameters, and this has {k}")
    for name in names:
        if name in RESERVED or name.endswith("_se") or baseline and name in baseline.parameters:
            raise ValueError(f"the name {name} is taken: call the parameter something else")
    if not isinstance(ranges, Mapping):
        raise ValueError(f"ranges must give (low, high) by name, not {ranges!r}")
    ranges = {parser.spell(str(name)): ends for name, ends in ranges.items()}
    for name in ranges.keys() - names:
        raise unknown("parameter in ranges", name, names)
    made = [_parameter(n, *_ends(f"the range of {n}", ranges.get(n, (0, None)))) for n in names]
    specs, guard = tuple(spec for spec, _ in made), sp.Mul(*(factor for _, factor in made))
    scope = {variable: x if baseline is None else exact.BASELINE_CDF}
    formula = parser.parse(text, scope | {spec.name: spec.symbol for spec in specs})
    if formula.has(sp.Sum):
        raise ValueError("a model's formula cannot hold a sum(...): write its terms out")
    if idle := [spec.name for spec in specs if not formula.has(spec.symbol)]:
        raise ValueError(f"{idle[0]} cancels out of the formula: remove it")
    low, high = baseline.support if baseline else _ends("the support", support)
    if low < 0:
        raise ValueError("the support must start at 0 or later: lifetimes are positive")
    cdf, sf, pdf = (guard * f for f in exact.functions(formula, is_cdf, baseline))
    name = "own model" + (f" on {baseline.name}" if baseline else "")
    model = Model(name, (*specs, *inherited), cdf, sf, pdf, support=(low, high))
    probing.check_distribution(model)
    return model if baseline else _with_scale(model, formula)


def _generated(key: str, baseline: Model) -> Model:
    if not isinstance(key, str) or key not in GENERATORS:
        raise unknown("generator", key, GENERATORS)
    generator: Any = GENERATORS[key]
    _, *usual = (p.default for p in inspect.signature(generator).parameters.values())
    if len(usual) + len(baseline.specs) > MAX_PARAMETERS:
        raise ValueError(f"a model has at most {MAX_PARAMETERS} parameters")
    names = [
        next(
            n for n in (name, *(f"{name}{i}" for i in range(2, 10))) if n not in baseline.parameters
        )
        for name in usual
    ]
    return generator(baseline, *names)


def define(
    cdf: str | None = None,
    *,
    sf: str | None = None,
    generator: str | None = None,
    baseline: str | Model | None = None,
    ranges: Mapping[str, Ends] | None = None,
    support: Ends | None = None,
    name: str | None = None,
) -> Model:
    """A model of your own, which works wherever one of the catalog does.

    Give one of `cdf`, `sf` and `generator`. A formula that is no distribution is refused, with the
    point where it fails.

    Args:
        cdf: A formula in `x`, or in the baseline's cdf `G`. Every other name is a parameter.
        sf: The survival function, likewise.
        generator: The name of a generator, such as "alpha_power", to put on the baseline.
        baseline: A key of the catalog, or a model.
        ranges: (low, high) by name, with None for no end. Other parameters are positive.
        support: (low, high) of `x`, if it is not (0, ∞).
        name: What tables and figures call the model.
    """
    if sum(given is not None for given in (cdf, sf, generator)) != 1:
        raise ValueError("a model needs exactly one of cdf, sf and generator")
    base = None if baseline is None else catalog.model(baseline)
    if base is not None and support is not None:
        raise ValueError("a model on a baseline has the baseline's support")
    if generator is None:
        text: Any = sf if cdf is None else cdf
        model = _from_formula(text, sf is None, base, ranges or {}, support or (0, None))
    elif base is None or ranges:
        raise ValueError("a generator needs a baseline, such as weibull, and takes no ranges")
    else:
        model = _generated(generator, base)
    return model if name is None else replace(model, name=str(name), key="")
