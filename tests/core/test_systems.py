"""The general engine, against a plain reference, the balance of sand and the fast kernel."""

import networkx as nx
import numpy as np
import pytest
import scipy

from btw_core import (
    Catastrophe,
    Control,
    Graph,
    InputError,
    PowerCost,
    Protection,
    Simulation,
    System,
    generate_network,
    node_risk,
    random_regular_graph,
    recommend,
)
from btw_core.cli import main
from btw_core.simulation._kernel import allocation
from btw_core.simulation.measurement import measure
from btw_core.simulation.size_limit import size_limit
from tests.core.plain_system import cascades, random_parts, system_of
from tests.core.simulating import assert_within_errors, finish

TWO_WAY_AND_DIRECTED = pytest.mark.parametrize(
    "directed", [False, True], ids=["two-way", "directed"]
)


def assert_like(estimate, samples):
    batches, one_event = np.reshape(samples, (20, -1)).mean(axis=1), 1 / len(samples)
    assert_within_errors(estimate, batches.mean(), max(batches.std(ddof=1) / 20**0.5, one_event))


@TWO_WAY_AND_DIRECTED
@pytest.mark.parametrize(
    ("control", "protected", "of", "threshold"),
    [
        ({}, (), "damage", 12.5),
        ({"mu": 0.5}, (1,), "size", 2),
        ({"force": -0.5}, (), "area", 1),
        ({"mu": 0.999}, (), "damage", 0.5),
    ],
    ids=["free", "mu", "force", "drained"],
)
def test_a_system_agrees_with_the_plain_rules(directed, control, protected, of, threshold):
    parts = random_parts(3, directed)
    given = {"catastrophe": Catastrophe(threshold, of=of), "protection": Protection(protected)}
    result = finish(Simulation(system_of(**parts), 0.1, **control, **given), 400_000)
    plain = list(cascades(**parts, epsilon=0.1, drops=22_000, protected=protected, **control))[
        2000:
    ]

    def amounts(quantity, within=(True,) * 24):
        kept = ([node for node in toppled if within[node]] for _, toppled in plain)
        if quantity == "damage":
            return np.array([round(parts["value"][list(set(own))].sum(), 6) for own in kept])
        return np.array([len(own if quantity == "size" else set(own)) for own in kept])

    for quantity in ("size", "area", "damage"):
        assert_like(result.mean(quantity), amounts(quantity))
    assert_like(result.mu, amounts("size") > 0)
    assert_like(result.exceedance, amounts(of) > threshold)
    cost = np.where(amounts("size") > 0, 0.1 * amounts(of) ** 2.0, -1)
    assert_like(result.cost(PowerCost(0.1, 2), of), cost)
    assert sum(risk.exceedance.value for risk in result.regions.values()) > 0.01
    for region, risk in enumerate(result.regions.values()):
        inside = amounts(of, parts["region"] == region) > threshold
        assert_like(risk.exceedance, inside)
        assert_like(risk.imported, inside & [parts["region"][root] != region for root, _ in plain])


@TWO_WAY_AND_DIRECTED
@pytest.mark.parametrize("seed", range(4))
def test_sand_balances_at_every_node(directed, seed):
    parts, protection = random_parts(seed, directed), Protection([2, 5], 0.6)
    counts = np.zeros((24, 24))
    np.add.at(counts, tuple(parts["links"].T), 1)
    counts += 0 if directed else counts.T
    kept = np.where(np.isin(range(24), protection.nodes), 0.4, 0.95)
    balance = np.diag(np.maximum(counts.sum(axis=1), 1)) - counts.T * kept
    truth = np.linalg.solve(balance, parts["load"] / parts["load"].sum())

    exact = node_risk(system_of(**parts), 0.05, protection=protection)
    assert exact.topplings == pytest.approx(truth, abs=1e-8)
    assert exact.caused == pytest.approx(np.linalg.inv(balance).sum(axis=0), rel=1e-6)
    simulation = Simulation(system_of(**parts), 0.05, protection=protection, by_node=True)
    result = finish(simulation, 400_000)
    assert_within_errors(result.mean(), truth.sum())
    assert result.node_risk.topplings == pytest.approx(truth, rel=0.03, abs=5e-4)


