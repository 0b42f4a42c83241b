"""Formulas from text. Python's parser reads the syntax; only what is listed here is built."""

import ast
import difflib
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction

import sympy
from sympy.codegen.cfunctions import expm1, log1p

from lifelib.limits import MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH

# SymPy computes exactly and at once, so 9**9**9 must be refused before it is built.
MAX_BITS = 1100  # of a number: a little past the range of a double
MAX_ORDER = 1000  # of a constant exponent, or a constant in a special function
MAX_UNROLLED_ORDER = 50  # SymPy unrolls an incomplete gamma function, one term an order
MAX_EXACT_ROOT = 12

CONSTANTS = {"pi": sympy.pi, "e": sympy.E}
ELEMENTARY: dict[str, Callable[..., sympy.Expr]] = {
    **{name: getattr(sympy, name) for name in ("exp", "log", "sqrt", "erf", "erfc")},
    **{name: getattr(sympy, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{a + f: getattr(sympy, "a" + f) for a in ("a", "arc") for f in ("sin", "cos", "tan")},
    "ln": sympy.log,
    "log1p": log1p,
    "expm1": expm1,
    "abs": sympy.Abs,
    "lambertw": sympy.LambertW,
    "Phi": lambda z: sympy.erfc(-z / sympy.sqrt(2)) / 2,  # exact in the lower tail
}
SPECIAL = {"gamma": 1, "loggamma": 1, "factorial": 1}
SPECIAL |= {"beta": 2, "lowergamma": 2, "uppergamma": 2, "polylog": 2, "binomial": 2}
ARITY = dict.fromkeys(ELEMENTARY, 1) | SPECIAL | {"sum": 4}
SIGNS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "^": "**", "∞": "inf"}
)
SUPERSCRIPTS = "⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+"
NUMBER = r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class FormulaError(ValueError):
    """An error that already points at its piece of the formula."""


def parse(text: str, symbols: Mapping[str, sympy.Expr]) -> sympy.Expr:
    """The expression that `text` writes, with each name replaced by its entry in `symbols`."""
    source, tree = _read(text)
    scope = CONSTANTS | {spell(name): sympy.sympify(s, strict=True) for name, s in symbols.items()}
    builder = _Builder(source)
    expression = builder.build(tree, scope)
    with sympy.evaluate(False):
        for stand_in, constant in reversed(builder.deferred.items()):
            expression = expression.xreplace({stand_in: constant})
    return expression


def names(text: str) -> list[str]:
    """The free names in `text`, in order of first appearance, without `pi` and `e`."""
    found: list[ast.Name] = []
    pending: list[tuple[ast.AST, set[str]]] = [(_read(text)[1], {*CONSTANTS, "inf"})]
    while pending:
        node, bound = pending.pop()
        match node:
            case ast.Name(name) if name not in bound:
                found.append(node)
            case ast.Call(ast.Name("sum"), [term, ast.Name(index), first, last]):
                pending += [(term, bound | {index}), (first, bound), (last, bound)]
            case ast.Call(ast.Name(), arguments):
                pending += [(argument, bound) for argument in arguments]
            case _:
                pending += [(child, bound) for child in ast.iter_child_nodes(node)]
    return list(dict.fromkeys(name.id for name in sorted(found, key=lambda n: n.col_offset)))


def spell(text: str) -> str:
    """`text` with its signs and Greek letters in Python's spelling."""

    def latin(match: re.Match[str]) -> str:
        words = unicodedata.name(match[0]).lower().replace("lamda", "lam").split()
        name = words[-1].title() if "capital" in words else words[-1]
        touching = match.start() > 0 and match.string[match.start() - 1].isalpha()
        return " " * touching + name + " " * match.string[match.end() :][:1].isalpha()

    text = re.sub(SUPERSCRIPTS, lambda match: f"**({match[0]})", text)
    text = unicodedata.normalize("NFKC", text).translate(SIGNS).replace("Γ(", "gamma(")
    text = re.sub("[α-ωΑ-ΡΣ-Ω]", latin, text)  # αx stays two names, and is refused as a product
    return " ".join(re.sub(r"\blambda(?![a-zA-Z])", "lam", text).split())


