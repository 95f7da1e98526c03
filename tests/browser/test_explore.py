"""Move each control, and compare what is plotted with published values or the library's."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from btw_app.layouts.settings.pile import PileSettings
from btw_core import PowerCost, TippingCost, cost_curve, simulate, solve
from tests.browser.actions import first_screen
from tests.browser.driving import PHONE, serving
from tests.published import REFERENCE

SMALL = "?nodes=1000"


def assert_draws(board, state, of="size", view="pmf", name="Mechanistic"):
    line = board.traces("distribution")[name]
    assert len(line["x"]) > 10
    assert_allclose(line["y"], getattr(state.law(of), view)(line["x"]), rtol=1e-9)


def assert_prices(board, epsilon, cost, name, model="mechanistic"):
    traces, curve = board.traces("cost"), cost_curve(epsilon, cost, model=model)
    assert traces[f"μ*, {name.lower()}"]["x"] == pytest.approx([curve.mu_star])
    assert_allclose(np.interp(curve.mu, traces[name]["x"], traces[name]["y"]), curve.cost)


def test_first_view_shows_the_papers_case_and_simulates_it(board):
    board.open("?v=2").wait_for_run("done")
    case = REFERENCE["states"][0]
    traces, table = board.traces("distribution"), board.table("state-table")
    assert traces["Mechanistic"]["y"][:4] == pytest.approx(case["size_pmf"][:4])
    assert traces["Simulated"]["y"][:3] == pytest.approx([0.07715, 0.06482, 0.05111], abs=5e-4)
    assert (table["ψ₂"]["Mechanistic"], table["ψ₂"]["Exact"]) == ("0.51183", "0.52997")
    simulated, error = map(float, table["ψ₂"]["Simulated"].split("±"))
    assert simulated == pytest.approx(0.52997, abs=4 * error)
    difference = float(table["ψ₂"]["Sim. − mech."])
    assert difference == pytest.approx(simulated - 0.51183, abs=2e-5)
    assert re.search(r"53%.*281.*−0\.271.*exact.*mechanistic.*0\.292", board.text("#headline"))
    assert "Size 0: 47%" in board.page.locator("#distribution").text_content()


def test_the_first_screen_has_the_main_sliders_four_panels_and_at_most_30_controls(board):
    page = board.open(SMALL).page
    for part in (
        *map(board.thumb, ("epsilon", "mu", "force", "c", "alpha")),
        *page.locator(".panel").all(),
    ):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert 20 < first_screen(page)[0] <= 30
    assert first_screen(board.choose("Tipping point").page)[0] <= 30

    page.locator(".group-presets input").first.click()
    page.get_by_role("option", name="Two looks a drop").click()
    expect(board.thumb("choices-k")).to_be_in_viewport()


def test_on_a_phone_the_costs_sliders_stand_by_its_plot(board):
    board.page.set_viewport_size(PHONE)
    board.open(SMALL).page.locator(".group-cost").evaluate("group => group.scrollIntoView()")
    for part in (board.thumb("c"), board.thumb("alpha"), board.page.locator("#cost")):
        expect(part).to_be_in_viewport(ratio=0.99)


def test_a_typed_value_is_applied(board):
    thumb, stops = board.open(SMALL).thumb("epsilon"), PileSettings.declared()["epsilon"].stops
    for text, epsilon in [("1e-3", 0.001), ("0,02", 0.02), ("10%", 0.1)]:
        assert_draws(board.type("epsilon", text), solve(epsilon))
        assert board.box("epsilon").input_value() == str(epsilon)
        assert thumb.get_attribute("aria-valuetext") == str(epsilon)
        assert stops[int(thumb.get_attribute("aria-valuenow"))] == epsilon


def test_bad_typing_says_why_and_loses_nothing(board):
    board.open(SMALL + "&epsilon=0.1").type("epsilon", "<b>lots</b>")
    assert "not “<b>lots</b>”" in board.text("#error-epsilon")
    assert_draws(board, solve(0.1))
    board.type("alpha", "1.2")
    assert board.box("epsilon").input_value() == "<b>lots</b>"
    board.press("Reset")
    assert board.text("#error-epsilon") == ""
    assert board.box("epsilon").input_value() == "0.05"


def test_every_slider_by_keyboard(board):
    def nudge(name):
        before = board.box(name).input_value()
        board.reveal(board.thumb(name)).press("ArrowRight")
        expect(board.box(name)).not_to_have_value(before)
        return float(board.settle().box(name).input_value())

    board.open(SMALL)
    epsilon = nudge("epsilon")
    assert_draws(board, solve(epsilon))
    state = solve(epsilon, mu=nudge("mu"))
    assert_draws(board, state)
    assert float(board.box("force").input_value().replace("−", "-")) == pytest.approx(
        state.force, 1e-3
    )
    state = solve(epsilon, force=nudge("force"))
    assert_draws(board, state)
    assert float(board.box("mu").input_value()) == pytest.approx(state.mu, 1e-3)
    assert_prices(board, epsilon, PowerCost(nudge("c"), nudge("alpha")), "Power law")
    board.choose("Tipping point")
    cost = TippingCost(nudge("m_ok"), nudge("m_bad"), nudge("s_tip"))
    assert_prices(board, epsilon, cost, "Tipping point")
    assert board.traces("cost")["Now"]["y"] == pytest.approx([cost.expected(state.law())])

    assert nudge("nodes") == 2000
    board.type("seed", "9").wait_for_run("done")
    drops = int(re.sub(r"\D", "", board.text("#run-stage")))
    result = simulate(epsilon, force=state.force, nodes=2000, seed=9, cascades=drops)
    assert board.traces("phase")["Simulated"]["y"] == [result.phi.value[2, 2]]


def test_every_switch(board):
    board.open(SMALL + "&mu=0.2")
    state = solve(0.05, mu=0.2)
    assert_draws(board, solve(0.05, model="exact"), name="No control (exact)")
    assert_draws(board.choose("Area"), state, "area")
    assert_draws(board.choose("Tail"), state, "area", "tail")
    assert_draws(board.choose("Size − area"), state, "excess", "tail")
    board.choose("Size").choose("Ansatz")
    assert_draws(board, solve(0.05, mu=0.2, model="ansatz"), view="tail", name="Ansatz")
    assert_prices(board, 0.05, PowerCost(), "Power law", "ansatz")
    assert board.choose("Whole").traces("phase")["Critical line"]["x"][-1] > 0.5
    board.choose("Set force")
    assert float(board.box("mu").input_value()) == pytest.approx(0.2, abs=1e-3)
    assert_draws(board.choose("None"), solve(0.05, model="exact"), view="tail", name="Exact")


def test_a_key_press_is_followed_up_only_if_a_simulation_must_start(board):
    board.open(SMALL).wait_for_run("done")
    sent = []
    board.page.on("request", lambda request: sent.extend([request] * (request.method == "POST")))
    board.thumb("alpha").press("ArrowLeft")
    board.page.wait_for_url("**power=0.005,1.49*")
    board.page.wait_for_timeout(400)
    assert len(sent) == 1

    board.thumb("epsilon").press("ArrowLeft")
    board.settle().wait_for_run("done")
    assert "Simulated" in board.traces("distribution")
    assert len(sent) > 2


def test_clicking_the_cost_plot_sets_mu(board):
    board.open(SMALL)
    area = board.page.locator("#cost .xy .nsewdrag").bounding_box()
    board.page.mouse.move(area["x"] + area["width"] * 0.72 / 1.04, area["y"] + 30)
    board.page.mouse.down()
    board.page.mouse.up()
    assert board.settle().traces("cost")["Now"]["x"] == pytest.approx([0.7], abs=0.01)
    assert board.press("Use μ*").box("mu").input_value() == "0.292"


def test_undoing_a_zoom_returns_to_the_present_settings(board):
    board.open(SMALL).type("epsilon", "0.3")
    shown = "document.querySelector('#phase')._fullLayout.xaxis.range"
    whole, area = board.page.evaluate(shown), board.page.locator("#phase .nsewdrag").bounding_box()
    board.page.mouse.move(area["x"] + 50, area["y"] + 30)
    board.page.mouse.down()
    board.page.mouse.move(area["x"] + 200, area["y"] + 120, steps=3)
    board.page.mouse.up()
    assert board.type("alpha", "1.4").page.evaluate(shown) != whole
    board.page.wait_for_timeout(400)
    board.page.mouse.dblclick(area["x"] + 100, area["y"] + 100)
    assert board.settle().page.evaluate(shown) == whole


def test_typing_is_neither_overwritten_nor_overtaken(board):
    board.open(SMALL).box("epsilon").fill("0.2")
    board.box("mu").select_text()
    board.settle().page.keyboard.type("0.123\n")
    assert_draws(board.settle(), solve(0.2, mu=0.123))
    board.box("epsilon").fill("0.1")
    assert board.press("Use μ*").box("mu").input_value() == "0.146"


def test_stop_resume_and_run_longer(board):
    board.open(SMALL).wait_for_run("done").press("Run longer").press("Stop").wait_for_run("stopped")
    stopped = board.text("#run-stage")
    board.page.wait_for_timeout(400)
    assert board.text("#run-stage") == stopped
    assert "Simulated" in board.traces("distribution")
    board.press("Resume").wait_for_run("done")
    assert board.text("#run-stage") == "Simulated 24,000,000 drops"


def test_caveats_are_shown_in_the_status_bar(board):
    board.open(SMALL + "&mu=0.02")
    assert "passes N = 1,000" in board.text("#caveats")
    board.type("epsilon", "0.5").type("mu", "0.9")
    assert "drains" in board.text("#headline")
    expect(board.page.locator("#caveats")).to_contain_text("μ could not be held")
    assert "Mechanistic" not in board.traces("distribution")


def test_a_preset_and_its_link(visit):
    board = visit().open(SMALL)
    board.page.locator(".group-presets input").first.click()
    board.page.get_by_role("option", name="Fig. SM1").click()
    stars = board.settle().traces("cost")
    assert stars["μ*, tipping point"]["x"] == pytest.approx([0.375], abs=1e-3)
    assert stars["μ*, power law"]["x"] == pytest.approx([0.241], abs=1e-3)
    board.choose("Tail").type("seed", "5")

    other = visit().open(board.page.url.removeprefix(board.address))
    assert other.text("#headline") == board.text("#headline")
    assert other.traces("distribution")["Ansatz"] == board.traces("distribution")["Ansatz"]
    assert other.box("seed").input_value() == "5"


def test_a_bad_link(board):
    board.open("?epsilon=<img src=x>&mu=0.2&nodes=1000")
    assert "not “<img src=x>”. Using 0.05 instead." in board.text(".notice-link")
    assert_draws(board, solve(0.05, mu=0.2))
    board.press("Dismiss")
    expect(board.page.locator(".notice-link")).to_be_hidden()


def test_all_four_panels_fit_a_laptop_and_each_enlarges(board):
    board.open(SMALL)
    for panel in board.page.locator(".panel").all():
        box = panel.bounding_box()
        assert box["y"] + box["height"] <= 768
        panel.locator(".enlarge").click()
        board.settle()
        assert panel.locator(".main-svg, table").first.bounding_box()["width"] > 1.9 * box["width"]
        board.page.keyboard.press("Escape")
        board.settle()
        assert panel.bounding_box() == box


def test_plots_follow_the_colour_scheme(visit):
    board = visit(color_scheme="dark").open(SMALL)
    in_dark = board.traces("distribution")["Mechanistic"]["line"]["color"]
    assert board.traces("phase")["Mechanistic"]["marker"]["color"] == in_dark
    board.press("Switch between light and dark").page.wait_for_timeout(300)
    assert board.traces("distribution")["Mechanistic"]["line"]["color"] != in_dark


def test_the_very_first_start_says_that_it_is_compiling(visit, tmp_path):
    with serving(NUMBA_CACHE_DIR=str(tmp_path)) as address:
        board = visit(address)
        board.page.goto(address + SMALL)
        expect(board.page.locator(".notice-compiling")).to_be_visible()
        board.page.close()  # installed.py sits through a whole compilation.
