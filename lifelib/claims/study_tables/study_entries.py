"""Read the `simulations:` of a paper's file into checks: a rerun, and the table against itself."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from lifelib.claims.dossier import Check, Dossier, text_of
from lifelib.claims.file import keys
from lifelib.claims.file.censoring import described
from lifelib.claims.file.entries import Entry
from lifelib.claims.study_tables.estimators import Estimator, check_bias, check_mse
from lifelib.claims.study_tables.reruns import compare_cells, record_cells
from lifelib.claims.study_tables.study_columns import LABELS
from lifelib.claims.study_tables.study_rows import PrintedResult, read_results
from lifelib.distributions.model import Model
from lifelib.limits import MAX_REPLICATIONS
from lifelib.simulation.running import Runner
from lifelib.simulation.study import Study

LEAST_RERUN = 2000  # replications
# The columns of a frame of cells. Each parameter has one too, and so must be called otherwise.
_TAKEN = (
    *LABELS,
    *("censoring", "case", "statistic", "printed", "reading", "note", "table", "row"),
    *("value", "computed"),
)


def _can_be_rerun(result: PrintedResult) -> bool:
    return result.method == "mle" or not result.censoring


def _studies(
    model: Model, table: Mapping[str, Entry], results: Sequence[PrintedResult], replications: int
) -> list[Study]:
    """Make a study for each configuration and censoring, of the sizes and methods printed."""
    start: str | dict[str, float] = "truth"
    if "start" in table:
        given = table["start"]
        start = given.point(model.parameters) if given.is_mapping else given.text()
    bounds = table["bounds"].box(model.parameters) if "bounds" in table else None
    seed = table["seed"].whole(0) if "seed" in table else 0
    groups: dict[Hashable, list[PrintedResult]] = {}
    for result in filter(_can_be_rerun, results):
        groups.setdefault((*result.truth.items(), described(result.censoring)), []).append(result)
    return [
        Study(
            model,
            configurations=[group[0].truth],
            sample_sizes=list(dict.fromkeys(result.n for result in group)),
            methods=list(dict.fromkeys(result.method for result in group)),
            replications=replications,
            seed=seed,
            start=start,
            bounds=bounds,
            censoring=group[0].censoring,
        )
        for group in groups.values()
    ]


def _rerun(
    dossier: Dossier, rows: pd.DataFrame, studies: list[Study], theirs: int, runner: Runner
) -> None:
    """Run the studies, and judge the printed `rows`, which came from `theirs` replications."""
    try:
        parts = [
            runner.summary(study).assign(config=i, censoring=described(study.censoring))
            for i, study in enumerate(studies)
        ]
    except ValueError as reason:
        for row in rows.itertuples():
            dossier.ledger.record_undecided(row, f"The study was not rerun: {reason}")
        return
    first = studies[0]
    cells = compare_cells(rows, pd.concat(parts), first.model.parameters, theirs)
    protocol = f"Rerun {first.replications:,} times (start: {first.start})."
    for claim in record_cells(dossier.ledger, rows, cells, protocol):
        if claim.verdict != "confirmed":
            claim.cause = "the simulation"


def _check_relations(
    dossier: Dossier, rows: pd.DataFrame, results: Sequence[PrintedResult], is_rerun: bool
) -> None:
    estimators: dict[Hashable, Estimator] = {}
    for row, result in zip(rows.itertuples(), results, strict=True):
        if is_rerun and not _can_be_rerun(result):
            reason = "Under censoring, only maximum likelihood is rerun"
            dossier.ledger.record_undecided(row, reason)
        true = result.truth.get(result.parameter, np.nan)
        estimators.setdefault(result.estimator, Estimator(true, {})).rows[result.statistic] = row
    check_bias(dossier, list(estimators.values()))
    check_mse(dossier, rows, list(estimators.values()))


def _rerun_model(dossier: Dossier, entry: Entry, table: Mapping[str, Entry]) -> Model | None:
    """Give the model whose study is to be rerun, if it is."""
    rerun = text_of(table, "rerun", "true").lower()
    if rerun not in ("true", "false"):
        raise table["rerun"].error("rerun is true or false")
    has_model = "" in dossier.models or "model" in table
    if has_model and rerun == "true":
        return dossier.model_of(entry, text_of(table, "model"))
    return None


def _replications(entry: Entry, table: Mapping[str, Entry]) -> int:
    """Give the paper's number of replications, or 0 if that is at fault."""
    with entry.apart():
        if "replications" in table:
            return table["replications"].whole(10, MAX_REPLICATIONS)
        if entry.is_sound(keys.SIMULATION):
            raise ValueError("give the paper's 'replications:', or 'rerun: false'")
    return 0


def _note_repeats(results: Sequence[PrintedResult]) -> None:
    seen = set()
    for result in results:
        if (key := (result.estimator, result.statistic)) in seen:
            result.row.error("this cell is given twice: are its true values, n and method right?")
        seen.add(key)


def _as_cell(result: PrintedResult, is_censored: bool) -> dict[str, object]:
    """Give the labels of a number, in the order in which its note has them."""
    if clash := [name for name in result.truth if name in _TAKEN]:
        raise ValueError(f"a simulation cannot have a parameter called {clash[0]}: rename it")
    cell: dict[str, object] = dict(result.truth)
    cell |= {"n": result.n, "method": result.method, "parameter": result.parameter}
    if result.case:
        cell["case"] = result.case
    if is_censored:
        cell["censoring"] = described(result.censoring)
    return cell | {"statistic": result.statistic, "printed": result.printed}


def read_simulation(dossier: Dossier, entry: Entry, runner: Runner) -> None:
    """Read one item of `simulations:` into its checks."""
    table = entry.fields(keys.SIMULATION, "table", "columns", "rows")
    model = _rerun_model(dossier, entry, table)
    problems = entry.problems.count
    theirs = _replications(entry, table) if model else 0
    results = read_results(table, model, dossier.macros)
    _note_repeats(results)
    if entry.problems.count > problems or (model and not theirs):
        return
    if not results:
        raise ValueError("the table has no column of results, such as 'alpha bias'")
    name = table["table"].text()
    rows = dossier.table(name, [_as_cell(result, "censoring" in table) for result in results])
    if model and (studies := _studies(model, table, results, max(theirs, LEAST_RERUN))):
        rerun = partial(_rerun, dossier, rows, studies, theirs, runner)
        dossier.add_table_check(f"table {name}", table, rerun, rows, "study")
    relations = partial(_check_relations, dossier, rows, results, model is not None)
    section = text_of(table, "section")
    dossier.checks.append(Check(f"table {name}", relations, section=section, kind="relation"))
