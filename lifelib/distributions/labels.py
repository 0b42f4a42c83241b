"""Columns are paired by position, so pandas indexes that say otherwise are refused."""

from collections.abc import Mapping
from itertools import combinations
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def indexes(columns: Mapping[str, object]) -> dict[str, "pd.Index"]:
    """The index of each column that is a pandas Series or DataFrame."""
    return {
        name: column.index
        for name, column in columns.items()
        if hasattr(column, "iloc") and hasattr(column, "index")
    }


def check_order(labels: Mapping[str, "pd.Index"]) -> None:
    """Refuse two indexes that hold the same labels in another order.

    Either pairing may be the one meant: a column may have been sorted, or its index reset.
    """
    for (first, one), (second, other) in combinations(labels.items(), 2):
        if len(one) == len(other) and not one.equals(other) and set(one) == set(other):
            raise ValueError(
                f"the indexes of {first} and of {second} hold the same labels in another order: "
                "to pair the rows by label, take all columns from one data frame; to pair them by "
                "position, use .to_numpy()"
            )
