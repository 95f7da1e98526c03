"""Advice on unlike networks: never the dearer action, and no interval or bound that misleads."""

import itertools
import json
import math
from dataclasses import dataclass, fields

import numpy as np
import pytest
import scipy

from btw_core import (
    Catastrophe,
    Constraints,
    Control,
    Estimate,
    Graph,
    InputError,
    PowerCost,
    Simulation,
    Sourced,
    TippingCost,
    generate_network,
    recommend,
    solve,
)
from btw_core.cli import main
from btw_core.measures.estimate import upper_bound
from btw_core.simulation.measurement import measure
from btw_core.simulation.size_limit import size_limit

DROPS = 40_000


def star(nodes):
    return Graph.from_edges([(0, leaf) for leaf in range(1, nodes)])


def airline():
    """Twelve hubs that are all linked, with small nodes on one to three of them."""
    random = np.random.default_rng(1)
    spokes = [
        (int(hub), node)
        for node in range(12, 200)
        for hub in random.choice(12, random.integers(1, 4), replace=False)
    ]
    return Graph.from_edges([*itertools.combinations(range(12), 2), *spokes])


def pieces():
    """Rings of 3 to 14 nodes, and a lone pair."""
    firsts = itertools.accumulate(range(3, 15), initial=2)
    rings = [
        (first + i, first + (i + 1) % size)
        for first, size in zip(firsts, range(3, 15), strict=False)
        for i in range(size)
    ]
    return Graph.from_edges([(0, 1), *rings])


NETWORKS = {
    "hub-heavy": airline(),
    "star": star(60),
    "dense": Graph.from_edges(list(itertools.combinations(range(25), 2))),
    "tiny": Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)]),
    "pieces": pieces(),
}
QUESTIONS = {
    "defaults": (PowerCost(), Constraints(), {}),
    "dear": (PowerCost(), Constraints(price=0.5), {"node_price": 0.05, "aiming": False}),
    "steep": (PowerCost(1e-5, 3), Constraints(price=0.02), {"node_price": 0.01, "aiming": False}),
    "limited": (TippingCost(0.02, 1, 40), Constraints(1, None, 0.3), {"of": "area"}),
}


def plain_run(graph, option, catastrophe, drops, seed=987):
    given = {"control": option.control, "protection": option.protection}
    simulation = Simulation(graph, 0.05, catastrophe=catastrophe, seed=seed, **given)
    while not simulation.advance(drops):
        pass
    return simulation.result()


@dataclass
class Case:
    advice: object
    cost: object
    longer: dict


@pytest.fixture(scope="module")
def grid():
    cases = []
    for seed, (graph, (cost, limits, more)) in enumerate(
        itertools.product(NETWORKS.values(), QUESTIONS.values())
    ):
        advice = recommend(graph, 0.05, cost, limits, horizon=200, drops=DROPS, seed=seed, **more)
        longer = {o: plain_run(graph, o, advice.catastrophe, 20 * o.drops) for o in advice.options}
        cases.append(Case(advice, cost, longer))
    return cases


def test_no_recommendation_is_dearer_than_an_action_within_the_limits(grid):
    for case in grid:
        advice, best = case.advice, case.advice.best
        assert set(advice.alone.objections) <= {"ceiling"}
        allowed = [o for o in advice.options if not {"budget", "ceiling"} & set(o.objections)]
        assert bool(best) == bool(allowed)
        for option in allowed:
            assert best.total_cost.low <= option.total_cost.high
            true_gap = true_cost(case, best) - true_cost(case, option)
            assert true_gap <= 0 or option in advice.too_close


def true_cost(case, option):
    bills = option.total_cost.value - option.expected_cost.value
    return case.longer[option].cost(case.cost, case.advice.catastrophe.of).value + bills


def test_every_value_lies_in_its_interval(grid):
    for case in grid:
        for option in case.advice.options:
            own = [getattr(option, field.name) for field in fields(option)]
            own += [option.total_cost, *option.quantiles.values(), *option.shortfalls.values()]
            own += [case.advice.saving(option), case.advice.risk_factor(option)]
            figures = [figure for figure in own if isinstance(figure, Sourced)]
            assert len(figures) >= 14
            assert all(figure.low <= figure.value <= figure.high for figure in figures)


def test_a_longer_run_breaks_at_most_1_in_20_of_the_stated_bounds(grid):
    runs = [(option, run) for case in grid for option, run in case.longer.items()]
    bounded = [(option, run) for option, run in runs if option.exceedance.source == "bound"]
    broken = sum(run.exceedance.value > option.exceedance.high for option, run in bounded)
    assert len(bounded) >= 20
    assert broken <= len(bounded) / 20
    for option, _ in bounded:
        assert option.exceedance.proved or option.exceedance.high > 3 / option.drops


