"""The rules of Sec. SM1, compiled.

A node is stored as its `room`: the grains that it takes to topple it, so 1 means at capacity.
Topplings commute, so resolving a cascade wave by wave is the paper's queue in another order.
Everything that a run remembers is in `Pile`, so it can pause after any wave and resume exactly.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Counts, Floats, Nodes
from btw_core._jit import kernel

UNCONTROLLED, FIXED_MU, FIXED_FORCE = range(3)
SIZE, AREA, EXCESS, DURATION = range(4)
_NO_POOL = -1

CLOCK = np.dtype(
    [
        ("random", np.uint64),
        ("drops", np.int64),  # Those whose cascade has ended.
        ("fallbacks", np.int64),  # Drops for which no node was of the wanted kind.
        ("lost", np.int64),  # Dissipated grains.
        ("full", np.int64),  # Nodes at capacity.
        ("pool_kind", np.int64),  # 1 if the pool holds the full nodes, 0 if the others.
        ("pool_length", np.int64),
        ("cursor", np.int64),  # The next node to sample for ψ and φ.
        ("horizon_drops", np.int64),  # How much of the present horizon has passed,
        ("horizon_struck", np.int64),  # and whether it has seen a catastrophe.
        ("waiting", np.int64),  # From here on: the cascade in progress.
        ("root", np.int64),
        ("size", np.int64),
        ("area", np.int64),
        ("duration", np.int64),
        ("largest", np.int64),
    ],
    align=True,
)


class Pile(NamedTuple):
    """The graph, its sand and all working memory."""

    offsets: Nodes
    neighbours: Nodes
    room: Nodes
    last_toppled: Counts  # The drop in which each node last toppled.
    waves: Nodes  # Two rows in turn: the nodes toppling now, and those toppling next.
    pool: Nodes  # A superset of the rare kind of node, kept only while one kind is rare.
    pooled: NDArray[np.bool_]
    clock: NDArray[Any]
    by_node: Counts  # If it has rows: each node's topplings, drops on it, and their total size.


class Rules(NamedTuple):
    """The settings of a run."""

    epsilon: float
    mode: int
    setting: float  # μ or f.
    samples_per_drop: int
    threshold: int
    horizon: int


class Tally(NamedTuple):
    """What a stretch of drops adds up to."""

    edges: Counts
    counts: Counts  # [quantity, bin]
    sums: Floats  # [quantity, bin]
    squared_sizes: Floats  # [bin]
    nodes: Counts  # Sampled nodes by room − 1; the last class takes all roomier ones.
    links: Counts  # Their links, by the classes at both ends.
    stars: Counts  # With three classes: sampled nodes by class, empty and half-full neighbours.
    by_degree: Counts  # With two classes, in place of links: sampled nodes by class and degree.
    catastrophes: Counts  # Their number, the horizons ended, and the horizons that saw one.


def new_pile(
    offsets: Nodes, neighbours: Nodes, room: Nodes, random_state: int, by_node: bool
) -> Pile:
    """A pile at rest. Its working memory is claimed only as cascades reach it."""
    nodes = len(room)
    clock = np.zeros(1, CLOCK)
    clock["random"], clock["pool_kind"] = random_state, _NO_POOL
    clock["full"] = np.count_nonzero(room == 1)
    waves, pool = np.empty((2, nodes + 1), np.int32), np.empty(nodes, np.int32)
    last_toppled, pooled = np.zeros(nodes, np.int64), np.zeros(nodes, np.bool_)
    return Pile(
        offsets,
        neighbours,
        room,
        last_toppled,
        waves,
        pool,
        pooled,
        clock,
        np.zeros((nodes * by_node, 3), np.int64),
    )


@kernel
def advance(pile: Pile, rules: Rules, tally: Tally, until_drop: int, work: int) -> int:
    """Run until that many drops are done or `work` is spent. Return the work left."""
    clock = pile.clock[0]
    while work > 0 and clock.drops < until_drop:
        if clock.waiting == 0:
            _sample(pile, tally, rules.samples_per_drop)
            _drop(pile, _pick_root(pile, rules))
            work -= 1 + rules.samples_per_drop
        if clock.waiting:
            work -= _topple(pile, rules.epsilon, work)
        if clock.waiting == 0:
            _record(tally, clock.size, clock.area, clock.duration)
            _watch(pile, rules, tally)
            clock.largest = max(clock.largest, clock.size)
            clock.drops += 1
            if len(pile.by_node):
                pile.by_node[clock.root, 1] += 1
                pile.by_node[clock.root, 2] += clock.size
    return work


@kernel
def _drop(pile: Pile, root: int) -> None:
    clock = pile.clock[0]
    clock.root = root
    clock.size = clock.area = clock.duration = 0
    pile.room[root] -= 1
    if pile.room[root] == 0:
        pile.room[root] = pile.offsets[root + 1] - pile.offsets[root]
        pile.waves[0, 0] = root
        clock.waiting = 1
        clock.full -= 1
    clock.full += pile.room[root] == 1
    if clock.pool_kind != _NO_POOL:
        clock.pool_length = _enlist(pile.pool, pile.pooled, clock.pool_length, root)


@kernel
def _topple(pile: Pile, epsilon: float, work: int) -> int:
    """Resolve whole waves until the cascade ends or `work` is spent. Return the topplings."""
    offsets, neighbours, room, last_toppled, waves, pool, pooled, clocks, by_node = pile
    clock = clocks[0]
    random, waiting, full, area, lost = clock.random, clock.waiting, clock.full, clock.area, 0
    pooling, stamp = clock.pool_kind != _NO_POOL, clock.drops + 1
    topplings = 0
    while waiting and topplings < work:
        row, following = clock.duration & 1, 0
        for index in range(waiting):
            node = waves[row, index]
            area += last_toppled[node] != stamp
            last_toppled[node] = stamp
            if len(by_node):
                by_node[node, 0] += 1
            for link in range(offsets[node], offsets[node + 1]):
                random, chance = _uniform(random)
                if chance < epsilon:
                    lost += 1
                    continue
                # Whether it topples is a coin toss to the processor, so nothing branches on it.
                neighbour = neighbours[link]
                left = room[neighbour] - 1
                topples = left == 0
                left += topples * (offsets[neighbour + 1] - offsets[neighbour])
                room[neighbour] = left
                waves[1 - row, following] = neighbour
                following += topples
                full += np.int64(left == 1) - topples
                if pooling:
                    clock.pool_length = _enlist(pool, pooled, clock.pool_length, neighbour)
        topplings += waiting
        waiting = following
        clock.duration += 1
    clock.random, clock.waiting, clock.full, clock.area = random, waiting, full, area
    clock.size += topplings
    clock.lost += lost
    return topplings


@kernel
def _pick_root(pile: Pile, rules: Rules) -> int:
    clock, nodes = pile.clock[0], len(pile.room)
    if rules.mode == UNCONTROLLED:
        return _below(pile.clock, nodes)

    mu = rules.setting
    if rules.mode == FIXED_FORCE:
        angle = math.pi * clock.full / nodes
        mu = math.atan2(math.sin(angle), math.cos(angle) - mu * math.sin(angle)) / math.pi
    clock.random, chance = _uniform(clock.random)
    want_full = chance < mu
    candidates = clock.full if want_full else nodes - clock.full
    if candidates == 0:
        clock.fallbacks += 1
        return _below(pile.clock, nodes)

    # The two thresholds are far apart so that the pool's O(N) rebuild is seldom paid.
    if min(clock.full, nodes - clock.full) * 8 > nodes:
        clock.pool_kind = _NO_POOL
    elif candidates * 64 < nodes and clock.pool_kind != want_full:
        _fill_pool(pile, want_full)
    if clock.pool_kind == want_full:
        return _pick_from_pool(pile, want_full)
    while True:
        root = _below(pile.clock, nodes)
        if (pile.room[root] == 1) == want_full:
            return root


@kernel
def _fill_pool(pile: Pile, want_full: bool) -> None:
    clock = pile.clock[0]
    clock.pool_kind, clock.pool_length = want_full, 0
    for node in range(len(pile.room)):
        pile.pooled[node] = False
        if (pile.room[node] == 1) == want_full:
            clock.pool_length = _enlist(pile.pool, pile.pooled, clock.pool_length, node)


@kernel
def _pick_from_pool(pile: Pile, want_full: bool) -> int:
    """Each miss drops a node from the pool, so misses cost no more than the grains behind them."""
    clock = pile.clock[0]
    while True:
        index = _below(pile.clock, clock.pool_length)
        node = pile.pool[index]
        if (pile.room[node] == 1) == want_full:
            return int(node)
        clock.pool_length -= 1
        pile.pool[index], pile.pooled[node] = pile.pool[clock.pool_length], False


@kernel
def _enlist(pool: Nodes, pooled: NDArray[np.bool_], length: int, node: int) -> int:
    if pooled[node]:
        return length
    pool[length], pooled[node] = node, True
    return length + 1


@kernel
def _sample(pile: Pile, tally: Tally, samples: int) -> None:
    """Read the next few nodes of an endless round, so ψ and φ cost the same at any N."""
    clock, classes = pile.clock[0], len(tally.nodes)
    for _ in range(samples):
        node = clock.cursor
        clock.cursor = node + 1 if node + 1 < len(pile.room) else 0
        own = min(pile.room[node], classes) - 1
        tally.nodes[own] += 1
        if classes == 2:
            degree = pile.offsets[node + 1] - pile.offsets[node]
            tally.by_degree[own, _bin(tally.edges, degree)] += 1
            continue
        empty = half = 0
        for link in range(pile.offsets[node], pile.offsets[node + 1]):
            other = min(pile.room[pile.neighbours[link]], classes) - 1
            tally.links[own, other] += 1
            empty, half = empty + (other == 2), half + (other == 1)
        if classes == 3:
            tally.stars[own, empty, half] += 1


@kernel
def _record(tally: Tally, size: int, area: int, duration: int) -> None:
    for quantity, value in enumerate((size, area, size - area, duration)):
        index = _bin(tally.edges, value)
        tally.counts[quantity, index] += 1
        tally.sums[quantity, index] += value
        if quantity == SIZE:
            tally.squared_sizes[index] += float(size) * size


@kernel
def _watch(pile: Pile, rules: Rules, tally: Tally) -> None:
    clock = pile.clock[0]
    if clock.size > rules.threshold:
        tally.catastrophes[0] += 1
        clock.horizon_struck = 1
    clock.horizon_drops += 1
    if clock.horizon_drops == rules.horizon:
        tally.catastrophes[1] += 1
        tally.catastrophes[2] += clock.horizon_struck
        clock.horizon_drops = clock.horizon_struck = 0


@kernel
def _bin(edges: Counts, value: int) -> int:
    if value < len(edges) and edges[value] == value:
        return value
    low, high = 0, len(edges) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if edges[middle] <= value else (low, middle)
    return low


@kernel
def _below(clocks: NDArray[Any], limit: int) -> int:
    clock = clocks[0]
    clock.random, chance = _uniform(clock.random)
    return int(chance * limit)


@kernel
def _uniform(state: np.uint64) -> tuple[np.uint64, float]:
    """SplitMix64 (Steele, Lea and Flood, 2014): the next state and a number in [0, 1)."""
    state = word = state + np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    word ^= word >> np.uint64(31)
    return state, float(np.int64(word >> np.uint64(11))) * 2.0**-53
