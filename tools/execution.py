"""Executing one chapter with papermill, and keeping its outputs for as long as they hold."""

import copy
import hashlib
import json
import logging
import os
import re
import shutil
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import nbformat

from tools import files, kernels
from tools.chapters import Chapter
from tools.editions import BUILD, ROOT, BuildError

_OPENING_CELLS = 4  # imports, parameters, injected parameters, and the cell that judges them
_BLAS_THREADS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


@cache
def library_digest() -> str:
    """A digest of all that every chapter depends on."""
    digest = hashlib.sha256()
    for folder in ("lifelib", "data", "papers"):
        for name, content in files.read_tree(ROOT / folder).items():
            if not name.endswith(".md"):
                digest.update(name.encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()


@dataclass(frozen=True)
class Job:
    """A chapter, its parameters, and the folder that keeps the result."""

    chapter: Chapter
    parameters: dict[str, Any]
    folder: Path
    draft: bool = False
    for_print: bool = False  # each figure is drawn a second time, as PDF

    @property
    def side_files(self) -> Path:
        return self.folder / self.chapter.name

    @property
    def key(self) -> str:
        """A digest of what the outputs depend on. Prose and cell metadata are not in it."""
        code = [
            (cell.source, "parameters" in cell.metadata.get("tags", []))
            for cell in self.chapter.code_cells
        ]
        digest = hashlib.sha256(repr((code, self.parameters, library_digest())).encode())
        data_file = (self.chapter.defaults | self.parameters).get("data_file")
        if data_file and (ROOT / data_file).is_file():
            digest.update((ROOT / data_file).read_bytes())
        return digest.hexdigest()

    @property
    def record(self) -> dict[str, Any]:
        """The key and the cost of the last execution; empty if there was none."""
        try:
            return json.loads((self.folder / "record.json").read_text())
        except (OSError, ValueError):
            return {}

    @property
    def is_current(self) -> bool:
        record = self.record
        return record.get("key") == self.key and record.get("for_print", False) >= self.for_print

    def page(self) -> nbformat.NotebookNode:
        """The chapter's present text, with the stored outputs of its code."""
        stored = nbformat.read(self.folder / "outputs.ipynb", as_version=4)
        executed = [cell for cell in stored.cells if cell.cell_type == "code"]
        injected = [c for c in executed if "injected-parameters" in c.metadata.get("tags", [])]
        results = (cell for cell in executed if cell not in injected)

        page = copy.deepcopy(self.chapter.notebook)
        page.metadata.pop("jupytext", None)
        page.metadata["language_info"] = stored.metadata.language_info
        cells = []
        for cell in page.cells:
            cells.append(cell)
            if cell.cell_type == "code":
                result = next(results)
                cell.execution_count = result.execution_count
                cell.outputs = [out for out in result.outputs if out.get("name") != "stderr"]
                if "parameters" in cell.metadata.get("tags", []):
                    cells += injected
        for index, cell in enumerate(cells):
            cell.id = f"cell-{index}"  # random ids would make every page look changed
        page.cells, page.nbformat_minor = cells, 5
        return page


def execute(job: Job, cores: int) -> float:
    """Execute a chapter and return the seconds it took. A failure leaves the last result alone.

    This sets the environment of the kernel through its own, so give it a process to itself.
    """
    name, key, began = job.chapter.name, job.key, time.monotonic()
    partial = job.folder.with_name(f".{name}")
    shutil.rmtree(partial, ignore_errors=True)
    (partial / name).mkdir(parents=True)
    os.environ.update(
        dict.fromkeys(_BLAS_THREADS, "1"),
        LIFELIB_OUTPUT=str(partial / name),
        LIFELIB_CACHE=os.environ.get("LIFELIB_CACHE", str(BUILD / "cache")),
        LOKY_MAX_CPU_COUNT=str(cores),
        LIFELIB_DRAFT="1" if job.draft else "",
        LIFELIB_PRINT="1" if job.for_print else "",
        JUPYTER_PREFER_ENV_PATH="1",
        MPLBACKEND="module://matplotlib_inline.backend_inline",
    )
    if not sys.stderr.isatty():
        os.environ["TQDM_DELAY"] = "inf"  # a log has no use for a progress bar
    kernels.start_server()
    import papermill  # while the server does its own imports

    logging.getLogger("papermill").setLevel(logging.ERROR)
    nbformat.write(job.chapter.notebook, partial / "input.ipynb")
    sockets, log = tempfile.TemporaryDirectory(), partial / "kernel.log"
    try:
        notebook = papermill.execute_notebook(
            str(partial / "input.ipynb").replace("{", "{{").replace("}", "}}"),  # it is a template
            None,
            job.parameters,
            kernel_name="python3",
            cwd=str(ROOT),
            progress_bar=False,
            request_save_on_cell_execute=False,
            stderr_file=sys.stderr,
            kernel_manager_class=kernels.manager(sockets.name, log),
        )
    except papermill.PapermillExecutionError as error:
        raise BuildError(_failure(job, error)) from None
    except RuntimeError as error:  # the kernel died, or never started
        raise BuildError(f"{name}: {error} (details in {log})") from None
    finally:
        sockets.cleanup()

    seconds = time.monotonic() - began
    nbformat.write(notebook, partial / "outputs.ipynb")
    record = {"key": key, "cost": seconds * cores, "for_print": job.for_print}
    files.write(partial / "record.json", json.dumps(record))
    (job.folder / "record.json").unlink(missing_ok=True)
    shutil.rmtree(job.folder, ignore_errors=True)
    partial.rename(job.folder)
    return seconds


def _failure(job: Job, error: Any) -> str:
    """One line for a value that the chapter refuses, and the traceback for a fault in its code."""
    name = job.chapter.name
    traceback = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
    if job.parameters and error.ename == "ValueError":
        message = f"{name}: {' '.join(error.evalue.split())}"
        if error.exec_count <= _OPENING_CELLS:
            return message
        details = job.folder.with_name(f"{name}.log")
        files.write(details, traceback)
        return f"{message} (details in {details})"
    return f"{traceback}\n{name}: code cell {error.exec_count} raised {error.ename}"
