"""A model whose parameters are linear in covariates, each on its unconstrained scale."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NoReturn, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions.model import Model, Parameter
from lifelib.distributions.properties import Distribution
from lifelib.estimation.censored.covariates import Design
from lifelib.estimation.solver.space import ENDLESS, Lines, Space, space
from lifelib.numerics.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

Table: TypeAlias = Union["pd.DataFrame", "pd.Series", Mapping[str, ArrayLike]]
Of = Callable[..., ArrayLike]  # a user's function of a `Distribution`, or of a `Regression`


def slope_specs(design: Design | None) -> tuple[Parameter, ...]:
    """A real parameter for the slope of each term."""
    terms = design.terms if design else []
    return tuple(Parameter(term.name, real=True) for term in terms)


class SpaceWithSlopes(Space):
    """A model's space, and then a coordinate for each slope: its effect over the data's range."""

    def __init__(self, base: Space, design: Design) -> None:
        vars(self).update(vars(base))  # the base's generated functions serve as they are
        self._k, self._width = len(base.model.specs), design.width
        self.specs = (*base.model.specs, *slope_specs(design))

    @staticmethod
    def _joined(own: np.ndarray, slopes: Lines, factors: np.ndarray) -> np.ndarray:
        """The model's own lines, and then each slope's line times its factor."""
        pairs = zip(slopes, factors, strict=True)
        return np.array(
            [*own, *(np.broadcast_to(s * factor, own.shape[1:]) for s, factor in pairs)]
        )

    def free(self, params: Lines, shift: Floats) -> np.ndarray:
        return self._joined(super().free(params[: self._k], shift), params[self._k :], self._width)

    def params(self, u: Lines, shift: Floats) -> np.ndarray:
        return self._joined(super().params(u[: self._k], shift), u[self._k :], self._width**-1)

    def walls(self, spread: np.ndarray) -> np.ndarray:
        endless = np.multiply.outer([-ENDLESS, ENDLESS], np.ones((len(self._width), len(spread))))
        return np.concatenate([super().walls(spread), endless], axis=1)


@dataclass(frozen=True)
class Regression:
    """A fitted regression.

    `params` has the model's parameters at the mean of the covariates, and then the slopes.
    """

    model: Model
    design: Design
    params: Mapping[str, Floats]

    def at(self, table: Table | None = None, /, **values: ArrayLike) -> Distribution:
        """The distribution at these values of the covariates, or at those in a table or a row."""
        if table is not None:
            if not hasattr(table, "keys"):
                raise ValueError(
                    "give the covariates by name, as in at(age=60), or as a data frame"
                )
            values = {name: table[name] for name in self.design.columns if name in table} | values
        return self.at_terms(self.design.coded(self.design.checked(values)))

    def at_each_row(self) -> Distribution:
        """The distribution at the covariates of each row of the data."""
        return self.at_terms(self.design.coded(self.design.columns))

    def at_terms(self, x: list[np.ndarray]) -> Distribution:
        """The distribution where each term of the design has these values."""
        model, usual = self.model, space(self.model)
        u = list(usual.free([self.params[name] for name in model.parameters], 0.0))
        for term, value, centre in zip(self.design.terms, x, self.design.centre, strict=True):
            j = model.parameters.index(term.parameter)
            u[j] = u[j] + self.params[term.name] * (value - centre)
        return model(**dict(zip(model.parameters, usual.params(u, 0.0), strict=True)))

    def __getattr__(self, name: str) -> NoReturn:
        advice = "with covariates, choose a distribution first, as in f.at(age=60)"
        raise AttributeError(f"{advice}.{name}")


def evaluated(
    of: Of, model: Model, design: Design | None, params: Mapping[str, Floats]
) -> ArrayLike:
    """Call a user's function on the distribution, or with covariates on the `Regression`."""
    if not callable(of):
        raise ValueError("of must be a function of a distribution, such as lambda d: d.mean()")
    return of(Regression(model, design, params) if design else Distribution(model, dict(params)))


def coefficients(
    model: Model,
    design: Design | None,
    params: np.ndarray,
    slopes: np.ndarray,
    covariance: np.ndarray,
) -> "pd.DataFrame":
    """The table of coefficients, with standard errors by the delta method.

    `slopes` are the derivatives of `params` in the coordinates that have this `covariance`.
    """
    import pandas as pd

    k, terms = len(model.specs), design.terms if design else []
    labels = [(name, "intercept") for name in model.parameters]
    labels += [(term.parameter, term.label) for term in terms]
    owners = [model.parameters.index(parameter) for parameter, _ in labels]
    to_origin = np.eye(len(labels))  # from the mean of the covariates to their zero
    if design:
        to_origin[owners[k:], range(k, len(labels))] = -design.centre
    estimates, slopes = to_origin @ params, slopes @ to_origin.T
    se = np.sqrt(np.einsum("ip,ij,jp->p", slopes, covariance, slopes))
    table = pd.DataFrame(labels, columns=["parameter", "term"]).assign(estimate=estimates, se=se)
    return table.iloc[np.argsort(owners, kind="stable")].reset_index(drop=True)
