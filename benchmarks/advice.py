"""Time What if on a network file, in Chromium: `python -m benchmarks.advice POWER_GRID_FILE`.

The file is Watts and Strogatz's western US power grid of 4,941 nodes, which is not shipped. Each
round has another seed, so no run is taken from the cache.
"""

import sys
import time

from playwright.sync_api import sync_playwright

from benchmarks.reporting import report
from tests.browser.driving import LAPTOP, Dashboard, launch, serving

_ROUNDS = 3


def seconds_until(page, condition, start):
    page.wait_for_function(condition, timeout=120_000, polling=10)
    return time.perf_counter() - start


def upload(board, path, seed):
    """The seconds from choosing the file to the first figures, and to the recommendation."""
    page = (
        board.open(f"what-if?nodes=100&seed={seed}&s1.mu=0.25&s2.mu=0.8").wait_for_run("done").page
    )
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file").click()
    start = time.perf_counter()
    chooser.value.set_files(path)
    about_file = "/4,941 nodes/.test(document.getElementById('advice-for').textContent)"
    title = "document.getElementById('title-advice').textContent"
    first = seconds_until(page, f"{about_file} && {title} === 'Not yet confirmed'", start)
    return first, seconds_until(page, f"{title} === 'Recommendation'", start)


def reprice(board, name, text):
    """The milliseconds from an edit to the new table."""
    table = "document.getElementById('actions').textContent"
    board.page.evaluate(f"window.before = {table}")
    board.box(name).fill(text)
    start = time.perf_counter()
    board.box(name).press("Enter")
    return 1e3 * seconds_until(board.page, f"{table} !== before", start)


if __name__ == "__main__":
    with sync_playwright() as playwright, serving() as address:
        board = Dashboard(launch(playwright).new_page(viewport=LAPTOP), address)
        board.open("what-if?family=square&nodes=100").wait_for_run("done")  # Compiles the kernels.
        first, confirmed = zip(
            *(upload(board, sys.argv[1], n) for n in range(_ROUNDS)), strict=True
        )
        report("First figures", first, "s", at_most=2)
        report("Confirmed recommendation", confirmed, "s", at_most=30)
        times = []
        for edit in (("node-price", "0.01"), ("price", "0.02"), ("ceiling", "10%"), ("c", "0.01")):
            times.append(reprice(board.wait_for_run("done"), *edit))
        report("A new cost, price or ceiling, repriced", times, "ms", at_most=500)
