"""Networks from other libraries' objects."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from btw_core._arrays import Nodes
from btw_core.errors import InputError

from .frames import is_frame, links_in
from .gathering import SYMMETRIC, ColumnGatherer, drop_mirror_entries, renumbering, without_loops
from .graph import Graph
from .network import Network, simplified, with_offered
from .offered import DIVIDER, LONE, Column, LinkRows, NodeRows, Offered


def as_network(graph: Any, *, ends: tuple[Hashable, Hashable] | None = None) -> Network:
    """Convert a NetworkX graph, a SciPy sparse matrix or a DataFrame of links into a network.

    Self-loops, repeated links, isolated nodes, direction and weights are dropped, and recorded in
    the result's `dropped`. `System.of` can still use them, and the attributes of nodes and links.

    Parameters
    ----------
    graph : NetworkX graph, SciPy sparse matrix, DataFrame, Graph or Network
        A graph of any NetworkX class, a square matrix whose non-zero entries are links, or a pandas
        DataFrame with a row for each link.
    ends : pair of column labels, optional
        A DataFrame's columns for the two ends of a link. They are needed unless the headings leave
        no doubt, as `source` and `target` do.

    Returns
    -------
    Network
        Its `names` are the original nodes, or the numbers of the matrix's rows, as text. Nodes are
        numbered in the order of the graph or the matrix, or as they first appear in the DataFrame.

    Raises
    ------
    InputError
        If `graph` is of another type, is a matrix that is not square, is a DataFrame whose ends
        are in doubt or blank, or has no link between two different nodes.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> from btw_core import as_network
    >>> network = as_network(csr_array([[0, 0, 2], [0, 0, 0], [2, 0, 0]]))
    >>> network.names, network.dropped.isolated, network.dropped.weights
    (['0', '2'], 1, True)
    """
    if ends is not None and not is_frame(graph):
        raise InputError("Only a DataFrame of links has columns for `ends` to name.")
    if isinstance(graph, Network | Graph):
        return graph if isinstance(graph, Network) else Network(graph)
    nodes: Any
    if is_frame(graph):
        (nodes, (sources, targets), columns), source = links_in(graph, ends), "DataFrame"
        direction, weights = False, any(own.heading == "weight" for own in columns)
    elif scipy.sparse.issparse(graph):
        if graph.ndim != 2 or graph.shape[0] != graph.shape[1]:
            raise InputError(f"An adjacency matrix must be square, not of shape {graph.shape}.")
        matrix = scipy.sparse.csr_array(graph)
        nodes = range(matrix.shape[0])
        (sources, targets), source = matrix.nonzero(), "SciPy matrix"
        direction, weights = bool((matrix != matrix.T).nnz), not np.isin(matrix.data, (0, 1)).all()
    elif hasattr(graph, "is_directed") and hasattr(graph, "edges"):
        nodes, source = list(graph), "NetworkX graph"
        index = {node: number for number, node in enumerate(nodes)}
        pairs = [(index[u], index[v]) for u, v in graph.edges()]
        sources, targets = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        direction = graph.is_directed()
        weights = any(weight is not None for *_, weight in graph.edges(data="weight"))
    else:
        raise InputError(
            "Expected a network (a Network, a Graph, a NetworkX graph, a sparse matrix or "
            f"a DataFrame of links), not {_kind_of(graph)}."
        )
    simple, kept, dropped = simplified(sources, targets, len(nodes))
    names = [str(nodes[node]) for node in kept.tolist()]
    dropped = replace(dropped, direction=direction, weights=weights)
    numbers = renumbering(kept, len(nodes))
    rows = without_loops(numbers[np.column_stack([sources, targets])])
    if is_frame(graph):
        offered = Offered(links=LinkRows(rows, columns))
    elif scipy.sparse.issparse(graph):
        offered = _entries(matrix, rows)
    else:
        offered = _attributes(graph, numbers, rows)
    lone = DIVIDER.join(str(nodes[node]) for node in np.flatnonzero(numbers == LONE).tolist())
    network = Network(simple, names=names, dropped=dropped, source=source)
    return with_offered(network, replace(offered, lone_ids=lone, lone_names=lone))


def _kind_of(given: object) -> str:
    """With its library, since several have a class named Graph."""
    library = type(given).__module__.partition(".")[0]
    return f"{library}.{type(given).__name__}".removeprefix("builtins.")


def _entries(matrix: Any, ends: Nodes) -> Offered:
    entries = matrix.data[matrix.data != 0]
    weights = (np.abs(entries) if np.iscomplexobj(entries) else entries).astype(float)
    columns = (Column("weight", weights),) if (weights != 1).any() else ()
    return Offered(links=LinkRows(ends, columns, SYMMETRIC * drop_mirror_entries(ends, weights)))


def _attributes(graph: Any, numbers: Nodes, ends: Nodes) -> Offered:
    of_nodes, of_links = ColumnGatherer(), ColumnGatherer()
    for row, (_, attributes) in enumerate(graph.nodes(data=True)):
        of_nodes.add(row, attributes)
    for row, (*_, attributes) in enumerate(graph.edges(data=True)):
        of_links.add(row, attributes)
    numeric = tuple(own for own in of_links.columns(len(ends)) if own.starts_numeric())
    undirected = "" if graph.is_directed() else "the NetworkX graph is undirected"
    table = NodeRows(of_nodes.columns(len(numbers)), numbers)
    return Offered((table,) if table.columns else (), LinkRows(ends, numeric, undirected))
