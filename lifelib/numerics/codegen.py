"""NumPy functions, generated from SymPy expressions.

Only names made here and numbers go into the generated code: no text of a user's does.
"""

from collections.abc import Callable, Mapping, Sequence
from types import FunctionType

import numpy as np
import sympy as sp

from lifelib.numerics.derivatives import derivatives
from lifelib.numerics.graph import Graph
from lifelib.numerics.special import numeric

CHUNK = 16_000  # observations at a time: the live arrays then stay in the processor's cache
LONGEST_DOT = 8192  # BLAS may split a longer sum among its threads

ArrayFunction = Callable[..., list[np.ndarray]]
Kernel = Callable[[np.ndarray, Sequence[np.ndarray], np.ndarray], np.ndarray]  # see `sum_kernel`

_TEMPLATES = {
    "add": "{} + {}",
    "sub": "{} - {}",
    "negative": "-{}",
    "mul": "{} * {}",
    "scale": "{} * {}",
    "inverse": "np.divide(1.0, {})",  # Python's own division of a float would raise at 0
    "power": "np.power({}, {})",
    "dot": "dot({}, {})",
    "size": "n",
    "ones": "np.ones(n)",
}


def _long_dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """A dot product without BLAS, whose last bits would depend on the number of its threads."""
    return (a * b).sum(axis=-1)


class _Program:
    """Writes the source of one function, in which node 12 of the graph is the variable v12."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.scope: dict[str, object] = {"np": np, "long_dot": _long_dot}

    def name(self, a: int) -> str:
        node = self.graph.nodes[a]
        return f"({node.value!r})" if node.op == "constant" else f"v{a}"

    def code(self, a: int, other_names: Mapping[int, str]) -> str:
        """The expression that computes a node from its arguments."""
        node = self.graph.nodes[a]
        if node.op in ("variable", "column"):
            return node.name
        parts = [other_names.get(b, self.name(b)) for b in node.args]
        if isinstance(node.op, str):
            return _TEMPLATES[node.op].format(*parts)
        self.scope[f"f{a}"] = numeric(node.op)
        return f"f{a}({', '.join(parts)})"

    def lines(self, nodes: list[int]) -> list[str]:
        return [f"v{a} = {self.code(a, {})}" for a in nodes if self.graph.nodes[a].op != "constant"]

    def function(self, arguments: str, body: list[str]) -> FunctionType:
        defined: dict[str, FunctionType] = {}
        exec(f"def generated({arguments}):\n    " + "\n    ".join(body), self.scope, defined)
        return defined["generated"]


def array_function(expressions: Sequence[sp.Expr], symbols: Sequence[sp.Symbol]) -> ArrayFunction:
    """A function of the symbols that broadcasts, and gives the value of each expression."""
    graph = Graph(exact=True)
    names = {symbol: f"p{i}" for i, symbol in enumerate(symbols)}
    known = graph.inputs("variable", names)
    outputs = [graph.read(sp.S(expression), known) for expression in expressions]
    program = _Program(graph)
    result = ", ".join(map(program.name, outputs))
    body = [*program.lines(graph.needed(outputs)), f"return [{result}]"]
    return np.errstate(all="ignore")(program.function(", ".join(names.values()), body))


def sum_kernel(term: sp.Expr, logged: Mapping[sp.Expr, bool], columns: Sequence[sp.Expr]) -> Kernel:
    """Generate a *kernel*: a function `(u, data, rows)` that sums `term` over each of many samples.

    `logged` names the parameters, and tells of each whether the kernel takes its logarithm.
    `u[j]` holds the j-th of these, or its logarithm, for each of the samples in `rows`.
    `data[i]` holds `columns[i]`, as samples × observations or as one row that all share. The
    result has a line for the sum, each first derivative in u, and each distinct second one.
    """
    graph = Graph()
    known = graph.inputs("column", {column: str(i) for i, column in enumerate(columns)})
    variables = [graph.node("variable", name=f"u[{j}]") for j in range(len(logged))]
    for (quantity, is_logged), u in zip(logged.items(), variables, strict=True):
        known[quantity] = graph.node(sp.exp, u) if is_logged else u
    outputs = derivatives(graph, graph.read(term, known), variables)
    program = _Program(graph)
    return program.function("u, data, rows", _kernel_lines(program, outputs))


def _after_a_sum(graph: Graph, nodes: list[int]) -> set[int]:
    """The sums over the observations, and all that depends on one."""
    late: set[int] = set()
    for a in nodes:
        if graph.nodes[a].op == "dot" or late.intersection(graph.nodes[a].args):
            late.add(a)
    return late


def _kernel_lines(program: _Program, outputs: list[int]) -> list[str]:
    """The body of a kernel: the narrow nodes, a loop for the wide ones, and what needs its sums."""
    graph = program.graph
    nodes = graph.needed(outputs)
    late = _after_a_sum(graph, nodes)
    before, looped, after = [], [], []
    for a in nodes:
        if graph.wide[a] or graph.nodes[a].op == "dot":
            looped.append(a)
        elif a in late:
            after.append(a)
        else:
            before.append(a)
    return [
        "m, n = len(rows), data[0].shape[-1]",
        f"dot = np.vecdot if n <= {LONGEST_DOT} else long_dot",
        *program.lines(before),
        *(f"v{a} = np.empty(m)" for a in looped if a in late),
        f"step = max(1, {CHUNK} // n)",
        "for first in range(0, m, step):",
        "    s = slice(first, first + step)",
        *("    " + line for line in _chunk_lines(program, looped)),
        *program.lines(after),
        f"out = np.empty(({len(outputs)}, m))",
        *(f"out[{i}] = {program.name(a)}" for i, a in enumerate(outputs)),
        "return out",
    ]


def _sums_early(graph: Graph, looped: list[int]) -> list[int]:
    """The nodes in order, with each sum right after the last array that it needs."""
    sums = [a for a in looped if graph.nodes[a].op == "dot"]
    last_needed = {s: max(b for b in graph.nodes[s].args if graph.wide[b]) for s in sums}
    order = []
    for a in looped:
        if a not in sums:
            order.append(a)
        order += [s for s in sums if last_needed[s] == a]
    return order


def _column_code(i: str) -> str:
    return f"data[{i}] if data[{i}].ndim == 1 else data[{i}].take(rows[s], 0)"


def _chunk_lines(program: _Program, looped: list[int]) -> list[str]:
    """The work on the chunk `s` of the samples.

    An array's name is given to another once it is no longer needed, which frees its memory.
    """
    graph = program.graph
    order = _sums_early(graph, looped)
    last_use = {b: a for a in order for b in graph.nodes[a].args}
    names = {b: f"v{b}[s, None]" for b in last_use if graph.varies[b] and not graph.wide[b]}
    lines, spare = [], []
    for a in order:
        node = graph.nodes[a]
        code = _column_code(node.name) if node.op == "column" else program.code(a, names)
        spare += [names[b] for b in set(node.args) if graph.wide[b] and last_use[b] == a]
        if node.op == "dot":
            names[a] = f"v{a}[s]"
        else:
            names[a] = spare.pop() if spare else f"w{a}"
        lines.append(f"{names[a]} = {code}")
    return lines
