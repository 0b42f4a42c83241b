"""The findings of a check, as text, and as one HTML page that needs no other file."""

import warnings
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from io import BytesIO

from lifelib.claims.claim import GROUNDS, AsRead, Claim
from lifelib.claims.dossier import Dossier
from lifelib.claims.sentences import capital, sentences
from lifelib.claims.truth.kinds import KINDS
from lifelib.display.prose import VERDICT_LABELS
from lifelib.display.report import wording
from lifelib.display.report.findings import Finding, findings
from lifelib.display.report.mathml import mathml
from lifelib.estimation.fitting import Fit
from lifelib.expressions.tree import Node
from lifelib.expressions.typeset import contrasted, tex
from lifelib.messages import one_line

MEANINGS = {
    "confirmed": "agrees, within the printed digits or the Monte Carlo error",
    "refuted": "shown to be false, on the grounds that are named",
    "not_reproduced": "could not be decided, or disagrees for a reason that the paper may omit",
    "unreadable": "cannot be judged from what is printed",
}
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem;
  color: #222; background: white; overflow-wrap: break-word }
h1 { font-size: 1.5rem } h2 { font-size: 1.15rem; margin-top: 1.8rem }
li { margin: .6rem 0 } .table, .math { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: .9rem }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem;
  border-bottom: 1px solid #ddd }
