"""The names in `lifelib.__all__`, gathered from where they are defined."""

# ruff: noqa: F401
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from lifelib.custom.define import define
from lifelib.distributions.catalog import model, models
from lifelib.estimation.comparison import compare
from lifelib.estimation.fitting import fit, fit_many
from lifelib.estimation.inference.bayes import posterior
from lifelib.limits import SECONDS_A_CLAIM
from lifelib.reading.datasets import dataset, records
from lifelib.simulation.running import simulate

if TYPE_CHECKING:
    from lifelib.display.report.refereed import Report


def check(
    path: str | Path, *, workers: int | None = None, time_limit: float = SECONDS_A_CLAIM
) -> "Report":
    """Referee the paper in a YAML file, as the command `lifelib check` does.

    A claim that cannot be read is left out with a warning, and the report's `errors` say why.

    Args:
        path: The paper's file.
        workers: The number of processes; one for each core by default.
        time_limit: The seconds that one claim may take.
    """
    from lifelib.display.report.refereed import refereed  # a first fit need not wait for all this

    report = refereed(path, workers, time_limit)
    for error in report.errors:
        warnings.warn(error, stacklevel=2)
    return report
