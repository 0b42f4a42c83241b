"""Find the column of times where the user has named none. If two could be it, the user is asked."""

import re
from collections.abc import Callable

from lifelib.estimation.spelling import fold
from lifelib.reading import words
from lifelib.reading.columns import Column, listing, without
from lifelib.reading.numerals import FROM_DATES


def find_times(columns: list[Column], line: int) -> Column:
    """Give the one column that can hold the times. `line` is that of the first row."""
    numbers = _unless_all(_measurements(columns), lambda c: c.is_durations() and not c.is_time())
    found = _unless_all(numbers, lambda column: is_earlier_age(column, numbers)) or columns
    if not found:
        raise ValueError("no column is left for the times: check --event, --count and --ignore")
    if len(found) > 1:
        raise ValueError(
            f"line {line}: the times could be in columns {listing(found)}: choose with --column, "
            "adding --suspensions if another holds units that did not fail; or give --column all "
            "if every number is a failure"
        )
    return found[0]


def is_earlier_age(column: Column, others: list[Column]) -> bool:
    """Whether it is named as the age at which units were first, or last, seen working."""
    name = words.TIME_WORD.sub("", fold(column.name))
    if re.search(r"[^\W\d]", words.BESIDE_EARLIER.sub("", name)):  # such as "initial voltage"
        return False
    has_later = any(
        other.speaks_of_time() or other.mentions(words.UPPER_NAME)
        for other in without(others, column)
    )
    return column.mentions(words.ENTRY_NAME) or (column.mentions(words.LOWER_NAME) and has_later)


def _unless_all(columns: list[Column], unlikely: Callable[[Column], bool]) -> list[Column]:
    """Drop the unlikely columns, unless that leaves none."""
    return [column for column in columns if not unlikely(column)] or columns


def _measurements(columns: list[Column]) -> list[Column]:
    """Give the columns that hold numbers, but for dates, statuses, counts and serial numbers."""
    dates = [column for column in columns if column.is_dates()]
    found = [c for c in without(columns, *dates) if c.is_numeric() or c.is_time()]
    found += filter(Column.is_durations, without(columns, *found))
    found = _unless_all(found, lambda column: column.is_status() or column.is_count())
    is_bare = not dates and not any(column.name for column in columns)
    serial = _serial_numbers(found, cautious=is_bare or len(columns) == 1)
    found = without(found, *serial)
    if not found:
        _refuse_without_times(dates, serial)
    return found


def _serial_numbers(candidates: list[Column], cautious: bool) -> list[Column]:
    """Give the columns that number the units. If `cautious`, a column's name must say so."""
    indexes = [column for column in candidates if column.is_index()]
    if cautious:
        return [column for column in indexes if column.name and column.named(words.INDEX_NAME)]
    return [c for c in indexes if c.name or c.numbers_rows() or c.position == 1]


def _refuse_without_times(dates: list[Column], serial: list[Column]) -> None:
    """Say why a table has no times, if it has dates or serial numbers in their place."""
    if dates:
        raise ValueError(f"it holds dates (in {listing(dates)}) and no times: {FROM_DATES}")
    if serial:
        raise ValueError(
            f"column {serial[0]} looks as if it numbers the units, and no other holds numbers: "
            f"add the times, or give {serial[0].option('column')} if these are they"
        )
