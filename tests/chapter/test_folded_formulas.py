"""A failing formula may be folded, and then defines its abbreviations for itself alone."""

from lifelib.claims.paper_file import read_paper
from lifelib.display.report.equations import contrast

PAPER = """
version: 1
model: weibull
let: {z: (x/scale)^shape}
formulas: [{where: 1, sf: 1 - exp(-z), corrected: exp(-z)}]
"""


def test_an_abbreviation_in_a_folded_box_is_defined_again_in_the_open(tmp_path):
    (path := tmp_path / "paper.yaml").write_text(PAPER)
    dossier, defined = read_paper(path), set()
    dossier.checks[0].run()
    given = dossier.ledger.claims["eq-1"], defined
    boxes = [contrast(*given, folded=True), contrast(*given), contrast(*given)]
    assert ["dropdown" in box for box in boxes] == [True, False, False]
    assert ["z = " in box for box in boxes] == [True, True, False]
