"""From the bytes of a text file or a workbook to rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from typing import Any, NamedTuple

from lifelib.limits import MAX_FILE_BYTES, MAX_OBSERVATIONS
from lifelib.reading.numerals import GROUPED, WRITTEN

MAX_CELLS = 5 * MAX_OBSERVATIONS
EXCEL_ROWS = 1_048_576
BOMS = {  # UTF-32 first, because its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
PLAIN: dict[int, int | None] = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full width
PLAIN |= dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))  # invisible
VECTOR = re.compile(r"^ *(?:[\w.]+ *(?:<-|=) *)?(?:c *\(|[\[({])([^()\[\]{}]*)[\])}];?\s*\Z", re.M)


class Row(NamedTuple):
    line: int
    cells: list[str]


def split_cells(
    data: bytes, decimal: str | None, encoding: str | None, sheet: str | int | None, by_column: bool
) -> tuple[list[Row], str]:
    """The rows that hold anything, and their delimiter ("" where there is none)."""
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"larger than the limit of {MAX_FILE_BYTES:,} bytes: use a part of it")
    if data.startswith(b"PK\x03\x04"):
        return workbook_rows(data, sheet, decimal or "."), ""
    if sheet is not None:
        raise ValueError("not an .xlsx workbook, so it has no sheets: leave out --sheet")
    return text_rows(decode(data, encoding), decimal, by_column)


def decode(data: bytes, encoding: str | None) -> str:
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise ValueError("an .xls, encrypted, PDF or compressed file: save it as .xlsx or CSV")
    codec = encoding or next((name for bom, name in BOMS.items() if data.startswith(bom)), None)
    if codec is None and data[:200].count(0) > len(data[:200]) / 4:
        codec = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(codec or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {codec!r}: try --encoding cp1252") from None
    except UnicodeError:
        if codec:
            raise ValueError(f"not {codec} text: give the right --encoding") from None
        text = data.decode("cp1252", errors="replace")
        if "\0" not in text:  # digits are the same in every code page: only names are at stake
            warnings.warn("not UTF-8: read as cp1252; --encoding names another", stacklevel=2)
    text = text.rstrip("\x1a\0").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise ValueError("not a text file: save it as CSV or .xlsx, or give its --encoding")
    return text if text.isascii() else text.translate(PLAIN)


def text_rows(text: str, decimal: str | None, by_column: bool) -> tuple[list[Row], str]:
    if text.count("\n") > MAX_OBSERVATIONS + 1000 or sum(map(text.count, ",;\t| ")) > MAX_CELLS:
        raise ValueError(f"past the limit of {MAX_OBSERVATIONS:,} observations: use a part of it")
    delimiter = None
    if declared := re.match(r'"?sep=([,;\t|])"?\n', text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    # A comment is "# words"; "#N/A" is a value, and "#,time" a header.
    text = re.sub(r"^(?:```|#(?![,;\t|\d]|[A-Z/0]+[!?]|N/A)).*", "", text, flags=re.M)
    text = re.sub(r"^ {0,9}\[\d+\](?= +\S)", "", text, flags=re.M)  # R's printed positions
    vector = VECTOR.search(text) if text.rstrip().endswith(tuple(")]};")) else None
    if vector and not re.search(r"\d", text[: vector.start()]):
        text = "\n" * text.count("\n", 0, vector.start()) + re.sub(r"(?<=\d)L\b", "", vector[1])
        if "," in text and decimal != ",":
            lines = enumerate((line.strip().removesuffix(",") for line in text.split("\n")), 1)
            items = [(n, item) for n, line in lines if line for item in line.split(",")]
            return [Row(n, [item.strip() or "NA"]) for n, item in items], ""
    text = text[:-99] + re.sub(r"(?<=\d)\.\s*\Z", "", text[-99:])  # the full stop after a list
    if delimiter is None:
        delimiter = find_delimiter(text, decimal, by_column)
    if delimiter == " ":
        text = re.sub(r"[,;](?=\s|\Z)", " ", text)
        text = re.sub(r"[^\S\n]", " ", text)
    rows, line = [], 1
    reader = csv.reader(io.StringIO(text), delimiter=delimiter or "\0", skipinitialspace=True)
    try:
        for raw in reader:
            cells = list(map(str.strip, raw))
            if reader.line_num > line and any(cell.count('"') % 2 or is_rows(cell) for cell in raw):
                raise csv.Error("a quotation mark is not closed")
            if any(cells):
                rows.append(Row(line, cells if cells[-1] else trim(cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}: check its quotes and separators") from None
    # pandas writes NaN as "" in a single column; under a title it is only an empty row.
    if empty := re.search(r'^""$(?!\n"?[^\W\d])', text, re.M):
        line = text.count("\n", 0, empty.start()) + 1
        raise ValueError(f"line {line}: the value is missing: fill it in or delete the line")
    return rows, delimiter


def is_rows(cell: str) -> bool:
    """Whether a quoted cell has swallowed lines of data."""
    return re.search(r"\n[\d.]+(?:[,;\t|]|\n|\Z)", cell) is not None


def trim(cells: list[str]) -> list[str]:
    while not cells[-1]:
        cells.pop()
    return cells


def find_delimiter(text: str, decimal: str | None, by_column: bool) -> str:
    lines = [line for line in re.sub(r'"[^"]*"', "q", text[:50_000]).split("\n") if line.strip()]
    numeric = [line for line in lines if re.search(r"(?<![\w.])\.?\d", line)]
    bare = [line for line in numeric if not re.search(r"[^\W\deE]", line)]
    body = bare if 2 * len(bare) >= len(numeric) else numeric
    body = body or lines
    for delimiter in "\t;|,":
        if 2 * sum(delimiter in line for line in body) >= len(body) > 0:
            if delimiter == "," or (
                delimiter == "\t" and all(", " in line for line in bare[:1] or "x")
            ):
                break
            return delimiter
    spaced = any(re.search(r"\d[,;]?\s+[-.\d]", line) for line in bare)
    if body is not bare or not any("," in line for line in bare):
        if 2 * sum("," in line for line in body) >= len(body):
            return ","
        if decimal == "," and all(WRITTEN[","].fullmatch(line.strip()) for line in body):
            return ""
        return " " if 2 * sum(len(line.split()) > 1 for line in body) >= len(body) else ""
    heading = lines[lines.index(bare[0]) - 1] if lines[0] != bare[0] else ""
    if "," in heading and not spaced:
        return ","
    # Only numbers, and commas among them: each comma is a separator, or part of a number.
    joined = [
        word.rstrip(",;") for line in bare for word in line.split() if re.search(r",\d", word)
    ]
    if not joined:
        return "," if all("," in line for line in bare[:-1] or bare) else " "
    own_commas = " " if spaced else ""
    grouped = len(bare) + spaced > 1 and all(GROUPED["."].fullmatch(word) for word in joined)
    if decimal == "," or (decimal == "." and grouped and not by_column):
        return own_commas
    if decimal or by_column or not (grouped or all(WRITTEN[","].fullmatch(w) for w in joined)):
        return ","
    if heading and not spaced and not all(word.endswith((",0", ",1")) for word in joined):
        return ""  # one header, so one column
    line = text.count("\n", 0, text.find(joined[0])) + 1
    raise ValueError(
        f"line {line}: the comma in {joined[0][:40]!r} is ambiguous: give --decimal ',' if it is "
        "a decimal comma, --decimal '.' if it is not, or --column 1 if it separates columns"
    )


def workbook_rows(data: bytes, sheet: str | int | None, decimal: str) -> list[Row]:
    import openpyxl  # slow to import, and most files are text

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_FILE_BYTES:
            raise OverflowError(f"it unpacks to more than the limit of {MAX_FILE_BYTES:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=cached)
                for cached in (True, False)
            )
            titles = [page.title for page in values.worksheets]
            asked = str(sheet).casefold()
            chosen = [title for title in titles if sheet is None or title.casefold() == asked]
            chosen = chosen or [title for i, title in enumerate(titles, 1) if str(i) == asked]
            sheets = {t: sheet_rows(values[t], formulas[t], decimal) for t in chosen}
    except Exception as error:  # a damaged archive fails in many ways, in several libraries
        reason = " ".join(str(error).split())[:100]
        raise ValueError(f"cannot read the workbook ({reason}): save the sheet as CSV") from None
    filled = [
        title
        for title, rows in sheets.items()
        if any(WRITTEN[decimal].fullmatch(cell) for row in rows for cell in row.cells)
    ] or chosen[:1]
    if len(filled) != 1:
        problem = "several sheets hold numbers" if filled else f"there is no sheet {sheet!r}"
        raise ValueError(f"{problem}: give --sheet with one of {filled or titles}")
    return sheets[filled[0]]


def sheet_rows(values: Any, formulas: Any, decimal: str) -> list[Row]:
    values.reset_dimensions()  # some programs record a wrong size
    formulas.reset_dimensions()
    rows, size = [], 0
    for line, written in enumerate(formulas.values, 1):
        size += len(written)
        if size > MAX_CELLS or line > EXCEL_ROWS:
            raise OverflowError(f"it is past the limit of {MAX_CELLS:,} cells")
        rows.append([cell_text(value, decimal) for value in written])
    if any(cell.startswith(("=", "<openpyxl")) for row in rows for cell in row):
        # A formula with no saved result stays as text, so it is refused and not taken for a blank.
        rows = [
            [cell_text(value, decimal) or cell for value, cell in zip(saved, row, strict=True)]
            for saved, row in zip(values.values, rows, strict=True)
        ]
    return [Row(line, trim(cells)) for line, cells in enumerate(rows, 1) if any(cells)]


def cell_text(value: object, decimal: str) -> str:
    if isinstance(value, float):  # a further zero keeps 1.234 from being read as thousands
        text = repr(value) + "0" * bool(GROUPED[","].fullmatch(repr(value)))
        return text.replace(".", decimal)
    return "" if value is None else str(value).translate(PLAIN).strip()
