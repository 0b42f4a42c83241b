"""The manual is plain Markdown, which GitHub shows too. What only the book needs is added here."""

import re

from sphinx.application import Sphinx

# The labels by which chapters link to the manual: by page, and by the start of the heading.
LABELS = {
    "docs/api": {"# ": "api"},
    "docs/building": {"# ": "building"},
    "docs/checking-a-paper": {"# ": "checking-a-paper"},
    "docs/command-line": {"# ": "command-line"},
    "docs/data": {"# ": "data-files"},
    "docs/limits": {"# ": "limits"},
    "docs/own-model": {"# ": "own-model", "## Formulas": "formula-syntax"},
    "docs/speed": {"# ": "speed"},
}
BOOK_ONLY = re.compile(r"^<!-- book only\n(.*?)^-->$", re.MULTILINE | re.DOTALL)


def for_the_book(docname: str, text: str) -> str:
    """Add a page's labels, and bring out what it has in "book only" comments."""
    for heading, label in LABELS.get(docname, {}).items():
        if f"({label})=" not in text:
            text = re.sub(f"^(?={heading})", f"({label})=\n", text, count=1, flags=re.MULTILINE)
    return BOOK_ONLY.sub(r"\1", text)


def read_page(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname.startswith("docs/"):
        source[0] = for_the_book(docname, source[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", read_page)
