"""What a rerun's page says first, and where its buttons lead."""

import jupytext
import pandas as pd
import pytest

from lifelib.chapter.lesson import STUDY_FILE
from tools import changes, repository
from tools.chapters import Chapter
from tools.execution import Job

TEXT = "# T\n\n```{code-cell}\n:tags: [parameters]\n\nseed = 1\nworkers = None\n```\n"


def executed(folder, parameters, errors, verdict):
    job = Job(Chapter("k", jupytext.reads(TEXT, "md:myst")), parameters, folder)
    job.side_files.mkdir(parents=True)
    (job.side_files / "claims.csv").write_text(f"paper,id,verdict\nk,one,{verdict}\n")
    cell = {"config": 1, "method": "mle", "parameter": "alpha", "true": 2, "replications": 9}
    names = "bias", "rmse", "median_abs_error"
    cell |= {f"{name}_se": 0.01 for name in names}
    rows = [cell | {"configuration": c, "n": n} | dict.fromkeys(names, e) for c, n, e in errors]
    pd.DataFrame(rows).to_csv(job.side_files / STUDY_FILE)
    return job


def test_cells_are_matched_by_their_true_values_and_size(tmp_path):
    book = executed(tmp_path / "a", {}, [("A", 20, 0.2), ("B", 50, 7.0)], "confirmed")
    given = {"seed": 2, "workers": None}
    run = executed(tmp_path / "b", given, [("A", 20, 0.3), ("A", 50, 0.1)], "not_reproduced")
    text = changes.opening(run, book)
    assert "| seed | 1 | 2 |" in text and "workers" not in text
    assert "| MLE | α | 1 | 1.50 | 1.50 |" in text
    assert "| 0.3 (0.01) | 0.2 (0.01) |" in text and "| 0.1 (0.01) | — |" in text
    assert "| one | ✓ confirmed | ≠ not reproduced |" in text
    assert "To see the book's own results" in changes.opening(run, None)


@pytest.mark.parametrize("name", ["", "owner/name"])
def test_the_repository_comes_from_the_environment(monkeypatch, name):
    monkeypatch.setenv("GITHUB_REPOSITORY", name)
    monkeypatch.setenv("GITHUB_SHA", "abc")
    monkeypatch.delenv("GITHUB_SERVER_URL", raising=False)
    assert repository.from_environment() == ((name, "abc") if name else None)
