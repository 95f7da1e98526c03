"""Where the risk sits."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import cg

from btw_core._arrays import Floats
from btw_core.errors import SolverError
from btw_core.parameters import EPSILON

from .graph import Graph


@dataclass(frozen=True, eq=False)
class NodeRisk:
    """For each node, its mean `topplings` per drop anywhere, and the mean size of cascade `caused`
    by a drop on it. A simulation gives NaN for a node that had too few drops to tell."""

    topplings: Floats
    caused: Floats


def node_risk(graph: Graph, epsilon: float) -> NodeRisk:
    """Exact for any graph without control: sand balances at each node, so (D − (1 − ε)A)n = 1/N.

    That matrix is symmetric, which makes the cascade caused by a node N times its own topplings.

    >>> round(float(node_risk(Graph.from_edges([(0, 1)]), 0.1).topplings.sum()), 6)
    10.0
    """
    degrees = graph.degrees.astype(float)
    balance = diags_array(degrees) - (1 - EPSILON.check(epsilon)) * graph.adjacency()
    caused, failed = cg(
        balance, np.ones(graph.nodes), rtol=1e-9, maxiter=5000, M=diags_array(1 / degrees)
    )
    if failed:
        raise SolverError(f"The balance of sand did not converge at ε = {epsilon:g}.")
    return NodeRisk(caused / graph.nodes, caused)
