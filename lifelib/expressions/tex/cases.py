"""A formula by cases, in TeX's `cases` environment, of which one is read at a time."""

import re

from lifelib.expressions.tex.source import Piece, Source

_CASES = re.compile(r"\\begin\{cases\}(.*?)\\end\{cases\}")
# A formula up to its &, and a condition up to the \\ that ends the row
_ROW = re.compile(
    r"(?P<formula>(?:(?!\\\\)[^&])*)&?(?P<condition>(?:(?!\\\\).)*)(?:\\\\(?:\[[^\]]*\])?|$)"
)


def _rows(cases: re.Match[str]) -> list[re.Match[str]]:
    """Find the cases that are formulas. The others give 0 or 1, or the limit at one value."""
    rows = _ROW.finditer(cases.string, *cases.span(1))
    kept = [row for row in rows if row["formula"].strip(" ,;.{}") not in ("", "0", "1")]
    return kept[:1] if kept and re.search(r"\\neq?\b", kept[0]["condition"]) else kept


def count(line: str) -> int:
    """Count the cases of a tidy line that are claims of their own, or give 1 if it cannot be split.

    It cannot be if a case holds "otherwise", or if the cases are only a part of the right side.
    """
    cases = _CASES.search(line)
    if cases is None:
        return 1
    rows = _rows(cases)
    if not rows or any(re.search("otherwise|else", row["condition"]) for row in rows):
        return 1
    before, after = line[: cases.start()].strip(" &"), line[cases.end() :].strip(" .,;}")
    return len(rows) if before.endswith("=") and not after else 1


def with_one(source: Source, case: int | None) -> Source:
    """Replace a `cases` environment with one of its formulas and that formula's condition."""

    def chosen(cases: re.Match[str]) -> list[Piece]:
        rows = _rows(cases)
        if case is None and len(rows) != 1:
            problem = "give each of its cases as a formula of its own, with its condition"
            raise source.error(cases.start(), problem)
        row = rows[case or 0]
        return [row.span("formula"), ", ", row.span("condition")]

    return source.sub(_CASES, chosen)
