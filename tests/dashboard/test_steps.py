"""The steps of a drag are the page's own replies, cut down and shared."""

import json
import time

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import app
from btw_app.callbacks.pages.explore import page as explore
from btw_core import Catastrophe, Control, Graph, Protection, Simulation, generate_network
from btw_core.simulation._kernel import cubic, piles, waves
from tests.dashboard.talking import JUNK, Visitor


def steps(visitor, name, *values):
    request = {"visitor": visitor.name, "state": visitor.state, "ahead": [name, values]}
    answered = visitor.post(request)["steps"]
    return {value: json.loads(step) for value, step in answered}


@pytest.mark.parametrize(
    ("page", "name", "value", "plots"),
    [
        ("explore", "epsilon", 0.02, {"distribution", "phase", "cost"}),
        ("explore", "force", -2, {"distribution", "phase", "cost"}),
        ("explore", "alpha", 1.7, {"cost"}),
        ("what-if", "epsilon", 0.02, {"trade-off", "exceedance", "check"}),
        ("paper", "fig1-low-mu", 0.1, {"fig1"}),
        ("paper", "sm2b-circles-epsilon", 0.07, {"sm2b"}),
    ],
)
def test_a_step_has_the_numbers_of_the_reply_to_its_edit(page, name, value, plots):
    visitor = Visitor(app.server, page)
    reply = visitor.send(("seed", 31), *[("scenario", "add")] * (page == "what-if"), resting=False)
    assert name in reply["stepped"]
    step = steps(visitor, name, value)[value]
    reply = visitor.send((name, value), resting=False)
    assert set(step["figures"]) == plots
    assert step["controls"] == reply["controls"]
    for kind in ("texts", "tables", "children"):
        assert step[kind].items() <= visitor.shown.items()
    for plot, figure in step["figures"].items():
        whole = {trace["uid"]: trace for trace in reply["figures"][plot]["data"]}
        assert figure["data"]
        for trace in figure["data"]:
            own, full = (np.array(t["y"], float) for t in (trace, whole[trace["uid"]]))
            assert_allclose(own, full, rtol=1e-6, atol=1e-37)


def test_visitors_share_a_step_wherever_their_drags_began(monkeypatch):
    first, second = Visitor(app.server, "explore"), Visitor(app.server, "explore")
    first.send(("epsilon", 0.0123), ("mu", 0.4), resting=False)
    second.send(("epsilon", 0.0123), ("mu", 0.7), resting=False)
    # Even the stop that a drag began on has its figures, which the other visitor needs.
    step = steps(first, "mu", 0.4)
    monkeypatch.setattr(explore, "theory_of", None)
    assert steps(second, "mu", 0.4) == step
    assert len(step[0.4]["figures"]) == 3


def test_a_slider_that_would_build_networks_is_not_fetched_ahead():
    visitor = Visitor(app.server, "explore")
    visitor.send(resting=False)
    assert steps(visitor, "nodes", 1000) == {}


@settings(max_examples=25)
@given(JUNK)
def test_any_request_for_steps_is_answered(junk):
    visitor = Visitor(app.server, "explore")
    visitor.send(resting=False)
    for ahead in (junk, ["mu", junk], ["mu", [junk]]):
        assert visitor.reply_to({"ahead": ahead, "unseen": junk, "resting": False})["ready"]


def test_a_networks_drawing_is_sent_once():
    visitor, drawn = Visitor(app.server, "networks"), 0
    for edit in (("nodes", 200), ("colour", "degree"), ("epsilon", 0.2), ("protect", "3")):
        reply = visitor.send(edit)
        while reply["poll"] is not None and not reply["maps"]:
            drawn += len(reply["drawings"])
            reply = visitor.send()
        drawn += len(reply["drawings"])
    assert drawn == 1
    assert visitor.marks("picture")["Protected"]["nodes"] == [3]


def test_once_health_says_ready_no_simulation_needs_the_compiler():
    while app.server.test_client().get("/health").status_code != 200:
        time.sleep(0.1)

    def compiled():
        return [len(kernel.signatures) for kernel in (cubic.advance, waves.advance, piles.lay_out)]

    before = compiled()
    star = Graph.from_edges([(0, leaf) for leaf in range(1, 20_000)])
    for graph in (
        generate_network("regular", 50).graph,
        generate_network("square", 49).graph,
        star,
    ):
        options = {"catastrophe": Catastrophe(5, of="area"), "protection": Protection([1])}
        Simulation(
            graph, 0.1, control=Control(force=1, aim="centre"), by_node=True, **options
        ).advance(100, work=10)
        Simulation(graph, 0.1, mu=0.3).advance(100, work=10)
    assert compiled() == before
