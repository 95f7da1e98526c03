from playwright.sync_api import expect

from btw_app.callbacks.pages.watch import game
from btw_app.layouts.pages.watch.game import DROPS
from tests.browser.actions import PLAYER
from tests.browser.driving import PHONE


def click(board, node, pile=0):
    x, y = board.page.evaluate(f"""() => {{
      const {{ canvas, x, y }} = sandpile.watching().stages[{pile}];
      const {{ left, top }} = canvas.getBoundingClientRect();
      return [left + x[{node}], top + y[{node}]];
    }}""")
    board.page.mouse.click(x, y)


def play_round(board):
    """Use up the grains, mostly without the slow mouse, and click once more to no effect."""
    board.page.wait_for_function(f"{PLAYER}.sand && sandpile.watching().stages[0].look")
    click(board, 5)
    assert board.page.evaluate(f"{PLAYER}.roots.at(-1)") == 5
    board.page.evaluate(f"for (let i = 1; i < {DROPS}; i++) {PLAYER}.dropOn(7 * i % 48)")
    click(board, 5)
    expect(board.page.locator("#verdict-place")).to_contain_text("You came")
    return board.page.evaluate(f"{PLAYER}.roots")


def test_a_round_is_played_judged_reloaded_and_played_again(board):
    page = board.open("watch?mode=game").page
    expect(page.locator("#game-progress")).to_have_text(f"{DROPS} of {DROPS} grains left")
    click(board, 3, pile=1)
    assert page.evaluate(f"{PLAYER}.roots") == []
    for key in ("ArrowUp", "Enter"):
        page.locator("#pile-0").press(key)
    expect(page.locator("#game-progress")).to_contain_text(f"{DROPS - 1} of")

    scores = game.outcome_of(game.Round(1, play_round(board))).scores
    shown = [board.text(f"#score-{pile}").replace("−", "-") for pile in range(3)]
    assert shown == [f"{score:.1f}" for score in scores]
    assert "on this pile" in board.text("#verdict-1")

    page.reload()
    expect(page.locator("#verdict-place")).to_contain_text("You came")
    assert [board.text(f"#score-{pile}").replace("−", "-") for pile in range(3)] == shown

    page.set_viewport_size(PHONE)
    board.press("Play again")
    expect(page.locator("#verdict-place")).to_be_empty()
    page.locator("#pile-0").scroll_into_view_if_needed()
    play_round(board)
    assert "Over 2 rounds" in board.text("#verdict-2")
    assert page.locator(".scoreboard .listing").evaluate(
        "box => box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight"
    )
