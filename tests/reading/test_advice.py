"""A user who pastes a message's advice into the command gets the right sample, and its fit."""

import json
import re
import shlex
import warnings
from pathlib import Path

import pytest

from lifelib.cli.main import main
from lifelib.cli.options import command_line
from lifelib.reading.samples import READER_OPTIONS, read_sample

CASES = Path(__file__).with_name("cases")
OFFER = re.compile(r"(?:give|or|else) ((?:--\w+ (?:'[^']*'|[^\s;]*[^\s;,]) ?)+)(?:if ([^,;]*))?")
FAILED, CENSORED = [12, 30, 77], [41, 95]


def follow(path, known="", given=""):
    """Follow the messages' advice until there is none, and give the options and the sample.

    Of several offers, the user takes the one that holds what they `know`, or else the first.
    """
    words = shlex.split(given)
    for _ in range(4):
        parsed = vars(command_line().parse_args(["fit", str(path), *words]))
        try:
            with warnings.catch_warnings(action="error"):
                return words, read_sample(path, **{name: parsed[name] for name in READER_OPTIONS})
        except (ValueError, UserWarning) as message:
            offers = list(OFFER.finditer(str(message)))
            assert offers, message
            words += shlex.split(next((o for o in offers if known in o[0]), offers[0])[1])
    raise AssertionError(f"the advice has no end: {words}")


def units(sample):
    """Give the times of the failures, and those of the censored units."""
    times, failed = sample.units()
    return times[failed].tolist(), times[~failed].tolist()


# The estimates are SciPy's.
@pytest.mark.parametrize(
    ("name", "known", "given", "shape", "scale"),
    [
        ("censor-column", "'0' marks a failure", "", 1.257922, 4755.491),
        ("censor-column", "'0' marks a failure", "--event Censor", 1.257922, 4755.491),
        ("failure-modes", "", "", 2.672350, 14403.516),
        ("failure-modes", "", "--event outcome=seal,valve", 2.672350, 14403.516),
        ("side-by-side", "", "", 1.495850, 935.4718),
    ],
)
def test_the_advice_gives_the_right_fit(name, known, given, shape, scale, capsys):
    words, _ = follow(CASES / f"{name}.csv", known, given)
    assert main(["fit", str(CASES / f"{name}.csv"), "--model", "weibull", "--json", *words]) == 0
    found = json.loads(capsys.readouterr().out)["params"]
    assert found == pytest.approx({"shape": shape, "scale": scale}, rel=1e-6)


def test_a_unit_suspended_at_zero_adds_nothing(capsys):
    line = [
        "fit",
        str(CASES / "zero-suspension.csv"),
        "--model=weibull",
        "--event=status",
        "--json",
    ]
    with warnings.catch_warnings(action="always"):
        assert main(line) == 0
    printed = capsys.readouterr()
    assert "1 unit suspended at 0" in printed.err
    found = json.loads(printed.out)["params"]
    assert found == pytest.approx({"shape": 1.148363, "scale": 147.1712}, rel=1e-6)


def test_points_among_semicolons_are_asked_about():
    with pytest.raises(ValueError, match="line 1: '1.250'.*--decimal"):
        read_sample(CASES / "points-no-header.csv", event=2)
    sample = read_sample(CASES / "points-no-header.csv", event="2=1", decimal=",")
    assert units(sample) == ([980, 1250, 3100], [1720, 2300])


def table(name, failed, censored):
    """Write `FAILED` and `CENSORED` as CSV, with these two marks in a column of this name."""
    rows = [(12, failed), (41, censored), (30, failed), (95, censored), (77, failed)]
    return "".join(f'{time},"{mark}"\n' for time, mark in [("hours", name), *rows])


NAMES = "Censor CENS cnsr Cens. censored? is_censored RightCensored censoring_status Zensiert"
NAMES += " censuré censurado Censure susp Suspended alive survived still_running not_failed c OK"


