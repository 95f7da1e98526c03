"""The map: moving about in it, finding nodes, editing on it and saving it."""

import csv
import io
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, bring, exported
from tests.browser.driving import PHONE
from tests.browser.maps import Map

HOSTILE = "<img src=x onerror=f()>&"
KITE = f"from,to\nOslo,Bergen\nBergen,Łódź\nŁódź,Oslo\nOslo,{HOSTILE}\n{HOSTILE},Leaf\n"
WHAT_IF = "what-if?v=3&count=0&budget=0&s1.name=Ours"
MEAN_INK = """canvas => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.reduce((sum, level) => sum + 255 - level, 0) / data.length;
}"""


@pytest.fixture
def kite(visit, quick):
    board = bring(visit(quick).open(WHAT_IF), KITE)
    return Map(board, "risk-map").wait("map.scene().x.length === 5")


def changes(drawn):
    return drawn.page.locator("#plan-lines li span")


def test_clicks_protect_join_open_and_take_out(kite):
    expect(kite.box.locator("button, input").locator("visible=true")).to_have_count(1)
    kite.click("Oslo").press("Protect")
    expect(kite.legend).to_have_text(["Ours: protected"])
    kite.click("Oslo").press("Stop protecting")
    expect(kite.legend).to_have_count(0)

    kite.click("Leaf").press("Join to…").page.keyboard.press("Escape")
    kite.click("Bergen").press("Join to…").click("Leaf").board.settle()
    kite.click("Oslo", "Łódź").press("Open (cut) this link").click(HOSTILE).press("Take out")
    expect(changes(kite)).to_have_text(
        ["Add Bergen – Leaf", "Open Oslo – Łódź", f"Take out {HOSTILE}"]
    )
    expect(kite.legend).to_have_text(["Ours: added", "Ours: opened", "Ours: taken out"])

    kite.click("Oslo", "Łódź").press("Open (cut) this link")
    expect(kite.box.locator("#error-map")).to_contain_text("Łódź")


def test_the_keyboard_alone_finds_a_node_and_opens_one_of_its_links(kite):
    keys = kite.page.keyboard
    kite.search.fill("nowhere")
    expect(kite.box.get_by_role("status")).to_contain_text("No node")
    kite.find("ODZ")
    expect(kite.menu).to_have_accessible_name("Łódź")
    expect(kite.menu.get_by_role("button", name="Protect")).to_be_focused()
    assert_accessible(kite.page)
    keys.press("ArrowUp")
    keys.press("Enter")
    expect(kite.box.get_by_role("option")).to_have_text(["Oslo", "Bergen"])
    assert_accessible(kite.page)
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(changes(kite)).to_have_text(["Open Łódź – Bergen"])
    expect(kite.search).to_be_focused()


def test_a_name_stays_text_on_the_page_and_in_saved_files(kite):
    kite.page.mouse.move(*kite.point(HOSTILE))
    expect(kite.box.locator(".map-tip strong")).to_have_text(HOSTILE)
    kite.search.fill("<img")
    kite.box.get_by_role("option", name=HOSTILE).click()
    expect(kite.box.locator("img")).to_have_count(0)
    expect(kite.press("Protect").legend).to_have_count(1)

    words = [*ElementTree.fromstring(exported(kite.board, kite.name, "svg")).itertext()]
    assert {HOSTILE, "Ours: protected", "“grid.csv” (5 nodes)"} < {*words}
    assert "epsilon=" in "".join(words)
    assert exported(kite.board, kite.name, "png").startswith(b"\x89PNG")
    rows = csv.DictReader(io.StringIO(exported(kite.board, kite.name, "csv").decode("utf-8-sig")))
    assert {row["node"]: row["marks"] for row in rows}[HOSTILE] == "Ours: protected"


def test_a_node_outside_an_excerpt_is_edited_by_its_typed_name(visit, quick):
    board = visit(quick).open(f"{WHAT_IF}&family=square&nodes=62500")
    drawn = Map(board, "risk-map").wait()
    assert not drawn.ask("map.scene().names.includes('31375')")
    drawn.find("31375").press("Protect")
    expect(board.page.locator("#plan-lines span")).to_have_text("Protect 31375")
    drawn.find("Atlantis").press("Take out")
    expect(drawn.box.locator("#error-map")).to_contain_text("There is no node “Atlantis”")


def test_the_wheel_zooms_at_the_pointer_and_a_drag_pans(visit, quick):
    drawn = Map(visit(quick).open("networks?nodes=5000&colour=degree"), "picture")
    mouse, whole = drawn.page.mouse, drawn.box.get_by_role("button", name="Whole map")
    x, y = drawn.wait("map.scene().colouring.span").point("7")
    expect(whole).to_be_hidden()
    mouse.move(x, y)
    for _ in range(5):
        mouse.wheel(0, -200)
    drawn.wait("map.zoom() > 10")
    assert drawn.point("7") == pytest.approx((x, y), abs=15)  # The wheel reports whole pixels.
    assert drawn.box.locator("canvas").evaluate(MEAN_INK) > 1

    before = drawn.point("7")
    mouse.down()
    mouse.move(x + 40, y - 30, steps=4)
    mouse.up()
    assert drawn.point("7") == pytest.approx((before[0] + 40, before[1] - 30), abs=1)
    expect(drawn.menu).to_be_hidden()
    whole.click()
    assert drawn.point("7") == pytest.approx((x, y))

    corner = drawn.find("4321").box.locator("canvas").bounding_box()
    assert drawn.point("4321")[0] == pytest.approx(corner["x"] + corner["width"] / 2, abs=1)
    expect(drawn.menu).to_contain_text("Degree: ")
    expect(drawn.menu.get_by_role("button")).to_have_count(0)
    mouse.dblclick(corner["x"] + 20, corner["y"] + 200)
    expect(whole).to_be_hidden()


def test_one_finger_scrolls_the_page_and_two_zoom_the_map(visit, quick):
    board = visit(quick)
    board.page.set_viewport_size(PHONE)
    screen = board.page.context.new_cdp_session(board.page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})
    drawn = Map(board.open("networks?nodes=50&colour=degree").wait_for_run("longest"), "picture")

    def swipe(*fingers):
        """Each finger is its first offset from a node, and its step."""
        x, y = drawn.point("7")
        before = board.page.evaluate("scrollY")
        for i, kind in enumerate(["touchStart", *["touchMove"] * 8]):
            points = [{"x": x, "y": y + start + i * step} for start, step in fingers]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            board.page.wait_for_timeout(30)
        board.page.wait_for_timeout(200)  # So that the page does not coast.
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return board.page.evaluate("scrollY") - before

    assert swipe((0, -8)) > 0
    assert swipe((-15, -4), (15, 4)) == 0
    assert drawn.ask("map.zoom()") > 2
    assert swipe((0, -8)) == 0
