"""A notice stays for as long as it is true, and long enough to be read."""

from playwright.sync_api import expect


def skip_a_minute(board):
    """Playwright's own clock would stay installed in the browser that the tests share."""
    board.page.evaluate("""() => {
      const now = performance.now.bind(performance);
      performance.now = () => now() + 60_000;
    }""")
    return board


def test_a_notice_goes_with_the_next_change_once_there_was_time_to_read_it(board):
    notice = board.open("?nodes=1001&epsilon=a&mu=b&seed=c&model=d&view=e").page.locator("#remarks")
    board.type("alpha", "1.2")
    expect(notice).to_contain_text("N was rounded from 1,001")
    skip_a_minute(board).type("alpha", "nonsense")
    expect(notice).to_contain_text("N was rounded from 1,001")
    board.type("nodes", "1003")
    expect(notice).to_contain_text("N was rounded from 1,003")
    skip_a_minute(board).type("nodes", "2000")
    expect(notice).to_be_empty()


def test_the_rest_of_a_drag_does_not_remove_the_notice_that_it_caused(board):
    notice = board.open("networks?family=regular&degree=4&nodes=51").page.locator("#remarks")
    move = board.grab("degree")
    move(0)
    expect(notice).to_contain_text("N was rounded from 51")
    skip_a_minute(board)
    move(0.55)
    board.page.mouse.up()
    assert board.settle().box("degree").input_value() == "8"
    expect(notice).to_contain_text("N was rounded from 51")


def test_mu_was_left_as_it_is_goes_when_the_runs_give_a_best_mu(board):
    board.open("?nodes=2000&mu=0.3&seed=27")
    edits = [["aim", "cluster"], ["inspect", 2], ["run", "stop"], ["mu", "best"]]
    board.page.evaluate("edits => edits.forEach(edit => sandpile.edit(...edit))", edits)
    notice = board.page.locator("#remarks")
    expect(notice).to_contain_text("μ was left as it is")
    board.press("Resume")
    expect(notice).to_be_empty()


def test_a_crowded_server_says_so_until_the_crowd_has_gone(board):
    notice = board.open("?nodes=100").page.locator(".notice-crowded")
    expect(notice).to_be_hidden()

    def crowded(route):
        route.fulfill(json=route.fetch().json() | {"crowded": True})

    board.page.route("**/api/pages/explore", crowded, times=1)
    board.type("alpha", "1.2")
    expect(notice).to_contain_text("busy with many visitors")
    expect(notice).to_be_visible()
    expect(notice).to_be_hidden()
