"""The likelihood with every kind of term, and with covariates, as a batch for the same solver.

The kernels give ln f, ln F and ln S with their derivatives, a row at a time. An interval is a
difference of two such, and a coefficient's derivatives follow by the chain rule. *Lines* are what
a kernel gives: one for a value, k for its gradient, and the rest for its Hessian's upper triangle.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from lifelib.distributions.model import Model
from lifelib.estimation.censored.covariates import Design
from lifelib.estimation.censored.regression import SpaceWithSlopes
from lifelib.estimation.censored.rows import DEEPEST_ENTRY, Kind, Rows, gauss_rule, log_terms
from lifelib.estimation.criteria import kernel, logF, logf, logS
from lifelib.estimation.solver.batch import Batch, Data, Start, each_start, start_values
from lifelib.estimation.solver.direct import Care
from lifelib.estimation.solver.space import Bounds, space
from lifelib.numerics.arrays import chunks

CHUNK = 8192  # rows × problems at a time
_NEEDS = {
    "exact": [logf],
    "narrow": [logf],
    "left": [logF],
    "right": [logS],
    "entry": [logS],
    "interval": [logF, logS],
}

# A sum over rows of one kind, from the coordinates at each row and the sample of each problem.
_Part = Callable[[Kind, Rows, np.ndarray, np.ndarray], np.ndarray]


def _joined(a: np.ndarray, b: np.ndarray, sign: int, k: int) -> np.ndarray:
    """The lines of ln(exp(a) ± exp(b)), from those of a and b."""
    i, j = np.triu_indices(k)
    change = b - a
    ratio = np.exp(change[0])
    factor = 1 + ratio if sign > 0 else -np.expm1(change[0])
    share = sign * ratio / factor
    change[:, ratio == 0] = 0  # b has no part, and may have no derivatives
    joined = a + share * change
    joined[0] = a[0] + np.log(factor)
    joined[k + 1 :] += share / factor * change[1 + i] * change[1 + j]
    return joined


def _for_the_solver(model: Model, regressed: set[str]) -> Model:
    """The model, without its units if one of them depends on a parameter that has covariates.

    The unit of λ in λx^θ then differs from row to row, so time must keep the unit given.
    """
    in_units = {s.name for spec in model.specs for s in sp.S(spec.unit).free_symbols}
    if not in_units & regressed:
        return model
    return replace(model, specs=tuple(replace(spec, unit=0) for spec in model.specs))


class RowBatch(Batch):
    """The problem of fitting one model by maximum likelihood to `Rows`.

    The coordinates are the model's, at the mean of any covariates, and then the slopes.
    """

    def __init__(self, model: Model, rows: Rows, bounds: Bounds | None, own: bool = False) -> None:
        terms = rows.design.terms if rows.design else []
        regressed = {term.parameter for term in terms}
        model.check_names(dict.fromkeys(regressed), complete=False)
        super().__init__(_for_the_solver(model, regressed), "mle", Data(rows.times), bounds, own)
        self.rows, self.costly = rows, True
        self._usual = space(model)
        self._base = self.space  # without the slopes
        # The index of the parameter that each slope acts on.
        self._owners = np.array([model.parameters.index(term.parameter) for term in terms], int)
        self.jacobian = rows.units @ (rows.lower == rows.upper) * self.shift
        self._take_kinds(model, rows.kinds())
        if rows.design:
            self._add_slopes(rows.design, regressed, bounds or {})

    def _take_kinds(self, model: Model, kinds: dict[Kind, np.ndarray]) -> None:
        """Cut the rows into parts of one kind each, and generate the kernels that those need."""
        self._parts = [
            (kind, self.rows.take(which[part]))
            for kind, which in kinds.items()
            for part in chunks(len(which), CHUNK)
        ]
        needed = {function for kind in kinds for function in _NEEDS[kind]}
        kernels = {function: kernel(model, -function, self.space.own) for function in needed}
        self._kernels = {function: one for function, one in kernels.items() if one is not None}
        self.kernel = self._derivatives if len(self._kernels) == len(needed) else None
        # Differences lose digits: of the tails at an interval's ends, and of S at exit and entry.
        has_differences = "interval" in kinds or "entry" in kinds
        self.rounding = (1e-12 if has_differences else 1e-15) * self.rows.units.sum(axis=1)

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
        """The model's starts, with every slope at 0."""
        u = self._usual_starts(self._usual, self._base, extra)
        return np.concatenate([u, np.zeros((len(self._owners), *u.shape[1:]))])

    def given_starts(self, start: Start) -> np.ndarray:
        """A user's starts in this batch's coordinates. A slope that is left out is 0."""
        slope_names = [spec.name for spec in self.specs[len(self.model.specs) :]]
        m, points = len(self.shift), []
        for one in each_start(self.model, start):
            own = {name: value for name, value in one.items() if name not in slope_names}
            slopes = [np.full(m, one.get(name, 0.0)) for name in slope_names]
            points.append([*start_values(self.model, own, m)[:, :, 0], *slopes])
        return self.free(np.array(points, float).transpose(1, 2, 0))

    def _at_each_row(self, u: np.ndarray, rows: Rows) -> np.ndarray:
        """The model's coordinates, as k × problems × rows, or × 1 without covariates."""
        k = len(self.model.specs)
        if len(u) == k:
            return u[:, :, None]
        owned = self._owners == np.arange(k)[:, None, None]
        return u[:k, :, None] + (owned * u[k:].T) @ rows.x

    def _summed(self, part: _Part, lines: int, u: np.ndarray, samples: np.ndarray) -> np.ndarray:
        """Minus the total of all parts, which has so many lines, at each column of u."""
        total = np.zeros((lines, len(samples)))
        for kind, rows in self._parts:
            for s in chunks(len(samples), CHUNK // len(rows.lower)):
                total[:, s] -= part(kind, rows, self._at_each_row(u[:, s], rows), samples[s])
        return total

    @np.errstate(all="ignore")
    def value(self, u: np.ndarray, rows: np.ndarray, care: Care = "exact") -> np.ndarray:
        def part(kind: Kind, some: Rows, u: np.ndarray, samples: np.ndarray) -> np.ndarray:
            params = self._base.params(u, self.shift[0])
            terms = log_terms(self.model, kind, some, params, care)
            return (terms * some.units[samples]).sum(axis=-1)

        return self._summed(part, 1, u, rows)[0] - self.jacobian[rows]

    def _derivatives(
        self, u: np.ndarray, _: Sequence[np.ndarray], samples: np.ndarray
    ) -> np.ndarray:
        """Stand in for a kernel. The data are in the parts, so its columns are not read."""

        def part(kind: Kind, rows: Rows, u: np.ndarray, samples: np.ndarray) -> np.ndarray:
            k, shape = len(u), (len(samples), len(rows.lower))
            ends = (np.tile(end, len(samples)) for end in (rows.lower, rows.upper, rows.entry))
            lines = self._terms(kind, np.broadcast_to(u, (k, *shape)).reshape(k, -1), *ends)
            return self._chained(lines.reshape(-1, *shape) * rows.units[samples], rows.x)

        return self._summed(part, (len(u) + 1) * (len(u) + 2) // 2, u, samples)

    def _log(self, function: sp.Expr, u: np.ndarray, times: np.ndarray) -> np.ndarray:
        """The lines of ln f, ln F or ln S, at each time with its own column of u."""
        column = times[:, None] / np.exp(self.shift[0])  # each row is a sample of its own
        lines = -self._kernels[function](u, (column, np.log(column)), np.arange(len(times)))
        if function != logf:  # where a tail has rounded to 1, its derivatives may be 0 × ∞
            lines[:, lines[0] == 0] = 0
        return lines

    def _terms(
        self, kind: Kind, u: np.ndarray, lower: np.ndarray, upper: np.ndarray, entry: np.ndarray
    ) -> np.ndarray:
        """The lines of the terms that `log_terms` gives."""
        if kind == "exact":
            return self._log(logf, u, lower)
        if kind == "right":
            return self._log(logS, u, lower)
        if kind == "left":
            return self._log(logF, u, upper)
        if kind == "entry":
            hazard = -self._log(logS, u, entry)
            return np.where(hazard[0] < DEEPEST_ENTRY, hazard, np.nan)
        if kind == "narrow":
            first, second, weight = gauss_rule(lower, upper)
            lines = _joined(self._log(logf, u, first), self._log(logf, u, second), 1, len(u))
            lines[0] += np.log(weight / np.exp(self.shift[0]))
            return lines
        # An interval is a difference in the smaller tail: of S after the median, and of F before.
        whole = self._log(logS, u, lower)
        late = whole[0] < -np.log(2)
        part = np.empty_like(whole)
        part[:, late] = self._log(logS, u[:, late], upper[late])
        whole[:, ~late] = self._log(logF, u[:, ~late], upper[~late])
        part[:, ~late] = self._log(logF, u[:, ~late], lower[~late])
        return _joined(whole, part, -1, len(u))

    def _chained(self, lines: np.ndarray, x: np.ndarray) -> np.ndarray:
        """The sums over the rows, with derivatives in the slopes as well."""
        if not len(x):
            return lines.sum(axis=-1)
        k = len(self.model.specs)
        _, m, n = lines.shape
        # An intercept is a slope whose covariate is 1. A block is all that acts on one parameter.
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
    """The solver's problem for data in either form."""
    if isinstance(data, Rows):
        return RowBatch(model, data, bounds, own)
    return Batch(model, method, data, bounds, own)
