"""GML. NetworkX's reader refuses the repeated labels and links that real files have."""

import html
import re

from btw_core.errors import InputError

from ...gathering import DECLARED
from ..collector import OTHER_NETWORKS, Collector, cleaned
from ..limits import check_depth
from ..lines import damaged, start_of
from ..options import Options

_SIGNATURE = re.compile(r"(?:^|\s)graph\s*+\[\s*+(?:\w++[\s\"[]|\]|\Z)", re.IGNORECASE)
_TOKEN = re.compile(r'"[^"]*"?|[\[\]]|#[^\n]*|[^\s\[\]"]+')
_UNDERSTOOD = {"id", "label", "name", "source", "target", "weight", "value", "x", "y"}
_UNDERSTOOD |= {"longitude", "latitude", "lon", "lat"}


def recognises(text: str) -> bool:
    """`graph [`, outside a comment."""
    return bool(_SIGNATURE.search(re.sub(r"(?m)^[ \t]*#.*", "", start_of(text))))


def read(text: str, _options: Options, found: Collector) -> None:
    """Add the nodes and links of the file's first graph."""
    found.source = "GML"
    path: list[str] = []
    item: dict[str, str] = {}
    key, graphs = None, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#" and key is None:
            continue
        if token == "[":
            path.append((key or "").lower())
            check_depth(len(path))
            graphs += path == ["graph"]
        elif token == "]":
            if not path or key is not None:
                raise damaged("GML", "a bracket out of place", text, match.start())
            if len(path) == 2 and path[0] == "graph" and graphs == 1:
                _add(path[1], item, found, text, match.start())
                item = {}
            path.pop()
        elif key is None:
            key = token
            continue
        elif len(path) == 2 or (len(path) == 3 and key in "xyXY"):
            item[key] = cleaned(html.unescape(token[1:-1]) if token[0] == '"' else token)
        elif key in ("directed", "DIRECTED") and len(path) == graphs == 1:
            found.direction = token.strip('"') == "1"
        key = None
    if path:
        raise InputError(
            "The GML file is cut short: a bracket or a quotation mark is never closed."
        )
    found.undirected = DECLARED * (not found.direction)  # GML's default.
    found.count(OTHER_NETWORKS, graphs - 1)
    found.check_listed()


def _add(kind: str, item: dict[str, str], found: Collector, text: str, position: int) -> None:
    # Keys are case-sensitive. `Longitude` may stand in for `longitude`, but never replaces it.
    others = {key.lower(): value for key, value in item.items() if key.lower() in _UNDERSTOOD}
    if "id" in item:  # Then the file's own keys are in lower case, and `Label` is an attribute.
        others = {key: value for key, value in others.items() if key not in ("label", "name")}
    columns, item = item, others | {k: v for k, v in item.items() if k in _UNDERSTOOD}
    if kind == "node":
        if not (id_ := item.get("id") or item.get("label")):
            raise damaged("GML", "a node without an id", text, position)
        found.node(id_, item)
        found.describe_node(id_, columns)
    elif kind == "edge":
        if not (item.get("source") and item.get("target")):
            raise damaged("GML", "a link without both ends", text, position)
        found.link(item["source"], item["target"])
        found.describe_link(columns)
        found.weights |= "weight" in item or "value" in item
