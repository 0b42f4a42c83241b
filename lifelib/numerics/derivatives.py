"""The gradient and Hessian of a sum over observations, as further nodes of its graph.

One backward sweep carries the first derivatives with respect to each node, and the second
derivatives with respect to each pair of nodes ("edge pushing"). A weight is summed over the
observations as soon as it reaches narrow nodes, so most of the chain rule costs nothing.
"""

from collections import defaultdict
from functools import cache
from itertools import combinations_with_replacement

import numpy as np
import sympy as sp

from lifelib.numerics.graph import Graph
from lifelib.numerics.special import Primitive

ARGUMENTS = sp.symbols("a0:3", real=True)  # stand for a function's arguments in its derivatives
# Relative steps that balance truncation against rounding, in a first and in a second difference.
_STEP, _LONG_STEP = sp.Rational(1, 2**19), sp.Rational(1, 2**13)
_SIGNS = {"add": (1, 1), "sub": (1, -1), "negative": (-1,)}  # the slope in each argument


class spacing(Primitive):
    """The drops of a survival function from 1 to 0, along each ordered sample.

    A sample of n times has n + 1 drops, so its row has a last value that is only a placeholder.
    """

    @staticmethod
    def numeric(sf: np.ndarray, first: float = 1.0) -> np.ndarray:
        drops = np.empty_like(sf)
        np.subtract(sf.ravel()[:-1], sf.ravel()[1:], out=drops.ravel()[1:])
        drops[:, 0], drops[:, -1] = first - sf[:, 0], sf[:, -2]
        return drops


class spacing_slope(Primitive):
    """The derivatives of the spacings, from those of the survival function."""

    numeric = staticmethod(lambda slope: spacing.numeric(slope, first=0.0))


class spacing_transposed(Primitive):
    """Carries a weight on each spacing back to the two values of S that it lies between."""

    @staticmethod
    def numeric(weight: np.ndarray) -> np.ndarray:
        back = np.empty_like(weight)
        np.subtract(weight.ravel()[1:], weight.ravel()[:-1], out=back.ravel()[:-1])
        back[:, -1] = 0
        return back


def _lacks_formula(slope: sp.Expr) -> bool:
    return slope.has(sp.Derivative, sp.meijerg)


def _difference(value: sp.Expr, a: sp.Symbol, h: sp.Rational = _STEP) -> sp.Expr:
    return (value.subs(a, a * (1 + h)) - value.subs(a, a * (1 - h))) / (2 * a * h)


def _second_difference(value: sp.Expr, a: sp.Symbol, b: sp.Symbol) -> sp.Expr:
    h = _LONG_STEP
    if a != b:
        return _difference(_difference(value, a, h), b, h)
    return (value.subs(a, a * (1 + h)) + value.subs(a, a * (1 - h)) - 2 * value) / (a * h) ** 2


@cache
def _rule(function: type, arity: int, *positions: int) -> sp.Expr:
    """The derivative of a function in the arguments at no, one or two `positions`.

    It is a central difference where SymPy has no usable formula.
    """
    if not positions:
        return function(*ARGUMENTS[:arity])
    value, last = _rule(function, arity), ARGUMENTS[positions[-1]]
    if len(positions) == 2 and _lacks_formula(value.diff(last)):
        return _second_difference(value, ARGUMENTS[positions[0]], last)
    lower = _rule(function, arity, *positions[:-1])
    slope = lower.diff(last).replace(sp.DiracDelta, lambda *_: sp.S.Zero)
    return _difference(lower, last) if _lacks_formula(slope) else slope


def _partial(graph: Graph, v: int, *positions: int) -> int:
    """The first or second derivative of node v, in its arguments at these positions."""
    op, args = graph.nodes[v].op, graph.nodes[v].args
    is_first = len(positions) == 1
    if op in _SIGNS:
        return graph.constant(_SIGNS[op][positions[0]]) if is_first else graph.zero
    if op in ("mul", "scale"):
        if is_first:
            return args[1 - positions[0]]
        return graph.one if positions == (0, 1) else graph.zero
    if op == "inverse":
        return graph.times(-1, v, v) if is_first else graph.times(2, v, v, v)
    return graph.read(_rule(op, len(args), *positions), dict(zip(ARGUMENTS, args, strict=False)))


