"""A paper's printed formulas, each against quadrature in doubles and then against mpmath."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import mpmath as mp
import numpy as np
import sympy as sp

from lifelib.claims.formulas import PROBABILITIES
from lifelib.claims.paper import Paper
from lifelib.claims.precise import Precise
from lifelib.claims.referee.entries import Entry
from lifelib.claims.referee.evaluation import Evaluation, Undecided
from lifelib.distributions.properties import Distribution
from lifelib.expressions import parser

MARGIN = 0.3  # a moment is checked only where one this much higher exists too


def _precise(d: Distribution) -> Precise:
    return Precise(d.model, d.params)


def _quantile(d: Distribution, u: float) -> Any:
    cdf, guess = _precise(d).cdf, mp.log(float(d.ppf(u)))
    return mp.exp(mp.findroot(lambda t: cdf(mp.exp(t)) - u, (guess, guess + 1e-9), verify=False))


def _expect(d: Distribution, g: Callable[..., Any], low: float = 0, high: float = np.inf) -> Any:
    """The integral of g(x, f) f, by mpmath. Quantiles only say where to cut the range."""
    pdf, cuts = (
        _precise(d).pdf,
        d.at_log_odds([-60, -15, -4, 0, 4, 15, 60, 200]).clip(1e-300, 1e300),
    )

    def integrand(t: Any) -> Any:
        f = mp.re(pdf(x := mp.exp(t)))
        return g(x, f) * f * x if f > 0 else 0

    with mp.workdps(12):
        return mp.quad(integrand, np.log(np.unique(cuts.clip(low, high))).tolist(), maxdegree=5)


def _moment(d: Distribution, order: float) -> Any:
    return _expect(d, lambda x, f: x**order)


def _exists(d: Distribution, order: float) -> bool:
    return bool(np.isfinite(d.moment(order + MARGIN)))


def _times(d: Distribution) -> list[float]:
    return d.ppf(PROBABILITIES).tolist()


def _mgf_arguments(d: Distribution) -> list[float]:
    return [t for t in (np.array([-0.2, 0.05]) / d.ppf(0.99)).tolist() if np.isfinite(d.mgf(2 * t))]


class Variable(NamedTuple):
    names: str  # that a paper may give it, a letter each
    values: Callable[[Distribution], Sequence[float]]


class Kind(NamedTuple):
    """`truth` and `second` take a distribution and the variables. `order`: the moment needed."""

    what: str
    variables: tuple[Variable, ...]
    truth: Callable[..., Any]
    second: Callable[..., Any]
    order: int = 0


TIME, CHANCE = Variable("xtyz", _times), Variable("upq", lambda d: PROBABILITIES)
ORDER = Variable("rknsm", lambda d: [r for r in (1, 2, 3) if _exists(d, r)])
KINDS = {
    "pdf": Kind("the density", (TIME,), Distribution.pdf, lambda d, x: _precise(d).pdf(x)),
    "cdf": Kind("the cdf", (TIME,), Distribution.cdf, lambda d, x: _precise(d).cdf(x)),
    "sf": Kind("the survival function", (TIME,), Distribution.sf, lambda d, x: _precise(d).sf(x)),
    "hazard": Kind(
        "the hazard", (TIME,), Distribution.hazard, lambda d, x: (p := _precise(d)).pdf(x) / p.sf(x)
    ),
    "reversed_hazard": Kind(
        "the reversed hazard",
        (TIME,),
        lambda d, x: d.pdf(x) / d.cdf(x),
        lambda d, x: (p := _precise(d)).pdf(x) / p.cdf(x),
    ),
    "cumulative_hazard": Kind(
        "the cumulative hazard",
        (TIME,),
        Distribution.cumulative_hazard,
        lambda d, x: -mp.log(_precise(d).sf(x)),
    ),
    "quantile": Kind("the quantile function", (CHANCE,), Distribution.ppf, _quantile),
    "median": Kind("the median", (), Distribution.median, lambda d: _quantile(d, 0.5)),
    "mean": Kind("the mean", (), Distribution.mean, lambda d: _moment(d, 1), 1),
    "variance": Kind(
        "the variance", (), Distribution.var, lambda d: _moment(d, 2) - _moment(d, 1) ** 2, 2
    ),
    "moment": Kind("the raw moments", (ORDER,), Distribution.moment, _moment, 1),
    "incomplete_moment": Kind(
        "the incomplete moments",
        (Variable(ORDER.names, lambda d: (1, 2)), TIME),
        Distribution.incomplete_moment,
        lambda d, r, t: _expect(d, lambda x, f: x**r, high=t),
    ),
    "mean_residual_life": Kind(
        "the mean residual life",
        (TIME,),
        lambda d, t: d.residual_moment(1, t),
        lambda d, t: _expect(d, lambda x, f: x - t, low=t) / _precise(d).sf(t),
        1,
    ),
    "mgf": Kind(
        "the moment generating function",
        (Variable("ts", _mgf_arguments),),
        Distribution.mgf,
        lambda d, t: _expect(d, lambda x, f: mp.exp(max(t * x, -1e4))),
    ),
    "entropy": Kind(
        "Shannon's entropy", (), Distribution.entropy, lambda d: _expect(d, lambda x, f: -mp.log(f))
    ),
}


def _taking(names: Sequence[str], function: Callable[..., Any]) -> Callable[..., Any]:
    """`Paper.formula` passes arguments by name, and the paper chooses the names."""

    def named(**arguments: Any) -> Any:
        return function(*(arguments[name] for name in ("d", *names)))

    parameters = [inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY) for n in ("d", *names)]
    named.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return named


def check_formula(paper: Paper, entry: Entry, abbreviations: Mapping[str, Entry]) -> None:
    fields = entry.fields(KINDS, "where")
    where = fields.pop("where").text()
    where = f"eq {where}" if where[0].isdigit() else where
    if len(fields) != 1:
        raise entry.error(f"give one formula beside 'where:', as one of {', '.join(KINDS)}")
    [(key, written)], model = fields.items(), paper.model
    kind, scope = KINDS[key], dict(zip(model.parameters, model.symbols, strict=True))
    with written.blamed():
        used = parser.names(written.text())
    needed: list[str] = []
    for name, short in reversed(list(abbreviations.items())):  # each may use those above it
        if name in used:
            with short.blamed():
                used, needed = used + parser.names(short.text()), [name, *needed]
    names = []
    for variable in kind.variables:
        free = [name for name in [*variable.names, f"{variable.names[0]}_"] if name not in scope]
        names.append(next((name for name in free if name in used), free[0]))
    scope |= {name: sp.Symbol(name, real=True) for name in names}
    symbols = list(scope.values())
    for name in needed:
        with abbreviations[name].blamed():
            if name in scope:
                raise ValueError(f"{name} is a parameter or a variable: choose another name")
            scope[name] = parser.parse(abbreviations[name].text(), scope)
    with written.blamed():
        evaluate = Evaluation(parser.parse(written.text(), scope))

    grid = [point for point in paper.grid if not kind.order or _exists(model(**point), kind.order)]
    if not grid:
        raise entry.error(f"{kind.what} is infinite at every point: give a 'grid:' where it is not")
    if "d" in model.parameters:  # which is the name of the distribution in a check
        model = model.renamed(d="d_")
        grid = [{"d_" if name == "d" else name: v for name, v in point.items()} for point in grid]

    def printed(d: Distribution, *variables: float) -> Any:
        return evaluate(dict(zip(symbols, (*d.params.values(), *variables), strict=True)))

    first, truth, second = (_taking(names, f) for f in (printed, kind.truth, kind.second))
    at = {name: variable.values for name, variable in zip(names, kind.variables, strict=True)}
    try:
        with entry.blamed():
            paper.formula(
                where, kind.what, first, truth, second=second, at=at, model=model, grid=grid
            )
    except Undecided as reason:
        note = f"{kind.what.capitalize()}. {reason}."
        paper.record("formula", where, "", "", "", "", "not_reproduced", note)
