"""Values on arrays that rounding cannot spoil.

An expression is evaluated in doubles, with a running estimate of the error. The few points at
which it cancels or overflows are done again in ball arithmetic, at a precision that rises.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import NamedTuple, TypeVar

import numpy as np
import sympy as sp
from flint import arb
from numpy.typing import ArrayLike

from lifelib.numerics import special
from lifelib.numerics.arrays import Floats, flattened, picked
from lifelib.numerics.precision import working_precision
from lifelib.numerics.special import TINY

EPSILON = 2.0**-53  # the relative error of one rounding
PRECISIONS = (160, 640, 2400)  # bits: the last outlasts a cancellation down to 1e-700
# A value may be off by so much, plus this share of itself. It is a logarithm or a probability.
ABSOLUTE_ERROR, RELATIVE_ERROR = 1e-10, 1e-12
_MAGNIFIED = 16  # an error is tried so much larger, or adding it to a value might change nothing

Number = TypeVar("Number", np.ndarray, arb)
Double = TypeVar("Double", np.ndarray, float)
Arrays = list[np.ndarray]
Errors = Sequence[np.ndarray | None]  # None marks a value that is exact


class Implicit(special.Primitive):
    """A function whose first argument is a `Lambda`, such as its integral or its inverse."""

    is_real = True

    def operands(self) -> tuple[sp.Expr, ...]:
        """What its value depends on: the second argument, and the parameters of the first."""
        return self.args[1], *sorted(self.args[0].free_symbols, key=str)

    def compiled(self, careful: bool) -> Callable[..., np.ndarray]:
        """The function that gives its value from the operands: unless `careful`, in doubles."""
        raise NotImplementedError


class _Step(NamedTuple):
    """One subexpression, and the places of its operands in the list of values."""

    part: sp.Expr
    places: list[int]


def _is_constant(part: sp.Expr) -> bool:
    return not part.free_symbols and not part.has(special.Primitive)


def _is_exact_in_doubles(part: sp.Expr) -> bool:
    return part.is_Rational and part.q.bit_count() == 1 and abs(part.p) < 2**53


def _array_form(part: sp.Expr, careful: bool) -> Callable[..., np.ndarray]:
    """The function that computes a subexpression from its operands, in doubles."""
    if isinstance(part, Implicit):
        return part.compiled(careful)
    if _is_constant(part):
        value = complex(part)
        number = np.asarray(np.nan if value.imag else value.real)[()]
        return lambda: number
    if part.is_Add or part.is_Mul:
        return _folded(part)
    return np.power if part.is_Pow else special.numeric(part.func)


def _ball_form(part: sp.Expr) -> Callable[..., arb] | None:
    """The function that computes a subexpression from its operands in balls, if there is one."""
    if part.is_Add or part.is_Mul:
        return _folded(part)
    return operator.pow if part.is_Pow else special.on_balls(part.func)


def _folded(part: sp.Expr) -> Callable[..., Number]:
    """The sum or the product of any number of operands, from left to right."""
    join = operator.add if part.is_Add else operator.mul
    return lambda *operands: reduce(join, operands)


def _error_of_call(
    function: Callable[..., np.ndarray], value: np.ndarray, arguments: Arrays, errors: Errors
) -> np.ndarray:
    """The error in a function's value: its own rounding, and what each argument's error does."""
    error = 2 * EPSILON * abs(value) + TINY
    for i, inherited in enumerate(errors):
        if inherited is not None:
            moved = [*arguments[:i], arguments[i] + _MAGNIFIED * inherited, *arguments[i + 1 :]]
            error = error + abs(function(*moved) - value) / _MAGNIFIED
    return error


def _error_of_sum(terms: Arrays, errors: Errors) -> np.ndarray:
    pairs = zip(terms, errors, strict=True)
    return reduce(operator.add, (EPSILON * abs(t) if e is None else e for t, e in pairs))


def _error_of_product(factors: Arrays, errors: Errors) -> np.ndarray | None:
    value, error = factors[0], errors[0]
    for factor, own in zip(factors[1:], errors[1:], strict=True):
        carried = 0 if error is None else error * abs(factor)
        if own is not None:
            carried = carried + own * abs(value)
        value = value * factor
        error = carried + EPSILON * abs(value) + TINY
    return error


def _error_of_step(
    part: sp.Expr,
    function: Callable[..., np.ndarray],
    value: np.ndarray,
    operands: Arrays,
    errors: Errors,
) -> np.ndarray | None:
    """The error in the value of a subexpression, from those in its operands."""
    if not operands:
        return None if _is_exact_in_doubles(part) else EPSILON * abs(value)
    if part.is_Add:
        return _error_of_sum(operands, errors)
    if part.is_Mul:
        return _error_of_product(operands, errors)
    if isinstance(part, Implicit):  # it watches its own rounding
        return 8 * EPSILON * abs(value) + TINY
    return _error_of_call(function, value, operands, errors)


def _tolerance(value: Double) -> Double:
    return ABSOLUTE_ERROR + RELATIVE_ERROR * abs(value)


def _each(function: Callable[..., object], *operands: ArrayLike) -> np.ndarray:
    """Apply a function to each element of arrays that broadcast, and give an array of objects."""
    return np.asarray(np.frompyfunc(function, len(operands), 1)(*operands), dtype=object)


def _as_doubles(balls: np.ndarray, allowed: Callable[[float], float]) -> np.ndarray:
    """The midpoints of balls, with NaN for each whose radius is more than `allowed`."""

    def double(ball: arb) -> float:
        value = float(ball)
        overflows = math.isinf(value) and (ball > 0 or ball < 0)
        is_tight = math.isfinite(value) and float(ball.rad()) <= allowed(value)
        return value if overflows or is_tight else math.nan

    return _each(double, balls).astype(float)


def _step_in_balls(
    part: sp.Expr, in_doubles: Callable[..., np.ndarray], operands: Arrays, bits: int
) -> np.ndarray:
    """The value of a subexpression, as an array of balls, from those of its operands."""
    if part.is_Rational:
        return np.asarray(arb(part.p) / part.q, dtype=object)
    if not operands:
        digits = str(part.evalf(bits // 3)) if np.isfinite(in_doubles()) else "nan"
        return np.asarray(arb(digits), dtype=object)
    function = _ball_form(part)
    if function is not None:
        return _each(function, *operands)
    # Without a ball form, doubles serve. Their arguments, at least, are now right.
    value = in_doubles(*(_as_doubles(balls, lambda v: 1e-13 * abs(v)) for balls in operands))
    return _each(lambda v: arb(v, 1e-15 * abs(v) + TINY), value)


class Guarded:
    """A function of the symbols that broadcasts, and gives the value of each expression.

    It works through a list of values: the arguments, and then one for each distinct subexpression.
    """

    def __init__(self, expressions: Sequence[sp.Expr], symbols: Sequence[sp.Symbol]) -> None:
        self._places: dict[sp.Expr, int] = {symbol: i for i, symbol in enumerate(symbols)}
        self._steps: list[_Step] = []
        self._outputs = [self._place(sp.S(expression)) for expression in expressions]
        self._functions = [_array_form(step.part, careful=True) for step in self._steps]

    def _place(self, part: sp.Expr) -> int:
        """The place of a subexpression's value. Its step is added, unless it is there."""
        if part not in self._places:
            operands = part.operands() if isinstance(part, Implicit) else part.args
            places = [] if _is_constant(part) else list(map(self._place, operands))
            self._steps.append(_Step(part, places))
            self._places[part] = len(self._places)
        return self._places[part]

    @cached_property
    def _unchecked_functions(self) -> list[Callable[..., np.ndarray]]:
        return [_array_form(step.part, careful=False) for step in self._steps]

    @np.errstate(all="ignore")
    def doubles(self, *arguments: ArrayLike) -> Arrays:
        """The values in doubles, unchecked."""
        values = [np.asarray(argument, dtype=float) for argument in arguments]
        for function, (_, places) in zip(self._unchecked_functions, self._steps, strict=True):
            values.append(function(*(values[i] for i in places)))
        return [values[i] for i in self._outputs]

    @np.errstate(all="ignore")
    def with_errors(self, *arguments: ArrayLike) -> tuple[Arrays, Arrays]:
        """The values in doubles, and how far off each may be."""
        values = [np.asarray(argument, dtype=float) for argument in arguments]
        errors: list[np.ndarray | None] = [None] * len(values)
        for function, (part, places) in zip(self._functions, self._steps, strict=True):
            operands, inherited = [values[i] for i in places], [errors[i] for i in places]
            value = function(*operands)
            values.append(value)
            errors.append(_error_of_step(part, function, value, operands, inherited))
        last = [errors[i] for i in self._outputs]
        return [values[i] for i in self._outputs], [np.zeros(()) if e is None else e for e in last]

    @np.errstate(all="ignore")
    def __call__(self, *arguments: ArrayLike) -> Arrays:
        """The values within the allowed error, with NaN where no precision settles one."""
        values, errors = self.with_errors(*arguments)
        sure = [(e <= _tolerance(v)) & np.isfinite(v) for v, e in zip(values, errors, strict=True)]
        if all(each.all() for each in sure):
            return values
        shape = np.broadcast_shapes(*map(np.shape, arguments))
        inputs = flattened(arguments, shape)
        found = np.array([np.broadcast_to(v, shape).ravel() for v in values])
        doubtful = ~np.array([np.broadcast_to(each, shape).ravel() for each in sure])
        doubtful &= reduce(operator.and_, map(np.isfinite, inputs))
        self._mend(found, doubtful, inputs)
        found[doubtful & np.isfinite(found) & (found != 0)] = np.nan  # 0 and ∞ are saturated
        return [line.reshape(shape) for line in found]

    def _mend(self, found: np.ndarray, doubtful: np.ndarray, inputs: Arrays) -> None:
        """Replace doubtful values by those from balls, and clear their doubt, both in place.

        Both arrays are expressions × points.
        """
        is_costly = any(isinstance(step.part, Implicit) for step in self._steps)
        for bits in PRECISIONS[-1:] if is_costly else PRECISIONS:
            points = np.flatnonzero(doubtful.any(axis=0))
            if not points.size:
                return
            mended = self._in_balls(bits, picked(inputs, points))
            for line, waiting, new in zip(found, doubtful, mended, strict=True):
                better = waiting[points] & ~np.isnan(new)
                line[points[better]] = np.broadcast_to(new, points.shape)[better]
                waiting[points[better]] = False

    def _in_balls(self, bits: int, arguments: list[Floats]) -> Arrays:
        """The values by ball arithmetic, with NaN where this precision is not enough."""
        with working_precision(bits):
            balls = [_each(lambda a: arb(float(a)), argument) for argument in arguments]
            for function, (part, places) in zip(self._functions, self._steps, strict=True):
                balls.append(_step_in_balls(part, function, [balls[i] for i in places], bits))
            return [_as_doubles(balls[i], _tolerance) for i in self._outputs]
