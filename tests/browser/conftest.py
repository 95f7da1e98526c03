import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import LAPTOP, Dashboard, chromium_path, launch, serving


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium is neither on PATH nor named by $CHROMIUM.")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def address():
    with serving() as address:
        yield address


@pytest.fixture
def visit(browser, address):
    """Open fresh browsers. The test fails if one logs an error or contacts another host."""
    contexts, faults = [], []

    def visit(at=address, *, viewport=LAPTOP, errors_expected=False, **options):
        context = browser.new_context(viewport=viewport, **options)
        contexts.append(context)
        page = context.new_page()
        local = (at, "blob:", "data:", "file:")
        page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        if not errors_expected:
            page.on("console", lambda line: line.type != "error" or faults.append(line.text))
        return Dashboard(page, at)

    yield visit
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def board(visit):
    return visit()
