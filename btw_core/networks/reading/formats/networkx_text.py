"""The text that NetworkX writes: edge lists, adjacency lists and multiline adjacency lists."""

import re
from collections.abc import Iterator
from itertools import islice

from btw_core.errors import InputError

from ..collector import Collector, cleaned
from ..limits import MOST_LINKS, MOST_NODES, check_links, check_nodes
from ..lines import TUPLE, lines_of, start_of, words_of
from ..options import Options

# The command that wrote an adjacency list, the time, and the graph's name.
_HEADER, _HEADER_LINES = r"#[^\n]*+\n# GMT [^\n]*+\n#[^\n]*+\n", 3
# A line that ends in a count, followed by one that ends in a dict.
_MULTILINE = re.compile(
    rf"(?:{_HEADER})?" + r"(?:[^\n]+[ \t,;|]\d+\n)+[^\n]+[ \t,;|]\{(?:\}$|')", re.MULTILINE
)
_NODE = re.compile(r"(.+)[ \t,;|](\d{1,9})")
_NEIGHBOUR = re.compile(r"(.+?)[ \t,;|]\{(?:\}$|'[^']*+': )")
_DICT = re.compile(r"([ \t,;|])\{(?:\}\s*+$|'[^'\n]*+': )")
_NUMBER = re.compile(r"'([^']{1,80})': (?:np\.\w+\()?(-?\d[-+\d.e]*+)")
_WEIGHT = re.compile(r"'weight': (?!1(?:\.0)?[,}])")


def recognises(text: str) -> bool:
    """The comments above an adjacency list, or lines that end in a dict of attributes."""
    return bool(re.match(_HEADER, text)) or _is_multiline(text) or _is_edge_list(text)


def read(text: str, _options: Options, found: Collector) -> None:
    """Add the nodes and links of whichever kind it is."""
    if _is_multiline(text):
        _read_multiline(text, found)
    elif re.match(_HEADER, text):
        _read_adjacency(text, found)
    else:
        _read_edges(text, found)


def _is_multiline(text: str) -> bool:
    start = start_of(text)
    return "{" in start and bool(_MULTILINE.match(start))


def _is_edge_list(text: str) -> bool:
    lines = (line for line in lines_of(start_of(text)) if line.strip() and line[:2] != "# ")
    first = list(islice(lines, 20))
    return bool(first) and all(map(_DICT.search, first[:-1] or first))


def _read_multiline(text: str, found: Collector) -> None:
    """A node and its degree, then a line for each neighbour. So names may contain anything."""
    found.source, node, left = "A NetworkX multiline adjacency list", "", 0
    skipped = _HEADER_LINES if re.match(_HEADER, text) else 0
    for line, content in enumerate(lines_of(text), 1):
        if line <= skipped or not content.strip():
            continue
        if not (match := _NEIGHBOUR.match(content) if left else _NODE.fullmatch(content)):
            raise InputError(f"Line {line:,} does not fit a multiline adjacency list.")
        if left:
            found.link(node, cleaned(match[1]))
            found.describe_link(dict(_NUMBER.findall(content, match.end(1))))
            found.weights |= "'weight': " in content
            left -= 1
        else:
            found.node(node := cleaned(match[1]))
            left = int(match[2])
    if left:
        raise InputError("The multiline adjacency list is cut short.")


def _read_adjacency(text: str, found: Collector) -> None:
    """Each line has a node and then its neighbours."""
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
    for line in islice(lines_of(text), _HEADER_LINES, None):
        found = (match[0] for match in islice(cell.finditer(line), MOST_LINKS + 2))
        cells = found if "(" in line else line.split(separator, MOST_LINKS + 2)
        if row := list(filter(None, map(cleaned, cells))):
            yield row


def _read_edges(text: str, found: Collector) -> None:
    """Each line has two names and a dict, which shows that a name with # is no comment."""
    found.source, marked = "A NetworkX edge list", []
    for line, content in enumerate(lines_of(text), 1):
        attributes = _DICT.search(content)
        ends = _ends(content[: attributes.start()], attributes[1]) if attributes else []
        is_marked = content.startswith("#")
        if attributes and len(ends) == 2 and all(ends) and ends[0] != "#":
            columns = dict(_NUMBER.findall(content, attributes.start()))
            if is_marked:
                marked.append((ends, columns))
            else:
                found.link(*ends)
                found.describe_link(columns)
            found.weights |= bool(_WEIGHT.search(content))
        elif content.strip() and not (content.startswith("# ") or (is_marked and not attributes)):
            raise InputError(
                f"Line {line:,} of the NetworkX edge list does not hold just two names; if names "
                "contain the separator, write it with another delimiter, or as GraphML."
            )
    # If the rest of the name is a node, the link was commented out.
    links = [(e, own) for e, own in marked if e[0] in found.ids or e[0][1:] not in found.ids]
    for ends, columns in links:
        found.link(*ends)
        found.describe_link(columns)
    found.count("Comment lines skipped", len(marked) - len(links))


def _ends(names: str, separator: str) -> list[str]:
    if "(" in names:
        cell = rf"(?:{TUPLE}|[^{separator}]++)"
        if pair := re.fullmatch(rf"((?>{cell}))[{separator}]((?>{cell}))", names):
            return [cleaned(name) for name in pair.groups()]
    ends = names.split(separator, 2)
    return [
        cleaned(end) for end in (words_of(names) if len(ends) > 2 and separator == " " else ends)
    ]
