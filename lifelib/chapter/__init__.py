"""What a chapter of the book stands on: its parameters, its studies and its ledger.

A `Lesson` has a page's parameters and runs its studies, and a `Paper` judges claims. A `Page` is
both, with the paper's file. `Chapter` adds what shows formulas, studies and fits.
"""

from lifelib.chapter.convergence import terms_needed
from lifelib.chapter.fits import DataSection
from lifelib.chapter.formulas import FormulaSection
from lifelib.chapter.lesson import Lesson
from lifelib.chapter.studies import StudySection
from lifelib.claims.fit_tables.rankings import best_methods
from lifelib.claims.properties.atlas import atlas
from lifelib.compat.precise import Precise, derivative, ends_allow
from lifelib.compat.python_series import series
from lifelib.estimation.inference.hypotheses import (
    chi_square_p,
    goodness_tests,
    likelihood_ratio_test,
)
from lifelib.estimation.inference.profiles import objective, profile
from lifelib.estimation.inference.uncertainty import cramer_rao
from lifelib.simulation.study import RandomStarts

__all__ = [
    "Chapter",
    "Lesson",
    "Precise",
    "RandomStarts",
    "atlas",
    "best_methods",
    "chi_square_p",
    "cramer_rao",
    "derivative",
    "ends_allow",
    "goodness_tests",
    "likelihood_ratio_test",
    "load",
    "objective",
    "profile",
    "series",
    "terms_needed",
]


class Chapter(FormulaSection, StudySection, DataSection):
    """The chapter on one paper. Labels of its sections and tables begin with `key`."""


load = Chapter.load
