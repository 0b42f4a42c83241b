"""Refuse a total or a mean among the times. It is known by its label, or else by its value."""

import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifelib.reading.columns import Column
from lifelib.reading.numerals import is_number
from lifelib.reading.words import SUMMARY

LAST_ROWS = 8  # a block of summaries is no longer
_USUAL = "sum", "mean", "standard deviation"  # the others equal a lifetime too often by chance


def _rounding(cell: str, value: float) -> float:
    """Give half a unit of a cell's last digit. A lone digit must be exact, or much would match."""
    decimals = re.search(r"[.,](\d+)$", cell)
    if decimals and value % 1:
        return 0.5 * 10.0 ** -len(decimals[1])
    return 0.5 if value >= 10 else 0.0


def _statistics(cell: str, value: float, others: np.ndarray) -> list[str]:
    """Name the statistics of `others` that give this cell's value, when rounded as it is."""
    if len(others) < 2 or others.min() == others.max():
        return []
    rounding = _rounding(cell, value)
    with np.errstate(all="ignore"):
        known = dict(zip(_USUAL, (others.sum(), others.mean(), others.std(ddof=1)), strict=True))
    known |= {"median": np.median(others), "count": len(others)}
    known |= {"least": others.min(), "greatest": others.max()}
    return [name for name, true in known.items() if abs(true - value) <= rounding + 1e-9 * value]


def _is_set_apart(row: int, lines: Sequence[int], beside: Sequence[Column]) -> bool:
    """Whether a gap, or a cell that is unlike all those above it, ends the data before this row."""

    def kind(cell: str) -> tuple[bool, bool, bool]:
        return bool(cell), is_number(cell), any(map(str.isdigit, cell))

    is_first_gap = lines[row] > lines[row - 1] + 1 and lines[row - 1] - lines[0] == row - 1
    if is_first_gap:
        return True
    for column in beside:
        above = {kind(cell) for cell in column.cells[max(0, row - 50) : row]}
        if len(above) == 1 and kind(column.cells[row]) not in above:
            return True
    return False


def refuse_labelled(
    values: np.ndarray, cells: Sequence[str], lines: Sequence[int], column: Column
) -> None:
    """Refuse a row that `column` labels as a total or the like, if it is the last or adds up."""
    labels = set(filter(SUMMARY.match, {cell for cell in column.cells if not cell[-1:].isdigit()}))
    rows = [row for row, cell in enumerate(column.cells) if cell in labels] if labels else []
    for before, row in zip([-1, *rows], rows[:1000], strict=False):
        label = column.cells[row]
        closes = row == len(values) - 1 and column.cells.count(label) == 1
        # It may sum up the rows since the last such label, all above it, or all below it.
        groups = values[before + 1 : row], values[:row], values[row + 1 :]
        found = {name for group in groups for name in _statistics(cells[row], values[row], group)}
        if closes or found.intersection(_USUAL):
            raise ValueError(
                f"line {lines[row]}: {label!r} is no observation: delete the line, and any like it"
            )


class _Match(NamedTuple):
    """A cell that equals a statistic of the rows above it, in so many significant `digits`."""

    statistic: str
    row: int
    digits: int
    is_last: bool
    is_apart: bool

    def is_beyond_chance(self) -> bool:
        if self.statistic not in _USUAL:
            return False
        if self.is_apart:
            return True
        if self.statistic == "sum":  # of many times, it is far above them all
            return self.row > 3 and self.digits > (1 if self.is_last else 2)
        return self.digits > 4

    def is_suspect(self) -> bool:
        # The last of the glass fibres, 1.51, is the mean of the others: three digits prove little.
        is_telling = self.statistic == "sum" or (self.statistic in _USUAL and self.digits > 3)
        return self.is_apart or (self.is_last and is_telling)


def refuse_unlabelled(
    values: np.ndarray,
    cells: Sequence[str],
    lines: Sequence[int],
    beside: Sequence[Column] = (),
) -> None:
    """Look for a last row that is a statistic of those above it. `beside` has other columns.

    It is refused if that cannot well be chance, and warned of if it can.
    """
    for row in range(max(2, len(values) - LAST_ROWS), len(values)):
        if not (found := _statistics(cells[row], values[row], values[:row])):
            continue
        match = _Match(
            statistic=found[0],
            row=row,
            digits=len(re.sub(r"\D", "", cells[row]).strip("0")),
            is_last=row == len(values) - 1,
            is_apart=row > 2 and _is_set_apart(row, lines, beside),
        )
        said = f"line {lines[row]}: {cells[row][:40]!r} is the {found[0]} of the times above it"
        if match.is_beyond_chance():
            raise ValueError(f"{said}: delete the line, or if it is a lifetime, move it to the top")
        if match.is_suspect():
            warnings.warn(f"{said}, and is read as a lifetime", stacklevel=1)
