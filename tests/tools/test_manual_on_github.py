"""The README and docs/ are plain Markdown, whose links GitHub can follow."""

import re

import pytest
from markdown_it import MarkdownIt

from tools.editions import ROOT
from tools.sphinx.manual import LABELS, for_the_book

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def anchors(page):
    found = tokens(page)
    titles = [found[i + 1].content for i, token in enumerate(found) if token.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_myst_shows(page):
    for token in tokens(page):
        assert not (token.type == "fence" and token.info.startswith("{")), token.info
        for text in (part.content for part in token.children or [] if part.type == "text"):
            assert not re.search(r"^\([\w-]+\)=|^:::|\{[a-z:]+\}$|\{\{ ", text), text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_dead(page):
    parts = [part for token in tokens(page) for part in token.children or []]
    for link in filter(None, (part.attrGet("href") or part.attrGet("src") for part in parts)):
        if not re.match(r"\w+:", link):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("name", LABELS)
def test_the_book_keeps_the_labels_that_chapters_link_to(name):
    text = for_the_book(name, (ROOT / f"{name}.md").read_text(encoding="utf-8"))
    assert [label for label in LABELS[name].values() if f"({label})=\n#" not in text] == []
