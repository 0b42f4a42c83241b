"""The one reader of users' data files. docs/data.md lists what it takes and what it refuses."""

import gc
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from lifelib.estimation.sample import Sample
from lifelib.estimation.spelling import fold
from lifelib.limits import MAX_FILE_BYTES
from lifelib.reading.cells import Row
from lifelib.reading.columns import columns_of
from lifelib.reading.conversion import Table
from lifelib.reading.headers import split_header
from lifelib.reading.leftovers import account_for_leftovers
from lifelib.reading.lists import is_list, sample_of_list
from lifelib.reading.request import COLUMN_OPTIONS, Request
from lifelib.reading.roles import assign, find_factors
from lifelib.reading.text_files import decode, text_rows
from lifelib.reading.words import SUSPENSIONS_NAME
from lifelib.reading.workbooks import workbook_rows

READER_OPTIONS = (*COLUMN_OPTIONS, "ignore", "decimal", "encoding", "sheet")


def read_sample(
    source: str | Path,
    *,
    column: str | int | None = None,
    event: str | int | None = None,
    count: str | int | None = None,
    suspensions: str | int | None = None,
    upper: str | int | None = None,
    entry: str | int | None = None,
    covariates: Mapping[str, Sequence[str | int]] | None = None,
    factors: str | int | Sequence[str | int] | None = None,
    ignore: str | int | Sequence[str | int] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Sample:
    """Read lifetimes from a text file, an .xlsx workbook, or standard input ("-").

    A column is named by its header, in any letter case, or by its position from 1.
    `column="all"` takes every number. `event="mode=seal,valve"` names the values that mark a
    failure, and `event="mode!=running"` those that do not. `covariates` names columns for each
    parameter, as in `{"scale": ["age", "sex"]}`, and `factors` those of them whose numbers are
    only the names of groups. Whatever is left out is warned of.
    """
    given = zip(COLUMN_OPTIONS, (column, event, count, suspensions, upper, entry), strict=True)
    keys = {option: "" if key is None else str(key) for option, key in given}
    request = Request(keys, _as_list(ignore), covariates or {}, _as_list(factors))
    name = "standard input" if source == "-" else source
    try:
        _check_options(request, decimal)
        # Warnings are held back until the end, so that a refusal comes without any.
        with _collector_paused(), warnings.catch_warnings(record=True, action="always") as notes:
            rows, delimiter = _rows(_read_bytes(source), request, decimal, encoding, sheet)
            sample = _sample(rows, delimiter, decimal, request)
    except ValueError as error:
        raise ValueError(" ".join(f"{name}: {error}".splitlines())) from None
    for note in dict.fromkeys(str(note.message) for note in notes or ()):
        warnings.warn(f"{name}: {note}", stacklevel=2)
    return sample


def _as_list(keys: str | int | Sequence[str | int] | None) -> list[str]:
    if keys is None:
        return []
    return list(map(str, keys)) if isinstance(keys, list | tuple) else [str(keys)]


def _check_options(request: Request, decimal: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise ValueError(f"--decimal is '.' or ',', not {decimal!r}")
    if request.factors and not request.covariates:
        raise ValueError("--factors needs --covariates")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would take as long as reading a million rows does."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def _read_bytes(source: str | Path) -> bytes:
    try:
        if source == "-":
            return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        with open(Path(source).expanduser(), "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, RuntimeError) as error:
        raise ValueError(f"{getattr(error, 'strerror', error)}: check the path") from None


def _rows(
    data: bytes,
    request: Request,
    decimal: str | None,
    encoding: str | None,
    sheet: str | int | None,
) -> tuple[list[Row], str]:
    """Give the rows of a text file or a workbook, and their delimiter ("" where there is none)."""
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"larger than the limit of {MAX_FILE_BYTES:,} bytes: use a part of it")
    if data.startswith(b"PK\x03\x04"):  # a zip archive
        return workbook_rows(data, sheet, decimal or "."), ""
    if sheet is not None:
        raise ValueError("not an .xlsx workbook, so it has no sheets: leave out --sheet")
    return text_rows(decode(data, encoding), decimal, request.implies_columns)


def _sample(rows: list[Row], delimiter: str, decimal: str | None, request: Request) -> Sample:
    """Read the rows as one list of failures, or else as a table."""
    wanted = fold(request.keys["column"])
    header, rows = split_header(rows, delimiter, wanted)
    if wanted == "all" and "all" not in map(fold, header):
        _check_column_all(header, request)
        return sample_of_list(rows, delimiter, decimal, header)
    if not header and request.is_empty and is_list(rows):
        return sample_of_list(rows, delimiter, decimal, header)
    _refuse_wide_rows(header, rows)
    columns = columns_of(header, rows)
    roles = assign(columns, request, rows[0].line)
    account_for_leftovers(roles)
    roles.factors = find_factors(columns, request.factors, roles)
    dots_may_group = delimiter == ";" and len(columns) > 1
    return Table(roles, [row.line for row in rows], decimal, dots_may_group).sample()


def _check_column_all(header: list[str], request: Request) -> None:
    """Refuse `--column all` where something shows that not every number is a failure."""
    if request.names_other_columns:
        raise ValueError("--column all takes every number as a time: name no other column")
    for name in header:
        if SUSPENSIONS_NAME.search(fold(name)) and not request.keys["event"]:
            problem = f"--column all would read {name!r} as failures"
            raise ValueError(f"{problem}: leave the option out, or add --event none if they are")


def _refuse_wide_rows(header: list[str], rows: list[Row]) -> None:
    for row in rows:
        if len(row.cells) > len(header) > 1:
            raise ValueError(
                f"line {row.line}: {len(row.cells)} cells under {len(header)} headers: "
                "name every column, and quote any cell that holds the separator"
            )
