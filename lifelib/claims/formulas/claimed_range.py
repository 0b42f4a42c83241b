"""Where a formula is claimed to hold: its `grid:`, `at:` and `when:`, and its own conditions."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from lifelib.claims.file.entries import Entry
from lifelib.claims.formulas.chains import Chain
from lifelib.claims.formulas.item import Item
from lifelib.claims.truth.kinds import Kind, Variable
from lifelib.claims.truth.points import Domain, Params
from lifelib.claims.truth.theory import own
from lifelib.distributions.model import glyph
from lifelib.expressions.text import read_conditions
from lifelib.expressions.tree import Condition
from lifelib.expressions.typeset import tex
from lifelib.limits import MAX_POINTS

_SIGNS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}


def _choose(item: Item, domain: Domain, name: str, values: Entry) -> None:
    """Give a name the values that `at:` lists for it, which may be formulas in the parameters."""
    language = item.language
    with values.blamed():
        codes = [language.compile(language.read(one.text()).tree) for one in values.one_or_more()]
        free = {name for code in codes for name in code.free}
        if strange := sorted(free - {*item.parameters}):
            raise language.unknown(strange[0], {})
        domain.choose(name, codes)


def domain_of(item: Item, variables: Mapping[str, Variable], has_sample: bool) -> Domain:
    """Make the set of points at which to try a formula, from `grid:` and `at:`."""

    def usual_values(variable: Variable, params: Params) -> Sequence[float]:
        return variable.values(item.language.theory.member(params))

    grid = item.dossier.grid_of(item.model, item.fields.get("grid"))
    domain = Domain(item.language, grid, has_sample=has_sample)
    for name, variable in variables.items():
        domain.choices[name] = partial(usual_values, variable)
    points = math.prod(len(values.one_or_more()) for values in item.at.values())
    if points > MAX_POINTS:
        problem = f"it spans {points:,} points, past the limit of {MAX_POINTS:,}"
        raise item.fields["at"].error(problem)
    for name, values in item.at.items():
        _choose(item, domain, name, values)
    return domain


def restrict(domain: Domain, when: Entry | None) -> list[Condition]:
    """Narrow a domain to the conditions of `when:`, and give them."""
    if when is None:
        return []
    with when.blamed():
        conditions = domain.language.conditions(when.text())
        for condition in conditions:
            for name in domain.restrict(condition):
                raise domain.language.unknown(name, domain.choices)
    return conditions


def restrict_as_printed(domain: Domain, chain: Chain) -> list[Condition]:
    """Narrow a domain to those of a line's own conditions that can be used, and give them."""
    kept = []
    for condition in chain.conditions:
        with suppress(ValueError):
            unknown_names = domain.restrict(condition)
            if not unknown_names:
                kept.append(condition)
    return kept


def doubt_of_range(item: Item, chain: Chain) -> str:
    """Give a reason not to refute a formula, if a condition on a parameter could not be read."""
    unread = (set(chain.line.unread) & {*item.parameters}) - item.at.keys()
    if not unread or "when" in item.fields:
        return ""
    names = " and ".join(map(glyph, sorted(unread)))
    return f"Its condition on {names} could not be read: give it in 'when:' or 'at:'"


def in_tex(conditions: Sequence[Condition]) -> str:
    return r",\ ".join(f"{tex(a)} {_SIGNS.get(sign, sign)} {tex(b)}" for a, sign, b in conditions)


def preferred(domain: Domain, kind: Kind | None) -> Domain | None:
    """Give the part of a domain where this kind of formula is best tried first, if it has one."""
    if kind is None or not kind.prefer:
        return None
    scope = domain.language.theory.scope
    tests = [
        (scope.compile(own(a)), sign, scope.compile(own(b)))
        for a, sign, b in read_conditions(kind.prefer)
    ]
    return replace(domain, tests=[*domain.tests, *tests])