@pytest.mark.parametrize(
    "control",
    [Control(), Control(mu=0.2), Control(force=1), Control(mu=0.2, aim="centre")],
    ids=str,
)
@pytest.mark.parametrize("has_data", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_general_engine_agrees_with_the_cubic_kernel(control, has_data):
    graph, feared = random_regular_graph(1000), Catastrophe(100)
    data = {"load": np.arange(1000) % 7, "value": np.arange(1000) % 3} if has_data else {}
    both = System.of(graph, **data), System.of(graph, **data, region=["all"] * 1000)
    fast, general = (Simulation(own, 0.05, control=control, catastrophe=feared) for own in both)
    assert [allocation.is_cubic(own._teams[0]) for own in (fast, general)] == [True, False]
    fast, general = finish(fast, 200_000), finish(general, 200_000)
    for read in (lambda r: r.at_capacity, lambda r: r.exceedance, lambda r: r.mean("damage")):
        assert_within_errors(read(general), read(fast).value, read(fast).error)


@TWO_WAY_AND_DIRECTED
@pytest.mark.parametrize("spill_after", [5, 2**13])
def test_values_of_1_give_the_area(directed, spill_after, monkeypatch):
    monkeypatch.setattr(allocation, "spill_length", lambda _: spill_after)
    system = system_of(**random_parts(1, directed, 300) | {"value": np.ones(300)})
    damage, area = (
        finish(Simulation(system, 0.02, catastrophe=Catastrophe(4, of=of)), 30_000)
        for of in ("damage", "area")
    )
    assert damage.histogram("damage").counts.tolist() == area.histogram("area").counts.tolist()
    assert damage.mean("damage").value == area.mean("area").value
    assert damage.cost(PowerCost(), "damage").value == area.cost(PowerCost(), "area").value
    assert damage.catastrophes == area.catastrophes > 100
    assert damage.regions["a"].imported.value == area.regions["a"].imported.value > 0


@pytest.mark.parametrize("scale", [0.001, 1e6])
def test_another_unit_of_value_changes_no_chance_and_no_advice(scale):
    parts = random_parts(2, False, 100)
    usual, scaled = (
        recommend(
            system_of(**parts | {"value": parts["value"] * k}),
            *(0.05, PowerCost(0.002 / k**1.5)),
            **{"of": "damage", "count": 2, "aiming": False, "drops": 20_000},
        )
        for k in (1, scale)
    )
    assert scaled.catastrophe.threshold == pytest.approx(scale * usual.catastrophe.threshold)
    assert (scaled.nodes, scaled.best.control) == (usual.nodes, usual.best.control)
    assert scaled.alone.exceedance == usual.alone.exceedance
    assert scaled.best.total_cost.value == pytest.approx(usual.best.total_cost.value)
    assert scaled.alone.quantiles[0.99].value == pytest.approx(
        scale * usual.alone.quantiles[0.99].value
    )


def test_drops_land_by_load_and_never_where_there_is_none():
    load = np.random.default_rng(0).pareto(0.8, 200) * (np.arange(200) % 4 > 0)
    system = System.of(random_regular_graph(200, degree=4), load=load)
    landed = finish(Simulation(system, 0.3, by_node=True), 10**6)._tally.by_node[:, 1]
    assert not landed[load == 0].any()
    expected = load[load > 0] / load.sum() * 10**6
    assert scipy.stats.chi2.sf(((landed[load > 0] - expected) ** 2 / expected).sum(), 149) > 0.001


def test_a_controller_chooses_by_load_even_among_nodes_that_have_next_to_none():
    """Leaves are always full, and the hub, which has all but a billionth of the load, seldom is."""
    star = Graph.from_edges([(0, leaf) for leaf in range(1, 41)])
    load = np.array([1e9, 1, 3, *[0] * 38])
    simulation = Simulation(System.of(star, load=load), 0.5, mu=0.5, by_node=True)
    landed = finish(simulation, 40_000)._tally.by_node[:, 1]
    assert landed[2] / landed[1] == pytest.approx(3, rel=0.07)
    assert not landed[3:].any()


def test_all_the_load_on_one_node_leaves_the_stationary_pile_as_it_is():
    """So even a short run must find far nodes as full as ever, which its own drops never reach."""
    system = System.of(generate_network("square", 2500), load=np.arange(2500) == 0)
    loaded, even = Simulation(system, 0.05), Simulation(system.network.graph, 0.05)
    finish(loaded, 100), finish(even, 100)
    assert loaded.sand.mean() == pytest.approx(even.sand.mean(), abs=0.06)


@pytest.mark.slow
@TWO_WAY_AND_DIRECTED
def test_intervals_of_short_runs_on_a_system_cover_the_exact_mean(directed):
    system = system_of(**random_parts(5, directed, 400))
    exact = node_risk(system, 0.02).topplings.sum()
    means = [finish(Simulation(system, 0.02, seed=seed), 2000).mean() for seed in range(200)]
    assert 0.9 <= np.mean([abs(m.value - exact) < 1.96 * m.error for m in means]) <= 0.99


def test_chunks_and_threads_change_nothing_in_a_system():
    system = system_of(**random_parts(0, True, 200))
    runs = [
        finish(Simulation(system, 0.05, force=-1, threads=threads), 20_000, work)
        for threads, work in ((1, 10**6), (2, 777))
    ]
    assert len({(run.mean("damage").value, run.at_capacity.value) for run in runs}) == 1


def test_a_system_that_sand_could_never_leave_is_refused_by_its_nodes():
    river = [(0, 1), (1, 2), (0, 3), (3, 4), (4, 3)]
    with pytest.raises(InputError, match="could never leave nodes “3” and “4”:"):
        Simulation(system_of(river, directed=True), 0)
    drained = Simulation(system_of(river, directed=True), 0, protection=Protection([4]))
    # Each grain topples once at every node on its way out, but node 0 sheds two at a time.
    assert_within_errors(finish(drained, 50_000).mean(), (2.5 + 2 + 1 + 2 + 1) / 5)


def test_btw_simulate_names_the_nodes_that_sand_could_never_leave(capsys):
    assert main(["simulate", "--network", "sample", "--epsilon", "0"]) == 2
    assert "sand could never leave 300 nodes (“Pellaby”, " in capsys.readouterr().err


def test_btw_simulate_lists_the_regions_at_risk_and_gives_the_others_one_row(capsys):
    line = "simulate --network sample --of damage --threshold 1300 --cascades 1e5"
    assert main(line.split()) == 0
    table = capsys.readouterr().out.partition("of which imported\n")[2].partition("\n\n")[0]
    names = [row.partition("  ")[0] for row in table.splitlines()]
    assert names == ["Midvale", "Westfold", "each of 3 others"]


def test_the_proved_limits_hold_for_damage_and_on_directed_links():
    feared = Catastrophe(9, of="damage")
    ring = system_of([(0, 1), (1, 2), (2, 0)], value=[2, 3, 4], directed=True)
    result = finish(Simulation(ring, 0.02, catastrophe=feared), 100_000)
    chance = measure(result, feared).exceedance
    assert (chance.high, chance.proved) == (0, True)
    # One grain circles until it is lost, which waves on two-way links could not do.
    limit = size_limit(3, 0.02, "size", directed_links=3)
    assert all(0.98**size <= limit.chance_above(size) for size in range(2000))
    assert limit.chance_above(2000) < 0.01


def test_coupled_networks_are_two_cubic_sides_and_a_matching():
    network = generate_network("coupled", 400, p=0.1)
    graph = nx.from_scipy_sparse_array(network.graph.adjacency())
    across = [(a, b) for a, b in graph.edges if (a < 200) != (b < 200)]
    assert (len(across), len({node for link in across for node in link})) == (20, 40)
    graph.remove_edges_from(across)
    assert {degree for _, degree in graph.degree} == {3}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "side", "imported", "whole"),
    [
        (0, 13.0, 0, 26),
        (0.01, 8.4, 1.1, 31),
        (0.025, 5.9, 1.5, 35),
        (0.05, 4.7, 1.9, 41),
        (0.075, 4.3, 1.8, 43),
        (0.1, 4.5, 2.0, 45),
        (0.2, 5.9, 2.9, 50),
        (0.3, 7.3, 3.6, 55),
        (0.5, 9.9, 4.9, 59),
    ],
)
def test_coupled_networks_as_an_independent_program_found_them(p, side, imported, whole):
    """Its figures are in 10,000 drops, and good to about 5%."""
    system = System.of(generate_network("coupled", 4000, p=p))
    result = finish(Simulation(system, 0.01, catastrophe=Catastrophe(1000)), 2_000_000)
    for estimate, truth in zip(
        (*result.regions["A"], result.exceedance), (side, imported, whole), strict=True
    ):
        assert abs(1e4 * estimate.value - truth) <= 2 * np.hypot(0.05 * truth, 1e4 * estimate.error)
