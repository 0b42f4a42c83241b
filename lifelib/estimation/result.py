"""What a fit has found. `Fit` adds the intervals, which need further fits."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lifelib.distributions.model import Model
from lifelib.distributions.properties import Distribution
from lifelib.estimation.batch import Data
from lifelib.estimation.goodness import log_likelihood
from lifelib.estimation.sample import Sample
from lifelib.estimation.space import Bounds, held


@dataclass(frozen=True)
class Result:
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

    @property
    def k(self) -> int:
        """The number of free parameters: those that no equal bounds hold."""
        return len(self.params) - len(held(self.bounds))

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
