"""Whether a user's formula is a distribution, as far as evaluating it shows.

It is evaluated from end to end of its support, at some ordinary values of its parameters. A *fault*
is a clause that says what is wrong and where, or "" if nothing is.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import sympy as sp

from lifelib.custom.exact import exact_form
from lifelib.distributions.model import Model
from lifelib.distributions.symbols import COORDINATE, POSITION, x
from lifelib.numerics.guarded import Guarded, Implicit
from lifelib.numerics.logarithms import stabilised

SLACK = 1e-7  # of probability: less may be rounding
NEARLY_ALL = 1 - np.array([1e-6, 1e-12])  # of a bounded support
TAIL = 1e-4  # the body of a distribution is what leaves this probability on either side
FAR = 20  # beyond this logarithm of a time or of odds, a sound formula may overflow

Values = tuple[float, ...]  # of the parameters


def spread(model: Model, count: int, reach: float = 1.4) -> list[dict[str, float]]:
    """Ordinary values of the parameters: positive ones lie between 1/4 and 4, or e^±reach."""
    for drawn in count, 4 * count, 64 * count:
        points = [p for p in _latin_hypercube(model, drawn, reach) if _has_support(model, p)]
        if len(points) >= count:
            return points[:count]
    raise ValueError("the support is empty, or starts below 0, at ordinary parameter values")


def _support(model: Model, values: Values) -> tuple[float, float]:
    low, high = model.support_at(*values)
    return float(low), float(high)


def _has_support(model: Model, point: dict[str, float]) -> bool:
    low, high = _support(model, tuple(point.values()))
    return 0 <= low < high


def _latin_hypercube(model: Model, count: int, reach: float) -> list[dict[str, float]]:
    """Points that cover each coordinate evenly. Where it can be, a value is rounded to 3 digits."""
    rng, points = np.random.default_rng(0), []
    strata = [rng.permutation(count) + rng.random(count) for _ in model.specs]
    for row in np.transpose(strata) * (2 * reach) / count - reach:
        point: dict[sp.Symbol, float] = {}
        for spec, u in zip(model.specs, row, strict=True):
            value = u if spec.real else np.exp(u)
            if spec.inverse is None:
                point[spec.symbol] = float(f"{value:.3g}")
            else:
                point[spec.symbol] = float(spec.inverse.subs({**point, COORDINATE: value}))
        points.append(dict(zip(model.parameters, point.values(), strict=True)))
    return points


def _positions(count: int) -> np.ndarray:
    """Numbers from −670 to 670, whose exponentials are still doubles, densest near 0."""
    return np.sinh(np.linspace(-7.2, 7.2, count))


def _times(low: float, high: float, count: int) -> np.ndarray:
    """Times from end to end of the support, densest in the middle."""
    odds = np.exp(_positions(count))
    times = low + (odds if high == np.inf else (high - low) * odds / (1 + odds))
    return np.unique(times[(times > low) & (times < high)])


def _where_known(
    function: Guarded, points: np.ndarray, values: Values
) -> tuple[np.ndarray, np.ndarray]:
    """The points and the function there. Of those that need costly balls, only 40 are kept."""
    (found,), (error,) = function.with_errors(points, *values)
    kept = (error < SLACK / 10 * np.maximum(1, abs(found))) & np.isfinite(found + points)
    kept[:: len(points) // 40] = kept[-1] = True
    return points[kept], np.broadcast_to(function(points[kept], *values)[0], kept.sum())


def _in_the_body(F: np.ndarray) -> np.ndarray:
    return (F > TAIL) & (F < 1 - TAIL)


class _Curve:
    """The values F of a supposed cdf, at rising times."""

    def __init__(self, times: np.ndarray, F: np.ndarray, support: tuple[float, float]) -> None:
        self.times, self.F, self.support = times, F, support
        low, high = support
        position = np.log(times - low) - (np.log(high - times) if high < np.inf else 0)
        self.places = np.arcsinh(position)  # on which the times are evenly spaced

    def _most_central(self, bad: np.ndarray) -> int:
        """The index of the bad time that a user can most easily try."""
        order = np.argsort(abs(self.places), kind="stable")
        return order[bad[order]][0]

    def fault_in_values(self) -> str:
        """A cdf is a probability, and never falls."""
        times, F = self.times, self.F
        unknown = ~np.isfinite(F)
        if unknown.all():
            return f"the cdf has no real value at x = {times[self._most_central(unknown)]:.4g}"
        outside = (F < -SLACK) | (F > 1 + SLACK)
        if outside.any():
            i = self._most_central(outside)
            return f"the cdf is {F[i]:.8g} at x = {times[i]:.4g}, which is no probability"
        falls = np.append(np.diff(F) < -SLACK, False)
        if falls.any():
            i = self._most_central(falls)
            start = f"{F[i]:.6g} at x = {times[i]:.4g}"
            return f"the cdf falls from {start} to {F[i + 1]:.6g} just after"
        return ""

    def fault_in_limit(self, limit: int) -> str:
        """A cdf tends to the limit 0 at the lower end of its support, and to 1 at the upper."""
        times, F = self.times, self.F
        known = np.flatnonzero(np.isfinite(F))
        inward = known[::-1] if limit == 1 else known
        last = inward[0]
        gap = abs(F[last] - limit)
        if gap <= SLACK:
            return ""
        # A tail may be too slow for a double to see it end, or overflow before it does.
        at_the_end = last in (0, len(F) - 1)
        overflows = gap < 1e-3 or abs(np.log(times[last])) > FAR
        if not at_the_end and not overflows:
            return f"the cdf has no real value just beyond x = {times[last]:.4g}"
        inner = inward[np.argmax(abs(self.places[inward] - self.places[last]) > 0.6)]
        if gap < 0.99 * abs(F[inner] - limit):  # it is still on its way
            return ""
        return f"the cdf tends to {F[last]:.6g}, not {limit}, as x → {self.support[limit]:g}"

    def fault_in_body(self, f: np.ndarray) -> str:
        """A cdf and its density f have values all through the body."""
        body = np.flatnonzero(_in_the_body(self.F) & (abs(np.log(self.times)) < FAR))
        if not body.size:
            return ""
        between = slice(body[0], body[-1])
        lost = ~(np.isfinite(self.F) & np.isfinite(f))
        times = self.times[between][lost[between]]
        if times.size:
            return f"the cdf or its density has no real value at x = {times[0]:.4g}"
        return ""


def _cdf_fault(model: Model, cdf: Guarded, pdf: Guarded, values: Values) -> str:
    support = _support(model, values)
    count = 161 if model.cdf.has(Implicit) else 2401  # an integral or a root is costly
    times, F = _where_known(cdf, _times(*support, count), values)
    f = pdf(np.where(_in_the_body(F), times, np.nan), *values)[0]
    curve = _Curve(times, F, support)
    return (
        curve.fault_in_values()
        or curve.fault_in_limit(0)
        or curve.fault_in_limit(1)
        or curve.fault_in_body(f)
    )


def _sign_fault(word: str, rate: Guarded, support: tuple[float, float], values: Values) -> str:
    """A density or a hazard is real, and never negative."""
    times, f = _where_known(rate, _times(*support, 2401), values)
    ordinary = abs(np.log(times)) < 5
    for bad, what in (f < -1e-9, "is negative"), (np.isnan(f) & ordinary, "has no real value"):
        if bad.any():
            return f"the {word} {what} at x = {min(times[bad], key=lambda t: abs(t - 1)):.4g}"
    return ""


def _ordinary_time(low: float, high: float) -> float:
    return low + min(1, (high - low) / 2)


def _density_fault(model: Model, density: Guarded, values: Values) -> str:
    """A density integrates to 1."""
    support = _support(model, values)
    if fault := _sign_fault("density", density, support, values):
        return fault
    total = np.exp(model.log_tails(_ordinary_time(*support), *values)).sum()
    if np.isnan(total):
        return "the density has no finite integral"
    if abs(total - 1) > SLACK:
        return f"the density integrates to {total:.8g}, not 1"
    return ""


def _hazard_fault(model: Model, hazard: Guarded, values: Values) -> str:
    """A hazard's integral is finite at first, and grows without end."""
    low, high = _support(model, values)
    if fault := _sign_fault("hazard", hazard, (low, high), values):
        return fault
    if np.isnan(model.log_tails(_ordinary_time(low, high), *values)[1]):
        return f"the hazard has no finite integral from x = {low:g}"
    late = low + (np.array([1e100, 1e200]) if high == np.inf else (high - low) * NEARLY_ALL)
    before, last = model.log_tails(late, *values)[1]
    if last > np.log(SLACK) and last > before - 0.01:  # ln S has stopped falling
        return f"the cdf tends to {-np.expm1(last):.6g}, not 1, as x → {high:g}"
    return ""