@pytest.mark.parametrize("name", [*NAMES.split(), "status (1=censored)"])
@pytest.mark.parametrize("marks", [("0", "1"), ("1", "0"), ("no", "yes"), ("FALSE", "TRUE")])
def test_a_name_that_may_invert_the_status_is_never_taken_bare(name, marks, tmp_path):
    (path := tmp_path / "t.csv").write_text(table(name, *marks), encoding="utf-8")
    with pytest.raises(ValueError, match="may mean censored"):
        read_sample(path, event=name)
    assert units(follow(path, f"'{marks[0].lower()}' marks")[1]) == (FAILED, CENSORED)


@pytest.mark.parametrize("name", ["status", "Censor", "Ergebnis der Prüfung", "-x", "a=b", "all"])
@pytest.mark.parametrize(
    "marks",
    [
        ("F", "RC"),
        ("F", "C"),
        ("dead", "alive"),
        ("Failed", "Right Censored"),
        ("seal leak", "still running"),
        ("0", "1"),
        ("1", "0"),
    ],
)
def test_a_status_is_found_under_any_name(name, marks, tmp_path):
    (path := tmp_path / "t.csv").write_text(table(name, *marks), encoding="utf-8")
    known = f"'{marks[0]}' marks"
    if (name, marks) != ("status", ("0", "1")):  # there 1 is a failure, as the manual says
        assert units(follow(path, known)[1]) == (FAILED, CENSORED)


@pytest.mark.parametrize(
    "marks", [("2", "1"), ("kaputt", "läuft"), ("seal", ""), ("", "+"), ("x", "-"), ("s", "n")]
)
def test_unknown_marks_get_both_readings(marks, tmp_path):
    (path := tmp_path / "t.csv").write_text(table("status", *marks), encoding="utf-8")
    known = f"{repr(marks[0]) if marks[0] else 'a blank'} marks"
    assert units(follow(path, known)[1]) == (FAILED, CENSORED)


LAYOUTS = {
    "Weibull++": "Number in State\tState F or S\tState End Time (hr)\n"
    "1\tF\t12\n2\tF\t30\n3\tS\t41\n",
    "Weibull++, inspected": "Number in State,Last Inspected,State F or S,State End Time,Subset ID\n"
    "1,12,F,12,\n2,30,F,30,\n3,41,S,41,\n",
    "Minitab": "C1\tC2-T\tC3\nMonths\tCensor\tFreq\n12\tF\t1\n30\tF\t2\n41\tC\t3\n",
    "Minitab, two ends": "Start,End,Frequency\n12,12,1\n30,30,2\n41,*,3\n",
    "JMP": "Time,Censor,Freq\n12,0,1\n30,0,2\n41,1,3\n",
    "JMP, two ends": "Time Left,Time Right,Count\n12,12,1\n30,30,2\n41,.,3\n",
    "side by side": "Suspensions;Failures\n41;12\n41;30\n41;30\n",
    "a unit a row": "Failure time,Censored time\n12,NA\nNA,41\n30,\n,41\n30,*\n*,41\n",
    "side by side, in other words": "Failed,Running\n12,41\n30,41\n30,41\n",
    "life table of single failures": "month,failed,censored\n12,1,0\n30,1,0\n30,1,0\n41,0,3\n",
    "life table": "month,failed,censored\n0,0,0\n12,1,0\n30,2,\n41,0,3\n",
    "entry at 0": "entry,hours,dead,qty\n0,12,1,1\n0,30,1,2\n0,41,0,3\n",
    "counts that run 1, 2, 3": "hours,status,count\n12,F,1\n30,F,2\n41,S,3\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layouts_of_other_programs(layout, tmp_path):
    (path := tmp_path / "t.csv").write_text(LAYOUTS[layout])
    words, sample = follow(path, "'0' marks")
    assert units(sample) == ([12, 30, 30], [41, 41, 41])
    assert not (words and layout.startswith("Weibull++"))


def test_minitab_s_samples_side_by_side_may_differ_in_length(read):
    text = "Temp80,Cens80,Temp100,Cens100\n50,F,21,C\n60,C,34,F\n70,F,,\n"
    with pytest.raises(ValueError, match="give --event Cens100;"):
        read(text, column="Temp100")
    with pytest.warns(UserWarning, match="ends at line 3"):
        sample = read(text, column="Temp100", event="Cens100", ignore="Temp80,Cens80")
    assert units(sample) == ([34], [21])