def _read(text: str) -> tuple[str, ast.expr]:
    if not isinstance(text, str) or not text.strip():
        raise ValueError("a formula must be text, such as '1 - exp(-x)'")
    if len(text) > MAX_FORMULA_LENGTH:
        raise ValueError(f"the formula is past the limit of {MAX_FORMULA_LENGTH:,} characters")
    source = spell(text)
    if stray := re.search(r"[^A-Za-z0-9_ .,()*/+-]", source):
        hint = "group with ( )" if stray[0] in "[]{}" else "use + - * / ^ and named functions"
        raise _error(source[stray.start() :], f"{stray[0]!r} is not allowed: {hint}")
    if product := re.search(rf"(?:(?>{NUMBER})|\)) ?[\w(]|\w [\w.]", source):
        raise _error(source[product.start() :], "an operator is missing: write a product with *")
    try:
        with warnings.catch_warnings(action="ignore"):
            return source, ast.parse(source, mode="eval").body
    except SyntaxError as error:
        raise _error(source[max((error.offset or 1) - 1, 0) :] or source, error.msg) from None
    except (RecursionError, MemoryError):
        raise _error(source, "it is nested too deeply") from None


def _error(piece: str, problem: str) -> FormulaError:
    return FormulaError(f"in the formula, at {piece[:40] + '...' * (len(piece) > 40)!r}: {problem}")


def _nearest(name: str, known: Mapping[str, object]) -> str:
    close = difflib.get_close_matches(name, known, 1) or [k for k in known if k == name.lower()]
    return f"did you mean {close[0]!r}?" if close else f"known are {', '.join(sorted(known))}"


def _bits(number: sympy.Rational) -> int:
    return max(number.p.bit_length(), number.q.bit_length())


def _largest(expression: sympy.Expr) -> sympy.Expr:
    return max((abs(number) for number in expression.atoms(sympy.Number)), default=sympy.S.One)


def _has_numeric_factor(base: sympy.Expr) -> bool:
    bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(base))
    return any(b.is_number and b not in (1, -1, sympy.E) for b in bases)


def _tame(exponent: sympy.Expr) -> sympy.Expr:
    """An exponent that is safe on a number: 12**0.999999999, done exactly, fills the memory."""
    if _largest(exponent) > MAX_ORDER:
        raise OverflowError(f"a number in an exponent is past the limit of {MAX_ORDER:,}")
    fine = (r for r in exponent.atoms(sympy.Rational) if r.q > MAX_EXACT_ROOT)
    return exponent.xreplace({r: sympy.Float(r, 50) for r in fine})


def _check_size(value: sympy.Expr) -> None:
    if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I) and not value.has(sympy.Sum):
        raise ArithmeticError("it has no finite, real value")
    sizes = [_bits(number) for number in value.atoms(sympy.Rational)]
    for power in value.atoms(sympy.Pow):
        if power.base.is_Rational:
            sizes.append(_bits(power.base) * _largest(power.exp) / 2)
    if value.is_number and not value.is_Rational:
        estimate = value.evalf(5, maxn=30)
        if not estimate.is_Number:
            raise ArithmeticError("it has no finite, real value")
        if estimate and not sympy.Float(2) ** -MAX_BITS < abs(estimate) < 2**MAX_BITS:
            sizes.append(MAX_BITS + 1)
    if max(sizes, default=0) > MAX_BITS:
        raise OverflowError("the number is too large or too small")


