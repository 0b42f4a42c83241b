"""TeX as authors and equation editors write it, reduced to one way of writing each thing.

It is four lists of rules, which are applied in order. A rule is a pattern and its replacement.
"""

import re
from collections.abc import Iterator

from lifelib.expressions.tex.macros import COMMENT, Macros, expanded
from lifelib.expressions.tex.source import Piece, Replacement, Source
from lifelib.expressions.text import spell

Rule = tuple[str, Replacement]
FONTS = "mathrm|operatorname\\*?|text|textrm|mbox|hbox|textnormal|mathit|textit|textup|textsf"
_END = r"(?![a-zA-Z])"  # of a command's name
# A group in braces, nested up to four deep; and any text in which the braces balance
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"
_BALANCED = rf"((?:[^{{}}]|{_BRACED})*?)"
_CELL = r"((?:(?!\\\\|\\end).)+)"
_COLUMN = rf"{_CELL}\\\\{_CELL}(?:\\\\\s*)?\\end\{{\w+\}}"  # of two, as a binomial coefficient is
_SIZES = r"\\(?:left|right|middle|[bB]igg?[lrm]?)"
_SPACE = r"(?:\s|\\[,;: ])*"
# The parts of a derivative: its d or ∂, an order, and one variable of its denominator
_D = rf"(?:\\partial{_END}|\\(?:{FONTS})\{{d\}}|d)"
_ORDER = r"(?:\s*\^\s*(?:\{\s*[1-4]\s*\}|[1-4]))?"
_BY = rf"{_D}\s*(\\[a-zA-Z]+|[a-zA-Z])\s*((?:_\w|_\{{\w+\}})?)({_ORDER}){_SPACE}"
# The parts of an indicator: its 1 or I, a sign before it, and an interval or a relation
_ONE = (
    r"(?:\\(?:mathbb|mathbbm|mathds|mathbf|mathrm|bm)\s*\{?[1I]\}?|\{\\bf\s*[1I]\}|(?<![\w.])[1I])"
)
_TIMES = rf"(?:\\(?:cdot|times){_END})?{_SPACE}"
_ENDS = r"([(\[][^,{}]+,[^,{}]+[)\]])"
_RELATION = r"([^(){}]*(?:[<>]|\\[lg]eq?\b|\\in\b)[^(){}]*?)"
_CHANCE = r"(?:\\Pr|(?<![a-zA-Z])Pr?)\s*[(\[]\s*[XTY]"  # as in P(X > x)
_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∞": r"\infty ", "≤": r"\le "}
_SIGNS |= {"≥": r"\ge ", "≠": r"\ne ", "∑": r"\sum ", "∫": r"\int ", "′": "'", "∈": r"\in "}


def _greek(match: re.Match[str]) -> list[Piece]:
    return [f"\\{spell(match[0])} ".replace("lam ", "lambda ")]


def _primes(match: re.Match[str]) -> list[Piece]:
    return ["'" * len(re.findall(r"'|prime", match[0]))]


def _mathematics_in_text(match: re.Match[str]) -> Iterator[Piece]:
    """Bring the condition of \\text{if $x > 1$} out of its text."""
    for part in re.compile(r"\$([^$]*)\$|([^$]+)").finditer(match.string, *match.span(1)):
        yield from (" ", part.span(1), " ") if part[2] is None else (r"\text{", part.span(2), "}")


def _derivative(match: re.Match[str]) -> Iterator[Piece]:
    """Write a derivative as an operator for each variable. \\bgroup is a brace that does group."""
    operators = "".join(
        rf"\derivative{{{letter}{index}}}" * int(order.strip(" ^{}") or 1)
        for letter, index, order in re.findall(_BY, match[2])
    )
    if re.fullmatch(_SPACE, match[1]):
        yield operators
    else:
        yield from (rf"\bgroup{operators}\bgroup ", match.span(1), r"\egroup\egroup ")


