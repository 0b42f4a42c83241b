"""Laying out the source tree that Jupyter Book renders."""

from pathlib import Path

import nbformat
import yaml

from tools import files, ledger, verdicts
from tools.editions import ROOT, Edition
from tools.execution import Job

_RUN_INDEX = """# A run of one chapter

```{tableofcontents}
```
"""
_RUN_REFERENCES = """# References

```{bibliography}
```
"""


def run_toc(name: str) -> dict[str, object]:
    """Give the table of contents of a run: the chapter, and the works that it cites."""
    chapters = [{"file": f"chapters/{name}"}, {"file": "references"}]
    return {"format": "jb-book", "root": "index", "chapters": chapters}


def stage(
    edition: Edition,
    toc: dict[str, object],
    pages: list[Path],
    jobs: dict[Path, Job],
    claims: list[ledger.LedgerRow],
) -> set[str]:
    """Write the edition's source tree, and return the names of the files that changed."""

    tree: dict[str, str | bytes] = {
        "_toc.yml": yaml.safe_dump(toc),
        "ledger/claims.csv": ledger.as_csv(claims),
        **{name: (ROOT / name).read_bytes() for name in ("_config.yml", "references.bib")},
        **files.read_tree(ROOT / "_static", "_static/"),
        **files.read_tree(ROOT / "examples", "examples/"),  # a link to one becomes a download
        **files.read_tree(ROOT / "papers", "papers/"),
        **_beside_pages(pages),
    }
    if edition.only:
        tree |= {"index.md": _RUN_INDEX, "references.md": _RUN_REFERENCES}
    else:
        tree |= verdicts.pictures(claims, edition.folder / "pictures")

    titles = {job.chapter.name: job.chapter.title for job in jobs.values()}
    for page in pages:
        name = page.relative_to(ROOT).with_suffix("").as_posix()
        if job := jobs.get(page):
            tree[f"{name}.ipynb"] = _notebook(edition, job)
            tree |= files.read_tree(job.side_files, f"{name}/")
        else:
            tree[f"{name}.md"] = verdicts.fill(files.read_text(page), claims, titles)
    return files.mirror(edition.source, tree)


def _beside_pages(pages: list[Path]) -> dict[str, bytes]:
    """Read the other files in the pages' folders: the images and examples that they include."""
    found = {}
    for folder in {page.parent.relative_to(ROOT) for page in pages} - {Path()}:
        for name, content in files.read_tree(ROOT / folder, f"{folder}/").items():
            if not name.endswith((".md", ".ipynb")):
                found[name] = content
    return found


def _notebook(edition: Edition, job: Job) -> str:
    """Write an executed chapter. A rerun with other parameters opens with what has changed."""
    from tools import changes  # slow to load, and no chapter need wait for it

    is_rerun = edition.only and edition.parameters
    return nbformat.writes(changes.with_opening(job.page(), job) if is_rerun else job.page())
