"""Every key of a paper's file, with what it holds. The reader and the JSON Schema share them."""

from collections.abc import Iterable, Mapping

from lifelib.claims.file.censoring import DETAILS
from lifelib.claims.truth.kinds import DERIVATIVES, KINDS
from lifelib.claims.truth.theory import LETTERS
from lifelib.distributions import catalog
from lifelib.distributions.generators import GENERATORS
from lifelib.estimation.statistics import STATISTICS
from lifelib.reading.datasets import LABELS
from lifelib.reading.samples import READER_OPTIONS
from lifelib.simulation.sampling import SCHEMES

Schema = Mapping[str, object]
VERSION = "1"
TESTS = ("lr", "lr_p")  # of a row against the one that it is nested in
DESCRIPTIONS = (
    "n",
    "min",
    "q1",
    "median",
    "mean",
    "q3",
    "max",
    "variance",
    "sd",
    "skewness",
    "kurtosis",
)
# Each shape, with the directions in which it goes in turn
SHAPES = {"increasing": "+", "decreasing": "-", "constant": "", "bathtub": "-+", "unimodal": "+-"}
EFFECTS = ("conclusion", "result", "nothing")  # what an error can change, the most first


def _value(description: str = "") -> Schema:
    return {"type": ["string", "number"], "description": description}


def _word(description: str, words: Iterable[str]) -> Schema:
    """Describe a text for which editors offer these words, though they take others too."""
    return {"anyOf": [{"enum": list(words)}, {"type": "string"}], "description": description}


def _list(description: str, item: Schema) -> Schema:
    return {"type": "array", "items": item, "minItems": 1, "description": description}


def _either(description: str, *forms: Schema) -> Schema:
    return {"anyOf": list(forms), "description": description}


def _named(description: str, value: Schema) -> Schema:
    return {"type": "object", "additionalProperties": value, "description": description}


def _record(keys: Schema, *required: str) -> Schema:
    closed = {"additionalProperties": False, "required": list(required)}
    return {"type": "object", "properties": keys, **closed}


_ENDS = {"type": "array", "items": {"type": ["string", "number", "null"]}, "maxItems": 2}
_VALUES = _list("", _value())
_POINT = _named("Values by parameter", _value())
_GRID = _list("The sets of parameters at which formulas are checked", _POINT)
_LET = _either(
    "Abbreviations: by name, such as A or G(x), or as a list of whole definitions",
    _named("", _value()),
    _VALUES,
)
_BLOCK = {"type": "string", "description": "The body of a tabular, or a Markdown table"}
_ROWS = _either("As printed", _BLOCK, _list("", _either("", _value(), _VALUES)))
_TABLE = _value("The table's number")
_WHOSE = _word("A rival or a key of the catalog, in place of the paper's model", catalog.models())
_ABOUT = {
    "cause": _value("Findings with the same cause are reported as one"),
    "section": _value("The part of a chapter that shows it"),
    "note": _value("A remark for the report"),
    "lost": _value("What cannot be read in your copy: a failure is then 'unreadable'"),
}
_WHEN = _value("A condition, such as 'alpha > 1 and 0 < p < 1'")

