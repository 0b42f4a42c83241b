"""Maps of the regions of a parameter space, such as those of each shape of a hazard."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lifelib.display.figures import styled
from lifelib.display.style import COLOURS
from lifelib.distributions.model import glyph

_HATCHES = ("", "//", "..", "\\\\", "xx", "--", "oo", "||", "++")
_REACH = 0.5  # in steps of the grid: it rounds corners, yet a lone point outvotes its neighbours
_PIXELS = 160


def _axis(values: pd.Series) -> tuple[np.ndarray, np.ndarray, str]:
    """Fine positions along an axis, the weight of each point at each, and the axis's scale."""
    levels, steps = np.unique(values, return_inverse=True)
    logged = levels[-1] > 50 * levels[0] > 0
    if len(levels) == 1:
        return levels + np.linspace(-0.5, 0.5, _PIXELS), np.ones((_PIXELS, len(steps))), "linear"
    fine = np.linspace(0, len(levels) - 1, _PIXELS)
    places = np.interp(fine, range(len(levels)), np.log(levels) if logged else levels)
    weights = np.exp(-0.5 * ((fine[:, None] - steps) / _REACH) ** 2)
    return (np.exp(places), weights, "log") if logged else (places, weights, "linear")


@styled
def region_map(maps: Mapping[str, pd.DataFrame], across: str, up: str, kind: str) -> Figure:
    """A panel for each grid of points, with a filled region for each value of the column `kind`.

    A boundary runs midway between points that differ, so it is right to half a step of the grid.
    Leave out points that lie on a boundary: they would be drawn as a band.
    """
    figure = Figure(figsize=(7, 3.3))
    kinds = sorted({name for points in maps.values() for name in points[kind]})
    fills: dict[str, dict[str, Any]] = {
        name: {"facecolor": tuple(0.6 + 0.4 * np.array(to_rgb(colour))), "hatch": hatch}
        for name, colour, hatch in zip(kinds, cycle(COLOURS), cycle(_HATCHES))
    }
    grid = figure.subplots(1, len(maps), sharey=True, squeeze=False)[0]
    for axes, (title, points) in zip(grid, maps.items(), strict=True):
        (x, x_weights, xscale), (y, y_weights, yscale) = _axis(points[across]), _axis(points[up])
        votes = {
            name: (y_weights * (points[kind] == name).to_numpy()) @ x_weights.T
            for name in points[kind].unique()
        }
        for name, own in votes.items():
            rival = np.max([0 * own, *(v for other, v in votes.items() if other != name)], axis=0)
            colour, hatch = fills[name].values()
            lead, levels = own - rival, [0, len(points)]
            region = axes.contourf(x, y, lead, levels, colors=[colour], hatches=[hatch])
            region.set(edgecolor="#444444", linewidth=0.9, antialiased=True)
        axes.set(xscale=xscale, yscale=yscale, xlabel=glyph(across), title=title)
        axes.grid(False)
    grid[0].set_ylabel(glyph(up))
    keys = [Patch(label=name, edgecolor="#444444", **fill) for name, fill in fills.items()]
    place: Any = "outside lower center"
    figure.legend(handles=keys, loc=place, ncols=3 if len(maps) > 1 else 2, handleheight=1.3)
    return figure
