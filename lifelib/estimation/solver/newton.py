"""Damped Newton, on a whole batch of problems at once. Arrays are variables × problems.

It is a trust-region method with bounds. Two things are added for lifetime models, whose optimum
often lies at infinity along a curved ridge. A step that repeats is stretched, and a step that has
left the ridge is brought back to it. Start at `minimise`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from lifelib.numerics.arrays import one_hot

TOLERANCE = 2e-10  # on the predicted gain, in units of log-likelihood
FIRST_RADIUS, LONGEST_STEP = 1.0, 60.0
LEAST_RADIUS = 1e-9  # a run whose radius has shrunk to this is stuck
NOISE = 2e-15  # the relative rounding of a value
FAR = 6.0  # a coordinate beyond this, on level ground, is on its way to a limit
LAP, LAPS_TO_CATCH_UP = 6, 10  # a race is judged every so many iterations, and looks so far ahead
CLOSE = 1e-3  # a run that is behind by less stays in a race

# From points, and the problem that each belongs to, to lines as a kernel gives them: see `unpack`.
Evaluate = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Derivatives(NamedTuple):
    value: np.ndarray
    gradient: np.ndarray
    hessian: np.ndarray


class Solution(NamedTuple):
    """Where runs have ended. The last axis of each array runs over them."""

    u: np.ndarray
    value: np.ndarray
    hessian: np.ndarray
    settled: np.ndarray  # no gain is left: it was not stopped, and did not get stuck
    least_curvature: np.ndarray  # in any direction that no bound blocks

    def joined(self, other: "Solution") -> "Solution":
        """The runs of both, side by side."""
        return Solution(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))

    def replace(self, problems: np.ndarray, other: "Solution") -> None:
        """Put the other solution in the place of these problems."""
        for whole, part in zip(self, other, strict=True):
            whole[..., problems] = part


@cache
def _triangle(k: int) -> np.ndarray:
    """Where each entry of the Hessian stands in the output of a kernel."""
    index = np.zeros((k, k), dtype=int)
    index[np.triu_indices(k)] = np.arange(k * (k + 1) // 2) + 1 + k
    return np.maximum(index, index.T)


def unpack(lines: np.ndarray, k: int) -> Derivatives:
    """Split a kernel's lines: the value, k slopes, and the upper triangle of the Hessian."""
    return Derivatives(lines[0], lines[1 : k + 1], lines[_triangle(k)])


class _Direction(NamedTuple):
    step: np.ndarray
    undamped: np.ndarray  # neither the radius nor a negative curvature has changed Newton's step
    least_curvature: np.ndarray


def _newton_step(
    g: np.ndarray, H: np.ndarray, radius: np.ndarray, held: np.ndarray | None
) -> _Direction:
    """A step downhill from the gradient g and the Hessian H, in the variables that are not held.

    Along each of k conjugate directions the curvature is made positive, and large enough to keep
    the step within the radius. So a flat ridge limits only the step along that ridge.
    """
    k = len(g)
    if held is not None:
        g, H = g * ~held, H * ~held * ~held[:, None]
        H[range(k), range(k)] += held
    directions = np.eye(k)[:, :, None].repeat(len(radius), axis=2)
    step, undamped = np.zeros(g.shape), np.ones(len(radius), bool)
    least_curvature = np.array(np.inf)
    for j in reversed(range(k)):
        p = directions[j]
        slope, Hp = (g * p).sum(0), (H * p).sum(1)
        true_curvature, size = (Hp * p).sum(0), abs(p).max(0)
        needed = abs(slope) * size / radius + 1e-14
        least_curvature = np.minimum(least_curvature, true_curvature / size**2)
        curvature = np.maximum(abs(true_curvature), needed)
        undamped &= true_curvature >= needed
        step -= slope / curvature * p
        if j:  # make the remaining directions conjugate to this one
            directions[:j] -= (Hp[:j] / curvature)[:, None] * p
    return _Direction(step, undamped, least_curvature)


@dataclass
class _Runs:
    """The problems that are still running."""

    problems: np.ndarray  # their places in the batch
    u: np.ndarray
    values: np.ndarray  # as `evaluate` gives them
    low: np.ndarray
    high: np.ndarray
    radius: np.ndarray  # of the region in which Newton's step is trusted
    boost: np.ndarray  # by which the last step was stretched
    previous: np.ndarray  # Newton's last step, if it gained more than it promised

    def only(self, keep: np.ndarray) -> "_Runs":
        return _Runs(*(array.take(keep, -1) for array in vars(self).values()))