MODEL = {
    "name": _value("What tables call the model"),
    **{key: _value(f"The model by {KINDS[key].what}") for key in LETTERS},
    "generator": {"enum": list(GENERATORS), "description": "Put on the baseline"},
    "baseline": _either(
        "A key of the catalog, a rival, or a definition; the formula is then in its cdf G",
        _word("", catalog.models()),
        {"type": "object"},
    ),
    "ranges": _named("[low, high] of each parameter that is not just positive", _ENDS),
    "support": _ENDS | {"description": "[low, high] of x; each may be a formula"},
}
FORMULA = {
    "where": _value("Such as eq 5, or theorem 2"),
    **{key: _value(f"As printed: {kind.what}") for key, kind in KINDS.items()},
    **{
        key: _named(f"As printed, by parameter: {what}", _value())
        for key, (what, _) in DERIVATIVES.items()
    },
    "printed": _value("The printed formula, of the general form"),
    "equals": _value("What it should equal, in f, F, S, h, H, Q and the kinds"),
    "corrected": _either("The right formula, which is checked too", _value(), _named("", _value())),
    "misread": _value("With a character restored that a scan could lose; if only so, 'unreadable'"),
    "what": _value("What the formula is for, in a few words"),
    "variables": _list("The paper's names for the variables of the kind", _value()),
    "at": _named("Values of variables, or of parameters", _either("", _value(), _VALUES)),
    "when": _WHEN,
    "grid": _GRID,
    "let": _LET,
    "model": _WHOSE,
    **_ABOUT,
}
VALUES = {
    "table": _TABLE,
    "columns": _list("Parameters, variables, kinds such as 'moment 3', or formulas", _value()),
    "rows": _ROWS,
    "at": _named("Values that the whole table shares", _value()),
    "model": _WHOSE,
    **_ABOUT,
}
_SHAPE = _word("Its shape, always under the condition", SHAPES)
SHAPE = {
    "where": _value("Such as theorem 1, or abstract"),
    **dict.fromkeys(("hazard", "pdf"), _SHAPE),
    **dict.fromkeys(
        ("hazard_takes", "pdf_takes"),
        _either("Each for some parameters", _SHAPE, _list("", _SHAPE)),
    ),
    "when": _WHEN,
    "grid": _GRID,
    "model": _WHOSE,
    **_ABOUT,
}
_COLUMNS = _either("Columns of the data file", _value(), _VALUES)
_COVARIATES = _either("On the scale, by parameter, or none", _COLUMNS, _named("", _COLUMNS))
FIT = {
    "model": _word("The paper's (the default), a rival, or a key of the catalog", catalog.models()),
    "method": _value("How it was fitted; maximum likelihood by default"),
    "k": _value("The number of parameters of a model that is not defined"),
    "nested_in": _value("The row of a model that contains this one"),
    "covariates": _COVARIATES,
    "estimates": _POINT,
    "se": _POINT,
    "ci": _named("95% Wald intervals by parameter, each as [low, high]", _ENDS),
    **{name: _value("As printed") for name in (*STATISTICS, *TESTS)},
}
DATA_FILE = {"file": _value("Beside the paper's file"), **{name: {} for name in READER_OPTIONS}}
_TIMES = _list("Such as 12, 12+, <12 or [10, 12]", _either("", _value(), _ENDS))
_PASTED = _either("One for each time", _value(), _VALUES)
DATA_TIMES = {
    "times": _either("As printed", _value(), _TIMES),
    "count": _PASTED,
    "entry": _PASTED,
    "removals": _either("The units withdrawn at each time, such as 5, 0*9", _value(), _VALUES),
    "n": _value("The units on test; those not listed were working at the end"),
    "stop": _value("When the test ended; the last time by default"),
}
FITS = {
    "table": _TABLE,
    "data": _either(
        "The times, a file of them, or one of the book's data sets",
        _value(),
        _TIMES,
        _record(DATA_TIMES, "times"),
        _record({"dataset": {"enum": list(LABELS)}}, "dataset"),
        _record(DATA_FILE, "file"),
    ),
    "n": _value("The sample size, in place of data that you do not have"),
    "nested_in": _value("The larger model of each test whose row names none"),
    "failures": _value("Beside n, how many of the units failed"),
    "covariates": _COVARIATES,
    "described": _record({name: _value("As printed") for name in DESCRIPTIONS}),
    "columns": _list(
        "For pasted rows: model, k, parameters, 'alpha se', statistics, '-' to skip", _value()
    ),
    "rows": _either(
        "One for each fit", _BLOCK, _list("", _either("", _record(FIT), _value(), _VALUES))
    ),
}
_SCHEME = {"enum": list(SCHEMES)}
_DETAILS = {name: _either(f"The {meant}", _value(), _VALUES) for name, meant in DETAILS.items()}
SIMULATION = {
    "table": _TABLE,
    "columns": _list(
        "n, method, parameter, measure, 'alpha true', or like 'ML alpha mse'", _value()
    ),
    "rows": _ROWS,
    "model": _WHOSE,
    "true": _POINT,
    "replications": _value("The paper's number"),
    "rerun": {"type": "boolean", "description": "false: only the checks that need no model"},
    "start": _either("truth, default, or values by name", _value(), _POINT),
    "bounds": _named("[low, high] by parameter", _ENDS),
    "censoring": _either(
        "A scheme; its details go here, or in columns such as m",
        _SCHEME,
        _record({"scheme": _SCHEME, **_DETAILS}, "scheme"),
    ),
    "seed": _value("Of the rerun"),
    **{name: _value("For the whole table") for name in ("n", "method", "parameter", "measure")},
}
CAUSE = {
    "title": _value("The finding, in a few words"),
    "text": _value("What is printed, what is right, and why"),
    "changes": {"enum": list(EFFECTS), "description": "The most that it changes"},
    "covers": _either("Places whose refuted claims it explains", _value(), _VALUES),
}
_MODEL = _either(
    "A key of the catalog, or a definition", _word("", catalog.models()), _record(MODEL)
)
FILE = {
    "version": {"enum": [int(VERSION), VERSION], "description": "Of this format"},
    "title": _value("The paper's title"),
    "macros": _either(
        "The paper's \\newcommand and the like, from its preamble", _value(), _VALUES
    ),
    "model": _MODEL,
    "rivals": _named("Other models, by the paper's names for them", _MODEL),
    "grid": _GRID,
    "let": _LET,
    "formulas": _list("Printed formulas", _record(FORMULA, "where")),
    "values": _list("Tables of properties", _record(VALUES, "table", "columns", "rows")),
    "shapes": _list("Claims on the shape of the hazard or the density", _record(SHAPE, "where")),
    "fits": _list("Tables of fits to data", _record(FITS, "table")),
    "simulations": _list("Monte Carlo tables", _record(SIMULATION, "table", "columns", "rows")),
    "causes": _named("What lies behind several findings", _record(CAUSE, "title")),
}


def _without_blanks(part: object) -> object:
    """Drop the empty descriptions and lists from a part of the schema."""
    if isinstance(part, dict):
        return {key: _without_blanks(value) for key, value in part.items() if value not in ("", [])}
    return list(map(_without_blanks, part)) if isinstance(part, list) else part


def schema() -> object:
    """Give the JSON Schema of a paper's file."""
    head = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A paper for lifelib check",
    }
    return _without_blanks({**head, **_record(FILE, "version")})
