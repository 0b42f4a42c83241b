"""Fit a model to one sample with `fit`, or to many at once with `fit_many`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions import catalog
from lifelib.distributions.labels import check_order, indexes
from lifelib.distributions.model import Model
from lifelib.estimation.censored.covariates import Covariates, Design
from lifelib.estimation.censored.likelihood import batch_for
from lifelib.estimation.censored.regression import Of
from lifelib.estimation.inference import intervals
from lifelib.estimation.inference.intervals import Interval
from lifelib.estimation.inference.uncertainty import standard_errors
from lifelib.estimation.result import Result, data_for
from lifelib.estimation.sample import Sample, as_numbers, as_sample, check_lifetimes
from lifelib.estimation.solver.batch import (
    FAILED,
    STATUSES,
    Batch,
    Data,
    Estimates,
    Start,
    check_method,
    each_start,
    start_values,
)
from lifelib.estimation.solver.diagnosis import diagnosis
from lifelib.estimation.solver.ridges import ridge_tested, with_last_hessian
from lifelib.estimation.solver.scouting import solve_many
from lifelib.estimation.solver.search import search
from lifelib.estimation.solver.space import Bounds, held, space_for
from lifelib.numerics.arrays import chunks

if TYPE_CHECKING:
    import pandas as pd

BLOCK = 1_000_000  # observations that fit_many holds in working arrays at a time


class LikelihoodRatio(NamedTuple):
    statistic: float
    df: int
    p: float


@dataclass(frozen=True)
class Fit(Result):
    """A model fitted to one sample.

    Attributes:
        params: The estimates, by name. With covariates, they are those at the covariates' mean,
            and the slopes follow, as in "scale:age".
        se: Their large-sample standard errors: NaN unless the status is "converged", and then 0
            for a parameter that is held.
        objective: The minimised criterion, in its textbook form.
        status: "converged", "boundary", "flat" (not identified) or "failed".
        message: The reason for the status, such as "α → 0: Weibull".
        limits: The end that each parameter runs to, if any does, such as {"alpha": "∞"}.
        lower_bound: Whether the search stopped while it still gained, so that the model may reach
            a higher likelihood.
    """

    @overload
    def ci(
        self, level: float = ..., method: str = ..., *, replications: int = ..., seed: int = ...
    ) -> dict[str, Interval]: ...

    @overload
    def ci(
        self,
        level: float = ...,
        method: str = ...,
        *,
        of: Of,
        replications: int = ...,
        seed: int = ...,
    ) -> Interval: ...

    def ci(
        self,
        level: float = 0.95,
        method: str = "wald",
        *,
        of: Of | None = None,
        replications: int = 999,
        seed: int = 0,
    ) -> Interval | dict[str, Interval]:
        """Confidence intervals (low, high) by name, or the one interval `of` a quantity.

        `method` is "wald" (on the log scale for a positive parameter), "profile" (likelihood) or
        "bootstrap" (percentiles of `replications` resamples: parametric ones, or of the units
        where there are intervals, late entry or covariates).

        `of` gives a number from a distribution, as in `lambda d: d.ppf(0.1)`. With covariates it
        chooses the distribution too: `lambda f: f.at(age=60).ppf(0.1)`. Both ends are values that
        the quantity can take.
        """
        return intervals.intervals(self, level, method, replications, seed, of)

    def likelihood_ratio_test(self) -> LikelihoodRatio:
        """Test the fit against that without covariates: the `statistic`, its `df` and χ² `p`."""
        from scipy.special import chdtrc

        if not self.sample.design:
            raise ValueError("the fit has no covariates to test")
        null = fit(self.model, self.sample.given(None), bounds=self.bounds)
        gain = np.nan if "failed" in (self.status, null.status) else self.loglik - null.loglik
        if gain < -1e-6:
            raise ValueError("the fit without covariates is better: fit again with no start")
        statistic, df = float(2 * np.maximum(gain, 0)), self.k - null.k
        return LikelihoodRatio(statistic, df, float(chdtrc(df, statistic)))


def check_support(model: Model, times: np.ndarray) -> None:
    """Refuse times outside the support, and a support that moves with the parameters."""
    moving = [str(symbol) for end in model.ends for symbol in end.free_symbols]
    if moving:
        raise ValueError(f"a fit is not supported where the support depends on {min(moving)}")
    low, high = model.support
    if times.min() <= low or times.max() >= high:
        raise ValueError(f"the times must lie between {low:g} and {high:g} for {model.name}")


def _without_effects(
    model: Model, sample: Sample, bounds: Bounds | None, batch: Batch
) -> np.ndarray | None:
    """A start for a regression, so that it cannot end below the fit without covariates."""
    null = fit(model, sample.given(None), bounds=bounds)
    return None if np.isnan(null.objective) else batch.given_starts(null.params)


def _check_regression(sample: Sample, design: Design, method: str, free_parameters: int) -> None:
    if method != "mle":
        raise ValueError(f"{method} is not defined with covariates: use mle")
    k = free_parameters + len(design.terms)
    if sample.n < k:
        raise ValueError(f"fewer points ({sample.n}) than the regression has parameters ({k})")
    lower, upper = sample.ends
    there = sample.count > 0
    design.refuse_groups_without(there & (upper < np.inf), "no failures")
    design.refuse_groups_without(there & (lower > 0), "only left-censored times")


def _check_fittable(
    model: Model, times: np.ndarray, n: int, censored: bool = False, bounds: Bounds | None = None
) -> None:
    """Refuse samples (the rows of `times`) from which the model cannot be estimated."""
    space_for(model, bounds)  # which checks them
    check_support(model, times)
    fixed = held(bounds)
    k = len(model.specs) - len(fixed)
    if n < k:
        what = "free parameters" if fixed else "parameters"
        raise ValueError(f"fewer points ({n}) than {model.name} has {what} ({k})")
    least, most = times.min(axis=1), times.max(axis=1)
    equal = np.flatnonzero(least == most)
    if k > 1 and not censored and equal.size:
        which = f" of sample {equal[0]}" if len(times) > 1 else ""
        raise ValueError(
            f"the times{which} are all equal ({least[equal[0]]:g}): there is no spread"
        )


def fit(
    model: str | Model,
    times: ArrayLike | Sample,
    method: str = "mle",
    event: ArrayLike | None = None,
    *,
    count: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    covariates: Covariates | None = None,
    start: Start | None = None,
    bounds: Bounds | None = None,
) -> Fit:
    """Fit a model to one sample.

    Args:
        model: A key of the catalog, or a model.
        times: The lifetimes, all positive.
        method: "mle", "lse", "wlse", "cvm", "ad", "rtad" or "mps".
        event: 1 for a failure, 0 for a right-censored time. Only "mle" takes censored times.
        count: The number of units at each time.
        upper: In place of `event`: each lifetime lies in (time, upper]. A time of 0 is
            left-censored, an upper end of inf is right-censored, and equal ends are exact.
        entry: The age from which each unit was watched (left truncation), or 0.
        covariates: A table for each parameter that has some, as in {"scale": frame[["age"]]}. The
            parameter's logarithm, if it is positive, is linear in them. Text is a factor.
        start: Values by name, or a list of such. Without it, many starts are tried.
        bounds: (low, high) by name, with None for no bound. Equal bounds hold a parameter.
    """
    model, sample = catalog.model(model), as_sample(times, event, count, upper, entry, covariates)
    check_method(method, sample.censored)
    if sample.failures == 0:
        raise ValueError("every unit is censored: a fit needs at least one failure")
    if sample.design:
        _check_regression(sample, sample.design, method, len(model.specs) - len(held(bounds)))
    data = data_for(model, sample, method)
    _check_fittable(model, data.times, sample.n, sample.censored, bounds)
    batch = batch_for(model, method, data, bounds)
    starts = None if start is None else batch.given_starts(start)
    hint = None
    if sample.design and start is None and not model.unimodal:
        hint = _without_effects(model, sample, bounds, batch)
    found = search(batch, starts, hint)
    if found.status[0] != FAILED:
        found = ridge_tested(batch, with_last_hessian(batch, found))
    return _as_fit(model, sample, batch, found)


def _as_fit(model: Model, sample: Sample, batch: Batch, found: Estimates) -> Fit:
    """The solver's answer for one sample, by name and with its diagnosis."""

    def by_name(values: np.ndarray) -> dict[str, float]:
        return {s.name: v for s, v in zip(batch.specs, values[:, 0].tolist(), strict=True)}

    params, se = by_name(found.params), by_name(standard_errors(batch, found))
    objective, status = float(found.objective[0]), str(STATUSES[found.status[0]])
    if not np.isnan(objective):
        params |= held(batch.bounds)  # to the last bit
    why = diagnosis(batch, found)
    return Fit(
        model,
        batch.method,
        params,
        se,
        objective,
        status,
        message="; ".join(why.reasons),
        sample=sample,
        bounds=batch.bounds,
        limits=why.limits,
        lower_bound=why.lower_bound,
        identified=why.identified,
        reasons=why.reasons,
    )


