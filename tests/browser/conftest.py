import os
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import LAPTOP, QUIET, Dashboard, chromium_path, launch, serving


@pytest.fixture(scope="session")
def playwright():
    if not chromium_path():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium is neither on PATH nor named by $CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="session")
def browser(playwright):
    return launch(playwright)


@pytest.fixture(scope="session")
def profile(playwright, tmp_path_factory):
    """A browser that keeps its compiled scripts, which halves the time to load a page."""
    return playwright.chromium.launch_persistent_context(
        tmp_path_factory.mktemp("profile"),
        executable_path=chromium_path(),
        args=QUIET,
        viewport=LAPTOP,
    )


@pytest.fixture(scope="session")
def address():
    with serving() as address:
        yield address


@contextmanager
def watched(page, address, errors_expected=False):
    """The test fails if the page logs an error or contacts another host."""
    faults, local = [], (address, "blob:", "data:", "file:")
    page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    if not errors_expected:
        page.on("console", lambda line: line.type != "error" or faults.append(line.text))
    with page:
        yield Dashboard(page, address)
    assert faults == []


@pytest.fixture
def visit(browser, address):
    """Open browsers that have never seen the dashboard."""
    with ExitStack() as stack:

        def visit(at=address, *, viewport=LAPTOP, errors_expected=False, **options):
            context = stack.enter_context(browser.new_context(viewport=viewport, **options))
            return stack.enter_context(watched(context.new_page(), at, errors_expected))

        yield visit


@pytest.fixture
def board(profile, address):
    """A new tab with nothing remembered."""
    page = profile.new_page()
    storage = {"origin": address.rstrip("/"), "storageTypes": "local_storage"}
    profile.new_cdp_session(page).send("Storage.clearDataForOrigin", storage)
    with watched(page, address) as board:
        yield board
