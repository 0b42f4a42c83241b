"""What the parts share: the papers' configurations, a clock and a table."""

import subprocess
import sys
from functools import cache
from time import process_time

import lifelib
from lifelib.reading.datasets import published

_SIMULATIONS = {
    "alw": ("alw", 1, 2, 3, 4, 5),
    "maptw": ("maptw", 1),
    "apopw": ("apopw", 1, 2, 3, 4),
    "lambert_lomax": ("lambert", 2, 3, 4),
}

# A process inherits its parent's peak memory, so a small one stands between.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.check_call(sys.argv[1:])
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


@cache
def configurations(key):
    """The true parameters of the paper's simulation, a row each."""
    if key == "swgal":  # its paper has no simulation
        return [{"theta": 0.5, "beta": 1}, {"theta": 1.5, "beta": 1}, {"theta": 1, "beta": 2}]
    table = published(*_SIMULATIONS[key])[list(lifelib.model(key).parameters)]
    return table.drop_duplicates().astype(float).to_dict("records")


def timed(function, *arguments, **keywords):
    """The result of a call, and the processor time that it took."""
    began = process_time()
    result = function(*arguments, **keywords)
    return result, process_time() - began


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def in_a_new_process(code):
    """What the code prints, and the processor time and peak memory (MB) of its process."""
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, "-c", code]
    *printed, seconds, peak = subprocess.check_output(command, text=True).split()
    return (
        " ".join(printed),
        float(seconds),
        int(peak) / 2 ** (20 if sys.platform == "darwin" else 10),
    )
