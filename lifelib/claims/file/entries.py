"""The values of a paper's file, as `Entry` objects that keep printed digits and know their line.

One run tells all that is wrong with a file. So an error is noted among its `Problems`, and then
`Reported` is raised, which ends only the nearest block of `Entry.apart`.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise

import yaml

from lifelib.claims.printed import read
from lifelib.expressions.text import spell
from lifelib.messages import unknown, whole_number

BLANKS = ("-", "–", "—", "--", "---")
INFINITIES = ("inf", ".inf", "∞", "null", "~")
_Neighbours = tuple[yaml.Node, yaml.Node]  # two items that follow each other in a list


class Reported(ValueError):
    """An error that is already among the file's `Problems`."""


class Elsewhere(ValueError):
    """An error in another entry than the one being read, such as an abbreviation that it uses."""

    def __init__(self, entry: "Entry", problem: object) -> None:
        super().__init__(problem)
        self.entry = entry


class Problems:
    """All that is wrong with one file, so that one run tells it all."""

    def __init__(self) -> None:
        self.noted: list[tuple[int, str]] = []  # with their lines, and as often as they were met

    @property
    def count(self) -> int:
        return len(self.noted)

    def add(self, line: int, problem: object) -> Reported:
        self.noted.append((line, str(problem)))
        return Reported(f"line {line}: {problem}")

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Forget what the block notes, since it reads again what has been read before."""
        count = self.count
        yield
        del self.noted[count:]

    def told(self, source: object) -> list[str]:
        """Give a line for each problem."""
        lines: dict[str, list[int]] = {}
        for line, text in sorted(set(self.noted)):
            lines.setdefault(text, []).append(line)
        found = []
        for text, (first, *more) in lines.items():
            also = f" (also on line {', '.join(map(str, more))})" if more else ""
            found.append(f"{source}, line {first}: {text}{also}")
        return found


def _may_be_split(pairs: list[_Neighbours], tight: list[_Neighbours]) -> bool:
    """Whether the commas with no space, between the `tight` pairs, may be parts of numbers."""
    joined = [f"{a.value},{b.value}" for a, b in tight]
    has_spaces = any(a.end_mark.line == b.start_mark.line for a, b in set(pairs) - set(tight))
    if all(re.fullmatch(r"[-+]?\d{1,3},\d{3}(\.\d+)?", text) for text in joined):  # thousands
        return has_spaces or any(re.fullmatch(r"0\d+", b.value) for _, b in tight)
    are_decimals = all(re.fullmatch(r"[-+]?\d+,\d+", text) for text in joined)
    are_common = 3 * len(tight) > len(pairs)
    are_chained = bool({a for a, _ in tight} & {b for _, b in tight})  # as in 1,2,3
    return has_spaces and are_decimals and are_common and not are_chained


class Entry:
    """One value of the file: a mapping, a list or a text. Errors call it by its `name`."""

    def __init__(self, node: yaml.Node, name: str, problems: Problems) -> None:
        self.node, self.name, self.problems = node, name, problems
        self.is_mapping = isinstance(node, yaml.MappingNode)
        self.is_list = isinstance(node, yaml.SequenceNode)

    @property
    def line(self) -> int:
        return self.node.start_mark.line + 1

    def error(self, problem: object) -> Reported:
        """Note a problem at this entry's line. Raise the result if nothing more can be read."""
        return self.problems.add(self.line, problem)

    def with_text(self, text: str, below: int = 0, name: str = "") -> "Entry":
        """Make an entry that holds this text, on the same line or some lines `below`."""
        mark = self.node.start_mark
        start = yaml.Mark(mark.name, mark.index, mark.line + below, mark.column, None, 0)
        node = yaml.ScalarNode(self.node.tag, text, start, self.node.end_mark)
        return Entry(node, name or self.name, self.problems)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give any error in the block this entry's line."""
        try:
            yield
        except Reported:
            raise
        except Elsewhere as error:
            raise error.entry.error(error) from None
        except ValueError as error:
            raise self.error(error) from None

    @contextmanager
    def apart(self) -> Iterator[None]:
        """Note any error in the block at this entry's line, and go on with the rest of the file."""
        try:
            with self.blamed():
                yield
        except Reported:
            pass

    def fields(self, known: Iterable[str] | None = None, *required: str) -> dict[str, "Entry"]:
        """Read a mapping. A key that is not `known` is noted, and one `required` must be there."""
        if not self.is_mapping:
            raise self.error(f"{self.name} must hold pairs such as 'name: value'")
        allowed = None if known is None else [*known, *required]
        found, misspelt = {}, None
        for key, value in self.node.value:
            if allowed is None or key.value in allowed:
                found[key.value] = Entry(value, key.value, self.problems)
            else:
                problem = unknown(f"key in {self.name}", key.value, dict.fromkeys(allowed))
                misspelt = Entry(key, "", self.problems).error(problem)
        if missing := [name for name in required if name not in found]:
            raise misspelt or self.error(f"{self.name} needs '{missing[0]}:'")
        return found

    def is_sound(self, known: Iterable[str]) -> bool:
        """Whether it has no unknown key, which could explain what else it seems to lack."""
        return {key.value for key, _ in self.node.value} <= set(known)

    def by_parameter(self, parameters: Iterable[str] = ()) -> dict[str, "Entry"]:
        """Read a mapping whose keys are spelt as in a formula: λ, lambda and \\lambda are lam."""
        found = {parameter_named(key, parameters): entry for key, entry in self.fields().items()}
        if len(found) < len(self.node.value):
            raise self.error(f"{self.name} gives a parameter twice")
        return found

    def items(self) -> list["Entry"]:
        if not self.is_list or not self.node.value:
            raise self.error(f"{self.name} must be a list, and not an empty one")
        self._refuse_split_numbers()
        return [Entry(node, f"an item of {self.name}", self.problems) for node in self.node.value]

    def one_or_more(self) -> list["Entry"]:
        return self.items() if self.is_list else [self]

    def _refuse_split_numbers(self) -> None:
        """Refuse a list such as [1,250, 2,300], which YAML reads as four numbers."""
        if not all(isinstance(node, yaml.ScalarNode) for node in self.node.value):
            return
        pairs = list(pairwise(self.node.value))
        tight = [(a, b) for a, b in pairs if b.start_mark.index == a.end_mark.index + 1]
        if tight and _may_be_split(pairs, tight):
            first, second = tight[0]
            raise Entry(first, "", self.problems).error(
                f"the comma in {first.value},{second.value} is ambiguous: "
                "write numbers with a decimal point and without thousands separators, "
                "and put a space after each comma between them"
            )

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode) or not self.node.value.strip():
            raise self.error(f"{self.name} needs one value")
        return self.node.value.strip()

    def identifier(self, name: str) -> str:
        """Refuse a name of this entry's that no formula could hold."""
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
            raise self.error(f"{name[:40]!r} is no name: use letters, digits and _")
        return name

    def is_blank(self) -> bool:
        return self.text() in BLANKS

    def printed(self) -> str:
        """Read a number, and keep it digit for digit."""
        with self.blamed():
            if abs(read(self.text()).value) > 1e150:
                raise ValueError(f"{self.text()} is too large to be checked")
        return self.text()

    def number(self) -> float:
        return read(self.printed()).value

    def whole(self, least: int = 1, most: float = 1e15) -> int:
        """Read a whole number from `least` to `most`."""
        text = self.text()
        value: int | str = text
        if re.fullmatch(r"\d+|\d+(\.\d+)?[eE]\+?\d", text) and float(text).is_integer():
            value = int(text) if text.isdecimal() else int(float(text))
        with self.blamed():
            return whole_number(self.name, value, least, most)

    def point(self, parameters: Iterable[str] = ()) -> dict[str, float]:
        """Read a value for each of some parameters."""
        return {name: entry.number() for name, entry in self.by_parameter(parameters).items()}

    def ends(self) -> tuple["Entry | None", "Entry | None"]:
        """Read [low, high], with None for an infinite end."""
        if not self.is_list or len(self.node.value) != 2:
            raise self.error(f"{self.name} must be [low, high], such as [-1, 1] or [0, inf]")
        low, high = (None if e.text().lstrip("+-−") in INFINITIES else e for e in self.items())
        return low, high

    def box(self, parameters: Iterable[str] = ()) -> dict[str, tuple[float | None, float | None]]:
        """Read [low, high] for each of some parameters."""
        found = {}
        for name, entry in self.by_parameter(parameters).items():
            low, high = entry.ends()
            found[name] = low.number() if low else None, high.number() if high else None
        return found


def parameter_named(text: str, parameters: Iterable[str] = ()) -> str:
    """Give the name that a key or a heading stands for, in plain text or in TeX."""
    bare = re.sub(r"\\(?:hat|widehat|var(?=[a-z]))|[\\${}]", "", text)
    return {spell(name): name for name in parameters}.get(spell(bare), spell(bare))
