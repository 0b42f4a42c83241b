"""What a check found, in sentences that can be pasted into a review. One cause is one finding."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from lifelib.claims.dossier import Dossier
from lifelib.claims.ledger import CORRECTED, VERDICTS, Claim, capital, cell_id, sentences
from lifelib.display.prose import number
from lifelib.distributions.model import glyph

LISTED = 4  # numbers of one finding; the rest are counted
_STATISTICS = {
    **{name: name.upper() for name in ("aic", "bic", "caic", "hqic", "mse", "rmse", "sd")},
    "aicc": "AICc",
    "loglik": "log-likelihood",
    "neg_loglik": "negative log-likelihood",
    "neg2_loglik": "−2 log-likelihood",
    "ks": "KS statistic",
    "ks_p": "KS p-value",
    "cvm": "Cramér-von Mises statistic",
    "ad": "Anderson-Darling statistic",
    "se": "standard error",
    "abs_bias": "mean absolute error",
    "rab": "mean relative error",
    "ci_length": "length of the interval",
}


class Finding(NamedTuple):
    verdict: str
    words: str
    claims: list[Claim]


def shown(text: str, like: str = "") -> str:
    """A computed value: to one more digit than a number `like` it has, or to six."""
    try:
        value = float(text)
    except ValueError:
        return text
    if "." in like and "e" not in like.lower() and 1e-4 < abs(value) < 1e9:
        return number(value, f".{len(like.partition('.')[2]) + 1}f")
    return number(value, ".6g")


def told_apart(claim: Claim) -> tuple[str, str]:
    """A formula's value and the true one, with as many digits as show that they differ."""
    try:
        values = float(claim.printed), float(claim.computed)
    except ValueError:
        return shown(claim.printed), shown(claim.computed)
    texts = ((number(values[0], f".{d}g"), number(values[1], f".{d}g")) for d in (4, 6, 8))
    return next((pair for pair in texts if pair[0] != pair[1]), (claim.printed, claim.computed))


def _formula(dossier: Dossier, claim: Claim) -> str:
    reading, (printed, true) = dossier.readings[claim.id], told_apart(claim)
    named = f"{capital(claim.where)} ({reading.what})"
    if claim.id in dossier.undecided or claim.verdict == "unreadable":
        return sentences(f"{named}: {reading.lost or reading.remark}", reading.note)
    gives = "has no real value" if claim.printed == "undefined" else f"gives {printed}"
    evidence = f"At {reading.at} it {gives}, where the true value is {true}"
    evidence *= claim.printed != "" and claim.computed not in ("", "inf")
    right = dossier.correction(claim)
    mended = "The correction holds" * (right is not None and right.verdict == "confirmed")
    verb = "does not hold" if claim.verdict == "refuted" else "could not be confirmed"
    return sentences(
        f"{named} {verb}", reading.remark, evidence, reading.note, reading.mend, mended
    )


def _subject(row: Any) -> str:
    parameter, method = getattr(row, "parameter", ""), getattr(row, "method", "")
    words = f"the {_STATISTICS.get(row.statistic, row.statistic)}"
    words += f" of {glyph(parameter)}" * bool(parameter)
    words += f" for {row.model}" if hasattr(row, "model") else ""
    words += f" by {method.upper()}" * bool(method)
    return words + (f" at n = {row.n}" if hasattr(row, "n") else "")


def _reason(claim: Claim) -> str:
    """The note of a cell, without the first sentence, which says which cell it is."""
    return claim.note.partition(". ")[2]


def _cells(claims: Sequence[Claim], rows: dict[str, Any]) -> str:
    def said(claim: Claim) -> str:
        ours = f", against our {shown(claim.computed, claim.printed)}" * bool(claim.computed)
        return f"{_subject(rows[claim.id])} is printed as {claim.printed}{ours}"

    listed = "; ".join(map(said, claims[:LISTED]))
    if (more := len(claims) - LISTED) > 0:
        listed += f"; and {more} more {'numbers differ' if more > 1 else 'number differs'}"
    return sentences(f"In {claims[0].where}, {listed}", _reason(claims[0]))


def _words(dossier: Dossier, claims: list[Claim], rows: dict[str, Any]) -> str:
    parts = []
    if cause := dossier.causes.get(claims[0].cause):
        parts += [cause.title, cause.text]
    for claim in claims:
        if claim.kind == "formula":
            parts.append(_formula(dossier, claim))
        elif claim.kind == "statement":
            verb = "does not hold" if claim.verdict == "refuted" else "could not be confirmed"
            stated = (
                claim.printed
                if claim.printed[1:2].isupper()
                else claim.printed[:1].lower() + claim.printed[1:]
            )
            parts += [
                f"{capital(claim.where)}: the claim that {stated} {verb}",
                capital(claim.computed),
                claim.note,
            ]
    cells = [claim for claim in claims if claim.kind == "cell"]
    for where in dict.fromkeys(claim.where for claim in cells):
        parts.append(_cells([claim for claim in cells if claim.where == where], rows))
    return sentences(*parts)


def findings(dossier: Dossier) -> list[Finding]:
    """What is refuted comes first."""
    groups: dict[Any, list[Claim]] = {}
    for claim in dossier.flagged:
        if claim.id not in dossier.undecided and claim.verdict != "unreadable":
            local = claim.kind == "cell" and claim.cause not in dossier.causes
            groups.setdefault((claim.where * local, claim.cause or claim.id), []).append(claim)
    rows = {cell_id(row): row for row in dossier.cells}
    ranked = (sorted(claims, key=lambda c: VERDICTS.index(c.verdict)) for claims in groups.values())
    found = [Finding(claims[0].verdict, _words(dossier, claims, rows), claims) for claims in ranked]
    return sorted(found, key=lambda finding: VERDICTS.index(finding.verdict))


def omissions(dossier: Dossier) -> list[str]:
    """What was not checked, and why."""
    lines, cells = [], dict[tuple[str, str], int]()
    for claim in dossier.flagged:
        if claim.id in dossier.undecided or claim.verdict == "unreadable":
            if claim.kind == "formula":
                lines.append(_formula(dossier, claim))
            elif claim.kind == "statement":
                lines.append(
                    sentences(
                        f"{capital(claim.where)}, that {claim.printed}: {claim.computed}",
                        claim.note,
                    )
                )
            else:
                cells[claim.where, _reason(claim)] = cells.get((claim.where, _reason(claim)), 0) + 1
    want = (
        "There is no model or no data to recompute from; only the table's own relations were tried."
    )
    cells |= {(where, want): count for where, count in dossier.not_recomputed.items()}
    for (where, reason), count in cells.items():
        lines.append(f"{count:,} number{'s' * (count > 1)} of {where}. {reason}")
    return lines


def caveats(dossier: Dossier) -> list[str]:
    """Formulas that hold, but not everywhere that they were tried, or by one convention."""
    held = (claim for claim in dossier.ledger.claims.values() if claim.verdict == "confirmed")
    readings = ((c, dossier.readings[c.id]) for c in held if c.id in dossier.readings)
    return [
        sentences(f"{capital(claim.where)} ({reading.what})", reading.remark)
        for claim, reading in readings
        if reading.remark and not claim.where.endswith(CORRECTED)
    ]
