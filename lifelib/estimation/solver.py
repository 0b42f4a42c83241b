"""Damped Newton, on a whole batch of problems at once. Arrays are variables × problems."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

TOLERANCE = 2e-10  # on the predicted gain, in units of log-likelihood
FIRST_RADIUS, LONGEST_STEP = 1.0, 60.0

Evaluate = Callable[[np.ndarray, np.ndarray], np.ndarray]


class Solution(NamedTuple):
    u: np.ndarray
    value: np.ndarray
    hessian: np.ndarray
    settled: np.ndarray  # no gain is left: it was not stopped, and did not get stuck
    softest: np.ndarray  # the least curvature, in any direction that no bound blocks


@cache
def _triangle(k: int) -> np.ndarray:
    """Where each entry of the Hessian stands in the output of a kernel."""
    index = np.zeros((k, k), dtype=int)
    index[np.triu_indices(k)] = np.arange(k * (k + 1) // 2) + 1 + k
    return np.maximum(index, index.T)


def unpack(values: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return values[0], values[1 : k + 1], values[_triangle(k)]


def _newton_step(
    g: np.ndarray, H: np.ndarray, radius: np.ndarray, held: np.ndarray | None
) -> tuple[np.ndarray, ...]:
    """A step downhill, whether it is Newton's own, and the least curvature.

    Along each of k conjugate directions the curvature is made positive, and large enough to keep
    the step within the radius. So a flat ridge limits only the step along that ridge.
    """
    k = len(g)
    if held is not None:
        g, H = g * ~held, H * ~held * ~held[:, None]
        H[range(k), range(k)] += held
    directions = np.eye(k)[:, :, None].repeat(len(radius), axis=2)
    step, pure, softest = np.zeros(g.shape), np.ones(len(radius), bool), np.array(np.inf)
    for j in reversed(range(k)):
        p = directions[j]
        slope, pull = (g * p).sum(0), (H * p).sum(1)
        true_curvature, size = (pull * p).sum(0), abs(p).max(0)
        least = abs(slope) * size / radius + 1e-14
        softest = np.minimum(softest, true_curvature / size**2)
        curvature = np.maximum(abs(true_curvature), least)
        pure &= true_curvature >= least
        step -= slope / curvature * p
        if j:
            directions[:j] -= (pull[:j] / curvature)[:, None] * p
    return step, pure, softest


def _bounded_step(
    u: np.ndarray, g: np.ndarray, H: np.ndarray, radius: np.ndarray, box: tuple[np.ndarray, ...]
) -> tuple[np.ndarray, ...]:
    """The Newton step with those variables held that it would push through their bounds."""
    at_low, at_high = u <= box[0], u >= box[1]
    if not (at_low.any() or at_high.any()):
        return _newton_step(g, H, radius, None)
    held = at_low & (g >= 0) | at_high & (g <= 0)
    while True:
        step, pure, softest = _newton_step(g, H, radius, held)
        leaving = at_low & (step < 0) | at_high & (step > 0)
        if not leaving.any():
            return step, pure, softest
        held = held | leaving


def _back_to_the_ridge(
    evaluate: Evaluate,
    trial: np.ndarray,
    tried: np.ndarray,
    to_beat: np.ndarray,
    step: np.ndarray,
    box: tuple[np.ndarray, ...],
    problems: np.ndarray,
) -> None:
    """Mend, in place, the trials that went uphill because a straight step left a curved ridge.

    The variable that moved most is held, and the others take a Newton step of their own.
    """
    k, rows = len(trial), np.flatnonzero(tried[0] > to_beat)
    if k == 1 or not rows.size:
        return
    f, g, H = unpack(tried[:, rows], k)
    held = np.arange(k)[:, None] == abs(step[:, rows]).argmax(0)
    back, _, _ = _newton_step(g, H, np.full(len(rows), FIRST_RADIUS), held)
    hopeful = f + 0.55 * (g * back).sum(0) < to_beat[rows]  # the predicted gain, and a tenth more
    if hopeful.any():
        rows, back = rows[hopeful], back[:, hopeful]
        trial[:, rows] = np.clip(trial[:, rows] + back, box[0][:, rows], box[1][:, rows])
        tried[:, rows] = evaluate(trial[:, rows], problems[rows])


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
    bent: Sequence[int] = (),
) -> Solution:
    """Minimise each problem from its start, within `low` and `high`.

    `evaluate(u, problems)` gives the value, gradient and Hessian triangle of those problems.
    A step that rises by less than a problem's `rounding` is trusted to the derivatives.
    A search for a mere start ends when the gain falls below `enough` units.
    The `bent` variables, once large, move in proportion to their size, as their ridges do.
    """
    k, m = start.shape
    u, live = start.clip(low, high), np.arange(m)
    values = evaluate(u, live)
    values[0, ~np.isfinite(values.sum(0))] = np.inf
    radius, boost, previous = np.full(m, FIRST_RADIUS), np.ones(m), np.zeros((k, m))
    result = Solution(u.copy(), np.empty(m), np.empty((k, k, m)), np.zeros(m, bool), np.empty(m))
    for iteration in range(iterations + 1):
        f, g, H = unpack(values, k)
        newton, pure, softest = _bounded_step(u, g, H, radius, (low, high))
        gain, length = -(g * newton).sum(0) / 2, abs(newton).max(0)
        noise = 2e-15 * abs(f)
        # Newton's last step is so short that it needs no checking.
        arrived = pure & (length < 2e-4) & (gain < 1e-6 * unit + noise)
        if enough:
            arrived |= pure & (length < 0.1) & (gain < 100 * enough * unit)
        level = gain < np.where(pure, TOLERANCE, TOLERANCE / 1000) * unit + noise
        if enough:
            level |= pure & (gain < enough * unit)
        settled = (arrived | level & (pure | (radius > 1e-3))) & (f < np.inf)
        over = settled | ~(radius > 1e-9) | ~np.isfinite(gain + f) | (iteration == iterations)
        if over.any():
            rows, last = live[over], np.where(arrived, newton, 0.0)
            result.u[:, rows] = (u + last).clip(low, high)[:, over]
            result.value[rows] = np.where(arrived & settled, f - gain, f)[over]
            result.hessian[:, :, rows], result.softest[rows] = H[:, :, over], softest[over]
            result.settled[rows] = settled[over]
            if over.all():
                break
            state = u, values, low, high, radius, boost, previous, newton, gain, length, noise, live
            keep = np.flatnonzero(~over)
            u, values, low, high, radius, boost, previous, newton, gain, length, noise, live = (
                array.take(keep, -1) for array in list[np.ndarray](state)
            )
        # On the way to a limit, Newton's steps keep their length. Such steps are stretched.
        ratio = newton / previous
        steady = (ratio > 0.8) & (ratio < 1.6)
        running = (steady & (abs(newton) > 0.3)).any(0)
        boost = np.where(running, np.minimum(3 * boost, LONGEST_STEP / length), 1.0)
        step = newton * np.where(steady, boost, 1.0)
        for j in bent:
            step[j] = np.where(u[j] > 2, u[j] * np.expm1(np.minimum(step[j] / u[j], 1)), step[j])
        room = np.where(step != 0, (np.where(step > 0, high, low) - u) / step, np.inf).min(0)
        trial = np.clip(u + step * np.minimum(room * (1 + 1e-12) + 1e-12, 1), low, high)
        tried = evaluate(trial, live)
        unseen = np.where(gain < 10 * rounding[live], rounding[live], 0.0)
        _back_to_the_ridge(evaluate, trial, tried, values[0] + unseen, step, (low, high), live)
        fall = values[0] - tried[0]
        better = (fall > -noise - unseen) & np.isfinite(tried.sum(0))
        grown = np.where(fall > 0.5 * gain, np.maximum(radius, 2 * length), radius)
        shrunk = np.where(running, radius, np.minimum(length, radius) / 4)
        radius = np.minimum(np.where(better, grown, shrunk), LONGEST_STEP)
        previous = np.where(better & (fall > gain), newton, 0.0)
        u, values = np.where(better, trial, u), np.where(better, tried, values)
    return result
