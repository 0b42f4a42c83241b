"""The parts of the book that come from the ledger. A plain page asks for one by its marker."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from lifelib.claims.claim import GROUNDS, is_ours
from lifelib.display.prose import VERDICT_LABELS, natural, plain
from tools.ledger import LedgerRow
from tools.verdict_picture import picture

_FINDER = Path(__file__).with_name("claim_finder.html")
_FINDER_COLUMNS = (
    *("paper", "where", "id", "printed", "computed"),
    *("verdict", "note", "formula", "grounds"),
)
_KINDS = ("formula", "cell", "statement")


def _theirs(claims: list[LedgerRow]) -> list[LedgerRow]:
    """Leave out our own corrections and results, which are no claims of the papers."""
    return [claim for claim in claims if not is_ours(claim["where"])]


def _causes(claims: list[LedgerRow]) -> int:
    """Count the errors that lie behind the refuted claims."""
    refuted = (claim for claim in claims if claim["verdict"] == "refuted")
    return len({(claim["paper"], claim.get("cause") or claim["id"]) for claim in refuted})


def _counts(claims: list[LedgerRow]) -> dict[str, int]:
    found = {"claims": len(claims), "causes": _causes(claims)}
    for kind in _KINDS:
        found[f"{kind}s"] = sum(claim["kind"] == kind for claim in claims)
    for verdict in VERDICT_LABELS:
        kinds = Counter(claim["kind"] for claim in claims if claim["verdict"] == verdict)
        found[verdict] = kinds.total()
        found |= {f"{verdict}_{kind}s": kinds[kind] for kind in _KINDS}
    return found


def counts(claims: list[LedgerRow]) -> dict[str, str]:
    """Give the substitutions for any page: `claims`, `alw_claims`, `refuted_formulas`, ..."""
    theirs = _theirs(claims)
    found = _counts(theirs)
    for paper, own in _grouped(theirs, "paper").items():
        found |= {f"{paper}_{name}": count for name, count in _counts(own).items()}
    return {name: f"{count:,}" for name, count in found.items()}


def fill(page: str, claims: list[LedgerRow], titles: dict[str, str]) -> str:
    """Replace the markers in a page. `titles` maps a chapter to its heading."""
    parts = {"summary": _summary, "grounds": _grounds, "papers": _papers, "finder": _finder}
    return re.sub(
        rf"^<!-- ledger: ({'|'.join(parts)}) -->$",
        lambda marker: parts[marker[1]](claims, titles) if claims else "No claims are checked.",
        page,
        flags=re.MULTILINE,
    )


def pictures(claims: list[LedgerRow], cache: Path) -> dict[str, bytes]:
    """Draw the image files that the part `papers` shows."""
    return {
        f"ledger/{paper}.{suffix}": picture(own, suffix, cache)
        for paper, own in _grouped(_theirs(claims), "paper").items()
        for suffix in ("png", "pdf")
    }


def _grouped(claims: list[LedgerRow], column: str) -> dict[str, list[LedgerRow]]:
    groups: dict[str, list[LedgerRow]] = {}
    for claim in claims:
        groups.setdefault(claim[column], []).append(claim)
    return groups


def _tally(claims: list[LedgerRow]) -> list[str]:
    found = Counter(claim["verdict"] for claim in claims)
    return [f"{found[verdict]:,}" for verdict in VERDICT_LABELS]


def _tally_table(
    first: str, rows: Iterable[tuple[str, list[LedgerRow]]], causes: bool = False
) -> str:
    """Count the verdicts of each labelled group of claims, and if asked the errors behind them."""
    heads = ["Errors", *VERDICT_LABELS.values()] if causes else [*VERDICT_LABELS.values()]
    lines = [[first, *heads], [":--", *["--:"] * len(heads)]]
    for label, own in rows:
        errors = [f"**{_causes(own)}**"] if causes else []
        lines.append([label, *errors, *_tally(own)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _title(claims: list[LedgerRow], titles: dict[str, str]) -> str:
    return titles[claims[0]["chapter"]]


def _link(text: str, claim: LedgerRow) -> str:
    target = f"#{claim['evidence']}" if claim.get("evidence") else f"/chapters/{claim['chapter']}"
    return f"[{text}]({target})"


def _summary(claims: list[LedgerRow], titles: dict[str, str]) -> str:
    claims = _theirs(claims)
    rows = [
        (f"[{_title(own, titles)}](/chapters/{own[0]['chapter']})", own)
        for own in _grouped(claims, "paper").values()
    ]
    return _tally_table("Paper", [*rows, ("**All**", claims)], causes=True)


def _grounds(claims: list[LedgerRow], titles: dict[str, str]) -> str:
    theirs = _theirs(claims)
    rows = [
        (grounds or "none: not tried", [c for c in theirs if c.get("grounds", "") == grounds])
        for grounds in (*GROUNDS, "")
    ]
    return _tally_table("Grounds", rows)


def _papers(claims: list[LedgerRow], titles: dict[str, str]) -> str:
    blocks = []
    for paper, own in _grouped(_theirs(claims), "paper").items():
        own = sorted(own, key=lambda claim: natural(claim["where"]))
        tally = ", ".join(
            f"{count} {verdict.replace('_', ' ')}"
            for verdict, count in zip(VERDICT_LABELS, _tally(own), strict=True)
        )
        blocks += [
            f"(ledger-{paper})=\n## {_title(own, titles)}",
            f":::{{figure}} /ledger/{paper}.*\n:alt: Bars of the verdicts by kind of claim: {tally}"
            f"\n\nWhat holds, of {len(own):,} claims: {tally}.\n:::",
        ]
        blocks.append(own[0].get("errata", ""))
        if tables := _grouped([claim for claim in own if claim["kind"] == "cell"], "where"):
            rows = [(_link(plain(where), cells[0]), cells) for where, cells in tables.items()]
            blocks += [":::{rubric} Printed numbers\n:::", _tally_table("Where", rows)]
    return "\n\n".join(blocks)


def _finder(claims: list[LedgerRow], titles: dict[str, str]) -> str:
    # Sphinx resolves and checks each link once, in a hidden list; the script copies the address.
    links: dict[str, int] = {}
    rows = []
    for claim in claims:
        position = links.setdefault(_link("link", claim), len(links))
        rows.append([*(claim.get(key, "") for key in _FINDER_COLUMNS), position])
    data = {
        "papers": {paper: _title(own, titles) for paper, own in _grouped(claims, "paper").items()},
        "verdicts": VERDICT_LABELS,
        "rows": rows,
    }
    payload = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", r"\u003c")
    html = _FINDER.read_text(encoding="utf-8").replace("CLAIMS_JSON", payload)
    return (
        # The formula makes Sphinx load MathJax, which the notes need.
        f":::{{div}} claim-links online-only\n{' '.join(links)} $x$\n:::\n\n"
        f"```{{raw}} html\n{html}```\n\n"
        "```{only} html\n{download}`Download the ledger </ledger/claims.csv>` as CSV.\n```\n\n"
        "```{only} latex\nThe errata follow, and the appendix has each printed number beside"
        " ours.\n```"
    )
