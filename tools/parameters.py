"""A user's file of parameters. The chapter itself judges the values."""

from pathlib import Path
from typing import Any

from lifelib.reading.yaml_files import read_yaml
from tools.chapters import suggestion
from tools.editions import ROOT, BuildError

_SWITCH = {"yes": True, "on": True, "no": False, "off": False}  # any text would count as true


def locate(name: str, caller: Path, role: str) -> Path:
    """A user's file: relative to where make was called, or failing that to the project."""
    for base in (caller, ROOT):
        if (path := base / Path(name).expanduser()).is_file():
            return path.resolve()
    raise BuildError(f"{role}: there is no file {caller / name}")


def read_parameters(path: Path, known: dict[str, Any], caller: Path) -> dict[str, Any]:
    """The parameters in a YAML file, all of which must be `known` to the chapter."""
    try:
        given = read_yaml(path)
    except ValueError as error:
        raise BuildError(f"{path.name}, {error}") from None
    if given is None:
        return {}
    if not isinstance(given, dict):
        raise BuildError(f"{path.name} must hold lines such as 'replications: 100'")
    for name in given:
        if name not in known:
            hint = suggestion(str(name), known)
            raise BuildError(f"{path.name}: {name} is not a parameter of this chapter. {hint}")
        if isinstance(known[name], bool) and isinstance(given[name], str):
            if given[name].lower() not in _SWITCH:
                raise BuildError(f"{path.name}: {name} is true or false, not {given[name]!r}")
            given[name] = _SWITCH[given[name].lower()]
    if given.get("data_file") is not None:
        given["data_file"] = str(locate(str(given["data_file"]), caller, "data_file"))
    return given
