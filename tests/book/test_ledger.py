"""The ledger is complete, and no verdict changes unnoticed."""

from collections import Counter
from pathlib import Path

import pytest
import yaml

from lifelib.claims.checking import check_paper
from lifelib.claims.claim import CORRECTED, OUR_RESULT
from lifelib.display import VERDICT_LABELS
from tools.editions import BOOK, CHAPTERS, ROOT
from tools.ledger import COLUMNS, read_rows

PATIENCE = 3600  # seconds a claim: a verdict in the book must not depend on the machine's speed
PAPERS = sorted(ROOT.glob("papers/*.yaml"))
TABLES = [
    path
    for path in sorted(ROOT.glob("data/published/*/table*.csv"))
    if (CHAPTERS / f"{path.parent.name}.md").is_file()
]


def test_ledger_is_well_formed(claims):
    assert tuple(claims[0]) == COLUMNS
    assert {claim["verdict"] for claim in claims} <= set(VERDICT_LABELS)
    assert {claim["kind"] for claim in claims} <= {"formula", "cell", "statement"}


def test_a_refutation_has_grounds_and_they_are_not_statistical(claims):
    grounds = {claim["grounds"] for claim in claims if claim["verdict"] == "refuted"}
    assert grounds == {"enclosure", "numerical", "arithmetic"}


def test_verdicts_match_the_snapshot(claims):
    snapshot = read_rows(Path(__file__).with_name("verdicts.csv"))
    was, now = ({(r["paper"], r["id"]): r["verdict"] for r in rows} for rows in (snapshot, claims))
    changed = {k: (was.get(k), now.get(k)) for k in was | now if was.get(k) != now.get(k)}
    assert changed == {}, "if these changes are right, run `make snapshot`"


@pytest.mark.parametrize("path", TABLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_each_printed_number_has_one_row(claims, path):
    place = path.parent.name, "cell", f"table {int(path.stem.removeprefix('table'))}"
    judged = [c["printed"] for c in claims if (c["paper"], c["kind"], c["where"]) == place]
    assert Counter(judged) == Counter(row["printed"] for row in read_rows(path))


def test_the_download_is_the_ledger():
    downloads = [path.read_bytes() for path in BOOK.html.glob("_downloads/*/claims.csv")]
    assert downloads == [(BOOK.folder / "claims.csv").read_bytes()]


def test_every_correction_holds(claims):
    ours = [claim for claim in claims if claim["where"].endswith((CORRECTED, OUR_RESULT))]
    assert ours and {claim["verdict"] for claim in ours} == {"confirmed"}


def test_every_refuted_claim_has_a_cause_in_its_paper_file(claims):
    files = {path.stem: yaml.safe_load(path.read_text(encoding="utf-8")) for path in PAPERS}
    titles = {(key, c["title"]) for key, file in files.items() for c in file["causes"].values()}
    refuted = [claim for claim in claims if claim["verdict"] == "refuted"]
    assert {(claim["paper"], claim["cause"]) for claim in refuted} == titles


def test_the_command_gives_the_chapters_verdicts_on_formulas(claims):
    book = {(c["paper"], c["id"]): c["verdict"] for c in claims if c["kind"] == "formula"}
    files = {
        (path.stem, claim.id): claim.verdict
        for path in PAPERS
        for claim in check_paper(path, seconds=PATIENCE).ledger.claims.values()
        if claim.kind == "formula"
    }
    assert files.items() <= book.items()
    assert len(files) >= 0.95 * len(book)


def test_the_checker_raises_few_alarms_and_misses_few_errors():
    (path,) = BOOK.html.glob("_downloads/*/method-rates.csv")
    rates = {row.pop("Kind"): row for row in read_rows(path)}

    def share(part, whole, *kinds):
        return sum(float(rates[k][part]) for k in kinds) / sum(
            float(rates[k][whole]) for k in kinds
        )

    for kind in "formulas", "fits", "simulations":
        assert share("false alarms", "correct", kind) < 0.01
    assert share("found", "planted errors", "formulas", "fits") > 0.99
