"""The pages as their authors wrote them, and the table of contents."""

import ast
import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
import yaml
from nbformat import NotebookNode

from tools import files
from tools.editions import CHAPTERS, ROOT, BuildError


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def number_cells(cells: list[NotebookNode]) -> None:
    """Give the cells fixed ids. Random ones would make every page look changed."""
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"


@dataclass(frozen=True)
class Chapter:
    """A page that is a notebook."""

    name: str
    notebook: NotebookNode

    @property
    def code_cells(self) -> list[NotebookNode]:
        return [cell for cell in self.notebook.cells if cell.cell_type == "code"]

    @property
    def title(self) -> str:
        prose = "\n".join(c.source for c in self.notebook.cells if c.cell_type == "markdown")
        heading = re.search(r"^# (.+)", prose, re.MULTILINE)
        return heading[1] if heading else self.name

    @property
    def defaults(self) -> dict[str, Any]:
        """What the `parameters` cell assigns; None for a value that is not a literal."""
        found: dict[str, Any] = {}
        for cell in self.code_cells:
            if not has_tag(cell, "parameters"):
                continue
            for node in ast.parse(cell.source, f"the parameters cell of {self.name}").body:
                match node:
                    case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
                        found[name] = None
                        with suppress(ValueError):
                            found[name] = ast.literal_eval(node.value or "None")
        return found


def read_chapter(path: Path) -> Chapter | None:
    """Read the notebook in a file, or give None for a plain page."""
    text = files.read_text(path).lstrip()
    header = re.match(r"--- *\n(.*?)\n---", text, re.DOTALL)
    if not header or "kernelspec:" not in header[1]:
        examples = re.compile(r"^(`{4,})(?!\{).*?^\1", re.MULTILINE | re.DOTALL)
        if re.search(r"^`{3,}\{code-cell\}", examples.sub("", text), re.MULTILINE):
            raise BuildError(f"{path.name} has code cells: start it with the template's header")
        return None
    try:
        return Chapter(path.stem, jupytext.reads(text, fmt="md:myst"))
    except Exception as error:  # jupytext has no common class for its parsing errors
        raise BuildError(f"{path.name}: {' '.join(str(error).split())}") from None


def page_of(name: str) -> Path:
    """Find the file of the chapter that a user names."""
    names = sorted(path.stem for path in CHAPTERS.glob("*.md"))
    if name not in names:
        raise BuildError(f"NAME={name} is not a chapter. {suggestion(name, names)}")
    return CHAPTERS / f"{name}.md"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Suggest the choice that is nearest to a misspelt word, or else list them all."""
    choices = list(choices)
    if nearest := difflib.get_close_matches(word.lower(), choices, n=1):
        return f"Did you mean {nearest[0]}?"
    return f"Choose from: {', '.join(choices)}." if choices else "There are none."


def pages_in(toc: object) -> Iterator[Path]:
    """Give the files that a table of contents lists, in order."""
    if isinstance(toc, list):
        for entry in toc:
            yield from pages_in(entry)
    elif isinstance(toc, dict):
        for key, value in toc.items():
            if key not in ("root", "file"):
                yield from pages_in(value)
            elif (page := ROOT / f"{value.removesuffix('.md')}.md").is_file():
                yield page
            else:
                raise BuildError(f"_toc.yml lists {value}, but there is no such page")


def book_toc() -> dict[str, object]:
    return yaml.safe_load(files.read_text(ROOT / "_toc.yml"))


def new_chapter(name: str, root: Path = ROOT) -> Path:
    """Copy the template and its paper file, and list the copy after the last paper."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise BuildError(f"NAME={name} must be lower-case letters, digits and _, as in NAME=smith")
    page = root / "chapters" / f"{name}.md"
    if page.exists():
        raise BuildError(f"chapters/{name}.md exists already")
    toc = files.read_text(root / "_toc.yml")
    marker = re.search(r"^( *)# make new-chapter", toc, re.MULTILINE)
    if not marker:
        raise BuildError("_toc.yml has lost its '# make new-chapter' line")
    template = (root / "tools" / "template.md").read_text(encoding="utf-8")
    if not (paper := root / "papers" / f"{name}.yaml").exists():  # a referee may have written it
        files.write(paper, (ROOT / "tools" / "template.yaml").read_bytes())
    files.write(page, template.replace("CHAPTER_NAME", name))
    entry = f"{marker[1]}- file: chapters/{name}\n"
    files.write(root / "_toc.yml", toc[: marker.start()] + entry + toc[marker.start() :])
    return page
