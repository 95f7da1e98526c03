"""Pages under a finger."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import PHONE


def touching(board):
    board.page.set_viewport_size(PHONE)
    finger = board.page.context.new_cdp_session(board.page)
    finger.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    return finger


def swipe(board, finger, name, across, down):
    """From a slider's thumb. Gives the setting afterwards, and how far the page has scrolled."""
    board.thumb(name).evaluate("thumb => thumb.scrollIntoView({ block: 'center' })")
    box, top = board.thumb(name).bounding_box(), board.page.evaluate("scrollY")
    for step in range(9):
        point = {"x": box["x"] + 8 + across * step / 8, "y": box["y"] + 8 + down * step / 8}
        kind = "touchMove" if step else "touchStart"
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    board.page.wait_for_timeout(150)  # A finger that lifts while moving would fling the page.
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    return float(board.settle().box(name).input_value()), board.page.evaluate("scrollY") - top


@pytest.mark.parametrize("path", ["?nodes=100", "watch?small-nodes=50"])
def test_scrolling_over_a_slider_leaves_it_and_a_sideways_swipe_or_a_tap_moves_it(board, path):
    finger = touching(board)
    board.open(path)
    epsilon, scrolled = swipe(board, finger, "epsilon", 30, -120)
    assert epsilon == 0.05
    assert scrolled > 50
    epsilon, scrolled = swipe(board, finger, "epsilon", -100, -20)
    assert epsilon < 0.02
    assert scrolled == 0

    track = board.page.locator(".field-epsilon .mantine-Slider-track").bounding_box()
    point = {"x": track["x"] + 0.8 * track["width"], "y": track["y"] + 3}
    for kind, points in (("touchStart", [point]), ("touchEnd", [])):
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert float(board.settle().box("epsilon").input_value()) > 0.1


def test_watch_does_not_ask_a_finger_to_hover(board):
    touching(board)
    stage = board.open("watch?small-nodes=50").page.locator(".stage-0")
    expect(stage).to_contain_text("Tap a node to drop a grain.")
    expect(stage).not_to_contain_text("over to preview")
