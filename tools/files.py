"""Writing files so that a stopped or a concurrent build does no harm."""

import fcntl
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from lifelib.files import replacing
from tools.editions import BuildError


def write(path: Path, content: str | bytes) -> bool:
    """Write a file whole, and say whether it changed. If not, it keeps its date, for Sphinx."""
    data = content.encode() if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == data:
        return False
    with replacing(path) as draft:
        draft.write_bytes(data)
    return True


def read_text(path: Path) -> str:
    """Read a file that a user edits. Windows may have given it a byte-order mark."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise BuildError(f"{path.name} is not UTF-8 text: save it as that") from None


def mirror(folder: Path, contents: Mapping[str, str | bytes]) -> set[str]:
    """Make a folder hold exactly these files, and return the names of those that changed."""
    for name in read_tree(folder).keys() - contents.keys():
        (folder / name).unlink()
    return {name for name, content in contents.items() if write(folder / name, content)}


def read_tree(folder: Path, prefix: str = "") -> dict[str, bytes]:
    """Read the files under a folder, by relative name, without hidden files and bytecode."""
    names = sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        prefix + name.as_posix(): (folder / name).read_bytes()
        for name in names
        if not any(part.startswith((".", "__pycache__")) for part in name.parts)
    }


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold a folder for one build at a time."""
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / ".lock", "w") as lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            print(f"Waiting for another build in {folder}", file=sys.stderr)
            fcntl.lockf(lock, fcntl.LOCK_EX)
        yield
