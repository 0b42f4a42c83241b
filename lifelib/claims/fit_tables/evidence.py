"""All that we compute on one printed fit: the statistics at its estimates, and our own optimum."""

from contextlib import suppress
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from lifelib.claims.fit_tables.conventions import Statistics
from lifelib.claims.fit_tables.refits import (
    MERIT,
    Calculator,
    Params,
    better,
    fit_from,
    highest_elsewhere,
    merit,
)
from lifelib.claims.printed import FitCell, printed_in, read
from lifelib.distributions.model import Model
from lifelib.estimation.fitting import Fit, fit
from lifelib.estimation.sample import Sample

RIDGE = 0.005  # of log-likelihood: such a point is a tenth of a standard error from the optimum
NO_LIKELIHOOD = 1e4  # of log-likelihood: further below the optimum, the amount says nothing more


def key_of(row: FitCell) -> str:
    """Give the name under which `Statistics` has the number of this cell."""
    return f"se {row.parameter}" if row.statistic == "se" else row.statistic


def parameters_in(model: Model, sample: Sample | None) -> int:
    """Count the parameters of a fit: the model's, and a slope for each term of its covariates."""
    slopes = len(sample.design.terms) if sample and sample.design else 0
    return len(model.specs) + slopes


class FitEvidence:
    """The `rows` that a paper prints for one model on one sample, beside our own computations.

    Each is made when it is first needed. `best` is our own fit, if it is already known.
    """

    def __init__(
        self,
        model: Model,
        sample: Sample,
        rows: pd.DataFrame,
        best: Fit | None = None,
        method: str = "mle",
    ) -> None:
        self.model, self.sample, self.rows, self.method = model, sample, rows, method
        given = rows[rows.statistic == "estimate"]
        self.estimates = {row.parameter: read(row.printed) for row in given.itertuples()}
        self.params: dict[str, float] = {}  # the printed estimates, if there are any
        if self.estimates:
            model.check_names(self.estimates)
            self.params = {name: self.estimates[name].value for name in model.parameters}
        self.calculator = Calculator(model, sample, set(rows.statistic), method)
        self.k = parameters_in(model, sample)
        self._given = best

    # Our own fits

    @cached_property
    def nearest(self) -> Fit | None:
        """Where a search from the printed estimates ends."""
        return fit_from(self.model, self.sample, self.method, self.params) if self.params else None

    @cached_property
    def best(self) -> Fit:
        """Our own fit: the better of the usual search and one from the printed estimates."""
        if self._given is not None:
            return self._given
        try:
            found = better(fit(self.model, self.sample, self.method), self.nearest)
        except ValueError as refusal:
            return self._failed(str(refusal))
        if found.status == "failed":  # a second search may finish what the first began
            found = better(found, fit_from(self.model, self.sample, self.method, found.params))
        return found

    def _failed(self, message: str) -> Fit:
        unknown = dict.fromkeys(self.model.parameters, np.nan)
        return Fit(
            model=self.model,
            method=self.method,
            params=unknown,
            se=unknown,
            objective=np.nan,
            status="failed",
            message=message,
            sample=self.sample,
        )

    @cached_property
    def highest(self) -> float:
        """The log-likelihood that a second, independent search reaches."""
        return highest_elsewhere(self.best)

    # The statistics

    def at(self, params: Params) -> Statistics | None:
        return self.calculator.at(params)

    @cached_property
    def rounded(self) -> list[Statistics]:
        """The statistics at the printed estimates, and then over the box of their rounding.

        On a ridge the likelihood peaks inside the box, so its corners are not enough. Points
        outside the parameter space are left out.
        """
        box = {}
        for spec in self.model.specs if self.params else ():
            value, unit, _ = self.estimates[spec.name]
            lowest = -np.inf if spec.real else value / 2
            box[spec.name] = max(value - unit, lowest), value + unit
        corners = [dict(zip(box, ends, strict=True)) for ends in product(*box.values())]
        points = [self.params, *corners]
        with suppress(ValueError):  # the printed estimates may be outside the parameter space
            start = {name: value or box[name][1] / 2 for name, value in self.params.items()}
            points.append(fit(self.model, self.sample, self.method, start=start, bounds=box).params)
        return [found for found in map(self.at, points) if found is not None]

    @cached_property
    def precise_at_printed(self) -> Statistics:
        """The statistics at the printed estimates again, in ball arithmetic."""
        return self.calculator.precisely_at(self.params)

    @cached_property
    def optimum(self) -> Statistics:
        """The statistics at our own fit; none if it failed."""
        return self.at(self.best.params) or {}

    @cached_property
    def precise_optimum(self) -> Statistics:
        return self.calculator.precisely_at(self.best.params)

    def carried(self, row: FitCell) -> dict[str, float]:
        """Say how far the rounding of the estimates can move a statistic to the printed one."""
        name, printed = key_of(row), printed_in(row).value
        found = {}
        for convention, value in self.rounded[0][name].items():
            towards = np.sign(printed - value)
            moves = [(other[name][convention] - value) * towards for other in self.rounded]
            found[convention] = np.nanmax([0, *moves])
        return found

    def follows(self, row: FitCell) -> bool:
        """Whether a printed statistic follows from the printed estimates, within their rounding."""
        if not self.rounded:
            return False
        values, carried = self.rounded[0][key_of(row)], self.carried(row)
        return any(printed_in(row).allows(values[c], carried[c]) for c in values)

    # The printed estimates against ours

    def _below(self, other: Fit) -> float:
        """Say how far the printed estimates are below a fit, at the best that rounding allows."""
        reached = np.nanmax([-np.inf, *(found[MERIT][""] for found in self.rounded)])
        return merit(other.objective, self.method, self.sample.n) - reached

    @cached_property
    def shortfall(self) -> float:
        """How far the printed estimates are below our fit, in units of log-likelihood."""
        return self._below(self.best)

    @property
    def is_impossible(self) -> bool:
        """Whether the data could not have come from the printed estimates."""
        return self.method == "mle" and self.shortfall > NO_LIKELIHOOD

    @property
    def is_a_local_peak(self) -> bool:
        """Whether the printed estimates are a maximum, though perhaps not the highest."""
        if self.nearest is None or self.nearest.status != "converged":
            return False
        return self._below(self.nearest) <= RIDGE

    @cached_property
    def is_beaten(self) -> bool:
        """Whether ball arithmetic, too, finds our optimum better than the printed estimates."""
        if self.method != "mle":  # the other methods have variants, which a paper may leave unsaid
            return False
        if self.at(self.params) is None or not self.optimum:
            return False
        return self.precise_optimum["loglik"][""] > self.precise_at_printed["loglik"][""] + RIDGE

    @property
    def is_at_the_maximum(self) -> bool:
        """Whether our fit converged, and ball arithmetic and a second search bear it out."""
        if self.best.status != "converged" or self.sample.design:
            return False
        is_precise = abs(self.precise_optimum["loglik"][""] - self.best.loglik) < RIDGE
        return bool(is_precise and self.highest < self.best.loglik + RIDGE)
