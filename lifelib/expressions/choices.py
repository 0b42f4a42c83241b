"""The readings of a formula whose notation leaves room for more than one.

The reader never decides a doubt by itself: it asks a `Choices`. Reading the same text again with
other answers gives every reading in turn.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar

from lifelib.expressions import tree
from lifelib.expressions.tree import Node, plain
from lifelib.limits import MAX_READINGS

T = TypeVar("T")
# A grouping's options are all that the page can mean. A guess may have missed the meaning.
# A special case is a guess that, if right, narrows the claim. Braces group only in the source.
Kind = Literal["grouping", "guess", "special case", "braces"]


class Doubt(NamedTuple):
    """A `piece` of the author's text, and the `meaning` that one reading gives it."""

    kind: Kind
    piece: str
    meaning: Node
    option: int = 0  # which one was taken, from 0
    options: int = 1  # how many there were
    is_usual: bool = False  # so that it need not be told


class Choices:
    """The answers that make one reading. A doubt that has no answer gets its first option."""

    def __init__(self, answers: Mapping[Hashable, int] | None = None, strict: bool = False) -> None:
        """`strict` is for a definition, which must have one reading, and whose braces group."""
        self.answers, self.strict = answers or {}, strict
        self.met: list[tuple[Hashable, Doubt]] = []  # the doubts so far, each with its key

    def pick(
        self,
        kind: Kind,
        piece: str,
        options: Sequence[Node],
        *,
        key: Hashable = None,
        usual: bool = False,
    ) -> Node:
        """Choose one of the options. Doubts with the same options or `key` get the same answer.

        If the first option is the `usual` one, a definition takes it too.
        """
        if len(options) == 1 and kind == "grouping":
            return options[0]
        if self.strict and len(options) > 1 and not usual:
            both = f"it can be read as {plain(options[0])} or as {plain(options[-1])}"
            raise tree.error(piece, f"{both}: write the one that is meant")
        key = key or tuple(options)
        option = self.answers.get(key, 0)
        doubt = Doubt(kind, piece, options[option], option, len(options), usual and not option)
        self.met.append((key, doubt))
        return options[option]

    def guess(self, piece: str, meaning: Node) -> Node:
        """Note that a notation was given the one meaning that we can think of."""
        return self.pick("guess", piece, [meaning])

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(dict.fromkeys(doubt for _, doubt in self.met))


def every_reading(read: Callable[[Choices], T]) -> list[T]:
    """Call `read` with each set of answers. If none of them can be read, raise the first error."""
    found, faults = [], []
    pending: list[dict[Hashable, int]] = [{}]
    for answers in pending:  # which grows, as new doubts are met
        choices = Choices(answers)
        try:
            found.append(read(choices))
        except ValueError as fault:
            faults.append(fault)
        settled = dict(answers)
        for key, doubt in choices.met:
            if key not in settled:
                pending += [settled | {key: option} for option in range(1, doubt.options)]
                settled[key] = 0
            if len(pending) > MAX_READINGS:
                problem = f"its readings are past the limit of {MAX_READINGS}: add brackets"
                raise tree.error(doubt.piece, problem)
    if not found:
        raise faults[0]
    return found
