"""A paper's file once it is read: its models, the checks to run, and what they have found."""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

import pandas as pd

from lifelib.claims.balls.effort import TooLong
from lifelib.claims.claim import CORRECTED, Claim, Verdict
from lifelib.claims.file.entries import Entry, Reported
from lifelib.claims.ledger import Ledger, cell_id, formula_id
from lifelib.claims.printed import PrintedCell
from lifelib.claims.sentences import capital
from lifelib.claims.truth.language import Language
from lifelib.claims.truth.theory import Theory
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.fitting import Fit
from lifelib.expressions.tex.macros import Macros
from lifelib.expressions.tree import Node
from lifelib.messages import unknown


class Check(NamedTuple):
    """One job of a dossier. `give_up(reason)` records its claims as not checked.

    A "claim" and a "study" depend on no other check, and run in a worker. A "relation" is a little
    arithmetic on printed numbers, which reads the verdicts before it, and so runs after them.
    """

    where: str
    run: Callable[[], object]
    give_up: Callable[[str], object] = lambda reason: None
    section: str = ""  # the part of a chapter that shows it
    what: str = ""  # names a formula or a shape; a table has none
    kind: Literal["claim", "study", "relation"] = "claim"

    def run_or_give_up(self) -> None:
        """Run it. If a value that it cannot do without is too dear, its claims are not checked."""
        try:
            self.run()
        except TooLong as fault:
            self.give_up(capital(str(fault)))


class Cause(NamedTuple):
    """What lies behind several findings: one entry of `causes:`."""

    title: str
    text: str = ""
    changes: str = "result"  # the most that it changes: one of `keys.EFFECTS`
    covers: tuple[str, ...] = ()  # patterns for the places of the refuted claims that it explains


class Definition(NamedTuple):
    """The formula that defines a model, as it was read."""

    kind: str  # which function it gives, such as "cdf"
    formula: Node


class Results(NamedTuple):
    """All that one check has found, in a form that can be cached or sent between processes."""

    claims: dict[str, Claim]
    fits: dict[str, list[Fit]]


