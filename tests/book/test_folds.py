"""A page opens light, and a fold is filled and typeset when it is opened."""

import pytest
from playwright.sync_api import expect

from tools.chapters import book_toc, pages_in
from tools.editions import BOOK, ROOT

PAGES = [page.relative_to(ROOT).with_suffix(".html").as_posix() for page in pages_in(book_toc())]
MOST_NODES = 12_000
TYPESET = "async () => { await window.MathJax?.startup?.promise; }"
UNSET = """() => [...document.querySelectorAll("article .math")]
  .filter((e) => !e.querySelector("mjx-container")).length"""
LONG = " + ".join([r"{\color{red}\underline{\frac{a}{b}}}"] * 40)


@pytest.fixture
def from_disk(browser):
    """The longest chapter, as it is when a reader opens its file."""
    page = browser.new_page(offline=True)
    page.goto((BOOK.html / "chapters/alw.html").as_uri())
    page.evaluate(TYPESET)
    yield page
    page.close()


@pytest.mark.parametrize("page", PAGES)
def test_a_page_opens_with_few_nodes(tab, page):
    tab.goto(page)
    tab.evaluate(TYPESET)
    assert tab.evaluate("document.querySelectorAll('*').length") <= MOST_NODES
    assert tab.locator("details:not([open]) > :not(summary) mjx-container").count() == 0


def test_a_folded_table_is_whole_when_opened(from_disk):
    fold = from_disk.locator("details.sd-dropdown", has_text="beside the rerun").first
    assert fold.locator("tr").count() == 0
    fold.locator("summary").click()
    rows = (BOOK.executed / "alw/alw/alw-cells.csv").read_text("utf-8").splitlines()
    expect(fold.locator("tr")).to_have_count(len(rows))
    expect(fold.locator("th mjx-container").first).to_be_visible()


def test_a_link_into_a_fold_opens_it(from_disk):
    from_disk.evaluate("location.hash = 'alw-cells'")
    expect(from_disk.locator("#alw-cells")).to_be_visible()


def test_solutions_and_code_are_filled_when_opened(from_disk):
    for solution in from_disk.locator(".solution").all():
        assert solution.locator("section").count() == 0
        solution.locator(".toggle-button").press("Enter")
        expect(solution.locator("section")).to_be_visible()
    from_disk.evaluate(TYPESET)
    assert from_disk.evaluate(UNSET) == 0
    code = from_disk.locator("details.hide").first
    code.locator("summary").click()
    expect(code.locator("pre")).to_contain_text("import")
    expect(code.locator(".copybtn")).to_have_count(1)


def test_a_long_marked_formula_is_red_and_scrolls_on_a_phone(from_disk):
    from_disk.set_viewport_size({"width": 375, "height": 700})
    formula = from_disk.locator("article div.math").first
    formula.evaluate(
        "async (e, tex) => { e.textContent = tex; await MathJax.typesetPromise([e]); }",
        rf"\[{LONG}\]",
    )
    expect(formula.locator("mjx-mfrac").first).to_have_css("color", "rgb(255, 0, 0)")
    scrolled = "(e) => { e.scrollLeft = 200; return e.scrollLeft; }"
    assert formula.locator("mjx-container").evaluate(scrolled) == 200
    from_disk.wait_for_function("document.documentElement.scrollWidth <= innerWidth + 1")
