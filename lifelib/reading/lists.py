"""A file in which every number is the time of a failure, in one line, one column or a block."""

import numpy as np

from lifelib.estimation.sample import Sample
from lifelib.limits import MAX_OBSERVATIONS
from lifelib.reading import summaries
from lifelib.reading.cells import GLANCE, TOO_MANY, Row
from lifelib.reading.columns import Column, columns_of
from lifelib.reading.headers import usual_width
from lifelib.reading.numerals import POSITIVE, require, to_numbers

_FEW_ROWS = 5  # in fewer, a column may hold only whole numbers by chance


def is_list(rows: list[Row]) -> bool:
    """Whether rows with no header are one list of numbers, and not a table of variables."""
    width = usual_width(rows)
    full = [row for row in rows[:GLANCE] if len(row.cells) == width]
    if len(rows) == 1 or len(full) == 1:
        return True
    columns = columns_of([], full)
    if len(columns) == 1:
        return len(columns_of([], rows)) == 1
    is_narrow = len(columns) == 2 or (len(columns) == 3 and len(full) == len(rows))
    if is_narrow or any(map(_is_a_variable, columns)):
        return False
    are_whole = {all(map(str.isdigit, column.cells)) for column in columns}
    return len(are_whole) == 1 or len(full) < _FEW_ROWS


def _is_a_variable(column: Column) -> bool:
    """Whether a column plainly holds something other than times."""
    return (
        column.is_status() or column.numbers_rows() or column.is_coded() or not column.is_numeric()
    )


def sample_of_list(
    rows: list[Row], delimiter: str, decimal: str | None, header: list[str]
) -> Sample:
    """Make a sample in which every cell is the time of a failure."""
    if sum(len(row.cells) for row in rows) > MAX_OBSERVATIONS:
        raise ValueError(TOO_MANY)
    margin = _margin(rows)
    may_lack_commas = delimiter == "," and not header  # as a pasted list may
    cells, lines = _every_cell(rows, margin, split=may_lack_commas)
    times = to_numbers(cells, lines, decimal, dots_may_group=delimiter == ";" and len(header) > 1)
    require((times > 0) & (times < np.inf), cells, lines, POSITIVE)
    widths = {len(row.cells) - margin for row in rows}
    if len(cells) == len(rows):
        summaries.refuse_unlabelled(times, cells, lines)
    elif len(rows) > 2 and len(widths) == 1:  # a block may have a row of totals
        [width] = widths
        for start in range(width):
            column = slice(start, None, width)
            summaries.refuse_unlabelled(times[column], cells[column], lines[column])
    return Sample(times)


def _margin(rows: list[Row]) -> int:
    """Count the empty columns to the left of all the cells."""
    return min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)


def _every_cell(rows: list[Row], margin: int, split: bool) -> tuple[list[str], list[int]]:
    """Give the cells beyond the margin, and the line of each. They may be `split` at spaces."""
    cells, lines = [], []
    for row in rows:
        for cell in row.cells[margin:]:
            words = (cell.split() or [""]) if split else [cell]
            cells += words
            lines += [row.line] * len(words)
    return cells, lines
