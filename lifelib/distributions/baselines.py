"""The classic lifetime distributions, on which generators build."""

import sympy as sp

from lifelib.distributions.model import COORDINATE, Model, Parameter, from_hazard, x
from lifelib.numerics.log_gamma import log_prentice_cdf, log_prentice_pdf
from lifelib.numerics.special import (
    expm1,
    gamma_cdf,
    gamma_sf,
    log1p,
    log1p_gap,
    log_ndtr,
    nonnegative,
    one_minus_exp,
    softplus,
)

SHAPE, SCALE = Parameter("shape", exponent=True), Parameter("scale", unit=1)
THETA, RATE = Parameter("theta", exponent=True), Parameter("lam", unit=-1)
shape, scale, theta, lam = SHAPE.symbol, SCALE.symbol, THETA.symbol, RATE.symbol


def exponential() -> Model:
    """S = exp(−x / scale)."""
    return from_hazard("exponential", (SCALE,), x / scale, unimodal=True)


def rate_exponential() -> Model:
    """S = exp(−λx)."""
    return from_hazard("exponential", (RATE,), lam * x)


def weibull() -> Model:
    """S = exp(−(x / scale)^shape)."""
    return from_hazard("Weibull", (SHAPE, SCALE), (x / scale) ** shape, unimodal=True)


def rate_weibull() -> Model:
    """S = exp(−λx^θ)."""
    return from_hazard("Weibull", (Parameter("lam", unit=-theta), THETA), lam * x**theta)


def gamma() -> Model:
    """f = y^shape exp(−y) / (x Γ(shape)), with y = x / scale."""
    y = x / scale
    pdf = y**shape * sp.exp(-y - sp.loggamma(shape)) / x
    cdf, sf = gamma_cdf(shape, y), gamma_sf(shape, y)
    return Model("gamma", (SHAPE, SCALE), cdf, sf, pdf, unimodal=True)


def lognormal() -> Model:
    """ln X is normal, with mean μ and standard deviation σ."""
    specs = Parameter("mu", unit=1, real=True, starts=(0.0,)), Parameter("sigma")
    mu, sigma = (spec.symbol for spec in specs)
    z = (sp.log(x) - mu) / sigma
    pdf = sp.exp(-(z**2) / 2) / (sp.sqrt(2 * sp.pi) * sigma * x)
    return Model("lognormal", specs, sp.exp(log_ndtr(z)), sp.exp(log_ndtr(-z)), pdf, unimodal=True)


def loglogistic() -> Model:
    """S = 1 / (1 + (x / scale)^shape)."""
    z = shape * (sp.log(x) - sp.log(scale))
    cdf, sf = sp.exp(-softplus(-z)), sp.exp(-softplus(z))
    return Model("log-logistic", (SHAPE, SCALE), cdf, sf, shape / x * cdf * sf, unimodal=True)


def gompertz() -> Model:
    """h = rate exp(shape x)."""
    specs = Parameter("shape", unit=-1, exponent=True), Parameter("rate", unit=-1, starts=(0.1, 1))
    rate = specs[1].symbol
    return from_hazard("Gompertz", specs, rate / shape * expm1(shape * x), rate * sp.exp(shape * x))


def generalised_gamma() -> Model:
    """Prentice's: exp(qw) / q² is a gamma variable of shape 1 / q², with w = (ln x − μ) / σ.

    It is the lognormal at q = 0, the Weibull at q = 1 and the gamma at q = σ.
    """
    specs = *lognormal().specs, Parameter("q", real=True, starts=(-0.5, 1.0), reach=20)
    mu, sigma, q = (spec.symbol for spec in specs)
    w = (sp.log(x) - mu) / sigma
    cdf, sf = sp.exp(log_prentice_cdf(q, w)), sp.exp(log_prentice_cdf(-q, -w))
    pdf = sp.exp(log_prentice_pdf(q, w)) / (sigma * x)
    return Model("", specs, cdf, sf, pdf, scatter=4)  # at each q it has one optimum


def inverse_weibull(name: str, specs: tuple[Parameter, ...], R: sp.Expr) -> Model:
    """F = exp(−R), with R a negative power of x."""
    return Model(name, specs, sp.exp(-R), one_minus_exp(R), -R.diff(x) * sp.exp(-R))


def lomax(name: str, specs: tuple[Parameter, ...], y: sp.Expr, power: sp.Expr) -> Model:
    """S = (1 + y)^(−power), with y a power of x."""
    return from_hazard(name, specs, power * log1p(y))


def lindley(name: str, specs: tuple[Parameter, ...], y: sp.Expr, odds: sp.Expr) -> Model:
    """A mixture in which y is a gamma variable of shape 2, with these odds, or else exponential."""
    share = odds / (1 + odds)
    H = y / (1 + odds) + log1p_gap(share * y)
    pdf = y.diff(x) * (1 + odds * y) * sp.exp(-y) / (1 + odds)
    return Model(name, specs, one_minus_exp(H), (1 + share * y) * sp.exp(-y), pdf)


def gamma_lindley() -> Model:
    """f = θ²((β + βθ − θ)x + 1) exp(−θx) / (β(1 + θ)), for β ≥ θ / (1 + θ)."""
    odds = nonnegative(Parameter("beta").symbol * (1 + theta) / theta - 1)
    inverse = theta * (1 + COORDINATE) / (1 + theta)
    beta = Parameter("beta", starts=(0.5, 10), coordinate=odds, inverse=inverse, lowest="θ/(1+θ)")
    return lindley("gamma-Lindley", (Parameter("theta", unit=-1), beta), theta * x, odds)
