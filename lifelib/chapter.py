"""What a chapter of the book stands on: its parameters, its studies and its ledger."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lifelib.claims.paper import Paper
from lifelib.claims.precise import Precise, derivative
from lifelib.claims.rankings import best_methods
from lifelib.claims.series import series, terms_needed
from lifelib.claims.shapes import atlas, ends_allow
from lifelib.display import reports
from lifelib.display.figures import Figure, diagnostics
from lifelib.display.prose import plain, say
from lifelib.display.style import use_style
from lifelib.display.tables import Table, table, to_csv
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.comparison import best_first, fit_each
from lifelib.estimation.fitting import fit
from lifelib.estimation.hypotheses import chi_square_p, goodness_tests, likelihood_ratio_test
from lifelib.estimation.profiles import objective, profile
from lifelib.estimation.sample import Sample
from lifelib.estimation.uncertainty import cramer_rao
from lifelib.messages import unknown, whole_number
from lifelib.reading.datasets import labelled, published
from lifelib.reading.samples import READER_OPTIONS, read_sample
from lifelib.simulation.running import Runner
from lifelib.simulation.study import RandomStarts, Study

__all__ = [
    "Chapter",
    "Lesson",
    "Precise",
    "RandomStarts",
    "atlas",
    "best_methods",
    "chi_square_p",
    "cramer_rao",
    "derivative",
    "ends_allow",
    "goodness_tests",
    "likelihood_ratio_test",
    "objective",
    "profile",
    "series",
    "terms_needed",
]

_DESIGN = ("configurations", "sample_sizes", "methods", "replications", "seed")
_RERUN = """Put any of the parameters at the top of this chapter in a file, `my.yaml`, and run

```bash
make chapter NAME={name} PARAMS=my.yaml
```

