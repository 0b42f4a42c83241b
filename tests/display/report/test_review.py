"""The report: what it says, and that Python and the command line give the same."""

import html
import re
from pathlib import Path

import pytest

import lifelib
from lifelib.cli.main import main
from lifelib.display.report import review

FLAWED = """version: 1
model: {sf: exp(-lam*x)}
formulas:
  - {where: 1, mean: 1/lam}
  - {where: 2, mean: '$\\foo$'}
  - {where: 3, mean: 2/lam}
  - {where: 4, mean: 1, whne: lam = 1}
  - {where: 5, score: {lam: 'n/lam - sum(x[i], i, 1, n)', mu: '1'}}
"""


def fits(*rows, model="weibull", data="{dataset: kevlar}"):
    lines = "".join(f"  - {{{row}}}\n" for row in rows)
    return f"model: {model}\nfits:\n- table: 1\n  data: {data}\n  rows:\n{lines}"


def test_what_cannot_be_read_holds_up_nothing_else(tmp_path, capsys):
    (tmp_path / "p.yaml").write_text(FLAWED)
    assert main(["check", str(tmp_path / "p.yaml"), "--output", str(tmp_path)]) == 2
    out, errors = capsys.readouterr()
    assert re.findall(r"^lifelib: error: .*?line (\d+)", errors, re.M) == ["5", "7", "8"]
    assert "1 finding. Claims checked: 3 (2 confirmed, 1 refuted). Not checked: 3." in out
    page = (tmp_path / "p-report.html").read_text(encoding="utf-8")
    assert re.findall(r"<li>(.*) could not be read", page) == ["Eq 2", "Eq 4", "Eq 5 (μ)"]


def test_python_gives_what_the_command_does(tmp_path, capsys):
    path = tmp_path / "p.yaml"
    path.write_text(FLAWED)
    main(["check", str(path), "--output", str(tmp_path / "command")])
    with pytest.warns(UserWarning, match=r"p\.yaml, line \d"):
        report = lifelib.check(path, workers=1)
    assert str(report) in capsys.readouterr().out and len(report.errors) == 3
    assert report.claims.verdict.tolist() == ["confirmed", "refuted", "confirmed"]
    assert report.claims.columns[-1] == "grounds"
    written = report.save(tmp_path / "python")
    assert all(p.read_bytes() == Path(tmp_path, "command", p.name).read_bytes() for p in written)
    assert html.escape(written[0].read_text(encoding="utf-8")) in report._repr_html_()


def test_no_findings_never_heads_a_run_that_checked_nothing(check):
    dossier = check("model: exponential\nformulas: [{where: 1, mean: 1, when: scale < 0}]")
    for shown in review.text(dossier), review.page(dossier):
        assert "Nothing could be checked" in shown and "No findings" not in shown


@pytest.mark.parametrize("estimates", ["shape: 40.0, scale: 1.0", "shape: 900.0, scale: 0.01"])
def test_estimates_that_give_the_data_no_likelihood(check, estimates, recwarn):
    row = f"estimates: {{{estimates}}}, se: {{shape: 0.5}}, loglik: -100.00, ad: 0.5"
    dossier = check(fits(row))
    text = review.text(dossier)
    assert "The printed estimates give the data no likelihood" in text
    assert not re.search(r"∞|inf|e\+\d|×10|higher by", text) and review.page(dossier)
    assert [str(warning.message) for warning in recwarn] == []


def test_a_limit_is_named_and_is_not_set_against_an_estimate(check):
    """The Lomax tends to the exponential on data with a light tail."""
    text = review.text(check(fits("estimates: {alpha: 1.00, lam: 1.00}", model="lomax")))
    assert "→ ∞" in text and "our ∞" not in text


def test_what_is_only_not_reproduced_is_not_under_refuted(check):
    dossier = check(fits("estimates: {shape: 1.3256, scale: 2.1328}, se: {shape: 0.9}, aic: 300.0"))
    refuted, rest = review.page(dossier).split("What could not be reproduced")
    assert "300.0" in refuted and "0.9" not in refuted.split("<h1>")[1]
    assert "standard error of shape for weibull is printed as 0.9" in rest


def test_small_differences_are_one_minor_remark(check):
    weibull = "estimates: {shape: 1.3400, scale: 2.1328}, loglik: -122.549"
    exponential = "model: exponential, loglik: -127.140, aic: 256.280"
    dossier = check(fits(weibull, exponential))
    text = review.text(dossier)
    assert len(dossier.flagged) >= 4 and "No findings, but one minor remark" in text
    assert text.count("too little to change a conclusion") == 1 and "✗" not in text
