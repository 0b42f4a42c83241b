"""`fit` and `fit_many`."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.distributions.properties import Distribution
from lifelib.estimation import intervals
from lifelib.estimation.batch import (
    CONVERGED,
    FAILED,
    STATUSES,
    Batch,
    Data,
    Estimates,
    Start,
    check_method,
    start_values,
)
from lifelib.estimation.diagnosis import diagnosis
from lifelib.estimation.goodness import log_likelihood
from lifelib.estimation.sample import Sample, as_numbers, as_sample, check_lifetimes
from lifelib.estimation.space import Bounds
from lifelib.estimation.uncertainty import standard_errors

if TYPE_CHECKING:
    import pandas as pd

SEARCH_SIZE = 400  # a larger sample is thinned to this for the search, and then fitted whole
BLOCK = 1_000_000  # observations that fit_many holds in working arrays at a time


@dataclass(frozen=True)
class Fit:
    """A model fitted to one sample.

    Attributes:
        params: The estimates, by name.
        se: Their large-sample standard errors: NaN unless the status is "converged".
        objective: The minimised criterion, in its textbook form.
        status: "converged", "boundary", "flat" (not identified) or "failed".
        message: The reason for the status, such as "α → 0: Weibull".
    """

    model: Model
    method: str
    params: dict[str, float]
    se: dict[str, float]
    objective: float
    status: str
    message: str
    sample: Sample = field(repr=False)
    bounds: Bounds | None = field(repr=False, default=None)

    @cached_property
    def distribution(self) -> Distribution:
        """The fitted distribution."""
        if np.isnan(self.objective):
            raise ValueError(f"the fit of {self.model.name} failed: {self.message}")
        return self.model(**self.params)

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood at the estimates, whatever the method."""
        if np.isnan(self.objective):
            return np.nan
        return log_likelihood(self.distribution, self.sample)

    def ci(
        self, level: float = 0.95, method: str = "wald", *, replications: int = 999, seed: int = 0
    ) -> dict[str, tuple[float, float]]:
        """Confidence intervals (low, high), by name.

        `method` is "wald" (on the log scale for a positive parameter), "profile" (likelihood) or
        "bootstrap" (percentiles of `replications` parametric resamples).
        """
        return intervals.intervals(self, level, method, replications, seed)

    @property
    def data(self) -> Data:
        return as_data(self.sample, self.method)


def as_data(sample: Sample, method: str) -> Data:
    if method != "mle":
        return Data(sample.units()[0][None])
    if not sample.censored and np.all(sample.count == 1):
        return Data(sample.times[None])
    there = sample.count > 0
    count, event = sample.count[None, there], sample.event[there]
    return Data(sample.times[None, there], count * event, count * ~event)


def check_fittable(model: Model, times: np.ndarray, n: int, censored: bool = False) -> None:
    """Refuse samples (the rows of `times`) from which the model cannot be estimated."""
    k, (low, high) = len(model.specs), model.support
    if moving := sorted(str(s) for end in model.ends for s in end.free_symbols):
        raise ValueError(f"a fit is not supported where the support depends on {moving[0]}")
    if n < k:
        raise ValueError(f"fewer points ({n}) than {model.name} has parameters ({k})")
    least, most = times.min(axis=1), times.max(axis=1)
    if least.min() <= low or most.max() >= high:
        raise ValueError(f"the times must lie between {low:g} and {high:g} for {model.name}")
    if (equal := np.flatnonzero(least == most)).size and (k > 1 or n > 1 and not censored):
        which = f" of sample {equal[0]}" if len(times) > 1 else ""
        raise ValueError(
            f"the times{which} are all equal ({least[equal[0]]:g}): there is no spread"
        )


