"""Results that no parameter of a page can change, kept so that a rerun need not compute them."""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import TypeVar

from lifelib.simulation.cache import PACKAGE, Cache, digest_of, fingerprint

Result = TypeVar("Result")


@cache
def _version() -> str:
    return digest_of(PACKAGE)


def remembered(key: object, compute: Callable[[], Result]) -> Result:
    """Give a result from the cache, or compute it. `key` is all it depends on but lifelib."""
    if not (folder := os.environ.get("LIFELIB_CACHE")):
        return compute()
    kept, name = Cache(folder, ".kept"), _version() + fingerprint(key)
    if (content := kept.read(name)) is not None:
        with suppress(Exception):  # another version of pandas, say, may not unpickle it
            return pickle.loads(content)
    result = compute()
    kept.write(name, pickle.dumps(result))
    return result
