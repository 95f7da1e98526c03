"""Files to take away: interactive figures, the opening's pile, pictures and Watch's data."""

import csv
import io
from xml.etree import ElementTree

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.actions import downloaded, exported, play_until, reading
from tests.browser.driving import PHONE, serving

FRAME = {"width": 760, "height": 500}
# Each gives the sentence, the notes, and the simulated points as shares of the plotting area.
LIVE = """() => {
  const { data, _fullLayout: { xaxis, yaxis } } = document.getElementById("distribution");
  const { x, y } = data.find(({ name }) => name === "Simulated");
  return [
    document.getElementById("headline").textContent,
    [...document.querySelectorAll("#distribution .annotation")].map((note) => note.textContent),
    x.flatMap((_, i) => [xaxis.c2p(x[i]) / xaxis._length, yaxis.c2p(y[i]) / yaxis._length]),
  ];
}"""
EXPORTED = """(body) => {
  const area = body.querySelector("#chart svg svg").viewBox.baseVal;
  const points = [...body.querySelectorAll("[data-name=Simulated] > path")];
  const places = points.map((point) => point.transform.baseVal[0].matrix);
  return [
    body.querySelector("#sentences .shown").textContent,
    [...body.querySelectorAll("#chart [data-name=Simulated] ~ text")].map((own) => own.textContent),
    places.flatMap(({ e, f }) => [(e - area.x) / area.width, (f - area.y) / area.height]),
  ];
}"""


@pytest.fixture(scope="module")
def quick():
    with serving(BTW_MAX_DROPS="5000") as address:
        yield address


def assert_fits_and_is_accessible(page):
    for size, scheme in ((PHONE, "dark"), (FRAME, "light")):
        page.set_viewport_size(size)
        page.emulate_media(color_scheme=scheme)
        assert [found["id"] for found in Axe().run(page).response["violations"]] == []
        root = page.locator("html")
        assert root.evaluate("e => ({ width: e.scrollWidth, height: e.scrollHeight })") == size


def test_a_figure_offline_in_a_frame_shows_the_live_pages_numbers(visit, quick, tmp_path):
    board = visit(quick).open("?epsilon=0.1&nodes=1000&panel=distribution")
    board.reveal(board.page.locator("[data-export-figure=distribution]")).click()
    choice = board.page.locator("#offer").get_by_role("button", name="Cascade chance μ")
    path = downloaded(board, choice.click).rename(tmp_path / "figure.html")
    assert path.stat().st_size < 2_000_000
    expect(board.page.locator("dialog[open]")).to_have_count(0)

    course = tmp_path / "course.html"
    course.write_text('<iframe src="figure.html" width="760" height="500"></iframe>')
    reader = visit(tmp_path.as_uri()).page  # A request to anywhere else fails the test.
    reader.goto(course.as_uri())
    frame = reader.frame_locator("iframe")
    slider = frame.get_by_role("slider", name="Cascade chance μ")
    expect(slider).to_have_attribute("aria-valuetext", "0.25")
    slider.press("Home")
    sentences = set()
    for _ in range(stops := int(slider.get_attribute("max")) + 1):
        sentence, notes, points = frame.locator("body").evaluate(EXPORTED)
        board.type("mu", frame.locator("#value").inner_text()).wait_for_run("longest")
        assert board.page.evaluate(LIVE) == [sentence, notes, pytest.approx(points, abs=1e-3)]
        sentences.add(sentence)
        slider.press("ArrowRight")
    assert len(sentences) == stops > 10

    reader.goto(path.as_uri())
    assert "N = 1,000. Seed 1." in reader.locator("#settings").inner_text()
    assert_fits_and_is_accessible(reader)


def test_the_openings_pile_steps_and_plays_offline(visit, quick, tmp_path):
    page, path = visit(tmp_path.as_uri()).page, tmp_path / "pile.html"
    path.write_bytes(page.request.get(f"{quick}api/export/pile").body())
    page.goto(path.as_uri())
    assert_fits_and_is_accessible(page)
    page.get_by_role("button", name="Step").press("Enter")
    expect(page.locator("#count")).to_have_text("Drop 1: 0 topplings so far")
    page.keyboard.press("Enter")
    expect(page.locator("#count")).to_have_text("Drop 1: 1 toppling")
    page.get_by_role("button", name="Play").press("Enter")
    expect(page.locator("#play")).to_have_text("Play again")
    size = page.locator(".shown h2").inner_text().removeprefix("A cascade of ")
    expect(page.locator("#count")).to_have_text(f"Drop 2: {size}")


def test_a_picture_has_its_settings_and_lists_only_what_is_drawn(visit, quick):
    board = visit(quick).open("?epsilon=0.1&mu=0.2&nodes=1000&panel=distribution")
    assert board.traces("distribution")["Ansatz"]["visible"] == "legendonly"
    text = " ".join(ElementTree.fromstring(exported(board, "distribution", "svg")).itertext())
    assert all(part in text for part in ("Mechanistic", "epsilon=0.1", "mu=0.2", "seed=1"))
    assert "Ansatz" not in text


def test_watchs_data_has_every_drop(visit, quick):
    board = visit(quick)
    play_until(board.open("watch?epsilon=0.3&speed=1000").press("Play"), 450)  # Plots keep 400.
    sheet = exported(board, "sizes", "csv").decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(sheet)))
    assert [int(row["x"]) for row in rows] == list(range(1, int(reading(board, "drops")) + 1))
    assert max(int(row["y"]) for row in rows) == reading(board, "largest")
    assert {row["y_name"] for row in rows} == {"Size"}
