"""Any function of the parameters, and its Wald interval.

The interval follows the path on which the quantity changes fastest, out to z standard errors each
way. So it never leaves the quantity's range, whatever that is.
"""

from collections.abc import Callable

import numpy as np

from lifelib.estimation.censored.regression import Of, evaluated
from lifelib.estimation.result import Result
from lifelib.estimation.solver.batch import Batch

Quantity = Callable[[np.ndarray], float]  # of the parameters
# What a search makes as great as it can: the quantity for an upper end, and minus it for a lower.
Height = Callable[[np.ndarray], float]
STRIDES = 8  # in which the path is followed
STEPS = (1e-4, 1e-2, 0.5)  # of a difference, in standard errors
ROUNDING = 1e-14  # a relative change below this shows no direction


def quantity(fit: Result, of: Of) -> Quantity:
    """`of` as a function of the values of the parameters."""

    def value(params: np.ndarray) -> float:
        named = dict(zip(fit.params, params.tolist(), strict=True))
        found = evaluated(of, fit.model, fit.sample.design, named)
        if np.size(found) != 1 or np.asarray(found).dtype.kind not in "fiu":
            raise ValueError(f"of must give one number, not {found!r}")
        return float(np.asarray(found).item())

    value(np.array([*fit.params.values()]))  # so that a fault of the function shows at once
    return value


def height_of(batch: Batch, quantity: Quantity, side: int) -> Height:
    """The quantity times `side`, as a function of the solver's coordinates."""

    def height(u: np.ndarray) -> float:
        try:
            return side * quantity(batch.space.params(u, batch.shift[0]))
        except (ValueError, ArithmeticError):  # so far out that a parameter has overflowed
            return np.nan

    return height


def slope(height: Height, t: np.ndarray) -> np.ndarray:
    """Central differences, with the shortest step that shows more than rounding, or else 0."""
    for step in STEPS:
        moves = step * np.eye(len(t))
        ahead, behind = (np.array([height(t + way * move) for move in moves]) for way in (1, -1))
        if not np.all(abs(ahead - behind) < ROUNDING * abs(ahead) + 1e-310):
            return (ahead - behind) / (2 * step)
    return np.zeros(len(t))


def _direction(height: Height, t: np.ndarray) -> np.ndarray | None:
    """The unit vector of steepest ascent, if there is one."""
    gradient = slope(height, t)
    size = np.hypot.reduce(gradient, initial=0.0)
    return gradient / size if 0 < size < np.inf else None


def way_off_a_plateau(height: Height, k: int, z: float) -> np.ndarray | None:
    """The direction in which the height rises, where it has rounded to a constant round 0.

    It is that of the nearest slope on any axis, out to 32 times z.
    """
    level = height(np.zeros(k))
    for radius in z * 2.0 ** np.arange(0, 5.5, 0.5):
        points = radius * np.vstack([np.eye(k), -np.eye(k)])
        heights = np.array([height(t) for t in points])
        if (heights > level).any():
            t = points[np.nanargmax(heights)]
            way = _direction(height, t)
            return t / radius if way is None else way
    return None


def _ascent(height: Height, k: int, z: float) -> float:
    """The greatest height on the path of steepest ascent from 0, which is z long.

    It is followed in strides, as one step could leave a curved ridge. Where the height has rounded
    to a constant, the path goes straight on. The result is NaN if there is no finite slope at 0.
    """
    t = np.zeros(k)
    best = height(t)
    if not np.isfinite(slope(height, t)).all():
        return np.nan
    way = None
    for _ in range(STRIDES):
        steepest = _direction(height, t)
        if steepest is not None:
            way = steepest
        elif way is None:
            way = way_off_a_plateau(height, k, z)
        if way is None:
            break
        t = t + z / STRIDES * way
        best = np.maximum(best, height(t))
    return best


def wald_range(fit: Result, quantity: Quantity, z: float) -> tuple[float, float]:
    """The Wald interval of a quantity, for a fit that has converged."""
    batch, centre, covariance = fit.optimum()
    free = np.flatnonzero(~batch.held[:, 0])
    axes = np.zeros((len(centre), len(free)))  # along which the estimates are standard normal
    axes[free] = np.linalg.cholesky(covariance[np.ix_(free, free)])

    def end(side: int) -> float:
        height, box = height_of(batch, quantity, side), batch.box[:, :, 0]
        return side * _ascent(lambda t: height(np.clip(centre + axes @ t, *box)), len(free), z)

    return end(-1), end(1)
