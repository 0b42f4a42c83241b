"""A printed regression. Its likelihood is judged as any fit's, and its coefficients here.

Software differs in their sign and scale, so each is compared under every usual convention.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifelib.claims.fit_tables.conventions import HESSIAN, Statistics, likelihood_statistics
from lifelib.claims.fit_tables.evidence import RIDGE
from lifelib.claims.fit_tables.loglik import Terms, precise_loglik, rough_loglik, terms_of
from lifelib.claims.fit_tables.printed_fit import PrintedFit
from lifelib.claims.ledger import Ledger, cell_id
from lifelib.claims.printed import FitCell, printed_in
from lifelib.distributions.model import Model, glyph
from lifelib.distributions.properties import Distribution
from lifelib.estimation.censored.regression import Regression
from lifelib.estimation.sample import Sample
from lifelib.estimation.solver.batch import Batch
from lifelib.estimation.solver.space import space

Convention = Callable[[float, Mapping[str, float]], float]  # of a coefficient and the parameters
NEAR = (2 * RIDGE) ** 0.5  # the distance, in standard errors, that costs RIDGE of log-likelihood


class _Ours(NamedTuple):
    """Our value for a printed number, and how far beyond its rounding that number may be."""

    value: float
    slack: float

    def is_near(self, row: FitCell) -> bool:
        return printed_in(row).allows(self.value, self.slack)

    def is_exact(self, row: FitCell) -> bool:
        return printed_in(row).allows(self.value)


@dataclass
class _Scaled:
    """A convention that prints a coefficient times a sign, and times a power of a parameter."""

    sign: int
    parameter: str
    power: int
    is_exponentiated: bool

    def __call__(self, coefficient: float, params: Mapping[str, float]) -> float:
        scaled = self.sign * coefficient * params[self.parameter] ** self.power
        return np.exp(scaled) if self.is_exponentiated else np.float64(scaled)


def _plain_conventions(parameter: str) -> dict[str, Convention]:
    """Give each way in which software may print a parameter that has no covariates."""
    return {
        "": lambda _, params: params[parameter],
        "its logarithm": lambda _, params: np.log(params[parameter]),
        "its reciprocal": lambda _, params: 1 / params[parameter],
        "the logarithm of its reciprocal": lambda _, params: -np.log(params[parameter]),
    }


def _note(row: FitCell, ours: _Ours) -> str:
    """Write the note on a coefficient or a standard error that is not to be refuted."""
    if not ours.is_near(row):
        return "Another coding of the covariates, or other software, could explain it"
    if row.statistic != "estimate":
        return ""
    return (
        "It is the optimum" if ours.is_exact(row) else "Within a tenth of a standard error of ours"
    )


class PrintedRegression(PrintedFit):
    """A printed fit with covariates. The `parameter` of each row is the label of a `Named`."""

    def __init__(self, model: Model, sample: Sample, rows: pd.DataFrame) -> None:
        own = rows.statistic.isin(["estimate", "se"])
        super().__init__(model, sample, rows[~own])
        assert sample.design
        self.design, self.coefficients = sample.design, rows[own]

    def _members(self, values: Iterable[float]) -> Distribution:
        """Give the distribution of each row of the sample, at these values of the parameters."""
        regression = Regression(self.model, self.design, self._by_name(values))
        return regression.at_terms(self.design.coded(self.design.columns))

    def _by_name(self, values: Iterable[float]) -> dict[str, float]:
        return dict(zip(self.best.params, values, strict=True))

    def _statistics(self, loglik: float) -> Statistics:
        return likelihood_statistics(loglik, self.k, self.sample.n, self.calculator.customs)

    @cached_property
    def optimum(self) -> Statistics:
        return self._statistics(self.best.loglik)

    @cached_property
    def precise_optimum(self) -> Statistics:
        rows = np.column_stack(terms_of(self.sample))
        d = self._members(self.best.params.values())
        members = pd.DataFrame(d.params, index=range(len(rows))).to_dict("records")
        pairs = zip(members, rows[:, :, None], strict=True)
        return self._statistics(sum(precise_loglik(self.model, p, Terms(*row)) for p, row in pairs))

    @cached_property
    def highest(self) -> float:
        return np.inf  # no second search covers so many dimensions

    @cached_property
    def _elsewhere(self) -> np.ndarray:
        """The estimates by another optimiser and another likelihood, from a little way off."""
        from scipy.optimize import minimize

        terms = terms_of(self.sample)
        centre, se = (np.array([*part.values()]) for part in (self.best.params, self.best.se))

        def cost(z: np.ndarray) -> float:
            try:
                return -float(rough_loglik(self._members(centre + se * z), terms))
            except ValueError:
                return np.inf

        with np.errstate(all="ignore"):
            found = minimize(cost, np.full(len(se), 0.3), jac="3-point", options={"gtol": 1e-7})
        return centre + se * found.x

    def _converted(self, label: str, convention: Convention, values: np.ndarray) -> float:
        """Give a coefficient as a paper would print it, at these values of our fit's `params`."""
        params, k = self._by_name(values), len(self.model.specs)
        if label not in self.model.parameters:
            return convention(params[label], params)
        # Our parameter is that at the mean of the covariates, but an intercept is that at 0.
        at_mean = space(self.model, False).free(values[:k], 0.0)[self.model.parameters.index(label)]
        pairs = zip(self.design.terms, self.design.centre, strict=True)
        shift = sum(params[term.name] * mean for term, mean in pairs if term.parameter == label)
        return convention(at_mean - shift, params)

    @cached_property
    def _solved(self) -> tuple[Batch, np.ndarray, np.ndarray]:
        return self.best.optimum()

    @np.errstate(all="ignore")
    def _ours_under(self, row: FitCell, convention: Convention) -> _Ours:
        """Compute our value for a row under a convention, with its error by the delta method."""
        batch, u, covariance = self._solved

        def value(u: np.ndarray) -> np.ndarray:
            values = batch.space.params(u, batch.shift[0])
            return np.array([self._converted(row.parameter, convention, values)])

        slopes = batch.space.slopes(value, u)[:, 0]
        se = np.sqrt(slopes @ covariance @ slopes)
        if row.statistic == "se":
            return _Ours(se, np.nan_to_num(HESSIAN * se))
        # An exponentiated coefficient can have a standard error far above its size.
        ours = value(u)[0]
        return _Ours(ours, np.nan_to_num(NEAR * (abs(ours) if abs(ours) < se else se)))

    def _conventions(self, parameter: str) -> dict[str, Convention]:
        """Give each way in which software may print this parameter or its coefficients."""
        regressed = {term.parameter for term in self.design.terms}
        if parameter not in regressed:
            return _plain_conventions(parameter)
        scales = {"": (parameter, 0)}
        for spec in self.model.specs:
            if spec.exponent and spec.unit == 0 and spec.name not in regressed:
                scales[f"times {glyph(spec.name)}, as for hazards or odds"] = spec.name, 1
                scales[f"over {glyph(spec.name)}, as for an accelerated life"] = spec.name, -1
        signs = {"": 1, "with the opposite sign": -1}
        found: dict[str, Convention] = {}
        for form, scale, sign in product(("", "exponentiated"), scales, signs):
            name = ", ".join(filter(None, [sign, scale, form]))
            found[name] = _Scaled(signs[sign], *scales[scale], is_exponentiated=bool(form))
        return found

    def _judge_together(self, ledger: Ledger, rows: list[FitCell], is_our_model: bool) -> None:
        """Judge numbers that share a convention, under the one that explains most of them."""
        conventions = self._conventions(rows[0].parameter.partition(":")[0])
        ours = {
            name: [self._ours_under(row, convention) for row in rows]
            for name, convention in conventions.items()
        }

        def explained(name: str) -> tuple[int, int]:
            near = sum(map(_Ours.is_near, ours[name], rows))
            return near, sum(map(_Ours.is_exact, ours[name], rows))

        chosen = max(ours, key=explained)
        refutable = self._in_our_coding(rows, ours[chosen]) if is_our_model else set()
        for i, row in enumerate(rows):
            own, second = ours[chosen][i], None
            is_unexplained = not any(other[i].is_near(row) for other in ours.values())
            if row.statistic == "estimate" and row.parameter in refutable and is_unexplained:
                note = "Its standard error and the likelihood are ours, so its coding is too"
                second = partial(self._again, row.parameter, conventions[chosen])
            else:
                note = _note(row, own)
            values = {chosen: own.value}
            claim = ledger.cell(row, values, carried=own.slack, second=second, note=note)
            if claim.verdict != "confirmed":
                claim.cause = f"{row.model} coefficients"

    def _in_our_coding(self, rows: list[FitCell], ours: list[_Ours]) -> set[str]:
        """Give the slopes whose standard errors agree with ours, and so are in our unit."""
        pairs = zip(rows, ours, strict=True)
        agreeing = {
            row.parameter for row, own in pairs if row.statistic == "se" and own.is_near(row)
        }
        return agreeing & self._unambiguous

    def _again(self, label: str, convention: Convention) -> float:
        return self._converted(label, convention, self._elsewhere)

    @cached_property
    def _unambiguous(self) -> set[str]:
        """The slopes of columns that are printed in full, so that the reference level is known."""
        terms, shown = self.design.terms, set(self.coefficients.parameter)
        partly = {term.column for term in terms if term.name not in shown}
        return {term.name for term in terms if term.column not in partly}

    def judge(self, ledger: Ledger, doubt: str = "") -> None:
        super().judge(ledger, doubt)
        verdicts = [ledger.claims[cell_id(row)].verdict for row in self.rows.itertuples()]
        if self.best.status != "converged":
            reason = f"Our refit gives no value: {self.best.message}"
            for row in self.coefficients.itertuples():
                ledger.record_undecided(row, reason, grounds="numerical")
            return
        groups: dict[
            tuple[str, bool], list[FitCell]
        ] = {}  # a parameter's slopes, and its intercept
        for row in self.coefficients.itertuples():
            parameter, _, term = row.parameter.partition(":")
            groups.setdefault((parameter, bool(term)), []).append(row)
        for rows in groups.values():
            self._judge_together(ledger, rows, is_our_model="confirmed" in verdicts and not doubt)
