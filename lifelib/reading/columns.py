"""Find the header among rows of cells, and tell what each column holds."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from lifelib.reading.cells import Row
from lifelib.reading.numerals import MISSING, is_number

FAILED = {"1", "true", "yes", "y", "f", "failed", "failure", "fail", "event", "dead", "died"}
CENSORED = {"0", "false", "no", "n", "s", "c", "censored", "suspended", "suspension", "alive"}
TIME_NAME = re.compile(r"(life ?)?times?|life|t|x|hours?|days?|weeks?|months?|years?|cycles|age")
INDEX_NAME = re.compile(r"|#|unnamed.*|index|rownames|row|obs|no\.?|nr\.?|(.* )?id|serial.*")
STATUS_NAME = re.compile(r"(.* )?(status|state|event|cens\w*|delta|failed|observed|suspended)")
COUNT_NAME = re.compile(r"n|(.* )?(counts?|freq\w*|qty|quantity|units|weights|failures)|number.*")


def fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def flag(cell: str) -> str:
    """A status in its plain spelling: "1.0" is "1", and "Failed." is "failed"."""
    return re.sub(r"(?<=\d)[.,]0+$|(?<=\w)\.$", "", fold(cell))


@dataclass(eq=False)
class Column:
    position: int
    name: str
    cells: list[str]

    def __str__(self) -> str:
        return repr(self.name[:40]) if self.name else str(self.position)

    def is_numeric(self) -> bool:
        cells = [cell for cell in self.cells[:1000] if cell.casefold() not in MISSING]
        return 2 * sum(map(is_number, cells)) >= len(cells) > 0

    def is_time(self) -> bool:
        return TIME_NAME.fullmatch(fold(self.name)) is not None

    def counts_rows(self) -> bool:
        cells = [flag(cell) for cell in self.cells[:1000]]
        runs = ([str(i + first) for i in range(len(cells))] for first in (0, 1))
        return len(cells) > 2 and cells in runs

    def is_index(self) -> bool:
        if INDEX_NAME.fullmatch(fold(self.name)) and (self.name or self.position == 1):
            return True
        return self.counts_rows() and (self.name == "X" or not self.is_time())  # X: R's read.csv

    def is_status(self) -> bool:
        if STATUS_NAME.fullmatch(fold(self.name)):
            return True
        values = {flag(cell) for cell in set(self.cells[:1000])} - MISSING
        known = values <= FAILED | CENSORED | {"t"} and not self.is_index()
        return known and not values <= FAILED

    def is_count(self) -> bool:
        return COUNT_NAME.fullmatch(fold(self.name)) is not None and not self.counts_rows()


def is_value(cell: str) -> bool:
    """Whether a cell was meant as a value, well written or not, and so is no header."""
    if cell.casefold() in MISSING | {"inf", "-inf", "infinity"}:
        return len(cell) > 1
    if re.fullmatch(r"[\d.,]+ ?(?:hours?|hrs?|min|days?|weeks?|months?|years?|cycles|km)", cell):
        return True
    return re.fullmatch(r"[^\w=]*\d[\W\d]*(?:[^\W\d][\W\d]*)?", cell[:60]) is not None


def usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows[-1000:])
    return max(widths, key=lambda width: (widths[width], width))


def split_header(rows: list[Row], delimiter: str, wanted: str) -> tuple[list[str], list[Row]]:
    """The header (empty where there is none) and the rows of data. Titles are left behind."""
    if len(rows) > 1 and rows[0].cells == ["", "0"]:  # pandas' header for a series with no name
        return ["", "time"], rows[1:]

    def is_data(cells: list[str]) -> bool:
        values = sum(map(is_value, cells[:100]))
        if delimiter in (" ", ",") and is_value(rows[-1].cells[0]) and cells[0][:1].isalpha():
            prose = delimiter == " " or len(cells) != width  # such as "Table 2 Failure times"
            prose &= not (values > 1 and is_value(cells[-1]))  # but not "The data are 1.5 2.5"
            if prose and not is_value(cells[0]) and 2 * values <= len(cells[:100]):
                return False
        return values > 0

    width = usual_width(rows) if rows else 0
    start = next((i for i, row in enumerate(rows) if is_data(row.cells)), None)
    if start is None:
        raise ValueError("no numbers found: give one lifetime a row, or a list of numbers")
    # A row that names the times is the header, even if the first value below it is a word.
    for i in reversed(range(start)):
        names = [fold(cell) for cell in rows[i].cells]
        fits = i == start - 1 or len(names) == width >= len(rows[i + 1].cells)
        if fits and any(TIME_NAME.fullmatch(name) or name == wanted != "" for name in names):
            start = i + 1
            break
    header, body = rows[start - 1].cells if start else [], rows[start:]
    if header and len(header) == width - 1 and columns_of([], body[:1000])[0].counts_rows():
        return ["", *header], body  # R's write.table gives the row names no header
    sentence = delimiter == " " and (len(header) != width or any(map(is_value, header)))
    if sentence or (len(header) == 1 and width > 2):
        return [], body
    return header, body


def columns_of(header: list[str], rows: list[Row]) -> list[Column]:
    width = max(len(header), max(len(row.cells) for row in rows))
    if width > 100 and width * len(rows) > 20 * sum(len(row.cells) for row in rows):
        raise ValueError(f"most rows are far shorter than {width} cells: check the separators")
    columns = [
        Column(
            i + 1,
            header[i] if i < len(header) else "",
            [cells[i] if i < len(cells) else "" for _, cells in rows],
        )
        for i in range(width)
    ]
    return [column for column in columns if column.name or any(column.cells)]


def is_list(rows: list[Row]) -> bool:
    """Whether rows with no header are one list of numbers, and not a table of variables."""
    width = usual_width(rows)
    full = [row for row in rows[:1000] if len(row.cells) == width]
    if len(rows) == 1 or len(full) == 1:
        return True
    columns = columns_of([], full)
    if len(columns) == 1:
        return len(columns_of([], rows)) == 1
    if len(columns) == 2 or (len(columns) == 3 and len(full) == len(rows)):
        return False
    whole = {all(cell.isdigit() for cell in column.cells) for column in columns}
    telling = any(c.is_status() or c.counts_rows() or not c.is_numeric() for c in columns)
    return not telling and (len(whole) == 1 or len(full) < 5)


def listing(columns: list[Column]) -> str:
    return ", ".join(map(str, columns[:12])) + ", ..." * (len(columns) > 12)


def find(columns: list[Column], key: str, option: str) -> Column:
    found = (
        [column for column in columns if column.name == key]
        or [column for column in columns if fold(column.name) == fold(key)]
        or [column for column in columns if str(column.position) == key]
    )
    if len(found) > 1:
        raise ValueError(f"several columns are named {key!r}: give {option} a position, from 1")
    if not found:
        raise ValueError(f"there is no column {key!r}: give {option} one of {listing(columns)}")
    return found[0]


def only_times(columns: list[Column], line: int) -> Column:
    """The one column that can hold the times."""
    found = [column for column in columns if column.is_numeric() or column.is_time()]
    if any(column.name for column in columns):
        found = [column for column in found if not column.is_index()] or found
    found = [column for column in found if not (column.is_status() or column.is_count())] or found
    found = found or columns
    if not found:
        raise ValueError("no column is left for the times: check --event and --count")
    if len(found) > 1:
        raise ValueError(
            f"line {line}: the times could be in columns {listing(found)}: choose with --column, "
            "or give --column all if every number is a time"
        )
    return found[0]
