"""The manual's examples run, and its lists are those of the code."""

import re
import shlex
from pathlib import Path

import jupytext
import matplotlib
import pytest

import lifelib
from lifelib import limits
from lifelib.claims.checking import check_paper
from lifelib.claims.file.keys import STATISTICS
from lifelib.claims.truth.kinds import KINDS
from lifelib.cli.main import main
from lifelib.distributions.generators import GENERATORS
from lifelib.expressions.functions import FUNCTIONS
from lifelib.simulation.measures import MEASURES

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.M | re.S)


@pytest.mark.parametrize("line", blocks("command-line", "sh") + blocks("own-model", "sh"))
def test_the_commands_run(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = [str(ROOT / w) if w.startswith("data/") else w for w in shlex.split(line)]
    assert main(words[1:]) == 0


def test_the_how_to_of_survival_data_runs():
    names = {}
    exec("".join(blocks("survival-data", "python")), names)
    assert names["fit"].status == names["trial"].status == "converged" and names["p"].converged


def test_the_steps_of_the_how_to_make_the_example(tmp_path):
    *steps, pasted, without_a_model = blocks("checking-a-paper", "yaml")
    example = (ROOT / "examples/paper.yaml").read_text(encoding="utf-8")
    assert set("".join(steps).splitlines()) <= set(example.splitlines())
    (tmp_path / "p.yaml").write_text(pasted)
    assert [c.verdict for c in check_paper(tmp_path / "p.yaml").ledger.claims.values()] == [
        "confirmed"
    ] * 6
    (tmp_path / "p.yaml").write_text(without_a_model)
    [claim] = check_paper(tmp_path / "p.yaml").flagged
    assert "which it contains" in claim.printed


def test_the_template_chapter_runs_and_finds_its_one_error(tmp_path, monkeypatch):
    (tmp_path / "papers").mkdir()
    (tmp_path / "papers/smith.yaml").write_bytes((ROOT / "tools/template.yaml").read_bytes())
    monkeypatch.chdir(tmp_path)
    template = (ROOT / "tools/template.md").read_text(encoding="utf-8")
    names = {}
    with matplotlib.rc_context():
        for cell in jupytext.reads(template.replace("CHAPTER_NAME", "smith"), "md:myst").cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
                names["workers"] = 1
    claims = names["paper"].claims.values()
    assert [claim.where for claim in claims if claim.verdict != "confirmed"] == ["eq 5"]
    assert sum(claim.kind == "cell" for claim in claims) == 6


def test_the_lists_are_whole():
    lists = {
        "own-model": GENERATORS,
        "paper-file": [*KINDS, *STATISTICS, *MEASURES],
        "formulas": FUNCTIONS,
    }
    missing = [
        f"name `{word}` in docs/{name}.md"
        for name, words in lists.items()
        for word in words
        if f"`{word}`" not in page(name)
    ]
    assert not missing, "; ".join(missing)
    assert sorted(re.findall(r"autofunction:: lifelib\.(\w+)", page("api"))) == lifelib.__all__
    for name, value in vars(limits).items():
        assert not name.startswith("MAX_") or f" {value:,} " in page("limits"), name
