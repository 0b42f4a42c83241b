"""One printed line as a claim: which members of its chain say what, and in which variables."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Literal

from lifelib.claims.formulas.equation import Stated, Step
from lifelib.claims.formulas.readings import Candidate, candidates, on_the_page
from lifelib.claims.truth.abbreviations import requoted
from lifelib.claims.truth.language import Language
from lifelib.claims.truth.notation import OWN_FUNCTIONS
from lifelib.claims.truth.theory import LETTERS, SAMPLE
from lifelib.expressions import parser, tree

Subject = Literal["a score", "a sample", "the model"]
# The kinds that a label's letter fits. Under another, the paper's letters are not ours.
_LABELS = {"f": "pdf", "F": "cdf", "Fbar": "sf", "h": "hazard", "H": "cumulative_hazard"}
_LABELS |= dict.fromkeys(("g", "G", "Gbar", "Hbar"), "")
_LETTERS = (*OWN_FUNCTIONS, "g", "G", "Gbar")


class Chain:
    """One printed line, such as "f(x) = A = B", whose members are what the equals signs join.

    `kind` is the key under which the file has it.

    A line is an equation to be solved, and no formula, in two cases: it is `about` a score and has
    an equals sign but no label, or it is about a sample and closes with "= 0".
    """

    def __init__(
        self,
        language: Language,
        text: str,
        variables: Collection[str],
        kind: str,
        about: Subject,
        case: int | None = None,
    ) -> None:
        self.line = language.line(text, variables, case)
        self.variables, self.kind = [*variables], kind
        self.is_tex = parser.is_tex(text)
        self.members = list(self.line.stated)
        self._read_conditions(language)
        closes_with_zero = len(self.members) == 2 and self.members[-1].is_zero
        may_be_equation = about == "a score" or (about == "a sample" and closes_with_zero)
        self.is_equation = may_be_equation and len(self.members) > 1 and not self._is_labelled()
        self.has_two_sides = self.is_equation and not any(m.is_zero for m in self.line.members)
        if may_be_equation:
            self.members = [m for m in self.members if not m.is_zero] or self.members
        self.last = candidates(self.language, self.members[-1], self.variables)

    def _read_conditions(self, language: Language) -> None:
        """Sort what follows the formula into `conditions`, and definitions for its `language`."""
        argument, known = self.line.argument, language.abbreviations
        names = [*self.variables, argument]
        if known.functions(argument) and not known.find(tree.name(argument)):
            self.variables.append(argument)  # the p of "Q(p) =", though p(n) is defined too
        known, self.conditions = known.with_remarks(self.line.conditions, names)
        self.language = replace(language, abbreviations=known)

    @property
    def _estimated(self) -> str | None:
        """The parameter whose estimate is on the left, as in "λ̂ = n/Σx"."""
        name = re.sub("(hat|tilde)$", "", self.line.letter)
        return name if name in self.language.theory.parameters else None

    def _is_labelled(self) -> bool:
        """Whether a member names the score. An estimate is no such name."""
        return not self._estimated and any(member.is_label for member in self.members[:-1])

    @property
    def used(self) -> set[str]:
        """The names that could be variables. The sample is among them if no reading lacks it."""
        names = {name for candidate in self.last for name in candidate.free}
        needs_sample = all(SAMPLE in candidate.free for candidate in self.last)
        if not needs_sample:
            names.discard(SAMPLE)
        return names - {*self.language.theory.parameters}

    def _may_be_another_function(self, letter: str) -> bool:
        """Whether the line's label shows that the paper may mean its own function by a letter."""
        if letter == LETTERS.get(self.kind):  # as f is, on the right of a formula for the density
            return True
        label_fits = _LABELS.get(self.line.letter, self.kind) == self.kind
        if self.kind not in LETTERS or label_fits:
            return False
        return letter[0] == self.line.letter[:1] or letter in OWN_FUNCTIONS

    def _with_letters(self, candidate: Candidate) -> Candidate:
        """Note a guess if f, F or G in it may be other functions than ours of those names."""
        if not self.is_tex:
            return candidate
        for part in tree.walk(candidate.tree):
            is_letter = part.op == "call" and part.text in _LETTERS
            if is_letter and _is_ours(part, candidate) and self._may_be_another_function(part.text):
                return candidate.guessing(f"its {part.text}", part)
        return candidate

    def _readings(
        self, member: parser.Member, allowed: Collection[str], aliases: Mapping[str, str]
    ) -> list[Candidate]:
        """Give a member's readings that use only `allowed` names, or else name an unknown one."""
        is_read = member is self.members[-1] and not aliases
        found = self.last if is_read else candidates(self.language, member, self.variables, aliases)
        known = {*self.language.theory.parameters, *allowed, "gamma"}
        if usable := [candidate for candidate in found if candidate.free <= known]:
            return list(map(self._with_letters, on_the_page(usable)))
        strange = sorted(found[0].free - known - {SAMPLE})
        if not strange:
            raise tree.error(member.text, "it uses the observations x_i, but has no sample")
        raise requoted(self.language.unknown(strange[0], {*allowed} - {SAMPLE}), member)

    def _step(
        self, member: parser.Member, allowed: Collection[str], aliases: Mapping[str, str]
    ) -> Step:
        """Read a member before the last. One that cannot be read is left unchecked."""
        try:
            found = self._readings(member, allowed, aliases)
        except ValueError:
            return Step(member.text, ())
        if member.is_label:  # it may be only a name for the quantity, as σ² is for a variance
            found = [candidate.guessing(member.text, candidate.tree) for candidate in found]
        return Step(member.text, found)

    def _two_sided(self, right: list[Candidate], earlier: list[Step]) -> Stated:
        """Read "A = B" as A − B = 0, or as two ways to write the score."""
        (text, left), *between = earlier
        skipped = [Step(step.text, ()) for step in between]
        if not left and self._estimated:  # with a subscript or an argument of its own
            estimate = tree.name(self._estimated)
            left = [replace(right[0], tree=estimate, doubts=()).guessing(text, estimate)]
        elif left and self._estimated:
            left = [replace(candidate, doubts=()) for candidate in left]
        if not left:
            guessed = [candidate.guessing(text, tree.name("score")) for candidate in right]
            return Stated(guessed, skipped, is_equation=True)
        return Stated([*_differences(left, right), *right], skipped, is_equation=True)

    def printed(self, allowed: Collection[str], aliases: Mapping[str, str]) -> Stated:
        """Read the chain, once the names that it may use are known."""
        *earlier, last = self.members
        found = self._readings(last, allowed, aliases)
        if self.has_two_sides:
            return self._two_sided(found, [self._step(m, allowed, aliases) for m in earlier])
        steps = [self._step(member, allowed, aliases) for member in _without_labels(earlier)]
        return Stated(found, steps, self.is_equation)


def _without_labels(members: Sequence[parser.Member]) -> Sequence[parser.Member]:
    """Drop a chain's opening label, and any that repeats its name, as in "F(x; a) = F(x) = ..."."""
    if not members or not members[0].is_label:
        return members
    opening = members[0].signature()

    def repeats_it(member: parser.Member) -> bool:
        head = member.signature() if member.is_label else None
        return opening is not None and head is not None and head.text == opening.text

    return [member for member in members[1:] if not repeats_it(member)]


def _is_ours(call: tree.Node, candidate: Candidate) -> bool:
    """Whether a call such as F(x) takes our meaning: the file neither defines nor qualifies it."""
    form = candidate.language.abbreviations.find(call)
    is_the_papers = form is not None and not form.abbreviation.is_ours
    return not is_the_papers and not any(argument.op == "keyword" for argument in call.args)


def _differences(left: Sequence[Candidate], right: Sequence[Candidate]) -> list[Candidate]:
    """Bring an equation's right side over to its left."""
    return [
        replace(
            second,
            tree=tree.add(first.tree, tree.negative(second.tree)),
            doubts=(*first.doubts, *second.doubts),
        )
        for first in left
        for second in right
    ]
