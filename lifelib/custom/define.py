"""A user's own model, from a formula or from a generator on a baseline.

The *kind* of a formula is the function that it gives: one of `FUNCTIONS`.
"""

import inspect
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from lifelib.custom import derivation, probing, scaling
from lifelib.custom.derivation import G
from lifelib.custom.ranges import Ends, names_in_support, read_parameters, read_support
from lifelib.distributions import catalog
from lifelib.distributions.generators import GENERATORS
from lifelib.distributions.model import Model, Parameter, u, x
from lifelib.expressions import parser
from lifelib.limits import MAX_PARAMETERS
from lifelib.messages import unknown

RESERVED = ("objective", "status")  # columns beside the parameters in the result of fit_many
FUNCTIONS = ("cdf", "sf", "pdf", "hazard", "cumulative_hazard", "quantile")
ON_BASELINE = ("cdf", "sf", "cumulative_hazard")  # the kinds that may be written in G


def _variable(kind: str, text: str, parameters: Collection[str]) -> str:
    """The name of the formula's variable: that in a label such as f(y), or else a usual one."""
    names, labelled = parser.names(text), parser.argument(text)
    if labelled in names:
        return labelled
    first, *others = ("u", "p", "q") if kind == "quantile" else ("x", "t")
    usual = [name for name in others if name in names and name not in parameters]
    return usual[0] if first not in names and len(usual) == 1 else first


def _check_on_baseline(kind: str, names: Collection[str]) -> None:
    if kind not in ON_BASELINE:
        raise ValueError(f"a model on a baseline is given by one of {', '.join(ON_BASELINE)}")
    if "G" not in names or "x" in names:
        raise ValueError("on a baseline, write the formula in its cdf G, and without x")


def _check_variable(kind: str, variable: str, names: Collection[str]) -> None:
    if kind == "quantile" and (variable not in names or "x" in names):
        raise ValueError("write the quantile in the probability u, and without x")
    if variable not in names and kind in ON_BASELINE:
        raise ValueError("write the formula in the time x, or give a baseline and use its cdf G")
    usual = {"x", "u"} if kind == "quantile" else {"x"}
    if (usual - {variable}) & set(names):
        raise ValueError(f"beside the variable {variable}, no parameter can be called x or u")


def _check_parameters(names: Sequence[str], baseline: Model | None) -> None:
    inherited = baseline.parameters if baseline else ()
    k = len(names) + len(inherited)
    if not 0 < k <= MAX_PARAMETERS:
        raise ValueError(f"a model has from 1 to {MAX_PARAMETERS} parameters, and this has {k}")
    for name in names:
        if name in (*RESERVED, *inherited) or name.endswith("_se"):
            raise ValueError(f"the name {name} is taken: call the parameter something else")


def _names(
    kind: str, text: str, baseline: Model | None, support: Ends | None, ranges: Collection[str]
) -> tuple[str, list[str]]:
    """The name of the formula's variable, and those of its parameters in order of appearance."""
    names, in_ends = parser.names(text), names_in_support(support)
    if baseline is not None:
        _check_on_baseline(kind, names)
    variable = "G" if baseline else _variable(kind, text, [*in_ends, *ranges])
    _check_variable(kind, variable, names)
    if {"x", variable} & set(in_ends):
        raise ValueError("the ends of the support are formulas in the parameters alone")
    parameters = [name for name in dict.fromkeys([*names, *in_ends]) if name != variable]
    _check_parameters(parameters, baseline)
    return variable, parameters


def _expression(text: str, scope: dict[str, sp.Expr]) -> sp.Expr:
    formula = parser.parse(text, scope)
    if formula.has(sp.Sum):
        raise ValueError("a model's formula cannot hold a sum(...): write its terms out")
    if formula.has(sp.Integral):
        raise ValueError("a model's formula cannot hold an integral: give its pdf or its hazard")
    return formula


def _assembled(
    kind: str,
    formula: sp.Expr,
    specs: list[Parameter],
    in_range: sp.Expr,
    ends: tuple[sp.Expr, sp.Expr],
    baseline: Model | None,
) -> Model:
    """The model with all its functions, derived from the one that is given."""
    derived = derivation.functions(kind, formula, ends, baseline)
    name = "own model"
    if baseline:
        name, specs = f"{name} on {baseline.name}", [*specs, *baseline.specs]
        formula = formula.xreplace({G: baseline.formula("cdf")})
    low, high = ends
    return Model(
        name,
        tuple(specs),
        in_range * derived.cdf,
        in_range * derived.sf,
        in_range * derived.pdf,
        support=(float(low) if low.is_number else 0.0, float(high) if high.is_number else np.inf),
        guarded=True,
        written=(kind, formula),
        written_ends=ends,
        quantile=derived.quantile,
    )


