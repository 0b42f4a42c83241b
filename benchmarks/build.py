"""A clean `make` and then a small rerun, for the release and the last commit, on idle cores."""

import os
import resource
import subprocess
from time import perf_counter

from benchmarks.common import header, row
from benchmarks.release import MISSING, RELEASE, checkout

ONE_CELL = """
configurations: [{alpha: 0.8, beta: 1.5, theta: 1.2}]
sample_sizes: [100]
methods: [mle]
replications: 200
"""
STEPS = {
    "Clean `make`": (),
    "Then one cell of ALW, 200 replications": ("chapter", "NAME=alw", "PARAMS=one_cell.yaml"),
}
_INHERITED = "LIFELIB_CACHE", "MAKEFLAGS", "MAKELEVEL", "PYTHONPATH", "VIRTUAL_ENV"


def make(folder, *arguments):
    """The seconds on the wall, and of processor time, that a target takes."""
    environment = {name: value for name, value in os.environ.items() if name not in _INHERITED}
    environment["PWD"] = str(folder)
    used, began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), perf_counter()
    done = subprocess.run(
        ["make", *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(f"make {' '.join(arguments)} failed:\n{done.stdout}{done.stderr}")
    return perf_counter() - began, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used


def measure(commit):
    """The times of each step in a fresh checkout. Installing its environment is not timed."""
    with checkout(commit) as folder:
        if folder is None:
            return None
        (folder / "one_cell.yaml").write_text(ONE_CELL)
        make(folder, ".venv/.installed")
        return [make(folder, *arguments) for arguments in STEPS.values()]


def main():
    theirs, ours = measure(RELEASE), measure("HEAD")
    if ours is None:
        print("This part needs a clone of the repository, and git.")
    elif theirs is None:
        header("Build", "Seconds")
        for step, (seconds, _) in zip(STEPS, ours, strict=True):
            row(step, f"{seconds:.1f}")
        print(f"\n{MISSING}")
    else:
        header("Build", f"{RELEASE}, seconds", "Now", "Ratio", "Ratio in processor time")
        for step, old, new in zip(STEPS, theirs, ours, strict=True):
            ratios = (f"{a / b:.2f}" for a, b in zip(new, old, strict=True))
            row(step, f"{old[0]:.1f}", f"{new[0]:.1f}", *ratios)
