"""The rows of a table of fits as they are written: typed as mappings, or pasted under `columns`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lifelib.claims.file import keys
from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.claims.file.pasted import SKIPPED, Cell, Row, heading_of, read_rows
from lifelib.expressions.tex.macros import Macros

_LABELS = ("model", "method", "nested_in", "parameter")
_HEADINGS = {"-loglik": "neg_loglik", "-2loglik": "neg2_loglik", "k-s": "ks", "p-value": "ks_p"}
_HEADINGS |= {"w*": "cvm", "a*": "ad", "estimates": "estimate"}
OF_A_PARAMETER = ("estimate", "se", "lower", "upper")

Numbers = dict[str, dict[str, Entry]]  # by kind, such as "estimate" or "se", and then by parameter


@dataclass
class WrittenFit:
    """One fit, under the paper's own names."""

    entry: Entry
    fields: dict[str, Entry] = field(default_factory=dict)  # its labels and statistics
    numbers: Numbers = field(default_factory=dict)
    is_pasted: bool = False
    n: int = 0  # the size that a heading above it gives

    def first_of(self, kind: str) -> Entry:
        """Give the entry to blame for a fault among the numbers of one kind."""
        return next(iter(self.numbers[kind].values()), self.entry)

    def clashes_with(self, other: "WrittenFit") -> bool:
        """Whether both give the same label or number, and so cannot be parts of one fit."""
        shared = (own.keys() & other.numbers.get(kind, {}) for kind, own in self.numbers.items())
        return bool(self.fields.keys() & other.fields.keys()) or any(shared)


class _Column(NamedTuple):
    """`key` is a label, a statistic, or a kind of number that a `parameter` has."""

    key: str
    parameter: str = ""


def _column(heading: str) -> _Column:
    """Read a heading such as "AIC" or "alpha se". Any other word names an estimate."""
    key = _HEADINGS.get(heading.lower(), heading.lower())
    if key in (SKIPPED, *_LABELS, *keys.STATISTICS, *keys.TESTS, *OF_A_PARAMETER, "ci"):
        return _Column(key)
    name, _, kind = heading.rpartition(" ")
    if name and kind.lower() in (*OF_A_PARAMETER, "ci"):
        return _Column(kind.lower(), name.strip())
    return _Column("estimate", heading)


def _typed(item: Entry) -> WrittenFit:
    """Read a row that is written as a mapping."""
    fields = item.fields(keys.FIT)
    kinds = {"estimates": "estimate", "se": "se"}
    numbers = {kind: fields[key].fields() for key, kind in kinds.items() if key in fields}
    for name, ends in (fields["ci"].fields() if "ci" in fields else {}).items():
        if not ends.is_list or len(ends.items()) != 2:
            raise ends.error(f"the interval of {name} must be [low, high]")
        for kind, end in zip(("lower", "upper"), ends.items(), strict=True):
            numbers.setdefault(kind, {})[name] = end
    return WrittenFit(item, fields, numbers)


