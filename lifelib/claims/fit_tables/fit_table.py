"""A table of fits and its rows, once their names and numbers have been read."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from lifelib.claims.dossier import Dossier, text_of
from lifelib.claims.file import keys
from lifelib.claims.file.data import data_file, read_data
from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.claims.file.methods import find_method, method_named
from lifelib.claims.fit_tables.coefficient_names import coded, columns_in, covariates_of, named
from lifelib.claims.fit_tables.evidence import parameters_in
from lifelib.claims.fit_tables.fit_rows import Numbers, WrittenFit
from lifelib.claims.fit_tables.printed_fit import PrintedFit
from lifelib.claims.fit_tables.printed_regression import PrintedRegression
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.sample import Sample
from lifelib.messages import unknown


@dataclass
class FitTable:
    """What the rows of one table share."""

    fields: Mapping[str, Entry]
    sample: Sample | None  # without its covariates; None if the file gives only its size
    columns: pd.DataFrame  # the covariates

    @property
    def name(self) -> str:
        return self.fields["table"].text()

    @property
    def where(self) -> str:
        return f"table {self.name}"


@dataclass
class FitRow:
    """One fit of a table."""

    name: str
    method: str
    model: Model | None  # None if the file does not define it
    k: int  # its number of parameters, or 0 if that is not known
    cells: pd.DataFrame  # its printed numbers
    parent: Entry | None  # names the model that it is nested in
    sample: Sample | None  # with its own covariates

    @property
    def test_cells(self) -> pd.DataFrame:
        """The numbers of its likelihood-ratio test."""
        return self.cells[self.cells.statistic.isin(keys.TESTS)]

    def printed_fit(self, cells: pd.DataFrame) -> PrintedFit | None:
        """Set these of its cells beside our own fit, if one can be made."""
        if self.model is None or self.sample is None:
            return None
        if self.sample.design:
            return PrintedRegression(self.model, self.sample, cells)
        return PrintedFit(self.model, self.sample, cells, method=self.method)


def _all_covariates(fields: Mapping[str, Entry]) -> list[str]:
    """List every column that a table or one of its rows names as a covariate."""
    items = fields["rows"].one_or_more() if "rows" in fields else []
    found: list[str] = []
    for part in fields, *(item.fields() for item in items if item.is_mapping):
        for columns in columns_in(part.get("covariates")).values():
            found += columns
    return list(dict.fromkeys(found))


def table_with_data(dossier: Dossier, fields: Mapping[str, Entry], folder: Path) -> FitTable:
    """Read the sample of a table, with all its covariates."""
    path = data_file(fields["data"], folder)
    if path and not path.is_relative_to(folder.resolve()) and path not in dossier.outside:
        dossier.outside.append(path)
    sample = read_data(fields["data"], folder, _all_covariates(fields))
    design = sample.design
    found = {term.parameter: design.columns[term.column] for term in design.terms} if design else {}
    return FitTable(fields, sample.given(None), pd.DataFrame(found))


def model_called(dossier: Dossier, entry: Entry, called: str) -> Model | None:
    """Find a model of the file or of the catalog, whatever the case and the hyphens of its name."""

    def folded(name: str) -> str:
        return re.sub(r"[\s_-]", "", name).lower()

    if called in dossier.models:
        return dossier.model_of(entry, called)
    for key in *dossier.models, *catalog.models():
        if folded(key) == folded(called):
            return dossier.model_of(entry, key)
    return None


def model_of_row(dossier: Dossier, row: WrittenFit) -> Model | None:
    """Find a row's model. One that is unknown gives None, if the row was pasted or has a `k:`."""
    if "model" not in row.fields and "" not in dossier.models:
        raise row.entry.error("name this row's 'model:'")
    called = text_of(row.fields, "model")
    model = model_called(dossier, row.entry, called)
    if model is None and "k" not in row.fields and not row.is_pasted:
        problem = unknown("model", called, dossier.model_names)
        raise row.entry.error(f"{problem} For a model that is not defined, give its 'k:'")
    return model


