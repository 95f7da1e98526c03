"""What a drag shows, and a page on a slow link."""

import time
from itertools import pairwise

import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from btw_core import PowerCost, cost_curve, solve
from tests.browser.maps import Map

# A sketched line's points, read back through the plot's axes.
SKETCHED = """([id, uid]) => {
  const plot = document.getElementById(id), { xaxis, yaxis } = plot._fullLayout;
  const path = plot.querySelector(`.sketch [data-uid="${uid}"]`);
  const placed = path.getAttribute("transform") ?? path.getAttribute("d");
  return placed.match(/-?[\\d.]+,-?[\\d.]+/g).map((pair) => pair.split(","))
    .map(([x, y]) => [xaxis.p2c(x - xaxis._offset), yaxis.p2c(y - yaxis._offset)]);
}"""
AXES = "[...document.querySelectorAll('.xtick, .ytick')].map(tick => tick.outerHTML).join()"
PICTURES = """[...document.querySelectorAll(".plot")].map((plot) =>
  [...plot.querySelectorAll("path, text")]
    .filter((part) => part.checkVisibility() && !part.closest("[data-sketch], defs"))
    .map((part) => part.getAttribute("d") + part.getAttribute("transform") + part.textContent)
    .sort())"""


def sketched(board, plot, uid):
    return list(zip(*board.page.evaluate(SKETCHED, [plot, uid]), strict=True))


def value(board, name):
    return float(board.box(name).input_value().replace("−", "-"))


def test_a_drag_moves_the_right_curves_on_still_axes_and_rests_as_a_reload(visit):
    board = visit().open("?nodes=1000&mu=0.9").wait_for_run("done")
    axes, move, mus = board.page.evaluate(AXES), board.grab("mu"), []
    for share in (0.85, 0.7, 0.6, 0.5, 0.7):
        move(share)
        mus.append(value(board.settle(), "mu"))
        state = solve(0.05, mu=mus[-1])
        sizes, chances = (values[:9] for values in sketched(board, "distribution", "Mechanistic"))
        assert_allclose(chances, state.law().pmf([round(size) for size in sizes]), rtol=0.02)
        assert sketched(board, "phase", "Mechanistic")[1] == pytest.approx([state.phi22], abs=2e-4)
        assert value(board, "force") == pytest.approx(state.force, rel=1e-3)
        assert board.table("state-table")["ψ₂"]["Mechanistic"] == f"{state.psi[2]:.5f}"
        assert f"{100 * mus[-1]:.3g}% of drops" in board.text("#headline")
        assert not board.page.locator("#distribution .point").first.is_visible()
    assert len(set(mus)) == 4
    assert board.page.evaluate(AXES) == axes
    board.page.mouse.up()

    board.settle().wait_for_run("done")
    other = visit().open(board.page.url.removeprefix(board.address)).wait_for_run("done")
    assert board.page.evaluate(PICTURES) == other.page.evaluate(PICTURES)
    assert board.page.locator(".sketch, [data-sketch]").count() == 0
    for part in ("#headline", "#state-table"):
        assert board.text(part) == other.text(part)
    assert value(board, "mu") == value(other, "mu") == mus[-1]
    assert value(board, "force") == value(other, "force")


def test_a_drag_that_returns_to_its_start_leaves_all_as_it_was(board):
    board.open("?nodes=1000&mu=0.3").wait_for_run("done")
    before = board.page.evaluate(PICTURES), board.text("#headline")
    thumb, move = board.thumb("alpha").bounding_box(), board.grab("alpha")
    for share in (0.4, 0.45, 0.5):
        move(share)
        board.settle()
    best = cost_curve(0.05, PowerCost(alpha=value(board, "alpha")))
    assert sketched(board, "cost", "----power-law")[0] == pytest.approx([best.mu_star], abs=1e-3)
    assert board.page.locator("#distribution .point").first.is_visible()
    board.page.mouse.move(thumb["x"] + thumb["width"] / 2, thumb["y"])
    board.settle().page.mouse.up()
    assert value(board.settle(), "alpha") == 1.5
    assert (board.page.evaluate(PICTURES), board.text("#headline")) == before


@pytest.mark.parametrize(
    ("path", "name", "plot"),
    [
        ("what-if?nodes=100&s1.mu=0.2&count=0&aiming=off", "epsilon", "exceedance"),
        ("paper", "fig1-epsilon", "fig1"),
        ("watch", "epsilon", "histogram"),
        ("networks?family=regular&nodes=100", "epsilon", "laws"),
    ],
)
def test_the_other_pages_sketch_too(visit, quick, path, name, plot):
    board = visit(quick)
    board.open(path).reveal(board.page.locator(f"#{plot}")).scroll_into_view_if_needed()
    board.page.wait_for_selector(f"#{plot} .js-line", state="attached")
    board.reveal(board.thumb(name)).scroll_into_view_if_needed()
    move, lines = board.grab(name), board.page.locator(f"#{plot} .sketch svg path[data-uid]")
    move(0.55)
    board.settle()
    drawn = lines.last.get_attribute("d")
    move(0.45)
    expect(lines.last).not_to_have_attribute("d", drawn)
    board.page.mouse.up()
    expect(board.page.locator(f"#{plot} .sketch")).to_have_count(0)


def test_on_a_slow_link_a_large_network_arrives_once(board):
    board.open("networks?nodes=50")
    replies, link = [], board.page.context.new_cdp_session(board.page)
    board.page.on("requestfinished", lambda sent: replies.append((sent.post_data, sent.sizes())))
    board.page.evaluate("""() => {
      const page = document.getElementById("page");
      window.said = new Set();
      new MutationObserver(() => said.add(page.dataset.server)).observe(page, { attributes: true });
    }""")
    link.send("Network.enable")
    slow = {
        "offline": False,
        "latency": 100,
        "downloadThroughput": 25_000,
        "uploadThroughput": 25_000,
    }
    link.send("Network.emulateNetworkConditions", slow)
    board.box("nodes").fill("20000")
    board.box("nodes").press("Enter")
    picture = Map(board, "picture").wait("map.scene().x.length === 20000")
    board.page.locator("label").get_by_text("Degree", exact=True).last.click()
    picture.wait("map.scene().colouring.title === 'Degree'")
    sizes = sorted(size["responseBodySize"] for _, size in replies)
    assert (
        sizes[-1] > 4 * 25_000
    )  # It took longer than a request is given before the link is probed.
    assert sizes[-2] < sizes[-1] / 2
    assert sum('["nodes","20000"]' in (body or "") for body, _ in replies) == 1
    assert board.page.evaluate("[...said].sort()") == ["ready", "slow"]


def test_requests_to_a_server_that_has_gone_back_off(visit):
    board, times = visit(outages=True).open("?nodes=100").wait_for_run("done"), []
    board.page.route(
        "**/api/pages/*", lambda route: (times.append(time.monotonic()), route.abort())
    )
    board.box("epsilon").fill("0.1")
    board.box("epsilon").press("Enter")
    while len(times) < 5:
        board.page.wait_for_timeout(100)
    expect(board.page.locator(".notice-away")).to_be_visible()
    gaps = [later - earlier for earlier, later in pairwise(times)]
    assert all(gap > 0.2 * 2**attempt for attempt, gap in enumerate(gaps))
    board.page.unroute("**/api/pages/*")
    expect(board.page.locator("#distribution")).to_contain_text("3.33")
