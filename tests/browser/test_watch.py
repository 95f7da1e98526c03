import pytest
from playwright.sync_api import expect

from tests.browser.actions import PLAYER, assert_same_sand, play_until, reading, shows_colour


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
    point_at(board, 7)
    board.page.mouse.down()
    board.page.mouse.up()
    assert sand(board) == [2 + (node == 7) for node in range(50)]
    expect(board.page.locator("#stage-note-0")).to_contain_text("Step with One wave")
    toppling = sand(board.press("One wave")).count(3)
    assert f"Wave 2: {toppling} topplings, {1 + toppling} so far" in board.text("#stage-note-0")
    board.page.locator("#pile-0").click()
    assert (max(sand(board)), reading(board, "drops")) == (2, 1)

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
    board.open(f"watch?mode=duel&speed=5000&alpha={alpha}")
    expect(board.page.locator("#duel-lead")).to_contain_text("Too few drops")
    board.press("Play")
    play_until(board, 2000)
    assert reading(board, "drops", 0) == reading(board, "drops", 1)
    assert reading(board, "largest", 0) > 2 * reading(board, "largest", 1)
    assert reading(board, "cost", winner) < reading(board, "cost", 1 - winner)
    expect(board.page.locator("#duel-lead")).to_contain_text(f"{'AB'[winner]} wins, as")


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


def test_the_charts_and_the_verdict_follow_the_run_after_a_reset(board):
    board.open("watch?mode=duel&trigger-mu=0.9&speed=5000").press("Play")
    play_until(board, 20)
    board.press("Skip to stationary").press("Play")
    play_until(board, 2000)
    for plot in ("sizes", "earnings"):
        board.page.wait_for_function(f"document.getElementById('{plot}').data[0].x.at(-1) > 1400")
        values = [value for trace in board.traces(plot).values() for value in trace["y"]]
        low, high = board.page.evaluate(f"document.getElementById('{plot}').layout.yaxis.range")
        assert low <= min(values) < max(values) <= high
    elsewhere = board.page.locator("#duel-elsewhere")
    expect(elsewhere).to_contain_text("This small pile is the reason")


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


def test_a_plan_is_marked_on_the_pile_that_is_played(visit, quick):
    plan = "network=sample&protect=3,17&changes=add-0-55,remove-9"
    board = visit(quick).open(f"watch?v=3&{plan}&speed=2000").press("Play")
    play_until(board, 200)
    keys = board.page.locator(".stage-0 .key").locator("visible=true").all_inner_texts()
    assert keys[-3:] == ["protected", "added", "taken out"]
    assert shows_colour(board, "--scenario-1")
    assert_same_sand(board.page)


def test_how_often_holds_every_cascade_and_a_long_run_is_kept_within_bounds(visit, quick):
    board = visit(quick).open("watch?small-nodes=200&start=full&epsilon=0.005&speed=5000")
    play_until(board.press("Play"), 0)
    assert reading(board, "largest") > 1000
    board.page.wait_for_function("document.getElementById('histogram').data[0].x.at(-1) > 1000")
    points = board.traces("histogram")["This pile"]
    layout = board.page.evaluate("document.getElementById('histogram').layout")
    assert max(points["x"]) < 10 ** layout["xaxis"]["range"][1]
    assert min(points["y"]) > 10 ** layout["yaxis"]["range"][0]

    size, first, last = board.page.evaluate("""() => {
      const record = new sandpile.Record(0);
      for (let size = 1; size <= 1_200_000; size++) record.add({ size, cost: 1, moves: [] }, 1);
      const { x, y } = record.series("sizes").meta.export();
      const bytes = Object.values(record.log.columns).reduce((sum, own) => sum + own.byteLength, 0);
      return [bytes, [x[0], y[0]], [x.at(-1), y.at(-1)]];
    }""")
    assert (size, first, last) == (10_000_000, [700_001] * 2, [1_200_000] * 2)
