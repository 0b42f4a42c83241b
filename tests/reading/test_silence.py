"""Nothing that bears on a fit is left out, and nothing else is read as a time, without a word."""

import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart

from lifelib.reading.datasets import DATA

CASES = Path(__file__).with_name("cases")
TIMES = [12.5, 30, 41.2, 77, 103.4, 150]
LISTED = "".join(f"{time}\n" for time in TIMES)
TAGGED = "unit,hours\n" + "".join(f"P{i},{time}\n" for i, time in enumerate(TIMES))
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def column(*values, number_format=None, results=()):
    """A workbook of one column. `results` are what Excel would have saved for its formulas."""
    book = openpyxl.Workbook()
    for line, value in enumerate(["hours", *values], 1):
        cell = book.active.cell(line, 1, value)
        cell.number_format = number_format or cell.number_format
    source, buffer = zipfile.ZipFile(io.BytesIO(saved(book))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            xml = source.read(name).decode().replace("<v />", "<v></v>").replace("<v/>", "<v></v>")
            for place, result in dict(results).items():
                kind = ' t="str"' if isinstance(result, str) else ""
                before, found, after = xml.partition(f'<c r="{place}"><f>')
                if found:
                    after = after.replace("<v></v>", f"<v>{result}</v>", 1)
                    xml = f'{before}<c r="{place}"{kind}><f>{after}'
            archive.writestr(name, xml)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "n"),
    [
        ((CASES / "hash-ids.csv").read_text(), 5),
        ("unit,hours\n#A1,12.5\nA2,30\n", 2),
        ("#A1,12.5\nA2,30\nA3,7\n", 3),
        ("unit hours\nA1 12.5\n#A2 30\nA3 7\n", 3),
        ("# pumps, 2024\nunit,hours\nA1,12.5\n# checked, twice\nA2,30\n", 2),
        ((CASES / "quoted-note.csv").read_text(), 3),
        ('hours,note\n12.5,"a\n# b\n12\nc"\n30,ok\n', 2),
    ],
)
def test_every_row_is_read(read, content, n):
    assert read(content, ignore="note" if "note" in content else None).n == n


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("hours,zustand\n5,kaputt\n7,läuft\n9,kaputt", {}, "'zustand' is not used.*--event"),
        ("hours,why\n5,seal\n7,\n9,valve", {}, "'why' is not used"),
        ("hours,note\n5,leaked\n7,still running", {}, "'note' is not used"),
        ("hours,failed on\n5,2021-03-01\n7,\n9,2021-04-01", {}, "'failed on' is not used"),
        ("hours,k\n5,2\n7,1\n9,2", {"column": 1}, "'k' is not used.*count.*entry"),
        ("hours,initial voltage\n50,2.5\n70,1.5", {"column": 1}, "'initial voltage' is not used"),
        ("t,status,censor\n5,1,0\n7,0,0", {"event": 2}, "'censor' is not used"),
        ("t,intakt\n5,1\n7,0", {"event": 2}, "1 or true is read as a failure"),
        ("t,s\n5,failed\n7,failure\n9,ok", {"event": "s=failed"}, "'failure' is read as censored"),
        ("t,s\n5,seal\n7,running\n9,runing", {"event": "s!=running"}, "'runing' is read as a fail"),
        ("hours,n\n5,1\n7,2\n9,3", {}, "'n' is not used"),
        ("f,s\nNA,5\n7,9", {"suspensions": 2}, "line 2: a gap in column 'f'"),
        ("hours,mode\n5,M1\n7,M2\n9,M0", {}, "'mode' is not used"),
        ("Operator,Smith\nTemp,25\n\nid,time\na,5\nb,7", {}, "above the header in line 4"),
        ("t\n5\n# 7\n9", {}, "line 3.*comment"),
        ("unit,strength\nA1,pending\nA2,7\nA3,9", {}, "line 2 is taken for the header"),
        ("t\n1\n2\n3", {}, "'3' is the sum"),
    ],
)
def test_what_may_matter_is_warned_of(read, content, options, message):
    with pytest.warns(UserWarning, match=f"data.csv: .*{message}"):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ((CASES / "dates.csv").read_text(), {}, "holds dates.*end date less the start date"),
        ("1;01.03.2021;15.01.2022\n2;09.03.2021;30.06.2023\n3;20.04.2021;1.1.2024", {}, "dates"),
        ("unit,in,out\n17,20210301,20220115\n5,20210309,20230630", {}, "holds dates"),
        ("serial,name\n1007,a\n1312,b\n1100,c", {}, "numbers the units"),
        ("pump,site\n101,a\n102,b\n103,c\n104,a\n105,b", {}, "numbers the units"),
        ("Entry age,age\n60,71\n65,80", {}, "'Entry age'.*entered the study"),
        ("start,stop,event\n0,7,1\n3,9,0", {"column": 2, "event": 3}, "'start'.*entered"),
        ("Last Inspected,State F or S,State End Time\n0,F,7\n3,F,9", {}, "last seen working"),
        ("t,s\n5,F\n7,LC\n9,RC", {"event": "s=F"}, "'lc'.*--upper"),
        ("t,s\n5,seal\n7,ok", {"event": "s=seal,vale"}, "never holds 'vale'"),
        ("t,s\n5,seal\n7,\n9,ok", {"event": "s!=ok"}, "line 3: the status is missing"),
        ("t,s\n0,F\n7,S", {"event": "s"}, "line 2.*positive"),
        ("time,unit\n5,h\n7,days", {}, "several units"),
        ("# time,censored\n5,1\n7,0", {"event": 2}, "may mean censored"),
        ("failures,suspensions\n5,6\n7,8", {"column": "all"}, "as failures"),
        ("failures,suspensions\n5,6\n7,8", {"count": 1}, "--suspensions"),
        ("Failures\n5\n6\nSuspensions\n7\n8", {}, "line 4.*looks censored"),
        ("t\n5\n7\nMean\n6", {}, "line 4.*with the value that it labels"),
        ("t,s\n5,1\n7,0\n9,1\n11,0\n32,2", {"event": "s=1"}, "line 6: '32' is the sum"),
        ("time\n1:30:00\n2.5", {}, "line 3.*no duration"),
    ],
)
def test_what_is_likely_to_matter_is_refused(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


@pytest.mark.parametrize("ignore", ["k,site", ["k", 3]])
def test_an_ignored_column_is_not_warned_of(read, ignore):
    assert read("hours,k,site\n5,1,north\n7,0,south", ignore=ignore).failures == 2


@pytest.mark.parametrize(
    "content",
    [
        *(
            f"{TAGGED}{label},414.1\n"
            for label in ("Total", "Summe", "Итого", "合計", "Jumlah", "")
        ),
        *(f"{TAGGED}{label},69.0\n" for label in ("Moyenne", "Rata-rata")),
        f"{TAGGED}Mean,69.02\nn,6\n",
        f"{TAGGED}Zwischensumme,414.1\nP7,20\nP8,31\n",
        f"hours\n{LISTED}414.1\n",
        f"{LISTED}69.01667\n",
        f"hours\n{LISTED}\n69\n",
        column(*TIMES, 414.1),
    ],
    ids=lambda content: repr(content[-22:]) if isinstance(content, str) else "pasted as a value",
)
def test_a_summary_is_no_lifetime(read, content):
    with pytest.raises(ValueError, match="line [789]: .*delete the line"):
        read(content)


@pytest.mark.parametrize("error", ["#DIV/0!", "#NV", "#WERT!", "#¡VALOR!", "#Н/Д", "#NOM?", "#N/B"])
@pytest.mark.parametrize("form", ["{}\n5\n7", "strength\n{}\n5", "t\n5\n{}\n7", "t;id\n5;a\n{};b"])
def test_an_error_value_is_neither_a_comment_nor_a_header(read, error, form):
    with pytest.raises(ValueError, match="error value"):
        read(form.format(error))


@pytest.mark.parametrize(
    "below",
    [
        ["=SUM(A2:A7)"],
        [None, "=AVERAGE($A$2:$A$7)", "=STDEV(A2:A7)"],
        ["=QUARTILE(A2:A7,1)", "=QUARTILE(A2:A7,3)"],
        ["=A2+A3+A4+A5+A6+A7", "=A8/6"],
        ["=SUBTOTAL(109,Table1[hours])"],
    ],
)
@pytest.mark.parametrize("results", [{}, {"A8": 414.1, "A9": 69.02}])
def test_a_workbook_s_summaries_are_left_out(read, below, results):
    with pytest.warns(UserWarning, match="left out"):
        assert read(column(*TIMES, *below, results=results)).times.tolist() == TIMES


def test_formulas_that_give_times_or_nothing(read):
    formulas = ["=B2-SUM(A$1:A1)", "=B3-SUM(A$1:A2)", '=IF(B4="","",B4)', '=IF(B5="","",B5)']
    book = column(*formulas, results={"A2": 5.5, "A3": 7, "A4": "", "A5": ""})
    assert read(book).times.tolist() == [5.5, 7]


@pytest.mark.parametrize(
    "content",
    [
        column(*(datetime.timedelta(hours=h) for h in (1.5, 36.25, 2000))),
        column(1.5 / 24, 36.25 / 24, 2000 / 24, number_format="h:mm"),
        "run\n1:30:00\n1 day, 12:15:00\n2000:00:00",
    ],
    ids=["[h]:mm", "h:mm", "text"],
)
def test_durations_are_hours(read, content):
    with pytest.warns(UserWarning, match="1.5 hours"):
        assert read(content).times.tolist() == [1.5, 36.25, 2000]


def test_a_chart_counts_among_the_sheets(read):
    book = openpyxl.Workbook()
    book.active.append([5])
    book.create_sheet("other").append([7])
    book.create_chartsheet("chart", 0).add_chart(BarChart())
    assert [read(saved(book), sheet=i).times[0] for i in (2, 3)] == [5, 7]
    with pytest.raises(ValueError, match="is a chart"):
        read(saved(book), sheet=1)


@pytest.mark.parametrize("path", sorted(DATA.glob("datasets/*.csv")), ids=lambda path: path.stem)
def test_the_book_s_data_sets_raise_no_alarm(read, path):
    assert read(path.read_bytes()).n == len(path.read_text().split()) - 1
