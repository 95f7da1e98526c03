"""The kernel must agree exactly with Sec. SM1's queue of grains, given the same random numbers."""

import math
import os
import subprocess
import sys
from collections import Counter, deque
from itertools import count, islice

import numpy as np
import pytest

from btw_core import (
    Catastrophe,
    Control,
    Graph,
    Protection,
    Simulation,
    generate_network,
    random_regular_graph,
)
from btw_core.simulation._kernel import allocation
from btw_core.simulation._kernel.memory import (
    EDGES,
    GRAIN,
    LANES,
    ROOTS_AHEAD,
    SINGLE_BINS,
)
from btw_core.simulation._kernel.tallying import bin_of
from btw_core.simulation.simulator import PILES
from tests.core.simulating import IRREGULAR, compiled
from tests.processes import ROOT


def wyrand(number):
    word = number * 0xA0761D6478BD642F % 2**64
    high, low = divmod(word * (word ^ 0xE7037ED1A0B428DB), 2**64)
    return high ^ low


def plain_cascades(graph, sand, epsilon, control, protection, lane, first_candidates):
    """Yield each drop's root, topplings and duration, changing `sand` as it goes."""
    rows = np.split(graph.neighbours, graph.offsets[1:-1])
    neighbours, order = [row.tolist() for row in rows], graph.walk_order.tolist()

    def candidates():
        yield from first_candidates
        yield from (order[wyrand(n) * graph.nodes >> 64] for n in count(lane["candidates"]))

    def survivals():
        for number in count(lane["losses"]):
            chance = (wyrand(number) >> 11 | 1) / 2**53
            yield from [True] * int(math.log(chance) / math.log1p(-epsilon)) + [False]

    def at_capacity(node):
        return sand[node] == len(neighbours[node]) - 1

    def score(node):
        if control.aim == "neighbours":
            return sum(map(at_capacity, neighbours[node]))
        cluster, edge = set(), {node}
        while edge:
            cluster |= edge
            edge = {v for u in edge for v in neighbours[u] if at_capacity(v)} - cluster
        return min(len(cluster), 256)

    def centre(node):
        """The smallest branch of the search's tree that holds more than half of it."""
        paths, queue = {node: [node]}, [node]
        for u in queue:
            queue += (new := [v for v in neighbours[u] if at_capacity(v) and v not in paths])
            paths |= {v: [*paths[u], v] for v in new}
        branches = Counter(above for v in queue[:256] for above in paths[v])
        return min((size, v) for v, size in branches.items() if 2 * size > len(queue[:256]))[1]

    roots, survives = candidates(), survivals()
    passes = (wyrand(number) >= protection.shed * 2**64 for number in count(lane["sheds"]))
    for drop in count(lane["decisions"]):
        root = next(roots)
        if control.mode != "none":
            mu = control.mu_at(sum(map(at_capacity, range(graph.nodes))) / graph.nodes)
            while at_capacity(root) != (wyrand(drop) < mu * 2**64):
                root = next(roots)
        if control.aim != "random" and at_capacity(root):
            root = max([root, *islice(filter(at_capacity, roots), control.inspect - 1)], key=score)
            root = centre(root) if control.aim == "centre" else root
        fifo, toppled, duration = deque([(root, 0)]), [], 0
        while fifo:
            node, wave = fifo.popleft()
            sand[node] += 1
            if sand[node] == len(neighbours[node]):
                sand[node], duration = 0, wave + 1
                toppled.append(node)
                fates = passes if node in protection.nodes else survives
                fifo.extend((other, wave + 1) for other in neighbours[node] if next(fates))
        yield root, toppled, duration


@pytest.mark.parametrize(
    ("graph", "epsilon", "control"),
    [
        (random_regular_graph(200), 0.05, {}),
        (random_regular_graph(200), 0.002, {"mu": 0.3}),
        (random_regular_graph(200), 0.2, {"force": -1}),
        (random_regular_graph(100, degree=11), 0.05, {}),
        (generate_network("scale-free", 300).graph, 0.1, {"mu": 0.7}),
        (generate_network("scale-free", 200).graph, 0.1, {"force": 1}),
        (generate_network("scale-free", 20_000, gamma=2.05, mean_degree=10).graph, 0.05, {}),
        (IRREGULAR, 0.3, {}),
    ],
    ids=["free", "mu", "force", "degree 11", "hubs", "force on hubs", "huge hubs", "irregular"],
)
def test_every_lane_follows_the_pseudocode_exactly(graph, epsilon, control):
    follow(graph, epsilon, control, drops=400)


@pytest.mark.parametrize("by_node", [False, True, "catastrophes"])
@pytest.mark.parametrize("degree", [3, 4])
def test_cascades_that_outgrow_their_queue_follow_the_pseudocode(degree, by_node, monkeypatch):
    monkeypatch.setattr(allocation, "spill_length", lambda _: 100)
    graph = random_regular_graph(3000, degree=degree)
    assert max(follow(graph, 0.01, {}, drops=30, by_node=by_node, filled=True)) > graph.nodes


def test_a_hub_too_large_for_short_cells_follows_the_pseudocode():
    star = Graph.from_edges([(0, leaf) for leaf in range(1, 17_000)])
    assert max(follow(star, 0.1, {}, drops=3, filled=True)) > 10_000


