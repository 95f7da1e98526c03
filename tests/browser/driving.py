"""Start the real server and drive it in Chromium. The benchmarks use this too."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

from tests.processes import ROOT

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 375, "height": 720}
QUICK_DROPS = 50_000
# Milliseconds for any one wait. It only ends a hang: a busy machine can be ten times slower than an
# idle one, and speed is for the benchmarks to judge.
PATIENCE = 120_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)


@contextmanager
def serving(*flags, **options):
    """Yield the address of a dashboard on loopback."""
    with server_process(*flags, **options) as (_, address):
        yield address


@contextmanager
def server_process(*flags, command=(sys.executable, str(ROOT / "app.py")), cwd=ROOT, **environment):
    process = subprocess.Popen(
        [*command, "--no-browser", "--port", "0", *flags],
        stdout=subprocess.PIPE,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | environment,
    )
    with process:
        try:
            yield process, re.search(r"http://\S+/", process.stdout.readline())[0]
        finally:
            process.terminate()


class Dashboard:
    """A page, used as a person would and read as they would see it."""

    def __init__(self, page, address):
        self.page, self.address = page, address
        page.set_default_timeout(PATIENCE)

    def open(self, path=""):
        self.page.goto(self.address + path)
        return self.loaded()

    def loaded(self):
        self.page.wait_for_selector("#page[data-server=ready]")
        self.page.locator(".main-svg, td, #verdict:not(:empty)").locator(
            "visible=true"
        ).first.wait_for()
        return self.settle()

    def settle(self):
        """Wait until every edit is answered and drawn."""
        for _ in range(2):
            self.page.wait_for_timeout(60)
            self.page.wait_for_selector("#page[data-busy=false]")
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 30)))")
        return self

    def wait_for_run(self, stage):
        self.page.wait_for_selector(f"#page[data-run={stage}]")
        return self.settle()

    def box(self, name):
        return self.page.locator(f".field-{name} .field-box input")

    def thumb(self, name):
        return self.page.locator(f".field-{name} [role=slider]")

    def reveal(self, element):
        """Open any fold that hides it."""
        closed = element.locator("xpath=ancestor::details[not(@open)]/summary")
        while closed.count():
            closed.first.click()
        return element

    def type(self, name, text):
        self.reveal(self.box(name)).fill(text)
        self.box(name).press("Enter")
        return self.settle()

    def choose(self, option):
        self.reveal(self.page.locator("label").get_by_text(option, exact=True)).click()
        return self.settle()

    def press(self, button):
        named = self.page.get_by_role("button", name=button, exact=True, include_hidden=True)
        if named.count() == 1:
            self.reveal(named)
        self.page.get_by_role("button", name=button, exact=True).click()
        return self.settle()

    def grab(self, name):
        """Press on a slider's thumb; return a function that moves it to a share of the track."""
        self.reveal(self.thumb(name))
        track = self.page.locator(f".field-{name} .mantine-Slider-track").bounding_box()
        self.thumb(name).hover()
        self.page.mouse.down()
        return lambda share: self.page.mouse.move(track["x"] + share * track["width"], track["y"])

    def traces(self, plot):
        data = self.page.evaluate(f"document.querySelector('#{plot}').data")
        return {trace["name"]: trace for trace in data}

    def table(self, name):
        """Rows by their first cell, each a dict by column heading."""
        rows = self.page.locator(f"#{name} tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        )
        return {row[0]: dict(zip(rows[0], row, strict=True)) for row in rows[1:] if len(row) > 1}

    def text(self, selector):
        return self.reveal(self.page.locator(selector)).inner_text()