def _renamed(row: WrittenFit, name_of: Callable[[str], str]) -> Numbers:
    """Give the numbers of each parameter the name that we have for it."""
    found = {}
    for kind, entries in row.numbers.items():
        with row.first_of(kind).blamed():
            found[kind] = {name_of(name): value for name, value in entries.items()}
            if len(found[kind]) < len(entries):
                raise ValueError(f"a parameter's {kind} is given twice")
    return found


def _numbers(row: WrittenFit, model: Model | None) -> Numbers:
    """Give the numbers of a fit without covariates, by the model's names for its parameters."""
    if model is None:
        return _renamed(row, parameter_named)
    numbers = _renamed(row, partial(parameter_named, parameters=model.parameters))
    for kind, values in numbers.items():
        with row.first_of(kind).blamed():
            model.check_names(values, complete=kind == "estimate")
    return numbers


def _regression(
    row: WrittenFit, model: Model, sample: Sample, table: FitTable, columns: Mapping[str, list[str]]
) -> tuple[Numbers, Sample]:
    """Give the coefficients by their labels, and the sample with its covariates coded."""
    covariates = covariates_of(model, columns)
    name_of = partial(named, model=model, covariates=covariates)
    numbers = _renamed(row, lambda text: name_of(text).label)
    terms = [name_of(text) for part in row.numbers.values() for text in part]
    return numbers, coded(sample, table.columns, covariates, terms)


def _name(row: WrittenFit, model: Model | None) -> str:
    """Name a fit by its model and its own covariates, as in "weibull with age on scale"."""
    name = text_of(row.fields, "model", (model.key or model.name) if model else "")
    covariates = columns_in(row.fields.get("covariates"))
    parts = [", ".join(own) + (f" on {key}" if key else "") for key, own in covariates.items()]
    return f"{name} with {' and '.join(parts)}" if parts else name


def _method(row: WrittenFit, is_refitted: bool) -> str:
    """Read a row's method, which must be one of ours only if we are to refit it."""
    if "method" not in row.fields:
        return "mle"
    with row.fields["method"].blamed():
        written = row.fields["method"].text()
        return method_named(written) if is_refitted else find_method(written) or written


def _count(row: WrittenFit, name: str, model: Model | None, sample: Sample | None) -> int:
    """Give a fit's number of parameters, or 0 if neither its model nor its `k:` tells."""
    due = parameters_in(model, sample) if model else 0
    k = row.fields["k"].whole(1, 1000) if "k" in row.fields else due
    if model is not None and k != due:
        raise ValueError(f"{name} has {due} parameters, not k = {k}")
    return k


def _cells(row: WrittenFit, numbers: Numbers, labels: Mapping[str, str]) -> list[dict[str, str]]:
    """List the printed numbers of a row, each with the `labels` of its fit."""
    given = {(name, kind): value for kind, own in numbers.items() for name, value in own.items()}
    given |= {("", s): row.fields[s] for s in (*keys.STATISTICS, *keys.TESTS) if s in row.fields}
    if not given:
        raise row.entry.error(f"{labels['model']} needs at least one number")
    for value in given.values():
        with value.apart():  # so that each one at fault is named
            value.printed()
    return [
        {**labels, "parameter": parameter, "statistic": statistic, "printed": value.printed()}
        for (parameter, statistic), value in given.items()
    ]


def read_row(dossier: Dossier, table: FitTable, row: WrittenFit) -> FitRow:
    """Find a row's model, sample and method, and enter its numbers in the dossier."""
    model, sample, fields = model_of_row(dossier, row), table.sample, row.fields
    name = _name(row, model)
    covariates = columns_in(fields.get("covariates", table.fields.get("covariates")))
    if covariates and sample is None:
        model = None
        if "k" not in fields:
            raise ValueError("without the data, a regression needs 'k:', its number of parameters")
    if model and sample and covariates:
        numbers, sample = _regression(row, model, sample, table, covariates)
    else:
        numbers = _numbers(row, model)
    k = _count(row, name, model, sample)
    method = _method(row, is_refitted=bool(model and sample))
    labels = {"dataset": "", "model": name}
    if "method" in fields:
        labels["method"] = method
    cells = dossier.table(table.name, _cells(row, numbers, labels))
    return FitRow(name, method, model, k, cells, fields.get("nested_in"), sample)
