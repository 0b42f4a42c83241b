"""The `rows:` of a table as a paper has them: the body of a tabular, Markdown, or plain columns."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

from lifelib.claims.file import markup
from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.claims.printed import read
from lifelib.expressions.tex.macros import Macros, expanded
from lifelib.expressions.tex.source import Source
from lifelib.limits import MAX_FORMULA_LENGTH

SKIPPED = "-"  # the heading of a column that is not checked
_BLANK = re.compile(r"-*|N/?A|n/a|NaN|\.{3}|\*", re.I)
# The label of a row of standard errors
_SE = re.compile(r"\(?(s\.?e\.?s?|std\.? ?err\w*\.?)\)?", re.I)
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_ROW_END = re.compile(
    r"\\\\\*?(?:\s*\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?|\\(?:tabularnewline|cr)(?![a-zA-Z])"
)
_COMMENT = re.compile(r"(?<![\\\d])%.*")  # but 20% is a share
_MARKDOWN_RULE = re.compile(r"[\s|:+=-]*(?:--|==|:-|-:)[\s|:+=-]*")
_WORD = re.compile(r"[(\[][^()\[\]]*[)\]]|[^\s()\[\]]+")


def is_number(text: str) -> bool:
    with suppress(ValueError):
        return bool(read(text))
    return False


@dataclass
class Cell:
    """One cell of a pasted row, such as "0.52 (0.03)".

    Its `text` is what stands before any bracket, and is empty for a blank. Each of its `brackets`
    has one number, or several.
    """

    text: str
    brackets: list[list[str]] = field(default_factory=list)

    @classmethod
    def of(cls, text: str) -> "Cell":
        brackets: list[list[str]] = []
        while match := _BRACKET.search(text):
            items = [item.strip() for item in re.split("[,;]", match[1])]
            if not all(is_number(item) or _BLANK.fullmatch(item) for item in items):
                break
            if all(map(is_number, items)):
                brackets.insert(0, items)
            text = text[: match.start()].strip()
        return cls("" if _BLANK.fullmatch(text) else markup.without_thousands(text), brackets)

    @property
    def is_blank(self) -> bool:
        return not self.text and not self.brackets

    @property
    def is_result(self) -> bool:
        """Whether it is a number, or an estimate such as "â = 1.5", and no label."""
        name, _, value = self.text.rpartition("=")
        if name:
            return is_number(value) and ("hat" in name or bool(self.brackets))
        return is_number(value.rstrip("%")) or (not value and bool(self.brackets))

    @property
    def bracketed(self) -> list[str]:
        """The numbers of all its brackets."""
        return [item for items in self.brackets for item in items]

    @property
    def whole(self) -> str:
        """Its text with its brackets, which in a label are a part of it."""
        return self.text + "".join(f"({','.join(items)})" for items in self.brackets)


class Row(NamedTuple):
    """One pasted row. If it `is_heading`, it has only words. `entry` gives errors its line."""

    entry: Entry
    cells: list[Cell]
    is_heading: bool = False

    def value(self, text: str) -> Entry:
        """Give one of its numbers or labels as an entry. A blank is a dash."""
        return self.entry.with_text(text or "-")

    def settings(self) -> dict[str, Entry]:
        """Read what a heading sets, as in "n = 50" or "(a, b) = (1, 2)"."""
        found = settings(" ".join(cell.whole for cell in self.cells))
        return {name: self.value(number) for name, number in found.items()}


def settings(text: str) -> dict[str, str]:
    """Find each number that a text gives to a name. Several for one name head the columns."""
    name, number = r"(?:\\(?:wide)?hat\s*)?\\?[^\W\d]\w*", r"-?\d*\.?\d+(?:e[-+]?\d+)?"
    pairs = re.findall(rf"({name})\s*=\s*({number})", text)
    for names, numbers in re.findall(r"\(([^()]*)\)(?:\^\S+)?\s*=\s*\(([^()]*)\)", text):
        if names.count(",") == numbers.count(","):
            pairs += zip(names.split(","), numbers.split(","), strict=True)
    named = {(parameter_named(name.strip()), number.strip()) for name, number in pairs}
    counts = Counter(name for name, _ in named)
    return {name: number for name, number in sorted(named) if counts[name] == 1}


def heading_of(column: Entry) -> tuple[str, str]:
    """Split a heading such as "bias (mse)" into what its numbers are, and their brackets."""
    match = re.fullmatch(r"(.*\S)\s+\(([^()]+)\)", column.text())
    return (match[1], match[2].strip()) if match else (column.text(), "")


def _lines(rows: Entry) -> Iterator[Entry]:
    """Split a block into its rows, each an entry on its own line of the file."""
    text = markup.without_furniture(_COMMENT.sub("", rows.node.value))
    is_tex = bool(_ROW_END.search(text))
    lines = _ROW_END.split(text) if is_tex else text.splitlines(keepends=True)
    rules = [i for i, line in enumerate(lines) if "|" in line and _MARKDOWN_RULE.fullmatch(line)]
    skipped = set(rules)
    if rules and not is_tex:  # the headings of a Markdown table
        skipped.add(rules[0] - 1)
    below = 1 if rows.node.style in ("|", ">") else 0  # lines from the start of the entry
    for i, line in enumerate(lines):
        if line.strip() and i not in skipped:
            blank = line[: len(line) - len(line.lstrip())].count("\n")
            yield rows.with_text(line, below + blank, "a row")
        below += line.count("\n")


class _Split(NamedTuple):
    """A row's cells. It `is_ruled` if & or | stands between them, so their places are sure."""

    entry: Entry
    cells: list[Cell]
    is_ruled: bool
    lifts: dict[int, int]  # by column: how many rows above it a label of \multirow belongs


