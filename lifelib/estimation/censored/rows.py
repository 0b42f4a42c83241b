"""Rows of any kind (exact, censored on either side or both, truncated), and their probabilities."""

from typing import Literal, NamedTuple

import numpy as np

from lifelib.distributions.model import Model
from lifelib.estimation.censored.covariates import Design
from lifelib.estimation.sample import Sample
from lifelib.estimation.solver.direct import Care, log_density, log_tails

NARROW = 1e-4  # of the sample's range: the tails at two ends this close would cancel
DEEPEST_ENTRY = 1e7  # a cumulative hazard, past which dividing by S(entry) leaves only rounding

# The terms of a likelihood. A row is "exact", censored on the "left" or the "right", or in an
# "interval", which may be so "narrow" that its density is used. Late "entry" adds a second term.
Kind = Literal["exact", "right", "left", "interval", "narrow", "entry"]


def spaced_rows(units: np.ndarray, size: int) -> tuple[np.ndarray, float]:
    """Pick `size` evenly spaced units: give the row of each, and the number of all the units."""
    total = np.cumsum(units)
    return np.searchsorted(total, (np.arange(size) + 0.5) / size * total[-1]), total[-1]


class Rows(NamedTuple):
    """Each lifetime lies in (lower, upper], and was seen because it passed `entry`.

    `units` is samples × rows: samples differ only in how many units each row stands for.
    `x` holds the design's scaled covariates, as terms × rows.
    """

    lower: np.ndarray
    upper: np.ndarray
    entry: np.ndarray
    units: np.ndarray
    x: np.ndarray
    design: Design | None

    @classmethod
    def of(cls, sample: Sample, support: tuple[float, float]) -> "Rows":
        """The sample's informative rows. An end beyond the support counts as no end."""
        low, high = support
        lower, upper = sample.ends
        design = sample.design
        entry = np.zeros(len(lower)) if sample.entry is None else sample.entry
        lower = np.where(lower < upper, np.maximum(lower, entry), lower)
        rows = cls(
            np.where((lower <= low) & (upper > low), 0.0, lower),
            np.where((upper >= high) & (lower < high), np.inf, upper),
            np.where(entry <= low, 0.0, entry),
            sample.count[None],
            design.x if design else np.empty((0, len(lower))),
            design,
        )
        rows = rows.take((sample.count > 0) & ((rows.lower > 0) | (rows.upper < np.inf)))
        if not len(rows.lower):
            raise ValueError(f"every interval covers the whole support, from {low:g} to {high:g}")
        return rows if design else rows._merged()

    def take(self, which: np.ndarray) -> "Rows":
        lower, upper, entry = self.lower[which], self.upper[which], self.entry[which]
        return Rows(lower, upper, entry, self.units[..., which], self.x[..., which], self.design)

    def _merged(self) -> "Rows":
        """Merge equal rows. Data from inspections have few that differ."""
        rows = self.take(np.lexsort((self.lower, self.upper, self.entry)))
        ends = np.array([rows.lower, rows.upper, rows.entry])
        first = np.flatnonzero(np.append(True, (ends[:, 1:] != ends[:, :-1]).any(axis=0)))
        return rows.take(first)._replace(units=np.add.reduceat(rows.units, first, axis=1))

    @property
    @np.errstate(invalid="ignore")
    def times(self) -> np.ndarray:
        """A typical time of each row, for each sample. They set the unit of time and the starts."""
        lower, upper = self.lower, self.upper
        one_end = [(upper == np.inf) | (lower == upper), lower == 0]
        times = np.select(one_end, [lower, upper], np.sqrt(lower) * np.sqrt(upper))
        return np.broadcast_to(times, self.units.shape)

    def thinned(self, size: int) -> "Rows":
        """Evenly spaced rows, of the failures and of the survivors apart."""
        order, count = np.argsort(self.times[0]), np.zeros(len(self.lower))
        for part in order[self.upper[order] < np.inf], order[self.upper[order] == np.inf]:
            if part.size:
                picked, total = spaced_rows(self.units[0, part], size)
                np.add.at(count, part[picked], total / size)
        return self._replace(units=count[None]).take(count > 0)

    def kinds(self) -> dict[Kind, np.ndarray]:
        """The rows that have each kind of term."""
        lower, upper = self.lower, self.upper
        between = (lower > 0) & (lower < upper) & (upper < np.inf)
        span = np.clip(np.ptp(np.log(self.times[0])), 1e-4, 1)
        narrow = between & (upper - lower < NARROW * span * lower)
        masks: dict[Kind, np.ndarray] = {
            "exact": lower == upper,
            "right": upper == np.inf,
            "left": lower == 0,
            "interval": between & ~narrow,
            "narrow": narrow,
            "entry": self.entry > 0,
        }
        return {kind: np.flatnonzero(mask) for kind, mask in masks.items() if mask.any()}


class GaussRule(NamedTuple):
    """The two times at which a narrow interval's density is taken, and the weight of each."""

    first: np.ndarray
    second: np.ndarray
    weight: np.ndarray


def gauss_rule(lower: np.ndarray, upper: np.ndarray) -> GaussRule:
    half = (upper - lower) / 2
    return GaussRule(lower + half * (1 - 3**-0.5), lower + half * (1 + 3**-0.5), half)


@np.errstate(all="ignore")
def log_terms(
    model: Model, kind: Kind, rows: Rows, params: np.ndarray, care: Care = "exact"
) -> np.ndarray:
    """The log-likelihood's terms for rows of one kind, straight from the model's own functions."""
    if kind == "exact":
        return log_density(model, care, rows.lower, params)
    if kind == "narrow":
        rule = gauss_rule(rows.lower, rows.upper)
        first, second = (log_density(model, care, x, params) for x in (rule.first, rule.second))
        return np.logaddexp(first, second) + np.log(rule.weight)
    if kind == "entry":
        hazard = -log_tails(model, care, rows.entry, params)[1]
        return np.where(hazard < DEEPEST_ENTRY, hazard, np.nan)
    if kind == "left":
        return log_tails(model, care, rows.upper, params)[0]
    logF, logS = log_tails(model, care, rows.lower, params)
    if kind == "right":
        return logS
    later_logF, later_logS = log_tails(model, care, rows.upper, params)
    early = logF < logS  # take the difference in the smaller tail, where it is exact
    whole, part = np.where(early, later_logF, logS), np.where(early, logF, later_logS)
    return np.where(whole == -np.inf, whole, whole + np.log(-np.expm1(part - whole)))
