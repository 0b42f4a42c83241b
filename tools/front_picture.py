"""The picture of the front page and the README: one check of each kind, from the book."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.integrate import quad

import lifelib
from lifelib.display.style import COLOURS, STYLE
from lifelib.reading.datasets import published
from tools.editions import ROOT

PRINTED: dict[str, Any] = {"color": COLOURS[1], "linestyle": "--"}
OURS: dict[str, Any] = {"color": COLOURS[0], "linestyle": "-"}


def formula(axes: Axes, theta: float = 3, beta: float = 1) -> None:
    """Draw the printed density of SWGaL beside the derived one."""
    C = beta * (1 + theta)
    A, rate = C - theta, 2 * theta

    def printed(x: np.ndarray) -> np.ndarray:
        constant = A / rate**3 + (2 * A + A**2) / rate**2 + C / rate
        return (C + A * theta * x) * (1 + A * x) * np.exp(-rate * x) / constant

    x, right = np.linspace(0.001, 2 / theta, 200), lifelib.model("swgal")(theta=theta, beta=beta)
    for name, pdf, look in ("printed", printed, PRINTED), ("derived", right.pdf, OURS):
        axes.plot(x, pdf(x), label=f"{name}: area {quad(pdf, 0, 50 / theta)[0]:.2f}", **look)
    axes.set(title="Derive each formula", xlabel="time", ylabel="density of SWGaL")


def simulation(axes: Axes) -> None:
    """Draw one column of APOPW's simulation beside its rerun."""
    rows = published("apopw", 1).query("method == 'mle' and parameter == 'lam'")
    rows = rows[rows.statistic == "mse"]
    truth = rows[["alpha", "lam"]].iloc[0].to_dict()
    study = lifelib.simulate("apopw", [truth], rows.n.tolist(), seed=1, start="truth")
    study = study[study.parameter == "lam"]
    axes.plot(rows.n, rows.printed.astype(float), "o", color=PRINTED["color"], label="printed")
    axes.plot(study.n, study.mse, label="rerun", zorder=1, **OURS)
    axes.set(xscale="log", yscale="log", xlabel="sample size", ylabel="MSE of APOPW's λ")
    axes.set_title("Rerun each simulation")


def fit(axes: Axes) -> None:
    """Draw the printed fit of EGIW to the Kevlar data beside the best one."""
    rows = published("alw", 7).query("model == 'egiw' and statistic == 'estimate'")
    times, estimates = lifelib.dataset("kevlar"), rows.printed.astype(float)
    printed = lifelib.model("egiw")(**dict(zip(rows.parameter, estimates, strict=True)))
    best, x = lifelib.fit("egiw", times).distribution, np.linspace(0.01, times.max(), 300)
    axes.hist(times, np.arange(0, 10, 0.75).tolist(), density=True, color="#DDDDDD")
    for name, d, look in ("printed", printed, PRINTED), ("refitted", best, OURS):
        axes.plot(x, d.pdf(x), label=f"{name}: ℓ = −{-d.logpdf(times).sum():.1f}", **look)
    axes.set(title="Refit each data set", xlabel="life of Kevlar", ylabel="density of EGIW")


def draw() -> Figure:
    figure = Figure(figsize=(8, 2.7))
    for axes, panel in zip(figure.subplots(1, 3), (formula, simulation, fit), strict=True):
        panel(axes)
        axes.set_ylim(top=axes.get_ylim()[1] * 1.25)
        axes.legend(loc="upper right", handlelength=1.8)
    return figure


if __name__ == "__main__":
    with mpl.rc_context(STYLE):
        draw().savefig(ROOT / "docs/three-checks.png", dpi=170)
