"""Random 3-regular graphs."""

import numpy as np

from btw_core._arrays import Nodes
from btw_core.parameters import NODES, SEED

from .graph import Graph

_DEGREE = 3
_SWITCH_ATTEMPTS = 200


def random_regular_graph(nodes: int, *, seed: int = 1) -> Graph:
    """A simple random 3-regular graph.

    Link ends are paired at random. That leaves about two loops or double links whatever the size,
    and each is switched with a random link, so the graph is uniform up to terms of order 1/N.

    >>> graph = random_regular_graph(1000, seed=7)
    >>> graph.nodes, graph.edges
    (1000, 1500)
    """
    nodes = NODES.check(nodes)
    random = np.random.default_rng(SEED.check(seed))
    while True:
        partner = _pairing(_DEGREE * nodes, random)
        if all(_mend(partner, int(end), random) for end in _faulty_ends(partner)):
            partner //= _DEGREE
            return Graph(np.arange(0, _DEGREE * nodes + 1, _DEGREE, dtype=np.int32), partner)


def _pairing(ends: int, random: np.random.Generator) -> Nodes:
    """Each link end's partner; end e belongs to node e // 3."""
    order = np.arange(ends, dtype=np.int32)
    random.shuffle(order)
    partner = np.empty_like(order)
    partner[order[0::2]], partner[order[1::2]] = order[1::2], order[0::2]
    return partner


def _faulty_ends(partner: Nodes) -> list[int]:
    """The ends of nodes that list a neighbour twice, as a node with a loop also does."""
    a, b, c = (partner // _DEGREE).reshape(-1, _DEGREE).T
    faulty = np.flatnonzero((a == b) | (b == c) | (a == c))
    return [_DEGREE * int(node) + slot for node in faulty for slot in range(_DEGREE)]


def _mend(partner: Nodes, end: int, random: np.random.Generator) -> bool:
    """Switch this end's link with a random one if it is faulty. Tiny graphs can get stuck."""
    if _is_sound(partner, end):
        return True
    mate = int(partner[end])
    for other in random.integers(len(partner), size=_SWITCH_ATTEMPTS).tolist():
        if other in (end, mate):
            continue
        ends = [end, mate, other, int(partner[other])]
        before = partner[ends]
        partner[ends] = ends[2:] + ends[:2]
        if _is_sound(partner, end) and _is_sound(partner, mate):
            return True
        partner[ends] = before
    return False


def _is_sound(partner: Nodes, end: int) -> bool:
    first = end - end % _DEGREE
    neighbours = partner[first : first + _DEGREE] // _DEGREE
    return int(np.count_nonzero(neighbours == partner[end] // _DEGREE)) == 1
