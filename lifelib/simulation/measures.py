"""How well an estimator did in one cell, each measure with its Monte Carlo standard error."""

from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

Z = NormalDist().inv_cdf(0.975)  # standard errors on each side of a 95% interval


class Cell(NamedTuple):
    """The fits of one parameter in one cell of a study."""

    true: float
    errors: np.ndarray  # of every fit that has an estimate
    margins: np.ndarray  # half the length of each 95% Wald interval that there is
    covered: np.ndarray  # whether each of those holds the true value


class Measure(NamedTuple):
    """A row of the table from which studies, figures, reports and paper files take a measure."""

    words: str  # in a sentence, as in "the ... of α at n = 50"
    heading: str  # of a column or an axis
    compute: Callable[[Cell], tuple[float, float]]  # its value and its Monte Carlo standard error
    is_skewed: bool = True  # positive, with a long upper tail: so it is compared in logarithms
    is_share: bool = False  # of the replications: it has a binomial error, and may be in percent
    of_intervals: bool = False  # it needs standard errors, which not every method has
    other_names: tuple[str, ...] = ()  # that papers give it


def _mean(values: np.ndarray) -> tuple[float, float]:
    """The mean, and its standard error."""
    if len(values) < 2:
        return (values.mean() if len(values) else np.nan), np.nan
    size = abs(values).max() or 1.0  # so that the squares of huge estimates cannot overflow
    return values.mean(), size * (values / size).std(ddof=1) / np.sqrt(len(values))


def _median(values: np.ndarray) -> tuple[float, float]:
    """The median, and its standard error, from the order statistics that bound its 95% interval."""
    if len(values) < 4:
        return (np.median(values) if len(values) else np.nan), np.nan
    margin = Z / (2 * np.sqrt(len(values)))
    low, median, high = np.quantile(values, [0.5 - margin, 0.5, 0.5 + margin])
    return median, (high - low) / (2 * Z)


def _root(square: float, se: float) -> tuple[float, float]:
    """The square root of an estimate, and its standard error by the delta method."""
    root = np.sqrt(square)
    return root, (se / (2 * root) if square else 0.0)


def _sd(cell: Cell) -> tuple[float, float]:
    errors, count = cell.errors, len(cell.errors)
    bias, _ = _mean(errors)
    return _root(*_mean((errors - bias) ** 2 * count / (count - 1)))


MEASURES = {
    "mean": Measure(
        "mean",
        "mean",
        lambda cell: _mean(cell.errors + cell.true),
        is_skewed=False,
        other_names=("ae", "average", "estimate"),
    ),
    "bias": Measure("bias", "bias", lambda cell: _mean(cell.errors), is_skewed=False),
    "mse": Measure("MSE", "MSE", lambda cell: _mean(cell.errors**2)),
    "rmse": Measure("RMSE", "RMSE", lambda cell: _root(*_mean(cell.errors**2))),
    "sd": Measure("SD", "standard deviation", _sd),
    "abs_bias": Measure(
        "mean absolute error",
        "MAE",
        lambda cell: _mean(abs(cell.errors)),
        other_names=("mae", "|bias|"),
    ),
    "rab": Measure(
        "mean relative error",
        "MRE",
        lambda cell: _mean(abs(cell.errors / cell.true)),
        other_names=("mre",),
    ),
    "median_bias": Measure(
        "median bias", "median bias", lambda cell: _median(cell.errors), is_skewed=False
    ),
    "median_abs_error": Measure(
        "median absolute error", "median error", lambda cell: _median(abs(cell.errors))
    ),
    "ci_length": Measure(
        "length of the interval",
        "interval length",
        lambda cell: _mean(2 * cell.margins),
        of_intervals=True,
        other_names=("al", "aw"),
    ),
    "coverage": Measure(
        "coverage",
        "coverage",
        lambda cell: _mean(1.0 * cell.covered),
        is_skewed=False,
        is_share=True,
        of_intervals=True,
        other_names=("cp",),
    ),
}


@np.errstate(all="ignore")
def measures(estimates: np.ndarray, se: np.ndarray, true: float) -> dict[str, float]:
    """The measures over all fits with an estimate, and over those with a 95% Wald interval."""
    has_interval = np.isfinite(se)
    margins = Z * se[has_interval]
    covered = abs(estimates[has_interval] - true) <= margins
    cell = Cell(true, estimates[~np.isnan(estimates)] - true, margins, covered)
    row: dict[str, float] = {}
    for name, measure in MEASURES.items():
        row[name], row[f"{name}_se"] = map(float, measure.compute(cell))
    return row | {"estimates": len(cell.errors), "intervals": len(margins)}
