"""The rules of docs/systems.md in plain Python, and random systems to try them on."""

import math
import random
from collections import deque

import numpy as np

from btw_core import Graph, Network, System
from btw_core.networks.data import NetworkData, Regions, arcs_of_links
from btw_core.networks.network import with_data


def system_of(links, *, load=None, value=None, region=None, directed=False):
    """`links` has a row for each parallel link, and `region` a small number for each node."""
    graph = Graph.from_edges(np.unique(np.sort(links), axis=0))
    regions = None if region is None else Regions(tuple("abc"), np.array(region, np.int32))
    load, value = (None if own is None else np.array(own, float) for own in (load, value))
    arcs = arcs_of_links(links, graph.nodes, directed=directed)
    return System.of(with_data(Network(graph), NetworkData(load, value, regions, arcs, directed)))


def random_parts(seed, directed, nodes=24):
    """Arguments of `system_of`, with nodes of no load, of no value and, if directed, no way out."""
    chance = np.random.default_rng(seed)
    tree = [(int(chance.integers(node)), node) for node in range(1, nodes)]
    more = [(a, b) for a, b in chance.integers(nodes - 2, size=(nodes, 2)).tolist() if a != b]
    links = np.array(tree + more).repeat(chance.integers(1, 4, len(tree + more)), axis=0)
    load, value = (
        chance.exponential(5, nodes).round(1) * (chance.random(nodes) < 0.8) for _ in "lv"
    )
    region = np.arange(nodes) % 3
    return {"links": links, "load": load, "value": value, "region": region, "directed": directed}


def cascades(links, load, directed, epsilon, drops, mu=None, force=None, protected=(), **_):
    """Yield each drop's node and its topplings."""
    chance, nodes = random.Random(1), range(len(load))
    onward = [[] for _ in nodes]
    for a, b in links.tolist():
        onward[a].append(b)
        onward[b] += [] if directed else [a]
    capacity, sand = [max(len(row), 1) - 1 for row in onward], [0] * len(load)
    for _ in range(drops):
        weights = load
        if mu is not None or force is not None:
            is_full = np.equal(sand, capacity)
            if force is not None:
                angle = math.pi * min(max(load[is_full].sum() / load.sum(), 1e-12), 1 - 1e-12)
                mu = math.atan(force - 1 / math.tan(angle)) / math.pi + 0.5
            wanted = load * (is_full == (chance.random() < mu))
            weights = wanted if wanted.any() else load
        (root,) = chance.choices(nodes, weights.tolist())
        queue, toppled = deque([root]), []
        while queue:
            node = queue.popleft()
            sand[node] += 1
            if sand[node] > capacity[node]:
                sand[node] = 0
                toppled.append(node)
                loss = 1 if node in protected else epsilon
                queue.extend(other for other in onward[node] if chance.random() >= loss)
        yield root, toppled
