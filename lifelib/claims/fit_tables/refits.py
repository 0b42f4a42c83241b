"""Our own fit beside a paper's, and the statistics at any point, in doubles and precisely."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lifelib.claims.fit_tables.conventions import (
    Statistics,
    customs_of,
    distance_statistics,
    likelihood_statistics,
    loglik_factor,
)
from lifelib.claims.fit_tables.loglik import (
    is_complete,
    precise_loglik,
    precise_logs,
    rough_loglik,
    terms_of,
)
from lifelib.distributions.model import Model
from lifelib.distributions.properties import Distribution
from lifelib.estimation.censored.likelihood import batch_for
from lifelib.estimation.criteria import criterion
from lifelib.estimation.fitting import Fit, fit
from lifelib.estimation.goodness import log_likelihood
from lifelib.estimation.inference.profiles import objective
from lifelib.estimation.result import data_for
from lifelib.estimation.sample import Sample
from lifelib.estimation.statistics import DISTANCES

Params = Mapping[str, float]
MERIT = "merit"  # among the statistics: what the method maximises, in units of log-likelihood


def merit(value: float, method: str, n: int) -> float:
    """Put the value of a method's objective on the scale of a log-likelihood."""
    return -value / (criterion(method).factor(n) * criterion(method).unit(n))


def better(first: Fit, second: Fit | None) -> Fit:
    """Give the better of two fits. Between equal values, it is the one that did not fail."""

    def score(one: Fit) -> float:
        value = merit(one.objective, one.method, one.sample.n)
        penalty = 1e-6 if one.status == "failed" else 0.0
        return np.nan_to_num(value, nan=-np.inf) - penalty

    return second if second is not None and score(second) > score(first) + 1e-7 else first


def fit_from(model: Model, sample: Sample, method: str, start: Params) -> Fit | None:
    """Fit from a start, or give None if that is refused."""
    with suppress(ValueError):  # the start may be outside the parameter space
        return fit(model, sample, method, start=start)
    return None


def _nan_outside(d: Distribution) -> np.ndarray:
    """Give, for each row of parameters, 0 within the parameter space and NaN outside it."""
    return 0 * np.ravel(sum(d.model.coordinates(*d.params.values())))


@np.errstate(all="ignore")
def highest_elsewhere(best: Fit) -> float:
    """Give the log-likelihood reached by differential evolution, as a second opinion."""
    from scipy.optimize import differential_evolution

    model, terms = best.model, terms_of(best.sample)
    real = np.array([[spec.real] for spec in model.specs])
    centre = np.array([[value] for value in best.params.values()])

    def cost(u: np.ndarray) -> np.ndarray:
        values = np.where(real, centre + u * (1 + abs(centre)), centre * np.exp(u))
        d = Distribution(model, dict(zip(model.parameters, values[:, :, None], strict=True)))
        total = rough_loglik(d, terms) + _nan_outside(d)
        return np.where(np.isfinite(total), -total, 1e300)

    box = [(-12, 12)] * len(model.specs)
    settings = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-7}
    return -differential_evolution(cost, box, maxiter=60 * len(box), seed=0, **settings).fun


@dataclass
class Calculator:
    """Computes the `wanted` statistics of a model on a sample, at any parameters."""

    model: Model
    sample: Sample
    wanted: Collection[str]
    method: str = "mle"

    def __post_init__(self) -> None:
        if not is_complete(self.sample) and set(self.wanted) & set(DISTANCES):
            raise ValueError("KS, CvM and AD are not defined for a censored sample")
        self.customs = customs_of(self.sample)

    def _all(self, loglik: float, tails: tuple[np.ndarray, ...], params: Params) -> Statistics:
        """Make the statistics. `tails` has ln F and ln S at the ordered times, or nothing."""
        found = likelihood_statistics(loglik, len(params), self.sample.n, self.customs)
        found[MERIT] = {"": loglik}
        if tails:
            found |= distance_statistics(tails[0], tails[1], self.wanted)
        if self.method != "mle":
            value = objective(self.model(**params), self.sample.units()[0], self.method)
            found[MERIT] = {"": merit(value, self.method, self.sample.n)}
        if "se" in self.wanted:
            found |= self._standard_errors(params)
        return found

    def _ordered(self) -> np.ndarray | None:
        """Give the ordered times, if a statistic that needs them is wanted."""
        return self.sample.units()[0] if set(self.wanted) & set(DISTANCES) else None

    @np.errstate(all="ignore")
    def _standard_errors(self, params: Params) -> Statistics:
        """Compute them from the Hessian in the parameters themselves, as papers' software does."""
        batch = batch_for(self.model, "mle", data_for(self.model, self.sample, "mle"), own=True)
        values = np.array(list(params.values()))
        _, gradient, hessian = batch.derivatives(batch.free(values[:, None, None])[..., 0])
        # The solver takes logarithms of positive parameters, which the chain rule undoes.
        logged = np.array([not spec.real for spec in self.model.specs])
        information = hessian[..., 0] - np.diag(gradient[:, 0] * logged)
        usable = np.isfinite(information).all() and np.linalg.cond(information) < 1e14
        variance = np.diag(np.linalg.inv(information)) if usable else values * np.nan
        errors = np.sqrt(variance) * np.where(logged, values, 1)
        return {f"se {name}": {"": error} for name, error in zip(params, errors, strict=True)}

    def at(self, params: Params) -> Statistics | None:
        """Compute the statistics in doubles, or give None outside the parameter space."""
        try:
            d = self.model(**params)
        except ValueError:
            return None
        times = self._ordered()
        tails = () if times is None else (d.logcdf(times), d.logsf(times))
        return self._all(log_likelihood(d, self.sample), tails, params)

    @np.errstate(all="ignore")
    def along(self, params: Params, name: str, values: np.ndarray) -> Statistics:
        """Compute the statistics as arrays, along some `values` of one parameter."""
        d, times = Distribution(self.model, {**params, name: values[:, None]}), self._ordered()
        inside = _nan_outside(d)
        logliks = rough_loglik(d, terms_of(self.sample)) + inside
        found = likelihood_statistics(0.0, len(params), self.sample.n, self.customs)
        for statistic, conventions in found.items():
            slope = loglik_factor(statistic)
            found[statistic] = {c: at_0 + slope * logliks for c, at_0 in conventions.items()}
        if times is not None:
            lower, upper = (f(times) + inside[:, None] for f in (d.logcdf, d.logsf))
            found |= distance_statistics(lower, upper, ())
        return found

    def precisely_at(self, params: Params) -> Statistics:
        """Compute the statistics in ball arithmetic. One is NaN if that gives too few digits."""
        times = self._ordered()
        tails = () if times is None else (precise_logs(self.model, params, f, times) for f in "FS")
        loglik = precise_loglik(self.model, params, terms_of(self.sample))
        return self._all(loglik, tuple(tails), params)
