"""Maps of the regions of a parameter space, such as those of each shape of a hazard."""

from collections.abc import Mapping
from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from lifelib.display.drawing import BELOW, styled
from lifelib.display.style import COLOURS, Look
from lifelib.distributions.model import glyph

_HATCHES = ("", "//", "..", "\\\\", "xx", "--", "oo", "||", "++")
_REACH = 0.5  # in steps of the grid: it rounds corners, yet a lone point outvotes its neighbours
_PIXELS = 160


class _Axis(NamedTuple):
    places: np.ndarray  # of the pixels along it
    weights: np.ndarray  # of each point's vote at each pixel
    scale: str


def _axis(values: pd.Series) -> _Axis:
    levels, steps = np.unique(values, return_inverse=True)
    if len(levels) == 1:
        places = levels + np.linspace(-0.5, 0.5, _PIXELS)
        return _Axis(places, np.ones((_PIXELS, len(steps))), "linear")
    fine = np.linspace(0, len(levels) - 1, _PIXELS)
    weights = np.exp(-0.5 * ((fine[:, None] - steps) / _REACH) ** 2)
    if levels[-1] > 50 * levels[0] > 0:
        return _Axis(np.exp(np.interp(fine, range(len(levels)), np.log(levels))), weights, "log")
    return _Axis(np.interp(fine, range(len(levels)), levels), weights, "linear")


def _fill(axes: Axes, x: _Axis, y: _Axis, kinds: pd.Series, fills: Mapping[str, Look]) -> None:
    """Fill each pixel as the kind that the points near it vote for."""
    votes = {
        name: (y.weights * (kinds == name).to_numpy()) @ x.weights.T for name in kinds.unique()
    }
    for name, own in votes.items():
        rivals = [other for rival, other in votes.items() if rival != name]
        lead = own - np.max([np.zeros_like(own), *rivals], axis=0)
        fill: Look = {"colors": [fills[name]["facecolor"]], "hatches": [fills[name]["hatch"]]}
        region = axes.contourf(x.places, y.places, lead, [0, len(kinds)], **fill)
        region.set(edgecolor="#444444", linewidth=0.9, antialiased=True)


@styled
def region_map(maps: Mapping[str, pd.DataFrame], across: str, up: str, kind: str) -> Figure:
    """Draw a panel for each grid of points, with a region for each value of the column `kind`.

    A boundary runs midway between points that differ, so it is right to half a step of the grid.
    Leave out points that lie on a boundary: they would be drawn as a band.
    """
    figure = Figure(figsize=(7, 3.3))
    kinds = sorted({name for points in maps.values() for name in points[kind]})
    fills: dict[str, Look] = {
        name: {"facecolor": tuple(0.6 + 0.4 * np.array(to_rgb(colour))), "hatch": hatch}
        for name, colour, hatch in zip(kinds, cycle(COLOURS), cycle(_HATCHES))
    }
    grid = figure.subplots(1, len(maps), sharey=True, squeeze=False)[0]
    for axes, (title, points) in zip(grid, maps.items(), strict=True):
        x, y = _axis(points[across]), _axis(points[up])
        _fill(axes, x, y, points[kind], fills)
        axes.set(xscale=x.scale, yscale=y.scale, xlabel=glyph(across), title=title)
        axes.grid(False)
    grid[0].set_ylabel(glyph(up))
    keys = [Patch(label=name, edgecolor="#444444", **fill) for name, fill in fills.items()]
    figure.legend(handles=keys, loc=BELOW, ncols=3 if len(maps) > 1 else 2, handleheight=1.3)
    return figure