def _texts(line: str) -> list[str] | None:
    """Cut a row at each & or |, if it has any."""
    if re.search(r"(?<!\\)&(?![a-z]{2,4};)|\\multicolumn", line):
        return re.split(r"(?<!\\)&", line)
    if "|" in line:
        return re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
    return None


def _split(item: Entry, macros: Macros, decimal_mark: str) -> _Split:
    """Cut one row into its cells, and take the markup off each."""
    if item.is_list:
        cells = [Cell.of(markup.plain_text(word.text())) for word in item.items()]
        return _Split(item, cells, False, {})
    if len(item.text()) > MAX_FORMULA_LENGTH:
        raise ValueError(f"the row is past the limit of {MAX_FORMULA_LENGTH:,} characters")
    line = expanded(Source.of(_COMMENT.sub("", item.text())), macros).text
    line = markup.without_furniture(_ROW_END.sub(" ", line))
    line = re.sub(r"(?<=\d)\{,\}(?=\d)", decimal_mark, line)
    if (texts := _texts(line)) is None:
        return _Split(item, _words(line), False, {})
    cells, lifts = [], {}
    for text in texts:
        columns, text = markup.spanning(text, "multicolumn")
        rows, text = markup.spanning(text, "multirow")
        if rows < -1:
            lifts[len(cells)] = -rows - 1
        cells += [Cell.of(markup.plain_text(text)), *(Cell("") for _ in range(columns - 1))]
    return _Split(item, cells, True, lifts)


def _words(line: str) -> list[Cell]:
    """Cut a row at its spaces. A dash on its own is a blank, and no sign."""
    line = re.sub(r"(?<!\S)[-–—]+(?!\S)", "NA", line)
    cells: list[Cell] = []
    for word in _WORD.findall(markup.plain_text(line)):
        cell = Cell.of(word)
        if cell.brackets and cells and is_number(cells[-1].text):
            cells[-1].brackets += cell.brackets
        else:
            cells.append(cell)
    return cells


def _spread(cells: list[Cell]) -> list[Cell]:
    """Give each number a column of its own, though it shares a cell or stands in brackets."""
    found = []
    for cell in cells:
        words = cell.text.split()
        texts = words if words and all(map(is_number, words)) else [cell.text]
        found += [Cell(text) for text in texts if text or not cell.brackets]
        found += map(Cell, cell.bracketed)
    return found


def _without_spacers(rows: list[_Split], count: int) -> list[_Split]:
    """Drop the columns that are empty throughout, if the headings have left just those out."""
    width = max((len(row.cells) for row in rows), default=0)
    filled = {i for row in rows for i, cell in enumerate(row.cells) if not cell.is_blank}
    if width == count or len(filled) != count or not all(row.is_ruled for row in rows):
        return rows
    return [row._replace(cells=[c for i, c in enumerate(row.cells) if i in filled]) for row in rows]


