"""The findings of a check, as text, and as one HTML page that needs no other file."""

from base64 import b64encode
from collections import Counter
from html import escape
from io import BytesIO

from lifelib.claims.dossier import Dossier, Reading
from lifelib.claims.kinds import KINDS
from lifelib.claims.ledger import VERDICTS, Claim, capital
from lifelib.display.findings import Finding, caveats, findings, omissions, shown
from lifelib.display.prose import VERDICT_LABELS
from lifelib.display.terminal import one_line
from lifelib.expressions.tree import Node
from lifelib.expressions.typeset import contrasted, tex

MEANINGS = {
    "confirmed": "agrees, within the printed digits or the Monte Carlo error",
    "refuted": "shown false by a rigorous enclosure, or in two independent ways",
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
td:nth-child(-n+4) { white-space: nowrap } td:last-child { min-width: 16rem }
.number { text-align: right; font-variant-numeric: tabular-nums }
.refuted { color: #a63f00; font-weight: 600 } .confirmed { color: #00674b }
.not_reproduced { color: #7a5600; font-weight: 600 }
.math { display: flex; align-items: center; gap: .8rem; padding: .35rem 0; overflow-y: hidden }
.math > span { flex: 0 0 6.5rem; color: #555; font-size: .85rem }
math { font-size: 1.15rem; math-style: normal; flex: none;
  font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math }
[mathcolor] { color: #a63f00; background: #fdeee4; border-bottom: 2px solid }
.formula { border-top: 1px solid #ddd; padding: .4rem 0 } .formula p { margin: .2rem 0 }
summary { cursor: pointer; margin: .6rem 0 } img { max-width: 100% }
footer { margin-top: 2rem; font-size: .85rem; color: #555 }
"""
_NOT_TYPED = "Whatever the paper claims beyond this file was not checked."


def _tally(dossier: Dossier, found: list[Finding]) -> str:
    counts = Counter(claim.verdict for claim in dossier.ledger.claims.values())
    parts = [f"{counts[v]:,} {v.replace('_', ' ')}" for v in VERDICTS if counts[v]]
    opening = f"{len(found) or 'No'} finding{'s' * (len(found) != 1)}"
    return f"{opening}. Claims checked: {counts.total():,} ({', '.join(parts)})."


def text(dossier: Dossier) -> str:
    found = findings(dossier)
    lines = [dossier.title, _tally(dossier, found)]
    for finding in found:
        lines += ["", f"{VERDICT_LABELS[finding.verdict]}: {finding.words}"]
    for heading, items in (
        ("Not checked:", omissions(dossier)),
        ("Confirmed, with a remark:", caveats(dossier)),
    ):
        lines += ["", heading, *(f"- {item}" for item in items)] if items else []
    return "\n".join(map(one_line, lines))


def _math(label: str, formula: str) -> str:
    """As MathML, which a browser sets by itself. The TeX is ours, made from the formula's tree."""
    from latex2mathml.converter import convert

    markup = convert(formula.replace(r"\underline", "")).replace(
        ' xmlns="http://www.w3.org/1998/Math/MathML"', ""
    )
    return f'<div class="math"><span>{escape(label)}</span>{markup}</div>'


def _where(abbreviations: list[tuple[Node, Node]]) -> list[str]:
    return [_math("where", f"{tex(head)} = {tex(body)}") for head, body in abbreviations]


def _as_read(reading: Reading, contrast: bool) -> list[str]:
    right, label = (
        (reading.corrected, "corrected") if reading.corrected else (reading.mended, "would hold")
    )
    if reading.printed is None:
        return []
    condition = rf", \quad {reading.conditions}" * bool(reading.conditions)
    if not contrast or right is None:
        return [_math("as read", f"{reading.label} = {tex(reading.printed)}{condition}")]
    first, second = contrasted(reading.printed, right)
    return [
        _math("as read", f"{reading.label} = {first}{condition}"),
        _math(label, f"{reading.label} = {second}"),
    ]


def _verdict(verdict: str) -> str:
    return f'<span class="{verdict}">{VERDICT_LABELS[verdict]}</span>'


def _finding(dossier: Dossier, finding: Finding) -> str:
    readings = [dossier.readings[c.id] for c in finding.claims if c.id in dossier.readings]
    formulas = [line for reading in readings for line in _as_read(reading, True)]
    return "\n".join([f"<li>{_verdict(finding.verdict)} {escape(finding.words)}", *formulas])


def _proofs(dossier: Dossier) -> list[str]:
    """Every formula as it was read, with the abbreviations where they first occur."""
    parts, seen = [], list[tuple[Node, Node]]()
    for name, (key, definition) in dossier.definitions.items():
        label = KINDS[key].label.replace("#1", "u" if key == "quantile" else "x")
        line = _math("as read", f"{label} = {tex(definition)}")
        parts.append(f'<div class="formula"><p>The definition of {escape(name)}</p>{line}</div>')
    for id, reading in dossier.readings.items():
        claim = dossier.ledger.claims[id]
        fresh = [pair for pair in reading.abbreviations if pair not in seen]
        seen += fresh
        title = escape(f"{capital(claim.where)}: {reading.what}")
        lines = "\n".join([*_as_read(reading, False), *_where(fresh)])
        parts.append(f'<div class="formula"><p>{_verdict(claim.verdict)} {title}</p>{lines}</div>')
    return parts


def _table(claims: list[Claim]) -> str:
    rows = []
    for claim in claims:
        printed, computed, note = claim.printed, shown(claim.computed), claim.note
        if claim.kind == "statement":
            printed, computed, note = "", "", f"{capital(printed)}. {capital(computed)}. {note}"
        rows.append(
            f"<tr><td>{_verdict(claim.verdict)}</td><td>{escape(claim.where)}</td>"
            f'<td class="number">{escape(printed)}</td><td class="number">{escape(computed)}</td>'
            f"<td>{escape(note)}</td></tr>"
        )
    head = '<th>Verdict<th>Where<th class="number">Printed<th class="number">Computed<th>What'
    return "\n".join([f'<div class="table"><table><tr>{head}</tr>', *rows, "</table></div>"])


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>\n{content}\n</details>"


def _listed(heading: str, items: list[str]) -> list[str]:
    return (
        [f"<h2>{heading}</h2><ul>", *(f"<li>{escape(i)}" for i in items), "</ul>"] if items else []
    )


def _figures(dossier: Dossier) -> list[str]:
    parts = []
    for table, fits in dossier.fits.items():
        from lifelib.display.figures import diagnostics

        diagnostics(fits[:4]).savefig(picture := BytesIO(), format="png", dpi=120)
        alt = "The fitted density, survival and hazard, and P-P, Q-Q and TTT plots"
        alt = "Two plots of the Cox-Snell residuals" if fits[0].sample.design else alt
        encoded = b64encode(picture.getvalue()).decode()
        image = f'<img alt="{alt}" src="data:image/png;base64,{encoded}">'
        parts.append(_folded(f"Our own fits to the data of {table}", image))
    return parts


def page(dossier: Dossier) -> str:
    title, found = escape(dossier.title), findings(dossier)
    body = [f"<h1>{title}</h1>", f"<p>{escape(_tally(dossier, found))}</p>"]
    if found:
        body += ["<h2>What does not hold</h2><ol>", *(_finding(dossier, f) for f in found), "</ol>"]
    body += _listed("What was not checked", [*omissions(dossier), _NOT_TYPED])
    body += _listed("What holds, with a remark", caveats(dossier))
    if proofs := _proofs(dossier):
        body += [
            "<h2>The formulas as they were read</h2>",
            "<p>Proofread these against the paper before you report a finding.</p>",
            *proofs,
        ]
    claims = sorted(dossier.ledger.claims.values(), key=lambda claim: claim.verdict == "confirmed")
    body += ["<h2>Evidence</h2>", _folded(f"Every claim ({len(claims):,})", _table(claims))]
    meanings = "<br>".join(f"{VERDICT_LABELS[v]}: {meaning}." for v, meaning in MEANINGS.items())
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
            *_figures(dossier),
            f"<footer><p>{meanings}</p><p>{caution}</p></footer>\n</html>\n",
        ]
    )