def _thinned(data: Data) -> Data:
    """Evenly spaced order statistics, of the failures and of the censored units apart."""
    order = np.argsort(data.times[0])
    times, p = data.times[0, order], (np.arange(SEARCH_SIZE) + 0.5) / SEARCH_SIZE
    if data.failed is None or data.censored is None:
        return Data(times[None, (p * len(times)).astype(int)])
    totals = [np.cumsum(weights[0, order]) for weights in (data.failed, data.censored)]
    picked = np.concatenate([times[np.searchsorted(total, p * total[-1])] for total in totals])
    weights = np.kron(np.diag([total[-1] for total in totals]), np.full(len(p), 1 / len(p)))
    return Data(picked[None], weights[:1], weights[1:])


def _search(batch: Batch, data: Data, bounds: Bounds | None) -> Estimates:
    """Many short runs from scattered starts, then long runs from the best distinct results."""
    if batch.model.unimodal and (first := batch.solve(batch.default_starts())).status == CONVERGED:
        return first
    scout, finalists = batch, 8
    if batch.n > 2 * SEARCH_SIZE:
        scout, finalists = Batch(batch.model, batch.method, _thinned(data), bounds), 3
    found = scout.descend(scout.default_starts(extra=24 * len(batch.model.specs)), 60)
    _, distinct = np.unique(np.round(found.value / scout.unit, 3), return_index=True)
    u = found.u[:, [found.value.argmin(), *distinct[1:finalists]]]
    if scout is batch:
        return batch.solve(u[:, None], 600)
    # A limit of the thinned sample need not be one of the whole, so come back from it first.
    u = np.hstack([u, np.clip(u[:, :1], -5, 5)])
    return batch.solve(batch.free(scout.space.params(u[:, None], scout.shift[:, None])))


def fit(
    model: str | Model,
    times: ArrayLike | Sample,
    method: str = "mle",
    event: ArrayLike | None = None,
    *,
    count: ArrayLike | None = None,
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
        start: Values by name, or a list of such. Without it, many starts are tried.
        bounds: (low, high) by name, with None for no bound. Equal bounds hold a parameter.
    """
    model, sample = catalog.model(model), as_sample(times, event, count)
    check_method(method, sample.censored)
    if sample.failures == 0:
        raise ValueError("every unit is censored: a fit needs at least one failure")
    data = as_data(sample, method)
    check_fittable(model, data.times, sample.n, sample.censored)
    batch = Batch(model, method, data, bounds)
    if start is None:
        found = _search(batch, data, bounds)
    else:
        found = batch.solve(batch.free(start_values(model, start, 1)), 600)
    if found.status[0] != FAILED:  # the solver's last step was taken unseen
        hessian = batch.derivatives(found.solution.u)[2]
        found = found._replace(solution=found.solution._replace(hessian=hessian))

    def by_name(values: np.ndarray) -> dict[str, float]:
        return dict(zip(model.parameters, values[:, 0].tolist(), strict=True))

    params, se = by_name(found.params), by_name(standard_errors(batch, found))
    status, message = str(STATUSES[found.status[0]]), diagnosis(batch, found)
    return Fit(
        model, method, params, se, float(found.objective[0]), status, message, sample, bounds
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
    model's own are tried, and not the wide search of `fit`.
    """
    import pandas as pd

    model, times = catalog.model(model), as_numbers(samples, "samples", ndim=2)
    check_lifetimes(times, "samples")
    m, n = times.shape
    check_fittable(model, times, n)
    starts = None if start is None else start_values(model, start, m)
    parts: list[Any] = []
    for rows in np.array_split(np.arange(m), min(m, -(-times.size // BLOCK))):
        batch = Batch(model, method, Data(times[rows]), bounds)
        u = batch.default_starts() if starts is None else batch.free(starts[:, rows])
        parts.append(batch.solve(u)[:3])
    params, objective, status = (np.concatenate(part, axis=-1) for part in zip(*parts, strict=True))
    columns = dict(zip(model.parameters, params, strict=True))
    return pd.DataFrame({**columns, "objective": objective, "status": STATUSES[status]})
