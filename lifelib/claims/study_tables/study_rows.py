"""The `rows:` of a simulation: each printed number, with all that says what it measures."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from lifelib.claims.file.censoring import described, read_details, scheme_of
from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.claims.file.methods import find_method, method_named
from lifelib.claims.file.pasted import Cell, Row, read_rows, settings
from lifelib.claims.study_tables.study_columns import (
    LABELS,
    Column,
    Heading,
    measure_named,
    read_columns,
)
from lifelib.distributions.model import Model
from lifelib.expressions.tex.macros import Macros
from lifelib.messages import unknown
from lifelib.simulation.measures import MEASURES
from lifelib.simulation.sampling import Censoring


class PrintedResult(NamedTuple):
    """One printed number of a simulation."""

    row: Entry  # which gives an error its line
    truth: dict[str, float]
    n: int
    method: str
    parameter: str
    case: str  # the words of a skipped column, which tell rows apart
    censoring: Censoring | None
    statistic: str
    printed: str

    @property
    def estimator(self) -> Hashable:
        """Equal for the numbers that are measures of one estimator."""
        setting = *sorted(self.truth.items()), described(self.censoring), self.case
        return *setting, self.n, self.method, self.parameter


@dataclass
class _Context:
    """What the rows so far have said. A blank label repeats the one above it.

    The rows of one configuration share one `truth`, since each may give only a part of it.
    """

    parameters: tuple[str, ...]
    truth: dict[str, float]
    details: dict[str, Entry]  # of the censoring
    n: int | None = None
    labels: dict[str, str] = field(default_factory=dict)  # method, parameter, measure and case
    seen: set[Hashable] = field(default_factory=set)  # the rows of this configuration

    def label(self, key: str, word: Entry) -> None:
        if key != "n":
            self.labels = self.labels | {key: word.text()}
            return
        text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", word.text())  # as in 1,000
        text = settings(text).get("n", text)  # as in "n = 50, censored"
        self.n = word.with_text(text, name="n").whole(2)

    def _configure(self, values: Mapping[str, float]) -> None:
        """Begin a new configuration, unless these true values are those in force."""
        if any(self.truth.get(name) != value for name, value in values.items()):
            self.truth, self.seen = self.truth | dict(values), set()

    def read_heading(self, row: Row) -> None:
        """Take the n and the true values of a row such as "n = 50"."""
        given = row.settings()
        if "n" in given:
            self.label("n", given.pop("n"))
        given = {parameter_named(name, self.parameters): word for name, word in given.items()}
        known = self.parameters or given
        self._configure({name: word.number() for name, word in given.items() if name in known})

    def _true_values(self, names: Sequence[str], cell: Cell, row: Row) -> dict[str, float]:
        """Read a cell such as "a = 2", "2" or "(1, 2)". `names` are those of its heading."""
        given = settings(cell.whole)
        if not given:
            texts = [cell.text] if len(names) == 1 else cell.bracketed or cell.text.split(",")
            if len(texts) != len(names) or not all(names):
                raise ValueError(f"name the parameters of {cell.whole}, as in 'alpha lam true'")
            given = dict(zip(names, texts, strict=True))
        return {
            parameter_named(name, self.parameters): row.value(text).number()
            for name, text in given.items()
        }

    def read_labels(self, row: Row, columns: Sequence[Column]) -> None:
        """Take all but the results from a row of results."""
        skipped: list[Cell] = []
        filled: list[tuple[Heading, Cell]] = []
        for column, cell in zip(columns, row.cells, strict=True):
            if column.numbers is None:
                skipped.append(cell)
            elif not cell.is_blank:
                filled.append((column.numbers, cell))
        if words := [cell.whole for cell in skipped if cell.text and not cell.is_result]:
            self.labels = self.labels | {"case": ", ".join(words)}  # such as a scenario's name
        own = self._read_names(row, filled)
        self._add_truth(self._read_true_values(row, filled) or own)

    def _read_names(self, row: Row, cells: Sequence[tuple[Heading, Cell]]) -> dict[str, float]:
        """Take a row's labels and details. Give the true value in a label such as "a = 2"."""
        own = {}
        for heading, cell in cells:
            if heading.label == "parameter" and "=" in cell.text:
                own = self._true_values([], cell, row)
                self.label("parameter", row.value(cell.text.partition("=")[0]))
            elif heading.label:
                self.label(heading.label, row.value(cell.whole))
            elif heading.detail:
                self.details = self.details | {heading.detail: row.value(cell.whole)}
        return own

    def _read_true_values(
        self, row: Row, cells: Sequence[tuple[Heading, Cell]]
    ) -> dict[str, float]:
        """Take the true values that a row names. Give the one that is its own parameter's."""
        own = {}
        for heading, cell in cells:
            if heading.true_of is None:
                continue
            if heading.true_of or "=" in cell.text:
                self._configure(self._true_values(heading.true_of, cell, row))
            else:
                own = self._true_values([self.labels.get("parameter", "")], cell, row)
        return own

    def _add_truth(self, own: Mapping[str, float]) -> None:
        """Add a row's own true value. If its labels were seen before, a configuration begins."""
        details = (word.text() for word in self.details.values() if not word.is_list)
        place = self.n, *self.labels.items(), *details
        if own and place in self.seen:
            self.truth, self.seen = dict(self.truth), set()
        self.truth.update(own)
        self.seen.add(place)


