"""Figures of a model: its curves, and the surface of its likelihood."""

from collections.abc import Mapping, Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from lifelib.display.drawing import AXIS_LABELS, cap, legend_below, styled, values_label
from lifelib.distributions.model import glyph
from lifelib.distributions.properties import Distribution
from lifelib.estimation.fitting import Fit
from lifelib.estimation.inference.profiles import profile

_LEVELS = (0, 0.1, 0.5, 1, 3, 10, 30)  # of the drop in log-likelihood
_REGION = 3  # the drop that bounds a 95% confidence region for two parameters


@styled
def curves(
    distributions: Sequence[Distribution] | Mapping[str, Distribution],
    x: np.ndarray,
    functions: Sequence[str] = ("pdf", "cdf", "hazard"),
) -> Figure:
    """Draw a panel for each function, and a line for each distribution."""
    if not isinstance(distributions, Mapping):
        distributions = {values_label(d.params): d for d in distributions}
    rows = 2 if len(functions) == 4 else 1
    figure = Figure(figsize=(7, 1.5 + 1.6 * rows))
    grid = figure.subplots(rows, len(functions) // rows, squeeze=False)
    for axes, name in zip(grid.flat, functions, strict=True):
        ys = [getattr(d, name)(x) for d in distributions.values()]
        for label, y in zip(distributions, ys, strict=True):
            axes.plot(x, y, label=label)
        axes.set(xlabel="time x", ylabel=AXIS_LABELS[name])
        if name in ("pdf", "hazard"):
            cap(axes, ys)
    return legend_below(figure, 3)


@styled
def likelihood_surface(fit: Fit, **two: np.ndarray) -> Figure:
    """Draw the likelihood over two parameters, with the others at their best, on log axes."""
    (across, xs), (up, ys) = two.items()
    loglik = profile(fit, **{across: xs[None, :], up: ys[:, None]})
    drop = np.nan_to_num(max(fit.loglik, np.nanmax(loglik)) - loglik, nan=1e3).clip(0, 1e3)
    figure = Figure(figsize=(6, 3.3))
    axes = figure.subplots()
    shades = mpl.colormaps["Blues_r"](np.linspace(0.15, 0.92, len(_LEVELS) - 1))
    filled = axes.contourf(xs, ys, drop, _LEVELS, colors=shades)
    axes.contour(xs, ys, drop, [_REGION], colors="black", linewidths=1)
    best = np.clip(fit.params[across], xs[0], xs[-1]), np.clip(fit.params[up], ys[0], ys[-1])
    axes.plot(*best, "*", color="white", markeredgecolor="black", markersize=13, clip_on=False)
    axes.set(xscale="log", yscale="log", xlabel=glyph(across), ylabel=glyph(up))
    for axis, values in (axes.xaxis, xs), (axes.yaxis, ys):
        axis.set_minor_formatter(mpl.ticker.NullFormatter())
        if values[-1] < 30 * values[0]:  # too few powers of ten to label the axis by
            axis.set_major_locator(mpl.ticker.MaxNLocator(5))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(mpl.ticker.NullLocator())
    figure.colorbar(filled, label="log-likelihood below the best", format="{x:g}")
    return figure
