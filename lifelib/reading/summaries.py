"""A total or a mean among the times, known by its label or, in any language, by its value."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from lifelib.reading.columns import Column
from lifelib.reading.numerals import is_number
from lifelib.reading.words import SUMMARY

LAST_ROWS = 8  # a block of summaries is no longer
_USUAL = "sum", "mean", "standard deviation"  # the others equal a lifetime too often by chance


def _statistics(cell: str, value: float, others: np.ndarray) -> list[str]:
    """Those of `others` that, rounded as in the cell, give its value."""
    if len(others) < 2 or others.min() == others.max():
        return []
    decimals = re.search(r"[.,](\d+)$", cell)
    rounding = 0.5 * 10.0 ** -len(decimals[1]) if decimals and value % 1 else 0.5 * (value >= 10)
    with np.errstate(all="ignore"):
        known = dict(zip(_USUAL, (others.sum(), others.mean(), others.std(ddof=1)), strict=True))
    known |= {"median": np.median(others), "count": len(others)}
    known |= {"least": others.min(), "greatest": others.max()}
    return [name for name, true in known.items() if abs(true - value) <= rounding + 1e-9 * value]


def _is_set_apart(row: int, lines: Sequence[int], beside: Sequence[Column]) -> bool:
    """Whether a gap, or a cell that is unlike all those above it, ends the data before this row."""

    def kind(cell: str) -> tuple[bool, bool, bool]:
        return bool(cell), is_number(cell), any(map(str.isdigit, cell))

    if lines[row] > lines[row - 1] + 1 and lines[row - 1] - lines[0] == row - 1:
        return True
    above = ({kind(cell) for cell in column.cells[max(0, row - 50) : row]} for column in beside)
    return any(
        len(kinds) == 1 and kind(column.cells[row]) not in kinds
        for column, kinds in zip(beside, above, strict=True)
    )


def refuse_labelled(
    values: np.ndarray, cells: Sequence[str], lines: Sequence[int], column: Column
) -> None:
    labels = set(filter(SUMMARY.match, {cell for cell in column.cells if not cell[-1:].isdigit()}))
    rows = [row for row, cell in enumerate(column.cells) if cell in labels] if labels else []
    for before, row in zip([-1, *rows], rows[:1000], strict=False):
        label = column.cells[row]
        closes = row == len(values) - 1 and column.cells.count(label) == 1
        groups = values[before + 1 : row], values[:row], values[row + 1 :]
        found = {name for group in groups for name in _statistics(cells[row], values[row], group)}
        if closes or found.intersection(_USUAL):
            raise ValueError(
                f"line {lines[row]}: {label!r} is no observation: delete the line, and any like it"
            )


def refuse_unlabelled(
    values: np.ndarray,
    cells: Sequence[str],
    lines: Sequence[int],
    beside: Sequence[Column] = (),
) -> None:
    """Refuse what cannot well be chance, and warn of what can."""
    for row in range(max(2, len(values) - LAST_ROWS), len(values)):
        if not (found := _statistics(cells[row], values[row], values[:row])):
            continue
        digits = len(re.sub(r"\D", "", cells[row]).strip("0"))
        is_usual, is_last = found[0] in _USUAL, row == len(values) - 1
        telling = row > 3 and digits > 1 if found[0] == "sum" else is_usual and digits > 4
        apart = row > 2 and _is_set_apart(row, lines, beside)
        said = f"line {lines[row]}: {cells[row][:40]!r} is the {found[0]} of the times above it"
        if is_usual and apart or telling and (is_last or digits > 2):
            raise ValueError(f"{said}: delete the line, or if it is a lifetime, move it to the top")
        # The last of the glass fibres, 1.51, is the mean of the others: three digits prove little.
        if apart or is_usual and is_last and (found[0] == "sum" or digits > 3):
            warnings.warn(f"{said}, and is read as a lifetime", stacklevel=1)
