"""Results on disk, such as the blocks of a study. An entry that is torn or stale is recomputed."""

from dis import get_instructions
from functools import cache, partial
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

from lifelib.distributions.model import Model
from lifelib.distributions.properties import Distribution
from lifelib.estimation.fitting import Fit
from lifelib.estimation.sample import Sample
from lifelib.files import replacing

PACKAGE = Path(__file__).parents[1]
_SEAL = sha256().digest_size  # bytes at the start of each entry
_SOURCES = ".py", ".lark"
_LAYERS = "numerics", "distributions", "estimation", "simulation", "expressions", "custom"
_VERSIONED = "numpy", "scipy", "sympy"
_IN_CODE_VERSION = *_VERSIONED, *(f"lifelib.{layer}" for layer in _LAYERS)


class VersionError(ValueError, RuntimeError):
    """Another machine has other code. Its argument says which."""

    def __str__(self) -> str:
        return (
            f"{self.args[0]} has another version of lifelib, NumPy, SciPy or SymPy: "
            "install the same checkout everywhere"
        )


def digest_of(folder: Path) -> str:
    """A digest of the names and contents of the source files in a folder and its subfolders."""
    digest = sha256()
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.suffix in _SOURCES)
    for name in sorted(path.as_posix() for path in names):
        digest.update(name.encode() + (folder / name).read_bytes())
    return digest.hexdigest()


@cache
def code_version() -> str:
    """The versions and digests of all the code that a fit depends on."""
    return " ".join([*map(version, _VERSIONED), *(digest_of(PACKAGE / layer) for layer in _LAYERS)])


def _global_names(code: CodeType) -> set[str]:
    """The global names that code reads. `co_names` has attributes too, which may match a global."""
    read = {i.argval for i in get_instructions(code) if i.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    return read.union(*(_global_names(c) for c in code.co_consts if isinstance(c, CodeType)))


def _parts_of(function: FunctionType) -> list[object]:
    """A function's code, with all that it refers to."""
    scope, code = function.__globals__, function.__code__
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    used = [scope[name] for name in sorted(_global_names(code)) if name in scope]
    return [code, function.__defaults__, function.__kwdefaults__, closure, used]


def _stand_in(thing: object) -> object:
    """Plainer values that say all that the thing does, or else the thing itself."""
    match thing:
        case Distribution():
            return [thing.model, thing.params]
        case Sample():
            return vars(thing)
        case Fit():  # its repr leaves the data out
            return [thing.model, thing.sample, thing.bounds, repr(thing)]
        case partial():
            return [thing.func, thing.args, thing.keywords]
        case CodeType():
            return [thing.co_code, thing.co_names, thing.co_consts]
    return thing


def _is_versioned(function: FunctionType) -> bool:
    """Whether `code_version` covers the function, so that its name is enough."""
    return (function.__module__ or "").startswith(_IN_CODE_VERSION)


def fingerprint(thing: object, seen: tuple[FunctionType, ...] = ()) -> str:
    """Text that changes when the thing does, and not from one process to the next.

    A user's function counts with all that it refers to. `seen` stops one that refers to itself.
    """
    if hasattr(type(thing), "__array__"):  # the repr of a long array or table leaves values out
        labels = [list(axis) for axis in getattr(thing, "axes", ())]
        return repr([np.asarray(thing).tolist(), *labels])
    thing = _stand_in(thing)
    match thing:
        case Model():
            return thing.fingerprint
        case FunctionType() if thing not in seen and not _is_versioned(thing):
            return fingerprint(_parts_of(thing), (*seen, thing))
        case FunctionType() | ModuleType():
            return thing.__name__
        case set() | frozenset():
            return repr(sorted(fingerprint(item, seen) for item in thing))
        case dict() | list() | tuple():
            items = thing.items() if isinstance(thing, dict) else thing
            return f"({','.join(fingerprint(item, seen) for item in items)})"
    return repr(thing)


def _seal(path: Path, content: bytes) -> bytes:
    """A digest that shows whether an entry is whole, and under its own name."""
    return sha256(path.name.encode() + content).digest()


class Cache:
    """Bytes or arrays by key, each sealed with a digest. Without a folder it keeps nothing."""

    def __init__(self, folder: str | Path | None, suffix: str = ".block") -> None:
        self.folder = None if folder is None else Path(folder)
        self.suffix = suffix
        if self.folder is not None:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise ValueError(f"cache must be a folder: {folder}: {error.strerror}") from None

    def _file_name(self, key: str) -> str:
        return sha256((code_version() + key).encode()).hexdigest()[:40] + self.suffix

    def read(self, key: str) -> bytes | None:
        """The entry's content, or None if it is missing or does not match its seal."""
        if self.folder is None:
            return None
        path = self.folder / self._file_name(key)
        if not path.is_file():
            return None
        stored = path.read_bytes()
        seal, content = stored[:_SEAL], stored[_SEAL:]
        return content if seal == _seal(path, content) else None

    def write(self, key: str, content: bytes) -> None:
        if self.folder is not None:
            path = self.folder / self._file_name(key)
            with replacing(path) as draft:
                draft.write_bytes(_seal(path, content) + content)

    def load(self, key: str) -> np.ndarray | None:
        """The numbers that `store` kept, in one line."""
        content = self.read(key)
        return None if content is None else np.frombuffer(content, "<f8")

    def store(self, key: str, values: np.ndarray) -> None:
        self.write(key, values.astype("<f8").tobytes())
