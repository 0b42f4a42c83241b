"""Numbers as people write them: either decimal mark, with or without thousands."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np


def _grouped(decimal: str, thousands: str) -> str:
    return rf"[-+]?[1-9]\d{{0,2}}(?:[{thousands}'’ \xa0\u202f\u2009]\d{{3}})+(?:[{decimal}]\d*)?"


GROUPED = {".": re.compile(_grouped(".", ",")), ",": re.compile(_grouped(",", "."))}
WRITTEN = {
    mark: re.compile(rf"[-+]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?|{form.pattern}")
    for mark, form in GROUPED.items()
}
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "–", "—", ".", "?"}


def is_number(cell: str) -> bool:
    return any(form.fullmatch(cell.replace("−", "-")) for form in WRITTEN.values())


def settled_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark, if these numbers can be read with only one."""
    marks = [mark for mark, form in WRITTEN.items() if all(map(form.fullmatch, cells))]
    return marks[0] if len(marks) == 1 else None


def to_numbers(
    cells: Sequence[str], lines: Sequence[int], decimal: str | None, dots_may_group: bool
) -> np.ndarray:
    """The values of one column, which has one decimal mark throughout."""
    if decimal != "," and not dots_may_group and not re.search(r"[^-+.eE0-9]", "".join(cells)):
        with suppress(ValueError):
            return np.array(cells, dtype=float)
    cells = [cell.replace("−", "-") for cell in cells]
    misfit = {
        mark: next((i for i, cell in enumerate(cells) if not WRITTEN[mark].fullmatch(cell)), None)
        for mark in decimal or ".,"
    }
    marks = [mark for mark, index in misfit.items() if index is None]
    if not marks:
        index = max(index or 0 for index in misfit.values())
        raise ValueError(f"line {lines[index]}: {_complaint(cells[index])}")
    if len(marks) == 2:
        for line, cell in zip(lines, cells, strict=True):
            if "," in cell or (dots_may_group and "." in cell):
                raise ValueError(
                    f"line {line}: {cell!r} may have a decimal mark or a thousands separator: "
                    "name the decimal mark with --decimal '.' or --decimal ','"
                )
    thousands = "," if marks[0] == "." else "."
    plain = str.maketrans(marks[0], ".", thousands + "'’ \xa0\u202f\u2009")
    return np.array("\n".join(cells).translate(plain).split("\n"), dtype=float)


def _complaint(cell: str) -> str:
    shown = repr(cell[:40])
    if cell.casefold() in MISSING:
        return f"a value is missing ({shown}): fill it in or delete the line"
    if is_number(cell):
        return f"{shown} has another decimal mark: use one throughout, and check --decimal"
    if is_number(cell.strip("+*> ")):
        return f"{shown} looks censored: put the status in a column of its own, and give --event"
    return f"{shown} is not a number: correct it or delete the line"
