"""A paper's table of a Monte Carlo study."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from lifelib.claims.paper import Paper
from lifelib.claims.referee.consistency import check_mse
from lifelib.claims.referee.dossier import Dossier
from lifelib.claims.referee.entries import Entry
from lifelib.distributions.model import Model
from lifelib.expressions.parser import spell
from lifelib.limits import MAX_REPLICATIONS
from lifelib.messages import unknown
from lifelib.simulation.running import Runner
from lifelib.simulation.study import Study

INTERVALS = ("ci_length", "coverage")
MEASURES = ("mean", "bias", "abs_bias", "rab", "mse", "rmse", "sd", *INTERVALS)
LABELS = ("n", "method", "parameter")
BLANKS = ("-", "–", "—")
LEAST_RERUN = 2000  # replications


def _cells(table: Mapping[str, Entry], model: Model | None) -> list[tuple[Entry, dict[str, Any]]]:
    """Each printed number, with the true values, n, method and parameter that it belongs to."""
    headings = []
    for column in table["columns"].items():
        *before, last = column.text().split()
        name, last = "".join(map(spell, before)), last.lower()
        if len(before) > 1 or last not in (*MEASURES, *(("true",) if name else LABELS)):
            hint = "a column is n, method, parameter, or like 'bias', 'alpha mse' or 'alpha true'"
            raise column.error(f"{unknown('column', last, [*LABELS, *MEASURES, 'true'])} ({hint})")
        if (heading := (name, last)) in headings:
            raise column.error(f"the column {column.text()} is repeated")
        headings.append(heading)
    cells = []
    for row in table["rows"].items():
        if len(words := row.words()) != len(headings):
            raise row.error(f"{len(words)} values for {len(headings)} columns: write - for a blank")
        given = dict(zip(headings, words, strict=True))
        labels = {key: given.get(("", key), table.get(key)) for key in LABELS}
        n, method, parameter = labels.values()
        truth = table["true"].point() if "true" in table else {}
        truth |= {name: word.number() for (name, last), word in given.items() if last == "true"}
        if n is None:
            raise row.error("the sample size is missing: give 'n:', or a column n")
        cell = {
            "truth": truth,
            "n": n.whole(2),
            "method": method.text().lower() if method else "mle",
        }
        for (name, measure), word in given.items():
            if measure not in MEASURES or word.text() in BLANKS:
                continue
            if not (name := name or (spell(parameter.text()) if parameter else "")):
                raise row.error(f"name the parameter, as in 'alpha {measure}', or add a column")
            with row.blamed():
                if model is not None:
                    cell["truth"] = model.checked(truth)
                    model.check_names({name: 0}, complete=False)
                    if measure in INTERVALS and cell["method"] not in ("mle", "mps"):
                        raise ValueError(f"{measure} is rerun only for mle and mps")
                if measure == "coverage" and word.number() > 1:
                    raise ValueError("write a coverage as a fraction, such as 0.953")
            number = {"parameter": name, "statistic": measure, "printed": word.printed()}
            cells.append((row, cell | number))
    return cells


def _studies(
    model: Model, table: Mapping[str, Entry], cells: list[dict[str, Any]], replications: int
) -> list[Study]:
    """One for each configuration, with just the sizes and methods that are printed for it."""
    start: Any = "truth"
    if "start" in table:
        start = table["start"].point() if table["start"].is_mapping else table["start"].text()
    bounds = table["bounds"].box() if "bounds" in table else None
    seed, studies = table["seed"].whole(0) if "seed" in table else 0, []
    for truth in {tuple(cell["truth"].items()): cell["truth"] for cell in cells}.values():
        own = [cell for cell in cells if cell["truth"] == truth]
        sizes, methods = (list(dict.fromkeys(cell[key] for cell in own)) for key in ("n", "method"))
        studies.append(Study(model, [truth], sizes, methods, replications, seed, start, bounds))
    return studies


def read_simulation(dossier: Dossier, entry: Entry, runner: Runner) -> Callable[[], None]:
    """Read a table, and give the function that checks it."""
    optional = "true", "replications", "rerun", "start", "bounds", "seed", *LABELS
    table = entry.fields(optional, "table", "columns", "rows")
    if "rerun" in table and table["rerun"].text().lower() not in ("true", "false"):
        raise table["rerun"].error("rerun is true or false")
    model = None if "rerun" in table and table["rerun"].text().lower() == "false" else dossier.model
    located = _cells(table, model)
    if not (cells := [cell for _, cell in located]):
        raise entry.error("the table has no column of results, such as 'alpha bias'")
    keys = [(*cell["truth"].values(), *(cell[key] for key in LABELS)) for cell in cells]
    seen = set()
    for (row, cell), key in zip(located, keys, strict=True):
        if (key, cell["statistic"]) in seen:
            raise row.error("this cell is given twice: are its true values, n and method right?")
        seen.add((key, cell["statistic"]))
    if clash := [name for cell in cells for name in cell["truth"] if name in _TAKEN]:
        raise entry.error(f"a simulation cannot have a parameter called {clash[0]}: rename it")
    flat = ({**cell["truth"], **{k: v for k, v in cell.items() if k != "truth"}} for cell in cells)
    rows, studies, theirs = dossier.table(table["table"].text(), flat), [], 0
    if model is not None:
        if "replications" not in table:
            raise entry.error("give the paper's 'replications:', or 'rerun: false'")
        theirs = table["replications"].whole(10, MAX_REPLICATIONS)
        with entry.blamed():
            studies = _studies(model, table, cells, max(theirs, LEAST_RERUN))

    def check() -> None:
        if model is not None:
            with entry.blamed():
                parts = [runner.summary(study).assign(config=i) for i, study in enumerate(studies)]
            paper, study = Paper(dossier.ledger.paper, model, []), studies[0]
            protocol = f"Rerun {study.replications:,} times (start: {study.start})."
            paper.simulation(rows, pd.concat(parts), theirs, protocol)
            dossier.ledger.claims |= paper.claims
        truths = [cell["truth"].get(cell["parameter"], np.nan) for cell in cells]
        check_mse(dossier, rows, keys, truths)

    return check


# The other columns of a table of cells
_TAKEN = (*LABELS, "statistic", "printed", "reading", "note", "table", "row", "value", "computed")
