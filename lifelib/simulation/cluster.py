"""Work on a Dask cluster. joblib's back end would keep it here if the cluster has one thread."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from lifelib.simulation.cache import VersionError, code_version

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")


def _check_versions(client: "Client", address: str) -> None:
    """Refuse a cluster whose scheduler lacks lifelib, or whose workers have other code."""
    try:
        client.run_on_scheduler(code_version)  # it unpacks each task, so it needs lifelib too
        versions = client.run(code_version)
    except (ImportError, AttributeError) as error:
        raise VersionError(f"the cluster at {address} ({error})") from None
    for worker, version in versions.items():
        if version != code_version():
            raise VersionError(f"the worker at {worker}")


@contextmanager
def connected(address: str) -> Iterator["Client"]:
    """A client of a cluster that has workers, all with the code that runs here."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError('a scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise ValueError(f"the Dask scheduler at {address!r} has no workers") from None
        _check_versions(client, address)
        try:
            yield client
        except KilledWorker:
            raise ValueError(f"workers at {address} die of this study: see their logs") from None


def results(client: "Client", tasks: Iterable[Callable[[], Result]]) -> Iterator[Result]:
    """Run the tasks, and give their results in order. The cluster forgets each as it is taken."""
    futures = deque(client.submit(task, pure=False) for task in tasks)
    while futures:
        yield futures.popleft().result()
