"""Figures of Monte Carlo studies."""

from itertools import product

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lifelib.display.drawing import legend_below, styled
from lifelib.display.style import Look, look
from lifelib.distributions.model import glyph
from lifelib.simulation.measures import MEASURES


def _scale(values: pd.Series) -> str:
    values = values[np.isfinite(values)]
    return "log" if len(values) and 0 < 8 * values.min() < values.max() else "linear"


def _against_size(axes: Axes, cells: pd.DataFrame, measure: str, sizes: list[int]) -> None:
    """Draw one measure of one parameter, with a line for each method."""
    for method, own in cells.groupby("method", sort=False):
        style: Look = look(method) | {"linewidth": 1.1, "markersize": 3, "label": method.upper()}
        axes.errorbar(own.n, own[measure], 2 * own[f"{measure}_se"], **style)
    title = f"{glyph(cells.parameter.iloc[0])} = {cells.true.iloc[0]:g}"
    axes.set_xlim(sizes[0] / 1.15, sizes[-1] * 1.15)
    axes.set(xscale="log", yscale=_scale(cells[measure]), title=title)
    if axes.get_yscale() == "log":
        axes.set_ylim(cells[measure].min() / 1.5, cells[measure].max() * 1.5)
        axes.yaxis.set_minor_formatter(mpl.ticker.NullFormatter())
    ticks = sizes if len(sizes) <= 4 else [sizes[0], sizes[len(sizes) // 3], sizes[-1]]
    axes.set_xticks(ticks, [str(n) for n in ticks])
    axes.xaxis.set_minor_locator(mpl.ticker.NullLocator())


@styled
def by_size(summary: pd.DataFrame, measures: str) -> Figure:
    """Draw measures against n, with bars of two Monte Carlo errors.

    There is a column for each parameter, and a row for each configuration and measure.
    """
    rows = list(product(summary.groupby("config"), measures.split()))
    names, sizes = summary.parameter.unique(), sorted(summary.n.unique())
    figure = Figure(figsize=(7, 1.1 + 1.3 * len(rows)))
    grid = figure.subplots(len(rows), len(names), sharex=True, squeeze=False)
    for panels, ((_, row), measure) in zip(grid, rows, strict=True):
        for axes, name in zip(panels, names, strict=True):
            _against_size(axes, row[row.parameter == name].sort_values("n"), measure, sizes)
        panels[0].set_ylabel(MEASURES[measure].heading)
    for axes in grid[-1]:
        axes.set_xlabel("sample size n")
    return legend_below(figure, 7)


@styled
def printed_against_rerun(protocols: dict[str, pd.DataFrame], statistic: str) -> Figure | None:
    """Draw a panel of each protocol's compared cells, if any. A filled mark agrees."""
    if not all(map(len, protocols.values())):
        return None
    figure, heading = Figure(figsize=(7, 3.3)), MEASURES[statistic].heading
    grid = figure.subplots(1, len(protocols), sharex=True, squeeze=False)[0]
    for axes, (title, cells) in zip(grid, protocols.items(), strict=True):
        cells = cells[(cells.statistic == statistic) & (cells.value > 0)]
        low, high = cells.value.min() / 3, cells.value.max() * 3
        # A wild rerun is drawn at the edge, or it would squeeze all the others together.
        floor, ceiling = min(low, max(cells.computed.min() / 2, low / 100)), high * 100
        for method, own in cells.groupby("method", sort=False):
            style = look(method) | {"linestyle": "", "markersize": 3.5, "markeredgewidth": 0.6}
            agrees, rerun = own.verdict == "confirmed", own.computed.clip(floor, ceiling)
            axes.plot(own.value[agrees], rerun[agrees], label=method.upper(), **style)
            axes.plot(own.value[~agrees], rerun[~agrees], fillstyle="none", **style)
        axes.plot([low, high], [low, high], color="#777777", linestyle="-", linewidth=0.8, zorder=0)
        axes.set(xscale="log", yscale="log", title=title, xlabel=f"printed {heading}")
        axes.minorticks_off()
    grid[0].set_ylabel(f"rerun {heading}")
    return legend_below(figure, 7)
