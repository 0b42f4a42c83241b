"""Which model or method comes first: by the printed numbers, and by ours."""

from collections.abc import Sequence

import pandas as pd

from lifelib.claims.printed import read

_LARGER_IS_BETTER = ("loglik", "ks_p")


def _firsts(scores: pd.DataFrame) -> pd.DataFrame:
    """Give the model with the best `value`, with a row a data set and a column a statistic."""
    sign = scores.statistic.isin(_LARGER_IS_BETTER).map({True: -1, False: 1})
    order = scores.assign(score=sign * scores.value).sort_values("score", kind="stable")
    firsts = order.groupby(["dataset", "statistic"]).model.first().unstack()
    return firsts.loc[scores.dataset.unique(), scores.statistic.unique()]


def printed_winners(rows: pd.DataFrame, statistics: Sequence[str]) -> pd.DataFrame:
    """Give the best model for each data set (a row) and statistic (a column), as printed."""
    rows = rows[rows.statistic.isin(statistics) & (rows.reading != "uncertain")]
    return _firsts(rows.assign(value=[read(text).value for text in rows.printed]))


def winners(fits: pd.DataFrame, statistics: Sequence[str], precisely: bool = False) -> pd.DataFrame:
    """Give the best models as `printed_winners` does, but with each at its optimum.

    `fits` comes from `Paper.fits`. To work `precisely` is to use ball arithmetic.
    """
    scores = []
    for row in fits.itertuples():
        found = row.check.precise_optimum if precisely else row.check.optimum
        scores += [(row.dataset, row.model, s, next(iter(found[s].values()))) for s in statistics]
    return _firsts(pd.DataFrame(scores, columns=["dataset", "model", "statistic", "value"]))


def best_methods(cells: pd.DataFrame, value: str) -> pd.Series:
    """Give, by configuration and size, the method with the least sum of the column `value`."""
    return cells.groupby(["config", "n", "method"])[value].sum().unstack().idxmin(axis=1)
