"""The models of the five papers, their rivals and the classics, each built on first use."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import sympy as sp

from lifelib.distributions import baselines as base
from lifelib.distributions import generators as make
from lifelib.distributions.model import Model, Parameter, from_hazard, x
from lifelib.messages import unknown
from lifelib.numerics.special import (
    expm1,
    gamma_cdf,
    log1p,
    log_cdf,
    log_cdf_excess,
    log_cdf_ratio,
    one_minus_exp,
    softplus,
)

alpha, beta, theta, lam, omega, b, d, q, w = sp.symbols(
    "alpha beta theta lam omega b d q w", positive=True
)
SCALE, RATE = Parameter("alpha", unit=1), Parameter("theta", unit=-1)
LOMAX_SHAPE = Parameter("lam", starts=(1, 10))


def _frechet(*extra: Parameter) -> Model:
    """The inverse Weibull: F = exp(−c(ω / x)^β), where c is the product of `extra` parameters."""
    specs = (*extra, Parameter("omega", unit=1), Parameter("beta", exponent=True))
    factor = sp.Mul(*(spec.symbol for spec in extra))
    return base.inverse_weibull("inverse Weibull", specs, factor * (omega / x) ** beta)


def _giw() -> Model:
    """The generalised inverse Weibull: S = (1 − exp(−λ(ω / x)^β))^α."""
    return make.proportional_hazards(_frechet(Parameter("lam")), "alpha")


def _egiw() -> Model:
    """The exponentiated generalised inverse Weibull: F = (1 − (1 − exp(−R))^α)^q, R = (ω / x)^β.

    As q → 0, exp(−R) underflows, so its functions are written anew without it.
    """
    built = make.exponentiated(make.proportional_hazards(_frechet(), "alpha"), "q")
    log_R = beta * (sp.log(omega) - sp.log(x))
    log_H = sp.log(alpha) + log_cdf_excess(log_R) - sp.exp(log_R)
    log_F = q * log_cdf(log_H)
    rest = log_cdf_ratio(log_R) + log_cdf_excess(log_R) + log_cdf_ratio(log_H) + sp.exp(log_H)
    pdf = q * beta / x * sp.exp(log_F - rest)
    return replace(built, cdf=sp.exp(log_F), sf=one_minus_exp(-log_F), pdf=pdf)


def _ewe() -> Model:
    """The exponentiated Weibull-exponential: F = (1 − exp(−(bx / w)^d))^y."""
    specs = Parameter("b"), Parameter("d", exponent=True), Parameter("w", unit=1)
    return make.exponentiated(from_hazard("", specs, (b * x / w) ** d), "y")


def _generalised_exponential() -> Model:
    """The generalised exponential: F = (1 − exp(−λx))^θ."""
    return make.exponentiated(base.rate_exponential(), "theta")


def _nadarajah_haghighi() -> Model:
    """Nadarajah and Haghighi's: S = exp(1 − (1 + λx)^θ)."""
    H = expm1(theta * log1p(lam * x))
    return from_hazard("", (Parameter("theta", starts=(0.5, 5)), base.RATE), H)


def _lindley(unit: int, odds: sp.Expr) -> Model:
    """A Lindley model with rate θ, whose α has this unit and sets the odds of the mixture."""
    return base.lindley("", (RATE, Parameter("alpha", unit, starts=(0.2, 5))), theta * x, odds)


def _power_xlindley() -> Model:
    specs = Parameter("theta"), Parameter("alpha", exponent=True)
    return base.lindley("", specs, theta * x**alpha, 1 / (theta * (2 + theta)))


def _ntpqed() -> Model:
    """A mixture of gamma distributions of shapes 1, 2 and 3."""
    y, weights = theta * x, (b * theta**2, theta**2, 2)
    total = sum(weights)
    cdf = sum(weight * gamma_cdf(k + 1, y) for k, weight in enumerate(weights)) / total
    sf = (total + (theta**2 + 2) * y + y**2) * sp.exp(-y) / total
    pdf = theta**3 * (b + y + x**2) * sp.exp(-y) / total
    return Model("", (Parameter("theta"), Parameter("b", starts=(0.1, 100))), cdf, sf, pdf)


