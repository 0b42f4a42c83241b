"""A claim with its verdict, as data; and the one rule that leads from evidence to a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from lifelib.claims.sentences import capital, sentences
from lifelib.expressions.tree import Node
from lifelib.expressions.typeset import tex

Verdict = Literal["confirmed", "refuted", "not_reproduced", "unreadable"]
Grounds = Literal["enclosure", "numerical", "statistical", "arithmetic", ""]

VERDICTS: tuple[Verdict, ...] = ("confirmed", "refuted", "not_reproduced", "unreadable")
# What a verdict can rest on. A claim that could not be tried at all has no grounds.
GROUNDS: dict[Grounds, str] = {
    "enclosure": "both sides are rigorous balls",
    "numerical": "a series, an integral, a limit or a search is estimated",
    "statistical": "a Monte Carlo rerun, within its error",
    "arithmetic": "the printed numbers alone",
}
# Of the ledger. Users store it as CSV, so a new column goes at the end.
COLUMNS = (
    *("paper", "id", "kind", "where", "printed", "computed", "tolerance", "verdict", "note"),
    *("cause", "formula", "grounds"),
)
CORRECTED = " corrected"  # ends the `where` of a check of our own correction
OUR_RESULT = "our result"  # the `where` of a formula that we teach, and the paper lacks
UNDEFINED = "undefined"  # the `printed` of a formula that has no real value at its example


def verdict(agrees: bool, seconded: bool = False, lost: str = "") -> Verdict:
    """Give the verdict that the evidence allows.

    A disagreement is `seconded` if an independent computation also shows the claim false, and only
    then is it refuted. `lost` says what cannot be read in our copy of the paper.
    """
    if agrees:
        return "confirmed"
    if lost:
        return "unreadable"
    return "refuted" if seconded else "not_reproduced"


def is_ours(where: str) -> bool:
    """Whether a row of the ledger checks us, and not the paper."""
    return where.endswith(CORRECTED) or where == OUR_RESULT


class Example(NamedTuple):
    """The point at which a formula has its claim's `printed` and `computed` values."""

    point: str  # the parameters and the variables, such as "α = 2, x = 1"
    in_full: str  # the same with the sample, if the formula has one
    diverges: bool  # the printed formula is shown to diverge there


@dataclass
class AsRead:
    """A formula of a paper's file as it was read, with all that a report says beside it."""

    label: str  # TeX for what it should equal
    conditions: str = ""  # in TeX
    note: str = ""  # the file's own remark
    lost: str = ""  # what cannot be read in our copy of the paper
    printed: Node | None = None  # None if it is illegible
    corrected: Node | None = None  # the right formula, as the file gives it
    abbreviations: Sequence[tuple[Node, Node]] = ()  # those that it uses: both sides of each
    is_equation: bool = False  # it says only that the expression is 0
    is_correction: bool = False  # it is ours, and not the paper's
    remark: str = ""  # the judge's, such as where it holds
    mended: Node | None = None  # the formula after a small change that makes it hold
    mend: str = ""  # that change, in words

    @property
    def right(self) -> Node | None:
        """The formula to show beside a failing one, if there is any."""
        return self.corrected or self.mended

    def stated(self, formula: str) -> str:
        """Give the whole claim in TeX, from the TeX of a formula."""
        return f"{formula} = 0" if self.is_equation else f"{self.label} = {formula}"

    def with_conditions(self, formula: str) -> str:
        """Give the whole claim in TeX, followed by the conditions under which it is made."""
        if not self.conditions:
            return self.stated(formula)
        return rf"{self.stated(formula)}, \quad {self.conditions}"


@dataclass
class Claim:
    """What a paper prints, what we computed, and the verdict. It is one row of the ledger.

    Whatever a report needs is a field here, so that nothing has to be read back from `note`.
    """

    paper: str
    id: str
    kind: str  # "formula", "statement", or "cell" for a number in a table
    where: str
    printed: str  # a number as text; of a statement, the claim in our words
    computed: str  # a number as text; of a statement, what we found
    tolerance: str
    verdict: Verdict
    reason: str  # for the verdict, in whole sentences
    grounds: Grounds
    subject: str = ""  # what a formula is for, or which cell of its table a number is
    evidence: str = ""  # the label of the chapter's section that shows it
    cause: str = ""  # claims that share one are a single finding
    example: Example | None = None
    as_read: AsRead | None = None
    is_decided: bool = True  # false if nothing was learnt, for or against
    is_minor: bool = False  # it differs by too little to change a conclusion

    @property
    def note(self) -> str:
        """The ledger's column of words: the subject, the reason, and the example's point."""
        subject = capital(self.subject) if self.kind == "formula" else self.subject
        point = f"At {self.example.point}" if self.example else ""
        return " ".join(filter(None, [sentences(subject), self.reason, sentences(point)]))

    @property
    def formula(self) -> str:
        """The ledger's column of TeX: the printed formula as it was read."""
        if self.as_read is None or self.as_read.printed is None:
            return ""
        return self.as_read.stated(tex(self.as_read.printed))

    @property
    def was_checked(self) -> bool:
        return self.is_decided and self.verdict != "unreadable"

    @property
    def disagrees(self) -> bool:
        """Whether it was tried, with a result, and is not confirmed."""
        return self.is_decided and self.verdict != "confirmed"

    def add_reason(self, reason: str) -> None:
        self.reason = sentences(self.reason, reason)
