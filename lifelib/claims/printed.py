"""A number as a paper prints it: its value, and how finely it was rounded."""

import math
import re
from decimal import Decimal
from typing import Any, NamedTuple, Protocol

_NUMBER = re.compile(r"([<>]?)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)")
SLIP = 3  # units of the last digit, which rounding along the way could explain
WIDENED = 1 + 1e-9  # times a tolerance, so that a gap of exactly that size passes in doubles


class Printed(NamedTuple):
    """A printed number, or a printed bound such as "< 0.001"."""

    value: float
    unit: float  # of the last digit
    bound: str  # "<", ">" or ""

    def allows(self, computed: float, carried: float = 0.0) -> bool:
        """Whether `computed`, uncertain by `carried`, could have been printed so."""
        if self.bound == "<":
            return bool(computed - self.value <= carried * WIDENED)
        if self.bound == ">":
            return bool(self.value - computed <= carried * WIDENED)
        return bool(abs(computed - self.value) <= (self.unit + carried) * WIDENED)

    def is_slip(self, computed: float, carried: float = 0.0) -> bool:
        """Whether it is off by no more than a few units of its last digit."""
        return self.allows(computed, carried + SLIP * self.unit)


class PrintedCell(Protocol):
    """One printed number of a table, as `DataFrame.itertuples()` gives it.

    `_asdict()` has all of its labels, which differ by the kind of table, such as `n` and `method`.
    """

    table: int | str  # the table's number in the paper
    row: int  # which tells this number from the others of its table
    statistic: str  # what the number is, such as "aic" or "estimate"
    printed: str  # digit for digit
    reading: str  # "uncertain" if our copy of the paper is damaged here
    note: str  # on that damage

    def _asdict(self) -> dict[str, Any]: ...


class FitCell(PrintedCell, Protocol):
    """A number of a table of fits. `parameter` is "" for a statistic of the whole fit."""

    model: str
    parameter: str


def read(text: str) -> Printed:
    match = _NUMBER.fullmatch(str(text).strip().replace("−", "-"))
    if not match:
        raise ValueError(f"{text!r} is not a number such as 0.125, 1.2e-3 or < 0.001")
    bound, number = match[1], Decimal(match[2])
    return Printed(float(number), float(f"1e{number.as_tuple().exponent}"), bound)


def value_of(text: str) -> float:
    """Give the number in a column of the ledger, or NaN if it holds words or a formula."""
    try:
        return float(text.replace("∞", "inf").replace("−", "-"))
    except ValueError:
        return math.nan


def printed_in(row: PrintedCell) -> Printed:
    """Read the number in a cell. Its `padding`, if any, counts zeros added after rounding."""
    number = read(row.printed or "0")
    return number._replace(unit=number.unit * 10 ** getattr(row, "padding", 0))
