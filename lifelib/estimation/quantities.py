"""Intervals for any function of the parameters: its least and greatest value over a region.

The profile's region is where the log-likelihood is within z²/2 of its maximum. Wald's is the path
on which the quantity changes fastest, out to z standard errors each way. So an interval never
leaves the quantity's range, whatever that is.
"""

import warnings
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from lifelib.estimation.regression import evaluated
from lifelib.estimation.result import Result
from lifelib.estimation.solver import minimise

Quantity = Callable[[np.ndarray], float]
STAGES, STRIDES, STEP = 40, 8, 1e-4


def quantity(fit: Result, of: Callable[[Any], Any]) -> Quantity:
    """`of` as a function of the values of the parameters."""

    def value(params: np.ndarray) -> float:
        named = dict(zip(fit.params, params.tolist(), strict=True))
        found = evaluated(of, fit.model, fit.sample.design, named)
        if np.size(found) != 1 or np.asarray(found).dtype.kind not in "fiu":
            raise ValueError(f"of must give one number, not {found!r}")
        return float(np.asarray(found).item())

    value(np.array([*fit.params.values()]))  # so that a fault of the function shows at once
    return value


def _slope(height: Callable[[np.ndarray], float], t: np.ndarray) -> np.ndarray:
    steps = STEP * np.eye(len(t))
    return np.array([height(t + step) - height(t - step) for step in steps]) / (2 * STEP)


