"""NetworkX's multiline adjacency lists: a node and its degree, then a line for each neighbour."""

import re

from btw_core.errors import InputError

from ..collector import Collector, cleaned
from ..lines import lines_of, start_of
from ..options import Options
from .adjacency_list import HEADER

_HEADER = f"(?:{HEADER})?"
_SIGNATURE = re.compile(
    _HEADER + r"(?:[^\n]+[ \t,;|]\d+\n)+[^\n]+[ \t,;|]\{(?:\}$|')", re.MULTILINE
)
_NODE = re.compile(r"(.+)[ \t,;|](\d{1,9})")
_NEIGHBOUR = re.compile(r"(.+?)[ \t,;|]\{(?:\}$|'[^']*+': )")


def recognises(text: str) -> bool:
    """A line that ends in a count, followed by one that ends in a dict."""
    start = start_of(text)
    return "{" in start and bool(_SIGNATURE.match(start))


def read(text: str, _options: Options, found: Collector) -> None:
    """Add the links. Each line holds one name, so names may contain anything."""
    found.source, node, left = "A NetworkX multiline adjacency list", "", 0
    header = re.match(_HEADER, text)
    skipped = header[0].count("\n") if header else 0
    for line, content in enumerate(lines_of(text), 1):
        if line <= skipped or not content.strip():
            continue
        if not (match := _NEIGHBOUR.match(content) if left else _NODE.fullmatch(content)):
            raise InputError(f"Line {line:,} does not fit a multiline adjacency list.")
        if left:
            found.link(node, cleaned(match[1]))
            found.weights |= "'weight': " in content
            left -= 1
        else:
            found.node(node := cleaned(match[1]))
            left = int(match[2])
    if left:
        raise InputError("The multiline adjacency list is cut short.")
