"""The model and the sample that the options of a subcommand describe."""

from argparse import Namespace
from typing import Any

from lifelib.custom.define import FUNCTIONS, define
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.sample import Sample
from lifelib.reading.samples import READER_OPTIONS, read_sample


def given(options: Namespace, *names: str) -> dict[str, Any]:
    """Give those of the named options that have a value, to be passed on as keywords."""
    values = {name: getattr(options, name) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def sample_of(options: Namespace) -> Sample:
    covariates: dict[str, list[str]] = {}
    for parameter, columns in options.covariates or ():
        covariates.setdefault(parameter, []).append(columns)
    reading = given(options, "factors", *READER_OPTIONS)
    return read_sample(options.file, covariates=covariates, **reading)


def optional_model(options: Namespace) -> Model | None:
    """Give the user's own model or one of the catalog, or None if the options name neither."""
    if own := given(options, *FUNCTIONS, "generator", "ranges", "support"):
        return define(**own, baseline=options.model)
    return None if options.model is None else catalog.model(options.model)


def model_of(options: Namespace) -> Model:
    if (model := optional_model(options)) is None:
        raise ValueError(
            "name a model, as in --model weibull, or give a formula with --cdf, --sf or --pdf"
        )
    return model
