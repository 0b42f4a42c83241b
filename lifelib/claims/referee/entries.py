"""The parts of a paper's file. They keep a number's printed digits, and an error's line."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import yaml

from lifelib.claims.printed import read
from lifelib.expressions.parser import spell
from lifelib.messages import unknown, whole_number


class LocatedError(ValueError):
    """An error that already names its line."""


class Entry:
    def __init__(self, node: yaml.Node, name: str) -> None:
        self.node, self.name = node, name
        self.is_mapping = isinstance(node, yaml.MappingNode)
        self.is_list = isinstance(node, yaml.SequenceNode)

    def error(self, problem: object) -> LocatedError:
        return LocatedError(f"line {self.node.start_mark.line + 1}: {problem}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give any error in the block this entry's line."""
        try:
            yield
        except LocatedError:
            raise
        except ValueError as error:
            raise self.error(error) from None

    def fields(self, known: Iterable[str] | None = None, *required: str) -> dict[str, "Entry"]:
        if not self.is_mapping:
            raise self.error(f"{self.name} must hold pairs such as 'name: value'")
        allowed = None if known is None else [*required, *known]
        for key, _ in self.node.value:
            if allowed is not None and key.value not in allowed:
                raise Entry(key, "").error(unknown(f"key in {self.name}", key.value, allowed))
        found = {key.value: Entry(value, key.value) for key, value in self.node.value}
        if missing := [name for name in required if name not in found]:
            raise self.error(f"{self.name} needs '{missing[0]}:'")
        return found

    def by_parameter(self) -> dict[str, "Entry"]:
        """Pairs whose keys are spelt as in a formula: λ and lambda are lam."""
        found = {spell(name): entry for name, entry in self.fields().items()}
        if len(found) < len(self.node.value):
            raise self.error(f"{self.name} gives a parameter twice")
        return found

    def items(self) -> list["Entry"]:
        if not self.is_list or not self.node.value:
            raise self.error(f"{self.name} must be a list, and not an empty one")
        return [Entry(node, f"an item of {self.name}") for node in self.node.value]

    def words(self) -> list["Entry"]:
        """The items of a list, or of a line such as `50  0.123  < 0.001`."""
        if self.is_list:
            return self.items()
        words = re.findall(r"(?:[<>] *)?[^\s&|]+", self.text())
        marks = self.node.start_mark, self.node.end_mark
        return [Entry(yaml.ScalarNode("", word, *marks), self.name) for word in words]

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode) or not self.node.value.strip():
            raise self.error(f"{self.name} needs one value")
        return self.node.value.strip()

    def printed(self) -> str:
        """A number, digit for digit."""
        with self.blamed():
            if abs(read(self.text()).value) > 1e150:
                raise ValueError(f"{self.text()} is too large to be checked")
        return self.text()

    def number(self) -> float:
        return read(self.printed()).value

    def whole(self, least: int = 1, most: float = 1e15) -> int:
        value: Any = self.text()
        with self.blamed():
            return whole_number(self.name, int(value) if value.isdecimal() else value, least, most)

    def point(self) -> dict[str, float]:
        return {name: entry.number() for name, entry in self.by_parameter().items()}

    def ends(self) -> tuple[float | None, float | None]:
        if not self.is_list or len(self.node.value) != 2:
            raise self.error(f"{self.name} must be [low, high], such as [-1, 1] or [0, inf]")
        open_ends = ("inf", ".inf", "∞", "null", "~")
        low, high = (
            None if e.text().lstrip("+-−") in open_ends else e.number() for e in self.items()
        )
        return low, high

    def box(self) -> dict[str, tuple[float | None, float | None]]:
        return {name: entry.ends() for name, entry in self.by_parameter().items()}
