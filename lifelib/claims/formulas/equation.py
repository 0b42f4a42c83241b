"""One printed formula: its verdict, its correction, and what would mend it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lifelib.claims.balls.code import Code
from lifelib.claims.claim import CORRECTED, AsRead, Claim
from lifelib.claims.dossier import Dossier
from lifelib.claims.formulas.comparing import compare, side
from lifelib.claims.formulas.judge import Outcome
from lifelib.claims.formulas.mending import Mend, mend
from lifelib.claims.formulas.readings import Candidate, Judged, judge_readings
from lifelib.claims.formulas.recording import record_formula
from lifelib.claims.formulas.scores import as_equation
from lifelib.claims.formulas.trials import Side
from lifelib.claims.sentences import sentences
from lifelib.claims.truth.points import Domain
from lifelib.expressions.tree import Node, shortened

_BRACKETS = "with the brackets that are missing: the source has only braces, which print nothing"
QUOTED = 80  # characters of a member of a chain, in a remark


class Step(NamedTuple):
    """A member of a chain of equals signs, before the last. If unread, it has no `candidates`."""

    text: str
    candidates: Sequence[Candidate]


class Stated(NamedTuple):
    """What a printed line states: the readings of its last member, and the `steps` before it.

    If it `is_equation`, it says only that the expression is 0.
    """

    candidates: Sequence[Candidate]
    steps: Sequence[Step] = ()
    is_equation: bool = False


class Truth(NamedTuple):
    """What a formula should equal."""

    conventions: Sequence[tuple[str, Code]]  # its name and its code; the plain one is first
    equals: Candidate | None = None  # the file's own statement of it
    scores: Sequence[Code] = ()  # for a derivative in one parameter, those in all of them

    @property
    def plain(self) -> Code:
        return self.conventions[0][1]


@dataclass
class Equation:
    """One formula of a paper's file, with all that is needed to judge it."""

    where: str
    what: str
    as_read: AsRead  # without its formulas, which depend on the reading that is judged
    truth: Truth
    domain: Domain
    preferred: Domain | None  # the part of the domain that is tried first
    printed: Stated | None  # None if it is illegible
    corrected: Stated | None
    misread: Stated | None  # the formula with a character restored that a scan could lose
    cause: str
    doubt: str  # a reason why it must not be refuted

    def _code(self, candidate: Candidate, formula: Node) -> Code:
        return candidate.language.compile(formula, self.domain.choices)

    def _compared(self, candidate: Candidate, truth: Code) -> Outcome:
        domain = replace(self.domain, language=candidate.language)
        preferred = self.preferred and replace(self.preferred, language=candidate.language)
        return compare(candidate.tree, truth, domain, preferred)

    def _outcome(self, candidate: Candidate) -> Outcome:
        """Judge one reading by the first convention that it follows, or else by the nearest."""
        outcomes = []
        for convention, truth in self.truth.conventions:
            found = self._compared(candidate, truth)
            outcomes.append(found)
            if found.verdict == "confirmed":
                named = f"Convention: {convention}" if convention else ""
                found.remark = sentences(named, found.remark)
                return found
            if not found.having("differs"):
                break
        return min(outcomes, key=lambda outcome: outcome.verdict == "refuted")

    def _as_equation(self, candidate: Candidate) -> Outcome:
        """Judge "expression = 0", which may hold though the expression is not the score."""
        found = self._outcome(candidate)
        if not found.having("differs"):
            return found
        printed = self._code(candidate, candidate.tree)
        return as_equation(printed, self.truth.plain, self.truth.scores, self.domain, found)

    def _judged(self, line: Stated) -> Judged:
        """Judge each member of a chain. One that fails speaks for the whole."""
        judge = self._as_equation if line.is_equation else self._outcome
        shown = judge_readings(line.candidates, judge)
        failing: list[tuple[Step, Judged]] = []
        skipped: list[str] = []
        for step in line.steps:
            found = judge_readings(step.candidates, judge) if step.candidates else None
            if found and found.outcome.verdict == "confirmed":
                continue
            if found and found.outcome.having("differs") and not found.candidate.guesses:
                failing.append((step, found))
            else:
                skipped.append(shortened(step.text, QUOTED))
        on_failing = ""
        if failing and shown.outcome.verdict == "confirmed":
            step, shown = min(failing, key=lambda pair: pair[1].outcome.verdict != "refuted")
            quoted = shortened(step.text, QUOTED)
            on_failing = f"The last member of its chain holds, but not {quoted}"
        elif failing:
            on_failing = f"{len(failing)} earlier member(s) of its chain fail too"
        on_skipped = f"Not checked in its chain: {'; '.join(skipped)}" if skipped else ""
        shown.outcome.remark = sentences(shown.outcome.remark, on_failing, on_skipped)
        return shown

    def _mend(self, judged: Judged) -> Mend | None:
        """Find a small change that makes a failing formula hold, unless the file corrects it."""
        outcome, candidate, with_braces, rests_on_guess = judged
        if with_braces is not None:
            return Mend(_BRACKETS, with_braces.tree)
        if self.corrected or not (outcome.verdict == "refuted" or rests_on_guess):
            return None

        def side_of(formula: Node) -> Side:
            return side(candidate.language, self._code(candidate, formula))

        truth = side(candidate.language, self.truth.plain)
        return mend(candidate.tree, outcome, side_of, truth) if outcome.shown else None

    def _try_misreading(self, misread: Stated, as_read: AsRead) -> str:
        """Note in `as_read` if a lost character explains a failure. Give any doubt that remains."""
        other = self._judged(misread)
        if other.outcome.verdict == "confirmed":
            as_read.lost = as_read.lost or "One character, lost or misread, would mend it"
            as_read.mended = other.candidate.tree
        elif not other.outcome.decided:
            return "Its other reading could not be judged"
        return self.doubt

    def _try_mending(self, judged: Judged, as_read: AsRead) -> None:
        """Note in `as_read` what would mend a failure. A mend may bear out how it was read."""
        if (change := self._mend(judged)) is None:
            return
        as_read.mend, as_read.mended = f"It would hold {change.words}", change.formula
        is_special = all(guess.kind == "special case" for guess in judged.candidate.guesses)
        if judged.rests_on_guess and (judged.with_braces or is_special):
            outcome = judged.outcome
            outcome.verdict = "refuted"
            outcome.remark = sentences(outcome.remark, "The mend bears that reading out")

    def _as_printed(self, line: Stated) -> tuple[Outcome, AsRead]:
        """Judge the printed formula. If it fails, try its `misread:`, or look for a mend."""
        judged = self._judged(line)
        outcome, doubt = judged.outcome, self.doubt
        as_read = self._showing(judged.candidate, self.corrected)
        as_read.is_equation = line.is_equation
        if outcome.verdict != "confirmed" and self.misread is not None:
            doubt = self._try_misreading(self.misread, as_read)
        elif outcome.verdict != "confirmed":
            self._try_mending(judged, as_read)
        if outcome.verdict == "refuted" and doubt:
            outcome.verdict, outcome.remark = "not_reproduced", doubt
        return outcome, as_read

    def _showing(self, shown: Candidate | None, corrected: Stated | None) -> AsRead:
        """Fill in the formulas that a report shows, with the abbreviations that they need."""
        right = corrected.candidates[0] if corrected else None
        parts = [part for part in (shown, right, self.truth.equals) if part]
        used = parts[0].language.used(*(part.tree for part in parts)) if parts else []
        return replace(
            self.as_read,
            abbreviations=used,
            printed=shown.tree if shown else None,
            corrected=right.tree if right else None,
        )

    def _record(self, dossier: Dossier, where: str, as_read: AsRead, outcome: Outcome) -> Claim:
        as_read.remark = outcome.remark
        note = sentences(as_read.note, as_read.mend)
        return record_formula(
            dossier.ledger, where, self.what, outcome, note, as_read.lost, as_read
        )

    def _is_slow(self, step: Step) -> bool:
        return any(self._code(one, one.tree).approximate for one in step.candidates)

    def without_slow_steps(self) -> "Equation | None":
        """Give a copy that skips the integrals and series before the last member, if any."""
        if self.printed is None:
            return None
        steps = [Step(one.text, ()) if self._is_slow(one) else one for one in self.printed.steps]
        if steps == list(self.printed.steps):
            return None
        return replace(self, printed=self.printed._replace(steps=steps))

    def give_up(self, dossier: Dossier, reason: str) -> None:
        """Record that the formula was not checked."""
        shown = self.printed.candidates[0] if self.printed else None
        outcome = Outcome("not_reproduced", remark=reason, decided=False)
        self._record(dossier, self.where, self._showing(shown, self.corrected), outcome)

    def check(self, dossier: Dossier) -> None:
        """Record the verdict on the printed formula, and that on its correction."""
        right = self._judged(self.corrected) if self.corrected else None
        if self.corrected and right:  # so that it is shown in the reading that was judged
            self.corrected = self.corrected._replace(candidates=[right.candidate])
        if self.printed is None:
            outcome, as_read = Outcome("not_reproduced"), self._showing(None, self.corrected)
        else:
            outcome, as_read = self._as_printed(self.printed)
        claim = self._record(dossier, self.where, as_read, outcome)
        if claim.verdict != "confirmed":
            claim.cause = self.cause
        if self.corrected and right:
            ours = replace(
                self._showing(right.candidate, None),
                note="Our correction",
                lost="",
                is_correction=True,
                is_equation=self.corrected.is_equation,
            )
            self._record(dossier, self.where + CORRECTED, ours, right.outcome)
