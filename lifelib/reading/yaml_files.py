"""The one strict reader of users' YAML files. Each error starts with its line."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from lifelib.limits import MAX_YAML_BYTES


class _Loader(yaml.SafeLoader):
    """Reads 1e-3 as a number, which YAML 1.1 does not, and refuses a key given twice."""

    def compose_document(self) -> Any:
        root = super().compose_document()
        pending, budget = [root], MAX_YAML_BYTES  # no file without aliases has so many nodes
        while pending:
            node = pending.pop()
            if isinstance(node, yaml.MappingNode):
                seen = set()
                for key, _ in node.value:
                    if not isinstance(key, yaml.ScalarNode):
                        raise _fault(key, "a key must be a word")
                    if key.value in seen:
                        raise _fault(key, f"{key.value} is repeated")
                    seen.add(key.value)
            if isinstance(node, yaml.CollectionNode):
                pending += [part[1] if isinstance(part, tuple) else part for part in node.value]
                if (budget := budget - len(node.value)) < 0:
                    raise _fault(node, "its aliases repeat too much")
        return root


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$"), "-+.0123456789"
)


def _fault(node: yaml.Node, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(None, None, problem, node.start_mark)


def read_yaml(path: Path, stage: Callable[..., Any] = yaml.load) -> Any:
    """The file's values; or with `yaml.compose` its nodes, which keep lines and spellings."""
    with open(path, "rb") as file:
        content = file.read(MAX_YAML_BYTES + 1)
    if len(content) > MAX_YAML_BYTES:
        raise ValueError(f"line 1: the file is past the limit of {MAX_YAML_BYTES:,} bytes")
    try:
        return stage(content, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise ValueError(f"line {line}: not valid YAML: {error.problem}") from None
    except yaml.reader.ReaderError as error:
        line = content[: error.position].count(b"\n") + 1
        raise ValueError(f"line {line}: not YAML text: save the file as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"line 1 or later: not valid YAML: {error}") from None