def _bounded_step(runs: _Runs, g: np.ndarray, H: np.ndarray) -> _Direction:
    """The Newton step with those variables held that it would push through their bounds."""
    at_low, at_high = runs.u <= runs.low, runs.u >= runs.high
    if not (at_low.any() or at_high.any()):
        return _newton_step(g, H, runs.radius, None)
    held = (at_low & (g >= 0)) | (at_high & (g <= 0))
    while True:
        direction = _newton_step(g, H, runs.radius, held)
        leaving = (at_low & (direction.step < 0)) | (at_high & (direction.step > 0))
        if not leaving.any():
            return direction
        held = held | leaving


class _Step(NamedTuple):
    """Newton's step, within the radius and the bounds."""

    newton: np.ndarray
    gain: np.ndarray  # that it promises
    length: np.ndarray  # in the variable that moves most
    undamped: np.ndarray
    least_curvature: np.ndarray


class Race:
    """Gives up the runs that, at their present pace, would not catch their sample's leader.

    Only a run at ordinary values can lead, because far out a formula may cancel and fake a value.
    `to_beat` has a value for each sample that is known to be reached, or ∞.
    """

    def __init__(self, sample: np.ndarray, unit: float, to_beat: np.ndarray) -> None:
        self._sample, self._unit = sample, unit
        self._leader = to_beat.copy()
        self._earlier = np.full(len(sample), np.inf)

    def hopeless(self, runs: _Runs) -> np.ndarray:
        """Which runs to give up, at the end of a lap."""
        value, sample = runs.values[0], self._sample[runs.problems]
        pace = self._earlier[runs.problems] - value
        self._earlier[runs.problems] = value
        return value - self._leader[sample] > LAPS_TO_CATCH_UP * pace + CLOSE * self._unit

    def note(self, runs: _Runs) -> None:
        """Let each run at ordinary values take its sample's lead, if it is ahead."""
        ordinary = (abs(runs.u) <= FAR).all(axis=0)
        np.minimum.at(self._leader, self._sample[runs.problems[ordinary]], runs.values[0, ordinary])


def _next_step(runs: _Runs) -> _Step:
    _, g, H = unpack(runs.values, len(runs.u))
    newton, undamped, least_curvature = _bounded_step(runs, g, H)
    return _Step(newton, -(g * newton).sum(0) / 2, abs(newton).max(0), undamped, least_curvature)


def _settled(runs: _Runs, step: _Step, unit: float, enough: float) -> tuple[np.ndarray, np.ndarray]:
    """Which runs have no gain left, and which have *arrived*.

    A run has arrived if its last step is so short that it can be taken without evaluating its end.
    """
    gain, length, undamped = step.gain, step.length, step.undamped
    noise = NOISE * abs(runs.values[0])
    arrived = undamped & (length < 2e-4) & (gain < 1e-6 * unit + noise)
    level = gain < np.where(undamped, TOLERANCE, TOLERANCE / 1000) * unit + noise
    if enough:
        arrived |= undamped & (length < 0.1) & (gain < 100 * enough * unit)
        level |= undamped & (gain < enough * unit)
    # Within a tiny radius any gain is small, which proves nothing.
    settled = arrived | (level & (undamped | (runs.radius > 1e-3)))
    return settled & (runs.values[0] < np.inf), arrived


def _record(
    result: Solution,
    runs: _Runs,
    step: _Step,
    over: np.ndarray,
    settled: np.ndarray,
    arrived: np.ndarray,
) -> None:
    """Write the runs that are over into the result."""
    rows = runs.problems[over]
    f, _, H = unpack(runs.values, len(runs.u))
    last = np.where(arrived, step.newton, 0.0)
    result.u[:, rows] = (runs.u + last).clip(runs.low, runs.high)[:, over]
    result.value[rows] = np.where(arrived & settled, f - step.gain, f)[over]
    result.hessian[:, :, rows] = H[:, :, over]
    result.least_curvature[rows] = step.least_curvature[over]
    result.settled[rows] = settled[over]


