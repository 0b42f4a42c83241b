"""The macros of a paper's preamble: reading their definitions, and expanding them."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from lifelib.expressions.tex.source import Piece, Source, argument_at
from lifelib.limits import MAX_EXPANDED_LENGTH, MAX_EXPANSIONS

COMMENT = r"(?<!\\)%[^\n]*"
_COMMAND = re.compile(r"\\(?:[a-zA-Z]+|.)", re.S)
# All of a definition before its body: the command, the macro's name, and its arguments
_DEFINITION = re.compile(
    r"\\(?P<how>(?:new|renew|provide)command|DeclareRobustCommand|DeclareMathOperator"
    r"|DeclarePairedDelimiter|[egx]?def|let)(?![a-zA-Z])\*?\s*"
    r"(?:\{\s*(?P<braced>\\[a-zA-Z@]+|\\.)\s*\}|(?P<bare>\\[a-zA-Z@]+|\\.))\s*=?\s*"
    r"(?:\[\s*(?P<count>\d)\s*\]\s*(?:\[(?P<default>[^\]]*)\])?|(?P<parameters>(?:#\d\s*)+))?"
)


class Macro(NamedTuple):
    """A macro's body, with #1 for its first argument, which is optional if it has a `default`."""

    body: str
    arguments: int = 0
    default: str | None = None


Macros = Mapping[str, Macro]


def read_macros(preamble: str) -> dict[str, Macro]:
    """Read the definitions in a preamble, and pass over all else, such as \\usepackage."""
    text = re.sub(COMMENT, "", preamble)
    macros: dict[str, Macro] = {}
    place = 0
    while head := _DEFINITION.search(text, place):
        name, command = head["braced"] or head["bare"], head["how"]
        body, place = _body(text, head.end(), name)
        if command == "DeclareMathOperator":
            macros[name] = Macro(rf"\operatorname{{{body}}}")
        elif command == "DeclarePairedDelimiter":
            closing, place = _body(text, place, name)
            macros[name] = Macro(f"{body} #1 {closing}", 1)
        elif command != "providecommand" or name not in macros:
            count = int(head["count"] or (head["parameters"] or "").count("#"))
            macros[name] = Macro(body, count, head["default"])
    return macros


def _body(text: str, place: int, name: str) -> tuple[str, int]:
    """Give the next group of a definition, and where it ends."""
    if (found := argument_at(text, place)) is None:
        raise ValueError(f"the definition of {name} is never closed")
    (start, end), after = found
    return text[start:end], after


def _arguments(source: Source, call: re.Match[str], macro: Macro) -> tuple[list[Piece], int]:
    """Give the arguments of one use of a macro, and where that use ends."""
    arguments: list[Piece] = []
    place = call.end()
    if macro.default is not None:
        if given := re.compile(r"\s*\[([^\]]*)\]").match(source.text, place):
            arguments, place = [given.span(1)], given.end()
        else:
            arguments = [macro.default]
    while len(arguments) < macro.arguments:
        if (found := argument_at(source.text, place)) is None:
            raise source.error(call.start(), f"{call[0]} takes {macro.arguments} argument(s)")
        span, place = found
        arguments.append(span)
    return arguments, place


def _filled(source: Source, call: re.Match[str], body: str, arguments: list[Piece]) -> list[Piece]:
    """Put the arguments into a macro's body."""
    pieces: list[Piece] = []
    for i, part in enumerate(re.split(r"#([1-9])", body)):  # text and numbers, by turns
        if i % 2 and int(part) > len(arguments):
            raise source.error(call.start(), f"{call[0]} uses #{part}, which it does not take")
        piece = arguments[int(part) - 1] if i % 2 else part
        pieces.append(piece)
        text = piece if isinstance(piece, str) else source.text[slice(*piece)]
        if re.search(r"\\[a-zA-Z]+$", text):  # lest a command run on into the next letter
            pieces.append(" ")
    return pieces


def expanded(source: Source, macros: Macros) -> Source:
    """Replace each use of a macro, and each use that this brings in."""
    place = expansions = 0
    while macros and (call := _COMMAND.search(source.text, place)):
        place = call.end()
        if call[0] not in macros:
            continue
        expansions += 1
        if expansions > MAX_EXPANSIONS or len(source.text) > MAX_EXPANDED_LENGTH:
            limits = f"{MAX_EXPANSIONS:,} expansions or {MAX_EXPANDED_LENGTH:,} characters"
            raise source.error(call.start(), f"its macros are past the limit of {limits}")
        macro = macros[call[0]]
        arguments, end = _arguments(source, call, macro)
        pieces = _filled(source, call, macro.body, arguments)
        place = call.start()
        source = source.rebuilt([(0, place), " ", *pieces, (end, len(source.text))])
    return source
