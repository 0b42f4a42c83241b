"""The subcommands `fit` and `compare`."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from operator import methodcaller
from typing import NamedTuple

import pandas as pd

from lifelib.cli.inputs import given, model_of, optional_model, sample_of
from lifelib.cli.printing import print_result
from lifelib.display.terminal import check_picture, text_table
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.distributions.properties import Distribution
from lifelib.estimation import fitting
from lifelib.estimation.comparison import best_first, fit_each, ranking, suitable
from lifelib.estimation.fitting import Fit
from lifelib.estimation.sample import Sample
from lifelib.estimation.spelling import fold
from lifelib.estimation.statistics import DISTANCES, REPORTED
from lifelib.messages import one_line

STATISTICS = {name: ".4f" if name in DISTANCES else ".2f" for name in REPORTED}
KS_CAVEAT = "ks_p ignores that the parameters were estimated, and so is too large."
PLOTTED = 4  # models: more would hide each other
_ONLY_IN_FILES = ("hqic", "cvm")  # so that the table of a comparison fits a terminal
_COMPARED = ("model", "k", *(name for name in REPORTED if name not in _ONLY_IN_FILES), "status")
_IN_EACH_ROW = ("interval", "level", "model", "method", "n", "loglik", "status")  # of a fit's CSV

Record = dict[str, object]  # a fit, as JSON has it
OfDistribution = Callable[[Distribution], float]


class _Asked(NamedTuple):
    """The quantities that are asked for, by name, and the covariates' values at which they are."""

    quantities: dict[str, OfDistribution]
    at: dict[str, str]


def fit(options: Namespace) -> int:
    check_picture(options.plot)
    model, sample = model_of(options), sample_of(options)
    asked = _asked(options, sample)
    found = fitting.fit(model, sample, options.method, **given(options, "start", "bounds"))
    ends = found.ci(options.level, options.interval, **given(options, "replications", "seed"))
    quantities = _quantities(found, asked, options)
    _draw([found], options.plot)
    if found.status != "converged":
        warnings.warn(f"the fit's status is {found.status}: {found.message}", stacklevel=1)

    record = _record(found) | {
        "objective": found.objective,
        "interval": options.interval,
        "level": options.level,
        "ci": ends,
        "limits": found.limits,
        "lower_bound": found.lower_bound,
    }
    rows = [(name, value, found.se[name], *ends[name]) for name, value in found.params.items()]
    table = pd.DataFrame(rows, columns=["parameter", "estimate", "se", "low", "high"])
    paragraphs = [
        f"{model.name}, fitted by {found.method} to {_about(found.sample)}\n"
        f"{found.status}: {found.message}",
        text_table(table),
    ]
    if quantities:
        further = pd.DataFrame(quantities)
        paragraphs.append(text_table(further))
        table = pd.concat([table, further.rename(columns={"quantity": "parameter"})])
    paragraphs.append(f"low and high: the {100 * options.level:g}% {options.interval} interval.")
    if found.sample.design and found.status != "failed":
        fields, paragraph = _regression(found)
        record |= fields
        paragraphs.append(paragraph)
    if asked.quantities:
        record["quantities"] = quantities
    paragraphs.append(_statistics([record], *STATISTICS))
    table = table.assign(**{key: record[key] for key in _IN_EACH_ROW})
    print_result(options, "\n\n".join(paragraphs), table, record)
    return int(found.status == "failed")


def compare(options: Namespace) -> int:
    check_picture(options.plot)
    sample, fits = _ranked_fits(options)
    records = list(map(_record, fits))
    _draw(fits[:PLOTTED], options.plot)
    table = pd.DataFrame(records)
    estimates = pd.DataFrame({"model": table["model"], "estimates": list(map(_estimates, fits))})
    for name in "params", "se":  # CSV has one cell for each
        table[name] = [" ".join(f"{k}={v}" for k, v in row.items()) for row in table[name]]
    text = (
        f"Maximum-likelihood fits to {_about(sample)}, best AIC first\n\n"
        f"{_statistics(records, *_COMPARED)}\n\n{text_table(estimates)}"
    )
    print_result(options, text, table, records)
    return int(all(one.status == "failed" for one in fits))


def _ranked_fits(options: Namespace) -> tuple[Sample, list[Fit]]:
    """Fit the models that --models names, or else the usual ones, and then the user's own."""
    wants_all = options.models == ["all"]
    models: list[Model] | None = None
    if options.models and not wants_all:  # a misspelt key is refused before the file is read
        models = list(map(catalog.model, options.models))
    own, sample = optional_model(options), sample_of(options)
    fits = fit_each(sample, suitable(sample, catalog.models()) if wants_all else models)
    if own is not None and own not in [one.model for one in fits]:
        fits += fit_each(sample, [own])
    return sample, best_first(fits)


