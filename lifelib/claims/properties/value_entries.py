"""Read the `values:` of a paper's file into checks: tables of moments, quantiles and the like."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lifelib.claims.dossier import Dossier, text_of
from lifelib.claims.file import keys
from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.claims.file.pasted import SKIPPED, Row, numbers_in
from lifelib.claims.properties.values import Column, as_numbers, check_cell, column
from lifelib.claims.truth.kinds import KINDS
from lifelib.claims.truth.language import Language
from lifelib.claims.truth.points import described
from lifelib.distributions.model import Model
from lifelib.expressions.text import spell


class _Layout(NamedTuple):
    """What each column of a table is, by its position: the name of an input, or a result."""

    inputs: dict[int, str]
    results: dict[int, Column]


class _Number(NamedTuple):
    """One printed result, with the inputs of its row as they are printed."""

    column: Column
    given: Mapping[str, str]
    printed: str

    @property
    def statistic(self) -> str:
        return f"{self.column.heading} at {described(as_numbers(self.given))}"


def _input_columns(language: Language, headings: list[Entry]) -> dict[int, str]:
    """Find the columns that are headed by a parameter, or by a variable of some kind."""
    letters = {name for kind in KINDS.values() for v in kind.variables for name in v.names.split()}
    known = {*language.theory.parameters} | (letters - {*language.abbreviations})
    names = [parameter_named(heading.text()) for heading in headings]
    return {i: name for i, name in enumerate(names) if name in known}


def _layout(entry: Entry, columns: Entry, language: Language, shared: Mapping[str, str]) -> _Layout:
    """Read `columns:`. `shared` has the values that `at:` gives to the whole table."""
    parameters = language.theory.parameters
    headings = [heading for heading in columns.items() if heading.text() != SKIPPED]
    inputs, results = _input_columns(language, headings), {}
    valued = [*shared, *inputs.values()]
    for i, heading in enumerate(headings):
        if i not in inputs:
            with heading.apart():
                results[i] = column(language, heading.text(), [*parameters, *valued])
    if len(inputs) + len(results) == len(headings):  # or else a faulty heading could explain these
        if missing := [name for name in parameters if name not in valued]:
            raise entry.error(f"{missing[0]} has no value: add a column, or give it in 'at:'")
        if not results:
            raise entry.error("the table has no column of results, such as 'mean'")
    return _Layout(inputs, results)


def _numbers(
    rows: Iterable[tuple[Row, list[Entry]]], layout: _Layout, model: Model, shared: dict[str, str]
) -> list[_Number]:
    """Read each printed result. A blank among the inputs repeats the value above it."""
    found, given = [], shared
    for row, words in rows:
        with row.entry.apart():
            if row.is_heading:  # such as "a = 2"
                given = given | {n: v.printed() for n, v in row.settings().items() if n in given}
                continue
            given = given | {
                name: words[i].printed()
                for i, name in layout.inputs.items()
                if not (words[i].is_blank() and name in given)
            }
            _check_parameters(model, as_numbers(given))
            for i, result in layout.results.items():
                if not words[i].is_blank():
                    found.append(_Number(result, given, words[i].printed()))
    return found


def _check_parameters(model: Model, inputs: Mapping[str, float]) -> None:
    """Refuse parameters that are outside the model's range, once all of them are given."""
    if all(spell(name) in inputs for name in model.parameters):
        model.checked({name: inputs[spell(name)] for name in model.parameters})


def read_values(dossier: Dossier, entry: Entry) -> None:
    """Read one item of `values:` into its check."""
    fields = entry.fields(keys.VALUES, "table", "columns", "rows")
    model = dossier.model_of(entry, text_of(fields, "model"))
    language = dossier.language(model)
    at = fields["at"].by_parameter() if "at" in fields else {}
    shared = {spell(name): value.printed() for name, value in at.items()}
    layout = _layout(entry, fields["columns"], language, shared)
    pasted = numbers_in(fields["rows"], fields["columns"], dossier.macros)
    numbers = _numbers(pasted, layout, model, shared)
    cells = [{"statistic": number.statistic, "printed": number.printed} for number in numbers]
    rows = dossier.table(fields["table"].text(), cells)

    def check() -> None:
        note = text_of(fields, "note")
        for row, number in zip(rows.itertuples(), numbers, strict=True):
            claim = check_cell(dossier.ledger, language, row, number.column, number.given, note)
            if claim.disagrees:
                claim.cause = text_of(fields, "cause", claim.where)
                if lost := text_of(fields, "lost"):
                    claim.verdict = "unreadable"
                    claim.add_reason(lost)

    dossier.add_table_check(f"table {fields['table'].text()}", fields, check, rows)
