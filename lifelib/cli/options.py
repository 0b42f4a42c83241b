"""The options of the command line, and their help."""

import argparse
import re
from collections.abc import Callable
from functools import partial
from textwrap import fill
from typing import NamedTuple, NoReturn, TypeVar

from lifelib import __version__
from lifelib.distributions import catalog
from lifelib.distributions.generators import GENERATORS
from lifelib.estimation.inference import intervals
from lifelib.limits import SECONDS_A_CLAIM
from lifelib.simulation.sampling import SCHEMES

T = TypeVar("T")
METHODS = "mle (the default), lse, wlse, cvm, ad, rtad or mps"
EXAMPLES = {
    "fit": [
        "fit times.csv --model weibull --plot fit.png",
        "fit field.csv --model gamma --column hours --event status --interval profile",
        "fit checks.csv --model weibull --column from --upper to --b-life 10 --survival 500",
        "fit trial.csv --model weibull --column days --event died --covariates scale=age,sex",
        'fit times.csv --cdf "1 - (1 + (x/s)^c)^(-k)" --json',
    ],
    "compare": ["compare times.csv", "compare times.csv --models weibull,gamma,alw --csv"],
    "simulate": [
        "simulate --model weibull --config shape=2,scale=1 --sizes 20,50 --methods mle,mps",
        "simulate --model weibull --config shape=2,scale=1 --sizes 50 --censoring type2 "
        "--fraction 0.3",
    ],
    "check": ["check paper.yaml --output reports"],
    "schema": ["schema > paper.schema.json"],
}


class _Parser(argparse.ArgumentParser):
    """Raises its errors, so that `main` reports them as it does all bad input."""

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def _values(convert: Callable[[str], T], example: str) -> Callable[[str], list[T]]:
    """Make the reader of an option that takes a list, such as 20,50."""

    def read(text: str) -> list[T]:
        try:
            return [convert(word) for word in re.split(r"[,\s]+", text.strip(", "))]
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is not like {example}") from None

    return read


def _by_name(convert: Callable[[str], T], example: str) -> Callable[[str], dict[str, T]]:
    """Make the reader of an option that takes values by name, such as shape=2,scale=1."""

    def pair(word: str) -> tuple[str, T]:
        name, value = word.split("=")
        return name, convert(value)

    def read(text: str) -> dict[str, T]:
        pairs = _values(pair, example)(re.sub(r"\s*=\s*", "=", text))
        if len(dict(pairs)) < len(pairs):
            raise argparse.ArgumentTypeError(f"{text!r} gives a name twice")
        return dict(pairs)

    return read


def _ends(text: str) -> tuple[float | None, float | None]:
    low, high = (float(end) if end else None for end in text.split(":"))
    return low, high


def _support(text: str) -> tuple[str | None, str | None]:
    if text.count(":") != 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 0:theta")
    low, high = (end.strip() or None for end in text.split(":"))
    return low, high


_POINT = _by_name(float, "shape=2,scale=1")
_BOX = _by_name(_ends, "a=0:1,b=2:")
_WORDS = _values(str, "mle,mps")
_COUNTS = _values(int, "20,50")
_NUMBERS = _values(float, "10,50")


def _start(text: str) -> str | dict[str, float]:
    return _POINT(text) if "=" in text else text


def _covariates(text: str) -> tuple[str, str]:
    parameter, _, columns = map(str.strip, text.partition("="))
    if not (parameter and columns):
        raise argparse.ArgumentTypeError(f"{text!r} is not like scale=age,sex")
    return parameter, columns


def _setting(text: str) -> dict[str, str]:
    """Read values by name, such as age=60,sex=f. Names and values may hold spaces."""
    pairs = [part.partition("=") for part in re.split(r",(?=[^,]*=)", text)]
    found = {name.strip(): value.strip() for name, _, value in pairs}
    if len(found) < len(pairs) or "" in (*found, *found.values()):
        raise argparse.ArgumentTypeError(f"{text!r} is not like age=60,sex=f")
    return found


