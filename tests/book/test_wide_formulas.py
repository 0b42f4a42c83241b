"""A displayed formula of any length stays within the PDF's text."""

import re
import shutil
import subprocess

import pytest

from tools import files, rendering, staging
from tools.editions import Edition

TERM = r"\frac{\alpha x^2}{1 + \beta}"
SUM = " + ".join([TERM, rf"{{\color{{red}}\underline{{{TERM}}}}}"] * 15)
FORMULAS = [TERM, f"f(x) = {SUM}", rf"f(x) = 1 + \left[{SUM}\right]", rf"a &= {SUM} \\ &= b"]
RIGHT_MARGIN = 526  # points


@pytest.mark.skipif(not shutil.which("xelatex"), reason="the PDF needs XeLaTeX")
def test_long_formulas_break_or_shrink(tmp_path):
    edition = Edition(tmp_path, only="wide")
    staging.stage(edition, staging.run_toc("wide"), [], {}, [])
    displays = "\n\n".join(f"$$\n{tex}\n$$ (wide-{i})" for i, tex in enumerate(FORMULAS))
    boxed = f":::{{note}}\n$$\n{SUM}\n$$\n:::"
    files.write(edition.source / "chapters/wide.md", f"# Wide\n\n{displays}\n\n{boxed}\n")
    rendering.render_pdf(edition, {})
    assert rendering.latex_faults((tmp_path / "latex/book.log").read_text("utf-8", "replace")) == []
    boxes = subprocess.check_output(["pdftotext", "-bbox", edition.pdf, "-"], encoding="utf-8")
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < RIGHT_MARGIN
    heights = re.findall(r'yMin="([\d.]+)"[^>]*yMax="([\d.]+)">1<', boxes)
    assert sum(float(low) - float(high) > 8 for high, low in heights) >= 60  # broken, not shrunk
