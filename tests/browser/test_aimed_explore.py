import pytest

from tests.browser.actions import downloaded


def test_choosing_an_aim_and_using_its_best_mu(board):
    board.open("?nodes=5000&mu=0.3&inspect=4")
    board.reveal(board.page.locator(".field-aim input").first).click()
    board.page.get_by_role("option", name="Largest cluster", exact=True).click()
    board.settle().wait_for_run("done").press("Use aimed μ*").wait_for_run("done")
    assert 0.16 <= float(board.box("mu").input_value()) <= 0.22
    # A separate simulator gives −0.528 at μ = 0.15, a little to the left of the dip.
    assert board.traces("cost")["Now"]["y"] == pytest.approx([-0.535], abs=0.008)
    assert "(simulated on 5,000 nodes)" in board.text("#headline")
    for part in (".sidebar", ".results"):
        assert board.page.locator(part).evaluate("e => e.scrollHeight <= e.clientHeight")

    board.page.locator(".panel-cost summary").click()
    sheet = downloaded(board, board.page.locator("[data-export=cost][data-format=csv]").click)
    for series in ("Paper's control, mechanistic model", "Aimed, simulated on 5,000 nodes"):
        assert series in sheet.read_text(encoding="utf-8")
