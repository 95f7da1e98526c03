"""JSON: node-link as D3, NetworkX and Cytoscape write it, or a plain list of links."""

import json
from collections.abc import Iterator
from typing import Any

from btw_core.errors import InputError
from btw_core.parameters import quoted

from . import table
from .collector import Collector, cleaned
from .headings import endpoint_pairs, is_measure, is_weight
from .limits import MOST_LINKS, check_links
from .options import AmbiguousFileError, Options

_LINK_KEYS = ("links", "edges", "connections")


def read(text: str, options: Options, found: Collector) -> None:
    """Add the file's nodes and links."""
    # Parsing multiplies the size of a file of tiny values many times, so count them first.
    check_links(max(text.count("{") + text.count("["), text.count(",") // 2) - MOST_LINKS // 10)
    found.source, content = "JSON", _network_part(_parsed(text))
    if isinstance(content, list):
        content = {"links": content}
    links = next((content[key] for key in _LINK_KEYS if key in content), None)
    if not isinstance(links, list):
        raise InputError("The JSON has no list called “links” or “edges”.")
    check_links(len(links))
    found.direction = content.get("directed") is True
    if links and all(isinstance(link, list) for link in links) and "nodes" not in content:
        rows = ((line, [_text(cell) for cell in link]) for line, link in enumerate(links, 1))
        table.read(rows, len(links), options, found)
        return
    nodes = content.get("nodes")
    ids = _add_nodes(nodes if isinstance(nodes, list | dict) else [], found)
    ends = list(_ends(links, options, found))
    by_position = (
        bool(ids) and all(type(end) is int for end in ends) and not _are_ids(ends, nodes, found)
    )
    if by_position and ends and not 0 <= min(ends) <= max(ends) < len(ids):
        raise InputError(f"A link points to a node outside the {len(ids):,} that are listed.")
    names = (ids[end] if by_position else _text(end) for end in ends)
    for source, target in zip(names, names, strict=True):
        found.link(source, target)
    found.check_listed()


def _parsed(text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or not text[: error.pos].rstrip(" \t").endswith("\n"):
                raise
            return json.loads(f"[{','.join(filter(str.strip, text.splitlines()))}]")  # JSON Lines.
    except json.JSONDecodeError as error:
        where = f"line {error.lineno:,}, column {error.colno:,}"
        raise InputError(f"The JSON is damaged or cut short at {where}.") from error
    except (RecursionError, ValueError) as error:
        raise InputError(
            "The JSON is damaged: it nests too deep or holds a huge number."
        ) from error


def _lowered(record: dict[str, Any]) -> dict[str, Any]:
    """A record's fields by lower-case name, with those that some programs put one level down."""
    fields = {key.strip().lower(): value for key, value in record.items()}
    for key in ("data", "position", "attributes"):
        if isinstance(inner := fields.get(key), dict):
            fields = {name.lower(): value for name, value in inner.items()} | fields
    return fields


def _network_part(content: Any) -> Any:
    if isinstance(content, list):
        return content
    content = _lowered(content)
    if not any(key in content for key in _LINK_KEYS):
        for inner in content.values():
            if isinstance(inner, dict) and any(key in _lowered(inner) for key in _LINK_KEYS):
                return _lowered(inner)
        if len(lists := [inner for inner in content.values() if isinstance(inner, list)]) == 1:
            return content if "nodes" in content else lists[0]
    return content


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else cleaned(str(value))
    return text if text.isascii() else text.encode(errors="replace").decode()


def _add_nodes(nodes: list[Any] | dict[str, Any], found: Collector) -> list[str]:
    ids = []
    for position, node in nodes.items() if isinstance(nodes, dict) else enumerate(nodes):
        fields = (
            _lowered(node)
            if isinstance(node, dict)
            else {"id": position if isinstance(nodes, dict) else node}
        )
        id_ = _text(position if isinstance(nodes, dict) else fields.get("id", fields.get("key")))
        name = _text(fields.get("label") or fields.get("name"))
        # Without ids, links give names or positions, and two nodes may share a name.
        id_ = id_ or (name if name and name not in found.ids else f"{name} #{position}".strip())
        found.node(id_, fields | {"label": name, "name": None})
        ids.append(id_)
    return ids


def _are_ids(ends: list[Any], nodes: Any, found: Collector) -> bool:
    """Whether whole-number ends are the nodes' own ids, and not their positions in the list."""
    first = next(iter(nodes))
    has_ids = not isinstance(first, dict) or bool({"id", "key"} & _lowered(first).keys())
    return has_ids and 2 * sum(str(end) in found.ids for end in ends) > len(ends)


def _ends(links: list[Any], options: Options, found: Collector) -> Iterator[Any]:
    keys = None
    for position, link in enumerate(links, 1):
        if isinstance(link, dict):
            fields = _lowered(link)
            if keys is None:
                keys = _end_keys(fields, options)
                found.weights = any(map(is_weight, fields))
            link = [fields.get(key) for key in keys]
        for end in link[:2] if isinstance(link, list) and len(link) > 1 else [None]:
            if isinstance(end, dict):  # D3 writes whole nodes in place of their ids.
                end = next((end[key] for key in ("id", "index", "name") if key in end), None)
            if not _text(end):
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
        message, "columns", [keys[:50], [_text(fields[key]) for key in keys[:50]]]
    )
