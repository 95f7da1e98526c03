"""Which nodes topple most often, and on which a drop causes the largest cascades."""

from dataclasses import dataclass

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.errors import SolverError
from btw_core.parameters import EPSILON
from btw_core.protection import Protection, checked_protection

from .graph import Graph, checked_graph


@dataclass(frozen=True, eq=False)
class NodeRisk:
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


def node_risk(graph: Graph, epsilon: float, *, protection: Protection | None = None) -> NodeRisk:
    """Compute each node's mean topplings and mean cascade exactly, for a pile without control.

    Sand balances at every node, so the topplings n per drop solve (D − (1 − ε)A)n = 1/N, where D
    holds the degrees and A is the adjacency matrix. That matrix is symmetric, so the mean cascade
    caused by a drop on a node is N times that node's n. Under control, use `Simulation` with
    `by_node=True` instead.

    Parameters
    ----------
    graph : Graph
        Any graph. For a `Network`, pass its `graph`.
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
        If ε is out of range, `graph` is not a `Graph`, or a protected node is not in it.
    SolverError
        If the linear solver does not converge.

    Examples
    --------
    On a 3-regular graph, the topplings add up to the mean size 1/(3ε):

    >>> from btw_core import node_risk, random_regular_graph
    >>> round(float(node_risk(random_regular_graph(100), 0.05).topplings.sum()), 4)
    6.6667
    """
    degrees, adjacency = checked_graph(graph).degrees.astype(float), graph.adjacency()
    protection = checked_protection(protection, graph.nodes)
    kept = np.full(graph.nodes, 1 - EPSILON.check(epsilon))
    kept[list(protection.nodes)] = 1 - protection.shed
    # Splitting diag(kept) between the two sides of A makes the matrix symmetric, as `cg` needs.
    root = np.sqrt(kept)
    balance = scipy.sparse.diags_array(degrees) - scipy.sparse.diags_array(
        root
    ) @ adjacency @ scipy.sparse.diags_array(root)

    def solved(right: Floats) -> Floats:
        answer, failed = scipy.sparse.linalg.cg(
            balance, root * right, rtol=1e-9, maxiter=5000, M=scipy.sparse.diags_array(1 / degrees)
        )
        if failed:
            raise SolverError(f"The balance of sand did not converge at ε = {epsilon:g}.")
        return np.asarray(root * answer)

    per_drop_on_each = (1 + adjacency @ solved(np.ones(graph.nodes))) / degrees
    caused = (
        1 / degrees + solved(adjacency @ (1 / degrees)) if protection.nodes else per_drop_on_each
    )
    return NodeRisk(per_drop_on_each / graph.nodes, caused)
