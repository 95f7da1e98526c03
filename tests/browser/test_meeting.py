"""What if in a meeting: its first screen, undo, errors in view, and the printed brief."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import assert_accessible, downloaded, first_screen
from tests.browser.driving import LAPTOP, PHONE
from tests.browser.maps import Map
from tests.published import DATA

SAMPLE = "what-if?system=network%3Dsample%26of%3Ddamage%26threshold%3D1000"


def finished(board):
    board.page.wait_for_selector("#page[data-run=longest][data-map=risk]")
    return board.settle()


def lines(board):
    return board.page.locator("#plan-lines span")


@pytest.mark.parametrize(
    ("path", "cards"),
    [(SAMPLE, 2), ("what-if?nodes=500&threshold=120&aiming=off&node-price=0.02", 3)],
)
def test_the_first_screen_has_the_map_the_cards_and_little_else(visit, quick, path, cards):
    page = finished(visit(quick).open(path)).page
    controls, words = first_screen(page)
    assert 12 < controls <= 20
    assert 60 < words <= 200
    shown = page.locator(".card, #risk-map canvas, #trade-off").locator("visible=true")
    expect(shown).to_have_count(cards + 2)
    for part in shown.all():
        expect(part).to_be_in_viewport(ratio=0.99)
    assert_accessible(page)


def test_edits_are_undone_to_any_depth_and_outlast_a_reload_back_and_a_shared_link(visit, quick):
    board = finished(visit(quick).open(SAMPLE))
    drawn, page = Map(board, "risk-map"), board.page
    expect(page.locator("#undo-button")).to_be_hidden()
    drawn.find("Pellaby").press("Protect").find("Orlards").press("Take out")
    expect(page.locator("#plan-effect")).to_contain_text("That leaves out the nodes lost.")
    own = ["Protect Pellaby", "Take out Orlards"]
    assert "Undo brings them back" in finished(board).press("Make it my plan").text("#remarks")
    expect(lines(board)).to_have_count(10)
    board.press("Dismiss").page.locator(".card-alone").click()
    expect(page.locator(".card-alone")).to_have_attribute("aria-pressed", "true")

    shared, adopted = board.settle().page.url.removeprefix(quick), lines(board).all_inner_texts()
    page.reload()
    expect(lines(board.loaded().press("Undo"))).to_have_text(own)
    expect(lines(board.press("Withdraw: Protect Pellaby"))).to_have_text(own[1:])
    page.keyboard.press("Control+z")
    expect(lines(board)).to_have_text(own)
    expect(lines(board.settle().press("Undo"))).to_have_text(own[:1])
    expect(lines(board.press("Undo"))).to_have_count(0)
    expect(page.locator("#undo-button")).to_be_hidden()
    page.go_back()
    expect(lines(board)).to_have_text(own[:1])

    friend = visit(quick).open(shared)
    expect(lines(friend)).to_have_text(adopted)
    expect(friend.page.locator(".card-alone")).to_have_attribute("aria-pressed", "true")


def test_a_new_tab_on_networks_resumes_the_system_and_so_keeps_the_plan(visit, quick):
    board = finished(visit(quick).open(SAMPLE))
    Map(board, "risk-map").find("Pellaby").press("Protect")
    board.page.evaluate("sessionStorage.clear()")
    expect(board.open("networks").page.locator("#summary")).to_contain_text("sample grid")
    board.settle().page.get_by_role("link", name="What if", exact=True).click()
    expect(lines(board.loaded())).to_have_text(["Protect Pellaby"])


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_an_error_is_brought_into_view(visit, quick, size):
    board = visit(quick).open("what-if?nodes=100&count=0&steering=off")
    board.page.set_viewport_size(size)
    for name in ("seed", "node-buy"):
        board.page.evaluate("name => sandpile.edit(name, 'lots')", name)
        if name == "node-buy":  # Its box is not shown until damage has a cost.
            expect(board.page.locator("#remarks")).to_contain_text("must be a number")
        else:
            expect(board.page.locator(f"#error-{name}")).to_be_in_viewport()
    assert board.type("threshold", "1 million").box("threshold").input_value() == "1000000"
    assert board.type("threshold", "auto").text("#error-threshold") == ""


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_file_opens_through_load_and_can_be_undone(visit, quick, version):
    board = visit(quick).open("what-if?nodes=100&count=0&steering=off")
    with board.page.expect_file_chooser() as chooser:
        board.press("Load")
    chooser.value.set_files(DATA / f"scenarios-v{version}.json")
    expect(lines(board).first).to_contain_text("Steer load")
    expect(board.page.get_by_role("switch", name="Steer load")).to_be_checked()
    assert "100 nodes" in board.settle().press("Undo").text("#system-name")


def test_a_crowded_brief_prints_on_one_page_and_its_labels_do_not_overlap(visit, quick, tmp_path):
    board = visit(quick).open(SAMPLE)
    edits = [
        *(("lever", name) for name in ("links", "steering")),
        *(("count", "40"), ("cut", "20"), ("node-buy", "90M"), ("capital", "5bn")),
        *(("ceiling", "100%"), ("aiming", "off"), ("name", "W" * 40)),
        *(("epsilon-low", "0.04"), ("epsilon-high", "0.06"), ("fit", "A long fit. " * 25)),
        *(("map", ["protect", node, None]) for node in range(50, 80)),
    ]
    finished(board).page.evaluate("edits => edits.forEach(edit => sandpile.edit(...edit))", edits)
    finished(board.settle())
    labels = [own.bounding_box() for own in board.page.locator("#trade-off .annotation-text").all()]
    assert len(labels) >= 3
    for index, a in enumerate(labels):
        for b in labels[:index]:
            apart = [
                a[at] + a[length] <= b[at] or b[at] + b[length] <= a[at]
                for at, length in (("x", "width"), ("y", "height"))
            ]
            assert any(apart)
    saved = downloaded(board, lambda: board.press("Brief")).rename(tmp_path / "brief.html")
    reader = visit(saved.as_uri()).page
    reader.goto(saved.as_uri())
    assert_accessible(reader)
    assert "more in the appendix" in reader.inner_text("#brief")
    reader.evaluate("document.getElementById('appendix').remove()")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", reader.pdf(format=paper))) == 1
