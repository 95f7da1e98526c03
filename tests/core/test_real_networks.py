"""Public files as their publishers saved them. They are not ours to ship."""

import csv
import gzip
from pathlib import Path

import pytest

from btw_core import Simulation, node_risk, read_network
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


def test_mean_size_on_the_power_grid_by_simulation_and_by_the_linear_solve():
    graph = read_network(FOLDER / "power.gml").graph
    result = finish(Simulation(graph, 0.05), 4_000_000)
    assert node_risk(graph, 0.05).topplings.sum() == pytest.approx(7.8314, abs=1e-4)
    assert_within_errors(result.mean(), 7.8314)
    assert result.mean().error < 0.01
    assert (result.mu.value, result.mean("area").value) == pytest.approx((0.709, 7.00), rel=0.003)
