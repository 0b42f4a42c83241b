"""Text that is being rewritten, and still knows which of the author's characters it came from."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from lifelib.expressions.tree import FormulaError, error

Span = tuple[int, int]
Piece = str | Span  # new text, or a part of the old
Replacement = str | Callable[[re.Match[str]], Iterable[Piece]]


class Source(NamedTuple):
    """The rewritten `text`, the `typed` one, and the place in the latter of each character."""

    text: str
    typed: str
    origins: Sequence[int]

    @classmethod
    def of(cls, typed: str) -> "Source":
        return cls(typed, typed, range(len(typed)))

    def rebuilt(self, pieces: Iterable[Piece]) -> "Source":
        """Join these pieces. New text is put down to where the last old piece ended."""
        texts: list[str] = []
        origins: list[int] = []
        place = 0
        for piece in pieces:
            if isinstance(piece, str):
                texts.append(piece)
                origins += [self._origin(place)] * len(piece)
            else:
                start, place = piece
                texts.append(self.text[start:place])
                origins += self.origins[start:place]
        return Source("".join(texts), self.typed, origins)

    def sub(self, pattern: str | re.Pattern[str], replacement: Replacement) -> "Source":
        """Replace each match. In a replacement's text, #1 stands for the first group."""
        pieces: list[Piece] = []
        end = 0
        for match in re.finditer(pattern, self.text):
            pieces.append((end, match.start()))
            pieces += replacement(match) if callable(replacement) else _filled(replacement, match)
            end = match.end()
        return self.rebuilt([*pieces, (end, len(self.text))]) if pieces else self

    def quote(self, start: int, end: int | None = None) -> str:
        """Give the author's text behind a stretch of the rewritten one."""
        last = len(self.typed) if end is None else self._origin(end)
        first = self._origin(start)
        return " ".join(self.typed[first : last if last > first else None].split()).strip("$ ")

    def error(self, start: int, problem: str) -> FormulaError:
        """Make an error that quotes the author's text from this place in the rewritten one."""
        return error(self.quote(start), problem)

    def _origin(self, place: int) -> int:
        return self.origins[place] if place < len(self.origins) else len(self.typed)


def _filled(template: str, match: re.Match[str]) -> list[Piece]:
    parts = re.split(r"#(\d)", template)
    return [match.span(int(part)) if i % 2 else part for i, part in enumerate(parts)]


def group_end(text: str, start: int) -> int | None:
    """Find where the group ends that opens with the brace at `start`."""
    level = 0
    for match in re.compile(r"\\.|[{}]", re.S).finditer(text, start):
        level += {"{": 1, "}": -1}.get(match[0], 0)
        if level == 0:
            return match.end()
    return None


def argument_at(text: str, start: int) -> tuple[Span, int] | None:
    """Find a command's argument, as TeX does: its span without braces, and where it ends."""
    match = re.compile(r"\s*(\\[a-zA-Z]+|\\.|[^\s}])", re.S).match(text, start)
    if match is None:
        return None
    if match[1] != "{":
        return match.span(1), match.end()
    end = group_end(text, match.start(1))
    return None if end is None else ((match.end(), end - 1), end)
