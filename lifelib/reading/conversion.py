"""Make a sample from the columns of a table, each in its role."""

import re
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lifelib.estimation.sample import Sample
from lifelib.estimation.spelling import flag, is_error
from lifelib.reading import statuses, summaries
from lifelib.reading.columns import Column
from lifelib.reading.numerals import POSITIVE, require, settled_mark, to_numbers
from lifelib.reading.roles import Roles
from lifelib.reading.words import MISSING, NO_END, UNKNOWN

if TYPE_CHECKING:
    import pandas as pd


def _is_filled(column: Column, blank: set[str] = MISSING) -> np.ndarray:
    return np.array([cell.casefold() not in blank for cell in column.cells])


def _factor(cells: list[str]) -> "pd.Categorical":
    """Make a factor whose numbered levels stand in their order, with 9 before 10."""
    import pandas as pd

    def place(level: str) -> tuple[float, str]:
        return float(level) if level.removeprefix("-").isdecimal() else np.inf, level

    whole = {cell: flag(cell) for cell in set(cells) if re.fullmatch(r"-?\d+[.,]0", cell)}
    cells = [whole.get(cell, cell) for cell in cells]  # some programs write the code 1 as 1.0
    return pd.Categorical(cells, sorted(set(cells), key=place))


class _Units(NamedTuple):
    """Units that failed between `lower` and `upper`, with how many share each pair of ends."""

    lower: np.ndarray
    upper: np.ndarray  # the same for a known time, and infinite for a suspension
    counts: np.ndarray
    label: str


