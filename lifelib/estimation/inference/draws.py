"""Draws from a posterior, and the estimates that they give, each with its Monte Carlo error."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from lifelib.distributions.model import Model
from lifelib.estimation.censored.regression import Of, evaluated
from lifelib.estimation.inference.uncertainty import check_share
from lifelib.estimation.sample import Sample
from lifelib.messages import unknown

if TYPE_CHECKING:
    import pandas as pd

LOSSES = ("squared", "linex", "entropy")
_Row = Callable[[str, np.ndarray], tuple[float, ...]]  # of a table, from a name and its chain


@np.errstate(all="ignore")
def effective_size(chain: np.ndarray) -> float:
    """The number of independent draws that steps × walkers are worth.

    It is the lesser of what the autocorrelation says and what the walkers' own means say. The
    second is small where walkers stay apart, each in its own mode.
    """
    from emcee.autocorr import integrated_time

    if not np.ptp(chain) > 0:
        return chain.size
    chain = chain / abs(chain).max()
    within = integrated_time(chain[:, :, None], tol=0)[0]
    between = len(chain) * chain.mean(axis=0).var(ddof=1) / chain.var()
    return float(chain.size / np.nanmax([within, between, 1]))


def _mcse(chain: np.ndarray) -> float:
    """The Monte Carlo standard error of a chain's mean."""
    return float(chain.std() / effective_size(chain) ** 0.5) if np.ptp(chain) else 0.0


def _asymmetric_estimate(loss: str, c: float, name: str, chain: np.ndarray) -> tuple[float, float]:
    """The Bayes estimate under LINEX or entropy loss, and its Monte Carlo standard error.

    Entropy loss is LINEX loss in the logarithm.
    """
    if loss == "entropy" and chain.min() <= 0:
        warnings.warn(f"entropy loss needs a positive quantity, unlike {name}", stacklevel=4)
        return np.nan, np.nan
    powers = -c * (chain if loss == "linex" else np.log(chain))
    weights = np.exp(powers - powers.max())
    if weights.sum() ** 2 < 0.01 * weights.size * (weights**2).sum():  # worth under 1% of the draws
        doubt = "rests on a few extreme draws, and may not exist: take c nearer to 0"
        warnings.warn(f"the {loss} estimate of {name} {doubt}", stacklevel=4)
    found = -(powers.max() + np.log(weights.mean())) / c
    error = _mcse(weights) / weights.mean() / abs(c)
    return (found, error) if loss == "linex" else (np.exp(found), np.exp(found) * error)


@dataclass(frozen=True, eq=False)
class Posterior:
    """A sample from a posterior. `converged` tells whether its chains were long enough.

    Each method takes `of`, a function of a distribution such as `lambda d: d.sf(100)`, to describe
    that quantity and not the parameters. It is called once, with arrays as parameters.
    """

    model: Model
    converged: bool
    sample: Sample = field(repr=False)
    chains: dict[str, np.ndarray] = field(repr=False)  # each is steps × walkers

    @cached_property
    def draws(self) -> "pd.DataFrame":
        """A column for each parameter."""
        import pandas as pd

        return pd.DataFrame({name: chain.ravel() for name, chain in self.chains.items()})

    def _table(self, row: _Row, columns: str, of: Of | None) -> "pd.DataFrame":
        """A table with a row for each parameter, or one for the quantity that `of` gives."""
        import pandas as pd

        chains = self.chains
        if of is not None:
            shape = next(iter(chains.values())).shape
            values = np.asarray(evaluated(of, self.model, self.sample.design, chains), float)
            if values.shape != shape:
                raise ValueError("of must give one number for each draw")
            chains = {"quantity": values}
        rows = [row(name, chain) for name, chain in chains.items()]
        return pd.DataFrame(rows, pd.Index(list(chains), name="parameter"), columns.split())

    def summary(self, level: float = 0.95, *, of: Of | None = None) -> "pd.DataFrame":
        """`mean`, `sd`, the equal-tailed interval `low` to `high`, and the mean's `mcse`, `ess`."""
        check_share("level", level)

        def row(_: str, chain: np.ndarray) -> tuple[float, ...]:
            ends = np.quantile(chain, [(1 - level) / 2, (1 + level) / 2])
            return chain.mean(), chain.std(), *ends, _mcse(chain), effective_size(chain)

        return self._table(row, "mean sd low high mcse ess", of)

    def quantile(self, p: float, *, of: Of | None = None) -> "pd.DataFrame":
        """A posterior quantile, such as an end of an interval: its `estimate` and `mcse`."""
        check_share("p", p)

        def row(_: str, chain: np.ndarray) -> tuple[float, float]:
            estimate = np.quantile(chain, p)
            error = _mcse(1.0 * (chain <= estimate))  # in p, which is then carried to the quantile
            low, high = np.quantile(chain, np.clip([p - 2 * error, p + 2 * error], 0, 1))
            return estimate, (high - low) / 4

        return self._table(row, "estimate mcse", of)

    def estimate(
        self, loss: str = "squared", c: float | None = None, *, of: Of | None = None
    ) -> "pd.DataFrame":
        """The Bayes `estimate` under a loss, and its `mcse`.

        "squared" gives the mean, "linex" gives −ln E[exp(−cθ)] / c, and "entropy" (general entropy
        loss, of a positive θ) gives E[θ^−c]^(−1/c). A positive c makes overestimates cost more.
        """
        if loss not in LOSSES:
            raise unknown("loss", loss, LOSSES)
        if loss == "squared":
            if c is not None:
                raise ValueError("squared error loss has no constant c")
            return self._table(lambda _, chain: (chain.mean(), _mcse(chain)), "estimate mcse", of)
        if not isinstance(c, Real) or not 0 < abs(float(c)) < np.inf:
            raise ValueError(f"{loss} loss needs a constant c other than 0, not {c!r}")
        return self._table(partial(_asymmetric_estimate, loss, c), "estimate mcse", of)
