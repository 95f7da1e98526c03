import plotly.graph_objects as go
import pytest

from app import server
from btw_app.layouts.pages.paper.sections import SECTIONS
from btw_core.parameters import Number
from tests.dashboard.pages import PAGES
from tests.dashboard.talking import Visitor

FIELDS = {key: setting.parameter for key, setting in PAGES["paper"].items()}
SHARED = ("nodes", "seed")
# Aimed control takes a minute; test_aimed_explore.py runs a shorter version.
SWITCHES = [key for key in FIELDS if key.endswith("-run") and key != "aimed-run"]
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
    gaps = [float(row[2]) for row in visitor.shown["differences"][1:] if row[2] != "–"]
    assert len(gaps) == 5
    assert max(gaps) < 0.001
    lines, points = visitor.shown["fig1"]["data"][:6:2], visitor.shown["fig1"]["data"][6:]
    assert [p["marker"]["color"] for p in points] == [line["line"]["color"] for line in lines]


@pytest.mark.parametrize("dark", [False, True])
def test_each_policy_of_fig_1_has_its_own_colour(visitor, dark):
    lines = visitor.send(dark=dark)["figures"]["fig1"]["data"]
    colours = [line["line"]["color"] for line in lines]
    assert colours[::2] == colours[1::2]
    assert len(set(colours)) == 3
