"""NetworkX's adjacency lists, known by their three lines of comment."""

import re
from collections.abc import Iterator
from itertools import islice

from btw_core.errors import InputError

from ..collector import Collector, cleaned
from ..limits import MOST_LINKS, MOST_NODES, check_links, check_nodes
from ..lines import TUPLE, lines_of
from ..options import Options

HEADER = r"#[^\n]*+\n# GMT [^\n]*+\n#[^\n]*+\n"


def recognises(text: str) -> bool:
    """The command that wrote it, the time, and the graph's name."""
    return bool(re.match(HEADER, text))


def read(text: str, _options: Options, found: Collector) -> None:
    """Add each line's node and its links to the rest of the line."""
    found.source = "A NetworkX adjacency list"
    check_nodes(text.count("\n", 0, 4 * MOST_NODES))
    separator = next((own for own in "\t,;| " if _fits(text, own)), None)
    if separator is None:
        raise InputError(
            "In this NetworkX adjacency list, not every node has one line of its own; if names "
            "contain the separator, write it with another delimiter, or as GraphML."
        )
    for node, *neighbours in _rows(text, separator):
        found.node(node)
        for neighbour in neighbours:
            found.link(node, neighbour)


def _fits(text: str, separator: str) -> bool:
    """NetworkX starts one line with each node, which shows whether names were split rightly."""
    heads, neighbours, links = set(), set(), 0
    for head, *others in _rows(text, separator):
        if head in heads:
            return False
        heads.add(head)
        neighbours.update(others)
        check_links(links := links + len(others))
    return bool(neighbours) and neighbours <= heads


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    cell = re.compile(rf"{TUPLE}(?![^{separator}])|[^{separator}]++")
    for line in islice(lines_of(text), 3, None):
        found = (match[0] for match in islice(cell.finditer(line), MOST_LINKS + 2))
        cells = found if "(" in line else line.split(separator, MOST_LINKS + 2)
        if row := list(filter(None, map(cleaned, cells))):
            yield row
