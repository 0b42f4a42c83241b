"""From the bytes of a text file to rows of cells. It may be CSV, or a list pasted from anywhere."""

import codecs
import re
import warnings

from lifelib.reading.cells import PLAIN, TOO_MANY, Row, is_too_long, split_rows
from lifelib.reading.comments import restore_rows, without_comments
from lifelib.reading.delimiters import find_delimiter

_BYTE_ORDER_MARKS = {  # UTF-32 first, because its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = (b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")  # how old Office, PDF and gzip files start
# A vector in R, Python or MATLAB, such as x <- c(1, 2), at the end of the text
_VECTOR = re.compile(
    r"^ *(?:[\w.]+ *(?:<-|=) *)?(?:c *\(|[\[({])([^()\[\]{}]*)[\])}];?\s*\Z", re.MULTILINE
)


def decode(data: bytes, encoding: str | None) -> str:
    """Give the text of a file, with plain line breaks and plain digits."""
    if data.startswith(_NOT_TEXT):
        raise ValueError("an .xls, encrypted, PDF or compressed file: save it as .xlsx or CSV")
    text = _decoded(data, encoding or _wide_encoding(data))
    text = text.rstrip("\x1a\0").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise ValueError("not a text file: save it as CSV or .xlsx, or give its --encoding")
    return text if text.isascii() else text.translate(PLAIN)


def _wide_encoding(data: bytes) -> str | None:
    """Tell UTF-16 or UTF-32 by its byte-order mark, or by a zero in every other byte."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) <= len(head) / 4:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _decoded(data: bytes, encoding: str | None) -> str:
    """Decode in the encoding if one is known; otherwise as UTF-8, or failing that as cp1252."""
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}: try --encoding cp1252") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"not {encoding} text: give the right --encoding") from None
    text = data.decode("cp1252", errors="replace")
    if "\0" not in text:  # digits are the same in every code page: only names are at stake
        warnings.warn("not UTF-8: read as cp1252; --encoding names another", stacklevel=2)
    return text


def text_rows(text: str, decimal: str | None, by_column: bool) -> tuple[list[Row], str]:
    """Give the rows that hold anything, and their delimiter ("" where there is none).

    `by_column` says that the user's options imply several columns. No step removes a line break,
    so that every row keeps its number.
    """
    if is_too_long(text):
        raise ValueError(TOO_MANY)
    delimiter = ""
    if declared := re.match(r'"?sep=([,;\t|])"?\n', text):  # as Excel understands it
        delimiter, text = declared[1], text[declared.end() - 1 :]
    text, comments = without_comments(text)
    text = re.sub(r"^ {0,9}\[\d+\](?= +\S)", "", text, flags=re.M)  # R's printed positions
    if (items := _inside_vector(text)) is not None:
        if "," in items and decimal != ",":
            return _vector_rows(items), ""
        text = items
    text = text[:-99] + re.sub(r"(?<=\d)\.\s*\Z", "", text[-99:])  # the full stop after a list
    delimiter = delimiter or find_delimiter(text, decimal, by_column)
    if delimiter == " ":
        text = re.sub(r"[,;](?=\s|\Z)", " ", text)
        text = re.sub(r"[^\S\n]", " ", text)
    rows = split_rows(text, delimiter)
    _refuse_quoted_blank(text)
    return restore_rows(rows, comments, delimiter), delimiter


def _refuse_quoted_blank(text: str) -> None:
    """Refuse the "" that pandas writes for NaN in one column. Under a title it is only a gap."""
    if empty := re.search(r'^""$(?!\n"?[^\W\d])', text, re.M):
        line = text.count("\n", 0, empty.start()) + 1
        raise ValueError(f"line {line}: the value is missing: fill it in or delete the line")


def _inside_vector(text: str) -> str | None:
    """Give the items of a vector, each on the line where it was, or None if there is no vector."""
    vector = _VECTOR.search(text) if text.rstrip().endswith(tuple(")]};")) else None
    if not vector or re.search(r"\d", text[: vector.start()]):
        return None
    items = re.sub(r"(?<=\d)L\b", "", vector[1])  # R's integers, such as 5L
    return "\n" * text.count("\n", 0, vector.start()) + items


def _vector_rows(items: str) -> list[Row]:
    rows = []
    for number, written in enumerate(items.split("\n"), 1):
        if line := written.strip().removesuffix(","):
            rows += [Row(number, [item.strip() or "NA"]) for item in line.split(",")]
    return rows
