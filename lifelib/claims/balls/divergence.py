"""When a divergence counts as shown, and which operations carry it to the formula around it."""

from collections.abc import Sequence
from itertools import pairwise

from flint import acb

from lifelib.claims.balls.effort import Diverges
from lifelib.numerics.arithmetic import magnitude, sign_of

# How many values far out must bear a divergence out. If the function oscillates, they all have one
# sign once in ten million times.
FAR_VALUES = 24
FAR_OUT = 1000  # a divergence is shown beyond this coordinate t, or after a growth by so many bits
_KNOWN_BITS = 20  # that a ball needs before its size is compared with another's
_UNBOUNDED = ("log", "ln", "sqrt")  # functions that take +∞ to +∞


def never_shrink(values: Sequence[acb]) -> bool:
    """Whether each ball is known to a few digits, and none is smaller than the one before."""
    for z in values:
        if not z.is_finite() or z.rel_accuracy_bits() <= _KNOWN_BITS or z.is_zero():
            return False
    return not any(abs(after) < abs(before) for before, after in pairwise(values))


def soar(values: Sequence[acb]) -> bool:
    """Whether the values grow by more than `FAR_OUT` bits from the first to the last."""
    return magnitude(values[-1]) - magnitude(values[0]) > FAR_OUT


def common_sign(values: Sequence[acb]) -> int:
    """Give 1 or −1 if all the balls have that sign, and otherwise 0."""
    signs = set(map(sign_of, values))
    return signs.pop() if len(signs) == 1 else 0


def carried(fault: Diverges, operation: str, others: Sequence[acb]) -> Diverges:
    """Say what follows for an operation when one argument diverges, beside the `others`.

    Only a few operations pass a divergence on. Of exp(−∞), 1/∞ or 0·∞ nothing is shown.
    """
    if not all(other.is_finite() for other in others):
        return Diverges(fault.what)
    if operation == "+" or (operation in _UNBOUNDED and fault.sign >= 0):
        return fault
    if operation == "sum":  # another of its terms may diverge the other way
        return Diverges(fault.what, 0, fault.shown)
    if operation == "neg":
        return Diverges(fault.what, -fault.sign, fault.shown)
    if operation == "*" and not any(other.contains(0) for other in others):
        sign = fault.sign
        for other in others:
            sign *= sign_of(other) if other.imag.contains(0) else 0
        return Diverges(fault.what, sign, fault.shown)
    return Diverges(fault.what)
