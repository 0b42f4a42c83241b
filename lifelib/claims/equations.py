"""One printed formula: its verdict, its correction, and what would mend it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from flint import acb

from lifelib.claims.dossier import Dossier, Reading
from lifelib.claims.formulas import record_formula
from lifelib.claims.judging import Outcome, Side, judge
from lifelib.claims.language import Language
from lifelib.claims.ledger import CORRECTED, Claim, sentences
from lifelib.claims.mending import mend
from lifelib.claims.points import Domain, Point, described
from lifelib.expressions import tree, typeset
from lifelib.expressions.arithmetic import TooLong, Undecided
from lifelib.expressions.balls import Code
from lifelib.expressions.tree import Node


def side(language: Language, code: Code) -> Side:
    def value(point: Point, way: int) -> acb:
        return language.theory.scope.value(code, point.values, way)

    return Side(value, code.approximate)


def last_digit(digits: str) -> Decimal:
    """Its unit, if the number has enough digits to be a rounded one, such as 0.5772; else 0."""
    _, figures, exponent = Decimal(digits).as_tuple()
    return Decimal(1).scaleb(int(exponent)) if "." in digits and len(figures) >= 3 else Decimal(0)


def _nudged(node: Node) -> list[Node]:
    unit = last_digit(node.text) if node.op == "number" else 0
    return [tree.number(Decimal(node.text) + unit * Decimal("0.9"))] if unit else []


@dataclass
class Equation:
    """One printed formula, with all that is needed to judge it."""

    where: str
    reading: Reading
    language: Language
    domain: Domain
    truths: list[tuple[str, Code]]  # by convention
    preferred: Domain | None
    cause: str
    doubt: str
    misread: Node | None
    equals: Node | None

    def side(self, formula: Node) -> Side:
        return side(self.language, self.language.compile(formula, self.domain.choices))

    def _judged(self, formula: Node, truth: Code) -> Outcome:
        printed = self.side(formula)
        others = [self.side(changed) for changed, _ in tree.variants(formula, _nudged)]

        def slack(point: Point) -> float:
            with suppress(Undecided):
                moves = (other.value(point, 0) - printed.value(point, 0) for other in others)
                return sum(float(move.abs_upper()) for move in moves if move.is_finite())
            return 0.0

        for domain in filter(None, (self.preferred, self.domain)):
            groups = map(domain.points, domain.members())
            every = domain.grid is not None
            found = judge(
                printed, side(self.language, truth), groups, slack if others else None, every
            )
            if found.trials:
                break
        return found

    def outcome(self, formula: Node) -> tuple[Outcome, Code]:
        """By the first convention that it follows, or else by the nearest."""
        outcomes = []
        for convention, truth in self.truths:
            outcomes.append((found := self._judged(formula, truth), truth))
            if found.verdict == "confirmed":
                found.remark = sentences(convention and f"Convention: {convention}", found.remark)
                return found, truth
            if not found.having("differs"):
                break
        return min(outcomes, key=lambda o: o[0].verdict == "refuted")

    def _timed(self, dossier: Dossier, formula: Node) -> tuple[Outcome, Code]:
        dossier.start_clock(self.language)
        return self.outcome(formula)

    def _as_printed(self, dossier: Dossier, formula: Node, right: Outcome | None) -> Outcome:
        reading, (found, truth) = self.reading, self._timed(dossier, formula)
        never_sums = len(found.having("diverges", "infinite")) == len(found.trials)
        if never_sums and found.having("diverges") and right and right.verdict == "confirmed":
            found.verdict = "refuted"  # the correction shows that there is a value to converge to
        if found.verdict != "confirmed" and self.misread is not None:
            other = self._timed(dossier, self.misread)[0]
            if other.verdict == "confirmed":
                reading.lost = reading.lost or "One character, lost or misread, would mend it"
                reading.mended = self.misread
            elif not other.decided:
                self.doubt = "Its other reading could not be judged"
        elif found.verdict == "refuted" and right is None:
            dossier.start_clock(self.language, 0.1)
            with suppress(TooLong):
                if change := mend(formula, found, self.side, side(self.language, truth)):
                    reading.mend, reading.mended = f"It would hold {change.words}", change.formula
        if found.verdict == "refuted" and self.doubt:
            found.verdict, found.remark = "not_reproduced", self.doubt
        return found

    def check(self, dossier: Dossier) -> None:
        reading, found = self.reading, Outcome("not_reproduced")
        right = reading.corrected and self._timed(dossier, reading.corrected)[0]
        if reading.printed is not None:
            found = self._as_printed(dossier, reading.printed, right)
        claim = _record(dossier, self.where, reading, found)
        claim.cause = self.cause * (claim.verdict != "confirmed")
        if right is not None:
            used = self.language.used(*filter(None, (reading.corrected, self.equals)))
            ours = replace(reading, printed=reading.corrected, corrected=None, mended=None)
            ours.abbreviations = list(used.values())
            _record(
                dossier,
                self.where + CORRECTED,
                replace(ours, note="Our correction", lost=""),
                right,
            )


def _record(dossier: Dossier, where: str, reading: Reading, outcome: Outcome) -> Claim:
    at = described(outcome.shown.point.numbers) if outcome.shown else ""
    notes = reading.note, reading.mend
    claim = record_formula(dossier.ledger, where, reading.what, outcome, notes, reading.lost)
    claim.formula = f"{reading.label} = {typeset.tex(reading.printed)}" if reading.printed else ""
    dossier.readings[claim.id] = replace(reading, remark=outcome.remark, at=at)
    if not outcome.decided:
        dossier.undecided.add(claim.id)
    return claim
