import random
from collections import Counter

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from btw_core import (
    Change,
    Control,
    Graph,
    InputError,
    Protection,
    Simulation,
    System,
    node_risk,
    random_regular_graph,
)
from btw_core.networks.network import data_of
from btw_core.simulation.trace import TracedPile
from tests.core.simulating import IRREGULAR, assert_within_errors, finish


@st.composite
def cascades(draw, tree=False):
    """A graph, its sand before, one trace, and its sand after."""
    chance = random.Random(draw(st.integers(0, 10**9)))
    nodes = draw(st.integers(2, 40))
    edges = {(chance.randrange(node), node) for node in range(1, nodes)}
    for _ in range(0 if tree else draw(st.integers(0, 40))):
        edges.add(tuple(sorted(chance.sample(range(nodes), 2))))
    graph = Graph.from_edges(sorted(edges))
    fullness = draw(st.sampled_from([0.5, 0.9, 1]))
    sand = [
        d - 1 if chance.random() < fullness else chance.randrange(d) for d in graph.degrees.tolist()
    ]
    pile = TracedPile(graph, sand)
    trace = pile.drop_on(chance.randrange(nodes), draw(st.sampled_from([0.01, 0.1, 0.4])), chance)
    return graph, sand, trace, pile.sand


def neighbours(graph, node):
    return graph.neighbours[graph.offsets[node] : graph.offsets[node + 1]].tolist()


def arrivals(graph, wave):
    links = [
        (v, link) for v in wave.toppled for link in range(graph.offsets[v], graph.offsets[v + 1])
    ]
    return Counter((v, int(graph.neighbours[link])) for v, link in links if link not in wave.lost)


@given(cascades())
def test_theorem_1_holds_at_every_moment_on_any_graph(cascade):
    graph, sand, trace, _ = cascade
    root, received, topplings = trace.root, Counter(), 0
    assert bool(trace.waves) == (sand[root] == graph.degrees[root] - 1)
    for index, wave in enumerate(trace.waves):
        received += arrivals(graph, wave)
        topplings += root in wave.toppled
        # A node topples as its grains land, and sheds in the next wave.
        n = topplings + any(root in later.toppled for later in trace.waves[index + 1 : index + 2])
        replies = {received[other, root] for other in neighbours(graph, root)}
        assert replies <= {n, n - 1}
        assert replies != {n}


@given(cascades(tree=True))
def test_corollary_1_holds_on_trees(cascade):
    graph, sand, trace, _ = cascade
    received = sum((arrivals(graph, wave) for wave in trace.waves), Counter())
    topplings = Counter(node for wave in trace.waves for node in wave.toppled)
    pending = [(trace.root, None)] if trace.waves else []
    for node, parent in pending:
        n, full = topplings[node], sand[node] == graph.degrees[node] - 1
        signature = None if parent is None else (topplings[parent], received[node, parent])
        if n == 0:  # Patterns (ii) to (iv).
            assert signature == (1, 0)
            assert not (full and received[parent, node])
            continue
        children = [child for child in neighbours(graph, node) if child != parent]
        replies = {received[child, node] for child in children}
        assert full
        assert replies <= {n, n - 1}
        if parent is not None:  # (vi) or (viii); (vii); (ix).
            assert signature in {(n + 1, n), (n, n), (n, n - 1)}
        if parent is None or received[parent, node] == n + 1:  # (v) and (vi).
            assert n - 1 in replies
        pending += [(child, node) for child in children]


@given(cascades())
def test_traces_conserve_sand_and_stay_within_their_preview(cascade):
    graph, sand, trace, after = cascade
    assert sum(after) == sum(sand) + 1 - sum(len(wave.lost) for wave in trace.waves)
    preview = TracedPile(graph, sand).could_topple(trace.root)
    assert {node for wave in trace.waves for node in wave.toppled} <= set(preview)
    if not any(wave.lost for wave in trace.waves):
        assert trace.area == len(preview)


@pytest.mark.parametrize(
    ("graph", "control"),
    [
        (random_regular_graph(60), {}),
        (random_regular_graph(60), {"force": -2}),
        (IRREGULAR, {"mu": 0.9}),
        *(
            (random_regular_graph(60), {"mu": 0.2, "aim": aim, "inspect": 4})
            for aim in ("neighbours", "cluster", "centre")
        ),
    ],
)
def test_traces_agree_with_the_fast_kernel(graph, control):
    pile, chance = TracedPile(graph, [0] * graph.nodes), random.Random(1)
    traces = [pile.drop(0.1, Control(**control), chance) for _ in range(33_000)][3000:]
    result = finish(Simulation(graph, 0.1, control=Control(**control)), 300_000)
    measured = np.array([(t.size, t.area, len(t.waves), t.size > 0) for t in traces])
    batches = measured.reshape(30, -1, 4).mean(axis=1)
    estimates = [*map(result.mean, ("size", "area", "duration")), result.mu]
    for estimate, column in zip(estimates, batches.T, strict=True):
        assert_within_errors(estimate, column.mean(), column.std() / 29**0.5)


@pytest.mark.parametrize("sand", [[0, 0, 0], [0, 0, 0, 3], [0, 0, 0, -1], [0, 0, 0, 1.0]])
def test_impossible_sand_is_refused(sand):
    with pytest.raises(InputError, match="whole number of grains"):
        TracedPile(random_regular_graph(4), sand)


def loaded_one_way_system():
    """With a sink, a parallel link, a node taken out and nodes without load."""
    links = networkx.gnm_random_graph(30, 90, seed=4, directed=True)
    links.remove_edges_from(list(links.out_edges(5)))
    system = System.of(links, directed=True, load=[node % 4 for node in links])
    return system.changed([Change("remove", 7), Change("add", *next(iter(links.edges)))])


def test_each_node_of_a_changed_protected_system_topples_as_the_balance_of_sand_says():
    system, protection, chance = loaded_one_way_system(), Protection([2, 9], 0.8), random.Random(1)
    pile, topplings = TracedPile(system.network, [0] * 30, protection), Counter()
    for _ in range(40_000):
        topplings.update(v for w in pile.drop(0.1, Control(), chance).waves for v in w.toppled)
    exact = node_risk(system, 0.1, protection=protection).topplings
    assert [topplings[node] / 40_000 for node in range(30)] == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("control", [Control(force=-1), Control(mu=0.3, aim="cluster", inspect=3)])
def test_a_controller_draws_by_load_as_the_simulator_does(control):
    system, chance = loaded_one_way_system(), random.Random(1)
    pile = TracedPile(system.network, [0] * 30)
    traces = [pile.drop(0.1, control, chance) for _ in range(20_000)]
    assert all(data_of(system.network).load[trace.root] for trace in traces)
    result = finish(Simulation(system, 0.1, control=control), 400_000)
    assert np.mean([t.size > 0 for t in traces]) == pytest.approx(result.mu.value, abs=0.01)
    assert np.mean([t.size for t in traces]) == pytest.approx(result.mean().value, rel=0.03)


def test_a_preview_stops_at_a_protected_node():
    path = Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    assert TracedPile(path, [0, 1, 1, 0], Protection([2])).could_topple(0) == [0, 1, 2]
    assert TracedPile(path, [0, 1, 1, 0], Protection([2], 0.5)).could_topple(0) == [0, 1, 2, 3]
