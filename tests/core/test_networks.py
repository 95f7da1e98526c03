import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

from btw_core import (
    Control,
    InputError,
    PowerCost,
    Simulation,
    generate_network,
    node_risk,
    random_regular_graph,
    solve,
)
from btw_core.advice.simulated_costs import simulated_optimum
from btw_core.networks.families import FAMILIES, Recipe
from btw_core.networks.portrait import portrait_of
from tests.core.simulating import IRREGULAR, assert_within_errors, finish


def as_networkx(family, nodes, **parameters):
    return nx.from_scipy_sparse_array(
        generate_network(family, nodes, **parameters).graph.adjacency()
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_families_are_seeded_simple_and_the_size_asked(family):
    recipe = Recipe.of(family, 2000, 5)
    graph, again = recipe.build().graph, Recipe.parse(str(recipe)).build().graph
    adjacency = graph.adjacency()
    assert graph.neighbours.tolist() == again.neighbours.tolist()
    assert (adjacency != adjacency.T).nnz == adjacency.diagonal().sum() == 0
    assert graph.edges == pytest.approx(recipe.links, rel=0.05)


@pytest.mark.parametrize(
    ("nodes", "degree"), [(5, 4), (11, 10), (12, 10), (21, 10), (22, 10), (41, 20), (999, 10)]
)
def test_regular_graphs_of_any_degree_never_hang(nodes, degree):
    for seed in range(5):
        rows = random_regular_graph(nodes, degree=degree, seed=seed).neighbours.reshape(nodes, -1)
        assert all(len(set(row) - {node}) == degree for node, row in enumerate(rows.tolist()))
        assert all(node in rows[other] for node, row in enumerate(rows) for other in row)


def test_each_family_has_its_defining_property():
    degrees = generate_network("erdos-renyi", 100_000, mean_degree=8).graph.degrees
    assert (degrees.mean(), degrees.var()) == pytest.approx((8, 8), rel=0.03)
    hubs = generate_network("scale-free", 200_000, gamma=2.5).graph.degrees
    assert np.log((hubs > 30).sum() / (hubs > 300).sum()) / np.log(10) == pytest.approx(
        1.5, abs=0.1
    )
    assert nx.transitivity(as_networkx("small-world", 1000, rewiring=0)) == pytest.approx(0.5)
    groups = as_networkx("communities", 2000, mean_degree=20, groups=4, mixing=0.1)
    assert np.mean([a % 4 != b % 4 for a, b in groups.edges]) == pytest.approx(0.1, abs=0.01)
    assert (nx.girth(as_networkx("honeycomb", 200)), nx.girth(as_networkx("square", 200))) == (6, 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("regular:nodes=7", "even"),
        ("square:gamma=3", "no parameter"),
        ("scale-free:gamma=2", "γ must be"),
    ],
)
def test_a_bad_recipe_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        Recipe.parse(text).build()


@pytest.mark.parametrize(
    ("degree", "epsilon", "areas"),
    [(4, 0.05, [0.0807, 0.00699, 0.00131]), (6, 0.1, [0.0634, 0.00336, 0.00053])],
)
def test_the_exact_solution_at_other_degrees(degree, epsilon, areas):
    exact = solve(epsilon, model="exact", degree=degree)
    assert [
        float(f"{p:.3g}") if p > 1e-3 else round(p, 5) for p in exact.law("area").pmf([1, 10, 30])
    ] == areas
    result = finish(Simulation(random_regular_graph(100_000, degree=degree), epsilon), 3_000_000)
    assert_within_errors(result.psi, exact.psi)
    assert_within_errors(result.phi, exact.phi)
    for of, bins in (("size", 30), ("area", 30), ("excess", 2)):
        assert_within_errors(
            result.histogram(of).pmf, exact.law(of).pmf(range(bins)), part=slice(bins)
        )


@pytest.mark.parametrize("degree", [4, 7, 20])
@pytest.mark.parametrize("epsilon", [1e-6, 0.01, 0.2, 0.9])
def test_the_exact_solution_balances_sand_at_any_degree(degree, epsilon):
    law = solve(epsilon, model="exact", degree=degree).law()
    assert degree * epsilon * law.mean == pytest.approx(1, rel=1e-6)
    assert law.expectation(np.ones_like) == pytest.approx(1, abs=1e-8)


def test_the_papers_model_refuses_other_degrees():
    with pytest.raises(InputError, match="degree 3 only"):
        solve(0.05, degree=4)


def test_the_risk_map_by_the_linear_solve_and_by_simulation():
    exact = node_risk(IRREGULAR, 0.1)
    result = finish(Simulation(IRREGULAR, 0.1, by_node=True), 3_000_000)
    assert 0.1 * exact.topplings @ IRREGULAR.degrees == pytest.approx(1)
    assert_allclose(result.node_risk.topplings, exact.topplings, rtol=0.01)
    assert_allclose(result.node_risk.caused, exact.caused, rtol=0.02)


def test_under_control_sand_still_balances_and_leaves_are_always_full():
    result = finish(Simulation(IRREGULAR, 0.1, mu=0.2, by_node=True), 1_000_000)
    assert 0.1 * result.node_risk.topplings @ IRREGULAR.degrees == pytest.approx(1, rel=0.01)
    degrees, share = result.at_capacity_by_degree
    assert degrees.tolist() == sorted(set(IRREGULAR.degrees))
    assert share.value[0] == 1 > share.value[1] > share.value[-1]


def test_the_simulated_optimum_covers_a_finer_search():
    graph, cost = random_regular_graph(20_000), PowerCost()

    def runs(mus):
        return [finish(Simulation(graph, 0.05, mu=mu), 600_000) for mu in mus]

    optimum = simulated_optimum(runs([0.1, 0.15, 0.22, 0.3, 0.4, 0.55]), cost)
    mus = np.linspace(0.23, 0.35, 5)
    a, b, _ = np.polyfit(np.log(mus), [run.cost(cost).value for run in runs(mus)], 2)
    assert optimum.low < np.exp(-b / (2 * a)) < optimum.high < optimum.low + 0.06
    assert simulated_optimum(runs([0.4, 0.5, 0.6, 0.7]), cost).end == "lower"


@pytest.mark.parametrize("family", ["square", "scale-free"])
def test_a_large_network_is_drawn_in_part(family):
    portrait = portrait_of(generate_network(family, 80_000))
    assert len(portrait.names) == len(portrait.positions) == 5000 < portrait.nodes
    assert np.isfinite(portrait.positions).all()
    assert portrait.degree_counts.sum() == portrait.nodes


def test_stray_pieces_are_drawn_close_to_the_rest():
    portrait = portrait_of(generate_network("scale-free", 1000))
    distances = np.linalg.norm(portrait.positions, axis=1)
    rim, strays = distances[~portrait.is_stray].max(), distances[portrait.is_stray]
    assert 0.9 * rim < strays.min() <= strays.max() < 1.3 * rim


def test_the_simulated_optimum_does_not_swing_when_costs_span_decades():
    """With so steep a cost, every step up in μ is better."""
    graph, mus = random_regular_graph(300), [0.03, 0.06, 0.1, 0.22, 0.4, 0.75, 1]
    control = [Control(mu=mu, aim="cluster", inspect=4) for mu in mus]
    results = [finish(Simulation(graph, 0.05, control=own), 200_000) for own in control]
    optimum = simulated_optimum(results, PowerCost(1e6, 4))
    assert (optimum.mu, optimum.end) == (1, "upper")
