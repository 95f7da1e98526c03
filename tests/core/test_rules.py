"""The built-in rules, against figures from plain C++ programs that were written apart."""

import pickle
import random

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from btw_core import (
    Change,
    Constraints,
    Control,
    InputError,
    PowerCost,
    Protection,
    Simulation,
    System,
    generate_network,
    random_regular_graph,
    recommend,
    simulate,
    solve,
)
from btw_core.advice.sentences import action
from btw_core.measures.terms import Terms
from btw_core.networks.graph import Graph
from btw_core.rules import RULES
from btw_core.rules.moves import in_largest_cluster
from btw_core.rules.pile import Pile
from btw_core.rules.rule import Rule
from btw_core.simulation.trace import TracedPile

# The reference's costs are good to about this, and its other figures to their last digit or so.
COST_ERROR = 0.003


def finished(system, controller, drops, work=8_000_000, **options):
    simulation = Simulation(system, 0.05, controller=controller, **options)
    while not simulation.advance(drops, work=work):
        pass
    return simulation


def sizes(simulation):
    return simulation.result().histogram().pmf.value.tolist()


def has_cost(result, expected, of="size"):
    cost = result.cost(PowerCost(), of)
    return abs(cost.value - expected) < COST_ERROR + 3 * cost.error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("control", "mu", "cost", "rare_size"),
    [
        (Control(mu=0.3), 0.3, -0.367, 750),
        (Control(rule="choices:k=2"), 0.295, -0.368, 744),
        (Control(rule="detour:chance=0.6"), 0.255, -0.401, 751),
        (Control(rule="sensors:share=0.1:mu=0.3"), 0.3, -0.388, 637),
        (Control(rule="sensors:share=0.01:mu=0.3"), 0.476, -0.313, 312),
        (Control(rule="patch:nodes=10"), 0.12, -0.587, 336),
        (Control(rule="moves:count=3:inspect=8"), 0.561, -0.274, 179),
        (Control(rule="moves:count=10:inspect=16"), 0.577, -0.275, 108),
    ],
    ids=lambda value: str(value.rule) if isinstance(value, Control) else "",
)
def test_a_rule_gives_the_reference_figures(control, mu, cost, rare_size):
    drops = 300_000 if "moves" in str(control.rule) else 3_000_000  # Moves are slow.
    result = simulate(0.05, control=control, nodes=20_000, cascades=drops)
    assert abs(result.mu.value - mu) < 0.002 + 3 * result.mu.error
    assert has_cost(result, cost)
    # The chance of 10⁻⁴ is passed within a bin's width, 6%, of the reference's size.
    sizes = result.histogram()
    below, above = np.searchsorted(sizes.edges, [0.94 * rare_size, 1.06 * rare_size])
    assert sizes.tail.value[below - 1] + 3 * sizes.tail.error[below - 1] > 1e-4
    assert sizes.tail.value[above] - 3 * sizes.tail.error[above] < 1e-4
    assert (result.fallback_drops > 0.1 * drops) == (mu == 0.476)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "nodes", "patch", "ratio", "cost"),
    [
        ("regular", 20_000, 1, 0.99, -0.274),
        ("regular", 20_000, 10, 0.93, -0.612),
        ("regular", 20_000, 46, 0.94, -0.510),
        ("regular", 20_000, 190, 0.95, -0.135),
        ("regular", 20_000, 1000, 0.95, 0.94),
        ("honeycomb", 9800, 1, 0.97, -0.297),
        ("honeycomb", 9800, 10, 0.83, -0.668),
        ("honeycomb", 9800, 46, 0.67, -0.718),
        ("honeycomb", 9800, 190, 0.55, -0.661),
        ("honeycomb", 9800, 1000, 0.47, -0.429),
    ],
)
def test_a_patch_confines_area_on_a_lattice_only(family, nodes, patch, ratio, cost):
    graph = generate_network(family, nodes).graph
    result = finished(graph, f"patch:nodes={patch}", 500_000).result()
    assert result.area_to_size.value == pytest.approx(ratio, abs=0.01)
    assert has_cost(result, cost, "area")


def two_choices(pile, rng):
    if pile.room[pile.arrival] > 0:
        return pile.arrival
    other = pile.draw(rng)
    return other if pile.room[other] > 0 else pile.arrival


