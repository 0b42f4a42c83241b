"""Cut a whole line of TeX into its chain of equals signs, and the conditions that trail it."""

from lifelib.expressions import tree
from lifelib.expressions.tex import cases
from lifelib.expressions.tex.member import TokenLine
from lifelib.expressions.tex.tidy import tidy
from lifelib.expressions.tex.tokens import Token, without_gaps
from lifelib.expressions.tex.trailing import read_trailing
from lifelib.expressions.tree import Condition
from lifelib.expressions.vocabulary import Vocabulary

_BREAKS = ("SEPARATOR", "REMARK", "RELATION")  # outside brackets, none can be part of a formula


class TexLine:
    """One line of TeX, split into its `members` and the `conditions` that trail them.

    `letter` and `argument` are the f and the t of a label "f(t; a) =". `unread` has the names in
    any trailing remark that could not be read as a condition.
    """

    def __init__(self, text: str, vocabulary: Vocabulary, case: int | None = None) -> None:
        line = TokenLine(cases.with_one(tidy(text, vocabulary.macros), case), vocabulary)
        _equate_limit(line)
        end = _end_of_formula(line)
        self.members = [line.member(part) for part in line.split(line.tokens[:end], "_EQUALS")]
        self.conditions, self.unread = read_trailing(line, line.tokens[end:])
        self.letter, self.argument = "", ""
        if len(self.members) > 1 and self.members[0].is_label:
            label = without_gaps(self.members[0].tokens)
            self.letter, self.argument = str(label[0]), _argument(label)


def read_tex_conditions(text: str, vocabulary: Vocabulary) -> list[Condition]:
    """Read a line that holds nothing but conditions."""
    line = TexLine(f"$0, {text.strip().strip('$')}$", vocabulary)
    if line.unread or not line.conditions:
        raise tree.error(text, r"a condition is like '$\alpha > 1, 0 < p < 1$'")
    return line.conditions


def _equate_limit(line: TokenLine) -> None:
    """Take the arrow of "h(x) → λ" for an equals sign. The claim says in which limit."""
    breaks = line.outermost(line.tokens, *_BREAKS)
    if breaks and line.tokens[breaks[0]].endswith(("to", "arrow")):
        line.tokens[breaks[0]].type = "_EQUALS"


def _end_of_label(line: TokenLine) -> int:
    """Find the equals sign after the label, or give -1 if a comma or the like comes first."""
    first = next((i for i in line.outermost(line.tokens, "_EQUALS", *_BREAKS) if i > 0), None)
    return first if first is not None and line.tokens[first].type == "_EQUALS" else -1


def _end_of_formula(line: TokenLine) -> int:
    """Find where the conditions begin: at a comma or a word, or else at a space."""
    tokens, label = line.tokens, _end_of_label(line)

    def after_the_label(end: int, *types: str) -> list[int]:
        return [i for i in line.outermost(tokens[:end], *types) if i > label]

    end = min(after_the_label(len(tokens), "SEPARATOR", "REMARK"), default=len(tokens))
    if end < len(tokens) and tokens[end].endswith("dots"):
        raise line.source.error(tokens[end].start_pos, r"write it with \sum or \prod")
    if relations := after_the_label(end, "RELATION"):
        return _gap_before(line, relations[0], label)
    for gap in after_the_label(end, "GAP"):
        if "quad" in tokens[gap] and _is_condition(tokens[gap:end]):
            return gap
    return end


def _gap_before(line: TokenLine, relation: int, label: int) -> int:
    """Find the space that parts a formula from an inequality that has no comma before it."""
    gaps = [i for i in line.outermost(line.tokens[: relation - 1], "GAP") if i > label + 1]
    if not gaps:
        problem = "put a comma between the formula and its condition"
        raise line.source.error(line.tokens[relation].start_pos, problem)
    return gaps[-1]


def _is_condition(tokens: list[Token]) -> bool:
    """Whether what follows a wide space is like "r = 1, 2" or "(x > 0)"."""
    visible = without_gaps(tokens)
    types = [token.type for token in visible]
    return types[:2] == ["NAME", "_EQUALS"] or (visible[:1] == ["("] and "RELATION" in types)


def _argument(label: list[Token]) -> str:
    """Give the t of a label "f(t; a)", or "" if its bracket does not open with a lone letter."""
    braces = 0  # a bracket within them belongs to a script
    for token, letter, after in zip(label, label[1:], label[2:], strict=False):
        braces += {"_OPEN_BRACE": 1, "_CLOSE_BRACE": -1}.get(token.type, 0)
        if token == "(" and not braces:
            is_alone = letter.type == "NAME" and after.type in ("_CLOSE", "SEPARATOR", "BAR")
            return str(letter) if is_alone else ""
    return ""
