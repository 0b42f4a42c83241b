"""A sample of lifetimes, checked once on its way in."""

from copy import copy

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions.labels import check_order, indexes
from lifelib.estimation.censored.covariates import Covariates, Design, labels_of
from lifelib.estimation.censored.turnbull import Turnbull, turnbull
from lifelib.limits import MAX_OBSERVATIONS


def as_numbers(values: ArrayLike | None, what: str, ndim: int = 1) -> np.ndarray:
    """A float copy of `values`, or an error that says what is wrong with them."""
    if np.ma.is_masked(values):
        raise ValueError(f"{what} has masked (missing) values: remove them first")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must be an array of real numbers: {error}") from None
    if array.size == 0:
        raise ValueError(f"{what} is empty")
    if array.ndim != ndim:
        raise ValueError(f"{what} must be {ndim}-dimensional, not of shape {array.shape}")
    if array.shape[-1] > MAX_OBSERVATIONS:
        raise ValueError(f"{what} has more than the limit of {MAX_OBSERVATIONS:,} observations")
    return array


def refuse_any(bad: np.ndarray, values: np.ndarray, what: str, rule: str) -> None:
    """Raise an error that names the first bad value, and the `rule` that it breaks."""
    if bad.any():
        first = np.argwhere(bad)[0]
        index = ", ".join(map(str, first))
        raise ValueError(f"{what}[{index}] = {values[tuple(first)]:g} {rule}")


def check_lifetimes(times: np.ndarray, what: str) -> None:
    if not 0 < times.min() <= times.max() < np.inf:
        refuse_any(np.isnan(times), times, what, "is NaN: remove or replace missing values")
        refuse_any(np.isinf(times), times, what, "is infinite: lifetimes must be finite")
        refuse_any(times < 0, times, what, "is negative: lifetimes must be positive")
        refuse_any(times == 0, times, what, "is zero: lifetimes must be positive")


