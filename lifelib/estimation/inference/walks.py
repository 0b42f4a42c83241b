"""Walks along the profile likelihood, from a fit to the edge of its confidence region.

The region is where the log-likelihood is within z²/2 of its maximum. A walk holds one coordinate,
fits the others, and moves on by Newton's method on the root of the deviance, which is nearly
linear. It ends at the edge, at a user's bound, or at infinity if the profile has levelled off
inside the region. Otherwise it gives up, and its end is NaN. All walks step together, as a batch.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lifelib.estimation.solver.batch import Batch
from lifelib.estimation.solver.newton import FAR
from lifelib.numerics.arrays import one_hot

TRIALS = 80  # fits on one walk
FARTHEST = 12  # a coordinate is followed this far, if its profile is quite level
STILL_RISING = 0.1  # a maximum that is known less well than this gives no region
WALL_EFFECT = 0.02  # of the log-likelihood: an edge that a wall moves by more is the wall's work
NARROW = 1e-6  # where the profile jumps, its edge is found to this
STEEP = 50  # so far outside the region, Newton's step back is too short to be of use
QUITE_LEVEL = 1e4  # a profile is so, if it would stay inside even at this many times its slope


class Point(NamedTuple):
    """A fit with one coordinate held. `room` is how much further its log-likelihood may fall."""

    u: np.ndarray
    room: float
    gradient: np.ndarray
    hessian: np.ndarray
    settled: bool = True


class Trial(NamedTuple):
    """A fit to be made with coordinate j held at `value`, from a point `near` it."""

    j: int
    value: float
    near: Point


class Profile:
    """The confidence region round the estimates `centre`, in the solver's coordinates.

    `stopped_short` is the fit's `lower_bound`. The region is where the solver's sum is below
    `ceiling`. It means nothing unless the fit `has_maximum`.
    """

    def __init__(
        self, batch: Batch, centre: np.ndarray, z: float, converged: bool, stopped_short: bool
    ) -> None:
        self.batch, self.z, self.converged = batch, z, converged
        self.box, self.walls = batch.box[:, :, 0], batch.walls[:, :, 0]
        self.free = np.setdiff1d(np.flatnonzero(~batch.held), batch.pinned)
        value, gradient, hessian = (part[..., 0] for part in batch.derivatives(centre[:, None]))
        unbounded = ~((centre == self.box) & (self.box != self.walls)).any(axis=0)
        # What going twice as far would gain at the present slope. It is exact for a term in 1/u.
        gain_left = float(abs(gradient[unbounded] @ centre[unbounded])) if stopped_short else 0.0
        self.has_maximum = bool(gain_left < STILL_RISING and np.isfinite(value))
        self.ceiling = float(value) - gain_left + z * z / 2
        self.tolerance = 1e-6 + 10 * batch.rounding[0] + 1e-13 * abs(self.ceiling)
        self.centre = Point(centre, self.ceiling - float(value), gradient, hessian)

    def points(self, u: np.ndarray) -> list[Point]:
        """A point for each column of u."""
        values, gradients, hessians = self.batch.derivatives(u, np.zeros(u.shape[1], int))
        known = np.isfinite(values + gradients.sum(axis=0))
        rooms = np.where(known, self.ceiling - values, -np.inf)
        return list(map(Point, u.T, rooms, gradients.T, hessians.T))

    def point(self, u: np.ndarray) -> Point:
        return self.points(u[:, None])[0]

    def tangent(self, point: Point, j: int) -> np.ndarray:
        """How the best values of the other coordinates change with coordinate j."""
        others = [i for i in self.free if i != j and point.u[i] not in self.box[:, i]]
        tangent, hessian = np.eye(len(point.u))[j], np.nan_to_num(point.hessian)
        tangent[others] = -np.linalg.lstsq(hessian[np.ix_(others, others)], hessian[others, j])[0]
        return tangent

    def _fitted(self, trials: list[Trial], widely: bool) -> list[Point]:
        """Fit from the tangent at each near point, and if `widely` from other starts too."""
        usual = [self.centre.u, *self.batch.default_starts()[:, 0].T] if widely else []
        starts = []
        for j, value, near in trials:
            foreseen = near.u + (value - near.u[j]) * self.tangent(near, j)
            some = np.clip([foreseen, near.u, *usual] if widely else [foreseen], *self.box)
            some[:, j] = value
            starts.append(some)
        u, each = np.concatenate(starts).T, len(starts[0])
        hold = one_hot(np.repeat([trial.j for trial in trials], each), len(u))
        ends = self.batch.run(u, np.zeros(u.shape[1], int), 60 if widely else 15, hold=hold)
        best = ends.value.reshape(-1, each).argmin(axis=1) + each * np.arange(len(trials))
        found = zip(self.points(ends.u[:, best]), ends.settled[best], strict=True)
        return [point._replace(settled=settled) for point, settled in found]

    def best_at(self, trials: list[Trial]) -> list[Point]:
        """Make the fits. One start serves a model with one optimum, if it settles."""
        if not self.batch.model.unimodal:
            return self._fitted(trials, widely=True)
        points = self._fitted(trials, widely=False)
        if unsettled := [i for i, point in enumerate(points) if not point.settled]:
            again = self._fitted([trials[i] for i in unsettled], widely=True)
            for i, point in zip(unsettled, again, strict=True):
                points[i] = point
        return points

    @cached_property
    @np.errstate(all="ignore")
    def walks(self) -> dict[tuple[int, int], "Walk"]:
        """The finished walks down (−1) and up (1) each free coordinate."""
        walks = {(j, side): Walk(self, j, side) for j in self.free.tolist() for side in (-1, 1)}
        while going := [walk for walk in walks.values() if not walk.finished]:
            points = self.best_at([walk.trial() for walk in going])
            for walk, point in zip(going, points, strict=True):
                walk.take(point)
        return walks


class Walk:
    """A walk along coordinate j, down (side −1) or up (1).

    `path` has its points in the region, and `end` is the coordinate at which it leaves that.
    """

    def __init__(self, profile: Profile, j: int, side: int) -> None:
        self.profile, self.j, self.side = profile, j, side
        self.path, self.end, self.finished = [profile.centre], np.nan, False
        self._face = profile.box[int(side > 0), j]  # the side of the box that it walks towards
        self._trials = 0
        self._gap = np.inf  # from the last point of the path to the nearest one outside
        tangent = profile.tangent(profile.centre, j)
        curvature = tangent @ profile.centre.hessian @ tangent
        regular = profile.converged and curvature > 0
        self._step = min(profile.z / np.sqrt(curvature), 2) if regular else 0.5
        self._finish_if_far()

    def trial(self) -> Trial:
        """The fit that the walk needs next."""
        last = self.path[-1]
        rest = abs(self._face - last.u[self.j])
        if self._step >= rest:
            self._step = rest
            return Trial(self.j, self._face, last)
        return Trial(self.j, last.u[self.j] + self.side * self._step, last)

    def take(self, point: Point) -> None:
        """Move on, step back or finish, now that the trial has given this point."""
        self._trials += 1
        newton = self._to_the_edge(point)
        if abs(point.room) < self.profile.tolerance:
            self.path.append(point)
            self._finish_at_the_edge(point, newton if newton < np.inf else 0.0)
        elif self._trials > TRIALS or self._step < 1e-13:
            self._finish_short()
        elif point.room > 0:
            self._move_on(point, newton)
        elif self._is_doubtful(point) and self._levels_off(beyond=FAR, margin=QUITE_LEVEL):
            self._finish_short()
        elif not point.settled:
            self._step /= 4
        elif self._step <= NARROW:
            self._finish_at_the_edge(point, -self._step / 2)
        else:
            self._step_back(point, newton)

    def _step_back(self, outside: Point, newton: float) -> None:
        """Shorten a step that has left the region: by Newton's method if it can, or by half."""
        self._gap = self._step
        if outside.room > -STEEP and -0.9 < newton / self._step < 0:
            self._step += newton
        else:
            self._step /= 2

    def _move_on(self, point: Point, newton: float) -> None:
        """Take a point into the path. A gap that has closed is tried again, from close by."""
        self.path.append(point)
        self._gap = self._gap - self._step if self._gap > self._step else np.inf
        if self._gap <= NARROW:
            self._step = self._gap
        else:
            self._step = min(2 * self._step, newton if newton < self._gap else self._gap / 2)
        self._finish_if_far()

    def _to_the_edge(self, point: Point) -> float:
        """Newton's step outwards to the edge, or ∞ if the profile does not fall here."""
        z = self.profile.z
        fall, slope = z * z / 2 - point.room, self.side * point.gradient[self.j]
        if not (slope > 0 and 1e-3 * z * z < fall < np.inf):
            return np.inf
        root = np.sqrt(2 * fall)
        return float((z - root) * root / slope)

    def _wall_effect(self, point: Point) -> float:
        """About what the other coordinates would gain if no wall stopped them."""
        stopped = (point.u == self.profile.walls).any(axis=0)
        stopped[self.j] = False
        return float(abs(point.gradient * point.u)[stopped].sum())

    def _is_doubtful(self, point: Point) -> bool:
        """Whether the point may be outside the region only because its fit was poor."""
        return not point.settled or self._wall_effect(point) > WALL_EFFECT

    def _levels_off(self, beyond: float, margin: float = 1) -> bool:
        """Whether the walk is `beyond` ordinary values, and would stay inside as far again.

        It is judged at the last point that no wall disturbs, with `margin` times the slope there.
        """
        clear = [point for point in self.path if self._wall_effect(point) < WALL_EFFECT]
        last, j = (clear or self.path)[-1], self.j
        out, moved = self.side * last.u[j], abs(last.u[j] - self.profile.centre.u[j])
        is_far = out > beyond and (moved > 2 or not self.profile.converged)
        return bool(is_far and last.room > margin * self.side * last.gradient[j] * max(out, 2))

    def _finish(self, end: float) -> None:
        self.end, self.finished = end, True

    def _finish_short(self, beyond: float = 2) -> None:
        """Finish without having met the edge: at infinity if the profile levels off, or at NaN."""
        self._finish(self.side * np.inf if self._levels_off(beyond) else np.nan)

    def _finish_if_far(self) -> None:
        """Finish at a user's bound, at a wall, or far out on level ground."""
        at_face = self.path[-1].u[self.j] == self._face
        if at_face and self._face not in self.profile.walls[:, self.j]:
            self._finish(self._face)
        elif at_face or self._levels_off(beyond=FARTHEST, margin=QUITE_LEVEL):
            self._finish_short()

    def _finish_at_the_edge(self, edge: Point, last_step: float) -> None:
        """Finish here, unless it is only a wall of another coordinate that makes this an edge."""
        if self._wall_effect(edge) > max(WALL_EFFECT, 1e-5 * abs(edge.gradient[self.j])):
            self._finish_short(beyond=0)
        else:
            self._finish(edge.u[self.j] + self.side * last_step)
