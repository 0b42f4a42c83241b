"""One look for every figure."""

import os
import zlib
from typing import Any

import matplotlib as mpl
from cycler import cycler

from lifelib.display.notebook import ipython_shell

Look = dict[str, Any]  # Matplotlib's keywords for one line or patch

# Okabe and Ito's colours, with Tol's wine and olive in place of a yellow too pale for a line.
COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00",
    "#222222", "#56B4E9", "#882255", "#999933",
)  # fmt: skip
_DASHES = (
    "-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)),
    (0, (8, 2)), (0, (2, 1)), (0, (1, 3)), (0, (8, 2, 2, 2)),
)  # fmt: skip
_MARKERS = "os^DvPX*h"

_METHODS = ("mle", "lse", "wlse", "cvm", "ad", "rtad", "mps")
_MODELS = (
    "alw", "maptw", "apopw", "lambert_lomax", "swgal",
    "weibull", "gamma", "lognormal", "exponential",
)  # fmt: skip

VERDICT_FILLS: dict[str, Look] = {
    "confirmed": {"facecolor": "#8FD3BE", "hatch": ""},
    "refuted": {"facecolor": "#D55E00", "hatch": "xxx"},
    "not_reproduced": {"facecolor": "#F3CE7A", "hatch": "///"},
    "unreadable": {"facecolor": "#DDDDDD", "hatch": "..."},
}

STYLE: dict[Any, Any] = {
    "figure.figsize": (7.0, 3.4),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    # Opaque, so that a figure carries its own background into a dark page.
    "figure.facecolor": "white",
    "savefig.dpi": 200,
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=_DASHES),
    "grid.color": "#EAEAEA",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.7,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 2.8,
    "hatch.linewidth": 0.5,
    "image.cmap": "cividis",
    "pdf.fonttype": 42,
}


def use_style() -> None:
    """Apply the book's style. A notebook keeps each figure as PNG, and for print as PDF too."""
    mpl.rcParams.update(STYLE)
    if ipython_shell():
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        formats = ["png" if os.environ.get("LIFELIB_DRAFT") else "retina"]
        if os.environ.get("LIFELIB_PRINT"):
            formats.append("pdf")
        set_matplotlib_formats(*formats, bbox_inches=None)  # cropping would draw each twice
        if "inline" in mpl.get_backend():
            from matplotlib import pyplot

            pyplot.uninstall_repl_displayhook()  # and so would this hook, for no screen


def look(key: str) -> Look:
    """Give the fixed ``color``, ``linestyle`` and ``marker`` of a method or a model."""
    for keys in (_METHODS, _MODELS):
        if key in keys:
            colour = dash = marker = keys.index(key)
            break
    else:
        # Any other key pairs a colour with a dash that no listed key gives it.
        count = len(COLOURS)
        rest, colour = divmod(zlib.crc32(key.encode()), count)
        rest, shift = divmod(rest, count - 1)
        dash, marker = (colour + 1 + shift) % count, rest % count
    return {"color": COLOURS[colour], "linestyle": _DASHES[dash], "marker": _MARKERS[marker]}
