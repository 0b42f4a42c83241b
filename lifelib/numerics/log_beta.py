"""ln B(a, b) and its derivatives, which stay exact where ln Γ(a) − ln Γ(a + b) would cancel.

Where a is large, each such difference is taken term by term in Stirling's series.
"""

import numpy as np
import sympy as sp

from lifelib.numerics.special import Primitive, scipy_function

LARGE = 1e3  # from here on, the terms that are left out are below 1e-11
_gammaln, _digamma, _zeta = map(scipy_function, ("gammaln", "digamma", "zeta"))


class log_beta(Primitive):
    is_real = True
    ball = staticmethod(lambda a, b: a.lgamma() + b.lgamma() - (a + b).lgamma())
    plain = staticmethod(lambda a, b: sp.loggamma(a) + sp.loggamma(b) - sp.loggamma(a + b))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -_digamma_rise(self.args[argindex - 1], self.args[2 - argindex])

    @staticmethod
    def numeric(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        a, b, total = np.maximum(a, b), np.minimum(a, b), np.add(a, b)
        series = b - b * np.log(total) - (a - 0.5) * np.log1p(b / a) + b / total / (12 * a)
        return _gammaln(b) + np.where(a > LARGE, series, _gammaln(a) - _gammaln(total))


class _digamma_rise(Primitive):
    """ψ(a + b) − ψ(a)."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        a, b = self.args
        return -_trigamma_fall(a, b) if argindex == 1 else sp.polygamma(1, a + b)

    @staticmethod
    def numeric(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        total = a + b
        series = np.log1p(b / a) + b / total / a * (1 / 2 + (1 / a + 1 / total) / 12)
        return np.where(a > LARGE, series, _digamma(total) - _digamma(a))


class _trigamma_fall(Primitive):
    """ψ′(a) − ψ′(a + b)."""

    @staticmethod
    def numeric(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        p, q = 1 / a, 1 / (a + b)
        series = b * q * p * (1 + (p + q) / 2 + (p * p + p * q + q * q) / 6)
        return np.where(a > LARGE, series, _zeta(2, a) - _zeta(2, a + b))