def _lomax(y: sp.Expr = x / alpha, scale: Parameter = SCALE) -> Model:
    """S = (1 + y)^(−λ)."""
    return base.lomax("Lomax", (LOMAX_SHAPE, scale), y, lam)


def _poisson_lomax() -> Model:
    specs = Parameter("alpha", starts=(1, 10)), Parameter("beta", unit=-1)
    return make.poisson_maximum(base.lomax("Lomax", specs, beta * x, alpha))


def _power_lomax() -> Model:
    """The power Lomax: S = (1 + x^β / α)^(−λ).

    It is written in z = ln(x^β / α), because the power overflows on the way to the Pareto limit.
    """
    specs = LOMAX_SHAPE, Parameter("beta", exponent=True), Parameter("alpha", unit=beta)
    z = beta * sp.log(x) - sp.log(alpha)
    return from_hazard("", specs, lam * softplus(z), lam * beta / x * sp.exp(-softplus(-z)))


def _apopw() -> Model:
    return make.alpha_power(from_hazard("", (Parameter("lam", exponent=True),), x**lam))


_EXPONENTIAL, _GAMMA_2 = "exponential", "gamma of shape 2"
_ODDS = {"α → 0": _EXPONENTIAL, "α → ∞": _GAMMA_2}
_INVERSE_ODDS = {"α → ∞": _EXPONENTIAL, "α → 0": _GAMMA_2}


class _Entry(NamedTuple):
    name: str
    parameters: str  # in the order that the model has them
    build: Callable[[], Model]
    limits: dict[str, str] = {}  # what it becomes at the edges of its parameter space


