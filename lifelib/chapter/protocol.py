"""The protocol of a page's study: where searches start, where they may go, and the censoring."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lifelib.display.prose import number
from lifelib.distributions.model import glyph
from lifelib.simulation.sampling import Censoring
from lifelib.simulation.study import RandomStarts, Study

NAMES = ("start", "bounds", "censoring")
_SCHEMES = {"type1": "Type I", "type2": "Type II", "progressive": "progressive Type II"}


def asked_for(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Read a page's protocol. `bounds = "default"` leaves the bounds to the page."""
    if not all(name in parameters for name in NAMES):  # then they are ordinary variables
        return {}
    asked = {name: parameters[name] for name in NAMES}
    if asked["bounds"] == "default":
        del asked["bounds"]
    elif not isinstance(asked["bounds"], Mapping | None):
        raise ValueError(f"bounds must be like {{alpha: [0, 15]}}, not {asked['bounds']!r}")
    return asked


def applied(study: Study, asked: Mapping[str, Any], usual: Mapping[str, Any]) -> Study:
    """Put a study under the protocol asked for. With censoring, only `mle` is kept."""
    fields = {**usual, **asked}
    if fields.get("censoring") is not None and "mle" in study.methods:
        fields["methods"] = ["mle"]
    return replace(study, **fields)


def same(one: Study, other: Study) -> bool:
    """Whether two studies have the same protocol."""

    def fields(study: Study) -> tuple[object, ...]:
        bounds = {name: tuple(ends) for name, ends in (study.bounds or {}).items()}
        return study.start, bounds, study.censoring

    return fields(one) == fields(other)


def stated(study: Study, methods: Sequence[str], is_usual: bool) -> str:
    """Write a box that gives the protocol. `methods` are those that were asked for."""
    starts = study.start if type(study.start) in (list, tuple) else [study.start]
    bounds = [_range(name, *ends) for name, ends in (study.bounds or {}).items()]
    lines = [
        f"- **Start:** {'; '.join(map(_start, starts))}.",
        f"- **Bounds:** {', '.join(bounds) or 'none'}.",
        f"- **Censoring:** {_censoring(study.censoring)}.",
    ]
    if left_out := [method.upper() for method in methods if method not in study.methods]:
        lines.append(f"- **Left out,** as not defined for censored samples: {', '.join(left_out)}.")
    if not is_usual:
        lines.append(
            "\nThe text around this study was written for another protocol. "
            "So this run gives no verdict on a printed simulation."
        )
    kind = "note" if is_usual else "warning"
    return "\n".join([":::{admonition} The protocol in use", f":class: {kind}", "", *lines, ":::"])


def _start(start: Any) -> str:
    if isinstance(start, RandomStarts):
        return f"{start.number} random points"
    if isinstance(start, str):
        return "the true values" if start == "truth" else "the model's own starts, from each sample"
    return ", ".join(f"{glyph(name)} = {number(float(value))}" for name, value in start.items())


def _range(name: str, low: float | None, high: float | None) -> str:
    if low is not None and low == high:
        return f"{glyph(name)} held at {number(low)}"
    ends = [
        f"{word} {number(end)}" for word, end in (("from", low), ("up to", high)) if end is not None
    ]
    return f"{glyph(name)} {' '.join(ends) or 'free'}"


def _censoring(censoring: Censoring | None) -> str:
    if censoring is None:
        return "none"
    if "fraction" in censoring:
        mean = " on average" if censoring["scheme"] == "type1" else ""
        amount = f"of {100 * censoring['fraction']:g}% of the units{mean}"
    elif "time" in censoring:
        amount = f"at time {number(censoring['time'])}"
    elif "failures" in censoring:
        amount = f"after failure {censoring['failures']}"
    else:
        amount = f"with the removals {censoring['removals']}"
    return f"{_SCHEMES[censoring['scheme']]}, {amount}"
