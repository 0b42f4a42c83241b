"""A formula is confirmed, refuted or left open for the right reasons."""

from math import exp, factorial, gamma, isnan

import mpmath as mp
import numpy as np
import pytest

import lifelib
from lifelib.chapter import series, terms_needed
from lifelib.chapter.paper import Paper
from lifelib.claims.properties.atlas import atlas
from lifelib.compat.precise import Precise, derivative


@pytest.fixture
def paper():
    return Paper("test", "weibull", [{"shape": 1, "scale": 2}, {"shape": 2.5, "scale": 0.7}])


def right(r, shape, scale):
    return scale**r * gamma(1 + r / shape)


def wrong(r, shape, scale):
    return scale**r * gamma(1 + r * shape)  # right where the shape is 1


def truth(d, r):
    return d.moment(r)


@pytest.mark.parametrize(
    ("printed", "more", "verdict"),
    [
        (right, {}, "confirmed"),
        (right, {"lost": "A sign"}, "confirmed"),
        (wrong, {}, "not_reproduced"),
        (wrong, {"corrected": right}, "refuted"),
        (wrong, {"second": right}, "refuted"),
        (wrong, {"corrected": wrong}, "not_reproduced"),
        (wrong, {"corrected": right, "lost": "A slash"}, "unreadable"),
        (None, {"corrected": right, "lost": "All of it"}, "unreadable"),
        (lambda d, r: right(r, **d.params) * (1 + 1e-6), {"second": right}, "refuted"),
        (lambda: 1 / 0, {"second": right}, "refuted"),
        (lambda d, r: right(r, **d.params) + 1j, {"second": right}, "refuted"),
    ],
)
def test_verdict(paper, printed, more, verdict):
    assert paper.formula("eq 3", "moment", printed, truth, **more).verdict == verdict


def test_an_equation_has_one_row_and_its_correction_another(paper):
    for _ in range(2):
        paper.formula("eq 3", "moment", wrong, truth, corrected=right)
    rows = paper.frame()[["where", "verdict"]].to_numpy().tolist()
    assert rows == [["eq 3", "refuted"], ["eq 3 corrected", "confirmed"]]


def test_a_check_that_cannot_be_made_is_an_error(paper):
    with pytest.raises(ValueError, match="not defined"):
        paper.formula("eq 1", "", right, lambda: np.nan)
    with pytest.raises(ValueError, match="no values are given for k"):
        paper.formula("eq 1", "", lambda k: k, truth)
    with pytest.raises(ValueError, match="say what is lost"):
        paper.formula("eq 1", "", None, truth)


@pytest.mark.parametrize(
    ("holds", "second", "verdict"),
    [
        (True, None, "confirmed"),
        (False, None, "not_reproduced"),
        (False, False, "refuted"),
        (False, True, "not_reproduced"),
        (True, False, "not_reproduced"),
    ],
)
def test_a_statement_is_refuted_only_twice_over(paper, holds, second, verdict):
    assert paper.statement("abstract", "so", holds, "", second=second).verdict == verdict


def test_a_weibull_hazard_can_rise_but_no_bathtub_is_found(paper):
    family = atlas([paper.model(shape=k, scale=1) for k in (0.5, 2)])
    paper.shapes("abstract", "increasing bathtub", family)
    assert paper.frame().verdict.tolist() == ["confirmed", "not_reproduced"]


def test_series_are_summed_only_if_they_converge():
    assert series(lambda k: 1 / factorial(k)) == pytest.approx(exp(1), rel=1e-14)
    assert isnan(series(lambda k: (-1.0) ** k))
    assert isnan(series(lambda k: (-2.0) ** k))
    assert isnan(series(lambda k: 1 / k, 1))
    assert series(lambda k: 0.9**k, 2) == pytest.approx(8.1, rel=1e-12)
    with mp.workdps(30):  # its terms reach 4e7
        assert series(lambda k: mp.mpf(-20) ** k / mp.factorial(k)) == pytest.approx(
            exp(-20), rel=1e-9, abs=0
        )
    assert terms_needed(lambda k: 0.5**k, 2, error=2**-10) == 10


def test_the_precise_side_matches_the_exponential_by_hand():
    d, times = lifelib.model("exponential")(scale=2), [1.0, 5.0]
    assert float(Precise(d.model, d.params).pdf(3)) == pytest.approx(exp(-1.5) / 2, rel=1e-14)
    assert derivative(lambda e: e.loglik(times), d, "scale") == pytest.approx(-2 / 2 + 6 / 4)
