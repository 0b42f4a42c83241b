import csv

import numpy as np
import pandas as pd
import pytest

from lifelib.display import plain, table, to_csv
from lifelib.display.tables import csv_text
from tools.ledger import as_csv


def cells(values, **options):
    lines = repr(table(pd.DataFrame({"a": values}), "Caption", "t", **options)).splitlines()
    return [line[2:-2] for line in lines[1:]]


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([1.23456, -0.5, np.nan], ["--:", "1.235", "−0.500", "—"]),
        ([257.2901, 99.1], ["--:", "257.29", "99.10"]),
        ([0.2, 1.5], ["--:", "0.2", "1.5"]),
        ([10, 6000], ["--:", "10", "6,000"]),
        ([2.5e-9, np.inf], ["--:", r"$2.50{\times}10^{-9}$", "∞"]),
        (["+8.2691", "< 0.001"], ["--:", "+8.2691", "< 0.001"]),
        (["a|b", "two\nlines", None], [":--", r"a\|b", "two lines", "—"]),
        ([True, False], [":--", "yes", "no"]),
    ],
)
def test_columns_are_aligned_and_rounded(values, shown):
    assert cells(values) == shown


@pytest.mark.parametrize("chosen", [".0%", "{:.0%}", lambda value: f"{value:.0%}"])
def test_a_column_takes_a_format(chosen):
    assert cells([0.256, np.nan], formats={"a": chosen}) == ["--:", "26%", "—"]


def test_bad_names_are_refused():
    with pytest.raises(ValueError, match="'b'"):
        cells([1], formats={"b": "d"})
    with pytest.raises(ValueError, match="cannot name"):
        table(pd.DataFrame(), "Caption", "../up")


def test_a_table_links_to_its_csv_with_every_digit(tmp_path, monkeypatch):
    monkeypatch.setenv("LIFELIB_OUTPUT", str(tmp_path / "alw"))
    shown = table(pd.DataFrame({"a": [1 / 3]}), "Caption", "fits", folded=True)
    assert "<alw/fits.csv>" in shown.markdown and "online-only" in shown.markdown
    assert (tmp_path / "alw/fits.csv").read_text() == f"a\n{1 / 3}\n"


def test_csv_guards_formulas_and_leaves_numbers(tmp_path):
    values = ["=1+1", "@SUM(A1)", "-2+3", "-0.2", "+8.2691", "-1e-5", -3, "text"]
    to_csv(pd.DataFrame({"=header": values}), tmp_path / "t.csv")
    written = [row[0] for row in csv.reader((tmp_path / "t.csv").read_text().splitlines())]
    assert written == ["'=header", "'=1+1", "'@SUM(A1)", "'-2+3", *map(str, values[3:])]
    assert [path.name for path in tmp_path.iterdir()] == ["t.csv"]


def test_a_table_s_csv_holds_text_and_no_escapes(tmp_path, monkeypatch):
    monkeypatch.setenv("LIFELIB_OUTPUT", str(tmp_path))
    texts = ["λ → ∞, α → ∞", "$5 a_b $6", "a\\b"]
    frame = pd.DataFrame({plain("x_1"): [*map(plain, texts), r"$a\,b$", plain("=1")], "n": 7})
    table(frame, "Caption", "t")
    with open(tmp_path / "t.csv", encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert (header, rows) == (["x_1", "n"], [[text, "7"] for text in [*texts, r"$a\,b$", "'=1"]])


@pytest.mark.parametrize("where", ["eq\r3", "eq\r\n3", 'eq "3"\n'])
def test_a_line_break_stays_inside_its_cell(where):
    claim = {"where": where, "verdict": "confirmed"}
    quoted = where.replace('"', '""')
    for text in csv_text(pd.DataFrame([claim])), as_csv([claim], list(claim)):
        assert text == f'where,verdict\n"{quoted}",confirmed\n'
