"""The one judge of formulas: trials at many points, and the verdict that they add up to.

One certain failure refutes. A formula is confirmed if it agrees somewhere, the agreement survives
its test, and it fails or seems to fail nowhere.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from lifelib.claims.claim import Grounds, Verdict
from lifelib.claims.formulas.trials import FAILURES, Comparison, Result, Side, Slack, Trial
from lifelib.claims.sentences import capital, sentences
from lifelib.claims.truth.points import MEMBERS, Point, described

MOST_MEMBERS = 60  # that are tried in search of two at which the claim can be judged
MOST_MEMBERS_AFTER_TWO = 4 * MEMBERS
# After so many failures no further member is tried. Estimates are dear, so fewer of them do.
ENOUGH_FAILURES, ENOUGH_ESTIMATED_FAILURES = 12, 4
ENOUGH_UNDECIDED = 18  # trials, after which more would be in vain
PLAIN_GAP = 0.02  # of two values, over the sum of their sizes: it shows in two digits
MOST_RETRIES = 3  # of trials in a row that ten times the work leaves open


@dataclass
class Outcome:
    """The verdict on one reading of a formula, with the trials that it rests on."""

    verdict: Verdict
    shown: Trial | None = None  # the trial that tells a reader most
    remark: str = ""
    decided: bool = True  # false if nothing was learnt, for or against
    trials: list[Trial] = field(default_factory=list)
    grounds: Grounds = ""

    def having(self, *results: Result) -> list[Trial]:
        return [trial for trial in self.trials if trial.result in results]


def _count(trials: Sequence[Trial], *results: Result) -> int:
    return sum(trial.result in results for trial in trials)


def _has_enough(trials: Sequence[Trial], members: int, telling: int) -> bool:
    """Whether to stop after so many `members`, of which the `telling` ones agreed or failed."""
    if telling >= MEMBERS:
        return True
    if members >= (MOST_MEMBERS if telling < 2 else MOST_MEMBERS_AFTER_TWO):
        return True
    return _count(trials, "undecided", "complex", "seems to diverge") >= ENOUGH_UNDECIDED


def _first_trials(
    comparison: Comparison, groups: Iterable[Sequence[Point]], every: bool
) -> list[Trial]:
    """Make a trial at each point of one member after another, until there are enough."""
    trials: list[Trial] = []
    telling = 0
    most_failures = ENOUGH_ESTIMATED_FAILURES if comparison.approximate else ENOUGH_FAILURES
    for members, points in enumerate(filter(None, groups), 1):
        own = [comparison.trial(point) for point in points]
        trials += own
        if _count(own, "agrees", *FAILURES):
            telling += 1
        if _count(trials, "differs", "diverges") >= most_failures:
            break
        too_dear = telling > 0 and any(trial.too_dear for trial in own)
        if not every and (too_dear or _has_enough(trials, members, telling)):
            break
    return trials


def _most_telling(trial: Trial) -> tuple[int, bool, float, float]:
    """Give a key that sorts the best counterexample first.

    A number says more than an infinity. Of the plain differences, the point that is shortest to
    write is best: it is neither far in a tail nor tedious to repeat by hand.
    """
    order = ("differs", "diverges", "complex", "seems to diverge")
    written = "".join(f"{value:g}" for value in trial.point.numbers.values())
    length = len(written) if trial.gap > PLAIN_GAP else math.inf
    return order.index(trial.result), math.isinf(trial.gap), length, -round(trial.gap, 6)


def _refutation(comparison: Comparison, trials: list[Trial]) -> Trial | None:
    """Test the trials that fail, in place, and give the first that bears its burden."""
    suspects = [i for i, t in enumerate(trials) if t.result in (*FAILURES, "seems to diverge")]
    in_vain = 0
    for i in sorted(suspects, key=lambda i: _most_telling(trials[i])):
        trials[i] = trial = comparison.tested(trials[i])
        # A root of a negative number may have been meant as a real one, where the rest holds.
        excused = trial.result == "complex" and _count(trials, "agrees") > 0
        if trial.certain and trial.result in FAILURES and not excused:
            return trial
        in_vain = 0 if trial.result == "agrees" else in_vain + 1
        if in_vain >= MOST_RETRIES or trial.result == "seems to diverge":
            break
    return None


def agrees_throughout(printed: Side, truth: Side, points: Iterable[Point]) -> bool:
    """Whether two sides agree at every point, on a first trial of each."""
    comparison = Comparison(printed, truth)
    return all(comparison.trial(point).result == "agrees" for point in points)


def _test_agreement(comparison: Comparison, trials: list[Trial]) -> None:
    """Test, in place, the agreeing trials in turn until one survives.

    If none agrees, a few that are undecided get ten times the work.
    """
    wanted = "agrees" if _count(trials, "agrees") else "undecided"
    chosen = [i for i, trial in enumerate(trials) if trial.result == wanted]
    for i in chosen[:MOST_RETRIES]:
        trials[i] = comparison.tested(trials[i])
        if trials[i].result != "undecided" or wanted == "undecided":
            return


def judge(
    printed: Side,
    truth: Side,
    groups: Iterable[Sequence[Point]],
    slack: Slack | None = None,
    every: bool = False,
) -> Outcome:
    """Compare a printed formula with the truth, and give the verdict.

    `groups` are the points of one member after another: `every` one is tried, or else as many as
    are needed. `slack(point)` is what the rounding of the formula's constants may explain.
    """
    comparison = Comparison(printed, truth, slack)
    trials = _first_trials(comparison, groups, every)
    outcome = Outcome("not_reproduced", trials=trials)
    outcome.grounds = "numerical" if comparison.approximate else "enclosure"
    if refuting := _refutation(comparison, trials):
        outcome.verdict, outcome.shown = "refuted", refuting
        diverges = _divergence(outcome, "diverges") if refuting.result == "diverges" else ""
        outcome.remark = sentences(diverges, _where_it_holds(outcome))
        return outcome
    if not _count(trials, *FAILURES, "seems to diverge"):
        _test_agreement(comparison, trials)
    _without_refutation(outcome)
    return outcome


def _share(outcome: Outcome, result: Result) -> str:
    """Say at how many points the trials had this result, with an example."""
    some, tried = outcome.having(result), len(outcome.trials)
    count = f"{len(some)} of the {tried} points tried" if len(some) < tried else "every point tried"
    example = described(some[0].point.numbers)
    return f"{count}, such as {example}" if example else count


def _divergence(outcome: Outcome, result: Result) -> str:
    return f"{capital(outcome.having(result)[0].reason)} at {_share(outcome, result)}"


def _where_it_holds(outcome: Outcome) -> str:
    return f"It holds at {_share(outcome, 'agrees')}" if outcome.having("agrees") else ""


def _doubt(outcome: Outcome) -> tuple[Trial, str] | None:
    """Find a trial that bars a confirmation, though it refutes nothing; and say why."""
    if differing := outcome.having("differs"):
        return differing[0], "It disagrees, but ten times the work did not bear that out"
    if unreal := outcome.having("complex"):
        return unreal[0], f"It has no real value at {_share(outcome, 'complex')}"
    if diverging := outcome.having("diverges"):
        return diverging[0], f"It seems to diverge at {_share(outcome, 'diverges')}"
    if diverging := outcome.having("seems to diverge"):
        return diverging[0], _divergence(outcome, "seems to diverge")
    return None


def _confirm(outcome: Outcome) -> None:
    agreeing = outcome.having("agrees")
    rounded = [trial for trial in agreeing if trial.rounded]
    remarks = ["It holds to the digits of its constants"] if rounded else []
    if undecided := outcome.having("undecided"):
        where = _share(outcome, "undecided")
        remarks.append(f"It could not be judged at {where}: {undecided[0].reason}")
    outcome.verdict, outcome.shown = "confirmed", (rounded or agreeing)[0]
    outcome.remark = sentences(*remarks)


def _without_refutation(outcome: Outcome) -> None:
    """Give an outcome that is not refuted its verdict, the trial to show, and its remark."""
    infinite, undecided = outcome.having("infinite"), outcome.having("undecided")
    if doubt := _doubt(outcome):
        outcome.shown, why = doubt
        outcome.remark = sentences(why, _where_it_holds(outcome))
    elif any(trial.certain for trial in outcome.having("agrees")):
        _confirm(outcome)
    elif infinite and len(infinite) == len(outcome.trials):
        verb = "is" if all(trial.truth is not None for trial in infinite) else "seems to be"
        outcome.shown = infinite[0]
        outcome.remark = f"The true value {verb} infinite at every point tried"
    else:
        nowhere = "no member of the family that was tried meets its conditions"
        outcome.remark = capital(undecided[0].reason if undecided else nowhere)
        outcome.decided = False
