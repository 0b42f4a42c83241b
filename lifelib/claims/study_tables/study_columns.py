"""The `columns:` of a simulation: what each heading says of the cells below it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lifelib.claims.file.censoring import DETAILS
from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.claims.file.methods import find_method
from lifelib.claims.file.pasted import SKIPPED, heading_of, settings
from lifelib.messages import unknown
from lifelib.simulation.measures import MEASURES

LABELS = ("n", "method", "parameter", "measure")  # together they say what a printed result is
_SYNONYMS = {other: name for name, row in MEASURES.items() for other in row.other_names}


@dataclass(frozen=True)
class Heading:
    """What a column holds: a label, a detail of the censoring, true values, or else results."""

    label: str = ""  # one of LABELS
    detail: str = ""  # such as "failures"
    true_of: tuple[str, ...] | None = None  # the parameters; none for the row's own
    labels: dict[str, str] = field(default_factory=dict)  # of results, as in "ML alpha mse"
    settings: dict[str, str] = field(default_factory=dict)  # of results, as in "bias n=50"

    @property
    def has_results(self) -> bool:
        return not self.label and not self.detail and self.true_of is None


class Column(NamedTuple):
    """What a column's numbers are, and those in their brackets. None is for what is skipped."""

    numbers: Heading | None
    brackets: Heading | None
    has_brackets: bool


def measure_named(word: str) -> str | None:
    """Give our key for a measure, which may be written in the plural; or None."""
    for written in word.lower(), word.lower().removesuffix("s"):
        if (name := _SYNONYMS.get(written, written)) in MEASURES:
            return name
    return None


def _labels_among(words: list[str], parameters: tuple[str, ...]) -> dict[str, str]:
    """Sort the words of a heading such as "ML alpha mse" into method, parameter and measure."""
    found: dict[str, str] = {}
    for word in reversed(words):
        name = parameter_named(word, parameters)
        measure = None if name in parameters else measure_named(word)
        method = None if name in parameters else find_method(word)
        if measure and "measure" not in found:
            found["measure"] = measure
        elif method and "method" not in found:
            found["method"] = method
        else:
            found.setdefault("parameter", name)
    return found


def _heading(
    text: str, parameters: tuple[str, ...], rows_name_measures: bool, censored: bool
) -> Heading:
    words = [word for word in text.split() if "=" not in word] or [text]
    *before, last = words
    if not before and last not in parameters:
        if last.lower() in LABELS:
            return Heading(label=last.lower())
        if censored and last in DETAILS:
            return Heading(detail=DETAILS[last])
    if last.lower() == "true":  # as in "true", "alpha true" or "(alpha, beta) true"
        names = [parameter_named(word.strip("(),"), parameters) for word in before]
        return Heading(true_of=tuple(filter(None, names)))
    labels = _labels_among(words, parameters)
    if len(labels) < len(words) or not ("measure" in labels or rows_name_measures):
        problem = unknown("column", last.lower(), [*LABELS, *MEASURES, "true"])
        hint = "a column is n, method, parameter, or like 'bias', 'alpha mse' or 'alpha true'"
        raise ValueError(f"{problem} ({hint})")
    return Heading(labels=labels, settings=settings(text))


def _in_brackets(text: str, outer: Heading | None, parameters: tuple[str, ...]) -> Heading | None:
    """Read what a heading says of the brackets. They keep what else it says of its cells."""
    if text in ("", SKIPPED):
        return None
    inner = _heading(text, parameters, rows_name_measures=False, censored=False)
    if outer is None:
        return inner
    return replace(
        inner, labels=outer.labels | inner.labels, settings=outer.settings | inner.settings
    )


def read_columns(table: Mapping[str, Entry], parameters: tuple[str, ...]) -> list[Column] | None:
    """Read `columns:`, or give None if one of them is at fault."""
    items = table["columns"].items()
    names_measures = "measure" in table or any(item.text().lower() == "measure" for item in items)
    found: list[Column] = []
    for item in items:
        with item.apart():
            text, bracket = heading_of(item)
            heading = None
            if text != SKIPPED:
                heading = _heading(text, parameters, names_measures, "censoring" in table)
                if any(heading == column.numbers for column in found):
                    raise ValueError(f"the column {item.text()} is repeated")
            found.append(Column(heading, _in_brackets(bracket, heading, parameters), bool(bracket)))
    return found if len(found) == len(items) else None
