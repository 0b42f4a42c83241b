"""Numbers as people write them: either decimal mark, with or without thousands."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from lifelib.estimation.spelling import flag, is_error
from lifelib.reading.words import CENSORED, DATE, MISSING, SUMMARY, SUSPENSIONS_NAME

_GROUPING = "'’ \xa0\u202f\u2009"  # these group thousands, whatever the decimal mark is


def _grouped(decimal: str, thousands: str) -> str:
    return rf"[-+]?[1-9]\d{{0,2}}(?:[{thousands}{_GROUPING}]\d{{3}})+(?:[{decimal}]\d*)?"


# By the decimal mark: a number with its thousands grouped, and any number
GROUPED = {".": re.compile(_grouped(".", ",")), ",": re.compile(_grouped(",", "."))}
WRITTEN = {
    mark: re.compile(rf"[-+]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?|{form.pattern}")
    for mark, form in GROUPED.items()
}
HAS_NUMBER = re.compile(r"(?<![\w.])\.?\d")  # for `search`: a digit that is no part of a word
POSITIVE = "is not a positive, finite time: correct it or delete the line"
FROM_DATES = (
    "add a column of times, each the end date less the start date (in a spreadsheet, =C2-B2 "
    "shown as a number); for a unit that still runs, use the last day seen, and add a status"
)
DURATION = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")


def is_number(cell: str) -> bool:
    return any(form.fullmatch(cell.replace("−", "-")) for form in WRITTEN.values())


def is_value(cell: str) -> bool:
    """Whether a cell was meant as a value, well written or not, and so is no header."""
    if cell.casefold() in MISSING | {"inf", "-inf", "infinity"}:
        return len(cell) > 1 or cell == "*"
    if re.fullmatch(r"[\d.,]+ ?(?:hours?|hrs?|min|days?|weeks?|months?|years?|cycles|km)", cell):
        return True
    if is_error(cell) or DURATION.fullmatch(cell) or DATE.fullmatch(cell.lower()):
        return True
    # Digits and signs with at most one letter, which may be a slip or a mark of censoring
    return re.fullmatch(r"[^\w=]*\d[\W\d]*(?:[^\W\d][\W\d]*)?", cell[:60]) is not None


def settled_mark(cells: Sequence[str]) -> str | None:
    """Give the decimal mark if these numbers can be read with only one, or else None."""
    marks = [mark for mark, form in WRITTEN.items() if all(map(form.fullmatch, cells))]
    return marks[0] if len(marks) == 1 else None


def to_numbers(
    cells: Sequence[str], lines: Sequence[int], decimal: str | None, dots_may_group: bool
) -> np.ndarray:
    """Read the cells of one column, which has one decimal mark throughout.

    `dots_may_group` says that 1.234 may be a thousand and more, as in a file with semicolons.
    """
    if decimal != "," and not dots_may_group and not re.search(r"[^-+.eE0-9]", "".join(cells)):
        with suppress(ValueError):
            return np.array(cells, dtype=float)
    if DURATION.fullmatch(cells[0]):
        return _durations(cells, lines)
    cells = [cell.replace("−", "-") for cell in cells]
    mark = _decimal_mark(cells, lines, decimal or ".,", dots_may_group)
    thousands = "," if mark == "." else "."
    plain = str.maketrans(mark, ".", thousands + _GROUPING)
    return np.array("\n".join(cells).translate(plain).split("\n"), dtype=float)


def _first_misfit(cells: Sequence[str], mark: str) -> int | None:
    return next((i for i, cell in enumerate(cells) if not WRITTEN[mark].fullmatch(cell)), None)


def _decimal_mark(
    cells: Sequence[str], lines: Sequence[int], choices: str, dots_may_group: bool
) -> str:
    """Give the one of the `choices` with which every cell is a number. Refuse any doubt."""
    misfits = {mark: _first_misfit(cells, mark) for mark in choices}
    marks = [mark for mark, index in misfits.items() if index is None]
    if not marks:
        # The mark that reads more cells is the likelier, so its misfit is the one at fault.
        index = max(index or 0 for index in misfits.values())
        raise ValueError(f"line {lines[index]}: {_complaint(cells[index])}")
    if len(marks) == 2:
        for line, cell in zip(lines, cells, strict=True):
            if "," in cell or (dots_may_group and "." in cell):
                raise ValueError(
                    f"line {line}: {cell!r} may have a decimal mark or a thousands separator: "
                    "name the decimal mark with --decimal '.' or --decimal ','"
                )
    return marks[0]


def _durations(cells: Sequence[str], lines: Sequence[int]) -> np.ndarray:
    """Read durations in the unit of their first field: 1:30 is 1.5, be it hours or minutes."""
    values, has_seconds = [], cells[0].count(":") == 2
    for line, cell in zip(lines, cells, strict=True):
        if not (found := DURATION.fullmatch(cell)) or bool(found[4]) != has_seconds:
            unlike = f"{cell[:40]!r} is no duration like {cells[0]!r}: write all in one form"
            raise ValueError(f"line {line}: {unlike}")
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in found.groups("0"))
        values.append(24 * days + hours + minutes / 60 + seconds / 3600)
    unit = " hours" if has_seconds else ""
    warnings.warn(f"durations are read as numbers: {cells[0]} is {values[0]:g}{unit}", stacklevel=1)
    return np.array(values)


def _complaint(cell: str) -> str:
    """Say why a cell is no number, and what to do about it."""
    shown = repr(cell[:40])
    if cell.casefold() in MISSING:
        return f"a value is missing ({shown}): fill it in or delete the line"
    if is_number(cell):
        return f"{shown} has another decimal mark: use one throughout, and check --decimal"
    if is_error(cell):
        return f"{shown} is a spreadsheet's error value: mend that cell"
    if DATE.fullmatch(cell.lower()):
        return f"{shown} is a date: {FROM_DATES}"
    if DURATION.fullmatch(cell):
        return f"{shown} is a duration among plain numbers: write all in one form"
    if SUMMARY.match(cell.split(":")[0]):
        return f"{shown} is no observation: delete it, with the value that it labels"
    heading = CENSORED.fullmatch(flag(cell)) or SUSPENSIONS_NAME.search(flag(cell))
    if heading or is_number(re.sub(r"^[>≥(\[]=? ?| ?[-+*†)\]sScC]$", "", cell)):
        return f"{shown} looks censored: put the status in a column of its own, and give --event"
    return f"{shown} is not a number: correct it or delete the line"


def require(good: np.ndarray, cells: Sequence[str], lines: Sequence[int], rule: str) -> None:
    """Refuse the first cell that is not `good`. `rule` is the rest of a sentence about it."""
    if not good.all():
        first = int(np.argmin(good))
        raise ValueError(f"line {lines[first]}: {cells[first][:40]!r} {rule}")
