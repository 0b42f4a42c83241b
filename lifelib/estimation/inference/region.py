"""The profile interval of a quantity: its least and greatest value in the confidence region.

SLSQP climbs to each from the estimate. Unless that ends where a quadratic log-likelihood would put
it, further climbs start from the best points of the walks along every coordinate. If the best of
all lies where the region runs off to infinity, the end is the quantity's limit there.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from lifelib.estimation.inference.quantities import (
    ROUNDING,
    STEPS,
    Height,
    Quantity,
    height_of,
    slope,
    way_off_a_plateau,
)
from lifelib.estimation.inference.walks import Point, Profile, Trial
from lifelib.estimation.solver.batch import POLISH
from lifelib.numerics.arrays import one_hot

STAGES = 40  # runs of SLSQP in one climb, before it gives up
OUTSIDE = -1e10  # the room at a point that has no likelihood, since SLSQP needs a finite one
HUGE = 1e150  # a quantity that passes this is infinite, and one that falls below its inverse is 0
GRID = (-20, -10, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 10, 20)  # to look for further optima
REACH = 230.0  # of a coordinate that has no wall
NEARER = 0.75  # a limit is judged from the far end of the region, and from this share of the way
SETTLED, RUNNING = 0.05, 0.5  # relative changes still to come: below, a limit; above, none


class Summit(NamedTuple):
    """Where a climb ended, and whether it `arrived` or gave up."""

    height: float
    u: np.ndarray
    arrived: bool = True


def _slope(height: Height, u: np.ndarray, axes: np.ndarray) -> np.ndarray:
    return slope(lambda t: height(u + axes @ t), np.zeros(axes.shape[1]))


def _scale(value: float) -> float:
    """What a change is measured against. A probability near 1 needs its digits as one near 0."""
    return min(abs(value), abs(1 - abs(value)))


def _beside_a_pole(height: Height, u: np.ndarray, axes: np.ndarray, best: float) -> Summit:
    """End a climb that has no finite slope. It has arrived if the height is infinite nearby."""
    around = np.max([height(u + STEPS[0] * step) for step in (*axes.T, *-axes.T)])
    return Summit(np.fmax(best, around), u, arrived=around == np.inf)


def _extrapolated(inner: Summit, outer: Summit) -> float:
    """The limit of a height that is still rising far out, or NaN if the two summits do not tell.

    The rise over the last quarter of the way is carried on as that of a term in 1/u.
    """
    to_come = (outer.height - inner.height) * NEARER / (1 - NEARER)
    if to_come > RUNNING * abs(outer.height):
        return np.inf if outer.height > 0 else 0.0
    if outer.arrived and to_come < SETTLED * _scale(outer.height) + ROUNDING:
        return outer.height + to_come
    return np.nan


class Region:
    """Where the log-likelihood is within z²/2 of its maximum, in the solver's coordinates."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self.batch, self.z = profile, profile.batch, profile.z
        self.free = profile.free

    def _axes(self, point: Point) -> np.ndarray:
        """Directions (k × free) in which a unit step changes the log-likelihood by about 1."""
        stride = np.maximum(abs(point.u[self.free]) / 20, 1)  # far out, steps grow in proportion
        gradient = point.gradient[self.free] * stride
        hessian = np.nan_to_num(point.hessian[np.ix_(self.free, self.free)])
        hessian = hessian * np.outer(stride, stride)
        curvatures, directions = np.linalg.eigh(hessian)
        # Along a ridge or towards a limit, the curvature is no guide.
        sizes = np.maximum(abs(curvatures), 0.25) + (gradient @ directions / self.z) ** 2 / 4
        axes = np.zeros((len(point.u), len(self.free)))
        axes[self.free] = stride[:, None] * directions / np.sqrt(sizes)
        return axes

    @cached_property
    def _box(self) -> np.ndarray:
        """The solver's box, with walls for the coordinates that have none, beyond every walk."""
        seen = np.array([point.u for walk in self.profile.walks.values() for point in walk.path])
        reach = np.maximum(REACH, 2 * abs(seen).max(axis=0))
        return np.clip(self.profile.box, -reach, reach)

    @cached_property
    def _islands(self) -> list[np.ndarray]:
        """Points of the region that no path from its centre need reach.

        Each of the model's coordinates is held at each value of `GRID`, and the others are fitted:
        once from the centre, and once from ordinary values.
        """
        batch, centre = self.batch, self.profile.centre.u
        if batch.model.unimodal:
            return []
        own = self.free[self.free < len(batch.model.specs)]
        moved = np.tile(np.repeat(own, len(GRID)), 2)
        u = np.repeat(np.column_stack([centre, np.clip(centre, -3, 3)]), len(moved) // 2, axis=1)
        u[batch.pinned] = centre[batch.pinned, None]
        hold = one_hot(moved, len(u))
        u = np.clip(np.where(hold, np.resize(GRID, len(moved)), u), *batch.box)
        ends = batch.run(u, np.zeros(len(moved), int), POLISH, hold=hold)
        return list(ends.u[:, ends.value < self.profile.ceiling].T)

    def _stage(
        self, height: Height, u: np.ndarray, axes: np.ndarray, box: np.ndarray, reach: float
    ) -> tuple[Point, bool]:
        """One run of SLSQP from u, at most `reach` along each axis, and whether it succeeded."""
        from scipy.optimize import minimize

        origin, start = np.zeros(len(self.free)), height(u)

        def local(t: np.ndarray) -> float:
            return height(u + axes @ t)

        @lru_cache(maxsize=2)
        def point(*t: float) -> Point:
            return self.profile.point(u + axes @ t)

        size = np.hypot.reduce(slope(local, origin))

        def loss(t: np.ndarray) -> float:  # asinh tames a quantity that grows exponentially
            return float(np.arcsinh(np.nan_to_num((start - local(t)) / size, nan=1e12)))

        def loss_slope(t: np.ndarray) -> np.ndarray:
            slopes = -slope(local, t) / np.hypot(size, start - local(t))
            return np.where(np.isfinite(slopes), slopes, 0.0)

        # The constraints: stay in the region, and within the faces of the box.
        room = {
            "type": "ineq",
            "fun": lambda t: max(point(*t).room, OUTSIDE),
            "jac": lambda t: -point(*t).gradient @ axes if point(*t).room > OUTSIDE else -t,
        }
        near = np.abs(box - u) < 4 * reach * np.abs(axes).sum(axis=1)  # the faces within reach
        inward = np.array([axes, -axes])[near]
        faces = {
            "type": "ineq",
            "fun": lambda t: np.abs(box - u)[near] + inward @ t,
            "jac": lambda t: inward,
        }
        end = minimize(
            loss,
            origin,
            jac=loss_slope,
            method="SLSQP",
            bounds=[(-reach, reach)] * len(origin),
            constraints=[room, faces] if near.any() else [room],
            options={"ftol": 1e-7, "maxiter": 12},
        )
        return self.profile.point(np.clip(u + axes @ end.x, *box)), bool(end.success)

    def _climbed(
        self,
        height: Height,
        u: np.ndarray,
        box: np.ndarray,
        give_up: Callable[[Summit, float], bool] = lambda end, gain: False,
    ) -> Summit:
        """Climb from u in stages, each of which takes its axes and its scale afresh.

        After each, `give_up` is asked, with the stage's end and its gain.
        """
        if self._is_plateau(height, u):
            u = self._off_the_plateau(height, u, box)
        here, best, reach = self.profile.point(u), height(u), 2 * self.z
        for _ in range(STAGES):
            u = here.u
            if best > HUGE:
                return Summit(np.inf, u)
            if -1 / HUGE < best < 0:
                return Summit(0.0, u)
            axes = self._axes(here)
            size = np.hypot.reduce(_slope(height, u, axes))
            negligible = 1e-7 * _scale(best) + 1e-16 * abs(best)
            if size <= negligible < np.inf:
                return Summit(best, u)
            if not np.isfinite(size):
                return _beside_a_pole(height, u, axes, best)
            end, success = self._stage(height, u, axes, box, reach)
            gain = height(end.u) - best if end.room > -self.profile.tolerance else np.nan
            if success and abs(gain) < 1e-5 * size + negligible:
                return Summit(best + max(gain, 0), u)
            if gain > 0:
                here, best, reach = end, height(end.u), min(2 * reach, 100)
                if give_up(Summit(best, here.u), gain):
                    break
            else:
                reach /= 4
                if reach < 1e-4:  # no step, however short, leads higher
                    return Summit(best, u)
        return Summit(best, here.u, arrived=False)

    def _is_plateau(self, height: Height, u: np.ndarray) -> bool:
        """Whether the quantity has rounded to a constant round u."""
        return np.isinf(height(u)) or not _slope(height, u, self._axes(self.profile.point(u))).any()

    def _roomy(self, known: list[np.ndarray]) -> np.ndarray:
        """The known point that is least far out, among those that lie well inside the region."""
        points = [self.profile.centre, *self.profile.points(np.transpose(known))]
        return min((p.u for p in points if p.room > self.z**2 / 8), key=lambda u: abs(u).max())

    def _off_the_plateau(self, height: Height, u: np.ndarray, box: np.ndarray) -> np.ndarray:
        """Go from u towards where the height starts to rise, as far as the region allows."""
        axes = self._axes(self.profile.point(u))
        way = way_off_a_plateau(lambda t: height(u + axes @ t), len(self.free), self.z)
        if way is None:
            return u
        ray = u + np.outer(self.z * np.geomspace(0.1, 32, 50), axes @ way)
        points = self.profile.points(np.clip(ray, *box).T)
        best = max([u, *(point.u for point in points if point.room > 0)], key=height)
        if height(best) > height(u):
            return best
        # The region bends away from the ray, so follow its edge as far as it leads that way.
        onward = way @ np.linalg.pinv(axes)
        end = self._climbed(
            lambda v: float(onward @ (v - u)), u, box, lambda end, _: height(end.u) > height(u)
        )
        return max([u, end.u], key=height)

    def _from_the_centre(self, height: Height) -> Summit:
        """Climb from the estimate, for as long as the region looks like a quadratic's."""
        u, box = self.profile.centre.u, self.profile.box
        return self._climbed(height, u, box, lambda end, _: not self._is_regular(end))

    def _is_regular(self, summit: Summit) -> bool:
        """Whether a summit lies where a quadratic log-likelihood would have its edge."""
        centre = self.profile.centre
        step = summit.u - centre.u
        return summit.arrived and abs(np.sqrt(step @ centre.hessian @ step) / self.z - 1) < 0.15

    def _best_within(self, box: np.ndarray, u: np.ndarray) -> Point:
        """Move u onto the faces of a smaller box, and fit again if that leaves the region."""
        moved = self.profile.point(np.clip(u, *box))
        if moved.room > 0:
            return moved
        point = self.profile.point(u)
        for j in self.free:
            face = np.clip(point.u[j], *box[:, j])
            if face != point.u[j]:
                (point,) = self.profile.best_at([Trial(j, face, point)])
        return self.profile.point(np.clip(point.u, *box))

    def _limit(self, height: Height, summit: Summit) -> float:
        """The summit's height, or its limit if it lies where the region runs on without end.

        To find that, the climb is made again in a box whose far walls are nearer.
        """
        box, u = self._box, summit.u
        is_wall = (box != self.profile.box) | (box == self.profile.walls)
        far = is_wall & (u / box > NEARER)
        if not far.any() or np.isinf(summit.height) or summit.height == 0:
            return summit.height if summit.arrived else np.nan
        nearer = np.where(far, NEARER * u, box)
        start = self._best_within(nearer, u)
        if start.room < 0:
            return np.nan
        inner = self._climbed(height, start.u, nearer)
        if inner.height >= summit.height:
            return inner.height if inner.arrived or summit.arrived else np.nan
        return _extrapolated(inner, summit)

    def _highest(self, height: Height, more: list[np.ndarray]) -> Summit:
        """Climb from the highest known point, and from the highest that is least far out.

        Far out, a ridge may be too narrow to climb along, so the first alone could be a trap.
        """
        walked = [point.u for walk in self.profile.walks.values() for point in walk.path]
        known = list(np.unique(np.clip([*walked, *more], *self._box), axis=0))
        known.sort(key=lambda u: np.fmax(height(u), -np.inf), reverse=True)
        first = self._climbed(height, known[0], self._box)
        out = abs(np.array(known)[:, self.free]).max(axis=1)
        near = known[np.argmax(out < out.min() + 2)]
        if self._is_plateau(height, near):
            near = self._roomy(known)
        if near is known[0] or first.height == np.inf:
            return first

        def follows_the_first(end: Summit, gain: float) -> bool:
            """Whether the second climb is closing in on the first summit from just below it."""
            gone = abs(near - first.u).max() - abs(end.u - first.u).max()
            behind = first.height - end.height
            return gone > 2 and behind > 0 and behind + gain < 0.02 * _scale(first.height)

        second = self._climbed(height, near, self._box, follows_the_first)
        if np.isclose(first.height, second.height, rtol=1e-6, atol=0):
            return first if first.arrived else second
        return second if second.height > first.height else first

    def _greatest(self, height: Height) -> float:
        """The greatest height in the region. One climb serves where the likelihood is regular."""
        if not self.profile.converged:
            return self._limit(height, self._highest(height, self._islands))
        summit = self._from_the_centre(height)
        if self._is_regular(summit) and not any(height(u) > summit.height for u in self._islands):
            return summit.height
        return self._limit(height, self._highest(height, [summit.u, *self._islands]))

    def range_of(self, quantity: Quantity) -> tuple[float, float]:
        """The least and the greatest value. An end that no search settles is NaN."""
        down, up = (height_of(self.batch, quantity, side) for side in (-1, 1))
        if not self.free.size:
            return up(self.profile.centre.u), up(self.profile.centre.u)
        return 0.0 - self._greatest(down), self._greatest(up)
