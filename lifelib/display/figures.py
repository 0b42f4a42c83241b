"""Figures that set fits beside their data.

The data are Kaplan-Meier's estimate throughout, or Turnbull's if there are intervals. Where every
unit entered late, the data and the fits are those of units that reach the first entry.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lifelib.display.drawing import AXIS_LABELS, cap, legend_below, literal, styled
from lifelib.display.style import Look, look
from lifelib.estimation.fitting import Fit
from lifelib.estimation.sample import Sample
from lifelib.files import replacing

MOST_POINTS = 2000  # of one curve
_DATA: Look = {"color": "#777777", "linestyle": "-", "linewidth": 1.1}


class _Steps(NamedTuple):
    """An estimate of the survival, which falls to `after` between each start and its end."""

    starts: np.ndarray
    ends: np.ndarray
    after: np.ndarray
    first: float  # the earliest entry, at which it is 1
    name: str

    @classmethod
    def of(cls, sample: Sample) -> "_Steps":
        first = 0.0 if sample.entry is None else sample.entry[sample.count > 0].min()
        if sample.upper is not None:
            starts, ends, after = sample.turnbull()
            return cls(starts, ends, after, first, "data (Turnbull)")
        times, after = sample.kaplan_meier()
        return cls(times, times, after, first, "data (Kaplan-Meier)")

    @property
    def falls(self) -> np.ndarray:
        return -np.diff(self.after, prepend=1)

    @property
    def drawn(self) -> slice:
        """The steps to draw: all of them, or an even choice of MOST_POINTS."""
        return slice(None, None, math.ceil(len(self.ends) / MOST_POINTS))

    def corners(self, steps: slice) -> tuple[np.ndarray, np.ndarray]:
        """Give the times and the heights of its corners.

        Where in an interval the survival falls is unknown, so it is drawn as falling evenly.
        """
        times = np.column_stack([self.starts, self.ends])[steps]
        heights = np.column_stack([self.after + self.falls, self.after])[steps]
        return times.ravel(), heights.ravel()

    def observed_cdf(self) -> np.ndarray:
        """Give the cdf at each end. At an exact time, that is the middle of its step."""
        return 1 - self.after - self.falls / 2 * (self.starts == self.ends)

    def time_on_test(self) -> tuple[np.ndarray, np.ndarray]:
        """Give the share that has failed and the share of all time on test, after each step."""
        spans = np.diff((self.starts + self.ends) / 2, prepend=self.first)
        lived = np.cumsum(spans * np.append(1, self.after[:-1]))
        failed = 1 - self.after
        return np.append(0, failed / failed[-1]), np.append(0, lived / lived[-1])


def total_time_on_test(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """Give the scaled TTT curve: concave for a rising hazard, convex for a falling one."""
    return _Steps.of(sample).time_on_test()


@styled
def save(figure: Figure, path: str) -> None:
    with replacing(path) as draft:
        figure.savefig(draft)


def _line(fit: Fit) -> Look:
    return look(fit.model.key or fit.model.name) | {"marker": ""}


def _dots(fit: Fit) -> Look:
    only_marks = {"linestyle": "", "markersize": 2.5, "markeredgewidth": 0}
    return look(fit.model.key or fit.model.name) | only_marks


def _diagonal(axes: Axes) -> None:
    axes.axline((0, 0), slope=1, color="#AAAAAA", linewidth=0.8, linestyle="-", zorder=0)


def _with_estimates(fits: Sequence[Fit]) -> list[Fit]:
    return [fit for fit in fits if not np.isnan(fit.objective)]


@styled
def cox_snell(fits: Sequence[Fit]) -> Figure:
    """Draw residuals. Where a model holds they are exponential, and follow the diagonals."""
    figure = Figure(figsize=(7, 3.4))
    hazard, pp = figure.subplots(1, 2)
    for fit in _with_estimates(fits):
        steps = _Steps.of(fit.residuals)
        ends, after = steps.ends[steps.drawn], steps.after[steps.drawn]
        estimated = np.where(after > 1e-8, steps.first - np.log(after), np.nan)
        hazard.plot(ends, estimated, label=literal(fit.model.name), **_dots(fit))
        pp.plot(1 - after, -np.expm1(steps.first - ends), **_dots(fit))
    hazard.set(title="Cox-Snell", xlabel="residual", ylabel="its estimated cumulative hazard")
    pp.set(title="P-P of the residuals", xlabel="observed F", ylabel="exponential F")
    for axes in hazard, pp:
        _diagonal(axes)
    return legend_below(figure)


class _Panels:
    """Draws each panel of the diagnostics of some fits to one sample."""

    def __init__(self, fits: Sequence[Fit]) -> None:
        self.sample, self.fits = fits[0].sample, _with_estimates(fits)
        self.steps = _Steps.of(self.sample)
        self.first = self.steps.first
        self.last = max(self.sample.times.max(), self.steps.ends[-1])
        self.x = np.linspace(self.first, self.last, 301)[1:]
        self.unit = literal(self.sample.label)
        self.times = self.steps.ends[self.steps.drawn]
        self.observed = self.steps.observed_cdf()[self.steps.drawn]

    def _reached(self, fit: Fit) -> np.ndarray:
        """Give the fitted share of units that reach the first entry."""
        return fit.distribution.sf(self.first)

    def density(self, axes: Axes) -> None:
        count = int(np.clip(1.6 * self.sample.failures**0.5, 5, 40))
        bins = np.linspace(self.first, self.last, count + 1)
        if self.sample.upper is None:
            shares, _ = np.histogram(self.steps.ends, bins, weights=self.steps.falls)
        else:
            shares = -np.diff(np.append(1, np.interp(bins[1:], *self.steps.corners(slice(None)))))
        bars = shares / np.diff(bins)
        axes.stairs(bars, bins, fill=True, color="#DDDDDD")
        curves = [fit.distribution.pdf(self.x) / self._reached(fit) for fit in self.fits]
        for fit, curve in zip(self.fits, curves, strict=True):
            axes.plot(self.x, curve, **_line(fit))
        cap(axes, curves, bars.max())
        axes.set(xlabel=self.unit, ylabel=AXIS_LABELS["pdf"])

    def survival(self, axes: Axes) -> None:
        times, heights = self.steps.corners(self.steps.drawn)
        path = [self.first, *times, self.last], [1, *heights, heights[-1]]
        axes.plot(*path, label=self.steps.name, **_DATA)
        for fit in self.fits:
            curve = fit.distribution.sf(self.x) / self._reached(fit)
            axes.plot(self.x, curve, label=literal(fit.model.name), **_line(fit))
        label = f"survival S, from {self.first:.4g}" if self.first else AXIS_LABELS["sf"]
        axes.set(xlabel=self.unit, ylabel=label)

    def hazard(self, axes: Axes) -> None:
        curves = [fit.distribution.hazard(self.x) for fit in self.fits]
        for fit, curve in zip(self.fits, curves, strict=True):
            axes.plot(self.x, curve, **_line(fit))
        cap(axes, curves)
        axes.set(xlabel=self.unit, ylabel=AXIS_LABELS["hazard"])

    def probabilities(self, axes: Axes) -> None:
        for fit in self.fits:
            fitted = 1 - fit.distribution.sf(self.times) / self._reached(fit)
            axes.plot(self.observed, fitted, **_dots(fit))
        _diagonal(axes)
        axes.set(title="P-P", xlabel="observed F", ylabel="fitted F")

    def quantiles(self, axes: Axes) -> None:
        for fit in self.fits:
            surviving = (1 - self.observed) * self._reached(fit)
            axes.plot(self.times, fit.distribution.at_share(surviving, above=True), **_dots(fit))
        _diagonal(axes)
        axes.set(title="Q-Q", xlabel=self.unit, ylabel="fitted quantile")
        axes.set_ylim(0, 1.3 * self.times[-1])

    def time_on_test(self, axes: Axes) -> None:
        """Draw the data's curve, and for complete data that of a typical sample from each fit."""
        failed, lived = self.steps.time_on_test()
        axes.plot(failed[self.steps.drawn], lived[self.steps.drawn], **_DATA)
        size = min(self.sample.n, MOST_POINTS)
        for fit in () if self.sample.censored else self.fits:
            typical = fit.distribution.at_share((np.arange(size) + 0.5) / size)
            if 0 < typical[0] <= typical[-1] < np.inf:
                axes.plot(*total_time_on_test(Sample(typical)), **_line(fit))
        _diagonal(axes)
        axes.set(title="TTT", xlabel="share failed", ylabel="share of time on test")


@styled
def diagnostics(fits: Sequence[Fit]) -> Figure:
    """Draw six panels of fits to one sample, or with covariates the two of `cox_snell`."""
    if fits[0].sample.design:
        return cox_snell(fits)
    figure, panels = Figure(figsize=(7, 5)), _Panels(fits)
    (density, survival, hazard), (pp, qq, ttt) = figure.subplots(2, 3)
    panels.density(density)
    panels.survival(survival)
    panels.hazard(hazard)
    panels.probabilities(pp)
    panels.quantiles(qq)
    panels.time_on_test(ttt)
    return legend_below(figure)
