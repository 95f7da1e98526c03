"""JSON: which of its many ways of holding a network a file uses."""

import json
import re
from typing import Any

from btw_core.errors import InputError

from ..collector import Collector
from ..foreign import refusal
from ..json_values import WRONG_SHAPE, fields_of
from ..limits import MOST_LINKS, check_links
from ..lines import faults_as, start_of
from ..options import Options
from . import json_tables, node_link, pandapower

_SIGNATURE = re.compile(
    r"(?://[^\n]*\n\s*+)*+"
    r'(?:\{\s*+["}]|\[\s*+[\[{\]]|\[[\d"-][^][\n,]*+,[^][\n]*+\][ \t]*+(?:\n|\Z))'
)


def recognises(text: str) -> bool:
    """An object or a list at the start."""
    return bool(_SIGNATURE.match(start_of(text)))


def read(text: str, options: Options, found: Collector) -> None:
    """Add the file's nodes and links."""
    # Parsing multiplies the size of a file of tiny values many times, so count them first.
    check_links(max(text.count("{") + text.count("["), text.count(",") // 2) - MOST_LINKS // 10)
    found.source, content = "JSON", _parsed(text)
    if isinstance(content, dict):
        _refuse_other_documents(content)
    if pandapower.recognises(content):
        return pandapower.read(content, found)
    if isinstance(content, dict) and json_tables.read(content, options, found):
        return None
    content = _network_part(content)
    found.may_mirror = isinstance(content, dict) and "adjacency" in content
    if isinstance(content, list):
        content = _from_cx(content, found) or _from_elements(content) or {"links": content}
    return node_link.read(content, options, found)


def _parsed(text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or not text[: error.pos].rstrip(" \t").endswith("\n"):
                raise
            lines = filter(str.strip, text.split("\n"))  # JSON Lines.
            return json.loads(f"[{','.join(lines)}]")
    except json.JSONDecodeError as error:
        where = f"line {error.lineno:,}, column {error.colno:,}"
        raise InputError(f"The JSON is damaged or cut short at {where}.") from error
    except (RecursionError, ValueError) as error:
        raise InputError(
            "The JSON is damaged: it nests too deep or holds a huge number."
        ) from error


def _refuse_other_documents(content: dict[str, Any]) -> None:
    """These hold lists or tables that could pass for links."""
    kind = str(content.get("format"))
    if kind == "sandpile-control-scenarios":
        raise InputError("This is a file of scenarios, not a network; load it on the What if page.")
    if kind.startswith("sandpile-control-"):
        raise InputError("This file holds a run's settings, not a network; give a file of links.")
    if {"baseMVA", "bus", "branch"} <= content.keys():
        raise refusal("a PowerModels or MATPOWER case in JSON; export it as a MATPOWER .m file")


def _network_part(content: Any) -> Any:
    if isinstance(content, list):
        return content
    content = fields_of(content)
    if any(key in content for key in node_link.LINK_KEYS):
        return content
    if "features" in content:
        raise refusal("GeoJSON, whose lines do not name their ends; export the links as CSV")
    if "children" in content:
        raise refusal("a tree of nested children; write it with NetworkX's node_link_data")
    if isinstance(case := content.get("network"), dict) and "caseid" in case:
        raise refusal("a PSS/E case; convert it to a MATPOWER case or pandapower JSON")
    if "adjacency" in content and "nodes" in content:
        return content | {"links": _from_adjacency(content["nodes"], content["adjacency"])}
    for inner in content.values():
        if isinstance(inner, dict) and any(key in fields_of(inner) for key in node_link.LINK_KEYS):
            return fields_of(inner)
    lists = [inner for inner in content.values() if isinstance(inner, list)]
    return lists[0] if len(lists) == 1 and "nodes" not in content else content


def _from_adjacency(nodes: Any, adjacency: Any) -> list[dict[str, Any]]:
    """NetworkX's `adjacency_data` lists each node's neighbours in the order of the nodes."""
    with faults_as("The JSON's “adjacency” does not match its “nodes”.", *WRONG_SHAPE):
        return [
            {"source": node["id"], "target": other["id"]}
            | {key: own for key, own in other.items() if key not in ("id", "source", "target")}
            for node, others in zip(nodes, adjacency, strict=True)
            for other in others
        ]


def _from_cx(aspects: list[Any], found: Collector) -> dict[str, Any] | None:
    """CX and CX2 are lists of aspects, and the nodes and edges may each come in several parts."""
    if not any(isinstance(a, dict) and isinstance(a.get("edges"), list) for a in aspects):
        return None
    found.source = "Cytoscape's CX"
    with faults_as("The JSON is a list of graphs, or damaged CX; give one graph.", *WRONG_SHAPE):
        nodes = [node | node.get("v", {}) for own in aspects for node in own.get("nodes", ())]
        edges = [edge for own in aspects for edge in own.get("edges", ())]
        return {
            "nodes": [n | {"id": n.get("@id", n.get("id")), "label": n.get("n")} for n in nodes],
            "links": [_cx_link(edge) for edge in edges],
        }


def _cx_link(edge: dict[str, Any]) -> dict[str, Any]:
    return {"source": edge["s"], "target": edge["t"], "attributes": edge.get("v")}


def _from_elements(elements: list[Any]) -> dict[str, Any] | None:
    """Cytoscape's flat list, in which nodes and links are mixed."""
    if not all(isinstance(own, dict) and isinstance(own.get("data"), dict) for own in elements):
        return None
    parts: dict[str, list[Any]] = {"nodes": [], "links": []}
    for element in elements:
        is_link = element.get("group") == "edges" or {"source", "target"} <= element["data"].keys()
        parts["links" if is_link and element.get("group") != "nodes" else "nodes"].append(element)
    return parts if parts["links"] else None
