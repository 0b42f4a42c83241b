"""Refuse a table in which two columns of numbers tell between them which units failed.

Read as one column of failures, such a table would give a wrong fit without a sign.
"""

from lifelib.estimation.spelling import flag
from lifelib.reading import words
from lifelib.reading.columns import Column, without


def refuse_other_layouts(columns: list[Column], times: Column | None) -> None:
    """Raise an error that gives the options for such a layout. `times` is what --column names."""
    numeric = [column for column in columns if column.is_numeric()]
    failed, suspended = _failed_and_suspended(numeric)
    if suspended:
        _refuse_suspensions(suspended[0], failed, without(columns, *failed, *suspended), times)
    if not any(column.is_status() for column in columns):
        _refuse_intervals(numeric)


def _refuse_suspensions(
    suspended: Column, failed: list[Column], rest: list[Column], times: Column | None
) -> None:
    """Refuse a column that speaks of suspensions, as holding either their counts or their times."""
    timed = list(filter(_may_be_times, rest))
    if failed and timed and not failed[0].mentions(words.TIME_WORD):
        _refuse_counts(failed[0], suspended)
        return
    candidates = [*failed, *timed]
    if candidates and not any(map(Column.is_status, rest)):
        _refuse_suspended_times(times or candidates[0], suspended, beside_failures=bool(failed))


def _may_be_times(column: Column) -> bool:
    return column.is_numeric() and not column.is_index() and not column.is_count()


def _failed_and_suspended(numeric: list[Column]) -> tuple[list[Column], list[Column]]:
    """Give the columns whose names speak of failures, and those that speak of suspensions."""
    suspended = [column for column in numeric if column.mentions(words.SUSPENSIONS_NAME)]
    others = without(numeric, *suspended)
    failed = [c for c in others if c.mentions(words.FAILURES_NAME) or c.named(words.FAILED)]
    if failed and not suspended:  # words such as "running" say so only beside failures
        suspended = [column for column in others if column.named(words.CENSORED)]
    return failed, suspended


def _refuse_counts(failed: Column, suspended: Column) -> None:
    """Refuse a life table, which counts the failures and the suspensions at each time."""
    counts = failed.values | suspended.values
    if all(map(str.isdecimal, counts)) and not counts <= {"0", "1"}:
        raise ValueError(
            f"columns {failed} and {suspended} look as if they count the units that "
            f"failed and that were suspended at each time: give {failed.option('count')} "
            f"{suspended.option('suspensions')}"
        )


def _refuse_suspended_times(times: Column, other: Column, beside_failures: bool) -> None:
    """Refuse suspended times beside the failures' times, unless they are only a status's codes."""
    has_gaps = beside_failures and bool(times.distinct & words.MISSING)
    holds_codes = other.values <= {"-1", "0", "1", "2"} and not has_gaps
    if times is not other and not holds_codes:
        raise ValueError(
            f"column {other} looks as if it holds the times of units that did not fail: give "
            f"{times.option('column')} {other.option('suspensions')} if so, or else "
            f"{other.option('ignore')}"
        )


def _refuse_intervals(numeric: list[Column]) -> None:
    """Refuse two columns that are named as ends, if in some row they are equal or one is open."""
    lowers = [column for column in numeric if column.mentions(words.LOWER_NAME)]
    uppers = [c for c in numeric if c.mentions(words.UPPER_NAME) and c not in lowers]
    if not lowers or not uppers:
        return
    lower, upper = lowers[0], uppers[0]
    ends = zip(lower.cells, upper.cells, strict=True)
    if any(low == high or {flag(low), flag(high)} & words.NO_END for low, high in ends):
        raise ValueError(
            f"columns {lower} and {upper} look as if each failure lies between them: "
            f"give {lower.option('column')} {upper.option('upper')} if so, or else --event none"
        )
