"""The chapters' claims, merged into the book's ledger."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from lifelib.claims.claim import COLUMNS
from lifelib.files import CSV_ROW_END, with_newlines
from tools.editions import BuildError

SNAPSHOT_COLUMNS = ("paper", "id", "verdict")

LedgerRow = dict[str, str]  # one claim, as a CSV file has it


def read_rows(path: Path) -> list[dict[str, str]]:
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def merge(folders: Iterable[Path]) -> list[LedgerRow]:
    """Read the claims in the chapters' side files, each with its `chapter` and `errata`."""
    claims: dict[tuple[str, str], LedgerRow] = {}
    for folder in folders:
        if (folder / "claims.csv").is_file():
            listed = folder / "errata.myst"
            errata = listed.read_text(encoding="utf-8") if listed.is_file() else ""
            for claim in read_rows(folder / "claims.csv"):
                key = claim["paper"], claim["id"]
                if key in claims:
                    raise BuildError(f"{folder.name}: the ledger has {' '.join(key)} twice")
                claims[key] = claim | {"chapter": folder.name, "errata": errata}
    return list(claims.values())


def as_csv(claims: Iterable[LedgerRow], columns: Sequence[str] = COLUMNS) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator=CSV_ROW_END)
    writer.writeheader()
    writer.writerows(claims)
    return with_newlines(text.getvalue())