def detour(pile, rng):
    around = pile.neighbours(pile.arrival)
    free = around[pile.room[around] > 0]
    if pile.room[pile.arrival] == 0 and len(free) and rng.random() < 0.6:
        return rng.choice(free)
    return pile.arrival


GRAPH = generate_network("small-world", 300).graph
SENSORS = np.random.default_rng(2013).permutation(300)[:30]
HUB = int(GRAPH.degrees.argmax())
PATCH = np.append(HUB, GRAPH.neighbours[GRAPH.offsets[HUB] :][:3])


def sensors(pile, rng):
    wanted = SENSORS[(pile.room[SENSORS] == 0) == (rng.random() < 0.3)]
    return rng.choice(wanted if len(wanted) else SENSORS)


def patch(pile, rng):
    return PATCH[np.argmax(pile.room[PATCH] > 0)]


def cluster_size(pile, start):
    found = [start] if pile.room[start] == 0 else [start][:0]
    for node in found:
        for other in pile.neighbours(node):
            if pile.room[other] == 0 and other not in found:
                found.append(other)
    return len(found)


def moves(pile, rng):
    givers, takers = rng.integers(pile.nodes, size=4), rng.integers(0, pile.nodes, 4)
    giver = givers[np.argmax(np.array([cluster_size(pile, node) for node in givers]))]
    taker = takers[np.argmax(pile.room[takers])]
    if pile.room[giver] == 0 and pile.room[taker] > 0:
        pile.move(giver, taker)
    return pile.arrival


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rule", "function"),
    [
        ("choices", two_choices),
        ("detour", detour),
        ("sensors", sensors),
        ("patch:nodes=4", patch),
        ("moves:count=1:inspect=4", moves),
    ],
)
def test_a_rule_agrees_with_the_same_rule_as_a_users_function(rule, function):
    ours, theirs = (finished(GRAPH, own, 200_000).result() for own in (rule, function))
    for read in (lambda r: r.mu, lambda r: r.at_capacity, lambda r: r.cost(PowerCost())):
        a, b = read(ours), read(theirs)
        assert abs(a.value - b.value) < 4 * np.hypot(a.error, b.error)


@pytest.mark.parametrize("rule", ["choices:k=1", "detour:chance=0"])
@pytest.mark.parametrize("graph", [GRAPH, random_regular_graph(300)], ids=["irregular", "cubic"])
def test_an_idle_rule_is_no_control(rule, graph):
    assert sizes(finished(graph, rule, 5000)) == sizes(finished(graph, None, 5000))
    assert Control(rule=rule).force_at(0.3) == 0


@pytest.mark.parametrize("name", RULES)
def test_a_rule_runs_on_any_system_however_the_work_is_split(name):
    system = System.of(GRAPH, load=np.arange(300) % 3, value=np.arange(300) + 1.0)
    system = system.changed([Change("remove", 7)])
    options = {"protection": Protection((1, 2))}
    whole = finished(system, name, 3000, **options)
    assert sizes(whole) == sizes(finished(system, name, 3000, 5000, threads=2, **options))
    assert ((whole.sand >= 0) & (whole.sand < GRAPH.degrees)).all()


def test_choices_are_drawn_by_load():
    system = System.of(GRAPH, load=np.arange(300) % 3)
    (rows,) = Simulation(system, 0.05, controller="choices:k=3").events(30_000)
    none, light, heavy = np.bincount(rows["node"] % 3)
    assert none == 0
    assert 1.5 < heavy / light < 2.5


@pytest.mark.slow
def test_a_rule_reads_the_wide_cells_of_a_large_hub():
    star = Graph.from_edges([(0, leaf) for leaf in range(1, 2**14 + 1)])
    simulation = Simulation(star, 0.5, controller="detour:chance=1")
    simulation._measuring = True  # Its burn-in is long, and beside the point.
    (rows,) = simulation.events(100)
    assert (rows["node"] == 0).mean() > 0.9  # Leaves are always full.


