"""Why a fit has the status that it has, as data and in words. The batch has one sample."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lifelib.distributions.model import Parameter, glyph
from lifelib.estimation.solver.batch import BOUNDARY, CONVERGED, FAILED, LEVEL, Batch, Estimates
from lifelib.estimation.solver.newton import FAR


class Diagnosis(NamedTuple):
    """What a `Fit` has under the same names."""

    reasons: tuple[str, ...]
    limits: dict[str, str]
    lower_bound: bool = False
    identified: bool = True


def diagnosis(batch: Batch, estimates: Estimates) -> Diagnosis:
    status = estimates.status[0]
    if status == CONVERGED:
        return Diagnosis(("an optimum inside the parameter space",), {})
    if status == FAILED:
        return Diagnosis((_cause_of_failure(estimates),), {}, lower_bound=True)
    words, limits = _limit(batch, estimates) if status == BOUNDARY else ("", {})
    reasons = [words] if words else []
    identified = False
    if batch.redundant and not batch.held.any():
        names = ", ".join(glyph(batch.specs[j].name) for j in batch.redundant)
        reasons.append(f"not identified: other parameters do all that {names} does")
    elif not words:
        reasons.append("not identified: the criterion is level along a ridge")
    else:
        identified = True
    stopped_short = bool(status == BOUNDARY and _stopped_short(batch, estimates))
    if stopped_short:
        bound = "log-likelihood is a lower" if batch.method == "mle" else "criterion is an upper"
        reasons.append(f"stopped short, so the {bound} bound")
    return Diagnosis(tuple(reasons), limits, stopped_short, identified)


def _cause_of_failure(estimates: Estimates) -> str:
    if np.isinf(estimates.solution.value[0]):
        return "the criterion is not finite at any start: give a start nearer to the data"
    if np.isnan(estimates.objective[0]):
        return "an estimate is too large or too small for a double: change the unit of time"
    return "the search stopped before it reached an optimum: try another start"


def _stopped_short(batch: Batch, estimates: Estimates) -> bool:
    """Whether the criterion was still falling: when the search ended, or against a wall."""
    u = estimates.solution.u
    slopes_at_walls = abs(batch.derivatives(u).gradient[batch.at_wall(u)])
    arrived = estimates.solution.settled[0] and np.all(slopes_at_walls < 1e-5 * batch.unit)
    return not arrived or batch.kink is not None


def _running(batch: Batch, estimates: Estimates, bounded: np.ndarray) -> np.ndarray:
    """Which parameters are far out along a direction in which the criterion is level."""
    solution = estimates.solution
    distance = abs(solution.u - batch.origin)[:, 0]
    free = ~batch.held[:, 0] & ~bounded
    free[batch.pinned] = False
    running = np.zeros(len(distance), dtype=bool)
    is_level = solution.least_curvature[0] < LEVEL * batch.unit
    if free.any() and (is_level or not bounded.any()):
        curvature, axes = np.linalg.eigh(solution.hessian[:, :, 0][np.ix_(free, free)])
        level = abs(curvature) <= max(1e-6 * batch.unit, abs(curvature).min())  # one at least
        running[free] = abs(axes[:, level]).max(axis=1) > 1e-3
        running &= distance > min(FAR / 3, distance[free].max() / 2)
    return running


def _end_of(spec: Parameter, value: float, coordinate: float) -> str:
    """The end of its range that a parameter runs to."""
    # Where an exponent sets the unit, as in x^β / α, it can outweigh the coordinate.
    outweighed = not spec.has_fixed_unit and not spec.real and abs(np.log(value)) > 100
    rising = value > 1 if outweighed else coordinate > 0
    if rising:
        return spec.highest
    return "−∞" if spec.is_any_real else spec.lowest


def _with_its_name(parts: list[str], known: Mapping[str, str]) -> str:
    """The parts of a limit, and the model that it is, if that is `known`."""
    for key, name in known.items():
        ends = set(key.split(", "))
        has_more = len(ends) > 1 and ends < set(parts)  # a ridge may carry others along
        if ends == set(parts) or has_more:
            return f"{', '.join(parts)}: {name}"
    return ", ".join(parts)


def _limit(batch: Batch, estimates: Estimates) -> tuple[str, dict[str, str]]:
    """The limit in words, and the end that each parameter runs to."""
    u = estimates.solution.u
    at_wall = (batch.at_wall(u) | batch.too_steep(estimates.solution))[:, 0]
    bounded = batch.blocked(u)[:, 0] & ~at_wall
    leaving = _running(batch, estimates, bounded) | at_wall
    parts, limits = [], {}
    for j, spec in enumerate(batch.specs):
        value = estimates.params[j, 0]
        if bounded[j]:
            place = "a kink of the criterion," if j == batch.kink else "its bound"
            parts.append(f"{glyph(spec.name)} at {place} {value:.6g}")
        elif not spec.real and not 1e-295 < value < 1e295 and not batch.held[j, 0]:
            limits[spec.name] = "∞" if value > 1 else "0"  # as far as a double goes
        elif leaving[j]:
            limits[spec.name] = _end_of(spec, value, (u - batch.origin)[j, 0])
        if spec.name in limits:
            parts.append(f"{glyph(spec.name)} → {limits[spec.name]}")
    return _with_its_name(parts, batch.model.limits), limits
