"""Advice that simulation confirms, against independent runs and closed forms."""

import json
import math

import networkx as nx
import pytest

from btw_core import (
    Constraints,
    Estimate,
    InputError,
    PowerCost,
    Simulation,
    TippingCost,
    as_network,
    generate_network,
    recommend,
    solve,
)
from btw_core.cli import main

DROPS = 200_000
GRID = [
    ("regular", 0.05, PowerCost(), Constraints(ceiling=0.1), {}),
    ("regular", 0.05, PowerCost(alpha=1), Constraints(ceiling=0.3), {"aiming": False}),
    ("scale-free", 0.1, PowerCost(0.01, 1.7), Constraints(price=0.05), {"node_price": 0.01}),
    ("small-world", 0.05, TippingCost(0.03, 0.5, 80), Constraints(budget=0.5), {"of": "area"}),
    ("square", 0.1, PowerCost(), Constraints(1.5, 0.01, 0.05), {"count": 0}),
    ("erdos-renyi", 0.2, PowerCost(), Constraints(ceiling=0.5), {"aiming": False, "shed": 0.8}),
]


def independent_run(graph, epsilon, option, catastrophe):
    simulation = Simulation(
        graph,
        epsilon,
        control=option.control,
        protection=option.protection,
        catastrophe=catastrophe,
        seed=987,
    )
    while not simulation.advance(8 * option.drops):
        pass
    return simulation.result()


def is_consistent(stated, estimate):
    """Whether the two 95% intervals overlap."""
    return (
        stated.low - 1.96 * estimate.error <= estimate.value <= stated.high + 1.96 * estimate.error
    )


@pytest.mark.parametrize(("family", "epsilon", "cost", "limits", "more"), GRID)
def test_a_longer_independent_run_never_contradicts_the_advice(family, epsilon, cost, limits, more):
    graph = generate_network(family, 1000).graph
    advice = recommend(graph, epsilon, cost, limits, horizon=500, drops=DROPS, threads=1, **more)
    assert advice.confirmed
    assert all(option.confirmed for option in advice.options)
    totals, chances = {}, {}
    for option in advice.options:
        run = independent_run(graph, epsilon, option, advice.catastrophe)
        measured = run.cost(cost, advice.catastrophe.of)
        assert is_consistent(option.expected_cost, measured)
        assert is_consistent(option.exceedance, run.exceedance)
        assert is_consistent(option.horizon_chance, run.horizon_chance)
        force = abs(option.control.force_at(run.at_capacity.value))
        low, high = (
            option.control.force_at(run.at_capacity.value + side * run.at_capacity.error)
            for side in (-1, 1)
        )
        price, nodes = limits.price or 0, len(option.protection.nodes)
        assert is_consistent(
            option.force_bill, Estimate(price * force, price * abs(high - low) / 2)
        )
        bills = price * force + more.get("node_price", 0) * nodes
        stated = option.force_bill.value + more.get("node_price", 0) * nodes
        assert option.total_cost.value == pytest.approx(option.expected_cost.value + stated)
        totals[option], chances[option] = measured.value + bills, run.exceedance.value
        if not option.objections:
            assert run.horizon_chance.value <= (limits.ceiling or 1)
            assert force <= (limits.budget or math.inf)

    best = advice.best
    width = best.total_cost.high - best.total_cost.low
    for option in advice.options:
        if not option.objections:
            assert (
                totals[best]
                <= totals[option] + width + option.total_cost.high - option.total_cost.low
            )
    if advice.safer:
        assert chances[advice.safer] <= chances[advice.alone] < chances[best]


def test_a_ceiling_is_met_only_by_the_upper_end_of_the_interval():
    graph = generate_network("regular", 1000).graph
    alone = {"threshold": 200, "horizon": 100, "count": 0, "aiming": False, "drops": DROPS}
    chance = recommend(graph, 0.05, None, Constraints(budget=0), **alone).alone.horizon_chance
    between, above = (chance.value + chance.high) / 2, 1.001 * chance.high
    refused = recommend(graph, 0.05, None, Constraints(0, None, between), **alone)
    assert (refused.best, refused.alone.objections) == (None, ("ceiling",))
    assert recommend(graph, 0.05, None, Constraints(0, None, above), **alone).best.action == "alone"


def test_on_the_papers_network_it_finds_the_papers_optimum_and_the_exact_baseline():
    advice = recommend(generate_network("regular", 20_000), 0.05, count=0, aiming=False, drops=2e6)
    exact = solve(0.05, model="exact")
    assert advice.best.control.mu == pytest.approx(0.292, abs=0.03)
    assert advice.best.total_cost.value == pytest.approx(-0.367, abs=0.004)
    assert advice.alone.total_cost.value == pytest.approx(
        PowerCost().expected(exact.law()), abs=0.002
    )
    assert advice.alone.quantiles[0.999].value == pytest.approx(
        exact.law().quantile(0.999), rel=0.03
    )
    parts = advice.best.benefit, advice.best.small_cost, advice.best.large_cost
    assert sum(part.value for part in parts) == pytest.approx(advice.best.expected_cost.value)
    # With no control, a share ψ₂ of drops would have started a cascade.
    assert advice.best.redirected.value == pytest.approx(0.545 - advice.best.control.mu, abs=0.005)
    assert 1e-6 < exact.law().tail(advice.catastrophe.threshold + 1) < 2e-4