_CATALOG = {
    "exponential": _Entry("exponential", "scale", base.exponential),
    "weibull": _Entry("Weibull", "shape scale", base.weibull),
    "gamma": _Entry("gamma", "shape scale", base.gamma),
    "lognormal": _Entry("lognormal", "mu sigma", base.lognormal),
    "loglogistic": _Entry("log-logistic", "shape scale", base.loglogistic),
    "gompertz": _Entry("Gompertz", "shape rate", base.gompertz, {"shape → 0": _EXPONENTIAL}),
    "gengamma": _Entry(
        "generalised gamma",
        "mu sigma q",
        base.generalised_gamma,
        dict.fromkeys(["q → ∞", "σ → 0, q → ∞"], "power function")
        | dict.fromkeys(["q → −∞", "σ → 0, q → −∞"], "Pareto"),
    ),
    "alw": _Entry(
        "ALW",
        "alpha beta theta",
        lambda: make.alpha_logarithm(base.weibull().renamed(shape="theta", scale="beta")),
        {"α → ∞, θ → ∞": "log-uniform"},
    ),
    "maptw": _Entry(
        "MAPTW",
        "alpha lam theta",
        lambda: make.modified_alpha_power(base.rate_weibull()),
        {"α → 0, λ → 0": "log-logistic"},
    ),
    "apopw": _Entry("APOPW", "alpha lam", _apopw),
    "lambert_lomax": _Entry(
        "Lambert-Lomax",
        "upsilon omega alpha",
        lambda: make.lambert(base.lomax("", (SCALE,), x / alpha, sp.S.One)),
        {"ω → 0": "Weibull in ln(1 + x/α)"},
    ),
    "swgal": _Entry(
        "SWGaL",
        "theta beta",
        lambda: make.survival_weighted(base.gamma_lindley()),
        {"β → θ/(1+θ)": _EXPONENTIAL, "β → ∞": "the shorter of two gammas of shape 2"},
    ),
    # The rivals of ALW
    "neigw": _Entry("NEIGW", "theta lam omega alpha beta", lambda: make.exponential_x(_giw())),
    "giw": _Entry("GIW", "lam omega alpha beta", _giw, {"α → ∞, β → 0": "Weibull"}),
    "nexf": _Entry(
        "NEXF",
        "theta omega beta",
        lambda: make.exponential_x(_frechet()),
        {"θ → ∞, ω → ∞": "Weibull"},
    ),
    "egiw": _Entry("EGIW", "q omega alpha beta", _egiw),
    "ewe": _Entry("EWE", "b d w y", _ewe, {"d → ∞, y → 0": "power function"}),
    "iw": _Entry("inverse Weibull", "omega beta", _frechet),
    # The rivals of MAPTW
    "aptge": _Entry(
        "APTGE", "alpha theta lam", lambda: make.alpha_power(_generalised_exponential())
    ),
    "apw": _Entry("APW", "alpha theta lam", lambda: make.alpha_power(base.rate_weibull())),
    "ape": _Entry("APE", "theta lam", lambda: make.alpha_power(base.rate_exponential(), "theta")),
    "ge": _Entry("generalised exponential", "theta lam", _generalised_exponential),
    "nh": _Entry(
        "Nadarajah-Haghighi", "theta lam", _nadarajah_haghighi, {"θ → ∞, λ → 0": "Gompertz"}
    ),
    # The rivals of APOPW
    "power_xlindley": _Entry("power XLindley", "theta alpha", _power_xlindley),
    "gamma_lindley": _Entry(
        "gamma-Lindley",
        "theta beta",
        base.gamma_lindley,
        {"β → θ/(1+θ)": _EXPONENTIAL, "β → ∞": _GAMMA_2},
    ),
    "quasi_lindley": _Entry(
        "quasi Lindley",
        "theta alpha",
        lambda: _lindley(0, 1 / alpha),
        _INVERSE_ODDS,
    ),
    "new_quasi_lindley": _Entry(
        "new quasi Lindley",
        "theta alpha",
        lambda: _lindley(-2, alpha / theta**2),
        _ODDS,
    ),
    "two_parameter_lindley1": _Entry(
        "two-parameter Lindley I",
        "theta alpha",
        lambda: _lindley(1, 1 / (alpha * theta)),
        _INVERSE_ODDS,
    ),
    "two_parameter_lindley2": _Entry(
        "two-parameter Lindley II",
        "theta alpha",
        lambda: _lindley(-1, alpha / theta),
        _ODDS,
    ),
    "ntpqed": _Entry("NTPQED", "theta b", _ntpqed, {"b → ∞": _EXPONENTIAL}),
    # The rivals of Lambert-Lomax
    "el": _Entry(
        "exponentiated Lomax",
        "beta lam alpha",
        lambda: make.exponentiated(_lomax(), "beta"),
        {"λ → ∞, α → ∞": "generalised exponential"},
    ),
    "pol": _Entry(
        "Poisson-Lomax", "alpha beta lam", _poisson_lomax, {"α → ∞, β → 0": "Poisson-exponential"}
    ),
    "lr": _Entry(
        "Lomax-Rayleigh",
        "lam alpha",
        lambda: _lomax(x**2 / alpha, Parameter("alpha", unit=2)),
        {"λ → ∞, α → ∞": "Rayleigh"},
    ),
    "pl": _Entry("power Lomax", "beta lam alpha", _power_lomax, {"λ → ∞, α → ∞": "Weibull"}),
    "lomax": _Entry("Lomax", "lam alpha", _lomax, {"λ → ∞, α → ∞": _EXPONENTIAL}),
}

CLASSIC = ("exponential", "weibull", "gamma", "lognormal")
PROPOSED = ("alw", "maptw", "apopw", "lambert_lomax", "swgal")


def models() -> list[str]:
    """The keys of the catalog."""
    return list(_CATALOG)


def model(key: str | Model) -> Model:
    """The model with this key in the catalog. A model is returned as it is."""
    if isinstance(key, Model):
        return key
    if not isinstance(key, str) or key not in _CATALOG:
        raise unknown("model", key, _CATALOG)
    return _built(key)


@cache
def _built(key: str) -> Model:
    entry = _CATALOG[key]
    built = entry.build()
    specs = tuple(built.specs[built.parameters.index(p)] for p in entry.parameters.split())
    limits = {**built.limits, **entry.limits}
    return replace(built, key=key, name=entry.name, specs=specs, limits=limits)
