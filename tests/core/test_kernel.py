"""The kernel must agree exactly with Sec. SM1's queue of grains, given the same random numbers."""

import math
from collections import Counter, deque
from itertools import count

import numpy as np
import pytest

from btw_core import Simulation, generate_network, random_regular_graph
from btw_core.control import Control
from btw_core.simulation import _kernel
from btw_core.simulation._memory import EDGES, GRAIN, LANES, ROOTS_AHEAD
from tests.core.test_simulation import IRREGULAR


def wyrand(number):
    word = number * 0xA0761D6478BD642F % 2**64
    high, low = divmod(word * (word ^ 0xE7037ED1A0B428DB), 2**64)
    return high ^ low


def plain_cascades(graph, sand, epsilon, control, lane, first_candidates):
    """Yield (size, area, size − area, duration) for each drop, changing `sand` as it goes."""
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

    roots, survives = candidates(), survivals()
    for drop in count(lane["wishes"]):
        root = next(roots)
        if control.mode != "none":
            mu = control.mu_at(sum(map(at_capacity, range(graph.nodes))) / graph.nodes)
            while at_capacity(root) != (wyrand(drop) < mu * 2**64):
                root = next(roots)
        fifo, toppled, duration = deque([(root, 0)]), [], 0
        while fifo:
            node, wave = fifo.popleft()
            sand[node] += 1
            if sand[node] == len(neighbours[node]):
                sand[node], duration = 0, wave + 1
                toppled.append(node)
                sent = list(neighbours[node])
                for link in reversed(range(len(sent))):
                    if not next(survives):  # The last grain moves up into the gap.
                        sent[link] = sent[-1]
                        sent.pop()
                fifo.extend((other, wave + 1) for other in sent)
        yield len(toppled), len(set(toppled)), len(toppled) - len(set(toppled)), duration


@pytest.mark.parametrize(
    ("graph", "epsilon", "control"),
    [
        (random_regular_graph(200), 0.05, {}),
        (random_regular_graph(200), 0.002, {"mu": 0.3}),
        (random_regular_graph(200), 0.2, {"force": -1}),
        (random_regular_graph(100, degree=11), 0.05, {}),
        (generate_network("scale-free", 300).graph, 0.1, {"mu": 0.7}),
        (generate_network("scale-free", 20_000, gamma=2.05, mean_degree=10).graph, 0.05, {}),
        (IRREGULAR, 0.3, {}),
    ],
    ids=["free", "mu", "force", "degree 11", "hubs", "huge hubs", "irregular"],
)
def test_every_lane_follows_the_pseudocode_exactly(graph, epsilon, control):
    simulation = Simulation(graph, epsilon, **control)
    team, tally, places = simulation._teams[0], simulation._tallies[0], simulation._places()
    node_at = {int(place): node for node, place in enumerate(places)}

    def sand_of(lane):
        return (graph.degrees - team.cells[places + lane] // GRAIN).tolist()

    expected = []
    for lane in range(LANES):
        state, sand = (
            dict(zip(team.lanes.dtype.names, team.lanes[lane].tolist(), strict=True)),
            sand_of(lane),
        )
        slots = [(state["candidates"] + ahead) % ROOTS_AHEAD for ahead in range(ROOTS_AHEAD)]
        first = [node_at[int(team.roots[lane, slot]) - lane] for slot in slots]
        cascades = plain_cascades(graph, sand, epsilon, Control(**control), state, first)
        expected.append(([next(cascades) for _ in range(400)], sand))

    team.lanes["quota"] = 400
    _kernel.advance(team, simulation._rules(), tally, 10**9)
    for lane, (cascades, sand) in enumerate(expected):
        assert sand_of(lane) == sand
        for quantity, values in enumerate(zip(*(c for c in cascades if c[0]), strict=True)):
            bins = Counter((np.searchsorted(EDGES, values, side="right") - 1).tolist())
            assert +Counter(dict(enumerate(tally.counts[lane, quantity].tolist()))) == bins


def test_values_fall_in_the_right_bin():
    for value in [*range(3000), *EDGES[100:-2].tolist(), *(EDGES[100:-2] - 1).tolist()]:
        assert _kernel._bin(EDGES, value) == np.searchsorted(EDGES, value, side="right") - 1