def test_the_default_catastrophe_and_the_sizes_suit_a_network_of_100_nodes():
    advice = recommend(generate_network("regular", 100), 0.05, count=0, aiming=False, drops=2e6)
    assert 100 <= advice.catastrophe.threshold <= 150
    assert advice.alone.exceedance.source == "simulated"
    assert max(option.shortfalls[0.9999].high for option in advice.options) < 500


def test_the_nodes_advised_are_where_the_catastrophes_are_and_not_the_hubs():
    """No cascade on a star of 41 nodes has an area above 60."""
    stars = [nx.star_graph(40)] * 3
    graph = as_network(nx.disjoint_union_all([nx.random_regular_graph(3, 200, 1), *stars])).graph
    asked = {"threshold": 60, "of": "area", "count": 3, "drops": DROPS}
    advice = recommend(graph, 0.02, None, Constraints(budget=0), **asked)
    assert len(advice.nodes) == 3
    assert max(advice.nodes) < 200
    assert advice.best.protection.nodes == tuple(sorted(advice.nodes))
    assert advice.risk_factor(advice.best).high < 0.8


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"cost": 0.005}, "cost must be a PowerCost"),
        ({"constraints": {"ceiling": 0.1}}, "constraints must be"),
        ({"count": -1}, "count must be between"),
        ({"of": "excess"}, "of must be one of"),
        ({"node_price": -1}, "price must be between"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, cause):
    with pytest.raises(InputError, match=cause):
        recommend(generate_network("square", 9), 0.05, **arguments)


def answer(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_command_gives_the_same_advice_with_sources_and_intervals(capsys):
    flags = "--network scale-free --nodes 300 --cascades 1e5 --mu 0.2 --threshold 150 --horizon 100"
    found = answer(capsys, f"risk {flags} --ceiling 20% --count 2 --node-price 0.01")
    advice = recommend(
        generate_network("scale-free", 300),
        0.05,
        constraints=Constraints(ceiling=0.2),
        **{"threshold": 150, "horizon": 100, "count": 2, "node_price": 0.01, "drops": 10**5},
    )
    best = found["recommendation"]
    assert (best["action"], best["mu"]) == (advice.best.action, advice.best.control.mu)
    assert best["cost"] == advice.best.total_cost.value
    assert best["protected"] == [str(node) for node in advice.nodes]
    assert found["network"].startswith("scale-free:nodes=300")

    simulated, by_model = answer(capsys, f"simulate {flags}"), answer(capsys, "risk")
    assert (found["exceedance"], found["expected_cost"]) == (
        simulated["exceedance"],
        simulated["cost"],
    )
    assert by_model.keys() <= found.keys()
    assert by_model["recommendation"].keys() <= best.keys()
    for key in ("exceedance", "return_period", "horizon_chance", "expected_cost", "force"):
        low, high = found["intervals"][key]
        assert low < found[key] < high
        assert (found["sources"][key], by_model["sources"][key]) == ("simulated", "model")


def test_without_a_simulation_the_command_keeps_its_numbers_and_says_whose_they_are(capsys):
    found = answer(capsys, "risk")
    assert (found["threshold"], round(found["return_period"], -6)) == (1000, 224e6)
    assert "the mechanistic model's" in found["notes"][0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("risk --mu 0.2 --aim cluster", "--aim needs a simulation"),
        ("risk --node-price 1", "--node-price needs a simulation"),
        ("risk --simulate --model exact", "uses no model"),
    ],
)
def test_the_command_never_ignores_a_flag(capsys, line, cause):
    assert main(line.split()) == 2
    assert cause in capsys.readouterr().err


def test_the_runs_that_choose_mu_share_no_seed_with_the_run_that_judges_it(monkeypatch):
    runs = []

    def recorded(*arguments, **options):
        runs.append(options)
        return Simulation(*arguments, **options)

    monkeypatch.setattr("btw_core.simulation.runs.Simulation", recorded)
    network = generate_network("regular", 500)
    advice = recommend(network, 0.05, count=0, aiming=False, drops=50_000, seed=7)
    judged = {run["control"] for run in runs if run["seed"] == 7}
    assert {option.control for option in advice.options} <= judged
    assert len(judged) <= 5 < 11 <= sum(run["seed"] != 7 for run in runs)
