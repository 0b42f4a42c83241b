"""The picture of what holds in one paper."""

import hashlib
import io
from collections import Counter
from pathlib import Path

from lifelib.display.prose import VERDICT_LABELS
from tools import files
from tools.execution import library_digest
from tools.ledger import LedgerRow

_KINDS = {"formula": "formulas", "statement": "statements", "cell": "printed numbers"}


def picture(claims: list[LedgerRow], suffix: str, cache: Path) -> bytes:
    """Give the picture as an image file. It is kept, so that an edit to prose draws nothing."""
    tally = Counter((claim["kind"], claim["verdict"]) for claim in claims)
    inputs = repr((sorted(tally.items()), library_digest())).encode() + Path(__file__).read_bytes()
    path = cache / f"{hashlib.sha256(inputs).hexdigest()}.{suffix}"
    if not path.is_file():
        files.write(path, _draw(tally, suffix))
    return path.read_bytes()


def _draw(tally: Counter[tuple[str, str]], suffix: str) -> bytes:
    import matplotlib as mpl
    import numpy as np
    from matplotlib.figure import Figure

    from lifelib.display.style import STYLE, VERDICT_FILLS

    kinds = [kind for kind in _KINDS if any(tally[kind, verdict] for verdict in VERDICT_LABELS)]
    counts = np.array([[tally[kind, verdict] for kind in kinds] for verdict in VERDICT_LABELS])
    totals = counts.sum(axis=0)
    shares = 100 * counts / totals
    labels = [f"{total:,} {_KINDS[kind]}" for kind, total in zip(kinds, totals, strict=True)]
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=(7, 1 + 0.35 * len(kinds)))
        axes = figure.subplots()
        lefts = shares.cumsum(axis=0) - shares
        for (verdict, label), share, left in zip(
            VERDICT_LABELS.items(), shares, lefts, strict=True
        ):
            fill = VERDICT_FILLS[verdict]
            axes.barh(labels, share, left=left, label=label, edgecolor="#333", lw=0.5, **fill)
        axes.set(xlim=(0, 100), xlabel="share of the claims (%)")
        axes.invert_yaxis()
        axes.grid(False)
        figure.legend(loc="outside upper right", ncols=len(VERDICT_LABELS))
        image = io.BytesIO()
        figure.savefig(image, format=suffix)
    return image.getvalue()
