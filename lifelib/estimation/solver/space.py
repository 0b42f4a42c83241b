"""The coordinates in which fits move: logarithms of the parameters, free of the unit of time."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import product

import numpy as np
import sympy as sp

from lifelib.distributions.model import COORDINATE, Model, Parameter
from lifelib.numerics.arrays import Floats
from lifelib.numerics.codegen import ArrayFunction, array_function

EXPONENT_REACH = 16.0  # terms of the criterion grow with an exponent, and then cancel
GUARDED_REACH = 690.0  # where rounding is watched, a search may use the whole range of a double
ENDLESS = 1e100  # the wall of a coordinate that needs none
STEP = 1e-5  # of a central difference in a coordinate

Bounds = Mapping[str, tuple[float | None, float | None]]
Lines = np.ndarray | Sequence[Floats]  # one for each parameter, which broadcast with each other


def _stacked(function: ArrayFunction, values: Lines, shift: Floats) -> np.ndarray:
    stacked = np.empty((len(values), *np.broadcast(*values, shift).shape))
    for j, line in enumerate(function(*values, shift)):
        stacked[j] = line
    return stacked


class Space:
    """Maps between parameters and coordinates u, both with a leading axis of length k.

    `shift` is the logarithm of the unit of time that the solver works in. With `own`, the
    coordinates are just the logarithms of the parameters, so that any box on those is one on u.
    """

    def __init__(self, model: Model, own: bool) -> None:
        self.model, self.own = model, own
        self.scaled = not own and any(spec.unit != 0 for spec in model.specs)  # so it has a shift
        shift, u = sp.Dummy(real=True), [sp.Dummy(real=True) for _ in model.specs]
        forward, backward = [], {}
        for spec, u_j in zip(model.specs, u, strict=True):
            forward.append(self._coordinate(spec) - spec.unit * shift)
            backward[spec.symbol] = self._parameter(spec, u_j + spec.unit * shift)
        values = [value.xreplace(backward) for value in backward.values()]  # one may need another
        self._forward = array_function(forward, (*model.symbols, shift))
        self._backward = array_function(values, (*u, shift))
        starts = (s.starts if s.real else np.log(s.starts) for s in model.specs)
        self._own_starts = np.array(list(product(*starts))).T
        self._exponent = np.array([[spec.exponent] for spec in model.specs])

    def _coordinate(self, spec: Parameter) -> sp.Expr:
        """The formula for a parameter's coordinate, in the data's own unit of time."""
        quantity = spec.symbol if self.own or spec.coordinate is None else spec.coordinate
        return quantity if spec.real else sp.log(quantity)

    def _parameter(self, spec: Parameter, coordinate: sp.Expr) -> sp.Expr:
        """The inverse of `_coordinate`."""
        quantity = coordinate if spec.real else sp.exp(coordinate)
        if self.own or spec.coordinate is None:
            return quantity
        return sp.S(spec.inverse).subs(COORDINATE, quantity)

    def free(self, params: Lines, shift: Floats) -> np.ndarray:
        """The coordinates of these parameters, which are free of their ranges."""
        return _stacked(self._forward, params, shift)

    def params(self, u: Lines, shift: Floats) -> np.ndarray:
        """The parameters at these coordinates."""
        return _stacked(self._backward, u, shift)

    @np.errstate(all="ignore")
    def slopes(self, function: Callable[[np.ndarray], np.ndarray], u: np.ndarray) -> np.ndarray:
        """Central differences of a function of u, along a new first axis."""
        steps = STEP * np.eye(len(u)).reshape(len(u), len(u), *[1] * (u.ndim - 1))
        return np.array([(function(u + step) - function(u - step)) / (2 * STEP) for step in steps])

    def starts(self, spread: np.ndarray, extra: int = 0) -> np.ndarray:
        """The model's own starts and `extra` scattered ones, as k × samples × starts.

        `spread` is the standard deviation of each sample's logarithms.
        """
        u, exponent = self._own_starts, self._exponent
        if extra:
            reach = np.resize([1.0, 2.0, 4.0, 8.0], extra)
            scatter = np.random.default_rng(0).standard_normal((len(u), extra))
            u = np.hstack([u, scatter * np.where(exponent, np.sqrt(reach) / 2, reach)])
        # A Weibull sample's logarithms have the standard deviation 1.28 / shape.
        return u[:, None, :] + (exponent * np.log(1.28 / spread))[:, :, None]

    def _reach(self, spec: Parameter) -> float:
        """How far from 0 a search may take a parameter's coordinate."""
        if spec.coordinate is not None:
            return ENDLESS if spec.real and self.own else spec.reach
        if spec.real and spec.reach == Parameter.reach:  # it was given no reach of its own
            return ENDLESS
        return GUARDED_REACH if self.model.guarded else spec.reach

    def walls(self, spread: np.ndarray) -> np.ndarray:
        """The lowest and highest coordinates that any search visits, as 2 × k × samples."""
        walls = np.empty((2, len(self.model.specs), len(spread)))
        for j, spec in enumerate(self.model.specs):
            reach = self._reach(spec)
            walls[0, j], walls[1, j] = -reach, reach
            if spec.exponent:
                walls[1, j] = EXPONENT_REACH - np.log(np.minimum(spread, 1))
        return walls

    def box(self, bounds: Bounds | None, shift: np.ndarray, walls: np.ndarray) -> np.ndarray:
        """The walls, replaced by the user's bounds where there are any."""
        box = walls.copy()
        for j, spec in enumerate(self.model.specs):
            for side, end in enumerate((bounds or {}).get(spec.name, ())):
                if end is not None and np.isfinite(end) and (spec.real or end > 0):
                    offset = float(spec.unit) * shift if self.scaled else 0
                    box[side, j] = (end if spec.real else np.log(end)) - offset
        box[0] = np.minimum(box[0], box[1])
        return box


