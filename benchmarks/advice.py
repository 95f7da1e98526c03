"""Time What if on a grid, in Chromium: `python -m benchmarks.advice MATPOWER_FILE`.

The file is the Polish grid of 2,383 buses, which is not shipped. Each round has another seed, so no
run is taken from the cache.
"""

import sys
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.reporting import report
from tests.browser.driving import LAPTOP, Dashboard, launch, serving
from tests.browser.maps import Map

_ROUNDS = 3
_QUESTION = (
    "v=3&of=damage&threshold=1500&unit=MW&unit-cost=20k&drops-per-year=52&node-buy=2M&cut=10"
)
_TEXT = "document.getElementById('{}').textContent"


def seconds_until(page, condition, start):
    page.wait_for_function(condition, timeout=120_000, polling=10)
    return time.perf_counter() - start


def stored(board, path):
    """The grid's name on the server, with its demand as load and value."""
    post, data = board.page.request.post, Path(path).read_bytes()
    name = post(f"{board.address}api/upload?name=grid.m", data=data).json()["network"]
    chosen = {"current": name, "step": "use", "load": "Pd", "value": "Pd"}
    return post(f"{board.address}api/columns", params=chosen).json()["network"]


def advice(board, network, seed):
    """The seconds from opening the page to the first cards, the recommendation and its check."""
    start, title = time.perf_counter(), _TEXT.format("title-advice")
    board.page.goto(f"{board.address}what-if?{_QUESTION}&network={network}&seed={seed}")
    board.page.wait_for_selector("#title-advice", state="attached")
    conditions = (
        f"/confirmed|Recommendation/.test({title})",
        f"{title} === 'Recommendation'",
        f"/ε = /.test({_TEXT.format('verdict')})",
    )
    return [seconds_until(board.page, condition, start) for condition in conditions]


def click(board, node, action):
    """The seconds from pressing an action on the map to the plan's first and confirmed figures."""
    drawn, effect = Map(board.wait_for_run("done"), "risk-map"), _TEXT.format("plan-effect")
    button = drawn.find(node).menu.get_by_role("button", name=action, exact=True)
    board.page.evaluate(f"window.before = {effect}")
    start = time.perf_counter()
    button.click()
    first = seconds_until(board.page, f"{effect} !== before && /→/.test({effect})", start)
    return first, seconds_until(board.page, f"!/First figures/.test({effect})", start)


def reprice(board, name, text):
    """The milliseconds from an edit to the new table."""
    table = _TEXT.format("actions")
    board.page.evaluate(f"window.before = {table}")
    board.reveal(board.box(name)).fill(text)
    start = time.perf_counter()
    board.box(name).press("Enter")
    return 1e3 * seconds_until(board.page, f"{table} !== before", start)


if __name__ == "__main__":
    with sync_playwright() as playwright, serving() as address:
        board = Dashboard(launch(playwright).new_page(viewport=LAPTOP), address)
        board.open("what-if?network=sample&of=damage&cut=1").wait_for_run("done")  # Compiles.
        network = stored(board, sys.argv[1])
        first, confirmed, checked = zip(
            *(advice(board, network, seed) for seed in range(_ROUNDS)), strict=True
        )
        report("First cards", first, "s")
        report("Confirmed advice", confirmed, "s", at_most=30)
        report("Checked at two other ε", checked, "s")
        edits = ("18", "Protect"), ("127", "Protect"), ("300", "Take out"), ("67", "Protect")
        first, confirmed = zip(*(click(board, *edit) for edit in edits), strict=True)
        report("First figures after a click", first, "s", at_most=2)
        report("Confirmed figures after a click", confirmed, "s")
        edits = ("node-buy", "3M"), ("node-run", "50k"), ("unit-cost", "5k"), ("ceiling", "50%")
        times = [reprice(board.wait_for_run("done"), *edit) for edit in edits]
        report("A new cost, price or ceiling, repriced", times, "ms", at_most=500)
