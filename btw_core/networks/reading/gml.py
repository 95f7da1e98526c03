"""GML. NetworkX's reader refuses the repeated labels and links that real files have."""

import html
import re

from btw_core.errors import InputError

from .collector import Collector, cleaned
from .limits import check_depth

_TOKEN = re.compile(r'"[^"]*"?|[\[\]]|#[^\n]*|[^\s\[\]"]+')
_KEPT = {"id", "label", "name", "source", "target", "weight", "value", "x", "y"}
_KEPT |= {"longitude", "latitude", "lon", "lat"}


def read(text: str, found: Collector) -> None:
    """Add the nodes and links of the file's graph."""
    found.source = "GML"
    path: list[str] = []
    item: dict[str, str] = {}
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#" and key is None:
            continue
        if token == "[":
            path.append(key or "")
            check_depth(len(path))
        elif token == "]":
            if not path or key is not None:
                raise _damaged(text, match.start(), "a bracket out of place")
            if len(path) == 2 and path[0] == "graph":
                _add(path[1], item, found, text, match.start())
                item = {}
            path.pop()
        elif key is None:
            key = token.lower()
            continue
        elif key in _KEPT and (len(path) == 2 or (len(path) == 3 and key in "xy")):
            item[key] = cleaned(html.unescape(token[1:-1]) if token[0] == '"' else token)
        elif key == "directed" and len(path) == 1:
            found.direction = token.strip('"') == "1"
        key = None
    if path:
        raise InputError(
            "The GML file is cut short: a bracket or a quotation mark is never closed."
        )
    found.check_listed()


def _add(kind: str, item: dict[str, str], found: Collector, text: str, position: int) -> None:
    if kind == "node":
        if not (id_ := item.get("id") or item.get("label")):
            raise _damaged(text, position, "a node without an id")
        found.node(id_, item)
    elif kind == "edge":
        if not (item.get("source") and item.get("target")):
            raise _damaged(text, position, "a link without both ends")
        found.link(item["source"], item["target"])
        found.weights |= "weight" in item or "value" in item


def _damaged(text: str, position: int, fault: str) -> InputError:
    line = text.count("\n", 0, position) + 1
    return InputError(f"The GML file has {fault} at line {line:,}.")
