"""Sum a series whose terms are a Python function, by the method that paper files get."""

from cmath import isnan
from collections.abc import Callable
from math import nan

from flint import acb

from lifelib.claims.balls import series as summer
from lifelib.claims.balls.effort import Effort, TooLong, Undecided
from lifelib.claims.balls.series import MOST_TERMS, SHORTEST_BLOCK
from lifelib.numerics.precision import working_precision

BITS = 50  # of the sum, which is a double


def series(term: Callable[[int], complex], start: int = 0, most: int = MOST_TERMS) -> complex:
    """Sum term(k) from k = `start`. Give NaN if it diverges, or needs over `most` terms.

    The terms may be mpmath's numbers. A sum that is real is given as a float.
    """

    def ball(k: int) -> acb:
        if k > most + 2 * SHORTEST_BLOCK:  # the probes too: factorial(2**20) would stall
            raise Undecided(f"it needs more than {most} terms")
        try:
            value = term(start + k)
            # In two parts: an mpmath number has more digits than a double, and terms may cancel.
            return acb(complex(value)) + acb(complex(value - complex(value)))
        except OverflowError:
            raise Undecided("a term is too large for a double") from None

    try:
        with working_precision(3 * BITS):
            total = complex(summer.series(ball, Effort(goal=BITS), enclosed=False).mid())
    except (Undecided, TooLong):
        return nan
    return total if total.imag and not isnan(total) else total.real
