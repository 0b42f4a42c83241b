"""The descriptive statistics that a paper prints for its data, under each usual convention."""

import statistics
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from lifelib.claims.fit_tables.conventions import Statistics
from lifelib.claims.fit_tables.loglik import is_complete, terms_of
from lifelib.claims.ledger import Ledger
from lifelib.estimation.sample import Sample
from lifelib.limits import MAX_OBSERVATIONS


class _Basis(NamedTuple):
    """What every convention is made from. The moments have the divisor n."""

    mean: float
    variance: float
    skewness: float
    kurtosis: float
    quartiles: list[float]  # by linear interpolation, as most software has them
    weibull_quartiles: list[float]  # with the i-th time at i/(n + 1)


def _in_doubles(times: np.ndarray) -> _Basis:
    shares = [0.25, 0.5, 0.75]
    return _Basis(
        times.mean(),
        times.var(),
        scipy.stats.skew(times),
        scipy.stats.kurtosis(times, fisher=False),
        np.quantile(times, shares, method="linear").tolist(),
        np.quantile(times, shares, method="weibull").tolist(),
    )


def _in_fractions(times: np.ndarray) -> _Basis:
    values, n = list(map(Fraction, times.tolist())), len(times)
    mean = sum(values) / Fraction(n)
    m2, m3, m4 = (float(sum((v - mean) ** r for v in values) / n) for r in (2, 3, 4))
    return _Basis(
        float(mean),
        m2,
        m3 / m2**1.5,
        m4 / m2**2,
        list(map(float, statistics.quantiles(values, method="inclusive"))),
        list(map(float, statistics.quantiles(values, method="exclusive"))),
    )


def sample_statistics(times: np.ndarray, exactly: bool = False) -> Statistics:
    """Describe some times: by NumPy and SciPy, or `exactly`, in fractions, as a second opinion."""
    basis, n = _in_fractions(times) if exactly else _in_doubles(times), len(times)
    shrink = (n - 1) / n
    variance = {"divisor n − 1": basis.variance / shrink, "divisor n": basis.variance}
    skewness = {
        "moments": basis.skewness,
        "sample variance": basis.skewness * shrink**1.5,
        "adjusted": basis.skewness * (n * (n - 1)) ** 0.5 / (n - 2),
    }
    kurtosis = {
        "moments": basis.kurtosis,
        "sample variance": basis.kurtosis * shrink**2,
        "adjusted": ((n + 1) * (basis.kurtosis - 3) + 6) * (n - 1) / ((n - 2) * (n - 3)) + 3,
    }
    excess = {name: value - 3 for name, value in kurtosis.items()}
    return {
        "n": {"": n},
        "min": {"": min(times)},
        "max": {"": max(times)},
        "mean": {"": basis.mean},
        "median": {"": basis.quartiles[1]},
        "q1": {"linear": basis.quartiles[0], "at i/(n + 1)": basis.weibull_quartiles[0]},
        "q3": {"linear": basis.quartiles[2], "at i/(n + 1)": basis.weibull_quartiles[2]},
        "variance": variance,
        "sd": {name: value**0.5 for name, value in variance.items()},
        "skewness": skewness,
        "kurtosis": kurtosis | {f"{name}, excess": value for name, value in excess.items()},
        "excess_kurtosis": excess,
    }


def _exactly(times: np.ndarray, name: str) -> dict[str, float]:
    return sample_statistics(times, exactly=True)[name]


def _of_censored(sample: Sample) -> Statistics:
    """Describe a censored sample by its failures, and by all its recorded times."""
    lower, upper, _, count = terms_of(sample)
    parts = {"of the failures": lower == upper}
    if np.all((lower == upper) | np.isinf(upper)):
        parts["of all recorded times"] = lower > 0
    found: Statistics = {"n": {"": sample.n}}
    for part, kept in parts.items():
        if not 3 < count[kept].sum() <= MAX_OBSERVATIONS:
            continue
        times = np.repeat(lower[kept], count[kept].astype(int))
        for name, values in sample_statistics(times).items():
            named = {f"{convention} {part}".strip(): value for convention, value in values.items()}
            found[name] = found.get(name, {}) | named
    return found


def judge_description(ledger: Ledger, rows: pd.DataFrame, sample: Sample) -> None:
    """Judge the printed description of a sample. That of a censored one is never refuted."""
    if not is_complete(sample):
        found = _of_censored(sample)
        for row in rows.itertuples():
            if row.statistic in found:
                ledger.cell(row, found[row.statistic])
            else:
                ledger.record_undecided(row, "These data have too few exact times to describe")
        return
    times, _ = sample.units()
    found = sample_statistics(times)
    for row in rows.itertuples():
        second = partial(_exactly, times, row.statistic)
        claim = ledger.cell(row, found[row.statistic], second=second)
        if claim.verdict != "confirmed":
            claim.cause = "the data"