td:nth-child(-n+5) { white-space: nowrap } td:last-child { min-width: 16rem }
.number { text-align: right; font-variant-numeric: tabular-nums }
.refuted { color: #a63f00; font-weight: 600 } .confirmed { color: #00674b }
.not_reproduced { color: #7a5600; font-weight: 600 }
.grounds { color: #555; font-size: .85rem; white-space: nowrap }
.math { display: flex; align-items: center; gap: .8rem; padding: .35rem 0; overflow-y: hidden }
.math > span { flex: 0 0 6.5rem; color: #555; font-size: .85rem }
math { font-size: 1.15rem; math-style: normal; flex: none;
  font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math }
[mathcolor] { color: #a63f00; background: #fdeee4; border-bottom: 2px solid }
.formula { border-top: 1px solid #ddd; padding: .4rem 0 } .formula p { margin: .2rem 0 }
summary { cursor: pointer; margin: .6rem 0 } img { max-width: 100% }
footer { margin-top: 2rem; font-size: .85rem; color: #555 }
"""
MOST_DRAWN = 4  # fits in one figure
_NOT_TYPED = "Whatever the paper claims beyond this file was not checked."
_HEADINGS = {"refuted": "What does not hold", "not_reproduced": "What could not be reproduced"}


def text(dossier: Dossier) -> str:
    """Write the report for a terminal."""
    lines = [dossier.title, wording.headline(dossier), *wording.notices(dossier)]
    lines += wording.all_grounds(dossier)
    for finding in findings(dossier):
        words, grounds = wording.finding(dossier, finding), wording.grounds(finding.claims)
        lines += ["", f"{VERDICT_LABELS[finding.verdict]}: {words} ({grounds})"]
    for heading, items in (
        ("Minor:", wording.minor_remark(dossier)),
        ("Not checked:", wording.omissions(dossier)),
        ("Confirmed, with a remark:", wording.remarks(dossier)),
    ):
        if items:
            lines += ["", heading, *(f"- {item}" for item in items)]
    return "\n".join(map(one_line, lines))


def _math(label: str, formula: str) -> str:
    return f'<div class="math"><span>{escape(label)}</span>{mathml(formula)}</div>'


def _as_read(formula: AsRead) -> list[str]:
    if formula.printed is None:
        return []
    return [_math("as read", formula.with_conditions(tex(formula.printed)))]


def _contrasted(formula: AsRead) -> list[str]:
    """Typeset a failing formula, and the right one if there is any, with the difference marked."""
    if formula.printed is None or formula.right is None:
        return _as_read(formula)
    printed, right = contrasted(formula.printed, formula.right)
    return [
        _math("as read", formula.with_conditions(printed)),
        _math("corrected" if formula.corrected else "would hold", formula.stated(right)),
    ]


def _verdict(claim: Claim) -> str:
    if not claim.is_decided and claim.verdict != "unreadable":
        return "<span>– not checked</span>"
    return f'<span class="{claim.verdict}">{VERDICT_LABELS[claim.verdict]}</span>'


def _grounds(claims: list[Claim]) -> str:
    said = wording.grounds(claims)
    return f' <span class="grounds">({escape(said)})</span>' if said else ""


def _finding(dossier: Dossier, finding: Finding) -> str:
    words = escape(wording.finding(dossier, finding))
    lines = [f"<li>{_verdict(finding.claims[0])} {words}{_grounds(finding.claims)}"]
    for claim in finding.claims:
        if claim.as_read:
            lines += _contrasted(claim.as_read)
    return "\n".join(lines)


def _findings(dossier: Dossier) -> list[str]:
    """List the findings under their verdicts, numbered throughout."""
    parts, found, start = [], findings(dossier), 1
    for verdict, heading in _HEADINGS.items():
        if items := [_finding(dossier, finding) for finding in found if finding.verdict == verdict]:
            parts += [f'<h2>{heading}</h2><ol start="{start}">', *items, "</ol>"]
            start += len(items)
    return parts


def _definitions(dossier: Dossier) -> list[str]:
    """Typeset the definition of each model as it was read."""
    parts = []
    for name, (kind, formula) in dossier.definitions.items():
        label = KINDS[kind].label.replace("#1", "u" if kind == "quantile" else "x")
        line = _math("as read", f"{label} = {tex(formula)}")
        parts.append(f'<div class="formula"><p>The definition of {escape(name)}</p>{line}</div>')
    return parts


def _formulas(dossier: Dossier) -> list[str]:
    """Typeset every formula as it was read, with each abbreviation where it first occurs."""
    parts = []
    seen: list[tuple[Node, Node]] = []
    for claim in dossier.ledger.claims.values():
        if claim.as_read is None:
            continue
        fresh = [pair for pair in claim.as_read.abbreviations if pair not in seen]
        seen += fresh
        where = [_math("where", f"{tex(head)} = {tex(body)}") for head, body in fresh]
        lines = "\n".join([*_as_read(claim.as_read), *where])
        title = escape(f"{capital(claim.where)}: {claim.subject}")
        opening = f"<p>{_verdict(claim)} {title}{_grounds([claim])}</p>"
        parts.append(f'<div class="formula">{opening}{lines}</div>')
    return parts


def _row(claim: Claim) -> str:
    printed, computed, note = claim.printed, wording.shown(claim.computed), claim.note
    if claim.kind == "statement":
        printed = computed = ""
        note = sentences(capital(claim.printed), wording.what_we_find(claim))
    return (
        f"<tr><td>{_verdict(claim)}</td><td>{escape(claim.grounds)}</td>"
        f"<td>{escape(claim.where)}</td>"
        f'<td class="number">{escape(printed)}</td><td class="number">{escape(computed)}</td>'
        f"<td>{escape(note)}</td></tr>"
    )


def _table(dossier: Dossier) -> str:
    """List every claim, with those that are confirmed last."""
    claims = sorted(dossier.ledger.claims.values(), key=lambda claim: claim.verdict == "confirmed")
    numbers = '<th class="number">Printed<th class="number">Computed'
    head = f'<div class="table"><table><tr><th>Verdict<th>Grounds<th>Where{numbers}<th>What</tr>'
    return "\n".join([head, *map(_row, claims), "</table></div>"])


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>\n{content}\n</details>"


def _listed(heading: str, items: list[str]) -> list[str]:
    if not items:
        return []
    return [f"<h2>{heading}</h2><ul>", *(f"<li>{escape(item)}" for item in items), "</ul>"]


def _picture(fits: Sequence[Fit]) -> str:
    """Draw the diagnostics of some fits, as an image that is part of the page."""
    from lifelib.display.figures import diagnostics  # Matplotlib is slow to import

    picture = BytesIO()
    with warnings.catch_warnings(action="ignore"):  # a fit at a limit may overflow
        diagnostics(fits[:MOST_DRAWN]).savefig(picture, format="png", dpi=120)
    if fits[0].sample.design:
        alt = "Two plots of the Cox-Snell residuals"
    else:
        alt = "The fitted density, survival and hazard, and P-P, Q-Q and TTT plots"
    encoded = b64encode(picture.getvalue()).decode()
    return f'<img alt="{alt}" src="data:image/png;base64,{encoded}">'


def page(dossier: Dossier) -> str:
    """Write the report as one HTML page."""
    title = escape(dossier.title)
    opening = [wording.headline(dossier), *wording.notices(dossier)]
    body = [f"<h1>{title}</h1>", *(f"<p>{escape(line)}</p>" for line in opening)]
    body += _findings(dossier)
    body += _listed("Minor", wording.minor_remark(dossier))
    body += _listed("What was not checked", [*wording.omissions(dossier), _NOT_TYPED])
    body += _listed("What holds, with a remark", wording.remarks(dossier))
    if formulas := [*_definitions(dossier), *_formulas(dossier)]:
        body += [
            "<h2>The formulas as they were read</h2>",
            "<p>Proofread these against the paper before you report a finding.</p>",
            *formulas,
        ]
    every = f"Every claim ({len(dossier.ledger.claims):,})"
    body += ["<h2>Evidence</h2>", _folded(every, _table(dossier))]
    for table, fits in dossier.fits.items():
        body.append(_folded(f"Our own fits to the data of {table}", _picture(fits)))
    meanings = "<br>".join(f"{VERDICT_LABELS[v]}: {meaning}." for v, meaning in MEANINGS.items())
    grounds = "<br>".join(f"Grounds “{key}”: {meaning}." for key, meaning in GROUNDS.items())
    caution = (
        "A failing formula's values are those at the point where it is furthest from the truth. "
        "The verdicts concern the file as it was typed."
    )
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>{STYLE}</style>",
            *body,
            f"<footer><p>{meanings}</p><p>{grounds}</p><p>{caution}</p></footer>\n</html>\n",
        ]
    )
