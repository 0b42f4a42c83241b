"""A user's parameters, from a file or from SET. The chapter itself judges the values."""

import hashlib
import re
import tempfile
from pathlib import Path

from lifelib.reading.yaml_files import read_yaml
from tools.chapters import suggestion
from tools.editions import ROOT, BuildError

_SWITCH = {"yes": True, "on": True, "no": False, "off": False}  # any text would count as true


def locate(name: str, caller: Path, role: str) -> Path:
    """Find a user's file: relative to where make was called, or failing that to the project."""
    for base in (caller, ROOT):
        if (path := base / Path(name).expanduser()).is_file():
            return path.resolve()
    raise BuildError(f"{role}: there is no file {caller / name}")


def read_parameters(path: Path, known: dict[str, object], caller: Path) -> dict[str, object]:
    """Read the parameters in a YAML file, all of which must be `known` to the chapter."""
    try:
        given = read_yaml(path)
    except ValueError as error:
        raise BuildError(f"{path.name}, {error}") from None
    if given is None:
        return {}
    if not isinstance(given, dict):
        raise BuildError(f"{path.name} must hold lines such as 'replications: 100'")
    return _checked(given, known, caller, path.name)


def read_settings(text: str, known: dict[str, object], caller: Path) -> dict[str, object]:
    """Read the parameters in "replications=500 sample_sizes=[20, 50]". Each value is YAML."""
    given = {}
    for setting in re.split(r"\s+(?=\w+=)", text.strip()):
        name, equals, value = setting.partition("=")
        if not (equals and name.isidentifier() and value):
            raise BuildError(f"SET must be like 'replications=500 seed=2', not {setting!r}")
        if name in given:
            raise BuildError(f"SET: {name} is repeated")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "value.yaml")
            path.write_text(value, encoding="utf-8")
            try:
                given[name] = None if value == "None" else read_yaml(path)
            except ValueError as error:
                raise BuildError(f"SET: {name}, {error}") from None
    return _checked(given, known, caller, "SET")


def folder_name(settings: str) -> str:
    """Name a run after its settings. Long or odd ones are cut short, and told apart by a digest."""
    words = "-".join(re.findall(r"[A-Za-z0-9_.]+", settings))
    if len(words) <= 40 and re.fullmatch(r"[\w.= ]+", settings, re.ASCII):
        return words
    return f"{words[:32]}-{hashlib.sha256(settings.encode()).hexdigest()[:6]}"


def _checked(
    given: dict[str, object], known: dict[str, object], caller: Path, source: str
) -> dict[str, object]:
    """Refuse unknown names, read words such as "yes" as switches, and find the data file."""
    for name, value in given.items():
        if name not in known:
            hint = suggestion(str(name), known)
            raise BuildError(f"{source}: {name} is not a parameter of this chapter. {hint}")
        if isinstance(known[name], bool) and isinstance(value, str):
            if value.lower() not in _SWITCH:
                raise BuildError(f"{source}: {name} is true or false, not {value!r}")
            given[name] = _SWITCH[value.lower()]
    if given.get("data_file") is not None:
        given["data_file"] = str(locate(str(given["data_file"]), caller, "data_file"))
    return given
