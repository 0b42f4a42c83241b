"""A formula's row in the ledger, from the outcome of its trials."""

import numpy as np

from lifelib.claims.claim import UNDEFINED, AsRead, Claim, Example
from lifelib.claims.formulas.judge import Outcome
from lifelib.claims.formulas.trials import TOLERANCE, Trial, as_float
from lifelib.claims.ledger import Ledger, formula_name
from lifelib.claims.sentences import sentences
from lifelib.claims.truth.points import described, in_full

Column = float | str


def _printed_value(trial: Trial, truth: float) -> Column:
    if trial.result == "seems to diverge":
        return ""
    printed = as_float(trial.printed)
    if trial.printed is not None and trial.printed.is_finite() and np.isinf(printed):
        return trial.printed.real.str(8, radius=False)  # too large for a double
    return UNDEFINED if np.isnan(printed) and np.isfinite(truth) else printed


def _columns(trial: Trial | None) -> tuple[Column, Column, Column]:
    """Give the printed value, the true one and the tolerance, as the ledger has them."""
    if trial is None:
        return "", "", ""
    truth = as_float(trial.truth)
    if trial.printed is not None and trial.truth is not None and np.isnan(truth):  # it is complex
        return f"{complex(trial.printed.mid()):.8g}", f"{complex(trial.truth.mid()):.8g}", ""
    tolerance = "" if np.isinf(truth) else TOLERANCE * abs(truth)
    return _printed_value(trial, truth), truth, tolerance


def record_formula(
    ledger: Ledger,
    where: str,
    what: str,
    outcome: Outcome,
    note: str = "",
    lost: str = "",
    as_read: AsRead | None = None,
) -> Claim:
    """Add a formula's row. `lost` is what our copy lacks, which could explain a failure."""
    if outcome.verdict == "confirmed":
        lost = ""
    claim = ledger.record(
        "formula",
        where,
        formula_name(where, what),
        *_columns(outcome.shown),
        verdict="unreadable" if lost else outcome.verdict,
        note=sentences(note, outcome.remark, lost),
        grounds=outcome.grounds,
    )
    claim.subject, claim.as_read, claim.is_decided = what, as_read, outcome.decided
    if trial := outcome.shown:
        diverges = trial.result == "diverges"
        claim.example = Example(described(trial.point.numbers), in_full(trial.point), diverges)
    return claim
