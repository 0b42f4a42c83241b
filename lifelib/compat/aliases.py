"""Modules that have moved, under the names by which released chapters import them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "lifelib.claims.fits": "lifelib.claims.fit_tables.printed_fit",
    "lifelib.claims.paper": "lifelib.chapter.paper",
    "lifelib.claims.precise": "lifelib.compat.precise",
    "lifelib.distributions.special": "lifelib.numerics.special",
    "lifelib.edge": "lifelib.reading",
    "lifelib.edge.cli": "lifelib.cli.main",
    "lifelib.edge.datasets": "lifelib.reading.datasets",
    "lifelib.estimation.batch": "lifelib.estimation.solver.batch",
    "lifelib.estimation.draws": "lifelib.estimation.inference.draws",
    "lifelib.estimation.scouting": "lifelib.estimation.solver.scouting",
}


class Importer:
    """Gives the one module under both names, and only when the old one is asked for."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.insert(0, Importer())
