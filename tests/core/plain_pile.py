"""Sec. SM1's algorithm in plain Python: a queue of grains, with random numbers of its own."""

import random
from collections import deque


def cascades(graph, epsilon, mu, drops, seed):
    """Yield (size, area) for each drop."""
    chance = random.Random(seed)
    rows = zip(graph.offsets[:-1], graph.offsets[1:], strict=True)
    neighbours = [graph.neighbours[first:last].tolist() for first, last in rows]
    sand = [chance.randrange(len(row)) for row in neighbours]
    for _ in range(drops):
        candidates = range(graph.nodes)
        if mu is not None:
            want_full = chance.random() < mu
            wanted = [v for v in candidates if (sand[v] == len(neighbours[v]) - 1) == want_full]
            candidates = wanted or candidates
        queue, toppled = deque([chance.choice(candidates)]), []
        while queue:
            node = queue.popleft()
            sand[node] += 1
            if sand[node] == len(neighbours[node]):
                sand[node] = 0
                toppled.append(node)
                queue.extend(other for other in neighbours[node] if chance.random() >= epsilon)
        yield len(toppled), len(set(toppled))
