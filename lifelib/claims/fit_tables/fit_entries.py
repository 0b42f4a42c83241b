"""Read the `fits:` of a paper's file into checks.

fit_rows.py takes the rows as they are written, and fit_table.py gives each its model and sample.
Each fit then gets a check against our own, and the rows together get those of among_fits.py.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from lifelib.claims.dossier import Check, Dossier
from lifelib.claims.file import keys
from lifelib.claims.file.entries import Entry
from lifelib.claims.fit_tables.among_fits import Relations
from lifelib.claims.fit_tables.conventions import Customs, sizes_beside
from lifelib.claims.fit_tables.descriptions import judge_description
from lifelib.claims.fit_tables.fit_rows import WrittenFit, written_rows
from lifelib.claims.fit_tables.fit_table import (
    FitRow,
    FitTable,
    model_of_row,
    read_row,
    table_with_data,
)
from lifelib.claims.fit_tables.loglik import is_complete
from lifelib.claims.fit_tables.printed_intervals import ENDS, judge_intervals
from lifelib.estimation.sample import Sample
from lifelib.estimation.statistics import DISTANCES


def _with_one_definition(dossier: Dossier, row: FitRow, cells: pd.DataFrame) -> pd.DataFrame:
    """Give up on the cells that censoring or covariates leave undefined, and give the rest."""
    unclear = cells.statistic.isin(DISTANCES) | (row.method != "mle")
    what = "this statistic" if row.method == "mle" else "this method"
    reason = f"With censoring or covariates, {what} has no one definition"
    for cell in cells[unclear].itertuples():
        dossier.ledger.record_undecided(cell, reason)
    return cells[~unclear]


def _refit(dossier: Dossier, row: FitRow, sample: Sample, cells: pd.DataFrame) -> None:
    """Fit a row's model ourselves, and judge these of its cells."""
    if not is_complete(sample):
        cells = _with_one_definition(dossier, row, cells)
    if cells.empty:
        return
    printed = row.printed_fit(cells[~cells.statistic.isin(list(ENDS))])
    assert printed is not None
    printed.judge(dossier.ledger)
    has_wald_intervals = row.method == "mle" and not sample.design
    judge_intervals(dossier.ledger, cells, printed.best if has_wald_intervals else None)
    if printed.best.status != "failed":
        where = f"table {cells.table.iloc[0]}" + (", with covariates" if sample.design else "")
        dossier.fits.setdefault(where, []).append(printed.best)


def _add_fit(dossier: Dossier, table: FitTable, row: FitRow) -> None:
    where = f"{table.where}, {row.name}"
    cells = row.cells.drop(row.test_cells.index)
    if row.model is not None and row.sample is not None and not cells.empty:
        refit = partial(_refit, dossier, row, row.sample, cells)
        dossier.add_table_check(where, table.fields, refit, cells)
    elif cells.statistic.isin(list(ENDS)).any():  # they may follow from the printed errors
        check = Check(where, lambda: judge_intervals(dossier.ledger, cells, None), kind="relation")
        dossier.checks.append(check)


def _add_description(dossier: Dossier, table: FitTable) -> None:
    given = table.fields["described"].fields(keys.DESCRIPTIONS)
    printed = ({"statistic": name, "printed": value.printed()} for name, value in given.items())
    cells, sample = dossier.table(table.name, printed), table.sample
    if sample is not None and sample.n > 3:  # an adjusted kurtosis needs four

        def judge() -> None:
            judge_description(dossier.ledger, cells, sample)

        dossier.add_table_check(table.where, table.fields, judge, cells)


def _size(table: FitTable, headed: int) -> int:
    """Give the size of the sample, which a heading above the rows may have given too; or 0."""
    if not table.sample:
        stated = table.fields["n"].whole(2) if "n" in table.fields else 0
        return headed or stated
    n = table.sample.n
    if headed not in (0, n):
        raise ValueError(f"a heading says n = {headed}, but the data have {n}: split the table")
    return n


def _read_block(dossier: Dossier, table: FitTable, written: Sequence[WrittenFit], n: int) -> None:
    """Read the rows that are fits to one sample."""
    rows: dict[tuple[str, str], FitRow] = {}
    for item in written:
        with item.entry.apart():
            row = read_row(dossier, table, item)
            if (row.name, row.method) in rows:
                advice = "one row in this table, or one for each 'method:'"
                raise ValueError(f"{row.name} needs {advice}")
            rows[row.name, row.method] = row
            _add_fit(dossier, table, row)
    if n and len(rows) == len(written):
        failures = table.fields["failures"].whole(1, n) if "failures" in table.fields else n
        customs = Customs(sizes_beside(n, failures))
        Relations(dossier, table, list(rows.values()), n, customs).add_checks()


def _read_table(dossier: Dossier, entry: Entry, folder: Path) -> FitTable:
    """Read what the rows share. If the data are at fault, the rows are still read without them."""
    fields = entry.fields(keys.FITS, "table")
    table = FitTable(fields, None, pd.DataFrame())
    if "data" in fields:
        with entry.apart():
            table = table_with_data(dossier, fields, folder)
            if "failures" in fields:
                advice = "with 'data:', mark the censored times"
                raise ValueError(f"'failures:' goes with 'n:'; {advice}")
    return table


def _blocks(dossier: Dossier, fields: Mapping[str, Entry]) -> dict[int, list[WrittenFit]]:
    """Group a table's rows by the n of the heading above them, or under 0 if they have none."""

    def has_k(row: WrittenFit) -> bool:
        model = model_of_row(dossier, row)
        return model is not None and bool({"k", "K"} & {*model.parameters})

    blocks: dict[int, list[WrittenFit]] = {}
    for row in written_rows(fields, dossier.macros, has_k):
        blocks.setdefault(row.n, []).append(row)
    return blocks


def read_fits(dossier: Dossier, entry: Entry, folder: Path) -> None:
    """Read one item of `fits:` into its checks."""
    table = _read_table(dossier, entry, folder)
    fields = table.fields
    if "described" in fields:
        with fields["described"].apart():
            _add_description(dossier, table)
    elif "rows" not in fields and entry.is_sound(keys.FITS):
        raise entry.error("a table of fits needs 'rows:'")
    blocks = _blocks(dossier, fields)
    sizes = len(fields.keys() & {"data", "n"})
    are_all_headed = bool(blocks) and 0 not in blocks  # a heading gives each row its n
    has_one_size = sizes == 1 or (sizes == 0 and are_all_headed)
    if not has_one_size and entry.is_sound(keys.FITS):
        entry.error("a table of fits needs either 'data:' or, without the data, its size 'n:'")
    for headed, rows in blocks.items():
        _read_block(dossier, table, rows, _size(table, headed))
