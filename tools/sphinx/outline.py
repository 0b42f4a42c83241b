"""The outline of the PDF: a preface, the parts, and one bibliography."""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.texescape import escape

from tools.sphinx.printed import latex


class Outline(SphinxPostTransform):
    default_priority = 7
    formats = ("latex",)

    def run(self, **_: object) -> None:
        front = self.document.next_node(nodes.section)
        self.open_parts(front)
        self.make_preface(front)
        # Sphinx moves the references to a chapter of its own, and would leave this one empty.
        for page in list(self.document.findall(addnodes.start_of_file)):
            if page.next_node(nodes.citation):
                self.dissolve(page.next_node(nodes.section), nodes.target(ids=[":doc"]))

    def open_parts(self, front: nodes.section) -> None:
        """Start a part at each caption of the table of contents."""
        wrappers = [
            node
            for node in front.findall(nodes.compound)
            if "toctree-wrapper" in node["classes"] and node.next_node(addnodes.start_of_file)
        ]
        toctrees = self.env.get_doctree(self.config.root_doc).findall(addnodes.toctree)
        for wrapper, toctree in zip(wrappers, toctrees, strict=False):
            if caption := toctree.get("caption"):
                wrapper.insert(0, latex(rf"\part{{{escape(caption)}}}"))

    def make_preface(self, front: nodes.section) -> None:
        """Flatten the front page. Its sections would be chapters, and shift every number."""
        while sections := [node for node in front if isinstance(node, nodes.section)]:
            for section in sections:
                self.dissolve(section, nodes.rubric("", "", *section[0].children))
        if not self.config.book_is_partial:
            front.insert(1, latex(r"\chapter*{Preface}\markboth{Preface}{Preface}"))

    def dissolve(self, section: nodes.section, *heading: nodes.Node) -> None:
        """Put a section's content in its place, keeping its labels."""
        anchor = nodes.target(ids=section["ids"])
        section.parent.replace(section, [anchor, *heading, *section[1:]])


def name_document(app: Sphinx) -> None:
    """Whatever the edition's first page is, write book.tex."""
    config = app.config
    config.latex_documents = [
        (config.root_doc, "book.tex", config.project, config.author, "manual")
    ]


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", name_document)
    app.add_post_transform(Outline)
