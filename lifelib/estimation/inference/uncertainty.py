"""Large-sample covariances of the estimates, and the Cramér-Rao bound."""

import numpy as np

from lifelib.distributions.properties import Distribution
from lifelib.estimation.solver.batch import CONVERGED, Batch, Data, Estimates


def check_share(what: str, value: float) -> None:
    """Refuse a level of confidence, or another probability, that is not inside (0, 1)."""
    if not isinstance(value, float) or not 0 < value < 1:
        raise ValueError(f"{what} must lie between 0 and 1, such as 0.95, not {value!r}")


def _inverse(matrices: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Inverses of samples × k × k matrices, with zeros for the parameters that are held."""
    if len(free) == matrices.shape[1]:
        return np.linalg.inv(matrices)
    inverse = np.zeros_like(matrices)
    block = np.ix_(np.arange(len(matrices)), free, free)
    inverse[block] = np.linalg.inv(matrices[block])
    return inverse


def _distance_covariance(batch: Batch, u: np.ndarray, free: np.ndarray) -> np.ndarray:
    """The sandwich estimate of a minimum-distance method, which takes F as a Brownian bridge."""
    assert batch.criterion.weight is not None
    n, model, space, shift = batch.n, batch.model, batch.space, batch.shift[0]
    p = np.arange(1, n + 1) / (n + 1)
    x = Distribution(model, dict(zip(model.parameters, space.params(u, shift), strict=True))).ppf(p)
    slopes = space.slopes(lambda v: np.exp(model.log_tails(x, *space.params(v, shift))[0]), u)
    weighted = slopes * batch.criterion.weight(p)
    bread = _inverse((weighted @ slopes.T)[None], free)[0]
    tails = np.hstack([np.zeros((len(u), 1)), np.cumsum(weighted, axis=1)])
    return bread @ np.atleast_2d(np.cov(tails, ddof=0)) @ bread / (n + 2)


@np.errstate(all="ignore")
def covariances(
    batch: Batch, u: np.ndarray, hessian: np.ndarray, converged: np.ndarray
) -> np.ndarray:
    """The covariance of the estimates u, as samples × k × k.

    It is NaN where a fit has not converged. A minimum-distance method has one only for a batch of
    one sample.
    """
    free = np.flatnonzero(~batch.held[:, 0])
    covariance = np.full((u.shape[1], len(u), len(u)), np.nan)
    if batch.criterion.weight is None:
        covariance[converged] = _inverse(hessian.transpose(2, 0, 1)[converged], free)
    elif len(converged) == 1 and converged[0]:
        covariance[0] = _distance_covariance(batch, u[:, 0], free)
    return covariance


@np.errstate(all="ignore")
def standard_errors(batch: Batch, estimates: Estimates) -> np.ndarray:
    """The standard errors of the parameters, as k × samples."""
    u, hessian = estimates.solution.u, estimates.solution.hessian
    return _delta(batch, u, covariances(batch, u, hessian, estimates.status == CONVERGED))


def _delta(batch: Batch, u: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """The standard errors of the parameters from the covariance of u, by the delta method."""
    slopes = batch.space.slopes(lambda v: batch.space.params(v, batch.shift), u)
    size = np.maximum(abs(slopes).max(axis=0), 1e-300)  # so that a huge parameter cannot overflow
    slopes = slopes / size
    return size * np.sqrt(np.einsum("ipm,mij,jpm->pm", slopes, covariance, slopes))


def cramer_rao(distribution: Distribution, n: int) -> dict[str, float]:
    """The least standard deviation that an unbiased estimator can have, from n lifetimes.

    The Fisher information is an integral, taken by Gauss-Legendre rules between quantiles. That is
    the Hessian for a sample whose times are the nodes, each counted as often as its weight says.
    """
    nodes, weights = np.polynomial.legendre.leggauss(20)
    edges = np.log(distribution.at_log_odds(np.sinh(np.linspace(-4.25, 4.25, 69))))  # out to 1e-15
    edges = edges[abs(edges) < 690]  # within the range of a double
    half = np.diff(edges)[:, None] / 2
    x = np.exp(edges[:-1, None] + half * (1 + nodes))
    weight = (n * distribution.pdf(x) * x * half * weights).reshape(1, -1)
    batch = Batch(distribution.model, "mle", Data(x.reshape(1, -1), weight, 0 * weight))
    u = batch.point(distribution.params.values())
    information = batch.derivatives(u).hessian.transpose(2, 0, 1)
    bound = _delta(batch, u, np.linalg.inv(information))[:, 0]
    return dict(zip(distribution.params, bound.tolist(), strict=True))
