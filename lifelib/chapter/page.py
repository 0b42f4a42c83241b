"""A chapter's ledger and published tables, and how its page shows verdicts."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lifelib.chapter.lesson import Lesson
from lifelib.claims.paper import Paper
from lifelib.display import reports
from lifelib.display.prose import say
from lifelib.display.tables import Table, table, to_csv
from lifelib.distributions.model import Model
from lifelib.reading.datasets import published


class Page(Paper, Lesson):
    """What every section of a chapter uses."""

    def __init__(
        self,
        key: str,
        model: str | Model,
        grid: Sequence[Mapping[str, float]],
        parameters: Mapping[str, Any],
    ) -> None:
        Paper.__init__(self, key, model, grid)
        Lesson.__init__(self, parameters, model)
        self._reported: dict[str, object] = {}

    def published(self, *tables: int) -> pd.DataFrame:
        """The numbers printed in these tables, one a row."""
        return published(self.paper, *tables)

    def table(self, frame: pd.DataFrame, name: str, caption: str, **more: Any) -> Table:
        return table(frame, caption, f"{self.paper}-{name}", **more)

    def report(self, section: str) -> None:
        """Show the verdicts reached since the last report. Their evidence is in this `section`."""
        fresh = [c for c in self.claims.values() if self._reported.get(c.id) is not c]
        for claim in fresh:
            claim.evidence, self._reported[claim.id] = f"{self.paper}-{section}", claim
        if worded := [claim for claim in fresh if claim.kind != "cell"]:
            say(reports.verdict_box(worded))

    def show_cells(self, cells: pd.DataFrame, name: str, caption: str) -> None:
        """Each printed number beside ours, folded."""
        if len(cells):
            say(self.table(reports.side_by_side(cells), name, caption, folded=True).markdown)

    def errata(self) -> None:
        """Show the errata and the count of verdicts, and write the ledger."""
        claims = self.claims.values()
        say(reports.errata(claims))
        say(self.table(reports.tally(claims), "tally", "The verdicts of this chapter.").markdown)
        caption = "Every formula, at the point where it is farthest from the true value."
        say(self.table(reports.formulas(claims), "formulas", caption, folded=True).markdown)
        if folder := os.environ.get("LIFELIB_OUTPUT"):
            to_csv(self.frame(), Path(folder, "claims.csv"))
