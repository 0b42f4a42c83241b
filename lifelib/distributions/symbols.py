"""The variables and the parameters that a model is written in."""

import unicodedata
from dataclasses import dataclass

import sympy as sp

x = sp.Symbol("x", positive=True)
u = sp.Symbol("u", positive=True)  # the probability, in a quantile function
# A variable on the whole real line: log odds, or a position on a `Line`. No parameter has its name.
POSITION = sp.Symbol("position on the line", real=True)
COORDINATE = sp.Symbol("coordinate", positive=True)  # the variable of a parameter's `inverse`
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def glyph(name: str) -> str:
    """The Greek letter that a parameter is named after, or else its name."""
    letter, _, index = str(name).rpartition("_")
    if letter and name[-1].isdigit() and glyph(letter) != letter:
        return glyph(letter) + index.translate(_SUBSCRIPTS)
    try:
        return unicodedata.lookup(f"GREEK SMALL LETTER {'LAMDA' if name == 'lam' else name}")
    except KeyError:
        return name


@dataclass(frozen=True)
class Parameter:
    """A parameter, positive unless it is `real`.

    Attributes:
        unit: The power of time in its unit: 1 for a scale, −1 for a rate, −θ for λ in λx^θ.
        closed: Whether 0 is allowed, as a limit.
        starts: Where searches start, for data whose geometric mean is 1.
        exponent: Whether it is a power of time, which starts higher for tighter data.
        coordinate: For a parameter whose range depends on earlier ones: an expression that ranges
            over (0, ∞) instead. Then `inverse` gives the parameter from `COORDINATE`.
        reach: How far a search may take its logarithm, before rounding would fake an optimum. A
            real parameter has no such end, unless it is given one.
        slow: Whether, once large, it acts through its logarithm, as α does in α^G.
        lowest: The lower end of its range, in words.
        highest: The upper end, likewise.
    """

    name: str
    unit: int | sp.Expr = 0
    real: bool = False
    closed: bool = False
    starts: tuple[float, ...] = (1.0,)
    exponent: bool = False
    coordinate: sp.Expr | None = None
    inverse: sp.Expr | None = None
    lowest: str = "0"
    highest: str = "∞"
    reach: float = 230.0  # a factor of 1e100, whose square is still a double
    slow: bool = False

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol(self.name, real=True) if self.real else sp.Symbol(self.name, positive=True)

    @property
    def has_fixed_unit(self) -> bool:
        """Whether its unit is the same whatever the other parameters are."""
        return sp.S(self.unit).is_number

    @property
    def is_any_real(self) -> bool:
        """Whether it ranges over the whole real line, and so is its own coordinate."""
        return self.real and self.coordinate is None