def _symbol(kind: str, baseline: Model | None) -> sp.Symbol:
    """The symbol that stands for the formula's variable, whatever the user calls it."""
    if baseline is not None:
        return G
    return u if kind == "quantile" else x


def _from_formula(
    kind: str, text: str, baseline: Model | None, ranges: Mapping[str, Ends], support: Ends | None
) -> Model:
    if not isinstance(ranges, Mapping):
        raise ValueError(f"ranges must give (low, high) by name, not {ranges!r}")
    variable, names = _names(kind, text, baseline, support, ranges)
    specs, in_range = read_parameters(names, ranges)
    scope = {spec.name: spec.symbol for spec in specs}
    formula = _expression(text, {variable: _symbol(kind, baseline)} | scope)
    if baseline is not None:
        ends = baseline.ends
    elif support is not None:
        ends = read_support(support, scope)
    elif kind == "quantile":
        ends = derivation.quantile_ends(formula)
    else:
        ends = sp.S.Zero, sp.oo
    for spec in specs:
        if not sp.Tuple(formula, *ends).has(spec.symbol):
            raise ValueError(f"{spec.name} cancels out of the formula: remove it")
    model = _assembled(kind, formula, specs, in_range, ends, baseline)
    probing.check_distribution(model)
    return model if baseline else scaling.with_units(model)


def _unused_name(name: str, taken: Collection[str]) -> str:
    """The name itself, or else the first of name2, name3, … that is not taken."""
    choices = (name, *(f"{name}{i}" for i in range(2, MAX_PARAMETERS + 2)))
    return next(choice for choice in choices if choice not in taken)


def _generated(key: str, baseline: Model) -> Model:
    if not isinstance(key, str) or key not in GENERATORS:
        raise unknown("generator", key, GENERATORS)
    generator = GENERATORS[key]
    # After the baseline, a generator takes the names of its parameters, each with a default.
    _, *usual = (p.default for p in inspect.signature(generator).parameters.values())
    if len(usual) + len(baseline.specs) > MAX_PARAMETERS:
        raise ValueError(f"a model has at most {MAX_PARAMETERS} parameters")
    names = [_unused_name(name, baseline.parameters) for name in usual]
    return replace(generator(baseline, *names), guarded=True)


def define(
    cdf: str | None = None,
    *,
    sf: str | None = None,
    pdf: str | None = None,
    hazard: str | None = None,
    cumulative_hazard: str | None = None,
    quantile: str | None = None,
    generator: str | None = None,
    baseline: str | Model | None = None,
    ranges: Mapping[str, Ends] | None = None,
    support: Ends | None = None,
    name: str | None = None,
) -> Model:
    """A model of your own, which works wherever one of the catalog does.

    Give one of the six functions, or a `generator`. A formula that is no distribution is refused,
    with the point where it fails.

    Args:
        cdf: A formula in `x` (or `t`), or in the baseline's cdf `G`. Any other name is a parameter.
        sf: The survival function, likewise.
        pdf: The density, in `x`.
        hazard: The hazard, in `x`.
        cumulative_hazard: The cumulative hazard, in `x` or `G`.
        quantile: The quantile function, in the probability `u`.
        generator: The name of a generator, such as "alpha_power", to put on the baseline.
        baseline: A key of the catalog, or a model.
        ranges: (low, high) by name, with None for no end. Other parameters are positive.
        support: (low, high) of `x`, if it is not (0, ∞). An end may be a formula in parameters.
        name: What tables and figures call the model.
    """
    texts = zip(FUNCTIONS, (cdf, sf, pdf, hazard, cumulative_hazard, quantile), strict=True)
    given = [(kind, text) for kind, text in texts if text is not None]
    if len(given) + (generator is not None) != 1:
        raise ValueError(f"a model needs exactly one of {', '.join(FUNCTIONS)} and generator")
    base = None if baseline is None else catalog.model(baseline)
    if base is not None and support is not None:
        raise ValueError("a model on a baseline has the baseline's support")
    if generator is None:
        kind, text = given[0]
        model = _from_formula(kind, text, base, ranges or {}, support)
    elif base is None or ranges:
        raise ValueError("a generator needs a baseline, such as weibull, and takes no ranges")
    else:
        model = _generated(generator, base)
    return model if name is None else replace(model, name=str(name), key="")
