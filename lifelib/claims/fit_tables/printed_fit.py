"""The one judge of printed fits, which works from the computations of evidence.py.

Do the statistics follow from the estimates? Are the estimates the optimum? And where there are no
estimates: is the likelihood the maximum?
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lifelib.claims.claim import Claim, Verdict, verdict
from lifelib.claims.fit_tables.conventions import (
    MINOR_LOGLIK,
    family,
    is_minor,
    likelihood_statistics,
    loglik_factor,
)
from lifelib.claims.fit_tables.evidence import NO_LIKELIHOOD, RIDGE, FitEvidence, key_of
from lifelib.claims.fit_tables.loglik import is_complete
from lifelib.claims.fit_tables.misprints import Misprint, find_misprint
from lifelib.claims.fit_tables.refits import MERIT
from lifelib.claims.ledger import Ledger
from lifelib.claims.printed import FitCell, printed_in, read
from lifelib.claims.sentences import sentences
from lifelib.distributions.model import glyph
from lifelib.estimation.fitting import Fit
from lifelib.estimation.statistics import LIKELIHOODS

# On the way to a limit a search has to stop somewhere. This near, no test at 5% tells them apart.
NEAR_LIMIT = 1.92
_OUTSIDE = "The printed estimates are outside the parameter space"
_IMPOSSIBLE = "The printed estimates give the data no likelihood"


class PrintedFit(FitEvidence):
    """A printed fit that can be judged."""

    @cached_property
    def misprint(self) -> Misprint | None:
        return find_misprint(self) if self.params else None

    def judge(self, ledger: Ledger, doubt: str = "") -> None:
        """Record a verdict on each number.

        Nothing is refuted if there is a `doubt` that the paper fitted this very model. If one
        estimate is misprinted, the other numbers are judged as those of the fit that was meant.
        """
        misprint = self.misprint
        judge = _Judge(misprint.meant if misprint else self, ledger, doubt)
        for row in self.rows.itertuples():
            if row.statistic != "estimate":
                claim = judge.statistic(row)
                is_small = bool(row.printed and claim.computed) and is_minor(
                    row, float(claim.computed)
                )
                _give_cause(claim, row, "statistics", is_small)
                if misprint and claim.verdict == "confirmed":
                    name = glyph(misprint.parameter)
                    claim.add_reason(f"It follows once {name} is {misprint.text}")
            elif misprint and row.parameter == misprint.parameter:
                claim = judge.misprinted(row, misprint, self.estimates[row.parameter].unit)
                _give_cause(claim, row, "misprint", is_small=False)
            else:
                is_small = bool(judge.fit.shortfall <= MINOR_LOGLIK)
                _give_cause(judge.estimate(row), row, "estimates", is_small)

    def summary(self) -> dict[str, object]:
        """Give the fit's row in the frame of `Paper.fits`."""
        rows = self.rows[self.rows.statistic.isin(list(LIKELIHOODS))]
        stated = [read(row.printed).value / LIKELIHOODS[row.statistic] for row in rows.itertuples()]
        return {
            "printed_loglik": stated[0] if stated else np.nan,
            "loglik_at_printed": self.rounded[0]["loglik"][""] if self.rounded else np.nan,
            "best_loglik": self.best.loglik,
            "status": self.best.status,
            "message": self.best.message,
            "fit": self.best,
            "check": self,
        }


def _give_cause(claim: Claim, row: FitCell, part: str, is_small: bool) -> None:
    """Make one finding of the failing numbers in this `part` of a fit."""
    if claim.verdict != "confirmed":
        names = [getattr(row, label, "") for label in ("dataset", "model", "method")]
        claim.cause = " ".join(filter(None, [*names, part]))
        claim.is_minor = is_small


def _limit(best: Fit) -> str:
    """Say in brackets where our fit ends, if that is a limit or a ridge."""
    return "" if best.status in ("converged", "failed") else f" ({best.message})"


def _our_estimate(best: Fit, name: str) -> float | str:
    """Give our estimate, the name of the limit that it runs to, or NaN if it has no value."""
    if name in best.limits:
        return best.limits[name]
    value = best.params[name]
    is_adrift = best.status == "boundary" and not 1e-12 < abs(value) < 1e12
    if is_adrift or best.status == "failed" or not best.identified:
        return np.nan
    return value