@dataclass
class Table:
    """Columns with their roles, and the line of each row. `to_numbers` explains the last two."""

    roles: Roles
    lines: list[int]
    decimal: str | None
    dots_may_group: bool

    def sample(self) -> Sample:
        roles = self.roles
        for column in roles.used:
            self._refuse_error_values(column)
        if roles.suspensions and not roles.count:
            return self._without_zeros(self._side_by_side(roles.suspensions))
        if roles.event:
            self._drop_padding(roles.event)
        units = self._row_by_row()
        if roles.suspensions:
            units = self._with_suspended_counts(units, roles.suspensions)
        return self._without_zeros(units)

    # The three layouts

    def _row_by_row(self) -> _Units:
        """Read a table in which each row has a time or an interval, and any status and count."""
        roles = self.roles
        lower = self._end(roles.times, 0.0) if roles.upper else self._times(roles.times, self.lines)
        counts = self._counts(roles.count) if roles.count else np.ones(len(lower))
        events = statuses.events(roles.event, roles.rule, self.lines) if roles.event else None
        if roles.upper:
            lower, upper = self._intervals(lower, roles.upper, events)
        else:
            upper = lower if events is None else np.where(events, lower, np.inf)
        self._require((upper > 0) | (counts == 0), roles.upper or roles.times, POSITIVE)
        has_intervals = np.any((lower < upper) & (upper < np.inf))  # a header names only one end
        label = "" if has_intervals else " ".join(roles.times.name.split())
        return _Units(lower, upper, counts, label or "time")

    def _with_suspended_counts(self, failed: _Units, column: Column) -> _Units:
        """Complete a life table: each row comes a second time, for the units suspended then."""
        return failed._replace(
            lower=np.tile(failed.lower, 2),
            upper=np.append(failed.upper, np.full(len(failed.upper), np.inf)),
            counts=np.concatenate([failed.counts, self._counts(column)]),
        )

    def _side_by_side(self, suspensions: Column) -> _Units:
        """Read a column of failure times beside a column of suspension times."""
        failures = self.roles.times
        if self.roles.entry or self.roles.covariates:
            problem = "with --suspensions a row may hold two units"
            raise ValueError(f"{problem}: for --entry or --covariates, give each its own row")
        has_failure, has_suspension = _is_filled(failures), _is_filled(suspensions)
        rule = "is no time, nor is its neighbour: fill one in or delete the line"
        self._require(has_failure | has_suspension, failures, rule)
        paired = bool(np.any(has_failure & has_suspension))
        failed, suspended = self._own_rows(failures, paired), self._own_rows(suspensions, paired)
        lower = np.concatenate([failed, suspended])
        upper = np.append(failed, np.full(len(suspended), np.inf))
        return _Units(lower, upper, np.ones(len(lower)), "time")

    # The columns

    def _require(self, good: np.ndarray, column: Column, rule: str) -> None:
        require(good, column.cells, self.lines, rule)

    def _refuse_error_values(self, column: Column) -> None:
        """Refuse a formula that failed, which might pass for a blank, a status or a level."""
        if errors := set(filter(is_error, {c for c in column.cells if not c[:1].isdigit()})):
            good = np.array([cell not in errors for cell in column.cells])
            self._require(good, column, "is a spreadsheet's error value: mend that cell")

    def _times(self, column: Column, lines: list[int]) -> np.ndarray:
        """Read times, which may still be 0. The column may have only some `lines` of the table."""
        values = to_numbers(column.cells, lines, self._mark, self.dots_may_group)
        require((values >= 0) & (values < np.inf), column.cells, lines, POSITIVE)
        self._refuse_summaries(values, column, lines)
        return values

    def _refuse_summaries(self, values: np.ndarray, column: Column, lines: list[int]) -> None:
        beside = self.roles.rest
        if len(lines) != len(self.lines):
            rows = np.searchsorted(self.lines, lines)
            beside = [replace(other, cells=[other.cells[row] for row in rows]) for other in beside]
        for other in beside:
            summaries.refuse_labelled(values, column.cells, lines, other)
        # A last row with a status that others share is a unit, whatever its time happens to equal.
        status = self.roles.event.cells if self.roles.event else [""]
        if not status[-1] or status.count(status[-1]) == 1:
            summaries.refuse_unlabelled(values, column.cells, lines, beside)

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark, if the user has given it or two columns of times settle it together."""
        other = self.roles.suspensions or self.roles.upper or self.roles.entry
        if self.decimal or other is None:
            return self.decimal
        cells = [
            cell for cell in self.roles.times.cells + other.cells if cell.casefold() not in NO_END
        ]
        return settled_mark(cells)

    def _filled(self, column: Column, blank: set[str]) -> tuple[Column, list[int]]:
        """Give a column without its `blank` cells, and the lines of those that are left."""
        rows = [i for i, cell in enumerate(column.cells) if cell.casefold() not in blank]
        if unknown := [i for i, cell in enumerate(column.cells) if cell.casefold() in UNKNOWN]:
            row = unknown[0]
            where = f"line {self.lines[row]}: {column.cells[row]!r} in column {column}"
            read = "is read as an empty cell, so the fit is wrong if a time belongs there"
            warnings.warn(f"{where} {read}", stacklevel=1)
        return replace(column, cells=[column.cells[i] for i in rows]), [self.lines[i] for i in rows]

    def _own_rows(self, column: Column, paired: bool) -> np.ndarray:
        """Read the times in one of two columns that stand side by side, and may differ in length.

        Unless some are `paired` in a row, each row is one unit, and gaps are the rule.
        """
        filled, lines = self._filled(column, MISSING)  # programs pad with NA or *
        if not lines:
            warnings.warn(f"column {column} holds no times", stacklevel=1)
            return np.empty(0)
        gaps = np.setdiff1d(self.lines, lines)
        if paired and len(gaps) and gaps[0] < lines[-1]:
            warnings.warn(f"line {gaps[0]}: a gap in column {column} is no unit", stacklevel=1)
        times = self._times(filled, lines)
        if column.position == self.roles.times.position:
            require(times > 0, filled.cells, lines, POSITIVE)
        return times

    def _drop_padding(self, status: Column) -> None:
        """Drop the empty rows under a sample that stands beside longer ones, as in Minitab."""
        roles, end = self.roles, len(self.lines)
        own = roles.times, roles.upper or roles.times, status
        while end > 1 and {flag(column.cells[end - 1]) for column in own} <= MISSING:
            end -= 1
        if end < len(self.lines):
            ends = f"column {roles.times} ends at line {self.lines[end - 1]}, before the others"
            warnings.warn(ends, stacklevel=1)
            del self.lines[end:]
            for column in *roles.used, *roles.rest:
                column.cut(end)

    def _counts(self, column: Column) -> np.ndarray:
        cells = [cell or "0" for cell in column.cells] if self.roles.suspensions else column.cells
        mark = self.decimal or settled_mark(cells) or settled_mark(self.roles.times.cells)
        counts = to_numbers(cells, self.lines, mark, self.dots_may_group)
        whole = (counts >= 0) & (counts < 2**53) & (counts == np.floor(counts))
        self._require(whole, column, "is not a whole number of units: correct it")
        return counts

    def _end(self, column: Column, unknown: float) -> np.ndarray:
        """Read one end of each interval. A blank is `unknown`: 0 for the lower, ∞ for the upper."""
        blank = NO_END if unknown == np.inf else MISSING | {"-inf", "-∞"}
        filled, lines = self._filled(column, blank)
        ends = np.full(len(self.lines), unknown)
        if lines:
            ends[np.searchsorted(self.lines, lines)] = self._times(filled, lines)
        return ends

    def _intervals(
        self, lower: np.ndarray, column: Column, events: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give both ends of each interval. A status may say that a unit outlived its later end."""
        upper = self._end(column, np.inf)
        rule = "is no time, nor is the other end: fill one in or delete the line"
        self._require(_is_filled(self.roles.times) | (upper < np.inf), column, rule)
        self._require(upper >= lower, column, "is below the other end: correct it")
        if events is None:
            return lower, upper
        self._require(~events | (upper < np.inf), column, "is no end for a failure: correct it")
        return np.where(events | (upper == np.inf), lower, upper), np.where(events, upper, np.inf)

    def _entry(self, column: Column, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        entry = to_numbers(column.cells, self.lines, self._mark, self.dots_may_group)
        self._require(entry >= 0, column, "is not an age at entry: correct it")
        in_time = np.where((lower == 0) & (upper < np.inf), entry < upper, entry <= lower)
        self._require(in_time, column, "is an entry after the unit's time: correct it")
        return entry

    def _covariate(self, column: Column) -> "np.ndarray | pd.Categorical":
        blank = MISSING if column.is_numeric() else MISSING - {"none"}  # a level, as of treatment
        rule = f"is a missing value of {column}: fill it in or delete the line"
        self._require(_is_filled(column, blank), column, rule)
        if column in self.roles.factors:
            return _factor(column.cells)
        if not column.is_numeric():
            return np.array(column.cells, dtype=object)
        mark = self.decimal or settled_mark(column.cells) or self._mark
        values = to_numbers(column.cells, self.lines, mark, self.dots_may_group)
        self._require(np.isfinite(values), column, "is too large: correct it")
        return values

    def _without_zeros(self, units: _Units) -> Sample:
        """Make the sample, with any entry ages and covariates, less the units suspended at 0."""
        roles, n = self.roles, len(self.lines)
        lower, upper, counts, label = units
        kept = (lower > 0) | ((upper > 0) & (upper < np.inf))
        if dropped := int(counts[~kept].sum()):
            which = "1 unit" if dropped == 1 else f"{dropped:,} units"
            warnings.warn(f"{which} suspended at 0 left out: that adds nothing", stacklevel=1)
        rows = np.flatnonzero(kept) % n  # a life table has each line twice
        entry = self._entry(roles.entry, lower[:n], upper[:n])[rows] if roles.entry else None
        values = {column: self._covariate(column)[rows] for column in roles.regressors}
        covariates = {
            parameter: {column.name or column.key: values[column] for column in columns}
            for parameter, columns in roles.covariates.items()
        }
        sample = Sample(lower[kept], None, counts[kept], label, upper=upper[kept], entry=entry)
        return sample.given(covariates)
