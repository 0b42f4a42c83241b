"""What a table of fits says against itself. These checks need no model and no data."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lifelib.claims.claim import verdict
from lifelib.claims.dossier import Dossier
from lifelib.claims.fit_tables.conventions import (
    Customs,
    is_minor,
    likelihood_statistics,
    loglik_factor,
)
from lifelib.claims.printed import WIDENED, FitCell, read
from lifelib.estimation.statistics import CRITERIA, LIKELIHOODS

MOST_IMPLIED = 12  # parameters of a model whose number is not given


class Witness(NamedTuple):
    """A printed number, and the log-likelihood that it implies under each convention."""

    row: FitCell
    logliks: list[float]
    slack: float  # what its rounding allows, in log-likelihood

    def agrees(self, other: "Witness") -> bool:
        gap = min(abs(a - b) for a in self.logliks for b in other.logliks)
        return gap <= (self.slack + other.slack) * WIDENED


def witnesses(rows: Iterable[FitCell], k: int, n: int, customs: Customs) -> list[Witness]:
    """Make a witness of each likelihood and criterion of one fit, the likelihood first."""
    penalties = likelihood_statistics(0.0, k, n, Customs(customs.sizes))
    found = []
    for row in sorted(rows, key=lambda row: row.statistic not in LIKELIHOODS):
        if row.statistic not in (*LIKELIHOODS, *CRITERIA):
            continue
        printed, factor = read(row.printed), loglik_factor(row.statistic)
        implied = [(printed.value - p) / factor for p in penalties[row.statistic].values()]
        if logliks := [value for value in implied if np.isfinite(value)]:
            found.append(Witness(row, logliks, printed.unit / abs(factor)))
    return found


def implied_parameters(rows: Sequence[FitCell], n: int, customs: Customs) -> int:
    """Find the number of parameters at which most of a row's numbers agree, or 0 if none do."""

    def agreeing(k: int) -> int:
        found = witnesses(rows, k, n, customs)
        return max((sum(map(one.agrees, found)) for one in found), default=0)

    best = max(range(1, min(MOST_IMPLIED, n - 2) + 1), key=agreeing, default=0)
    return best if best and agreeing(best) > 1 else 0


def check_criteria(dossier: Dossier, found: list[Witness], k: int, n: int) -> None:
    """Check each number against the one that most others bear out. Two against one refute it."""
    if len(found) < 2:
        return

    def trust(witness: Witness) -> tuple[bool, int]:
        return not dossier.is_flagged(witness.row), sum(map(witness.agrees, found))

    anchor = max(found, key=trust)
    allies = [witness.row.statistic for witness in found if witness.agrees(anchor)]
    basis = f"the printed {' and '.join(allies)}, with k = {k} and n = {n}"
    if len(allies) == len(found):
        fitted = " by ".join(filter(None, [anchor.row.model, getattr(anchor.row, "method", "")]))
        claim = f"The likelihood and the criteria of {fitted} agree with each other"
        where = f"table {anchor.row.table}"
        dossier.ledger.statement(where, claim, True, f"By {basis}", grounds="arithmetic")
        return
    due = likelihood_statistics(anchor.logliks[0], k, n)
    result = verdict(False, seconded=len(allies) > 1)
    for row in [witness.row for witness in found if not witness.agrees(anchor)]:
        value = next(iter(due[row.statistic].values()))
        dossier.object_to(row, [anchor.row], value, result, f"It does not follow from {basis}")
        objected = dossier.claim(row)
        if objected and objected.grounds == "arithmetic":
            objected.is_minor = is_minor(row, value)


def check_nesting(dossier: Dossier, nested: list[Witness], parent: list[Witness]) -> None:
    """Check that a model's likelihood is no higher than that of a `parent` that contains it.

    The first witness of each decides. For a refutation, their second witnesses must bear it out.
    """
    holds = [
        min(a.logliks) - a.slack <= max(b.logliks) + b.slack
        for a, b in zip(nested, parent, strict=False)
    ]
    small, large = nested[0], parent[0]
    dossier.ledger.statement(
        f"table {small.row.table}",
        f"{large.row.model} fits at least as well as {small.row.model}, which it contains",
        holds[0],
        f"Log-likelihoods of {large.logliks[0]:.8g} and {small.logliks[0]:.8g}",
        second=holds[1] if len(holds) > 1 and not holds[0] else None,
        grounds="arithmetic",
    )
