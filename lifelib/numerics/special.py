"""The functions that a model's formulas may hold.

A *primitive* is a SymPy function of ours that stays accurate where its textbook formula cancels,
such as `one_minus_exp`. The functions of SymPy's own that a model may use are in `LIBRARY`.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
import sympy as sp
from flint import arb
from numpy.typing import ArrayLike

from lifelib.numerics import ball_functions as balls

TINY = 5e-324  # the least positive double


class Primitive(sp.Function):
    """A function that SymPy leaves as it is, and that knows its own forms.

    Attributes:
        numeric: Its value on arrays.
        plain: Its textbook formula.
        slope: Its derivative in the last argument.
        ball: Its value on real balls. Without one, `numeric` serves at any precision.
        quick: A cheaper formula for the solver, which never visits a limit such as y = 0 itself.
        logarithm: A formula for its logarithm, where the value itself would underflow.
    """

    numeric: Callable[..., np.ndarray]
    plain: Callable[..., sp.Expr]
    slope: Callable[..., sp.Expr]
    ball: Callable[..., arb] | None = None
    quick: Callable[..., sp.Expr] | None = None
    logarithm: Callable[..., sp.Expr] | None = None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        """SymPy calls this for the derivative in an argument, which it counts from 1."""
        if argindex < len(self.args):  # SymPy's way to say "no closed form"
            return super().fdiff(argindex)
        return type(self).slope(*self.args)


class KeepsSign(Primitive):
    """A primitive that is positive exactly where its argument is."""

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_positive


def scipy_function(name: str) -> Callable[..., np.ndarray]:
    """A function of scipy.special, which is slow to import and which most models never need."""

    def call(*arguments: ArrayLike) -> np.ndarray:
        from scipy import special

        return getattr(special, name)(*arguments)

    return call


class log1p(KeepsSign):
    numeric = np.log1p
    ball = staticmethod(arb.log1p)
    plain = staticmethod(lambda y: sp.log(1 + y))
    slope = staticmethod(lambda y: 1 / (1 + y))


class log_abs(Primitive):
    is_real = True
    numeric = staticmethod(lambda y: np.log(abs(y)))
    plain = staticmethod(lambda y: sp.log(abs(y)))
    slope = staticmethod(lambda y: 1 / y)


class expm1(KeepsSign):
    numeric = np.expm1
    ball = staticmethod(arb.expm1)
    plain = staticmethod(lambda y: sp.exp(y) - 1)
    slope = staticmethod(sp.exp)


class one_minus_exp(KeepsSign):
    """1 − exp(−H): the cdf that belongs to the cumulative hazard H."""

    numeric = staticmethod(lambda h: -np.expm1(-h))
    ball = staticmethod(lambda h: -(-h).expm1())
    plain = staticmethod(lambda h: 1 - sp.exp(-h))
    slope = staticmethod(lambda h: sp.exp(-h))


class less_one(Primitive):
    """less_one(exp(y), y) is exp(y) − 1, at less cost than `expm1`.

    A kernel has exp(y) already, for the derivatives. So y is needed only where it is small.
    """

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.One if argindex == 1 else sp.S.Zero

    @staticmethod
    def numeric(power: np.ndarray, y: np.ndarray) -> np.ndarray:
        found, y = power.ravel() - 1, y.ravel()
        (small,) = (abs(y) < 0.125).nonzero()  # elsewhere the subtraction loses 3 bits at most
        found[small] = np.expm1(y[small])
        return found.reshape(power.shape)


class log_cdf(Primitive):
    """ln(1 − exp(−H)) from z = ln H, exact in both tails."""

    is_negative = True
    ball = staticmethod(balls.log_cdf)
    plain = staticmethod(lambda z: sp.log(1 - sp.exp(-sp.exp(z))))
    slope = staticmethod(lambda z: sp.exp(z - sp.exp(z) - log_cdf(z)))

    @staticmethod
    def numeric(z: np.ndarray) -> np.ndarray:
        near = np.maximum(z, -40)  # further down, the value is z to the last digit
        minus_h = -np.exp(near)
        cdf = -np.expm1(minus_h)
        rounded_off = (1 - cdf) - np.exp(minus_h)  # which is all of the value where the cdf is 1
        return np.log(cdf) + rounded_off + np.minimum(z + 40, 0)


class log_cdf_excess(Primitive):
    """ln(−ln(1 − exp(−H))) + H from z = ln H. It falls to 0 where exp(−H) underflows."""

    is_real = True
    plain = staticmethod(lambda z: sp.log(-log_cdf.plain(z)) + sp.exp(z))
    slope = staticmethod(lambda z: sp.exp(z) - sp.exp(z - log_cdf(z) - log_cdf_excess(z)))

    @staticmethod
    def numeric(z: np.ndarray) -> np.ndarray:
        h = np.exp(z)
        return np.where(h > 18, np.exp(-h) / 2, np.log(-log_cdf.numeric(z)) + h)

    @staticmethod
    def ball(z: arb) -> arb:
        if z > 10:  # the value is about exp(−exp(z)), far below any double
            return arb(0, TINY)
        return (-balls.log_cdf(z)).log() + z.exp()


class log_cdf_ratio(Primitive):
    """ln((1 − exp(−H)) / H) from z = ln H. It rises to 0 where H underflows."""

    is_real = True
    numeric = staticmethod(lambda z: log_cdf.numeric(z) - z)
    plain = staticmethod(lambda z: log_cdf.plain(z) - z)
    slope = staticmethod(lambda z: expm1(-sp.exp(z) - log_cdf_ratio(z)))


class log1prel(Primitive):
    """ln(1 + y) / y, which is 1 at y = 0."""

    is_positive = True
    numeric = staticmethod(lambda y: np.where(y == 0, 1.0, np.log1p(y) / y))
    ball = staticmethod(lambda y: arb(1) if y.is_zero() else y.log1p() / y)
    plain = staticmethod(lambda y: sp.log(1 + y) / y)
    quick = staticmethod(lambda y: log1p(y) / y)


class exprel(Primitive):
    """(exp(y) − 1) / y, which is 1 at y = 0."""

    is_positive = True
    numeric = staticmethod(lambda y: np.where(y == 0, 1.0, np.expm1(y) / y))
    ball = staticmethod(lambda y: arb(1) if y.is_zero() else y.expm1() / y)
    plain = staticmethod(lambda y: (sp.exp(y) - 1) / y)
    quick = staticmethod(lambda y: expm1(y) / y)


class log1p_gap(KeepsSign):
    """y − ln(1 + y), by its Taylor series where y is small."""

    ball = staticmethod(lambda y: y - y.log1p())

    plain = staticmethod(lambda y: y - sp.log(1 + y))
    quick = staticmethod(lambda y: y - log1p(y))

    @staticmethod
    def numeric(y: np.ndarray) -> np.ndarray:
        series = y * y * np.polyval([(-1) ** k / k for k in range(10, 1, -1)], y)
        return np.where(y < 0.02, series, y - np.log1p(np.minimum(y, 1e308)))


class one_plus(Primitive):
    """1 + ay, for y in [0, 1].

    Second derivatives hold its fourth power, which overflows for a huge `a`. So the quick form
    splits it into two factors of half the order.
    """

    is_positive = True
    numeric = ball = plain = staticmethod(lambda a, y: 1 + a * y)
    quick = staticmethod(lambda a, y: sp.sqrt(a) * (1 / sp.sqrt(a) + sp.sqrt(a) * y))


class either(Primitive):
    """Two forms of one positive quantity: the usual one, and a quick one."""

    is_positive = True
    numeric = plain = staticmethod(lambda usual, _: usual)
    quick = staticmethod(lambda _, quick: quick)
    logarithm = staticmethod(lambda usual, _: log_of(usual))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.S.One if argindex == 1 else sp.S.Zero


class removable(Primitive):
    """Marks a quantity whose zero is a removable singularity inside the parameter space."""

    numeric = ball = plain = staticmethod(lambda a: a)
    quick = staticmethod(lambda a: off_zero(a))


class off_zero(Primitive):
    """Steps aside from 0, where second derivatives of a quick form would lose every digit."""

    numeric = staticmethod(lambda a: np.copysign(np.maximum(np.abs(a), 1e-6), a))
    slope = staticmethod(lambda a: sp.S.One)


class nonnegative(Primitive):
    """Its argument, or NaN where that is negative by more than rounding."""

    is_positive = True
    numeric = staticmethod(lambda w: np.where(w > -1e-12, np.maximum(w, 0.0), np.nan))
    ball = staticmethod(lambda w: w.max(arb(0)))
    plain = staticmethod(lambda w: w)
    slope = staticmethod(lambda w: sp.S.One)


class inside(Primitive):
    """1, or NaN where its argument is negative: it keeps a search within a parameter's range."""

    is_positive = True
    numeric = staticmethod(lambda margin: np.where(margin >= 0, 1.0, np.nan))
    plain = staticmethod(lambda margin: sp.S.One)
    slope = staticmethod(lambda margin: sp.S.Zero)


