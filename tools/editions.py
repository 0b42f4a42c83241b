"""What to build, and where: the book, its draft, or a run of one chapter."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "_build"
CHAPTERS = ROOT / "chapters"
DRAFT_REPLICATIONS = 20


class BuildError(Exception):
    """A failure whose message says all that the user needs."""


@dataclass(frozen=True)
class Edition:
    """One build, with a folder that no other build writes to."""

    folder: Path
    parameters: dict[str, object] = field(default_factory=dict)
    only: str | None = None  # the one chapter of a run
    banner: str = ""
    draft: bool = False

    def parameters_for(self, defaults: dict[str, Any]) -> dict[str, object]:
        """Give what this edition changes in a chapter that has these parameters."""
        given = {name: value for name, value in self.parameters.items() if name in defaults}
        if self.draft and "sample_sizes" in defaults:  # two small ones, but not the least stable
            given["sample_sizes"] = defaults["sample_sizes"][:3][-2:]
        return given

    @property
    def executed(self) -> Path:
        return self.folder / "executed"

    @property
    def source(self) -> Path:
        return self.folder / "source"

    @property
    def html(self) -> Path:
        return self.folder / "html"

    @property
    def pdf(self) -> Path:
        return self.folder / f"{self.only or 'book'}.pdf"


BOOK = Edition(BUILD)
DRAFT = Edition(
    BUILD / "draft",
    {"replications": DRAFT_REPLICATIONS},
    banner=f"Draft: studies have two sizes and {DRAFT_REPLICATIONS} replications. Do not quote it.",
    draft=True,
)
