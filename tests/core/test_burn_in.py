"""Burn-in must last until the sand has settled, however slow the graph."""

import networkx as nx
import numpy as np
import pytest

from btw_core import Simulation, as_network, generate_network, node_risk, random_regular_graph
from btw_core.simulation import burn_in
from btw_core.simulation.caveats import is_usable, run_caveats
from btw_core.simulation.simulator import PILES
from tests.core.simulating import assert_within_errors, finish


def ring(nodes):
    return as_network(nx.cycle_graph(nodes)).graph


def test_a_long_ring_has_its_exact_mean():
    result = finish(Simulation(ring(2000), 0.005), 10_000)
    assert result.settled
    assert_within_errors(result.mean(), 100)


@pytest.mark.parametrize(
    ("graph", "epsilon", "mu"),
    [
        (ring(200), 0.001, None),
        (ring(300), 0.005, 0.9),
        (as_network(nx.random_labeled_tree(300, seed=1)).graph, 0.005, None),
        (generate_network("square", 400).graph, 0.001, None),
    ],
    ids=["ring", "controlled ring", "tree", "lattice"],
)
@pytest.mark.slow
def test_intervals_of_short_runs_cover_the_exact_mean(graph, epsilon, mu):
    exact = node_risk(graph, epsilon).topplings.sum()
    means = [finish(Simulation(graph, epsilon, mu=mu, seed=s), 1000).mean() for s in range(200)]
    assert 0.90 <= np.mean([abs(m.value - exact) < 1.96 * m.error for m in means]) <= 0.99


@pytest.mark.parametrize(("epsilon", "mu"), [(0.05, None), (0.05, 0.2), (0.001, None)])
def test_the_papers_graph_needs_no_more_than_the_minimum(epsilon, mu):
    graph, lengths = random_regular_graph(10_000), []
    for seed in range(9):
        simulation = Simulation(graph, epsilon, mu=mu, seed=seed)
        while simulation.burn_in_progress < 1:
            simulation.advance(100)
        lengths.append(simulation._topplings() / PILES / graph.nodes)
    assert 8 <= np.median(lengths) < 9.5


def test_a_burn_in_that_is_given_up_says_so(monkeypatch):
    monkeypatch.setattr(burn_in, "_MOST_FILLINGS", 0.1)
    result = finish(Simulation(ring(2000), 0.005), 10_000)
    assert not result.settled
    assert "Burn-in was cut short" in run_caveats(result)[0]
    assert not is_usable(result, lambda sizes: sizes)
