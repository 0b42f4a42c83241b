"""The samples of a study: complete, or under Type I, Type II or progressive Type II censoring."""

from collections.abc import Mapping
from hashlib import sha256
from numbers import Real
from typing import Any

import numpy as np

from lifelib.distributions.properties import Distribution
from lifelib.estimation.solver.batch import Data
from lifelib.messages import unknown, whole_number

# Each scheme takes the `fraction` that is censored, or else this.
SCHEMES = {"type1": "time", "type2": "failures", "progressive": "removals"}
Censoring = Mapping[str, Any]  # a "scheme" by name, with a number or a list: see `simulate`


def uniforms(cell: tuple[float | str, ...], replications: range, each: int) -> np.ndarray:
    """`each` random numbers for each replication, which depend on it and on the cell alone."""
    stream = np.random.PCG64(int.from_bytes(sha256(repr(cell).encode()).digest()))
    stream.advance(replications.start * each)
    return np.random.Generator(stream).random((len(replications), each))


def _check_below(name: str, value: object, top: float, words: str) -> None:
    if not isinstance(value, Real) or not 0 < float(value) < top:
        raise ValueError(f"the censoring {name} must be {words}, not {value!r}")


def check_censoring(censoring: Censoring) -> None:
    if not isinstance(censoring, Mapping) or not isinstance(censoring.get("scheme"), str):
        example = {"scheme": "type2", "fraction": 0.2}
        raise ValueError(f"censoring must be like {example}, not {censoring!r}")
    scheme = censoring["scheme"]
    if scheme not in SCHEMES:
        raise unknown("censoring scheme", scheme, SCHEMES)
    if set(censoring) not in ({"scheme", "fraction"}, {"scheme", SCHEMES[scheme]}):
        raise ValueError(f"{scheme} censoring takes either fraction or {SCHEMES[scheme]}")
    if "fraction" in censoring:
        _check_below("fraction", censoring["fraction"], 1, "between 0 and 1")
    if "time" in censoring:
        _check_below("time", censoring["time"], np.inf, "positive")


def removals(censoring: Censoring | None, n: int) -> np.ndarray:
    """How many working units leave the test at each observed failure."""
    if censoring is None or censoring["scheme"] == "type1":
        return np.zeros(n)
    if "removals" in censoring:
        plan = [whole_number("a removal", r, 0) for r in np.ravel(censoring["removals"]).tolist()]
        if len(plan) + sum(plan) != n:
            raise ValueError(f"{len(plan)} failures and {sum(plan)} removals do not make n = {n}")
        return np.array(plan, dtype=float)
    failures = censoring.get("failures", n - round(n * censoring.get("fraction", 0)))
    m = whole_number(f"the number of failures out of {n}", failures, 1, n)
    if censoring["scheme"] == "type2":
        return np.append(np.zeros(m - 1), n - m)
    return np.diff(np.round(np.linspace(0, n - m, m + 1)))  # as evenly as whole units allow


def draw(
    truth: Distribution, n: int, censoring: Censoring | None, seed: int, replications: range
) -> Data:
    """Draw an ordered sample for each replication.

    From one failure to the next, the cumulative hazard grows by an exponential amount, whose rate
    is the number of units at risk. That holds under any removals, and needs no sorting.
    """
    removed = removals(censoring, n)
    at_risk = np.cumsum((1 + removed)[::-1])[::-1]
    u = uniforms((seed, *truth.params.values(), n), replications, len(removed))
    H = np.cumsum(-np.log1p(-u) / at_risk, axis=1)
    times = truth.at_log_odds(np.log(np.expm1(H)), few=0)
    if not 0 < times.min() <= times.max() < np.inf:
        raise ValueError(f"{truth} gives lifetimes beyond the range of a double")
    if censoring is None:
        return Data(times)
    if censoring["scheme"] != "type1":
        return Data(times, np.ones(len(removed)), removed)
    stop = censoring.get("time") or truth.at_share(censoring["fraction"], above=True)
    return Data.stopped_at(times, stop)
