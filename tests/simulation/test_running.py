"""Where and how a study runs changes no bit of its result."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import monotonic, sleep

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from lifelib.cli.main import main
from lifelib.simulation import cache
from lifelib.simulation.running import Runner
from lifelib.simulation.study import Study

ROOT = Path(__file__).parents[2]
CONFIGURATIONS = [{"alpha": alpha, "beta": 1.5, "theta": 1.2} for alpha in (0.2, 0.8, 2.5)]
STUDY = Study("alw", CONFIGURATIONS, [10, 25, 40, 60], ["mle", "ad"], 100, 1)
BLOCKS = 12
SMALL = Study("weibull", [{"shape": 1.5, "scale": 2}], [10], ["mle"], 20, 1)
assert_same = partial(assert_frame_equal, check_exact=True)


@pytest.fixture(scope="module")
def expected():
    return Runner(workers=1).estimates(STUDY)


@pytest.fixture
def computed(monkeypatch):
    """The methods of each block that this process computes."""
    calls, compute = [], Study.compute

    def counting(self, block, methods, code):
        calls.append(list(methods))
        return compute(self, block, methods, code)

    monkeypatch.setattr(Study, "compute", counting)
    return calls


def test_two_workers(expected):
    assert_same(Runner(workers=2).estimates(STUDY), expected)


def test_two_workers_on_samples_long_enough_for_blas_to_use_threads():
    study = replace(SMALL, sample_sizes=[8192, 30_000], replications=3)
    assert_same(Runner(workers=2).estimates(study), Runner(workers=1).estimates(study))


def test_a_stopped_study_resumes(expected, computed, tmp_path, monkeypatch):
    compute = Study.compute

    def interrupted(*arguments):
        if len(computed) == 5:
            raise KeyboardInterrupt
        return compute(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Study, "compute", interrupted)
        Runner(1, tmp_path).estimates(STUDY)
    for _ in range(2):
        assert_same(Runner(1, tmp_path).estimates(STUDY), expected)
        assert len(computed) == BLOCKS


def test_only_a_new_method_is_computed(computed, tmp_path):
    Runner(1, tmp_path).summary(SMALL)
    Runner(1, tmp_path).summary(replace(SMALL, methods=["cvm", "mle"]))
    assert computed == [["mle"], ["cvm"]]


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[:-8],
        lambda own, other: own[:99] + bytes([own[99] ^ 1]) + own[100:],
        lambda own, other: other,
    ],
    ids=["empty", "cut short", "one bit", "another entry"],
)
def test_a_torn_entry_is_recomputed(damage, computed, tmp_path):
    study = replace(SMALL, sample_sizes=[10, 20])
    whole = Runner(1, tmp_path).estimates(study)
    own, other = tmp_path.iterdir()
    own.write_bytes(damage(own.read_bytes(), other.read_bytes()))
    for _ in range(2):
        assert_same(Runner(1, tmp_path).estimates(study), whole)
        assert len(computed) == 3


@pytest.mark.parametrize(
    "change",
    [
        {"model": "gamma"},
        {"configurations": [{"shape": 1.5, "scale": 2 + 1e-12}]},
        {"seed": 2},
        {"replications": 21},
        {"start": "truth"},
        {"bounds": {"shape": (1, 2)}},
        {"censoring": {"scheme": "type2", "fraction": 0.2}},
        {"iterations": 2},
        {"estimator": lambda batch, starts, u: starts[..., 0]},
    ],
    ids=lambda change: next(iter(change)),
)
def test_another_protocol_has_entries_of_its_own(change, computed, tmp_path):
    for study in SMALL, replace(SMALL, **change):
        Runner(1, tmp_path).summary(study)
    assert len(computed) == 2


def test_an_entry_from_other_code_is_recomputed(computed, tmp_path, monkeypatch):
    Runner(1, tmp_path).summary(SMALL)
    monkeypatch.setattr(cache, "code_version", lambda: "later")
    Runner(1, tmp_path).summary(SMALL)
    assert len(computed) == 2


def test_a_function_is_known_by_its_code_and_by_all_that_it_uses():
    def scaled(by):
        return lambda value: value * by

    def variants():
        tables = [pd.Series(np.arange(999) == i) for i in (500, 501)]
        functions = [scaled(by) for by in (1, 2, scaled(1), scaled(2), *tables)]
        return [*functions, lambda value: value + 1, partial(scaled(1), 1), partial(scaled(2), 1)]

    first, second = variants(), variants()
    keys = list(map(cache.fingerprint, first))
    assert len(set(keys)) == len(keys) and keys == list(map(cache.fingerprint, second))


def test_a_key_is_the_same_in_another_process():
    code = (
        "from lifelib.simulation.study import Study;"
        "s = Study('swgal', [{'theta': 1, 'beta': 2}], [9], ['mle'], 5, 1,"
        " estimator=lambda b, s, u: b.method in {'mle', 'ad', 'cvm', 'lse'});"
        "print(ascii(s.key(s.blocks(0, 9)[0], 'mle')))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", code], cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second


def test_a_worker_with_other_code_refuses():
    with pytest.raises(RuntimeError, match="another version"):
        SMALL.compute(SMALL.blocks(0, 10)[0], ["mle"], "earlier")


@contextmanager
def local_cluster(workers, folder):
    """A scheduler and worker processes of one thread each, on loopback."""
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, local_directory=folder, **settings
    ) as started:
        yield started


@pytest.fixture
def cluster(tmp_path):
    with local_cluster(2, tmp_path) as started:
        yield started


def test_one_thread_of_a_cluster_does_the_work_unless_its_code_differs(tmp_path, capsys):
    def process_id(batch, starts, u):
        return np.full(starts.shape[:2], float(os.getpid()))

    with local_cluster(1, tmp_path) as cluster, cluster.get_client() as client:
        address = cluster.scheduler_address
        found = Runner(scheduler=address).estimates(replace(SMALL, estimator=process_id))
        assert set(found.scale) == {cluster.workers[0].pid}

        client.run(exec, "import lifelib.simulation.cache as c; c.code_version = lambda: 'old'", {})
        study = "simulate --model weibull --config shape=2,scale=1 --sizes 9 --scheduler"
        capsys.readouterr()
        assert main([*study.split(), address]) == 2
        [line] = capsys.readouterr().err.splitlines()
        assert "another version" in line and cluster.workers[0].worker_address in line


def test_dask_and_the_loss_of_a_worker(expected, cluster):
    runner, scheduler = Runner(scheduler=cluster.scheduler_address), cluster.scheduler
    assert_same(runner.estimates(STUDY), expected)

    victim = cluster.workers[0]
    address, state = victim.worker_address, scheduler.workers[victim.worker_address]
    with ThreadPoolExecutor(1) as pool:
        running, deadline = pool.submit(runner.estimates, STUDY), monotonic() + 60
        while not any("compute" in str(task.key) for task in list(state.processing)):
            assert monotonic() < deadline and not running.done()
            sleep(0.001)
        os.kill(victim.pid, 9)
        assert_same(running.result(120), expected)
    assert address not in scheduler.workers


def doubled(batch, estimates, status):
    return np.where(status == 0, 2 * estimates, np.nan)


def test_amending_a_study_reuses_its_cached_fits_and_changes_no_bit(tmp_path, monkeypatch):
    amended = replace(SMALL, amend=doubled)
    alone, plain = Runner().estimates(amended), Runner(cache=tmp_path).estimates(SMALL)
    assert_same(alone[["shape", "scale"]], 2 * plain[["shape", "scale"]])
    assert (alone.objective > plain.objective).all()
    monkeypatch.setattr(Study, "_fit", None)
    assert_same(Runner(cache=tmp_path).estimates(amended), alone)
    assert_same(Runner(cache=tmp_path).estimates(SMALL), plain)
