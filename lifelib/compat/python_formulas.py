"""Formulas given as Python functions, through `Paper.formula`, and not in a paper's file.

They are computed in doubles, so one is refuted only if a second computation bears the truth out.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import mpmath as mp
import numpy as np
from flint import acb

from lifelib.claims.balls.effort import USUAL
from lifelib.claims.claim import CORRECTED, Claim
from lifelib.claims.formulas.judge import Outcome, judge
from lifelib.claims.formulas.recording import record_formula
from lifelib.claims.formulas.trials import TOLERANCE, Side, as_float
from lifelib.claims.ledger import Ledger
from lifelib.claims.truth.kinds import PROBABILITIES
from lifelib.claims.truth.points import Point
from lifelib.distributions.model import Model
from lifelib.distributions.properties import Distribution
from lifelib.numerics.arithmetic import UNREAL

Formula = Callable[..., Any]  # it gives any kind of number: Python's, NumPy's or mpmath's
Choices = Iterable[object] | Callable[[Distribution], Iterable[object]]  # the values of a variable
DIGITS = 30  # of mpmath, for a formula that uses it
NEARLY_REAL = 1e-12  # an imaginary part of this relative size is rounding


def _arguments(function: Formula) -> list[str]:
    signature = inspect.signature(function).parameters.values()
    return [p.name for p in signature if p.default is p.empty and p.kind != p.VAR_KEYWORD]


def _points(
    model: Model, grid: Sequence[Mapping[str, float]], names: list[str], at: Mapping[str, Choices]
) -> Iterator[Point]:
    """Give every combination of the values of the variables, for each member of the grid."""
    for params in grid:
        d = model(**params)
        times = d.at_share(PROBABILITIES).tolist()
        usual = {"x": times, "t": times, "u": PROBABILITIES, "p": PROBABILITIES, "r": (1, 2, 3)}
        given: dict[str, Choices] = {**usual, **at}
        ranges = []
        for name in names:
            if name not in given:
                raise ValueError(f"no values are given for {name}")
            choices = given[name]
            ranges.append(choices(d) if callable(choices) else choices)
        for values in product(*ranges):
            known = d.params | dict(zip(names, values, strict=True))
            numbers = {name: v for name, v in known.items() if isinstance(v, int | float)}
            yield Point(numbers, {"d": d, **known})


def _as_ball(z: complex) -> acb:
    if np.isnan(z.real):
        return UNREAL
    is_real = z.imag == 0 or abs(z.imag) <= NEARLY_REAL * abs(z.real)
    return acb(z.real) if is_real else UNREAL


def _side(function: Formula, forgiving: bool = True) -> Side:
    """Make one side of a comparison. If it is `forgiving`, an error is an undefined value."""
    names = _arguments(function)
    seen: dict[int, acb] = {}

    def computed(point: Point) -> complex:
        try:
            with np.errstate(all="ignore"), mp.workdps(DIGITS):
                return complex(function(**{name: point.values[name] for name in names}))
        except (ArithmeticError, ValueError, mp.libmp.NoConvergence):
            if not forgiving:
                raise
            return complex(np.nan)

    def value(point: Point, work: int) -> acb:
        if id(point) not in seen:
            seen[id(point)] = _as_ball(computed(point))
        return seen[id(point)]

    return Side(value, approximate=False)


def _variables(model: Model, functions: Sequence[Formula]) -> list[str]:
    names = dict.fromkeys(name for function in functions for name in _arguments(function))
    return [name for name in names if name != "d" and name not in model.parameters]


def _floor(where: str, true: Side, points: Sequence[Point]) -> float:
    """Give the least difference that counts. Near a zero, the truth's typical size sets it."""
    truths = np.array([as_float(true.value(point, USUAL)) for point in points])
    if not points or np.isnan(truths).any():
        raise ValueError(f"{where}: the true value is not defined at every point of the check")
    typical = np.median(np.abs(truths[np.isfinite(truths)]).tolist() or 0)
    return float(1e-4 * TOLERANCE * typical) or TOLERANCE


def _at_every_point(printed: Side, true: Side, points: Sequence[Point], floor: float) -> Outcome:
    """Compare two sides. Doubles are no enclosures, so a failure is only not reproduced."""
    found = judge(printed, true, [points], lambda _: floor, every=True)
    failures = found.having("differs", "complex")
    shown = found.shown if found.verdict == "refuted" or not failures else failures[0]
    return Outcome("not_reproduced" if failures else found.verdict, shown, grounds="numerical")


def check_formula(
    ledger: Ledger,
    where: str,
    what: str,
    printed: Formula | None,
    truth: Formula,
    *,
    model: Model,
    grid: Sequence[Mapping[str, float]],
    at: Mapping[str, Choices] | None = None,
    corrected: Formula | None = None,
    second: Formula | None = None,
    note: str = "",
    lost: str = "",
) -> Claim:
    """Judge a formula. Each function names its arguments among `d`, parameters and variables.

    `d` is the distribution. The variables `x`, `t` (times), `u`, `p` (probabilities) and `r` (an
    order) have usual values; `at` gives others, as a list or as a function of `d`. A formula that
    disagrees with `truth` is refuted only if `truth` is borne out independently: by the algebra of
    a `corrected` formula, which gets a row of its own, or by a `second` computation.
    `printed` is None where the text is `lost`.
    """
    functions = [f for f in (printed, truth, corrected, second) if f is not None]
    points = list(_points(model, grid, _variables(model, functions), at or {}))
    true = _side(truth, forgiving=False)
    floor = _floor(where, true, points)
    if printed is None and not lost:
        raise ValueError(f"{where}: say what is lost")

    def outcome(function: Formula, some: Sequence[Point] = points) -> Outcome:
        return _at_every_point(_side(function), true, some, floor)

    found = outcome(printed or (lambda: np.nan))
    right = None if corrected is None else outcome(corrected)
    if found.verdict != "confirmed" and found.shown:
        again = None if second is None else outcome(second, [found.shown.point])
        if any(other and other.verdict == "confirmed" for other in (right, again)):
            found.verdict = "refuted"
    claim = record_formula(ledger, where, what, found, note, lost)
    if right is not None:
        record_formula(ledger, where + CORRECTED, what, right, "Our correction")
    return claim
