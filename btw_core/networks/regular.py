"""Random regular graphs."""

import numpy as np

from btw_core._arrays import Nodes
from btw_core.errors import InputError
from btw_core.parameters import DEGREE, NODES, SEED

from .graph import Graph

_SWITCH_ATTEMPTS = 200


def random_regular_graph(nodes: int, *, degree: int = 3, seed: int = 1) -> Graph:
    """Build a random simple graph in which every node has the same degree.

    Link ends are paired at random. That leaves a few self-loops and double links at any size, and
    each swaps ends with a random link, so the graph is uniform up to terms of order 1/N.

    Parameters
    ----------
    nodes : int
        The number of nodes N, from 4 to 10⁸.
    degree : int, optional
        The number of links at each node, from 3 to 20.
    seed : int, optional
        The seed of the random numbers, from 0 to 2³² − 1.

    Returns
    -------
    Graph
        A graph with N · degree / 2 links.

    Raises
    ------
    InputError
        If a value is out of range, N is not above the degree, or their product is odd.

    Examples
    --------
    >>> from btw_core import random_regular_graph
    >>> graph = random_regular_graph(1000, seed=7)
    >>> graph.nodes, graph.edges
    (1000, 1500)
    """
    nodes, degree = NODES.check(nodes), DEGREE.check(degree)
    if nodes <= degree or nodes * degree % 2 or nodes * degree >= 2**31:
        raise InputError(
            f"No graph has {nodes:,} nodes of degree {degree}: N must be above the degree, and "
            "their product even and below 2³¹."
        )
    neighbours = _neighbours(nodes, degree, np.random.default_rng(SEED.check(seed)))
    return Graph(np.arange(0, degree * nodes + 1, degree, dtype=np.int32), neighbours)


def _neighbours(nodes: int, degree: int, random: np.random.Generator) -> Nodes:
    if 2 * degree >= nodes:
        # Switches are hard to find in a dense graph, and easy in its complement.
        absent, linked = nodes - 1 - degree, ~np.eye(nodes, dtype=bool)
        if absent:
            linked[np.arange(nodes).repeat(absent), _neighbours(nodes, absent, random)] = False
        return np.nonzero(linked)[1].astype(np.int32)
    while True:
        pairing = _Pairing(nodes, degree, random)
        if all(map(pairing.mend, pairing.faulty_ends())):
            pairing.partner //= degree
            return pairing.partner


class _Pairing:
    """Each link end's partner; end e belongs to node e // degree."""

    def __init__(self, nodes: int, degree: int, random: np.random.Generator) -> None:
        self._degree, self._random = degree, random
        order = np.arange(nodes * degree, dtype=np.int32)
        random.shuffle(order)
        self.partner = np.empty_like(order)
        self.partner[order[0::2]], self.partner[order[1::2]] = order[1::2], order[0::2]

    def faulty_ends(self) -> list[int]:
        """The ends of nodes that list a neighbour twice, as a node with a loop also does."""
        degree = self._degree
        rows = (self.partner // degree).reshape(-1, degree)
        rows.sort(axis=1)
        faulty = np.unique(np.nonzero(rows[:, 1:] == rows[:, :-1])[0])
        return [degree * int(node) + slot for node in faulty for slot in range(degree)]

    def mend(self, end: int) -> bool:
        """If this end's link is a loop or a repeat, swap ends with a random link.

        Return false if no swap helped, which can happen in a tiny graph.
        """
        if self._is_sound(end):
            return True
        partner, mate = self.partner, int(self.partner[end])
        for other in self._random.integers(len(partner), size=_SWITCH_ATTEMPTS).tolist():
            if other in (end, mate):
                continue
            ends = [end, mate, other, int(partner[other])]
            before = partner[ends]
            partner[ends] = ends[2:] + ends[:2]
            if self._is_sound(end) and self._is_sound(mate):
                return True
            partner[ends] = before
        return False

    def _is_sound(self, end: int) -> bool:
        first = end - end % self._degree
        neighbours = self.partner[first : first + self._degree] // self._degree
        return int(np.count_nonzero(neighbours == self.partner[end] // self._degree)) == 1
