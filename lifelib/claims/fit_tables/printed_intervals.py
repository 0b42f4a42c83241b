"""Printed 95% confidence intervals, against Wald's. Other kinds exist, so none is refuted."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from lifelib.claims.claim import Grounds, verdict
from lifelib.claims.fit_tables.conventions import HESSIAN
from lifelib.claims.ledger import Ledger
from lifelib.claims.printed import FitCell, Printed, read
from lifelib.estimation.fitting import Fit

ENDS = {"lower": -1, "upper": 1}
QUANTILES = (float(special.ndtri(0.975)), 1.96)  # both are in use for 95%
_SCALES = ("plain", "cut off at 0", "on the log scale")


class _Estimate(NamedTuple):
    """A value and its standard error, each known to within its slack."""

    value: float
    value_slack: float
    se: float
    se_slack: float
    source: str
    grounds: Grounds


class _Wald(NamedTuple):
    """One way in which a printed interval may have been made."""

    estimate: _Estimate
    scale: str

    @np.errstate(all="ignore")
    def _end(self, side: int, value: float, half_width: float) -> float:
        if self.scale == "on the log scale":
            if not value > 0:
                return np.nan
            return float(value * np.exp(side * np.divide(half_width, value)))
        end = value + side * half_width
        return max(end, 0.0) if self.scale == "cut off at 0" else end

    def end(self, row: FitCell) -> tuple[float, float]:
        """Give the end that a row prints, and how far the estimate's slack could move it."""
        side, own = ENDS[row.statistic], self.estimate
        end = self._end(side, own.value, QUANTILES[0] * own.se)
        values = own.value - own.value_slack, own.value + own.value_slack
        errors = own.se - own.se_slack, own.se + own.se_slack
        corners = product(values, errors, QUANTILES)
        moves = [abs(self._end(side, value, z * se) - end) for value, se, z in corners]
        return end, float(np.nanmax([0.0, *moves]))

    def misfit(self, ends: Sequence[FitCell]) -> tuple[int, float]:
        """Count the printed ends that do not agree, and add up the gaps if there are any."""
        failing, gap = 0, 0.0
        for row in ends:
            printed, (end, slack) = read(row.printed), self.end(row)
            failing += not printed.allows(end, slack)
            gap += abs(printed.value - end)
        return failing, float(np.nan_to_num(gap, nan=np.inf)) if failing else 0.0


def _estimates(printed: Mapping[str, Printed], ours: Fit | None, name: str) -> list[_Estimate]:
    """Give each estimate that an interval may have been made from, the paper's own first."""
    found = []
    theirs, their_se = printed.get("estimate"), printed.get("se")
    if theirs and their_se:
        source = "the printed estimate and standard error"
        numbers = theirs.value, theirs.unit, their_se.value, their_se.unit
        found.append(_Estimate(*numbers, source, "arithmetic"))
    if ours is not None and ours.status == "converged" and name in ours.params:
        value, se = ours.params[name], ours.se[name]
        found.append(_Estimate(value, 0.0, se, HESSIAN * se, "our own fit", "numerical"))
        if theirs and abs(theirs.value - value) < se / 10:
            source = "the printed estimate and our standard error"
            found.append(
                _Estimate(theirs.value, theirs.unit, se, HESSIAN * se, source, "numerical")
            )
    return [estimate for estimate in found if np.isfinite(estimate.se)]


def _judge_ends(ledger: Ledger, ends: Sequence[FitCell], estimates: Sequence[_Estimate]) -> None:
    """Judge both ends of an interval by the one estimate and scale that fit them best."""
    ways = [_Wald(estimate, scale) for estimate, scale in product(estimates, _SCALES)]
    wald = min(ways, key=lambda way: way.misfit(ends))
    for row in ends:
        printed, (end, slack) = read(row.printed), wald.end(row)
        agrees = printed.allows(end, slack)
        said = "It is the 95% Wald limit" if agrees else "It is no 95% Wald limit; the nearest is"
        note = f"{said} from {wald.estimate.source}, {wald.scale}"
        tolerance, grounds = printed.unit + slack, wald.estimate.grounds
        claim = ledger.record_cell(row, end, tolerance, verdict(agrees), note, grounds)
        if not agrees:
            claim.cause = f"{row.model} intervals"
            claim.is_minor = abs(printed.value - end) < wald.estimate.se / 10


def judge_intervals(ledger: Ledger, cells: pd.DataFrame, ours: Fit | None) -> None:
    """Judge the ends among the `cells` of one row. `ours` is our fit, if there is one to go by."""
    for name, own in cells.groupby("parameter", sort=False):
        ends = list(own[own.statistic.isin(list(ENDS))].itertuples())
        printed = {row.statistic: read(row.printed) for row in own.itertuples()}
        if ends and (estimates := _estimates(printed, ours, str(name))):
            _judge_ends(ledger, ends, estimates)
            continue
        reason = "There is no standard error, printed or ours, to make it from"
        for row in ends:
            ledger.record_undecided(row, reason)
