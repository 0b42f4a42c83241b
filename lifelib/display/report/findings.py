"""What a check found, sorted for a reader. These are data: wording.py makes their sentences."""

from collections import Counter
from collections.abc import Hashable
from fnmatch import fnmatchcase
from typing import NamedTuple

from lifelib.claims.claim import VERDICTS, Claim, Verdict
from lifelib.claims.dossier import Cause, Dossier
from lifelib.claims.file.keys import EFFECTS
from lifelib.display.prose import natural


class Finding(NamedTuple):
    """Claims that fail for one reason, and have one verdict. The file may name their `cause`."""

    verdict: Verdict
    claims: list[Claim]
    cause: Cause | None = None

    @property
    def changes(self) -> str:
        """The most that it changes, which is a result unless the file says otherwise."""
        return self.cause.changes if self.cause else "result"


class Skipped(NamedTuple):
    """Numbers of one table that were not checked. Without a `reason`, none could be recomputed."""

    where: str
    reason: str
    numbers: int


def findings(dossier: Dossier) -> list[Finding]:
    """Group the failing claims for a report: by their cause and their verdict, refuted first."""
    groups: dict[Hashable, Finding] = {}
    for claim in dossier.flagged:
        if not claim.was_checked or claim.is_minor:
            continue
        cause = dossier.causes.get(claim.cause)
        table = claim.where if claim.kind == "cell" and cause is None else ""
        key = claim.verdict, table, claim.cause or claim.id
        groups.setdefault(key, Finding(claim.verdict, [], cause)).claims.append(claim)
    return sorted(groups.values(), key=lambda finding: VERDICTS.index(finding.verdict))


def _cause_of(claim: Claim, dossier: Dossier) -> Cause | None:
    """Find the cause that a claim names, or else the first whose `covers:` matches it."""
    if claim.cause in dossier.causes:
        return dossier.causes[claim.cause]
    where = claim.where
    names = where, claim.id, claim.cause, f"{where}: {claim.cause}", f"{where}: {claim.printed}"
    for cause in dossier.causes.values():
        if any(fnmatchcase(name, pattern) for pattern in cause.covers for name in names):
            return cause
    return None


def errata(dossier: Dossier) -> list[Finding]:
    """Group the refuted claims for a chapter: by their cause, with the weightiest first.

    A claim without a cause is an erratum by itself, or with the rest of its table.
    """
    groups: dict[Hashable, Finding] = {
        cause: Finding("refuted", [], cause) for cause in dossier.causes.values()
    }
    refuted = [claim for claim in dossier.flagged if claim.verdict == "refuted"]
    for claim in sorted(refuted, key=lambda claim: (claim.kind == "cell", natural(claim.where))):
        alone = claim.where if claim.kind == "cell" else claim.id
        key = _cause_of(claim, dossier) or alone
        groups.setdefault(key, Finding("refuted", [])).claims.append(claim)
    found = [erratum for erratum in groups.values() if erratum.claims]
    return sorted(found, key=lambda erratum: EFFECTS.index(erratum.changes))


def minor(dossier: Dossier) -> list[Claim]:
    """Give the numbers that differ by too little to change a conclusion."""
    return [claim for claim in dossier.flagged if claim.was_checked and claim.is_minor]


def unchecked(dossier: Dossier) -> list[Claim]:
    """Give the formulas and the statements on which nothing was learnt."""
    return [claim for claim in dossier.flagged if not claim.was_checked and claim.kind != "cell"]


def skipped(dossier: Dossier) -> list[Skipped]:
    """Count the printed numbers that were not checked, by their table and the reason."""
    cells = [claim for claim in dossier.flagged if not claim.was_checked and claim.kind == "cell"]
    counts = Counter((claim.where, claim.reason) for claim in cells)
    counts.update({(where, ""): count for where, count in dossier.not_recomputed.items()})
    return [Skipped(where, reason, count) for (where, reason), count in counts.items()]


def checked(dossier: Dossier) -> list[Claim]:
    """Give the claims on which something was learnt, for or against."""
    return [claim for claim in dossier.ledger.claims.values() if claim.was_checked]