You get this page and its tables for your settings. With `data_file: times.csv`, the model and its
rivals are fitted to your data here. [Building the book](#building) has the details."""


def _read(data_file: Any, options: Any) -> Sample:
    known = READER_OPTIONS
    if not isinstance(options, Mapping):
        raise ValueError(f"data_options must name some of {', '.join(known)}, not {options!r}")
    if misspelt := [name for name in options if name not in known]:
        raise unknown("entry of data_options", misspelt[0], known)
    if not isinstance(data_file, str | Path):
        raise ValueError(f"data_file must be the path of a file, not {data_file!r}")
    return read_sample(data_file, **options)


class Lesson:
    """A page's parameters, refused at once if invalid. `parameters` is the notebook's `globals()`.

    With a `model`, they describe a study of it. `own` is the reader's `data_file`, as a sample.
    """

    def __init__(self, parameters: Mapping[str, Any], model: str | Model | None = None) -> None:
        get = parameters.get
        self.runner = Runner(get("workers"), os.environ.get("LIFELIB_CACHE"), get("scheduler"))
        whole_number("seed", get("seed", 0), 0)
        whole_number("replications", get("replications", 1), 1)
        if model is not None:
            self.study = Study(catalog.model(model), *(parameters[name] for name in _DESIGN))
        options = get("data_options") or {}
        self.own = None if get("data_file") is None else _read(get("data_file"), options)
        use_style()

    def sample(self, name: str) -> Sample:
        """The reader's own data if there is any, and otherwise this data set."""
        return labelled(name) if self.own is None else self.own

    def simulate(self, **changes: Any) -> pd.DataFrame:
        """The page's study, as `lifelib.simulate` gives it. `changes` are fields of `Study`."""
        return self.runner.summary(self._changed(changes))

    def estimates(self, **changes: Any) -> pd.DataFrame:
        """The same study, with a row for each fit."""
        return self.runner.estimates(self._changed(changes))

    def _changed(self, changes: Mapping[str, Any]) -> Study:
        study = replace(self.study, **changes)
        for misfit in study.misfits():  # a warning reaches only the terminal
            say(f":::{{warning}}\nIn {plain(misfit)}.\n:::")
        return study


class Chapter(Paper, Lesson):
    """The chapter on one paper. Labels of its sections and tables begin with `key`."""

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

    def samples(self, rows: pd.DataFrame) -> dict[str, Sample]:
        """The data sets that these rows name."""
        return {name: labelled(name) for name in rows.dataset.unique()}

    def covers(self, rows: pd.DataFrame, replications: int) -> bool:
        """Whether the study is the printed one, at its size: only then can it judge conclusions."""
        study, names = self.study, list(self.model.parameters)
        theirs = rows[names].drop_duplicates().to_numpy()
        ours = pd.DataFrame(study.configurations)[names].to_numpy()
        return (
            np.array_equal(ours, theirs)
            and set(study.sample_sizes) == set(rows.n)
            and set(study.methods) == set(rows.method)
            and study.replications >= replications
        )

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

    def show_study(self, summary: pd.DataFrame, name: str, caption: str, measures: str) -> None:
        """The named `measures` of a study, with their Monte Carlo errors, folded."""
        errors = {f"{m}_se": f"SE of {reports.STATISTICS[m]}" for m in measures.split()}
        paired = [column for error in errors for column in (error.removesuffix("_se"), error)]
        counts = ["boundary", "flat", "failed"]
        frame = summary[["config", "n", "method", "parameter", "true", *paired, *counts]]
        frame = reports.readable(frame).rename(columns=errors)
        say(self.table(frame, name, caption, folded=True).markdown)

    def show_agreement(self, protocols: Mapping[str, pd.DataFrame], by: str = "method") -> None:
        if all(map(len, protocols.values())):
            caption = "Printed cells that each protocol reproduces, of those that it covers."
            say(self.table(reports.agreement(protocols, by), f"protocols-{by}", caption).markdown)
        else:
            say("This run covers no cell that the paper prints, so it judges none.")

    def show_fits(self, rows: pd.DataFrame, fits: pd.DataFrame) -> None:
        """The likelihood of each printed fit in three ways, and all the cells, folded."""
        caption = "The log-likelihood of each printed fit, three ways. They should be equal."
        say(self.table(reports.refits(fits), "refits", caption).markdown)
        self.show_cells(self.judged(rows), "fit-cells", "The printed fits beside our values.")

    def show_tests(self, fits: pd.DataFrame, null: str, on_boundary: bool) -> pd.DataFrame:
        """Likelihood-ratio tests of the paper's model against a special case, by data set."""
        rows = []
        for row in fits[fits.model == self.model.key].itertuples():
            simple = fit(null, row.fit.sample)
            test = likelihood_ratio_test(simple, row.fit, 999, seed=1)
            large = chi_square_p(test.statistic, on_boundary)
            rows.append((row.dataset, simple.loglik, row.fit.loglik, large, test.p))
        tests = pd.DataFrame(rows, columns=["dataset", "null", "full", "p", "bootstrap"])
        names = catalog.model(null).name, self.model.name
        headers = [f"{reports.LOGLIK}, {name}" for name in names] + [
            "$p$, large $n$",
            "$p$, bootstrap",
        ]
        shown = reports.readable(tests.set_axis(["dataset", *headers], axis=1))
        caption = f"Likelihood-ratio tests of {names[1]} against the {names[0]}."
        say(self.table(shown, "tests", caption, formats=dict.fromkeys(headers[2:], ".3f")).markdown)
        return tests.set_index("dataset")

    def panels(self, fits: pd.DataFrame, dataset: str) -> Figure:
        """Diagnostics of the paper's model, the Weibull, and the likeliest other rival."""
        own = fits[fits.dataset == dataset].set_index("model")
        ours = own.fit[self.model.key]
        rivals = own.drop([self.model.key, "weibull"], errors="ignore")
        return diagnostics(
            [ours, fit("weibull", ours.sample), rivals.fit[rivals.best_loglik.idxmax()]]
        )

    def show_rerun(self, rivals: Iterable[str | Model]) -> None:
        """How to rerun the chapter; then the model and its rivals on `data_file`, if given."""
        from IPython.display import display

        say(_RERUN.format(name=self.paper))
        if self.own is None:
            return
        models = dict.fromkeys(map(catalog.model, (self.model, *rivals)))
        fits = fit_each(self.own, [m for m in models if len(m.specs) <= self.own.n] or [self.model])
        caption = f"Fits to your {self.own.n:,} values of {plain(self.own.label)}, best first."
        say(self.table(reports.ranked(fits), "your-data", caption).markdown)
        display(diagnostics([fits[0], *best_first(fits[1:])[:2]]))

    def errata(self) -> None:
        """Show the errata and the count of verdicts, and write the ledger."""
        claims = self.claims.values()
        say(reports.errata(claims))
        say(self.table(reports.tally(claims), "tally", "The verdicts of this chapter.").markdown)
        caption = "Every formula, at the point where it is farthest from the true value."
        say(self.table(reports.formulas(claims), "formulas", caption, folded=True).markdown)
        if folder := os.environ.get("LIFELIB_OUTPUT"):
            to_csv(self.frame(), Path(folder, "claims.csv"))
