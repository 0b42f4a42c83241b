"""Run all the checks of a paper's file, each within its limits. See docs/checking-a-paper.md."""

import os
import threading
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from joblib import cpu_count
from tqdm import tqdm

from lifelib.claims.dossier import Dossier, Results
from lifelib.claims.paper_file import read_paper
from lifelib.claims.workers import Stopped, Work, run_jobs
from lifelib.limits import CLAIMS_A_STUDY, SECONDS_A_CLAIM
from lifelib.simulation.running import Runner, is_watched


class _Progress(tqdm):
    monitor_interval = 0  # or tqdm starts a thread, beside which no study's worker is forked


def _read(path: str | Path, workers: int | None, strict: bool = False) -> Dossier:
    return read_paper(path, Runner(workers, progress=False), strict=strict)


def _work_on(dossier: Dossier) -> Work:
    return lambda position: dossier.results_of(dossier.checks[position])


def _read_again(path: Path, workers: int | None) -> Work:
    """Prepare a worker that is no fork, and so does not have the dossier."""
    tqdm.set_lock(threading.RLock())  # its usual lock is a semaphore, which a kill would leak
    return _work_on(_read(path, workers))


def _in_workers(
    dossier: Dossier, path: Path, workers: int | None, seconds: float
) -> Iterator[tuple[int, object]]:
    """Run the claims side by side, and then the studies in turn, since each uses all cores."""
    run = partial(run_jobs, _work_on(dossier), partial(_read_again, path, workers))

    def jobs(kind: str, allowed: float) -> dict[int, float]:
        return {i: allowed for i, check in enumerate(dossier.checks) if check.kind == kind}

    yield from run(jobs("claim", seconds), workers or cpu_count())
    yield from run(jobs("study", CLAIMS_A_STUDY * seconds), 1, jobs_use_pools=workers != 1)


def check_paper(
    path: str | Path,
    workers: int | None = None,
    seconds: float = SECONDS_A_CLAIM,
    strict: bool = True,
) -> Dossier:
    """Check a paper's file. The verdicts come in its order whatever the number of `workers`.

    A claim that takes more than its `seconds`, or too much memory, is recorded as not checked.
    Unless it is `strict`, one that cannot be read is left out, and the rest are checked.
    """
    dossier = _read(path, workers, strict)
    running = _in_workers(dossier, Path(path).absolute(), workers, seconds)
    total = sum(check.kind != "relation" for check in dossier.checks)
    if is_watched():
        delay = float(os.environ.get("TQDM_DELAY", 1))  # the book's build sets it, to show no bars
        running = _Progress(running, total=total, unit=" claims", leave=False, delay=delay)
    ended = dict(running)
    for position, check in enumerate(dossier.checks):
        match ended.get(position):
            case Results() as results:
                dossier.add(results)
            case Stopped(reason):
                check.give_up(reason)
            case _:  # a relation, which needs the verdicts before it
                check.run()
    if not dossier.ledger.claims and not dossier.errors:
        sections = "formulas, values, shapes, fits or simulations"
        raise ValueError(f"{path}, line 1: nothing here can be checked: give {sections}")
    return dossier
