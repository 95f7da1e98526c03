"""Changed links and nodes, and the search for the links to change."""

import json
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from btw_core import (
    Catastrophe,
    Change,
    Constraints,
    Graph,
    InputError,
    Network,
    Simulation,
    System,
    TippingCost,
    as_network,
    generate_network,
    plan_links,
    recommend,
)
from btw_core.advice.plan import plan_caveats
from btw_core.changes import outage_of
from btw_core.cli import main
from btw_core.networks.cuts import SafeCuts
from btw_core.networks.network import arcs_of, data_of
from btw_core.networks.sample import sample_grid
from tests.core.plain_system import random_parts, system_of
from tests.core.simulating import assert_within_errors, finish

KITE = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)]


def as_networkx(system):
    kind = nx.DiGraph if data_of(system.network).directed else nx.Graph
    links = arcs_of(system.network).adjacency()
    links.sum_duplicates()
    return nx.from_scipy_sparse_array(links, create_using=kind)


def test_changes_give_the_same_run_as_the_network_built_that_way():
    changed = System.of(Graph.from_edges(KITE)).changed([Change("cut", 1, 0), Change("add", 4, 0)])
    built = Graph.from_edges([*KITE[1:], (0, 4)])
    first, second = (finish(Simulation(own, 0.1), 5000) for own in (changed, built))
    assert first.histogram().counts.tolist() == second.histogram().counts.tolist()


def test_a_cut_opens_every_parallel_link_but_only_one_direction():
    system = system_of([(0, 1), (0, 1), (1, 0), (1, 2)], directed=True)
    assert list(as_networkx(system.changed([Change("cut", 0, 1)])).edges) == [(1, 0), (1, 2)]


