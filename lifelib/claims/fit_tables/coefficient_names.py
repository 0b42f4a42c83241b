"""The covariates of a printed regression, and the names under which it prints coefficients."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from lifelib.claims.file.entries import Entry, parameter_named
from lifelib.distributions.model import Model
from lifelib.estimation.sample import Sample
from lifelib.messages import unknown

Covariates = Mapping[str, list[str]]  # the columns of each parameter
_CONSTANT = ("intercept", "(intercept)", "constant", "const", "_cons")


class Named(NamedTuple):
    """What a printed name stands for. Without a column, it is the parameter or its intercept."""

    parameter: str
    column: str = ""
    level: str = ""

    @property
    def label(self) -> str:
        term = f"{self.column}[{self.level}]" if self.level else self.column
        return f"{self.parameter}:{term}" if term else self.parameter


def columns_in(entry: Entry | None) -> dict[str, list[str]]:
    """Read `covariates:` into columns by parameter, or under "" if it names no parameter."""
    if entry is None:
        return {}
    parts = entry.fields() if entry.is_mapping else {"": entry}
    found = {key: [item.text() for item in part.one_or_more()] for key, part in parts.items()}
    return {} if found == {"": ["none"]} else found


def covariates_of(model: Model, columns: Covariates) -> Covariates:
    """Give the columns by the model's own parameters. Those under "" go to its one scale."""
    scales = [spec.name for spec in model.specs if spec.unit != 0]
    if "" in columns and len(scales) != 1:
        example = f"{{{model.parameters[0]}: [{columns[''][0]}]}}"
        raise ValueError(f"say which parameter of {model.name} has the covariates, as in {example}")
    found = {parameter_named(k or scales[0], model.parameters): v for k, v in columns.items()}
    model.check_names(dict.fromkeys(found), complete=False)
    return found


def _only(owners: list[str], text: str) -> str:
    if len(owners) > 1:
        raise ValueError(f"say whose coefficient {text} is, as in '{owners[0]}:{text}'")
    return owners[0]


def named(text: str, model: Model, covariates: Covariates) -> Named:
    """Read a printed name: `age`, `scale:age`, `sex=m`, `sex[m]`, `intercept` or `shape`."""
    before, _, after = text.partition(":")
    parameter = parameter_named(before, model.parameters)
    owners = list(covariates)  # the parameters whose coefficient it could be
    if after and parameter in model.parameters:
        owners, text = [parameter], after.strip()
    column, _, level = (part.strip() for part in text.rstrip("]").replace("[", "=").partition("="))
    if text.lower() in _CONSTANT:
        return Named(_only(owners, text))
    if having := [name for name in owners if column in covariates.get(name, ())]:
        return Named(_only(having, text), column, level)
    if not after and parameter in model.parameters:
        return Named(parameter)
    columns = [column for own in covariates.values() for column in own]
    raise unknown("coefficient", text, [*columns, "intercept", *model.parameters])


def _as_factor(values: pd.Series, shown: set[str]) -> pd.Categorical:
    """Make a column a factor, whose first level is one that the paper has not `shown`."""
    name = values.name
    words = values.map("{:g}".format if pd.api.types.is_numeric_dtype(values) else str)
    levels = sorted(set(words), key=lambda level: (level in shown, level))
    if "" in shown:
        raise ValueError(f"{name} is a factor: name a level, as in {name}={levels[-1]}")
    if strange := sorted(shown - set(levels)):
        raise unknown(f"level of {name}", strange[0], levels)
    if levels[0] in shown:
        raise ValueError(f"leave out the level of {name} that the others are set against")
    return pd.Categorical(words, levels)


def coded(
    sample: Sample, columns: pd.DataFrame, covariates: Covariates, printed: Sequence[Named]
) -> Sample:
    """Give the sample its covariates. A column is a factor if it has words, or printed levels."""
    frame = columns.copy()
    for name in dict.fromkeys(column for own in covariates.values() for column in own):
        shown = {term.level for term in printed if term.column == name}
        if shown - {""} or not pd.api.types.is_numeric_dtype(frame[name]):
            frame[name] = _as_factor(frame[name], shown)
    return sample.given({parameter: frame[own] for parameter, own in covariates.items()})
