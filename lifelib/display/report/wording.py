"""The one writer of sentences on claims, for the terminal, the report and the book.

It works from the fields of a `Claim`, and writes plain text that can be pasted into a review.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from lifelib.claims.claim import GROUNDS, UNDEFINED, VERDICTS, Claim
from lifelib.claims.dossier import Dossier
from lifelib.claims.ledger import cell_id
from lifelib.claims.printed import PrintedCell, value_of
from lifelib.claims.sentences import capital, sentences
from lifelib.display.prose import counted, number
from lifelib.display.report import findings
from lifelib.display.report.findings import Finding
from lifelib.distributions.model import glyph
from lifelib.estimation.statistics import STATISTICS
from lifelib.simulation.measures import MEASURES

Escape = Callable[[str], str]  # makes plain text safe in the markup that it goes into
LISTED = 4  # numbers of one finding; the rest are counted
ABSURD = 1e6  # times the printed number: so large a value of ours tells a reader nothing
_VERBS = {"refuted": "does not hold", "not_reproduced": "could not be confirmed"}
_NO_MODEL = (
    "There is no model or no data to recompute from; only the table's own relations were tried"
)
_STATISTICS = {
    **{name: row.words for name, row in (STATISTICS | MEASURES).items()},
    "se": "standard error",
    "lower": "lower confidence limit",
    "upper": "upper confidence limit",
    "lr": "likelihood-ratio statistic",
    "lr_p": "likelihood-ratio p-value",
}


# Numbers


def shown(text: str, like: str = "") -> str:
    """Write a computed value to one more digit than a number `like` it has, or to six."""
    if math.isnan(value := value_of(text)):
        return text
    if "." in like and "e" not in like.lower() and 1e-4 < abs(value) < 1e9:
        decimals = len(like.partition(".")[2])
        return number(value, f".{decimals + 1}f")
    return number(value, ".6g")


def _told_apart(claim: Claim) -> tuple[str, str]:
    """Write a formula's value and the true one, with as many digits as show that they differ."""
    printed, true = value_of(claim.printed), value_of(claim.computed)
    if math.isnan(printed) or math.isnan(true):
        return shown(claim.printed), shown(claim.computed)
    for spec in ".4g", ".6g", ".8g":
        if number(printed, spec) != number(true, spec):
            return number(printed, spec), number(true, spec)
    return claim.printed, claim.computed


# One claim


def counterexample(claim: Claim, is_named: bool = False) -> str:
    """Say what a failing formula gives at one point, and what is true there, if both are known.

    The sentence calls it "the printed formula" if it `is_named`, and otherwise "it".
    """
    if not (claim.example and claim.printed and claim.computed):
        return ""
    if math.isinf(value_of(claim.computed)):
        return ""
    printed, true = _told_apart(claim)
    if claim.example.diverges:
        gives = "diverges"
    elif claim.printed == UNDEFINED:
        gives = "has no real value"
    elif claim.printed in ("inf", "-inf"):
        gives = "is infinite"
    elif math.isinf(value_of(claim.printed)):  # only too large for a double
        gives = f"gives {claim.printed}"
    else:
        gives = f"gives {printed}"
    subject = ", the printed formula" if is_named else " it"
    return f"At {claim.example.in_full}{subject} {gives}, where the true value is {true}"


def what_we_find(claim: Claim, escape: Escape = str) -> str:
    """Give the evidence on a statement or a formula, without saying what the claim is."""
    if claim.kind == "statement":
        return sentences(escape(capital(claim.computed)), claim.reason)
    example = "" if claim.verdict == "unreadable" else counterexample(claim)
    return sentences(claim.reason, example)


def in_brief(claim: Claim, escape: Escape = str) -> str:
    """Say what a claim is, and what we find. A statement is in our words, so it has no quotes."""
    if claim.kind == "statement":
        opening = escape(f"The paper has it that {claim.printed}")
    else:
        opening = capital(claim.subject)
    return sentences(opening, what_we_find(claim, escape))


def _named(formula: Claim) -> str:
    return f"{capital(formula.where)} ({formula.subject})"


def _failing_formula(dossier: Dossier, claim: Claim) -> str:
    assert claim.as_read is not None
    as_read, right = claim.as_read, dossier.correction(claim)
    return sentences(
        f"{_named(claim)} {_VERBS[claim.verdict]}",
        as_read.remark,
        counterexample(claim),
        as_read.note,
        as_read.mend,
        "The correction holds" if right and right.verdict == "confirmed" else "",
    )


def _failing_statement(claim: Claim) -> str:
    opens_with_acronym = claim.printed[1:2].isupper()
    stated = claim.printed if opens_with_acronym else claim.printed[:1].lower() + claim.printed[1:]
    opening = f"{capital(claim.where)}: the claim that {stated} {_VERBS[claim.verdict]}"
    return sentences(opening, what_we_find(claim))


def _unchecked(claim: Claim) -> str:
    if as_read := claim.as_read:
        return sentences(f"{_named(claim)}: {as_read.lost or as_read.remark}", as_read.note)
    opening = f"{capital(claim.where)}, that {claim.printed}: {claim.computed}"
    return sentences(opening, claim.reason)


# The numbers of a table


