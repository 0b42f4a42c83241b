"""Files with two ends, ages at entry and covariates."""

import numpy as np
import pytest
from scipy import stats

from lifelib.claims.checking import check_paper

INF, ENDS = np.inf, {"column": 1, "upper": 2}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("from,to\n,5\n2.5,7\n4,4\n9,", ENDS),
        ("from;to\n0;5\n2,5;7\n4;4\n9;Inf", ENDS),
        ("L\tR\nNA\t5\n2.5\t7\n4\t4\n9\tNA", ENDS),
        ("-inf,5\n2.5,7\n4,4\n9,inf", ENDS),
        ("Last Inspected,End,State F or S\n0,5,F\n2.5,7,F\n4,4,F\n6,9,S", ENDS),
    ],
)
def test_an_empty_end_is_censored_on_its_side(read, content, options):
    assert np.array_equal(read(content, **options).ends, [[0, 2.5, 4, 9], [5, 7, 4, INF]])


def test_entries_counts_and_covariates_stay_with_their_rows(read):
    text = "in,t,dead,n,age,arm\n0,0,0,1,9,x\n1,5,1,2,60,none\n0,7,0,3,50,drug\n2,9,1,1,40,drug"
    with pytest.warns(UserWarning, match="suspended at 0"):
        sample = read(text, entry="in", event="dead", count="n", covariates={"scale": ["Age,arm"]})
    assert sample.entry.tolist() == [1, 0, 2] and sample.count.tolist() == [2, 3, 1]
    assert [term.name for term in sample.design.terms] == ["scale:age", "scale:arm[none]"]
    assert sample.design.columns["age"].tolist() == [60, 50, 40]


def test_levels_that_differ_only_in_spelling_are_warned_of(read):
    with pytest.warns(UserWarning, match="'drug' and 'Drug' are two levels"):
        read("t,arm\n5,drug\n7,Drug\n9,none", covariates={"scale": "arm"})


def test_a_life_table_takes_entries(read):
    sample = read("a,t,f,s\n1,5,2,1\n3,7,1,0", entry="a", column="t", count="f", suspensions="s")
    assert sample.entry.tolist() == [1, 3, 1, 3]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("a,b\n1,2\n5,3", ENDS, "line 3: '3' is below the other end"),
        ("a,b\n1,2\nNA,NA", ENDS, "line 3.*nor is the other end"),
        ("a,b\n1,2\n,0", ENDS, "line 3.*positive"),
        ("a,b\n1,2\n-1,3", ENDS, "line 3.*positive"),
        ("a,b,dead\n1,2,1\n3,,1", ENDS | {"event": 3}, "line 3.*no end for a failure"),
        ("a,t\n1,2\n5,3", {"entry": 1}, "line 3: '5' is an entry after"),
        ("a,t\n1,2\n,3", {"entry": 1}, "line 3: a value is missing"),
        ("a,t\n1,2\n-1,3", {"entry": 1}, "line 3.*not an age"),
        ("a,b,c\n1,2,0\n,3,3", ENDS | {"entry": 3}, "line 3.*entry after"),
        ("t,x\n1,2\n3,NA\n4,5", {"covariates": {"scale": "x"}}, "line 3.*missing value of 'x'"),
        ("t,x\n1,a\n3,\n4,b", {"covariates": {"scale": "x"}}, "line 3.*missing value of 'x'"),
        ("t,x\n1,2\n3,4", {"column": 1, "covariates": {"scale": "t"}}, "different columns"),
        ("entry,age\n60,71\n65,80", {}, "give --entry entry if"),
        ("lower,upper\n,7\n3,9\n4,5", {}, "give --column lower --upper upper"),
        ("lower,upper\n1,7\n3,9\n4,5", {}, "biased: give --column lower --upper upper"),
    ],
)
def test_bad_rows_are_refused_by_line(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_a_paper_is_not_judged_as_if_its_intervals_were_exact(tmp_path):
    (tmp_path / "d.csv").write_text("a,b\n1,2\n3,9\n5,6")
    data = stats.CensoredData.interval_censored([1, 3, 5], [2, 9, 6])
    right = stats.expon.fit(data, floc=0)[1]
    for scale, verdict in (right, "confirmed"), (3, "refuted"):
        row = f"{{estimates: {{scale: {scale:.2f}}}}}"
        fits = f"[{{table: 1, data: {{file: d.csv, column: a, upper: b}}, rows: [{row}]}}]"
        (tmp_path / "p.yaml").write_text(f"version: 1\nmodel: exponential\nfits: {fits}")
        (claim,) = check_paper(tmp_path / "p.yaml", 1, 60).ledger.claims.values()
        assert claim.verdict == verdict
