"""Checks and error messages that every layer shares."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral
from typing import TypeVar

T = TypeVar("T")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class InputErrors(ValueError):
    """Several faults of one input, a line for each."""

    def __init__(self, lines: list[str]) -> None:
        super().__init__("\n".join(lines))
        self.lines = lines


def printable(text: str) -> str:
    """Drop the characters that a terminal obeys or XML forbids, but keep tabs and line breaks."""
    return _UNPRINTABLE.sub("", text)


def one_line(text: object) -> str:
    """Make text one line, without the control characters that a terminal obeys."""
    return printable(" ".join(str(text).split()))


def nearest(name: object, known: Iterable[str]) -> str | None:
    """Find the known word that a slip could explain: a near miss, an anagram, or f for ph."""
    word = str(name).lower()
    folded = {choice.lower(): choice for choice in reversed(list(known))}
    close = get_close_matches(word, folded, n=1, cutoff=0.75)
    close += [choice for choice in folded if sorted(choice) == sorted(word)]
    close += [choice for choice in folded if choice.replace("ph", "f") == word]
    return folded[close[0]] if close else None


def hint(name: object, known: Iterable[str]) -> str:
    """Suggest the `nearest` known word, or else list them all."""
    known = list(known)
    meant = nearest(name, known)
    return f"choose from {', '.join(known)}" if meant is None else f"did you mean {meant!r}?"


def unknown(what: str, name: object, known: Iterable[str]) -> ValueError:
    """Make the error for a name that is not known, such as an unknown model, with a `hint`."""
    return ValueError(f"unknown {what}: {name!r}; {hint(name, known)}")


def whole_number(what: str, value: object, least: int, most: float = float("inf")) -> int:
    """Give the value as an int, or refuse it by the name `what` if it is none in this range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{what} must be a whole number of at least {least}, not {value!r}")
    if int(value) > most:
        raise ValueError(f"{what} is {value:,}, past the limit of {most:,}")
    return int(value)


def listed(what: str, values: Iterable[T]) -> list[T]:
    """Give the values as a list. Refuse what is no list, is empty, or has a value twice."""
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        raise ValueError(f"{what} must be a list, not {values!r}")
    values = list(values)
    if not values:
        raise ValueError(f"{what} is empty")
    for i, value in enumerate(values):
        if value in values[:i]:
            raise ValueError(f"{what} has {value!r} twice")
    return values
