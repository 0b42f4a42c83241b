"""Tables, computed prose and figures. A name is imported on first use, to keep start-up fast."""

from importlib import import_module
from typing import Any

_MODULE_OF = {
    "VERDICT_LABELS": "prose",
    "glue": "prose",
    "number": "prose",
    "plain": "prose",
    "say": "prose",
    "table": "tables",
    "to_csv": "tables",
    "look": "style",
    "use_style": "style",
    "explorer": "sliders",
    "curves": "model_figures",
    "diagnostics": "figures",
    "likelihood_surface": "model_figures",
    "region_map": "regions",
    "by_size": "study_figures",
    "printed_against_rerun": "study_figures",
    "ranked": "result_tables",
    "readable": "result_tables",
}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
