"""Generators: each makes a new model from a baseline with cdf G, survival S and density g.

A docstring gives the textbook formula. The code writes the same as a product of positive factors,
with the primitives of `numerics/special.py`, so that both tails and every limit keep their digits.
"""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from lifelib.distributions.model import Model, Parameter, from_hazard, glyph
from lifelib.numerics.special import (
    either,
    expm1,
    exprel,
    log1prel,
    log_of,
    one_minus_exp,
    one_plus,
    removable,
    step,
)


def _extended(
    baseline: Model,
    name: str,
    specs: tuple[Parameter, ...],
    cdf: sp.Expr,
    sf: sp.Expr,
    pdf: sp.Expr,
    nested_at_zero: bool = False,
) -> Model:
    """The model with these functions, on the baseline's support, with `specs` as new parameters.

    It is `nested_at_zero` if it becomes the baseline as the first of them goes to 0.
    """
    return Model(
        f"{name} {baseline.name}",
        (*specs, *baseline.specs),
        cdf,
        sf,
        pdf,
        limits={f"{glyph(specs[0].name)} → 0": baseline.name} if nested_at_zero else {},
        support=baseline.support,
        written_ends=baseline.written_ends,
        guarded=baseline.guarded,
    )


def alpha_logarithm(baseline: Model, alpha: str = "alpha") -> Model:
    """F = ln(1 + αG) / ln(1 + α). The baseline is its limit as α → 0."""
    spec = Parameter(alpha, closed=True, starts=(0.5, 100, 1e6), slow=True)
    G, S, g, a = baseline.cdf, baseline.sf, baseline.pdf, spec.symbol
    D, norm = one_plus(a, G), log1prel(a)
    cdf, sf = G * log1prel(a * G) / norm, S * log1prel(a * S / D) / (D * norm)
    pdf = g / ((1 + a * G) * norm)
    return _extended(baseline, "alpha logarithm", (spec,), cdf, sf, pdf, nested_at_zero=True)


def alpha_power(baseline: Model, alpha: str = "alpha") -> Model:
    """F = (α^G − 1) / (α − 1). It is the baseline at α = 1."""
    spec = Parameter(alpha, starts=(0.05, 20), slow=True)
    G, S, g, a = baseline.cdf, baseline.sf, baseline.pdf, removable(sp.log(spec.symbol))
    cdf, sf = G * exprel(a * G) / exprel(a), S * exprel(-a * S) / exprel(-a)
    return _extended(baseline, "alpha power", (spec,), cdf, sf, g * sp.exp(a * G) / exprel(a))


def modified_alpha_power(baseline: Model, alpha: str = "alpha") -> Model:
    """F = (α^G − 1) / ((α − 1)(1 + α − α^G)). It is the baseline at α = 1."""
    spec = Parameter(alpha, starts=(0.1, 5, 1e3), slow=True)
    G, S, g, a = baseline.cdf, baseline.sf, baseline.pdf, removable(sp.log(spec.symbol))
    # The odds F / (1 − F) are P / Q. P has no factor α^G, whose powers would overflow.
    P, Q = G * exprel(-a * G) * sp.exp(-a * S), S * exprel(-a * S) * spec.symbol
    rise = sp.exp(a * G) * exprel(-a) / (P + Q) ** 2
    if not baseline.guarded:
        # The density is the same with 1/α for α and G for S, and above α = 1 nothing cancels. So
        # the solver's quick form takes b = |ln α|, and for W whichever tail goes with it.
        b, W = a * (2 * step(a) - 1), step(a) * S + step(-a) * G
        rise = either(rise, sp.exp(-b - b * W) / exprel(-b) / (sp.exp(-b) - expm1(-b * W)) ** 2)
    pdf = g * rise
    return _extended(baseline, "modified alpha power", (spec,), P / (P + Q), Q / (P + Q), pdf)


def poisson_maximum(baseline: Model, lam: str = "lam") -> Model:
    """F = (exp(λG) − 1) / (exp(λ) − 1): the longest of a positive Poisson number of lifetimes."""
    spec = Parameter(lam, closed=True, starts=(1, 10))
    G, S, g, a = baseline.cdf, baseline.sf, baseline.pdf, spec.symbol
    # In terms of exp(−λS), which cannot overflow however large λ is.
    tilt, norm = sp.exp(-a * S), exprel(-a)
    cdf, sf = G * exprel(-a * G) * tilt / norm, S * exprel(-a * S) / norm
    return _extended(baseline, "Poisson", (spec,), cdf, sf, g * tilt / norm, nested_at_zero=True)


def lambert(baseline: Model, upsilon: str = "upsilon", omega: str = "omega") -> Model:
    """F = 1 − exp(−H^υ exp(ωH)), with H the baseline's cumulative hazard."""
    specs = Parameter(upsilon, exponent=True), Parameter(omega, closed=True, starts=(0.3, 10))
    v, w = (spec.symbol for spec in specs)
    H, h = -log_of(baseline.sf), baseline.pdf / baseline.sf
    new_H = sp.exp(v * log_of(H) + w * H)
    new = from_hazard("", (), new_H, new_H * h * (v + w * H) / H)
    return _extended(baseline, "Lambert", specs, new.cdf, new.sf, new.pdf)


def exponentiated(baseline: Model, power: str = "power") -> Model:
    """F = G^power."""
    spec = Parameter(power, starts=(0.5, 5))
    a, R = spec.symbol, -log_of(baseline.cdf)
    pdf = a * baseline.pdf * sp.exp((1 - a) * R)
    return _extended(baseline, "exponentiated", (spec,), sp.exp(-a * R), one_minus_exp(a * R), pdf)


def proportional_hazards(baseline: Model, power: str = "power") -> Model:
    """1 − F = S^power."""
    spec = Parameter(power, starts=(0.5, 20))
    a, H = spec.symbol, -log_of(baseline.sf)
    pdf = a * baseline.pdf * sp.exp((1 - a) * H)
    return _extended(baseline, "generalised", (spec,), one_minus_exp(a * H), sp.exp(-a * H), pdf)


def exponential_x(baseline: Model, theta: str = "theta") -> Model:
    """1 − F = S exp(−θG). The baseline is its limit as θ → 0."""
    spec = Parameter(theta, closed=True, starts=(0.5, 20))
    G, S, g, t = baseline.cdf, baseline.sf, baseline.pdf, spec.symbol
    cdf, tilt = G + S * one_minus_exp(t * G), sp.exp(-t * G)
    pdf = g * (1 + t * S) * tilt
    return _extended(baseline, "exponential-X", (spec,), cdf, S * tilt, pdf, nested_at_zero=True)


def survival_weighted(baseline: Model) -> Model:
    """f = 2Sg, so that 1 − F = S²: the shorter of two lifetimes."""
    G, S, g = baseline.cdf, baseline.sf, baseline.pdf
    weighted = _extended(baseline, "survival-weighted", (), G * (1 + S), S**2, 2 * S * g)
    return replace(weighted, unimodal=baseline.unimodal)


GENERATORS: dict[str, Callable[..., Model]] = {
    generator.__name__: generator
    for generator in (
        alpha_logarithm,
        alpha_power,
        modified_alpha_power,
        poisson_maximum,
        lambert,
        exponentiated,
        proportional_hazards,
        exponential_x,
        survival_weighted,
    )
}
