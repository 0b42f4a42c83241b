"""Printed likelihood-ratio tests: the statistic and its p-value."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import mpmath as mp
import numpy as np
import pandas as pd
from scipy import special

from lifelib.claims.claim import Claim, Grounds, verdict
from lifelib.claims.fit_tables.consistency import Witness
from lifelib.claims.fit_tables.evidence import RIDGE, FitEvidence
from lifelib.claims.ledger import Ledger
from lifelib.claims.printed import FitCell, Printed, read


class Tested(NamedTuple):
    """One model of a test: the numbers that give its printed likelihood, and our fit of it."""

    k: int
    witnesses: Sequence[Witness]
    fit: FitEvidence | None


class Ratio(NamedTuple):
    """Twice the gain in log-likelihood, to within its `slack`."""

    value: float
    slack: float
    source: str
    grounds: Grounds


def _p_values(ratio: float, freedom: int) -> dict[str, float]:
    """Give the p-value of a likelihood ratio under each convention."""
    tail = float(special.chdtrc(freedom, max(ratio, 0.0)))
    fewer = float(special.chdtrc(freedom - 1, max(ratio, 0.0))) if freedom > 1 else 0.0
    return {f"χ² with {freedom} df": tail, "for a parameter on its boundary": (tail + fewer) / 2}


def _giving(printed: Printed, ratio: Ratio, freedom: int) -> list[str]:
    """List the conventions under which a ratio, within its slack, gives a printed p-value."""
    most = _p_values(ratio.value - ratio.slack, freedom)
    least = _p_values(ratio.value + ratio.slack, freedom)
    nearest = {name: np.clip(printed.value, least[name], most[name]) for name in most}
    ends = {"<": least, ">": most, "": nearest}[printed.bound]
    return [name for name, p in ends.items() if printed.allows(p)]


def _is_borne_out(p: float, ratio: Ratio, freedom: int) -> bool:
    """Whether mpmath, too, gives this p-value."""
    again = mp.gammainc(freedom / 2, max(ratio.value, 0) / 2, regularized=True)
    return bool(np.isclose(float(again), p))


@dataclass
class RatioTest:
    """The test of a `nested` model within its `parent`, with its `lr` and `lr_p` as `cells`."""

    nested: Tested
    parent: Tested
    cells: pd.DataFrame

    @cached_property
    def printed_ratio(self) -> Ratio | None:
        if not (self.nested.witnesses and self.parent.witnesses):
            return None
        small, large = self.nested.witnesses[0], self.parent.witnesses[0]
        value, slack = 2 * (large.logliks[0] - small.logliks[0]), 2 * (small.slack + large.slack)
        return Ratio(value, slack, "the printed likelihoods", "arithmetic")

    @cached_property
    def our_ratio(self) -> Ratio | None:
        small, large = self.nested.fit, self.parent.fit
        if small is None or large is None or "failed" in (small.best.status, large.best.status):
            return None
        value = 2 * (large.best.loglik - small.best.loglik)
        return Ratio(value, 2 * RIDGE, "our fits", "numerical")

    def _ratio_for(self, printed: Printed | None) -> Ratio | None:
        """Give the ratio that the printed one follows from, or else the best that we know."""
        own = self.printed_ratio
        if own and (printed is None or printed.allows(own.value, own.slack)):
            return own
        return self.our_ratio or own

    def _is_sure(self, ratio: Ratio) -> bool:
        """Whether both likelihoods are borne out, by a second search or printed number."""
        if ratio.grounds == "arithmetic":
            sides = self.nested.witnesses, self.parent.witnesses
            return all(any(map(own[0].agrees, own[1:])) for own in sides)
        return all(fit and fit.is_at_the_maximum for fit in (self.nested.fit, self.parent.fit))

    def _judge_ratio(self, ledger: Ledger, row: FitCell) -> Claim:
        printed = read(row.printed)
        if (ratio := self._ratio_for(printed)) is None:
            reason = "It needs the likelihoods of both models, or the data"
            return ledger.record_undecided(row, reason)
        agrees = printed.allows(ratio.value, ratio.slack)
        is_slip = printed.is_slip(ratio.value, ratio.slack)
        result = verdict(agrees, not is_slip and self._is_sure(ratio))
        note = f"It {'follows' if agrees else 'does not follow'} from {ratio.source}"
        tolerance = printed.unit + ratio.slack
        claim = ledger.record_cell(row, ratio.value, tolerance, result, note, ratio.grounds)
        claim.is_minor = is_slip and not agrees
        return claim

    def _judge_p(self, ledger: Ledger, row: FitCell, ratio: Ratio | None) -> Claim:
        """Judge a printed p-value. It is not refuted if other degrees of freedom would give it."""
        if ratio is None or not 0 < self.nested.k < self.parent.k:
            return ledger.record_undecided(row, "It needs the statistic, and the k of both models")
        printed, freedom = read(row.printed), self.parent.k - self.nested.k
        ours, agreeing = _p_values(ratio.value, freedom), _giving(printed, ratio, freedom)
        convention = agreeing[0] if agreeing else next(iter(ours))
        p, counts = ours[convention], range(1, self.parent.k + 1)
        others = [name for count in counts for name in _giving(printed, ratio, count)]
        note = f"From {ratio.source}, by {convention}"
        if others and not agreeing:
            note += f". It would follow by {others[0]}"
        excused = others or printed.is_slip(p) or ratio.grounds != "arithmetic"
        result = verdict(bool(agreeing), not excused and _is_borne_out(p, ratio, freedom))
        claim = ledger.record_cell(row, p, printed.unit, result, note, ratio.grounds)
        claim.is_minor = printed.is_slip(p) and not agreeing
        return claim

    def _ratio_behind_p(self, statistic: FitCell | None) -> Ratio | None:
        """Give the printed `statistic` if there is one, and else the best ratio that we know."""
        if statistic is None:
            return self._ratio_for(None)
        printed = read(statistic.printed)
        return Ratio(printed.value, printed.unit, "the printed statistic", "arithmetic")

    def judge(self, ledger: Ledger) -> None:
        rows = {row.statistic: row for row in self.cells.itertuples()}
        claims = []
        if "lr" in rows:
            claims.append(self._judge_ratio(ledger, rows["lr"]))
        if "lr_p" in rows:
            claims.append(self._judge_p(ledger, rows["lr_p"], self._ratio_behind_p(rows.get("lr"))))
        for claim in claims:
            if claim.disagrees:
                claim.cause = f"{self.cells.model.iloc[0]} test"
