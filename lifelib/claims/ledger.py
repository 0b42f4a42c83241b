"""The claims of one paper, and how a statement or a printed number gets its row among them."""

import re
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from lifelib.claims.claim import COLUMNS, GROUNDS, Claim, Grounds, Verdict, verdict
from lifelib.claims.printed import Printed, PrintedCell, printed_in
from lifelib.claims.sentences import sentences
from lifelib.messages import unknown

SECOND_OPINION = 1e-5  # the relative difference within which two computations agree
Values = float | Mapping[str, float]  # one value, or one for each standard convention

# The labels of a cell that its subject leaves out, and those that it gives without their names
_UNSAID = (
    *("Index", "table", "row", "position"),
    *("printed", "padding", "reading", "note", "best_method"),
)
_SELF_EXPLAINING = ("dataset", "model", "method", "parameter", "statistic")


def _id(where: str, name: str) -> str:
    return re.sub(r"[^\w.']+", "-", f"{where} {name}".lower()).strip("-")


def formula_name(where: str, what: str) -> str:
    """Give what tells a formula from others in its place. A numbered equation needs nothing."""
    return "" if where.startswith("eq ") else what


def formula_id(where: str, what: str) -> str:
    return _id(where, formula_name(where, what))


def _place(row: PrintedCell) -> tuple[str, str]:
    return f"table {row.table}", f"row {row.row}"


def cell_id(row: PrintedCell) -> str:
    return _id(*_place(row))


def _subject(row: PrintedCell) -> str:
    """Say which cell of its table a row is, as in "n = 50, mle, alpha, bias"."""
    words = []
    for label, value in row._asdict().items():
        if label in _UNSAID or value == "" or value != value:  # the last is a test for NaN
            continue
        words.append(f"{value}" if label in _SELF_EXPLAINING else f"{label} = {value}")
    return ", ".join(words)


def _written(value: float | str, digits: int) -> str:
    """Write a value for a column of the ledger, where NaN is blank."""
    if isinstance(value, str):
        return value
    return "" if np.isnan(value) else f"{value:.{digits}g}"


def _by_convention(values: Values) -> Mapping[str, float]:
    """Name each value by its convention. A single value has the name ""."""
    return values if isinstance(values, Mapping) else {"": values}


def _under(convention: str, values: Values, missing: float) -> float:
    """Give the value under a convention. A single value serves for all of them."""
    named = _by_convention(values)
    return named.get(convention, named.get("", missing))


def _agreeing(printed: Printed, values: Values, carried: Values) -> list[str]:
    """List the conventions under which a number could have been printed so."""
    return [
        convention
        for convention, value in _by_convention(values).items()
        if printed.allows(value, _under(convention, carried, 0.0))
    ]


def _nearest(printed: Printed, values: Mapping[str, float]) -> str:
    """Give the convention whose value is nearest to the printed number."""

    def distance(convention: str) -> float:
        return np.nan_to_num(abs(values[convention] - printed.value), nan=np.inf)

    return min(values, key=distance)


class Ledger:
    """The claims of one paper, by their ids."""

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self.claims: dict[str, Claim] = {}

    def frame(self) -> pd.DataFrame:
        """Give the ledger's columns, and after the note the `evidence` that a chapter adds."""
        columns = list(COLUMNS)
        columns.insert(columns.index("note") + 1, "evidence")
        rows = [[getattr(claim, name) for name in columns] for claim in self.claims.values()]
        return pd.DataFrame(rows, columns=columns)

    def record(
        self,
        kind: str,
        where: str,
        name: str,
        printed: float | str,
        computed: float | str,
        tolerance: float | str,
        verdict: Verdict,
        note: str,
        grounds: Grounds = "numerical",
    ) -> Claim:
        """Add a claim. Recording it again, as when a notebook's cell is rerun, replaces it."""
        if grounds and grounds not in GROUNDS:
            raise unknown("grounds", grounds, GROUNDS)
        claim = Claim(
            paper=self.paper,
            id=_id(where, name),
            kind=kind,
            where=where,
            printed=_written(printed, 8),
            computed=_written(computed, 8),
            tolerance=_written(tolerance, 3),
            verdict=verdict,
            reason=note,
            grounds=grounds,
        )
        self.claims[claim.id] = claim
        return claim

    def statement(
        self,
        where: str,
        claim: str,
        holds: bool,
        found: str,
        *,
        second: bool | None = None,
        lost: str = "",
        note: str = "",
        grounds: Grounds = "numerical",
    ) -> Claim:
        """Judge a statement, given in our own words, with what we `found` in plain text.

        `holds` and `second` are whether it holds by two independent computations.
        """
        second_fails = second is not None and not second
        both_hold = bool(holds) and not second_fails
        result = verdict(both_hold, seconded=second_fails and not holds, lost=lost)
        note = sentences(note, lost)
        return self.record("statement", where, claim, claim, found, "", result, note, grounds)

    def cell(
        self,
        row: PrintedCell,
        computed: Values,
        *,
        carried: Values = 0.0,
        second: Callable[[], Values] | None = None,
        note: str = "",
    ) -> Claim:
        """Judge one number of a published table.

        `carried` is what the rounding of its inputs adds to the tolerance. `second` recomputes the
        value in an independent way, and is called only if the first way disagrees.
        """
        values = _by_convention(computed)
        if row.reading == "uncertain" or not row.printed:
            return self.record_damaged(row, next(iter(values.values())))
        printed = printed_in(row)
        agreeing = _agreeing(printed, values, carried)
        convention = agreeing[0] if agreeing else _nearest(printed, values)
        seconded = False
        if not agreeing and not any(map(printed.is_slip, values.values())) and second is not None:
            again = second()
            repeat = _under(convention, again, np.nan)
            is_same = bool(np.isclose(repeat, values[convention], rtol=SECOND_OPINION))
            seconded = is_same and not _agreeing(printed, again, carried)
        if convention:
            opening = "Convention" if agreeing else "Nearest convention"
            note = sentences(note, f"{opening}: {convention}")
        tolerance = printed.unit + _under(convention, carried, 0.0)
        result = verdict(bool(agreeing), seconded)
        return self.record_cell(row, values[convention], tolerance, result, note)

    def record_cell(
        self,
        row: PrintedCell,
        computed: float | str,
        tolerance: float,
        verdict: Verdict,
        note: str,
        grounds: Grounds = "numerical",
    ) -> Claim:
        """Record a verdict that has been reached on one number of a published table."""
        where, name = _place(row)
        claim = self.record(
            "cell", where, name, row.printed, computed, tolerance, verdict, sentences(note), grounds
        )
        claim.subject = _subject(row)
        return claim

    def record_damaged(self, row: PrintedCell, computed: float) -> Claim:
        """Record that a number cannot be read in our copy of the paper."""
        lost = f"Our copy is damaged here: {row.note}"
        return self.record_cell(row, computed, np.nan, "unreadable", lost, grounds="")

    def record_undecided(self, row: PrintedCell, reason: str, grounds: Grounds = "") -> Claim:
        """Record that a number could not be checked, and why."""
        claim = self.record_cell(row, np.nan, np.nan, "not_reproduced", reason, grounds)
        claim.is_decided = False
        return claim
