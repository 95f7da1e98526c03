"""Damage, regions, geography and coupled networks on `/networks`."""

import math

import plotly.graph_objects as go
import pytest

from app import server
from btw_app.callbacks.background import runs
from btw_app.layouts.pages.networks import coupling, regions
from btw_core import System, node_risk
from btw_core.measures.estimate import Estimate
from btw_core.simulation.result import RegionRisk
from tests.dashboard.bringing import networks, system_name
from tests.dashboard.talking import Visitor, words


@pytest.fixture
def visitor(monkeypatch):
    monkeypatch.setattr(runs, "_FIRST_RUN_WORK", 1e6)
    return Visitor(server, "networks")


def traces(visitor, plot):
    return {trace.name: trace for trace in go.Figure(visitor.shown[plot]).data}


def test_the_sample_counts_damage_in_its_own_column(visitor):
    visitor.send(("network", "sample"), ("of", "damage"), ("threshold", 500.5))
    assert visitor.wait()["flags"]["offersDamage"] == "true"
    summary = words(visitor.shown["summary"])
    assert summary.startswith("“Made-up sample grid” (300 nodes)")
    assert "damage above 500.5 in “Value (MW)”" in summary
    assert "with damage above 500.5" in visitor.shown["note-picture"]
    ((_, law),) = traces(visitor, "laws").items()
    # From `btw simulate --network sample --of damage --threshold 300`.
    nearest = min(range(len(law.x)), key=lambda index: abs(law.x[index] - 300))
    assert law.y[nearest] == pytest.approx(0.15, rel=0.1)
    assert visitor.shown["regions"][0] == ["Region", "Own risk", "Imported"]
    assert {row[0] for row in visitor.shown["regions"][1:3]} == {"Midvale", "Westfold"}

    visitor.send(("download", "ranking"))
    visitor.wait()
    assert {"Load", "Value", "Region"} <= {*visitor.sheets["ranking"][0]}


def test_a_system_with_data_gets_no_guide_and_an_exact_map_by_its_loads_and_direction(visitor):
    name = system_name(directed="")
    visitor.send(("network", name), ("colour", "topplings"))
    visitor.wait()
    assert [*traces(visitor, "laws")] == ["Size", "Area"]
    exact = node_risk(System.of(networks.get(name)), 0.05).topplings
    drawn = visitor.shown["picture"]["colouring"]["values"]
    assert drawn == pytest.approx(exact, rel=1e-5)
    assert "30 directed links" in words(visitor.shown["summary"])


def test_the_map_is_geographic_and_can_show_regions(visitor):
    visitor.send(("network", system_name()), ("colour", "region"))
    visitor.wait()
    drawn = visitor.drawings["picture"]
    assert drawn["narrowing"] == pytest.approx(0.5)
    assert visitor.shown["picture"]["colouring"]["by_region"]
    assert drawn["regions"] == ["<b>North</b>", "=South"]
    assert [drawn[own][0] for own in ("load", "value", "region_of")] == [2.5, 2.5, 0]
    visitor.send(("family", "square"), ("nodes", 50))
    assert visitor.wait()["state"]["values"]["colour"] == "catastrophes"


def test_damage_without_values_is_said_to_be_the_area(visitor):
    visitor.send(("nodes", 50))
    assert visitor.wait()["flags"]["offersDamage"] == "false"
    visitor.send(("of", "damage"), ("threshold", 10))
    visitor.wait()
    assert "without values is the area" in words(visitor.shown["summary"])


def test_only_a_threshold_of_damage_keeps_a_fraction_or_its_network(visitor):
    assert visitor.send(("threshold", 2.5), resting=False)["errors"]["threshold"]
    edits = ("network", "sample"), ("of", "damage"), ("threshold", 2.5)
    assert visitor.send(*edits, ("of", "area"))["state"]["values"]["threshold"] == 2
    values = visitor.send(*edits, ("family", "square"), resting=False)["state"]["values"]
    assert (values["of"], values["threshold"]) == ("size", None)


def test_coupled_networks_show_a_sides_risk_below_the_wholes(visitor):
    visitor.send(("family", "coupled"), ("nodes", 200), ("threshold", 30))
    assert visitor.wait()["flags"]["coupled"] == "true"
    whole, side = traces(visitor, "coupling").values()
    assert len(side.x) == 5
    assert all(one < both for one, both in zip(side.y, whole.y, strict=True))
    assert "both together" in visitor.shown["note-coupling"]


@pytest.mark.parametrize(
    ("events", "said"),
    [
        ((1300, 430, 990), "Some coupling protects a side, and more undoes that"),
        ((1300, 430, 440), "no clear rise"),
        ((450, 430, 990), "no clear dip"),
        ((45, 30, 50), "no clear difference"),
        ((3, 0, 2), "too rare"),
    ],
)
def test_a_dip_is_claimed_only_if_the_runs_show_it(events, said):
    chances = [Estimate(n / 1e6, math.sqrt(n or 1) / 1e6) for n in events]
    points = [coupling.Point(p, own, own) for p, own in zip((0, 0.1, 0.5), chances, strict=True)]
    assert said in coupling.sentence(points)


def test_a_regions_risk_has_an_interval_or_is_a_bound():
    unseen, seen = Estimate(0.0, 1e-6), Estimate(1e-3, 2e-5)
    risks = {"a": RegionRisk(unseen, unseen), "b": RegionRisk(seen, Estimate(2e-4, 1e-5))}
    assert regions.table(risks | {"c": RegionRisk(seen, unseen)})[1:] == [
        ["b", "1 in 1,000 (± 4%)", "20% ± 2%"],
        ["c", "1 in 1,000 (± 4%)", "under 1%"],
        ["a", "under 1 in 200,000", "–"],
    ]
