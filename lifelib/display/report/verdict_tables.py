"""A chapter's verdicts on formulas and statements: in a box beside the evidence, and counted."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd

from lifelib.claims.claim import VERDICTS, Claim, is_ours
from lifelib.claims.sentences import capital
from lifelib.display.prose import VERDICT_LABELS, natural, plain
from lifelib.display.report import wording


def _in_order(claims: Iterable[Claim]) -> list[Claim]:
    return sorted(claims, key=lambda claim: natural(claim.where))


def _listed(formulas: Sequence[Claim]) -> str:
    """Name some formulas. An equation's number says which one it is, but a section's does not."""
    subjects: dict[str, list[str]] = {}
    for claim in _in_order(formulas):
        if not is_ours(claim.where):
            subjects.setdefault(claim.where, []).append(claim.subject)
    places = [
        where if where.startswith("eq ") else f"{where} ({'; '.join(own)})"
        for where, own in subjects.items()
    ]
    if ours := sum(is_ours(claim.where) for claim in formulas):
        places.append("our own formulas" if ours > 1 else "our own formula")
    return plain(capital(", ".join(places)))


def _row(verdict: str, claimed: str, found: str) -> str:
    label = VERDICT_LABELS[verdict].replace(" ", "\N{NO-BREAK SPACE}", 1)
    cells = [re.sub(r"(?<!\\)\|", r"\\|", cell) for cell in (label, claimed, found)]
    return f"| {' | '.join(cells)} |"


def _own_row(claim: Claim) -> str:
    claimed = plain(claim.printed) if claim.kind == "statement" else claim.subject
    where = plain(capital(claim.where))
    return _row(claim.verdict, f"**{where}:** {claimed}", wording.what_we_find(claim, plain))


def _lost_alike(formulas: Sequence[Claim]) -> dict[str, list[Claim]]:
    """Group the unreadable formulas by their reason, where several have the same one."""
    groups: dict[str, list[Claim]] = {}
    for claim in formulas:
        if claim.verdict == "unreadable":
            groups.setdefault(claim.reason, []).append(claim)
    return {reason: alike for reason, alike in groups.items() if len(alike) > 1}


def verdict_box(claims: Sequence[Claim]) -> str:
    """Make a table with a row for each claim. Formulas that hold, or are lost alike, share one."""
    formulas = [claim for claim in claims if claim.kind == "formula"]
    holding = [claim for claim in formulas if claim.verdict == "confirmed"]
    lost = _lost_alike(formulas)
    sharing = {claim.id for group in (holding, *lost.values()) for claim in group}
    rows = [_own_row(claim) for claim in claims if claim.id not in sharing]
    rows += [_row("unreadable", _listed(alike), reason) for reason, alike in lost.items()]
    if holding:
        rows.append(_row("confirmed", _listed(holding), "The values agree."))
    head = "| Verdict | The claim | What we find |", "| :-- | :-- | :-- |"
    return "\n".join([":::{div} verdicts", *head, *rows, ":::"])


def _group(claim: Claim) -> str:
    if is_ours(claim.where):
        return "Our own formulas"
    return capital(claim.where if claim.kind == "cell" else f"{claim.kind}s")


def tally(claims: Iterable[Claim]) -> pd.DataFrame:
    """Count each verdict: for the formulas, for the statements, and for each table."""
    counts: dict[str, dict[str, int]] = {}
    for claim in sorted(_in_order(claims), key=lambda claim: (claim.kind == "cell", claim.kind)):
        counts.setdefault(_group(claim), dict.fromkeys(VERDICTS, 0))[claim.verdict] += 1
    frame = pd.DataFrame.from_dict(counts, orient="index").rename(columns=VERDICT_LABELS)
    return frame.rename_axis("Claims").reset_index()


def formulas(claims: Iterable[Claim]) -> pd.DataFrame:
    """List every formula, with both of its values at one point."""
    rows = []
    for claim in _in_order(claims):
        if claim.kind == "formula":
            values = wording.shown(claim.printed), wording.shown(claim.computed)
            rows.append((plain(claim.where), claim.note, *values, VERDICT_LABELS[claim.verdict]))
    return pd.DataFrame(rows, columns=["Where", "Formula", "As read", "True", "Verdict"])
