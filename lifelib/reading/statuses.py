"""From a column of statuses to failures and suspensions. What could mean either is asked."""

import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import permutations
from typing import NamedTuple

import numpy as np

from lifelib.estimation.spelling import flag
from lifelib.reading import words
from lifelib.reading.columns import Column
from lifelib.reading.words import CENSORED, FAILED, MISSING, NO, YES


class Rule(NamedTuple):
    """The values that `status=a,b` names as failures, or that `status!=a,b` names as censored."""

    values: str
    are_failures: bool


def _shown(values: Iterable[str], most: int = 8) -> str:
    quoted = [repr(value[:20]) if value else "a blank" for value in sorted(values)]
    shown = ", ".join(quoted[:most])
    return f"{shown}, ..." if len(quoted) > most else shown


def _by_words(status: Column) -> dict[str, bool]:
    """Say whether each value is a failure, for the words that say so under any header."""
    if "t" in status.distinct or {"s", "n"} <= status.distinct:  # R's T and F; sí and no
        return {}
    meaning = {value: False for value in status.distinct if CENSORED.fullmatch(value)}
    return meaning | {value: True for value in status.distinct if FAILED.fullmatch(value)}


def _by_truth(status: Column) -> dict[str, bool]:
    """Say whether each value such as 1 or no is a failure, if the header asks "did it fail?"."""
    if {"s", "n"} <= status.distinct:
        return {}
    no = NO | {"f"} if "t" in status.distinct else NO
    return {value: value in YES for value in status.distinct & (YES | no)}


def _option(status: Column, sign: str, values: Iterable[str]) -> str:
    return status.option("event", sign + ",".join(sorted(values)))


def advice(status: Column) -> str:
    """Name the option that reads this column, or where that is in doubt, one for each reading."""
    values, meaning = status.distinct, _by_words(status)
    if status.named(words.ONE_IS_FAILURE):
        meaning |= _by_truth(status)
    if values <= meaning.keys():
        return f"give {status.option('event')}"
    censored = {value for value, failed in meaning.items() if not failed}
    is_spelt_out = any(len(value) > 1 for value in censored)
    if is_spelt_out and not values & MISSING and not any("," in value for value in values):
        failures = _shown(values - censored)
        return f"give {_option(status, '!=', censored)} if each of {failures} marks a failure"
    return _each_reading(status)


def _each_reading(status: Column) -> str:
    """Give the advice for a column whose values do not say which of them are failures."""
    values = status.distinct
    if len(values) == 1:
        return f"give {_option(status, '=', values)} if all units failed"
    if len(values) == 2:
        readings = []
        for failure, other in permutations(sorted(values)):
            sign, named = ("!=", other) if other in MISSING else ("=", failure)
            option = _option(status, sign, [named])
            readings.append(f"{option} if {_shown([failure])} marks a failure")
        return "give " + ", or ".join(readings)
    text = (
        f"of {_shown(values)}, name the failures as in {_option(status, '=', ['A', 'B'])}, "
        f"or the censored as in {_option(status, '!=', ['C'])}"
    )
    if "" in values:
        text += f" ({_option(status, '!=', [''])} if only the blanks are censored)"
    return text


def _by_rule(status: Column, rule: Rule, distinct: set[str]) -> dict[str, bool]:
    """Say whether each of the column's `distinct` values is a failure, by the user's rule."""
    whole = flag(rule.values)
    named = {whole} if whole in distinct else set(map(flag, rule.values.split(",")))
    if absent := named - distinct:
        raise ValueError(f"column {status} never holds {_shown(absent)}: it has {_shown(distinct)}")
    rest = distinct - named - MISSING
    if other_kind := set(filter(words.NOT_RIGHT_CENSORED.fullmatch, rest)):
        raise ValueError(
            f"column {status} holds {_shown(other_kind)}: write the two ends of each time in "
            "two columns for --column and --upper, with an unknown end left empty"
        )
    meaning = dict.fromkeys(rest, not rule.are_failures) | dict.fromkeys(named, rule.are_failures)
    _warn_of_surprises(status, meaning, named)
    return meaning


def _warn_of_surprises(status: Column, meaning: dict[str, bool], named: set[str]) -> None:
    """Warn of a word that a rule reads against its sense, and of a slip for one that it names."""
    usual = {value: failed for value, failed in _by_words(status).items() if len(value) > 1}
    for value in sorted(meaning)[:100]:
        if value in usual:
            is_surprise = usual[value] != meaning[value]
        else:
            is_word = value not in named and value.isalpha()
            is_surprise = is_word and bool(get_close_matches(value, named, n=1, cutoff=0.85))
        if is_surprise:
            role = "a failure" if meaning[value] else "censored"
            warnings.warn(f"in column {status}, {value!r} is read as {role}", stacklevel=1)


def _by_custom(status: Column) -> dict[str, bool]:
    """Say whether each value is a failure, without a rule. The header must say what 1 means."""
    truths = _by_truth(status)
    if truths and status.mentions(words.ONE_MAY_SURVIVE):
        raise ValueError(f"in column {status}, 1 or true may mean censored: {advice(status)}")
    if truths and not status.named(words.ONE_IS_FAILURE):
        read = f"in column {status}, 1 or true is read as a failure"
        warnings.warn(f"{read}. To be sure, {advice(status)}", stacklevel=1)
    return _by_words(status) | truths


def events(status: Column, rule: Rule | None, lines: Sequence[int]) -> np.ndarray:
    """Say whether each row is a failure."""
    spelling = {cell: flag(cell) for cell in set(status.cells)}
    meaning = _by_rule(status, rule, set(spelling.values())) if rule else _by_custom(status)
    # 1 is a failure, 0 is censored, and -1 is not understood.
    found = np.array([meaning.get(spelling[cell], -1) for cell in status.cells], dtype=int)
    if (found < 0).any():
        first = int(np.argmin(found))
        cell = status.cells[first]
        problem = f"{cell[:40]!r} is not 1/0, true/false, failed/censored or F/S"
        if spelling[cell] in MISSING:
            problem = f"the status is missing ({cell!r})"
        raise ValueError(f"line {lines[first]}: {problem}: correct it, or {advice(status)}")
    return found == 1
