"""The statistics of a fit that papers print, under each convention in common use."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import scipy
from scipy import special

from lifelib.claims.fit_tables.loglik import Terms, is_complete, terms_of
from lifelib.claims.printed import SLIP, PrintedCell, read
from lifelib.estimation.sample import Sample
from lifelib.estimation.statistics import (
    CRITERIA,
    LIKELIHOODS,
    STATISTICS,
    distances,
    information_criteria,
)

Statistics = dict[str, dict[str, float]]  # by name, then by convention; "" is the plain one
MINOR_LOGLIK = 0.05  # a tenth of a unit of AIC, where a difference of 2 begins to count
MINOR_SHARE = 0.02  # of a distance, a p-value or a standard error
LEVELS = (0.01, 0.05, 0.1)  # of a test
HESSIAN = 0.002  # the share by which the standard errors of two programs may differ


class Customs(NamedTuple):
    """What else a paper may mean by n, and what it may add to a log-likelihood, by name."""

    sizes: Mapping[str, int] = {}
    constants: Mapping[str, float] = {}


USUAL = Customs()


def family(statistic: str) -> str:
    """Name a statistic's family, or give "" for a standard error.

    The statistics of one family follow from each other, and so are only one witness.
    """
    if statistic in STATISTICS:
        return STATISTICS[statistic].family
    return "" if statistic == "se" else "loglik"


def loglik_factor(statistic: str) -> int:
    """Say how many times the log-likelihood is in a form of it, or in an information criterion."""
    return LIKELIHOODS.get(statistic, -2)


def is_minor(row: PrintedCell, computed: float) -> bool:
    """Whether a printed statistic of a fit is too near ours to change a conclusion."""
    printed = read(row.printed)
    gap = abs(printed.value - computed)
    if row.statistic in (*LIKELIHOODS, *CRITERIA):
        return gap <= MINOR_LOGLIK * abs(loglik_factor(row.statistic))
    if row.statistic == "ks_p" and any((printed.value < a) != (computed < a) for a in LEVELS):
        return False
    return gap <= max(MINOR_SHARE * abs(computed), SLIP * printed.unit)


def sizes_beside(n: int, failures: int, rows: int = 0) -> dict[str, int]:
    """Give the other counts that a paper may take for n, where they differ from it."""
    others = {"n is the number of failures": failures, "n is the number of rows": rows}
    return {name: size for name, size in others.items() if size not in (0, n)}


def _log_factorial(k: np.ndarray | int) -> np.ndarray:
    return special.gammaln(k + 1)


def _constants_of_right_censoring(terms: Terms, n: int, m: int) -> dict[str, np.ndarray]:
    """Give the logarithm of each factor that papers put before the likelihood of m of n units."""
    order = np.argsort(terms.lower, kind="stable")
    units, exact = terms.units[order], (terms.lower == terms.upper)[order]
    at_risk = np.cumsum(units[::-1])[::-1]
    ordered = _log_factorial(n) - _log_factorial(n - m)
    progressive = exact @ (_log_factorial(at_risk) - _log_factorial(at_risk - units))
    return {
        "with the constant n!/(n − m)!": ordered,
        "with the constant n!/(m! (n − m)!)": ordered - _log_factorial(m),
        "with the constant of progressive censoring": progressive,
    }


def _log_multinomial(terms: Terms, n: int) -> np.ndarray:
    """Give the logarithm of the multinomial coefficient of the counts in each interval."""
    ends = np.column_stack([terms.lower, terms.upper])
    _, intervals = np.unique(ends, axis=0, return_inverse=True)
    return _log_factorial(n) - _log_factorial(np.bincount(intervals.ravel(), terms.units)).sum()


def customs_of(sample: Sample) -> Customs:
    """Give the sizes and the constants that papers use with a sample censored like this one."""
    if is_complete(sample):
        return USUAL
    terms = terms_of(sample)
    exact = terms.lower == terms.upper
    n, failures = sample.n, int(terms.units[terms.upper < np.inf].sum())
    constants = {"the likelihood of ln T": terms.units[exact] @ np.log(terms.lower[exact])}
    if np.all(exact | np.isinf(terms.upper)):
        constants |= _constants_of_right_censoring(terms, n, failures)
    else:
        constants["with the multinomial coefficient"] = _log_multinomial(terms, n)
    sizes = sizes_beside(n, failures, int(np.count_nonzero(terms.units)))
    return Customs(sizes, {name: float(value) for name, value in constants.items() if value})


def likelihood_statistics(loglik: float, k: int, n: int, customs: Customs = USUAL) -> Statistics:
    """Compute the likelihood's forms and the information criteria, under each custom."""
    found = _usual_statistics(loglik, k, n)
    constants, sizes = {"": 0.0, **customs.constants}, {"": n, **customs.sizes}
    for (added, constant), (counted, size) in product(constants.items(), sizes.items()):
        for name, values in _usual_statistics(loglik + constant, k, size).items():
            for convention, value in values.items():
                if value not in found[name].values():
                    found[name]["; ".join(filter(None, [convention, added, counted]))] = value
    return found


def _usual_statistics(loglik: float, k: int, n: int) -> Statistics:
    criteria = information_criteria(loglik, k, n)
    found = {name: {"": value} for name, value in criteria.items()}
    found |= {name: {"": factor * loglik} for name, factor in LIKELIHOODS.items()}
    return found | {"caic": {"AICc": criteria["aicc"], "BIC + k": criteria["bic"] + k}}


@np.errstate(all="ignore")
def distance_statistics(
    log_cdf: np.ndarray, log_sf: np.ndarray, wanted: Iterable[str]
) -> Statistics:
    """Compute KS, CvM and the like from ln F and ln S at the ordered sample (the last axis)."""
    n = log_cdf.shape[-1]
    plain: dict[str, Any] = distances(log_cdf, log_sf)  # numbers, or arrays for several samples
    # Chen and Balakrishnan's W* and A* test whether the standardised normal scores are normal.
    scores = np.where(log_cdf < log_sf, special.ndtri_exp(log_cdf), -special.ndtri_exp(log_sf))
    scores = (scores - scores.mean(-1)[..., None]) / scores.std(-1, ddof=1)[..., None]
    normal = distances(special.log_ndtr(scores), special.log_ndtr(-scores))
    starred = "Chen-Balakrishnan"
    found = {name: {"": value} for name, value in plain.items()} | {
        "cvm": {"plain": plain["cvm"], starred: normal["cvm"] * (1 + 0.5 / n)},
        "ad": {"plain": plain["ad"], starred: normal["ad"] * (1 + 0.75 / n + 2.25 / n**2)},
    }
    if "ks_p" in wanted:  # the exact one is slow
        found["ks_p"] = _ks_p_values(plain["ks"], n)
    return found


def _ks_p_values(ks: float, n: int) -> dict[str, float]:
    root = np.sqrt(n)
    small_sample = root + 0.12 + 0.11 / root
    return {
        "exact": scipy.stats.kstwo.sf(ks, n),
        "asymptotic": special.kolmogorov(ks * root),
        "asymptotic with a small-sample factor": special.kolmogorov(ks * small_sample),
    }