def _asked(options: Namespace, sample: Sample) -> _Asked:
    """Read --b-life, --mean, --survival and --at."""
    quantities = _functions(options)
    if not (sample.design and quantities):
        if options.at:
            raise ValueError("--at needs --covariates, and one of --b-life, --mean and --survival")
        return _Asked(quantities, {})
    spelt = {fold(name): name for name in sample.design.columns}
    at = {spelt.get(fold(name), name): value for name, value in (options.at or {}).items()}
    try:
        sample.design.checked(at)
    except ValueError as error:
        raise ValueError(f"--at: {error}") from None
    return _Asked(quantities, at)


def _functions(options: Namespace) -> dict[str, OfDistribution]:
    if not all(0 < percent < 100 for percent in options.b_life):
        raise ValueError("--b-life is a percentage between 0 and 100, such as 10")
    if not all(0 < time < float("inf") for time in options.survival):
        raise ValueError("--survival takes positive, finite times")
    functions: dict[str, OfDistribution] = {}
    for percent in options.b_life:
        functions[f"B{percent:.12g} life"] = methodcaller("ppf", percent / 100)
    if options.mean:
        functions["mean life"] = methodcaller("mean")
    for time in options.survival:
        functions[f"survival at {time:.12g}"] = methodcaller("sf", time)
    return functions


def _quantities(found: Fit, asked: _Asked, options: Namespace) -> list[Record]:
    """Estimate each quantity that is asked for, with its interval."""
    if found.status == "failed":
        return []

    def at_the_covariates(function: OfDistribution, regression: Fit) -> float:
        return function(regression.at(**asked.at))

    resampling, has_covariates = given(options, "replications", "seed"), found.sample.design
    rows: list[Record] = []
    for name, function in asked.quantities.items():
        of = partial(at_the_covariates, function) if has_covariates else function
        low, high = found.ci(options.level, options.interval, of=of, **resampling)
        estimate = float(function(found.at(**asked.at) if has_covariates else found.distribution))
        rows.append({"quantity": name, "estimate": estimate, "low": low, "high": high})
    return rows


def _record(one: Fit) -> Record:
    row = ranking([one]).to_dict("records")[0]
    sizes = {"n": one.sample.n, "failures": one.sample.failures}
    return {"model": row["model"], "method": one.method, **sizes, **row, "se": one.se}


def _regression(found: Fit) -> tuple[Record, str]:
    """Give what covariates add to the record, and to the text."""
    table, test = found.coefficients, found.likelihood_ratio_test()
    text = (
        "The parameters above are those at the mean of the covariates.\n"
        f"Coefficients, on the log scale for a positive parameter:\n\n{text_table(table)}\n\n"
        f"Against the model without covariates: likelihood ratio {test.statistic:.2f} "
        f"on {test.df} df, p = {test.p:.3g}."
    )
    return {"coefficients": table.to_dict("records"), "likelihood_ratio": test._asdict()}, text


def _statistics(records: list[Record], *columns: str) -> str:
    """Write a table of these columns, less any that no fit has a value for."""
    table = pd.DataFrame(records)[list(columns)].dropna(axis="columns", how="all")
    text = text_table(table, STATISTICS)
    return f"{text}\n\n{KS_CAVEAT}" if "ks_p" in table else text


def _estimates(one: Fit) -> str:
    text = " ".join(f"{name}={value:.5g}" for name, value in one.params.items())
    return text if one.status == "converged" else f"{text}  ({one.message})"


def _about(sample: Sample) -> str:
    """Describe a sample: its label, its size, and how many of its units are censored."""
    lower, upper = sample.ends
    kinds = {
        "censored" if sample.upper is None else "right-censored": upper == float("inf"),
        "left-censored": lower == 0,
        "in intervals": (lower > 0) & (lower < upper) & (upper < float("inf")),
    }
    if sample.entry is not None:
        kinds["entered late"] = sample.entry > 0
    counts = [f"n = {sample.n:,}"]
    for kind, rows in kinds.items():
        if units := sample.count @ rows:
            counts.append(f"{units:,.0f} {kind}")
    return f"{one_line(sample.label)} ({', '.join(counts)})"


def _draw(fits: list[Fit], path: str | None) -> None:
    if path is not None:
        from lifelib.display.figures import diagnostics, save

        save(diagnostics(fits), path)
