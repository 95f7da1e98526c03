"""Public files as their publishers saved them. They are not ours to ship."""

import csv
import gzip
from pathlib import Path

import numpy as np
import pytest

from btw_core import (
    Catastrophe,
    Control,
    InputError,
    PowerCost,
    Protection,
    Simulation,
    node_risk,
    plan_protection,
    read_network,
    recommend,
)
from btw_core.simulation.catastrophe_counts import part_in_catastrophes
from tests.core.simulating import assert_within_errors, finish

FOLDER = Path(__file__).parents[3] / "shared" / "networks"
MANIFEST = FOLDER / "manifest.csv"
CASES = list(csv.DictReader(MANIFEST.read_text("utf-8").splitlines())) if MANIFEST.exists() else []
pytestmark = pytest.mark.skipif(not CASES, reason="The folder of real networks is absent.")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_counts_of_the_manifest(case, tmp_path):
    (tmp_path / "packed").write_bytes(gzip.compress((FOLDER / case["file"]).read_bytes()))
    for path in (FOLDER / case["file"], tmp_path / "packed"):
        network = read_network(path)
        found = vars(network.dropped) | {"components": network.components}
        found |= {"nodes": network.graph.nodes, "edges": network.graph.edges}
        keys = ("nodes", "edges", "self_loops", "duplicate_edges", "isolated", "components")
        assert {key: found[key] for key in keys} == {key: int(case[key]) for key in keys}


def test_the_table_of_buses_is_refused_as_a_table_of_nodes():
    with pytest.raises(InputError, match="table of nodes"):
        read_network(FOLDER / "buses.csv")


def test_mean_size_on_the_power_grid_by_simulation_and_by_the_linear_solve():
    graph = read_network(FOLDER / "power.gml").graph
    result = finish(Simulation(graph, 0.05), 4_000_000)
    assert node_risk(graph, 0.05).topplings.sum() == pytest.approx(7.8314, abs=1e-4)
    assert_within_errors(result.mean(), 7.8314)
    assert result.mean().error < 0.01
    assert (result.mu.value, result.mean("area").value) == pytest.approx((0.709, 7.00), rel=0.003)


def test_the_power_grid_has_settled_before_a_short_run_with_little_dissipation():
    graph = read_network(FOLDER / "power.gml").graph
    assert_within_errors(finish(Simulation(graph, 0.005), 10_000).mean(), 75.99)


def test_aiming_on_the_power_grid_as_an_independent_program_found_it():
    graph = read_network(FOLDER / "power.gml").graph
    control = Control(mu=0.2, aim="cluster", inspect=16)
    result = finish(Simulation(graph, 0.05, control=control, catastrophe=Catastrophe(100)), 500_000)
    assert_within_errors(result.cost(PowerCost()), -0.526, 0.001)
    assert_within_errors(result.exceedance, 0.0086, 1e-4)


@pytest.mark.slow
def test_a_plan_for_the_power_grid_beats_hubs_and_the_map_beats_chance():
    graph, feared = read_network(FOLDER / "power.gml").graph, Catastrophe(100)
    chances = plan_protection(graph, 0.05, 50, feared, effort=0.5).chances
    assert_within_errors(chances.before, 3.5e-3, 5e-5)
    assert_within_errors(chances.degree, 9.6e-4, 2e-5)
    assert chances.after.value < 3e-4

    counted = finish(Simulation(graph, 0.05, catastrophe=feared, by_node="catastrophes"), 10**6)
    top = Protection(np.argsort(-part_in_catastrophes(graph, counted))[:50])
    result = finish(Simulation(graph, 0.05, catastrophe=feared, protection=top, seed=2), 10**6)
    assert result.exceedance.value < chances.random.value / 2


def test_the_advice_for_the_power_grid_is_its_own_and_not_the_papers():
    advice = recommend(read_network(FOLDER / "power.gml"), 0.05, count=0, aiming=False, drops=3e6)
    assert advice.best.control.mu == pytest.approx(0.231, abs=0.015)
    costs = advice.alone.total_cost.value, advice.best.total_cost.value
    assert costs == pytest.approx((-0.081, -0.365), abs=0.003)
