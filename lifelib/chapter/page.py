"""A chapter's ledger and published tables, and how its page shows verdicts."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import pandas as pd

from lifelib.chapter import memory
from lifelib.chapter.lesson import Lesson
from lifelib.chapter.paper import Paper
from lifelib.claims.claim import Claim
from lifelib.claims.dossier import Check, Dossier
from lifelib.claims.ledger import Ledger
from lifelib.claims.paper_file import read_paper
from lifelib.claims.truth.points import MEMBERS, candidates
from lifelib.display import result_tables
from lifelib.display.prose import natural, say
from lifelib.display.report import equations, errata, findings, verdict_tables
from lifelib.display.report.findings import Finding
from lifelib.display.tables import Table, table, to_csv
from lifelib.distributions.model import Model
from lifelib.files import replacing
from lifelib.reading.datasets import paper_file, published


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
        self.dossier = Dossier(key, self)
        self._source = ""  # the text of the paper's file, if there is one
        self._finished: set[int] = set()  # the positions of the checks that have run
        self._reported: dict[str, Claim] = {}
        self._contrasted: set[str] = set()  # the ids of the formulas that have had a box
        self._defined: equations.Defined = set()

    @classmethod
    def load(cls, key: str, parameters: Mapping[str, Any]) -> Self:
        """Open the chapter on `papers/KEY.yaml`. `parameters` is the notebook's `globals()`."""
        path = paper_file(key)
        dossier = read_paper(path, ledger=Ledger(key))
        if dossier.model is None:
            raise ValueError(f"{path} needs a 'model:'")
        grid = dossier.grid or candidates(dossier.model)[:MEMBERS]
        page = cls(key, dossier.model, grid, parameters)
        page.dossier, dossier.ledger = dossier, page  # the file's checks write to the page
        page._source = path.read_text(encoding="utf-8")
        return page

    def remembered(self, key: object, compute: Callable[[], memory.Result]) -> memory.Result:
        return memory.remembered(key, compute)

    def once(self, function: Callable[..., memory.Result], *arguments: object) -> memory.Result:
        """Keep a slow call's result until its function, what that uses or an argument changes."""
        return self.remembered((function, arguments), lambda: function(*arguments))

    def _run(self, check: Check) -> None:
        """Run one of the file's checks, unless it has run before."""
        dossier = self.dossier
        position = dossier.checks.index(check)
        if position in self._finished:
            return
        if check.what:  # a formula or a shape, which the paper's file alone decides
            key = self.paper, self._source, position
            dossier.add(self.remembered(key, lambda: dossier.results_of(check)))
        else:  # a table, which may read a data file, and the verdicts before it
            check.run_or_give_up()
        self._finished.add(position)

    def published(self, *tables: int) -> pd.DataFrame:
        """Give the numbers printed in these tables, one a row."""
        return published(self.paper, *tables)

    def table(self, frame: pd.DataFrame, name: str, caption: str, **more: Any) -> Table:
        return table(frame, caption, f"{self.paper}-{name}", **more)

    def show_table(self, frame: pd.DataFrame, name: str, caption: str, **more: Any) -> None:
        """Show a table anywhere in a cell, with keys and headers in words."""
        say(self.table(result_tables.readable(frame), name, caption, **more).markdown)

    def report(self, section: str) -> None:
        """Check the paper file's claims of this `section`, and show all verdicts not yet shown."""
        for check in self.dossier.checks:
            if check.section == section:
                self._run(check)
        fresh = self._newly_reported(section)
        for claim in sorted(fresh, key=lambda claim: natural(claim.where)):
            is_legible = claim.as_read and claim.as_read.printed
            if is_legible and claim.verdict != "confirmed" and claim.id not in self._contrasted:
                self._contrast(claim, folded=True)
        if worded := [c for c in fresh if c.kind != "cell" and c.id not in self._contrasted]:
            say(verdict_tables.verdict_box(worded))

    def _newly_reported(self, section: str) -> list[Claim]:
        """Give the claims that no section has shown yet, and make this one their evidence."""
        fresh = [c for c in self.claims.values() if self._reported.get(c.id) is not c]
        for claim in fresh:
            claim.evidence = f"{self.paper}-{section}"
            self._reported[claim.id] = claim
        return fresh

    def _contrast(self, claim: Claim, folded: bool = False) -> None:
        say(equations.contrast(claim, self._defined, folded))
        self._contrasted.add(claim.id)

    def show_cells(self, cells: pd.DataFrame, name: str, caption: str) -> None:
        """Show each printed number beside ours, folded."""
        if len(cells):
            say(self.table(result_tables.side_by_side(cells), name, caption, folded=True).markdown)

    def errata(self) -> None:
        """Show the errata and the count of verdicts, and write the ledger."""
        for check in self.dossier.checks:
            self._run(check)
        claims, found = self.claims.values(), findings.errata(self.dossier)
        say(errata.listed(found))
        if folder := os.environ.get("LIFELIB_OUTPUT"):
            self._write(Path(folder), found)
        caption = "The verdicts of this chapter."
        say(self.table(verdict_tables.tally(claims), "tally", caption).markdown)
        caption = "Every formula, at one point of its check."
        say(self.table(verdict_tables.formulas(claims), "formulas", caption, folded=True).markdown)

    def _write(self, folder: Path, found: list[Finding]) -> None:
        """Write the ledger and the files to download, for the build to collect."""
        titles = {claim.id: errata.title(erratum) for erratum in found for claim in erratum.claims}
        frame = self.frame()
        to_csv(frame.assign(cause=frame.id.map(titles).fillna("")), folder / "claims.csv")
        # The build puts that folder beside the page.
        files = {"errata.myst": errata.listed(found)}
        written = f"{self.paper}-note.md"
        if self._source and paper_file(self.paper).with_name(written).is_file():
            links = [f"{{download}}`our note to the authors </papers/{written}>`"]
        else:
            name = f"{self.paper}-errata.md"
            files[name] = errata.note(found, self.dossier.title)
            links = [f"{{download}}`these errata, as a draft of a note <{folder.name}/{name}>`"]
        if self._source:
            files[f"{self.paper}.yaml"] = self._source
            links.append(f"{{download}}`the paper file <{folder.name}/{self.paper}.yaml>`")
        for name, text in files.items():
            with replacing(folder / name) as draft:
                draft.write_text(text, encoding="utf-8")
        say(f":::{{div}} online-only\nDownload {', or '.join(links)}.\n:::")
