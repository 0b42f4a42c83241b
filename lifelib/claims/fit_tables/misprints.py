"""The one misprinted estimate that would explain why a row's statistics do not follow."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from lifelib.claims.fit_tables.conventions import Statistics, family
from lifelib.claims.fit_tables.evidence import RIDGE, FitEvidence
from lifelib.claims.printed import FitCell, Printed, printed_in, read

# The logarithms of the factors that are tried: finely near 1, and out to a misplaced exponent.
_STEPS = np.sinh(np.linspace(-6, 6, 121)) / 20
_FACTORS = np.concatenate([np.exp(_STEPS), -np.exp(_STEPS[::4])])
MOST_ROOTS = 4  # for one parameter and one statistic
# A statistic is near enough to be worth a full test within this share, plus so many last digits.
NEAR_SHARE, NEAR_DIGITS = 0.02, 20

Miss = Callable[[float], float]  # at a value of one parameter: a statistic less the printed one


class Misprint(NamedTuple):
    """With this `text` for the estimate of `parameter`, the row is the fit that was `meant`."""

    parameter: str
    text: str
    meant: FitEvidence


def _as_printed(value: float, like: Printed) -> str:
    """Write a value with the decimals of the misprint, or its significant digits if more."""
    digits = round(np.log10(max(abs(like.value) / like.unit, 1)) + 0.5)
    shift = Decimal(value).adjusted() - digits + 1 if value else 0
    last_place = Decimal(str(like.unit)).adjusted()
    if abs(value) < abs(like.value) / 5:  # so much smaller that it may need more decimals
        last_place = min(last_place, shift)
    decimals = -last_place
    return f"{value:.{decimals}f}" if 0 <= decimals < 9 else f"{value:.{max(digits - 1, 0)}e}"


def _roots(miss: Miss, values: np.ndarray, misses: np.ndarray) -> Iterator[float]:
    """Find the zeros of `miss` at the first few changes of sign among its `misses`."""
    signs = np.sign(np.where(np.isfinite(misses), misses, 0))
    for j in np.flatnonzero(signs[:-1] * signs[1:] < 0)[:MOST_ROOTS]:
        with suppress(ValueError):
            yield brentq(miss, *values[j : j + 2], rtol=1e-7, xtol=1e-300)


def _touches(miss: Miss, values: np.ndarray, misses: np.ndarray) -> Iterator[float]:
    """Find the value that comes nearest, if the miss turns back there and keeps its sign."""
    sizes = np.where(np.isfinite(misses), np.abs(misses), np.inf)
    j = int(sizes.argmin())
    if 0 < j < len(values) - 1 and np.isfinite(sizes[j - 1 : j + 2]).all():
        ends = values[j - 1], values[j + 1]
        yield minimize_scalar(lambda v: abs(miss(v)), bounds=ends, method="bounded").x


def _giving_back(fit: FitEvidence, failing: dict[str, Printed]) -> Iterator[tuple[str, float]]:
    """Find each value of one parameter that gives back a `failing` statistic, with its name."""
    one_of_each_family = {family(s): s for s in reversed(failing) if s != "ks_p"}.values()
    quick = replace(fit.calculator, wanted=set(one_of_each_family), method="mle")

    @cache
    def statistics(name: str, value: float) -> Statistics:
        return quick.at(fit.params | {name: value}) or {}

    def miss(name: str, statistic: str, convention: int, value: float) -> float:
        found = list(statistics(name, value).get(statistic, {}).values())
        return found[convention] - failing[statistic].value if found else np.nan

    for spec in fit.model.specs:
        printed = fit.estimates[spec.name]
        values = np.sort(_FACTORS * (printed.value or printed.unit))
        values = values[spec.real | (values > 0)]
        with warnings.catch_warnings(action="ignore"):  # far out, a formula may have no value
            scan = quick.along(fit.params, spec.name, values)
        for statistic, convention in product(one_of_each_family, (0, -1)):  # the first and the last
            scanned = np.asarray(list(scan[statistic].values())[convention])
            misses = scanned - failing[statistic].value
            own = partial(miss, spec.name, statistic, convention)
            for value in list(_roots(own, values, misses)) or _touches(own, values, misses):
                yield spec.name, value


def _suggestions(fit: FitEvidence, failing: dict[str, Printed]) -> set[tuple[str, str]]:
    """Suggest what an estimate was meant to be, as the parameter's name and a printed value.

    It is the optimum's value, or one that gives back a `failing` statistic.
    """
    optimum = [(name, value) for name, value in fit.best.params.items() if np.isfinite(value)]
    values = [*optimum, *_giving_back(fit, failing)]
    return {(name, _as_printed(value, fit.estimates[name])) for name, value in values}


def _unexplained(fit: FitEvidence) -> list[FitCell]:
    """Give the legible statistics of each family of which none follows from the estimates."""
    legible = [
        row
        for row in fit.rows[fit.rows.statistic != "estimate"].itertuples()
        if family(row.statistic) and row.printed and row.reading != "uncertain"
    ]
    if any(row.statistic == "ks" for row in legible):  # "p < 0.001" would fit any distance
        legible = [row for row in legible if row.statistic != "ks_p"]
    sound = {family(row.statistic) for row in legible if fit.follows(row)}
    return [row for row in legible if family(row.statistic) not in sound]


def _misfit(fit: FitEvidence, failing: Mapping[str, Printed], name: str, text: str) -> float:
    """Say how far the second nearest family is, in last digits, with `text` for an estimate."""
    there = fit.at(fit.params | {name: read(text).value}) or {}
    gaps = dict.fromkeys(map(family, failing), np.inf)
    for statistic, printed in failing.items():
        values = there.get(statistic, {}).values()
        gap = min((abs(value - printed.value) for value in values), default=np.inf)
        if gap < NEAR_SHARE * abs(printed.value) + NEAR_DIGITS * printed.unit:
            gaps[family(statistic)] = min(gap / printed.unit, gaps[family(statistic)])
    return sorted(gaps.values())[1]


def _with_estimate(fit: FitEvidence, name: str, text: str) -> FitEvidence:
    changed = (fit.rows.statistic == "estimate") & (fit.rows.parameter == name)
    rows = fit.rows.assign(printed=fit.rows.printed.mask(changed, text))
    return FitEvidence(fit.model, fit.sample, rows, fit.best, fit.method)


def find_misprint(fit: FitEvidence) -> Misprint | None:
    """Find the one change to one estimate that gives back two unrelated statistics, if any does."""
    rows = _unexplained(fit)
    if len({family(row.statistic) for row in rows}) < 2 or abs(fit.shortfall) <= RIDGE:
        return None
    failing = {row.statistic: printed_in(row) for row in rows}
    suggested = _suggestions(fit, failing)
    for gap, name, text in sorted((_misfit(fit, failing, *one), *one) for one in suggested):
        if gap == np.inf:
            break
        meant = _with_estimate(fit, name, text)
        if len({family(row.statistic) for row in rows if meant.follows(row)}) >= 2:
            return Misprint(name, text, meant)
    return None
