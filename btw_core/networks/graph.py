"""A simple undirected graph of any degree sequence, stored for fast walks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from btw_core._arrays import Nodes
from btw_core._numba.jit import kernel
from btw_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple undirected graph, with nodes numbered from 0 and at least one link at each.

    Make one with `Graph.from_edges` or `random_regular_graph`, or take a `Network`'s `graph`. The
    constructor does not check its arrays, and the compiled simulator relies on them.

    Attributes
    ----------
    offsets : ndarray of int32
        Where each node's neighbours start in `neighbours`, followed by that array's length.
    neighbours : ndarray of int32
        Node v's neighbours are `neighbours[offsets[v]:offsets[v + 1]]`.

    Examples
    --------
    >>> from btw_core import Graph
    >>> path = Graph.from_edges([(0, 1), (1, 2)])
    >>> path.nodes, path.edges, path.degrees.tolist()
    (3, 2, [1, 2, 1])
    """

    offsets: Nodes
    neighbours: Nodes

    @classmethod
    def from_edges(cls, edges: ArrayLike) -> "Graph":
        """Build a graph from a list of links.

        Parameters
        ----------
        edges : array_like
            Pairs of integers that number the nodes 0 … N − 1, with each link given once.

        Returns
        -------
        Graph
            The graph with those links.

        Raises
        ------
        InputError
            If the list is empty or is not of integer pairs, a node's number is negative or skipped,
            or there is a self-loop or a repeated link.
        """
        try:
            pairs = np.asarray(edges)
        except ValueError:  # Rows of different lengths.
            pairs = np.empty(0)
        if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs) or pairs.dtype.kind not in "iu":
            raise InputError("Edges must be a non-empty list of pairs of whole numbers.")
        if pairs.min() < 0 or pairs.max() >= pairs.size:
            raise InputError("Nodes must be numbered from 0 without gaps.")
        pairs, nodes = pairs.astype(np.int64), int(pairs.max()) + 1
        keys = np.sort(np.concatenate([pairs @ [nodes, 1], pairs @ [1, nodes]]))
        if (keys[1:] == keys[:-1]).any():
            raise InputError("A graph may have no self-loop and no repeated link.")
        degrees = np.bincount(keys // nodes, minlength=nodes)
        if not degrees.all():
            raise InputError("Nodes must be numbered from 0 without gaps.")
        offsets = np.concatenate([[0], np.cumsum(degrees)])
        return cls(offsets.astype(np.int32), (keys % nodes).astype(np.int32))

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return len(self.offsets) - 1

    @property
    def edges(self) -> int:
        """The number of links."""
        return len(self.neighbours) // 2

    @property
    def degrees(self) -> Nodes:
        """Each node's number of neighbours, which is one more than its capacity."""
        return np.diff(self.offsets)

    def adjacency(self) -> "scipy.sparse.csr_array":
        """Return the adjacency matrix.

        Returns
        -------
        scipy.sparse.csr_array
            A symmetric N × N matrix with 1.0 for each pair of linked nodes.
        """
        ones = np.ones(len(self.neighbours))
        return scipy.sparse.csr_array(
            (ones, self.neighbours, self.offsets), shape=(self.nodes, self.nodes), copy=True
        )

    @cached_property
    def walk_order(self) -> Nodes:
        """An order of the nodes that puts many neighbours side by side, for faster simulation."""
        return _walk(self.offsets, self.neighbours, self.regular_degree or 0)

    @cached_property
    def regular_degree(self) -> int | None:
        """The degree that all nodes share, or `None` if their degrees differ."""
        degrees = self.degrees
        return int(degrees[0]) if (degrees == degrees[0]).all() else None


@kernel
def _walk(offsets: Nodes, neighbours: Nodes, degree: int) -> Nodes:
    """Order the nodes along self-avoiding walks, starting a new walk whenever one is stuck.

    Memory latency limits the speed, so `visited` is a bit set, and `offsets` is not read if the
    graph is regular (`degree` > 0).
    """
    nodes, placed = len(offsets) - 1, 0
    order, visited = np.empty(nodes, np.int32), np.zeros(nodes // 8 + 1, np.uint8)
    for node in range(nodes):
        while not visited[node >> 3] >> (node & 7) & 1:
            visited[node >> 3] |= 1 << (node & 7)
            order[placed] = node
            placed += 1
            first = degree * node if degree else offsets[node]
            for link in range(first, first + degree if degree else offsets[node + 1]):
                node = neighbours[link]
                if not visited[node >> 3] >> (node & 7) & 1:
                    break
    return order