_cached_space = lru_cache(maxsize=256)(Space)


def space(model: Model, own: bool = False) -> Space:
    """A model's usual space, or that of its `own` parameters. Each is built once."""
    return _cached_space(model, own)


def _are_valid(spec: Parameter, ends: tuple[float | None, float | None]) -> bool:
    try:
        low, high = ends
        top = np.inf if high is None else high
        return (low is None or low <= top) and (spec.real or top > 0)
    except (TypeError, ValueError):
        return False


def space_for(model: Model, bounds: Bounds | None) -> Space:
    """Check the bounds, and choose coordinates in which they are a box."""
    if bounds is None:
        return space(model)
    model.check_names(bounds, complete=False)
    bounded = [spec for spec in model.specs if spec.name in bounds]
    for spec in bounded:
        ends = bounds[spec.name]
        if not _are_valid(spec, ends):
            raise ValueError(f"bounds for {spec.name} must be (low, high) in its range, not {ends}")
    own = any(spec.coordinate is not None or not spec.has_fixed_unit for spec in bounded)
    return space(model, own)


def held(bounds: Bounds | None) -> dict[str, float]:
    """The parameters that equal bounds hold, with their values."""
    pairs = (bounds or {}).items()
    return {name: float(low) for name, (low, high) in pairs if low is not None and low == high}


@lru_cache(maxsize=256)
def redundant(model: Model) -> tuple[int, ...]:
    """The indexes of the parameters whose every effect the others have too.

    They add nothing to the rank of the slopes of the log odds, at one typical member of the family.
    """
    if model.unimodal or (model.guarded and model.large_constants):  # a constant may hide a slope
        return ()
    usual = space(model)
    u = usual.starts(np.ones(1))[:, 0, 0] + np.linspace(0.1, 0.4, len(model.specs))
    typical = model(**dict(zip(model.parameters, usual.params(u, 0.0), strict=True)))
    x = typical.at_log_odds(np.linspace(-8, 8, 33))
    slopes = usual.slopes(lambda v: np.subtract(*model.log_tails(x, *usual.params(v, 0.0))), u)
    if not np.isfinite(slopes).all() or not slopes.any(axis=1).all():
        return ()
    slopes /= abs(slopes).max(axis=1, keepdims=True)
    kept: list[int] = []
    for j in sorted(range(len(u)), key=lambda j: model.specs[j].unit != 0):  # shapes first
        if np.linalg.matrix_rank(slopes[[*kept, j]], rtol=1e-8) > len(kept):
            kept.append(j)
    return tuple(j for j in range(len(u)) if j not in kept)
