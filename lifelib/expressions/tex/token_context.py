"""Settle the tokens whose type depends on their neighbours, so that the grammar has no doubts.

A bar may open or close, a d may end an integral, and a full stop may multiply.
"""

from lifelib.expressions.tex.source import Source
from lifelib.expressions.tex.tokens import Token, bracket_levels, without_gaps

_ENDS_A_VALUE = ("NAME", "WORD", "DIGIT", "_CLOSE", "_CLOSE_BRACE", "_CLOSE_BAR", "BANG", "LABEL")
_OPENING = ("_OPEN", "_OPEN_BRACE", "_OPEN_BAR", "_INT")
_CLOSING = ("_CLOSE", "_CLOSE_BRACE", "_CLOSE_BAR", "DIFFERENTIAL")


def for_the_grammar(tokens: list[Token], source: Source) -> list[Token]:
    """Drop the spacing and any closing full stop, and give each token its type in lines.lark."""
    tokens = without_gaps(tokens)
    while tokens and tokens[-1] == ".":
        tokens.pop()
    scan = _Scan(tokens, source)
    while scan.ahead:
        scan.step()
    if scan.opened:
        unclosed = scan.opened[-1]
        problem = "its d, as in dx, is missing" if unclosed == r"\int" else "it is never closed"
        raise source.error(unclosed.start_pos, problem)
    return _subscripts_bracketed(scan.done, source.typed)


class _Scan:
    """One pass over the tokens, from left to right."""

    def __init__(self, tokens: list[Token], source: Source) -> None:
        self.source = source
        self.ahead = tokens[::-1]  # the next is last, so that it can be popped
        self.done: list[Token] = []
        self.opened: list[Token] = []  # brackets, bars and integrals that have not yet ended

    @property
    def previous(self) -> str:
        """The type of the token before."""
        return self.done[-1].type if self.done else ""

    @property
    def inside(self) -> str:
        """The type of the innermost token that is open."""
        return self.opened[-1].type if self.opened else ""

    def step(self) -> None:
        token = self.retyped(self.ahead.pop())
        if token.type in ("UNKNOWN", "REMARK"):
            advice = ": if it is a macro, give it in 'macros:'" if token[:1] == "\\" else ""
            problem = f"{token} is not understood in a formula{advice}"
            raise self.source.error(token.start_pos, problem)
        if self.repeats_a_sign(token):
            return
        self.done.append(token)
        if token.type in _OPENING:
            self.opened.append(token)
        elif token.type in _CLOSING and self.opened:
            self.opened.pop()

    def retyped(self, token: Token) -> Token:
        kind, value = token.type, str(token)
        if kind == "BAR":
            kind = self.type_of_bar(token)
        elif self.inside == "_INT" and self.ends_integral(token):
            kind, value = "DIFFERENTIAL", str(self.ahead.pop())
        elif value == "." and self.stop_multiplies():
            kind = "TIMES"
        elif kind == "RELATION" and self.inside == "_OPEN_BRACE" and value.startswith(r"\ge"):
            kind = "_EQUALS"  # under a sum, k ≥ 0 says where k starts
        return Token(kind, value, start_pos=token.start_pos, end_pos=token.end_pos)

    def type_of_bar(self, token: Token) -> str:
        """Say whether a bar opens, closes, or stands alone, as in f(x | a)."""
        if self.inside == "_OPEN_BAR" and self.previous in _ENDS_A_VALUE and token != r"\lvert":
            return "_CLOSE_BAR"
        is_alone = self.inside == "_OPEN" and not any(t.type == "BAR" for t in self.ahead)
        return "SEPARATOR" if is_alone else "_OPEN_BAR"

    def ends_integral(self, token: Token) -> bool:
        """Whether it is the d of dx. A parameter may be d too, so an integral takes the last."""
        ahead = self.ahead
        if not _may_be_differential(token, ahead):
            return False
        later = sum(_may_be_differential(t, ahead[:i]) for i, t in enumerate(ahead))
        integrals = sum(t.type == "_INT" for t in (*self.opened, *ahead))
        return token.type == "WORD" or later < integrals  # an upright d is never a parameter

    def stop_multiplies(self) -> bool:
        """Whether a full stop here stands between two values, and is no decimal point."""
        if self.previous not in _ENDS_A_VALUE or not self.ahead:
            return False
        following = self.ahead[-1].type
        return following != "SIGN" and not self.previous == following == "DIGIT"

    def repeats_a_sign(self, token: Token) -> bool:
        """Whether a sign that ended one line is printed again at the start of the next."""
        if token.type not in ("SIGN", "TIMES") or token.type != self.previous:
            return False
        before = self.done[-1]
        between = self.source.text[before.start_pos : token.start_pos]
        return str(before) == str(token) and "\\\\" in between


def _may_be_differential(token: Token, ahead: list[Token]) -> bool:
    """Whether a token is a d before a letter that has no exponent. `ahead` is in reverse."""
    after = [later.type for later in reversed(ahead[-2:])]
    return token == "d" and after[:1] in (["NAME"], ["WORD"]) and after[1:] != ["_HAT"]


def _subscripts_bracketed(tokens: list[Token], text: str) -> list[Token]:
    """Put brackets inside a subscript's braces, so that {i, j = 0} parses as a list."""
    levels = bracket_levels(tokens, text)
    found = []
    to_close: list[int] = []  # the levels of the subscripts that are open
    for i, token in enumerate(tokens):
        if to_close and token.type == "_CLOSE_BRACE" and levels[i] == to_close[-1]:
            found.append(Token.new_borrow_pos("_CLOSE", ")", token))
            to_close.pop()
        found.append(token)
        if token.type == "_OPEN_BRACE" and i and tokens[i - 1].type == "_UNDER":
            found.append(Token.new_borrow_pos("_OPEN", "(", token))
            to_close.append(levels[i])
    return found
