import pytest
from playwright.sync_api import expect

from tests.browser.actions import PLAYER, play_until, reading


def sand(board):
    board.page.wait_for_function(f"{PLAYER}.sand && !{PLAYER}.moving")
    return board.page.evaluate(f"{PLAYER}.sand[0]")


def point_at(board, node):
    box = board.page.locator("#pile-0").bounding_box()
    x, y = board.page.evaluate(
        f"['x', 'y'].map(axis => sandpile.watching().stages[0][axis][{node}])"
    )
    board.page.mouse.move(box["x"] + x, box["y"] + y)


def test_clicking_previewing_stepping_and_replaying(board):
    board.open("watch?small-nodes=50&start=empty&epsilon=0.2&speed=12")
    point_at(board, 7)
    expect(board.page.locator("#stage-note-0")).to_contain_text("could topple 0 nodes")
    for _ in range(2):
        board.page.mouse.down()
        board.page.mouse.up()
    assert sand(board) == [2 * (node == 7) for node in range(50)]
    expect(board.page.locator("#stage-note-0")).to_contain_text("could topple 1 node")

    assert sand(board.press("Fill")) == [2] * 50
    after_one_wave = sand(board.press("One wave"))
    assert after_one_wave.count(0) == 1
    assert reading(board, "drops") == 0
    settled = sand(board.press("One drop"))
    assert max(settled) == 2
    assert reading(board, "largest") > 3
    board.press("Replay largest")
    assert "Replaying" in board.text("#stage-note-0")
    assert (sand(board), reading(board, "drops")) == (settled, 1)


def test_the_played_sand_is_the_servers_and_the_histogram_meets_theory(board):
    board.open("watch?small-nodes=1000&speed=5000").press("Play")
    play_until(board, 4000)
    played = board.page.evaluate(f"""() => {{
      const player = {PLAYER};
      while (player.round || player.ahead.length) {{
        player.round ? player.land() : player.begin(player.ahead.shift());
      }}
      return [player.sand, player.sandAhead];
    }}""")
    assert played[0] == played[1]
    traces = board.traces("histogram")
    assert traces["This pile"]["y"][:3] == pytest.approx(traces["Theory, N → ∞"]["y"][:3], abs=0.02)


def test_controls_respond_during_play_and_each_visitor_has_their_own_pile(visit):
    other, board = (visit().open("watch?speed=2000") for _ in range(2))
    untouched = sand(other)
    board.press("Play").type("epsilon", "0.5").choose("Honeycomb")
    play_until(board, 3000)
    assert reading(board, "load") < 1.25
    assert reading(board, "largest") < 60
    assert (sand(other), reading(other, "drops")) == (untouched, 0)


@pytest.mark.parametrize(("alpha", "winner"), [(1.5, 1), (1, 0)])
def test_the_duel_goes_as_the_teachers_guide_says(board, alpha, winner):
    board.open(f"watch?mode=duel&speed=5000&alpha={alpha}").press("Play")
    play_until(board, 2000)
    assert reading(board, "drops", 0) == reading(board, "drops", 1)
    assert reading(board, "largest", 0) > 2 * reading(board, "largest", 1)
    assert reading(board, "cost", winner) < reading(board, "cost", 1 - winner)


def test_the_keyboard_drops_a_grain(board):
    board.open("watch?start=empty")
    for key in ("ArrowUp", "ArrowLeft", "Enter"):
        board.page.locator("#pile-0").press(key)
    assert sum(sand(board)) == 1


@pytest.mark.parametrize(("motion", "moves"), [("reduce", False), ("no-preference", True)])
def test_reduced_motion_keeps_grains_still(visit, motion, moves):
    board = visit(reduced_motion=motion).open("watch?start=full&speed=1").press("One drop")
    pictures = board.page.evaluate(f"""async () => {{
      const seen = new Set();
      for (let frame = 0; frame < 6; frame++) {{
        {PLAYER}.progress = frame / 10;
        await new Promise(requestAnimationFrame);
        seen.add(document.getElementById("pile-0").toDataURL());
      }}
      return seen.size;
    }}""")
    assert (pictures > 1) == moves


def test_the_charts_go_on_following_the_run_after_a_reset(board):
    board.open("watch?mode=duel&speed=2000").press("Play")
    play_until(board, 20)
    board.press("Skip to stationary").press("Play")
    play_until(board, 1500)
    for plot in ("sizes", "earnings"):
        board.page.wait_for_function(f"document.getElementById('{plot}').data[0].x.at(-1) > 1400")
        values = [value for trace in board.traces(plot).values() for value in trace["y"]]
        low, high = board.page.evaluate(f"document.getElementById('{plot}').layout.yaxis.range")
        assert low <= min(values) < max(values) <= high
    assert "cuts its largest cascades short" in board.text("#stage-note-0")
    assert "Click a node" in board.text("#stage-note-1")


def test_a_demonstration_starts_slowly_pauses_and_is_kept_for_comparison(board):
    page = board.open("watch?start=empty&small-nodes=50&speed=400").page
    sand(board)
    page.evaluate("sandpile.edit('demonstrate', '')")
    page.wait_for_function(f"{PLAYER}.playing")
    assert page.evaluate(f"{PLAYER}.pace") < 10
    sand(board.type("speed", "5000"))
    assert reading(board, "drops") == 300
    board.press("Fill")
    page.wait_for_function("document.getElementById('load').data[1].name === 'From empty'")
    loads = board.traces("load")
    assert (loads["From full"]["y"], loads["From empty"]["y"][0]) == ([2], 0)
    assert loads["From empty"]["x"][-1] == 300
