"""JSON: node-link as D3, NetworkX and Cytoscape write it, or a plain list of links."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ...gathering import DECLARED
from ..collector import Collector
from ..json_values import columns_of, fields_of, text_of
from ..limits import MOST_BYTES, check_links
from ..options import AmbiguousFileError, Options
from ..tables.headings import endpoint_pairs, is_measure, is_weight
from .json_tables import read_rows

LINK_KEYS = ("links", "edges", "connections")


def read(content: dict[str, Any], options: Options, found: Collector) -> None:
    """Add the nodes and links of an object whose keys are in lower case."""
    links = next((content[key] for key in LINK_KEYS if key in content), None)
    if not isinstance(links, list):
        raise InputError("The JSON has no list called “links” or “edges”.")
    check_links(len(links))
    found.direction = content.get("directed") is True
    found.undirected = DECLARED * (content.get("directed") is False)
    if links and "nodes" not in content:
        if all(isinstance(link, list) for link in links):
            return read_rows(links, options, found)
        if all(isinstance(link, dict) for link in links):
            keys = list(links[0])
            is_flat = not any(isinstance(value, dict) for value in links[0].values())
            if is_flat and len(endpoint_pairs(keys)) != 1 and len(keys) * len(links) < MOST_BYTES:
                headings = ["", *keys[1:]] if keys[:1] == ["index"] else keys  # As pandas names it.
                rows = [list(map(link.get, keys)) for link in links]
                return read_rows([headings, *rows], replace(options, header=True), found)
    nodes = content.get("nodes")
    ids = _add_nodes(nodes if isinstance(nodes, list | dict) else [], found)
    ends = list(_ends(links, options, found))
    by_position = (
        bool(ids) and all(type(end) is int for end in ends) and not _are_ids(ends, nodes, found)
    )
    if by_position and ends and not 0 <= min(ends) <= max(ends) < len(ids):
        raise InputError(f"A link points to a node outside the {len(ids):,} that are listed.")
    names = (ids[end] if by_position else text_of(end) for end in ends)
    for source, target in zip(names, names, strict=True):
        found.link(source, target)
    return found.check_listed()


def _add_nodes(nodes: list[Any] | dict[str, Any], found: Collector) -> list[str]:
    ids = []
    for position, node in nodes.items() if isinstance(nodes, dict) else enumerate(nodes):
        fields = (
            fields_of(node)
            if isinstance(node, dict)
            else {"id": position if isinstance(nodes, dict) else node}
        )
        id_ = text_of(position if isinstance(nodes, dict) else fields.get("id", fields.get("key")))
        name = text_of(fields.get("label") or fields.get("name"))
        # Without ids, links give names or positions, and two nodes may share a name.
        id_ = id_ or (name if name and name not in found.ids else f"{name} #{position}".strip())
        found.node(id_, fields | {"label": name, "name": None})
        if isinstance(node, dict):
            found.describe_node(id_, columns_of(node))
        ids.append(id_)
    return ids


def _are_ids(ends: list[Any], nodes: Any, found: Collector) -> bool:
    """Whether whole-number ends are the nodes' own ids, and not their positions in the list."""
    first = next(iter(nodes))
    has_ids = not isinstance(first, dict) or bool({"id", "key"} & fields_of(first).keys())
    return has_ids and 2 * sum(str(end) in found.ids for end in ends) > len(ends)


def _ends(links: list[Any], options: Options, found: Collector) -> Iterator[Any]:
    keys = None
    for position, link in enumerate(links, 1):
        if isinstance(link, dict):
            fields = fields_of(link)
            if keys is None:
                keys = _end_keys(fields, options)
                found.has_choices = not options.review
                weights = [key for key in fields if is_weight(key)]
            found.weights |= any(fields.get(key) is not None for key in weights)
            if len(fields) > 2:
                found.link_columns.add(position - 1, columns_of(link), (*keys, "id", "key"))
            link = [fields.get(key) for key in keys]
        elif isinstance(link, list) and len(link) > 2:
            found.link_columns.add(position - 1, {"3": link[2]})
        for end in link[:2] if isinstance(link, list) and len(link) > 1 else [None]:
            if isinstance(end, dict):  # D3 writes whole nodes in place of their ids.
                end = next((end[key] for key in ("id", "index", "name") if key in end), None)
            if not text_of(end):
                raise InputError(f"Link number {position:,} lacks one of its ends.")
            yield int(end) if isinstance(end, float) and end.is_integer() else end


def _end_keys(fields: dict[str, Any], options: Options) -> list[str]:
    keys = list(fields)
    if options.columns:
        numbered = {str(position): key for position, key in enumerate(keys, 1)}
        return [numbered.get(name, name.lower()) for name in options.columns]
    if len(pairs := endpoint_pairs(keys)) == 1:
        return [keys[index] for index in pairs[0]]
    if len(keys) == 2 and not any(map(is_measure, keys)):
        return keys
    message = f"It is not clear which of {', '.join(map(quoted, keys[:8]))} hold a link's ends."
    raise AmbiguousFileError(
        message, "columns", [keys[:50], [text_of(fields[key]) for key in keys[:50]]]
    )
