"""Figures of distributions and of fits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lifelib.display.style import STYLE, look
from lifelib.distributions.model import glyph
from lifelib.distributions.properties import Distribution
from lifelib.estimation.fitting import Fit
from lifelib.estimation.profiles import profile
from lifelib.estimation.sample import Sample
from lifelib.files import replacing

AXIS_LABELS = {"pdf": "density f", "cdf": "cdf F", "sf": "survival S", "hazard": "hazard h"}
DATA_COLOUR, MOST_POINTS = "#777777", 2000
# The call that made each figure, until it is changed. A chapter keeps the picture under it.
RECIPES: WeakKeyDictionary[Any, tuple[Any, ...]] = WeakKeyDictionary()


def _forget(changed: Any, _: bool) -> None:
    RECIPES.pop(changed, None)


def styled(draw: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(draw)
    def drawn(*arguments: Any, **named: Any) -> Any:
        with mpl.rc_context(STYLE), np.errstate(all="ignore"):
            figure = draw(*arguments, **named)
        if isinstance(figure, Figure):
            RECIPES[figure] = draw.__qualname__, arguments, named
            figure.stale_callback = _forget
        return figure

    return drawn


@styled
def save(figure: Figure, path: str) -> None:
    with replacing(path) as draft:
        figure.savefig(draft)


def literal(text: str) -> str:
    """A user's text, kept from Matplotlib's mathematics."""
    return " ".join(text.split()).replace("$", r"\$")


def values_label(values: Mapping[str, float]) -> str:
    return ", ".join(f"{glyph(name)} = {value:.3g}" for name, value in values.items())


def line(key: str) -> dict[str, Any]:
    return look(key) | {"marker": ""}


def legend_below(figure: Figure, columns: int = 4) -> Figure:
    """One legend for all panels."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    place: Any = "outside lower center"
    figure.legend(list(entries.values()), list(entries), loc=place, ncols=columns)
    return figure


def _cap(axes: Axes, curves: Iterable[np.ndarray], least: float = 0) -> None:
    """Keep a pole from flattening every other curve."""
    tops = [np.quantile(y[np.isfinite(y)], 0.97) for y in curves if np.isfinite(y).any()]
    top = min(max(tops, default=1), 3 * np.median(tops or [1]))
    axes.set_ylim(0, 1.2 * max(top, least, 1e-300))
    axes.locator_params(axis="y", nbins=5)  # ticks that follow the layout can outgrow its margin


@styled
def curves(
    distributions: Sequence[Distribution] | Mapping[str, Distribution],
    x: np.ndarray,
    functions: Sequence[str] = ("pdf", "cdf", "hazard"),
) -> Figure:
    """A panel for each function, and a line for each distribution."""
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
            _cap(axes, ys)
    return legend_below(figure, 3)


def total_time_on_test(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """The scaled TTT curve: concave for a rising hazard, convex for a falling one."""
    times, survival = sample.kaplan_meier()
    lived = np.cumsum(np.diff(times, prepend=0) * np.append(1, survival[:-1]))
    return np.append(0, (1 - survival) / (1 - survival[-1])), np.append(0, lived / lived[-1])


@styled
def diagnostics(fits: Sequence[Fit]) -> Figure:
    """Six panels of fits to one sample. The data are Kaplan-Meier's estimate throughout."""
    sample, figure = fits[0].sample, Figure(figsize=(7, 5))
    (density, survival, hazard), (pp, qq, ttt) = figure.subplots(2, 3)
    times, after = sample.kaplan_meier()
    mass, top, unit = -np.diff(after, prepend=1), sample.times.max(), literal(sample.label)
    bins = np.linspace(0, top, int(np.clip(1.6 * sample.failures**0.5, 5, 40)) + 1)
    bars = np.histogram(times, bins, weights=mass)[0] / np.diff(bins)
    density.stairs(bars, bins, fill=True, color="#DDDDDD")
    some = slice(None, None, -(-len(times) // MOST_POINTS))
    times, after, middle = times[some], after[some], (1 - after - mass / 2)[some]
    steps = [0, *times, top], [1, *after, after[-1]]
    data = {"color": DATA_COLOUR, "linestyle": "-", "linewidth": 1.1}
    survival.step(*steps, where="post", label="data (Kaplan-Meier)", **data)
    ttt.plot(*(part[some] for part in total_time_on_test(sample)), **data)

    x, shown = np.linspace(0, top, 301)[1:], [f for f in fits if not np.isnan(f.objective)]
    for fit in shown:
        d, key = fit.distribution, fit.model.key or fit.model.name
        dots = look(key) | {"linestyle": "", "markersize": 2.5, "markeredgewidth": 0}
        density.plot(x, d.pdf(x), **line(key))
        survival.plot(x, d.sf(x), label=literal(fit.model.name), **line(key))
        hazard.plot(x, d.hazard(x), **line(key))
        pp.plot(middle, d.cdf(times), **dots)
        qq.plot(times, d.ppf(middle), **dots)
        typical = d.ppf((np.arange(size := min(sample.n, MOST_POINTS)) + 0.5) / size)
        if not sample.censored and 0 < typical[0] <= typical[-1] < np.inf:
            ttt.plot(*total_time_on_test(Sample(typical)), **line(key))
    _cap(density, [f.distribution.pdf(x) for f in shown], bars.max())
    _cap(hazard, [f.distribution.hazard(x) for f in shown])
    for axes in pp, qq, ttt:
        axes.axline((0, 0), slope=1, color="#AAAAAA", linewidth=0.8, linestyle="-", zorder=0)
    for axes, name in (density, "pdf"), (survival, "sf"), (hazard, "hazard"):
        axes.set(xlabel=unit, ylabel=AXIS_LABELS[name])
    pp.set(title="P-P", xlabel="observed F", ylabel="fitted F")
    qq.set(title="Q-Q", xlabel=unit, ylabel="fitted quantile", ylim=(0, 1.3 * times[-1]))
    ttt.set(title="TTT", xlabel="share failed", ylabel="share of time on test")
    return legend_below(figure)


@styled
def likelihood_surface(fit: Fit, **two: np.ndarray) -> Figure:
    """Contours of the likelihood over two parameters, the others at their best, on log axes."""
    (across, xs), (up, ys) = two.items()
    loglik = profile(fit, **{across: xs[None, :], up: ys[:, None]})
    drop = np.nan_to_num(max(fit.loglik, np.nanmax(loglik)) - loglik, nan=1e3).clip(0, 1e3)
    figure, levels = Figure(figsize=(6, 3.3)), [0, 0.1, 0.5, 1, 3, 10, 30]
    axes = figure.subplots()
    shades = mpl.colormaps["Blues_r"](np.linspace(0.15, 0.92, len(levels) - 1))
    filled = axes.contourf(xs, ys, drop, levels, colors=shades)
    axes.contour(xs, ys, drop, [3], colors="black", linewidths=1)
    best = np.clip(fit.params[across], xs[0], xs[-1]), np.clip(fit.params[up], ys[0], ys[-1])
    axes.plot(*best, "*", color="white", markeredgecolor="black", markersize=13, clip_on=False)
    axes.set(xscale="log", yscale="log", xlabel=glyph(across), ylabel=glyph(up))
    for axis, values in (axes.xaxis, xs), (axes.yaxis, ys):
        axis.set_minor_formatter(mpl.ticker.NullFormatter())
        if values[-1] < 30 * values[0]:
            axis.set_major_locator(mpl.ticker.MaxNLocator(5))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(mpl.ticker.NullLocator())
    figure.colorbar(filled, label="log-likelihood below the best", format="{x:g}")
    return figure
