"""Which parameters of a user's model carry the unit of time, and which are powers of time.

With these marked, a fit is the same in hours as in seconds. A parameter's *unit* is a power p: when
all times are multiplied by c, the parameter is multiplied by c^p, or if real it moves by p ln c.
Units are guessed from numerical slopes, and a guess is kept only if it passes a test.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
import sympy as sp

from lifelib.custom.probing import spread
from lifelib.distributions.model import COORDINATE, Model, Parameter, x

STEP = 1e-5  # of a central difference
_LOG_FACTORS = np.array([0, -45, -20, -7, 7, 20, 45.0])[:, None]  # the values of ln c in the test

Units = dict[str, sp.Expr]


def _moved(value: np.ndarray | float, step: np.ndarray, real: bool) -> np.ndarray:
    """The value after a step in itself if it is real, or else in its logarithm."""
    return value + step if real else value * np.exp(step)


def _slopes(model: Model, points: list[dict[str, float]]) -> np.ndarray:
    """The slopes of the log odds, in ln x and then in each parameter or its logarithm.

    The result is points × those variables × 11 times in the body of the distribution.
    """
    columns = {name: np.array([[point[name]] for point in points]) for name in model.parameters}
    at = [model(**columns).at_log_odds(np.linspace(-3, 3, 11)), *columns.values()]
    real = [False, *(spec.real for spec in model.specs)]
    steps = STEP * np.multiply.outer(np.eye(len(at)), [1, -1])[..., None, None]
    log_odds = np.subtract(*model.log_tails(*map(_moved, at, steps, real)))
    return (log_odds[:, 0] - log_odds[:, 1]).swapaxes(0, 1) / (2 * STEP)


def _recognised(powers: np.ndarray, others: dict[sp.Symbol, np.ndarray]) -> sp.Expr | None:
    """A simple fraction, perhaps times or over other parameters, that takes these values."""
    factors = [(sp.S.One, 1.0), *((s**p, v**p) for s, v in others.items() for p in (1, -1))]
    products = [(a * b, u * v) for (a, u), (b, v) in combinations(factors, 2)]
    for factor, values in [factors[0], *products]:
        number = sp.Rational(float((powers / values)[0])).limit_denominator(12)
        if number and np.allclose(powers / values, float(number), rtol=1e-5, atol=0):
            return number * factor
    return None


def _holds(model: Model, units: Units) -> bool:
    """Whether these units undo great changes of the unit of time.

    A term that is too small to show at ordinary values comes to light at one of those.
    """
    for point in spread(model, 2):
        at = dict(zip(model.symbols, point.values(), strict=True))
        moved = []
        for spec in model.specs:
            power = float(sp.S(units.get(spec.name, 0)).xreplace(at))
            moved.append(_moved(point[spec.name], power * _LOG_FACTORS, spec.real))
        times = model(**point).at_log_odds([-3, 0, 3]) * np.exp(_LOG_FACTORS)
        log_odds = np.subtract(*model.log_tails(times, *moved))
        in_range = np.isfinite(np.hstack(moved)).all(axis=1)
        if not np.allclose(log_odds[in_range], log_odds[0], rtol=0, atol=1e-7):
            return False
    return True


def _powers(slopes: np.ndarray, chosen: tuple[int, ...]) -> np.ndarray | None:
    """The powers with which the chosen parameters undo a change of time, at each point.

    Such powers exist exactly when the slope in ln x is a combination of the slopes in those
    parameters. If at some point it is not, the result is None.
    """
    powers = []
    for at_point in slopes:
        in_time, basis = at_point[0], at_point[1:][list(chosen)].T
        weights = np.linalg.lstsq(basis, -in_time)[0]
        if not np.allclose(basis @ weights, -in_time, rtol=1e-6, atol=0):
            return None
        powers.append(weights)
    return np.transpose(powers)


def _subsets(items: list[int]) -> Iterator[tuple[int, ...]]:
    for size in range(1, len(items) + 1):
        yield from combinations(items, size)


def _candidates(model: Model) -> Iterator[Units]:
    """Units that fit the slopes at ordinary values, those with the fewest parameters first."""
    points = spread(model, 8)
    slopes = _slopes(model, points)
    usable = np.isfinite(slopes).all(axis=(1, 2))
    if usable.sum() < 3:
        return
    values = np.array([list(point.values()) for point in points])[usable].T
    without_range = [j for j, spec in enumerate(model.specs) if spec.coordinate is None]
    for chosen in _subsets(without_range):
        powers = _powers(slopes[usable], chosen)
        if powers is None:
            continue
        others = {s: values[j] for j, s in enumerate(model.symbols) if j not in chosen}
        named = [_recognised(line, others) for line in powers]
        if None not in named:
            yield {model.parameters[j]: unit for j, unit in zip(chosen, named, strict=True)}


def _with_small_constants(model: Model) -> Model:
    """A constant such as 8760 hides a term from the slopes, but does not change any unit."""
    swap = {n: sp.sign(n) * sp.Rational(3, 2) for n in model.large_constants}
    cdf, sf, pdf = (formula.xreplace(swap) for formula in (model.cdf, model.sf, model.pdf))
    return replace(model, cdf=cdf, sf=sf, pdf=pdf, quantile=None)


@np.errstate(all="ignore")
def _units(model: Model) -> Units:
    """The unit of each parameter that has one. There are none if the model has no scale."""
    if model.ends != (0, sp.oo):
        return {}
    versions = [model, _with_small_constants(model)] if model.large_constants else [model]
    for version in versions:
        for units in _candidates(version):
            if _holds(model, units):
                return units
    return {}


def _exponents(formula: sp.Expr) -> set[str]:
    """The names of the parameters that are powers of time: one for each power in the formula."""
    found = set()
    for power in formula.atoms(sp.Pow):
        _, of_time = power.base.as_independent(x, as_Add=False)
        names = [factor.name for factor in sp.Mul.make_args(power.exp) if factor.is_Symbol]
        if names and of_time.as_base_exp()[0] == x:
            found.add(min(names))
    return found


def _marked(spec: Parameter, units: Units, exponents: set[str]) -> Parameter:
    if spec.is_any_real and not units:  # it may be of any size, so a search moves in its asinh
        coordinate, inverse = sp.asinh(spec.symbol), sp.sinh(COORDINATE)
        return replace(spec, coordinate=coordinate, inverse=inverse, lowest="−∞", reach=230)
    exponent = spec.name in exponents and not spec.real and spec.coordinate is None
    if spec.name not in units and not exponent:
        return spec
    starts = (0.0,) if spec.real else (1.0,)  # one serves, since the data set its size
    return replace(spec, unit=units.get(spec.name, 0), exponent=exponent, starts=starts)


def with_units(model: Model) -> Model:
    """The model with each parameter's `unit` set, and whether it is an `exponent`."""
    _, formula = model.definition
    units, exponents = _units(model), _exponents(formula)
    return replace(model, specs=tuple(_marked(spec, units, exponents) for spec in model.specs))
