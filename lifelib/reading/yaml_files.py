"""The one strict reader of users' YAML files. Each error starts with its line.

Values mean what they look like, as in YAML 1.2: 025 is 25, and no, 1:30 and 2024-05-01 are text.
"""

import codecs
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from lifelib.limits import MAX_YAML_BYTES

_TAG = "tag:yaml.org,2002:"
_DIGITS = "[0-9][0-9_]*"
_PLAIN_VALUES = {
    "null": "~|null|Null|NULL|",
    "bool": "true|True|TRUE|false|False|FALSE",
    "int": f"[-+]?(?:{_DIGITS}|0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+)",
    "float": rf"[-+]?(?:{_DIGITS}\.?[0-9_]*|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?"
    r"|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN)",
    "merge": "<<",
}
# Between double quotes, \frac is valid YAML: a form feed, and "rac".
_TEX_AS_ESCAPE = re.compile(
    r"\\(?:[abefvLNP][a-z]|theta|tau|times|text|tan|tfrac|tilde|nu\b|nu_|neq|rho|right|rm\b)"
)
_QUOTE_TEX = r"put TeX or a path in single quotes, as in '$\frac{a}{b}$'"


class _Refusal(yaml.MarkedYAMLError):
    """What YAML allows and we do not. It `advises_quotes` if its own words say to use them."""

    def __init__(
        self, place: yaml.Node | yaml.Token, problem: str, advises_quotes: bool = False
    ) -> None:
        super().__init__(problem=problem, problem_mark=place.start_mark)
        self.advises_quotes = advises_quotes


class _Loader(yaml.SafeLoader):
    """Gives nodes whose keys are distinct words, with every `<<` merged."""

    yaml_implicit_resolvers = {
        None: [(_TAG + tag, re.compile(rf"(?:{form})\Z")) for tag, form in _PLAIN_VALUES.items()]
    }

    def compose_document(self) -> yaml.Node:
        root = super().compose_document()
        mappings = _mappings(root)
        for node in mappings:
            _check_keys(node)
        for node in mappings:
            _merge(node)
        return root

    def scan_flow_scalar(self, style: str) -> yaml.ScalarToken:
        token = super().scan_flow_scalar(style)
        written = token.start_mark.buffer[token.start_mark.pointer : token.end_mark.pointer]
        if style == '"' and _TEX_AS_ESCAPE.search(written.replace("\\\\", "")):
            problem = f"double quotes make a backslash an escape: {_QUOTE_TEX}"
            raise _Refusal(token, problem, advises_quotes=True)
        return token

    def construct_number(self, node: yaml.ScalarNode) -> int | float:
        text = str(self.construct_scalar(node)).replace("_", "")
        if node.tag == _TAG + "int":
            return int(text, 0 if re.search("[xob]", text) else 10)
        value = self.construct_yaml_float(node)
        is_count = "e" in text.lower() and value.is_integer() and 1 <= abs(value) < 2**53
        return int(value) if is_count else value  # 1e3 serves as a number of replications


for _kind in "int", "float":
    _Loader.add_constructor(_TAG + _kind, _Loader.construct_number)


