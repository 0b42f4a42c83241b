"""From the columns of a table, each in its role, to a sample."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifelib.estimation.sample import Sample
from lifelib.reading import statuses, summaries
from lifelib.reading.columns import Column
from lifelib.reading.numerals import POSITIVE, require, settled_mark, to_numbers
from lifelib.reading.roles import Roles
from lifelib.reading.words import MISSING, flag


@dataclass
class Table:
    """Columns with their roles, on the way to a sample."""

    roles: Roles
    lines: list[int]
    decimal: str | None
    dots_may_group: bool

    def sample(self) -> Sample:
        roles = self.roles
        if roles.suspensions and not roles.count:
            both = roles.times, roles.suspensions
            timed = np.array([[c.casefold() not in MISSING for c in one.cells] for one in both])
            rule = "is no time, nor is its neighbour: fill one in or delete the line"
            self._require(timed[0] | timed[1], roles.times, rule)
            paired = bool(np.any(timed[0] & timed[1]))
            failed, suspended = (self._own_rows(one, paired) for one in both)
            times = np.concatenate([failed, suspended])
            return self._without_zeros(times, np.arange(len(times)) < len(failed), None, "time")
        if roles.event:
            self._end_with_this_sample(roles.event)
        if roles.upper:
            rule = "leaves the failure anywhere before the other end, and only failures and "
            known = np.array([flag(cell) not in MISSING for cell in roles.times.cells])
            self._require(known, roles.times, rule + "right-censored times can be fitted")
        times = self._times(roles.times, self.lines)
        counts = self._counts(roles.count) if roles.count else None
        events = statuses.events(roles.event, roles.rule, self.lines) if roles.event else None
        events = self._exact(roles.upper, times) if roles.upper else events
        failing = (True if events is None else events) & (True if counts is None else counts > 0)
        self._require((times > 0) | np.logical_not(failing), roles.times, POSITIVE)
        if roles.suspensions and counts is not None:
            counts = np.concatenate([counts, self._counts(roles.suspensions)])
            times, events = np.tile(times, 2), np.arange(len(counts)) < len(times)
        return self._without_zeros(times, events, counts, " ".join(roles.times.name.split()))

    def _require(self, good: np.ndarray, column: Column, rule: str) -> None:
        require(good, column.cells, self.lines, rule)

    def _times(self, column: Column, lines: list[int]) -> np.ndarray:
        """They may still be 0. Any that sums up the others is refused."""
        roles, whole = self.roles, len(lines) == len(self.lines)
        values = to_numbers(column.cells, lines, self._mark, self.dots_may_group)
        require((values >= 0) & (values < np.inf), column.cells, lines, POSITIVE)
        rows = np.searchsorted(self.lines, lines)
        labels = [
            other if whole else replace(other, cells=[other.cells[row] for row in rows])
            for other in roles.rest
        ]
        for other in labels:
            summaries.refuse_labelled(values, column.cells, lines, other)
        # A last row with a status that others share is a unit, whatever its time happens to equal.
        marks = roles.event.cells if roles.event else [""]
        if not marks[-1] or marks.count(marks[-1]) == 1:
            summaries.refuse_unlabelled(values, column.cells, lines, labels)
        return values

    @cached_property
    def _mark(self) -> str | None:
        """Two columns of times have one decimal mark."""
        other = self.roles.suspensions or self.roles.upper
        if self.decimal or other is None:
            return self.decimal
        cells = [cell for cell in self.roles.times.cells + other.cells if cell not in MISSING]
        return settled_mark(cells)

    def _filled(self, column: Column, blank: set[str]) -> tuple[Column, list[int]]:
        rows = [i for i, cell in enumerate(column.cells) if cell.casefold() not in blank]
        return replace(column, cells=[column.cells[i] for i in rows]), [self.lines[i] for i in rows]

    def _own_rows(self, column: Column, paired: bool) -> np.ndarray:
        """The times in one of two columns that stand side by side, and may differ in length.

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

    def _end_with_this_sample(self, status: Column) -> None:
        """Minitab puts samples side by side, so a short one has empty rows under it."""
        roles, end = self.roles, len(self.lines)
        while (
            end > 1 and {flag(roles.times.cells[end - 1]), flag(status.cells[end - 1])} <= MISSING
        ):
            end -= 1
        if end < len(self.lines):
            ends = f"column {roles.times} ends at line {self.lines[end - 1]}, before the others"
            warnings.warn(ends, stacklevel=1)
            del self.lines[end:]
            for column in filter(None, [roles.times, status, roles.count, *roles.rest]):
                column.cut(end)

    def _counts(self, column: Column) -> np.ndarray:
        cells = [cell or "0" for cell in column.cells] if self.roles.suspensions else column.cells
        mark = self.decimal or settled_mark(cells) or settled_mark(self.roles.times.cells)
        counts = to_numbers(cells, self.lines, mark, self.dots_may_group)
        whole = (counts >= 0) & (counts < 2**53) & (counts == np.floor(counts))
        self._require(whole, column, "is not a whole number of units: correct it")
        return counts

    def _exact(self, upper: Column, times: np.ndarray) -> np.ndarray:
        """Whether each row is a failure: its two ends are equal. With no upper end it is not."""
        filled, lines = self._filled(upper, MISSING | {"inf", "infinity", "∞"})
        ends = np.full(len(times), np.inf)
        if lines:
            found = to_numbers(filled.cells, lines, self._mark, self.dots_may_group)
            ends[np.searchsorted(self.lines, lines)] = found
        self._require(ends >= times, upper, "is below the other end: correct it")
        rule = "ends an interval, and only failures and right-censored times can be fitted"
        self._require((ends == times) | (ends == np.inf), upper, rule)
        return ends == times

    @staticmethod
    def _without_zeros(
        times: np.ndarray, events: np.ndarray | None, counts: np.ndarray | None, label: str
    ) -> Sample:
        kept = times > 0
        if units := int(np.sum(~kept if counts is None else counts[~kept])):
            which = "1 unit" if units == 1 else f"{units:,} units"
            warnings.warn(f"{which} suspended at 0 left out: that adds nothing", stacklevel=1)
        events, counts = (None if part is None else part[kept] for part in (events, counts))
        return Sample(times[kept], events, counts, label=label or "time")
