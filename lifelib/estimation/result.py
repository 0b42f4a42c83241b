"""What a fit has found. `Fit` adds the intervals, which need further fits."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions.model import Model, Parameter
from lifelib.distributions.properties import Distribution
from lifelib.estimation.censored import regression
from lifelib.estimation.censored.likelihood import batch_for
from lifelib.estimation.censored.regression import Regression, Table
from lifelib.estimation.censored.rows import Rows
from lifelib.estimation.goodness import log_likelihood
from lifelib.estimation.inference.uncertainty import covariances
from lifelib.estimation.inference.walks import Profile
from lifelib.estimation.sample import Sample
from lifelib.estimation.solver.batch import Batch, Data
from lifelib.estimation.solver.space import Bounds, held, space

if TYPE_CHECKING:
    import pandas as pd


class Optimum(NamedTuple):
    """A fit as the solver sees it."""

    batch: Batch
    u: np.ndarray  # the estimates, in the batch's coordinates
    covariance: np.ndarray  # of u


@dataclass(frozen=True)
class Result:
    """The estimates of one fit, and all that follows without another. `Fit` lists its fields."""

    model: Model
    method: str
    params: dict[str, float]
    se: dict[str, float]
    objective: float
    status: str
    message: str
    sample: Sample = field(repr=False)
    bounds: Bounds | None = field(repr=False, default=None)
    limits: dict[str, str] = field(repr=False, default_factory=dict)
    lower_bound: bool = field(repr=False, default=False)
    identified: bool = field(repr=False, default=True)  # the data tell the parameters apart
    reasons: tuple[str, ...] = field(repr=False, default=())  # the message's parts, main one first

    def __getstate__(self) -> dict[str, object]:
        return {name: part for name, part in vars(self).items() if name != "profiles"}

    @cached_property
    def profiles(self) -> dict[tuple[float, bool], Profile]:
        """The confidence regions that intervals have needed, by z and `own`.

        They hold generated code, so they are not pickled.
        """
        return {}

    @property
    def k(self) -> int:
        """The number of free parameters: those that no equal bounds hold."""
        return len(self.params) - len(held(self.bounds))

    @property
    def specs(self) -> tuple[Parameter, ...]:
        """The model's parameters, and then one for the slope of each term of any covariates."""
        return *self.model.specs, *regression.slope_specs(self.sample.design)

    def _fitted(self) -> Distribution | Regression:
        if np.isnan(self.objective):
            raise ValueError(f"the fit of {self.model.name} failed: {self.message}")
        if self.sample.design:
            return Regression(self.model, self.sample.design, self.params)
        return self.model(**self.params)

    @cached_property
    def distribution(self) -> Distribution:
        """The fitted distribution. With covariates, use `at`."""
        if self.sample.design:
            raise ValueError("the distribution depends on the covariates: give them to at()")
        return self.at()

    def at(self, table: Table | None = None, /, **values: ArrayLike) -> Distribution:
        """The fitted distribution at these values of the covariates, which may be arrays.

        A data frame, or one row of it, gives those that are not named.
        """
        if values and not self.sample.design:
            raise ValueError(f"the fit has no covariates, so no {next(iter(values))!r}")
        fitted = self._fitted()
        return fitted.at(table, **values) if isinstance(fitted, Regression) else fitted

    @cached_property
    def coefficients(self) -> "pd.DataFrame":
        """`parameter`, `term`, `estimate` and `se`, on each parameter's unconstrained scale.

        The constant is "intercept", and a level of a factor is as in "sex[m]".
        """
        batch, u, covariance = self.optimum()
        link, k = space(self.model), len(self.model.specs)

        def unconstrained(u: np.ndarray) -> np.ndarray:
            params = batch.space.params(u, batch.shift[0])
            return np.append(link.free(params[:k], 0.0), params[k:])

        estimates, slopes = unconstrained(u), batch.space.slopes(unconstrained, u)
        design = self.sample.design
        return regression.coefficients(self.model, design, estimates, slopes, covariance)

    @cached_property
    def residuals(self) -> Sample:
        """The Cox-Snell residuals: cumulative hazards, standard exponential if the model holds."""
        sample, fitted = self.sample, self._fitted()
        d = fitted.at_each_row() if isinstance(fitted, Regression) else fitted

        def residual(times: np.ndarray) -> np.ndarray:
            inside = (times > 0) & (times < np.inf)
            return np.where(inside, np.clip(-d.logsf(times), 1e-300, 1e300), times)

        lower, upper = map(residual, sample.ends)
        # Rounding must not put the entry and the two ends out of order.
        upper, entry = np.maximum(lower, upper), None
        if sample.entry is not None:
            latest = np.where(lower > 0, lower, np.nextafter(upper, 0))
            entry = np.minimum(residual(sample.entry), latest)
        return Sample(lower, None, sample.count, "Cox-Snell residual", upper=upper, entry=entry)

    @np.errstate(all="ignore")
    def optimum(self) -> Optimum:
        """The solver's problem, the estimates in its coordinates, and their covariance there."""
        batch = batch_for(self.model, self.method, self.data, self.bounds)
        u = np.clip(batch.point(self.params.values()), *batch.box)
        hessian, converged = batch.derivatives(u).hessian, np.array([self.status == "converged"])
        return Optimum(batch, u[:, 0], covariances(batch, u, hessian, converged)[0])

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood at the estimates, whatever the method."""
        if np.isnan(self.objective):
            return np.nan
        if not self.sample.plain:
            return -self.objective
        return log_likelihood(self.distribution, self.sample)

    @property
    def data(self) -> Data | Rows:
        return data_for(self.model, self.sample, self.method)


def data_for(model: Model, sample: Sample, method: str) -> Data | Rows:
    """The sample in the form that the solver takes."""
    if not sample.plain:
        return Rows.of(sample, model.support)
    if method != "mle":  # it needs the rank of each unit
        times, _ = sample.units()
        return Data(times[None])
    if not sample.censored and np.all(sample.count == 1):
        return Data(sample.times[None])
    there = sample.count > 0
    count, event = sample.count[None, there], sample.event[there]
    return Data(sample.times[None, there], failed=count * event, censored=count * ~event)
