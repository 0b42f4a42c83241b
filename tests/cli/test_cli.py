import csv
import io
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from scipy import stats

import lifelib
from lifelib.cli.main import main
from lifelib.cli.options import EXAMPLES

TIMES = lifelib.dataset("kevlar")
TRIAL = [f"{t},{int(i % 5 > 0)},{50 + i % 7},{'fm'[i % 2]}\n" for i, t in enumerate(TIMES)]
STUDY = "simulate --model weibull --config shape=2,scale=1 --sizes 20 --replications 50"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line among sample files. Give its output, or for bad input its errors."""
    monkeypatch.chdir(tmp_path)
    Path("times.csv").write_text("\n".join(map(str, ["hours", *TIMES])))
    Path("field.csv").write_text("hours,status\n1,F\n2,F\n3,S\n4,F\n10,S\n")
    Path("checks.csv").write_text("from,to\n,500\n200,700\n400,400\n900,\n")
    Path("trial.csv").write_text("days,died,age,sex\n" + "".join(TRIAL))
    Path("grouped.csv").write_text("hours;status;units\n1,5;failed;2\n100;censored;5000\n")

    def command(line, status=0):
        found = main(shlex.split(line))
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed.err if status == 2 else printed.out

    return command


def test_fit_gives_scipy_s_estimates_in_every_form(run):
    shape, _, scale = stats.weibull_min.fit(TIMES, floc=0)
    found = json.loads(run("fit times.csv --model weibull --json"))
    assert found.keys() >= {"model", "method", "n", "params", "se", "loglik", "status"}
    assert found["params"] == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
    rows = list(csv.DictReader(io.StringIO(run("fit times.csv --model weibull --csv"))))
    assert {row["parameter"]: float(row["estimate"]) for row in rows} == found["params"]
    assert f"{shape:.4f}" in run("fit times.csv --model weibull")


@pytest.mark.parametrize(
    "model",
    [
        "--pdf 'exp(-x/s)/s'",
        "--hazard 1/s",
        "--cumulative-hazard x/s --support 0:inf",
        "--quantile='-s*log(1 - u)'",
    ],
)
def test_a_model_by_any_of_its_functions(run, model):
    found = json.loads(run(f"fit field.csv --event status {model} --json"))
    assert found["params"] == pytest.approx({"s": 20 / 3}, rel=1e-6)
    assert (found["limits"], found["lower_bound"]) == ({}, False)


def test_a_support_that_moves_is_not_fitted(run):
    assert "depends on theta" in run("fit times.csv --pdf 1/theta --support 0:theta", 2)


def test_events_and_counts(run):
    found = json.loads(run("fit grouped.csv --model exponential --event 2 --count UNITS --json"))
    assert (found["n"], found["failures"], found["ks"]) == (5002, 2, None)
    assert found["params"]["scale"] == pytest.approx(500_003 / 2)


@pytest.mark.parametrize("kind", ["wald", "profile", "bootstrap"])
def test_intervals_are_near_the_exact_one(run, kind):
    exact = 2 * TIMES.sum() / stats.chi2.ppf([0.95, 0.05], 2 * len(TIMES))
    found = json.loads(
        run(f"fit times.csv --model exponential --interval {kind} --level .9 --json")
    )
    assert found["ci"]["scale"] == pytest.approx(exact, rel=0.04)


def test_compare_ranks_a_user_s_model_among_the_others(run):
    found = json.loads(
        run("compare times.csv --models exponential,gamma --sf 'exp(-a*x^b)' --json")
    )
    assert [row["model"] for row in found] == ["gamma", "own model", "exponential"]
    assert found[1]["loglik"] == pytest.approx(lifelib.fit("weibull", TIMES).loglik)


@pytest.mark.parametrize(
    ("options", "censoring"),
    [
        ("", None),
        ("--censoring type1 --time 1.2", {"scheme": "type1", "time": 1.2}),
        ("--censoring type2 --failures 15", {"scheme": "type2", "failures": 15}),
        (
            "--censoring progressive --removals 5,0,0,5,0,4",
            {"scheme": "progressive", "removals": [5, 0, 0, 5, 0, 4]},
        ),
    ],
)
def test_simulate_is_the_library_s_study(run, options, censoring):
    rows = json.loads(run(f"{STUDY} --seed 3 {options} --cache kept --json"))
    truth = [{"shape": 2, "scale": 1}]
    expected = lifelib.simulate("weibull", truth, [20], ["mle"], 50, 3, censoring=censoring)
    assert [row["mse"] for row in rows] == expected.mse.tolist()
    assert any(Path("kept").iterdir())


@pytest.mark.parametrize("command", ["fit", "compare", "simulate"])
def test_the_examples_in_the_help_run(run, capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    shown = capsys.readouterr().out
    for example in EXAMPLES[command]:
        assert example in shown and run(example)


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    cited = (Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8")
    assert capsys.readouterr().out == f"lifelib {lifelib.__version__}\n"
    assert f"version: {lifelib.__version__}\n" in cited


def test_a_warning_is_one_line_and_leaves_the_json_whole(run, capsys):
    Path("old.csv").write_bytes("durée\n1\n2\n4\n".encode("cp1252"))
    assert main(["fit", "old.csv", "--model", "lomax", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["se"] == {"lam": None, "alpha": None}
    encoding, status = printed.err.splitlines()
    assert encoding.startswith("lifelib: warning:") and "boundary" in status


@pytest.mark.parametrize("label", ["<script>", "$x_1$", r"$\frac$", "=1+1"])
def test_a_column_s_name_stays_text_in_a_plot(run, label):
    Path("odd.csv").write_text(f"{label}\n1\n2\n4\n")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert label in run("compare odd.csv --models weibull --plot p.svg")
    texts = [node.text for node in ElementTree.parse("p.svg").iterfind(".//{*}text")]
    assert texts.count(label) == 4  # mathematics would be set piece by piece


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("fit times.csv", "name a model"),
        ("fit times.csv --model weibul", "did you mean 'weibull'"),
        ("fit absent.csv --model weibull", "absent.csv: No such file"),
        ("fit field.csv --model weibull", "--event"),
        ("fit field.csv --model weibull --event status --method lse", "not defined for censored"),
        ("fit times.csv --model weibull --level 95", "between 0 and 1"),
        ("fit times.csv --model weibull --plot times.csv", "must end in"),
        ("fit times.csv --model weibull --plot times.csv/p.png", "times.csv"),
        ("fit times.csv --model weibull --json --csv", "not allowed with"),
        ("fit times.csv --cdf 'exp(-a*x)'", "no distribution"),
        ("fit times.csv --model weibull --bounds shape=1", "not like a=0:1"),
        ("fit times.csv --cdf x/theta --support theta", "'theta' is not like 0:theta"),
        ("compare times.csv --models weibull,weibull", "twice"),
        (f"{STUDY} --fraction 0.3", "needs --censoring"),
        (f"{STUDY} --censoring type2", "fraction or failures"),
        (f"{STUDY} --config shape=1,shape=2", "twice"),
        (f"{STUDY} --config shape=-1,scale=1", "configuration 2: shape must be"),
        (f"{STUDY} --replications 99999999999", "past the limit"),
        ("check absent.yaml", "absent.yaml"),
    ],
)
def test_bad_input_is_exit_status_2_and_one_line(run, line, message):
    [said] = run(line, status=2).splitlines()
    assert said.startswith("lifelib: error: ") and message in said


def test_as_a_process_on_standard_input_in_an_ascii_terminal():
    done = subprocess.run(
        [sys.executable, "-m", "lifelib", "fit", "-", "--model", "lomax"],
        input="c(1, 2, 4, 5)",
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == 0, done.stderr
    assert f"{-4 * np.log(3) - 4:.2f}" in done.stdout  # the exponential limit


def test_intervals_and_late_entry_reach_the_fit_its_quantities_and_its_plot(run):
    Path("checks.csv").write_text("in,from,to\n0,,5\n1,2,7\n0,4,4\n3,9,\n2,6,11\n")
    rows = {"upper": [5, 7, 4, float("inf"), 11], "entry": [0, 1, 0, 3, 2]}
    known = lifelib.fit("weibull", [0, 2, 4, 9, 6], **rows)
    line = "fit checks.csv --model weibull --column from --upper to --entry in --b-life 10"
    found = json.loads(run(f"{line} --mean --survival 5 --json --plot fit.svg"))
    life, mean, survival = found["quantities"]
    assert found["params"] == known.params and Path("fit.svg").exists()
    assert (life["low"], life["high"]) == known.ci(of=lambda d: d.ppf(0.1))
    assert mean["estimate"] == known.distribution.mean()
    assert 0 < survival["low"] < known.distribution.sf(5) < survival["high"] < 1
    assert "1 right-censored, 1 left-censored, 2 in intervals, 3 entered late" in run(line)
    assert "\nB10 life," in run(f"{line} --csv")
    assert "percentage" in run(f"{line},100", 2)


def test_covariates_give_coefficients_a_test_and_quantities_at_their_values(run):
    rows = [f"{time},{i % 7},{'fm'[i % 2]}" for i, time in enumerate(TIMES)]
    Path("trial.csv").write_text("\n".join(["days,Age,sex", *rows]))
    table = {"Age": [i % 7 for i in range(76)], "sex": list("fm" * 38)}
    known = lifelib.fit("weibull", TIMES, covariates={"scale": table})
    line = "fit trial.csv --model weibull --covariates scale=age,sex"
    found = json.loads(run(f"{line} --b-life 50 --at age=3,sex=m --json --plot fit.png"))
    assert found["coefficients"] == known.coefficients.to_dict("records")
    assert found["likelihood_ratio"]["df"] == 2 and "sex[m]" in run(line)
    assert found["quantities"][0]["estimate"] == known.at(Age=3, sex="m").median()
    assert "--at: give a value for sex" in run(f"{line} --mean --at age=3", 2)
    ranked = json.loads(run("compare trial.csv --covariates scale=age,sex --json"))
    assert {row["model"] for row in ranked} >= {"exponential", "weibull", "lognormal", "alw"}
