"""A chapter's section on the paper's simulation."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lifelib.chapter.page import Page
from lifelib.display import result_tables
from lifelib.display.prose import say


class StudySection(Page):
    """The part of a `Chapter` that shows studies."""

    def covers(self, rows: pd.DataFrame, replications: int) -> bool:
        """Whether the study is the printed one, at its size: only then can it judge conclusions."""
        study, names = self.study, list(self.model.parameters)
        theirs = rows[names].drop_duplicates().to_numpy()
        ours = pd.DataFrame(study.configurations)[names].to_numpy()
        return (
            self.has_usual_protocol
            and np.array_equal(ours, theirs)
            and set(study.sample_sizes) == set(rows.n)
            and set(study.methods) == set(rows.method)
            and study.replications >= replications
        )

    def compare(self, rows: pd.DataFrame, summary: pd.DataFrame, replications: int) -> pd.DataFrame:
        """Compare as `Paper` does, but a run under another protocol covers none of the cells."""
        covered = rows if self.has_usual_protocol else rows.iloc[:0]
        return super().compare(covered, summary, replications)

    def show_study(self, summary: pd.DataFrame, name: str, caption: str, measures: str) -> None:
        """Show the named `measures` of a study, with their Monte Carlo errors, folded."""
        errors = {f"{m}_se": f"SE of {result_tables.HEADINGS[m]}" for m in measures.split()}
        paired = [column for error in errors for column in (error.removesuffix("_se"), error)]
        counts = ["boundary", "flat", "failed"]
        frame = summary[["config", "n", "method", "parameter", "true", *paired, *counts]]
        frame = result_tables.readable(frame).rename(columns=errors)
        say(self.table(frame, name, caption, folded=True).markdown)

    def show_agreement(self, protocols: Mapping[str, pd.DataFrame], by: str = "method") -> None:
        """Show how many printed cells each protocol reproduces."""
        if not all(map(len, protocols.values())):
            say("This run covers no cell that the paper prints, so it judges none.")
            return
        frame = result_tables.agreement(protocols, by)
        caption = "Printed cells that each protocol reproduces, of those that it covers."
        say(self.table(frame, f"protocols-{by}", caption).markdown)
