"""`make chapter`, as a reader uses it."""

import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar

from tools.editions import BOOK, BUILD, ROOT
from tools.files import read_tree

RUN = BUILD / "runs" / "alw-test_rerun"


@pytest.fixture
def rerun(tmp_path):
    """Call `make chapter` from another folder, with these parameters."""

    def run(parameters: str, name: str = "alw") -> subprocess.CompletedProcess[str]:
        (tmp_path / "test_rerun.yaml").write_text(parameters)
        command = ["make", "-sC", ROOT, "chapter", f"NAME={name}", "PARAMS=test_rerun.yaml"]
        environment = os.environ | {"PWD": str(tmp_path), "MAKEFLAGS": ""}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    yield run
    shutil.rmtree(RUN, ignore_errors=True)


def test_new_parameters_give_a_page_and_tables_and_leave_the_book(rerun):
    book = read_tree(BOOK.html), (BOOK.folder / "claims.csv").read_bytes()
    result = rerun(
        "configurations: [{alpha: 0.7, beta: 1.3, theta: 2.1}]\n"
        "sample_sizes: [37, 83]\nreplications: 30\nseed: 11\n"
    )
    assert result.returncode == 0, result.stderr
    assert "A rerun with other parameters" in (RUN / "html/chapters/alw.html").read_text("utf-8")
    assert "What was changed" in (RUN / "html/chapters/alw.html").read_text("utf-8")
    tables = [table.decode() for table in read_tree(RUN / "tables").values()]
    assert any(",37," in table and ",83," in table for table in tables)
    assert (read_tree(BOOK.html), (BOOK.folder / "claims.csv").read_bytes()) == book


def test_intervals_are_fitted_by_the_lessons_on_them_and_refused_by_the_papers(rerun, tmp_path):
    (tmp_path / "seen.csv").write_text("from,to,n\n,1,9\n1,2,14\n2,3,11\n3,5,8\n5,,3\n")
    own = "data_file: seen.csv\ndata_options: {column: from, upper: to, count: n}\n"
    assert "no left or interval censoring" in rerun(own).stderr
    result = rerun(own + "replications: 20", "censoring")
    assert result.returncode == 0, result.stderr
    folder = RUN.with_name("censoring-test_rerun")
    fits = pd.read_csv(folder / "tables/censoring-yours.csv", index_col=0)
    shutil.rmtree(folder)
    best = minimize_scalar(
        lambda scale: (
            -np.log(-np.diff(np.exp(-np.array([0, 1, 2, 3, 5, np.inf]) / scale)))
            @ [9, 14, 11, 8, 3]
        ),
        bounds=(1, 5),
    )
    assert fits.loc["exponential", "AIC"] == pytest.approx(2 + 2 * best.fun)


@pytest.mark.parametrize(
    ("name", "parameters", "named"),
    [
        ("awl", "seed: 1", "Did you mean alw?"),
        ("alw", "replicatons: 10", "Did you mean replications?"),
        ("alw", "seed: [1", "not valid YAML"),
        ("alw", "replications: 0", "replications"),
        ("alw", "configurations: [{alpha: 1, beta: 1, theta: -2}]", "theta"),
        ("alw", "data_file: absent.csv", "absent.csv"),
    ],
)
def test_bad_parameters_are_refused_in_one_line(rerun, name, parameters, named):
    result = rerun(parameters, name)
    message = [line for line in result.stderr.splitlines() if not line.startswith("make")]
    assert result.returncode != 0
    assert len(message) == 1 and named in message[0], result.stderr
