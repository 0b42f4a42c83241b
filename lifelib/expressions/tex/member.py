"""Parse a member of a line of TeX: a stretch of its tokens, such as one side of an equation."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise, takewhile
from pathlib import Path

from lark import Lark, UnexpectedInput
from lark.lexer import Lexer

from lifelib.expressions import tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.tex.meaning import Meaning, branches
from lifelib.expressions.tex.source import Source
from lifelib.expressions.tex.token_context import for_the_grammar
from lifelib.expressions.tex.tokens import Token, as_printed, bracket_levels, lexemes, without_gaps
from lifelib.expressions.tree import FormulaError, Node
from lifelib.expressions.vocabulary import Vocabulary
from lifelib.limits import MAX_FORMULA_DEPTH

# The types of the outermost tokens of a name such as f_X(x; a), or of a derivative of one.
_LABEL = re.compile(
    r"(NAME|WORD)( (_HAT|_UNDER) (NAME|WORD|DIGIT|TIMES|_OPEN_BRACE _CLOSE_BRACE)"
    r"| PRIME| LABEL| TAG)*"
    r"( _OPEN _CLOSE)?|_OPEN_BRACE _CLOSE_BRACE|(DERIVATIVE )+((NAME|WORD) ?)+(_OPEN _CLOSE)?"
)


class _Given(Lexer):
    """A lexer for Lark that only hands on the tokens which we have made."""

    def __init__(self, *_: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _grammar() -> Lark:
    grammar = Path(__file__).with_name("lines.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer=_Given, propagate_positions=True)


class TokenLine:
    """The tokens of a whole line, from which members are cut.

    `tokens` has what the page shows, and `braced` has the bare braces too.
    """

    def __init__(self, source: Source, vocabulary: Vocabulary) -> None:
        self.source, self.vocabulary = source, vocabulary
        self.braced = list(lexemes(source))
        self.tokens = as_printed(self.braced, source)
        self.spellings: dict[str, str] = {}  # the author's text, by our name for it

    def outermost(self, tokens: list[Token], *types: str) -> list[int]:
        """Give the places of the tokens of these types that stand outside all brackets."""
        levels = bracket_levels(tokens, self.source.typed)
        return [i for i, token in enumerate(tokens) if token.type in types and levels[i] <= 0]

    def split(self, tokens: list[Token], *types: str) -> list[list[Token]]:
        """Cut at the tokens of these types that stand outside all brackets."""
        cuts = [-1, *self.outermost(tokens, *types), len(tokens)]
        return [tokens[a + 1 : b] for a, b in pairwise(cuts)]

    def member(self, tokens: list[Token]) -> "TexMember":
        """Make the member of these tokens, with the bare braces on either side of them."""
        if not tokens:
            return TexMember(self, 0, 0)
        before = (t.end_pos for t in self.tokens if t.start_pos < tokens[0].start_pos)
        after = (t.start_pos for t in self.tokens if t.start_pos > tokens[-1].start_pos)
        return TexMember(self, max(before, default=0), min(after, default=len(self.source.text)))


def _is_label(tokens: list[Token], text: str) -> bool:
    """Whether these tokens look like the name of a quantity: f_X(x; a), MRL(t) or log L."""
    if tokens[:2] in (["log", "L"], ["ln", "L"]):
        tokens = tokens[1:]
    letters = len(list(takewhile(lambda t: t.type == "NAME" and len(t) == 1, tokens)))
    rest = tokens[max(letters - 1, 0) :]  # a row of Latin letters counts as one
    levels = bracket_levels(rest, text)
    outline = " ".join(token.type for token, level in zip(rest, levels, strict=True) if not level)
    return bool(_LABEL.fullmatch(outline)) and tokens[0] != "{"


class TexMember:
    """The part of a line between two places in its tidy text. It is a `parser.Member`."""

    def __init__(self, line: TokenLine, start: int, end: int) -> None:
        self.source, self.vocabulary, self.spellings = line.source, line.vocabulary, line.spellings
        self.text = line.source.quote(start, end).strip("& .,")
        self.tokens = [token for token in line.tokens if start <= token.start_pos < end]
        self.braced = [token for token in line.braced if start <= token.start_pos < end]
        visible = [token for token in without_gaps(self.tokens) if token != "."]
        self.is_label = _is_label(visible, line.source.typed)
        self.is_zero = visible == ["0"]

    def tree(self, choices: Choices, vocabulary: Vocabulary | None = None) -> Node:
        """Read it as the page shows it, or as its bare braces group it, if that is chosen."""
        tokens = self.braced if self._braces_group(choices) else self.tokens
        return self._parsed(tokens, choices, vocabulary or self.vocabulary)

    def quote(self, piece: str) -> str:
        """Give the author's text from where the name stands with which our `piece` begins."""
        name = re.match(r"\w*", piece)
        return self.spellings.get(name[0] if name else "", self.text)

    def has_text(self, piece: str) -> bool:
        return not piece.isidentifier() and piece in " ".join(self.source.typed.split())

    def signature(self) -> Node | None:
        """Read it as the head of a definition. Parameters after a semicolon are no arguments."""
        if not self.is_label:
            return None
        tokens = without_gaps(self.tokens)
        levels = bracket_levels(tokens, self.text)
        cut = next((i for i, t in enumerate(tokens) if t.type == "_OPEN" and not levels[i]), None)
        head = self._first_reading(tokens[:cut])
        if head is None or cut is None:
            return head if head and head.op == "name" else None
        function = _function_name(head)
        if function is None:
            return None
        names = self._argument_names(tokens[cut + 1 : -1])
        return None if names is None else tree.call(function, *names)

    def _argument_names(self, tokens: list[Token]) -> list[Node] | None:
        """Read the names before any semicolon or bar, or give None if one of them is no name."""
        inside = list(takewhile(lambda t: t not in (";", "|", r"\mid"), tokens))
        commas = [-1, *(i for i, token in enumerate(inside) if token == ","), len(inside)]
        arguments = [self._first_reading(inside[a + 1 : b]) for a, b in pairwise(commas)]
        names = [part for part in arguments if part is not None and part.op == "name"]
        return names if len(names) == len(arguments) else None

    def _braces_group(self, choices: Choices) -> bool:
        """Decide whether to read the bare braces as brackets. A definition always does."""
        if len(self.braced) == len(self.tokens):
            return False
        braced = self._first_reading(self.braced)
        if braced is None:
            return False
        if choices.strict:
            return True
        page = self._first_reading(self.tokens)
        if page is None:  # as in \exp{-x}
            choices.guess(self.text, braced)
            return True
        return page != braced and choices.pick("braces", self.text, [page, braced]) is braced

    def _first_reading(self, tokens: list[Token]) -> Node | None:
        with suppress(FormulaError):
            return self._parsed(tokens, Choices(), self.vocabulary)
        return None

    def _parsed(self, tokens: list[Token], choices: Choices, vocabulary: Vocabulary) -> Node:
        tokens = for_the_grammar(tokens, self.source)
        try:
            [syntax] = branches(_grammar().parse(tokens))
            meaning = Meaning(self.source, vocabulary, choices, tokens)
            node = meaning.sum(syntax)
        except UnexpectedInput as fault:
            token = getattr(fault, "token", None)
            if token is None or token.type == "$END":
                raise tree.error(self.text[-40:] or self.source.typed, "it ends too soon") from None
            raise self.source.error(token.start_pos, "this cannot stand here") from None
        except RecursionError:
            raise tree.error(self.text, "it is nested too deeply") from None
        if tree.depth(node) > MAX_FORMULA_DEPTH:
            raise tree.too_deep(self.text)
        self.spellings |= meaning.letters.spellings
        return node


def _function_name(head: Node) -> str | None:
    """Name the function that stands before a label's bracket. K^{(1)} is a derivative of K."""
    if head.op == "^" and head.args[1].text.isdigit():
        return head.args[0].text + "_prime" * int(head.args[1].text[0])
    return head.text if head.op == "name" else None
