"""Where the book's repository is on GitHub, if the build's environment says."""

import os
import re
from typing import NamedTuple
from urllib.parse import quote

from tools.editions import BuildError


class Repository(NamedTuple):
    name: str
    commit: str

    @property
    def url(self) -> str:
        return f"https://github.com/{self.name}"

    def launchers(self, chapter: str) -> dict[str, str]:
        """Give the address that opens a chapter, by the name of the service.

        Colab opens only .ipynb files, which the workflow keeps on the branch `notebooks`.
        """
        path = quote(f"lab/tree/chapters/{chapter}.md", safe="")
        colab = "https://colab.research.google.com/github"
        return {
            "Binder": f"https://mybinder.org/v2/gh/{self.name}/{self.commit}?urlpath={path}",
            "Colab": f"{colab}/{self.name}/blob/notebooks/{chapter}.ipynb",
        }


def from_environment() -> Repository | None:
    name, commit = os.environ.get("GITHUB_REPOSITORY"), os.environ.get("GITHUB_SHA") or "HEAD"
    if not name or os.environ.get("GITHUB_SERVER_URL") not in (None, "https://github.com"):
        return None
    if not re.fullmatch(r"[\w.-]+/[\w.-]+ [\w.-]+", f"{name} {commit}"):
        raise BuildError(f"GITHUB_REPOSITORY must be OWNER/NAME and GITHUB_SHA a commit: {name!r}")
    return Repository(name, commit)
