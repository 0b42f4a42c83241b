"""The subcommands. Each takes the parsed options, prints its result, and gives an exit status."""

import warnings
from argparse import Namespace
from collections.abc import Callable

from lifelib.cli.fit_commands import compare, fit
from lifelib.cli.inputs import given, model_of
from lifelib.cli.printing import print_result
from lifelib.display.terminal import check_picture, json_text, text_table
from lifelib.messages import InputErrors
from lifelib.simulation import running


def simulate(options: Namespace) -> int:
    check_picture(options.plot)
    model, plan = model_of(options), given(options, "fraction", "time", "failures", "removals")
    if plan and options.censoring is None:
        raise ValueError(f"--{next(iter(plan))} needs --censoring type1, type2 or progressive")
    summary = running.simulate(
        model,
        options.config,
        options.sizes,
        censoring={"scheme": options.censoring, **plan} if options.censoring else None,
        **given(options, "methods", "replications", "seed", "workers", "start", "bounds"),
        **given(options, "cache", "scheduler"),
    )
    if options.plot is not None:
        from lifelib.display.figures import save
        from lifelib.display.study_figures import by_size

        save(by_size(summary, "rmse"), options.plot)
    shown = ["config", "n", "method", "parameter", "true"]
    shown += ["bias", "bias_se", "rmse", "rmse_se", "coverage", "converged"]
    shown += [status for status in ("boundary", "flat", "failed") if summary[status].any()]
    formats = {"bias": ".4g", "rmse": ".4g", "bias_se": ".2g", "rmse_se": ".2g", "coverage": ".3f"}
    text = (
        f"{model.name}: {options.replications:,} replications, seed {options.seed}\n\n"
        f"{text_table(summary[shown], formats)}\n\n"
        "_se: the Monte Carlo error. coverage: of 95% Wald intervals. --csv has every measure."
    )
    print_result(options, text, summary)
    return 0


def check(options: Namespace) -> int:
    from lifelib.display.report.refereed import refereed  # the referee is slow to import

    if not options.time_limit > 0:
        raise ValueError(f"--time-limit must be a positive number, not {options.time_limit}")
    report = refereed(options.file, options.workers, options.time_limit)
    page, ledger = report.save(options.output)
    print_result(options, f"{report}\n\nWrote {page} and {ledger}", report.claims)
    if options.csv or options.json:  # which leave no room for the findings' own notice
        for notice in report.notices:
            warnings.warn(notice, stacklevel=1)
    if report.errors:
        raise InputErrors(report.errors)
    return int((report.claims.verdict != "confirmed").any())


def schema(options: Namespace) -> int:
    from lifelib.claims.file import keys

    print(json_text(keys.schema()))
    return 0


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "fit": fit,
    "compare": compare,
    "simulate": simulate,
    "check": check,
    "schema": schema,
}