class Region:
    """Its points are t, for the solver's coordinates u = centre + axes t. Near 0 it is a ball."""

    def __init__(self, fit: Result, z: float, method: str) -> None:
        self.batch, self.centre, covariance = fit.optimum()
        self.z, self.wald = z, method == "wald"
        self.free = free = np.setdiff1d(np.flatnonzero(~self.batch.held), self.batch.pinned)
        self.lowest, _, hessian = self.batch.derivatives(self.centre[:, None])
        block = np.ix_(free, free)
        if not self.wald:  # along a ridge or towards a limit, the curvature is no guide
            curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian[:, :, 0][block]))
            covariance[block] = axes / np.maximum(abs(curvatures), 0.25) @ axes.T
        self.axes = np.zeros((len(self.centre), len(free)))
        self.known = bool(np.isfinite(covariance[block]).all())
        if self.known:
            self.axes[free] = np.linalg.cholesky(covariance[block])
        self._room = lru_cache(maxsize=4)(self._room_at)

    def _u(self, t: np.ndarray) -> np.ndarray:
        return np.clip(self.centre + self.axes @ t, *self.batch.box[:, :, 0])

    def _room_at(self, *point: float) -> tuple[float, np.ndarray]:
        """How far the criterion may still rise, and the gradient of that."""
        t = np.array(point)
        u = self._u(t)[:, None]
        value, gradient, _ = self.batch.derivatives(u)
        room = self.z**2 / 2 - (value - self.lowest)[0]
        slope = -(gradient * (self.batch.blocked(u) == 0))[:, 0] @ self.axes
        return (room, slope) if np.isfinite(room + slope.sum()) else (-1e10, -t)

    @cached_property
    def _outposts(self) -> list[np.ndarray]:
        """Points along the ridges of the region, which a search from its centre may not reach."""
        batch, line = self.batch, np.array([-20, -10, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 10, 20])
        if batch.model.unimodal:
            return []
        moved = np.repeat(self.free[self.free < len(batch.model.specs)], len(line))
        starts = [self.centre, np.clip(self.centre, -3, 3)]
        u, moved = np.repeat(np.transpose(starts), len(moved), axis=1), np.tile(moved, 2)
        each, sample = np.arange(len(moved)), np.zeros(len(moved), int)
        low, high = batch.box[:, :, sample]
        held = np.clip(np.resize(line, len(moved)), low[moved, each], high[moved, each])
        low[batch.pinned] = high[batch.pinned] = u[batch.pinned] = self.centre[batch.pinned, None]
        low[moved, each] = high[moved, each] = held
        ends = minimise(
            lambda u, i: batch.evaluate(u, sample[i]), u, low, high, 1.0, 30, batch.rounding[sample]
        )
        inside = ends.u[:, ends.value < self.lowest[0] + self.z**2 / 2] - self.centre[:, None]
        return list(np.linalg.solve(self.axes[self.free], inside[self.free]).T)

    def _along_the_slope(self, height: Callable[[np.ndarray], float]) -> float:
        """In strides, because on a curved ridge one straight step could end downhill."""
        t = np.zeros(len(self.free))
        best = height(t)
        for _ in range(STRIDES):
            slope = _slope(height, t)
            if not 0 < (size := np.hypot.reduce(slope, initial=0.0)) < np.inf:
                return best if size == 0 or t.any() else np.nan
            t = t + self.z / STRIDES * slope / size
            best = np.maximum(best, height(t))
        return best

    def _climbed(self, height: Callable[[np.ndarray], float], t: np.ndarray) -> float:
        """The greatest height in the region, from t. Each stage takes its scale afresh."""
        from scipy.optimize import minimize

        steps, best, reach = STEP * np.eye(len(t)), height(t), 2 * self.z
        inside = {"type": "ineq", "fun": lambda t: self._room(*t)[0]}
        inside["jac"] = lambda t: self._room(*t)[1]

        slope = partial(_slope, height)

        for _ in range(STAGES):
            size = np.hypot.reduce(slope(t), initial=0.0)
            if size == 0 or best == np.inf:
                return best
            if best == -np.inf:  # an infinite quantity has no slope that leads to its finite values
                return np.nan
            if not np.isfinite(size):  # the quantity becomes infinite within a step
                return np.max([height(t + step) for step in (*steps, *-steps)])
            end = minimize(
                lambda t, best=best, size=size: np.clip((best - height(t)) / size, -1e12, 1e12),
                t,
                jac=lambda t, size=size: np.nan_to_num(-slope(t) / size, posinf=0, neginf=0),
                method="SLSQP",
                bounds=np.add.outer(t, [-reach, reach]),
                constraints=inside,
                options={"ftol": 1e-9, "maxiter": 30},
            )
            if not (self._room(*end.x)[0] > -1e-6 and (found := height(end.x)) >= best):
                if end.success and abs(end.x - t).max() < 1e-3 or reach < 1e-4:
                    return best
                reach /= 4
                continue
            moved, t, gain, best = abs(end.x - t).max(), end.x, found - best, found
            if gain < 1e-7 * size:
                return best
            reach *= 2 if moved > 0.99 * reach else 1
        return np.nan

    def range_of(self, quantity: Quantity) -> tuple[float, float]:
        if not self.known:
            return np.nan, np.nan

        def height(t: np.ndarray, side: int) -> float:
            try:
                return side * quantity(self.batch.space.params(self._u(t), self.batch.shift[0]))
            except (ValueError, ArithmeticError):  # so far out that a parameter has overflowed
                return np.nan

        def end(side: int) -> float:
            if self.wald:
                return side * self._along_the_slope(partial(height, side=side))
            starts, far = [np.zeros(len(self.free))], self._outposts
            if np.isinf(height(starts[0], side)):  # finite values may lie to one side
                ways = np.multiply.outer([-0.9, -0.5, 0.5, 0.9], self.z * np.eye(len(self.free)))
                far = far + [t for t in np.concatenate(ways) if self._room(*t)[0] > 0]
            if far:
                starts.append(far[np.argmax([np.fmax(height(t, side), -np.inf) for t in far])])
            return side * np.fmax.reduce(
                [self._climbed(partial(height, side=side), t) for t in starts]
            )

        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            ends = (end(-1), end(1)) if self.free.size else (height(np.zeros(0), 1),) * 2
        if np.isnan(ends).any():
            warnings.warn("the search for an end of the interval failed: it is NaN", stacklevel=4)
        return ends
