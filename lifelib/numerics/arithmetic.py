"""Ball arithmetic (Arb): every value carries its error, and the precision rises until it is small.

Values are complex: a printed formula may pass through (log α)^δ on its way to a real result.
"""

import math
from collections.abc import Callable, Sequence

from flint import acb, arb, ctx

MOST_BITS = 9000  # enough for 1 − (1 − y) at y = 1e-2500
NAN, ZERO, ONE, INF = acb(arb.nan()), acb(0), acb(1), acb(arb.pos_inf())
UNREAL = acb(0, 1e300)  # stands for what is known to have no real value
CONSTANT_BALLS: dict[str, Callable[[], acb]] = {
    "pi": acb.pi,
    "e": ONE.exp,
    "euler_gamma": lambda: acb(arb.const_euler()),
    "inf": lambda: INF,
}
_LEAST_GAIN = 8  # bits: an error that four times the precision shrinks by less is not rounding


def _log2(size: arb) -> float:
    if 1e-300 < (double := float(size)) < 1e300:
        return math.log2(double)
    if size.is_zero():
        return -math.inf
    return max(min(float(size.log()) / math.log(2), 1e300), -1e300)


def magnitude(z: acb) -> float:
    """The binary logarithm of an upper bound on |z|."""
    return _log2(z.abs_upper()) if z.is_finite() else math.inf


def largest(values: Sequence[acb]) -> float:
    """The greatest `magnitude` among the values."""
    if not all(map(acb.is_finite, values)):
        return math.inf
    return _log2(max(map(acb.abs_upper, values)))


def error(z: acb) -> float:
    """The binary logarithm of the radius."""
    return _log2(z.rad()) if z.is_finite() else math.inf


def widened(z: acb, bits: float) -> acb:
    """The ball with 2^bits added to its radius."""
    return z if bits == -math.inf else z + arb(0, arb((1, math.ceil(bits))))


def tight(compute: Callable[[], acb], bits: int, floor: float = -math.inf) -> acb:
    """Compute a value to so many bits, or to within 2^floor, by quadrupling the precision.

    It gives up, and returns the ball as it is, at `MOST_BITS` or when more precision does not help.
    """
    value, precision = compute(), ctx.prec
    while not (value.is_finite() and (value.rel_accuracy_bits() >= bits or error(value) <= floor)):
        precision *= 4
        if precision > MOST_BITS:
            break
        with ctx.workprec(precision):
            before, value = value, compute()
        # The error of an integral stays. That of exp(−1e99) stays too, until it suddenly goes.
        if -1e9 < error(before) < min(error(value) + _LEAST_GAIN, math.inf):
            break
    return value


def is_real(z: acb) -> bool:
    return z.is_finite() and z.imag.contains(0)


def sign_of(z: acb) -> int:
    """The sign of the real part, or 0 if the ball does not tell."""
    if z.real > 0:
        return 1
    return -1 if z.real < 0 else 0


def whole(z: acb) -> int | None:
    """The whole number that a value is, but for rounding; or None if it is not one."""
    near = z.is_finite() and abs(float(z.real)) < 1e60 and float(z.rad()) < 1e-12
    found = z.unique_fmpz() if near else None
    return None if found is None else int(found)


def infinite(z: acb) -> int:
    """1 or −1 for an infinity of that sign, and otherwise 0."""
    mid = z.real.mid()
    if z.is_finite() or mid.is_finite() or mid.is_nan():
        return 0
    return 1 if mid > 0 else -1
