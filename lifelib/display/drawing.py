"""What all figures share: the style while they are drawn, labels, legends and limits."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lifelib.display.pictures import note_recipe
from lifelib.display.style import STYLE
from lifelib.distributions.model import glyph
from lifelib.messages import one_line

AXIS_LABELS = {"pdf": "density f", "cdf": "cdf F", "sf": "survival S", "hazard": "hazard h"}
BELOW: Any = "outside lower center"  # a legend's place, which Matplotlib's own types lack

Arguments = ParamSpec("Arguments")
Drawn = TypeVar("Drawn")


def styled(draw: Callable[Arguments, Drawn]) -> Callable[Arguments, Drawn]:
    """Make a function draw in the book's style, and note how its figure was made."""

    @wraps(draw)
    def drawn(*arguments: Arguments.args, **named: Arguments.kwargs) -> Drawn:
        with mpl.rc_context(STYLE), np.errstate(all="ignore"):
            figure = draw(*arguments, **named)
        if isinstance(figure, Figure):
            note_recipe(figure, draw.__qualname__, arguments, named)
        return figure

    return drawn


def literal(text: str) -> str:
    """Keep a user's text from Matplotlib's mathematics."""
    return one_line(text).replace("$", r"\$")


def values_label(values: Mapping[str, float]) -> str:
    return ", ".join(f"{glyph(name)} = {value:.3g}" for name, value in values.items())


def legend_below(figure: Figure, columns: int = 4) -> Figure:
    """Give a figure one legend for all its panels."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc=BELOW, ncols=columns)
    return figure


def cap(axes: Axes, curves: Iterable[np.ndarray], least: float = 0) -> None:
    """Set the top of a panel so that a pole does not flatten every other curve."""
    tops = [np.quantile(y[np.isfinite(y)], 0.97) for y in curves if np.isfinite(y).any()]
    top = min(max(tops, default=1), 3 * np.median(tops or [1]))
    axes.set_ylim(0, 1.2 * max(top, least, 1e-300))
    axes.locator_params(axis="y", nbins=5)  # ticks that follow the layout can outgrow its margin
