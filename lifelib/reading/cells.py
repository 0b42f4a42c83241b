"""Rows of cells, and how text with a known delimiter is split into them."""

import csv
import io
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from lifelib.limits import MAX_OBSERVATIONS
from lifelib.reading.numerals import HAS_NUMBER, is_number

if TYPE_CHECKING:
    from _csv import Reader

GLANCE = 1000  # rows: enough to tell what a table or a column holds
MAX_CELLS = 5 * MAX_OBSERVATIONS
TOO_MANY = f"past the limit of {MAX_OBSERVATIONS:,} observations: use a part of it"
# For `str.translate`: full-width characters become ASCII, and invisible ones go.
PLAIN: dict[int, int | None] = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
PLAIN |= dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


class Row(NamedTuple):
    """The cells of a row, up to its last filled one, and the line on which it starts."""

    line: int
    cells: list[str]


def trim(cells: list[str]) -> list[str]:
    """Drop the empty cells from the end of a row that is not all empty."""
    while not cells[-1]:
        cells.pop()
    return cells


def is_too_long(text: str) -> bool:
    """Whether it has too many cells or rows. This comes first: splitting them takes gigabytes."""
    if sum(map(text.count, ",;\t| ")) > MAX_CELLS:
        return True
    if (lines := text.count("\n") + 1) <= MAX_OBSERVATIONS:
        return False
    head = enumerate(text[:50_000].split("\n")[:-1], 1)
    last_title = max((n for n, line in head if line and not HAS_NUMBER.search(line)), default=0)
    blank_at_end = text.count("\n", len(text.rstrip()))
    return lines - last_title - blank_at_end > MAX_OBSERVATIONS


def split_rows(text: str, delimiter: str) -> list[Row]:
    """Give the rows that hold anything. With "" for the delimiter, each is one cell."""
    rows, line = [], 1
    reader = _reader(io.StringIO(text), delimiter)
    written: list[str] = []  # the lines of the text, once a row that spans several needs them
    try:
        for raw in reader:
            cells = list(map(str.strip, raw))
            if reader.line_num > line:
                written = written or text.split("\n")
                _check_quotes(written[line - 1 : reader.line_num], delimiter)
            if any(cells):
                rows.append(Row(line, cells if cells[-1] else trim(cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}: check its quotes and separators") from None
    return rows


def split_line(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(_reader([line], delimiter), [])]


def _reader(lines: Iterable[str], delimiter: str, strict: bool = False) -> "Reader":
    return csv.reader(lines, delimiter=delimiter or "\0", skipinitialspace=True, strict=strict)


def _check_quotes(lines: list[str], delimiter: str) -> None:
    """Refuse a row of several lines if it is no valid CSV, or its quotes swallow a row of data."""
    try:
        [record] = _reader((line.rstrip() + "\n" for line in lines), delimiter, strict=True)
    except (csv.Error, ValueError):
        raise csv.Error("a quotation mark is not closed") from None
    for cell in record:
        for line in cell.split("\n")[1:]:
            cells = line.split(delimiter or "\0")
            if delimiter != " " and len(cells) >= len(record) and any(map(is_number, cells)):
                raise csv.Error("a quotation mark is not closed")
