"""One comparison of a printed value with the true one, and the burden of proof that it must bear.

Two enclosures decide at once. Where either side is an estimate, an agreement is tested with double
the work, and a difference with ten times the work, under which it must stay put.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from flint import acb

from lifelib.claims.balls.effort import DOUBLE, TENFOLD, USUAL, Diverges, TooLong, Undecided
from lifelib.claims.truth.points import Point
from lifelib.numerics.arithmetic import INF, infinite, is_real

TOLERANCE = 1e-7  # relative
MARGIN = 1e-3  # the share of a gap by which its two values may move under ten times the work
MOST_SLACK = 0.0099  # a rounded constant explains a relative difference of under 1%
NEARLY_ZERO = 1e-18  # for two balls that both hold 0, where no relative error exists

Slack = Callable[[Point], float]
Result = Literal[
    "agrees",
    "differs",
    "complex",  # the printed value is not real
    "diverges",  # the printed formula is shown to have no finite value
    "seems to diverge",
    "infinite",  # the true value does not exist here, so the point says nothing
    "undecided",
]
FAILURES: tuple[Result, ...] = ("differs", "complex", "diverges")


class _TooDear(Undecided):
    """A value has used up its steps."""


class Side(NamedTuple):
    """The printed or the true side of a formula."""

    value: Callable[[Point, int], acb]  # at a point, with so much work
    approximate: bool  # its values are estimates, and not enclosures


class Trial(NamedTuple):
    """The comparison of both sides at one point."""

    point: Point
    result: Result
    printed: acb | None = None
    truth: acb | None = None
    reason: str = ""  # why it is undecided, or what diverges
    certain: bool = False  # it has borne its burden of proof
    rounded: bool = False  # it agrees only to the digits of its constants
    too_dear: bool = False  # it is undecided because a value used up its steps

    @property
    def gap(self) -> float:
        """The difference over the sum of the sizes, from 0 to 1; ∞ if a value is not finite."""
        if self.printed is None or self.truth is None:
            return math.inf
        if not (difference := self.printed - self.truth).is_finite():
            return math.inf
        size = abs(self.truth.mid()) + abs(self.printed.mid())
        return float((abs(difference.mid()) / size).mid()) if size > 0 else 0.0


def as_float(z: acb | None) -> float:
    """Give the midpoint of a real value, or NaN."""
    return math.nan if z is None or not (is_real(z) or infinite(z)) else float(z.real.mid())


def _compared(printed: acb, truth: acb, slack: float = 0.0) -> Result:
    """Compare two balls. It is undecided if they are too wide to be either equal or apart."""
    if infinite(printed) or infinite(truth):
        return "agrees" if infinite(printed) == infinite(truth) else "differs"
    gap, allowed = abs(printed - truth), (TOLERANCE * truth.abs_upper()).max(slack)
    if gap < allowed:
        return "agrees"
    if truth.contains(0) and printed.overlaps(truth) and gap < NEARLY_ZERO:
        return "agrees"
    if gap > allowed:
        return "complex" if is_real(truth) and not is_real(printed) else "differs"
    return "undecided"


def _evaluated(side: Side, point: Point, work: int) -> acb | Undecided:
    """Give the value of a side, or the reason why it has none."""
    try:
        value = side.value(point, work)
    except Undecided as fault:
        return fault
    except TooLong as fault:
        return _TooDear(str(fault))
    return value if value.is_finite() or infinite(value) else Undecided("it is undefined")


def _infinity(found: acb | Undecided) -> acb | None:
    """Give the infinity that a side is written to be, or is shown to be, if any."""
    if isinstance(found, acb):
        return found if infinite(found) else None
    if isinstance(found, Diverges) and found.shown and found.sign:
        return found.sign * INF
    return None


def _without_truth(printed: Side, point: Point, work: int, fault: Undecided) -> Trial:
    """Make the trial at a point where the true side has no finite value."""
    truth = _infinity(fault)
    is_limit = isinstance(fault, Diverges) and fault.what == "limit"
    if truth is not None and (is_limit or not printed.approximate):
        found = _evaluated(printed, point, work)
        if (claimed := _infinity(found)) is not None:
            return Trial(point, _compared(claimed, truth), claimed, truth)
        if is_limit and isinstance(found, acb):
            return Trial(point, "differs", found, truth)
    if isinstance(fault, Diverges) and fault.what == "integral":
        return Trial(point, "infinite", None, truth, str(fault))
    reason = f"for the true value, {fault}"
    return Trial(point, "undecided", reason=reason, too_dear=isinstance(fault, _TooDear))


def _without_printed(point: Point, truth: acb, fault: Undecided) -> Trial:
    """Make the trial at a point where the printed side has no finite value."""
    if not isinstance(fault, Diverges):
        too_dear = isinstance(fault, _TooDear)
        return Trial(point, "undecided", None, truth, str(fault), too_dear=too_dear)
    if not infinite(truth):
        result: Result = "diverges" if fault.shown else "seems to diverge"
        return Trial(point, result, _infinity(fault), truth, str(fault))
    if (claimed := _infinity(fault)) is None:
        return Trial(point, "undecided", None, truth, str(fault))
    return Trial(point, _compared(claimed, truth), claimed, truth)


class Comparison(NamedTuple):
    """A printed side against the true one. `slack(point)` is what rounded constants may explain."""

    printed: Side
    truth: Side
    slack: Slack | None = None

    @property
    def approximate(self) -> bool:
        return self.printed.approximate or self.truth.approximate

    def trial(self, point: Point, work: int = USUAL) -> Trial:
        truth = _evaluated(self.truth, point, work)
        if isinstance(truth, Undecided):
            return _without_truth(self.printed, point, work, truth)
        printed = _evaluated(self.printed, point, work)
        if isinstance(printed, Undecided):
            return _without_printed(point, truth, printed)
        result, certain = _compared(printed, truth), not self.approximate
        if result == "undecided":
            return Trial(point, result, printed, truth, "too few of its digits could be computed")
        if result == "differs" and self._is_rounding(point, printed, truth):
            return Trial(point, "agrees", printed, truth, certain=certain, rounded=True)
        return Trial(point, result, printed, truth, certain=certain)

    def _is_rounding(self, point: Point, printed: acb, truth: acb) -> bool:
        """Whether the rounding of the formula's constants explains a difference."""
        if self.slack is None or not truth.is_finite():
            return False
        most = math.inf if truth.contains(0) else MOST_SLACK * float(truth.abs_lower())
        return _compared(printed, truth, min(self.slack(point), most)) == "agrees"

    def tested(self, first: Trial) -> Trial:
        """Repeat a trial with more work. It is certain only if that changes nothing."""
        if first.certain:
            return first
        second = self.trial(first.point, DOUBLE if first.result == "agrees" else TENFOLD)
        if second.result == "agrees":  # of its own accord, or after a first estimate that was poor
            return (first if first.result == "agrees" else second)._replace(certain=True)
        if second.result == first.result and first.result in FAILURES:
            return first._replace(certain=_stays_put(first, second))
        return first if second.result == "undecided" and first.result != "agrees" else second


def has_margin(first: acb, second: acb, gap: acb) -> bool:
    """Whether an estimate has moved, and is uncertain, by far less than the gap that it shows."""
    return bool(abs(first - second) < MARGIN * abs(gap))


def _stays_put(first: Trial, second: Trial) -> bool:
    """Whether the values of a failing trial are the same, near enough, in a second one."""
    pairs: list[tuple[acb, acb]] = []
    for before, after in (first.printed, second.printed), (first.truth, second.truth):
        if before is None or not before.is_finite():
            continue
        if after is None or not after.is_finite():
            return False
        pairs.append((before, after))
    if len(pairs) < 2:  # against an infinity there is no gap, so the value's own size serves
        return all(a.overlaps(b) or has_margin(a, b, a) for a, b in pairs)
    (printed, _), (truth, _) = pairs
    return all(has_margin(a, b, printed - truth) for a, b in pairs)
