"""From an .xlsx workbook to rows of cells, without the rows in which it sums up its data."""

import datetime
import io
import re
import warnings
import zipfile
from typing import TYPE_CHECKING, NamedTuple

from lifelib.limits import MAX_FILE_BYTES
from lifelib.reading.cells import MAX_CELLS, PLAIN, Row, trim
from lifelib.reading.numerals import DURATION, GROUPED, WRITTEN, is_value

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

EXCEL_ROWS = 1_048_576
Formulas = dict[tuple[int, int], str]  # by line and position, each from 1
Moment = datetime.time | datetime.timedelta | datetime.datetime


class _Sheet(NamedTuple):
    rows: list[Row]
    formulas: Formulas


class _Workbook(NamedTuple):
    tabs: list[str]  # that were asked for, charts included
    titles: list[str]  # of all its worksheets
    sheets: dict[str, _Sheet]  # the worksheets that were asked for


def workbook_rows(data: bytes, sheet: str | int | None, decimal: str) -> list[Row]:
    """Give the rows of the sheet with this name or number, or else of the one that has numbers."""
    try:
        book = _open(data, sheet, decimal)
    except Exception as error:  # a damaged archive fails in many ways, in several libraries
        reason = " ".join(str(error).split())[:100]
        raise ValueError(f"cannot read the workbook ({reason}): save the sheet as CSV") from None
    filled = [title for title, one in book.sheets.items() if _has_numbers(one.rows, decimal)]
    if len(filled) > 1:
        raise ValueError(f"several sheets hold numbers: give --sheet with one of {filled}")
    if not book.sheets:
        problem = f"sheet {sheet!r} is a chart" if book.tabs else f"there is no sheet {sheet!r}"
        raise ValueError(f"{problem}: give --sheet with one of {book.titles}")
    title = filled[0] if filled else next(iter(book.sheets))
    return _without_summaries(book.sheets[title])


def _has_numbers(rows: list[Row], decimal: str) -> bool:
    cells = (cell for row in rows for cell in row.cells)
    return any(WRITTEN[decimal].fullmatch(cell) or DURATION.fullmatch(cell) for cell in cells)


def _asked_for(tabs: list[str], sheet: str | int | None) -> list[str]:
    asked = str(sheet).casefold()
    by_name = [tab for tab in tabs if sheet is None or tab.casefold() == asked]
    return by_name or [tab for number, tab in enumerate(tabs, 1) if str(number) == asked]


def _open(data: bytes, sheet: str | int | None, decimal: str) -> _Workbook:
    import openpyxl  # slow to import, and most files are text

    unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if unpacked > MAX_FILE_BYTES:
        raise OverflowError(f"it unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes")
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        saved = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        written = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=False)
        tabs, titles = _asked_for(saved.sheetnames, sheet), [s.title for s in saved.worksheets]
        sheets = {tab: _sheet(saved[tab], written[tab], decimal) for tab in tabs if tab in titles}
    return _Workbook(tabs, titles, sheets)


def _sheet(saved: "ReadOnlyWorksheet", written: "ReadOnlyWorksheet", decimal: str) -> _Sheet:
    """Read one sheet from two views of it: with formulas as `written`, and with `saved` results."""
    saved.reset_dimensions()  # some programs record a wrong size
    written.reset_dimensions()
    grid, size = [], 0
    formulas: Formulas = {}
    for line, cells in enumerate(written.rows, 1):
        size += len(cells)
        if size > MAX_CELLS or line > EXCEL_ROWS:
            raise OverflowError(f"it is past the limit of {MAX_CELLS:,} cells")
        grid.append([_text(cell, decimal) for cell in cells])
        for position, cell in enumerate(cells, 1):
            if cell.data_type == "f":
                formulas[line, position] = str(getattr(cell.value, "text", cell.value))
    if formulas:
        _fill_in_results(grid, formulas, saved, decimal)
    rows = [Row(line, trim(cells)) for line, cells in enumerate(grid, 1) if any(cells)]
    return _Sheet(rows, formulas)


def _fill_in_results(
    grid: list[list[str]], formulas: Formulas, saved: "ReadOnlyWorksheet", decimal: str
) -> None:
    for line, cells in enumerate(saved.rows, 1):
        for position, cell in enumerate(cells, 1):
            if formula := formulas.get((line, position)):
                # With no saved result it stays as text, so it is refused and not taken for a blank.
                is_saved = cell.value is not None or cell.data_type in ("s", "str")
                grid[line - 1][position - 1] = _text(cell, decimal) if is_saved else formula


