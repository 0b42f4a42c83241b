"""Give each column of a table the part that the user's options name, and find the times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from lifelib.estimation.spelling import fold
from lifelib.reading import statuses, words
from lifelib.reading.columns import Column, find, without
from lifelib.reading.layouts import refuse_other_layouts
from lifelib.reading.request import Request
from lifelib.reading.time_column import find_times

_TELL_THE_STATUS = ("event", "suspensions", "upper")  # the options that say which units failed


@dataclass
class Roles:
    """The columns by their parts. Each option that names a column is a field of that name."""

    times: Column
    rest: list[Column]  # those that no option names
    status_is_told: bool  # by a column, or by `--event none`
    count_is_told: bool  # likewise
    rule: statuses.Rule | None = None
    event: Column | None = None
    count: Column | None = None
    suspensions: Column | None = None
    upper: Column | None = None
    entry: Column | None = None
    covariates: dict[str, list[Column]] = field(default_factory=dict)  # by parameter
    factors: list[Column] = field(default_factory=list)  # covariates that are said to be groups

    @property
    def regressors(self) -> list[Column]:
        """The covariates of all the parameters, each once."""
        return list(dict.fromkeys(chain.from_iterable(self.covariates.values())))

    @property
    def used(self) -> list[Column]:
        """Every column that the sample is made from."""
        single = self.times, self.event, self.count, self.suspensions, self.upper, self.entry
        return [*filter(None, single), *self.regressors]


def assign(columns: list[Column], request: Request, line: int) -> Roles:
    """Give each column its part. `line` is that of the first row, for an error."""
    ignored = _find_all(columns, request.ignore, "--ignore")
    covariates = {name: _covariates(columns, keys) for name, keys in request.covariates.items()}
    aside = [*ignored, *chain.from_iterable(covariates.values())]
    event, rule = _split_rule(request.keys["event"], columns)
    named = _named(columns, {**request.keys, "event": event}, aside)
    _refuse_conflicts(named, aside, request)
    status_is_told = bool(event) or any(option in named for option in _TELL_THE_STATUS)
    if not status_is_told:
        refuse_other_layouts(without(columns, *aside, named.get("entry")), named.get("column"))
    rest = without(columns, *aside, *named.values())
    times = named.pop("column", None) or find_times(rest, line)
    return Roles(
        times,
        without(rest, times),
        status_is_told,
        count_is_told="count" in named or bool(request.keys["count"]),
        rule=rule,
        covariates=covariates,
        factors=[],
        **named,
    )


def find_factors(columns: list[Column], keys: Sequence[str], roles: Roles) -> list[Column]:
    """Find the columns that `--factors` names, each of which must be a covariate."""
    found = _find_all(columns, keys, "--factors")
    for column in found:
        if column not in roles.regressors:
            raise ValueError(f"column {column} is in --factors: name it in --covariates too")
    return found


def _named(
    columns: list[Column], keys: Mapping[str, str], aside: list[Column]
) -> dict[str, Column]:
    """Give for each option the column that it names, or else one whose own name leaves no doubt."""
    named = {
        option: find(columns, key, f"--{option}")
        for option, key in keys.items()
        if key and (key.casefold() != "none" or option == "column")
    }
    for option, pattern in words.OWN_NAMES.items():
        own = [c for c in without(columns, *aside, *named.values()) if c.named(pattern)]
        if len(own) == 1 and not keys[option]:
            named[option] = own[0]
    return named


def _refuse_conflicts(named: Mapping[str, Column], aside: list[Column], request: Request) -> None:
    """Refuse one column in two parts, and two options that cannot be combined."""
    if len(set(named.values()) - set(aside)) < len(named):
        options = list(named)
        if request.ignore:
            options.append("ignore")
        if request.covariates:
            options.append("covariates")
        raise ValueError(f"{_spelt(options)} must name different columns")
    telling = [option for option in _TELL_THE_STATUS if option in named]
    if len(telling) > 1 and "suspensions" in named:
        raise ValueError(f"{_spelt(telling)} both tell which units failed: give only one")


def _spelt(options: Sequence[str]) -> str:
    return " and ".join(f"--{option}" for option in options)


def _covariates(columns: list[Column], keys: Sequence[str | int]) -> list[Column]:
    keys = [keys] if isinstance(keys, str | int) else keys
    return list(dict.fromkeys(_find_all(columns, list(map(str, keys)), "--covariates")))


def _find_all(columns: list[Column], keys: Sequence[str], option: str) -> list[Column]:
    """Find the columns of some keys. One may list several, unless a header has its commas."""
    found = []
    for key in keys:
        is_header = any(fold(column.name) == fold(key) for column in columns)
        for part in [key] if is_header else key.split(","):
            found.append(find(columns, part.strip(), option))
    return found


def _split_rule(key: str, columns: list[Column]) -> tuple[str, statuses.Rule | None]:
    """Split "mode=seal,valve" into a column's key and a rule. A header may hold an = too."""
    names = {fold(column.name) for column in columns}
    if "=" not in key or fold(key) in names:
        return key, None
    cuts = [i for i, letter in enumerate(key) if letter == "="]
    cut = next((i for i in cuts if fold(key[:i].removesuffix("!")) in names), cuts[0])
    name, values = key[:cut], key[cut + 1 :]
    return name.removesuffix("!").strip(), statuses.Rule(
        values, are_failures=not name.endswith("!")
    )
