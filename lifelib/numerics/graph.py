"""Expressions as a graph of array operations, in which equal subexpressions are one node.

A node is *wide* if it has a value for each observation, and *narrow* if it has one for each
sample. Narrow factors are pulled out of products and sums, because they cost almost nothing.

A node is known by its number. Its operation is a SymPy function, or one of these:

- "constant", "variable" (a narrow input) and "column" (a wide input);
- "add", "sub", "negative", "inverse" and "power";
- "mul", of two narrow or of two wide nodes, and "scale", which is number × narrow or narrow × wide;
- "dot", the sum of a product over the observations; "size", their number; and "ones".
"""

from collections import Counter
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import sympy as sp

from lifelib.numerics.special import log_of, rewritten

LONGEST_PRODUCT = 8  # a whole power up to this is multiplied out
Operation = str | type


class Node(NamedTuple):
    op: Operation
    args: tuple[int, ...] = ()
    value: float = 0.0  # of a constant
    name: str = ""  # of an input


class Factors(NamedTuple):
    """A node as a number, times a narrow node, times a wide one. A missing node is `one`."""

    number: float
    narrow: int
    wide: int


class Graph:
    """Nodes, each after its arguments.

    An `exact` graph keeps powers and quotients as they are written. Any other trades their last
    digits for speed.
    """

    def __init__(self, exact: bool = False) -> None:
        self.exact = exact
        self.nodes: list[Node] = []
        self.wide: list[bool] = []
        self.varies: list[bool] = []  # whether each node depends on a variable
        self._numbers: dict[Node, int] = {}
        self.zero, self.one, self.minus = map(self.constant, (0, 1, -1))

    def node(self, op: Operation, *args: int, value: float = 0.0, name: str = "") -> int:
        """The number of this node, which is added unless the graph has it."""
        node = Node(op, args, value, name)
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            stays_wide = op != "dot" and any(self.wide[a] for a in args)
            self.wide.append(op == "column" or stays_wide)
            self.varies.append(op == "variable" or any(self.varies[a] for a in args))
        return self._numbers[node]

    def constant(self, value: float) -> int:
        return self.node("constant", value=float(value))

    def inputs(self, op: str, names: Mapping[sp.Expr, str]) -> dict[sp.Expr, int]:
        """Add a "variable" or a "column" for each symbol."""
        return {symbol: self.node(op, name=name) for symbol, name in names.items()}

    def split(self, a: int) -> Factors:
        node = self.nodes[a]
        if node.op == "constant":
            return Factors(node.value, self.one, self.one)
        if node.op == "scale":
            left, right = node.args
            number, narrow, _ = self.split(left)
            if self.wide[a]:
                return Factors(number, narrow, right)
            return Factors(number, right, self.one)
        return Factors(1.0, self.one, a) if self.wide[a] else Factors(1.0, a, self.one)

    def _product(self, op: str, a: int, b: int) -> int:
        if a == self.one:
            return b
        if b == self.one:
            return a
        return self.node(op, a, b)

    def _product_of_alike(self, factors: tuple[int, ...]) -> int:
        """The product of narrow nodes, or of wide ones. Sorting makes ab and ba one node."""
        return reduce(lambda a, b: self._product("mul", min(a, b), max(a, b)), sorted(factors))

    def mul(self, *factors: int) -> int:
        """The product of nodes, in the form number × narrow × wide."""
        numbers, narrows, wides = zip(*map(self.split, factors), strict=True)
        number = reduce(float.__mul__, numbers)
        if number == 0:
            return self.zero
        narrow, wide = self._product_of_alike(narrows), self._product_of_alike(wides)
        return self._product("scale", self._product("scale", self.constant(number), narrow), wide)

    def times(self, number: float, *factors: int) -> int:
        return self.mul(self.constant(number), *factors)

    def add(self, a: int, b: int) -> int:
        """The sum of two nodes, with as few operations on wide ones as these rules can find."""
        if a == self.zero:
            return b
        if b == self.zero:
            return a
        p, q = self.split(a), self.split(b)
        if p.wide == q.wide and p.narrow == q.narrow:
            return self.times(p.number + q.number, p.narrow, p.wide)
        if self.one not in (p.wide, q.wide):
            factored = self._factored_sum(a, b)
            if factored is not None:
                return factored
        if q.number == -1 and p.number != -1:
            return self.node("sub", a, self.mul(q.narrow, q.wide))
        if p.number == -1 and q.number != -1:
            return self.node("sub", b, self.mul(p.narrow, p.wide))
        return self.node("add", a, b)

    def _factored_sum(self, a: int, b: int) -> int | None:
        """The sum of two wide nodes with a factor taken out, or None if there is none to take.

        In the comments, m, n and s are narrow, and v and w are wide.
        """
        p, q = self.split(a), self.split(b)
        if p.wide == q.wide:  # mw + nw = (m + n)w
            first, second = self.times(p.number, p.narrow), self.times(q.number, q.narrow)
            return self.mul(self.add(first, second), p.wide)
        if p.narrow == q.narrow and abs(p.number) == abs(q.number):  # nv ± nw = n(v ± w)
            both = self.node("add" if p.number == q.number else "sub", p.wide, q.wide)
            return self.times(p.number, p.narrow, both)
        shared = self._factors(p.narrow) & self._factors(q.narrow)
        if shared:  # smv + snw = s(mv + nw)
            rest = self.add(self._without(p, shared), self._without(q, shared))
            return self.mul(*shared.elements(), rest)
        if self.exact or self.one in (p.narrow, q.narrow):
            return None
        for term, other in (p, b), (q, a):  # v/m + nw = (v + mnw)/m
            quotient = self.nodes[term.narrow]
            if quotient.op == "inverse":
                own = self.times(term.number, term.wide)
                return self.mul(term.narrow, self.add(own, self.mul(quotient.args[0], other)))
        return None

    def _factors(self, a: int) -> Counter[int]:
        """How often each node is a factor of this one."""
        node = self.nodes[a]
        if node.op == "mul":
            return self._factors(node.args[0]) + self._factors(node.args[1])
        return Counter([] if a == self.one else [a])

    def _without(self, term: Factors, shared: Counter[int]) -> int:
        kept = self._factors(term.narrow) - shared
        return self.times(term.number, *kept.elements(), term.wide)

    def total(self, a: int) -> int:
        """The sum of a node over the observations."""
        number, narrow, wide = self.split(a)
        if wide == self.one:
            summed = self.node("size")
        elif self.nodes[wide].op == "mul":
            summed = self.node("dot", *self.nodes[wide].args)
        else:
            summed = self.node("dot", wide, self.node("ones"))
        return self.times(number, narrow, summed)

    def power(self, a: int, exponent: int) -> int:
        """A whole power of a node, as a product."""
        if exponent < 0:
            number, narrow, wide = self.split(a)
            inverses = [self.node("inverse", part) for part in (narrow, wide) if part != self.one]
            a = self.times(1 / number, *inverses)
        return self.mul(*[a] * abs(exponent))

    def read(self, expression: sp.Expr, known: dict[sp.Expr, int]) -> int:
        """The node of a SymPy expression. `known` holds those of its symbols, and grows."""
        if expression not in known:
            known[expression] = self._read(expression, known)
        return known[expression]

    def _read(self, expression: sp.Expr, known: dict[sp.Expr, int]) -> int:
        if not expression.free_symbols:
            return self.constant(_real_number(expression))
        if expression.is_Pow:
            return self._read_power(*expression.args, known=known)
        args = [self.read(part, known) for part in expression.args]
        if expression.is_Add:  # the cheap terms are added up first
            return reduce(self.add, sorted(args, key=lambda a: (self.wide[a], self.varies[a])))
        if expression.is_Mul:
            return self.mul(*args)
        if expression.func == sp.log and self.nodes[args[0]].op == sp.exp:
            return self.nodes[args[0]].args[0]
        return self.node(expression.func, *map(self._sign_last, args))

    def _read_power(self, base: sp.Expr, exponent: sp.Expr, *, known: dict[sp.Expr, int]) -> int:
        if exponent.is_Integer and abs(exponent) <= LONGEST_PRODUCT:
            return self.power(self.read(base, known), int(exponent))
        if not self.exact:
            return self.node(sp.exp, self.read(exponent * log_of(base), known))
        args = self.read(base, known), self.read(exponent, known)
        return self.node("power", *map(self._sign_last, args))

    def _sign_last(self, a: int) -> int:
        """−(λw) in place of (−λ)w, so that exp(−H) and a function of H share all that is in H."""
        number, narrow, _ = self.split(a)
        if self.wide[a] and number < 0 and narrow != self.one:
            return self.node("negative", self.mul(self.minus, a))
        return a

    def needed(self, outputs: list[int]) -> list[int]:
        """The nodes that the outputs depend on, each after its arguments."""
        keep = set(outputs)
        for a in range(max(outputs), -1, -1):
            if a in keep:
                keep.update(self.nodes[a].args)
        return sorted(keep)


def _real_number(constant: sp.Expr) -> float:
    constant = rewritten(constant, "plain")
    if not constant.is_real and not constant.evalf().is_real:
        raise ValueError(f"{constant} is not a finite real number")
    return float(constant)
