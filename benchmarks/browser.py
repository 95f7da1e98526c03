"""Time the dashboard as Chromium shows it, against the last release:

    python -m benchmarks.browser [drags | points | frames | start]...

The two versions take turns, and each figure is the median of the ratios.
"""

import sys
import time

from playwright.sync_api import sync_playwright

from benchmarks import release
from benchmarks.reporting import compare, report
from tests.browser.driving import LAPTOP, Dashboard, launch

# Sweeps the mouse inside the page, so that the driver's own delays do not pace the drag. It goes
# one way only, so no step is seen twice. A repaint is a frame that changes all these plots.
_DRAG = """async ([name, ids]) => {
  const track = document.querySelector(`.field-${name} .mantine-Slider-track`);
  const { x, y, width } = track.getBoundingClientRect();
  const picture = (id) =>
    [...document.querySelectorAll(`#${id} .cartesianlayer path`)]
      .map((path) => path.getAttribute("d") + path.getAttribute("transform")).join();
  let repaints = 0, last = ids.map(picture);
  const start = performance.now();
  for (let now = start; now - start < 2000; now = performance.now()) {
    const clientX = x + width * (0.95 - 0.9 * (now - start) / 2000);
    document.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY: y, bubbles: true }));
    await new Promise(requestAnimationFrame);
    const pictures = ids.map(picture);
    if (pictures.some((picture, i) => picture === last[i])) continue;
    [repaints, last] = [repaints + 1, pictures];
  }
  return repaints / ((performance.now() - start) / 1000);
}"""
_BOTH = ["distribution", "cost"]
_DRAGS = [
    ("", "epsilon", _BOTH),
    ("", "mu", _BOTH),
    ("", "force", _BOTH),
    ("", "alpha", ["cost"]),
    ("what-if", "epsilon", ["trade-off"]),
    ("paper", "fig3-epsilon", ["fig3"]),
]

_FIRST_POINTS = """() => new Promise((resolve) => {
  const plot = document.querySelector("#distribution");
  const start = performance.now();
  let cleared = false;
  const look = () => {
    const markers = [...plot.querySelectorAll(".point, .sketch path[data-uid][transform]")];
    const points = markers.filter((marker) => marker.getBoundingClientRect().width).length > 5;
    cleared ||= !points;
    cleared && points ? resolve((performance.now() - start) / 1000) : requestAnimationFrame(look);
  };
  look();
})"""

_FRAMES = """async () => {
  const start = performance.now();
  let frames = 0;
  for (; performance.now() - start < 1000; frames++) await new Promise(requestAnimationFrame);
  return frames / ((performance.now() - start) / 1000);
}"""


def drags(boards):
    def rate(board, page, name, plots, turn):
        # Other settings each turn, so that neither version has its steps in a cache.
        pile = f"mu=0.3{turn}&power=0.005{turn},1.5&epsilon=0.05{turn}"
        query = {
            "": pile,
            "what-if": f"s1.{pile.replace('&', '&s1.')}",
            "paper": f"fig3-c=0.005{turn}",
        }
        board.open(f"{page}?nodes=1000&{query[page]}")
        board.reveal(board.thumb(name)).scroll_into_view_if_needed()
        board.grab(name)
        repaints = board.page.evaluate(_DRAG, [name, plots])
        board.page.mouse.up()
        board.page.goto("about:blank")
        return repaints

    for page, name, plots in _DRAGS:
        pairs = [[rate(board, page, name, plots, turn) for board in boards] for turn in range(3)]
        compare(f"Repaints, /{page}, {name}", pairs, "/s", at_least=1 - release.LEEWAY)


def first_points(boards):
    def seconds(board, epsilon, share):
        move = board.open(f"?epsilon={epsilon}").wait_for_run("done").grab("mu")
        for step in range(10, -1, -1):
            move(share - 0.012 * step)
            board.page.wait_for_timeout(16)
        board.page.evaluate(f"() => {{ window.timing = ({_FIRST_POINTS})(); }}")
        board.page.mouse.up()
        taken = board.page.evaluate("window.timing")
        board.page.goto("about:blank")
        return taken

    for epsilon in (0.05, 0.001):
        shares = (0.5, 0.6, 0.7, 0.8, 0.9)
        pairs = [[seconds(board, epsilon, share) for board in boards] for share in shares]
        compare(f"First points, N = 10⁵, ε = {epsilon}", pairs, "s", at_most=1 + release.LEEWAY)


def frame_rate(board):
    """Frames while the pile plays, with its live plots."""
    for name, query in [
        ("slowly", "speed=10"),
        ("fast", "speed=1000"),
        ("a duel", "speed=100&mode=duel"),
    ]:
        board.open(f"watch?small-nodes=500&{query}").press("Play")
        rates = [board.page.evaluate(_FRAMES) for _ in range(5)]
        report(f"Frames at 500 nodes, {name}", rates, "/s", at_least=30)


def warm_start(browser):
    def seconds(version):
        page, start = browser.new_page(viewport=LAPTOP), time.perf_counter()
        with release.started(version) as (_, address), page:
            page.goto(f"{address}?epsilon=0.05", wait_until="commit")
            page.wait_for_selector("#distribution .js-line")
            return time.perf_counter() - start

    pairs = [list(map(seconds, release.VERSIONS)) for _ in range(5)]
    compare("Warm start to first plot", pairs, "s", at_most=1 + release.LEEWAY)


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["drags", "points", "frames", "start"]
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        with release.ready("release") as (_, old), release.ready("now") as (_, new):
            both = [Dashboard(chromium.new_page(viewport=LAPTOP), at) for at in (old, new)]
            if "drags" in wanted:
                drags(both)
            if "points" in wanted:
                first_points(both)
            if "frames" in wanted:
                frame_rate(both[1])
            for dashboard in both:
                dashboard.page.close()
        if "start" in wanted:
            warm_start(chromium)
