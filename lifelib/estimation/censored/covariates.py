"""Covariates, checked and coded as columns of numbers.

A column of text, or a pandas categorical, is a *factor*. Its first level is the reference, and each
other level gets a column of 0 and 1.
"""

from collections.abc import Hashable, Mapping
from copy import copy
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions.labels import check_order, indexes
from lifelib.estimation import spelling
from lifelib.limits import MAX_COEFFICIENTS
from lifelib.messages import unknown

if TYPE_CHECKING:
    import pandas as pd

# For each parameter, a table with a row for each time: anything that makes a pandas DataFrame.
Covariates = Mapping[str, object]


class Term(NamedTuple):
    """What one coefficient multiplies: a column of numbers, or one level of a factor."""

    parameter: str
    column: str
    level: Hashable = None

    @property
    def label(self) -> str:
        return self.column if self.level is None else f"{self.column}[{self.level}]"

    @property
    def name(self) -> str:
        return f"{self.parameter}:{self.label}"


def labels_of(covariates: Covariates) -> dict[str, "pd.Index"]:
    """The pandas index of each table of covariates, or of each column in a dict."""
    if not isinstance(covariates, Mapping):
        raise ValueError('covariates go by parameter, as in {"scale": frame[["age", "sex"]]}')
    parts: dict[str, object] = {}
    for parameter, table in covariates.items():
        if isinstance(table, Mapping):
            parts |= {f"the covariate {name!r} of {parameter}": table[name] for name in table}
        else:
            parts[f"the covariates of {parameter}"] = table
    return indexes(parts)


def _frame(table: object, parameter: str, rows: int) -> "pd.DataFrame":
    import pandas as pd

    if isinstance(table, Mapping):  # pandas would pair its Series by label
        table = {name: c.array if isinstance(c, pd.Series) else c for name, c in table.items()}
    try:
        frame = pd.DataFrame(table)
    except (TypeError, ValueError):
        raise ValueError(f"the covariates of {parameter} must be a table of columns") from None
    if len(frame) != rows or frame.empty:
        raise ValueError(f"the covariates of {parameter} have {len(frame)} rows for {rows} times")
    return frame


def _columns(table: object, parameter: str, rows: int) -> dict[str, "pd.Series"]:
    """The columns of one parameter's table, by name. Those of an array are x1, x2 and so on."""
    frame, columns = _frame(table, parameter, rows), {}
    for i, label in enumerate(frame.columns):
        name = f"x{label + 1}" if isinstance(label, int) else str(label)
        if name == "intercept" or name in columns:
            raise ValueError(f"{parameter} would have two terms called {name!r}: rename the column")
        columns[name] = frame.iloc[:, i]
    return columns


def _refuse_missing(name: str, missing: "pd.Series") -> None:
    if missing.any():
        index = missing.to_numpy().argmax()
        raise ValueError(f"the covariate {name!r} has a missing value, at index {index}")


def _levels(name: str, column: "pd.Series", there: np.ndarray) -> list[Hashable]:
    """A factor's levels among the rows that have units, or none for a column of numbers."""
    if column.dtype.kind in "cmM":
        raise ValueError(f"the covariate {name!r} has the type {column.dtype}: make it numbers")
    _refuse_missing(name, column.isna())
    if column.dtype == "category":
        seen = set(column[there])
        return [level for level in column.cat.categories if level in seen]
    if column.dtype.kind not in "OSU":
        return []
    distinct = column.unique()
    if all(isinstance(value, str) for value in distinct):
        _refuse_missing(name, column.isin([value for value in distinct if not value.strip()]))
        return sorted(column[there].unique())
    if not all(isinstance(value, Real | np.bool_) for value in distinct):
        raise ValueError(f"the covariate {name!r} must be all numbers or all text")
    return []


def _values(name: str, column: "pd.Series", there: np.ndarray, is_factor: bool) -> np.ndarray:
    """A column as an array, if it is finite and varies among the rows that have units."""
    values = column.to_numpy(object if is_factor else float)
    if not is_factor and np.isinf(values).any():
        raise ValueError(f"the covariate {name!r} is infinite at index {np.isinf(values).argmax()}")
    if np.all(values[there] == values[there][0]):
        raise ValueError(f"the covariate {name!r} is constant, so collinear with the intercept")
    return values


def _check_spelling(name: str, column: "pd.Series", levels: list[Hashable]) -> None:
    """Refuse a spreadsheet's error value as a level, and warn of text that may mislead."""
    words = [level for level in column[column.isin(levels)].unique() if isinstance(level, str)]
    if errors := [word for word in words if spelling.is_error(word.strip())]:
        where = f"{errors[0]!r}, at index {column.isin(errors).to_numpy().argmax()}"
        raise ValueError(f"the covariate {name!r} has a spreadsheet's error value, {where}")
    spelling.warn_of_twins(name, words)
    if words and column.dtype != "category":
        spelling.warn_of_amounts(name, words)


def _as_levels(name: str, given: ArrayLike, levels: list[Hashable]) -> np.ndarray:
    """The levels of a factor that a user gives, as they are or as they print."""
    known: dict[Hashable, Hashable] = {str(level): level for level in levels}
    known |= {level: level for level in levels}
    array = np.array(given, dtype=object)
    for place, value in np.ndenumerate(array):
        key = value if isinstance(value, Hashable) and value in known else str(value)
        if key not in known:
            raise unknown(f"level of {name}", value, map(str, levels))
        array[place] = known[key]
    return array


