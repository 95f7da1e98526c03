"""Aimed control beside an independent C++ program's figures, and beside the limit."""

import pytest

from btw_core import (
    Control,
    InputError,
    PowerCost,
    Simulation,
    TippingCost,
    generate_network,
    random_regular_graph,
    simulate,
    solve,
)
from tests.core.simulating import assert_within_errors, finish

AIMS = ["neighbours", "cluster", "centre"]


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize("setting", [{"mu": 0.3}, {"force": -1}], ids=str)
def test_inspecting_one_node_is_the_papers_process(aim, setting):
    """Though the centre of that one node's cluster would be another node."""
    run = {"nodes": 500, "cascades": 20_000}
    aimed = simulate(0.05, control=Control(**setting, aim=aim, inspect=1), **run)
    papers = simulate(0.05, **setting, **run)
    assert aimed.histogram().counts.tolist() == papers.histogram().counts.tolist()


@pytest.mark.parametrize(
    ("mu", "aim", "inspect", "cost", "rare_size"),
    [
        (0.30, "neighbours", 4, -0.459, 359),
        (0.15, "cluster", 4, -0.528, 531),
        (0.16, "cluster", 16, -0.588, 215),
        (0.16, "cluster", 64, -0.595, 162),
        (0.145, "centre", 16, -0.608, 183),
        (0.14, "centre", 64, -0.616, 144),
    ],
)
@pytest.mark.slow
def test_costs_and_tails_of_an_independent_program(mu, aim, inspect, cost, rare_size):
    control = Control(mu=mu, aim=aim, inspect=inspect)
    result = simulate(0.05, control=control, nodes=20_000, cascades=600_000)
    assert result.cost(PowerCost()).value == pytest.approx(cost, abs=0.003)
    assert_within_errors(result.mean(), 1 / 0.15)
    histogram = result.histogram()
    assert histogram.edges[:-1][histogram.tail.value >= 1e-4].max() == pytest.approx(
        rare_size, rel=0.15
    )


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize(
    ("graph", "epsilon", "mu"),
    [
        (random_regular_graph(1000), 0.05, 0.123),
        (random_regular_graph(1000), 0.05, 0.9),
        (random_regular_graph(1000), 0.3, 0.95),
        (random_regular_graph(300, degree=5), 0.1, 0.1),
        (generate_network("square", 400).graph, 0.02, 0.4),
    ],
)
def test_no_aim_passes_the_limit_on_a_regular_graph(graph, epsilon, mu, aim):
    result = finish(Simulation(graph, epsilon, control=Control(mu=mu, aim=aim, inspect=32)), 40_000)
    mean = 1 / (graph.regular_degree * epsilon)
    for cost in (PowerCost(), PowerCost(0.01, 2), TippingCost(0.03, 0.5, 20)):
        limit, estimate = -(1 - mu) + mu * cost(mean / mu), result.cost(cost)
        assert estimate.value > limit - 3 * estimate.error


@pytest.mark.parametrize("aim", AIMS)
def test_aiming_at_a_drained_pile_ends_and_says_so(aim):
    result = simulate(0.5, control=Control(mu=1, aim=aim), nodes=2000, cascades=20_000)
    assert result.fallback_drops > 1000
    assert_within_errors(result.mean(), 1 / 1.5)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Control(aim="cluster"), "Aiming needs a control"),
        (lambda: Control(mu=0.2, aim="cluster", inspect=0), "K must be between 1"),
        (lambda: Control(mu=0.2, aim="cluster", inspect=2.5), "K must be a whole number"),
        (lambda: Control(mu=0.2, inspect=4), "needs an aim"),
        (lambda: Control(mu=0.2, aim="best"), "aim must be one of"),
        (lambda: solve(0.05, control=Control(mu=0.2, aim="cluster")), "no theory for aimed"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
