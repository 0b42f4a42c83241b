"""A chapter's errata as MyST: the list on its page, and a draft of a note to the authors."""

from collections.abc import Iterable, Sequence

from lifelib.claims.claim import Claim
from lifelib.claims.sentences import capital, sentences
from lifelib.display.prose import counted, plain
from lifelib.display.report import equations, wording
from lifelib.display.report.findings import Finding

HEADINGS = {
    "conclusion": "Errors that change a conclusion",
    "result": "Errors that change a result",
    "nothing": "Errors that change nothing else",
}
_OPENING = (
    "We derived this paper's formulas again, and recomputed its tables. Each point below rests "
    "on rigorous bounds, on the printed numbers alone, or on an estimate that we tested. "
    "Please compare each with the published text, and tell us where we have misread it."
)


def title(erratum: Finding) -> str:
    """Give the title of an erratum's cause, or else its place in the paper."""
    return erratum.cause.title if erratum.cause else capital(erratum.claims[0].where)


def _text(erratum: Finding) -> str:
    """Give the text of an erratum's cause, or else what we find of its one claim."""
    if erratum.cause:
        return erratum.cause.text
    claim = erratum.claims[0]
    return "" if claim.kind == "cell" else wording.in_brief(claim, plain)


def _joined(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def _places(claims: Iterable[Claim], linked: bool) -> str:
    """Say where some claims are, as in "eq 4, section 2 and 54 numbers of table 1"."""
    groups: dict[tuple[str, bool], list[Claim]] = {}
    for claim in claims:
        groups.setdefault((claim.where, claim.kind == "cell"), []).append(claim)
    items = []
    for (where, are_cells), own in groups.items():
        text = f"[{plain(where)}](#{own[0].evidence})" if linked and own[0].evidence else where
        if where in ("abstract", "introduction", "conclusions"):
            text = f"the {text}"
        if are_cells:
            text = f"{counted(len(own), 'number', in_words=True)} of {text}"
        items.append(text)
    return _joined(items)


def _lead(errata: Sequence[Finding]) -> str:
    if not errata:
        return "Nothing is refuted."
    count = sum(len(erratum.claims) for erratum in errata)
    claims = "refuted claim" if count == 1 else counted(count, "refuted claim", in_words=True)
    verb = "accounts" if len(errata) == 1 else "account"
    return capital(f"{counted(len(errata), 'error', in_words=True)} {verb} for the {claims}.")


def _item(erratum: Finding) -> str:
    reach = f"It affects {_places(erratum.claims, linked=True)}"
    return f"- **{title(erratum)}.** {sentences(_text(erratum), reach)}"


def listed(errata: Sequence[Finding]) -> str:
    """List the errata under what they change, with links to the evidence."""
    blocks = [_lead(errata)]
    for effect, heading in HEADINGS.items():
        if items := [_item(erratum) for erratum in errata if erratum.changes == effect]:
            blocks += [f":::{{rubric}} {heading}\n:::", "\n".join(items)]
    return "\n\n".join(blocks)


def _example(claims: Sequence[Claim], defined: equations.Defined) -> list[str]:
    """Show the first formula of an erratum, from which the rest follow; or else one number."""
    for claim in claims:
        if claim.as_read:
            heading = f"**{capital(claim.where)}, {claim.subject}**"
            return [heading, *equations.pair(claim.as_read, defined), equations.evidence(claim)]
    for claim in claims:
        if claim.kind == "cell" and claim.computed:
            printed = f"{claim.where} has {claim.printed} ({claim.subject})"
            return [f"For example, {printed}; we find {claim.computed}."]
    return []


def _point(erratum: Finding, defined: equations.Defined) -> list[str]:
    """Write the paragraphs of the note on one erratum."""
    reach = f"See {_places(erratum.claims, linked=False)}"
    if erratum.cause is None:
        return [sentences(_text(erratum), reach), *_example(erratum.claims, defined)]
    effect = "nothing else" if erratum.changes == "nothing" else f"a {erratum.changes}"
    statements = [claim for claim in erratum.claims if claim.kind == "statement"]
    return [
        sentences(_text(erratum), reach, f"This changes {effect}"),
        *(f"{capital(claim.where)}. {wording.in_brief(claim)}" for claim in statements),
        *_example(erratum.claims, defined),
    ]


def note(errata: Sequence[Finding], paper: str) -> str:
    """Draft a note to the authors of a `paper`, for a chapter that has no written one."""
    blocks = [f"# Notes on “{paper}”", _OPENING]
    defined: equations.Defined = set()
    for number, erratum in enumerate(errata, 1):
        blocks += [f"## {number}. {title(erratum)}", *_point(erratum, defined)]
    return "\n\n".join(blocks) + "\n"