def test_the_intervals_of_costs_cover_a_longer_runs(grid):
    covered = [
        option.total_cost.low <= true_cost(case, option) <= option.total_cost.high
        for case in grid
        for option in case.advice.options
    ]
    # Fewer would happen to 95% intervals only once in a hundred such grids.
    assert sum(covered) >= scipy.stats.binom.ppf(0.01, len(covered), 0.95)


def test_a_star_left_alone_is_measured_and_is_a_candidate():
    advice = recommend(star(200), 0.05, None, Constraints(budget=0), count=0, drops=1_000_000)
    cost = advice.alone.total_cost
    assert (advice.best, cost.source) == (advice.alone, "simulated")
    assert cost.low < 0.6466 < cost.high < cost.low + 0.005


def test_an_action_with_a_vague_cost_is_too_close_to_call_and_not_ruled_out():
    graph = generate_network("regular", 2000).graph
    advice = recommend(graph, 0.05, PowerCost(1e-8, 4), count=1, aiming=False, drops=5000)
    assert not any(option.objections for option in advice.options)
    assert advice.too_close


def test_of_two_actions_that_cost_the_same_the_simpler_is_advised_and_not_called_cheapest(capsys):
    flags = "--network regular --nodes 2000 --cascades 2e4 --budget 0 --count 1"
    assert main(["risk", *flags.split(), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["recommendation"]["action"], found["too_close_to_call"]) == ("alone", ["protect"])
    assert "too close to call; the simplest is advised" in found["notes"][0]
    assert "cheapest" not in found["notes"][0]


def test_a_ceiling_is_never_met_by_extrapolation():
    graph, asked = generate_network("regular", 10_000).graph, {"threshold": 600, "count": 0}
    advice = recommend(graph, 0.05, None, Constraints(0, None, 0.02), drops=10**6, **asked)
    assert advice.alone.horizon_chance.source == "extrapolated"
    assert advice.alone.horizon_chance.high < 0.02
    assert (advice.best, advice.alone.objections) == (None, ("ceiling",))


def test_a_bound_from_the_sample_falls_in_step_with_the_length_of_the_run():
    feared, bounds = Catastrophe(400), []
    simulation = Simulation(star(200), 0.05, catastrophe=feared)
    for drops in (100_000, 400_000, 1_600_000):
        while not simulation.advance(drops):
            pass
        bounds.append(measure(simulation.result(), feared).exceedance.high * drops)
    assert bounds == pytest.approx([-math.log(0.025)] * 3)


def test_an_area_larger_than_the_network_is_proved_impossible():
    advice = recommend(star(20), 0.05, threshold=20, of="area", count=0, drops=2000)
    assert advice.alone.exceedance == Sourced(0, 0, 0, "bound", proved=True)


@pytest.mark.parametrize("name", ["tiny", "dense", "pair"])
def test_the_proved_limit_on_size_holds_even_when_every_drop_starts_a_cascade(name):
    graph = NETWORKS.get(name) or Graph.from_edges([(0, 1)])
    simulation = Simulation(graph, 0.02, mu=1)
    while not simulation.advance(200_000):
        pass
    sizes, limit = simulation.result().histogram(), size_limit(graph.nodes, 0.02, "size")
    proved = np.array([limit.chance_above(edge - 1) for edge in sizes.edges[1:-1]])
    assert (sizes.tail.value[1:] <= proved + 4 * np.sqrt(proved / 200_000)).all()
    if name == "pair":  # One grain bounces until it is lost, so the limit is reached.
        assert sizes.tail.value[21] == pytest.approx(limit.chance_above(20), rel=0.01)


@pytest.mark.parametrize("expected", [0.5, 3.2, 4.5, 6.5, 9])
def test_a_plans_bound_is_broken_at_most_1_time_in_20(expected):
    counts = np.arange(60)
    bounds = np.array([upper_bound(Estimate(n / 1e6, max(n, 1) ** 0.5 / 1e6)) for n in counts])
    assert scipy.stats.poisson.pmf(counts, expected) @ (bounds < expected / 1e6) < 0.05


class Halving(Control):
    def mu_at(self, psi2):
        return psi2 / 2


def test_a_subclass_of_control_with_its_own_rule_is_refused_where_it_would_be_ignored():
    with pytest.raises(InputError, match="Halving count here, so its own mu_at would be ignored"):
        Simulation(star(5), 0.05, control=Halving())
    with pytest.raises(InputError, match="mu_at would be ignored"):
        solve(0.05, control=Halving(mu=0.3))
    state = solve(0.05, control=Halving())
    assert state.mu == pytest.approx(state.psi[2] / 2)


def test_a_subclass_of_control_with_other_methods_runs_with_a_warning():
    class Chooser(Control):
        def choose(self, pile):
            return 0

    with pytest.warns(UserWarning, match="and not choose"):
        Simulation(star(5), 0.05, control=Chooser(mu=0.2))
