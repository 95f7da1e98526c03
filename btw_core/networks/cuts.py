"""Which links can be opened without cutting any node off from another."""

import numpy as np
import scipy
from numpy.typing import NDArray

from btw_core._arrays import Counts, Nodes
from btw_core._numba.jit import kernel

from .data import sources_of
from .graph import Graph

_MOST_SEARCHES_IN_VAIN = 500  # In a directed system, where each takes a pass over all the links.


class SafeCuts:
    """The pairs of linked nodes, of which `try_cut` opens those that can be spared."""

    def __init__(self, arcs: Graph, directed: bool) -> None:
        sources, targets = sources_of(arcs).astype(np.int64), arcs.neighbours
        first, second = (sources, targets) if directed else np.sort([sources, targets], axis=0)
        keys, self.pair_of_arc = np.unique(first * arcs.nodes + second, return_inverse=True)
        self.pairs: Counts = np.column_stack(np.divmod(keys, arcs.nodes))
        self._nodes, self._directed = arcs.nodes, directed
        # A random label for each cycle, added bitwise along it. Links then split the network
        # exactly if their labels cancel (Pritchard and Thurimella, 2011).
        self._labels = np.random.default_rng(0).integers(1, 2**63, len(keys))
        if not directed:
            _label_tree(arcs.offsets, arcs.neighbours, self.pair_of_arc, self.pairs, self._labels)
        self.start_again()

    def start_again(self) -> None:
        """Close every link that was opened."""
        self.may_open: NDArray[np.bool_] = self._labels != 0  # False where it is known not to.
        self._is_closed = np.ones(len(self.pairs), bool)
        self._cut_labels: list[int] = []
        self._searches_in_vain = 0

    def try_cut(self, pair: int) -> bool:
        """Open the links of a pair if that is safe, with all those opened so far, and say so."""
        if not self.may_open[pair]:
            return False
        self.may_open[pair] = self._is_closed[pair] = False
        is_safe = self._has_way_round(pair) if self._directed else self._is_independent(pair)
        self._is_closed[pair] = not is_safe
        return is_safe

    def _is_independent(self, pair: int) -> bool:
        label = int(self._labels[pair])
        for other in self._cut_labels:
            label = min(label, label ^ other)
        self._cut_labels += [label] * bool(label)
        # Sixty-three bits tell only so many cuts apart. Past that, a search has to.
        return bool(label) or (len(self._cut_labels) > 40 and self._has_way_round(pair))

    def _has_way_round(self, pair: int) -> bool:
        (source, target), left = self.pairs[pair], self.pairs[self._is_closed]
        links = scipy.sparse.csr_array((np.ones(len(left)), left.T), (self._nodes, self._nodes))
        reached = scipy.sparse.csgraph.breadth_first_order(links, source, self._directed, False)
        self._searches_in_vain += not (is_reached := bool(target in reached))
        if self._searches_in_vain == _MOST_SEARCHES_IN_VAIN:
            self.may_open[:] = False
        return is_reached


@kernel
def _label_tree(
    offsets: Nodes, neighbours: Nodes, pair_of_arc: Counts, pairs: Counts, labels: Counts
) -> None:
    """Give each link of a spanning forest the sum of the other links' labels that cross it."""
    nodes = len(offsets) - 1
    order, above = np.empty(nodes, np.int64), np.full(nodes, -2)  # The pair above; -1 for a root.
    head = tail = 0
    for root in range(nodes):
        if above[root] == -2:
            above[root], order[tail], tail = -1, root, tail + 1
        while head < tail:
            node, head = order[head], head + 1
            for arc in range(offsets[node], offsets[node + 1]):
                if above[neighbours[arc]] == -2:
                    above[neighbours[arc]], labels[pair_of_arc[arc]] = pair_of_arc[arc], 0
                    order[tail], tail = neighbours[arc], tail + 1
    below = np.zeros(nodes, np.int64)
    for pair in range(len(pairs)):
        below[pairs[pair, 0]] ^= labels[pair]
        below[pairs[pair, 1]] ^= labels[pair]
    for node in order[::-1]:
        if above[node] >= 0:
            labels[above[node]] = below[node]
            below[pairs[above[node]].sum() - node] ^= below[node]
