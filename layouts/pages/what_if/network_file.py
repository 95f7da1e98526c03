"""An uploaded network as a part of a scenario file."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from btw_app.layouts.settings.network_names import data_mark, data_mark_in, identity_of
from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network, data_of, fingerprint, offered_by, with_offered

from . import data_file
from .data_file import are_texts

_KEYS = {"file_name", "source", "remarks", "names", "links", "positions"}
_SINCE_VERSION_3: dict[str, Any] = {"in_degrees": False, "data": None}


def packed(network: Network, file_name: str) -> dict[str, Any]:
    """Its nodes keep their numbers, which the scenarios' protected nodes refer to."""
    return {
        "file_name": file_name,
        "source": network.source,
        "remarks": network.remarks,
        "names": network.names,
        "links": np.column_stack(scipy.sparse.triu(network.graph.adjacency()).nonzero()).tolist(),
        "positions": None if network.positions is None else network.positions.tolist(),
        "in_degrees": offered_by(network).in_degrees,
        "data": data_file.packed(data) if (data := data_of(network)) else None,
    }


def unpacked(content: object, name: str) -> tuple[Network, str]:
    """The network and its file's name, if it is whole and fits the upload's `name`."""
    if not isinstance(content, dict) or content.keys() - _SINCE_VERSION_3.keys() != _KEYS:
        raise InputError(f"It must be an object with the entries {', '.join(sorted(_KEYS))}.")
    content = _SINCE_VERSION_3 | content
    names, remarks = content["names"], content["remarks"]
    lists = [content["file_name"], content["source"]], remarks, [] if names is None else names
    if not all(map(are_texts, lists)):
        raise InputError("Its names and remarks must be text.")
    graph = Graph.from_edges(content["links"])
    positions = _positions(content["positions"], graph.nodes)
    source, remarks = content["source"][:500], tuple(remark[:500] for remark in remarks[:20])
    network = Network(graph, positions, names=names, source=source, remarks=remarks)
    if fingerprint(network) != identity_of(name) or (
        names is not None and len(names) != graph.nodes
    ):
        raise InputError("Its links or names are not those that were saved.")
    if not isinstance(in_degrees := content["in_degrees"], bool):
        raise InputError("Its “in_degrees” must be true or false.")
    network = with_offered(network, replace(offered_by(network), in_degrees=in_degrees))
    if content["data"] is not None:
        network = data_file.unpacked(content["data"], network)
    # A name from before version 3 has no mark, and its network no data.
    if (data_mark_in(name) or data_of(network)) and data_mark(network) != data_mark_in(name):
        raise InputError("Its data or positions are not those that were saved.")
    return network, content["file_name"][:200]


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
