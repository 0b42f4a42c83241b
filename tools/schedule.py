"""Sharing the cores among the chapters."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait

from tools.editions import BuildError
from tools.execution import Job, execute


def cost(job: Job) -> float:
    """Give a job's core-seconds as last measured, or else guess from its code and its study."""
    if (measured := job.record.cost) is not None:
        return measured
    replications = (job.chapter.defaults | job.parameters).get("replications")
    study = replications / 50 if isinstance(replications, int) and replications > 0 else 0
    return 1 + study + sum(len(cell.source) for cell in job.chapter.code_cells) / 500


def share(own: float, waiting: float, free: int) -> int:
    """Give a chapter its share of the free cores, by its share of the work that has not begun."""
    return max(1, round(free * own / (own + waiting)))


def execute_all(jobs: list[Job], meanwhile: Callable[[], None] | None = None) -> None:
    """Execute the chapters that are out of date, longest first, on no more cores than exist.

    `meanwhile` is called once, when the last of them has begun.
    """
    waiting = sorted((job for job in jobs if not job.is_current), key=cost, reverse=True)
    if not waiting:
        return
    from joblib import cpu_count

    free = cpu_count()
    running: dict[Future[float], tuple[Job, int]] = {}
    failures = []
    with ProcessPoolExecutor(min(free, len(waiting))) as pool:
        while waiting or running:
            while waiting and free:
                job = waiting.pop(0)
                cores = share(cost(job), sum(map(cost, waiting)), free)
                free -= cores
                running[pool.submit(execute, job, cores)] = job, cores
                if len(jobs) > 1:
                    print(f"Executing {job.chapter.name} (cores: {cores})", flush=True)
            if meanwhile and not waiting:
                meanwhile()
                meanwhile = None
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                job, cores = running.pop(future)
                free += cores
                try:
                    print(f"Executed {job.chapter.name} in {future.result():.0f} s", flush=True)
                except BuildError as error:
                    # The others go on, so that one build shows every failure.
                    failures.append(str(error))
    if failures:
        raise BuildError("\n".join(failures))
