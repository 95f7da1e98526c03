import os
import re
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import (
    LAPTOP,
    PATIENCE,
    QUICK_DROPS,
    QUIET,
    Dashboard,
    chromium_path,
    serving,
)

expect.set_options(timeout=PATIENCE)

# What Chromium and Dash log when a server is away, or goes in the middle of a reply.
_LOST_CONNECTION = re.compile("net::ERR_|Failed to fetch|the server did not respond")


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """A browser that keeps its compiled scripts, which halves the time to load a page."""
    if not chromium_path():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Chromium is neither on PATH nor named by $CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=chromium_path(),
            args=QUIET,
            viewport=LAPTOP,
            permissions=["clipboard-read", "clipboard-write"],
        )


@pytest.fixture(scope="session")
def address():
    with serving() as address:
        yield address


@pytest.fixture(scope="session")
def quick():
    """A server whose runs are short."""
    with serving(BTW_MAX_DROPS=str(QUICK_DROPS)) as address:
        yield address


@contextmanager
def watched(page, address, outages):
    """The test fails if the page logs an error or contacts another host."""
    faults, local = [], (address, "blob:", "data:")
    page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: line.type != "error" or faults.append(line.text))
    with page:
        yield Dashboard(page, address)
    assert [fault for fault in faults if not (outages and _LOST_CONNECTION.search(fault))] == []


@pytest.fixture
def visit(profile, request):
    """Open tabs that remember nothing, and so are new visitors."""
    with ExitStack() as stack:

        def visit(at=None, *, outages=False, **media):
            # Only a test that uses the shared server starts it: it may have kernels to compile.
            at = at or request.getfixturevalue("address")
            page = profile.new_page()
            page.emulate_media(**media)
            origin = "/".join(at.split("/")[:3])
            storage = {"origin": origin, "storageTypes": "cookies,local_storage"}
            profile.new_cdp_session(page).send("Storage.clearDataForOrigin", storage)
            return stack.enter_context(watched(page, at, outages))

        yield visit


@pytest.fixture
def board(visit):
    return visit()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Every test that needs a browser is slow."""
    for item in items:
        if "profile" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)
