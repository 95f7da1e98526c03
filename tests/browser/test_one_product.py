"""What holds on every page."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import assert_accessible
from tests.browser.driving import PHONE

PATHS = [
    "?nodes=1000&lesson=optimum",
    "what-if?nodes=1000&s1.mu=0.2",
    "watch?mode=duel",
    "networks?nodes=50",
    "paper",
]


@pytest.mark.parametrize("path", PATHS)
def test_a_page_is_accessible_on_a_laptop_and_a_dark_phone(board, path):
    page = board.open(path).page
    assert_accessible(page)
    if path != "paper":
        assert_the_tab_key_reaches_every_control_and_shows_where_it_is(page)
    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme="dark")
    page.wait_for_timeout(300)  # Plots are refitted after a pause.
    assert_accessible(board.settle().page)


def assert_the_tab_key_reaches_every_control_and_shows_where_it_is(page):
    for _ in range(90):
        page.keyboard.press("Tab")
        assert page.evaluate("""() => {
          const focused = document.activeElement;
          const ringed = (element) => element && getComputedStyle(element).outlineStyle !== "none";
          focused.dataset.reached = true;
          return focused === document.body || ringed(focused) || ringed(focused.nextElementSibling);
        }"""), page.evaluate("document.activeElement.outerHTML")
    operable = "a, button:enabled, summary, [role=slider], .field-box input"
    operable += ", canvas:not(.network-map *), .map-search input"  # A map is worked by its search.
    missed = f":is({operable}):not([data-reached])"
    assert page.locator(missed).locator("visible=true").all_text_contents() == []


def test_settings_carry_between_pages(visit, quick):
    board = visit(quick)

    def go(name):
        board.page.get_by_role("link", name=name, exact=True).click()
        return board.loaded()

    board.open("?nodes=1000&view=tail").type("epsilon", "0.1").type("mu", "0.3").type(
        "alpha", "1.2"
    )
    for name in ("Watch", "Paper", "Networks"):
        go(name)
        if name != "Paper":
            assert [board.box(box).input_value() for box in ("epsilon", "mu", "alpha")] == [
                "0.1",
                "0.3",
                "1.2",
            ]
    board.page.get_by_text("Control and costs").click()
    board.type("force", "2")
    assert go("Explore").box("force").input_value() == "2"
    assert "view=tail" in board.page.url
    assert board.text("#remarks") == ""


def test_a_first_meeting_and_a_watched_network_start_from_the_pile(board):
    board.open("networks?nodes=50&family=small-world&epsilon=0.1&mu=0.4")
    board.page.get_by_role("link", name="Watch it", exact=True).click()
    assert [board.loaded().box(box).input_value() for box in ("epsilon", "mu")] == ["0.1", "0.4"]
    assert board.text("#name-0") == "Small-world"
    board.page.get_by_role("link", name="What if", exact=True).click()
    assert "(Small-world, 50 nodes, mean degree 4" in board.loaded().text("#system-name")
    assert (board.box("epsilon").input_value(), board.text("#remarks")) == ("0.1", "")
    expect(board.page.locator("#plan-lines li")).to_have_count(
        0
    )  # Nobody has said that it can be steered.


def test_what_if_shares_its_system_with_networks_and_changes_nothing_on_explore(visit, quick):
    board = visit(quick)

    def go(name):
        board.page.get_by_role("link", name=name, exact=True).click()
        return board.loaded()

    board.open("?nodes=1000&epsilon=0.1")
    board.open("what-if?nodes=200").type("mu", "0.7").type("epsilon", "0.2").type("threshold", "30")
    assert go("Explore").box("epsilon").input_value() == "0.1"
    assert "mu=" not in board.page.url
    assert "mu=" not in go("Networks").page.url
    boxes = [board.box(name).input_value() for name in ("nodes", "epsilon", "threshold")]
    assert boxes == ["200", "0.2", "30"]
    board.type("threshold", "45")
    assert "random 3-regular, 200 nodes" in go("What if").text("#system-name")
    assert [board.box(name).input_value() for name in ("mu", "threshold")] == ["0.7", "45"]
