"""Many integrals at once, by adaptive Clenshaw-Curtis rules, in logarithms.

The rule has nodes at the ends of a panel. So a jump always shows, and a narrow peak is followed
from whichever side first sees its flank.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from lifelib.numerics.arrays import Floats

DEGREE = 24  # of the polynomial on each panel
PIECES = 4  # into which a panel is cut, if its error is too large
TOLERANCE = 2e-11  # of a panel, as a share of its whole integral
MAX_PANELS = 1500  # of an integral
NEGLIGIBLE = 40.0  # a part whose logarithm is so far below the whole's is lost in rounding

_NODES = chebyshev.chebpts2(DEGREE + 1)
_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, DEGREE))
_WEIGHTS = np.array([0 if k % 2 else 2 / (1 - k * k) for k in range(DEGREE + 1)]) @ _COEFFICIENTS
_RULES = np.vstack([_WEIGHTS, _COEFFICIENTS[-3:]])  # the last coefficients measure the error

# From points (panels × nodes) and the integral that each panel belongs to: ln|g|, and g's sign.
Integrand = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, Floats]]


class Integrals(NamedTuple):
    """Each integral's sign, and the logarithms of its size and of its error."""

    sign: np.ndarray
    log: np.ndarray
    log_size: np.ndarray  # of the integral of |g|
    log_error: np.ndarray


def _panels(integrand: Integrand, a: np.ndarray, b: np.ndarray, owner: np.ndarray) -> np.ndarray:
    """Apply the rule to the panels from a to b. The result has a column for each, and seven rows.

    Three are a, b and the logarithm of a scale. In that scale, the others are the integrals of g
    and of |g|, the error, and the size of g beside any stretch where it has no value.
    """
    half = (b - a) / 2
    logs, signs = integrand(a[:, None] + half[:, None] * (1 + _NODES), owner)
    unknown = ~(logs < np.inf)
    logs = np.where(unknown, -np.inf, logs)
    top = logs.max(axis=1)
    sizes = np.exp(logs - np.where(top > -np.inf, top, 0)[:, None])
    value, *last = np.einsum("pn,rn->rp", np.where(unknown, 0, sizes * signs), _RULES)
    beside_gap = np.zeros(len(a))
    if unknown.any():  # an isolated point is harmless, but a stretch may hide anything
        gap = unknown[:, 1:] & unknown[:, :-1]
        beside = np.maximum(sizes[:, :-2] * gap[:, 1:], sizes[:, 2:] * gap[:, :-1])
        beside_gap = beside.max(axis=1)
    size, error = (sizes * _WEIGHTS).sum(axis=1), abs(np.array(last)).max(axis=0)
    return np.array([a, b, top + np.log(half), value, size, error, beside_gap])


@np.errstate(all="ignore")
def integrate(
    integrand: Integrand, a: np.ndarray, b: np.ndarray, owner: np.ndarray, count: int
) -> Integrals:
    """Find `count` integrals. Each is the sum over the panels from a to b whose `owner` it is.

    A panel is cut until its error is small enough. The cutting gives up at the width of rounding,
    at `MAX_PANELS`, and beside a stretch without values. `log_error` then shows it.
    """
    panels = _panels(integrand, a, b, owner)
    while True:
        a, b, scales = panels[:3]
        top = np.full(count, -1e308)
        np.maximum.at(top, owner, scales)
        value, size, error, beside_gap = panels[3:] * np.exp(scales - top[owner])
        whole = np.bincount(owner, size, count)
        allowed = (TOLERANCE + 4e-15 * abs(top)) * whole  # a large logarithm is itself rounded
        rough = (error > allowed[owner]) & (b - a > 1e-14 * (1 + abs(a)))
        rough &= (np.bincount(owner, minlength=count) < MAX_PANELS)[owner]
        rough &= beside_gap < 1e-3 * whole[owner]
        if not rough.any():
            break
        cuts = np.linspace(a[rough], b[rough], PIECES + 1, axis=1)
        owners = np.repeat(owner[rough], PIECES)
        finer = _panels(integrand, cuts[:, :-1].ravel(), cuts[:, 1:].ravel(), owners)
        panels, owner = np.hstack([panels[:, ~rough], finer]), np.append(owner[~rough], owners)
    total = np.bincount(owner, value, count)
    doubt = np.bincount(owner, error + beside_gap, count)
    return Integrals(np.sign(total), *(top + np.log(abs(part)) for part in (total, whole, doubt)))
