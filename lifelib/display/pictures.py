"""In a notebook, a figure that was drawn before is not drawn again.

A figure is known by its recipe: the call that made it. A change to the figure drops the recipe.
"""

import os
from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from lifelib.display.notebook import ipython_shell

Memory = Callable[[object, Callable[[], object]], object]  # from a key, and how to compute a result
_RECIPES: WeakKeyDictionary[Artist, tuple[object, ...]] = WeakKeyDictionary()


def _forget(changed: Artist, _: bool) -> None:
    _RECIPES.pop(changed, None)


def note_recipe(figure: Figure, *recipe: object) -> None:
    _RECIPES[figure] = recipe
    figure.stale_callback = _forget


def _pictured(
    memory: Memory, draw: Callable[[Figure], object], kind: str, figure: Figure
) -> object:
    if (recipe := _RECIPES.get(figure)) is None:
        return draw(figure)
    look = mpl.__version__, repr(dict.items(mpl.rcParams)), bool(os.environ.get("LIFELIB_DRAFT"))
    picture = memory((recipe, kind, look), partial(draw, figure))
    _RECIPES[figure] = recipe  # its layout has moved, but not by the reader's hand
    return picture


def keep_pictures(memory: Memory) -> None:
    """Make the notebook take its pictures of figures from `memory`."""
    shell = ipython_shell()
    if shell is None or shell.display_formatter is None:
        return
    for kind, formatter in shell.display_formatter.formatters.items():
        if kind in ("image/png", "application/pdf") and Figure in formatter:
            formatter.for_type(Figure, partial(_pictured, memory, formatter.pop(Figure), kind))
