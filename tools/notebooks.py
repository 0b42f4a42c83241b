"""The notebook that a chapter's page offers: ordinary Markdown, for any folder and any Jupyter."""

import ast
import re
from functools import cache

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pybtex.database import BibliographyData, parse_file
from pybtex.richtext import Text

from lifelib.display.notebook import GLUE_ROLE, ordinary
from lifelib.display.prose import GLUE_PREFIX, formatted
from tools.chapters import has_tag, number_cells
from tools.editions import ROOT
from tools.repository import Repository

_NOTE = """*This notebook needs `lifelib` from the book's repository; the package of that name on
the public index is unrelated. Change the parameters, and run all cells. Numbers in the text are
those of the page that it came from: the cell that computes one shows its new value.*"""
# By the distribution's name, since any package called `lifelib` could be the unrelated one.
_INSTALL = """import importlib.metadata

if not list(importlib.metadata.distributions(name="lifelib-book")):
    %pip install --quiet git+{url}@{commit}"""


@cache
def _references() -> BibliographyData:
    return parse_file(ROOT / "references.bib")


def _author_and_year(key: str) -> tuple[str, str]:
    """Give the short form of a work's authors, or else its key, and its year."""
    entry = _references().entries.get(key)
    names = [" ".join(p.last_names) for p in entry.persons.get("author", [])] if entry else []
    authors = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
    return str(Text.from_latex(authors or key)), entry.fields.get("year", "") if entry else ""


def _citation(role: re.Match[str]) -> str:
    """Write {cite:t} as "Smith (2020)", and any other citation as "(Smith, 2020)"."""
    works = [_author_and_year(key.strip()) for key in role[2].split(",")]
    if role[1] == ":t":
        return "; ".join(f"{authors} ({year})" for authors, year in works)
    return "(" + "; ".join(f"{authors}, {year}" for authors, year in works) + ")"


def _glued_values(page: NotebookNode) -> dict[str, object]:
    """Collect the values that an executed page has glued for its prose, by name."""
    values = {}
    for cell in page.cells:
        for output in cell.get("outputs", []):
            if (literal := output.get("data", {}).get(f"{GLUE_PREFIX}text/plain")) is not None:
                values[output.metadata.scrapbook.name] = ast.literal_eval(literal)
    return values


def _code(cell: NotebookNode) -> list[NotebookNode]:
    """Copy a code cell without its outputs. Its figure's caption becomes a cell after it."""
    tags = ["parameters"] if has_tag(cell, "parameters") else []
    cells = [new_code_cell(cell.source, metadata={"tags": tags})]
    if figure := cell.metadata.get("mystnb", {}).get("figure"):
        label = f"*{figure.get('name', 'Figure')}:* {figure.get('caption', '')}"
        cells.append(new_markdown_cell(ordinary(label)))
    return cells


def _prose(cell: NotebookNode, values: dict[str, object]) -> list[NotebookNode]:
    """Write out a cell's citations and glued values. Give no cell if nothing is left of it."""

    def value(role: re.Match[str]) -> str:
        return formatted(values[role[1]], role[2]) if role[1] in values else "(see the book)"

    cited = re.sub(r"\{cite(:\w+)?\}`([^`]+)`", _citation, cell.source)
    text = ordinary(GLUE_ROLE.sub(value, cited))
    kept = {"myst": cited} if GLUE_ROLE.search(cited) else {}  # for `glue` to quote
    return [new_markdown_cell(text, metadata=kept)] if text else []


def portable(page: NotebookNode, repository: Repository | None) -> str:
    """Write an executed page as a notebook without outputs."""
    values = _glued_values(page)
    cells = [new_markdown_cell(_NOTE)]
    if repository:
        cells.append(new_code_cell(_INSTALL.format(url=repository.url, commit=repository.commit)))
    for cell in page.cells:
        if cell.cell_type == "code":
            cells += _code(cell)
        elif cell.cell_type == "markdown":
            cells += _prose(cell, values)
    number_cells(cells)
    metadata = {key: page.metadata[key] for key in ("kernelspec", "language_info")}
    return nbformat.writes(new_notebook(cells=cells, metadata=metadata))