def _fitted(row: _Split, count: int, may_be_short: bool) -> list[Cell]:
    """Give a row one cell for each column. TeX lets a row end early."""
    cells = row.cells
    if len(cells) != count and len(_spread(cells)) == count:
        return _spread(cells)
    if row.is_ruled and all(cell.is_blank for cell in cells[count:]):
        cells = cells[:count]
    if row.is_ruled and may_be_short:
        cells = cells + [Cell("") for _ in range(count - len(cells))]
    if len(cells) != count:
        advice = "write - for a blank, and '-' in 'columns:' for one to skip"
        raise ValueError(f"{len(cells)} values for {count} columns: {advice}")
    return cells


def _is_heading(row: _Split) -> bool:
    """Whether it has words, and no number but those that it gives to a name."""
    filled = [cell for cell in row.cells if not cell.is_blank]
    return not any(cell.is_result for cell in filled)


def _belongs_above(row: Row, above: Row) -> bool:
    """Whether it has only the numbers in brackets that go with those of the row above."""
    if row.is_heading or above.is_heading:
        return False
    for cell, over in zip(row.cells, above.cells, strict=True):
        if cell.text and over.text and not _SE.fullmatch(cell.text):
            return False
    return any(cell.brackets and not cell.text for cell in row.cells)


def _joined(rows: list[Row]) -> list[Row]:
    """Join each row of bracketed numbers, such as standard errors, to the row above it."""
    found: list[Row] = []
    for row in rows:
        if not found or not _belongs_above(row, found[-1]):
            found.append(row)
            continue
        for cell, over in zip(row.cells, found[-1].cells, strict=True):
            over.text = over.text or cell.text
            over.brackets = over.brackets + cell.brackets
    return found


def _items(rows: Entry) -> list[Entry]:
    """Give the pasted rows of a list or of a block. A mapping among them is not pasted."""
    if rows.is_list:
        return [item for item in rows.items() if not item.is_mapping]
    rows.text()  # which refuses a mapping, or an empty block
    return list(_lines(rows))


def _lift_labels(rows: list[_Split]) -> None:
    """Move each label of a \\multirow that spans upwards to the first row that it covers."""
    for position, row in enumerate(rows):
        for column, lift in row.lifts.items():
            top = rows[max(position - lift, 0)].cells
            if column < len(top):
                top[column], row.cells[column] = row.cells[column], top[column]


def _split_rows(items: list[Entry], macros: Macros) -> list[_Split]:
    """Cut each row into its cells, and drop those that are blank."""
    decimal_mark = markup.decimal_mark(" ".join(str(item.node.value) for item in items))
    split: list[_Split] = []
    for item in items:
        with item.apart():
            split.append(_split(item, macros, decimal_mark))
    _lift_labels(split)
    return [row for row in split if not all(cell.is_blank for cell in row.cells)]


def read_rows(rows: Entry, count: int, macros: Macros) -> list[Row]:
    """Read a block or a list of rows into `count` cells each. A row at fault is left out."""
    items = _items(rows)
    split = _split_rows(items, macros)
    numbered = _without_spacers([row for row in split if not _is_heading(row)], count)
    if not numbered and items:
        raise rows.error("no row of this table has a number")
    # One full row bears out the number of columns, so that the others may end early.
    may_be_short = any(len(row.cells) == count for row in numbered)
    found, remaining = [], iter(numbered)
    for row in split:
        with row.entry.apart():
            if _is_heading(row):
                found.append(Row(row.entry, row.cells, is_heading=True))
            else:
                found.append(Row(row.entry, _fitted(next(remaining), count, may_be_short)))
    return _joined(found)


def numbers_in(rows: Entry, columns: Entry, macros: Macros) -> Iterator[tuple[Row, list[Entry]]]:
    """Give each row of a table that has one number to a cell, without the columns to skip."""
    kept = [column.text() != SKIPPED for column in columns.items()]
    for row in read_rows(rows, len(kept), macros):
        cells = [] if row.is_heading else compress(row.cells, kept)
        yield row, [row.value(cell.whole) for cell in cells]
