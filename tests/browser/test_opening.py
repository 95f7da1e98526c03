"""A first visit."""

from playwright.sync_api import expect

from tests.browser.actions import assert_accessible


def test_from_one_grain_to_the_trade_off_by_keyboard(board):
    page = board.page
    page.goto(board.address)
    toppled, title = page.locator("#opening-pile [data-toppled]"), page.locator(".scene.shown h2")
    page.get_by_role("button", name="Drop a grain").focus()
    expect(page.locator("#headline")).to_be_hidden()
    assert_accessible(page)

    page.keyboard.press("Enter")
    expect(title).to_have_text("The node topples")
    assert toppled.count() == 1
    page.keyboard.press("Enter")
    expect(title).to_contain_text("A cascade of")
    assert 10 < toppled.count() <= int(title.inner_text().split()[3])

    page.keyboard.press("Enter")
    expect(board.thumb("mu")).to_be_visible()
    expect(board.thumb("epsilon")).to_be_hidden()
    assert "cascades on 5% of drops" in board.press("Try μ = 0.05").text("#headline")
    assert [name for name in board.traces("cost") if "μ*" in name] == ["μ*, power law"]
    assert "Critical line" in board.press("Show everything").loaded().traces("phase")
    assert "μ*, tipping point" in board.traces("cost")
    expect(board.open().page.locator(".opening")).to_be_hidden()


def test_a_link_goes_straight_to_its_view_and_the_opening_can_be_skipped(board):
    expect(board.open("?mu=0.2&nodes=1000").page.locator(".opening")).to_be_hidden()
    board.page.get_by_role("link", name="New here?").click()
    assert "cascades on 20% of drops" in board.press("Skip").loaded().text("#headline")


def test_replaying_the_opening_keeps_the_settings(board):
    page = board.open("watch?small-nodes=50").type("epsilon", "0.1").page
    for exponent in ("1.2", "1.3"):  # From another page, and then from Explore itself.
        settings = page.url
        page.get_by_text("Lessons", exact=True).click()
        page.get_by_role("link", name="First: what is a sandpile?").click()
        expect(page.get_by_role("button", name="Drop a grain")).to_be_visible()
        assert board.press("Skip").loaded().box("epsilon").input_value() == "0.1"
        assert "watch" in settings or page.url == settings
        board.type("alpha", exponent)
