"""The opening of a rerun's page: what was changed, and what came of it."""

import json
from collections import Counter
from collections.abc import Iterable

import nbformat
import pandas as pd

from lifelib.chapter.lesson import STUDY_FILE
from lifelib.display.prose import VERDICT_LABELS, number, plain
from lifelib.display.tables import table
from lifelib.distributions.model import glyph
from tools import ledger
from tools.editions import BOOK, BUILD
from tools.execution import Job

_CELL = ["configuration", "n", "method", "parameter"]
_MEASURES = {"bias": "bias", "rmse": "RMSE", "median_abs_error": "median error"}
_UNFOLDED = 24  # rows


def with_opening(page: nbformat.NotebookNode, job: Job) -> nbformat.NotebookNode:
    """Put the opening under the page's title."""
    for cell in page.cells:
        lines = cell.source.split("\n") if cell.cell_type == "markdown" else []
        if titles := [i for i, line in enumerate(lines) if line.startswith("# ")]:
            lines.insert(titles[0] + 1, f"\n{opening(job, own_run(job))}\n")
            cell.source = "\n".join(lines)
            break
    return page


def own_run(job: Job) -> Job | None:
    """Find the chapter with the book's parameters, if it was executed with the present code."""
    name = job.chapter.name
    for folder in BOOK.executed / name, BUILD / "runs" / name / "executed" / name:
        own = Job(job.chapter, {}, folder)
        if own.is_current:
            return own
    return None


def opening(job: Job, own: Job | None) -> str:
    defaults = job.chapter.defaults
    changed = [
        (plain(name), _as_typed(defaults[name]), _as_typed(value))
        for name, value in job.parameters.items()
        if value != defaults[name]
    ]
    frame = pd.DataFrame(changed, columns=["Parameter", "The book", "This run"])
    blocks = [
        "## This rerun",
        _table(frame, "What was changed.", "changes") if changed else "No parameter differs.",
        *_study(job, own),
        *_verdicts(job, own),
    ]
    if own is None:
        command = f"`make`, or `make chapter NAME={job.chapter.name}`,"
        blocks.append(f"To see the book's own results beside these, run {command} and rerun.")
    blocks.append("The text below is the book's. Its tables and figures are those of this run.")
    return "\n\n".join(blocks)


def _as_typed(value: object) -> str:
    if value is None:
        return "none"
    return plain(json.dumps(value, ensure_ascii=False).replace('"', ""))


def _table(frame: pd.DataFrame, caption: str, name: str) -> str:
    return table(frame, caption, f"this-rerun-{name}", folded=len(frame) > _UNFOLDED).markdown


def _read_study(job: Job | None) -> pd.DataFrame | None:
    if job is None or not (job.side_files / STUDY_FILE).is_file():
        return None
    return pd.read_csv(job.side_files / STUDY_FILE)


def _study(job: Job, own: Job | None) -> list[str]:
    """Show each cell of the study, beside the book's where it has the same."""
    ours, books = _read_study(job), _read_study(own)
    if ours is None:
        return []
    blocks = []
    runs = {"": ""}  # the suffix of each run's columns, and of their headings
    if books is not None:
        ours = ours.merge(books, "left", on=_CELL, suffixes=("", "_book"))
        matched = ours.dropna(subset="replications_book")
        if len(matched):
            runs["_book"] = ", book"
            blocks.append(_ratios(matched))
        else:
            blocks.append("No cell of this study is in the book's own.")
    shown = {
        "config.": ours.config,
        "$n$": ours.n,
        "method": ours.method.str.upper(),
        "parameter": [f"{glyph(r.parameter)} = {number(r.true)}" for r in ours.itertuples()],
    }
    for measure, name in _MEASURES.items():
        for suffix, run in runs.items():
            pairs = zip(ours[measure + suffix], ours[f"{measure}_se{suffix}"], strict=True)
            shown[name + run] = [_with_error(*pair) for pair in pairs]
    caption = "Each cell of the study. Monte Carlo errors are in brackets."
    return [*blocks, _table(pd.DataFrame(shown), caption, "cells")]


def _with_error(value: float, error: float) -> str | None:
    return None if pd.isna(value) else f"{number(value, '.3g')} ({number(error, '.2g')})"


def _ratios(matched: pd.DataFrame) -> str:
    cells = matched.groupby(["method", "parameter"], sort=False).size().rename("cells")
    frame = cells.to_frame()
    for measure in ("rmse", "median_abs_error"):
        ratios = matched[measure] / matched[f"{measure}_book"]
        frame[_MEASURES[measure]] = ratios.groupby([matched.method, matched.parameter]).median()
    frame = frame.reset_index()
    frame = frame.assign(method=frame.method.str.upper(), parameter=frame.parameter.map(glyph))
    caption = "This run's errors as multiples of the book's: the median over the cells of both."
    formats = dict.fromkeys(frame.columns[-2:], ".2f")
    return table(frame, caption, "this-rerun-ratios", formats=formats).markdown


def _counted(verdicts: Iterable[str]) -> list[int]:
    counts = Counter(verdicts)
    return [counts[verdict] for verdict in VERDICT_LABELS]


def _differences(ours: dict[str, str], books: dict[str, str]) -> str:
    moved = [
        (plain(id), VERDICT_LABELS[verdict], VERDICT_LABELS[ours[id]])
        for id, verdict in books.items()
        if ours.get(id, verdict) != verdict
    ]
    if not moved:
        return "Every claim that both runs judge has the same verdict in both."
    frame = pd.DataFrame(moved, columns=["Claim", "The book", "This run"])
    return _table(frame, "The verdicts that differ.", "differences")


def _verdicts_of(job: Job) -> dict[str, str]:
    return {claim["id"]: claim["verdict"] for claim in ledger.merge([job.side_files])}


def _verdicts(job: Job, own: Job | None) -> list[str]:
    """Count the verdicts of this run, and set them against the book's if that has been run."""
    ours = _verdicts_of(job)
    if not ours:
        return []
    frame = pd.DataFrame({"Verdict": VERDICT_LABELS.values(), "This run": _counted(ours.values())})
    caption = "The rows of the ledger, by verdict."
    if own is None:
        return [_table(frame, caption, "verdicts")]
    books = _verdicts_of(own)
    frame["The book, on the same claims"] = _counted(books[id] for id in books if id in ours)
    frame["The book, in all"] = _counted(books.values())
    return [_table(frame, caption, "verdicts"), _differences(ours, books)]
