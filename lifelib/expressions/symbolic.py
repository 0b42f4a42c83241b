"""From a formula's tree to a SymPy expression, and back."""

from collections.abc import Collection, Mapping
from fractions import Fraction

import sympy

from lifelib.expressions import tree
from lifelib.expressions.functions import CONSTANTS, FUNCTIONS, OPERATORS
from lifelib.expressions.tree import FormulaError, Node
from lifelib.messages import hint, nearest

# SymPy computes exactly and at once, so 9**9**9 must be refused before it is built.
MAX_BITS = 1100  # of a number: a little past the range of a double
MAX_ORDER = 1000  # of a constant exponent, or a constant in a special function
MAX_UNROLLED_ORDER = 50  # SymPy unrolls an incomplete gamma function, one term an order
MAX_EXACT_ROOT = 12  # a higher root of a number is taken in floating point

_MAY_HOLD_INFINITY = sympy.Sum, sympy.Integral
_INFINITIES = {tree.name("inf"): sympy.oo, tree.negative(tree.name("inf")): -sympy.oo}
Scope = Mapping[str, sympy.Expr]


def to_sympy(node: Node, symbols: Scope) -> sympy.Expr:
    """Build a tree's expression, in which each name stands for its entry in `symbols`."""
    builder = _Builder()
    expression = builder.build(node, {**CONSTANTS, **symbols})
    with sympy.evaluate(False):
        for stand_in, constant in reversed(builder.deferred.items()):
            expression = expression.xreplace({stand_in: constant})
    return expression


def check_call(node: Node, names: Collection[str], more: Collection[str] = ()) -> None:
    """Refuse a call that is not of a function or an operator, rightly written.

    `names` has the values in scope, and `more` the further functions that a paper may use.
    """
    name, piece = node.text, tree.plain(node)
    product = f"write a product as {name}*(...)"
    if name in OPERATORS:
        if len(node.args) != OPERATORS[name].count(",") + 1 or node.args[1].op != "name":
            raise tree.error(piece, f"write {OPERATORS[name]}")
    elif name in FUNCTIONS:
        if len(node.args) not in (arity := FUNCTIONS[name].arity):
            takes = f"{name} takes {' or '.join(map(str, arity))} argument(s), not {len(node.args)}"
            raise tree.error(piece, f"{takes}; {product}" if name in names else takes)
    elif name in names:
        raise tree.error(piece, f"{name} is not a function: {product}")
    else:
        raise tree.error(piece, f"unknown function: {_advice(name, more)}")
    if any(part.op == "keyword" for part in node.args):
        raise tree.error(piece, f"{name} takes no keywords")


def _advice(function: str, of_a_paper: Collection[str]) -> str:
    """Say what to do about an unknown function. Only a paper's file can define one."""
    known = [*FUNCTIONS, *OPERATORS, *of_a_paper]
    if of_a_paper and not nearest(function, known):
        return "define it in 'let:'"
    return hint(function, known)


def _unknown_name(name: str, known: Collection[str]) -> FormulaError:
    if name in FUNCTIONS and FUNCTIONS[name].elementary:
        return tree.error(name, f"it is a function: write {name}(...)")
    return tree.error(name, f"unknown name: {hint(name, known)}")


def _bits(number: sympy.Rational) -> int:
    return max(number.p.bit_length(), number.q.bit_length())


def _largest(expression: sympy.Expr) -> sympy.Expr:
    return max((abs(number) for number in expression.atoms(sympy.Number)), default=sympy.S.One)


def _has_numeric_factor(base: sympy.Expr) -> bool:
    """Whether a power of this would make SymPy raise a number, as (2*x)**n does."""
    bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(base))
    return any(b.is_number and b not in (1, -1, sympy.E) for b in bases)


def _tame(exponent: sympy.Expr) -> sympy.Expr:
    """Make an exponent safe on a number: 12**0.999999999, done exactly, fills the memory."""
    if _largest(exponent) > MAX_ORDER:
        raise OverflowError(f"a number in an exponent is past the limit of {MAX_ORDER:,}")
    fine = (r for r in exponent.atoms(sympy.Rational) if r.q > MAX_EXACT_ROOT)
    return exponent.xreplace({r: sympy.Float(r, 50) for r in fine})


