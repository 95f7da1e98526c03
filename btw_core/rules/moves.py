"""Control between cascades: grains are moved out of large clusters of full nodes."""

import numpy as np
from numpy.random import Generator

from btw_core._arrays import Counts, Nodes
from btw_core._numba.intrinsics import at
from btw_core.parameters import Whole

from .kind import RuleKind
from .pile import Pile

_MOST_COUNTED = 256  # Of a cluster's nodes.


def prepare(pile: Pile, count: int, inspect: int) -> tuple[int, Counts, Nodes, Counts]:
    """Space for the searches, so that a drop need not allocate any."""
    queues = np.zeros(inspect * (_MOST_COUNTED + int(pile.degrees.max())), np.int32)
    return count, np.zeros(inspect, np.int64), queues, np.zeros(pile.nodes, np.int64)


def choose(
    pile: Pile, rng: Generator, count: int, sizes: Counts, queues: Nodes, seen: Counts
) -> int:
    """Make the moves, and then let the grain land where it would."""
    inspect = len(sizes)
    for _ in range(count):
        full = taker = most_room = 0
        for _ in range(inspect):
            queues[full] = node = int(rng.integers(pile.nodes))
            full += int((pile.room[node] == 0) & (pile.degrees[node] > 1))  # A leaf has no grain.
        for _ in range(inspect):
            node = int(rng.integers(pile.nodes))
            room = pile.room[node]
            taker, most_room = (node, room) if room > most_room else (taker, most_room)
        if full and most_room:
            pile.move(in_largest_cluster(pile, full, sizes, queues, seen), taker)
    return pile.arrival


def in_largest_cluster(pile: Pile, count: int, sizes: Counts, queues: Nodes, seen: Counts) -> int:
    """Of the first `count` nodes in `queues`, the one in the largest cluster of full nodes.

    Their searches advance in step, so the largest need only be counted past the second largest.
    Each has every `count`th place in `queues`, and one bit of `seen`.
    """
    for search in range(count):
        sizes[search] = 1
        seen[queues[search]] |= 1 << search
    head, growing = 0, count
    while growing > 1 and head < _MOST_COUNTED:
        growing = 0
        for search in range(count):
            size = sizes[search]
            if head < size < _MOST_COUNTED:
                # Each neighbour is written to the queue, which grows only by those that count.
                for node in pile.neighbours(queues[at(head * count + search)]):
                    is_new = int((pile.room[node] == 0) & (seen[at(node)] >> search & 1 == 0))
                    seen[at(node)] |= is_new << search
                    queues[at(size * count + search)] = node
                    size += is_new
                sizes[search] = size
            growing += int(head + 1 < size)
        head += 1
    best = 0
    for search in range(count):
        best = search if min(sizes[search], _MOST_COUNTED) > sizes[best] else best
        for place in range(sizes[search]):
            seen[at(queues[at(place * count + search)])] = 0
    return int(queues[best])


KIND = RuleKind(
    "moves",
    "Move grains",
    "Before each random drop, grains are moved from the largest clusters of full nodes to the "
    "emptiest nodes.",
    (
        Whole("count", "The count", "Moves a drop", "Grains moved before each drop.", 3, 0, 32),
        Whole("inspect", "K", "Nodes inspected", "Compared for each end of a move.", 8, 1, 32),
    ),
    choose,
    sees="clusters of full nodes all over the network",
    seen=lambda nodes, degree, count, inspect: count * inspect * (_MOST_COUNTED + 1),
    work=lambda count, inspect: 1 + 50 * (count * inspect) ** 0.5,
    prepare=prepare,
    is_idle=lambda count, inspect: count == 0,
)
