"""A chapter's sections on the paper's data, and on the reader's own."""

from collections.abc import Iterable

import pandas as pd

from lifelib.chapter.page import Page
from lifelib.display import result_tables
from lifelib.display.figures import Figure, diagnostics
from lifelib.display.prose import plain, say
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.comparison import best_first, fit_each
from lifelib.estimation.fitting import fit
from lifelib.estimation.inference.hypotheses import chi_square_p, likelihood_ratio_test
from lifelib.estimation.sample import Sample
from lifelib.reading.datasets import labelled

RESAMPLES, SEED = 999, 1  # of the bootstrap of a test
_RERUN = """Put any of the parameters at the top of this chapter in a file, `my.yaml`, and run

```bash
make chapter NAME={name} PARAMS=my.yaml
make chapter NAME={name} SET="replications=500 seed=2"  # or without a file
```

You get this page and its tables for your settings. With `data_file: times.csv`, the model and its
rivals are fitted to your data here. [Building the book](#building) has the details."""


class DataSection(Page):
    """The part of a `Chapter` that shows fits."""

    def samples(self, rows: pd.DataFrame) -> dict[str, Sample]:
        """Load the data sets that these rows name."""
        return {name: labelled(name) for name in rows.dataset.unique()}

    def show_fits(self, rows: pd.DataFrame, fits: pd.DataFrame) -> None:
        """Show the likelihood of each printed fit in three ways, and all the cells, folded."""
        caption = "The log-likelihood of each printed fit, three ways. They should be equal."
        say(self.table(result_tables.refits(fits), "refits", caption).markdown)
        self.show_cells(self.judged(rows), "fit-cells", "The printed fits beside our values.")

    def show_tests(self, fits: pd.DataFrame, null: str, on_boundary: bool) -> pd.DataFrame:
        """Test the paper's model against a special case by the likelihood ratio, by data set."""
        rows = []
        for row in fits[fits.model == self.model.key].itertuples():
            simple = fit(null, row.fit.sample)
            test = self.once(likelihood_ratio_test, simple, row.fit, RESAMPLES, SEED)
            large = chi_square_p(test.statistic, on_boundary)
            rows.append((row.dataset, simple.loglik, row.fit.loglik, large, test.p))
        tests = pd.DataFrame(rows, columns=["dataset", "null", "full", "p", "bootstrap"])
        names = catalog.model(null).name, self.model.name
        logliks = [f"{result_tables.LOGLIK}, {name}" for name in names]
        p_values = ["$p$, large $n$", "$p$, bootstrap"]
        shown = tests.set_axis(["dataset", *logliks, *p_values], axis=1)
        caption = f"Likelihood-ratio tests of {names[1]} against the {names[0]}."
        self.show_table(shown, "tests", caption, formats=dict.fromkeys(p_values, ".3f"))
        return tests.set_index("dataset")

    def panels(self, fits: pd.DataFrame, dataset: str) -> Figure:
        """Draw diagnostics of the paper's model, the Weibull, and the likeliest other rival."""
        own = fits[fits.dataset == dataset].set_index("model")
        ours = own.fit[self.model.key]
        rivals = own.drop([self.model.key, "weibull"], errors="ignore")
        likeliest = rivals.fit[rivals.best_loglik.idxmax()]
        return diagnostics([ours, fit("weibull", ours.sample), likeliest])

    def show_rerun(self, rivals: Iterable[str | Model]) -> None:
        """Say how to rerun the chapter. Then fit the model and its rivals to any `data_file`."""
        from IPython.display import display

        say(_RERUN.format(name=self.paper))
        if self.own is None:
            return
        models = dict.fromkeys(map(catalog.model, (self.model, *rivals)))
        fits = fit_each(self.own, [m for m in models if len(m.specs) <= self.own.n] or [self.model])
        caption = f"Fits to your {self.own.n:,} values of {plain(self.own.label)}, best first."
        say(self.table(result_tables.ranked(fits), "your-data", caption).markdown)
        display(diagnostics([fits[0], *best_first(fits[1:])[:2]]))