def _check_size(value: sympy.Expr) -> None:
    """Raise an error if a value is not finite and real, or holds a number past `MAX_BITS`."""
    is_closed = not value.has(*_MAY_HOLD_INFINITY)
    if is_closed and value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I):
        raise ArithmeticError("it has no finite, real value")
    sizes = [_bits(number) for number in value.atoms(sympy.Rational)]
    for power in value.atoms(sympy.Pow):
        if power.base.is_Rational:
            sizes.append(_bits(power.base) * _largest(power.exp) / 2)
    is_irrational = is_closed and value.is_number and not value.is_Rational
    if (is_irrational and _is_out_of_range(value)) or max(sizes, default=0) > MAX_BITS:
        raise OverflowError("the number is too large or too small")


def _is_out_of_range(constant: sympy.Expr) -> bool:
    """Whether a rough value of a constant is past `MAX_BITS`. Raise an error if it is not real."""
    estimate = constant.evalf(5, maxn=30)
    if not estimate.is_Number:
        raise ArithmeticError("it has no finite, real value")
    return bool(estimate) and not sympy.Float(2) ** -MAX_BITS < abs(estimate) < 2**MAX_BITS


def _check_orders(name: str, arguments: list[sympy.Expr]) -> None:
    """Refuse a special function of constants that SymPy would take too long over."""
    if any(argument.is_number and abs(argument) > MAX_ORDER for argument in arguments):
        raise OverflowError(f"a number in {name} is past the limit of {MAX_ORDER:,}")
    order = arguments[0]
    if name in ("lowergamma", "uppergamma") and order.is_number and abs(order) > MAX_UNROLLED_ORDER:
        raise OverflowError(f"the order of {name} is past the limit of {MAX_UNROLLED_ORDER}")


def _product(factors: list[sympy.Expr]) -> sympy.Expr:
    """Multiply one factor at a time, so that a coefficient is refused before it grows huge."""
    product = sympy.S.One
    for factor in factors:
        product *= factor
        _check_size(product.as_coeff_Mul()[0])
    return product


def _logged(expression: sympy.Expr) -> list[sympy.Expr]:
    """Give the argument of each logarithm in an expression."""
    return [logarithm.args[0] for logarithm in expression.atoms(sympy.log)]


def _power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    if exponent.is_number and abs(exponent) > MAX_ORDER:
        raise OverflowError(f"the exponent is past the limit of {MAX_ORDER:,}")
    numeric = any(map(_has_numeric_factor, [base, *_logged(base), *_logged(exponent)]))
    return base ** (_tame(exponent) if numeric else exponent)


class _Builder:
    """Builds a SymPy expression from the leaves up, and checks the size of each part."""

    def __init__(self) -> None:
        # Costly constants wait behind symbols, or SymPy would compute them to learn their sign.
        self.deferred: dict[sympy.Dummy, sympy.Expr] = {}

    def build(self, node: Node, scope: Scope) -> sympy.Expr:
        try:
            value = self.combine(node, scope)
            _check_size(value)
        except FormulaError:
            raise
        except Exception as error:  # SymPy and mpmath report a pole or an overflow in many ways
            raise tree.error(tree.plain(node), " ".join(str(error).split())) from None
        return value

    def combine(self, node: Node, scope: Scope) -> sympy.Expr:
        if node.op == "number":
            return sympy.Rational(*Fraction(node.text).as_integer_ratio())
        if node.op == "name":
            if node.text not in scope:
                raise _unknown_name(node.text, scope)
            return scope[node.text]
        if node.op == "call":
            check_call(node, scope)
            return self.operator(node, scope) if node.text in OPERATORS else self.call(node, scope)
        parts = [self.build(part, scope) for part in node.args]
        match node.op, parts:
            case "neg", [value]:
                return -value
            case "inv", [value]:
                return 1 / value
            case "^", [base, exponent]:
                return _power(base, exponent)
            case "+", _:
                return sympy.Add(*parts)
            case "*", _:
                return _product(parts)
        raise TypeError("an index belongs only in a paper's formulas: group with ( )")

    def call(self, node: Node, scope: Scope) -> sympy.Expr:
        name, function = node.text, FUNCTIONS[node.text]
        arguments = [self.build(part, scope) for part in node.args]
        if name in ("exp", "expm1") and any(map(_has_numeric_factor, _logged(arguments[0]))):
            arguments = [_tame(arguments[0])]  # exp(n*log(9)) is 9**n
        if function.elementary or name in ("min", "max"):
            return function.symbolic(*arguments)
        _check_orders(name, arguments)
        value = function.symbolic(*arguments)
        is_cheap = value.is_Rational or name in ("gamma", "loggamma", "factorial")
        return value if is_cheap else self.defer(value)

    def operator(self, node: Node, scope: Scope) -> sympy.Expr:
        """Build a sum or an integral. A model's definition may use no other operator."""
        body, variable, *ends = node.args
        name = variable.text
        if node.text == "integral":
            operator, index = sympy.Integral, sympy.Dummy(name, real=True)
            limits = [self.end(end, scope) for end in ends]
        elif node.text == "sum":
            if name in scope and name not in CONSTANTS:
                raise TypeError(f"{name} is in use: give the index another name")
            operator, index = sympy.Sum, sympy.Symbol(name, integer=True)
            limits = [self.end(end, scope) for end in ends]
            if any(end.is_number and not end.is_Integer and end != sympy.oo for end in limits):
                raise TypeError("the ends of a sum must be whole numbers")
        else:
            raise TypeError(f"{node.text}(...) belongs only in a paper's formulas")
        return self.defer(operator(self.build(body, {**scope, name: index}), (index, *limits)))

    def end(self, node: Node, scope: Scope) -> sympy.Expr:
        """Build an end of a range, which is the one place where infinity may stand."""
        return _INFINITIES[node] if node in _INFINITIES else self.build(node, scope)

    def defer(self, value: sympy.Expr) -> sympy.Expr:
        """Hide a constant behind a symbol, until `to_sympy` puts it back."""
        if value.free_symbols:
            return value
        stand_in = sympy.Dummy()
        self.deferred[stand_in] = value
        return stand_in