# An indicator is dropped, and what it indicates becomes a condition at the end of the line.
_INDICATORS: list[Rule] = [
    # I_{(0,1)}(x), then 1_{x > 0}, then I(x > 0)
    (rf"{_TIMES}{_ONE}\s*_\s*\{{\s*{_ENDS}\s*\}}\s*\(([^()]*)\)(.*)", r" #3, #2 \in #1"),
    (
        rf"{_TIMES}{_ONE}\s*_\s*\{{\s*(?:\\\{{|[(\[])?{_RELATION}(?:\\\}}|[)\]])?\s*\}}(.*)",
        " #2, #1",
    ),
    (rf"{_TIMES}{_ONE}\s*(?:\(|\\\{{){_RELATION}(?:\)|\\\}})(.*)", " #2, #1"),
]
# What changes only the look. Braces that a command leaves behind are bare, and group nothing.
_DECORATIONS: list[Rule] = [
    (rf"\\(?:label|tag\*?|[hv]?phantom|(?:text)?color|vspace\*?)\s*(?:\[\w+\])?{_BRACED}", " "),
    (r"\\(?:display|page|no)break(?:\[\d\])?|\\(?:end)?aligned(?![a-zA-Z])", " "),
    (rf"\\(?:nonumber|notag|qedhere|allowbreak|boxed|fbox|lefteqn|smash|xspace){_END}", " "),
    (rf"\\(?:under|over)brace\s*({_BRACED})\s*[_^]\s*(?:{_BRACED}|\w)", r"\bgroup#1\egroup "),
    (rf"\\(?:stackrel|overset)\s*{_BRACED}\s*\{{\s*=\s*\}}|:=", "="),
    (rf"\\(?:(?:display|text|script)style|(?:no|display)?limits|strut){_END}|\\!", " "),
    (rf"\\(?:small|(?:footnote|script|normal)size|[lL]arge|tiny|boldmath){_END}", " "),
    (
        rf"\\(?:mathop|boldsymbol|bm|pmb|math(?:bf|sf|normal|cal|scr)|ensuremath|underline){_END}",
        " ",
    ),
    (r"\\mathbb\s*(?:\{([EPV])\}|([EPV]))", lambda match: [" ", match[1] or match[2]]),
    (rf"\\(?:{FONTS})\s*\{{((?:[^{{}}$]*\$[^$]*\$)+[^{{}}$]*)\}}", _mathematics_in_text),
    (r"\$", " "),
]
_SPELLINGS: list[Rule] = [
    (r"\{\s*\\(sum|prod|int|lim)\s*\}", "\\#1 "),
    # A word in any upright font becomes \mathrm{word}.
    (r"\{\s*\\(?:rm|it)\s+([a-zA-Z]+)\s*\}", r"\mathrm{#1}"),
    (r"([_^])\s*\{\s*\\rm\s+([a-zA-Z]+-[a-zA-Z-]+)\s*\}", r"#1\mathrm{#2}"),
    (rf"\\(?:{FONTS})\s*\{{\s*\{{([^{{}}]*)\}}\s*\}}", r"\mathrm{#1}"),
    (rf"\\(?:rm|it|bf|cal){_END}|\\mathrm(?=\s+[a-zA-Z]|\s*\{{\s*\\[a-zA-Z])", " "),
    # A column of two in brackets is a binomial coefficient. Other environments only lay out.
    (rf"\\begin\{{(?:array\}}\s*{_BRACED}|matrix\}}){_COLUMN}(?=[\s}}]*\))", r"{#1\atop #2}"),
    (rf"\\begin\{{pmatrix\}}{_COLUMN}", r"{#1\choose #2}"),
    (rf"\((?:\s*\{{)+{_BALANCED}\\atop{_BALANCED}(?:\}}\s*)+\)", r"{#1\choose#2}"),
    (rf"\\begin\{{(?:array|alignat\*?)\}}\s*{_BRACED}|\\(?:begin|end)\{{(?!cases)\w+\*?\}}", " "),
    # The hypergeometric {}_2F_1, before empty braces go
    (r"(?:\{\s*\})?\s*_\{?([12])\}?\s*F_\{?1\}?(?=\s*[(\[])", r"\operatorname{hyp#1f1}"),
    (r"\{\s*\}", ""),
    # Primes, stars, and a bar over a whole call
    (r"\^\s*\{(?:\s*\\prime|\s*')+\s*\}|\^\s*\\prime|\\prime", _primes),
    (r"\^\s*\{\s*(?:\*|\\ast|\\star)\s*\}|\^\s*\\star", "^*"),
    (r"\\(bar|overline)\s*\{\s*([a-zA-Z])\s*(\([^(){}]*\))\s*\}", r"\bar #2#3"),
    # Derivatives that are written as fractions, and P(X > x) and P(X ≤ x)
    (rf"\\[dt]?frac\s*\{{\s*{_D}{_ORDER}{_BALANCED}\}}\s*\{{\s*((?>{_BY}){{1,4}})\}}", _derivative),
    (rf"{_CHANCE}\s*(?:>|\\geq?{_END})([^()<>|,]*)[)\]]", r" \operatorname{sf}(#1)"),
    (rf"{_CHANCE}\s*(?:<|\\leq?{_END})([^()<>|,]*)[)\]]", r" \operatorname{cdf}(#1)"),
    # Of an argument that goes by steps, the conclusion is the formula.
    (rf"^.*\\(?:Rightarrow|Longrightarrow|implies|iff|Leftrightarrow|therefore){_END}", ""),
]
# Cases that are built by hand, as \left\{ \begin{array} ... \end{array} \right.
_BRACED_CASES = (
    rf"\\left\s*(?:\\\{{|\\lbrace)\s*\{{?\s*\\begin\{{(?:array\}}\s*{_BRACED}|matrix\}}|aligned\}})"
    r"(.*?)\\end\{(?:array|matrix|aligned)\}\s*\}?\s*\\right\s*\."
)
# Unicode becomes commands, the dollars go, cases get one form, and brackets lose their sizes.
_FIRST: list[Rule] = [
    (r"\s+", " "),
    (f"[{''.join(_SIGNS)}]", lambda match: [_SIGNS[match[0]]]),
    ("[α-ωΑ-Ωϑϕϵ]", _greek),
    (r"^\s*(?:\$+|\\[\[(])|(?:\$+|\\[\])])[\s.,;]*$", ""),
    (r"\{dcases\}", "{cases}"),
    (_BRACED_CASES, r"\begin{cases}#1\end{cases}"),
    (rf"{_SIZES}\s*\.|{_SIZES}{_END}", " "),
]


def tidy(text: str, macros: Macros) -> Source:
    """Expand the macros, drop what decorates, and write the rest in the forms that are read."""
    # YAML may have joined lines, so a comment is known to end only at a line break.
    source = expanded(Source.of(text).sub(COMMENT + r"\n", " "), macros)
    for pattern, replacement in (*_FIRST, *_INDICATORS, *_DECORATIONS, *_SPELLINGS):
        source = source.sub(pattern, replacement)
    return source
