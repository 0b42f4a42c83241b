"""The calls by which a chapter judges, in Python, what its paper's file does not hold."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from lifelib.claims.claim import Claim
from lifelib.claims.fit_tables.conventions import Statistics
from lifelib.claims.fit_tables.descriptions import sample_statistics
from lifelib.claims.fit_tables.printed_fit import PrintedFit
from lifelib.claims.fit_tables.rankings import printed_winners, winners
from lifelib.claims.ledger import Ledger, cell_id
from lifelib.claims.printed import value_of
from lifelib.claims.properties.atlas import check_shape
from lifelib.claims.study_tables.reruns import compare_cells, record_cells
from lifelib.compat.python_formulas import Formula, check_formula
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.sample import Sample, as_sample

Result = TypeVar("Result")
Cases = Sequence[bool] | np.ndarray  # whether a claim holds in each; a Series serves too
_NAMES = {"neg_loglik": "likelihood", "neg2_loglik": "likelihood", "ks_p": "KS p-value"}


def _share(firsts: pd.DataFrame, key: str, total: int) -> str:
    """Say on how many of the `total` data sets a model comes first by every statistic."""
    count = (firsts == key).all(axis=1).sum()
    if total == 1:
        return "it comes first" if count else "it does not come first"
    if count in (0, total):
        return f"it comes first on {'every' if count else 'no'} data set"
    return f"it comes first on {count} of the {total} data sets"


def _rivals_ahead(firsts: pd.DataFrame, key: str) -> list[str]:
    return sorted({catalog.model(first).name for first in firsts.to_numpy().flat if first != key})


def _partial_leads(firsts: pd.DataFrame, key: str) -> list[str]:
    """Say on which data sets a model comes first by some statistics, but not by all."""
    said = []
    for dataset, row in firsts.iterrows():
        kept = [_NAMES.get(name, name.upper()) for name in firsts if row[name] == key]
        if 0 < len(kept) < len(row):
            label = str(dataset).replace("_", " ")
            said.append(f"on the {label} data it still leads by {', '.join(kept)}")
    return said


def _judged_fit(
    paper: str, model: Model, sample: Sample, rows: pd.DataFrame, doubt: str
) -> tuple[PrintedFit, dict[str, Claim]]:
    printed, ledger = PrintedFit(model, sample, rows), Ledger(paper)
    printed.judge(ledger, doubt)
    return printed, ledger.claims


class Paper(Ledger):
    """A ledger with a short call for each kind of claim on the paper's `model`.

    `grid` has the sets of parameters at which formulas are checked.
    """

    def __init__(self, key: str, model: str | Model, grid: Sequence[Mapping[str, float]]) -> None:
        super().__init__(key)
        self.model, self.grid = catalog.model(model), grid

    def remembered(self, key: object, compute: Callable[[], Result]) -> Result:
        """Compute a result that depends on `key` alone. A chapter keeps it for its reruns."""
        return compute()

    def formula(
        self, where: str, what: str, printed: Formula | None, truth: Formula, **more: Any
    ) -> Claim:
        """Judge a formula as `check_formula` does. `model` and `grid` default to the paper's."""
        more = {"model": self.model, "grid": self.grid, **more}
        return check_formula(self, where, what, printed, truth, **more)

    def shapes(self, where: str, claimed: str, atlas: pd.DataFrame) -> None:
        """Judge the claim that the hazard can take each of the `claimed` shapes."""

        def judged() -> dict[str, Claim]:
            ledger = Ledger(self.paper)
            for shape in claimed.split():
                check_shape(ledger, where, shape, atlas)
            return ledger.claims

        inputs = self.paper, where, claimed, atlas["shape"], list(atlas.d)
        self.claims |= self.remembered(inputs, judged)

    def count(
        self,
        where: str,
        claim: str,
        cases: Cases,
        found: str,
        *,
        second: Cases | None = None,
        share: float | None = None,
        **more: Any,
    ) -> Claim:
        """Judge a claim about all `cases`, or about more than a `share` of them.

        `found` has a {} for the number in which it holds, and one for the number of cases.
        """

        def holds(some: Cases) -> bool:
            return bool(np.all(some) if share is None else np.mean(some) > share)

        said = found.format(int(np.sum(cases)), np.size(cases))
        again = None if second is None else holds(second)
        return self.statement(where, claim, holds(cases), said, second=again, **more)

    def ranking(
        self, where: str, claim: str, fits: pd.DataFrame, statistics: str, note: str = ""
    ) -> Claim:
        """Judge the claim that the paper's model is the best of `fits` by all `statistics`."""
        key, names = self.model.key, statistics.split()
        theirs = printed_winners(pd.concat(check.rows for check in fits.check), names)
        ours = winners(fits, names)
        ahead = _rivals_ahead(ours, key)
        now = f"with each model at our best fit {_share(ours, key, len(ours))}"
        if ahead:
            now += f", and yields to {', '.join(ahead)}"
        then = f"as printed {_share(theirs, key, len(ours))}"
        found = "; ".join([then, now, *_partial_leads(ours, key)])
        inputs = "winners", list(fits.dataset), [check.best for check in fits.check], names
        precisely = partial(self.remembered, inputs, partial(winners, fits, names, True))
        second = not ahead or (precisely() == key).to_numpy().all()
        return self.statement(where, claim, not ahead, found, second=second, note=note)

    def descriptions(
        self, rows: pd.DataFrame, samples: Mapping[str, Sample], doubtful: Collection[str] = ()
    ) -> pd.DataFrame:
        """Judge a table of descriptive statistics, and give its rows as `judged` does.

        The paper may have described another list than our `doubtful` ones, so they refute nothing.
        """

        @cache
        def found(dataset: str, exactly: bool) -> Statistics:
            return sample_statistics(samples[dataset].times, exactly)

        def statistic(dataset: str, name: str, exactly: bool) -> dict[str, float]:
            return found(dataset, exactly)[name]

        for row in rows.itertuples():
            ours = partial(statistic, row.dataset, row.statistic)
            second = None if row.dataset in doubtful else partial(ours, exactly=True)
            self.cell(row, ours(exactly=False), second=second)
        return self.judged(rows)

    def fits(
        self,
        rows: pd.DataFrame,
        samples: Mapping[str, np.ndarray | Sample],
        models: Mapping[str, Model] | None = None,
        doubtful: Mapping[str, str] | None = None,
    ) -> pd.DataFrame:
        """Judge tables of estimates and statistics, and give a row of summary for each fit.

        `models` holds those models that the paper parametrises otherwise than the catalog does.
        `doubtful` says, by model, why the paper may have fitted another formula.
        """
        rows, summary = rows.fillna({"parameter": ""}), []
        for (dataset, key), part in rows.groupby(["dataset", "model"], sort=False):
            model = (models or {}).get(key) or catalog.model(key)
            doubt = (doubtful or {}).get(key, "")
            given = self.paper, model, as_sample(samples[dataset]), part, doubt
            printed, claims = self.remembered(given, partial(_judged_fit, *given))
            self.claims |= claims
            summary.append({"dataset": dataset, "model": key, **printed.summary()})
        return pd.DataFrame(summary)

    def compare(self, rows: pd.DataFrame, summary: pd.DataFrame, replications: int) -> pd.DataFrame:
        """Set the cells of a simulation beside a rerun, without recording their verdicts."""
        return compare_cells(rows, summary, self.model.parameters, replications)

    def simulation(
        self, rows: pd.DataFrame, summary: pd.DataFrame, replications: int, protocol: str
    ) -> pd.DataFrame:
        """Compare, and record the verdicts. `protocol` says in a few words how we reran it."""
        cells = self.compare(rows, summary, replications)
        record_cells(self, rows, cells, protocol)
        return cells

    def judged(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Give rows of published tables, with the `computed` value and the `verdict` of each."""
        claims = [self.claims[cell_id(row)] for row in rows.itertuples()]
        computed = [value_of(claim.computed) for claim in claims]
        return rows.assign(computed=computed, verdict=[claim.verdict for claim in claims])