# Our name for each function, by SymPy's
_NAMES = {"Abs": "abs", "Min": "min", "Max": "max", "LambertW": "lambertw"}
_NAMES |= {"RisingFactorial": "rising", "Heaviside": "step", "sign": "sign"}
_NAMES |= {name: name for name in (*FUNCTIONS, "erfinv", "erfcinv", "log_cdf")}
# Written with these, a constant cannot be taken for a parameter called e or pi.
_CONSTANTS = {
    sympy.E: tree.call("exp", tree.number(1)),
    sympy.pi: tree.times(tree.number(4), tree.call("atan", tree.number(1))),
    sympy.EulerGamma: tree.negative(tree.call("digamma", tree.number(1))),
    sympy.oo: tree.name("inf"),
    -sympy.oo: tree.negative(tree.name("inf")),
}


def from_sympy(expression: sympy.Expr, names: Mapping[sympy.Symbol, str]) -> Node:
    """Give an expression's tree. Raise ValueError if it holds a function that formulas lack."""
    if expression.is_Symbol:
        return tree.name(names.get(expression) or f"{expression.name}'")
    if expression in _CONSTANTS:
        return _CONSTANTS[expression]
    if expression.is_Number and expression.is_finite:
        return _rational(sympy.Rational(expression))
    return _compound(expression, names)


def _rational(value: sympy.Rational) -> Node:
    node = tree.number(abs(value.p))
    if value.q != 1:
        node = tree.over(node, tree.number(value.q))
    return tree.negative(node) if value < 0 else node


def _compound(expression: sympy.Expr, names: Mapping[sympy.Symbol, str]) -> Node:
    """Give the tree of an operation or a call, whose parts `from_sympy` converts."""

    def inner(*parts: sympy.Expr) -> list[Node]:
        return [from_sympy(part, names) for part in parts]

    kind, args = type(expression).__name__, expression.args
    match kind:
        case "Add" | "Mul" | "Pow":
            return Node({"Add": "+", "Mul": "*", "Pow": "^"}[kind], tuple(inner(*args)))
        case "Integral" | "Sum":
            node = from_sympy(args[0], names)
            for limits in args[1:]:
                node = tree.call(kind.lower(), node, *inner(*limits))
            return node
        case "betainc" if args[2] == 0:
            return tree.call("lowerbeta", *inner(args[0], args[1], args[3]))
        case "hyper" if (name := f"hyp{len(args[0])}f{len(args[1])}") in FUNCTIONS:
            return tree.call(name, *inner(*args[0], *args[1], args[2]))
        case "Min" | "Max":  # ours take two arguments
            rest = expression.func(*args[1:], evaluate=False)
            return tree.call(_NAMES[kind], *inner(args[0], rest))
        case "Heaviside":  # its second argument is only its value at 0
            return tree.call(_NAMES[kind], *inner(args[0]))
        case "one_minus_exp":
            return tree.negative(tree.call("expm1", *inner(-args[0])))
    if kind in _NAMES:
        return tree.call(_NAMES[kind], *inner(*args))
    if (plain := getattr(expression, "plain", None)) is not None:  # one of the exact primitives
        return from_sympy(sympy.S(plain(*args)), names)
    raise ValueError(f"the function {kind} has no precise form")
