"""Several models on one sample."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.covariates import Covariates
from lifelib.estimation.fitting import Fit, fit
from lifelib.estimation.goodness import goodness_of_fit, information_criteria
from lifelib.estimation.sample import Sample, as_sample
from lifelib.messages import listed

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = "model k loglik aic aicc bic hqic ks ks_p cvm ad status message params"


def fit_each(sample: Sample, models: Iterable[str | Model] | None = None) -> list[Fit]:
    """Maximum-likelihood fits, by default of the classic and the proposed models."""
    if models is None:
        usual = map(catalog.model, catalog.CLASSIC + catalog.PROPOSED)
        regressed = {term.parameter for term in sample.design.terms} if sample.design else set()
        models = [m for m in usual if len(m.specs) <= sample.n and regressed <= {*m.parameters}]
        if not models:
            raise ValueError(f"no default model has {' and '.join(sorted(regressed))}: name some")
    chosen = [catalog.model(model) for model in listed("models", models)]
    return [fit(model, sample) for model in chosen]


def best_first(fits: Iterable[Fit]) -> list[Fit]:
    """Fits to one sample in order of AIC, with those that failed last."""

    def aic(one: Fit) -> float:
        value = information_criteria(one.loglik, one.k, one.sample.n)["aic"]
        return np.inf if np.isnan(value) else value

    return sorted(fits, key=aic)


def ranking(fits: Iterable[Fit]) -> "pd.DataFrame":
    """A row of statistics for each fit, in order of AIC."""
    import pandas as pd

    def row(one: Fit) -> dict[str, Any]:
        model, k, lost = one.model, one.k, np.isnan(one.loglik)
        return {
            "model": model.key or model.name,
            "k": k,
            "loglik": one.loglik,
            **information_criteria(one.loglik, k, one.sample.n),
            **({} if lost or one.sample.design else goodness_of_fit(one.distribution, one.sample)),
            "status": one.status,
            "message": one.message,
            "params": one.params,
        }

    return pd.DataFrame(list(map(row, best_first(fits))), columns=COLUMNS.split())


def compare(
    times: ArrayLike | Sample,
    models: Iterable[str | Model] | None = None,
    *,
    event: ArrayLike | None = None,
    count: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    covariates: Covariates | None = None,
) -> "pd.DataFrame":
    """Fit several models by maximum likelihood, and rank them by AIC, best first.

    Without `models`, these are the four classic models and the five that the papers propose. The
    columns are `model`, `k`, `loglik`, `aic`, `aicc`, `bic`, `hqic`, `ks`, `ks_p`, `cvm`, `ad`,
    `status`, `message` and `params`. The distances are NaN for a censored or truncated sample.
    `ks_p` ignores that the parameters were estimated, and so is too large.

    The data are as in `fit`. With `covariates`, every model must have their parameters, and the
    default models are those that do.
    """
    return ranking(fit_each(as_sample(times, event, count, upper, entry, covariates), models))