def _stretched(runs: _Runs, step: _Step, slow: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """The move to try, and which runs seem to be on the way to a limit.

    There Newton's steps keep their length, so such steps are stretched more each time.
    """
    u, ratio = runs.u, step.newton / runs.previous
    repeated = (ratio > 0.8) & (ratio < 1.6)
    running = (repeated & (abs(step.newton) > 0.3)).any(0)
    runs.boost = np.where(running, np.minimum(3 * runs.boost, LONGEST_STEP / step.length), 1.0)
    move = step.newton * np.where(repeated, runs.boost, 1.0)
    for j in slow:  # take the step in ln u, in which this variable's ridge is straight
        move[j] = np.where(u[j] > 2, u[j] * np.expm1(np.minimum(move[j] / u[j], 1)), move[j])
    return move, running


def _back_to_the_ridge(
    evaluate: Evaluate,
    runs: _Runs,
    move: np.ndarray,
    trial: np.ndarray,
    tried: np.ndarray,
    to_beat: np.ndarray,
) -> None:
    """Mend the trials that went uphill because a straight move left a curved ridge.

    The variable that moved most is held, and the others take a Newton step of their own. The points
    `trial` and their values `tried` are changed in place.
    """
    k, rows = len(trial), np.flatnonzero(tried[0] > to_beat)
    if k == 1 or not rows.size:
        return
    f, g, H = unpack(tried[:, rows], k)
    held = one_hot(abs(move[:, rows]).argmax(0), k)
    back = _newton_step(g, H, np.full(len(rows), FIRST_RADIUS), held).step
    hopeful = f + 0.55 * (g * back).sum(0) < to_beat[rows]  # the predicted gain, and a tenth more
    if hopeful.any():
        rows, back = rows[hopeful], back[:, hopeful]
        trial[:, rows] = np.clip(trial[:, rows] + back, runs.low[:, rows], runs.high[:, rows])
        tried[:, rows] = evaluate(trial[:, rows], runs.problems[rows])


def _as_far_as_the_bounds(runs: _Runs, move: np.ndarray) -> np.ndarray:
    """The end of the move, or else the point where it first meets a bound: exactly on that."""
    to_bound = np.where(move > 0, runs.high, runs.low) - runs.u
    room = np.where(move != 0, to_bound / move, np.inf).min(0)
    share = np.minimum(room * (1 + 1e-12) + 1e-12, 1)
    return np.clip(runs.u + move * share, runs.low, runs.high)


def _advance(
    evaluate: Evaluate, runs: _Runs, step: _Step, rounding: np.ndarray, slow: Sequence[int]
) -> None:
    """Try the step, take it where it leads down, and adjust the radius."""
    f = runs.values[0]
    move, running = _stretched(runs, step, slow)
    trial = _as_far_as_the_bounds(runs, move)
    tried = evaluate(trial, runs.problems)
    slack = np.where(step.gain < 10 * rounding, rounding, 0.0)  # where rounding may hide the gain
    _back_to_the_ridge(evaluate, runs, move, trial, tried, f + slack)
    fall = f - tried[0]
    better = (fall > -NOISE * abs(f) - slack) & np.isfinite(tried.sum(0))
    grown = np.where(fall > 0.5 * step.gain, np.maximum(runs.radius, 2 * step.length), runs.radius)
    shrunk = np.where(running, runs.radius, np.minimum(step.length, runs.radius) / 4)
    runs.radius = np.minimum(np.where(better, grown, shrunk), LONGEST_STEP)
    runs.previous = np.where(better & (fall > step.gain), step.newton, 0.0)
    runs.u, runs.values = np.where(better, trial, runs.u), np.where(better, tried, runs.values)


@np.errstate(all="ignore")
def minimise(
    evaluate: Evaluate,
    start: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    unit: float,
    iterations: int,
    rounding: np.ndarray,
    enough: float = 0.0,
    slow: Sequence[int] = (),
    race: Race | None = None,
) -> Solution:
    """Minimise each problem from its start, within `low` and `high`.

    `evaluate(u, problems)` gives the value, gradient and Hessian triangle of those problems.
    A step that rises by less than a problem's `rounding` is trusted to the derivatives.
    A search for a mere start ends when the gain falls below `enough` units.
    The `slow` variables, once large, move in proportion to their size, as their ridges do.
    A run is given up when its radius has shrunk to nothing, or when it loses the `race`.
    """
    k, m = start.shape
    u, problems = start.clip(low, high), np.arange(m)
    values = evaluate(u, problems)
    values[0, ~np.isfinite(values.sum(0))] = np.inf
    radius = np.full(m, FIRST_RADIUS)
    runs = _Runs(problems, u, values, low, high, radius, np.ones(m), np.zeros((k, m)))
    result = Solution(u.copy(), np.empty(m), np.empty((k, k, m)), np.zeros(m, bool), np.empty(m))
    for iteration in range(iterations + 1):
        step = _next_step(runs)
        settled, arrived = _settled(runs, step, unit, enough)
        stuck = ~(runs.radius > LEAST_RADIUS) | ~np.isfinite(step.gain + runs.values[0])
        over = settled | stuck | (iteration == iterations)
        if race:
            race.note(runs)
            if iteration % LAP == 0:
                over |= race.hopeless(runs)
        if over.any():
            _record(result, runs, step, over, settled, arrived)
            if over.all():
                break
            keep = np.flatnonzero(~over)
            runs, step = runs.only(keep), _Step(*(array.take(keep, -1) for array in step))
        _advance(evaluate, runs, step, rounding[runs.problems], slow)
    return result
