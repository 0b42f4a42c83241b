"""What a printed formula should equal: the quantity of its kind, or what its `equals:` says."""

import re
from typing import NamedTuple

from lifelib.claims.balls.code import Code
from lifelib.claims.formulas.chains import Subject
from lifelib.claims.formulas.equation import Truth
from lifelib.claims.formulas.item import Item, Written
from lifelib.claims.formulas.readings import Candidate
from lifelib.claims.truth.kinds import COUNT, DERIVATIVES, KINDS, USUAL, Kind, Variable
from lifelib.claims.truth.theory import OWN, SAMPLE, own
from lifelib.distributions.model import glyph
from lifelib.expressions import tree, typeset
from lifelib.expressions.choices import Choices
from lifelib.expressions.text import read_text
from lifelib.expressions.tree import Node


class Target(NamedTuple):
    """The true side of a formula."""

    kind: Kind | None  # None if the file gives it by `equals:`
    variables: dict[str, Variable]  # by the paper's names for them
    truth: Truth
    what: str  # in words
    label: str  # as the TeX of the formula's left side


def read_equals(item: Item) -> Candidate | None:
    """Read an item's `equals:`, which must have only one reading."""
    if (entry := item.fields.get("equals")) is None:
        return None
    with entry.blamed():
        language = item.language.under(Choices(strict=True))
        node = language.read(entry.text(), item.declared).tree
        free = language.compile(node, item.declared).free
        return Candidate(node, language, language.choices.doubts, free)


def _is_score(item: Item, equals: Candidate) -> bool:
    """Whether `equals:` is the derivative of a criterion of the sample in one parameter."""
    is_derivative = equals.tree.text == "diff" and equals.tree.args[1].text in item.parameters
    return is_derivative and SAMPLE in equals.free


def subject_of(item: Item, written: Written, equals: Candidate | None) -> Subject:
    """Say what a formula is about, which decides whether its line may be an equation."""
    if equals is not None:
        is_score, has_sample = _is_score(item, equals), SAMPLE in equals.free
    else:
        is_score = len(written.by) == 1
        has_sample = bool(written.by) or KINDS[written.key].variables == (COUNT,)
    if is_score:
        return "a score"
    return "a sample" if has_sample else "the model"


def _declared_variables(item: Item, kind: Kind) -> dict[str, Variable]:
    """Pair the names in `variables:` with the first variables of the kind."""
    if len(item.variables) > len(kind.variables):
        usual = ", ".join(kind.arguments) or "none"
        raise item.fields["variables"].error(f"too many: the variables of {kind.what} are {usual}")
    for name in item.variables:
        if name in item.parameters:
            raise item.fields["variables"].error(f"{name} is a parameter: choose another name")
    return dict(zip(item.variables, kind.variables, strict=False))


def _variables(item: Item, kind: Kind, used: set[str], argument: str) -> dict[str, Variable]:
    """Find what the paper calls each variable of a kind.

    The formula has the names in `used`, and its label may have an `argument`, as f(y) has y.
    """
    found = _declared_variables(item, kind)
    taken = {*item.parameters, *item.language.abbreviations} - used
    for variable in kind.variables[len(found) :]:
        names = [*variable.names.split(), f"{variable.names[0]}_"]
        is_the_only_one = kind.variables == (variable,) and variable != COUNT
        if argument in used and (argument in names or is_the_only_one):
            names.insert(0, argument)
        free = [name for name in names if name not in taken and name not in found]
        in_use = [name for name in free if name in used or name in item.at]
        found[(in_use or free)[0]] = variable
    return found


def _truth_of_kind(item: Item, key: str, names: list[str], by: tuple[str, ...]) -> Truth:
    """Compile a kind in the paper's `names` for its variables, differentiated `by` parameters."""
    kind = KINDS[key]
    usual = kind.arguments
    plain = f"{key}({', '.join(usual)})" if usual else key
    renaming = {OWN + ours: theirs for ours, theirs in zip(usual, names, strict=True)}

    def compiled(text: str, by: tuple[str, ...]) -> Code:
        node = tree.renamed(own(read_text(text)), renaming)
        for name in by:
            node = tree.call("diff", node, tree.name(name))
        return item.language.theory.scope.compile(node)

    conventions = {plain: ""} | {text: name for name, text in kind.conventions}
    codes = [(name, compiled(text, by)) for text, name in conventions.items()]
    scores = [compiled(plain, (name,)) for name in item.parameters] if len(by) == 1 else []
    return Truth(codes, None, scores)


def _truth_of_equals(item: Item, equals: Candidate, names: list[str]) -> Truth:
    def compiled(node: Node) -> Code:
        return equals.language.compile(node, [*item.declared, *names])

    scores = []
    if _is_score(item, equals):
        criterion = equals.tree.args[0]
        scores = [compiled(tree.call("diff", criterion, tree.name(p))) for p in item.parameters]
    return Truth([("", compiled(equals.tree))], equals, scores)


def _label_of_kind(kind: Kind, names: list[str]) -> str:
    """Put the paper's names for the variables in the places #1, #2, ... of a kind's label."""
    return re.sub(r"#(\d)", lambda place: typeset.symbol(names[int(place[1]) - 1]), kind.label)


def _label_of_derivative(by: tuple[str, ...]) -> str:
    below = " ".join(rf"\partial {typeset.symbol(name)}" for name in by)
    order = "^2" if len(by) == 2 else ""
    return rf"\frac{{\partial{order} \ell}}{{{below}}}"


def target_of(
    item: Item, written: Written, equals: Candidate | None, used: set[str], argument: str
) -> Target:
    """Find the true side of a formula that has the names in `used`."""
    if equals is not None:
        variables = {name: USUAL[name] for name in USUAL if name in used}
        truth = _truth_of_equals(item, equals, list(variables))
        return Target(None, variables, truth, "the formula", typeset.tex(equals.tree))
    key = "loglik" if written.by else written.key
    kind = KINDS[key]
    variables = _variables(item, kind, used, argument)
    truth = _truth_of_kind(item, key, list(variables), written.by)
    if not written.by:
        return Target(kind, variables, truth, kind.what, _label_of_kind(kind, list(variables)))
    words, _ = DERIVATIVES[written.key]
    what = f"{words} in {' and '.join(map(glyph, dict.fromkeys(written.by)))}"
    return Target(kind, variables, truth, what, _label_of_derivative(written.by))
