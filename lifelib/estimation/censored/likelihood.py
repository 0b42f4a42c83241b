"""The likelihood with every kind of term, and with covariates, as a batch for the same solver.

The kernels give ln f, ln F and ln S with their derivatives, a row at a time. An interval is a
difference of two such, and a coefficient's derivatives follow by the chain rule.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from lifelib.distributions.model import Model
from lifelib.estimation.censored.covariates import Design
from lifelib.estimation.censored.regression import SpaceWithSlopes
from lifelib.estimation.censored.rows import DEEPEST_ENTRY, Rows, gauss_points, log_terms
from lifelib.estimation.criteria import kernel, logF, logf, logS
from lifelib.estimation.solver.batch import Batch, Data, Start, start_values
from lifelib.estimation.solver.direct import Care
from lifelib.estimation.solver.space import Bounds, space

CHUNK = 8192  # rows × problems at a time
_NEEDS = {
    "exact": [logf],
    "narrow": [logf],
    "left": [logF],
    "right": [logS],
    "entry": [logS],
    "interval": [logF, logS],
}


def _joined(a: np.ndarray, b: np.ndarray, sign: int, k: int) -> np.ndarray:
    """ln(exp(a) ± exp(b)). All three have lines for a value, its gradient and Hessian triangle."""
    change, (i, j) = b - a, np.triu_indices(k)
    ratio = np.exp(change[0])
    factor = 1 + ratio if sign > 0 else -np.expm1(change[0])
    share = sign * ratio / factor
    change[:, ratio == 0] = 0  # b has no part, and may have no derivatives
    joined = a + share * change
    joined[0] = a[0] + np.log(factor)
    joined[k + 1 :] += share / factor * change[1 + i] * change[1 + j]
    return joined


def _for_the_solver(model: Model, regressed: set[str]) -> Model:
    """Where a unit depends on a covariate, as λ's on θ in λx^θ, time must keep the unit given."""
    in_units = {s.name for spec in model.specs for s in sp.S(spec.unit).free_symbols}
    if not in_units & regressed:
        return model
    return replace(model, specs=tuple(replace(spec, unit=0) for spec in model.specs))