class _Builder:
    def __init__(self, source: str) -> None:
        self.source = source
        # Costly constants wait behind symbols, or SymPy would compute them to learn their sign.
        self.deferred: dict[sympy.Dummy, sympy.Expr] = {}

    def piece(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset]

    def build(self, node: ast.expr, scope: Mapping[str, sympy.Expr], depth: int = 0) -> sympy.Expr:
        try:
            if depth > MAX_FORMULA_DEPTH:
                raise OverflowError(f"it is nested past the limit of {MAX_FORMULA_DEPTH} levels")
            value = self.combine(node, scope, depth + 1)
            _check_size(value)
        except FormulaError:
            raise
        except Exception as error:  # SymPy and mpmath report a pole or an overflow in many ways
            raise _error(self.piece(node), " ".join(str(error).split())) from None
        return value

    def combine(self, node: ast.expr, scope: Mapping[str, sympy.Expr], depth: int) -> sympy.Expr:
        match node:
            case ast.Constant() if re.fullmatch(NUMBER, written := self.piece(node)):
                if len(written) > 400 or abs(int(written.lower().partition("e")[2] or 0)) > 400:
                    raise OverflowError("the number is too large or too small")
                return sympy.Rational(*Fraction(written).as_integer_ratio())
            case ast.Name(name) if name in scope:
                return scope[name]
            case ast.Name(name) if name in ELEMENTARY:
                raise TypeError(f"it is a function: write {name}(...)")
            case ast.Name(name):
                raise TypeError(f"unknown name: {_nearest(name, scope)}")
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                value = self.build(operand, scope, depth)
                return -value if isinstance(sign, ast.USub) else value
            case ast.BinOp(left, ast.Pow(), right):
                base, exponent = self.build(left, scope, depth), self.build(right, scope, depth)
                if exponent.is_number and abs(exponent) > MAX_ORDER:
                    raise OverflowError(f"the exponent is past the limit of {MAX_ORDER:,}")
                numeric = any(map(_has_numeric_factor, [base, *_logged(base), *_logged(exponent)]))
                return base ** (_tame(exponent) if numeric else exponent)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return sympy.Add(*self.chain(node, ast.Add, ast.Sub, scope, depth))
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                product = sympy.S.One
                for factor in self.chain(node, ast.Mult, ast.Div, scope, depth):
                    product *= factor
                    _check_size(product.as_coeff_Mul()[0])
                return product
            case ast.Call(ast.Name(name), arguments, []):
                return self.call(name, arguments, scope, depth)
        raise TypeError("only numbers, names, + - * / ^ and named functions are allowed")

    def chain(
        self, node: ast.expr, same: type, inverse: type, scope: Mapping[str, sympy.Expr], depth: int
    ) -> list[sympy.Expr]:
        """The terms of a - b + c, or the factors of a / b * c: length is not depth."""
        parts = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, (same, inverse)):
            part = self.build(node.right, scope, depth)
            if isinstance(node.op, inverse):
                part = -part if inverse is ast.Sub else 1 / part
            parts.append(part)
            node = node.left
        return [self.build(node, scope, depth), *reversed(parts)]

    def call(
        self, name: str, nodes: list[ast.expr], scope: Mapping[str, sympy.Expr], depth: int
    ) -> sympy.Expr:
        if name not in ARITY and name in scope:
            raise TypeError(f"{name} is not a function: write a product as {name}*(...)")
        if name not in ARITY:
            raise TypeError(f"unknown function: {_nearest(name, ARITY)}")
        if name == "sum":
            return self.defer(self.series(nodes, scope, depth))
        if len(nodes) != ARITY[name]:
            hint = f"; write a product as {name}*(...)" if name in scope else ""
            raise TypeError(f"{name} takes {ARITY[name]} argument(s), not {len(nodes)}{hint}")
        arguments = [self.build(node, scope, depth) for node in nodes]
        if name in ("exp", "expm1") and any(map(_has_numeric_factor, _logged(arguments[0]))):
            arguments = [_tame(arguments[0])]  # exp(n*log(9)) is 9**n
        if name in ELEMENTARY:
            return ELEMENTARY[name](*arguments)
        if any(argument.is_number and abs(argument) > MAX_ORDER for argument in arguments):
            raise OverflowError(f"a number in {name} is past the limit of {MAX_ORDER:,}")
        order = arguments[0]
        if (
            name in ("lowergamma", "uppergamma")
            and order.is_number
            and abs(order) > MAX_UNROLLED_ORDER
        ):
            raise OverflowError(f"the order of {name} is past the limit of {MAX_UNROLLED_ORDER}")
        function = getattr(sympy, name)
        if len(arguments) == 1 or (name == "binomial" and all(a.is_Integer for a in arguments)):
            return function(*arguments)
        return self.defer(function(*arguments, evaluate=False))

    def series(
        self, nodes: list[ast.expr], scope: Mapping[str, sympy.Expr], depth: int
    ) -> sympy.Expr:
        if len(nodes) != 4 or not isinstance(nodes[1], ast.Name):
            raise TypeError("write sum(term, k, first, last), where last may be inf")
        term, name, first, last = nodes[0], nodes[1].id, nodes[2], nodes[3]
        if name in scope and name not in CONSTANTS:
            raise TypeError(f"{name} is in use: give the index another name")
        index = sympy.Symbol(name, integer=True)
        low = self.build(first, scope, depth)
        high = sympy.oo if self.piece(last) == "inf" else self.build(last, scope, depth)
        if any(end.is_number and not end.is_Integer and end != sympy.oo for end in (low, high)):
            raise TypeError("the ends of a sum must be whole numbers")
        return sympy.Sum(self.build(term, {**scope, name: index}, depth), (index, low, high))

    def defer(self, value: sympy.Expr) -> sympy.Expr:
        if value.free_symbols:
            return value
        stand_in = sympy.Dummy()
        self.deferred[stand_in] = value
        return stand_in


def _logged(expression: sympy.Expr) -> list[sympy.Expr]:
    return [logarithm.args[0] for logarithm in expression.atoms(sympy.log)]