@pytest.mark.parametrize("directed", [False, True])
def test_taking_a_node_out_moves_its_load_and_says_what_is_lost(directed):
    system = system_of(KITE, load=[1, 1, 6, 1, 1], value=[1, 2, 4, 8, 16], directed=directed)
    changes = (Change("add", 4, 0), Change("cut", 4, 0), Change("remove", 3), Change("remove", 2))
    assert data_of(system.changed(changes[:3]).network).load.tolist() == [1, 1, 6.5, 0, 1.5]
    assert data_of(system.changed(changes).network).load.tolist() == [4.25, 4.25, 0, 0, 1.5]
    outage = outage_of(system.network, changes)
    assert (outage.removed_value, outage.cut_off, outage.cut_off_value) == (12, (4,), 16)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([("cut", 0, 4)], "no link between “0” and “4”"),
        ([("remove", 1), ("add", 1, 4)], "“1” has already been taken out"),
        ([("add", 0, 9)], "no node 9"),
        ([("add", 2, 2)], "two different nodes"),
        ([("remove", 1, 2)], "takes one node"),
        ([("move", 1, 2)], "one of add, cut, remove"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        Simulation(System.of(Graph.from_edges(KITE)).changed(Change(*c) for c in changes), 0.1)


@pytest.mark.parametrize("command", ["simulate", "risk --count 0 --budget 0", "protect --count 1"])
def test_every_command_says_what_an_outage_loses(command, tmp_path, capsys):
    (tmp_path / "grid.csv").write_text("from,to\na,b\nb,c\nc,a\nc,d\nd,e\n")
    (tmp_path / "nodes.csv").write_text("name,MW,zone\na,1,n\nb,2,n\nc,4,n\nd,8,s\ne,16,s\n")
    (tmp_path / "changes.csv").write_text("action,a,b\nremove,d,\n")
    files = {"network": "grid", "node-data": "nodes", "changes": "changes"}
    flags = [f"--{flag}={tmp_path / name}.csv" for flag, name in files.items()]
    flags += ["--cascades", "2e4"] * ("protect" not in command)
    line = f"{command} --epsilon 0.5 --value MW --region zone --of damage --threshold 7.5 --json"
    assert main([*line.split(), *flags]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["lost_outright"] == {"nodes": ["d"], "value": 8}
    assert answer["cut_off"] == {"nodes": ["e"], "value": 16}
    assert any("Lost outright: node “d”, worth 8" in note for note in answer["notes"])
    # Only e is worth over 7.5. It now has its own load and half of d's, and topples at every grain.
    assert answer["regions"]["s"]["exceedance"] == pytest.approx(0.3, abs=0.015)
    assert answer["mean_damage"] > 0.3 * 16


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("nodes", [30, 150])
def test_safe_cuts_are_exactly_those_that_leave_a_way_round(directed, nodes):
    system = system_of(**random_parts(nodes, directed, nodes))
    graph, cuts = as_networkx(system), SafeCuts(arcs_of(system.network), directed)
    for pair in np.random.default_rng(0).permutation(len(cuts.pairs)):
        graph.remove_edge(*(ends := cuts.pairs[pair].tolist()))
        is_safe = nx.has_path(graph, *ends)
        assert cuts.try_cut(pair) == is_safe
        graph.add_edges_from([ends] * (not is_safe))
    assert directed or nx.is_tree(graph)


def test_the_links_opened_are_the_two_ties_that_let_cascades_span_three_clusters():
    """A third way round keeps the clusters joined, but is too long for a cascade to take."""
    graph = nx.disjoint_union_all([nx.random_regular_graph(3, 30, seed) for seed in range(3)])
    graph.add_edges_from(ties := [(0, 30), (31, 60)])
    nx.add_path(graph, [5, *range(90, 130), 35])
    nx.add_path(graph, [36, *range(130, 170), 65])
    system = System.of(as_network(graph), value=np.arange(170) < 90)
    plan = plan_links(system, 0.02, Catastrophe(30, of="damage"), cut=2, effort=0.05)
    assert sorted((change.a, change.b) for change in plan.changes) == ties
    assert plan.chances.after.value < plan.chances.random.value / 10


@pytest.mark.parametrize("directed", [False, True])
def test_a_plan_never_splits_a_system_and_a_fresh_run_bears_it_out(directed):
    system, feared = system_of(**random_parts(4, directed, 120)), Catastrophe(8)
    plan = plan_links(system, 0.05, feared, add=3, cut=30, effort=0.02)
    before, after = as_networkx(system), as_networkx(system.changed(plan.changes))
    assert [change.action for change in plan.changes] == ["cut"] * 30 + ["add"] * 3
    assert all(nx.has_path(after, a, b) for a, b in before.edges)
    assert not any(before.has_edge(change.a, change.b) for change in plan.changes[30:])
    fresh = finish(
        Simulation(system.changed(plan.changes), 0.05, catastrophe=feared, seed=9), 10**6
    )
    assert_within_errors(plan.chances.after, fresh.exceedance.value, fresh.exceedance.error)


def test_added_links_are_short_where_there_are_coordinates():
    graph = generate_network("small-world", 200, rewiring=0.3).graph
    angles = np.arange(graph.nodes) * 2 * np.pi / graph.nodes
    places = 1000 * np.column_stack([np.cos(angles), np.sin(angles)])
    plan = plan_links(System.of(Network(graph, places)), 0.05, Catastrophe(40), add=20, effort=0.02)
    present = [
        np.linalg.norm(places[a] - places[b]) for a, b in as_networkx(System.of(graph)).edges
    ]
    added = [np.linalg.norm(places[change.a] - places[change.b]) for change in plan.changes]
    assert len(added) == 20
    assert max(added) <= np.quantile(present, 0.9) + 1e-6


def test_a_plan_that_changes_nothing_measurably_says_so():
    graph = generate_network("regular", 2000).graph
    plan = plan_links(graph, 0.05, Catastrophe(50), add=1, effort=0.02)
    assert "within the noise" in " ".join(plan_caveats(plan, "size"))


def test_a_tree_has_no_link_to_open_and_a_clique_none_to_add():
    tree, clique = Graph.from_edges(KITE[1:]), Graph.from_edges(list(combinations(range(5), 2)))
    with pytest.raises(InputError, match="opening any link would cut nodes off"):
        plan_links(tree, 0.1, Catastrophe(2), cut=1, effort=0.01)
    with pytest.raises(InputError, match="free to be joined"):
        plan_links(clique, 0.1, Catastrophe(2), add=1, effort=0.01)
    advice = recommend(tree, 0.1, None, Constraints(budget=0), count=0, cut=2, drops=5000)
    assert [option.action for option in advice.options] == ["alone"]


@pytest.mark.parametrize(("price", "action"), [(0.0001, "rewire"), (1, "alone")])
def test_changing_links_is_advised_only_when_it_is_worth_its_price(price, action):
    asked = {"count": 0, "cut": 12, "link_price": price, "of": "damage", "threshold": 1000}
    cost = TippingCost(0.001, 0.05, 1000)
    advice = recommend(sample_grid(), 0.05, cost, Constraints(budget=0), drops=300_000, **asked)
    rewired = advice.options[-1]
    assert (advice.best.action, len(rewired.changes)) == (action, 12)
    assert rewired.total_cost.value == pytest.approx(rewired.expected_cost.value + 12 * price)


def test_btw_rewire_names_its_changes_as_a_file_of_changes_does(tmp_path, capsys):
    flags = ["--network", "sample", "--of", "damage", "--threshold", "1000", "--json"]
    assert main(["rewire", "--cut", "2", "--add", "1", *flags]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert plan["after"] < min(plan["before"], *plan["baselines"].values())
    (tmp_path / "plan.csv").write_text("".join(f"{','.join(row)}\n" for row in plan["changes"]))
    assert main(["simulate", "--changes", str(tmp_path / "plan.csv"), *flags]) == 0
    run = json.loads(capsys.readouterr().out)
    assert abs(run["exceedance"] - plan["after"]) < 4 * run["errors"]["exceedance"]
    assert run["cut_off"]["nodes"] == []
