"""Bounds and starts that were made for other true values are never used in silence."""

import re
from pathlib import Path

import matplotlib
import pandas as pd
import pytest

import lifelib
from lifelib import chapter

TRUTH = {"shape": 2, "scale": 1200}
DESIGN = {"sample_sizes": [20], "methods": ["mle"], "replications": 20, "seed": 1}


@pytest.mark.parametrize(
    "protocol",
    [
        {"bounds": {"scale": (0, 15)}},
        {"bounds": {"scale": (2000, None)}},
        {"bounds": {"scale": (1, 1)}},
        {"start": chapter.RandomStarts(2, {"shape": (0, 9), "scale": (0, 15)})},
    ],
)
def test_a_true_value_outside_the_protocol_is_warned_of(protocol):
    with pytest.warns(UserWarning, match="configuration 1: the true scale, 1200, is outside"):
        lifelib.simulate("weibull", [TRUTH], **DESIGN, **protocol)


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_parameter_may_be_held_at_its_true_value():
    study = lifelib.simulate("weibull", [TRUTH], **DESIGN, bounds={"shape": (2, 2)})
    assert study.bias[0] == pytest.approx(0, abs=1e-12)


def test_a_chapter_says_so_on_its_page(monkeypatch):
    monkeypatch.setattr(chapter.lesson, "say", (said := []).append)
    with matplotlib.rc_context(), pytest.warns(UserWarning):
        lesson = chapter.Lesson(DESIGN | {"configurations": [TRUTH]}, "weibull")
        lesson.simulate(bounds={"scale": (0, 15)})
    assert "{warning}" in said[0] and "outside its bounds" in said[0]


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_box_of_alw_follows_the_true_values():
    text = (Path(__file__).parents[2] / "chapters/alw.md").read_text(encoding="utf-8")
    [cell] = re.findall(r"^papers_box = .*?(?=^```)", text, re.M | re.S)
    truth = {"alpha": 40, "beta": 1200, "theta": 2}
    with matplotlib.rc_context():
        paper = chapter.Chapter("alw", "alw", [truth], DESIGN | {"configurations": [truth]})
    design = paper.published(1, 2, 3, 4, 5).groupby("config")[list(truth)].first()
    exec(cell, names := {"paper": paper, "design": design, "pd": pd})
    assert all(names["box"][name][1] > 4 * value for name, value in truth.items())
    assert abs(names["boxed"].set_index("parameter").median_bias["beta"]) < 600
