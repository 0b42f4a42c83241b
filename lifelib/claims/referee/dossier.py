"""All that one check has found so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd

from lifelib.claims.ledger import Claim, Ledger, cell_id, sentences
from lifelib.distributions.model import Model
from lifelib.estimation.fitting import Fit


@dataclass
class Dossier:
    title: str
    ledger: Ledger
    model: Model | None = None
    fits: dict[str, list[Fit]] = field(default_factory=dict)  # our own, by table
    cells: list[Any] = field(default_factory=list)
    _numbers: Any = field(default_factory=lambda: count(1))

    def table(self, name: str, cells: Iterable[dict[str, Any]]) -> pd.DataFrame:
        """Printed numbers, in the layout of the book's published tables."""
        usual = {"reading": "clean", "note": "", "table": name}
        rows = pd.DataFrame([cell | usual | {"row": next(self._numbers)} for cell in cells])
        self.cells += rows.itertuples()
        return rows

    def claim(self, row: Any) -> Claim | None:
        return self.ledger.claims.get(cell_id(row))

    def is_flagged(self, row: Any) -> bool:
        return (claim := self.claim(row)) is not None and claim.verdict != "confirmed"

    def object_to(
        self, row: Any, fellows: Iterable[Any], computed: float, verdict: str, reason: str
    ) -> None:
        """A printed number contradicts its fellows. One fault is flagged once."""
        if not any(map(self.is_flagged, [row, *fellows])):
            self.ledger.record_cell(row, computed, float("nan"), verdict, reason)
        elif self.is_flagged(row) and (claim := self.claim(row)):
            claim.note = sentences(claim.note, reason)

    @property
    def not_recomputed(self) -> dict[str, int]:
        """How many printed numbers have no verdict of their own, by table."""
        tables = [row.table for row in self.cells if self.claim(row) is None]
        return {f"table {name}": tables.count(name) for name in dict.fromkeys(tables)}
