"""Aimed control on `/watch`, and duels between any two controllers."""

import pytest

from app import server
from btw_app.layouts.pages.watch.settings import WatchSettings
from btw_app.layouts.pages.watch.titles import title_of
from btw_app.layouts.settings.links import query_of, read_link
from btw_core import Control, Simulation, solve
from btw_core.networks.lattices import honeycomb
from tests.dashboard.piles import ask, histogram, play
from tests.dashboard.talking import Visitor

DUEL = ("mode", "duel")


def test_only_an_aimed_cascade_lists_inspected_nodes():
    plain, aimed = play({"mode": "duel", "trigger-aim": "cluster", "trigger-inspect": 5}, 60)
    assert not any(trace["inspected"] for trace in plain)
    assert {(t["size"] > 0, len(t["inspected"])) for t in aimed} == {(True, 5), (False, 0)}
    assert all(trace["root"] in trace["inspected"] for trace in aimed if trace["size"])


def test_a_grain_dropped_by_hand_is_not_aimed():
    values = {"small-nodes": 50, "control": "mu", "aim": "centre"}
    ((trace,),) = ask(values, sand=[[2] * 50], root=7)["rounds"]
    assert (trace["root"], trace["inspected"]) == (7, [])


def test_costly_aiming_cuts_a_batch_short_and_changes_no_drop():
    values = {"small-nodes": 2000, "epsilon": 0.5, "start": "full"}
    values |= {"control": "mu", "mu": 1, "aim": "cluster", "inspect": 256}
    # The bound on topplings alone would allow over a thousand.
    assert 1 <= len(ask(values, sand=[[2] * 2000], count=2000)["rounds"]) < 20
    assert play(values, 3) == play(values, 3, batch=1)


def test_each_side_starts_from_its_own_stationary_sand():
    values = {"mode": "duel", "suppress-mu": 0.16, "trigger-mu": 0.16}
    same = ask(values, want="start")["sand"]
    apart = ask(values | {"trigger-aim": "cluster"}, want="start")["sand"]
    assert same[0] == same[1] == apart[0] != apart[1]
    assert ask(values | {"seed": 2}, want="start")["sand"] != same


@pytest.mark.parametrize(
    ("query", "controls"),
    [
        ("mode=duel", [Control(mu=0.05), Control(mu=0.29)]),
        ("v=1&mode=duel&suppress-mu=0.1&trigger-mu=1", [Control(mu=0.1), Control(mu=1)]),
        (
            "v=2&mode=duel&suppress-control=none&trigger-control=force&trigger-force=2"
            "&trigger-aim=centre&trigger-inspect=4",
            [Control(), Control(force=2, aim="centre", inspect=4)],
        ),
    ],
)
def test_a_link_holds_both_controllers(query, controls):
    settings, messages = read_link(WatchSettings, query)
    assert ([pile.control for pile in settings.piles], messages) == (controls, [])
    assert read_link(WatchSettings, query_of(settings)) == (settings, [])


@pytest.mark.parametrize(
    ("control", "uncontrolled_mu", "title"),
    [
        (Control(), 0.53, "No control"),
        (Control(force=0), 0.53, "No control: f = 0"),
        (Control(force=-2), None, "Suppress: f = −2"),
        (Control(mu=0.45), 0.53, "Suppress gently: μ = 0.45"),
        (Control(mu=0.05), 0.53, "Suppress hard: μ = 0.05"),
        (Control(mu=0.45), 0.37, "Trigger: μ = 0.45"),
        (Control(mu=0.55), 0.53, "Hold μ = 0.55"),
        (Control(mu=0.05), None, "Hold μ = 0.05"),
        (Control(force=0, aim="cluster"), 0.53, "Aimed: f = 0"),
        (Control(mu=0.9, aim="cluster", inspect=1), 0.53, "Trigger: μ = 0.9"),
    ],
)
def test_a_piles_title_names_what_its_control_does(control, uncontrolled_mu, title):
    assert title_of(control, uncontrolled_mu) == title


def test_the_honeycomb_is_not_said_to_be_triggered_by_its_own_mu():
    simulation = Simulation(honeycomb(50).graph, 0.005)
    while not simulation.advance(100_000):
        pass
    own = Control(mu=simulation.result().mu.value)
    assert title_of(own, solve(0.005, model="exact").mu).startswith("Hold")


def test_a_title_follows_the_controller_and_not_the_side():
    texts = Visitor(server, "watch").send(DUEL, ("suppress-mu", 1), ("trigger-mu", 0.1))["texts"]
    assert (texts["name-0"], texts["name-1"]) == ("Trigger: μ = 1", "Suppress hard: μ = 0.1")


def test_an_aimed_pile_is_given_no_theory():
    visitor = Visitor(server, "watch")
    reply = visitor.send(("mu", 0.05), ("aim", "cluster"))
    assert histogram(reply) == ([], "No theory for aiming")
    assert (reply["controls"]["force"]["box"], reply["script"]["capped"]) == ("–", [False])
    assert histogram(visitor.send(("inspect", 1)))[0] == ["Theory, N → ∞"]

    reply = visitor.send(DUEL, ("suppress-aim", "centre"))
    assert histogram(reply) == (["Pile B: theory, N → ∞"], "Line: Pile B only, N → ∞")
    assert reply["script"]["capped"] == [False, False]
    assert reply["texts"]["aim-0"] == "Centre of largest cluster, K = 16"


def test_a_good_edit_clears_the_messages_of_its_own_side():
    visitor = Visitor(server, "watch")
    assert "between" in visitor.send(DUEL, ("trigger-inspect", 0))["errors"]["trigger-inspect"]
    errors = visitor.send(("trigger-control", "none"))["errors"]
    assert errors["trigger-inspect"] == ""
    assert "suppress-inspect" not in errors


@pytest.mark.parametrize("seed", range(1, 7))
def test_the_default_duel_is_won_by_the_best_mu_as_on_explore(seed):
    hard, gentle = play({"mode": "duel", "seed": seed}, 2000)
    assert sum(t["cost"] for t in gentle) < sum(t["cost"] for t in hard)