@dataclass
class Dossier:
    """A paper's file once it is read. The readers add its `checks`, which fill its `ledger`."""

    title: str
    ledger: Ledger
    model: Model | None = None
    # By name, and the paper's own under "" too. One whose definition is at fault is None.
    models: dict[str, Model | None] = field(default_factory=dict)
    baselines: dict[Model, Model] = field(default_factory=dict)
    definitions: dict[str, Definition] = field(default_factory=dict)  # by the model's name
    grid: list[dict[str, float]] | None = None  # the parameters at which formulas are checked
    let: Entry | None = None  # the file's abbreviations
    macros: Macros = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)  # of the file, a line for each
    unread: dict[str, list[str]] = field(default_factory=dict)  # by place: why it is left out
    outside: list[Path] = field(default_factory=list)  # data files beyond the paper's folder
    causes: dict[str, Cause] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    fits: dict[str, list[Fit]] = field(default_factory=dict)  # our own, by table
    cells: list[PrintedCell] = field(default_factory=list)  # every printed number of its tables
    _row_numbers: Iterator[int] = field(default_factory=lambda: count(1))
    _languages: dict[Model, Language] = field(default_factory=dict)

    @property
    def model_names(self) -> list[str]:
        """Every name by which an entry may call a model: the file's, and then the catalog's."""
        return [*filter(None, self.models), *catalog.models()]

    def model_of(self, entry: Entry, name: str = "") -> Model:
        """Give the model that an entry is about: the paper's own, unless it names another."""
        if name in self.models:
            model = self.models[name]
            if model is None:
                raise Reported
            return model
        if not name:
            raise entry.error(f"{entry.name} needs the paper's 'model:' to be checked against")
        if name not in catalog.models():
            raise entry.error(unknown("model", name, self.model_names))
        return catalog.model(name)

    def language(self, model: Model) -> Language:
        """Give the language of formulas about this model, with the file's abbreviations."""
        if model not in self._languages:
            language = Language.of(Theory(model), self.baselines.get(model), self.macros)
            if self.let is not None:
                with self.let.problems.aside():  # they were read for the models
                    language = language.with_abbreviations(self.let)
            self._languages[model] = language
        return self._languages[model]

    @contextmanager
    def whole_or_not_at_all(self, entry: Entry, suffix: str = "") -> Iterator[None]:
        """Read one claim. If anything in it is at fault, none of it is kept but its name."""
        checks, cells = len(self.checks), len(self.cells)
        problems = entry.problems.count
        with entry.apart():
            yield
            if entry.problems.count == problems:
                return
        del self.checks[checks:], self.cells[cells:]
        reasons = self.unread.setdefault(_name_of(entry) + suffix, [])
        reasons += [f"line {line}: {text}" for line, text in entry.problems.noted[problems:]]

    def grid_of(self, model: Model, own: Entry | None) -> list[dict[str, float]] | None:
        """Give the parameters at which to check a claim: its `own` grid, or else the file's."""
        if own is None:
            return self.grid if model == self.model else None
        grid = []
        for entry in own.items():
            with entry.apart():
                grid.append(model.checked(entry.point(model.parameters)))
        return grid

    def add_table_check(
        self,
        where: str,
        fields: Mapping[str, Entry],
        run: Callable[[], object],
        rows: pd.DataFrame,
        kind: Literal["claim", "study"] = "claim",
    ) -> None:
        """Add the check that judges these `rows`, which `table` has made."""

        def give_up(reason: str) -> None:
            for row in rows.itertuples():
                self.ledger.record_undecided(row, reason)

        self.checks.append(Check(where, run, give_up, text_of(fields, "section"), kind=kind))

    def results_of(self, check: Check) -> Results:
        """Run a check on a clean sheet, and leave the dossier as it was.

        What overflows or has no value is told by the verdict, and not by a warning.
        """
        ledger, fits = self.ledger, self.fits
        self.ledger, self.fits = Ledger(ledger.paper), {}
        try:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                check.run_or_give_up()
            return Results(self.ledger.claims, self.fits)
        finally:
            self.ledger, self.fits = ledger, fits

    def add(self, results: Results) -> None:
        self.ledger.claims |= results.claims
        for where, fits in results.fits.items():
            self.fits.setdefault(where, []).extend(fits)

    def table(self, name: str, cells: Iterable[Mapping[str, object]]) -> pd.DataFrame:
        """Enter printed numbers, and give a frame with a `PrintedCell` in each row."""
        usual = {"reading": "clean", "note": "", "table": name}
        rows = pd.DataFrame([{**cell, **usual, "row": next(self._row_numbers)} for cell in cells])
        self.cells += rows.itertuples()
        return rows

    def claim(self, row: PrintedCell) -> Claim | None:
        return self.ledger.claims.get(cell_id(row))

    def correction(self, claim: Claim) -> Claim | None:
        """Give the claim on our correction of a formula, if there is one."""
        return self.ledger.claims.get(formula_id(claim.where + CORRECTED, claim.subject))

    def is_flagged(self, row: PrintedCell) -> bool:
        """Whether this number was checked, and found not to agree."""
        claim = self.claim(row)
        return claim is not None and claim.disagrees

    def object_to(
        self,
        row: PrintedCell,
        others: Iterable[PrintedCell],
        computed: float,
        verdict: Verdict,
        reason: str,
    ) -> None:
        """Record that a number contradicts some `others`, unless a known fault explains that."""
        if self.is_flagged(row):
            self.ledger.claims[cell_id(row)].add_reason(reason)
        elif not any(map(self.is_flagged, others)):
            self.ledger.record_cell(row, computed, math.nan, verdict, reason, "arithmetic")

    @property
    def not_recomputed(self) -> dict[str, int]:
        """How many printed numbers have no verdict of their own, by table."""
        return Counter(f"table {row.table}" for row in self.cells if self.claim(row) is None)

    @property
    def flagged(self) -> list[Claim]:
        """The claims that are not confirmed."""
        return [claim for claim in self.ledger.claims.values() if claim.verdict != "confirmed"]


def text_of(fields: Mapping[str, Entry], key: str, usual: str = "") -> str:
    return fields[key].text() if key in fields else usual


def _name_of(entry: Entry) -> str:
    """Name a claim by its place in the paper, or else by its line. It notes no error."""
    pairs = entry.node.value if entry.is_mapping else ()
    for key, value in pairs:
        is_text = isinstance(value.value, str) and value.value.strip()
        if is_text and key.value == "where":
            return place(Entry(value, "where", entry.problems))
        if is_text and key.value == "table":
            return f"table {value.value.strip()}"
    return f"the claim on line {entry.line}"


def place(entry: Entry) -> str:
    """Read a `where:`. A bare number is that of an equation."""
    where = entry.text()
    return f"eq {where}" if where[0].isdigit() else where
