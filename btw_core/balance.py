"""Which nodes topple most often, and on which a drop causes the largest cascades."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy

from ._arrays import Floats
from .errors import SolverError
from .measures.tabular import Columns, Tabular
from .networks.network import Network, arcs_of, data_of
from .parameters import EPSILON
from .protection import Protection, checked_protection
from .system import NetworkLike, network_of


@dataclass(frozen=True, eq=False)
class NodeRisk(Tabular):
    """Two measures of risk for each node, from `node_risk` or `SimulationResult.node_risk`.

    Attributes
    ----------
    topplings : ndarray
        The mean number of times that each node topples per drop, wherever the drop lands. Their sum
        is the mean cascade size.
    caused : ndarray
        The mean size of the cascade that follows a drop on each node, quiet drops included. A
        simulation gives NaN for a node that received fewer than 30 drops.

    Examples
    --------
    In a star, a drop on a leaf causes more topplings than one on the hub, node 0:

    >>> from btw_core import Graph, node_risk
    >>> star = Graph.from_edges([(0, 1), (0, 2), (0, 3)])
    >>> node_risk(star, 0.1).caused.round(2).tolist()
    [6.49, 6.84, 6.84, 6.84]
    """

    topplings: Floats
    caused: Floats
    _names: list[str] | None = field(default=None, repr=False)

    def _columns(self) -> Columns:
        """A row for each `node`, with both measures. `node_risk` adds any `name` that it has."""
        nodes = {"node": range(len(self.caused))} | ({"name": self._names} if self._names else {})
        return nodes | {"topplings": self.topplings, "caused": self.caused}


def node_risk(
    graph: NetworkLike, epsilon: float, *, protection: Protection | None = None
) -> NodeRisk:
    """Compute each node's mean topplings and mean cascade exactly, for a pile without control.

    Sand balances at every node, so the topplings n per drop solve (D − (1 − ε)A)n = 1/N, where D
    holds the degrees and A is the adjacency matrix. That matrix is symmetric, so the mean cascade
    caused by a drop on a node is N times that node's n. Under control, use `Simulation` with
    `by_node=True` instead.

    Parameters
    ----------
    graph : System or network
        Anything that `System.of` takes. With loads, their shares take the place of 1/N.
        With directed links, D holds the outgoing degrees and A is transposed.
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁹ to 0.999.
    protection : Protection, optional
        Nodes that have their own chance εᵥ of losing a grain. The equation is then
        (D − A·diag(1 − εᵥ))n = 1/N, and the two measures are no longer in proportion.

    Returns
    -------
    NodeRisk
        Both measures, with an entry for each node.

    Raises
    ------
    InputError
        If ε is out of range, `graph` is not a network, or a protected node is not in it.
    SolverError
        If the linear solver does not converge.

    Examples
    --------
    On a 3-regular graph, the topplings add up to the mean size 1/(3ε):

    >>> from btw_core import node_risk, random_regular_graph
    >>> round(float(node_risk(random_regular_graph(100), 0.05).topplings.sum()), 4)
    6.6667
    """
    network = network_of(graph)
    protection = checked_protection(protection, network.graph.nodes)
    return NodeRisk(*_solved(network, EPSILON.check(epsilon), protection), network.names)


def mean_size(network: Network, epsilon: float, protection: Protection) -> float:
    """The topplings a drop without control. Here ε may be 0, if sand can leave."""
    return float(_solved(network, epsilon, protection)[0].sum())


def _solved(network: Network, epsilon: float, protection: Protection) -> tuple[Floats, Floats]:
    arcs, data = arcs_of(network), data_of(network)
    degrees, adjacency = np.maximum(arcs.degrees, 1.0), arcs.adjacency()
    kept = np.full(arcs.nodes, 1.0 - epsilon)
    kept[list(protection.nodes)] = 1 - protection.shed
    load = np.ones(arcs.nodes) if data.load is None else data.load / data.load.mean()
    diagonal = scipy.sparse.diags_array

    def solution(method: Any, matrix: Any, right: Floats) -> Floats:
        answer, failed = method(matrix, right, rtol=1e-9, maxiter=5000, M=diagonal(1 / degrees))
        if failed:
            raise SolverError(f"The balance of sand did not converge at ε = {epsilon:g}.")
        return np.asarray(np.maximum(answer, 0))

    if data.directed:
        balance, lgmres = diagonal(degrees) - diagonal(kept) @ adjacency, scipy.sparse.linalg.lgmres
        topplings = solution(lgmres, balance.T, load)
        return topplings / arcs.nodes, solution(lgmres, balance, np.ones(arcs.nodes))

    # Splitting diag(kept) between the two sides of A makes the matrix symmetric, as `cg` needs.
    root = np.sqrt(kept)
    balance = diagonal(degrees) - diagonal(root) @ adjacency @ diagonal(root)

    def passed_on(right: Floats) -> Floats:
        return np.asarray(root * solution(scipy.sparse.linalg.cg, balance, root * right))

    topplings = (load + adjacency @ passed_on(load)) / degrees
    if not protection.nodes and data.load is None:
        return topplings / arcs.nodes, topplings
    return topplings / arcs.nodes, 1 / degrees + passed_on(adjacency @ (1 / degrees))
