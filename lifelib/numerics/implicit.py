"""Integrals and inverses that have no closed form, as functions that an expression can hold.

With them, a model that is given by its density, hazard or quantile still has a formula for its cdf.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import sympy as sp

from lifelib.numerics.arrays import Floats, flattened, picked
from lifelib.numerics.codegen import ArrayFunction
from lifelib.numerics.guarded import Guarded, Implicit
from lifelib.numerics.logarithms import stabilised
from lifelib.numerics.quadrature import NEGLIGIBLE, integrate

_DEPTHS = np.append(0, 2.0 ** np.arange(-1, 42))  # below its upper end, to probe an integrand at
_NEWTON_ATTEMPTS = 40  # after so many steps, only bisection is trusted
_BRACKET = 40.0  # of asinh(s), either way, within which an inverse is sought
_LONGEST_STEP = 1.5  # in asinh(s)


@lru_cache(maxsize=256)
def _compiled_body(function: sp.Lambda, with_slope: bool) -> Guarded:
    """The value of a `Lambda`, and perhaps its slope, from its variable and its parameters."""
    (s,), body = function.variables, function.expr
    bodies = [body, stabilised(body.diff(s))] if with_slope else [body]
    return Guarded(bodies, (s, *sorted(function.free_symbols, key=str)))


class _Tails(NamedTuple):
    """Panels from a to b, which cover all that matters of some integrals from −∞."""

    a: np.ndarray
    b: np.ndarray
    owner: np.ndarray  # the integral that each panel belongs to
    log_left_out: np.ndarray  # for each integral, about what lies beyond the deepest probe


def _lower_tails(log_g: ArrayFunction, top: np.ndarray, params: list[np.ndarray]) -> _Tails:
    """Find panels from each `top` down to where the integrand has died out.

    It is probed at depths that double: eight at first, and then four at a time. A probe's *level*
    is the logarithm of the integrand times the depth, which is about the area near it.
    """
    levels, going = np.full((len(top), len(_DEPTHS)), -np.inf), np.arange(len(top))
    for last in range(8, len(_DEPTHS) + 1, 4):
        new = slice(0 if last == 8 else last - 4, last)
        found = log_g(top[going, None] - _DEPTHS[new], *(p[going, None] for p in params))[0]
        levels[going, new] = np.where(found < np.inf, found, -np.inf) + np.log1p(_DEPTHS[new])
        highest = levels[going].max(axis=1)
        alive = levels[going, last - 1] - highest > -NEGLIGIBLE
        unseen = (highest == -np.inf) & (last < 16)  # it may yet rise from 0
        going = going[alive | unseen]
        if not going.size:
            break
    matters = levels >= levels.max(axis=1, keepdims=True) - NEGLIGIBLE
    matters &= levels > -np.inf
    owner, probe = np.nonzero(matters[:, 1:] | matters[:, :-1])
    a, b = top[owner] - _DEPTHS[probe + 1], top[owner] - _DEPTHS[probe]
    return _Tails(a, b, owner, levels[:, -1])


@np.errstate(all="ignore")
def _log_areas(log_g: ArrayFunction, upper: np.ndarray, *values: np.ndarray) -> np.ndarray:
    """The logarithm of the integral of g up to each `upper`; NaN unless it is right to 8 digits.

    The upper ends that share their parameter `values` are sorted. The first area reaches down to
    −∞, and each of the others adds the panel between two neighbours.
    """
    sets = np.broadcast_shapes(*map(np.shape, values))
    params = [np.broadcast_to(value, sets).ravel() for value in values]
    upper, which = np.broadcast_arrays(upper, np.arange(np.prod(sets, dtype=int)).reshape(sets))
    if not upper.size:
        return upper
    known = np.where(np.isfinite(upper), upper, 0).ravel()
    order = np.lexsort((known, which.ravel())).reshape(which.max() + 1, -1)  # sets × their ends
    ends, index = known[order], np.arange(order.size).reshape(order.shape)

    def integrand(s: np.ndarray, owner: np.ndarray) -> tuple[np.ndarray, float]:
        own = [p[owner // ends.shape[1], None] if sets else p[0] for p in params]
        return np.broadcast_to(log_g(s, *own)[0], s.shape), 1.0

    tails = _lower_tails(log_g, ends[:, 0], params)
    apart = ends[:, 1:] > ends[:, :-1]
    a, b = np.append(tails.a, ends[:, :-1][apart]), np.append(tails.b, ends[:, 1:][apart])
    owner = np.append(index[tails.owner, 0], index[:, 1:][apart])
    parts = integrate(integrand, a, b, owner, order.size)
    area = np.logaddexp.accumulate(parts.log.reshape(order.shape), axis=1)
    error = np.logaddexp.accumulate(parts.log_error.reshape(order.shape), axis=1)
    error = np.maximum(error, tails.log_left_out[:, None])
    found = np.empty(order.size)
    found[order] = np.where(error > area + np.log(1e-8 + 1e-13 * abs(area)), np.nan, area)
    at_infinity = np.where(upper < 0, upper, np.nan)
    return np.where(np.isfinite(upper), found.reshape(upper.shape), at_infinity)


class log_area(Implicit):
    """log_area(g, t) is the logarithm of the integral of exp(g(s)) from −∞ to t."""

    @staticmethod
    def plain(g: sp.Lambda, t: sp.Expr) -> sp.Expr:
        return sp.log(sp.Integral(sp.exp(g.expr), (*g.variables, -sp.oo, t)))

    def compiled(self, careful: bool) -> Callable[..., np.ndarray]:
        body = _compiled_body(self.args[0], with_slope=False)
        return partial(_log_areas, body if careful else body.doubles)


def newton(
    advance: Callable[..., tuple[np.ndarray, np.ndarray]],
    t: np.ndarray,
    low: Floats,
    high: Floats,
    values: Sequence[Floats],
    attempts: int = 200,
) -> np.ndarray:
    """Find roots of rising functions by Newton's method, from the guesses `t`.

    `advance(t, *values)` gives the function and Newton's step. Each value is one number, or has
    one for each root. A step that leaves its bracket, at first from `low` to `high`, is replaced by
    bisection. A search gives up where the function is NaN, or after so many `attempts`, and the
    caller must then judge its last point.
    """
    found, left = t.copy(), np.arange(t.size)
    for attempt in range(attempts):
        error, step = advance(t, *values)
        low, high = np.where(error < 0, t, low), np.where(error > 0, t, high)
        moved = t + step
        close = (abs(error) < 1e-8) & (abs(step) < 1e-6)  # so this last step squares the error away
        bracketed = (moved > low) & (moved < high) & (attempt < _NEWTON_ATTEMPTS)
        found[left] = t = np.where(close | bracketed, moved, (low + high) / 2)
        going = ~close & (high - low > 3e-16 * (1 + abs(t))) & ~np.isnan(error)
        if not going.all():
            t, low, high, left = t[going], low[going], high[going], left[going]
            values = picked(values, going)
        if not left.size:
            break
    return found


@np.errstate(all="ignore")
def _roots(g: sp.Lambda, careful: bool, target: np.ndarray, *values: np.ndarray) -> np.ndarray:
    """Solve g(s) = target by Newton's method. A root that misses by 1e-9 or more is NaN.

    The search is for t = asinh(s), and compares asinh(g), so that a few steps cross any distance.
    It runs in doubles first. If `careful`, it goes on with guarded values where g has cancelled.
    """
    value_alone, with_slope = (
        _compiled_body(g, with_slope=False),
        _compiled_body(g, with_slope=True),
    )
    shape = np.broadcast_shapes(np.shape(target), *map(np.shape, values))
    targets = np.broadcast_to(target, shape).ravel()
    goal = np.where(np.isfinite(targets), targets, np.nan)
    params = flattened(values, shape)

    def advance(
        guarded: bool, t: np.ndarray, goal: np.ndarray, *params: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        if guarded:
            value, slope = with_slope(np.sinh(t), *params)
        else:
            value, slope = with_slope.doubles(np.sinh(t), *params)
            value = np.where(np.isnan(value), np.copysign(np.inf, t), value)  # it has overflowed
        error = np.arcsinh(value) - np.arcsinh(goal)
        step = -error * np.hypot(1, value) / (slope * np.cosh(t))
        return error, np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)

    def miss(t: np.ndarray) -> np.ndarray:
        function = value_alone if careful else value_alone.doubles
        return abs(function(np.sinh(t), *params)[0] - goal) / (1 + abs(goal))

    start = np.zeros(goal.size)
    t = newton(partial(advance, False), start, -_BRACKET, _BRACKET, [goal, *params], attempts=70)
    missed = miss(t)
    again = (missed > 1e-11) & (abs(t) < 8)
    if careful and again.any():
        theirs = picked([goal, *params], again)
        t[again] = newton(
            partial(advance, True), t[again], -_BRACKET, _BRACKET, theirs, attempts=12
        )
        missed = miss(t)
    roots = np.select([np.isinf(targets), missed < 1e-9], [targets, np.sinh(t)], np.nan)
    return roots.reshape(shape)


class root(Implicit):
    """root(g, t) is the s at which g, which rises from −∞ to ∞, is t."""

    def compiled(self, careful: bool) -> Callable[..., np.ndarray]:
        return partial(_roots, self.args[0], careful)