def _as_numbers(name: str, given: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(given, float)
    except (TypeError, ValueError):
        array = np.asarray(np.nan)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be a finite number, not {given!r}")
    return array


class Design:
    """The terms of a regression, and their values in each row of the data.

    `x` is terms × rows, less each term's mean `centre` and over its range `width`. So the solver
    sees the same problem whatever a covariate's unit and origin.
    """

    def __init__(self, covariates: Covariates, count: np.ndarray) -> None:
        self.terms: list[Term] = []
        self.columns: dict[str, np.ndarray] = {}
        self.levels: dict[str, list[Hashable]] = {}
        there = count > 0
        for parameter, table in covariates.items():
            for name, column in _columns(table, parameter, len(count)).items():
                self._add(parameter, name, column, there)
        x = np.array(self.coded(self.columns))
        self.centre, self.width = x @ (count / count.sum()), np.ptp(x[:, there], axis=1)
        self.x = (x - self.centre[:, None]) / self.width[:, None]
        for parameter in covariates:
            self._refuse_collinear(parameter, there)

    def _add(self, parameter: str, name: str, column: "pd.Series", there: np.ndarray) -> None:
        """Add the terms of one covariate of one parameter."""
        levels = _levels(name, column, there)
        values = _values(name, column, there, is_factor=bool(levels))
        if not np.array_equal(self.columns.setdefault(name, values), values):
            raise ValueError(f"two different covariates are called {name!r}: rename one")
        self.levels[name] = levels
        if levels:
            self.terms += [Term(parameter, name, level) for level in levels[1:]]
        else:
            self.terms.append(Term(parameter, name))
        if len(self.terms) > MAX_COEFFICIENTS:
            limit = f"the limit of {MAX_COEFFICIENTS} coefficients"
            raise ValueError(f"the covariate {name!r} takes the model past {limit}")
        _check_spelling(name, column, levels)

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters that have covariates."""
        return list(dict.fromkeys(term.parameter for term in self.terms))

    def moved(self, old: str, new: str) -> "Design":
        """The same design, with the covariates of one parameter on another."""
        design = copy(self)
        design.terms = [t._replace(parameter=new) if t.parameter == old else t for t in self.terms]
        return design

    def coded(self, values: Mapping[str, ArrayLike]) -> list[np.ndarray]:
        """Each term's number, from the value or values of each covariate."""
        numbers = []
        for _, column, level in self.terms:
            # As an array, a level such as an interval of pandas cannot take over the comparison.
            found = values[column] if level is None else values[column] == np.array(level, object)
            numbers.append(np.asarray(found, float))
        return numbers

    def checked(self, values: Mapping[str, ArrayLike]) -> dict[str, np.ndarray]:
        """A user's values of the covariates, as arrays."""
        for name in values:
            if name not in self.levels:
                raise unknown("covariate", name, self.levels)
        if missing := [name for name in self.levels if name not in values]:
            raise ValueError(f"give a value for {', '.join(missing)}")
        check_order(indexes(values))
        arrays = {}
        for name, levels in self.levels.items():
            given = values[name]
            arrays[name] = _as_levels(name, given, levels) if levels else _as_numbers(name, given)
        return arrays

    def _refuse_collinear(self, parameter: str, there: np.ndarray) -> None:
        """Refuse a term that the parameter's earlier terms span, as a QR factorisation shows."""
        own = [i for i, term in enumerate(self.terms) if term.parameter == parameter]
        x = self.x[own][:, there]
        x -= x.mean(axis=1, keepdims=True)
        x /= np.linalg.norm(x, axis=1, keepdims=True)
        r = np.asarray(np.linalg.qr(x.T, mode="r"))
        spanned = np.flatnonzero(abs(np.diag(r)) < 1e-7)
        if spanned.size:
            j = spanned[0]
            weights = np.linalg.solve(r[:j, :j], r[:j, j])
            names = [repr(self.terms[own[i]].label) for i in np.flatnonzero(abs(weights) > 1e-6)]
            raise ValueError(
                f"the covariate {self.terms[own[j]].label!r} of {parameter} is collinear with "
                f"{', '.join(names)}: leave one of them out"
            )

    def _groups(self, name: str) -> list[Hashable]:
        """A factor's levels, or the only two values of a column of numbers, or else none."""
        if self.levels[name]:
            return self.levels[name]
        values = self.columns[name]
        ends = [values.min(), values.max()]
        return ends if np.isin(values, ends).all() else []

    def refuse_groups_without(self, rows: np.ndarray, what: str) -> None:
        """Refuse a group that has none of these rows. `what` says what it then has."""
        for name, values in self.columns.items():
            groups = self._groups(name)
            seen = set(values[rows].tolist()) if groups else set()
            for group in groups:
                if group not in seen:
                    shown = repr(group) if self.levels[name] else f"{group:g}"
                    raise ValueError(
                        f"the group {name} = {shown} has {what}, so its effect has no finite "
                        "estimate: join it to another group, or leave it out"
                    )
