"""The one judge of formulas: a printed side against the true one, at many points.

A difference counts only when both values are known: as enclosures, or by two ways that agree far
better than the formula does.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from flint import acb

from lifelib.claims.ledger import capital, sentences
from lifelib.claims.points import MEMBERS, Point, described
from lifelib.expressions.arithmetic import INF, Diverges, TooLong, Undecided, infinite, is_real

TOLERANCE = 1e-7  # relative
WAYS = 3
MOST_MEMBERS, MOST_DIFFERENCES, MOST_FAILURES = 60, 12, 12
Slack = Callable[[Point], float]


class Side(NamedTuple):
    """`value(point, way)`. One that is not `approximate` is an enclosure."""

    value: Callable[[Point, int], acb]
    approximate: bool


class Trial(NamedTuple):
    """`result` is "agrees", "differs", "complex", "infinite", "diverges" or "undecided"."""

    point: Point
    result: str
    printed: acb | None = None
    truth: acb | None = None
    reason: str = ""
    certain: bool = False

    @property
    def gap(self) -> float:
        if (
            self.printed is None
            or self.truth is None
            or not (self.printed - self.truth).is_finite()
        ):
            return math.inf
        size = abs(self.truth.mid()) + abs(self.printed.mid())
        return float((abs((self.printed - self.truth).mid()) / size).mid()) if size > 0 else 0.0


def as_float(z: acb | None) -> float:
    return math.nan if z is None or not (is_real(z) or infinite(z)) else float(z.real.mid())


def _compared(printed: acb, truth: acb, slack: float) -> str:
    if infinite(printed) or infinite(truth):
        return "agrees" if infinite(printed) == infinite(truth) else "differs"
    gap, allowed = abs(printed - truth), (TOLERANCE * truth.abs_upper()).max(slack)
    if gap < allowed or printed.overlaps(truth) and truth.contains(0) and gap < 1e-18:
        return "agrees"
    if gap > allowed:
        return "complex" if is_real(truth) and not is_real(printed) else "differs"
    return "undecided"


def _once(printed: Side, truth: Side, point: Point, way: int, slack: Slack | None) -> Trial:
    values: list[acb] = []
    for side, whose in (truth, "the true value"), (printed, "it"):
        try:
            values.append(side.value(point, way))
        except Diverges as fault:
            if fault.what == "series" or not fault.sign:
                result = "diverges" if side is printed else "undecided"
                return Trial(point, result, None, values[0] if values else None, str(fault))
            values.append(fault.sign * INF)
            if side is truth and fault.what == "integral" and not _says_infinite(printed, point):
                return Trial(point, "infinite", None, values[0])
        except Undecided as fault:
            reason = str(fault) if side is printed else f"for {whose}, {fault}"
            return Trial(point, "undecided", None, values[0] if values else None, reason)
        if not values[-1].is_finite() and not infinite(values[-1]):
            return Trial(point, "undecided", None, values[0], f"{whose} is undefined")
    result, reason = _compared(values[1], values[0], 0), "too few of its digits could be computed"
    if result == "differs" and slack and _compared(values[1], values[0], slack(point)) == "agrees":
        return Trial(point, "agrees", values[1], values[0], "rounded")
    certain = not (printed.approximate or truth.approximate)
    return Trial(point, result, values[1], values[0], reason * (result == "undecided"), certain)


def _says_infinite(printed: Side, point: Point) -> bool:
    return not printed.approximate and bool(infinite(printed.value(point, 0)))


def _repeats(first: Trial, second: Trial) -> bool:
    for a, b in (first.printed, second.printed), (first.truth, second.truth):
        assert a is not None and b is not None
        if infinite(a) or infinite(b):
            if infinite(a) != infinite(b):
                return False
        elif not abs(a - b) <= min(1e-3 * first.gap, 1e-8) * abs(a) and not (
            a.contains(0) and b.contains(0)
        ):
            return False
    return True


def settled(printed: Side, truth: Side, first: Trial, slack: Slack | None = None) -> Trial:
    """The trial again in other ways, until it agrees or two of them show the same difference."""
    seen = [first]
    for way in range(1, WAYS if printed.approximate or truth.approximate else 1):
        trial = _once(printed, truth, first.point, way, slack)
        if trial.result == "agrees":
            return trial
        alike = [other for other in seen if other.result == trial.result]
        if trial.result in ("differs", "complex") and any(_repeats(o, trial) for o in alike):
            return trial._replace(certain=True)
        seen.append(trial)
    return next((trial for trial in seen if trial.result != "undecided"), first)


@dataclass
class Outcome:
    """`decided` is false if nothing was learnt, for or against. `shown` is the telling trial."""

    verdict: str
    shown: Trial | None = None
    remark: str = ""
    decided: bool = True
    trials: list[Trial] = field(default_factory=list)

    def having(self, *results: str) -> list[Trial]:
        return [trial for trial in self.trials if trial.result in results]


def judge(
    printed: Side,
    truth: Side,
    groups: Iterable[Sequence[Point]],
    slack: Slack | None = None,
    every: bool = False,
    second_opinion: bool = True,
) -> Outcome:
    """`groups` are the points of one member after another: `every` one, or as many as are needed.

    `slack(point)` is what the rounding of the formula's constants may explain.
    """
    outcome, telling, stopped = Outcome("not_reproduced"), 0, ""
    trials = outcome.trials
    try:
        for tried, points in enumerate(filter(None, groups), 1):
            for point in points:
                trial = _once(printed, truth, point, 0, slack)
                trials.append(
                    settled(printed, truth, trial, slack) if trial.result == "undecided" else trial
                )
            telling += any(t.result in ("agrees", "differs") for t in trials[-len(points) :])
            if len(outcome.having("differs")) >= MOST_DIFFERENCES:
                break
            enough = telling >= MEMBERS or tried >= (MOST_MEMBERS if telling < 2 else 4 * MEMBERS)
            if not every and (
                enough or len(outcome.having("undecided", "complex")) >= 3 * MOST_FAILURES
            ):
                break
    except TooLong as fault:
        stopped = str(fault)
    # The largest difference tells most, but a number says more than an infinity does.
    suspects = sorted(
        outcome.having("differs", "complex"),
        key=lambda t: (t.result != "differs", math.isinf(t.gap), -round(t.gap, 6)),
    )
    try:
        for suspect in suspects[: MOST_FAILURES * second_opinion]:
            trial = suspect if suspect.certain else settled(printed, truth, suspect, slack)
            trials[next(i for i, t in enumerate(trials) if t is suspect)] = trial
            never_right = trial.result == "complex" and not outcome.having("agrees")
            if trial.certain and (trial.result == "differs" or never_right):
                return Outcome("refuted", trial, "", True, trials)
    except TooLong as fault:
        stopped = str(fault)
    return _without_refutation(outcome, stopped)


def _without_refutation(outcome: Outcome, stopped: str) -> Outcome:
    agreeing, trials = outcome.having("agrees"), outcome.trials

    def share(result: str) -> str:
        some = outcome.having(result)
        such = (
            f"{len(some)} of the {len(trials)} points tried"
            if len(some) < len(trials)
            else "every point tried"
        )
        return f"{such}, such as {described(some[0].point.numbers)}"

    def open_(shown: Trial | None, remark: str, decided: bool = True) -> Outcome:
        return Outcome("not_reproduced", shown, remark, decided, trials)

    if differing := outcome.having("differs"):
        return open_(differing[0], "It disagrees, but no second way could bear that out")
    if unreal := outcome.having("complex"):
        holds = "It holds where it is real, but it" if agreeing else "It"
        return open_(unreal[0], f"{holds} has no real value at {share('complex')}")
    diverging = f"Its series diverges at {share('diverges')}" if outcome.having("diverges") else ""
    if agreeing and not (stopped and len({str(t.point.numbers) for t in agreeing}) < 3):
        rounded = any(trial.reason == "rounded" for trial in agreeing)
        unknown = outcome.having("undecided")
        remarks = [
            "It holds to the digits of its constants" * rounded,
            diverging and f"{diverging}; it holds at the others",
            unknown
            and f"It could not be judged at {share('undecided')}: {unknown[0].reason}"
            or "",
            stopped and f"Only {len(trials)} points were tried: {stopped}",
        ]
        return Outcome(
            "confirmed", max(agreeing, key=lambda t: t.reason), sentences(*remarks), True, trials
        )
    if diverging:
        return open_(outcome.having("diverges")[0], diverging)
    if trials and len(outcome.having("infinite")) == len(trials) and not stopped:
        return open_(trials[0], "The true value is infinite at every point tried")
    reasons = [trial.reason for trial in outcome.having("undecided")]
    reason = (
        stopped or (reasons or ["no member of the family that was tried meets its conditions"])[0]
    )
    return open_(None, capital(reason), False)