def _add_data(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, text or .xlsx; - for standard input")
    add = parser.add_argument_group("reading the file").add_argument
    add("--column", metavar="NAME", help="the times: a header, a position from 1, or all")
    add("--event", metavar="NAME", help="the status; NAME=A,B names failures, NAME!=C the censored")
    add("--count", metavar="NAME", help="how many units share each row")
    add("--suspensions", metavar="NAME", help="censored times; with --count, how many are censored")
    add("--upper", metavar="NAME", help="each failure lies in (time, upper]; an end may be empty")
    add("--entry", metavar="NAME", help="the age from which each unit was watched")
    regressed = "columns that a parameter depends on; repeat it for another parameter"
    add("--covariates", type=_covariates, action="append", metavar="A=NAME,...", help=regressed)
    grouped = "covariates whose numbers are only the names of groups"
    add("--factors", metavar="NAME,...", action="append", help=grouped)
    add("--ignore", metavar="NAME,...", action="append", help="columns that do not bear on the fit")
    add("--decimal", metavar="MARK", help=". or ,")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", metavar="NAME", help="of a workbook")


def _add_model(parser: argparse.ArgumentParser, title: str) -> None:
    add = parser.add_argument_group(title).add_argument
    add("--model", metavar="KEY", help="a model of the catalog, or the baseline of your own")
    add("--cdf", metavar="FORMULA", help="your own cdf in x, or in the baseline's cdf G")
    add("--sf", metavar="FORMULA", help="your own survival function, likewise")
    add("--pdf", metavar="FORMULA", help="your own density in x")
    add("--hazard", metavar="FORMULA", help="your own hazard in x")
    add("--cumulative-hazard", metavar="FORMULA", help="your own cumulative hazard, in x or G")
    add("--quantile", metavar="FORMULA", help="your own quantile function in u")
    add("--generator", metavar="NAME", help=f"on the baseline: {', '.join(GENERATORS)}")
    add("--ranges", type=_BOX, metavar="A=LOW:HIGH,...", help="of your parameters; else positive")
    add("--support", type=_support, metavar="LOW:HIGH", help="of x, as in 0:theta; else 0:inf")


def _add_output(parser: argparse.ArgumentParser, figure: str) -> None:
    group = parser.add_argument_group("output (a table by default)")
    forms = group.add_mutually_exclusive_group()
    forms.add_argument("--json", action="store_true", help="print JSON")
    forms.add_argument("--csv", action="store_true", help="print CSV")
    if figure:
        group.add_argument("--plot", metavar="FILE", help=f"draw {figure}: .png, .pdf or .svg")


def _add_fit(parser: argparse.ArgumentParser) -> None:
    _add_data(parser)
    _add_model(parser, "the model")
    add = parser.add_argument_group("estimation").add_argument
    add("--method", default="mle", help=METHODS)
    add("--start", type=_POINT, metavar="A=1,...", help="one start, in place of the search")
    add("--bounds", type=_BOX, metavar="A=LOW:HIGH,...", help="an end may be left empty")
    add("--interval", default="wald", choices=intervals.METHODS, help="default: wald")
    add("--level", type=float, default=0.95, help="of the intervals (default: 0.95)")
    add("--replications", type=int, default=999, metavar="N", help="of the bootstrap (999)")
    add("--seed", type=int, default=0, help="of the bootstrap (0)")
    add = parser.add_argument_group("further quantities, each with its interval").add_argument
    add_list = partial(add, type=_NUMBERS, action="extend", default=[])
    add_list("--b-life", metavar="P,...", help="when P percent have failed; 10 for B10")
    add("--mean", action="store_true", help="the mean life")
    add_list("--survival", metavar="TIME,...", help="the share that outlives a time")
    add("--at", type=_setting, metavar="NAME=VALUE,...", help="the covariates, for these three")
    _add_output(parser, "the diagnostic panels")


def _add_compare(parser: argparse.ArgumentParser) -> None:
    _add_data(parser)
    usual = "or all; default: the four classic and the five proposed models"
    parser.add_argument("--models", type=_WORDS, action="extend", metavar="KEY,...", help=usual)
    _add_model(parser, "one more model")
    _add_output(parser, "the diagnostic panels of the best four")


def _add_simulate(parser: argparse.ArgumentParser) -> None:
    _add_model(parser, "the model")
    add = parser.add_argument_group("the study").add_argument
    truth = "the true parameters; repeat it for each configuration"
    add("--config", type=_POINT, action="append", required=True, metavar="A=1,...", help=truth)
    add("--sizes", type=_COUNTS, action="extend", required=True, metavar="N,...", help="each n")
    add("--methods", type=_WORDS, action="extend", metavar="METHOD,...", help=METHODS)
    add("--replications", type=int, default=1000, metavar="N", help="default: 1000")
    add("--seed", type=int, default=0, help="default: 0")
    add("--start", type=_start, default="default", help="default, truth, or A=1,...")
    add("--bounds", type=_BOX, metavar="A=LOW:HIGH,...", help="an end may be left empty")
    add = parser.add_argument_group("censoring").add_argument
    add("--censoring", choices=list(SCHEMES), help="the scheme, with one of the next four")
    add("--fraction", type=float, help="the share of units that is censored")
    add("--time", type=float, help="type1: when the test stops")
    add("--failures", type=int, help="type2: the failure at which it stops")
    add("--removals", type=_COUNTS, metavar="R,...", help="progressive: removed at each failure")
    add = parser.add_argument_group("where it runs").add_argument
    add("--workers", type=int, metavar="N", help="processes (default: all cores)")
    add("--cache", metavar="FOLDER", help="keep finished cells there, and resume from them")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster")
    _add_output(parser, "the RMSE against n")


def _add_check(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="PAPER.yaml", help="the paper's model, formulas and tables")
    add("--output", default=".", metavar="FOLDER", help="for the report and the ledger (.)")
    add("--workers", type=int, metavar="N", help="processes (one for each core)")
    patience = (
        f"for one formula, fit or table; a simulation gets ten times as long ({SECONDS_A_CLAIM})"
    )
    add("--time-limit", type=float, default=SECONDS_A_CLAIM, metavar="SECONDS", help=patience)
    _add_output(parser, "")


class _Subcommand(NamedTuple):
    name: str
    add_options: Callable[[argparse.ArgumentParser], None]
    purpose: str
    footnote: str = ""


def _epilog(examples: list[str], footnote: str = "") -> str:
    return "\n  lifelib ".join(["examples:", *examples]) + f"\n\n{fill(footnote, 78)}"


def command_line() -> argparse.ArgumentParser:
    keys = f"model keys: {', '.join(catalog.models())}"
    statuses = "exit status: 0 if every claim is confirmed, 1 if not, 2 for bad input"
    subcommands = [
        _Subcommand("fit", _add_fit, "fit one model to a file of lifetimes", keys),
        _Subcommand("compare", _add_compare, "fit several models, and rank them by AIC", keys),
        _Subcommand("simulate", _add_simulate, "run a Monte Carlo study of estimators", keys),
        _Subcommand("check", _add_check, "check a paper's formulas and tables", statuses),
        _Subcommand(
            "schema", lambda _: None, "print the JSON Schema of a paper's file, for editors"
        ),
    ]
    parser = _Parser(
        "lifelib",
        description="Fit, compare and simulate lifetime distributions, and check papers on them.",
        epilog=_epilog([examples[0] for examples in EXAMPLES.values()]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lifelib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, add_options, purpose, footnote in subcommands:
        subparser = commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            epilog=_epilog(EXAMPLES[name], footnote),
            formatter_class=parser.formatter_class,
            allow_abbrev=False,
        )
        add_options(subparser)
    return parser
