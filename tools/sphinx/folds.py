"""What is folded stays text until it is opened, so that a page opens with few nodes.

A browser that runs scripts does not parse a `noscript`, and _static/folds.js unpacks it.
"""

from docutils import nodes
from myst_nb.sphinx_ import HideCodeCellNode
from sphinx.application import Sphinx
from sphinx_design.dropdown import dropdown_main, dropdown_title
from sphinx_exercise.nodes import solution_node


def _is_closed_fold(node: nodes.Node) -> bool:
    if isinstance(node, dropdown_main):
        return not node["opened"]
    if isinstance(node, nodes.Admonition):
        return "dropdown" in node["classes"] and "toggle-shown" not in node["classes"]
    return isinstance(node, HideCodeCellNode)


def _is_inside_fold(node: nodes.Element) -> bool:
    return node.parent is not None and (
        _is_closed_fold(node.parent) or _is_inside_fold(node.parent)
    )


def pack_folds(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Fold every solution, and wrap all but the title of each closed fold."""
    if app.builder.format != "html":
        return
    for solution in doctree.findall(solution_node):
        if "dropdown" not in solution["classes"]:
            solution["classes"].append("dropdown")
    for fold in list(doctree.findall(_is_closed_fold)):
        tag = "div" if _is_inside_fold(fold) else "noscript"  # one noscript cannot hold another
        has_title = len(fold) and isinstance(fold[0], dropdown_title | nodes.title | nodes.subtitle)
        fold.insert(int(has_title), nodes.raw("", f"<{tag} data-folded>", format="html"))
        fold.append(nodes.raw("", f"</{tag}>", format="html"))


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", pack_folds, priority=900)
