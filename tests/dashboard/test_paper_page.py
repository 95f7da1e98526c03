import plotly.graph_objects as go
import pytest

from app import server
from btw_app.layouts.pages.paper.sections import SECTIONS
from btw_core.parameters import Number
from tests.dashboard.pages import PAGES
from tests.dashboard.talking import Visitor

FIELDS = {key: setting.parameter for key, setting in PAGES["paper"].items()}
SHARED = ("nodes", "seed")
# test_aimed_explore.py and test_open_questions.py run shorter versions of these.
LONG = ("aimed-run", "sight-run", "patches-run", "moves-run")
SWITCHES = [key for key in FIELDS if key.endswith("-run") and key not in LONG]
PLOTS = {name for name, section in SECTIONS.items() if section.has_plot}


@pytest.fixture
def visitor():
    return Visitor(server, "paper")


def test_the_papers_results_are_recomputed(visitor):
    reply = visitor.send()
    assert reply["poll"] is None
    assert {name for name, figure in reply["figures"].items() if go.Figure(figure)} == PLOTS
    assert "0.375 for the tipping cost and 0.241" in visitor.shown["finding-sm1"]
    assert "0.076 for the tipping cost and 0.292" in visitor.shown["finding-fig3"]
    assert (
        "up to 0.041. The exact solution is within 6.2\xa0×\xa010⁻⁵"
        in visitor.shown["finding-exact"]
    )
    assert (
        "8 of 8 radii on the tree, for 3 of them on the full honeycomb, and for 8"
        in visitor.shown["finding-sm7"]
    )
    assert visitor.send(("table-case", "4"))["figures"] == {}
    assert visitor.shown["table-sm1"][-1] == ["φ₂₂", "0.50000", "0.50000", "–", "–", "0.53571"]
    assert len(visitor.reply["sheets"]["table-sm1"]) == 1 + 6 * 12


@pytest.mark.parametrize("end", ["low", "high"])
def test_every_parameter_can_go_to_its_limit(visitor, end):
    numbers = [f for f in FIELDS.values() if isinstance(f, Number) and f.name not in SHARED]
    reply = visitor.send(*((field.name, getattr(field, end)) for field in numbers))
    assert not any(reply["errors"].values())
    assert len(list(map(go.Figure, reply["figures"].values()))) == len(PLOTS)


def test_simulations_run_on_request(visitor):
    visitor.send(("nodes", 100_000), *((name, "toggle") for name in SWITCHES))
    assert visitor.wait()["flags"]["run"] == "done"
    for plot in ("fig1", "fig4", "sm12"):
        assert go.Figure(visitor.shown[plot]).data[-1].error_y.array
    assert "Our simulations give" in verdict(visitor, "fig1")
    assert "Our simulation has" in verdict(visitor, "fig4")
    gaps = [float(row[2]) for row in visitor.shown["differences"][1:] if row[2] != "–"]
    assert len(gaps) == 5
    assert max(gaps) < 0.001
    lines, points = visitor.shown["fig1"]["data"][:6:2], visitor.shown["fig1"]["data"][6:]
    assert [p["marker"]["color"] for p in points] == [line["line"]["color"] for line in lines]
    on_phone = visitor.send(width=23)["figures"]["fig1"]["data"]
    listed = [own["name"] for own in on_phone if own["showlegend"]]
    assert listed == ["Mechanistic", "Intermediate", "Simulated"]
    assert [own["meta"]["export"]["series"] for own in on_phone[6:]] == [p["name"] for p in points]


@pytest.mark.parametrize("dark", [False, True])
def test_each_policy_of_fig_1_has_its_own_colour(visitor, dark):
    lines = visitor.send(dark=dark)["figures"]["fig1"]["data"]
    colours = [line["line"]["color"] for line in lines]
    assert colours[::2] == colours[1::2]
    assert len(set(colours)) == 3


def verdict(visitor, name):
    headline, rest = visitor.shown[f"verdict-{name}"]
    return headline["words"][0] + rest


def test_each_figure_agrees_at_the_papers_settings(visitor):
    visitor.send()
    for name, evidence in {
        "fig1": "1 cascade in 1,000 has a size above",
        "fig2": "mechanistic model 0.52041",
        "fig3": "0.076 and 0.292",
        "fig4": "6.8% of drops by that model, and in 8.1%",
        "sm1": "Ours are 0.3754 and 0.2413, so the gaps are 0.0004 and 0.0003",
        "sm2a": "rises at 16 of 20 steps of α, and falls at none",
        "sm2b": "24.9 for ε = 0.02",
    }.items():
        assert verdict(visitor, name).startswith("Agrees with the paper.")
        assert evidence in verdict(visitor, name)
    assert "For ε = 0.02, μ* reaches 1 at α = 1.5." in visitor.shown["finding-sm2b"]


@pytest.mark.parametrize(
    ("name", "edits", "outcome"),
    [
        ("fig1", {"epsilon": 0.1}, "holds here"),
        ("fig3", {"alpha": 1}, "does not hold here"),
        ("sm1", {"epsilon": 0.06}, "holds here"),
        ("sm2a", {"c": 0}, "does not hold here"),
        ("sm2b", {"triangles-epsilon": 0.05, "squares-epsilon": 0.05}, "cannot be tested"),
    ],
)
def test_a_verdict_says_when_the_settings_are_not_the_papers(visitor, name, edits, outcome):
    visitor.send(*((f"{name}-{key}", value) for key, value in edits.items()))
    assert verdict(visitor, name).startswith("Not the paper's settings")
    assert outcome in verdict(visitor, name)
    assert "0.375" not in verdict(visitor, name)


def test_a_simulation_warns_while_its_network_is_too_small(visitor):
    visitor.send(("nodes", 1000), ("sm12-run", "toggle"), resting=False)  # So that none starts.
    assert "N is small for ε = 0.05 without control" in visitor.shown["caveats-sm12"]
    assert visitor.shown["caveats-fig1"] == ""
    visitor.send(("nodes", 10_000), resting=False)
    assert visitor.shown["caveats-sm12"] == ""
