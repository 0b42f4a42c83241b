"""Jobs in worker processes that can be stopped, so that a slow or greedy job harms only itself.

A worker prepares once, and then runs one job after another. One that overruns its time or its
memory, or dies, is killed with all that it started, and a new one takes its place.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

import psutil

from lifelib.interrupts import starting_workers
from lifelib.limits import MAX_CLAIM_BYTES

Work = Callable[[int], object]  # runs the job with this number
WATCH_SECONDS = 0.2  # between two looks at the workers' time and memory
_OUT_OF_MEMORY = f"It needs more than {MAX_CLAIM_BYTES / 1e9:g} GB of memory"


class Stopped(NamedTuple):
    """Stands for the result of a job that did not finish."""

    reason: str


class _Reply(NamedTuple):
    """What a worker sends once it is prepared, and after each job."""

    result: object = None
    warned: tuple[Warning | str, ...] = ()
    fault: str = ""  # the traceback of a bug


def _can_fork(jobs_use_pools: bool) -> bool:
    """Whether a worker may be a fork, which starts at once, with all that is loaded.

    Only Linux forks safely. And a fork has none of its parent's threads, so a pool of joblib's
    that it inherited would hang.
    """
    return sys.platform == "linux" and not (jobs_use_pools and threading.active_count() > 1)


def _context(forked: bool) -> Any:
    if forked:
        return multiprocessing.get_context("fork")
    # Unlike Python's own "spawn", loky does not run the user's script again in each worker.
    from joblib.externals.loky.backend import get_context

    return get_context("loky")


def _family(pid: int) -> list[psutil.Process]:
    """Give a process with all that it has started, such as the workers of a study."""
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _kill(processes: list[psutil.Process]) -> None:
    """Kill processes, but not a tracker of resources, which removes their semaphores and ends."""
    for process in processes:
        with suppress(psutil.Error):
            if not any("resource_tracker" in word for word in process.cmdline()):
                process.kill()


def _end_with(parent: int) -> None:
    """Wait until the parent is gone, and then end this worker, lest it compute on for ever."""
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    _kill(_family(os.getpid())[::-1])


def _run(work: Work, job: int) -> _Reply:
    with warnings.catch_warnings(record=True) as caught:
        try:
            result = work(job)
        except MemoryError:
            result = Stopped(_OUT_OF_MEMORY)
        except RecursionError:
            result = Stopped("It is nested too deeply")
    return _Reply(result, tuple(warning.message for warning in caught))


def _serve(pipe: Connection, prepare: Callable[[], Work], parent: int) -> None:
    """In a worker: prepare, and then run each job that comes through the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends us
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # warnings and faults go through the pipe
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    try:
        with warnings.catch_warnings(action="ignore"):  # the parent has given these already
            work = prepare()
        pipe.send(_Reply())
        while True:
            pipe.send(_run(work, pipe.recv()))
    except Exception:
        with suppress(OSError):
            pipe.send(_Reply(fault=traceback.format_exc()))


def _passed_on(reply: _Reply) -> _Reply:
    """Raise in the parent what a worker has met: its warnings, or a bug."""
    if reply.fault:
        raise RuntimeError(f"a worker process failed:\n{reply.fault}")
    for message in reply.warned:
        warnings.warn(message, stacklevel=2)
    return reply


class _Worker:
    """One process. Its `job` is None while it prepares, which does not count against a job."""

    def __init__(self, context: Any, prepare: Callable[[], Work]) -> None:
        self.pipe, other_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(other_end, prepare, os.getpid()))
        with starting_workers():
            self.process.start()
        other_end.close()
        self.job: int | None = None
        self.began = self.looked = time.monotonic()
        self.seconds = math.inf
        self.inherited = psutil.Process().memory_info().rss  # a fork starts with as much

    def give(self, job: int, seconds: float) -> None:
        self.job, self.began, self.seconds = job, time.monotonic(), seconds
        with suppress(OSError):  # if it has died, `answer` tells
            self.pipe.send(job)

    def answer(self) -> _Reply | None:
        """Give its reply, or why it must be stopped, or None while it is at work."""
        try:
            if self.pipe.poll():
                return _passed_on(self.pipe.recv())
        except (EOFError, OSError):
            if self.job is None:
                raise OSError("a worker process ended before it had read the paper") from None
            return _Reply(Stopped("Its process was ended, probably for lack of memory"))
        if time.monotonic() - self.began > self.seconds:
            advice = "allow more with --time-limit"
            return _Reply(Stopped(f"It ran out of time after {self.seconds:g} s: {advice}"))
        if time.monotonic() - self.looked > WATCH_SECONDS and self._is_greedy():
            return _Reply(Stopped(_OUT_OF_MEMORY))
        return None

    def _is_greedy(self) -> bool:
        self.looked = time.monotonic()
        try:
            most = max((p.memory_info().rss for p in _family(self.process.pid)), default=0)
        except psutil.Error:
            return False
        return most - self.inherited > MAX_CLAIM_BYTES

    def stop(self) -> None:
        _kill(_family(self.process.pid))
        self.process.join()
        self.pipe.close()


def run_jobs(
    work: Work,
    prepare: Callable[[], Work],
    seconds: Mapping[int, float],
    processes: int,
    jobs_use_pools: bool = False,
) -> Iterator[tuple[int, object]]:
    """Run jobs, and give each with its result or with `Stopped`, in the order in which they end.

    `seconds` is the time that each job may take. A forked worker uses `work` itself. Any other
    calls `prepare`, which must be picklable, for the same function.
    """
    forked = _can_fork(jobs_use_pools)
    context, ready = _context(forked), (lambda: work) if forked else prepare
    waiting = deque(seconds)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            preparing = sum(worker.job is None for worker in workers)
            for _ in range(min(processes - len(workers), len(waiting) - preparing)):
                workers.append(_Worker(context, ready))
            wait([worker.pipe for worker in workers], WATCH_SECONDS)
            for worker in list(workers):
                if (reply := worker.answer()) is None:
                    continue
                done = worker.job
                if waiting and not isinstance(reply.result, Stopped):
                    job = waiting.popleft()
                    worker.give(job, seconds[job])
                else:
                    worker.stop()
                    workers.remove(worker)
                if done is not None:
                    yield done, reply.result
    finally:
        for worker in workers:
            worker.stop()
