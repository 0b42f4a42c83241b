"""A chapter run by hand, in a notebook that shows Markdown but knows nothing of MyST."""

import json
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from IPython import InteractiveShell

Shown = Callable[[object, str], str]  # writes a glued value in the format of its role

GLUE_ROLE = re.compile(r"\{glue:text\}`([^`:]+)(?::([^`]*))?`")
_FENCE = re.compile(r"(`{3,}|:{3,})(?:\{([\w-]+)\})? *(.*)")
_TITLED = ("admonition", "table", "rubric")
_SILENT = ("div", "solution-end", "only", "figure")

# jupyterlab-myst shows a role that it does not know as a bare span of its content.
_FILL = """((values) => {
  const notebook = element.closest(".jp-Notebook") ?? window.document.body;
  for (const span of notebook.querySelectorAll(".jp-MarkdownCell span:not([class], :has(*))")) {
    const role = span.dataset.glue ?? span.textContent;
    if (Object.hasOwn(values, role)) [span.dataset.glue, span.textContent] = [role, values[role]];
  }
})(%s)"""


def is_live() -> bool:
    """Whether a reader runs the notebook, and not the book's build."""
    return "ipykernel" in sys.modules and not os.environ.get("LIFELIB_OUTPUT")


def ipython_shell() -> "InteractiveShell | None":
    """Give the IPython shell that runs us, if any, without importing IPython."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


class _Fence(NamedTuple):
    marks: str  # which will close it, too
    directive: str | None  # None for a block of code

    def closing(self, line: str) -> str:
        """Give what the `line` that closes it becomes."""
        if self.directive is None:
            return line
        return "\n</details>" if self.directive == "dropdown" else ""


def _opening(directive: str, argument: str) -> str:
    if directive == "dropdown":
        return f"<details><summary>Show: {argument}</summary>\n"
    if directive in _TITLED:
        return f"**{argument}**\n"
    return "" if directive in _SILENT else f"**{directive.removesuffix('-start').title()}**\n"


def ordinary(myst: str) -> str:
    """Turn MyST into ordinary Markdown: directives become headings, and references text."""
    lines: list[str] = []
    opened: list[_Fence] = []
    for line in myst.splitlines():
        is_target = re.match(r"\([\w-]+\)=$", line)
        is_option = opened and re.match(r":\w+:", line)
        if opened and line.rstrip() == opened[-1].marks:
            lines.append(opened.pop().closing(line))
        elif opened and opened[-1].directive is None:
            lines.append(line)
        elif fence := _FENCE.fullmatch(line):
            marks, directive, argument = fence.groups()
            opened.append(_Fence(marks, directive))
            lines.append(_opening(directive, argument) if directive else line)
        elif not is_target and not is_option:
            lines.append(_inline(line))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def _inline(line: str) -> str:
    """Turn the labels of equations, roles and links within the book into plain text."""
    line = re.sub(r"^\$\$ \(([\w-]+)\)$", r"\\tag{\1}\n$$", line)
    line = re.sub(r"\{eq\}`([^`]+)`", r"(\1)", line)
    line = re.sub(r"\{[a-z:]+\}`([^`<]+?)(?: <[^`]+>)?`", r"*\1*", line)
    line = re.sub(r"(?<!\\)\[([^\[\]]+)\]\((?:#|\.\./|/)[^)]*\)", r"\1", line)
    return re.sub(r"^: ", "— ", line)  # a definition


def _prose_of_this_notebook() -> list[str]:
    """Give the paragraphs of the notebook that Jupyter says it is running; none elsewhere."""
    name = Path(os.environ.get("JPY_SESSION_NAME", "")).name  # the kernel starts in its folder
    try:
        text = Path(name).read_text(encoding="utf-8")
        if name.endswith(".ipynb"):
            cells = json.loads(text)["cells"]
            text = "\n\n".join(c["metadata"].get("myst") or "".join(c["source"]) for c in cells)
    except (OSError, ValueError, KeyError):
        return []
    return text.split("\n\n")


def filling(fresh: Mapping[str, object], shown: Shown) -> str:
    """Write a script that puts these values into JupyterLab's view of the text."""
    values = {}
    for role in GLUE_ROLE.finditer("\n".join(_prose_of_this_notebook())):
        key, spec = role.groups()
        if key in fresh:
            values[key if spec is None else f"{key}:{spec}"] = shown(fresh[key], spec)
    return _FILL % json.dumps(values) if values else ""


def glued(fresh: Mapping[str, object], known: Mapping[str, object], shown: Shown) -> str:
    """Fill in the sentences that quote the `fresh` values. One that none quotes is just named."""
    lines, quoted = [], set()
    for paragraph in _prose_of_this_notebook():
        for sentence in re.split(r"(?<=[.?]) (?=[A-Z])|\n", paragraph):
            keys = {role[1] for role in GLUE_ROLE.finditer(sentence)}
            quoted |= keys
            if keys & fresh.keys() and keys <= known.keys():
                filled = GLUE_ROLE.sub(lambda r: f"**{shown(known[r[1]], r[2])}**", sentence)
                lines.append(_inline(filled))
    lines += [f"`{key}` = {shown(value, '')}" for key, value in fresh.items() if key not in quoted]
    return "\n>\n".join(f"> {line}" for line in lines)