def _numbers(row: Row, columns: Sequence[Column]) -> Iterator[tuple[Heading, Entry]]:
    """Give each number of a row that is a result, with what its column says of it."""
    for column, cell in zip(columns, row.cells, strict=True):
        if column.numbers is None or not column.numbers.has_results or cell.is_blank:
            continue
        bracketed = cell.bracketed
        if cell.text or not column.has_brackets:
            yield column.numbers, row.value(cell.text or bracketed.pop(0))
        if bracketed and not column.has_brackets:
            example = "'alpha bias (mse)', or 'alpha bias (-)' to skip it"
            raise ValueError(f"say in 'columns:' what ({bracketed[0]}) is, as in {example}")
        if bracketed and column.brackets:
            yield column.brackets, row.value(", ".join(bracketed))


def _with_heading(context: _Context, heading: Heading, word: Entry) -> _Context:
    """Add what a column says of its own cells, as "bias n=50" and "mse alpha=2" do."""
    given = {name: word.with_text(text) for name, text in heading.settings.items()}
    n = given.pop("n").whole(2) if "n" in given else context.n
    truth = {parameter_named(name, context.parameters): v.number() for name, v in given.items()}
    labels = context.labels | heading.labels
    return replace(context, n=n, labels=labels, truth=context.truth | truth)


def _as_share(word: Entry) -> Entry:
    """Write a share, such as a coverage, as a fraction of 1 if it is printed in percent."""
    word = word.with_text(word.text().rstrip("% "))
    if 1 < word.number() <= 100:
        return word.with_text(str(Decimal(word.text()).scaleb(-2)))
    return word


def _result(row: Entry, context: _Context, word: Entry, model: Model | None) -> PrintedResult:
    """Read one printed number. With a `model`, it must be one that we can rerun."""
    labels, truth = context.labels, context.truth
    if context.n is None:
        raise ValueError("the sample size is missing: give 'n:', or a column n")
    if (measure := measure_named(labels["measure"])) is None:
        raise unknown("measure", labels["measure"], MEASURES)
    if "parameter" not in labels:
        raise ValueError(f"name the parameter, as in 'alpha {measure}', or add a column")
    parameter = parameter_named(labels["parameter"], context.parameters)
    method = labels.get("method", "mle")
    if model is None:
        method, case = find_method(method) or method.lower(), labels.get("case", "")
    else:
        method, case = method_named(method), ""  # a rerun needs to know how the cases differ
        truth = model.checked(truth)
        model.check_names({parameter: 0}, complete=False)
        if MEASURES[measure].of_intervals and method not in ("mle", "mps"):
            raise ValueError(f"{measure} is rerun only for mle and mps")
    if MEASURES[measure].is_share:
        word = _as_share(word)
    censoring = scheme_of(context.details, context.n) if context.details else None
    return PrintedResult(
        row, truth, context.n, method, parameter, case, censoring, measure, word.printed()
    )


def _first_context(table: Mapping[str, Entry], parameters: tuple[str, ...]) -> _Context:
    truth = table["true"].point(parameters) if "true" in table else {}
    details = read_details(table["censoring"]) if "censoring" in table else {}
    return _Context(parameters, truth, details)


def read_results(
    table: Mapping[str, Entry], model: Model | None, macros: Macros
) -> list[PrintedResult]:
    """Read every printed number of a table. A row at fault is left out."""
    context = _first_context(table, model.parameters if model else ())
    columns = read_columns(table, context.parameters)
    for key in LABELS:
        if key in table:
            context.label(key, table[key])
    if columns is None:
        return []
    rows = []
    for row in read_rows(table["rows"], len(columns), macros):
        with row.entry.apart():
            if row.is_heading:
                context.read_heading(row)
            else:
                context.read_labels(row, columns)
                rows.append((row.entry, replace(context), list(_numbers(row, columns))))
    results = []
    for entry, own, numbers in rows:  # only now is each configuration whole
        with entry.apart():
            results += [
                _result(entry, _with_heading(own, heading, word), word, model)
                for heading, word in numbers
            ]
    return results