class Sample:
    """Times, each a failure (`event`) or censored, and each shared by `count` units.

    Where some failure is known only to lie in (time, upper], there is an `upper`, and a time may be
    0. Where some unit was seen only because it outlived an age, there is an `entry`. A sample
    with covariates has a `design`.
    """

    upper: np.ndarray | None = None
    entry: np.ndarray | None = None
    design: Design | None = None

    def __init__(
        self,
        times: ArrayLike,
        event: ArrayLike | None = None,
        count: ArrayLike | None = None,
        label: str = "time",
        *,
        upper: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> None:
        self.label = label
        columns = {"times": times, "event": event, "count": count, "upper": upper, "entry": entry}
        self._labels = indexes(columns)
        check_order(self._labels)
        self.times = as_numbers(times, "the sample")
        if upper is None:
            check_lifetimes(self.times, "times")
        elif event is not None:
            raise ValueError("event and upper both tell which units failed: give only one")
        else:
            event = self._take_upper(self._column(upper, "upper"))
        flags, self.count = self._column(event, "event"), self._column(count, "count")
        refuse_any((flags != 0) & (flags != 1), flags, "event", "is not 1 (failed) or 0 (censored)")
        whole = (self.count >= 0) & (self.count < 2**53) & (self.count == np.round(self.count))
        refuse_any(~whole, self.count, "count", "is not a whole number of units")
        self.event = flags == 1
        self.n = int(self.count.sum())
        failed = self.event if self.upper is None else self.upper < np.inf
        self.failures = int(self.count[failed].sum())
        if entry is not None:
            self._take_entry(self._column(entry, "entry"))
        if self.n == 0:
            raise ValueError("the sample is empty: every count is zero")

    def _column(self, values: ArrayLike | None, what: str) -> np.ndarray:
        """One number for each time: those given, or else 1."""
        column = np.ones(len(self.times)) if values is None else as_numbers(values, what)
        if len(column) != len(self.times):
            raise ValueError(f"{what} has {len(column)} values for {len(self.times)} times")
        return column

    def _take_upper(self, upper: np.ndarray) -> np.ndarray:
        """Check the intervals, and tell which of them are exact."""
        lower = self.times
        refuse_any(np.isnan(lower), lower, "times", "is NaN: give 0 for a left-censored time")
        refuse_any(np.isnan(upper), upper, "upper", "is NaN: give inf for a right-censored time")
        check_lifetimes(np.where((lower == 0) & (upper != 0), 1, lower), "times")
        refuse_any(upper < lower, upper, "upper", "is below its lower end")
        endless = upper == np.inf
        refuse_any(endless & (lower == 0), upper, "upper", "with a lower end of 0 says nothing")
        if np.any((lower < upper) & ~endless):
            self.upper = upper
        return lower == upper

    def _take_entry(self, entry: np.ndarray) -> None:
        lower, upper = self.ends
        refuse_any(np.isnan(entry), entry, "entry", "is NaN: give 0 for a unit seen from new")
        refuse_any(entry < 0, entry, "entry", "is negative")
        refuse_any((entry > lower) & (lower > 0), entry, "entry", "is after its time")
        refuse_any((entry >= upper) & (lower == 0), entry, "entry", "is not before its upper end")
        if entry.any():
            self.entry = entry

    def given(self, covariates: Covariates | None) -> "Sample":
        """The same rows with these covariates, or with none."""
        sample = copy(self)
        if covariates is None or (isinstance(covariates, dict) and not covariates):
            sample.design = None
        else:
            check_order(self._labels | labels_of(covariates))
            sample.design = Design(covariates, self.count)
        return sample

    @property
    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the upper end between which each lifetime lies."""
        upper = np.where(self.event, self.times, np.inf) if self.upper is None else self.upper
        return self.times, upper

    @property
    def censored(self) -> bool:
        """Whether it is censored or truncated in any way."""
        return self.failures < self.n or self.upper is not None or self.entry is not None

    @property
    def plain(self) -> bool:
        """Whether `times`, `event` and `count` are the whole of it."""
        return self.upper is None and self.entry is None and self.design is None

    def require_plain(self, what: str) -> "Sample":
        """The sample itself if it is `plain`, or else an error that says `what` needs that."""
        if not self.plain:
            others = "left or interval censoring, late entry or covariates"
            raise ValueError(f"{what} takes failures and right-censored times, but no {others}")
        return self

    def units(self) -> tuple[np.ndarray, np.ndarray]:
        """Time and event of every single unit, in order of time."""
        self.require_plain("a list of units")
        if self.n > MAX_OBSERVATIONS:
            raise ValueError(f"{self.n:,} units are past the limit of {MAX_OBSERVATIONS:,}")
        order = np.argsort(self.times, kind="stable")
        order = np.repeat(order, self.count[order].astype(int))
        return self.times[order], self.event[order]

    def kaplan_meier(self, of_censoring: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The distinct failure times, and the estimated survival just after each.

        With late entry, it is the survival of those who reach the first entry. With
        `of_censoring`, it is the estimate for the censoring times, which a bootstrap draws from.
        """
        if self.upper is not None:
            raise ValueError("Kaplan-Meier's estimate takes no intervals: use Turnbull's")
        times, group = np.unique(self.times, return_inverse=True)
        leaving = np.bincount(group, self.count)
        failing = np.bincount(group, self.count * self.event)
        at_risk = self.n - np.cumsum(leaving) + leaving
        if self.entry is not None:  # a unit that fails as it enters was at risk
            early = self.event & (self.entry == self.times)
            entry = np.where(early, np.nextafter(self.entry, 0), self.entry)
            joining = np.bincount(np.searchsorted(times, entry, "right"), self.count, len(times))
            at_risk -= self.n - np.cumsum(joining)[: len(times)]
        if of_censoring:  # at a shared time the failures come first
            failing, at_risk = leaving - failing, at_risk - failing
        steps = failing > 0
        return times[steps], np.cumprod(1 - failing[steps] / at_risk[steps])

    def turnbull(self) -> Turnbull:
        """Turnbull's estimate of the survival function, which allows for intervals."""
        lower, upper = self.ends
        entry = np.zeros(len(self.times)) if self.entry is None else self.entry
        there = self.count > 0
        return turnbull(lower[there], upper[there], entry[there], self.count[there])


def as_sample(
    times: "ArrayLike | Sample",
    event: ArrayLike | None = None,
    count: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    covariates: Covariates | None = None,
) -> Sample:
    """The data that `fit` and its like are given, as a checked `Sample`."""
    if not isinstance(times, Sample):
        times = Sample(times, event, count, upper=upper, entry=entry)
    elif upper is not None or entry is not None:
        raise ValueError("a Sample has its own upper and entry: give them when you make it")
    elif event is not None or count is not None:
        raise ValueError("a Sample has its own event and count: give them when you make it")
    return times if covariates is None else times.given(covariates)
