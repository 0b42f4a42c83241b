"""Every page, as a reader's browser shows it."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tools.chapters import book_toc, pages_in
from tools.editions import BOOK, ROOT

PAGES = [page.relative_to(ROOT).with_suffix(".html").as_posix() for page in pages_in(book_toc())]
SCREENS = {"desktop": {"width": 1366, "height": 800}, "phone": {"width": 375, "height": 700}}
RAW_MARKUP = re.compile(r"\\[a-zA-Z]{2,}|\\[(\[]|\$[^$\s][^$]*\$|\{[a-z:]+\}`|^:::", re.MULTILINE)

PROSE = """() => {
  const article = document.querySelector(".bd-article, .bd-search-container").cloneNode(true);
  article.querySelectorAll("pre, code, script, style, mjx-container").forEach((e) => e.remove());
  return article.textContent;
}"""
# MathJax sets an unknown command in red, and a syntax error in an merror.
BROKEN_TEX = """() => [...document.querySelectorAll("mjx-merror, mtext[mathcolor=red]")]
  .map((e) => e.textContent)"""
OPEN_FOLDS = """async () => {
  for (let packed; (packed = document.querySelector("noscript[data-folded]")); ) {
    const fold = packed.parentElement;
    fold.querySelector(":scope > summary, .toggle-button").click();
    if (packed.isConnected) throw new Error("a fold was not filled");
  }
  await window.MathJax?.startup?.promise;
}"""
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@cache
def parsed(path: Path) -> BeautifulSoup:
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path: Path) -> set[str]:
    return {"", *(tag["id"] for tag in parsed(path).select("[id]"))}


@pytest.mark.parametrize("page", [*PAGES, "genindex.html", "search.html"])
def test_page_renders_offline_on_both_screens(tab, page):
    tab.goto(page)
    tab.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    tab.evaluate(OPEN_FOLDS)
    assert tab.evaluate(BROKEN_TEX) == []
    assert RAW_MARKUP.findall(tab.evaluate(PROSE)) == []
    for screen, size in SCREENS.items():
        tab.set_viewport_size(size)
        tab.wait_for_timeout(400)  # the sidebars slide
        assert tab.evaluate(OVERFLOW) <= 1, f"the page scrolls sideways on a {screen}"


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    path = BOOK.html / page
    broken = []
    for link in parsed(path).select("a[href]"):
        url = urlsplit(link["href"])
        if url.scheme:
            continue
        target = (path.parent / unquote(url.path)).resolve() if url.path else path
        if not target.is_file() or (url.fragment and unquote(url.fragment) not in anchors(target)):
            broken.append(link["href"])
    assert broken == []


@pytest.mark.parametrize("page", PAGES)
def test_figures_have_alt_text(page):
    images = parsed(BOOK.html / page).select("article img")
    # Sphinx fills a missing alt with the file's name.
    assert [i["src"] for i in images if re.fullmatch(r"(\S+\.\w+)?", i.get("alt", ""))] == []


def test_sliders_move_the_curves(tab):
    pages = [page for page in PAGES if parsed(BOOK.html / page).select(".explorer")]
    assert pages
    for page in pages:
        tab.goto(page)
        explorer = tab.locator(".explorer").first
        drawn = set()
        for key in ("Home", "End"):
            explorer.get_by_role("slider").first.press(key)
            drawn |= {curve.get_attribute("points") for curve in explorer.locator(".curve").all()}
        assert len(drawn) == 4, f"{page}: two panels at two positions"


def test_claims_are_found_by_verdict_paper_and_place(tab, claims):
    wanted = next(c for c in claims if c["verdict"] == "refuted" and c["where"].startswith("eq "))
    tab.goto("chapters/verdicts.html")
    finder = tab.locator("#claim-finder")
    status = finder.get_by_role("status")
    expect(status).to_contain_text(re.compile(f" of {len(claims):,}$"))

    for column in ("verdict", "paper"):
        claims = [claim for claim in claims if claim[column] == wanted[column]]
        finder.locator(f"[name={column}]").select_option(wanted[column])
        expect(status).to_contain_text(re.compile(f" of {len(claims):,}$"))
    finder.locator("[name=words]").fill(wanted["where"])
    link = finder.locator("li a").first
    expect(link).to_have_text(f"{wanted['paper']}, {wanted['where']}")
    expect(finder.locator(".claim-grounds").first).to_have_text(f"grounds: {wanted['grounds']}")
    link.click()
    expect(tab).to_have_url(re.compile(f"chapters/{wanted['paper']}.html"))


def test_search_finds_pages(tab):
    tab.goto("search.html?q=hazard")
    expect(tab.locator("ul.search li a").first).to_be_visible(timeout=30_000)


def test_the_interface_page_shows_no_internal_field_of_a_model_or_a_fit():
    """Whatever that page lists is promised to every later release."""
    page = (BOOK.html / "docs/api.html").read_text(encoding="utf-8")
    assert set(re.findall(r'id="[\w.]+\.Model\.(\w+)"', page)) == {"parameters", "formula"}
    of_a_fit = set(re.findall(r'id="[\w.]+\.Fit\.(\w+)"', page))
    assert "params" in of_a_fit and not of_a_fit & {"specs", "reasons", "identified", "optimum"}
