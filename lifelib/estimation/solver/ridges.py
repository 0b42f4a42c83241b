"""Whether a point where the solver settled is an optimum, or lies on level ground.

The solver stops when no gain is left. That also happens on a ridge, and where the criterion
reaches its limit to the last digit at ordinary values: 0.5^shape does so at a shape of 34. So where
the curvature is slight, the fit is moved along its least curved direction, and fitted again.
"""

import numpy as np

from lifelib.estimation.solver.batch import BOUNDARY, CONVERGED, FLAT, POLISH, Batch, Estimates
from lifelib.estimation.solver.newton import FAR, Solution
from lifelib.numerics.arrays import one_hot

SOFT = 1e-3  # a curvature below this, in units of log-likelihood, may belong to no optimum
STRIDE = 0.5  # of the coordinate that moves most
NO_RISE = 2e-9  # a rise below this is none: it is ten times the solver's tolerance
CARRIED = 0.3  # a coordinate that moves by this share of the stride runs to the limit too


def principal_axes(hessian: np.ndarray, fixed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each sample's curvatures in rising order, and their directions as samples × k × axes.

    The coordinates that are `fixed` (k × samples) take no part in a soft direction.
    """
    k = len(hessian)
    matrices = np.where(fixed | fixed[:, None] | ~np.isfinite(hessian), 0.0, hessian)
    matrices[range(k), range(k)] += fixed
    return np.linalg.eigh(matrices.transpose(2, 0, 1))


def with_last_hessian(batch: Batch, found: Estimates) -> Estimates:
    """Take the Hessian at the estimates themselves: the solver takes its last step unseen."""
    hessian = batch.derivatives(found.solution.u).hessian
    curvatures, _ = principal_axes(hessian, batch.held)
    least = np.where(found.status == CONVERGED, curvatures[:, 0], found.solution.least_curvature)
    return found._replace(solution=found.solution._replace(hessian=hessian, least_curvature=least))


def _refits_along_the_ridge(batch: Batch, solution: Solution, rows: np.ndarray) -> Solution:
    """Fit these samples again: where they are, a stride back, and a stride on, in three blocks.

    The coordinate that moves most is held, and the others are fitted.
    """
    u = solution.u[:, rows]
    _, axes = principal_axes(solution.hessian[:, :, rows], batch.held[:, rows])
    axis = axes[:, :, 0].T
    leading = one_hot(abs(axis).argmax(axis=0), len(u))
    step = STRIDE * axis / abs(axis).max(axis=0)
    sample = np.tile(rows, 3)
    starts = np.clip(np.hstack([u, u - step, u + step]), *batch.box[:, :, sample])
    return batch.run(starts, sample, POLISH, hold=np.tile(leading, 3))


@np.errstate(all="ignore")
def ridge_tested(batch: Batch, found: Estimates) -> Estimates:
    """Keep the status "converged" only where the criterion rises on both sides.

    Where it stays level on one side the status is "boundary", and on both it is "flat".
    """
    solution = found.solution
    rows = np.flatnonzero(
        (found.status == CONVERGED) & (solution.least_curvature < SOFT * batch.unit)
    )
    if not rows.size:
        return found
    refits = _refits_along_the_ridge(batch, solution, rows)
    here, behind, ahead = np.split(refits.value, 3)
    noise = NO_RISE * batch.unit + batch.rounding[rows] + 1e-14 * abs(here)
    level_behind, level_ahead = behind < here + noise, ahead < here + noise
    one_sided = level_behind != level_ahead
    status = found.status.copy()
    status[rows] = np.select([level_behind & level_ahead, one_sided], [FLAT, BOUNDARY], CONVERGED)
    # The diagnosis names the coordinates that are far from the origin, so move that behind them.
    u = solution.u[:, rows]
    _, u_behind, u_ahead = np.split(refits.u, 3, axis=1)
    way = (np.where(level_ahead, u_ahead, u_behind) - u) / STRIDE
    origin = u - 2 * FAR * np.sign(way) * (abs(way) > CARRIED)
    batch.origin[:, rows] = np.where(one_sided, origin, batch.origin[:, rows])
    return found._replace(status=status)
