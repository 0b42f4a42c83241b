"""A paper's table of fits to one sample."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lifelib.claims.conventions import LIKELIHOODS
from lifelib.claims.fits import PrintedFit
from lifelib.claims.ledger import Ledger
from lifelib.claims.referee import consistency
from lifelib.claims.referee.dossier import Dossier
from lifelib.claims.referee.entries import Entry
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.sample import Sample
from lifelib.messages import unknown
from lifelib.reading.datasets import dataset
from lifelib.reading.samples import READER_OPTIONS, read_sample

STATISTICS = (*LIKELIHOODS, *consistency.CRITERIA, "ks", "ks_p", "cvm", "ad")


def _sample(entry: Entry, folder: Path) -> Sample:
    with entry.blamed():
        if entry.is_list:
            return Sample([item.number() for item in entry.items()])
        if entry.is_mapping and "dataset" in entry.fields():
            return Sample(dataset(entry.fields([], "dataset")["dataset"].text()))
        fields = entry.fields(READER_OPTIONS, "file") if entry.is_mapping else {"file": entry}
        options = {name: value.text() for name, value in fields.items()}
        return read_sample(folder.resolve() / Path(options.pop("file")).expanduser(), **options)


def _cells(name: str, fields: Mapping[str, Entry]) -> list[dict[str, Any]]:
    found = [
        (parameter, statistic, value)
        for key, statistic in (("estimates", "estimate"), ("se", "se"))
        if key in fields
        for parameter, value in fields[key].by_parameter().items()
    ]
    found += [("", statistic, fields[statistic]) for statistic in STATISTICS if statistic in fields]
    return [
        {"dataset": "", "model": name, "parameter": p, "statistic": s, "printed": value.printed()}
        for p, s, value in found
    ]


def _refit(dossier: Dossier, rows: pd.DataFrame, model: Model, sample: Sample) -> None:
    printed = PrintedFit(model, sample, rows)
    printed.judge(dossier.ledger)
    best = printed.best
    dossier.fits.setdefault(f"table {rows.table.iloc[0]}", []).append(best)
    estimates = rows.statistic == "estimate"
    if best.status != "failed" and any(map(dossier.is_flagged, rows[estimates].itertuples())):
        # A misprinted estimate is one fault: what is right for the optimum is not flagged for it.
        optimum = [f"{best.params.get(name, np.nan):.12e}" for name in rows.parameter]
        mended = rows.assign(printed=rows.printed.mask(estimates, optimum))
        again = Ledger(dossier.ledger.paper)
        PrintedFit(model, sample, mended, best).judge(again)
        for row in rows[~estimates].itertuples():
            claim = dossier.claim(row)
            if claim and dossier.is_flagged(row) and again.claims[claim.id].verdict == "confirmed":
                dossier.ledger.claims[claim.id] = claim = again.claims[claim.id]
                claim.note += " Right for the optimum, though not for the printed estimates."


def read_fits(
    dossier: Dossier, entry: Entry, models: Mapping[str, Model], folder: Path
) -> Callable[[], None]:
    """Read a table, and give the function that checks it."""
    table = entry.fields(["data", "n"], "table", "rows")
    if ("data" in table) == ("n" in table):
        raise entry.error(
            "a table of fits needs either 'data:' or, without the data, its size 'n:'"
        )
    sample = _sample(table["data"], folder) if "data" in table else None
    n = table["n"].whole(2) if sample is None else sample.n
    refits, found, sizes, parents = [], {}, {}, {}
    for item in table["rows"].items():
        fields = item.fields(["model", "k", "nested_in", "estimates", "se", *STATISTICS])
        if "model" not in fields and dossier.model is None:
            raise item.error("name this row's 'model:'")
        name = fields["model"].text() if "model" in fields else next(iter(models))
        if name in found or not (cells := _cells(name, fields)):
            raise item.error(f"{name} needs one row in this table, with at least one number")
        model = models.get(name) or (catalog.model(name) if name in catalog.models() else None)
        if model is None and "k" not in fields:
            problem = unknown("model", name, [*models, *catalog.models()])
            raise item.error(f"{problem} For a model that is not defined, give its 'k:'")
        sizes[name] = (
            fields["k"].whole(1, 1000) if "k" in fields else len(model.specs) if model else 0
        )
        if model is not None and sizes[name] != len(model.specs):
            raise item.error(f"{name} has {len(model.specs)} parameters, not k = {sizes[name]}")
        rows = dossier.table(table["table"].text(), cells)
        found[name] = consistency.witnesses(rows.itertuples(), sizes[name], n)
        for key in {"estimates", "se"} & fields.keys() if model else ():
            with fields[key].blamed():
                model.check_names(fields[key].by_parameter(), complete=key == "estimates")  # type: ignore[union-attr]
        if model is not None and sample is not None and "estimates" in fields:
            refits.append((item, rows, model, sample))
        if "nested_in" in fields:
            parents[name] = fields["nested_in"]
    for name, parent in parents.items():
        if parent.text() not in found.keys() - {name}:
            raise parent.error(unknown("row of this table", parent.text(), found))
        if not found[name] or not found[parent.text()]:
            raise parent.error("both rows need a likelihood or a criterion")

    def check() -> None:
        for item, rows, model, data in refits:
            with item.blamed():
                _refit(dossier, rows, model, data)
        for name, witnesses in found.items():
            consistency.check_criteria(dossier, witnesses, sizes[name], n)
        for name, parent in parents.items():
            consistency.check_nesting(dossier, found[name], found[parent.text()])

    return check
