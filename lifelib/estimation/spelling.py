"""What the spelling of a value gives away, in a file's cell or in the level of a factor."""

import re
import unicodedata
import warnings
from collections.abc import Sequence

# Excel's error values are capitals in every language: #DIV/0!, #WERT!, #¿NOMBRE?, #Н/Д.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/.]*(?: [^\W\d]+)?[!?]|#\w/\w|#(?:NV|YOK|HIÁNYZIK|\w+_\w+)")
# A number with a sign or a currency before it, or a unit after it: $20, 40%, 20 °C, 9.8 m/s2.
_AMOUNT = re.compile(
    r"(?:[^\w#(\[]{1,3}|[a-z]{3} )?\d[\d.,' ]*(?:e[-+]?\d+)?(?:[^-–\d.,' ].{0,19})?"
)


def fold(name: str) -> str:
    """A name in lower case and plain letters, with one space for any spaces or underscores."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def flag(cell: str) -> str:
    """A status in its plain spelling: "1.0" is "1", and "Failed." is "failed"."""
    return re.sub(r"(?<=\d)[.,]0+$|(?<=\w)\.$", "", fold(cell))


def is_error(cell: str) -> bool:
    """Whether a cell holds what a spreadsheet shows where a formula has failed."""
    if cell.isupper() and _ERROR.fullmatch(cell):
        return True
    return bool(re.fullmatch(r"#{3,}|#n/a|(?:Err|Fehler): ?\d{3}", cell))


def warn_of_twins(column: str, levels: Sequence[str]) -> None:
    """Warn of levels that differ only in their letter case, spaces or trailing zeros."""
    spellings: dict[str, str] = {}
    for level in levels:
        first = spellings.setdefault(flag(level), level)
        if first != level:
            both = f"{first[:40]!r} and {level[:40]!r}"
            warnings.warn(f"in column {column[:40]!r}, {both} are two levels", stacklevel=1)


def warn_of_amounts(column: str, levels: Sequence[str]) -> None:
    """Warn if half of the levels or more look like numbers, with or without a unit."""
    amounts = [level for level in levels if _AMOUNT.fullmatch(fold(level[:60]))]
    if 2 * len(amounts) >= len(levels):
        warnings.warn(
            f"column {column[:40]!r} is read as a factor, because {amounts[-1][:40]!r} is text: "
            "for a slope, give bare numbers; for a factor, say so with --factors, or in Python "
            "with a pandas categorical",
            stacklevel=1,
        )
