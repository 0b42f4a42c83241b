"""Question the columns that no option names, so that none is passed over in silence.

One that is likely to change what the times mean is refused, and one that may do so is warned of.
"""

import re
import warnings
from dataclasses import replace

from lifelib.reading import statuses, words
from lifelib.reading.cells import GLANCE
from lifelib.reading.columns import Column, listing
from lifelib.reading.roles import Roles
from lifelib.reading.time_column import is_earlier_age


def account_for_leftovers(roles: Roles) -> None:
    times = roles.times
    if not roles.status_is_told and times.mentions(words.SUSPENSIONS_NAME):
        warnings.warn(f"every time in column {times} is read as a failure", stacklevel=1)

    def likeliest_status_first(column: Column) -> tuple[bool, bool, int]:
        after = column.position - times.position
        return not column.is_named_status(), after < 0, abs(after)

    unused = []
    for column in sorted(roles.rest, key=likeliest_status_first):
        if _question(column, roles):
            unused.append(column)
    if unused:
        _warn(sorted(unused, key=lambda column: column.position), roles)


def _question(column: Column, roles: Roles) -> bool:
    """Refuse a column that is likely to matter. Of any other, say whether it needs a warning."""
    times = roles.times
    if column.is_numeric() and is_earlier_age(column, [times]) and _precedes(column, times):
        _refuse_earlier_age(column, roles)
        return False
    if column.is_status():
        if not roles.status_is_told:
            raise _unnamed_status(column, times)
        return any([roles.event, roles.suspensions, roles.upper])  # else it was --event none
    if column.is_count():
        if not roles.count_is_told:
            raise ValueError(
                f"column {column} looks as if it counts units: give {column.option('count')} "
                f"if so, or else {column.option('ignore')}"
            )
        return roles.count is not None
    _refuse_mixed_units(column)
    return not _is_harmless(column, times) and (column.is_numeric() or not roles.status_is_told)


def _precedes(column: Column, times: Column) -> bool:
    """Whether none of its first values is later than the time beside it."""

    def rough(cell: str) -> float:
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            return float("nan")

    pairs = zip(column.cells[:GLANCE], times.cells, strict=False)
    return not any(rough(early) > rough(late) for early, late in pairs)


def _is_harmless(column: Column, times: Column) -> bool:
    """Whether it can say nothing of the times: it names each row, or is the same in all."""
    if not column.values or column.cells == times.cells:
        return True
    if column.distinct & words.MISSING:
        return False
    if column.is_dates():
        return times.speaks_of_time()
    if len(column.distinct) == 1:
        return not column.is_numeric() or column.values <= {"1"}
    return _is_label(column, times) and len(set(column.cells)) == len(column.cells)


def _is_label(column: Column, times: Column) -> bool:
    """Whether it holds serial numbers, or stands before the times with tags such as A or P-12."""
    if column.is_index() and not column.named(words.COUNT_NAME):
        return True
    are_tags = all(re.fullmatch(r"\D|\D+\d.*", value) for value in column.values)
    return are_tags and column.position < times.position


def _refuse_earlier_age(column: Column, roles: Roles) -> None:
    """Refuse an age at entry or at an inspection, unless it says nothing."""
    times, of_inspections = roles.times, column.mentions(words.INSPECTION_NAME)
    never_late = column.values == {"0"} and not of_inspections
    if never_late or column.cells == times.cells:
        return
    as_entry = f"give {column.option('entry')} if it is the age when each unit entered the study"
    ends = f"{column.option('column')} {times.option('upper')}"
    as_interval = f"give {ends} if it is when each was last seen working"
    if roles.upper:
        advice = as_entry
    elif of_inspections:
        advice = f"{as_interval}; {as_entry}"
    else:
        advice = f"{as_entry}; {as_interval}"
    raise ValueError(
        f"column {column} looks as if it holds an earlier age, and a fit without it would "
        f"be biased: {advice}; or else {column.option('ignore')}"
    )


def _unnamed_status(column: Column, times: Column) -> ValueError:
    pairs = zip(column.cells, times.cells, strict=True)
    beside_times = replace(column, cells=[cell for cell, time in pairs if time])
    return ValueError(
        f"column {column} looks as if it marks censored times: {statuses.advice(beside_times)}; "
        f"if it is no status, give {column.option('ignore')}"
    )


def _refuse_mixed_units(column: Column) -> None:
    if len(column.values) > 1 and all(map(words.TIME_UNIT.fullmatch, column.values)):
        raise ValueError(
            f"column {column} gives the times in several units: convert them to one, or give "
            f"{column.option('ignore')} if it is not about them"
        )


def _warn(unused: list[Column], roles: Roles) -> None:
    has_numbers = any(column.is_numeric() for column in unused)
    possible = {
        "a status (--event)": not roles.status_is_told,
        "a count (--count)": has_numbers and not roles.count_is_told,
        "suspensions (--suspensions)": has_numbers and not roles.status_is_told,
        "an age at entry (--entry)": has_numbers and not roles.entry,
    }
    kinds = " or ".join(kind for kind, could_be in possible.items() if could_be) or "a status"
    which = f"column {unused[0]} is" if len(unused) == 1 else f"columns {listing(unused)} are"
    ignore = unused[0].option("ignore", "".join(f",{column.key}" for column in unused[1:]))
    warnings.warn(
        f"{which} not used, so the fit is wrong if that leaves out {kinds}; if not, give {ignore}",
        stacklevel=1,
    )
