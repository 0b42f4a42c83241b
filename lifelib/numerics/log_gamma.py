"""The standardised logarithm w of a gamma variable of shape 1/q², which is normal at q = 0.

These are the primitives of Prentice's generalised gamma. All are smooth through q = 0.
"""

from math import factorial

import numpy as np
import sympy as sp

from lifelib.numerics.special import Primitive, exprel, log_gamma_cdf, log_gamma_sf

_STEP = sp.Rational(1, 2**13)  # of a difference in q: long enough for second derivatives too
_NEARLY_NORMAL = 0.005  # below this |q|, two terms of Temme's expansion are exact to rounding


class _SmoothInQ(Primitive):
    """A function of (q, w). Its derivative in q is a central difference, with a fixed step."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        function, (q, w) = type(self), self.args
        if argindex == 2:
            return function.slope(q, w)
        return (function(q + _STEP, w) - function(q - _STEP, w)) / (2 * _STEP)


def _half_square(q: np.ndarray, w: np.ndarray) -> np.ndarray:
    """(exp(qw) − 1 − qw) / q², which is w²/2 at q = 0."""
    y = q * w
    series = w * w * np.polyval([1 / factorial(n) for n in range(13, 1, -1)], y)
    return np.where(abs(y) < 0.25, series, (np.expm1(y) - y) / (q * q))


class _pull(_SmoothInQ):
    """(exp(qw) − 1) / q, which is minus the slope of the log density in w."""

    numeric = staticmethod(lambda q, w: w * exprel.numeric(q * w))
    plain = staticmethod(lambda q, w: (sp.exp(q * w) - 1) / q)
    slope = staticmethod(lambda q, w: sp.exp(q * w))


class log_prentice_pdf(_SmoothInQ):
    """The logarithm of the density of w."""

    is_real = True
    slope = staticmethod(lambda q, w: -_pull(q, w))

    @staticmethod
    def plain(q: sp.Expr, w: sp.Expr) -> sp.Expr:
        a = q**-2
        return sp.log(abs(q) * a**a / sp.gamma(a)) + a * (q * w - sp.exp(q * w))

    @staticmethod
    def numeric(q: np.ndarray, w: np.ndarray) -> np.ndarray:
        from scipy.special import gammaln

        s = np.square(q)  # the normalising constant is `near` for small q, by Stirling's series
        stirling = [1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12]
        near = np.log(2 * np.pi) / 2 + s * np.polyval(stirling, s * s)
        far = gammaln(1 / s) + (1 / s - 0.5) * np.log(s) + 1 / s
        return -np.where(s < 0.1, near, far) - _half_square(np.asarray(q), w)


def _temme(q: np.ndarray, w: np.ndarray) -> np.ndarray:
    """The logarithm of the cdf for small q, by two terms of Temme's uniform expansion.

    The normal cdf at z is corrected by c = c₀(η) + q²c₁(η). Near η = 0 the closed form of c
    cancels, so its Taylor series is used.
    """
    from scipy.special import erfcx, log_ndtr

    z = np.sign(w) * np.sqrt(2 * _half_square(q, w))
    eta, e = q * z, np.expm1(q * w)
    c0 = np.polyval([-139 / 777600, 1 / 2835, 1 / 864, -2 / 135, 1 / 12, -1 / 3], eta)
    c1 = np.polyval([1 / 378, -1 / 288, -1 / 540], eta)
    closed = 1 / e - 1 / eta + q * q * (eta**-3 - e**-3 - e**-2 - 1 / (12 * e))
    c = np.where(abs(eta) < 0.05, c0 + q * q * c1, closed)
    return log_ndtr(z) + np.log1p(-q * c * np.sqrt(2 / np.pi) / erfcx(-z / np.sqrt(2)))


class log_prentice_cdf(_SmoothInQ):
    """The logarithm of the cdf of w. That of the survival function is the same at (−q, −w)."""

    is_negative = True
    slope = staticmethod(lambda q, w: sp.exp(log_prentice_pdf(q, w) - log_prentice_cdf(q, w)))

    @staticmethod
    def plain(q: sp.Expr, w: sp.Expr) -> sp.Expr:
        a, sign = q**-2, q / abs(q)
        y = a * sp.exp(q * w)
        tails = (1 + sign) * sp.lowergamma(a, y) + (1 - sign) * sp.uppergamma(a, y)
        return sp.log(tails / (2 * sp.gamma(a)))

    @staticmethod
    def numeric(q: np.ndarray, w: np.ndarray) -> np.ndarray:
        from scipy.special import gammaln

        q, w = np.broadcast_arrays(np.asarray(q, float), w)
        a, found = q**-2, np.full(q.shape, np.nan)
        log_y, near = np.log(a) + q * w, (abs(q) < _NEARLY_NORMAL) & (abs(q * w) < 1)
        found[near] = _temme(q[near], w[near])
        for part, tail in (~near & (q > 0), log_gamma_cdf), (~near & (q < 0), log_gamma_sf):
            found[part] = tail.numeric(a[part], np.exp(log_y[part]))
        power = a * log_y - gammaln(a + 1)  # all that is left of the lower tail where y underflows
        rest = np.where(power < -1, np.log1p(-np.exp(power)), np.log(-np.expm1(power)))
        return np.where(log_y < -600, np.where(q > 0, power, rest), found)
