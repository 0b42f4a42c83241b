"""Find what separates the cells of a text file, from its first lines.

The hard case is a file of bare numbers with commas, where a comma may separate cells, mark the
decimals, or group the thousands. If that cannot be told, the user is asked.
"""

import re
from typing import NamedTuple

from lifelib.reading.numerals import GROUPED, HAS_NUMBER, WRITTEN

_HEAD = 50_000  # characters, from which the delimiter is told


class _Lines(NamedTuple):
    """The first lines of a file that are not blank. The `bare` ones hold numbers and no words.

    The `body` is the bare lines if they are at least half of those with a number, and otherwise
    all of those.
    """

    every: list[str]
    bare: list[str]
    body: list[str]

    @classmethod
    def of(cls, text: str) -> "_Lines":
        unquoted = re.sub(r'"[^"]*"', "q", text[:_HEAD])
        every = [line for line in unquoted.split("\n") if line.strip()]
        numeric = [line for line in every if HAS_NUMBER.search(line)]
        bare = [line for line in numeric if not re.search(r"[^\W\deE]", line)]
        body = bare if 2 * len(bare) >= len(numeric) else numeric
        return cls(every, bare, body or every)

    def mostly_have(self, mark: str) -> bool:
        return 2 * sum(mark in line for line in self.body) >= len(self.body)

    @property
    def are_numbers_with_commas(self) -> bool:
        return self.body is self.bare and any("," in line for line in self.bare)

    @property
    def are_spaced(self) -> bool:
        """Whether a space parts two numbers."""
        return any(re.search(r"\d[,;]?\s+[-.\d]", line) for line in self.bare)

    @property
    def heading(self) -> str:
        """The line above the first bare one."""
        first = self.every.index(self.bare[0])
        return self.every[first - 1] if first else ""

    @property
    def joined(self) -> list[str]:
        """The words of the bare lines in which a digit follows a comma, such as 1,5."""
        words = [word for line in self.bare for word in line.split()]
        return [word.rstrip(",;") for word in words if re.search(r",\d", word)]

    @property
    def may_group_thousands(self) -> bool:
        """Whether every comma may group thousands. In a lone word, as 100,200,300, none does."""
        are_several = len(self.bare) > 1 or self.are_spaced
        return are_several and all(map(GROUPED["."].fullmatch, self.joined))

    @property
    def may_mark_decimals(self) -> bool:
        return all(map(WRITTEN[","].fullmatch, self.joined))

    @property
    def are_one_column(self) -> bool:
        """Whether they have one header, and what follows their commas cannot be a status."""
        may_be_statuses = all(word.endswith((",0", ",1")) for word in self.joined)
        return bool(self.heading) and not self.are_spaced and not may_be_statuses


def find_delimiter(text: str, decimal: str | None, by_column: bool) -> str:
    """Give the delimiter, or "" for one column. `by_column` says that the options imply several."""
    lines = _Lines.of(text)
    if plain := _plain_delimiter(lines):
        return plain
    if not lines.are_numbers_with_commas:
        return _among_words(lines, decimal)
    if "," in lines.heading and not lines.are_spaced:
        return ","
    return _among_numbers(text, lines, decimal, by_column)


def _plain_delimiter(lines: _Lines) -> str:
    """Find a tab, a semicolon or a bar that most lines have, or give "". No number has one."""
    found = next((mark for mark in "\t;|" if lines.body and lines.mostly_have(mark)), "")
    only_indents = found == "\t" and bool(lines.bare) and ", " in lines.bare[0]
    return "" if only_indents else found


def _among_words(lines: _Lines, decimal: str | None) -> str:
    """Find the delimiter where no comma can be taken for a part of a number."""
    if lines.mostly_have(","):
        return ","
    if decimal == "," and all(WRITTEN[","].fullmatch(line.strip()) for line in lines.body):
        return ""
    with_spaces = sum(len(line.split()) > 1 for line in lines.body)
    return " " if 2 * with_spaces >= len(lines.body) else ""


def _among_numbers(text: str, lines: _Lines, decimal: str | None, by_column: bool) -> str:
    """Find the delimiter where each comma either is one, or is a part of a number."""
    if not lines.joined:
        return "," if all("," in line for line in lines.bare[:-1] or lines.bare) else " "
    if decimal == "," or (decimal == "." and not by_column and lines.may_group_thousands):
        return " " if lines.are_spaced else ""
    if decimal or by_column or not (lines.may_group_thousands or lines.may_mark_decimals):
        return ","
    if lines.are_one_column:
        return ""
    raise _ambiguous(text, lines.joined[0])


def _ambiguous(text: str, word: str) -> ValueError:
    line = text.count("\n", 0, text.find(word)) + 1
    return ValueError(
        f"line {line}: the comma in {word[:40]!r} is ambiguous: give --decimal ',' if it is "
        "a decimal comma, --decimal '.' if it is not, or --column 1 if it separates columns"
    )
