"""Renew the README's picture: `python -m scripts.screenshot`."""

from playwright.sync_api import sync_playwright

from tests.browser.driving import LAPTOP, Dashboard, launch, serving
from tests.processes import ROOT

if __name__ == "__main__":
    with sync_playwright() as playwright, serving() as address:
        page = launch(playwright).new_page(viewport=LAPTOP)
        Dashboard(page, address).open("?mu=0.1").wait_for_run("done")
        page.screenshot(path=ROOT / "docs" / "explorer.png")
