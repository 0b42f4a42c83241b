"""The cells of a printed simulation, against a rerun, within the Monte Carlo error of both."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from lifelib.claims.claim import Claim, Verdict, verdict
from lifelib.claims.ledger import Ledger
from lifelib.claims.printed import Printed, read
from lifelib.simulation.measures import MEASURES

FALSE_ALARM = 0.05  # the chance that any cell of a correct study is flagged
LEAST_CELLS = 50  # that chance is shared among the cells, but never among fewer than these
# One wild estimate in the rerun cannot make it more than this much noisier than the paper.
SKEW = 30

Measures = Mapping[str, Printed]  # the printed measures of one estimator
Rerun = Mapping[str, float]  # our own row of a study's summary, for the same estimator


class _Compared(NamedTuple):
    """The columns that `compare_cells` adds to a printed number."""

    value: float
    computed: float
    computed_se: float
    tolerance: float
    verdict: Verdict


def _variance(printed: Measures, true: float, generous: bool) -> float:
    """Give the variance of the estimates that their printed measures imply, or NaN.

    To be `generous` is to give the largest that the rounding allows.
    """

    def rounding(measure: str) -> float:
        return printed[measure].unit if generous else 0.0

    centres = {"bias": 0.0, "mean": true}
    if generous:  # the mean absolute error, too, is at most the RMSE
        centres["abs_bias"] = 0.0
    biases = [
        max(abs(printed[measure].value - centre) - rounding(measure), 0)
        for measure, centre in centres.items()
        if measure in printed
    ]
    for measure, power in ("mse", 1), ("rmse", 2):
        if biases and measure in printed:
            return (printed[measure].value + rounding(measure)) ** power - max(biases) ** 2
    return np.nan


def impossible(printed: Measures, true: float) -> bool:
    """Whether a mean squared error is below its squared bias, beyond rounding."""
    return bool(_variance(printed, true, generous=True) < 0)


@np.errstate(all="ignore")
def _margin(statistic: str, printed: Measures, ours: Rerun, replications: int, z: float) -> float:
    """Say how far from our value the paper's may lie, on the side where it does lie.

    That is `z` standard errors of the difference. The paper has its own `replications`.
    """
    theirs, value, se = printed[statistic].value, ours[statistic], ours[f"{statistic}_se"]
    ratio = ours["replications"] / replications
    if MEASURES[statistic].is_skewed:  # so it is compared in logarithms
        factor = z * se / value * np.sqrt(1 + ratio) if value else 0.0
        return value * abs(np.expm1(factor if theirs > value else -factor))
    their_se = np.nan
    if statistic in ("mean", "bias"):  # the paper's own MSE tells the error of these
        their_se = np.sqrt(_variance(printed, ours["true"], generous=False) / replications)
    if MEASURES[statistic].is_share:
        their_se = np.sqrt(max(theirs * (1 - theirs), value * (1 - value)) / replications)
    if not their_se > 0:
        their_se = min(se * np.sqrt(ratio), SKEW * (abs(theirs) + abs(ours["true"])))
    return z * np.hypot(min(se, SKEW * their_se / np.sqrt(ratio)), their_se)


def _compared(
    statistic: str, printed: Measures, ours: Rerun, replications: int, z: float
) -> _Compared:
    """Judge one number. Only arithmetic can refute it: a rerun may differ in its protocol."""
    value, se = ours[statistic], ours[f"{statistic}_se"]
    if statistic not in printed:
        return _Compared(np.nan, value, se, np.nan, "unreadable")
    theirs, margin = printed[statistic], _margin(statistic, printed, ours, replications, z)
    seconded = statistic in ("mse", "rmse") and impossible(printed, ours["true"])
    result = verdict(theirs.allows(value, margin), seconded)
    return _Compared(theirs.value, value, se, margin + theirs.unit, result)


def _legible(rows: pd.DataFrame, keys: Sequence[str]) -> dict[Hashable, dict[str, Printed]]:
    """Give the readable measures of each estimator, which the columns in `keys` name."""
    found: dict[Hashable, dict[str, Printed]] = {}
    for row in rows[(rows.reading != "uncertain") & (rows.printed != "")].to_dict("records"):
        found.setdefault(tuple(row[k] for k in keys), {})[row["statistic"]] = read(row["printed"])
    return found


def compare_cells(
    rows: pd.DataFrame, summary: pd.DataFrame, parameters: Sequence[str], replications: int
) -> pd.DataFrame:
    """Give the printed `rows` that a rerun covers, each with the columns of `_Compared`.

    `replications` is the paper's own number. Nothing is written to a ledger.
    """
    labels = ["n", "method", "parameter"]
    if "censoring" in rows and "censoring" in summary:
        labels.append("censoring")
    keys = [*parameters, *labels]
    truths = summary.pivot_table("true", "config", "parameter", aggfunc="first")[list(parameters)]
    reruns = {
        (*truths.loc[row["config"]], *(row[label] for label in labels)): row
        for row in summary.to_dict("records")
    }
    covered = rows[[key in reruns for key in rows[keys].itertuples(index=False, name=None)]]

    # Bonferroni's bound on Student's t, since the standard errors are estimates too
    freedom = max(min(replications, summary.replications.min()) - 1, 1)
    z = stats.t.isf(FALSE_ALARM / 2 / max(len(covered), LEAST_CELLS), freedom)
    printed, compared = _legible(rows, keys), []
    for row in covered.to_dict("records"):
        key = tuple(row[k] for k in keys)
        measures = printed.get(key, {})
        compared.append(_compared(row["statistic"], measures, reruns[key], replications, z))
    found = pd.DataFrame(compared, columns=_Compared._fields, index=covered.index)
    return covered.join(found.astype(dict.fromkeys(_Compared._fields[:-1], float)))


def record_cells(
    ledger: Ledger, rows: pd.DataFrame, cells: pd.DataFrame, protocol: str
) -> list[Claim]:
    """Write to the ledger the verdicts that `compare_cells` gave as `cells`."""
    claims = []
    for row, cell in zip(rows.loc[cells.index].itertuples(), cells.itertuples(), strict=True):
        values = cell.computed, cell.tolerance, cell.verdict
        if cell.verdict == "unreadable":
            claims.append(ledger.record_damaged(row, cell.computed))
        elif cell.verdict == "refuted":
            note = f"{protocol} It is also below the square of the bias printed beside it"
            claims.append(ledger.record_cell(row, *values, note, "arithmetic"))
        else:
            claims.append(ledger.record_cell(row, *values, protocol, "statistical"))
    return claims
