"""The one reader of users' data files. docs/data.md lists what it takes and what it refuses."""

import gc
import re
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lifelib.estimation.sample import Sample
from lifelib.limits import MAX_FILE_BYTES
from lifelib.reading import columns as layout
from lifelib.reading.cells import Row, split_cells
from lifelib.reading.columns import CENSORED, FAILED, Column, flag, fold
from lifelib.reading.numerals import MISSING, settled_mark, to_numbers

READER_OPTIONS = ("column", "event", "count", "decimal", "encoding", "sheet")
SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median", "sd"}


def read_sample(
    source: str | Path,
    *,
    column: str | int | None = None,
    event: str | int | None = None,
    count: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Sample:
    """Read lifetimes from a text file, an .xlsx workbook, or standard input ("-").

    `column`, `event` and `count` are headers, in any letter case, or positions from 1.
    `column="all"` takes every number; `event="status=2"` names the value that marks a failure;
    "none" for `event` or `count` ignores a column that looks like one.
    """
    keys = ["" if key is None else str(key) for key in (column, event, count)]
    collecting = gc.isenabled()
    gc.disable()  # looking for cycles among a million rows would take as long as reading them
    try:
        if decimal not in (None, ".", ","):
            raise ValueError(f"--decimal is '.' or ',', not {decimal!r}")
        by_column = any(key.casefold() not in ("", "all", "none") for key in keys[1:])
        by_column |= keys[0].isdigit()
        rows, delimiter = split_cells(_read_bytes(source), decimal, encoding, sheet, by_column)
        return _sample(rows, delimiter, decimal, *keys)
    except ValueError as error:
        name = "standard input" if source == "-" else source
        raise ValueError(" ".join(f"{name}: {error}".splitlines())) from None
    finally:
        if collecting:
            gc.enable()


def _read_bytes(source: str | Path) -> bytes:
    try:
        if source == "-":
            return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        with open(Path(source).expanduser(), "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, RuntimeError) as error:
        raise ValueError(f"{getattr(error, 'strerror', error)}: check the path") from None


def _sample(
    rows: list[Row], delimiter: str, decimal: str | None, column: str, event: str, count: str
) -> Sample:
    def lifetimes(cells: list[str], lines: list[int]) -> np.ndarray:
        values = to_numbers(cells, lines, decimal, delimiter == ";" and len(header) > 1)
        rule = "is not a positive, finite time: correct it or delete the line"
        _require((values > 0) & (values < np.inf), cells, lines, rule)
        return values

    header, rows = layout.split_header(rows, delimiter, fold(column))
    everything = fold(column) == "all" and "all" not in map(fold, header)
    if everything and {event, count} - {"", "none"}:
        raise ValueError("--column all takes every number as a time: leave out --event and --count")
    if everything or not (header or column or event or count) and layout.is_list(rows):
        margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
        cells = [cell for row in rows for cell in row.cells[margin:]]
        lines = [row.line for row in rows for _ in row.cells[margin:]]
        if delimiter == "," and not header:  # a pasted list may lose some of its commas
            lines = [n for n, cell in zip(lines, cells, strict=True) for _ in cell.split() or [""]]
            cells = [word for cell in cells for word in cell.split() or [""]]
        return Sample(lifetimes(cells, lines))

    for row in rows:
        if len(row.cells) > len(header) > 1:
            raise ValueError(
                f"line {row.line}: {len(row.cells)} cells under {len(header)} headers: "
                "name every column, and quote any cell that holds the separator"
            )
    columns, lines = layout.columns_of(header, rows), [row.line for row in rows]
    failure = None
    if "=" in event and fold(event) not in map(fold, header):
        event, failure = event.rsplit("=", 1)
    status, units = (
        layout.find(columns, key, option) if key.casefold() not in ("", "none") else None
        for key, option in ((event, "--event"), (count, "--count"))
    )
    rest = [other for other in columns if other not in (status, units)]
    times = (
        layout.find(columns, column, "--column") if column else layout.only_times(rest, lines[0])
    )
    if times not in rest or (status and status is units):
        raise ValueError("--column, --event and --count must name different columns")
    for other in rest:
        if other is not times and not event and other.is_status():
            raise _unnamed(other, "marks censored times", "--event")
        if other is not times and not count and other.is_count():
            raise _unnamed(other, "counts units", "--count")
        if other is not times and fold(other.cells[-1]).rstrip(":") in SUMMARIES:
            raise ValueError(f"line {lines[-1]}: {other.cells[-1]!r} is no observation: delete it")
    values, counts = lifetimes(times.cells, lines), None
    if units:
        mark = decimal or settled_mark(units.cells) or settled_mark(times.cells)
        counts = to_numbers(units.cells, lines, mark, delimiter == ";")
        whole = (counts >= 0) & (counts < 2**53) & (counts == np.floor(counts))
        _require(whole, units.cells, lines, "is not a whole number of units: correct it")
    events = _events(status, lines, failure) if status else None
    return Sample(values, events, counts, label=" ".join(times.name.split()) or "time")


def _unnamed(column: Column, role: str, option: str) -> ValueError:
    return ValueError(
        f"column {column} looks as if it {role}: "
        f"give {option} {column} to use it, or {option} none to ignore it"
    )


def _events(status: Column, lines: list[int], failure: str | None) -> np.ndarray:
    spelling = {cell: flag(cell) for cell in set(status.cells)}
    seen = set(spelling.values())
    way_out = f"name the value that marks a failure, as in --event {status.position}=VALUE"
    if failure is not None:
        failed, censored = {flag(failure)}, seen - MISSING
        if not failed & seen:
            raise ValueError(f"column {status} never holds {failure!r}: {way_out}")
    elif re.search("censored|suspended", fold(status.name)) and seen & {
        "1",
        "true",
        "yes",
        "y",
        "t",
    }:
        raise ValueError(f"in column {status}, 1 or true may mean censored: {way_out}")
    elif "t" in seen:  # R's T and F, where F is not "failed"
        failed, censored = {"t"}, {"f"}
    else:
        failed, censored = FAILED, CENSORED
    meaning = dict.fromkeys(censored, 0) | dict.fromkeys(failed, 1)
    events = np.array([meaning.get(spelling[cell], -1) for cell in status.cells])
    rule = f"is not 1/0, true/false, failed/censored or F/S: correct it, or {way_out}"
    _require(events >= 0, status.cells, lines, rule)
    return events


def _require(good: np.ndarray, cells: Sequence[str], lines: Sequence[int], rule: str) -> None:
    if not good.all():
        first = int(np.argmin(good))
        raise ValueError(f"line {lines[first]}: {cells[first][:40]!r} {rule}")
