"""A model: three SymPy expressions and their parameters."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import overload

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from lifelib.distributions.labels import check_order, indexes
from lifelib.distributions.properties import Distribution
from lifelib.distributions.symbols import COORDINATE, POSITION, Parameter, glyph, u, x
from lifelib.messages import unknown
from lifelib.numerics.arrays import Floats
from lifelib.numerics.codegen import ArrayFunction, array_function
from lifelib.numerics.guarded import Guarded
from lifelib.numerics.logarithms import logarithm
from lifelib.numerics.special import log_of, one_minus_exp, rewritten

__all__ = ["COORDINATE", "Model", "Parameter", "from_hazard", "glyph", "u", "x"]

ORDINARY = 20  # a constant in a formula is large if it is this far from 1, as a factor either way

Swap = dict[sp.Expr, sp.Expr]


def _checked_value(spec: Parameter, given: object) -> Floats:
    """One parameter's value as a float or an array, if it is finite and has the right sign."""
    try:
        value = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        value = np.asarray(np.nan)
    if spec.real:
        kind, inside = "finite", value > -np.inf
    elif spec.closed:
        kind, inside = "non-negative", value >= 0
    else:
        kind, inside = "positive", value > 0
    if isinstance(given, bool) or not np.all(inside & np.isfinite(value)):
        raise ValueError(f"{spec.name} must be a {kind} number, not {given!r}")
    return value if value.ndim else float(value)


