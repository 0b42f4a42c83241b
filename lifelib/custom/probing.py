"""Whether a user's formula is a distribution, as far as evaluating it shows."""

from collections.abc import Callable

import numpy as np
import sympy as sp

from lifelib.custom.exact import exact_form
from lifelib.distributions.model import Model
from lifelib.distributions.symbols import COORDINATE, POSITION, x
from lifelib.numerics.guarded import Guarded, Implicit
from lifelib.numerics.logarithms import stabilised

SLACK = 1e-7  # of probability: less may be rounding
NEARLY_ALL = 1 - np.array([1e-6, 1e-12])  # of a bounded support
Test = Callable[..., str]  # from the values of the parameters to a fault, or to nothing


def spread(model: Model, count: int, reach: float = 1.4) -> list[dict[str, float]]:
    """Ordinary values of the parameters: positive ones lie between 1/4 and 4, or e^±reach."""
    for drawn in count, 4 * count, 64 * count:
        points = _stratified(model, drawn, reach)
        supports = (model.support_at(*point.values()) for point in points)
        points = [p for p, (low, high) in zip(points, supports, strict=True) if 0 <= low < high]
        if len(points) >= count:
            return points[:count]
    raise ValueError("the support is empty, or starts below 0, at ordinary parameter values")


def _stratified(model: Model, count: int, reach: float) -> list[dict[str, float]]:
    rng, points = np.random.default_rng(0), []
    strata = [rng.permutation(count) + rng.random(count) for _ in model.specs]
    for row in np.transpose(strata) * (2 * reach) / count - reach:
        point: dict[sp.Symbol, float] = {}
        for spec, u in zip(model.specs, row, strict=True):
            value = u if spec.real else np.exp(u)
            if spec.inverse is not None:
                value = float(spec.inverse.subs({**point, COORDINATE: value}))
            point[spec.symbol] = float(f"{value:.3g}" if spec.inverse is None else value)
        points.append(dict(zip(model.parameters, point.values(), strict=True)))
    return points


def _times(low: float, high: float, count: int) -> np.ndarray:
    """From end to end of the support, densest in the middle."""
    odds = np.exp(np.sinh(np.linspace(-7.2, 7.2, count)))
    times = low + (odds if high == np.inf else (high - low) * odds / (1 + odds))
    return np.unique(times[(times > low) & (times < high)])


def _fault(times: np.ndarray, F: np.ndarray, f: np.ndarray, support: tuple[float, float]) -> str:
    """Why the cdf F, with density f, is no distribution; or nothing."""
    low, high = support
    places = np.arcsinh(np.log(times - low) - (np.log(high - times) if high < np.inf else 0))
    middle_first = np.argsort(abs(places), kind="stable")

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
        inner = way[np.argmax(abs(places[way] - places[way[0]]) > 0.6)]
        left, before = abs(F[way[0]] - side), abs(F[inner] - side)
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


def _where_known(function: Guarded, points: np.ndarray, values: tuple[float, ...]) -> list:
    """The points and the function there. Of those where doubles fail, only a few are kept."""
    (found, *_), (error, *_) = function.with_errors(points, *values)
    kept = (error < SLACK / 10 * np.maximum(1, abs(found))) & np.isfinite(found + points)
    kept[:: len(points) // 40] = kept[-1] = True
    return [points[kept], np.broadcast_to(function(points[kept], *values)[0], kept.sum())]


def _cdf_test(model: Model) -> Test:
    cdf = Guarded([stabilised(model.cdf)], (x, *model.symbols))
    pdf = Guarded([stabilised(model.pdf)], (x, *model.symbols))

    def test(*values: float) -> str:
        low, high = model.support_at(*values)
        times = _times(low, high, 161 if model.cdf.has(Implicit) else 2401)
        times, F = _where_known(cdf, times, values)
        f = pdf(np.where((F > 1e-4) & (F < 1 - 1e-4), times, np.nan), *values)[0]
        return _fault(times, F, f, (low, high))

    return test


def _rate_test(model: Model) -> Test:
    """A density or a hazard is never negative, and its integral is 1 or ∞."""
    kind, formula = model.definition
    word = {"pdf": "density"}.get(kind, kind)
    rate = Guarded([stabilised(exact_form(formula))], (x, *model.symbols))

    def test(*values: float) -> str:
        low, high = model.support_at(*values)
        times, f = _where_known(rate, _times(low, high, 2401), values)
        ordinary = abs(np.log(times)) < 5
        for bad, what in (f < -1e-9, "is negative"), (np.isnan(f) & ordinary, "has no real value"):
            if bad.any():
                return f"the {word} {what} at x = {min(times[bad], key=lambda t: abs(t - 1)):.4g}"
        if kind == "pdf":
            middle = low + min(1, (high - low) / 2)
            total = np.exp(model.log_tails(middle, *values)).sum()
            if np.isnan(total):
                return "the density has no finite integral"
            return f"the density integrates to {total:.8g}, not 1" * bool(abs(total - 1) > SLACK)
        late = low + (np.array([1e100, 1e200]) if high == np.inf else (high - low) * NEARLY_ALL)
        before, last = model.log_tails(late, *values)[1]
        if np.isnan(model.log_tails(low + min(1, (high - low) / 2), *values)[1]):
            return f"the hazard has no finite integral from x = {low:g}"
        if last > np.log(SLACK) and last > before - 0.01:
            return f"the cdf tends to {-np.expm1(last):.6g}, not 1, as x → {high:g}"
        return ""

    return test


def _quantile_test(model: Model) -> Test:
    quantile = Guarded([stabilised(model.quantile)], (POSITION, *model.symbols))

    def test(*values: float) -> str:
        z, Q = _where_known(quantile, np.sinh(np.linspace(-7.2, 7.2, 1201)), values)
        falls = np.append(np.diff(Q) < -SLACK * (1 + abs(Q[1:])), False)
        lost = np.isnan(Q) & (abs(z) < 20)
        for bad, what in (lost, "has no real value"), (Q < -SLACK, "is negative"), (falls, "falls"):
            if bad.any():
                return f"the quantile {what} at u = {1 / (1 + np.exp(-min(z[bad], key=abs))):.4g}"
        known = Q[~np.isnan(Q)]
        for side, end in enumerate(model.support_at(*values)):
            last, before = known[[-1, -len(known) // 10] if side else [0, len(known) // 10]]
            beyond = (last - end) * (1 if side else -1) > SLACK * (1 + end)
            stops = abs(last - before) < SLACK * last and not np.isclose(last, end, SLACK, SLACK)
            if beyond or stops:
                return f"the quantile tends to {last:.6g} as u → {side}: give that as the support"
        return ""

    return test


@np.errstate(all="ignore")
def check_distribution(model: Model) -> None:
    """Refuse a model that is no distribution at some ordinary values of its parameters."""
    tests = {"pdf": _rate_test, "hazard": _rate_test, "quantile": _quantile_test}
    test = tests.get(model.definition[0], _cdf_test)(model)
    first, passed = "", False
    for point in spread(model, 12 if model.cdf.has(Implicit) else 24):
        fault = test(*point.values())
        if fault and not first:
            first = f"with {', '.join(f'{k} = {v:.3g}' for k, v in point.items())}, {fault}"
        passed = passed or not fault
        if first and passed:
            break
    if first:
        hint = ". If a parameter is restricted, give its range" * passed
        raise ValueError(f"the formula is no distribution: {first}{hint}")