def _mappings(root: yaml.Node) -> list[yaml.MappingNode]:
    """List each mapping of a document once. Refuse aliases that would expand without bound."""
    pending, budget = [root], MAX_YAML_BYTES  # no file without aliases has so many nodes
    found = {}
    while pending:
        node = pending.pop()
        if isinstance(node, yaml.MappingNode):
            found[id(node)] = node
            pending += [value for _, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            pending += node.value
        else:
            continue
        budget -= len(node.value)
        if budget < 0:
            raise _Refusal(node, "its aliases repeat too much")
    return list(found.values())


def _check_keys(node: yaml.MappingNode) -> None:
    """Refuse a key that is no word, is repeated, or is the rest of a formula: {a: f(x, y)}."""
    seen = set()
    before = ""  # the last value, if it had no quotes
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise _Refusal(key, "a key must be a word")
        is_open = before.count("(") > before.count(")") or before.count("$") % 2
        if node.flow_style and is_open and value.tag == _TAG + "null":
            problem = f"a comma cuts {before[:40]!r} short: put it in single quotes"
            raise _Refusal(key, problem, advises_quotes=True)
        if key.value in seen:
            raise _Refusal(key, f"{key.value} is repeated")
        seen.add(key.value)
        before = value.value if isinstance(value, yaml.ScalarNode) and not value.style else ""


def _merge(node: yaml.MappingNode) -> None:
    """Put the pairs that `<<` names in its place. Own keys win, then the earlier source."""
    own = {key.value: (key, value) for key, value in node.value if key.tag != _TAG + "merge"}
    merged: dict[str, tuple[yaml.Node, yaml.Node]] = {}
    for named in (value for key, value in node.value if key.tag == _TAG + "merge"):
        for source in reversed(named.value) if isinstance(named, yaml.SequenceNode) else [named]:
            if not isinstance(source, yaml.MappingNode):
                raise _Refusal(source, "<< takes pairs, as in '<<: *name', or a list of such")
            _merge(source)
            merged |= {key.value: (key, value) for key, value in source.value}
    node.value = list((merged | own).values())


def _text(content: bytes) -> str:
    """Decode the file, with a space for each tab that does not indent: pasted rows have them."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise ValueError(f"line {line}: not YAML text: save the file as UTF-8") from None
    return re.sub(r"(?:\S[^\r\n]*|\t[ \t]*(?![^\r\n#]))", lambda m: m[0].replace("\t", " "), text)


def _advice(error: yaml.MarkedYAMLError, line: str) -> str:
    """Say how to mend a line that breaks the syntax, or give "" if that is not plain to see."""
    if re.match(r"\s*[\t\xa0]", line):
        return "indent with ordinary spaces, and not with tabs"
    if re.search(r"[\\$]", line):
        return "" if isinstance(error, _Refusal) and error.advises_quotes else _QUOTE_TEX
    pair = re.fullmatch(r"[-\s]*([\w ]+): +(\S.*?)(?:\s+#.*)?\s*", line)
    if pair is None or isinstance(error, _Refusal):
        return ""
    key, value = pair.groups()
    has_colon = re.match(r"[^\[{'\"].*:(?: |$)", value)
    # It starts with a reserved sign, or with a formula's bracket that YAML takes for its own.
    starts_badly = re.match(r"[%@`]|\[[^,]*\]\s*[^\s,\]}]|\{[^:]*\}\s*[^\s,\]}]", value)
    if has_colon or starts_badly:
        quoted = value.replace("'", "''")
        return f"put the value in single quotes, as in {key}: '{quoted[:200]}'"
    return ""


def read_yaml(path: Path, stage: Callable[..., Any] = yaml.load) -> Any:
    """Give a file's values; or with `yaml.compose` its nodes, which keep lines and spellings."""
    with open(path, "rb") as file:
        content = file.read(MAX_YAML_BYTES + 1)
    if len(content) > MAX_YAML_BYTES:
        raise ValueError(f"line 1: the file is past the limit of {MAX_YAML_BYTES:,} bytes")
    text = _text(content)
    try:
        return stage(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        advice = _advice(error, re.split("\r\n|[\r\n\x85\u2028\u2029]", text)[line])
        problem = "; ".join(filter(None, [error.problem, advice]))
        raise ValueError(f"line {line + 1}: not valid YAML: {problem}") from None
    except yaml.reader.ReaderError as error:
        line = text[: error.position].count("\n") + 1
        raise ValueError(f"line {line}: not YAML text: save the file as UTF-8") from None
    except (ValueError, LookupError, AttributeError, RecursionError) as error:  # a misused !!tag
        raise ValueError(f"line 1 or later: not valid YAML: {error}") from None
