"""Results that no parameter of a page can change, kept so that a rerun need not compute them."""

import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

from lifelib.files import replacing
from lifelib.simulation.cache import code_version, fingerprint

Result = TypeVar("Result")


@cache
def _version() -> str:
    digest = sha256(code_version().encode())
    for layer in "claims", "chapter", "display":
        for path in sorted((Path(__file__).parents[1] / layer).glob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def remembered(key: Any, compute: Callable[[], Result]) -> Result:
    """`key` is all that the result depends on, apart from lifelib. A torn entry is recomputed."""
    if not (folder := os.environ.get("LIFELIB_CACHE")):
        return compute()
    path = Path(folder, sha256((_version() + fingerprint(key)).encode()).hexdigest()[:40] + ".kept")
    with suppress(Exception):  # unpickling fails in many ways
        return pickle.loads(path.read_bytes())
    result = compute()
    with replacing(path) as draft:
        draft.write_bytes(pickle.dumps(result))
    return result