def _slopes(graph: Graph, v: int) -> dict[int, int]:
    """The derivative of node v in each of its arguments that varies."""
    slopes: dict[int, int] = defaultdict(int)
    for i, a in enumerate(graph.nodes[v].args):
        if graph.varies[a]:
            slopes[a] = graph.add(slopes[a], _partial(graph, v, i))
    return slopes


def _pointwise_slope(graph: Graph, output: int, variable: int) -> int:
    """The derivative of a node for each observation, by a forward sweep."""
    slope = defaultdict(int, {variable: graph.one})
    for v in graph.needed([output]):
        for a, partial in _slopes(graph, v).items():
            slope[v] = graph.add(slope[v], graph.mul(partial, slope[a]))
    return slope[output]


class _Sweep:
    """The backward sweep. `weights` holds the derivative of the sum in a node, or in a pair."""

    def __init__(self, graph: Graph, term: int) -> None:
        self.graph, self.two = graph, graph.constant(2)
        # Node 0 is the number zero, so defaultdict(int) starts every sum at zero.
        self.weights: dict[tuple[int, ...], int] = defaultdict(int, {(term,): graph.one})

    def credit(self, source: int, *targets: int, weight: int) -> None:
        """Add to the weight of a node or a pair. It is summed if it passes from wide to narrow."""
        graph = self.graph
        if graph.wide[source] and not any(graph.wide[t] for t in targets):
            weight = graph.total(weight)
        key = tuple(sorted(targets))
        self.weights[key] = graph.add(self.weights[key], weight)

    def push(self, v: int, first: int, second: int) -> None:
        """Hand the weights of node v on to its arguments, by the chain rule.

        `first` and `second` are the sum's first and second derivatives in v.
        """
        graph, slopes = self.graph, _slopes(self.graph, v)
        self._push_pairs(v, slopes)
        for a, b in combinations_with_replacement(slopes, 2):
            self.credit(v, a, b, weight=graph.mul(graph.mul(second, slopes[a]), slopes[b]))
        self._push_curvature(v, first)
        for a, partial in slopes.items():
            self.credit(v, a, weight=graph.mul(first, partial))

    def _push_pairs(self, v: int, slopes: dict[int, int]) -> None:
        """Hand on the mixed derivatives in v and another node."""
        graph = self.graph
        for pair in [pair for pair in self.weights if v in pair]:
            other = pair[1] if pair[0] == v else pair[0]
            weight = self.weights.pop(pair)
            for a, partial in slopes.items():
                times = self.two if a == other else graph.one
                self.credit(v, a, other, weight=graph.mul(times, weight, partial))

    def _push_curvature(self, v: int, first: int) -> None:
        """Add the second derivatives of v's own operation."""
        graph, args = self.graph, self.graph.nodes[v].args
        moving = [i for i, a in enumerate(args) if graph.varies[a]]
        for i, j in combinations_with_replacement(moving, 2):
            times = self.two if i != j and args[i] == args[j] else graph.one
            curvature = graph.mul(times, first, _partial(graph, v, i, j))
            self.credit(v, args[i], args[j], weight=curvature)

    def push_spacing(self, v: int, first: int, second: int, variables: list[int]) -> None:
        """A spacing joins neighbouring observations, so its curvature goes to the variables."""
        graph, survival = self.graph, self.graph.nodes[v].args[0]
        self.credit(v, survival, weight=graph.node(spacing_transposed, first))
        slope = {}
        for u in variables:
            number, narrow, wide = graph.split(_pointwise_slope(graph, survival, u))
            drops = graph.node(spacing_slope, wide)
            slope[u] = graph.times(number, narrow, drops)
        for p, q in combinations_with_replacement(variables, 2):
            self.credit(v, p, q, weight=graph.mul(graph.mul(second, slope[p]), slope[q]))


def derivatives(graph: Graph, term: int, variables: list[int]) -> list[int]:
    """Nodes for the sum of `term`, its gradient, and the upper triangle of its Hessian."""
    inner = [v for v in graph.needed([term]) if graph.varies[v] and v not in variables]
    sweep = _Sweep(graph, term)
    weights = sweep.weights
    for v in sorted(inner, key=lambda v: (graph.wide[v], v), reverse=True):
        first, second = weights.pop((v,), graph.zero), weights.pop((v, v), graph.zero)
        if graph.nodes[v].op == spacing:
            sweep.push_spacing(v, first, second, variables)
        else:
            sweep.push(v, first, second)
    pairs = combinations_with_replacement(variables, 2)
    return [graph.total(term), *(weights[(u,)] for u in variables), *(weights[p] for p in pairs)]
