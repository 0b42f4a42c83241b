"""A DataFrame as a numbered MyST table, and as a CSV file that is safe to open."""

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from lifelib.display.notebook import is_live, ordinary
from lifelib.display.prose import DIGITS, MISSING, counted, needs_exponent, number, unescaped
from lifelib.files import CSV_ROW_END, replacing, with_newlines
from lifelib.messages import printable

Format = str | Callable[[Any], str]

_NUMERAL = re.compile(r"[+\-−]?(\d[\d,]*\.?\d*|\.\d+)([eE][+-]?\d+)?%?|[+-]?inf")
# A stop or a colon after a word, with an even number of dollars to come: so outside mathematics.
_END_OF_TITLE = re.compile(r"(?<=[a-z)$]{3})[.:] (?=[^$]*(?:\$[^$]*\$[^$]*)*$)")
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True, repr=False)
class Table:
    """A table that a notebook displays as MyST."""

    markdown: str

    def _repr_markdown_(self) -> str:
        return ordinary(self.markdown) if is_live() else self.markdown

    def __repr__(self) -> str:
        return "\n".join(line for line in self.markdown.splitlines() if line.startswith("|"))


def table(
    frame: pd.DataFrame,
    caption: str,
    name: str,
    *,
    formats: Mapping[str, Format] | None = None,
    folded: bool = False,
    online_only: bool = False,
) -> Table:
    """Make a numbered table with the label `name`. The index is not shown.

    The caption, the headers and text cells are MyST: pass a user's text through `plain`.
    `formats` maps a column to a format (``".2f"``, ``"{:.1%}"``) or to a function.
    The PDF has a `folded` or `online_only` table in its appendix, and a pointer in its place.
    When ``LIFELIB_OUTPUT`` names a folder, the table is also written there as ``NAME.csv``.
    """
    if not re.fullmatch(r"\w[\w.-]*", name) or name == "claims":
        raise ValueError(f"{name!r} cannot name a table: use letters, digits and hyphens")
    formats = formats or {}
    if unknown := [key for key in formats if key not in frame.columns]:
        raise ValueError(f"formats names {unknown[0]!r}, which is not a column of table {name}")

    caption = " ".join(caption.split())
    classes = "book-table online-only" if folded or online_only else "book-table"
    lines = [f":::{{table}} {caption}", f":name: {name}", f":class: {classes}", ""]
    lines += [*_rows(frame, formats), "", ":::"]
    if folder := os.environ.get("LIFELIB_OUTPUT"):
        texts = frame.map(_as_text).rename(columns=_as_text)
        to_csv(texts, Path(folder, f"{name}.csv"))
        # The build puts that folder beside the page.
        link = f"{{download}}`CSV <{Path(folder).name}/{name}.csv>`"
        lines += ["", ":::{div} table-download online-only", link, ":::"]
    if folded:
        rows = counted(len(frame), "row")
        title = _END_OF_TITLE.split(caption)[0]
        lines = [f"::::{{dropdown}} {title.rstrip('.')} ({rows})", "", *lines, "", "::::"]
    return Table("\n".join(lines))


def csv_text(frame: pd.DataFrame) -> str:
    """Write a table as CSV. Text that a spreadsheet would run gets a quote."""
    guarded = frame.astype(object).map(_guard).rename(columns=_guard)
    return with_newlines(guarded.to_csv(index=False, lineterminator=CSV_ROW_END))


def to_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write `csv_text` to a file, whole or not at all."""
    with replacing(path) as draft:
        draft.write_bytes(csv_text(frame).encode())


def _guard(cell: object) -> object:
    """Keep a spreadsheet from taking a text for a formula."""
    if not isinstance(cell, str):
        return cell
    cell = printable(cell)
    if _NUMERAL.fullmatch(cell.strip()):
        return cell
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


def _as_text(cell: object) -> object:
    return unescaped(cell) if isinstance(cell, str) else cell


def _rows(frame: pd.DataFrame, formats: Mapping[str, Format]) -> list[str]:
    headers, rules, columns = [], [], []
    for header, series in frame.items():
        values = series.tolist()
        headers.append(" ".join(map(str, header)) if isinstance(header, tuple) else str(header))
        rules.append("--:" if _is_numeric(values) else ":--")
        decimals = _shared_decimals(values)
        columns.append([_cell(value, formats.get(header), decimals) for value in values])
    rows = [headers, rules, *zip(*columns, strict=True)]
    return ["| " + " | ".join(map(_inside_cell, row)) + " |" for row in rows]


def _inside_cell(text: str) -> str:
    """Keep a bar from ending the cell, and a line break from ending the table."""
    text = re.sub(r"(?<!\\)\$.+?\$", lambda tex: tex[0].replace(r"\|", r"\Vert "), text)
    return re.sub(r"(?<!\\)\|", r"\\|", " ".join(text.split()))


def _is_missing(value: object) -> bool:
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def _is_numeric(values: list[object]) -> bool:
    """Whether most values are numbers, or numbers kept as text, as a paper's are."""
    shown = [str(v).lstrip("<> ") for v in values if not _is_missing(v) and str(v) not in MISSING]
    return 2 * sum(bool(_NUMERAL.fullmatch(text)) for text in shown) > len(shown)


def _shared_decimals(values: list[object]) -> int | None:
    """Give the decimals that align a column, or None if its numbers differ too much in size."""
    floats = [abs(v) for v in values if isinstance(v, float) and math.isfinite(v)]
    sizes = [v for v in floats if v and not needs_exponent(v)]
    if not sizes:
        return None
    largest, smallest = (math.floor(math.log10(v)) for v in (max(sizes), min(sizes)))
    if largest - smallest > DIGITS:
        return None
    # Hundreds keep two decimals, since log-likelihoods are compared by their differences.
    decimals = max(DIGITS - 1 - largest, 1 - smallest, 2 if largest < 4 else 0)
    for fewer in range(decimals):
        if all(math.isclose(round(size, fewer), size) for size in sizes):
            return fewer
    return decimals


def _cell(value: object, chosen: Format | None, decimals: int | None) -> str:
    if _is_missing(value):
        return MISSING
    if callable(chosen):
        return chosen(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    if chosen and "{" in chosen:
        return chosen.format(value)
    if not chosen and decimals is not None and isinstance(value, float):
        chosen = None if needs_exponent(value) else f",.{decimals}f"
    return number(value, chosen, tex=True)
