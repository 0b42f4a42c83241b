"""A long folded table is written straight to HTML or TeX: as nodes it would slow every step."""

from html import escape

from docutils import nodes
from docutils.parsers.rst.directives.tables import RSTTable
from docutils.statemachine import StringList
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.application import Sphinx
from sphinx.util import texescape

HEAD = 3  # the header, its rule and one row stay nodes, for the caption and the number
LONG = 40  # lines, past which a table counts as long
PROSE = 50  # characters, from which a cell must wrap
BLOCK = 24  # rows: three such blocks fill the height of a page
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.use(dollarmath_plugin, renderer=lambda tex, _: rf"\({escape(tex)}\)")


class BookTable(RSTTable):
    """The `table` directive. A long one keeps its Markdown, from which the appendix makes TeX."""

    content: StringList

    def run(self) -> list[nodes.Node]:
        lines = [line for line in self.content if line]
        is_long = "online-only" in self.options.get("class", []) and len(lines) > LONG
        if not is_long or max(len(cell) for line in lines for cell in line.split("|")) >= PROSE:
            return super().run()
        self.content = self.content[:HEAD]
        (table,) = super().run()
        html = _MARKDOWN.render("\n".join(lines[: HEAD - 1] + lines[HEAD:]))
        rows = html.partition("<tbody>")[2].rpartition("</tbody>")[0]
        rows = rows.replace('style="text-align:', 'class="text-')
        table["classes"].append("long")  # the style sheet keeps its cells on one line
        table["markdown"] = "\n".join(lines)
        table.next_node(nodes.tbody).append(nodes.raw("", rows, format="html"))
        return [table]


def _latex_cell(cell: Token) -> str:
    text = ""
    for part in cell.children or []:
        is_math = part.type == "math_inline"
        text += f"${part.content}$" if is_math else texescape.escape(part.content, "xelatex")
    return text


def latex_blocks(markdown: str) -> str:
    """Write a table in blocks of rows, which stand side by side where they fit, as words do."""
    rows: list[list[str]] = []
    spec = ""
    for token in _MARKDOWN.parse(markdown):
        if token.type == "tr_open":
            rows.append([])
        elif token.type == "th_open":
            spec += "r" if "right" in str(token.attrGet("style")) else "l"
        elif token.type == "inline":
            rows[-1].append(_latex_cell(token))
    header, *body = (" & ".join(row) + r"\\" for row in rows)
    blocks = ("\n".join(body[first : first + BLOCK]) for first in range(0, len(body), BLOCK))
    return "".join(f"\\bookblock{{{spec}}}{{{header}}}{{{block}}}%\n" for block in blocks)


def setup(app: Sphinx) -> None:
    app.add_directive("table", BookTable, override=True)