class _Pasted:
    """Reads one pasted row. `names` are for the estimates that their columns leave unnamed."""

    def __init__(self, row: Row, headings: list[tuple[str, str]]) -> None:
        self.row, self.written = row, WrittenFit(row.entry, is_pasted=True)
        self.names: list[str] = []
        self.last = ""  # the parameter of the last estimate
        columns = [(_column(heading), bracket) for heading, bracket in headings]
        self.lists_names = any(column == _Column("estimate") for column, _ in columns)
        pairs = [pair for pair in zip(columns, row.cells, strict=True) if not pair[1].is_blank]
        for (column, _), cell in pairs:
            if column.key in _LABELS:
                self._label(column.key, cell)
        for (column, bracket), cell in pairs:
            if column.key not in (*_LABELS, SKIPPED):
                self._cell(column, bracket, cell)

    def _label(self, key: str, cell: Cell) -> None:
        """Store a label. A parameter's, or a model's such as W(a, b), names the row's estimates."""
        if key == "parameter":
            self.names, self.last = [cell.text], cell.text
            return
        self.written.fields[key] = self.row.value(cell.whole)
        if key != "model" or not self.lists_names:
            return
        if listed := re.fullmatch(r"(.+?)\s*\(([^()]*)\)", cell.text):
            names = [parameter_named(name.strip()) for name in listed[2].split(",")]
            if all(re.fullmatch(r"[a-z]+\w*", name) for name in names):
                self.written.fields[key] = self.row.value(listed[1])
                self.names = self.names or names

    def _put(self, key: str, parameter: str, items: list[str]) -> None:
        """Store one number, or the two ends of an interval, under its key."""
        if key == SKIPPED:
            return
        if len(items) != (2 if key == "ci" else 1):
            due = "an interval" if key == "ci" else "one number"
            raise ValueError(f"({', '.join(items)}) stands where {due} is due")
        if key not in (*OF_A_PARAMETER, "ci"):
            self.written.fields[key] = self.row.value(items[0])
            return
        for kind, text in zip(("lower", "upper") if key == "ci" else (key,), items, strict=True):
            own = self.written.numbers.setdefault(kind, {})
            if parameter in own:
                raise ValueError(f"the {kind} of {parameter} is given twice")
            own[parameter] = self.row.value(text)

    def _cell(self, column: _Column, bracket: str, cell: Cell) -> None:
        """Store the number of a cell, and those in its brackets, which its heading may name."""
        name, _, text = (part.strip() for part in cell.text.rpartition("="))  # as in "a = 1.5"
        parameter, groups = name or column.parameter, list(cell.brackets)
        if column.key == "estimate":
            count = len(self.written.numbers.get("estimate", ()))
            unnamed = self.names[count] if count < len(self.names) else f"parameter {count + 1}"
            self.last = parameter or unnamed
        parameter = parameter or self.last
        if text:
            items = re.split(r"\s*[,;]\s*", text) if column.key == "ci" else [text]
            self._put(column.key, parameter, items)
        elif groups and column.key != "estimate":
            self._put(column.key, parameter, groups.pop(0))
        for items in groups:
            self._put(_bracket_key(column, bracket, items), parameter, items)


def _bracket_key(column: _Column, bracket: str, items: list[str]) -> str:
    """Say what a cell's bracket holds: what its heading says, or else an error or an interval."""
    if bracket:
        return _column(bracket).key
    if column.key not in ("estimate", "se"):
        example = f"'{column.key} (ks_p)', or '{column.key} (-)' to skip it"
        raise ValueError(f"say in 'columns:' what ({items[0]}) is, as in {example}")
    return "ci" if len(items) > 1 else "se"


def _continued(rows: list[WrittenFit]) -> list[WrittenFit]:
    """Join each row without a model to the one above, unless it is a fit by another method."""
    found: list[WrittenFit] = []
    for row in rows:
        if not found or "model" in row.fields:
            found.append(row)
            continue
        above = found[-1]
        if "method" in row.fields and "model" in above.fields:
            row.fields["model"] = above.fields["model"]
        if row.clashes_with(above):
            found.append(row)
        else:
            above.fields |= row.fields
            for kind, numbers in row.numbers.items():
                above.numbers.setdefault(kind, {}).update(numbers)
    return found


def _pasted(table: Mapping[str, Entry], macros: Macros) -> list[WrittenFit]:
    """Read the rows that are pasted under `columns:`."""
    headings = [heading_of(column) for column in table["columns"].items()]
    found, n = [], 0
    for row in read_rows(table["rows"], len(headings), macros):
        with row.entry.apart():
            if row.is_heading:
                if size := row.settings().get("n"):
                    n = size.whole(2)
                continue
            found.append(_Pasted(row, headings).written)
            found[-1].n = n
    labelled = any(_column(heading).key in ("model", "parameter") for heading, _ in headings)
    return _continued(found) if labelled else found


def _count_parameters(row: WrittenFit, has_k: Callable[[WrittenFit], bool]) -> None:
    """Take a column k for the number of parameters, unless the row's model has such a parameter."""
    estimates = row.numbers.get("estimate", {})
    for name in {"k", "K"} & estimates.keys():
        if estimates[name].text().isdigit() and not has_k(row):
            row.fields["k"] = estimates.pop(name)
    if not estimates:
        row.numbers.pop("estimate", None)


def written_rows(
    table: Mapping[str, Entry], macros: Macros, has_k: Callable[[WrittenFit], bool]
) -> list[WrittenFit]:
    """Read a table's rows in their order. One that is at fault is left out."""
    if "rows" not in table:
        return []
    rows, found = table["rows"], []
    if not rows.is_list and "columns" not in table:
        raise rows.error("pasted rows need 'columns:', with a name for each")
    for item in rows.items() if rows.is_list else ():
        if item.is_mapping or "columns" not in table:
            with item.apart():
                found.append(_typed(item))
    for row in _pasted(table, macros) if "columns" in table else ():
        with row.entry.apart():
            _count_parameters(row, has_k)
            found.append(row)
    return sorted(found, key=lambda row: row.entry.node.start_mark.index)
