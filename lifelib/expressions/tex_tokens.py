"""From TeX, as authors and equation editors write it, to the tokens of tex.lark."""

import re
from collections.abc import Iterator

from lark import Token

from lifelib.expressions.text import spell
from lifelib.expressions.tree import error, too_deep
from lifelib.limits import MAX_FORMULA_DEPTH

_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell"""
GREEK = _GREEK.split()
ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde"}
_WORDS = "exp|log|ln|arcsin|arccos|arctan|sinh|cosh|tanh|sin|cos|tan|cot|sec|csc|erfc|erf|min|max"
_FONTS = "mathrm|operatorname\\*?|text|textrm|mbox|hbox|textnormal|mathit|textit"
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_BALANCED = rf"((?:[^{{}}]|{_BRACED})*?)"
_CELL = r"((?:(?!\\\\|\\end).)+)"
_COLUMN = rf"{_CELL}\\\\{_CELL}(?:\\\\\s*)?\\end\{{\w+\}}"  # of two, as a binomial coefficient is
_D = r"(?:\\partial|\\mathrm\{d\}|d)"
_BY = rf"\s*\{{\s*{_D}\s*(\\[a-zA-Z]+|[a-zA-Z])((?:_\w|_\{{\w+\}})?)\s*\}}"
_SIZES = r"\\(?:left|right|middle|[bB]igg?[lrm]?)"

# What changes only the look, or is another way to write the same thing.
_REWRITES = [
    (r"^\s*(?:\$+|\\[\[(])|(?:\$+|\\[\])])[\s.,;]*$", ""),
    (rf"\\(?:label|tag\*?|[hv]?phantom|color)\s*{_BRACED}|\\(?:nonumber|notag)\b", ""),
    (rf"{_SIZES}\s*\.|{_SIZES}(?![a-zA-Z])", " "),
    (r"\\(?:displaystyle|textstyle|scriptstyle|limits|nolimits|strut)(?![a-zA-Z])|\\!", " "),
    (r"\\(?:mathop|boldsymbol|bm|mathbf|mathnormal|ensuremath|underline)(?![a-zA-Z])", " "),
    (r"\{\s*\\(sum|prod|int|lim)\s*\}", r"\\\1 "),
    (r"\{\s*\\(?:rm|it)\s+([a-zA-Z]+)\s*\}", r"\\mathrm{\1}"),
    (rf"\\(?:{_FONTS})\s*\{{\s*\{{([^{{}}]*)\}}\s*\}}", r"\\mathrm{\1}"),
    (r"\\(?:rm|it|bf)(?![a-zA-Z])|\\mathrm(?=\s+[a-zA-Z])", " "),
    (rf"\\begin\{{(?:array\}}\s*{_BRACED}|matrix\}}){_COLUMN}(?=[\s}}]*\))", r"{\1\\atop \2}"),
    (rf"\\begin\{{pmatrix\}}{_COLUMN}", r"{\1\\choose \2}"),
    (rf"\((?:\s*\{{)+{_BALANCED}\\atop{_BALANCED}(?:\}}\s*)+\)", r"{\1\\choose\2}"),
    (rf"\\begin\{{(?:array|alignat\*?)\}}\s*{_BRACED}|\\(?:begin|end)\{{(?!cases)\w+\*?\}}", " "),
    (r"(?:\{\s*\})?\s*_\{?([12])\}?\s*F_\{?1\}?(?=\s*[(\[])", r"\\operatorname{hyp\1f1}"),
    (r"\^\s*(?:\\prime|\{\s*(?:\\prime|')\s*\})|\\prime", "'"),
    (r"\^\s*\{\s*'\s*'\s*\}", "'" * 2),
    (r"\^\s*\{\s*(\*|\\ast)\s*\}", "^*"),
    (rf"\\[dt]?frac\s*\{{\s*{_D}\s*\}}{_BY}", r"\\derivative{\1\2}"),
    (rf"\\[dt]?frac\s*\{{\s*\\partial\b{_BALANCED}\}}{_BY}", r"{\\derivative{\2\3}{\1}}"),
    (r"\{\s*\}", ""),
]
_TYPES = {
    "SIGN": "+ -",
    "TIMES": r"* \cdot \times \ast",
    "SLASH": r"/ \div",
    "BIG": r"\sum \prod \lim",
    "BANG": "!",
    "PRIME": "'",
    "SEPARATOR": r", ; \mid \to \rightarrow \longrightarrow",
    "RELATION": r"< > \lt \gt \le \leq \leqslant \ge \geq \geqslant \ne \neq \in",
    "GAP": r"\, \; \: \quad \qquad \enspace \thinspace ~ & \\",
    "BAR": r"| \vert \lvert \rvert",
    "REMARK": r"\ldots \dots \cdots \forall \mathbb \Re",
    "_HAT": "^",
    "_UNDER": "_",
    "_OPEN_BRACE": "{",
    "_CLOSE_BRACE": "}",
    "_OPEN": r"( [ \{ \lbrace \lbrack",
    "_CLOSE": r") ] \} \rbrace \rbrack",
    "_OVER": r"\over",
    "_CHOOSE": r"\choose",
    "_FRAC": r"\frac \dfrac \tfrac \cfrac \nicefrac",
    "_BINOM": r"\binom \dbinom \tbinom",
    "_SQRT": r"\sqrt",
    "_EQUALS": r"= \equiv \coloneqq",
    "_INT": r"\int",
}
TYPES = {text: kind for kind, texts in _TYPES.items() for text in texts.split()}
_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∞": r"\infty ", "≤": r"\le "}
_SIGNS |= {"≥": r"\ge ", "≠": r"\ne ", "∑": r"\sum ", "∫": r"\int ", "′": "'", "∈": r"\in "}
_LEXEME = re.compile(
    rf"\\(?:{_FONTS})\s*\{{(?P<word>[^{{}}]*)\}}|\\derivative\{{(?P<by>(?:[^{{}}]|\{{\w+\}})*)\}}"
    rf"|\\(?P<accent>{'|'.join(ACCENTS)})(?![a-zA-Z])\s*(?:\{{+\s*(?P<under>\\?[a-zA-Z]+)\s*\}}+|(?P<bare>\\[a-zA-Z]+|\w))"
    r"|_\{\s*(?P<label>[a-zA-Z]?\s*\(?\s*[a-zA-Z0-9]+\s*[,:][a-zA-Z0-9,:\s]+\)?\s*)\}"
    r"|(?P<gap>\\\\\[[^\]]*\]|\\hspace\*?\{[^{}]*\}|\\\s)"
    rf"|\\?(?P<function>{_WORDS})(?![a-zA-Z])|\\[a-zA-Z]+|\\.|\S"
)  # fmt: skip
_PROSE = r"for( all| any| each)?|if|where|when|with|and|otherwise|provided( that)?"


def tidy(text: str) -> str:
    text = " ".join(text.translate(str.maketrans(_SIGNS)).split())
    text = re.sub("[α-ωΑ-Ωϑϕϵ]", lambda m: f"\\{spell(m[0])} ".replace("lam ", "lambda "), text)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text


def _letter(text: str) -> str | None:
    """The name of a Latin or a Greek letter."""
    word = re.sub(r"^\\(?:var|up(?!silon))?", "", text)
    if re.fullmatch("[a-zA-Z]", text) or word in GREEK:
        return spell(word)
    return "inf" if word == "infty" else None


def lexemes(text: str) -> Iterator[Token]:
    """Of tidy text, with its spacing, relations and remarks. `start_pos` is each one's place."""
    for match in _LEXEME.finditer(text):
        piece, word = match[0], re.sub(r"\\[,;: ]|~", " ", match["word"] or "").strip()
        if match["word"] is not None:
            prose = re.fullmatch(_PROSE, word.lower()) or not re.fullmatch(
                r"[a-zA-Z]\w*", word.replace("\\_", "_")
            )
            kind = "GAP" if not word else "REMARK" if prose else "WORD"
            kind, value = TYPES.get(word, kind), word.replace("\\_", "_")
        elif match["by"] is not None:
            letter, _, index = match["by"].partition("_")
            kind, value = "DERIVATIVE", f"{_letter(letter)}_{index.strip('{}')}".rstrip("_")
        elif match["accent"] and (marked := _letter(match["under"] or match["bare"])):
            kind, value = "NAME", marked + ACCENTS[match["accent"]]
        elif match["label"] or match["gap"]:
            kind, value = (
                "GAP" if match["gap"] else "LABEL",
                re.sub(r"\s", "", match["label"] or ""),
            )
        elif match["function"]:
            kind, value = "WORD", match["function"]
        elif piece in "0123456789.":
            kind, value = "DIGIT", piece
        elif name := _letter(piece):
            kind, value = "NAME", name
        else:
            kind, value = TYPES.get(piece, "UNKNOWN"), piece
        yield Token(kind, value, match.start())