def _swapped(formula: sp.Expr | None, swap: Swap) -> sp.Expr:
    """The formula with its symbols swapped. None, or a plain number, stays as it is."""
    return formula.xreplace(swap) if isinstance(formula, sp.Basic) else formula


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A family of lifetime distributions. Call it with parameter values to get one of them."""

    name: str  # in tables and figures
    specs: tuple[Parameter, ...]
    # Each of these three is a product of positive factors, and so is accurate where it is small.
    cdf: sp.Expr
    sf: sp.Expr
    pdf: sp.Expr
    # What the model becomes at the edges of its space, as in {"α → 0": "Weibull"}
    limits: Mapping[str, str] = field(default_factory=dict)
    support: tuple[float, float] = (0.0, np.inf)  # the widest that any parameters give
    unimodal: bool = False  # a fit has only one optimum, so that one start finds it
    key: str = ""  # in the catalog, if it is there
    guarded: bool = False  # its formulas may cancel, as a user's may, so rounding is watched
    written: tuple[str, sp.Expr] | None = None  # the function that a user gave, and its formula
    written_ends: tuple[sp.Expr, sp.Expr] | None = None  # of a user's support; they may be formulas
    quantile: sp.Expr | None = None  # in the log odds, if the model was given by its quantile
    scatter: int = 24  # the random starts of a search, for each parameter

    def __post_init__(self) -> None:
        for name in self.parameters:
            if self.parameters.count(name) > 1:
                raise ValueError(f"{self.name} would have two parameters called {name}")

    def __repr__(self) -> str:
        return f"<Model {self.name}({', '.join(self.parameters)})>"

    def __getstate__(self) -> dict[str, object]:
        return {f.name: getattr(self, f.name) for f in fields(self)}  # no generated code

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __call__(self, /, **values: ArrayLike) -> Distribution:
        return Distribution(self, dict(self.checked(values)))

    @cached_property
    def fingerprint(self) -> str:
        """Text that is the same in any process exactly when the model is."""
        formulas = [sp.srepr(e, order="none") for e in (self.cdf, self.sf, self.pdf, *self.ends)]
        kind = self.unimodal, self.guarded
        return repr((self.name, self.specs, self.limits, self.support, kind, formulas))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters."""
        return tuple(spec.name for spec in self.specs)

    @property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        return tuple(spec.symbol for spec in self.specs)

    @property
    def definition(self) -> tuple[str, sp.Expr]:
        """The name of the function that defines the model, and its formula as written."""
        return self.written or ("cdf", self.formula("cdf"))

    @cached_property
    def ends(self) -> tuple[sp.Expr, sp.Expr]:
        """The ends of the support, exactly: numbers, ∞, or formulas in the parameters."""
        low, high = (sp.oo if end == np.inf else sp.Rational(str(end)) for end in self.support)
        return self.written_ends or (low, high)

    @cached_property
    def support_at(self) -> Callable[..., Sequence[Floats]]:
        """The ends of the support, from the values of the parameters."""
        if not any(end.free_symbols for end in self.ends):
            return lambda *_: self.support
        return Guarded(self.ends, self.symbols).doubles

    def not_by_name(self, given: object) -> ValueError:
        """The error for something that should give the parameters' values by name, and does not."""
        return ValueError(f"expected values for {', '.join(self.parameters)}, not {given!r}")

    def check_names(self, values: Mapping[str, object], complete: bool = True) -> None:
        """Refuse a name that is no parameter's and, if `complete`, a parameter that is missing."""
        if not isinstance(values, Mapping):
            raise self.not_by_name(values)
        for name in values:
            if name not in self.parameters:
                raise unknown(f"parameter of {self.name}", name, self.parameters)
        missing = [name for name in self.parameters if name not in values]
        if complete and missing:
            raise ValueError(f"{self.name} needs a value for {', '.join(missing)}")

    @overload
    def checked(self, values: Mapping[str, float]) -> dict[str, float]: ...

    @overload
    def checked(self, values: Mapping[str, ArrayLike]) -> Mapping[str, Floats]: ...

    def checked(self, values: Mapping[str, ArrayLike]) -> Mapping[str, Floats]:
        """The values as floats or arrays, in order, or an error that names the bad one."""
        self.check_names(values)
        check_order(indexes(values))
        numbers = {spec.name: _checked_value(spec, values[spec.name]) for spec in self.specs}
        self._check_ranges(*numbers.values())
        low, high = self.support_at(*numbers.values())
        if not np.all((low >= 0) & (low < high)):
            span = "from {} to {}".format(*self.ends)
            raise ValueError(f"the support, {span}, is empty or starts below 0 at these parameters")
        return numbers

    def _check_ranges(self, *values: Floats) -> None:
        for spec, coordinate in zip(self.specs, self.coordinates(*values), strict=True):
            if np.isnan(coordinate).any():
                ends = f"at least {spec.lowest}"
                if spec.highest != "∞":
                    ends += f" and at most {spec.highest}"
                raise ValueError(f"{spec.name} must be {ends} in {self.name}")

    @cached_property
    def coordinates(self) -> ArrayFunction:
        """Each parameter's `coordinate`, or else itself. It is NaN outside the range."""
        return array_function([s.coordinate or s.symbol for s in self.specs], self.symbols)

    @cached_property
    def guarded_twin(self) -> "Model":
        """The same model with its rounding watched, which is slower but right in the far tails."""
        return replace(self, guarded=True)

    def _compiled(self, *products: sp.Expr) -> ArrayFunction:
        """A function of x and the parameters, which gives the logarithm of each product."""
        if self.guarded:
            return Guarded(list(map(logarithm, products)), (x, *self.symbols))
        return array_function([log_of(product) for product in products], (x, *self.symbols))

    @cached_property
    def log_tails(self) -> ArrayFunction:
        """ln F and ln S, from x and the parameters."""
        return self._compiled(self.cdf, self.sf)

    @cached_property
    def log_density(self) -> ArrayFunction:
        return self._compiled(self.pdf)

    @cached_property
    def log_hazard(self) -> ArrayFunction:
        return self._compiled(self.pdf / self.sf)

    @cached_property
    def log_quantile(self) -> ArrayFunction:
        """ln x, from the log odds and the parameters, for a model that has a `quantile`."""
        return Guarded([logarithm(self.quantile)], (POSITION, *self.symbols))

    @property
    def large_constants(self) -> set[sp.Rational]:
        """The numbers in its formulas that are far from 1, either way."""
        numbers = sp.Tuple(self.cdf, self.sf).atoms(sp.Rational)
        return {n for n in numbers if n and not 1 / ORDINARY < abs(n) < ORDINARY}

    def formula(self, function: str = "cdf") -> sp.Expr:
        """The "cdf", "sf" or "pdf" that the model computes with, in textbook functions."""
        if self.written and self.written[0] in ("pdf", "hazard"):
            kind, rate = self.written
            t = sp.Dummy("t", positive=True)
            area = sp.Integral(rate.xreplace({x: t}), (t, self.ends[0], x))
            if kind == "pdf":
                return {"cdf": area, "sf": 1 - area, "pdf": rate}[function]
            sf = sp.exp(-area)
            return {"cdf": 1 - sf, "sf": sf, "pdf": rate * sf}[function]
        return rewritten(getattr(self, function), "plain")

    def _substituted(self, specs: tuple[Parameter, ...], swap: Swap) -> "Model":
        """The model with other parameters, and with symbols swapped in all its formulas."""
        written, ends = self.written, self.written_ends
        if written is not None:
            written = written[0], _swapped(written[1], swap)
        if ends is not None:
            ends = _swapped(ends[0], swap), _swapped(ends[1], swap)
        return replace(
            self,
            specs=specs,
            limits={},
            cdf=_swapped(self.cdf, swap),
            sf=_swapped(self.sf, swap),
            pdf=_swapped(self.pdf, swap),
            quantile=_swapped(self.quantile, swap),
            written=written,
            written_ends=ends,
        )

    def renamed(self, **names: str) -> "Model":
        """The same model with other names for parameters, as `old="new"`."""
        self.check_names(names, complete=False)
        renamed = [replace(spec, name=names.get(spec.name, spec.name)) for spec in self.specs]
        swap = {old: spec.symbol for old, spec in zip(self.symbols, renamed, strict=True)}
        specs = tuple(
            replace(
                spec,
                unit=_swapped(spec.unit, swap),
                coordinate=_swapped(spec.coordinate, swap),
                inverse=_swapped(spec.inverse, swap),
            )
            for spec in renamed
        )
        return self._substituted(specs, swap)

    def reparametrised(self, *specs: Parameter, **old: sp.Expr) -> "Model":
        """The same family with the parameters `specs`, given each `old` one in terms of them."""
        swap = {s.symbol: sp.S(old[s.name]) for s in self.specs if s.name in old}
        return self._substituted(specs, swap)


def from_hazard(
    name: str,
    specs: tuple[Parameter, ...],
    H: sp.Expr,
    h: sp.Expr | None = None,
    *,
    unimodal: bool = False,
) -> Model:
    """The model with cumulative hazard H. Give the hazard h where H′ is not a product."""
    h = H.diff(x) if h is None else h
    return Model(name, specs, one_minus_exp(H), sp.exp(-H), h * sp.exp(-H), unimodal=unimodal)
