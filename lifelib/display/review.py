"""The findings of a check, as one HTML page that needs no other file, and as text."""

from base64 import b64encode
from collections import Counter
from html import escape
from io import BytesIO

from lifelib.claims.ledger import VERDICTS, Claim
from lifelib.claims.referee.dossier import Dossier
from lifelib.display.prose import VERDICT_LABELS
from lifelib.display.terminal import one_line

MEANINGS = {
    "confirmed": "agrees, within the printed digits or the Monte Carlo error",
    "refuted": "shown false in two independent ways",
    "not_reproduced": "disagrees, but in one way only, or for a reason that the paper may omit",
    "unreadable": "cannot be judged from what is printed",
}
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem;
  color: #222; background: white; overflow-wrap: break-word }
h1 { font-size: 1.5rem } h2 { font-size: 1.15rem; margin-top: 1.8rem }
.table { overflow-x: auto } table { border-collapse: collapse; width: 100%; font-size: .9rem }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem;
  border-bottom: 1px solid #ddd }
td:nth-child(-n+4) { white-space: nowrap } td:last-child { min-width: 16rem }
.number { text-align: right; font-variant-numeric: tabular-nums }
.refuted { color: #a63f00; font-weight: 600 } .confirmed { color: #00674b }
.not_reproduced { color: #7a5600; font-weight: 600 }
summary { cursor: pointer; margin: .6rem 0 } img { max-width: 100% }
footer { margin-top: 2rem; font-size: .85rem; color: #555 }
"""


def flagged(dossier: Dossier) -> list[Claim]:
    return [claim for claim in dossier.ledger.claims.values() if claim.verdict != "confirmed"]


def _tally(dossier: Dossier) -> list[str]:
    counts = Counter(claim.verdict for claim in dossier.ledger.claims.values())
    parts = [f"{counts[v]:,} {v.replace('_', ' ')}" for v in VERDICTS if counts[v]]
    lines = [f"Claims checked: {counts.total():,} ({', '.join(parts)})."]
    if left := dossier.not_recomputed:
        where = ", ".join(f"{count:,} in {table}" for table, count in left.items())
        lines.append(f"Numbers not recomputed, for want of a model, data or estimates: {where}.")
    return lines


def _shown(claim: Claim) -> tuple[str, str, str]:
    """What is printed, what we compute, and the note. A statement is all note."""
    if claim.kind == "statement":
        return "", "", f"{claim.printed}. {claim.computed}. {claim.note}".strip()
    return claim.printed, claim.computed, claim.note


def text(dossier: Dossier) -> str:
    lines = [dossier.title, *_tally(dossier)]
    for claim in flagged(dossier):
        printed, computed, note = _shown(claim)
        values = f": printed {printed}" * bool(printed) + f", computed {computed}" * bool(computed)
        lines += ["", f"{VERDICT_LABELS[claim.verdict]}: {claim.where}{values}", note]
    return "\n".join(map(one_line, lines))


def _table(claims: list[Claim]) -> str:
    rows = []
    for claim in claims:
        printed, computed, note = map(escape, _shown(claim))
        rows.append(
            f'<tr><td class="{claim.verdict}">{VERDICT_LABELS[claim.verdict]}</td>'
            f'<td>{escape(claim.where)}</td><td class="number">{printed}</td>'
            f'<td class="number">{computed}</td><td>{note}</td></tr>'
        )
    head = '<th>Verdict<th>Where<th class="number">Printed<th class="number">Computed<th>What'
    return "\n".join([f'<div class="table"><table><tr>{head}</tr>', *rows, "</table></div>"])


def _folded(summary: str, content: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>\n{content}\n</details>"


def _figures(dossier: Dossier) -> list[str]:
    from lifelib.display.figures import diagnostics

    parts = []
    for table, fits in dossier.fits.items():
        diagnostics(fits).savefig(picture := BytesIO(), format="png", dpi=120)
        alt = "The fitted density, survival and hazard, and P-P, Q-Q and TTT plots"
        encoded = b64encode(picture.getvalue()).decode()
        image = f'<img alt="{alt}" src="data:image/png;base64,{encoded}">'
        parts.append(_folded(f"Our own fits to the data of {table}", image))
    return parts


def page(dossier: Dossier) -> str:
    title, faults = escape(dossier.title), flagged(dossier)
    sound = [claim for claim in dossier.ledger.claims.values() if claim.verdict == "confirmed"]
    body = [f"<h1>{title}</h1>", *(f"<p>{escape(line)}</p>" for line in _tally(dossier))]
    if faults:
        body += ["<h2>What does not hold</h2>", _table(faults)]
    body += ["<h2>Evidence</h2>", _folded(f"What is confirmed ({len(sound):,})", _table(sound))]
    meanings = "<br>".join(f"{VERDICT_LABELS[v]}: {meaning}." for v, meaning in MEANINGS.items())
    caution = (
        "A formula's values are those at the point where it is furthest from the truth. "
        "The verdicts concern the file as it was typed: reread the paper before you report one."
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
