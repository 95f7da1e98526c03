"""Time the dashboard as Chromium shows it: `python -m benchmarks.browser`."""

import time

from playwright.sync_api import sync_playwright

from benchmarks.reporting import report
from tests.browser.driving import LAPTOP, Dashboard, launch, serving

# Sweeps the mouse inside the page, so that the driver's own delays do not pace the drag. A repaint
# counts when a frame is shown with new curves in all three plots.
_DRAG = """async (name) => {
  const track = document.querySelector(`.field-${name} .mantine-Slider-track`);
  const { x, y, width } = track.getBoundingClientRect();
  const plots = [...document.querySelectorAll(".js-plotly-plot")];
  const picture = (plot) => plot.querySelector(".cartesianlayer").innerHTML;
  let repaints = 0, last = plots.map(picture);
  const start = performance.now();
  for (let now = start; now - start < 3000; now = performance.now()) {
    const clientX = x + width * (0.9 - 0.8 * (now - start) / 3000);
    document.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY: y, bubbles: true }));
    await new Promise(requestAnimationFrame);
    const pictures = plots.map(picture);
    if (pictures.some((picture, i) => picture === last[i])) continue;
    [repaints, last] = [repaints + 1, pictures];
  }
  return repaints / ((performance.now() - start) / 1000);
}"""

_FIRST_POINTS = """() => new Promise((resolve) => {
  const plot = document.querySelector("#distribution");
  const start = performance.now();
  let cleared = false;
  const look = () => {
    const points = plot.querySelector(".point");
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


def drags(board):
    for name in ("epsilon", "mu"):
        rates = []
        for _ in range(3):
            board.open("?mu=0.3")
            board.grab(name)
            rates.append(board.page.evaluate(_DRAG, name))
            board.page.mouse.up()
        report(f"Repaints while dragging {name}", rates, "/s", at_least=8)


def first_points(board):
    for epsilon in (0.05, 0.001):
        board.open(f"?epsilon={epsilon}")
        times = []
        for share in (0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 0.9):
            move = board.grab("mu")
            for step in range(10, -1, -1):
                move(share - 0.012 * step)
            board.page.mouse.up()
            times.append(board.page.evaluate(_FIRST_POINTS))
        report(f"First points after release, N = 10⁵, ε = {epsilon}", times, "s", at_most=0.5)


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
    times = []
    for _ in range(3):
        page = browser.new_page(viewport=LAPTOP)
        start = time.perf_counter()
        with serving() as address:
            page.goto(address)
            page.wait_for_selector("#distribution .js-line")
            times.append(time.perf_counter() - start)
            page.close()
    report("Warm start to first plot", times, "s", at_most=4)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        with serving() as served:
            dashboard = Dashboard(chromium.new_page(viewport=LAPTOP), served)
            drags(dashboard)
            first_points(dashboard)
            frame_rate(dashboard)
            dashboard.page.close()
        warm_start(chromium)
