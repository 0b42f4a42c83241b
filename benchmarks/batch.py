"""`fit_many` against a loop over SciPy's L-BFGS-B, from the same starts, on one core."""

from itertools import product

import numpy as np
import pandas as pd

import lifelib
from benchmarks.common import configurations, header, row, timed
from benchmarks.handwritten import criterion, fit_loop
from lifelib.distributions.catalog import PROPOSED
from lifelib.estimation.criteria import CRITERIA

# n: the samples that fit_many fits, and how many of them the slow loop fits too
SIZES = {25: (5000, 100), 100: (5000, 200), 1000: (500, 50)}
QUICK_SIZES = {100: (2500, 36), 1000: (250, 24)}


def draw(key, n, count):
    """Samples that take the paper's configurations in turn, and the true values of each."""
    listed = pd.DataFrame(configurations(key))
    truth = listed.iloc[np.arange(count) % len(listed)]
    arrays = {name: values.to_numpy()[:, None] for name, values in truth.items()}
    return lifelib.model(key)(**arrays).rvs((count, n), random_state=n), truth


@np.errstate(all="ignore")
def score(key, method, sample, estimates):
    """The criterion at either side's estimates, by the same code."""
    model, x = lifelib.model(key), np.sort(sample)
    try:
        d = model(**dict(zip(model.parameters, estimates, strict=True)))
    except ValueError:
        return np.inf
    value = -d.logpdf(x).sum() if method == "mle" else criterion(method, len(x))(d.cdf(x), d.sf(x))
    return np.inf if np.isnan(value) else value


def measure(key, method, samples, truth, shared):
    start = {name: values.to_numpy() for name, values in truth.items()}
    lifelib.fit_many(key, samples[:2], method, start=dict(truth.iloc[0]))  # generates the code
    ours, our_time = timed(lifelib.fit_many, key, samples, method, start=start)
    theirs, their_time = timed(fit_loop, key, method, samples[:shared], truth.to_numpy()[:shared])
    gaps = np.array(
        [
            score(key, method, x, a) - score(key, method, x, b)
            for x, a, b in zip(samples, ours[list(start)].to_numpy(), theirs, strict=False)
        ]
    )
    return {
        "model": key,
        "method": method,
        "ours": our_time / len(samples),
        "theirs": their_time / shared,
        "no_worse": np.mean(gaps <= 1e-6),
        "better": np.mean(gaps < -1e-6),
        "failed": np.mean(ours.status == "failed"),
    }


def cells(n, count, shared):
    drawn = {key: draw(key, n, count) for key in PROPOSED}
    pairs = product(PROPOSED, CRITERIA)
    table = pd.DataFrame(measure(key, method, *drawn[key], shared) for key, method in pairs)
    return table.assign(ratio=table.theirs / table.ours)


def main(quick=False):
    tables = {n: cells(n, *counts) for n, counts in (QUICK_SIZES if quick else SIZES).items()}
    for n, table in tables.items():
        header(f"Speed-up, n = {n}", *CRITERIA, "No worse", "Failed")
        for key, part in table.groupby("model", sort=False):
            quality = f"{part.no_worse.mean():.2%}", f"{part.failed.mean():.3%}"
            row(key, *(f"{ratio:.0f}" for ratio in part.ratio), *quality)
        print()
    speed = "lifelib, µs a fit", "SciPy, µs a fit", "Median speed-up", "Least"
    header("n", *speed, "No worse", "Better", "Failed")
    for n, t in tables.items():
        times = 1e6 * t.ours.median(), 1e6 * t.theirs.median(), t.ratio.median(), t.ratio.min()
        quality = f"{t.no_worse.mean():.2%}", f"{t.better.mean():.1%}", f"{t.failed.mean():.3%}"
        row(n, *(f"{value:,.0f}" for value in times), *quality)
