"""The PDF's appendix, which holds the tables that the HTML folds."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.texescape import escape

from tools.sphinx.long_tables import latex_blocks
from tools.sphinx.printed import latex

_OPENING = r"""\appendix\chapter{Long tables}
Each table keeps its number in its chapter. One that is set in blocks reads across the page,
block by block, and then down.
"""


def _chapter_title(node: nodes.Element) -> str:
    while node.parent is not None and not isinstance(node, addnodes.start_of_file):
        node = node.parent
    return node.next_node(nodes.title).astext()


class Appendix(SphinxPostTransform):
    """Moves each table that the HTML folds to the end of the PDF, under its chapter's title."""

    default_priority = 6
    formats = ("latex",)

    def run(self, **_: object) -> None:
        tables = [t for t in self.document.findall(nodes.table) if "online-only" in t["classes"]]
        if not tables:
            return
        part = "" if self.config.book_is_partial else r"\part{Appendix}"
        appendix, heading = [latex(part + _OPENING)], None
        for index, table in enumerate(tables):
            if _chapter_title(table) != heading:
                heading = _chapter_title(table)
                appendix.append(latex(rf"\section{{{escape(heading, 'xelatex')}}}"))
            appendix += self.move(table, f"long-table-{index}")
        self.document.extend(appendix)

    def move(self, table: nodes.table, label: str) -> list[nodes.Node]:
        """Leave a pointer with the table's number and ids, and give what the appendix shows."""
        caption = table.next_node(nodes.title)
        table.remove(caption)
        pointer = nodes.paragraph()
        pointer += latex(rf"\refstepcounter{{table}}\label{{{label}}}")
        pointer += nodes.target(ids=table["ids"])
        pointer += latex(rf"{{\small\textbf{{Table \thetable}} (page~\pageref{{{label}-rows}}): ")
        pointer += [*caption.deepcopy().children, latex("}")]
        replaced = table.parent if table.parent.get("design_component") == "dropdown" else table
        replaced.parent.replace(replaced, pointer)

        heading = nodes.paragraph()
        heading += [latex(rf"\bookcaption{{{label}}}{{"), *caption.children, latex("}")]
        if "markdown" in table:
            return [heading, latex(rf"\bookblocks{{{latex_blocks(table['markdown'])}}}")]
        table["ids"], table["classes"] = [], ["longtable"]
        return [heading, table]


def setup(app: Sphinx) -> None:
    app.add_post_transform(Appendix)
