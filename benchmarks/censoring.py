"""Fits with intervals, late entry and covariates: beside lifelines', and as the rows grow."""

import tracemalloc
import warnings
from functools import partial

import lifelines
import numpy as np
import pandas as pd

import lifelib
from benchmarks.common import header, row, timed

ROUNDS = 3
KINDS = ("intervals", "late entry", "covariates", "all three")
PEERS = {
    "weibull": ("scale", lifelines.WeibullFitter, lifelines.WeibullAFTFitter),
    "lognormal": ("mu", lifelines.LogNormalFitter, lifelines.LogNormalAFTFitter),
}


def draw(kind, n):
    """Weibull lifetimes, a quarter of them right-censored. No two rows are equal."""
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"age": rng.normal(size=n), "sex": rng.integers(2, size=n)})
    scale = 10 * np.exp((0.3 * frame.age - 0.5 * frame.sex) * (kind in KINDS[2:]))
    entry = rng.uniform(0, 4, n) * (kind in KINDS[1::2])
    life = scale * ((entry / scale) ** 1.5 + rng.exponential(size=n)) ** (1 / 1.5)
    gap, stop = rng.uniform(1, 3, n), entry + rng.exponential(25, n)
    lower = entry + np.floor((life - entry) / gap) * gap
    ends = (lower + 1e-9, lower + gap) if kind in KINDS[::3] else (life, life)
    failed = life < stop
    lower, upper = np.where(failed, ends[0], stop), np.where(failed, ends[1], np.inf)
    return frame.assign(lower=lower, upper=upper, entry=entry)


def ours(key, kind, data):
    covariates = {PEERS[key][0]: data[["age", "sex"]]} if kind in KINDS[2:] else None
    found = lifelib.fit(key, data.lower, upper=data.upper, entry=data.entry, covariates=covariates)
    return found.loglik


def theirs(key, kind, data):
    _, plain, regression = PEERS[key]
    failed, entry = data.upper < np.inf, {"entry_col": "entry"} if kind == KINDS[3] else {}
    if kind == "intervals":
        found = plain().fit_interval_censoring(data.lower, data.upper)
    elif kind == "late entry":
        found = plain().fit(data.lower, failed, entry=data.entry)
    elif kind == "covariates":
        found = regression().fit(data[["lower", "age", "sex"]].assign(e=failed), "lower", "e")
    else:
        found = regression().fit_interval_censoring(data.copy(), "lower", "upper", **entry)
    return found.log_likelihood_


def fastest(call):
    """Its result, and its least time. A first call, which may generate code, is not timed."""
    return call(), min(timed(call)[1] for _ in range(ROUNDS))


def peak(call):
    tracemalloc.start()
    call()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size / 2**20


def main():
    warnings.simplefilter("ignore")
    print("lifelines", lifelines.__version__, end="\n\n")
    header("1,000 rows", "Model", "lifelib, ms", "lifelines, ms", "Speed-up", "Higher loglik by")
    for kind in KINDS:
        for key in PEERS:
            calls = (partial(side, key, kind, draw(kind, 1000)) for side in (ours, theirs))
            (found, mine), (other, peer) = map(fastest, calls)
            times = f"{1e3 * mine:.1f}", f"{1e3 * peer:.0f}", f"{peer / mine:.0f}"
            row(kind, key, *times, f"{found - other:.1e}")
    print()
    header("Rows, with all three", "Model", "Seconds", "Peak MB")
    for key in PEERS:
        for n in 10_000, 100_000, 1_000_000:
            call = partial(ours, key, KINDS[3], draw(KINDS[3], n))
            row(f"{n:,}", key, f"{timed(call)[1]:.3f}", f"{peak(call):.1f}")
