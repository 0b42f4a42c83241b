"""The statistics of a fit: one row each, from which tables, reports and paper files take them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Steps(NamedTuple):
    """A model's cdf beside the steps of the empirical cdf. The last axis runs along the sample."""

    log_cdf: np.ndarray
    log_sf: np.ndarray
    cdf: np.ndarray
    middle: np.ndarray  # the empirical cdf, half way up each step
    units: np.ndarray  # in each step
    n: float


class Statistic(NamedTuple):
    """One statistic, computed by one of `factor`, `criterion` and `distance`.

    With none of them, it follows from another statistic, as a p-value does.

    The statistics of one `family` follow from each other, or nearly, so the referee counts them as
    one witness of a misprint. All but the family "loglik" need a complete sample.
    """

    words: str  # in a sentence
    heading: str  # of a table's column, in Markdown
    family: str
    factor: int = 0  # it is this multiple of the log-likelihood
    criterion: Callable[[float, int, int], float] | None = None  # from the log-likelihood, k and n
    distance: Callable[[Steps], np.ndarray] | None = None


def _aic(loglik: float, k: int, n: int) -> float:
    return 2 * k - 2 * loglik


def _aicc(loglik: float, k: int, n: int) -> float:
    return _aic(loglik, k, n) + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.nan


def _bic(loglik: float, k: int, n: int) -> float:
    return k * np.log(n) - 2 * loglik


def _hqic(loglik: float, k: int, n: int) -> float:
    return 2 * k * np.log(np.log(n)) - 2 * loglik if n > 1 else np.nan


def _kolmogorov_smirnov(s: Steps) -> np.ndarray:
    return (abs(s.cdf - s.middle) + s.units / (2 * s.n)).max(axis=-1)


def _cramer_von_mises(s: Steps) -> np.ndarray:
    within_steps = (s.units**3).sum() / (12 * s.n * s.n)
    return (s.units * (s.cdf - s.middle) ** 2).sum(axis=-1) + within_steps


def _anderson_darling(s: Steps) -> np.ndarray:
    terms = s.units * (s.middle * s.log_cdf + (1 - s.middle) * s.log_sf)
    return -s.n - 2 * terms.sum(axis=-1)


STATISTICS = {
    "loglik": Statistic("log-likelihood", r"$\ell$", "loglik", factor=1),
    "neg_loglik": Statistic("negative log-likelihood", r"$-\ell$", "loglik", factor=-1),
    "neg2_loglik": Statistic("−2 log-likelihood", r"$-2\ell$", "loglik", factor=-2),
    "aic": Statistic("AIC", "AIC", "loglik", criterion=_aic),
    "aicc": Statistic("AICc", "AICc", "loglik", criterion=_aicc),
    "caic": Statistic("CAIC", "CAIC", "loglik"),  # papers mean either AICc or BIC + k
    "bic": Statistic("BIC", "BIC", "loglik", criterion=_bic),
    "hqic": Statistic("HQIC", "HQIC", "loglik", criterion=_hqic),
    "ks": Statistic("KS statistic", "KS", "ks", distance=_kolmogorov_smirnov),
    "ks_p": Statistic("KS p-value", "KS $p$", "ks"),
    "cvm": Statistic("Cramér-von Mises statistic", "CvM", "cvm", distance=_cramer_von_mises),
    "ad": Statistic("Anderson-Darling statistic", "AD", "cvm", distance=_anderson_darling),
}
LIKELIHOODS = {name: row.factor for name, row in STATISTICS.items() if row.factor}
CRITERIA = tuple(n for n, row in STATISTICS.items() if row.family == "loglik" and not row.factor)
DISTANCES = tuple(name for name, row in STATISTICS.items() if row.family != "loglik")
# The statistics that `compare` and the command line give for a fit.
REPORTED = ("loglik", *(name for name in CRITERIA if STATISTICS[name].criterion), *DISTANCES)


def information_criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    return {name: row.criterion(loglik, k, n) for name, row in STATISTICS.items() if row.criterion}


def distances(
    log_cdf: np.ndarray, log_sf: np.ndarray, count: np.ndarray | None = None
) -> dict[str, np.ndarray]:
    """Each distance along ordered samples. `count` is the units at each time, by default 1."""
    count = np.ones(log_cdf.shape[-1]) if count is None else count
    n = count.sum()
    steps = Steps(log_cdf, log_sf, np.exp(log_cdf), (np.cumsum(count) - count / 2) / n, count, n)
    return {name: row.distance(steps) for name, row in STATISTICS.items() if row.distance}
