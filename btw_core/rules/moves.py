"""Control between cascades: grains are moved out of large clusters of full nodes."""

import numpy as np
from numpy.random import Generator

from btw_core._arrays import Nodes
from btw_core._numba.intrinsics import at
from btw_core.parameters import Whole

from .kind import RuleKind
from .pile import Pile

_MOST_COUNTED = 256  # Of a cluster's nodes.


def prepare(pile: Pile, count: int, inspect: int) -> tuple[int, int, Nodes, Nodes]:
    """Space for `cluster_size`, so that a drop need not allocate any."""
    queue = np.zeros(_MOST_COUNTED + int(pile.degrees.max()), np.int32)
    return count, inspect, queue, np.zeros(pile.nodes, np.int8)


def choose(pile: Pile, rng: Generator, count: int, inspect: int, queue: Nodes, seen: Nodes) -> int:
    """Make the moves, and then let the grain land where it would."""
    for _ in range(count):
        giver = taker = largest = most_room = 0
        for _ in range(inspect):
            node = int(rng.integers(pile.nodes))
            # A full leaf has no grain to give.
            if largest < _MOST_COUNTED and not pile.room[node] and pile.degrees[node] > 1:
                size = cluster_size(pile, node, queue, seen)
                giver, largest = (node, size) if size > largest else (giver, largest)
        for _ in range(inspect):
            node = int(rng.integers(pile.nodes))
            room = pile.room[node]
            taker, most_room = (node, room) if room > most_room else (taker, most_room)
        if largest and most_room:
            pile.move(giver, taker)
    return pile.arrival


def cluster_size(pile: Pile, start: int, queue: Nodes, seen: Nodes) -> int:
    """Each neighbour is written to the queue, which grows only by those that are full and new."""
    queue[0], seen[start] = start, 1
    head, tail = 0, 1
    while head < tail < _MOST_COUNTED:
        for node in pile.neighbours(queue[at(head)]):
            is_new = (pile.room[node] == 0) & (seen[at(node)] == 0)
            queue[at(tail)] = node
            seen[at(node)] |= is_new
            tail += int(is_new)
        head += 1
    for index in range(tail):
        seen[at(queue[index])] = 0
    return min(tail, _MOST_COUNTED)


KIND = RuleKind(
    "moves",
    "Move grains",
    "Before each random drop, grains are moved from the largest clusters of full nodes to the "
    "emptiest nodes.",
    (
        Whole("count", "The count", "Moves a drop", "Grains moved before each drop.", 3, 0, 32),
        Whole("inspect", "K", "Nodes inspected", "Compared for each end of a move.", 8, 1, 64),
    ),
    choose,
    sees="clusters of full nodes, anywhere",
    seen=lambda nodes, degree, count, inspect: count * inspect * (_MOST_COUNTED + 1),
    work=lambda count, inspect: 1 + 100 * (count * inspect) ** 0.5,
    prepare=prepare,
    is_idle=lambda count, inspect: count == 0,
)
