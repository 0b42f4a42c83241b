"""Split tidy TeX into tokens, whose types are those of lines.lark and a few more.

The others are for what lies around a formula: spacing (GAP), relations, and words (REMARK).
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import lark

from lifelib.expressions.tex.source import Source
from lifelib.expressions.tex.tidy import FONTS
from lifelib.expressions.text import spell
from lifelib.expressions.tree import too_deep
from lifelib.limits import MAX_FORMULA_DEPTH

_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell"""
GREEK = _GREEK.split()
ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde"}
ACCENTS |= {"widetilde": "tilde"}
_WORDS = "exp|log|ln|arcsin|arccos|arctan|sinh|cosh|tanh|sin|cos|tan|cot|sec|csc|erfc|erf|min|max"
_WORDS += "|Var"
# The texts of each type. Lark leaves a type that starts with an underscore out of its trees.
_TYPES = {
    "SIGN": "+ -",
    "TIMES": r"* \cdot \times \ast",
    "SLASH": r"/ \div \slash",
    "BIG": r"\sum \prod \lim",
    "BANG": "!",
    "PRIME": "'",
    "SEPARATOR": r", ; \to \rightarrow \longrightarrow",
    "RELATION": r"< > \lt \gt \le \leq \leqslant \ge \geq \geqslant \ne \neq \in",
    "GAP": r"\, \; \: \quad \qquad \enspace \thinspace \hfill \newline \cr ~ & \\",
    "BAR": r"| \mid \vert \lvert \rvert",
    "REMARK": r"\ldots \dots \cdots \forall \mathbb \Re",
    "_HAT": "^",
    "_UNDER": "_",
    "_OPEN_BRACE": r"{ \bgroup",
    "_CLOSE_BRACE": r"} \egroup",
    "_OPEN": r"( [ \{ \lbrace \lbrack",
    "_CLOSE": r") ] \} \rbrace \rbrack",
    "_OVER": r"\over",
    "_CHOOSE": r"\choose",
    "_FRAC": r"\frac \dfrac \tfrac \cfrac \nicefrac",
    "_BINOM": r"\binom \dbinom \tbinom",
    "_SQRT": r"\sqrt",
    "_EQUALS": r"= \equiv \coloneqq \triangleq",
    "_INT": r"\int",
}
TYPES = {text: kind for kind, texts in _TYPES.items() for text in texts.split()}
_LEXEME = re.compile(
    # A tag is a word that stands as a superscript, such as the name of a model.
    rf"\^\s*(?P<outer>\{{)?\s*\\(?:{FONTS})\s*\{{\s*(?P<tag>[A-Z][\w-]+|\w+-[\w-]+)\s*\}}(?(outer)\s*\}})"
    # Upright text; and the operator that tidy.py makes of a derivative
    rf"|\\(?:{FONTS})\s*\{{(?P<word>[^{{}}]*)\}}"
    r"|\\derivative\{(?P<by>(?:[^{}]|\{\w+\})*)\}"
    # A letter under an accent, in up to two pairs of braces
    rf"|\\(?P<accent>{'|'.join(ACCENTS)})(?![a-zA-Z])\s*"
    r"(?:\{\s*(?P<twice>\{)?\s*(?P<under>\\?[a-zA-Z]+)\s*\}(?(twice)\s*\})|(?P<bare>\\[a-zA-Z]+|\w))"
    # A label is a subscript that is no formula, such as {i, j} or {i:n}.
    r"|_\{\s*(?P<label>[a-zA-Z]?\s*\(?\s*[a-zA-Z0-9]+\s*[,:][a-zA-Z0-9,:\s]+\)?\s*)\}"
    r"|(?P<gap>\\\\\[[^\]]*\]|\\hspace\*?\{[^{}]*\}|\\\s)"
    # A function's name, even without its backslash; any other command; any other character
    rf"|\\?(?P<function>{_WORDS})(?![a-zA-Z])|\\[a-zA-Z]+|\\.|\S"
)  # fmt: skip
_PROSE = r"for( all| any| each)?|if|where|when|with|and|otherwise|provided( that)?"
_PROSE += "|all|as|else(where)?|such that"
_ARGUMENTS = {"_HAT": 1, "_UNDER": 1, "_SQRT": 1, "_FRAC": 2, "_BINOM": 2}  # that each takes


class Token(lark.Token):
    """A token that always knows its place in the tidy text."""

    start_pos: int
    end_pos: int


