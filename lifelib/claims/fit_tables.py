"""The `fits:` of a paper's file: tables of fits to one sample."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from lifelib.claims import consistency, keys
from lifelib.claims.conventions import DISTANCES, sample_statistics
from lifelib.claims.dossier import Dossier
from lifelib.claims.entries import Entry, parameter_named
from lifelib.claims.fits import PrintedFit
from lifelib.claims.methods import find_method, method_named
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.batch import check_method
from lifelib.estimation.sample import Sample
from lifelib.messages import unknown
from lifelib.reading.datasets import dataset
from lifelib.reading.samples import read_sample

_LABELS = ("model", "method", "k", "nested_in")
_HEADINGS = {"-loglik": "neg_loglik", "-2loglik": "neg2_loglik", "k-s": "ks", "p-value": "ks_p"}
_HEADINGS |= {"w*": "cvm", "a*": "ad"}


@dataclass
class Row:
    name: str
    method: str
    model: Model | None
    k: int
    cells: pd.DataFrame
    parent: Entry | None


def _sample(entry: Entry, folder: Path) -> Sample:
    with entry.blamed():
        if entry.is_list:
            return Sample([item.number() for item in entry.items()])
        if not entry.is_mapping and re.fullmatch(r"(?:[\d.]+(?:,?\s+|$)){3,}", entry.text()):
            return Sample([float(word) for word in re.findall(r"[\d.]+", entry.text().rstrip("."))])
        if entry.is_mapping and "dataset" in entry.fields():
            return Sample(dataset(entry.fields([], "dataset")["dataset"].text()))
        fields = entry.fields(keys.DATA_FILE, "file") if entry.is_mapping else {"file": entry}
        options: dict[str, Any] = {name: value.text() for name, value in fields.items()}
        sample = read_sample(folder.resolve() / Path(options.pop("file")).expanduser(), **options)
        return sample.require_plain("a table of fits")


def _fields(
    item: Entry, columns: Entry | None
) -> tuple[dict[str, Entry], dict[str, dict[str, Entry]]]:
    """A row's labels and statistics, and its estimates and standard errors by parameter."""
    if item.is_mapping or columns is None:
        fields = item.fields(keys.FIT)
        return fields, {key: fields[key].fields() for key in ("estimates", "se") if key in fields}
    fields, by_name = {}, dict[str, dict[str, Entry]]()
    headings = [heading.text() for heading in columns.items()]
    for heading, word in zip(headings, item.row(len(headings)), strict=True):
        key = _HEADINGS.get(heading.lower(), heading.lower())
        if word.is_blank():
            continue
        if key in keys.STATISTICS or heading.lower() in _LABELS and heading not in ("k", "K"):
            fields[key] = word
        else:
            name, _, se = heading.partition(" ")
            by_name.setdefault("se" if se.strip().lower() == "se" else "estimates", {})[
                name if se.strip().lower() == "se" else heading
            ] = word
    return fields, by_name


def _row(dossier: Dossier, table: Mapping[str, Entry], item: Entry, sample: Sample | None) -> Row:
    fields, by_name = _fields(item, table.get("columns"))
    if "model" not in fields and "" not in dossier.models:
        raise item.error("name this row's 'model:'")
    named = fields["model"].text() if "model" in fields else ""
    key = named if named in dossier.models else named.lower()
    model: Model | None = None
    if key in dossier.models or key in catalog.models():
        model = dossier.model_of(item, key)
    elif "k" not in fields:
        problem = unknown("model", named, [*filter(None, dossier.models), *catalog.models()])
        raise item.error(f"{problem} For a model that is not defined, give its 'k:'")
    name = named or model and (model.key or model.name) or ""
    k = fields["k"].whole(1, 1000) if "k" in fields else len(model.specs) if model else 0
    if model is not None and k != len(model.specs):
        raise item.error(f"{name} has {len(model.specs)} parameters, not k = {k}")
    method, label = "mle", {}
    if "method" in fields:
        with fields["method"].blamed():
            written = fields["method"].text()
            method = method_named(written) if model and sample else find_method(written) or written
            label = {"method": method}
            if model and sample:
                check_method(method, sample.censored)
    cells = []
    for key, entries in by_name.items():
        values = {
            parameter_named(n, model.parameters if model else ()): v for n, v in entries.items()
        }
        with fields.get(key, item).blamed():
            if len(values) < len(entries):
                raise ValueError(f"{key} gives a parameter twice")
            if model is not None:
                model.check_names(values, complete=key == "estimates")
        cells += [(n, "se" if key == "se" else "estimate", v) for n, v in values.items()]
    cells += [
        ("", statistic, fields[statistic]) for statistic in keys.STATISTICS if statistic in fields
    ]
    if not cells:
        raise item.error(f"{name} needs at least one number")
    if model and sample and sample.censored and fields.keys() & set(DISTANCES):
        raise item.error("KS, CvM and AD are not defined for a censored sample")
    for *_, value in cells:
        with value.apart():
            value.printed()
    about = {"dataset": "", "model": name, **label}
    printed = (
        about | {"parameter": p, "statistic": s, "printed": v.printed()} for p, s, v in cells
    )
    return Row(
        name,
        method,
        model,
        k,
        dossier.table(table["table"].text(), printed),
        fields.get("nested_in"),
    )


