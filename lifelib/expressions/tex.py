"""A whole line of TeX: its label, its formula, and the conditions that trail it."""

import re
from collections.abc import Collection
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedInput
from lark.lexer import Lexer

from lifelib.expressions import tex_tokens
from lifelib.expressions.tex_meaning import Meaning
from lifelib.expressions.tree import Condition, Formula, FormulaError, Node, error

_RELATIONS = {"<": "<", ">": ">", "lt": "<", "gt": ">", "le": "<=", "ge": ">=", "ne": "!="}
_CASES = re.compile(r"\\begin\{cases\}(.*?)\\end\{cases\}")
_BRACED_CASES = re.compile(
    r"\\left\s*\\\{\s*\{?\s*\\begin\{array\}\s*\{(?:[^{}]|\{[^{}]*\})*\}(.*?)\\end\{array\}\s*\}?\s*\\right\s*\.",
    re.S,
)  # fmt: skip


class _Given(Lexer):
    def __init__(self, *_: Any) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Any:  # type: ignore[override]
        return iter(tokens)


@cache
def _grammar() -> Lark:
    grammar = Path(__file__).with_suffix(".lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer=_Given)


def _rows(match: re.Match[str]) -> list[str]:
    """The cases that are formulas. The others give 0 or 1, or the limit at one value."""
    rows = [row.partition("&") for row in match[1].split("\\\\") if row.strip()]
    rows = [row for row in rows if row[0].strip(" ,;{}") not in ("0", "1")]
    rows = rows[:1] if rows and re.search(r"\\neq?\b", rows[0][2]) else rows
    return [f"{formula}, {condition}" for formula, _, condition in rows]


def _only_case(match: re.Match[str]) -> str:
    if len(rows := _rows(match)) != 1:
        raise error(match[0], "give each of its cases as a formula of its own, with its condition")
    return rows[0]


def _tidy(text: str) -> str:
    return tex_tokens.tidy(_BRACED_CASES.sub(r"\\begin{cases}\1\\end{cases}", text))


def cases(text: str) -> list[str]:
    """A formula for each of its cases, unless one holds "otherwise", which names no condition."""
    match = _CASES.search(line := _tidy(text))
    rows = _rows(match) if match else []
    if not match or len(rows) < 2 or any(re.search("otherwise|else", row) for row in rows):
        return [text]
    if line[match.end() :].strip(" .,;") or not line[: match.start()].strip(" &").endswith("="):
        return [text]  # they are only a part of the formula
    return [f"${line[: match.start()]}{row}$" for row in rows]


class _Line:
    def __init__(self, text: str, known: Collection[str], functions: Collection[str]) -> None:
        self.text = _CASES.sub(_only_case, _tidy(text))
        self.tokens = list(tex_tokens.lexemes(self.text))
        self.known, self.functions = known, functions

    def outermost(self, tokens: list[Token], *types: str) -> list[int]:
        levels = tex_tokens.levels(tokens, self.text)
        return [i for i, token in enumerate(tokens) if token.type in types and levels[i] <= 0]

    def split(self, tokens: list[Token], *types: str) -> list[list[Token]]:
        cuts = [-1, *self.outermost(tokens, *types), len(tokens)]
        return [tokens[a + 1 : b] for a, b in pairwise(cuts)]

    def tree(self, tokens: list[Token]) -> Node:
        tokens = tex_tokens.for_the_grammar(tokens, self.text)
        while tokens and tokens[-1] == ".":
            tokens.pop()
        try:
            syntax: Any = _grammar().parse(tokens)
            return Meaning(self.text, self.known, self.functions, tokens).sum(syntax.children[0])
        except UnexpectedInput as fault:
            token = getattr(fault, "token", None)
            if token is None or token.type == "$END":
                raise error(self.text[-40:], "it ends too soon") from None
            raise error(self.text[token.start_pos :], f"{token} cannot stand here") from None
        except RecursionError:
            raise error(self.text, "it is nested too deeply") from None

    def formula_ends(self) -> int:
        """At a comma or a word, or else at the space before an inequality."""
        tokens = self.tokens
        marks = [
            i for i in self.outermost(tokens, "_EQUALS", "SEPARATOR", "REMARK", "RELATION") if i
        ]
        after = marks[0] if marks and tokens[marks[0]].type == "_EQUALS" else -1  # the label
        stops = [i for i in self.outermost(tokens, "SEPARATOR", "REMARK") if i > after]
        if dots := [i for i in stops[:1] if tokens[i].endswith("dots")]:
            raise error(self.text[tokens[dots[0]].start_pos :], r"write it with \sum or \prod")
        end = (stops or [len(tokens)])[0]
        if relations := [i for i in self.outermost(tokens[:end], "RELATION") if i > after]:
            gaps = [i for i in self.outermost(tokens[: relations[0] - 1], "GAP") if i > after + 1]
            if not gaps:
                where = self.text[tokens[relations[0]].start_pos :]
                raise error(where, "put a comma between the formula and its condition")
            return gaps[-1]
        wide = (i for i in self.outermost(tokens[:end], "GAP") if "quad" in tokens[i] and i > after)
        for gap in wide:  # as in "... \quad (x > 0)" and "... \quad r = 1, 2"
            rest = [token for token in tokens[gap:end] if token.type != "GAP"]
            listed = [token.type for token in rest[:2]] == ["NAME", "_EQUALS"]
            if listed or rest[:1] == ["("] and any(token.type == "RELATION" for token in rest):
                return gap
        return end

    def conditions(self, tokens: list[Token]) -> tuple[list[Condition], set[str]]:
        tokens = [token for token in tokens if token.type != "GAP"]
        while tokens and (tokens[0].type == "SEPARATOR" or tokens[-1] == "."):
            tokens = tokens[1:] if tokens[0].type == "SEPARATOR" else tokens[:-1]
        if tokens[:1] == ["("] and self.outermost(tokens, "_CLOSE") == [len(tokens) - 1]:
            tokens = tokens[1:-1]
        found: list[Condition] = []
        unread: set[str] = set()
        waiting: list[list[Token]] = []  # in "a, b > 0", a waits for its relation
        clauses = [clause for clause in self.split(tokens, "SEPARATOR", "REMARK") if clause]
        for clause, later in zip(clauses, [*clauses[1:], []], strict=False):
            marks = self.outermost(clause, "RELATION", "_EQUALS")
            if not marks:
                waiting += [clause] * (clause[0].type == "NAME")
                continue
            listing = clause[marks[0]].type == "_EQUALS" and later and later[0].type == "DIGIT"
            for whole in [clause, *(name + clause[marks[0] :] for name in waiting)]:
                try:
                    if listing:
                        raise FormulaError
                    found += self.condition(whole)
                except FormulaError:
                    anywhere = re.match(
                        r"\\in\s*\\(mathbb\s*\{?R|Re)", self.text[clause[marks[0]].start_pos :]
                    )
                    unread |= set() if anywhere else {str(t) for t in whole if t.type == "NAME"}
            waiting = []
        return found, unread | {str(clause[0]) for clause in waiting}

    def condition(self, clause: list[Token]) -> list[Condition]:
        marks = [clause[i] for i in self.outermost(clause, "RELATION", "_EQUALS")]
        sides = self.split(clause, "RELATION", "_EQUALS")
        if marks == [r"\in"]:
            ends = self.split(sides[1][1:-1], "SEPARATOR")
            if len(ends) != 2 or sides[1][0] not in ("(", "["):
                raise FormulaError
            low, middle, high = map(self.tree, (ends[0], sides[0], ends[1]))
            first, last = ("<=" if end in "[]" else "<" for end in (sides[1][0], sides[1][-1]))
            return [Condition(low, first, middle), Condition(middle, last, high)]
        trees = list(map(self.tree, sides))
        relations = [_RELATIONS.get(mark.lstrip("\\")[:2], "==") for mark in marks]
        return [Condition(*row) for row in zip(trees, relations, trees[1:], strict=False)]


def _argument(label: list[Token]) -> str:
    tokens = [token for token in label if token.type != "GAP"]
    for opening, letter, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if opening == "(":
            alone = letter.type == "NAME" and after.type in ("_CLOSE", "SEPARATOR", "BAR")
            return str(letter) if alone else ""
    return ""


def read_tex(text: str, known: Collection[str], functions: Collection[str]) -> Formula:
    """Of a chain of equals signs, the last member is read, unless that is the 0 of an equation."""
    line = _Line(text, known, functions)
    end = line.formula_ends()
    members = line.split(line.tokens[:end], "_EQUALS")
    if len(members) > 2 and [t for t in members[-1] if t.type != "GAP" and t != "."] == ["0"]:
        members.pop()
    conditions, unread = line.conditions(line.tokens[end:])
    argument = _argument(members[0]) if len(members) > 1 else ""
    return Formula(line.tree(members[-1]), tuple(conditions), frozenset(unread), argument)


def read_tex_conditions(text: str) -> list[Condition]:
    line = _Line(text, (), ())
    conditions, unread = line.conditions(line.tokens)
    if unread or not conditions:
        raise error(line.text, r"a condition is like '$\alpha > 1, 0 < p < 1$'")
    return conditions