def _text(cell: "ReadOnlyCell", decimal: str) -> str:
    """Write a cell as a text file would have it, so that one reader serves both."""
    value = cell.value
    if isinstance(value, float):
        text = repr(value)
        if GROUPED[","].fullmatch(text):
            text += "0"  # or 1.234 could be read as thousands
        return text.replace(".", decimal)
    if isinstance(value, Moment) and not _is_date(cell):
        return _duration(cell)
    return "" if value is None else str(value).translate(PLAIN).strip()


def _is_date(cell: "ReadOnlyCell") -> bool:
    """Whether it is a true date. As h:mm, a duration of over a day comes as one soon after 1900."""
    if not isinstance(cell.value, datetime.datetime):
        return False
    shown = re.sub(r"\[.*?\]", "", cell.number_format)
    return cell.value.year > 1930 or bool(re.search("[dy]", shown, re.IGNORECASE))


def _duration(cell: "ReadOnlyCell") -> str:
    """Write a duration as h:mm:ss, to the millisecond."""
    from openpyxl.utils.datetime import to_excel

    days = to_excel(cell.value, cell.parent.parent.epoch)
    minutes, milliseconds = divmod(round(abs(days) * 86_400_000), 60_000)
    seconds = f"{milliseconds / 1000:06.3f}".removesuffix(".000")
    sign = "-" if days < 0 else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds}"


def _summaries(formulas: Formulas) -> Formulas:
    """Find the formulas that draw on several cells of their own column, or on another such."""
    from openpyxl.utils import get_column_letter

    found: Formulas = {}
    for (line, position), formula in formulas.items():
        neighbours = [formulas.get((line + step, position), "") for step in (-1, 1)]
        if _is_filled_down(formula, neighbours):
            continue
        letter = get_column_letter(position)
        own = rf"(?<![\w!$:])\$?{letter}"  # its column, and not that of another sheet
        lines = {int(number) for number in re.findall(rf"{own}\$?(\d+)(?![\w(])", formula)}
        has_range = re.search(rf"{own}\$?\d*:\$?{letter}(?![A-Z])", formula)
        of_table = re.match(r"=(?:SUBTOTAL\(\d+,|(?:SUM|AVERAGE)\()\w*\[[^]@#[]+\]\)", formula)
        if has_range or of_table or len(lines) > 2 or any((n, position) in found for n in lines):
            found[line, position] = formula
    return found


def _is_filled_down(formula: str, neighbours: list[str]) -> bool:
    """Whether a formula is its neighbour's but for the numbers, as those of data are.

    So are two quartiles, but they share their range.
    """
    if re.sub(r"\d+", "", formula) not in [re.sub(r"\d+", "", other) for other in neighbours]:
        return False
    return not any(_ranges(formula) & _ranges(other) for other in neighbours)


def _ranges(formula: str) -> set[str]:
    return set(re.findall(r"\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?\d+", formula))


def _without_summaries(sheet: _Sheet) -> list[Row]:
    """Drop the rows that hold a summary and no data, with a warning."""
    summaries = _summaries(sheet.formulas)
    lines = {line for line, _ in summaries}
    kept, dropped = [], []
    for row in sheet.rows:
        if row.line not in lines:
            kept.append(row)
        elif _has_data(row, summaries):
            # The summary stays as its formula, which no column takes for a number.
            cells = [summaries.get((row.line, i), cell) for i, cell in enumerate(row.cells, 1)]
            kept.append(Row(row.line, cells))
        else:
            dropped.append(row.line)
    if dropped:
        formula = next(text for (line, _), text in summaries.items() if line == dropped[0])
        noun = "lines" if len(dropped) > 1 else "line"
        shown = f"{noun} {', '.join(map(str, dropped[:12]))}"
        warnings.warn(f"{shown}: left out, as {formula[:40]} sums up other rows", stacklevel=1)
    return kept


def _has_data(row: Row, summaries: Formulas) -> bool:
    others = (cell for i, cell in enumerate(row.cells, 1) if (row.line, i) not in summaries)
    return any(is_value(cell) or cell.startswith("=") for cell in others)
