"""Running a study: on this machine's cores or on Dask, and from the cache where it can."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import chain, product, starmap
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.solver.batch import STATUSES
from lifelib.estimation.solver.space import Bounds
from lifelib.interrupts import starting_workers
from lifelib.messages import whole_number
from lifelib.simulation.cache import Cache, code_version
from lifelib.simulation.cluster import connected, results
from lifelib.simulation.measures import measures
from lifelib.simulation.sampling import Censoring
from lifelib.simulation.study import Block, Fits, Starts, Study

if TYPE_CHECKING:
    import pandas as pd
    from tqdm import tqdm

SMALL = 1_000_000  # observations to fit: fewer take less time than starting workers does
Task = Callable[[], list[np.ndarray]]


def is_watched() -> bool:
    """Whether a progress bar would be seen: in a terminal or a notebook."""
    return sys.stderr.isatty() or "ipykernel" in sys.modules


class CellFits(NamedTuple):
    """All the fits of one cell of a study."""

    config: int  # the index of its configuration
    n: int
    method: str
    fits: Fits

    @property
    def labels(self) -> dict[str, int | str]:
        """The columns that name it in a table, where configurations count from 1."""
        return {"config": self.config + 1, "n": self.n, "method": self.method}


class _Store(NamedTuple):
    """The blocks of one study in a cache."""

    study: Study
    cache: Cache

    def _load(self, block: Block, method: str) -> np.ndarray | None:
        return self.cache.load(self.study.key(block, method))

    def missing(self, blocks: Iterable[Block]) -> dict[Block, list[str]]:
        """The methods that are still to be computed, for each block that has any."""
        todo: dict[Block, list[str]] = {}
        for block, method in product(blocks, self.study.methods):
            if self._load(block, method) is None:
                todo.setdefault(block, []).append(method)
        return todo

    def task(self, block: Block, methods: list[str]) -> Task:
        """The work on one block. A study that amends its fits starts from any that are cached."""
        study = self.study
        known = []
        if study.amend:
            known = [self.cache.load(study.key(block, m, amended=False)) for m in methods]
        return partial(study.compute, block, methods, code_version(), *known)

    def completed(self, block: Block, fresh: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Store the `fresh` results of a block, and give those of all its methods."""
        for method, computed in fresh.items():
            self.cache.store(self.study.key(block, method), computed)
        found = {}
        for method in self.study.methods:
            values = fresh[method] if method in fresh else self._load(block, method)
            if values is None:  # the entry went missing meanwhile
                values = self.study.compute(block, [method], code_version())[0]
            found[method] = values.reshape(-1, len(block.replications))
        return found


