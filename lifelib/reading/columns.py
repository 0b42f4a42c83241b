"""The columns of a table, and what each seems to hold."""

import re
import shlex
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from lifelib.estimation.spelling import flag, fold
from lifelib.reading import words
from lifelib.reading.cells import GLANCE, Row
from lifelib.reading.numerals import DURATION, is_number
from lifelib.reading.words import CENSORED, FAILED, MISSING, NO, YES


@dataclass(eq=False)
class Column:
    """One column of a table. Its `is_` methods are guesses, from its name and its cells."""

    position: int  # from 1
    name: str
    cells: list[str]
    key: str  # what an option must say to find this column

    def __str__(self) -> str:
        return repr(self.name[:40]) if self.name else str(self.position)

    def option(self, name: str, more: str = "") -> str:
        """Write the option that names this column, ready to be pasted into a shell."""
        return f"--{name} {shlex.quote(self.key + more)}"

    def named(self, pattern: re.Pattern[str]) -> bool:
        """Whether its whole name matches."""
        return pattern.fullmatch(fold(self.name)) is not None

    def mentions(self, pattern: re.Pattern[str]) -> bool:
        """Whether a part of its name matches."""
        return pattern.search(fold(self.name)) is not None

    @cached_property
    def distinct(self) -> set[str]:
        """The distinct cells in plain spelling: all of them, unless they are very many."""
        cells = list(dict.fromkeys(self.cells))
        return set(map(flag, cells[:GLANCE] + cells[-GLANCE:]))

    @cached_property
    def values(self) -> set[str]:
        """The distinct cells that are not blank, or a word such as NA."""
        return self.distinct - MISSING

    def cut(self, rows: int) -> None:
        """Keep only so many rows, and forget what was cached about the others."""
        del self.cells[rows:]
        for cached in "distinct", "values":
            vars(self).pop(cached, None)

    def is_numeric(self) -> bool:
        """Whether at least half of its values are numbers. The others may be slips."""
        return 2 * sum(map(is_number, self.values)) >= len(self.values) > 0

    def is_durations(self) -> bool:
        return any(map(DURATION.fullmatch, self.values))

    def is_dates(self) -> bool:
        if self.is_numeric() and self.mentions(words.TIME_WORD):
            return False
        dates = sum(bool(words.DATE.fullmatch(value)) for value in self.values)
        return 2 * dates > len(self.values) or self.mentions(words.DATE_NAME)

    def is_time(self) -> bool:
        """Whether its whole name is a usual one for times."""
        return self.named(words.TIME_NAME)

    def speaks_of_time(self) -> bool:
        return self.is_time() or self.mentions(words.TIME_WORD)

    def is_coded(self) -> bool:
        """Whether it holds only the codes 0, 1 and 2, and more than one of them."""
        return len(self.cells) > 2 and len(self.values) > 1 and self.values <= {"0", "1", "2"}

    def numbers_rows(self) -> bool:
        """Whether it goes up by one: for three rows from 0 or 1, or for five from any start."""
        cells = [flag(cell) for cell in self.cells[:GLANCE]]
        if len(cells) < 3 or not cells[0].isdecimal() or len(cells[0]) > 18:
            return False
        first = int(cells[0])
        runs = all(cell.lstrip("0") == str(first + i).lstrip("0") for i, cell in enumerate(cells))
        return runs and (first < 2 or len(cells) > 4)

    def is_index(self) -> bool:
        """Whether it holds the units' serial numbers or names."""
        if any(is_number(value) and not value.isdecimal() for value in self.values):
            return False
        if self.named(words.UNIT_NAME):
            return True
        if self.named(words.INDEX_NAME) and (self.name or self.position == 1):
            return True
        # X is what R's read.csv calls the row names.
        return self.numbers_rows() and (self.name == "X" or not self.speaks_of_time())

    def is_named_status(self) -> bool:
        """Whether its name says that it is a status, and its values do not deny that."""
        if self.is_numeric() and any(is_number(v) and len(v.lstrip("-")) > 1 for v in self.values):
            return False
        if self.mentions(words.SUSPENSIONS_NAME) or self.named(words.STATUS_NAME):
            return not (self.is_numeric() and self.mentions(words.TIME_WORD))
        return (
            self.mentions(words.ONE_MAY_SURVIVE) and bool(self.values) and self.values <= YES | NO
        )

    def is_status(self) -> bool:
        """Whether its name or its values say that it tells the failures from the censored."""
        if self.is_named_status():
            return True
        if any(len(value) > 1 and CENSORED.fullmatch(value) for value in self.values):
            return not self.named(words.NOTE_NAME)
        return self._holds_only_statuses() and not self.is_index()

    def _holds_only_statuses(self) -> bool:
        """Whether every value is a status, such as 1, no or S, and not all are failures."""
        others = {value for value in self.values - YES if not FAILED.fullmatch(value)}
        if not others:
            return self.values >= {"t", "f"}  # R's F looks like a failure
        return all(value in NO or CENSORED.fullmatch(value) for value in others)

    def is_count(self) -> bool:
        """Whether it says how many units share each row."""
        may_number_rows = re.fullmatch("n|number|units", fold(self.name)) and self.numbers_rows()
        serial = self.named(words.UNIT_NAME) or may_number_rows
        return self.named(words.COUNT_NAME) and self.is_numeric() and not serial


def columns_of(header: list[str], rows: list[Row]) -> list[Column]:
    """Turn rows into columns, and leave out any that has neither a name nor a cell."""
    width = max(len(header), max(len(row.cells) for row in rows))
    # One very long row would fill the memory with the blanks under it.
    if width > 100 and width * len(rows) > 20 * sum(len(row.cells) for row in rows):
        raise ValueError(f"most rows are far shorter than {width} cells: check the separators")
    names = [*header, *[""] * (width - len(header))]
    columns = []
    for i, (name, key) in enumerate(zip(names, _keys(names), strict=True)):
        cells = [row.cells[i] if i < len(row.cells) else "" for row in rows]
        if name or any(cells):
            columns.append(Column(i + 1, name, cells, key))
    return columns


def _keys(names: list[str]) -> list[str]:
    """Give each column's name if an option could take it, and it is unique; else its position."""
    uses = Counter(map(fold, names))
    keys = []
    for position, name in enumerate(names, 1):
        is_usable = re.fullmatch(r"(?!none$|all$)[^\W\d][^=!,]{0,39}", fold(name))
        keys.append(
            " ".join(name.split()) if is_usable and uses[fold(name)] == 1 else str(position)
        )
    return keys


def without(columns: list[Column], *unwanted: Column | None) -> list[Column]:
    return [column for column in columns if column not in unwanted]


def listing(columns: list[Column], most: int = 12) -> str:
    shown = ", ".join(map(str, columns[:most]))
    return f"{shown}, ..." if len(columns) > most else shown


def find(columns: list[Column], key: str, option: str) -> Column:
    """Find a column by its exact name, or else by that in any letter case, or by its position."""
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