@pytest.mark.parametrize("aim", ["neighbours", "cluster", "centre"])
@pytest.mark.parametrize(
    ("graph", "epsilon", "control"),
    [
        (random_regular_graph(200), 0.05, {"mu": 0.2, "inspect": 16}),
        (random_regular_graph(200), 0.1, {"force": -1, "inspect": 3}),
        (random_regular_graph(200), 0.1, {"force": 0, "inspect": 2}),
        (generate_network("scale-free", 300).graph, 0.1, {"mu": 0.4, "inspect": 5}),
    ],
    ids=["mu", "force", "no force", "hubs"],
)
def test_aiming_follows_the_pseudocode(graph, epsilon, control, aim):
    follow(graph, epsilon, control | {"aim": aim}, drops=300, by_node=True)


@pytest.mark.parametrize("aim", ["cluster", "centre"])
def test_aiming_at_clusters_too_large_to_count_follows_the_pseudocode(aim):
    graph, control = random_regular_graph(1500), {"mu": 1, "aim": aim, "inspect": 8}
    follow(graph, 0.3, control, drops=25, filled=True)


@pytest.mark.parametrize("shed", [1, 0.6])
@pytest.mark.parametrize(
    ("graph", "control"),
    [
        (random_regular_graph(200), {}),
        (generate_network("scale-free", 300).graph, {"force": -1}),
        (generate_network("square", 196).graph, {"mu": 0.3, "aim": "cluster", "inspect": 4}),
    ],
    ids=["cubic", "hubs", "aimed"],
)
def test_protection_follows_the_pseudocode(graph, control, shed):
    protection = Protection(range(0, graph.nodes, 9), shed)
    follow(
        graph, 0.02, control, drops=300, by_node="catastrophes", protection=protection, of="area"
    )


def follow(graph, epsilon, control, drops, by_node=False, filled=False, protection=None, of="size"):
    """Check a team against the plain process, and return the sizes of its cascades."""
    control, protection = Control(**control), protection or Protection()
    feared = Catastrophe(threshold=12, of=of)
    simulation = Simulation(
        graph, epsilon, control=control, by_node=by_node, protection=protection, catastrophe=feared
    )
    team, tally, places = simulation._teams[0], simulation._tallies[0], simulation._places()
    node_at = {int(place): node for node, place in enumerate(places)}
    if filled:
        team.cells[places[:, None] + np.arange(LANES)] = GRAIN

    def sand_of(lane):
        return (graph.degrees - team.cells[places + lane] // GRAIN).tolist()

    expected = []
    for lane in range(LANES):
        state, sand = (
            dict(zip(team.lanes.dtype.names, team.lanes[lane].tolist(), strict=True)),
            sand_of(lane),
        )
        slots = [(state["candidates"] + ahead) % ROOTS_AHEAD for ahead in range(ROOTS_AHEAD)]
        first = [node_at[int(team.roots[lane, slot])] for slot in slots]
        cascades = plain_cascades(graph, sand, epsilon, control, protection, state, first)
        expected.append(([next(cascades) for _ in range(drops)], sand))

    simulation._run(np.full(PILES, drops), 10**9)
    by_node_expected, sizes = np.zeros((graph.nodes, 3), int), []
    in_catastrophes = np.zeros(graph.nodes, int)
    for lane, (cascades, sand) in enumerate(expected):
        assert sand_of(lane) == sand
        measures, catastrophes = [], 0
        for root, toppled, duration in cascades:
            size, area = len(toppled), len(set(toppled))
            measures += [(size, area, size - area, duration)] * (size > 0)
            sizes.append(size)
            np.add.at(by_node_expected[:, 0], np.array(toppled, int), 1)
            by_node_expected[root, 1:] += 1, size
            if {"size": size, "area": area}[of] > feared.threshold:
                in_catastrophes[list(set(toppled))] += 1
                catastrophes += 1
        assert team.lanes[lane]["catastrophes"] == catastrophes
        for quantity, values in enumerate(zip(*measures, strict=True)):
            bins = Counter((np.searchsorted(EDGES, values, side="right") - 1).tolist())
            assert +Counter(dict(enumerate(tally.counts[lane, quantity].tolist()))) == bins
            large = [v for v, m in zip(values, measures, strict=True) if m[0] >= SINGLE_BINS]
            assert tally.sums[lane, quantity].sum() == sum(large)
    assert by_node is not True or tally.by_node.tolist() == by_node_expected.tolist()
    assert not by_node or tally.in_catastrophes.tolist() == in_catastrophes.tolist()
    return sizes


def test_values_fall_in_the_right_bin():
    found = compiled(bin_of)
    for value in [*range(3000), *EDGES[100:-2].tolist(), *(EDGES[100:-2] - 1).tolist()]:
        assert found(EDGES, value) == np.searchsorted(EDGES, value, side="right") - 1


def test_an_edit_to_a_called_kernel_is_not_hidden_by_the_disk_cache(tmp_path):
    head = "from btw_core._numba.jit import kernel\n"
    (tmp_path / "caller.py").write_text(
        f"{head}from called import value\nprint(kernel(lambda: value())())"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    for value in (1, 22):
        (tmp_path / "called.py").write_text(f"{head}value = kernel(lambda: {value})")
        command = [sys.executable, tmp_path / "caller.py"]
        assert subprocess.check_output(command, text=True, env=environment).strip() == str(value)
