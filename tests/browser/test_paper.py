import pytest

from tests.browser.driving import LAPTOP, PHONE


@pytest.mark.parametrize("window", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_a_link_opens_at_its_section_and_back_returns_from_a_jump(board, window):
    page = board.page
    page.set_viewport_size(window)

    def top(name):
        return page.locator(f"#section-{name}").bounding_box()["y"]

    def go(direction):
        direction()
        board.settle()

    board.open("paper#section-sm12")
    assert 0 <= top("sm12") < 100
    page.mouse.move(window["width"] - 8, 300)
    page.mouse.wheel(0, -250)
    board.settle()
    place, address = top("sm12"), page.url
    assert place > 200
    # A real click would first scroll a phone up to Contents.
    page.locator('a[href="#section-fig2"]').dispatch_event("click")
    assert 0 <= top("fig2") < 100
    board.type("fig2-mu", "0.5")
    assert page.url.endswith("#section-fig2")
    assert "Not the paper's settings" in board.text("#verdict-fig2")

    go(page.go_back)
    assert board.box("fig2-mu").input_value() == "0.05"
    go(page.go_back)
    assert (page.url, top("sm12")) == (address, pytest.approx(place, abs=2))
    go(page.go_forward)
    assert -window["height"] < top("fig2") < 100
