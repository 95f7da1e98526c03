"""The built-in rules on Explore and Watch. Reference values are from a separate C++ simulator."""

import json
import re

import plotly.graph_objects as go
import pytest

from app import server
from btw_app.callbacks.background import runs
from btw_app.layouts.pages.explore.rule_headline import _verdict
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.pages.networks.settings import NetworksSettings
from btw_app.layouts.pages.watch.settings import WatchSettings
from btw_app.layouts.pages.what_if.settings import WhatIfScenario
from btw_app.layouts.settings.links import query_of, read_link
from btw_app.layouts.settings.rules import RuleControlSettings
from btw_core import Control, solve
from btw_core.measures.estimate import Estimate
from btw_core.rules import RULES
from tests.dashboard.piles import PLOTS, ask, headline, histogram, traces
from tests.dashboard.talking import Visitor
from tests.published import DATA

EXTREMES = [(name, end) for name in RULES for end in ("low", "high")]


def extreme(name, end, prefix=""):
    declared, keys = RuleControlSettings.declared(), RuleControlSettings(aim=name).rule_keys
    values = {"aim": name} | {key: getattr(declared[key].parameter, end) for key in keys}
    return {prefix + key: value for key, value in values.items()}


def test_two_looks_match_the_papers_best_and_one_look_does_not():
    visitor = Visitor(server, "explore")
    visitor.send(("preset", "looks"), ("nodes", 20_000), resting=False)
    assert "matches" not in headline(visitor)
    assert list(traces(visitor, "distribution")) == ["No control (exact)"]
    assert "It must see 2 of the nodes" in visitor.shown["help-aim"]

    assert visitor.wait()["flags"]["fields"] == "choices-k"
    assert "matches, within 2%, the best of the paper's all-seeing controller" in headline(visitor)
    point = traces(visitor, "cost")["This rule"]
    assert point["x"] + point["y"] == pytest.approx([0.295, -0.368], abs=0.003)
    paper = traces(visitor, "phase")["Paper's control"]["y"]
    assert paper == pytest.approx([solve(0.05, mu=round(point["x"][0], 3)).phi22])

    visitor.send(("choices-k", 1))
    visitor.wait()
    assert "costs more than" in headline(visitor)
    assert visitor.send(("mu", "best"), resting=False)["flags"]["aim"] == "random"


@pytest.mark.parametrize(
    ("cost", "error", "said"),
    [(-1.01, 0.001, "matches"), (-1, 0.1, "too close"), (-1.1, 0.01, "beats"), (1, 0.1, "more")],
)
def test_the_verdict_allows_for_the_runs_error(cost, error, said):
    assert said in _verdict(Estimate(cost, error), -1)


@pytest.mark.parametrize(("name", "end"), EXTREMES)
def test_explore_gives_no_theory_as_a_rules(name, end, monkeypatch):
    monkeypatch.setattr(runs, "_FIRST_RUN_WORK", 1e5)
    visitor = Visitor(server, "explore")
    visitor.send(("nodes", 100), *extreme(name, end).items())
    assert visitor.wait()["flags"]["run"] == "done"
    assert RULES[name].label in headline(visitor)
    assert not re.search(r"nan|matches|beats", headline(visitor))
    assert visitor.shown["state-table"][0][2] == "This rule (simulated)"
    for plot in PLOTS:
        go.Figure(visitor.shown[plot])
        for trace in traces(visitor, plot):
            assert re.match("Paper's|No control|Simulated|This rule|Limit|Labels", trace)
    assert ExploreSettings.read(visitor.state["values"])[1] == []


@pytest.mark.parametrize(("name", "end"), EXTREMES)
def test_watch_plays_a_rule_and_conserves_sand(name, end):
    values = {"mode": "duel", "small-nodes": 50} | extreme(name, end, "trigger-")
    reply = Visitor(server, "watch").send(*values.items())
    assert RULES[name].label.lower() in reply["texts"]["name-1"]
    assert "It must see" in reply["texts"]["help-trigger-aim"]
    assert histogram(reply)[1] == "Line: Pile A only, N → ∞"

    neighbours, start = reply["script"]["scene"]["neighbours"], ask(values, want="start")["sand"]
    answer, sand = ask(values, sand=start, count=30), start[1]
    for _, trace in answer["rounds"]:
        for giver, taker in trace["moves"]:
            sand[giver] -= 1
            sand[taker] += 1
        sand[trace["root"]] += 1
        for toppled, lost in trace["waves"]:
            for link in (3 * node + i for node in toppled for i in range(3)):
                sand[link // 3] -= 1
                sand[neighbours[link]] += link not in lost
    assert sand == answer["sand"][1]


def test_a_lone_pile_under_a_rule_has_no_theory():
    reply = Visitor(server, "watch").send(("mu", 0.1), ("aim", "moves"), ("moves-count", 2))
    assert histogram(reply) == ([], "No theory for a rule")
    assert reply["texts"]["aim-0"] == "moves a drop = 2, K = 8"
    assert reply["flags"]["fields"] == "moves-count moves-inspect"


def test_a_link_holds_only_the_chosen_rules_numbers():
    stored = json.loads((DATA / "link-v3.json").read_text())
    explored, messages = read_link(ExploreSettings, stored["explore"])
    assert (str(explored.control.rule), messages) == ("sensors:share=0.02:mu=0.4", [])
    settings, messages = read_link(WatchSettings, stored["watch"])
    controls = [Control(rule="patch:nodes=46"), Control(rule="choices:k=2")]
    assert ([pile.control for pile in settings.piles], messages) == (controls, [])
    assert read_link(WatchSettings, query_of(settings)) == (settings, [])
    assert re.findall(r"[\w-]*choices-k", query_of(settings)) == ["trigger-choices-k"]


@pytest.mark.parametrize(
    ("kind", "query", "control", "said"),
    [
        (ExploreSettings, "aim=detour&mu=0.2", Control(rule="detour"), "control is ignored"),
        (ExploreSettings, "aim=mine.py:choose", Control(), "aim must be one of"),
        (NetworksSettings, "aim=choices&choices-k=3", Control(), "cannot follow the rule"),
        (WhatIfScenario, "aim=patch&mu=0.2", Control(rule="patch"), "control is ignored"),
    ],
)
def test_a_link_that_cannot_be_followed_says_so(kind, query, control, said):
    settings, (message,) = read_link(kind, query)
    assert settings.control.chosen == control
    assert said in message


def test_a_rule_is_pinned_as_itself():
    reply = Visitor(server, "what-if").send(("pin", "v=3&aim=choices&choices-k=3"), resting=False)
    assert reply["script"]["lines"] == [["Steer load: a few choices (k = 3)", "control"]]
