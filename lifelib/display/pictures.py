"""In a notebook, a figure that was drawn before is not drawn again."""

import os
import sys
from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib as mpl
from matplotlib.figure import Figure

Memory = Callable[[Any, Callable[[], Any]], Any]  # from a key, and how to compute its result
_RECIPES: WeakKeyDictionary[Any, tuple[Any, ...]] = WeakKeyDictionary()


def _forget(changed: Any, _: bool) -> None:
    _RECIPES.pop(changed, None)


def note_recipe(figure: Figure, *recipe: Any) -> None:
    """The call that made the figure identifies its picture, until anything in it is changed."""
    _RECIPES[figure], figure.stale_callback = recipe, _forget


def _pictured(memory: Memory, draw: Callable[[Figure], Any], kind: str, figure: Figure) -> Any:
    if (recipe := _RECIPES.get(figure)) is None:
        return draw(figure)
    look = mpl.__version__, repr(dict.items(mpl.rcParams)), bool(os.environ.get("LIFELIB_DRAFT"))
    picture = memory((recipe, kind, look), partial(draw, figure))
    _RECIPES[figure] = recipe  # its layout has moved, but not by the reader's hand
    return picture


def keep_pictures(memory: Memory) -> None:
    if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
        for kind, formatter in shell.display_formatter.formatters.items():
            if kind in ("image/png", "application/pdf") and Figure in formatter:
                formatter.for_type(Figure, partial(_pictured, memory, formatter.pop(Figure), kind))
