"""Frozen curves, and Back."""

from playwright.sync_api import expect

RANGES = (
    "['distribution', 'cost'].map(id => ['x', 'y'].map(a => window[id].layout[a + 'axis'].range))"
)


def test_a_ghost_keeps_the_curves_and_the_axes(board):
    before = board.open("?nodes=1000&mu=0.5").traces("distribution")["Mechanistic"]
    ranges = board.page.evaluate(RANGES)
    after = board.press("Freeze").type("epsilon", "0.005").traces("distribution")
    assert after["Frozen: Mechanistic"]["y"] == before["y"] != after["Mechanistic"]["y"]
    assert board.page.evaluate(RANGES) == ranges
    assert "ε = 0.05, μ = 0.5" in board.text("#ghost-caption")

    move = board.grab("mu")
    for share in (0.4, 0.3):
        move(share)
    expect(board.page.locator("#distribution .sketch [data-uid^=ghost]").first).to_be_attached()
    board.page.mouse.up()
    assert board.settle().press("Fit both").page.evaluate(RANGES)[0][0][1] > ranges[0][0][1]

    assert "Frozen: Mechanistic" not in board.choose("Tail").traces("distribution")
    assert "Frozen: Now" not in board.press("Unfreeze").traces("cost")


def test_a_frozen_phase_diagram_holds_both_points_and_its_caption_goes_with_the_ghosts(board):
    before = board.open("?nodes=1000&mu=0.5").traces("phase")
    board.press("Freeze")
    for epsilon in (0.01, 0.2):
        traces = board.type("epsilon", str(epsilon)).traces("phase")
        frozen, now = traces["Frozen: Mechanistic"], traces["Mechanistic"]
        assert (frozen["x"], frozen["y"]) == ([0.05], before["Mechanistic"]["y"])
        assert now["x"] == [epsilon]
        x, y = board.page.evaluate("['x', 'y'].map(a => phase._fullLayout[a + 'axis'].range)")
        assert all(x[0] < own["x"][0] < x[1] and y[0] < own["y"][0] < y[1] for own in (frozen, now))
        assert traces["Critical line"]["x"][-1] == x[1]

    caption = board.page.locator("#ghost-caption")
    board.press("Enlarge or restore: Cascades").choose("Tail")
    expect(caption).to_be_hidden()
    board.choose("Chance")
    expect(caption).to_contain_text("ε = 0.05")
    board.press("Unfreeze")
    expect(caption).to_be_hidden()


def test_back_undoes_one_finished_edit_and_a_drag_is_one(board):
    page = board.open("?nodes=1000&mu=0.5").page
    first, entries = board.text("#headline"), page.evaluate("history.length")
    second = board.type("epsilon", "0.1").text("#headline")
    move = board.grab("mu")
    for share in (0.5, 0.4, 0.3, 0.2):
        move(share)
        page.wait_for_timeout(200)
    page.mouse.up()
    board.settle().type("alpha", "nonsense")
    assert page.evaluate("history.length") == entries + 2

    page.evaluate("window.isSameDocument = true")
    page.go_back()
    assert (board.settle().text("#headline"), board.box("mu").input_value()) == (second, "0.5")
    page.go_back()
    assert (board.settle().text("#headline"), board.box("epsilon").input_value()) == (first, "0.05")
    page.go_forward()
    assert board.settle().text("#headline") == second
    assert page.evaluate("window.isSameDocument")


def test_back_on_other_pages(board):
    for path, box in [("what-if?nodes=200&s1.mu=0.2", "epsilon"), ("networks?nodes=50", "nodes")]:
        before = board.open(path).box(box).input_value()
        board.type(box, "0.2" if box == "epsilon" else "80").page.go_back()
        expect(board.settle().box(box)).to_have_value(before)
