"""The book's Sphinx extension."""

from sphinx.application import Sphinx

from tools.sphinx import (
    appendix,
    folds,
    glyphs,
    links,
    long_tables,
    manual,
    online,
    outline,
    printed,
)


def setup(app: Sphinx) -> dict[str, bool]:
    # Of two transforms with one priority, the one added first runs first.
    for module in (appendix, folds, glyphs, links, long_tables, manual, online, outline, printed):
        module.setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
