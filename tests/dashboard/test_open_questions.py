"""The open questions on /paper, against values from plain C++ programs written apart from it."""

import re
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from app import server
from btw_app.callbacks.pages.paper import open_questions
from btw_app.layouts.pages.paper import moves, patches, sight
from btw_core import Control, PowerCost, simulate
from tests.dashboard.talking import Visitor

pytestmark = pytest.mark.slow
REFERENCE_ERROR = 0.003  # Of a cost.


def answered(name, *edits):
    visitor = Visitor(server, "paper")
    visitor.send(*edits, (f"{name}-run", "toggle"))
    assert visitor.wait()["flags"]["run"] in ("done", "longest")
    parts = visitor.shown[f"verdict-{name}"]
    text = "".join(part if isinstance(part, str) else part["words"][0] for part in parts)
    assert not re.search(r"\b(nan|inf|None)\b", text)
    traces = go.Figure(visitor.shown[name]).data
    return text, {trace.name: dict(zip(trace.x, trace.y, strict=True)) for trace in traces}, visitor


def test_two_looks_match_the_papers_controller(limited):
    limited(most_drops=3_000_000)
    text, costs, _ = answered("sight")
    assert text.startswith("Two looks a drop match the paper's all-seeing controller")
    assert "20 sensors and 200 sensors, where μ could not be held" in text
    closed = re.search(r"is a patch of 10 nodes, at .*?, which is (\d+)% of the way", text)
    assert int(closed[1]) == pytest.approx(83, abs=1)
    for name, seen, expected in [
        ("No control", 1, -0.271),
        ("The paper's best", 1, -0.367),
        ("The limit of any controller", 1, -0.632),
        ("A few choices", 2, -0.368),
        ("Detour", 4, -0.401),
        ("Few sensors", 2000, -0.388),
        ("Few sensors, not counted", 200, -0.313),
        ("One patch", 10, -0.587),
    ]:
        # Two of our own standard errors come to 0.0015.
        assert costs[name][seen] == pytest.approx(expected, abs=REFERENCE_ERROR + 0.0015), name


def test_a_patch_confines_area_only_on_the_lattice(limited):
    limited(most_drops=500_000)
    text, ratios, _ = answered("patches")
    assert text.startswith(
        "On the honeycomb a patch confines area; on the random graph it hardly confines area."
    )
    assert "Not counted" not in text
    for name, expected in {
        "Honeycomb lattice": [0.97, 0.83, 0.67, 0.55, 0.47],
        "Random 3-regular graph": [0.99, 0.93, 0.94, 0.95, 0.95],
    }.items():
        ours = [ratios[name][patch] for patch in (1, 10, 46, 190, 1000)]
        assert ours == pytest.approx(expected, abs=0.01)


def test_moves_shorten_the_tail_at_much_the_same_cost(monkeypatch):
    monkeypatch.setattr(open_questions, "_MOVES", ((3, 8),))  # test_rules.py has the slowest.
    monkeypatch.setattr(open_questions, "_DROPS_FOR_A_TAIL", 800_000)
    text, _, visitor = answered("moves")
    assert re.match("Moving grains shortens the tail, and (it hardly|any change)", text)
    rows = visitor.sheets["move-costs"][1:]
    for row, (size, cost) in zip(rows, [(281, -0.271), (179, -0.274)], strict=True):
        _, _, _, low, high, ours, error, doubt = row
        assert low <= size <= high
        assert ours == pytest.approx(cost, abs=REFERENCE_ERROR + 2 * error)
        assert not doubt


@pytest.mark.parametrize("name", ["sight", "patches", "moves"])
def test_a_network_that_is_too_small_gives_no_answer(name, limited, monkeypatch):
    limited(most_drops=20_000)
    monkeypatch.setattr(open_questions, "_MOVES", ((1, 8),))
    text, _, _ = answered(name, ("nodes", 1000), (f"{name}-epsilon", 0.001))
    assert text.startswith("These runs cannot tell.")
    assert "N is too small" in text


def test_two_looks_do_not_match_where_it_pays_to_trigger(short_runs):
    text, _, _ = answered("sight", ("nodes", 10_000), ("sight-alpha", 2))
    assert text.startswith("Two looks a drop fall short of")


def test_noise_and_drift_are_not_taken_for_an_effect():
    run, cost = simulate(0.2, nodes=2000, cascades=100_000, seed=1), PowerCost()

    def under(rule, **changes):
        return replace(run, control=Control(rule=rule), **changes)

    assert "noise hides" in sight.answer([run, run, under("choices:k=2")], cost, -1)
    assert "not measurably confine" in patches.answer([under("patch:nodes=1"), under("patch")] * 2)
    same = moves.answer([run, under("moves")], cost)
    assert "not measurably change the tail, and any change in the cost is within the noise" in same
    drifting = moves.answer([run, under("moves", settled=False)], cost)
    assert "cannot tell" in drifting
    assert "did not settle" in drifting
