"""What a user has said about the columns of a data file."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

COLUMN_OPTIONS = ("column", "event", "count", "suspensions", "upper", "entry")


class Request(NamedTuple):
    """The options that name columns. A *key* is a column's header, or its position from 1.

    `keys` has one for each of `COLUMN_OPTIONS`. It is "" if the option was not given, and "none"
    if the user says that there is no such column.
    """

    keys: Mapping[str, str]
    ignore: Sequence[str]
    covariates: Mapping[str, Sequence[str | int]]  # by parameter
    factors: Sequence[str]

    @property
    def is_empty(self) -> bool:
        return not (self.ignore or self.covariates or any(self.keys.values()))

    @property
    def names_other_columns(self) -> bool:
        """Whether it names any column but that of the times."""
        others = (key for option, key in self.keys.items() if option != "column")
        is_named = any(key.casefold() not in ("", "none") for key in others)
        return is_named or bool(self.ignore or self.covariates)

    @property
    def implies_columns(self) -> bool:
        """Whether it shows that the user takes the file for a table with columns."""
        return self.names_other_columns or self.keys["column"].isdigit()
