"""What evaluating a user's model shows: whether it is a distribution, and where its scale is."""

from itertools import combinations

import numpy as np
import sympy as sp

from lifelib.distributions.model import COORDINATE, Model, x
from lifelib.expressions.codegen import array_function
from lifelib.expressions.special import log_of

SLACK = 1e-7  # of probability: less may be rounding
STEP = 1e-5


def spread(model: Model, count: int) -> list[dict[str, float]]:
    """Ordinary values of the parameters: positive ones lie between 1/4 and 4."""
    rng, points = np.random.default_rng(0), []
    strata = [rng.permutation(count) + rng.random(count) for _ in model.specs]
    for row in np.transpose(strata) * 2.8 / count - 1.4:
        point: dict[sp.Symbol, float] = {}
        for spec, u in zip(model.specs, row, strict=True):
            value = u if spec.real else np.exp(u)
            if spec.inverse is not None:
                value = float(spec.inverse.subs({**point, COORDINATE: value}))
            point[spec.symbol] = float(f"{value:.3g}" if spec.inverse is None else value)
        points.append(dict(zip(model.parameters, point.values(), strict=True)))
    return points


def _times(low: float, high: float) -> np.ndarray:
    """From end to end of the support, densest in the middle."""
    odds = np.exp(np.sinh(np.linspace(-7.2, 7.2, 2401)))
    times = low + (odds if high == np.inf else (high - low) * odds / (1 + odds))
    return np.unique(times[(times > low) & (times < high)])


def _fault(times: np.ndarray, F: np.ndarray, f: np.ndarray, support: tuple[float, float]) -> str:
    """Why the cdf F, with density f, is no distribution; or nothing."""
    middle_first = np.argsort(abs(np.arange(len(times)) - len(times) // 2), kind="stable")

    def first(bad: np.ndarray) -> int:
        return middle_first[bad[middle_first]][0]

    known = np.flatnonzero(np.isfinite(F))
    if not known.size:
        return f"the cdf has no real value at x = {times[middle_first[0]]:.4g}"
    if (bad := (F < -SLACK) | (F > 1 + SLACK)).any():
        i = first(bad)
        return f"the cdf is {F[i]:.8g} at x = {times[i]:.4g}, which is no probability"
    if (bad := np.append(np.diff(F) < -SLACK, False)).any():
        i = first(bad)
        return f"the cdf falls from {F[i]:.6g} at x = {times[i]:.4g} to {F[i + 1]:.6g} just after"
    for side, way in enumerate((known, known[::-1])):
        left, before = abs(F[way[[0, min(100, len(way) - 1)]]] - side)
        at_end = way[0] in (0, len(F) - 1)
        # A tail may be too slow for a double to see it end, or overflow before it does.
        overflows = left < 1e-3 or abs(np.log(times[way[0]])) > 20
        if left > SLACK and not ((at_end or overflows) and left < 0.99 * before):
            if not at_end and not overflows:
                return f"the cdf has no real value just beyond x = {times[way[0]]:.4g}"
            return f"the cdf tends to {F[way[0]]:.6g}, not {side}, as x → {support[side]:g}"
    body = np.flatnonzero((F > 1e-4) & (F < 1 - 1e-4) & (abs(np.log(times)) < 20))
    bad = ~(np.isfinite(F) & np.isfinite(f))
    if body.size and (gap := np.flatnonzero(bad[body[0] : body[-1]])).size:
        return f"the cdf or its density has no real value at x = {times[body[0] + gap[0]]:.4g}"
    return ""


@np.errstate(all="ignore")
def check_distribution(model: Model) -> None:
    """Refuse a model that is no distribution at some ordinary values of its parameters."""
    times, points = _times(*model.support), spread(model, 24)
    products = model.cdf, model.sf, model.pdf
    plain, faults = array_function(products, (x, *model.symbols)), []
    # Logarithms outlast an overflow, but cannot show a negative value.
    logged = array_function([log_of(p).xreplace({sp.I: 0}) for p in products], (x, *model.symbols))
    for point in points:
        arguments = times, *np.array(list(point.values()))
        F, S, f = np.broadcast_arrays(*plain(*arguments), times)[:3]
        F2, S2, f2 = np.exp(np.broadcast_arrays(*logged(*arguments), times)[:3])
        F = np.select([abs(F + S - 1) < 1e-6, abs(F2 + S2 - 1) < 1e-6], [F, F2], np.nan)
        f = np.where(np.isfinite(f), f, f2)
        if fault := _fault(times, F, f, model.support):
            faults.append(f"with {', '.join(f'{k} = {v:.3g}' for k, v in point.items())}, {fault}")
    if faults:
        hint = ". If a parameter is restricted, give its range" * (len(faults) < len(points))
        raise ValueError(f"the formula is no distribution: {faults[0]}{hint}")


def _slopes(model: Model, point: dict[str, float]) -> np.ndarray:
    """Of the log odds, at some quantiles: in ln x, and in each parameter or its logarithm."""
    logged = np.array([True, *(not spec.real for spec in model.specs)])[:, None]
    times = model(**point).at_log_odds(np.linspace(-3, 3, 15))
    at = np.array(np.broadcast_arrays(times, *point.values()))

    def log_odds(step: np.ndarray) -> np.ndarray:
        return np.subtract(*model.log_tails(*np.where(logged, at * np.exp(step), at + step)))

    steps = STEP * np.eye(len(at))[:, :, None]
    return np.array([log_odds(step) - log_odds(-step) for step in steps]) / (2 * STEP)


def _recognised(powers: np.ndarray, others: dict[sp.Symbol, np.ndarray]) -> sp.Expr | None:
    """A simple fraction, perhaps times or over other parameters, that takes these values."""
    factors = [(sp.S.One, 1.0), *((s**p, v**p) for s, v in others.items() for p in (1, -1))]
    products = [(a * b, u * v) for (a, u), (b, v) in combinations(factors, 2)]
    for factor, values in [factors[0], *products]:
        number = sp.Rational(float((powers / values)[0])).limit_denominator(12)
        if number and np.allclose(powers / values, float(number), rtol=1e-5, atol=0):
            return number * factor
    return None


@np.errstate(all="ignore")
def units(model: Model) -> dict[str, sp.Expr]:
    """The power of time in the unit of each parameter that has one; empty without a scale.

    A change of the unit of time is undone by these parameters exactly when the slope of F in ln x
    is a combination of its slopes in them.
    """
    free = [j for j, spec in enumerate(model.specs) if spec.coordinate is None]
    found = [(point, _slopes(model, point)) for point in spread(model, 8)]
    found = [(point, slopes) for point, slopes in found if np.isfinite(slopes).all()]
    if model.support != (0, np.inf) or len(found) < 3:
        return {}
    values = np.array([list(point.values()) for point, _ in found]).T
    for chosen in (c for size in range(1, len(free) + 1) for c in combinations(free, size)):
        powers = []
        for _, slopes in found:
            basis = slopes[1:][list(chosen)].T
            weights = np.linalg.lstsq(basis, -slopes[0])[0]
            if np.allclose(basis @ weights, -slopes[0], rtol=1e-6, atol=0):
                powers.append(weights)
        if len(powers) == len(found):
            others = {s: values[j] for j, s in enumerate(model.symbols) if j not in chosen}
            named = [_recognised(column, others) for column in np.transpose(powers)]
            if None not in named:
                return {model.parameters[j]: unit for j, unit in zip(chosen, named, strict=True)}
    return {}