class _Judge(NamedTuple):
    """Gives each number of a `fit` its row in the `ledger`."""

    fit: FitEvidence
    ledger: Ledger
    doubt: str

    def _undecided(self, row: FitCell, reason: str) -> Claim:
        return self.ledger.record_undecided(row, reason, grounds="numerical")

    def _refit_failed(self, row: FitCell) -> Claim:
        reason = f"Our refit failed, and so confirms nothing: {self.fit.best.message}"
        return self._undecided(row, reason)

    # Estimates

    def misprinted(self, row: FitCell, misprint: Misprint, unit: float) -> Claim:
        """Judge the misprinted estimate. Ball arithmetic must bear out the fit that was meant."""
        precise, rough = self.fit.precise_at_printed[MERIT][""], self.fit.rounded[0][MERIT][""]
        seconded = not self.doubt and bool(np.isclose(precise, rough, rtol=1e-6))
        note = f"With {misprint.text} in its place, the row's statistics follow from the estimates"
        note = sentences(note, self.doubt)
        return self.ledger.record_cell(row, misprint.text, unit, verdict(False, seconded), note)

    def estimate(self, row: FitCell) -> Claim:
        """Judge whether a printed estimate is the optimum, or as good as it."""
        fit, best, name = self.fit, self.fit.best, row.parameter
        if best.status == "failed" and not (fit.shortfall > RIDGE and fit.is_beaten):
            return self._refit_failed(row)
        if fit.shortfall < -10 * RIDGE:
            return self._undecided(row, "The printed estimates are better than any fit of ours")
        printed = fit.estimates[name]
        result: Verdict = "confirmed"
        if self._is_determined(name) and printed.allows(best.params[name]):
            note = f"It is the optimum{_limit(best)}"
        elif fit.shortfall <= RIDGE:
            note = f"As good as the optimum{_limit(best)}, to {RIDGE} {self._units}"
        else:
            # Short of a limit, they may be as far as a search went, or the only finite peak.
            is_near = fit.shortfall <= NEAR_LIMIT or fit.is_a_local_peak
            excused = best.status == "boundary" and is_near
            result = verdict(False, not (excused or self.doubt) and fit.is_beaten)
            note = self._why_not_the_optimum()
        return self.ledger.record_cell(row, _our_estimate(best, name), printed.unit, result, note)

    @property
    def _units(self) -> str:
        is_likelihood = self.fit.method == "mle"
        return "in log-likelihood" if is_likelihood else "on the scale of a log-likelihood"

    def _is_determined(self, name: str) -> bool:
        """Whether our fit gives this parameter a value, or a limit, that is the right one."""
        best = self.fit.best
        if best.status == "converged" or self.fit.shortfall <= RIDGE:
            return True
        is_known = name in best.limits or _our_estimate(best, name) == best.params[name]
        return best.status == "boundary" and is_known

    def _why_not_the_optimum(self) -> str:
        fit, limit = self.fit, _limit(self.fit.best)
        if not fit.rounded:
            return _OUTSIDE
        if fit.is_impossible:
            ending = f"Our fit ends at a limit{limit}" if limit else ""
            return sentences(_IMPOSSIBLE, ending, self.doubt)
        at_least = "" if fit.best.status == "converged" else "at least "
        gap = "far higher"
        if fit.shortfall < NO_LIKELIHOOD:
            gap = f"higher by {at_least}{fit.shortfall:.4g} {self._units}"
        local = "The printed estimates are a local maximum" if fit.is_a_local_peak else ""
        return sentences(f"The optimum{limit} is {gap}", local, self.doubt)

    # Statistics

    def statistic(self, row: FitCell) -> Claim:
        doubt = self.doubt or self._doubt_of_a_constant(row)
        if self.fit.params:
            return self._at_the_estimates(row, doubt)
        return self._at_our_optimum(row, doubt)

    def _doubt_of_a_constant(self, row: FitCell) -> str:
        """Give a doubt if a constant factor could explain a printed censored likelihood.

        Papers put many combinatorial factors before such a likelihood, and each is 2 or more.
        """
        fit = self.fit
        if family(row.statistic) != "loglik" or is_complete(fit.sample):
            return ""
        loglik = fit.rounded[0]["loglik"][""] if fit.rounded else fit.best.loglik
        plain = likelihood_statistics(loglik, fit.k, fit.sample.n)[row.statistic]
        factor = loglik_factor(row.statistic)
        gain = max((printed_in(row).value - value) / factor for value in plain.values())
        return "A constant factor in the likelihood could explain it" if gain > np.log(2) else ""

    def _at_the_estimates(self, row: FitCell, doubt: str) -> Claim:
        """Judge a statistic at the printed estimates, or failing that at our optimum."""
        fit, name = self.fit, key_of(row)
        if fit.follows(row):
            return self.ledger.cell(row, fit.rounded[0][name], carried=fit.carried(row))
        ours = {} if fit.best.status == "failed" else fit.optimum.get(name, {})
        if any(map(printed_in(row).allows, ours.values())):
            note = "Right for the optimum, though not for the printed estimates"
            claim = self.ledger.cell(row, ours, note=note)
            # On a flat ridge the estimates pass too, and the row's fault would go untold.
            if claim.verdict == "confirmed" and fit.shortfall <= RIDGE:
                claim.verdict = "not_reproduced"
            return claim
        return self._following_from_nothing(row, doubt)

    def _following_from_nothing(self, row: FitCell, doubt: str) -> Claim:
        fit, name = self.fit, key_of(row)
        if not fit.rounded:
            return self.ledger.cell(row, np.nan, note=_OUTSIDE)
        if fit.is_impossible and row.statistic == "se":
            return self.ledger.cell(row, np.nan, note=_IMPOSSIBLE)
        opening = "It does not follow from the printed estimates"
        if fit.optimum:
            opening = "It follows neither from the printed estimates nor from the optimum"
        # Software differs in how it takes a Hessian, so a standard error is never refuted.
        may_refute = not doubt and row.statistic != "se"
        return self.ledger.cell(
            row,
            fit.rounded[0][name],
            carried=fit.carried(row),
            second=(lambda: fit.precise_at_printed[name]) if may_refute else None,
            note=sentences(opening, _IMPOSSIBLE if fit.is_impossible else "", doubt),
        )

    def _at_our_optimum(self, row: FitCell, doubt: str) -> Claim:
        """Judge a statistic of a row that prints no estimates."""
        fit, name, printed = self.fit, key_of(row), printed_in(row)
        if fit.best.status == "failed":
            return self._refit_failed(row)
        values, limit = fit.optimum[name], _limit(fit.best)
        if family(row.statistic) != "loglik" or fit.method != "mle":
            return self.ledger.cell(row, values, note=f"Judged at our own optimum{limit}")
        # By convention, how far the printed log-likelihood is above ours. It may be a little below.
        factor = loglik_factor(name)
        gaps = {c: (printed.value - value) / factor for c, value in values.items()}
        carried = {c: RIDGE * abs(factor) if gap < 0 else 0.0 for c, gap in gaps.items()}
        if any(printed.allows(value, carried[c]) for c, value in values.items()):
            return self.ledger.cell(row, values, carried=carried, note=f"It is the maximum{limit}")
        return self._off_the_maximum(row, min(gaps.values(), key=abs), carried, doubt)

    def _off_the_maximum(
        self, row: FitCell, gap: float, carried: dict[str, float], doubt: str
    ) -> Claim:
        """Judge a printed likelihood that is `gap` above our maximum, or below it if negative."""
        fit, best, name = self.fit, self.fit.best, key_of(row)
        if gap < 0:
            note = f"It is no optimum: the log-likelihood can be higher by {-gap:.4g}{_limit(best)}"
            excused = best.status == "boundary" and -gap <= NEAR_LIMIT
        elif best.status == "boundary" or fit.highest > best.loglik + min(gap / 2, RIDGE):
            ours = f"Our refit{_limit(best)}"
            reason = f"{ours} gives only a lower bound, and so refutes nothing higher"
            return self._undecided(row, reason)
        else:
            note = "The model cannot reach it on these data, by two independent searches"
            excused = False
        second = None if excused or doubt else lambda: fit.precise_optimum[name]
        note = sentences(note, doubt)
        return self.ledger.cell(row, fit.optimum[name], carried=carried, second=second, note=note)
