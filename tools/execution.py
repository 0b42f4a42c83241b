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
from typing import TYPE_CHECKING, NamedTuple

import nbformat

from tools import files, kernels
from tools.chapters import Chapter, has_tag, number_cells
from tools.editions import BUILD, ROOT, BuildError

if TYPE_CHECKING:
    from papermill import PapermillExecutionError

_OPENING_CELLS = 4  # imports, parameters, injected parameters, and the cell that judges them
_BLAS_THREADS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


@cache
def library_digest() -> str:
    """Digest all that every chapter depends on: the library, the data and the papers' files."""
    digest = hashlib.sha256()
    for folder in ("lifelib", "data", "papers"):
        for name, content in files.read_tree(ROOT / folder).items():
            if not name.endswith(".md"):
                digest.update(name.encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()


class Record(NamedTuple):
    """What is kept of a chapter's last execution. The defaults stand for none."""

    key: str = ""
    cost: float | None = None  # in core-seconds
    for_print: bool = False


@dataclass(frozen=True)
class Job:
    """A chapter, its parameters, and the folder that keeps the result."""

    chapter: Chapter
    parameters: dict[str, object]
    folder: Path
    draft: bool = False
    for_print: bool = False  # each figure is drawn a second time, as PDF

    @property
    def side_files(self) -> Path:
        """The folder in which the chapter writes its tables and its claims."""
        return self.folder / self.chapter.name

    @property
    def key(self) -> str:
        """A digest of what the outputs depend on. Prose and cell metadata are not in it."""
        code = [(cell.source, has_tag(cell, "parameters")) for cell in self.chapter.code_cells]
        digest = hashlib.sha256(repr((code, self.parameters, library_digest())).encode())
        data_file = (self.chapter.defaults | self.parameters).get("data_file")
        if isinstance(data_file, str) and (ROOT / data_file).is_file():
            digest.update((ROOT / data_file).read_bytes())
        return digest.hexdigest()

    @property
    def record(self) -> Record:
        try:
            return Record(**json.loads((self.folder / "record.json").read_text()))
        except (OSError, ValueError, TypeError):
            return Record()

    @property
    def is_current(self) -> bool:
        record = self.record
        return record.key == self.key and (record.for_print or not self.for_print)

    def page(self) -> nbformat.NotebookNode:
        """Give the chapter's present text, with the stored outputs of its code."""
        stored = nbformat.read(self.folder / "outputs.ipynb", as_version=4)
        page = copy.deepcopy(self.chapter.notebook)
        page.metadata.pop("jupytext", None)
        page.metadata["language_info"] = stored.metadata.language_info
        page.cells = _with_outputs(page.cells, stored)
        number_cells(page.cells)
        page.nbformat_minor = 5  # the first in which cells have ids
        return page


def _with_outputs(
    cells: list[nbformat.NotebookNode], stored: nbformat.NotebookNode
) -> list[nbformat.NotebookNode]:
    """Give the code cells their stored outputs, and add the cell that papermill injected."""
    executed = [cell for cell in stored.cells if cell.cell_type == "code"]
    injected = [cell for cell in executed if has_tag(cell, "injected-parameters")]
    results = (cell for cell in executed if cell not in injected)
    found = []
    for cell in cells:
        found.append(cell)
        if cell.cell_type == "code":
            result = next(results)
            cell.execution_count = result.execution_count
            cell.outputs = [out for out in result.outputs if out.get("name") != "stderr"]
            if has_tag(cell, "parameters"):
                found += injected
    return found


def execute(job: Job, cores: int) -> float:
    """Execute a chapter and return the seconds it took. A failure leaves the last result alone.

    This sets the environment of the kernel through its own, so give it a process to itself.
    """
    name, key, began = job.chapter.name, job.key, time.monotonic()
    scratch = job.folder.with_name(f".{name}")
    shutil.rmtree(scratch, ignore_errors=True)
    (scratch / name).mkdir(parents=True)
    _set_environment(job, cores, output=scratch / name)
    notebook = _run_papermill(job, scratch)
    seconds = time.monotonic() - began

    nbformat.write(notebook, scratch / "outputs.ipynb")
    record = Record(key, seconds * cores, job.for_print)
    files.write(scratch / "record.json", json.dumps(record._asdict()))
    (job.folder / "record.json").unlink(missing_ok=True)  # so that a half-deleted folder is stale
    shutil.rmtree(job.folder, ignore_errors=True)
    scratch.rename(job.folder)
    return seconds


def _set_environment(job: Job, cores: int, output: Path) -> None:
    os.environ.update(
        dict.fromkeys(_BLAS_THREADS, "1"),
        LIFELIB_OUTPUT=str(output),
        LIFELIB_CACHE=os.environ.get("LIFELIB_CACHE", str(BUILD / "cache")),
        LOKY_MAX_CPU_COUNT=str(cores),
        LIFELIB_DRAFT="1" if job.draft else "",
        LIFELIB_PRINT="1" if job.for_print else "",
        JUPYTER_PREFER_ENV_PATH="1",
        MPLBACKEND="module://matplotlib_inline.backend_inline",
    )
    if not sys.stderr.isatty():
        os.environ["TQDM_DELAY"] = "inf"  # a log has no use for a progress bar


def _run_papermill(job: Job, folder: Path) -> nbformat.NotebookNode:
    kernels.start_server()
    import papermill  # while the server does its own imports

    logging.getLogger("papermill").setLevel(logging.ERROR)
    nbformat.write(job.chapter.notebook, folder / "input.ipynb")
    sockets, log = tempfile.TemporaryDirectory(), folder / "kernel.log"
    try:
        return papermill.execute_notebook(
            str(folder / "input.ipynb").replace("{", "{{").replace("}", "}}"),  # it is a template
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
        raise BuildError(f"{job.chapter.name}: {error} (details in {log})") from None
    finally:
        sockets.cleanup()


def _failure(job: Job, error: "PapermillExecutionError") -> str:
    """Word a failure: one line for a value that the chapter refuses, or else the traceback."""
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