def levels(tokens: list[Token], text: str) -> list[int]:
    """How many brackets are open around each token."""
    found, level = [], 0
    for token in tokens:
        level -= token.type in ("_CLOSE", "_CLOSE_BRACE")
        found.append(level)
        level += token.type in ("_OPEN", "_OPEN_BRACE")
        if level > 3 * MAX_FORMULA_DEPTH:  # braces nest without making a level of the formula
            raise too_deep(text)
    return found


_ENDS_A_VALUE = ("NAME", "WORD", "DIGIT", "_CLOSE", "_CLOSE_BRACE", "_CLOSE_BAR", "BANG", "LABEL")


def for_the_grammar(tokens: list[Token], text: str) -> list[Token]:
    """Without spacing, with each bar opening or closing, and with each integral's dx marked."""
    rest = [token for token in reversed(tokens) if token.type != "GAP"]
    found: list[Token] = []
    opened: list[Token] = []
    while rest:
        token = rest.pop()
        kind, value, inside = token.type, str(token), opened[-1].type if opened else ""
        last = found[-1].type if found else ""
        if kind == "BAR":
            lone = inside == "_OPEN" and not any(t.type == "BAR" for t in rest)  # as in f(x | a)
            closes = inside == "_OPEN_BAR" and last in _ENDS_A_VALUE and value != r"\lvert"
            kind = "_CLOSE_BAR" if closes else "SEPARATOR" if lone else "_OPEN_BAR"
        elif inside == "_INT" and _is_differential(token, rest):
            # A parameter may be called d too, so each integral takes the last d that it can.
            later = sum(_is_differential(t, rest[:i]) for i, t in enumerate(rest))
            if kind == "WORD" or later < sum(t.type == "_INT" for t in (*opened, *rest)):
                kind, value = "DIFFERENTIAL", str(rest.pop())
        elif value == "." and last != "DIGIT" and rest and rest[-1].type != "DIGIT":
            kind = "TIMES" if last in _ENDS_A_VALUE and rest[-1].type != "SIGN" else kind
        elif kind in ("UNKNOWN", "REMARK"):
            raise error(text[token.start_pos :], f"{value} is not understood in a formula")
        elif kind in ("SIGN", "TIMES") and last == kind and _broken(text, found[-1], token):
            if value == found[-1]:
                continue  # a sign repeated at the start of the next line
        elif kind == "RELATION" and inside == "_OPEN_BRACE" and value.startswith(r"\ge"):
            kind = "_EQUALS"  # under a sum
        if kind in ("_CLOSE", "_CLOSE_BRACE", "_CLOSE_BAR", "DIFFERENTIAL") and opened:
            opened.pop()
        found.append(Token(kind, value, token.start_pos))
        if kind in ("_OPEN", "_OPEN_BRACE", "_OPEN_BAR", "_INT"):
            opened.append(found[-1])
    if opened:
        problem = "its d, as in dx, is missing" if opened[-1] == r"\int" else "it is never closed"
        raise error(text[opened[-1].start_pos :], problem)
    return _ranges_bracketed(found, text)


def _is_differential(token: Token, rest: list[Token]) -> bool:
    """`rest` is what follows, in reverse."""
    after = [later.type for later in rest[:-3:-1]]
    return token == "d" and after[:1] in (["NAME"], ["WORD"]) and after[1:] != ["_HAT"]


def _broken(text: str, first: Token, second: Token) -> bool:
    return "\\\\" in text[first.start_pos : second.start_pos]


def _ranges_bracketed(tokens: list[Token], text: str) -> list[Token]:
    """What stands under a sum or a limit, such as {i, j = 0}, is a list in brackets."""
    depth, found, closing = levels(tokens, text), [], list[int]()
    for i, token in enumerate(tokens):
        if closing and token.type == "_CLOSE_BRACE" and depth[i] == closing[-1]:
            found.append(Token("_CLOSE", ")", token.start_pos))
            closing.pop()
        found.append(token)
        if token.type == "_OPEN_BRACE" and i and tokens[i - 1].type == "_UNDER":
            found.append(Token("_OPEN", "(", token.start_pos))
            closing.append(depth[i])
    return found
