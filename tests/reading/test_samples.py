import io
import warnings

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifelib.reading import cells, samples, workbooks
from lifelib.reading.samples import read_sample

TIMES = [0.5, 12.25, 3.0, 1400.0]


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0.5\n12.25\n3\n1400",
        "Table 2: pumps, 2024\n\nFailure time\r0.5\r\n12.25\n\n3\n1.4e3\n",
        "time\n0,5\n12,25\n3\n1400\n",
        'time\n0.5\n12.25\n3\n"1,400"\n',
        "unit;Time\nA;0,5\nB;12,25\n;\nC;3\nD;1.400,0\n",
        ",time\n0,0.5\n1,12.25\n2,3\n3,1400\n",
        ",0\n0,0.5\n1,12.25\n2,3\n3,1400\n",
        '"x"\n"1" 0.5\n"2" 12.25\n"3" 3\n"4" 1400\n',
        "id\ttime\n7\t0.5\n9\t12.25\n4\t3\n5\t1400\n",
        "0.5, 12.25, 3,\n1400.",
        "0.5,12.25,3,1400",
        '```\nPumps\n""\ntime\n０．５\n12.25\n3\n1400\n```',
        "0.5, 12.25 3, 1400",
        "Data set 1\n0.5  12.25 3\n1400",
        "# pumps\nx <- c(0.5,12.25,\n  3L, 1400)\n",
        "[1]  0.50 12.25 3.00\n[4] 1400.00\n",
        *("time\n0.5\n12.25\n3\n1400".encode(c) for c in ("utf-8-sig", "utf-16", "utf-16-be")),
        pytest.param(
            workbook(a=[["Pumps"], [], [None, "t"], *([None, t] for t in TIMES)]), id="xlsx"
        ),
    ],
)
def test_each_form_gives_the_clean_result(read, content):
    assert read(content).times.tolist() == TIMES


@pytest.mark.parametrize("flags", ["1 0", "TRUE false", "Failed Censored", "F s", "T F", "1.0 0.0"])
def test_censoring_and_counts(read, flags):
    text = "Hours,Status,N\n5,{},2\n9,{},0\n".format(*flags.split())
    sample = read(text, event="status", count=3)
    assert (sample.label, sample.times.tolist()) == ("Hours", [5, 9])
    assert (sample.event.tolist(), sample.count.tolist()) == ([True, False], [2, 0])


