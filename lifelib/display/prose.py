"""Computed text in a chapter: numbers, escaped text, whole paragraphs."""

import math
import re
from numbers import Integral, Real

from lifelib.display.notebook import filling, glued, is_live, ordinary

VERDICT_LABELS: dict[str, str] = {
    "confirmed": "✓ confirmed",
    "refuted": "✗ refuted",
    "not_reproduced": "≠ not reproduced",
    "unreadable": "? unreadable",
}
DIGITS = 4
MISSING = "—"

GLUE_PREFIX = "application/papermill.record/"
_GLUED: dict[str, object] = {}  # a sentence may quote the values of several cells
_NUMBER_WORDS = (
    "no",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plain(text: object) -> str:
    """Escape a user's text, so that MyST shows it as it is, on one line."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))


def unescaped(markdown: str) -> str:
    """Undo `plain`. Mathematics between dollars stays as it is."""
    return re.sub(r"\\([!-/:-@\[-`{-~])|\$.+?\$", lambda found: found[1] or found[0], markdown)


def natural(text: str) -> list[str]:
    """Give a sort key that puts "eq 9" before "eq 10"."""
    return [part.zfill(6) if part.isdigit() else part for part in re.split(r"(\d+)", text)]


def counted(count: int, noun: str, in_words: bool = False) -> str:
    """Write "1 row" or "1,200 rows". `in_words`, a count up to ten is spelt out."""
    amount = _NUMBER_WORDS[count] if in_words and count <= 10 else f"{count:,}"
    return f"{amount} {noun}" if count == 1 else f"{amount} {noun}s"


def needs_exponent(value: float) -> bool:
    """Whether a number is too large or too small to read without a power of ten."""
    return value != 0 and not 1e-4 <= abs(value) < 1e6


def _usual_format(value: float | Real) -> str:
    if isinstance(value, Integral):
        return ",d"
    if needs_exponent(float(value)):
        return ".2e"
    return ",.0f" if abs(float(value)) >= 999.95 else f".{DIGITS}g"


def number(value: float | Real, spec: str | None = None, *, tex: bool = False) -> str:
    """Write a number for a reader: to four significant digits, unless `spec` is a format."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if float(value) > 0 else "−∞"
    if spec is None:
        spec = _usual_format(value)
    text = format(round(value) if spec.endswith("d") else value, spec)
    if power := re.fullmatch(r"(.+)e([+-]\d+)", text):
        mantissa, exponent = power[1], str(int(power[2]))
        if tex:
            return rf"${mantissa}{{\times}}10^{{{exponent}}}$"
        text = f"{mantissa}×10{exponent.translate(_SUPERSCRIPTS)}"
    return text.replace("-", "−")


def formatted(value: object, spec: str | None) -> str:
    """Write a glued value as its role shows it."""
    return number(value, spec or None) if isinstance(value, Real) else str(value)


def say(markdown: str) -> None:
    """Display computed MyST as part of the chapter's prose."""
    from IPython.display import display

    markdown = ordinary(markdown) if is_live() else markdown
    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)


def _literal(value: object) -> str:
    """Write a value as the Python literal that the book's build reads back."""
    if isinstance(value, Integral):
        return repr(int(value))
    if isinstance(value, Real):
        return repr(float(value)) if math.isfinite(value) else repr(str(float(value)))
    return repr(str(value))


def glue(**values: object) -> None:
    """Publish values for the role ``{glue:text}`key``` or ``{glue:text}`key:.2f```.

    A number keeps all its digits here; the book rounds it where the role gives no format.
    In a notebook run by hand, the cell also shows the sentences that quote them.
    """
    from IPython.display import display

    if is_live():
        _GLUED.update(values)
        if sentences := glued(values, _GLUED, formatted):
            say(sentences)
        if script := filling(values, formatted):
            display({"application/javascript": script, "text/plain": ""}, raw=True)
        return
    for key, value in values.items():
        display(
            {f"{GLUE_PREFIX}text/plain": _literal(value)},
            raw=True,
            metadata={"scrapbook": {"name": key, "mime_prefix": GLUE_PREFIX}},
        )
