"""What the command line prints and draws."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from lifelib.messages import one_line

if TYPE_CHECKING:
    import pandas as pd

PICTURES = (".png", ".pdf", ".svg")


def _cell(value: object, spec: str) -> str:
    if not isinstance(value, float):
        return one_line(value)
    return "-" if math.isnan(value) else format(value, spec)


def text_table(frame: "pd.DataFrame", formats: Mapping[str, str] | None = None) -> str:
    """Write aligned columns: numbers to the right, and a dash for one that is missing."""
    columns = []
    for name, values in frame.items():
        spec = (formats or {}).get(name, ".5g")
        cells = [name, *(_cell(value, spec) for value in values)]
        width = max(map(len, cells))
        align = str.rjust if values.dtype.kind in "if" else str.ljust
        columns.append([align(cell, width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def json_text(value: object) -> str:
    """Write strict JSON, in which a number that is not finite is null."""
    return json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None), indent=2)


def check_picture(path: str | None) -> None:
    """Refuse a figure's name before the work, not after it."""
    if path is not None and Path(path).suffix.lower() not in PICTURES:
        raise ValueError(f"--plot {path}: the name must end in {', '.join(PICTURES)}")
