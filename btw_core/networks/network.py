"""A graph with what is known about it besides its links."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components

from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError

from .graph import Graph


@dataclass(frozen=True)
class Dropped:
    """What was left out to make a simple undirected graph. Repeats include reversed links."""

    self_loops: int = 0
    duplicate_edges: int = 0
    isolated: int = 0
    direction: bool = False
    weights: bool = False


@dataclass(frozen=True, eq=False)
class Network:
    """`names` and `positions` have an entry for each node, if they are known.

    `source` says what was read, and `remarks` anything that had to be assumed or skipped.
    A lattice wraps around after `period`.
    """

    graph: Graph
    positions: Floats | None = None
    period: tuple[float, float] | None = None
    names: list[str] | None = None
    dropped: Dropped = Dropped()
    source: str = ""
    remarks: tuple[str, ...] = ()

    @cached_property
    def components(self) -> int:
        """The number of separate pieces."""
        return int(connected_components(self.graph.adjacency(), return_labels=False))

    def name(self, node: int) -> str:
        """A node's name, or else its number."""
        return self.names[node] if self.names else str(node)


def simplified(sources: Counts, targets: Counts, nodes: int) -> tuple[Graph, Counts, Dropped]:
    """The simple graph behind any links among `nodes`, and the old number of each node kept."""
    low, high = np.minimum(sources, targets), np.maximum(sources, targets)
    keys = np.sort((low.astype(np.int64) * nodes + high)[low != high])
    if not len(keys):
        raise InputError("There is no link between two different nodes.")
    pairs = np.column_stack(np.divmod(keys[np.append(True, keys[1:] != keys[:-1])], nodes))
    linked = np.zeros(nodes, bool)
    linked[pairs] = True
    kept = np.flatnonzero(linked)
    dropped = Dropped(len(low) - len(keys), len(keys) - len(pairs), nodes - len(kept))
    return Graph.from_edges((np.cumsum(linked, dtype=np.int32) - 1)[pairs]), kept, dropped
