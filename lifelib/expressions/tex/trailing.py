"""Read the conditions that trail a formula in TeX, as in "x > 0, a, b \\in (0, 1)".

What cannot be read is no error. Its names are reported, since a condition on them may be missed.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from lifelib.expressions.choices import Choices
from lifelib.expressions.tex.member import TokenLine
from lifelib.expressions.tex.tokens import Token, without_gaps
from lifelib.expressions.tree import Condition, FormulaError

# By the first two letters of the sign. Any other is an equals sign.
_RELATIONS = {"<": "<", ">": ">", "lt": "<", "gt": ">", "le": "<=", "ge": ">=", "ne": "!="}
_IN_THE_REALS = re.compile(r"\\in\s*\\(mathbb\s*\{?R|Re)")
Clause = list[Token]


class Trailing(NamedTuple):
    conditions: list[Condition]
    unread: set[str]  # the names in what could not be read


def read_trailing(line: TokenLine, tokens: list[Token]) -> Trailing:
    """Read these tokens of the line, which follow its formula."""
    found = Trailing([], set())
    waiting: list[Clause] = []  # in "a, b > 0", a waits for its relation
    for clause, following in pairwise([*_clauses(line, tokens), []]):
        if signs := line.outermost(clause, "RELATION", "_EQUALS"):
            relation = clause[signs[0] :]
            is_list = relation[0].type == "_EQUALS" and _is_number(following)  # as in "r = 1, 2"
            says_nothing = _IN_THE_REALS.match(line.source.text, relation[0].start_pos)
            for whole in [clause, *(name + relation for name in waiting)]:
                if not is_list and (conditions := _conditions(line, whole)):
                    found.conditions.extend(conditions)
                elif not says_nothing:
                    found.unread.update(_names(whole))
            waiting = []
        elif clause[0].type == "NAME":
            waiting.append(clause)
    found.unread.update(str(clause[0]) for clause in waiting)
    return found


def _clauses(line: TokenLine, tokens: list[Token]) -> list[Clause]:
    """Split what trails a formula at its commas and words, without a bracket around it all."""
    tokens = without_gaps(tokens)
    while tokens and (tokens[0].type == "SEPARATOR" or tokens[-1] == "."):
        tokens = tokens[1:] if tokens[0].type == "SEPARATOR" else tokens[:-1]
    if tokens[:1] == ["("] and line.outermost(tokens, "_CLOSE") == [len(tokens) - 1]:
        tokens = tokens[1:-1]
    return [clause for clause in line.split(tokens, "SEPARATOR", "REMARK") if clause]


def _conditions(line: TokenLine, clause: Clause) -> list[Condition]:
    """Read one clause, which may be a chain or an interval. Give nothing if it cannot be read."""
    signs = [str(clause[i]) for i in line.outermost(clause, "RELATION", "_EQUALS")]
    sides = line.split(clause, "RELATION", "_EQUALS")
    if r"\in" not in signs:
        return _chain(line, sides, [_RELATIONS.get(sign.lstrip("\\")[:2], "==") for sign in signs])
    value, interval = sides[:2]
    ends = line.split(interval[1:-1], "SEPARATOR")
    if len(signs) > 1 or len(ends) != 2 or interval[0] not in ("(", "["):
        return []
    relations = ["<=" if bracket in "[]" else "<" for bracket in (interval[0], interval[-1])]
    return _chain(line, [ends[0], value, ends[1]], relations)


def _chain(line: TokenLine, sides: list[list[Token]], relations: list[str]) -> list[Condition]:
    try:
        trees = [line.member(side).tree(Choices(strict=True)) for side in sides]
    except FormulaError:
        return []
    return list(map(Condition, trees, relations, trees[1:]))


def _names(tokens: list[Token]) -> list[str]:
    return [str(token) for token in tokens if token.type == "NAME"]


def _is_number(tokens: list[Token]) -> bool:
    return bool(tokens) and all(token.type == "DIGIT" for token in tokens)