def _letter(text: str) -> str | None:
    """Give the name of a Latin or a Greek letter, or None if the text is neither."""
    word = re.sub(r"^\\(?:var|up(?!silon))?", "", text)
    if re.fullmatch("[a-zA-Z]", text) or word in GREEK:
        return spell(word)
    return "inf" if word == "infty" else None


def _word(text: str) -> tuple[str, str]:
    """Give the type and the value of what stands in \\text or \\mathrm."""
    word = re.sub(r"\\[,;: ]|~", " ", text).strip().replace("\\_", "_")
    if not word or word in TYPES:
        return TYPES.get(word, "GAP"), word
    is_name = re.fullmatch(r"[a-zA-Z][\w-]*", word) and not re.fullmatch(_PROSE, word.lower())
    return ("WORD", word.replace("-", "")) if is_name else ("REMARK", word)


def _lexeme(match: re.Match[str]) -> tuple[str, str]:
    """Give the type and the value of the token that a match of `_LEXEME` makes."""
    piece = match[0]
    if match["word"] is not None:
        return _word(match["word"])
    if match["by"] is not None:
        letter, _, index = match["by"].partition("_")
        return "DERIVATIVE", f"{_letter(letter)}_{index.strip('{}')}".rstrip("_")
    if match["accent"] and (marked := _letter(match["under"] or match["bare"])):
        return "NAME", marked + ACCENTS[match["accent"]]
    for group, kind in ("tag", "TAG"), ("label", "LABEL"), ("function", "WORD"):
        if match[group]:
            return kind, re.sub(r"[\s-]", "", match[group])
    if match["gap"]:
        return "GAP", ""
    if piece in "0123456789.":
        return "DIGIT", piece
    name = _letter(piece)
    return ("NAME", name) if name else (TYPES.get(piece, "UNKNOWN"), piece)


def lexemes(source: Source) -> Iterator[Token]:
    """Split tidy text into tokens, its spacing, relations and remarks among them."""
    for match in _LEXEME.finditer(source.text):
        yield Token(*_lexeme(match), start_pos=match.start(), end_pos=match.end())


def as_printed(tokens: list[Token], source: Source) -> list[Token]:
    """Drop the bare braces, which print nothing: those that hold no argument and no \\over."""
    bare = _bare_braces(tokens, source)
    return [token for i, token in enumerate(tokens) if i not in bare]


def without_gaps(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if token.type != "GAP"]


class _Brace(NamedTuple):
    """An opening brace, and how many arguments are still due when its group has ended."""

    place: int
    due: int


def _bare_braces(tokens: list[Token], source: Source) -> set[int]:
    """Give the places of the bare braces, by counting the arguments that commands still await."""
    bare: set[int] = set()
    opened: list[_Brace] = []
    due = 0
    in_degree = False  # between the square brackets of \sqrt[n], where nothing is an argument
    for i, token in enumerate(tokens):
        if token.type == "_OPEN_BRACE":
            is_argument = due > 0 and not in_degree
            if token == "{" and not is_argument:
                bare.add(i)
            opened.append(_Brace(i, due - 1 if is_argument else due))
            due = 0
        elif token.type == "_CLOSE_BRACE":
            if not opened:
                raise source.error(token.start_pos, "this brace closes nothing")
            start, due = opened.pop()
            if start in bare:
                bare.add(i)
        elif token.type in ("_OVER", "_CHOOSE") and opened:
            bare.discard(opened[-1].place)
        elif in_degree or _opens_degree(tokens, i):
            in_degree = token != "]"
        elif token.type != "GAP":
            due = max(due - 1, 0) + _ARGUMENTS.get(token.type, 0)
    return bare


def _opens_degree(tokens: list[Token], i: int) -> bool:
    """Whether this token is the bracket that opens the degree of a root."""
    return i > 0 and tokens[i - 1].type == "_SQRT" and tokens[i] == "["


def bracket_levels(tokens: list[Token], text: str) -> list[int]:
    """Count the brackets that are open around each token. An error quotes the `text`."""
    found, level = [], 0
    for token in tokens:
        if token.type in ("_CLOSE", "_CLOSE_BRACE"):
            level -= 1
        found.append(level)
        if token.type in ("_OPEN", "_OPEN_BRACE"):
            level += 1
        if level > 3 * MAX_FORMULA_DEPTH:  # braces nest without making a level of the formula
            raise too_deep(text)
    return found