class RowBatch(Batch):
    """The coordinates are the model's, at the mean of any covariates, and then the slopes."""

    def __init__(self, model: Model, rows: Rows, bounds: Bounds | None, own: bool = False) -> None:
        terms = rows.design.terms if rows.design else []
        regressed = {term.parameter for term in terms}
        model.check_names(dict.fromkeys(regressed), complete=False)
        super().__init__(_for_the_solver(model, regressed), "mle", Data(rows.times), bounds, own)
        self.rows, self._usual, self._base = rows, space(model, False), self.space
        self._owners = np.array([model.parameters.index(term.parameter) for term in terms], int)
        self.costly, kinds = True, rows.kinds()
        self._parts = [
            (kind, rows.take(which[first : first + CHUNK]))
            for kind, which in kinds.items()
            for first in range(0, len(which), CHUNK)
        ]
        needed = {function for kind in kinds for function in _NEEDS[kind]}
        self._kernels: dict[sp.Expr, Any] = {f: kernel(model, -f, self.space.own) for f in needed}
        self.kernel = self._derivatives if all(self._kernels.values()) else None
        self.jacobian = rows.units @ (rows.lower == rows.upper) * self.shift
        # Differences lose digits: of the tails at an interval's ends, and of S at exit and entry.
        lossy = {"interval", "entry"} & kinds.keys()
        self.rounding = (1e-12 if lossy else 1e-15) * rows.units.sum(axis=1)
        if rows.design:
            self._add_slopes(rows.design, regressed, bounds or {})

    def _add_slopes(self, design: Design, regressed: set[str], bounds: Bounds) -> None:
        """Widen the space of the search by a coordinate for each coefficient."""
        specs = self.model.specs
        is_transformed = self.space.own and any(spec.inverse for spec in specs)
        for spec in specs:
            if spec.name in bounds and (spec.name in regressed or is_transformed):
                raise ValueError(f"{spec.name} cannot have bounds with these covariates")
        self.space = slopes = SpaceWithSlopes(self._base, design)
        self.specs, self.walls = slopes.specs, slopes.walls(self.spread)
        self.box = np.concatenate([self.box, self.walls[:, len(specs) :]], axis=1)
        self.origin, self.redundant, self.pinned = np.zeros_like(self.box[0]), (), []

    def default_starts(self, extra: int = 0) -> np.ndarray:
        usual = self._usual
        u = usual.starts(self.spread, extra)
        u[self.pinned] = 0
        if self._base is not usual:
            params = usual.params(u, self.centre[:, None] * usual.scaled)
            u = self._base.free(params, self.shift[:, None])
        return np.concatenate([u, np.zeros((len(self._owners), *u.shape[1:]))])

    def given_starts(self, start: Start) -> np.ndarray:
        """A slope that a start leaves out is 0."""
        names, points = [spec.name for spec in self.specs[len(self.model.specs) :]], []
        for one in start if isinstance(start, list | tuple) and start else [start]:
            self.model.check_names({} if isinstance(one, Mapping) else one, complete=False)
            own: Any = dict(one)
            slopes = [own.pop(name) if name in own else 0.0 for name in names]
            values = start_values(self.model, own, len(self.shift))[:, :, 0]
            points.append([*values, *(np.full(len(self.shift), slope) for slope in slopes)])
        return self.free(np.array(points, float).transpose(1, 2, 0))

    def _at_each_row(self, u: np.ndarray, rows: Rows) -> np.ndarray:
        """The model's coordinates, as k × problems × rows, or × 1 without covariates."""
        k = len(self.model.specs)
        if len(u) == k:
            return u[:, :, None]
        owned = self._owners == np.arange(k)[:, None, None]
        return u[:k, :, None] + (owned * u[k:].T) @ rows.x

    def _summed(self, part: Callable[..., Any], lines: int, u: np.ndarray, samples: Any) -> Any:
        total = np.zeros((lines, len(samples)))
        for kind, rows in self._parts:
            step = max(1, CHUNK // len(rows.lower))
            for s in (slice(first, first + step) for first in range(0, len(samples), step)):
                total[:, s] -= part(kind, rows, self._at_each_row(u[:, s], rows), samples[s])
        return total

    @np.errstate(all="ignore")
    def value(self, u: np.ndarray, rows: np.ndarray, care: Care = "exact") -> np.ndarray:
        def part(kind: str, some: Rows, u: np.ndarray, samples: np.ndarray) -> np.ndarray:
            params = self._base.params(u, self.shift[0])
            terms = log_terms(self.model, kind, some, params, care)
            return (terms * some.units[samples]).sum(axis=-1)

        return self._summed(part, 1, u, rows)[0] - self.jacobian[rows]

    def _derivatives(self, u: np.ndarray, _: Any, samples: np.ndarray) -> np.ndarray:
        def part(kind: str, rows: Rows, u: np.ndarray, samples: np.ndarray) -> np.ndarray:
            k, shape = len(u), (len(samples), len(rows.lower))
            unit = np.exp(self.shift[0])
            ends = (np.tile(end, len(samples)) for end in rows[:3])
            lines = self._terms(kind, np.broadcast_to(u, (k, *shape)).reshape(k, -1), unit, *ends)
            return self._chained(lines.reshape(-1, *shape) * rows.units[samples], rows.x)

        return self._summed(part, (len(u) + 1) * (len(u) + 2) // 2, u, samples)

    def _log(self, function: sp.Expr, u: np.ndarray, times: np.ndarray, unit: float) -> np.ndarray:
        column = times[:, None] / unit  # each row is a sample of its own
        lines = -self._kernels[function](u, (column, np.log(column)), np.arange(len(times)))
        if function != logf:  # where a tail has rounded to 1, its derivatives may be 0 × ∞
            lines[:, lines[0] == 0] = 0
        return lines

    def _terms(self, kind: str, u: np.ndarray, unit: float, *ends: np.ndarray) -> np.ndarray:
        """As `log_terms`, with lines for the derivatives."""
        (lower, upper, entry), log = ends, partial(self._log, unit=unit)
        if kind == "entry":
            hazard = -log(logS, u, entry)
            return np.where(hazard[0] < DEEPEST_ENTRY, hazard, np.nan)
        if kind == "narrow":
            first, second, weight = gauss_points(lower, upper)
            lines = _joined(log(logf, u, first), log(logf, u, second), 1, len(u))
            lines[0] += np.log(weight / unit)
            return lines
        if kind != "interval":
            return log(_NEEDS[kind][0], u, upper if kind == "left" else lower)
        whole = log(logS, u, lower)
        early, part = ~(whole[0] < -np.log(2)), np.empty_like(whole)
        part[:, ~early] = log(logS, u[:, ~early], upper[~early])
        whole[:, early], part[:, early] = (log(logF, u[:, early], x[early]) for x in (upper, lower))
        return _joined(whole, part, -1, len(u))

    def _chained(self, lines: np.ndarray, x: np.ndarray) -> np.ndarray:
        """The sums over the rows, with derivatives in the slopes as well."""
        if not len(x):
            return lines.sum(axis=-1)
        k, m, n = len(self.model.specs), *lines.shape[1:]
        owners, x = np.append(np.arange(k), self._owners), np.vstack([np.ones((k, n)), x])
        blocks, p = [np.flatnonzero(owners == j) for j in range(k)], len(owners)
        gradient, hessian = np.empty((p, m)), np.empty((m, p, p))
        for block, line in zip(blocks, lines[1:], strict=False):
            gradient[block] = x[block] @ line.T
        for i, j, line in zip(*np.triu_indices(k), lines[k + 1 :], strict=True):
            a, b = blocks[i], blocks[j]
            hessian[:, a[:, None], b] = hessian[:, b, a[:, None]] = (line[:, None] * x[a]) @ x[b].T
        return np.vstack([lines[0].sum(axis=-1), gradient, hessian[:, *np.triu_indices(p)].T])


def batch_for(
    model: Model, method: str, data: Data | Rows, bounds: Bounds | None = None, own: bool = False
) -> Batch:
    if isinstance(data, Rows):
        return RowBatch(model, data, bounds, own)
    return Batch(model, method, data, bounds, own)
