"""What was written against release 9c00072 keeps working.

`stored/` holds files as a user of that release has them, and what that release gave for them.
Never edit one to make a test pass: mend the code, or add an alias.
"""

import shutil
from pathlib import Path

import pytest


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """A copy of the stored files, as the working folder."""
    folder = shutil.copytree(Path(__file__).with_name("stored"), tmp_path / "stored")
    monkeypatch.chdir(folder)
    return folder
