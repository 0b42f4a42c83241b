"""What a table of a simulation says against itself. These checks need no model and no rerun."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifelib.claims.claim import verdict
from lifelib.claims.dossier import Dossier
from lifelib.claims.printed import SLIP, WIDENED, Printed, PrintedCell, read
from lifelib.claims.study_tables.reruns import impossible

_USUAL = "the mean less the true value"
# What a table may mean by the bias, from a mean and its true value
_BIASES: dict[str, Callable[[float, float], float]] = {
    _USUAL: lambda mean, true: mean - true,
    "the true value less the mean": lambda mean, true: true - mean,
    "the distance of the mean from the true value": lambda mean, true: abs(mean - true),
    "relative to the true value": lambda mean, true: (mean - true) / true if true else np.nan,
}


class Estimator(NamedTuple):
    """The printed measures of one estimator in a simulation."""

    true: float  # what it estimates, or NaN if that is not known
    rows: dict[str, PrintedCell]  # by measure

    def printed(self, measure: str) -> Printed:
        return read(self.rows[measure].printed)

    def due_bias(self, convention: str) -> float:
        """Give the bias that the printed mean implies."""
        return _BIASES[convention](self.printed("mean").value, self.true)

    def bias_gap(self, convention: str) -> float:
        """Say how far the printed bias is from the due one, as a multiple of their rounding."""
        mean, bias, due = self.printed("mean"), self.printed("bias"), self.due_bias(convention)
        if bias.bound or mean.bound:
            return 0.0
        carried = abs(_BIASES[convention](mean.value + mean.unit, self.true) - due)
        return abs(bias.value - due) / ((max(carried, mean.unit) + bias.unit) * WIDENED)

    def may_be_absolute(self) -> bool:
        """Whether its "bias" could be a mean absolute error, which is at least the true bias."""
        least = abs(self.due_bias(_USUAL)) - self.printed("mean").unit
        return self.printed("bias").value >= least


def _object_to_bias(dossier: Dossier, one: Estimator, convention: str, excused: bool) -> None:
    note = f"The mean beside it is {one.rows['mean'].printed}, and the bias is {convention}"
    if excused:
        note += ". If it is the mean absolute error, call the column abs_bias"
    is_slip = one.bias_gap(convention) <= SLIP
    result = verdict(False, seconded=not is_slip and not excused)
    row, due = one.rows["bias"], one.due_bias(convention)
    claim = dossier.ledger.record_cell(row, due, np.nan, result, note, "arithmetic")
    claim.cause, claim.is_minor = "the bias", is_slip


def _convention(following: Mapping[str, int], total: int) -> str:
    """Choose the meaning of "bias" that most of a table follows, or else the usual one."""
    best = max(following, key=lambda convention: following[convention])
    return best if following[best] > max(total / 2, 1) else _USUAL


def check_bias(dossier: Dossier, estimators: Sequence[Estimator]) -> None:
    """Check each printed bias against the mean that is printed beside it."""
    found = [e for e in estimators if {"mean", "bias"} <= e.rows.keys() and not np.isnan(e.true)]
    if not found:
        return
    following = {name: sum(one.bias_gap(name) <= 1 for one in found) for name in _BIASES}
    convention = _convention(following, len(found))
    if following[convention] == len(found):
        first, last = found[0].rows["bias"], found[-1].rows["bias"]
        claim = f"Each bias is {convention}, in entries {first.row}-{last.row}"
        where, cells = f"table {first.table}", f"In {len(found)} cells"
        dossier.ledger.statement(where, claim, True, cells, grounds="arithmetic")
        return
    few_follow = following[convention] <= len(found) / 2
    excused = few_follow and all(map(Estimator.may_be_absolute, found))
    for one in found:
        if one.bias_gap(convention) > 1:
            _object_to_bias(dossier, one, convention, excused)


def check_mse(dossier: Dossier, rows: pd.DataFrame, estimators: Sequence[Estimator]) -> None:
    """Check that no mean squared error is below the square of its bias."""
    tried = faults = 0
    for true, group in estimators:
        # A mean tells the bias only if the true value is known.
        measures = ("bias", "abs_bias") if np.isnan(true) else ("bias", "abs_bias", "mean")
        square = group.get("mse", group.get("rmse"))
        biases = [group[measure] for measure in measures if measure in group]
        if square is None or not biases:
            continue
        tried += 1
        if impossible({row.statistic: read(row.printed) for row in [square, *biases]}, true):
            faults += 1
            reason = "It is too small for the bias printed beside it: an MSE is at least its square"
            dossier.object_to(square, biases, np.nan, "not_reproduced", reason)
    if tried and not faults:
        claim = f"No MSE is below its squared bias, in entries {rows.row.min()}-{rows.row.max()}"
        where = f"table {rows.table.iloc[0]}"
        dossier.ledger.statement(where, claim, True, f"In {tried} cells", grounds="arithmetic")