@dataclass
class Runner:
    """Where studies run. No choice here changes a result."""

    workers: int | None = None
    cache: str | Path | None = None
    scheduler: str | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        if self.workers is not None:
            whole_number("workers", self.workers, 1, 1024)
        if not isinstance(self.scheduler, str | None):
            raise ValueError(f"scheduler must be an address, not {self.scheduler!r}")
        if not isinstance(self.cache, str | Path | None):
            raise ValueError(f"cache must be the path of a folder, not {self.cache!r}")

    def _computed(
        self, stack: ExitStack, tasks: list[Task], observations: int
    ) -> Iterator[list[np.ndarray]]:
        """The results of the tasks, in order: from a cluster, from all cores or from this one."""
        from joblib import Parallel, delayed

        if not tasks:
            return iter(())
        if self.scheduler is not None:
            return results(stack.enter_context(connected(self.scheduler)), tasks)
        jobs = self.workers or (1 if observations < SMALL else -1)  # −1 is joblib's "all cores"
        parallel = Parallel(jobs, return_as="generator", batch_size=1)
        with starting_workers():
            return iter(parallel(delayed(task)() for task in tasks))

    def _progress_bar(self, name: str, fits: int) -> "tqdm":
        from tqdm import tqdm

        shown = fits > 0 and (is_watched() if self.progress is None else self.progress)
        return tqdm(
            total=fits, unit=" fits", desc=name, disable=not shown, leave=False, mininterval=1
        )

    def cells(self, study: Study) -> Iterator[CellFits]:
        """The fits of each cell in order, each as soon as it is finished."""
        for misfit in study.misfits():
            warnings.warn(misfit, stacklevel=4)
        grid = product(range(len(study.configurations)), study.sample_sizes)
        cells = {cell: study.blocks(*cell) for cell in grid}
        store = _Store(study, Cache(self.cache))
        todo = store.missing(chain.from_iterable(cells.values()))
        fits = {block: len(block.replications) * len(methods) for block, methods in todo.items()}
        observations = sum(block.n * count for block, count in fits.items())
        with ExitStack() as stack:
            done = self._computed(stack, list(starmap(store.task, todo.items())), observations)
            bar = stack.enter_context(self._progress_bar(study.model.name, sum(fits.values())))
            for (config, n), blocks in cells.items():
                parts = []
                for block in blocks:
                    fresh = dict(zip(todo[block], next(done), strict=True)) if block in todo else {}
                    parts.append(store.completed(block, fresh))
                    bar.update(fits.get(block, 0))
                for method in study.methods:
                    packed = np.hstack([part[method] for part in parts])
                    yield CellFits(config, n, method, Fits.unpacked(packed, len(study.model.specs)))
            next(done, None)  # lets joblib finish in good order

    def summary(self, study: Study) -> "pd.DataFrame":
        """A row of measures for each cell and parameter."""
        import pandas as pd

        rows = []
        for cell in self.cells(study):
            fits = cell.fits
            counts = {str(name): int(np.sum(fits.status == i)) for i, name in enumerate(STATUSES)}
            for j, (name, true) in enumerate(study.configurations[cell.config].items()):
                rows.append(
                    {
                        **cell.labels,
                        "parameter": name,
                        "true": true,
                        **measures(fits.estimates[j], fits.se[j], true),
                        "replications": study.replications,
                        **counts,
                    }
                )
        return pd.DataFrame(rows)

    def estimates(self, study: Study) -> "pd.DataFrame":
        """A row for each fit: the parameters, each `<parameter>_se`, `objective` and `status`."""
        import pandas as pd

        names, frames = study.model.parameters, []
        for cell in self.cells(study):
            fits = cell.fits
            codes = np.nan_to_num(fits.status, nan=-1).astype(int)  # −1 is pandas's "missing"
            columns = {
                **cell.labels,
                **dict(zip(names, fits.estimates, strict=True)),
                **{f"{name}_se": se for name, se in zip(names, fits.se, strict=True)},
                "objective": fits.objective,
                "status": pd.Categorical.from_codes(codes, STATUSES),
            }
            frames.append(pd.DataFrame(columns))
        return pd.concat(frames).rename_axis("replication").reset_index()


def simulate(
    model: str | Model,
    configurations: Sequence[Mapping[str, float]],
    sample_sizes: Sequence[int],
    methods: Sequence[str] = ("mle",),
    replications: int = 1000,
    seed: int = 0,
    workers: int | None = None,
    *,
    start: Starts = "default",
    bounds: Bounds | None = None,
    censoring: Censoring | None = None,
    cache: str | Path | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Run a Monte Carlo study. All methods see the same samples.

    Args:
        model: A key of the catalog, or a model.
        configurations: The true parameters, by name, of each configuration.
        sample_sizes: The sizes n.
        methods: As in `fit`.
        replications: The number of samples in each cell.
        seed: With it, the result is the same to the bit wherever the work is done.
        workers: The number of processes; all cores by default.
        start: "default" (the model's own starts), "truth", values by name, or a list of these.
        bounds: As in `fit`. A true value outside them gets a warning.
        censoring: A `scheme` ("type1", "type2" or "progressive") with the `fraction` censored,
            or, in that order, with the stopping `time`, the number of `failures`, or the list of
            `removals` at each failure.
        cache: A folder for finished blocks, from which a stopped study resumes.
        scheduler: The address of a Dask scheduler to run on.
        progress: Whether to show a progress bar; by default, in a terminal or a notebook.

    Returns:
        A row for each `config` (from 1), `n`, `method` and `parameter`. The measures are `mean`,
        `bias`, `mse`, `rmse`, `sd`, `abs_bias`, `rab`, `median_bias`, `median_abs_error`, and, for
        "mle" and "mps", `ci_length` and `coverage` of estimate ± 1.96 standard errors. Each has
        its Monte Carlo error in `<measure>_se`. The last columns count the fits by status, and
        those that gave `estimates` and `intervals`. Every estimate counts, whatever its status.
    """
    study = Study(
        catalog.model(model),
        configurations,
        sample_sizes,
        methods,
        replications,
        seed,
        start=start,
        bounds=bounds,
        censoring=censoring,
    )
    return Runner(workers, cache, scheduler, progress).summary(study)
