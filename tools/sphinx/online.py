"""What only the HTML has: the wrapping of table cells, and the buttons above a page."""

from collections.abc import Mapping
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from tools.repository import Repository
from tools.sphinx.long_tables import PROSE

BRIEF = 16  # characters, up to which a cell stays on one line


def classify_cells(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Let the style sheet keep a brief cell on one line, and give room to a long one."""
    for entry in doctree.findall(nodes.entry):
        length = len(entry.astext())
        if length <= BRIEF:
            entry["classes"].append("brief")
        elif length > PROSE:
            entry["classes"].append("prose")


def _button(text: str, url: str, icon: str, tooltip: str) -> dict[str, str]:
    look = {"icon": f"fas fa-{icon}", "tooltip": tooltip, "label": f"book-{text.lower()}"}
    return {"type": "link", "url": url, "text": text, **look}


def add_buttons(app: Sphinx, page: str, _: str, context: dict[str, Any], doctree: object) -> None:
    """Put the buttons that launch a chapter and fetch the PDF before the theme's own."""
    if "header_buttons" not in context:
        return
    buttons: list[Mapping[str, object]] = []
    pathto = context["pathto"]
    if context.get("page_source_suffix") == ".ipynb" and app.config.book_repository:
        launchers = Repository(*app.config.book_repository).launchers(page.rpartition("/")[2])
        inner = [_button(name, url, "play", f"Run on {name}") for name, url in launchers.items()]
        look = {"icon": "fas fa-rocket", "tooltip": "Run this chapter", "label": "launch-buttons"}
        buttons.append({"type": "group", "buttons": inner, **look})
    if app.config.book_pdf:
        url = pathto(app.config.book_pdf, 1)
        buttons.append(_button("PDF", url, "book", "Download the PDF edition"))
    context["header_buttons"][:0] = buttons


def setup(app: Sphinx) -> None:
    app.add_config_value("book_pdf", "", "html")
    app.add_config_value("book_repository", [], "html")
    app.connect("doctree-resolved", classify_cells)
    app.connect("html-page-context", add_buttons, priority=900)  # after the theme has made its own
