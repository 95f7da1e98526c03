"""An uploaded network as a part of a scenario file."""

from typing import Any

import numpy as np
import scipy

from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network, fingerprint

_KEYS = {"file_name", "source", "remarks", "names", "links", "positions"}


def packed(network: Network, file_name: str) -> dict[str, Any]:
    """Its nodes keep their numbers, which the scenarios' protected nodes refer to."""
    return {
        "file_name": file_name,
        "source": network.source,
        "remarks": network.remarks,
        "names": network.names,
        "links": np.column_stack(scipy.sparse.triu(network.graph.adjacency()).nonzero()).tolist(),
        "positions": None if network.positions is None else network.positions.tolist(),
    }


def unpacked(content: object, identity: str) -> tuple[Network, str]:
    """The network and its file's name, if it is whole and has that fingerprint."""
    if not isinstance(content, dict) or content.keys() != _KEYS:
        raise InputError(f"It must be an object with the entries {', '.join(sorted(_KEYS))}.")
    names, remarks = content["names"], content["remarks"]
    lists = [content["file_name"], content["source"]], remarks, [] if names is None else names
    if not all(map(_are_texts, lists)):
        raise InputError("Its names and remarks must be text.")
    graph = Graph.from_edges(content["links"])
    positions = _positions(content["positions"], graph.nodes)
    source, remarks = content["source"][:500], tuple(remark[:500] for remark in remarks[:20])
    network = Network(graph, positions, names=names, source=source, remarks=remarks)
    if fingerprint(network) != identity or (names is not None and len(names) != graph.nodes):
        raise InputError("Its links or names are not those that were saved.")
    return network, content["file_name"][:200]


def _are_texts(texts: object) -> bool:
    try:
        return isinstance(texts, list) and isinstance("".join(texts).encode(), bytes)
    except (TypeError, UnicodeError):
        return False


def _positions(stored: object, nodes: int) -> Floats | None:
    if stored is None:
        return None
    try:
        positions = np.array(stored, dtype=float)
    except (TypeError, ValueError, OverflowError):
        positions = np.empty(0)
    if positions.shape != (nodes, 2) or not np.isfinite(positions).all():
        raise InputError("Its positions must be a pair of numbers for each node.")
    return positions
