"""`make chapter`, as a reader uses it."""

import os
import shutil
import subprocess

import pytest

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
