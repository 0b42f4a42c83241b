"""The built book, and a browser that can reach nothing else."""

import shutil
from collections.abc import Iterator
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Browser, Page, sync_playwright

from tools.editions import BOOK
from tools.ledger import LedgerRow, read_rows


@pytest.fixture(scope="session")
def claims() -> list[LedgerRow]:
    return read_rows(BOOK.folder / "claims.csv")


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    names = ("chromium", "chromium-browser", "google-chrome")
    # With none on PATH, Playwright looks for its own: `playwright install chromium`.
    program = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture
def tab(browser: Browser) -> Iterator[Page]:
    """A tab where http://book.test/ is the built book. Any error in it fails the test."""
    errors = []

    def serve(route):
        url = urlsplit(route.request.url)
        path = BOOK.html / url.path.lstrip("/")
        if url.hostname == "book.test" and path.is_file():
            route.fulfill(path=path)
        else:
            errors.append(f"request for {route.request.url}")
            route.abort()

    context = browser.new_context(base_url="http://book.test/", offline=True)
    context.route("**/*", serve)
    page = context.new_page()
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    yield page
    context.close()
    assert errors == []
