"""Lifetime distributions: define them, fit them, simulate them, and check claims about them.

The names in `__all__` are the public interface.
"""

from lifelib import aliases
from lifelib.distributions.catalog import model, models
from lifelib.distributions.custom import define
from lifelib.estimation.bayes import posterior
from lifelib.estimation.comparison import compare
from lifelib.estimation.fitting import fit, fit_many
from lifelib.reading.datasets import dataset, records
from lifelib.simulation.running import simulate

__all__ = [
    "compare",
    "dataset",
    "define",
    "fit",
    "fit_many",
    "model",
    "models",
    "posterior",
    "records",
    "simulate",
]

aliases.install()
