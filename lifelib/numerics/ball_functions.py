"""Special functions on Arb's balls, where Arb's own method needs help or has none.

An `acb` is a complex ball, as a paper's formulas need. An `arb` is a real one, as models need.
"""

from collections.abc import Callable
from typing import TypeVar

from flint import acb, arb

from lifelib.numerics.arithmetic import NAN, UNREAL, ZERO, is_real, whole

LARGEST_ORDER = 10**7  # of a special function, past which Arb may take minutes
# A model's functions are taken at many points at once, so they give up sooner.
_LARGEST_GAMMA_SHAPE, _LARGEST_BETA_SHAPES = 1e5, 1e4

Ball = TypeVar("Ball", arb, acb)


def rising(a: acb, k: acb) -> acb:
    """The rising factorial a(a + 1)…(a + k − 1), which is Γ(a + k) / Γ(a)."""
    n = whole(k)
    if n is not None and n >= 0:
        m = whole(a)
        if m is not None and m <= 0:  # Γ has a pole at a
            return ZERO if n > -m else (-1) ** n * rising(acb(1 - m - n), k)
        if n < 64:  # few enough factors to multiply out
            return a.rising(n)
    return (a + k).gamma() * a.rgamma()


def binomial(n: acb, k: acb) -> acb:
    """The binomial coefficient, for any n and k."""
    j = whole(k)
    if j is None:
        return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()
    if j < 0:
        return ZERO
    if j < 200 and n.imag.is_zero():  # few enough factors to multiply out
        return acb(n.real.bin(j))
    return rising(n - j + 1, k) * (k + 1).rgamma()


def _snapped(order: acb) -> acb:
    """The order as an exact whole number, if it is one but for rounding."""
    n = whole(order)
    return order if n is None else acb(n)


def of_orders(function: Callable[..., acb]) -> Callable[..., acb]:
    """Wrap a special function that takes some orders and then an argument.

    Arb needs to be told that an order is whole, since another expansion then holds. An order past
    `LARGEST_ORDER` gives NaN.
    """

    def wrapped(*args: acb) -> acb:
        *orders, z = args
        if not all(order.abs_upper() < LARGEST_ORDER for order in orders):
            return NAN
        return function(*map(_snapped, orders), z)

    return wrapped


def hyp2f1(a: acb, b: acb, c: acb, z: acb) -> acb:
    """Gauss's hypergeometric function. Arb must be told which differences of orders are whole."""
    gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    return z.hypgeom_2f1(a, b, c, **{name: whole(gap) is not None for name, gap in gaps.items()})


def of_reals(function: Callable[..., arb | acb]) -> Callable[..., acb]:
    """Wrap a function of real balls to take complex ones. It is NaN unless they are real."""

    def wrapped(*args: acb) -> acb:
        if not all(map(is_real, args)):
            return NAN
        return acb(function(*(z.real for z in args)))

    return wrapped


def lambertw(z: acb, branch: acb = ZERO) -> acb:
    k = whole(branch)
    return NAN if k is None else z.lambertw(k)


def step(y: arb) -> arb:
    """Heaviside's step. Where the ball holds 0, it is anything from 0 to 1."""
    if y > 0:
        return arb(1)
    return arb(0) if y < 0 else arb(0.5, 0.5)


def log_cdf(z: Ball) -> Ball:
    """ln(1 − exp(−exp z)), without cancellation in either tail."""
    minus_h = -z.exp()
    return (-minus_h.exp()).log1p() if z.real > 0 else (-minus_h.expm1()).log()


def log(y: arb) -> arb:
    """The logarithm, which is −∞ at 0, where Arb's own is NaN."""
    return arb.neg_inf() if y.is_zero() else y.log()


def logaddexp(a: arb, b: arb) -> arb:
    """ln(exp(a) + exp(b))."""
    return a + (b - a).exp().log1p() if a > b else b + (a - b).exp().log1p()


def gamma_cdf(a: arb, y: arb) -> arb:
    """The regularised lower incomplete gamma function; NaN at a huge shape."""
    is_quick = a < _LARGEST_GAMMA_SHAPE and y.is_finite()
    return y.gamma_lower(a, regularized=1) if is_quick else arb.nan()


def gamma_sf(a: arb, y: arb) -> arb:
    """The regularised upper incomplete gamma function; NaN at a huge shape."""
    is_quick = a < _LARGEST_GAMMA_SHAPE and y.is_finite()
    return y.gamma_upper(a, regularized=1) if is_quick else arb.nan()


def beta_cdf(a: arb, b: arb, z: arb) -> arb:
    """The regularised incomplete beta function; NaN at huge shapes, or if z may be 0 or 1."""
    if not (a + b < _LARGEST_BETA_SHAPES and z > 0 and z < 1):
        return arb.nan()
    if z < 0.5:
        return z.beta_lower(a, b, regularized=1)
    return 1 - (1 - z).beta_lower(b, a, regularized=1)


def normal_quantile(p: arb) -> arb | acb:
    if p < 0 or p > 1:
        return UNREAL
    return -arb(2).sqrt() * (2 * p).erfcinv() if p < 0.5 else arb(2).sqrt() * (2 - 2 * p).erfcinv()


def lowerbeta(a: acb, b: acb, z: acb) -> acb:
    """The incomplete beta function B(z; a, b), not regularised."""
    return z**a / a * hyp2f1(a, 1 - b, a + 1, z)


# SymPy brings these into a model's formulas. No user writes them.
INTERNAL: dict[str, Callable[..., acb]] = {
    "step": of_reals(step),
    "sign": of_reals(lambda y: 2 * step(y) - 1),
    "erfinv": of_reals(arb.erfinv),
    "erfcinv": of_reals(arb.erfcinv),
    "log_cdf": log_cdf,
}