@pytest.mark.parametrize(
    ("content", "message", "way_out", "times"),
    [
        ("a,b\n5,6\n7,8", "line 2.*'a', 'b'.*--column", {"column": "B"}, [6, 8]),
        ("5 6\n7 8", "--column all", {"column": "all"}, [5, 6, 7, 8]),
        ("time\n1,234\n2,500", "line 2.*--decimal", {"decimal": "."}, [1234, 2500]),
        ("1,234\n2,500", "line 1.*--decimal", {"decimal": ","}, [1.234, 2.5]),
        ("id;t\nA;1.234\nB;20", "line 2.*--decimal", {"decimal": ","}, [1234, 20]),
        ("5,1\n7,0", "ambiguous", {"column": 1, "event": 2}, [5, 7]),
        ("t,d\n5,1\n7,0\n8,1", "--event d", {"event": "none"}, [5, 7, 8]),
        ("t,count\n5,3\n7,9", "--count count", {"count": "count"}, [5, 7]),
        pytest.param(workbook(a=[[1]], b=[[2]]), "--sheet", {"sheet": "B"}, [2], id="sheets"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(not used|is read as)")
def test_ambiguity_is_refused_with_a_way_out(read, content, message, way_out, times):
    with pytest.raises(ValueError, match=message):
        read(content)
    assert read(content, **way_out).times.tolist() == times


def test_a_column_named_censored_needs_its_meaning(read):
    text = "t,censored\n5,1\n7,0"
    with pytest.raises(ValueError, match="may mean censored"):
        read(text, event="censored")
    assert read(text, event="censored=0").event.tolist() == [False, True]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no numbers"),
        ("time\nNA\n2\n3", {}, "line 2.*missing"),
        ("time\nabc\n2\n3", {}, "line 2.*not a number"),
        ('time\n2\n""\n3', {}, "line 3.*missing"),
        ("id,time\na,2\nb,\nc,4", {}, "line 3.*missing"),
        ("id,time\na,2\nb,3\nTotal,5", {}, "line 4.*no observation"),
        ("The data are 1.5 2.5\n3.5 4.5 6.1 7.7", {}, "line 1.*not a number"),
        ("12 hours\n5\n6", {}, "line 1.*not a number"),
        ("1.5,,2.5,3", {}, "line 1.*missing"),
        ("time\n2\n\n−3", {}, "line 4.*positive"),
        ("12+\n3\n4", {}, "line 1.*censored"),
        ('t,note\n1,"a\n2,b\n3,c\n', {}, "line 2.*quot"),
        ("t,id\n1,a\n2,5,b\n3,c", {}, "line 3.*3 cells"),
        ("t,e\n1,1\n2,2", {"event": "e"}, "line 3.*1/0"),
        ("t,n\n1,1\n2,2.5", {"count": "n"}, "line 3.*whole"),
        ("t\n1", {"column": "u"}, "no column 'u'.*'t'"),
        ("t\n1", {"encoding": "nope"}, "unknown encoding"),
        (b"PK\x03\x04broken", {}, "workbook"),
        pytest.param(workbook(a=[["t"], [1], ["=A2*2"]]), {}, "line 3", id="unsaved formula"),
    ],
)
def test_refusals_name_the_file_and_the_line(read, content, options, message):
    with pytest.raises(ValueError, match=f"data.csv: .*{message}"):
        read(content, **options)


def test_every_spelling_of_a_failure_s_mark_is_a_failure(read):
    content = "t,status\n1,décès\n2,de\u0301ce\u0300s\n3,Décès.\n4,vivant\n"
    assert read(content, event="status=décès").event.tolist() == [True, True, True, False]


@pytest.mark.parametrize("content", ['t,n\n1.5,2\n3,"1,200"\n', "t;n\n1,5;2\n3;1.200\n"])
def test_the_times_settle_the_decimal_mark_of_the_counts(read, content):
    assert read(content, count="n").count.tolist() == [2, 1200]


def test_a_row_of_units_is_named_and_not_taken_for_the_header(read):
    with pytest.raises(ValueError, match="line 2: 'h' is not a number"):
        read("time,event\nh,\n1.5,true\n3,false\n4,true\n", event="event")


def test_spaces_in_a_pasted_list_are_not_thousands(read):
    assert read("100 200, 300, 400").times.tolist() == [100, 200, 300, 400]


def test_legacy_encodings(read):
    with pytest.warns(UserWarning, match="--encoding"):
        assert read("durée\n1\n2".encode("cp1252")).label == "durée"
    assert read("время\n1\n2".encode("cp1251"), encoding="cp1251").label == "время"


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"1 2 3")))
    assert read_sample("-").times.tolist() == [1, 2, 3]


def test_size_limit_covers_what_a_workbook_unpacks_to(read, monkeypatch):
    packed = workbook(a=[[1]] * 500)
    for module in samples, workbooks:
        monkeypatch.setattr(module, "MAX_FILE_BYTES", len(packed))
    for content in (packed, "1\n" * len(packed)):
        with pytest.raises(ValueError, match="limit"):
            read(content)


@pytest.mark.parametrize(("head", "tail"), [("", ""), ("Pumps\n\ntime\n", "\n\n")])
def test_one_row_too_many_is_refused_before_any_is_split(read, monkeypatch, head, tail):
    monkeypatch.setattr(cells, "MAX_OBSERVATIONS", 50)
    assert read(head + "\n".join(["1.5"] * 50) + tail).n == 50
    monkeypatch.delattr(cells, "_reader")
    with pytest.raises(ValueError, match="past the limit"):
        read(head + "\n".join(["1.5"] * 51) + tail)


PIECES = st.sampled_from(
    [*'\n\n\n,,;\t "#.-10', "2.5", "234", "time", "status", "NA", "c(", ")", "1:30", "susp"]
)
KEYS = st.sampled_from([None, None, None, 1, 2, "time", "all", "none", "2=1", "2!="])
OPTIONS = {"column": KEYS, "event": KEYS, "count": KEYS, "decimal": st.sampled_from(".,")}
OPTIONS |= dict.fromkeys(
    ["suspensions", "upper", "entry", "ignore"], st.sampled_from([None, None, 2, 3])
)


@settings(max_examples=500, derandomize=True, deadline=None, database=None)
@given(
    st.binary() | st.text() | st.lists(PIECES, min_size=4, max_size=40).map("".join),
    st.fixed_dictionaries({}, optional=OPTIONS),
)
def test_any_file_gives_a_sample_or_a_clear_error(read, content, options):
    try:
        with warnings.catch_warnings(action="ignore"):
            sample = read(content, **options)
    except ValueError as error:
        assert "\n" not in str(error)
        assert str(error).split("data.csv: ")[1].count(": ") or "--" in str(error)
    else:
        assert sample.times.min() > 0
