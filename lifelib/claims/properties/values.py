"""The one judge of a printed value of a property, such as a moment or a quantile."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from flint import acb

from lifelib.claims.balls.code import Code
from lifelib.claims.balls.effort import DOUBLE, TENFOLD, USUAL, Diverges, TooLong, Undecided
from lifelib.claims.claim import Claim
from lifelib.claims.formulas.comparing import last_digit
from lifelib.claims.formulas.trials import NEARLY_ZERO, TOLERANCE, as_float, has_margin
from lifelib.claims.ledger import Ledger
from lifelib.claims.printed import Printed, PrintedCell, read
from lifelib.claims.sentences import capital, sentences
from lifelib.claims.truth.kinds import KINDS
from lifelib.claims.truth.language import Language
from lifelib.claims.truth.theory import Theory, ball
from lifelib.expressions import tree
from lifelib.expressions.text import read_text, spell
from lifelib.numerics.arithmetic import INF, infinite, is_real

_SYNONYMS = {"var": "variance", "std": "sd", "skew": "skewness", "kurt": "kurtosis"}


class Column(NamedTuple):
    """A column of results, with the code of its true value under each convention."""

    heading: str
    conventions: dict[str, Code]


def _kind_formulas(
    language: Language, key: str, numbers: list[str], inputs: list[str]
) -> dict[str, tree.Node]:
    """Give a kind's formula by convention. Its variables are the `numbers`, and then `inputs`."""
    kind, arguments = KINDS[key], list(map(read_text, numbers))
    if not kind.variables and not numbers:
        conventions = {key: ""} | {text: name for name, text in kind.conventions}
        return {name: read_text(text) for text, name in conventions.items()}
    for variable in kind.variables[len(arguments) :]:
        names = variable.names.split()
        given = [n for n in names if n in inputs and n not in language.theory.parameters]
        if not given:
            advice = f"write its value after {key}, or add a column {names[0]}"
            raise ValueError(f"{key} needs {names[0]}: {advice}")
        arguments.append(tree.name(given[0]))
    return {"": tree.call(key, *arguments)}


def column(language: Language, heading: str, inputs: list[str]) -> Column:
    """Read a heading: a kind such as "moment 3", or a formula in the table's `inputs`."""
    first, *numbers = heading.split()
    key = _SYNONYMS.get(first.lower(), first.lower())
    if key in KINDS and all(word.lstrip("-")[:1] in "0123456789." for word in numbers):
        texts = _kind_formulas(language, key, numbers, inputs)
    else:
        texts = {"": language.read(heading, inputs).tree}
    codes = {name: language.compile(node, inputs) for name, node in texts.items()}
    if strange := sorted(next(iter(codes.values())).free - {*inputs}):
        raise language.unknown(strange[0], dict.fromkeys([*inputs, *KINDS]))
    return Column(heading, codes)


def _true_value(theory: Theory, code: Code, inputs: Mapping[str, float], work: int) -> acb:
    """Compute a real value to nine digits, or an infinity that is proved; or else raise."""
    params = {name: inputs[spell(name)] for name in theory.model.parameters}
    values = {name: ball(value) for name, value in inputs.items()} | theory.values(params)
    try:
        value = theory.scope.value(code, values, work)
    except Diverges as fault:
        if fault.shown and fault.sign:
            return fault.sign * INF
        raise
    if not is_real(value) or not value.rad() < 2e-9 * value.abs_upper() + NEARLY_ZERO:
        raise Undecided("it has no value that could be computed")
    return value


class _Cell:
    """One printed number of a table, and its true value under each convention."""

    def __init__(self, theory: Theory, column: Column, given: Mapping[str, str]) -> None:
        self.theory, self.column, self.given = theory, column, given
        self.inputs = as_numbers(given)
        self.values = self.computed(self.inputs, USUAL)

    def computed(self, inputs: Mapping[str, float], work: int) -> dict[str, acb]:
        codes = self.column.conventions.items()
        return {name: _true_value(self.theory, code, inputs, work) for name, code in codes}

    @property
    def numbers(self) -> dict[str, float]:
        return {name: as_float(value) for name, value in self.values.items()}

    def carried(self) -> dict[str, float]:
        """Say how far the rounding of the inputs, which may be estimates, could move each value."""
        moves = dict.fromkeys(self.values, 0.0)
        for name, text in self.given.items():
            unit = float(last_digit(text.replace("−", "-")))
            if not unit:
                continue
            moved = self.computed(self.inputs | {name: self.inputs[name] - unit / 2}, USUAL)
            for convention, value in self.values.items():
                move = abs(moved[convention] - value)
                if move.is_finite():
                    moves[convention] += float(move.mid())
        return moves

    def test_agreement(self, printed: Printed) -> None:
        """Raise `Undecided` if double the work moves a value by a noticeable part of a digit."""
        again = self.computed(self.inputs, DOUBLE)
        for convention, value in self.values.items():
            if not abs(again[convention] - value) < printed.unit / 100 + TOLERANCE * abs(value):
                raise Undecided("its true value moves when it is computed with more work")

    def with_margin(self, printed: Printed) -> dict[str, float]:
        """Give the values if ten times the work leaves them all in place, and otherwise none."""
        try:
            again = self.computed(self.inputs, TENFOLD)
        except (Undecided, TooLong):
            return {}
        for convention, first in self.values.items():
            second = again[convention]
            same_infinity = infinite(first) and infinite(first) == infinite(second)
            if not same_infinity and not has_margin(first, second, first - printed.value):
                return {}
        return self.numbers


def check_cell(
    ledger: Ledger,
    language: Language,
    row: PrintedCell,
    column: Column,
    given: Mapping[str, str],
    note: str = "",
) -> Claim:
    """Judge one printed number at the `given` inputs, with a formula's burden of proof."""
    printed = read(row.printed)
    approximate = any(code.approximate for code in column.conventions.values())
    try:
        cell = _Cell(language.theory, column, given)
        agrees = any(map(printed.allows, cell.numbers.values()))
        if agrees and approximate:
            cell.test_agreement(printed)
        carried = 0.0 if agrees else cell.carried()
    except (Undecided, TooLong) as fault:
        return ledger.record_undecided(row, capital(str(fault)))
    if any(map(infinite, cell.values.values())):
        note = sentences("The true value is infinite", note)
    second = partial(cell.with_margin, printed)
    claim = ledger.cell(row, cell.numbers, carried=carried, second=second, note=note)
    if claim.grounds and not approximate:
        claim.grounds = "enclosure"
    return claim


def as_numbers(given: Mapping[str, str]) -> dict[str, float]:
    return {name: read(text).value for name, text in given.items()}