def test_moves_takes_from_the_first_node_in_the_largest_cluster():
    graph, rng = random_regular_graph(2000), np.random.default_rng(1)
    for share in (0.3, 0.5, 0.7):
        is_full = rng.random(2000) < share
        full, room = np.flatnonzero(is_full), (1 - is_full).item
        _, labels = connected_components(graph.adjacency()[full][:, full])
        counted = np.minimum(np.bincount(labels)[labels], 256)
        pile = Pile(
            graph.offsets, graph.neighbours, room=room, add=None, draw=None, note_fallback=None
        )
        _, lengths, queues, seen = RULES["moves"].prepare(pile, 1, 4)
        for drawn in rng.integers(len(full), size=(20, 4)):
            queues[:4] = full[drawn]
            found = in_largest_cluster(pile, 4, lengths, queues, seen)
            assert found == full[drawn[counted[drawn].argmax()]]


def test_moves_conserve_sand():
    graph = random_regular_graph(200)
    mean = finished(graph, "moves", 100_000).result().mean()
    assert abs(mean.value - 1 / 0.15) < 4 * mean.error
    # At next to no loss, the first pile gains just what is dropped on it.
    simulation = Simulation(graph, 1e-6, controller="moves")
    simulation._measuring, simulation._is_filling, before = True, False, simulation.sand
    assert simulation.advance(160)
    assert simulation.sand.sum() == before.sum() + 10
    assert np.abs(simulation.sand - before).sum() > 30


@pytest.mark.parametrize("name", RULES)
def test_a_traced_pile_plays_a_rule_as_the_simulator_does(name):
    graph, rule = random_regular_graph(200), Rule(name)
    simulation = finished(graph, rule, 50_000)
    pile, generator = TracedPile(graph, simulation.sand.tolist()), random.Random(1)
    sand, traces = sum(pile.sand), []
    for _ in range(1500):
        traces.append(trace := pile.drop(0.05, Control(rule=rule), generator))
        sand += 1 - sum(len(wave.lost) for wave in trace.waves)
        assert 0 < len(trace.inspected) <= rule.nodes_seen(200)
    assert sum(pile.sand) == sand
    assert any(trace.moves for trace in traces) == (name == "moves")
    mu = np.mean([trace.size > 0 for trace in traces])
    assert mu == pytest.approx(simulation.result().mu.value, abs=0.05)


@pytest.mark.parametrize("name", RULES)
def test_a_rule_is_a_value(name):
    control = Control(rule=Rule(name))
    assert {control} == {Control(rule=str(control.rule)), pickle.loads(pickle.dumps(control))}
    assert "{" not in control.rule.sees + control.rule.words
    assert np.isnan(control.force_at(0.5))


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Control(rule="best"), "must be one of choices, detour"),
        (lambda: Control(rule="mine.py:choose"), "must be one of"),  # Text never loads code.
        (lambda: Control(rule="choices:m=2"), "takes k, not “m”"),
        (lambda: Control(rule="choices:k=0"), "k must be between 1 and"),
        (lambda: Control(rule="choices:k=2:k=3"), "twice"),
        (lambda: Control(rule=3), "must be a function"),
        (lambda: Control(rule="choices", aim="cluster"), "no μ, force or aim"),
        (lambda: simulate(0.05, mu=0.2, controller="choices"), "no μ, force or aim"),
        (lambda: simulate(0.05, control=Control(), controller="choices"), "not both"),
        (lambda: solve(0.05, control=Control(rule="patch")), "no theory for the rule patch"),
    ],
)
def test_a_doubtful_rule_is_an_error(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def advised(constraints=None, **options):
    graph, quick = random_regular_graph(2000), {"count": 0, "aiming": False, "drops": 300_000}
    return recommend(graph, 0.05, None, constraints, **quick, **options)


def test_advice_compares_the_local_rules_only_if_asked():
    assert [option.action for option in advised().options] == ["alone", "control"]
    assert len(advised(local_rules=True, steering=False).options) == 1
    assert len(advised(Constraints(price=0.01), local_rules=True).options) == 2
    advice = advised(local_rules=True, epsilon_range=(0.04, 0.06))
    assert [option.action for option in advice.options][:4] == [
        *("alone", "choices", "detour", "control")
    ]
    assert advice.best.action == "detour"
    said = action(Terms(), advice.best, advice.alone)
    assert said.count("of the load that reaches a full node to a neighbour with room") == 1
