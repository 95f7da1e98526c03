from playwright.sync_api import expect

from tests.browser.actions import (
    PLAYER,
    assert_same_sand,
    fields,
    play_until,
    reading,
    shows_colour,
)
from tests.browser.driving import PHONE


def at_rest(board):
    board.page.wait_for_function(f"{PLAYER}.sand && !{PLAYER}.moving")
    return board.settle().page.evaluate(f"{PLAYER}.sand[0]")


def test_an_aimed_drop_is_shown_before_its_grain_falls(board):
    board.open("watch?small-nodes=50&start=full&epsilon=0.3&mu=1&aim=centre&inspect=4&speed=12")
    at_rest(board)
    assert not shows_colour(board, "--inspected")
    assert at_rest(board.press("One wave")) == [2] * 50
    assert shows_colour(board, "--inspected")
    assert "Inspected" in board.text("#stage-note-0")
    assert sum(at_rest(board.press("One wave"))) == 101
    settled = at_rest(board.press("One drop"))
    assert shows_colour(board, "--inspected")

    board.page.get_by_role("button", name="Replay largest").click()
    board.page.wait_for_function(f"{PLAYER}.round?.aiming")
    assert (at_rest(board), reading(board, "drops")) == (settled, 1)

    expect(board.page.locator(".stage-0 .key-chosen")).to_be_visible()
    board.page.locator(".field-control").get_by_text("None").click()
    expect(board.settle().page.locator(".stage-0 .key-chosen")).to_be_hidden()
    assert not shows_colour(board, "--inspected")


def test_each_side_of_a_duel_has_its_own_controller(board):
    page = board.open("watch?mode=duel&speed=5000").page
    assert fields(board, 0) == ["Pile A", "Cascade chance μ", "Placement"]
    page.locator(".field-suppress-control").get_by_text("None").click()
    page.locator(".field-trigger-control").get_by_text("Set force").click()
    page.locator(".field-trigger-aim .mantine-Select-input").click()
    page.get_by_role("option", name="Centre of largest cluster").click()
    board.settle()
    assert fields(board, 0) == ["Pile A", "Placement"]
    assert fields(board, 1) == ["Pile B", "Force f", "Placement", "Nodes inspected K"]
    assert [board.text(f"#name-{pile}") for pile in (0, 1)] == ["No control", "Aimed: f = −1"]
    expect(page.locator(".key-inspected").locator("visible=true")).to_have_count(1)

    play_until(board.press("Play"), 300)
    assert_same_sand(page)
    page.set_viewport_size(PHONE)
    page.wait_for_timeout(300)  # Plots are refitted after a pause.
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
