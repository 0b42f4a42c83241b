"""A chapter's formulas, from its paper file: what the page shows is what was checked."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from flint import acb
from numpy.typing import ArrayLike

from lifelib.chapter.page import Page
from lifelib.claims.balls.effort import Diverges
from lifelib.claims.claim import OUR_RESULT, Claim
from lifelib.claims.formulas.trials import as_float
from lifelib.claims.ledger import Ledger, formula_id
from lifelib.claims.properties.values import check_cell, column
from lifelib.display.prose import say
from lifelib.display.report import equations
from lifelib.messages import unknown


class FormulaSection(Page):
    """The part of a `Chapter` that shows formulas, and judges tables of properties."""

    def _claim_at(self, place: str) -> Claim:
        """Check the formula at a place such as "eq 4" or "section 3: the mean".

        One of our own results has no place in the paper, and goes by its `what` alone.
        """
        for check in self.dossier.checks:
            short = check.what if check.where == OUR_RESULT else check.where
            if check.what and place in (short, f"{check.where}: {check.what}"):
                self._run(check)
                return self.claims[formula_id(check.where, check.what)]
        raise unknown("formula", place, (f"{c.where}: {c.what}" for c in self.dossier.checks))

    def result(self, *places: str, label: str = "") -> None:
        """Typeset what is right: each formula as printed if it holds, and else its correction.

        With a `label`, the text can refer to it as {eq}`KEY-label`.
        """
        formulas = []
        for place in places:
            claim = self._claim_at(place)
            right = claim if claim.verdict == "confirmed" else self.dossier.correction(claim)
            if right is None or right.verdict != "confirmed" or right.as_read is None:
                raise ValueError(f"neither {place} nor a correction of it is confirmed")
            formulas.append(right.as_read)
        say(equations.results(formulas, self._defined, f"{self.paper}-{label}" if label else ""))

    def show(self, *places: str) -> None:
        """Show each failing formula as printed and as it should be, with the difference marked."""
        for place in places:
            self._contrast(self._claim_at(place))

    def value(self, formula: str, **numbers: ArrayLike) -> float | np.ndarray:
        """Compute a formula in the language of the paper file, at numbers or arrays of them.

        It is infinite where a divergence is shown, and NaN where one only seems likely.
        """
        language = self.dossier.language(self.model)
        code = language.compile(language.read(formula, numbers).tree, numbers)
        for name in code.free - numbers.keys():
            raise ValueError(f"{formula} needs a value for {name}")

        def one(*values: float) -> float:
            try:
                known = dict(zip(numbers, map(acb, values), strict=True))
                return as_float(language.theory.scope.value(code, known))
            except Diverges as fault:
                return fault.sign * np.inf if fault.sign and fault.shown else np.nan

        arrays = (np.asarray(value, dtype=float) for value in numbers.values())
        with np.errstate(all="ignore"):
            return np.vectorize(lambda *v: one(*map(float, v)), otypes=[float])(*arrays)[()]

    def properties(
        self, rows: pd.DataFrame, formulas: Mapping[str, str] | None = None
    ) -> pd.DataFrame:
        """Judge a published table of properties, and give its rows as `judged` does.

        A row's `statistic` is a kind, or a key of `formulas`. Its other numbers are the inputs.
        """
        inputs = [name for name in rows.select_dtypes("number") if name not in ("table", "row")]

        def judged() -> dict[str, Claim]:
            ledger, language = Ledger(self.paper), self.dossier.language(self.model)
            headings = {s: (formulas or {}).get(s, s) for s in rows.statistic.unique()}
            columns = {s: column(language, heading, inputs) for s, heading in headings.items()}
            for row in rows.itertuples():
                given = {name: f"{getattr(row, name):g}" for name in inputs}
                claim = check_cell(ledger, language, row, columns[row.statistic], given)
                if claim.disagrees:
                    claim.cause = claim.where
            return ledger.claims

        self.claims |= self.remembered((self._source, rows, formulas), judged)
        return self.judged(rows)
