"""A slow or greedy claim harms only itself, however its worker was started."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from lifelib.claims import workers
from lifelib.claims.checking import check_paper
from lifelib.claims.workers import Stopped, run_jobs
from lifelib.display.report import review
from tests.claims.helpers import undecided

EXPONENTIAL = "model: {name: E, sf: exp(-lam*x)}\n"
SLOW = "  - {where: 1, mean: 'polylog(-1000000, 0.9)'}\n"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the jobs are local functions")


@pytest.fixture(params=["as this system does", "spawned"])
def start(request, monkeypatch):
    if request.param == "spawned":  # as on macOS and Windows
        monkeypatch.setattr(workers, "_can_fork", lambda _: False)


def test_one_call_of_arb_is_stopped_and_the_rest_go_on(check, start):
    dossier = check(f"{EXPONENTIAL}formulas:\n{SLOW}  - {{where: 2, sf: exp(-lam*x)}}", seconds=3)
    slow, quick = dossier.ledger.claims.values()
    assert "ran out of time" in slow.note and undecided(dossier) == {slow.id}
    assert (slow.grounds, quick.verdict) == ("", "confirmed")


@pytest.mark.parametrize(
    "claim",
    ["formulas: [{where: 1, mean: 1/lam, %s}]", "shapes: [{where: 1, pdf: decreasing, %s}]"],
)
def test_a_condition_that_is_too_dear_leaves_only_its_claim_unchecked(check, claim):
    dear = claim % "when: 'sum(sum(j*k*lam, j, 1, 900), k, 1, 900) > 0'"
    values = "values: [{table: 1, columns: [lam, mean], rows: [2 0.5]}]"
    dossier = check(f"{EXPONENTIAL}{dear}\n{values}")
    assert len(undecided(dossier)) == 1 and "terms or nodes" in review.text(dossier)
    assert dossier.ledger.claims["table-1-row-1"].verdict == "confirmed"


def test_a_study_is_stopped(check):
    table = "table: 1, replications: 1000, true: {lam: 1}, columns: [n, lam bias]"
    dossier = check(f"{EXPONENTIAL}simulations: [{{{table}, rows: [10000000 0.01]}}]", seconds=0.1)
    (claim,) = dossier.ledger.claims.values()
    assert "ran out of time" in claim.note and undecided(dossier) == {claim.id}


def test_a_study_on_all_cores_leaves_no_word_on_the_terminal(tmp_path):
    table = "table: 1, replications: 1000, true: {lam: 1}, columns: [n, lam bias]"
    text = f"version: 1\n{EXPONENTIAL}simulations: [{{{table}, rows: [100 0.01]}}]"
    (tmp_path / "p.yaml").write_text(text)
    command = [sys.executable, "-m", "lifelib", "check", "p.yaml", "--workers", "2"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_fit_is_stopped():
    dossier = check_paper(Path(__file__).with_name("cases") / "slow-fit.yaml", seconds=0.01)
    assert len(undecided(dossier)) == len(dossier.ledger.claims) == 6


def test_sums_within_sums_take_no_time_to_read(check):
    formula = "lam*exp(-lam*x)"
    for level in range(26):
        formula = f"sum({formula}, k{level}, 1, 1)"
    assert not check(f"{EXPONENTIAL}formulas: [{{where: 1, pdf: '{formula}'}}]").flagged


def test_too_many_points_are_refused_at_once(check):
    at = {f"v{i}": list(range(10)) for i in range(8)}
    with pytest.raises(ValueError, match="100,000,000 points, past the limit of 1,000"):
        check(f"{EXPONENTIAL}formulas: [{{where: 1, mean: 1/lam, at: {at}}}]")


def test_the_ledger_does_not_depend_on_the_workers(start):
    path = Path(__file__).with_name("cases") / "two-peaks.yaml"
    alone, together = (check_paper(path, count).ledger.frame() for count in (1, 2))
    assert alone.equals(together)


@linux_only
def test_a_job_that_dies_or_takes_too_much_memory_is_stopped(monkeypatch):
    monkeypatch.setattr(workers, "MAX_CLAIM_BYTES", 50_000_000)

    def work(job):
        if job == 0:
            os.kill(os.getpid(), signal.SIGKILL)
        if job == 1:
            hoard = b"x" * 200_000_000
            time.sleep(600)
            return len(hoard)
        if job == 2:
            raise MemoryError
        return "done"

    ended = dict(run_jobs(work, None, dict.fromkeys(range(4), 600), 2))
    assert all(
        isinstance(ended[job], Stopped) and "memory" in ended[job].reason for job in range(3)
    )
    assert ended[3] == "done"


@linux_only
def test_a_bug_in_a_job_is_no_verdict():
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        list(run_jobs(lambda job: 1 / job, None, {0: 600}, 1))


def _until(happened):
    deadline = time.monotonic() + 120
    while not (found := happened()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


@linux_only
@pytest.mark.parametrize("moment", ["while it starts", "while it checks"])
def test_ctrl_c_prints_no_traceback_and_leaves_nothing_behind(tmp_path, moment):
    (tmp_path / "p.yaml").write_text(f"version: 1\n{EXPONENTIAL}formulas:\n{SLOW}")
    command = [sys.executable, "-m", "lifelib", "check", tmp_path / "p.yaml", "--output", tmp_path]
    process = psutil.Popen(
        command,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    if moment == "while it starts":
        _until(lambda: any("numpy" in part.path for part in process.memory_maps()))
        children = []
    else:
        children = _until(lambda: [c for c in process.children() if c.cpu_times().user > 0.3])
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate()[1] == b"" and process.returncode == 130
    assert not any(child.is_running() for child in children)
    assert [path.name for path in tmp_path.iterdir()] == ["p.yaml"]
