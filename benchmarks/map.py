"""Time the layout of networks, and the map as Chromium shows it: `python -m benchmarks.map`."""

import gzip

from playwright.sync_api import sync_playwright

from benchmarks.reporting import report, timed
from btw_app.callbacks.protocol.reply import as_json
from btw_app.layouts.components.network_map import drawing
from btw_core import generate_network
from btw_core.networks.portrait import portrait_of
from tests.browser.driving import LAPTOP, Dashboard, launch, serving
from tests.browser.maps import Map

_FAMILY = "scale-free"  # Its links are long, and so the slowest to paint.
# Moves the pointer inside the page, so that the driver's own delays do not pace it.
_GESTURE = """async (box, isPanning) => {
  const canvas = box.querySelector("canvas");
  const { x, y, width, height } = canvas.getBoundingClientRect();
  const start = performance.now();
  let frames = 0;
  for (let now = start; now - start < 2000; now = performance.now(), frames++) {
    const turn = (now - start) / 2000 * 2 * Math.PI;
    const at = { clientX: x + width / 2 + 80 * Math.sin(turn), clientY: y + height / 2 };
    canvas.dispatchEvent(isPanning
      ? new PointerEvent("pointermove", { ...at, pointerId: 1 })
      : new WheelEvent("wheel", { ...at, deltaY: -20 * Math.sin(turn) }));
    await new Promise(requestAnimationFrame);
  }
  const end = performance.now();
  while (!box.map.isSharp()) await new Promise(requestAnimationFrame);
  return [frames / (end - start) * 1000, (performance.now() - end) / 1000];
}"""


def layout(nodes: int) -> None:
    """From a network to its portrait, and the size of what is then sent."""
    network = generate_network(_FAMILY, nodes)
    seconds = [timed(portrait_of, network) for _ in range(3)]
    report(f"layout, {nodes:,} nodes", seconds, "s", at_most=10)
    size = len(gzip.compress(as_json(drawing(portrait_of(network))), 1))
    report(f"drawing, {nodes:,} nodes", [size / 1000], "kB", at_most=1000)


def gestures(board: Dashboard, nodes: int) -> None:
    """Once the simulations have ended, which would otherwise share the cores."""
    board.page.goto(f"{board.address}networks?family={_FAMILY}&nodes={nodes}&colour=degree")
    drawn, mouse = Map(board, "picture").wait("map.scene().colouring.span"), board.page.mouse
    board.wait_for_run("longest")
    drawn.box.locator("canvas").hover()
    mouse.wheel(0, -200)
    for name in ("zooming", "panning"):
        if name == "panning":
            mouse.down()
        rounds = [drawn.wait().box.evaluate(_GESTURE, name == "panning") for _ in range(3)]
        rates, waits = zip(*rounds, strict=True)
        report(f"frames a second {name}, {nodes:,} nodes", rates, "", at_least=30)
        report(f"sharp again after {name}, {nodes:,} nodes", waits, "s", at_most=2)
    mouse.up()


def main() -> None:
    """At both sizes, on an ordinary screen and on one of double density."""
    for nodes in (5000, 50_000):
        layout(nodes)
    with serving(BTW_MAX_DROPS="100000") as address, sync_playwright() as playwright:
        browser = launch(playwright)
        for density in (1, 2):
            print(f"Pixel density {density}")
            with browser.new_page(viewport=LAPTOP, device_scale_factor=density) as page:
                for nodes in (5000, 50_000):
                    gestures(Dashboard(page, address), nodes)


if __name__ == "__main__":
    main()
