from playwright.sync_api import expect

from tests.browser.actions import assert_same_sand, fields, play_until


def test_a_duel_plays_moved_grains_as_the_server_does(board):
    page = board.open("watch?mode=duel&small-nodes=100&speed=5000&suppress-aim=choices").page
    page.locator(".field-trigger-aim .mantine-Select-input").click()
    page.get_by_role("option", name="Rule: move grains").click()
    assert fields(board.settle(), 0) == ["Pile A", "Placement", "Nodes tried k"]
    assert fields(board, 1) == ["Pile B", "Placement", "Moves a drop", "Nodes inspected K"]
    expect(page.locator("#help-trigger-aim")).to_be_visible()

    play_until(board.press("Play"), 50)
    expect(page.locator(".key-moved").locator("visible=true")).to_have_count(1)
    assert_same_sand(page)
