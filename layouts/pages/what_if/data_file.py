"""A network's loads, values, regions and links as a part of a scenario file."""

from dataclasses import replace
from typing import Any

import numpy as np

from btw_app.layouts.components.network_data import has_parallel
from btw_core._arrays import Counts, Floats
from btw_core.errors import InputError
from btw_core.networks.data import MOST_REGIONS, NetworkData, Regions, arcs_of_links, sources_of
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network, data_of, offered_by, with_data, with_offered
from btw_core.networks.offered import DIVIDER, Choices, Column, LinkRows, NodeRows
from btw_core.networks.reading.limits import MOST_LINKS

_KEYS = {"columns", "load", "value", "region_labels", "region", "arcs", "directed"}


def packed(data: NetworkData) -> dict[str, Any]:
    """`arcs` has a row (from, to, how many) for each pair of nodes."""
    arcs = None
    if data.arcs:
        ends, counts = np.unique(_ends(data.arcs, data.directed), axis=0, return_counts=True)
        arcs = np.column_stack([ends, counts]).tolist()
    return {
        "columns": dict(data.columns),
        "load": None if data.load is None else data.load.tolist(),
        "value": None if data.value is None else data.value.tolist(),
        "region_labels": data.regions and data.regions.labels,
        "region": data.regions and data.regions.of_node.tolist(),
        "arcs": arcs,
        "directed": data.directed,
    }


def unpacked(content: object, network: Network) -> Network:
    """The network with this data, which it also offers, so that it can be chosen from again."""
    if not isinstance(content, dict) or content.keys() != _KEYS:
        raise InputError(f"Its data must be an object with {', '.join(sorted(_KEYS))}.")
    nodes, directed = network.graph.nodes, content["directed"]
    if not isinstance(directed, bool) or (directed and content["arcs"] is None):
        raise InputError("Its “directed” must be false, or true with arcs.")
    data = NetworkData(
        _amounts(content["load"], nodes, "load"),
        _amounts(content["value"], nodes, "value"),
        _regions(content["region_labels"], content["region"], nodes),
        _arcs(content["arcs"], network.graph, directed),
        directed,
        _headings(content),
    )
    return _offering(with_data(network, data))


def are_texts(texts: object) -> bool:
    """Whether it is a list of texts that can be written out again."""
    try:
        return isinstance(texts, list) and isinstance("".join(texts).encode(), bytes)
    except (TypeError, UnicodeError):
        return False


def _ends(arcs: Graph, directed: bool) -> Counts:
    ends = np.column_stack([sources_of(arcs), arcs.neighbours])
    return ends if directed else ends[ends[:, 0] < ends[:, 1]]


def _array(stored: object, kinds: str) -> Any:
    """Numbers of one of NumPy's `kinds`, or else an empty array."""
    try:
        array = np.array(stored)
    except (ValueError, OverflowError):
        return np.empty(0)
    return array if array.dtype.kind in kinds else np.empty(0)


def _headings(content: dict[str, Any]) -> dict[str, str]:
    headings = content["columns"]
    roles = {role for role in ("load", "value", "region") if content[role] is not None}
    if not (
        isinstance(headings, dict)
        and headings.keys() - {"weight"} == roles
        and are_texts(list(headings.values()))
        and all(headings.values())
    ):
        raise InputError("Its columns must give a heading for each of its load, value and region.")
    return {role: heading[:200] for role, heading in headings.items()}


def _amounts(stored: object, nodes: int, role: str) -> Floats | None:
    if stored is None:
        return None
    amounts: Floats = _array(stored, "if").astype(float)
    if amounts.shape != (nodes,) or not ((amounts >= 0) & (amounts <= 1e100)).all():
        raise InputError(f"Its {role} must be a number of 0 or more for each node.")
    if not amounts.any():
        raise InputError(f"No node has a {role} above 0.")
    return amounts


def _regions(labels: Any, stored: object, nodes: int) -> Regions | None:
    if labels is None and stored is None:
        return None
    of_node = _array(stored, "i")
    if not (
        are_texts(labels)
        and len(set(labels)) == len(labels) <= MOST_REGIONS
        and DIVIDER not in "".join(labels)
        and of_node.shape == (nodes,)
        and np.array_equal(np.unique(of_node), np.arange(len(labels)))
    ):
        raise InputError("Its regions must be different labels, and one of them for each node.")
    return Regions(tuple(labels), of_node.astype(np.int32))


def _arcs(stored: object, graph: Graph, directed: bool) -> Graph | None:
    if stored is None:
        return None
    rows, most = _array(stored, "i"), MOST_LINKS * (1 + directed)
    if rows.shape[1:] != (3,) or not np.array_equal(
        np.unique(np.sort(rows[:, :2]), axis=0), np.unique(_ends(graph, directed=False), axis=0)
    ):
        raise InputError("Its arcs must be rows of from, to and how many, along all of its links.")
    if rows[:, 2].min() < 1 or rows[:, 2].sum(dtype=float) > most:
        raise InputError(f"Its arcs must each count 1 or more, and at most {most:,} in all.")
    return arcs_of_links(rows[:, :2].repeat(rows[:, 2], axis=0), graph.nodes, directed=directed)


def _offering(network: Network) -> Network:
    """Weights have become parallel links by now, and are offered as those."""
    data, columns, chosen = data_of(network), dict[str, Column](), dict[str, Any]()
    labels = data.regions and DIVIDER.join(data.regions.labels[i] for i in data.regions.of_node)
    for role, cells in (("load", data.load), ("value", data.value), ("region", labels)):
        if cells is not None:
            heading = data.columns[role]
            if heading in columns and not np.array_equal(columns[heading].content, cells):
                heading = f"{heading} as {role}"
            columns[heading], chosen[role] = Column(heading, cells), heading
    table = NodeRows(tuple(columns.values()), np.arange(network.graph.nodes, dtype=np.int32))
    links = None
    if data.arcs:
        why_not = "" if data.directed else "the scenario file was saved without it"
        links = LinkRows(_ends(data.arcs, data.directed).astype(np.int32), undirected=why_not)
    choices = Choices(**chosen, parallel=has_parallel(network), directed=data.directed)
    offered = replace(offered_by(network), tables=(table,), links=links, choices=choices)
    return with_offered(network, offered)
