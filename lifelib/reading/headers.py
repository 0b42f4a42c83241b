"""Find the header among rows of cells, below any titles and settings."""

import warnings
from collections import Counter

from lifelib.estimation.spelling import fold
from lifelib.reading.cells import GLANCE, Row
from lifelib.reading.columns import columns_of
from lifelib.reading.numerals import is_value
from lifelib.reading.words import TIME_NAME, TIME_WORD

_LONGEST_PREAMBLE = 50  # rows


def usual_width(rows: list[Row]) -> int:
    """Give the commonest number of cells in the last rows, or of two such the larger."""
    widths = Counter(len(row.cells) for row in rows[-GLANCE:])
    return max(widths, key=lambda width: (widths[width], width))


def _names_the_times(row: Row, wanted: str) -> bool:
    """Whether a cell is a usual name for times, or the one that --column has `wanted`."""
    names = list(map(fold, row.cells))
    return any(map(TIME_NAME.fullmatch, names)) or (bool(wanted) and wanted in names)


def _without_preamble(rows: list[Row], wanted: str) -> list[Row]:
    """Drop lines such as "Temperature,25", where a gap parts them from a header of the times."""
    for i, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        if is_value(next(filter(None, row.cells))):
            break
        if any(map(is_value, row.cells)):
            continue
        if _names_the_times(row, wanted):
            ends = (above.cells[-1] for above in rows[:i] if len(above.cells) == len(row.cells) > 1)
            if any(map(is_value, ends)) and row.line > rows[i - 1].line + 1:
                warnings.warn(f"all above the header in line {row.line} is left out", stacklevel=1)
                return rows[i:]
            break
    return rows


def _is_data(cells: list[str], rows: list[Row], delimiter: str, width: int) -> bool:
    """Whether a row holds a value, and is no title such as "Table 2 Failure times"."""
    values = sum(map(is_value, cells[:100]))
    starts_with_word = cells[0][:1].isalpha() and not is_value(cells[0])
    if delimiter in (" ", ",") and starts_with_word and is_value(rows[-1].cells[0]):
        ends_in_data = values > 1 and is_value(cells[-1])  # such as "The data are 1.5 2.5"
        is_prose = (delimiter == " " or len(cells) != width) and not ends_in_data
        if is_prose and 2 * values <= len(cells[:100]):
            return False
    return values > 0


def _naming_the_times(rows: list[Row], start: int, width: int, wanted: str) -> int | None:
    """Find a row above `start` that names the times. It is the header, even if a word is below."""
    for i in reversed(range(start)):
        fits = i == start - 1 or len(rows[i].cells) == width >= len(rows[i + 1].cells)
        if fits and _names_the_times(rows[i], wanted):
            return i
    return None


def _warn_of_a_rival_header(above: Row, header: Row, width: int) -> None:
    """Warn if the line above could be the header, and this one a row without its time."""
    is_rival = above.line == header.line - 1 and len(above.cells) == width
    if is_rival and not TIME_WORD.search(fold(" ".join(header.cells))):
        taken = f"line {header.line} is taken for the header, and not for a row"
        warnings.warn(f"{taken}: if it is a row, fill in its time", stacklevel=1)


def _as_header(cells: list[str], body: list[Row], delimiter: str, width: int) -> list[str]:
    """Give the columns' names from the row above the data, or none if that is only a title."""
    if cells and len(cells) == width - 1 and columns_of([], body[:GLANCE])[0].numbers_rows():
        return ["", *cells]  # R's write.table gives the row names no header
    is_sentence = delimiter == " " and (len(cells) != width or any(map(is_value, cells)))
    return [] if is_sentence or (len(cells) == 1 and width > 2) else cells


def split_header(rows: list[Row], delimiter: str, wanted: str) -> tuple[list[str], list[Row]]:
    """Give the header (empty where there is none) and the rows of data, without any titles.

    `wanted` is the name that --column gives, after `fold`.
    """
    if len(rows) > 1 and rows[0].cells == ["", "0"]:  # pandas' header for a series with no name
        return ["", "time"], rows[1:]
    rows = _without_preamble(rows, wanted)
    width = usual_width(rows) if rows else 0
    data = (i for i, row in enumerate(rows) if _is_data(row.cells, rows, delimiter, width))
    if (start := next(data, None)) is None:
        raise ValueError("no numbers found: give one lifetime a row, or a list of numbers")
    if (header := _naming_the_times(rows, start, width, wanted)) is not None:
        start = header + 1
    elif start > 1:
        _warn_of_a_rival_header(rows[start - 2], rows[start - 1], width)
    body = rows[start:]
    return _as_header(rows[start - 1].cells if start else [], body, delimiter, width), body