def _refit(dossier: Dossier, row: Row, model: Model, sample: Sample) -> None:
    printed = PrintedFit(model, sample, row.cells, method=row.method)
    printed.judge(dossier.ledger)
    dossier.undecided |= printed.open
    if printed.best.status != "failed":
        dossier.fits.setdefault(f"table {row.cells.table.iloc[0]}", []).append(printed.best)


def _describe(dossier: Dossier, rows: pd.DataFrame, sample: Sample) -> None:
    times = sample.units()[0]
    found = sample_statistics(times)
    for row in rows.itertuples():
        second = partial(lambda name: sample_statistics(times, True)[name], row.statistic)
        claim = dossier.ledger.cell(row, found[row.statistic], second=second)
        claim.cause = "the data" * (claim.verdict != "confirmed")


def read_fits(dossier: Dossier, entry: Entry, folder: Path) -> None:
    table = entry.fields(keys.FITS, "table")
    where, sample, n = f"table {table['table'].text()}", None, 0
    with entry.apart():
        if ("data" in table) == ("n" in table) and entry.is_sound(keys.FITS):
            raise ValueError(
                "a table of fits needs either 'data:' or, without the data, its size 'n:'"
            )
        sample = _sample(table["data"], folder) if "data" in table else None
        n = sample.n if sample else table["n"].whole(2) if "n" in table else 0
    if "described" in table:
        with table["described"].apart():
            given = table["described"].fields(keys.DESCRIPTIONS).items()
            cells = dossier.table(
                table["table"].text(), ({"statistic": s, "printed": v.printed()} for s, v in given)
            )
            if sample is not None and sample.n > 3:
                dossier.add_check(where, table, partial(_describe, dossier, cells, sample))
    elif "rows" not in table and entry.is_sound(keys.FITS):
        raise entry.error("a table of fits needs 'rows:'")
    rows: dict[tuple[str, str], Row] = {}
    items = table["rows"].items() if "rows" in table else []
    for item in items:
        with item.apart():
            row = _row(dossier, table, item, sample)
            if rows.setdefault((row.name, row.method), row) is not row:
                raise ValueError(
                    f"{row.name} needs one row in this table, or one for each 'method:'"
                )
            if row.model is not None and sample is not None:
                dossier.add_check(
                    f"{where}, {row.name}", table, partial(_refit, dossier, row, row.model, sample)
                )
    if n and len(rows) == len(items):
        _read_relations(dossier, where, list(rows.values()), n)


def _read_relations(dossier: Dossier, where: str, rows: list[Row], n: int) -> None:
    """What the table says against itself."""
    witnesses = [consistency.witnesses(row.cells.itertuples(), row.k, n) for row in rows]
    by_name = {
        row.name: found for row, found in zip(rows, witnesses, strict=True) if row.method == "mle"
    }
    nested = [(row.name, row.parent) for row in rows if row.parent and row.method == "mle"]
    for name, parent in nested:
        with parent.apart():
            if parent.text() not in by_name.keys() - {name}:
                raise unknown("row of this table", parent.text(), by_name)
            if not by_name[name] or not by_name[parent.text()]:
                raise ValueError("both rows need a likelihood or a criterion")

    def check() -> None:
        for row, found in zip(rows, witnesses, strict=True):
            consistency.check_criteria(dossier, found, row.k, n)
        for name, parent in nested:
            consistency.check_nesting(dossier, by_name[name], by_name[parent.text()])

    dossier.add_check(where, {}, check)
