"""The text of a table's cell, without the TeX or the Markdown that dresses it."""

import re

from lifelib.expressions.tex.source import argument_at

_GROUP = r"\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # an argument, up to three braces deep
_OPTION = r"(?:\s*\[[^\]]*\])?"  # an argument in square brackets, if there is one
_END = r"(?![a-zA-Z])"  # of a command's name
# What stands around and between the rows
_FURNITURE = (
    rf"\\begin\{{(?:tabular[x*y]|tabulary)\}}{_OPTION}{_GROUP}{_GROUP}",
    rf"\\begin\{{(?:tabular|longtable|array)\}}{_OPTION}{_GROUP}",
    rf"\\(?:begin|end)\{{[a-zA-Z]+\*?\}}{_OPTION}",
    rf"\\(?:cmidrule|cline|cdashline|hhline){_OPTION}(?:\s*\(\w*\))?{_GROUP}",
    rf"\\specialrule{_GROUP * 3}|\\(?:rule|setlength|renewcommand){_OPTION}{_GROUP * 2}",
    rf"\\(?:caption|label|noalign|(?:row|cell|text)?color|[hv]space\*?|[hv]?phantom){_OPTION}{_GROUP}",
    rf"\\(?:(?:top|mid|bottom)rule|addlinespace|hdashline){_END}{_OPTION}",
    rf"\\(?:hline|[bc]?otrule|colrule|end(?:first)?head|end(?:last)?foot|centering|[a-z]+skip){_END}",
)
_FONTS = "text(?:bf|it|rm|sf|tt|sc|normal)?|math(?:bf|rm|it|sf)|bf(?:series)?|it|rm|em|emph|bm|pmb"
_FONTS += "|boldsymbol|boldmath|underline|[mh]box|num|ensuremath|displaystyle|makecell|shortstack"
_FONTS += "|small|tiny|(?:footnote|script|normal)size|left|right|q?quad|hfill|relax|xspace"
_MARKS = r"(?:\*|\\ast|\\star|\\d?dagger|[a-z])+"
# What `plain_text` replaces, in this order
_PLAIN = (
    # Citations and footnotes; then fonts, dollars and HTML's emphasis
    (rf"\\(?:cite[a-z]*|footnote|tnote|textsuperscript){_OPTION}{_GROUP}", ""),
    (rf"\\(?:{_FONTS}){_END}\s*|\$|\\[()!]|</?(?:b|i|em|strong)>|`", ""),
    # A thin space between thousands; then any other space
    (r"(?<=\d)\\,(?=\d{3}(?!\d))", ""),
    (r"\\[,;: ]|~|&nbsp;|<br\s*/?>", " "),
    # Dashes, signs of inequality, and escaped characters
    (r"\\text(?:em|en)dash|\\[lc]?dots|\\textminus|[−–—]", "-"),
    (r"\\textless|\\l(?:eq?|t|l)(?![a-zA-Z])|&lt;|\\<|≤", "<"),
    (r"\\textgreater|\\g(?:eq?|t)(?![a-zA-Z])|&gt;|\\>|≥", ">"),
    (r"\\([%_&#*])", r"\1"),
    # Powers of ten: 2 \times 10^{-3}, and 10^{-3} alone
    (
        r"(?<=\d)[\s}]*(?:\\times|\\cdot|[×x*·])\s*\{?10\}?\s*\^\s*\{?\s*([-+]?)\s*(\d+)\s*\}?",
        r"e\1\2",
    ),
    (r"(?<![\d.])10\s*\^\s*\{\s*([-+]?)\s*(\d+)\s*\}", r"1e\1\2"),
    # The mark of a footnote; then Markdown's emphasis, and stars of significance
    (rf"(?<=[\d)}}])\s*\^\s*(?:\{{\s*{_MARKS}\s*\}}|{_MARKS})", ""),
    (r"\*\*|(?<!\w)__|__(?!\w)|^\s*\*(?=[^\s*])|(?<=\d)\*+(?![\d.])", ""),
    # Braces. A space keeps a command apart from its argument.
    (r"(\\[a-zA-Z]+)\s*\{", r"\1 "),
    (r"[{}]", ""),
    # Spaces after a number's sign, and within its exponent
    (r"(?<![\w.)])([-+<>])\s+(?=[-\d.])", r"\1"),
    (r"(?<=\d)\s*([eE])\s*([-+])\s*(?=\d)", r"\1\2"),
)
_GROUPED = r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?![\d,])"  # as thousands are


def without_furniture(text: str) -> str:
    """Drop a table's rules, colours, spacing and environments."""
    for pattern in _FURNITURE:
        text = re.sub(pattern, lambda match: " " + "\n" * match[0].count("\n"), text)
    return text


def decimal_mark(table: str) -> str:
    """Say what TeX's {,} stands for: nothing in 1{,}000, but a point if the table has 0{,}25."""
    numbers = re.findall(r"(?<![\d.])[\d.]+(?:\{,\}\d+)+", table)
    are_thousands = all(re.fullmatch(_GROUPED, number.replace("{,}", ",")) for number in numbers)
    return "" if are_thousands else "."


def without_thousands(cell: str) -> str:
    """Drop the commas of 1,250.5, where the decimal point shows what they are."""
    is_number = re.fullmatch(rf"[-+]?{_GROUPED}\.\d+", cell)
    return cell.replace(",", "") if is_number else cell


def spanning(cell: str, command: str) -> tuple[int, str]:
    """Read \\multicolumn or \\multirow: how many cells it spans, and its text."""
    if not (match := re.search(rf"\\{command}{_OPTION}", cell)):
        return 1, cell
    arguments: list[str] = []
    place = match.end()
    while len(arguments) < 3 and (found := argument_at(cell, place)):
        (start, end), place = found
        arguments.append(cell[start:end])
        if option := re.compile(_OPTION).match(cell, place):
            place = option.end()
    if len(arguments) < 3 or not re.fullmatch(r"\s*-?\d{1,3}(\.\d*)?\s*", arguments[0]):
        raise ValueError(rf"\{command} needs a count, a format and its text")
    return int(float(arguments[0])), arguments[2] + cell[place:]


def plain_text(cell: str) -> str:
    """Drop fonts, dollars and marks of footnotes, and write each number as Python does."""
    for pattern, replacement in _PLAIN:
        cell = re.sub(pattern, replacement, cell)
    return " ".join(cell.split())