def fit_many(
    model: str | Model,
    samples: ArrayLike,
    method: str = "mle",
    *,
    start: Start | None = None,
    bounds: Bounds | None = None,
) -> "pd.DataFrame":
    """Fit a model to each row of `samples`, all at once.

    The result has a row for each sample: the parameters, `objective` and `status`. A value in
    `start` may be an array, with one start for each sample. Without `start`, the few starts of the
    model's own are tried, on a sketch of each sample first, and not the wide search of `fit`.
    """
    import pandas as pd

    model, times = catalog.model(model), as_numbers(samples, "samples", ndim=2)
    check_lifetimes(times, "samples")
    m, n = times.shape
    _check_fittable(model, times, n, bounds=bounds)
    starts = None
    if start is not None:
        starts = start_values(model, start, m)
        for one in each_start(model, start):
            check_order(indexes({"samples": samples}) | indexes(one))
    params, objective, status = np.empty((len(model.specs), m)), np.empty(m), np.empty(m, int)
    for rows in chunks(m, BLOCK // n):
        batch = Batch(model, method, Data(times[rows]), bounds)
        u = None if starts is None else batch.free(starts[:, rows])
        found = solve_many(batch, u)
        params[:, rows], objective[rows], status[rows] = found.params, found.objective, found.status
    columns = dict(zip(model.parameters, params, strict=True))
    return pd.DataFrame({**columns, "objective": objective, "status": STATUSES[status]})
