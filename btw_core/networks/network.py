"""A graph with what is known about it besides its links."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import scipy

from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .data import NetworkData
from .graph import Graph
from .offered import Offered

FINGERPRINT_LENGTH = 12
_MOST_LISTED = 5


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
    """A graph with its nodes' names and positions, and a record of how it was read.

    `read_network`, `as_network` and `generate_network` each return one.

    Attributes
    ----------
    graph : Graph
        The links.
    positions : ndarray or None
        The (x, y) of each node, for a lattice or a file with coordinates.
    period : tuple of float or None
        For a lattice, the width and height after which the positions wrap around.
    names : list of str or None
        The name of each node. Generated networks have none.
    dropped : Dropped
        What was left out to make the graph simple and undirected: the counts `self_loops`,
        `duplicate_edges` (reversed links included) and `isolated`, and the flags `direction` and
        `weights`.
    source : str
        The kind of file or object that was read, in words. It is empty for a generated network.
    remarks : tuple of str
        A sentence for each thing that the reader had to assume or skip.
    first_links : tuple of tuple of int
        The first few links of a file, as pairs of nodes, to check its reading by.

    Examples
    --------
    >>> from btw_core import Graph, Network
    >>> network = Network(Graph.from_edges([(0, 1), (2, 3)]), names=["a", "b", "c", "d"])
    >>> network.components, network.name(2)
    (2, 'c')
    """

    graph: Graph
    positions: Floats | None = None
    period: tuple[float, float] | None = None
    names: list[str] | None = None
    dropped: Dropped = Dropped()
    source: str = ""
    remarks: tuple[str, ...] = ()
    first_links: tuple[tuple[int, int], ...] = ()
    _data: NetworkData = field(default_factory=NetworkData, repr=False)
    _offered: Offered = field(default_factory=Offered, repr=False)

    @cached_property
    def components(self) -> int:
        """The number of connected components."""
        return int(
            scipy.sparse.csgraph.connected_components(self.graph.adjacency(), return_labels=False)
        )

    def name(self, node: int) -> str:
        """Return a node's name.

        Parameters
        ----------
        node : int
            The node's number in `graph`.

        Returns
        -------
        str
            Its name, or its number as text if the network has no names.
        """
        return self.names[node] if self.names else str(node)


def data_of(network: Network) -> NetworkData:
    """What has been chosen for the model to use besides the wiring."""
    return network._data


def with_data(network: Network, data: NetworkData) -> Network:
    """The same network with other data."""
    return replace(network, _data=data)


def offered_by(network: Network) -> Offered:
    """What its files hold for the model to use, whether chosen or not."""
    return network._offered


def with_offered(network: Network, offered: Offered) -> Network:
    """The same network with other columns to choose from."""
    return replace(network, _offered=offered)


def arcs_of(network: Network) -> Graph:
    """The links that grains move along."""
    return network._data.arcs or network.graph


def listed(network: Network, nodes: Sequence[int]) -> str:
    """The first few of these nodes by name, for a sentence."""
    *names, last = (quoted(network.name(node)) for node in nodes[:_MOST_LISTED])
    if len(nodes) > _MOST_LISTED:
        return f"{len(nodes):,} nodes ({', '.join(names)}, …)"
    return f"nodes {', '.join(names)} and {last}" if names else f"node {last}"


def fingerprint(network: Network) -> str:
    """A short text that differs if the links, the nodes' order, their names or their data do.

    Links and scenario files store it, so the way that it is made must never change.
    """
    digest = hashlib.sha256()
    for array in (network.graph.offsets, network.graph.neighbours):
        digest.update(np.ascontiguousarray(array, "<i4").data)
    digest.update(json.dumps(network.names).encode())
    if data := network._data:
        labels, regions = data.regions or (None, None)
        arcs = (data.arcs.offsets, data.arcs.neighbours) if data.arcs else (None, None)
        digest.update(json.dumps([labels, data.directed]).encode())
        for part in (data.load, data.value, regions, *arcs):
            digest.update(b"none" if part is None else np.ascontiguousarray(part, "<f8").data)
    return digest.hexdigest()[:FINGERPRINT_LENGTH]


def simplified(sources: Counts, targets: Counts, nodes: int) -> tuple[Graph, Counts, Dropped]:
    """Make a simple graph from any links, dropping self-loops, repeats and isolated nodes.

    Return the graph, the original number of each node that was kept, and what was dropped.
    """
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
