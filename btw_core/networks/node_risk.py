"""Which nodes topple most often, and on which a drop causes the largest cascades."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import cg

from btw_core._arrays import Floats
from btw_core.errors import SolverError
from btw_core.parameters import EPSILON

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


def node_risk(graph: Graph, epsilon: float) -> NodeRisk:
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

    Returns
    -------
    NodeRisk
        Both measures, with an entry for each node.

    Raises
    ------
    InputError
        If ε is out of range, or `graph` is not a `Graph`.
    SolverError
        If the linear solver does not converge.

    Examples
    --------
    On a 3-regular graph, the topplings add up to the mean size 1/(3ε):

    >>> from btw_core import node_risk, random_regular_graph
    >>> round(float(node_risk(random_regular_graph(100), 0.05).topplings.sum()), 4)
    6.6667
    """
    degrees = checked_graph(graph).degrees.astype(float)
    balance = diags_array(degrees) - (1 - EPSILON.check(epsilon)) * graph.adjacency()
    caused, failed = cg(
        balance, np.ones(graph.nodes), rtol=1e-9, maxiter=5000, M=diags_array(1 / degrees)
    )
    if failed:
        raise SolverError(f"The balance of sand did not converge at ε = {epsilon:g}.")
    return NodeRisk(caused / graph.nodes, caused)
