"""Protected nodes, catastrophes by area, lists of names and the planner."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

from btw_core import (
    Catastrophe,
    Control,
    Graph,
    InputError,
    PowerCost,
    Protection,
    Simulation,
    as_network,
    assess,
    generate_network,
    node_risk,
    plan_protection,
    random_regular_graph,
    solve,
)
from btw_core.advice.plan import gains, plan_caveats
from btw_core.advice.planner import PlanSearch
from btw_core.jobs import Job, Pace
from btw_core.measures.estimate import is_measured
from btw_core.networks.node_lists import nodes_in_file, nodes_in_text
from btw_core.system import System
from tests.core.simulating import IRREGULAR, assert_within_errors, finish

NAMES = ["Oslo", "Łódź", "Paris, Texas", "=1+1", "7", "#tag", "São Paulo"]
NAMED = as_network(nx.path_graph(NAMES))


@pytest.mark.parametrize("shed", [1, 0.4, 0.01])
@pytest.mark.parametrize("graph", [IRREGULAR, random_regular_graph(20)], ids=["irregular", "cubic"])
def test_sand_balances_with_protected_nodes(graph, shed):
    protection, kept = Protection([0, 4, 13], shed), np.full(graph.nodes, 0.9)
    kept[[0, 4, 13]] = 1 - shed
    inverse = np.linalg.inv(np.diag(graph.degrees) - graph.adjacency().toarray() * kept)
    exact = node_risk(graph, 0.1, protection=protection)
    assert_allclose(exact.topplings, inverse.mean(axis=1), rtol=1e-7)
    assert_allclose(exact.caused, inverse.sum(axis=0), rtol=1e-7)

    result = finish(Simulation(graph, 0.1, protection=protection, by_node=True), 400_000)
    assert_within_errors(result.mean(), inverse.mean(axis=1).sum())
    assert_allclose(result.node_risk.topplings, exact.topplings, rtol=0.02)
    assert_allclose(result.node_risk.caused, exact.caused, rtol=0.05)


def test_area_and_size_part_on_two_linked_nodes():
    """One grain bounces between them, so the size is geometric and the area at most 2."""

    def run(of):
        pair = Graph.from_edges([(0, 1)])
        return finish(Simulation(pair, 0.1, catastrophe=Catastrophe(2, of=of)), 100_000)

    assert_within_errors(run("size").exceedance, 0.9**2)
    assert run("area").exceedance.value == 0
    assert_within_errors(run("area").cost(PowerCost(1, 2), "area"), 0.1 * 1 + 0.9 * 4)


def test_a_cost_of_area_follows_the_exact_law():
    result = finish(Simulation(random_regular_graph(50_000), 0.05), 1_000_000)
    cost, law = PowerCost(0.001, 2), solve(0.05, model="exact").law("area")
    assert_within_errors(result.cost(cost, "area"), cost.expected(law))


def test_the_planner_ignores_hubs_that_cause_no_catastrophe():
    """No cascade on a star of 41 nodes has an area above 60."""
    stars = [nx.star_graph(40)] * 3
    graph = as_network(nx.disjoint_union_all([nx.random_regular_graph(3, 200, 1), *stars])).graph
    plan = plan_protection(graph, 0.02, 3, Catastrophe(60, of="area"), effort=0.2)
    chances = plan.chances
    assert max(plan.nodes) < 200
    assert_within_errors(chances.degree, chances.before.value, chances.before.error)
    assert chances.after.value < 0.7 * chances.before.value


def test_final_figures_come_from_runs_that_chose_nothing(monkeypatch):
    runs = []

    def recorded(*arguments, **options):
        runs.append(options)
        return Simulation(*arguments, **options)

    monkeypatch.setattr("btw_core.simulation.runs.Simulation", recorded)
    graph, feared = generate_network("scale-free", 300).graph, Catastrophe(30)
    plan = plan_protection(graph, 0.05, 4, feared, effort=0.1, shed=0.8)
    assert len({run["seed"] for run in runs}) == len(runs)
    assert not any(run["by_node"] for run in runs if len(run["protection"].nodes) == 4)
    assert len(set(plan.nodes)) == 4

    for count, chance in plan.chances.by_count.items():
        protection = Protection(plan.nodes[:count], 0.8)
        again = finish(
            Simulation(graph, 0.05, catastrophe=feared, protection=protection, seed=9), 200_000
        )
        assert_within_errors(chance, again.exceedance.value, again.exceedance.error)
    total = sum(gain.value for gain in gains(plan.chances).values())
    assert total == pytest.approx(plan.chances.before.value - plan.chances.after.value)


def test_a_plan_depends_on_its_seed_alone_and_its_progress_rises():
    graph, control = (
        generate_network("small-world", 100).graph,
        Control(mu=0.3, aim="cluster", inspect=2),
    )
    whole = plan_protection(graph, 0.1, 3, Catastrophe(10**6), control=control, effort=0.02)
    search = PlanSearch(System.of(graph), 0.1, 3, Catastrophe(10**6), control, 1, 1, effort=0.02)
    shares = [0.0]
    plan = Job(search, Pace(2, 30_000)).finish(lambda step: shares.append(step.share)).plan
    assert (plan.nodes, plan.planned_chances.after.value) == (
        whole.nodes,
        whole.planned_chances.after.value,
    )
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_catastrophes_too_rare_to_count_give_a_plan_for_a_smaller_size():
    graph = generate_network("small-world", 200).graph
    plan = plan_protection(graph, 0.2, 2, Catastrophe(5000), effort=0.05)
    planned = plan.planned_chances
    assert (plan.chances.before.value, is_measured(plan.chances.before)) == (0, False)
    assert f"the plan is for size above {planned.threshold}." in plan_caveats(plan, "size")[0]
    direct = finish(Simulation(graph, 0.2, catastrophe=Catastrophe(planned.threshold)), 10**6)
    assert is_measured(planned.before)
    assert_within_errors(planned.before, direct.exceedance.value, direct.exceedance.error)


def test_a_plan_warns_when_it_spends_a_node_on_a_stray_pair():
    graph = as_network(nx.disjoint_union(nx.complete_graph(8), nx.path_graph(2))).graph
    plan = plan_protection(graph, 0.02, 1, Catastrophe(100), effort=0.05)
    assert plan.nodes[0] >= 8
    assert any("separate piece" in caveat for caveat in plan_caveats(plan, "size"))


def test_every_node_can_be_planned():
    plan = plan_protection(IRREGULAR, 0.1, IRREGULAR.nodes, Catastrophe(3), effort=0.002)
    assert sorted(plan.nodes) == list(range(IRREGULAR.nodes))
    assert plan.chances.after.value == 0


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("Łódź\nOslo\nŁódź\n".encode(), [1, 0]),
        ("\ufeff Łódź \r\n\r\nParis, Texas\r\n#tag\r\n# a remark\r\n".encode(), [1, 2, 5]),
        ("Łódź\nOslo".encode("utf-16"), [1, 0]),
        ("São Paulo\n".encode("cp1252"), [6]),
        (b'"Paris, Texas"\n7.0\nOslo;;\n', [2, 4, 0]),
        (b'"Order","Node","Gain"\r\n1,"\'=1+1",7\r\n2,"Paris, Texas",0.1\r\n', [3, 2]),
        (b"name;load\nOslo;7\n", [0]),
    ],
)
def test_lists_of_names_as_people_save_them(data, expected):
    assert nodes_in_file(NAMED, data) == expected


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (
            lambda: nodes_in_file(NAMED, b"Oslo\noslo\n"),
            "no node “oslo” .line 2.. Did you mean “Oslo”",
        ),
        (lambda: nodes_in_file(NAMED, b"Node\n"), "No node is named"),
        (lambda: nodes_in_file(NAMED, b""), "empty"),
        (lambda: nodes_in_file(NAMED, b"Rank,Node,Protected\n1,Oslo,no"), "unclear which"),
        (lambda: nodes_in_text(generate_network("square", 9), "3, 9"), "numbered 0 to 8"),
        (lambda: Protection([-1]), "node's number must be between"),
        (lambda: Protection(["Oslo"]), "node's number must be a number"),
        (lambda: Protection([1], shed=0), "share shed must be between"),
        (lambda: Simulation(IRREGULAR, 0.1, protection=Protection([14])), "numbered 0 to 13"),
        (lambda: Simulation(IRREGULAR, 0.1, protection=[1]), "must be a Protection"),
        (lambda: assess(solve(0.05), PowerCost(), Catastrophe(of="area")), "Only a simulation"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
