"""What differs in print: folded code is left out, and tables and formulas fit the page."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from tools.sphinx.column_widths import Need, fit_columns, need_of

UNBROKEN_ROWS = 12  # a longer table may break across pages

_HIDDEN_PARTS = {
    "tag_hide-input": {"cell_input"},
    "tag_hide-output": {"cell_output"},
    "tag_hide-cell": {"cell_input", "cell_output"},
}


def latex(code: str) -> nodes.raw:
    return nodes.raw("", code, format="latex")


def _surround(node: nodes.Element, before: str, after: str) -> None:
    place = node.parent.index(node)
    node.parent.insert(place + 1, latex(after))
    node.parent.insert(place, latex(before))


def _is_loose_output(image: nodes.image) -> bool:
    """Whether a cell drew it, and it is in no figure and no box, so that it may float."""
    around, node = [], image.parent
    while node is not None:
        around.append(node)
        node = node.parent
    is_held = any(isinstance(node, nodes.figure | nodes.Admonition) for node in around)
    return not is_held and any("cell_output" in node["classes"] for node in around)


def _prepare_formula(formula: nodes.math_block) -> None:
    """Let a formula of one line break where it is too wide, and give its label an anchor."""
    if not formula.get("nowrap") and not re.search(r"\\\\|&|\n\s*\n|%", formula.astext()):
        formula[:] = [nodes.Text(rf"\bookbreak{{{formula.astext().strip()}}}")]
    if formula.get("label"):  # LaTeX gets no target for a Markdown link to an equation
        label = f"{formula['docname']}:" + nodes.make_id(f"equation-{formula['label']}")
        anchor = latex(rf"\phantomsection\label{{\detokenize{{{label}}}}}")
        formula.parent.insert(formula.parent.index(formula), anchor)


def _column_spec(header: nodes.entry, need: Need, width: float, size: float) -> str:
    """Write LaTeX's specification of one column, which wraps if it lacks the width it needs."""
    is_right = "text-right" in header["classes"]
    if width >= need.most:
        return "r" if is_right else "l"
    ragged = r"\raggedleft" if is_right else r"\raggedright"
    return rf">{{{ragged}\arraybackslash}}p{{{width * size:.1f}pt}}"


def _fit_table(table: nodes.table) -> None:
    """Set a table's font and columns. One with merged cells is left to Sphinx."""
    rows = [row.children for row in table.findall(nodes.row)]
    if len({len(row) for row in rows}) != 1:
        return
    needs = list(map(need_of, zip(*rows, strict=True)))
    size, widths = fit_columns(needs)
    columns = zip(rows[0], needs, widths, strict=True)
    spec = "".join(_column_spec(header, need, width, size) for header, need, width in columns)

    is_long = len(rows) > UNBROKEN_ROWS or "verdicts" in table.parent["classes"]
    has_tall_cells = max(need.most for need in needs) > 3 * max(widths)
    if is_long or has_tall_cells:
        table["classes"].append("longtable")
        if not isinstance(table[0], nodes.title):
            _surround(table, r"\begin{bookunnumbered}", r"\end{bookunnumbered}")
    font = rf"\par\begingroup\fontsize{{{size:.1f}}}{{{1.25 * size:.1f}}}\selectfont"
    _surround(table, font, r"\endgroup")
    table.parent.insert(table.parent.index(table), addnodes.tabular_col_spec(spec=spec))


class PrintedEdition(SphinxPostTransform):
    default_priority = 6  # after MyST-NB has chosen the outputs, before links are resolved
    formats = ("latex",)

    def run(self, **_: object) -> None:
        for cell in list(self.document.findall(nodes.container)):
            for tag in _HIDDEN_PARTS.keys() & set(cell["classes"]):
                cell[:] = [p for p in cell if not _HIDDEN_PARTS[tag] & set(p["classes"])]
        for formula in list(self.document.findall(nodes.math_block)):
            _prepare_formula(formula)
        for node in list(self.document.findall(nodes.Element)):
            if "online-only" in node["classes"]:
                node.parent.remove(node)
            elif isinstance(node, nodes.table):
                _fit_table(node)
            elif isinstance(node, nodes.Admonition) and "refuted" in node["classes"]:
                _surround(node, r"\begingroup\bookrefuted", r"\endgroup")
            elif isinstance(node, nodes.image) and _is_loose_output(node):
                _surround(node, r"\begin{figure}[htbp]\centering", r"\end{figure}")


def setup(app: Sphinx) -> None:
    app.add_post_transform(PrintedEdition)
