"""A page's `start`, `bounds` and `censoring`."""

from pathlib import Path

import matplotlib
import pandas as pd
import pytest

import lifelib
from lifelib import chapter
from tools.chapters import read_chapter

ROOT = Path(__file__).parents[2]
TRUTH = {"shape": 2, "scale": 1}
DESIGN = {"configurations": [TRUTH], "sample_sizes": [20], "replications": 30, "seed": 1}
USUAL = {"methods": ["mle", "ad"], "start": "truth", "bounds": "default", "censoring": None}
BOX = {"shape": (0, 9)}
CELL = {"table": 1, "row": 1, "config": 1, "n": 20, "method": "mle", "parameter": "shape"}
PRINTED = {"statistic": "mse", "printed": "0.19", "reading": "clean", "note": ""}
ROWS = pd.DataFrame([CELL | TRUTH | PRINTED])


def opened(**changes):
    with matplotlib.rc_context():
        return chapter.Chapter("k", "weibull", [TRUTH], DESIGN | USUAL | changes)


@pytest.mark.parametrize("bounds", ["default", {"shape": [0, 9]}])
def test_the_usual_protocol_is_stated_and_judges(bounds, capsys):
    paper = opened(bounds=bounds)
    paper.simulation(ROWS, paper.run(start="truth", bounds=BOX), 30, "")
    assert len(paper.claims) == 1
    assert "shape from 0 up to 9" in capsys.readouterr().out


@pytest.mark.parametrize(
    "change",
    [
        {"start": "default"},
        {"start": {"shape": 1, "scale": 3}},
        {"bounds": None},
        {"bounds": {"shape": [1.9, 2.1]}},
        {"censoring": {"scheme": "type1", "time": 1}},
        {"censoring": {"scheme": "progressive", "fraction": 0.3}},
    ],
)
def test_another_protocol_means_what_it_does_to_simulate_and_judges_nothing(change, capsys):
    paper = opened(methods=["mle"], **change)
    study = paper.run(start="truth", bounds=BOX)
    protocol = {"start": "truth", "bounds": BOX} | change
    pd.testing.assert_frame_equal(study, lifelib.simulate("weibull", **DESIGN, **protocol))
    assert paper.simulation(ROWS, study, 30, "").empty
    assert not paper.claims and not paper.covers(ROWS, 30)
    assert "no verdict" in capsys.readouterr().out


def test_censoring_leaves_out_the_methods_that_cannot_take_it(capsys):
    study = opened(censoring={"scheme": "type2", "fraction": 0.3}).run(start="truth")
    assert set(study.method) == {"mle"}
    said = capsys.readouterr().out
    assert "Type II, of 30% of the units" in said and "censored samples: AD" in said


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"start": "true"}, "truth"),
        ({"bounds": "none"}, "bounds must be like"),
        ({"bounds": {"shap": [0, 1]}}, "shap"),
        ({"censoring": 0.3}, "censoring must be like"),
        ({"censoring": {"scheme": "type1", "time": 1}, "methods": ["ad"]}, "use mle"),
    ],
)
def test_a_bad_protocol_is_refused_before_any_work(change, named):
    with pytest.raises(ValueError, match=named):
        opened(**change)


def test_every_page_with_a_study_takes_a_protocol():
    pages = [*ROOT.glob("chapters/*.md"), ROOT / "tools/template.md"]
    studies = [c for c in map(read_chapter, pages) if c and "configurations" in c.defaults]
    assert len(studies) >= 7
    for page in studies:
        assert {"start", "bounds", "censoring"} <= page.defaults.keys(), page.name
        assert any(".run(" in cell.source for cell in page.code_cells), page.name
