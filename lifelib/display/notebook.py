"""A chapter run by hand, in a notebook that shows Markdown but knows nothing of MyST."""

import json
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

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


def _opening(directive: str, argument: str) -> str:
    if directive == "dropdown":
        return f"<details><summary>Show: {argument}</summary>\n"
    if directive in _TITLED:
        return f"**{argument}**\n"
    return "" if directive in _SILENT else f"**{directive.removesuffix('-start').title()}**\n"


def ordinary(myst: str) -> str:
    """MyST as ordinary Markdown: directives become headings, and references become text."""
    lines: list[str] = []
    opened: list[tuple[str, str | None]] = []  # each fence, and its directive unless it is code
    for line in myst.splitlines():
        fence = _FENCE.fullmatch(line)
        if opened and line.rstrip() == opened[-1][0]:
            directive = opened.pop()[1]
            lines.append({None: line, "dropdown": "\n</details>"}.get(directive, ""))
        elif opened and opened[-1][1] is None:
            lines.append(line)
        elif fence:
            opened.append((fence[1], fence[2]))
            lines.append(_opening(fence[2], fence[3]) if fence[2] else line)
        elif not re.match(r"\([\w-]+\)=$", line) and not (opened and re.match(r":\w+:", line)):
            lines.append(_inline(line))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def _inline(line: str) -> str:
    line = re.sub(r"^\$\$ \(([\w-]+)\)$", r"\\tag{\1}\n$$", line)
    line = re.sub(r"\{eq\}`([^`]+)`", r"(\1)", line)
    line = re.sub(r"\{[a-z:]+\}`([^`<]+?)(?: <[^`]+>)?`", r"*\1*", line)
    line = re.sub(r"(?<!\\)\[([^\[\]]+)\]\((?:#|\.\./|/)[^)]*\)", r"\1", line)
    return re.sub(r"^: ", "— ", line)  # a definition


def _prose_of_this_notebook() -> list[str]:
    """The paragraphs of the notebook that Jupyter says it is running; none elsewhere."""
    name = Path(os.environ.get("JPY_SESSION_NAME", "")).name  # the kernel starts in its folder
    try:
        text = Path(name).read_text(encoding="utf-8")
        if name.endswith(".ipynb"):
            cells = json.loads(text)["cells"]
            text = "\n\n".join(c["metadata"].get("myst") or "".join(c["source"]) for c in cells)
    except (OSError, ValueError, KeyError):
        return []
    return text.split("\n\n")


def filling(fresh: Mapping[str, object], shown: Callable[[object, str], str]) -> str:
    """A script that puts these values in JupyterLab's view of the text, if that quotes any."""
    roles = GLUE_ROLE.finditer("\n".join(_prose_of_this_notebook()))
    values = {r[0].split("`")[1]: shown(fresh[r[1]], r[2]) for r in roles if r[1] in fresh}
    return _FILL % json.dumps(values) if values else ""


def glued(
    fresh: Mapping[str, object], known: Mapping[str, object], shown: Callable[[object, str], str]
) -> str:
    """The sentences that quote the `fresh` values, filled in; failing that, names and values."""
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