def _quantile_fault(model: Model, quantile: Guarded, values: Values) -> str:
    """A quantile function is real and positive, never falls, and runs from end to end."""
    z, Q = _where_known(quantile, _positions(1201), values)
    falls = np.append(np.diff(Q) < -SLACK * (1 + abs(Q[1:])), False)
    lost = np.isnan(Q) & (abs(z) < FAR)
    for bad, what in (lost, "has no real value"), (Q < -SLACK, "is negative"), (falls, "falls"):
        if bad.any():
            return f"the quantile {what} at u = {1 / (1 + np.exp(-min(z[bad], key=abs))):.4g}"
    known = Q[~np.isnan(Q)]
    for u, end in enumerate(_support(model, values)):
        outward = 1 if u == 1 else -1
        last = known[-1 if u == 1 else 0]
        before = known[-outward * len(known) // 10]  # a tenth of the way in
        overshoots = (last - end) * outward > SLACK * (1 + end)
        has_settled = abs(last - before) < SLACK * last
        if overshoots or (has_settled and not np.isclose(last, end, SLACK, SLACK)):
            return f"the quantile tends to {last:.6g} as u → {u}: give that as the support"
    return ""


def _fault_finder(model: Model) -> Callable[[Values], str]:
    """The test that suits the kind of formula that defines the model."""

    def compiled(formula: sp.Expr, variable: sp.Symbol = x) -> Guarded:
        return Guarded([stabilised(formula)], (variable, *model.symbols))

    kind, formula = model.definition
    if kind == "pdf":
        return partial(_density_fault, model, compiled(exact_form(formula)))
    if kind == "hazard":
        return partial(_hazard_fault, model, compiled(exact_form(formula)))
    if kind == "quantile":
        return partial(_quantile_fault, model, compiled(model.quantile, POSITION))
    return partial(_cdf_fault, model, compiled(model.cdf), compiled(model.pdf))


@np.errstate(all="ignore")
def check_distribution(model: Model) -> None:
    """Refuse a model that is no distribution at some ordinary values of its parameters."""
    find_fault = _fault_finder(model)
    refusal, passes_somewhere = "", False
    for point in spread(model, 12 if model.cdf.has(Implicit) else 24):
        fault = find_fault(tuple(point.values()))
        if not fault:
            passes_somewhere = True
        elif not refusal:
            where = ", ".join(f"{name} = {value:.3g}" for name, value in point.items())
            refusal = f"the formula is no distribution: with {where}, {fault}"
        if refusal and passes_somewhere:
            raise ValueError(f"{refusal}. If a parameter is restricted, give its range")
    if refusal:
        raise ValueError(refusal)
