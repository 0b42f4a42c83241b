"""Choose a font size and the columns' widths with which a table fits the page of the PDF.

Widths are estimated from the text, in ems, since TeX cannot be asked before it runs.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from docutils import nodes

LINE_WIDTH = 455  # points, between the margins of _config.yml
PADDING = 8  # points a column, as in preamble.tex
FONT_SIZES = (9.5, 8.5, 7.5, 6.5, 5.5)
COMFORTABLE_WIDTH = 12  # ems that a column of prose should have before the type shrinks
_BOLD = 1.1  # how much wider a header's type is


class Need(NamedTuple):
    """The width of a cell or a column when it is wrapped as tightly as can be, and on one line."""

    least: float
    most: float


def need_of(column: Sequence[nodes.entry]) -> Need:
    cells = list(map(_need_of_cell, column))
    return Need(max(cell.least for cell in cells), max(cell.most for cell in cells))


def fit_columns(needs: list[Need]) -> tuple[float, list[float]]:
    """Give the font size in points, and the width of each column."""
    # A column of prose should take no more than about three lines.
    wanted = sum(max(least, min(most / 3, COMFORTABLE_WIDTH)) for least, most in needs)
    points = LINE_WIDTH - PADDING * len(needs)
    exact = points / wanted if wanted else 1
    size = next((size for size in FONT_SIZES if wanted * size <= points), exact)
    cap = max(need.most for need in needs)  # on all columns: it is lowered until they fit
    while True:
        widths = [max(least, min(most, cap)) for least, most in needs]
        if sum(widths) * size <= points or cap < 0:
            return size, widths
        cap -= 0.25


def _need_of_cell(entry: nodes.entry) -> Need:
    text = "".join(map(_stand_in, entry.findall(nodes.Text)))
    scale = _BOLD if isinstance(entry.parent.parent, nodes.thead) else 1
    return Need(scale * max(map(_ems, text.split()), default=0), scale * _ems(text))


def _stand_in(leaf: nodes.Text) -> str:
    """Give plain text that is about as wide as this piece of a cell."""
    if isinstance(leaf.parent, nodes.math):
        symbols = re.sub(r"\\(text|math|hat|bar|left|right)[a-z]*|[{}^_ ]", "", leaf)
        return re.sub(r"\\[a-zA-Z]+|[-+=<>]", "M", symbols)
    return "0" * len(leaf) if isinstance(leaf.parent, nodes.literal) else leaf


def _ems(text: str) -> float:
    return sum(map(_em, text))


def _em(character: str) -> float:
    if character in " .,:;ijlft()":
        return 0.3
    return 0.78 if character.isupper() or character > "~" else 0.54
