"""Several models on one sample."""

import warnings
from collections.abc import Iterable
from copy import copy
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.censored.covariates import Covariates
from lifelib.estimation.fitting import Fit, fit
from lifelib.estimation.goodness import goodness_of_fit
from lifelib.estimation.sample import Sample, as_sample
from lifelib.estimation.statistics import REPORTED, information_criteria
from lifelib.messages import listed

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ["model", "k", *REPORTED, "status", "message", "params"]


def _parameter_of_time(model: Model) -> str | None:
    """The parameter that carries the unit of time. Of several, a scale or a rate is chosen."""
    timed = [spec for spec in model.specs if spec.unit != 0]
    timed.sort(key=lambda spec: (spec.exponent, spec.unit not in (1, -1)))
    return timed[0].name if timed else None


def _suited(sample: Sample, model: Model) -> Sample:
    """The sample with any covariates of `scale` on the model's own parameter of time."""
    design, name = sample.design, _parameter_of_time(model)
    if not design or "scale" in model.parameters:
        return sample
    if name is None or name in design.parameters:  # there is no place to move them to
        return sample
    sample = copy(sample)
    sample.design = design.moved("scale", name)
    return sample


def _obstacle(sample: Sample, model: Model) -> str:
    """Why the model cannot be fitted to this sample, or "" if it can."""
    k = len(model.specs)
    if sample.design:
        k += len(sample.design.terms)
        for name in sample.design.parameters:
            if name not in model.parameters:
                return "no parameter of time" if name == "scale" else f"no parameter {name!r}"
    return "more parameters than there are points" if k > sample.n else ""


def suitable(sample: Sample, keys: Iterable[str]) -> list[str]:
    """The keys of those models that can be fitted to the sample. A warning names the others."""
    models = map(catalog.model, keys)
    obstacles = {model.key: _obstacle(_suited(sample, model), model) for model in models}
    left_out = ", ".join(f"{key} ({why})" for key, why in obstacles.items() if why)
    if all(obstacles.values()):
        raise ValueError(f"no default model has what these data need: {left_out}")
    if left_out:
        warnings.warn(f"left out of the comparison: {left_out}", stacklevel=4)
    return [key for key, why in obstacles.items() if not why]


def fit_each(sample: Sample, models: Iterable[str | Model] | None = None) -> list[Fit]:
    """Maximum-likelihood fits, by default of the classic and the proposed models that suit."""
    if models is None:
        models = suitable(sample, catalog.CLASSIC + catalog.PROPOSED)
    chosen = [catalog.model(model) for model in listed("models", models)]
    return [fit(model, _suited(sample, model)) for model in chosen]


def best_first(fits: Iterable[Fit]) -> list[Fit]:
    """Fits to one sample in order of AIC, with those that failed last."""

    def aic(one: Fit) -> float:
        value = information_criteria(one.loglik, one.k, one.sample.n)["aic"]
        return np.inf if np.isnan(value) else value

    return sorted(fits, key=aic)


def _row(one: Fit) -> dict[str, object]:
    has_distribution = not np.isnan(one.loglik) and not one.sample.design
    return {
        "model": one.model.key or one.model.name,
        "k": one.k,
        "loglik": one.loglik,
        **information_criteria(one.loglik, one.k, one.sample.n),
        **(goodness_of_fit(one.distribution, one.sample) if has_distribution else {}),
        "status": one.status,
        "message": one.message,
        "params": one.params,
    }


def ranking(fits: Iterable[Fit]) -> "pd.DataFrame":
    """A row of statistics for each fit, in order of AIC."""
    import pandas as pd

    return pd.DataFrame(list(map(_row, best_first(fits))), columns=COLUMNS)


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

    The data are as in `fit`. Covariates on `scale` go to each model's own parameter of time, such
    as the lognormal's `mu`, or a rate. A default model that has no such parameter is left out,
    with a warning.
    """
    return ranking(fit_each(as_sample(times, event, count, upper, entry, covariates), models))