class softplus(Primitive):
    """ln(1 + exp(z))."""

    is_positive = True
    numeric = staticmethod(lambda z: np.maximum(z, 0) + np.log1p(np.exp(-abs(z))))
    ball = staticmethod(lambda z: balls.logaddexp(arb(0), z))
    plain = staticmethod(lambda z: sp.log(1 + sp.exp(z)))
    slope = staticmethod(lambda z: sp.exp(-softplus(-z)))


class log_softplus(Primitive):
    """ln(ln(1 + exp(z))), which is z where exp(z) underflows."""

    is_real = True
    numeric = staticmethod(lambda z: np.where(z < -40, z, np.log(softplus.numeric(z))))
    ball = staticmethod(lambda z: softplus.ball(z).log())
    plain = staticmethod(lambda z: sp.log(softplus.plain(z)))
    slope = staticmethod(lambda z: sp.exp(-softplus(-z) - log_softplus(z)))


class logaddexp(Primitive):
    """ln(exp(a) + exp(b))."""

    is_real = True
    ball = staticmethod(balls.logaddexp)
    plain = staticmethod(lambda a, b: sp.log(sp.exp(a) + sp.exp(b)))

    @staticmethod
    def numeric(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        gap = np.fmax(abs(a - b), 0)  # NumPy's own logaddexp is slower
        return np.maximum(a, b) + np.log1p(np.exp(-gap))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return softplus.slope(self.args[argindex - 1] - self.args[2 - argindex])


class step(Primitive):
    """Heaviside's step, which is 1/2 at 0."""

    is_nonnegative = True
    numeric = staticmethod(lambda y: np.heaviside(y, 0.5))
    ball = staticmethod(lambda y: (1 + y.sgn()) / 2)
    plain = staticmethod(sp.Heaviside)
    slope = staticmethod(lambda y: sp.S.Zero)


class greater(Primitive):
    """The greater of two values. SymPy's own `Max` would try to compare them."""

    numeric = np.maximum
    ball = staticmethod(arb.max)
    plain = staticmethod(lambda a, b: sp.Max(a, b, evaluate=False))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return step(self.args[argindex - 1] - self.args[2 - argindex])

    def _eval_is_positive(self) -> bool | None:
        return any(a.is_positive for a in self.args) or None


class lesser(Primitive):
    """The lesser of two values."""

    numeric = np.minimum
    ball = staticmethod(arb.min)
    plain = staticmethod(lambda a, b: sp.Min(a, b, evaluate=False))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return step(self.args[2 - argindex] - self.args[argindex - 1])

    def _eval_is_positive(self) -> bool | None:
        return all(a.is_positive for a in self.args) or None


class log_ndtr(Primitive):
    """The logarithm of the standard normal cdf."""

    is_negative = True
    numeric = staticmethod(scipy_function("log_ndtr"))
    ball = staticmethod(lambda z: ((-z / arb(2).sqrt()).erfc() / 2).log())
    plain = staticmethod(lambda z: sp.log(sp.erfc(-z / sp.sqrt(2)) / 2))
    slope = staticmethod(lambda z: sp.exp(-(z**2) / 2 - log_ndtr(z)) / sp.sqrt(2 * sp.pi))


def _log_gamma_density(a: sp.Expr, y: sp.Expr) -> sp.Expr:
    return (a - 1) * sp.log(y) - y - sp.loggamma(a)


def _log_far_gamma_tail(a: np.ndarray, y: np.ndarray, upper: bool) -> np.ndarray:
    """The logarithm of a tail that underflows, by its continued fraction, which converges fast."""
    rest = np.zeros(a.shape)
    for k in range(30, 0, -1):
        rest = k * (a - k) / (y - a + 2 * k + 1 + rest) if upper else k * y / (a + k - y + rest)
    first = abs(y - a + 1) if upper else abs(y - a)
    return a * np.log(y) - y - scipy_function("gammaln")(a) - np.log(first + rest)


def _log_gamma_tail(a: np.ndarray, y: np.ndarray, upper: bool) -> np.ndarray:
    """The logarithm of the lower or the upper tail of a gamma distribution of shape a.

    It is accurate where the tail underflows, and near 1, where a billion censored units may
    multiply it.
    """
    from scipy.special import gammainc, gammaincc

    a, y = np.broadcast_arrays(a, y)
    tail, other = (gammaincc, gammainc) if upper else (gammainc, gammaincc)
    p = tail(a, y)
    found = np.array(np.log(p))
    near_one = p > 0.999
    if near_one.any():
        found[near_one] = np.log1p(-other(a[near_one], y[near_one]))
    underflows = (p < 1e-300) & (y > 0) & (y < np.inf)
    if underflows.any():
        found[underflows] = _log_far_gamma_tail(a[underflows], y[underflows], upper)
    return found


class log_gamma_cdf(Primitive):
    is_negative = True
    numeric = staticmethod(lambda a, y: _log_gamma_tail(a, y, upper=False))
    ball = staticmethod(lambda a, y: balls.gamma_cdf(a, y).log())
    plain = staticmethod(lambda a, y: sp.log(sp.lowergamma(a, y) / sp.gamma(a)))
    slope = staticmethod(lambda a, y: sp.exp(_log_gamma_density(a, y) - log_gamma_cdf(a, y)))


class log_gamma_sf(Primitive):
    is_negative = True
    numeric = staticmethod(lambda a, y: _log_gamma_tail(a, y, upper=True))
    ball = staticmethod(lambda a, y: balls.gamma_sf(a, y).log())
    plain = staticmethod(lambda a, y: sp.log(sp.uppergamma(a, y) / sp.gamma(a)))
    slope = staticmethod(lambda a, y: -sp.exp(_log_gamma_density(a, y) - log_gamma_sf(a, y)))


class gamma_cdf(Primitive):
    """The cdf at y of a gamma distribution with shape a and scale 1."""

    is_positive = True
    numeric = staticmethod(scipy_function("gammainc"))
    ball = staticmethod(balls.gamma_cdf)
    plain = staticmethod(lambda a, y: sp.lowergamma(a, y) / sp.gamma(a))
    slope = staticmethod(lambda a, y: sp.exp(_log_gamma_density(a, y)))
    logarithm = log_gamma_cdf


class gamma_sf(Primitive):
    is_positive = True
    numeric = staticmethod(scipy_function("gammaincc"))
    ball = staticmethod(balls.gamma_sf)
    plain = staticmethod(lambda a, y: sp.uppergamma(a, y) / sp.gamma(a))
    slope = staticmethod(lambda a, y: -gamma_cdf.slope(a, y))
    logarithm = log_gamma_sf


def complete_beta(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)


class beta_cdf(Primitive):
    """The cdf at z of a beta distribution with shapes a and b."""

    is_positive = True
    numeric = staticmethod(scipy_function("betainc"))
    ball = staticmethod(balls.beta_cdf)
    plain = staticmethod(lambda a, b, z: sp.betainc(a, b, 0, z) / complete_beta(a, b))
    slope = staticmethod(lambda a, b, z: z ** (a - 1) * (1 - z) ** (b - 1) / complete_beta(a, b))


class scaled_besselk(Primitive):
    """exp(z) K(order, z), which does not underflow."""

    is_positive = True
    plain = staticmethod(lambda order, z: sp.exp(z) * sp.besselk(order, z))

    @staticmethod
    def numeric(order: np.ndarray, z: np.ndarray) -> np.ndarray:
        far = np.sqrt(np.pi / (2 * z)) * np.exp((4 * order**2 - 1) / (8 * z))
        return np.where(z > 1e9, far, scipy_function("kve")(order, z))  # SciPy gives up there

    @staticmethod
    def slope(order: sp.Expr, z: sp.Expr) -> sp.Expr:
        return (1 + order / z) * scaled_besselk(order, z) - scaled_besselk(order + 1, z)


def _lambertw(z: np.ndarray, branch: float = 0) -> np.ndarray:
    w = scipy_function("lambertw")(z, np.asarray(branch).astype(int))
    return np.where(w.imag == 0, w.real, np.nan)


class Forms(NamedTuple):
    """How to compute one of SymPy's own functions, as `numeric` and `ball` do for a primitive."""

    numeric: Callable[..., np.ndarray]
    ball: Callable[..., arb] | None = None


_SAME_IN_NUMPY_AND_ARB = "exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
# By the name of the function's class in SymPy.
LIBRARY = {
    **{f: Forms(getattr(np, f), getattr(arb, f)) for f in _SAME_IN_NUMPY_AND_ARB.split()},
    "log": Forms(np.log, balls.log),
    "log1p": Forms(np.log1p, arb.log1p),
    "expm1": Forms(np.expm1, arb.expm1),
    "Abs": Forms(np.abs),
    "sign": Forms(np.sign),
    "erf": Forms(scipy_function("erf"), arb.erf),
    "erfc": Forms(scipy_function("erfc"), arb.erfc),
    "gamma": Forms(scipy_function("gamma"), arb.gamma),
    "loggamma": Forms(scipy_function("gammaln"), arb.lgamma),
    "polygamma": Forms(scipy_function("polygamma")),
    "beta": Forms(scipy_function("beta")),
    "factorial": Forms(scipy_function("factorial")),
    "LambertW": Forms(_lambertw, lambda z, branch=0: z.lambertw(int(float(branch)))),
    "Ei": Forms(scipy_function("expi"), arb.ei),
}


def numeric(function: type) -> Callable[..., np.ndarray]:
    """The version of a SymPy function for arrays, or a ValueError if it has none."""
    if issubclass(function, Primitive):
        return function.numeric
    if function.__name__ not in LIBRARY:
        raise ValueError(f"the function {function.__name__} cannot be used in a model")
    return LIBRARY[function.__name__].numeric


def on_balls(function: type) -> Callable[..., arb] | None:
    """The version for real balls of a function that `numeric` accepts, if it has one."""
    return function.ball if issubclass(function, Primitive) else LIBRARY[function.__name__].ball


def rewritten(expression: sp.Expr, form: Literal["plain", "quick"]) -> sp.Expr:
    """The expression with each primitive in its "plain" or its "quick" form."""
    return expression.replace(
        lambda part: isinstance(part, Primitive) and getattr(part, form, None) is not None,
        lambda part: getattr(part, form)(*part.args),
        simultaneous=False,
    )


def _log_of_base(base: sp.Expr, quick: bool) -> sp.Expr:
    """The logarithm of a positive base of a power."""
    if base.is_Mul:
        return log_of(base, quick)
    if not quick:
        if isinstance(base, one_minus_exp):
            return log_cdf(log_of(base.args[0]))
        if isinstance(base, Primitive) and base.logarithm is not None:
            return base.logarithm(*base.args)
    return sp.log(base)


def log_of(product: sp.Expr, quick: bool = False) -> sp.Expr:
    """The logarithm of a product as a sum, so that no factor can underflow.

    Factors of unknown sign stay together under one logarithm. A `quick` result is for the solver:
    it costs less, and is less accurate far out in a tail.
    """
    terms, unsigned = [], []
    for factor in sp.Mul.make_args(product):
        base, power = factor.as_base_exp()
        if base == sp.E:
            terms.append(power)
        elif quick and power.is_even and not base.is_positive:
            terms.append(power * log_abs(base))
        elif power.is_Integer and not base.is_positive:
            unsigned.append(factor)
        else:
            terms.append(power * _log_of_base(base, quick))
    return sp.Add(*terms) + sp.log(sp.Mul(*unsigned))
