"""R's `survreg` and `optim` beside `fit` and `fit_many`, at n = 100. The two sides take turns."""

import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import lifelib
from benchmarks.batch import draw
from benchmarks.common import header, row, timed

ROUNDS, SHARED = 7, 300


def in_r(fitter, samples, starts):
    """The seconds a fit, and the log-likelihoods."""
    with TemporaryDirectory() as folder:
        np.savetxt(file := Path(folder, "samples.csv"), np.hstack([starts, samples]), delimiter=",")
        command = ["Rscript", Path(__file__).with_name("peers.R"), fitter, file]
        seconds, *logliks = map(float, subprocess.check_output(command).split())
    return seconds / len(samples), np.array(logliks)


def compare(name, ours, fitter, samples, starts):
    """`ours()` gives the objectives of the samples, of which R fits the first."""
    ours()
    times = []
    for _ in range(ROUNDS):
        objectives, seconds = timed(ours)
        their_time, logliks = in_r(fitter, samples[:SHARED], starts[:SHARED])
        times.append((seconds / len(samples), their_time))
    speed_up = np.median([theirs / mine for mine, theirs in times])
    no_worse = np.mean(np.array(objectives)[:SHARED] + logliks <= 1e-6)
    medians = (f"{1e6 * seconds:,.0f}" for seconds in np.median(times, axis=0))
    row(name, *medians, f"{speed_up:.2f}", f"{no_worse:.1%}")


def main():
    if not shutil.which("Rscript"):
        print("Rscript is not on the PATH, so R is left out.")
        return
    versions = 'cat(R.version.string, "with survival", format(packageVersion("survival")))'
    found = subprocess.run(["Rscript", "-e", versions], capture_output=True, text=True)
    if found.returncode:
        print("R lacks its package survival, so it is left out.")
        return
    print(found.stdout, end="\n\n")
    header("Task", "lifelib, µs a fit", "R, µs a fit", "Speed-up", "No worse")
    weibulls = lifelib.model("weibull")(shape=1.5, scale=2).rvs((SHARED, 100), random_state=1)

    def one_by_one():
        return [lifelib.fit("weibull", times).objective for times in weibulls]

    compare("One Weibull fit, `survreg`", one_by_one, "survreg", weibulls, np.ones((SHARED, 3)))
    samples, truth = draw("alw", 100, 5000)
    start = {name: values.to_numpy() for name, values in truth.items()}

    def at_once():
        return lifelib.fit_many("alw", samples, start=start).objective

    compare("ALW from the truth, `optim`", at_once, "optim", samples, truth.to_numpy())
