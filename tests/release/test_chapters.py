"""A chapter made from the released template runs on a released file of parameters."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RECORD = json.loads((Path(__file__).with_name("stored") / "record.json").read_text("utf-8"))
LEDGER = ["paper", "id", "kind", "where", "printed", "computed", "tolerance", "verdict", "note"]


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", RECORD["parameters"])
def test_a_chapter_keeps_its_parameters(name):
    text = (ROOT / "chapters" / f"{name}.md").read_text(encoding="utf-8")
    cell = re.search(r"tags: \[[^]]*parameters.*?```", text, re.S)[0]
    assert set(RECORD["parameters"][name].split()) <= set(re.findall(r"^(\w+) =", cell, re.M))


def test_a_user_s_chapter_is_built_with_a_user_s_parameters(stored, tmp_path):
    project = tmp_path / "project"
    for folder in "tools", "_static":
        shutil.copytree(ROOT / folder, project / folder)
    for name in "_config.yml", "_toc.yml", "references.bib":
        shutil.copy(ROOT / name, project)
    (project / "chapters").mkdir()
    shutil.copy(stored / "smith.md", project / "chapters")
    command = ["chapter", "--name=smith", "--params=parameters.yaml", f"--caller={stored}"]
    done = subprocess.run(
        [sys.executable, "-m", "tools", *command],
        cwd=project,
        env=os.environ | {"LIFELIB_CACHE": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr

    run = project / "_build/runs/smith-parameters"
    claims = rows(run / "claims.csv")
    assert list(claims[0])[: len(LEDGER)] == LEDGER
    assert [claim["where"] for claim in claims if claim["verdict"] != "confirmed"] == ["eq 5"]
    assert sum(claim["kind"] == "cell" for claim in claims) == 6
    assert len(rows(run / "tables/smith-your-data.csv")) == 3
    assert "your 13 values of hours" in (run / "html/chapters/smith.html").read_text("utf-8")
