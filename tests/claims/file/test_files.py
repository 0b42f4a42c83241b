"""Reading a paper's file: its errors, its schema, and the report on it."""

import json
import re
from pathlib import Path

import jsonschema
import pytest

from lifelib.cli.main import main
from lifelib.display.report import review
from lifelib.messages import hint
from lifelib.reading.yaml_files import read_yaml

ROOT = Path(__file__).parents[3]


def test_all_errors_come_in_one_run_each_with_its_line(tmp_path, capsys):
    (tmp_path / "p.yaml").write_text(r"""version: 1
model: weibull
titel: A paper
formulas:
  - {where: 1, mean: scael}
  - {where: 2, mean: '$a/$', corrected: 'scale*'}
  - {where: 3, maen: scale}
values:
  - {table: 1, columns: [shape, scale, mean], rows: [1 2, 1 2 x]}
shapes: [{where: abstract, hazard: rising}]
fits:
  - table: 2
    data: [1,250, 2,300, 3,100, 980, 1,720]
    rows: [{estimates: {shape: 1}}]
""")
    assert main(["check", str(tmp_path / "p.yaml"), "--output", str(tmp_path / "out")]) == 2
    errors = capsys.readouterr().err
    lines = [int(line) for line in re.findall(r"^lifelib: error: .*?line (\d+)", errors, re.M)]
    assert lines == [3, 5, 6, 6, 7, 9, 9, 10, 13, 14]
    assert "the comma in 1,250 is ambiguous" in errors and not (tmp_path / "out").exists()


@pytest.mark.parametrize("data", ["[1,2,3,4]", "[100,200,300]", "[1.5,2.5, 3]", "1.5 2.5, 3"])
def test_a_list_that_is_not_ambiguous_is_read(check, data):
    dossier = check(f"model: exponential\nfits: [{{table: 1, data: {data!r}, rows: [{{aic: 1}}]}}]"
                    .replace("'[", "[").replace("]'", "]"))  # fmt: skip
    assert dossier.fits["table 1"][0].sample.n == len(re.findall(r"[\d.]+", data))


def test_a_guess_is_offered_only_when_it_is_close():
    assert "did you mean 'alpha'" in hint("alpah", ["alpha", "beta"])
    assert "did you mean" not in hint("mode", ["moment", "median", "mean"])


def test_the_schema_is_current_and_takes_the_example(capsys):
    assert main(["schema"]) == 0
    schema = json.loads(capsys.readouterr().out)
    stored = json.loads((ROOT / "docs/paper.schema.json").read_text(encoding="utf-8"))
    assert schema == stored, "run `lifelib schema > docs/paper.schema.json`"
    for path in [ROOT / "examples/paper.yaml", *ROOT.glob("papers/*.yaml")]:
        jsonschema.validate(json.loads(json.dumps(read_yaml(path))), schema)  # `true:` is a key
    with pytest.raises(jsonschema.ValidationError, match="maen"):
        jsonschema.validate({"version": 1, "formulas": [{"where": 1, "maen": "x"}]}, schema)


def test_the_report_opens_with_the_findings_and_needs_no_network(check):
    page = review.page(
        check("""
        model: {sf: exp(-lam*x)}
        let: {A: exp(-lam*x)}
        formulas:
          - {where: 1, pdf: lam*A}
          - {where: 2, cdf: 1 + A}
          - {where: 3, mean: 'sum(1, k, 0, lam)'}
        """)
    )
    order = ["What does not hold", "Eq 2 (the cdf) does not hold", "What was not checked", "Eq 3"]
    assert sorted(order, key=page.index) == order
    assert page.count("<math") == 7 and "mathcolor=" in page
    assert not re.search(r"https?:|<script|<link", page)
