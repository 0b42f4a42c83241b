import re
import shlex
import subprocess
import tomllib

import pytest

from tools.editions import ROOT


@pytest.mark.parametrize(("target", "extra"), [("lab", "lab"), ("benchmark", "dask")])
def test_an_environment_is_installed_with_whole_extras_of_the_project(target, extra):
    script = subprocess.check_output(["make", "-nB", target], cwd=ROOT, text=True)
    lists = re.findall(r"^\.\[(.*)\]$", "\n".join(shlex.split(script)), re.MULTILINE)
    asked = {name for names in lists for name in names.split(",")}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert extra in asked <= project["optional-dependencies"].keys()
