"""Sliders that move a density and a hazard, from values computed in advance."""

import base64
import io
import itertools
import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from lifelib.display.style import STYLE
from lifelib.distributions.model import Model, glyph

MAX_VALUES = 500_000  # about 3 MB in the page

_PANELS = ("density f(x)", "hazard h(x)")


@dataclass(frozen=True, repr=False)
class Explorer:
    """Sliders in a browser, and a still figure in print."""

    symbols: list[str]
    grid: list[list[float]]
    start: list[int]  # the first position of each slider
    x: np.ndarray
    curves: np.ndarray  # one axis a parameter, then the panel, then x

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        still = {"application/pdf": self._still_pdf()} if os.environ.get("LIFELIB_PRINT") else {}
        return {"text/html": self.html(), **still}

    def html(self) -> str:
        """Write the explorer as a fragment of HTML that needs no other file."""
        flat = self.curves.reshape(-1, len(_PANELS), self.x.size)
        data = {
            "symbols": self.symbols,
            "grid": self.grid,
            "start": self.start,
            "panels": _PANELS,
            "x": self.x.tolist(),
            "curves": [[_rounded(curve) for curve in pair] for pair in flat],
        }
        payload = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
        script = files(__package__).joinpath("sliders.js").read_text(encoding="utf-8")
        call = f"{{\n{script}\nexplore(document.currentScript.parentElement, {payload});\n}}"
        return f'<div class="explorer"><script>{call}</script></div>'

    def still(self) -> Figure:
        """Draw the starting curves, and those with each slider in turn at its two ends."""
        positions = [tuple(self.start)]
        for axis, values in enumerate(self.grid):
            for end in (0, len(values) - 1):
                positions.append((*self.start[:axis], end, *self.start[axis + 1 :]))
        positions = list(dict.fromkeys(positions))
        figure = Figure()
        for panel, axes in enumerate(figure.subplots(1, len(_PANELS))):
            curves = np.array([self.curves[at][panel] for at in positions])
            for at, curve in zip(positions, curves, strict=True):
                axes.plot(self.x, curve, label=None if panel else self._label(at))
            # A pole at the origin must not flatten every other curve.
            top = 1.3 * max(np.quantile(np.nan_to_num(curves, posinf=0), 0.97), 1e-300)
            axes.set(xlabel="x", ylabel=_PANELS[panel], ylim=(0, top))
        figure.suptitle("Online, sliders move these curves. Here each is at its two ends.", size=9)
        figure.legend(loc="outside lower center", ncols=3)
        return figure

    def _label(self, position: Sequence[int]) -> str:
        parts = zip(self.symbols, self.grid, position, strict=True)
        return ", ".join(f"{symbol} = {values[i]:.3g}" for symbol, values, i in parts)

    def _still_pdf(self) -> str:
        buffer = io.BytesIO()
        with mpl.rc_context(STYLE):
            self.still().savefig(buffer, format="pdf")
        return base64.b64encode(buffer.getvalue()).decode()


def explorer(
    model: Model,
    grid: Mapping[str, Sequence[float]],
    x: ArrayLike,
    start: Mapping[str, float] | None = None,
) -> Explorer:
    """Make sliders over `grid` that move the density and the hazard of `model` at the points `x`.

    Each slider begins at the value nearest to `start`, or in the middle. A parameter that is
    only in `start` stays fixed.
    """
    start = start or {}
    if {*grid, *start} != set(model.parameters):
        raise ValueError(f"grid and start must together name {', '.join(model.parameters)}")
    points = np.asarray(x, dtype=float)
    steps = {name: [float(value) for value in values] for name, values in grid.items()}
    shape = (*map(len, steps.values()), len(_PANELS), points.size)
    if not 0 < math.prod(shape) <= MAX_VALUES:
        raise ValueError(f"an explorer holds 1 to {MAX_VALUES:,} values, not {math.prod(shape):,}")

    curves = []
    for values in itertools.product(*steps.values()):
        distribution = model(**{**start, **dict(zip(steps, values, strict=True))})
        curves.append([distribution.pdf(points), distribution.hazard(points)])
    first = [_first_position(values, start.get(name)) for name, values in steps.items()]
    symbols = list(map(glyph, steps))
    return Explorer(symbols, list(steps.values()), first, points, np.reshape(curves, shape))


def _first_position(values: Sequence[float], start: float | None) -> int:
    if start is None:
        return len(values) // 2
    return int(np.abs(np.subtract(values, start)).argmin())


def _rounded(curve: np.ndarray) -> list[float | None]:
    return [float(f"{value:.4g}") if math.isfinite(value) else None for value in curve.tolist()]
