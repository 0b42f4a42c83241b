from lifelib.chapter.paper import Paper
from lifelib.claims.checking import check_paper
from lifelib.claims.dossier import Cause, Dossier
from lifelib.display.report import review
from lifelib.display.report.equations import contrast
from lifelib.display.report.errata import listed, note
from lifelib.display.report.findings import errata
from lifelib.display.report.verdict_tables import verdict_box


def test_like_verdicts_share_a_line_and_only_the_refuted_are_errata():
    paper = Paper("demo", "exponential", [{"scale": 2}])
    mean = {"truth": lambda d: d.mean()}
    for number in 1, 2:
        paper.formula(f"eq {number}", "mean", lambda scale: scale, **mean)
        paper.formula(f"eq {number + 2}", "mean", None, lost="It is smudged", **mean)
    paper.formula("eq 5", "mean", lambda scale: 1 / scale, second=lambda scale: scale, **mean)
    claims = list(paper.claims.values())
    lines = verdict_box(claims).replace("\\", "").replace("\xa0", " ").splitlines()[3:-1]
    assert lines == [
        "| ✗ refuted | **Eq 5:** mean | At scale = 2 it gives 0.5, where the true value is 2. |",
        "| ? unreadable | Eq 3, eq 4 | It is smudged. |",
        "| ✓ confirmed | Eq 1, eq 2 | The values agree. |",
    ]
    (erratum,) = errata(Dossier("demo", paper))
    assert [claim.where for claim in erratum.claims] == ["eq 5"]


def test_errata_are_grouped_by_cause_and_the_weightiest_comes_first():
    paper = Paper("demo", "exponential", [])
    for where in "eq 1", "eq 2", "abstract":
        paper.statement(where, "it holds", False, "it does not", second=False)
    dossier = Dossier("demo", paper)
    dossier.causes["sign"] = Cause("A sign", "It is lost.", "nothing", ("eq *",))
    dossier.causes["shape"] = Cause("No bathtub", "It only falls.", "conclusion", ("abstract",))
    lines = listed(errata(dossier)).splitlines()
    assert lines[0] == "Two errors account for the three refuted claims."
    assert [line for line in lines if line.startswith("- ")] == [
        "- **No bathtub.** It only falls. It affects the abstract.",
        "- **A sign.** It is lost. It affects eq 1 and eq 2.",
    ]


def test_a_verdict_box_does_not_depend_on_the_words_of_a_note():
    paper = Paper("demo", "exponential", [{"scale": 2}])
    mean = {"truth": lambda d: d.mean()}
    paper.formula("section 2", "Rényi's m.g.f. at 0", lambda scale: 1 / scale, **mean)
    paper.formula("section 3", "mean", None, lost="It is smudged. At least twice", **mean)
    box = verdict_box(list(paper.claims.values())).replace("\\", "")
    assert "| **Section 2:** Rényi's m.g.f. at 0 | At scale = 2 it gives 0.5," in box
    assert "| **Section 3:** mean | It is smudged. At least twice. |" in box


def test_the_terminal_the_report_and_the_book_give_one_counterexample(tmp_path):
    (path := tmp_path / "paper.yaml").write_text(
        "{version: 1, model: exponential, grid: [{scale: 2}], formulas: [{where: 1, mean: 3}]}"
    )
    dossier = check_paper(path, workers=1)
    [claim] = dossier.ledger.claims.values()
    for text in (
        review.text(dossier),
        review.page(dossier),
        verdict_box([claim]),
        contrast(claim, set()),
        listed(errata(dossier)),
        note(errata(dossier), "A paper"),
    ):
        assert "gives 3, where the true value is 2." in text
