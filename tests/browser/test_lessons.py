"""Walk every lesson, and hold what it says to the numbers on the screen."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from btw_app.layouts.components import glossary, lessons
from tests.browser.actions import PLAYER, reading
from tests.browser.driving import PHONE


def fact(board, name):
    lines = board.page.locator("#distribution .annotation tspan").all_text_contents()
    line = next(line for line in lines if line.startswith(name))
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*\.?\d*", line)]


def self_organisation(board):
    for step, speed in [("From empty", "4000"), ("From full", "5000")]:
        board.press(step).type("speed", speed)  # A new speed ends the slow start.
        board.page.wait_for_function(f"{PLAYER}.records[0]?.drops >= 1200 && !{PLAYER}.moving")
        assert reading(board, "load") == pytest.approx(1.4, abs=0.1)
    curves = board.settle().traces("load")
    assert [curves[start]["y"][0] for start in ("From empty", "From full")] == [0, 2]
    return "near 1.4"


def cutoff(board):
    (before,) = fact(board, "Cutoff")
    (after,) = fact(board.press("Set ε = 0.005"), "Cutoff")
    assert 65 < after / before < 75
    line = board.traces("distribution")["Exact"]
    ends = np.interp(np.log([30, 600]), np.log(line["x"]), np.log(line["y"]))
    assert (ends[1] - ends[0]) / np.log(20) == pytest.approx(-1.5, abs=0.05)
    return "About seventy times"


def mean_size(board):
    before = fact(board.wait_for_run("done"), "Mean per drop"), fact(board, "Cutoff")
    after = (
        fact(board.press("Set μ = 0.1").wait_for_run("done"), "Mean per drop"),
        fact(board, "Cutoff"),
    )
    assert before[0] + after[0] == pytest.approx([1 / 0.15] * 4, abs=0.03)
    assert after[1][0] > 50 * before[1][0]
    return "stays at 1/(3ε)"


def criticality(board):
    def distance():
        traces = board.traces("phase")
        line, dot = traces["Critical line"], traces["Mechanistic"]
        return np.interp(dot["x"][0], line["x"], line["y"]) - dot["y"][0]

    start = distance()
    board.press("Set μ = 0.2")
    middle = distance()
    board.press("Set μ = 0.01")
    assert 0 < distance() < start / 50 < middle < start
    assert re.search(r"has \d+,\d{3} topplings", board.text("#headline"))
    return "almost onto the line"


def optimum(board):
    def star():
        return board.traces("cost")["μ*, power law"]["x"][0]

    now = board.press("Go to μ*").traces("cost")
    assert now["Now"]["y"][0] == pytest.approx(min(now["Power law"]["y"]), abs=1e-5)
    before = star()
    board.press("Set α = 1.6")
    assert 0.1 < before < star() < 0.9
    return "rises with α"


def model_and_reality(board):
    rows = board.press("Set ε = 0.01").wait_for_run("done").table("state-table").values()

    def largest(column):
        return max(abs(float(row[column].split("±")[-1].replace("−", "-"))) for row in rows)

    assert largest("Sim. − mech.") > max(0.03, 20 * largest("Simulated"))
    assert largest("Sim. − exact") < 0.002
    return "over 0.03"


def coupling(board):
    expect(board.page.locator("#note-coupling")).to_contain_text("both together")
    curves = board.press("Set p = 0.075").press("Set p = 0.5").traces("coupling")
    side = dict(zip(*(curves["One side (A)"][axis] for axis in "xy"), strict=True))
    assert 2.5 < side[0] / side[0.075] < 3.5
    assert (side[0] + side[0.075]) / 2 < side[0.5] < side[0]
    assert curves["Both together"]["y"] == sorted(curves["Both together"]["y"])
    return "about three times safer"


def game(board):
    notice = board.press("Take a new pile").page.locator(".lesson details")
    expect(notice.locator("p")).to_be_hidden()  # It waits for the round to be played.
    notice.locator("summary").click()
    return "Avoiding every cascade loses"  # tests/dashboard/test_watch_game.py plays it out.


CHECKS = [self_organisation, cutoff, mean_size, criticality, optimum, model_and_reality]
CHECKS += [coupling, game]


def test_every_lesson(board):
    board.open(lessons.first_link())
    for check, name in zip(CHECKS, lessons.LESSONS, strict=True):
        board.page.wait_for_url(f"**lesson={name}")
        board.page.wait_for_selector("#page[data-server=ready]")
        board.press("We have predicted").loaded()
        expect(board.page.get_by_role("link", name="Start again")).to_be_hidden()
        notice = board.page.locator(".lesson details p")
        expect(notice).to_be_hidden()
        expect(notice).to_contain_text(check(board))
        expect(notice).to_be_visible()
        if check is not CHECKS[-1]:
            board.page.get_by_role("link", name="Next").click()
    board.press("Close")
    assert "lesson" not in board.page.url
    expect(board.open().page.locator(".opening")).to_be_hidden()


def test_a_lesson_hides_its_answer_until_the_class_has_predicted(board):
    board.page.set_viewport_size(PHONE)
    board.open("?lesson=optimum")
    answers = [board.page.locator(own) for own in ("#headline strong >> nth=0", "#use-best")]
    for hidden in (*answers, board.page.get_by_text("Go to μ*")):
        expect(hidden).to_be_hidden()
    assert not any(name.startswith(("μ*", "Limit")) for name in board.traces("cost"))
    assert "μ*" not in board.page.locator("#cost").text_content()

    board.press("We have predicted").press("Go to μ*")
    for shown in answers:
        expect(shown).to_be_visible()
    assert "μ*, power law" in board.traces("cost")
    expect(board.page.locator("#cost")).to_be_in_viewport(ratio=0.99)

    assert "Attractors" not in board.open("?lesson=criticality").traces("phase")
    assert "Attractors" in board.press("We have predicted").traces("phase")

    board.page.goto(f"{board.address}?lesson=model-and-reality")
    board.page.wait_for_selector("#state-table td", state="attached")
    expect(board.page.locator("#state-table td").first).to_be_hidden()


def test_a_question_is_not_asked_of_other_settings_after_back_or_a_reload(board):
    page = board.open("?lesson=optimum").press("We have predicted").press("Go to μ*").page
    again, asking = page.get_by_role("link", name="Start again"), page.locator("[data-predicted]")
    page.go_back()
    expect(again).to_be_hidden()
    page.go_forward()
    expect(again).to_be_visible()
    page.reload()
    assert board.loaded().box("mu").input_value() == "0.292"
    expect(asking).to_be_hidden()
    again.click()
    expect(asking).to_be_visible()
    assert board.loaded().box("mu").input_value() == "0.05"
    expect(again).to_be_hidden()


def test_play_pauses_in_the_first_lesson_as_its_text_says(board):
    board.open("watch?lesson=self-organisation").press("We have predicted").press("Play")
    board.type("speed", "5000").page.wait_for_function(f"{PLAYER}.drops > 0 && !{PLAYER}.moving")
    assert reading(board, "drops") == 1200


@pytest.mark.parametrize("size", [PHONE, {"width": 1920, "height": 1080}])
def test_the_first_lesson_keeps_the_pile_and_its_chart_in_view(board, size):
    board.open("watch?lesson=self-organisation").press("Present").page.set_viewport_size(size)
    board.press("We have predicted").press("From empty")
    for part in ("#pile-0", "#load"):
        expect(board.page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_pointing_at_a_symbol_explains_it(board):
    board.open("?nodes=1000")
    tip = board.page.get_by_role("tooltip")
    for symbol in board.page.locator("var:visible").all():
        symbol.hover()
        expect(tip).to_have_text(glossary.SYMBOLS[symbol.get_attribute("data-symbol")])
    board.page.locator("#state-table tbody th").first.hover(position={"x": 6, "y": 8})
    expect(tip).to_have_text(glossary.SYMBOLS["ψ"])
    title = board.page.locator("#phase .xtitle").bounding_box()
    board.page.mouse.move(title["x"] + title["width"] - 3, title["y"] + 7)
    expect(tip).to_have_text(glossary.SYMBOLS["ε"])
    board.page.locator("#headline strong").last.hover(position={"x": 4, "y": 8})
    expect(tip).to_have_text(glossary.SYMBOLS["μ*"])
    headline = board.page.locator("#headline").bounding_box()
    assert tip.bounding_box()["y"] >= headline["y"] + headline["height"]


def test_presenting_enlarges_type_and_keeps_the_way_around(board):
    def type_size():
        return board.page.evaluate("document.getElementById('phase').layout.font.size")

    board.open("?nodes=1000")
    before = type_size()
    board.press("Present").page.wait_for_timeout(300)
    expect(board.page.locator("#fold-method")).to_be_hidden()
    for kept in ("Lessons", "Glossary", "Networks", "nodes with i grains"):
        expect(board.page.get_by_text(kept).first).to_be_visible()
    assert type_size() >= 1.2 * before
    aside = board.page.get_by_text("Beyond models")
    expect(aside).to_have_count(0)
    board.page.keyboard.press("Escape")
    expect(aside.first).to_be_visible()
    expect(board.page.locator("#fold-method")).to_be_visible()