def _which_number(row: PrintedCell) -> str:
    """Say which number of its table a row is. Tables of different kinds have different labels."""
    labels = row._asdict()
    words = [f"the {_STATISTICS.get(row.statistic, row.statistic)}"]
    if labels.get("parameter"):
        words.append(f"of {glyph(labels['parameter'])}")
    if "model" in labels:
        words.append(f"for {labels['model']}")
    if labels.get("method"):
        words.append(f"by {labels['method'].upper()}")
    if "n" in labels:
        words.append(f"at n = {labels['n']}")
    if isinstance(labels.get("case"), str):
        words.append(f"({labels['case']})")
    return " ".join(words)


def _against_ours(claim: Claim) -> str:
    """Set our value beside the printed one, if it is a number that a reader could use."""
    ours, printed = value_of(claim.computed), value_of(claim.printed.lstrip("<> "))
    if not abs(ours) < ABSURD * (1 + abs(printed)):
        return ""
    return f", against our {shown(claim.computed, claim.printed)}"


def _differing(dossier: Dossier, claims: Sequence[Claim]) -> str:
    """List numbers of one table that differ from ours."""
    rows = {cell_id(row): row for row in dossier.cells}
    said = [
        f"{_which_number(rows[claim.id])} is printed as {claim.printed}{_against_ours(claim)}"
        for claim in claims[:LISTED]
    ]
    if (more := len(claims) - LISTED) > 0:
        said.append(f"and {more} more {'numbers differ' if more > 1 else 'number differs'}")
    return f"In {claims[0].where}, {'; '.join(said)}"


def _by_table(claims: Sequence[Claim]) -> Mapping[str, list[Claim]]:
    tables: dict[str, list[Claim]] = {}
    for claim in claims:
        if claim.kind == "cell":
            tables.setdefault(claim.where, []).append(claim)
    return tables


# The parts of a report


def headline(dossier: Dossier) -> str:
    """Write the report's first line, which counts the findings and the claims."""
    counts = Counter(claim.verdict for claim in findings.checked(dossier))
    if not counts:
        return "Nothing could be checked."
    found = len(findings.findings(dossier))
    left_out = len(findings.unchecked(dossier)) + len(dossier.unread)
    left_out += sum(part.numbers for part in findings.skipped(dossier))
    if found:
        opening = counted(found, "finding")
    else:
        opening = "No findings in what could be checked" if left_out else "No findings"
    if findings.minor(dossier):
        opening += ", and one minor remark" if found else ", but one minor remark"
    parts = ", ".join(f"{counts[v]:,} {v.replace('_', ' ')}" for v in VERDICTS if counts[v])
    rest = f"Not checked: {left_out:,}" if left_out else ""
    return sentences(opening, f"Claims checked: {counts.total():,} ({parts})", rest)


def notices(dossier: Dossier) -> list[str]:
    return [f"Data were read from outside the paper's folder: {path}" for path in dossier.outside]


def grounds(claims: Sequence[Claim]) -> str:
    """Name the grounds of some verdicts, to go in brackets after them."""
    named = dict.fromkeys(claim.grounds for claim in claims if claim.grounds)
    return f"grounds: {', '.join(named)}" if named else ""


def all_grounds(dossier: Dossier) -> list[str]:
    """Give the one line that counts the verdicts by their grounds, if there are any."""
    counts = Counter(claim.grounds for claim in findings.checked(dossier))
    parts = [f"{counts[grounds]:,} {grounds}" for grounds in GROUNDS if counts[grounds]]
    return [f"Grounds: {', '.join(parts)}."] if counts else []


def finding(dossier: Dossier, found: Finding) -> str:
    """Write one finding: its cause, its formulas and statements, and then its numbers."""
    parts = [found.cause.title, found.cause.text] if found.cause else []
    for claim in found.claims:
        if claim.kind == "formula":
            parts.append(_failing_formula(dossier, claim))
        elif claim.kind == "statement":
            parts.append(_failing_statement(claim))
    for cells in _by_table(found.claims).values():
        parts += [_differing(dossier, cells), cells[0].reason]
    return sentences(*parts)


def minor_remark(dossier: Dossier) -> list[str]:
    """Give the one remark on all small differences, if there are any."""
    if not (claims := findings.minor(dossier)):
        return []
    verb = "differs" if len(claims) == 1 else "differ"
    opening = f"{counted(len(claims), 'number')} {verb} by too little to change a conclusion"
    tables = [_differing(dossier, cells) for cells in _by_table(claims).values()]
    return [sentences(opening, *tables)]


def omissions(dossier: Dossier) -> list[str]:
    """Say what was not checked, and why."""
    lines = []
    for where, reasons in dossier.unread.items():
        why = "; ".join(dict.fromkeys(reasons)) or "its model's definition is at fault"
        lines.append(sentences(f"{capital(where)} could not be read: {why}"))
    lines += map(_unchecked, findings.unchecked(dossier))
    for where, reason, count in findings.skipped(dossier):
        lines.append(sentences(f"{counted(count, 'number')} of {where}", reason or _NO_MODEL))
    return lines


def remarks(dossier: Dossier) -> list[str]:
    """Write the remark on each of the paper's formulas that holds, but only in some way."""
    lines = []
    for claim in dossier.ledger.claims.values():
        as_read = claim.as_read
        if (
            claim.verdict == "confirmed"
            and as_read
            and as_read.remark
            and not as_read.is_correction
        ):
            lines.append(sentences(_named(claim), as_read.remark))
    return lines
