"""An interval of time, stretched over the whole real line.

A position s is ln(x − low), less ln(high − x) if the interval is bounded. A formula in s stays
exact nearer to an end, and farther out, than any double x can go.
"""

from typing import NamedTuple

import sympy as sp

from lifelib.distributions.symbols import x
from lifelib.numerics.logarithms import logarithm, stabilised
from lifelib.numerics.special import softplus


class Line(NamedTuple):
    """The map from the times between `low` and `high` to positions s, as formulas."""

    low: sp.Expr
    high: sp.Expr

    def position(self) -> sp.Expr:
        """The position s, as a formula in x."""
        left = logarithm(sp.factor_terms(x - self.low))
        return left if self.high == sp.oo else left - sp.log(stabilised(self.high - x))

    def gaps(self, s: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The distances x − low and high − x, at the position s."""
        if self.high == sp.oo:
            return sp.exp(s), sp.oo
        width = self.high - self.low
        return width * sp.exp(-softplus(-s)), width * sp.exp(-softplus(s))

    def log_stretch(self, s: sp.Expr) -> sp.Expr:
        """ln(dx / ds)."""
        if self.high == sp.oo:
            return s
        return sp.log(self.high - self.low) - softplus(s) - softplus(-s)

    def at(self, formula: sp.Expr, s: sp.Expr) -> sp.Expr:
        """A formula in x, at the position s."""
        (left, right), high = self.gaps(s), self.high
        swap = {x: self.low + left}
        if high != sp.oo:
            swap |= {high - x: right, x - high: -right, 1 - x / high: right / high}
        return formula.xreplace(swap)
