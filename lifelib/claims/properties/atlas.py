"""Claims that a family's hazard can take a shape."""

from collections.abc import Sequence

import pandas as pd

from lifelib.claims.file.keys import SHAPES
from lifelib.claims.ledger import Ledger
from lifelib.claims.properties.turns import ShapeJudge
from lifelib.claims.truth.theory import theory_of
from lifelib.distributions.properties import Distribution

_PLOTTED = 0.9  # a plot often ends before the longest lives


def atlas(family: Sequence[Distribution]) -> pd.DataFrame:
    """Tabulate the parameters of each distribution, and the `shape` of its hazard."""
    return pd.DataFrame([{**d.params, "shape": d.hazard_shape(), "d": d} for d in family])


def check_shape(ledger: Ledger, where: str, shape: str, found: pd.DataFrame) -> None:
    """Judge whether some member of an `atlas` has this shape over the whole of its support."""
    turns = "".join(SHAPES[word] for word in shape.split("-"))
    members = found.d[found["shape"] == shape]

    def is_borne_out(d: Distribution) -> bool:
        return ShapeJudge(theory_of(d.model), "hazard", turns).somewhere([d.params]).holds

    holds = any(map(is_borne_out, members))
    said = f"that is so at {len(members) or 'none'} of the {len(found)} points of our grid"
    if len(members) and not holds:
        said += ", but at none is it borne out far into the tails"
    elif not holds:
        alike = sum(d.hazard_shape(until=_PLOTTED) == shape for d in found.d)
        if alike:
            said += f", though at {alike} it looks so until {_PLOTTED:.0%} of the units have failed"
    name = "a bathtub" if shape == "bathtub" else shape
    ledger.statement(where, f"the hazard can be {name}", holds, said)
