"""Render the staged pages with Jupyter Book and LaTeX. Sphinx's warnings are errors."""

import gc
import re
import shutil
import subprocess
from importlib import import_module

import yaml

from tools import files
from tools.editions import ROOT, BuildError, Edition
from tools.repository import Repository

_TOLERABLE_OVERHANG = 30  # points by which a box may reach into the margin


def forget(edition: Edition) -> None:
    """Make Sphinx read every page again."""
    shutil.rmtree(edition.folder / "doctrees", ignore_errors=True)


def start_afresh(edition: Edition) -> None:
    """Drop the rendered pages too: Sphinx keeps those that have left the contents."""
    forget(edition)
    shutil.rmtree(edition.html, ignore_errors=True)


def load_ahead() -> None:
    """Import what rendering needs, which takes seconds, while a chapter still runs."""
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    for module in "tools.changes", "jupyter_book.sphinx", *config["sphinx"]["config"]["extensions"]:
        import_module(module)


def render_html(
    edition: Edition, substitutions: dict[str, str], repository: Repository | None = None
) -> None:
    _sphinx(edition, "html", substitutions, book_repository=list(repository or ()))
    if edition.pdf.is_file():
        files.write(edition.html / edition.pdf.name, edition.pdf.read_bytes())


def require_latex() -> None:
    for program in ("xelatex", "latexmk"):
        if not shutil.which(program):
            raise BuildError(f"The PDF needs {program}: see 'The PDF' in docs/building.md")


def render_pdf(edition: Edition, substitutions: dict[str, str]) -> None:
    _sphinx(edition, "latex", substitutions)
    folder = edition.folder / "latex"
    command = ["latexmk", "-norc", "-xelatex", "-interaction=nonstopmode", "-halt-on-error", "-g"]
    failed = subprocess.run([*command, "book.tex"], cwd=folder, capture_output=True).returncode
    log = (folder / "book.log").read_text(encoding="utf-8", errors="replace")
    if failed:
        (folder / "book.aux").unlink(missing_ok=True)  # a torn one would fail the next run too
        error = re.search(r"^!.*(\n.*){0,10}", log, re.MULTILINE)
        raise BuildError(f"{error[0] if error else ''}\nLaTeX failed: see {folder / 'book.log'}")
    files.write(edition.pdf, (folder / "book.pdf").read_bytes())
    for fault in latex_faults(log):
        print(f"{folder / 'book.tex'}: {fault}")


def latex_faults(log: str) -> list[str]:
    """List missing glyphs, undefined references, and boxes that reach well into the margin."""
    faults = re.findall(r"^Missing character: .*|^LaTeX Warning: .*undefined.*", log, re.MULTILINE)
    boxes = re.finditer(r"^Overfull \\[hv]box \(([\d.]+)pt too.*", log, re.MULTILINE)
    faults += [box[0] for box in boxes if float(box[1]) > _TOLERABLE_OVERHANG]
    return list(dict.fromkeys(faults))


def _sphinx(edition: Edition, builder: str, substitutions: dict[str, str], **more: object) -> None:
    from jupyter_book.sphinx import build_sphinx

    gc.set_threshold(200_000)  # Sphinx's nodes all live to the end, so collecting is in vain
    settings: dict[str, object] = {
        "external_toc_path": str(edition.source / "_toc.yml"),
        "latex_individualpages": False,
        "myst_substitutions": substitutions,
        "book_is_partial": edition.only is not None,
        "book_pdf": edition.pdf.name if edition.pdf.is_file() else "",
        "html_theme_options": {"announcement": edition.banner},
        **more,
    }
    outcome = build_sphinx(
        edition.source,
        edition.folder / builder,
        doctreedir=edition.folder / "doctrees",
        path_config=str(edition.source / "_config.yml"),
        noconfig=True,
        confoverrides=settings,
        builder=builder,
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )
    if outcome:
        forget(edition)  # or the next build would skip the faulty page, and pass
        reason = f": {outcome}" if isinstance(outcome, Exception) else ": see the warnings above"
        raise BuildError(f"Rendering failed{reason}")
