"""Quantiles of the normal, gamma and beta distributions, from the log odds z.

A probability near 1 is lost in rounding, and its log odds are not.
"""

import numpy as np
import sympy as sp

from lifelib.numerics.special import Primitive, complete_beta, scipy_function, softplus


class gammaincinv(sp.Function):
    """The z at which the regularised lower incomplete gamma function of order a is p."""

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        a = self.args[0]
        return sp.gamma(a) * sp.exp(self) * self ** (1 - a) if argindex == 2 else super().fdiff(1)


class betaincinv(sp.Function):
    """The z at which the regularised incomplete beta function of a and b is p."""

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        a, b, _ = self.args
        if argindex < 3:
            return super().fdiff(argindex)
        return sp.beta(a, b) * self ** (1 - a) * (1 - self) ** (1 - b)


def _probability_slope(z: sp.Expr) -> sp.Expr:
    """The derivative of a probability p in its log odds z, which is p(1 − p)."""
    return sp.exp(-softplus(z) - softplus(-z))


def _from_nearer_tail(lower: str, upper: str, *arguments: np.ndarray) -> np.ndarray:
    """A quantile, by SciPy's inverse of the `lower` or the `upper` tail, whichever is smaller.

    The arguments are the shapes and then the log odds. It is NaN where that tail would underflow.
    """
    *shapes, z = arguments
    tail = np.where(abs(z) < 700, np.exp(-softplus.numeric(abs(z))), np.nan)
    below, above = (scipy_function(name)(*shapes, tail) for name in (lower, upper))
    return np.where(z < 0, below, above)


class normal_quantile(Primitive):
    is_real = True
    plain = staticmethod(lambda z: sp.sqrt(2) * sp.erfinv(sp.tanh(z / 2)))

    @staticmethod
    def numeric(z: np.ndarray) -> np.ndarray:
        middle = np.sqrt(2) * scipy_function("erfinv")(np.tanh(z / 2))
        tail = scipy_function("ndtri_exp")(-softplus.numeric(abs(z)))
        return np.where(abs(z) < 1, middle, np.copysign(tail, z))

    @staticmethod
    def slope(z: sp.Expr) -> sp.Expr:
        return _probability_slope(z) * sp.sqrt(2 * sp.pi) * sp.exp(normal_quantile(z) ** 2 / 2)


class gamma_quantile(Primitive):
    is_positive = True
    numeric = staticmethod(lambda a, z: _from_nearer_tail("gammaincinv", "gammainccinv", a, z))
    plain = staticmethod(lambda a, z: gammaincinv(a, 1 / (1 + sp.exp(-z))))

    @staticmethod
    def slope(a: sp.Expr, z: sp.Expr) -> sp.Expr:
        y = gamma_quantile(a, z)
        return _probability_slope(z) * sp.gamma(a) * y ** (1 - a) * sp.exp(y)


class beta_quantile(Primitive):
    is_positive = True
    numeric = staticmethod(lambda a, b, z: _from_nearer_tail("betaincinv", "betainccinv", a, b, z))
    plain = staticmethod(lambda a, b, z: betaincinv(a, b, 1 / (1 + sp.exp(-z))))

    @staticmethod
    def slope(a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr:
        y, rest = beta_quantile(a, b, z), beta_quantile(b, a, -z)
        return _probability_slope(z) * complete_beta(a, b) * y ** (1 - a) * rest ** (1 - b)
