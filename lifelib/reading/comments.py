"""Lines that start with #. Most are comments, but one may be a header, or a unit such as #A2.

All are taken out before the delimiter is sought. Those that fit the table are then put back.
"""

import re
import warnings
from typing import NamedTuple

from lifelib.estimation.spelling import fold, is_error
from lifelib.reading.cells import Row, split_line, trim
from lifelib.reading.numerals import is_value
from lifelib.reading.words import TIME_WORD

_QUOTED_CELL = r'(?<![^,;\t|\n])"(?:[^"]|"")*+"(?![^,;\t|\n])'  # a # within one starts nothing
_COMMENT_OR_FENCE = r"^(?:```|#(?![,;\t|\d])).*"  # "#,time" is a header, and "#1" a unit


def without_comments(text: str) -> tuple[str, dict[int, str]]:
    """Blank the comments and any Markdown fences. Give the rest, and the comments by line."""
    comments: dict[int, str] = {}
    line, counted = 1, 0  # line breaks are counted as we go, since a file may have many comments

    def take(found: re.Match[str]) -> str:
        nonlocal line, counted
        first = re.split(r"[,;\t|]", found[0])[0].strip()
        if found[0].startswith('"') or (is_error(first) and first.strip("#")):
            return found[0]
        line += text.count("\n", counted, found.start())
        counted = found.start()
        if found[0].startswith("#"):
            comments[line] = found[0]
        return ""

    if "#" not in text and "```" not in text:
        return text, comments
    return re.sub(f"{_QUOTED_CELL}|{_COMMENT_OR_FENCE}", take, text, flags=re.M), comments


class _Comment(NamedTuple):
    line: int
    text: str
    cells: list[str]  # as it stands
    bare: list[str]  # without its #

    @classmethod
    def of(cls, line: int, text: str, delimiter: str) -> "_Comment":
        cells, bare = split_line(text.rstrip(), delimiter), split_line(text.strip("# "), delimiter)
        return cls(line, text, cells, bare)

    @property
    def has_value(self) -> bool:
        return any(is_value(cell) or not cell for cell in self.bare)

    def is_as_wide_as(self, row: Row) -> bool:
        return len(self.cells) == len(row.cells) > 1


def restore_rows(rows: list[Row], comments: dict[int, str], delimiter: str) -> list[Row]:
    """Put back the comments that are rows of the table, or its header."""
    if not rows:
        return rows
    restored, doubtful = [], []
    for line, text in comments.items():
        comment = _Comment.of(line, text, delimiter)
        if line < rows[0].line:
            if row := _as_first_row(comment, rows, delimiter):
                restored.append(row)
        elif _is_row(comment, rows[-1], delimiter):
            restored.append(Row(line, trim(comment.cells)))
        elif re.search(r"\d|^#{3,}\s*$", text):  # Excel shows ### for a number that is too wide
            doubtful.append(comment)
    if doubtful:
        more = f", with {len(doubtful) - 1} more like it" if len(doubtful) > 1 else ""
        shown = f"line {doubtful[0].line}: {doubtful[0].text[:40]!r}"
        warnings.warn(f"{shown} is passed over as a comment{more}", stacklevel=1)
    return sorted(rows + restored) if restored else rows


def _as_first_row(comment: _Comment, rows: list[Row], delimiter: str) -> Row | None:
    """Read a comment above a table that has no header as its first row or its header, if it is."""
    first, last = rows[0], rows[-1]
    if not any(map(is_value, first.cells)):
        return None
    if comment.has_value:
        is_row = comment.is_as_wide_as(last) and not is_value(last.cells[0])
        return Row(comment.line, comment.cells) if is_row else None
    fits = comment.line == first.line - 1 and len(comment.bare) == len(first.cells) > 1
    is_header = fits and delimiter != " " and TIME_WORD.search(fold(comment.text))  # as NumPy's is
    return Row(comment.line, comment.bare) if is_header else None


def _is_row(comment: _Comment, last: Row, delimiter: str) -> bool:
    """Whether a comment among the rows is one: a unit such as #A2, or a spreadsheet's error."""
    is_attached = re.match(r"#\S", comment.text)
    if is_attached and (comment.is_as_wide_as(last) or comment.cells[0].isupper()):
        return True
    return len(comment.cells) > 1 and comment.has_value and delimiter != " "
