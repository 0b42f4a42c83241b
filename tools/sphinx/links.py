"""References between pages, and from prose to computed values."""

import ast

from docutils import nodes
from myst_nb.core.variables import format_plain_text
from myst_nb.ext.glue import crossref, roles
from myst_nb.ext.glue.utils import PendingGlueReference
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import docname_join

from lifelib.display.prose import number


def format_glued(literal: str, spec: str) -> str:
    """Round a glued number whose role gives no format; MyST-NB would print every digit."""
    try:
        value = ast.literal_eval(literal)
    except (SyntaxError, ValueError):
        value = literal
    if type(value) in (int, float):
        return number(value, None if spec in ("", "s") else spec)
    if value in ("nan", "inf", "-inf"):
        return number(float(value))
    return format_plain_text(literal, spec)


def link_to_notebooks(app: Sphinx, doctree: nodes.document) -> None:
    """Let `[text](alw.md)` find a chapter, although it is staged as alw.ipynb."""
    for node in doctree.findall(addnodes.pending_xref):
        path, _, anchor = node["reftarget"].partition("#")
        if node["reftype"] == "myst" and path.endswith(".md"):
            target = docname_join(app.env.docname, path.removesuffix(".md"))
            node.attributes.update(refdomain="doc", reftarget=target, reftargetid=anchor or None)


class UnlinkOtherChapters(SphinxPostTransform):
    """In a run of one chapter, leave what points outside it as text."""

    default_priority = 4  # before any reference is resolved

    def targets(self) -> set[str]:
        """Collect all that a reference can point to in this run, in lower case."""
        names = list(self.env.domains["math"].equations)
        for domain in self.env.domains.values():
            names += [name for name, *_ in domain.get_objects()]
        return {name.lower() for name in names}

    def run(self, **_: object) -> None:
        if not self.config.book_is_partial:
            return
        known = self.targets()
        outside = set()
        for node in list(self.document.findall(addnodes.pending_xref)):
            target = node["reftarget"]
            names = {target.lower(), docname_join(node.get("refdoc", ""), target).lower()}
            if node.get("refdomain") != "cite" and not names & known:
                outside.add(target)
                node.replace_self(nodes.inline(text=node.astext().replace("%s", "") or target))
        for node in list(self.document.findall(PendingGlueReference)):
            node.replace_self(nodes.inline(text="(see the book)"))
        if outside and self.app.builder.format == "html":
            print(f"Not in this chapter, so not linked: {', '.join(sorted(outside))}")


def setup(app: Sphinx) -> None:
    app.add_config_value("book_is_partial", False, "env")
    app.connect("doctree-read", link_to_notebooks)
    app.add_post_transform(UnlinkOtherChapters)
    roles.format_plain_text = crossref.format_plain_text = format_glued
