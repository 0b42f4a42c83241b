"""Every reading of a printed formula, and the one verdict that they give together."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from lifelib.claims.formulas.judge import Outcome
from lifelib.claims.sentences import sentences
from lifelib.claims.truth.language import Language
from lifelib.expressions import parser
from lifelib.expressions.choices import Choices, Doubt, every_reading
from lifelib.expressions.tree import Node, plain, shortened

DOUBTS_NAMED = 3  # in one remark


@dataclass(frozen=True)
class Candidate:
    """One reading of a printed formula."""

    tree: Node
    language: Language  # which reads the abbreviations with the same answers to the doubts
    doubts: tuple[Doubt, ...]  # each place that could be read otherwise, with how it was read
    free: frozenset[str]  # the names that need values

    @property
    def is_braced(self) -> bool:
        """Whether it lets braces group that the page does not show."""
        return any(doubt.kind == "braces" and doubt.option for doubt in self.doubts)

    @property
    def guesses(self) -> list[Doubt]:
        return [doubt for doubt in self.doubts if doubt.kind in ("guess", "special case")]

    def guessing(self, piece: str, meaning: Node) -> "Candidate":
        """Give this reading with one more guess: that a `piece` of the text has this `meaning`."""
        return replace(self, doubts=(*self.doubts, Doubt("guess", piece, meaning)))


def candidates(
    language: Language,
    member: parser.Member,
    variables: Collection[str],
    aliases: Mapping[str, str] | None = None,
) -> list[Candidate]:
    """Read a member of a chain in every way. A bare γ counts as free: it may be a variable."""

    def read(choices: Choices) -> Candidate:
        own = language.under(choices, aliases)
        node = own.as_read(member, variables)
        free = own.compile(node, [*variables, "gamma"]).free
        return Candidate(node, own, tuple(map(as_typed, choices.doubts)), free)

    def as_typed(doubt: Doubt) -> Doubt:
        """Quote a name as the file has it, and not as we spell it."""
        typed = member.quote(doubt.piece) if doubt.piece.isidentifier() else member.text
        return doubt if typed == member.text else doubt._replace(piece=typed)

    return every_reading(read)


def on_the_page(found: Sequence[Candidate]) -> list[Candidate]:
    """Give the readings to judge. If only braces give a meaning, that meaning is a guess."""
    if not all(candidate.is_braced for candidate in found):
        return list(found)

    def guessed(doubt: Doubt) -> Doubt:
        return doubt._replace(kind="guess") if doubt.kind == "braces" else doubt

    return [replace(one, doubts=tuple(map(guessed, one.doubts))) for one in found]


class Judged(NamedTuple):
    """The verdict on all readings of a formula, and the `candidate` to show for it.

    `with_braces` is a reading that holds by braces which the page does not show. If the verdict
    `rests_on_guess`, the formula would be refuted were the meaning of its notation sure.
    """

    outcome: Outcome
    candidate: Candidate
    with_braces: Candidate | None = None
    rests_on_guess: bool = False


def _read_as(doubts: Iterable[Doubt]) -> str:
    """Say how the doubtful pieces were read."""
    said = dict.fromkeys(
        f"{shortened(doubt.piece)} is read as {shortened(plain(doubt.meaning), 60)}"
        for doubt in doubts
    )
    named = " and ".join(list(said)[:DOUBTS_NAMED])
    return f"{named}, and so on" if len(said) > DOUBTS_NAMED else named


def judge_readings(found: Sequence[Candidate], judge: Callable[[Candidate], Outcome]) -> Judged:
    """Confirm a formula if one reading of the page holds, and refute it only if all fail."""
    tried = []
    for candidate in (one for one in found if not one.is_braced):
        outcome = judge(candidate)
        if outcome.verdict == "confirmed":
            if told := [d for d in candidate.doubts if d.kind != "braces" and not d.is_usual]:
                outcome.remark = sentences(f"It holds if {_read_as(told)}", outcome.remark)
            return Judged(outcome, candidate)
        tried.append(Judged(outcome, candidate))
    shown = _failure(tried)
    braced = (one for one in found if one.is_braced and judge(one).verdict == "confirmed")
    return shown._replace(with_braces=next(braced, None))


def _failure(tried: Sequence[Judged]) -> Judged:
    """Give the one verdict of readings that all fail. What rests on a guess is not refuted."""

    def order(one: Judged) -> tuple[bool, bool]:
        """A reading that is not refuted decides. Then one with a value tells a reader most."""
        return one.outcome.verdict == "refuted", not one.outcome.having("differs")

    shown = min(tried, key=order)
    outcome = shown.outcome
    is_refuted = outcome.verdict == "refuted"
    guesses = shown.candidate.guesses or [guess for one in tried for guess in one.candidate.guesses]
    if guesses and outcome.decided:
        outcome.verdict = "not_reproduced"
        remark = f"It fails on the guess that {_read_as(guesses)}"
        outcome.remark = sentences(remark, outcome.remark)
    elif len(tried) > 1 and is_refuted:
        outcome.remark = sentences(f"It fails in each of its {len(tried)} readings", outcome.remark)
    return shown._replace(rests_on_guess=is_refuted and bool(guesses))
