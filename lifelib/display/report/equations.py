"""Checked formulas as MyST: the results that a chapter teaches, and the ones that fail."""

from collections.abc import Sequence
from typing import NamedTuple

from lifelib.claims.claim import AsRead, Claim
from lifelib.claims.sentences import capital, sentences
from lifelib.display.prose import VERDICT_LABELS, plain
from lifelib.display.report.wording import counterexample
from lifelib.expressions import tree
from lifelib.expressions.tree import Node
from lifelib.expressions.typeset import contrasted, tex

Defined = set[tuple[Node, Node]]  # the abbreviations that the page has shown so far
LINE = 60  # the room on a line, where a letter or a number takes 2
LABEL = 6  # the room that a formula's left side takes


class _Formula(NamedTuple):
    tex: str
    width: int

    @classmethod
    def of(cls, text: str, right_side: Node) -> "_Formula":
        leaves = sum(1 for part in tree.walk(right_side) if not part.args)
        return cls(text, 2 * leaves + LABEL)


def _display(formulas: Sequence[_Formula], label: str = "") -> str:
    """Set formulas as one display, in which short ones share a line."""
    lines: list[list[str]] = []
    room = 0
    for formula in formulas:
        if formula.width > room:
            lines.append([])
            room = LINE
        lines[-1].append(formula.tex)
        room -= formula.width
    body = ", \\\\\n".join(r", \qquad ".join(line) for line in lines)
    if len(lines) > 1:
        body = f"\\begin{{gathered}}\n{body}\n\\end{{gathered}}"
    return f"$$\n{body}\n$$ ({label})" if label else f"$$\n{body}\n$$"


def _where(abbreviations: Sequence[tuple[Node, Node]], defined: Defined) -> list[str]:
    """Show those abbreviations that are not yet `defined`, and note that they now are."""
    fresh = [pair for pair in dict.fromkeys(abbreviations) if pair not in defined]
    defined.update(fresh)
    lines = [_Formula.of(f"{tex(head)} = {tex(body)}", body) for head, body in fresh]
    return ["where", _display(lines)] if fresh else []


def results(formulas: Sequence[AsRead], defined: Defined, label: str) -> str:
    """Set formulas that hold, with their abbreviations."""
    lines = [
        _Formula.of(f.with_conditions(tex(f.printed)), f.printed) for f in formulas if f.printed
    ]
    used = [pair for formula in formulas for pair in formula.abbreviations]
    return "\n\n".join([_display(lines, label), *_where(used, defined)])


def evidence(claim: Claim) -> str:
    """Give the number that tells the printed formula from the right one, or else the remark."""
    assert claim.as_read is not None
    return sentences(counterexample(claim, is_named=True) or claim.as_read.remark)


def pair(formula: AsRead, defined: Defined) -> list[str]:
    """Set a formula as it is printed and as it should be, with the difference marked."""
    assert formula.printed is not None
    opening = "In our copy:" if formula.lost else "The paper has, as we read it:"
    if formula.right is None:
        printed, rest = tex(formula.printed), []
    else:
        printed, right = contrasted(formula.printed, formula.right)
        rest = ["It should be:", f"$$\n{formula.stated(right)}\n$$"]
    shown = [opening, f"$$\n{formula.with_conditions(printed)}\n$$", *rest]
    return shown + _where(formula.abbreviations, defined)


def contrast(claim: Claim, defined: Defined, folded: bool = False) -> str:
    """Make the box that shows a failing formula."""
    assert claim.as_read is not None
    title = f"{VERDICT_LABELS[claim.verdict]}: {plain(claim.where)}, {plain(claim.subject)}"
    words = sentences(capital(claim.as_read.note), claim.as_read.lost, evidence(claim))
    classes = f"formula-pair {claim.verdict.replace('_', '-')}"
    if folded:
        opening = f":::{{dropdown}} {title}\n:class-container: {classes}"
        defined = set(defined)  # what a folded box defines may go unseen
    else:
        opening = f":::{{admonition}} {title}\n:class: {classes}"
    return "\n\n".join([opening, *pair(claim.as_read, defined), words, ":::"])
