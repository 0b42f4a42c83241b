"""Writing a file whole or not at all, and a row of CSV as one row."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

CSV_ROW_END = "\r\n"  # a CSV writer may quote only those line breaks that are in its row end


def with_newlines(csv_text: str) -> str:
    """End each row with a plain newline, in CSV that was written with `CSV_ROW_END`."""
    return re.sub(r'("[^"]*")|\r\n', lambda found: found[1] or "\n", csv_text)


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Give a temporary path beside `path`, which takes its place if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid4().hex}{path.suffix}")
    try:
        yield draft
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
