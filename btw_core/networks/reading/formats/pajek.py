"""Pajek's networks (.net), with one mode or two, and its project files (.paj)."""

import re
from collections.abc import Iterator

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..collector import OTHER_NETWORKS, Collector, number
from ..limits import WIDEST, check_nodes
from ..lines import counted, lines_of, start_of, words_of
from ..options import Options, chosen
from ..tables.cells import entry

_OBJECTS = "network|partition|vector|permutation|cluster|hierarchy"
_SIGNATURE = re.compile(rf"(?:[ \t]*(?:[%#][^\n]*)?\n)*+[ \t]*\*(?:vertices|{_OBJECTS})\b", re.I)
_HEADING = re.compile(rf"^[ \t]*+\*(vertices|{_OBJECTS})\b(.*)", re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(r"\*[a-z]*")  # A relation's number may follow, as in `*Arcs:2`.

_Lines = Iterator[tuple[int, list[str]]]


def recognises(text: str) -> bool:
    """A Pajek keyword, after any comments."""
    return bool(_SIGNATURE.match(start_of(text)))


def read(text: str, options: Options, found: Collector) -> None:
    """Add the nodes and links of one network; partitions and vectors are skipped."""
    networks = _networks(text)
    if not networks:
        raise InputError("The Pajek file holds no network, only data about its nodes.")
    titles = list(networks)
    # In an archive, `member` has already named the file.
    own = Options() if found.member else options
    title = chosen("member", own, titles, titles[:1], "networks in the Pajek project")
    found.source = "Pajek"
    found.count(OTHER_NETWORKS, len(titles) - 1)
    start, end = networks[title]
    numbered = enumerate(lines_of(text[start:end]), text.count("\n", 0, start) + 1)
    split = ((n, line.split() if len(line) > WIDEST else words_of(line)) for n, line in numbered)
    _read(((n, words) for n, words in split if words and words[0][:1] not in ("%", "#")), found)


def _networks(text: str) -> dict[str, tuple[int, int]]:
    """Where each network lies, by its number and title. A partition has a *Vertices line too."""
    networks: dict[str, tuple[int, int]] = {}
    kind, title, last = "network", "", None
    for match in _HEADING.finditer(text):
        if last:
            networks[last], last = (networks[last][0], match.start()), None
        if match[1].lower() != "vertices":
            kind, title = match[1].lower(), match[2].strip()
            continue
        if kind == "network":
            last = f"{len(networks) + 1} {title}".strip()
            networks[last] = match.start(), len(text)
        kind, title = "network", ""
    return networks


def _read(lines: _Lines, found: Collector) -> None:
    line, words = next(lines)
    found.declared_nodes = counted(words[1] if len(words) > 1 else "", line)
    check_nodes(found.declared_nodes, "declares")
    # With two modes, the second count is that of the first side, whose nodes are a matrix's rows.
    side = counted(words[2], line) if len(words) > 2 and words[2].isdigit() else 0
    side *= side < found.declared_nodes
    found.source += ", with two sides" * bool(side)
    section, entries, has_matrix = "*vertices", 0, False
    width = found.declared_nodes - side
    for line, words in lines:
        if heading := _SECTION.match(words[0].lower()):
            _check_matrix(entries, side or width, width, section)
            section, entries = heading[0], 0
        elif section == "*vertices":
            attributes = dict(zip(("label", "x", "y"), words[1:], strict=False))
            found.node(_node(words[0], line, found), attributes)
        elif section == "*matrix":
            has_matrix = True
            for position, cell in enumerate(words, entries):  # A long row may be wrapped.
                if weight := entry(cell, line):
                    row, column = divmod(position, width or 1)
                    ends = (_node(str(node + 1), line, found) for node in (row, side + column))
                    found.link(*ends)
                    found.weigh(weight)
                    found.weights |= weight != 1
            entries += len(words)
        elif section in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            _read_links(section, words, line, found)
        elif words[0][:1].isdigit():
            raise InputError(
                f"Line {line:,} is in the section {quoted(section)}, which is not read; give "
                "links under *Edges or *Arcs."
            )
    _check_matrix(entries, side or width, width, section)
    found.may_mirror = has_matrix
    found.direction |= has_matrix and not side and found.has_one_way_links()


def _read_links(section: str, words: list[str], line: int, found: Collector) -> None:
    if ":" in words[0]:  # The link's relation comes first, as in `2: 1 3`.
        words = [*filter(None, [words[0].partition(":")[2]]), *words[1:]] or words
    is_list, source = section.endswith("list"), _node(words[0], line, found)
    if len(words) < 2 and not is_list:
        raise InputError(f"Line {line:,} names only one end of a link.")
    weight = None if is_list or len(words) < 3 else number(words[2])
    are_arcs = section.startswith("*arcs")
    for word in words[1:] if is_list else words[1:2]:
        found.link(source, _node(word, line, found))
        found.weigh(1 if weight is None else weight)  # Pajek's default.
        found.direction |= are_arcs
        if not are_arcs:
            found.mark_two_way()
    found.weights |= weight not in (None, 1)


def _node(word: str, line: int, found: Collector) -> str:
    """A node's id, which is its number from 1 to the count that the file declares."""
    if word in found.ids:
        return word
    node, most = counted(word, line), found.declared_nodes
    if not 1 <= node <= most:
        raise InputError(f"Line {line:,} names node {node:,}, outside 1 to {most:,}.")
    return str(node)


def _check_matrix(entries: int, rows: int, columns: int, section: str) -> None:
    if section == "*matrix" and entries != rows * columns:
        raise InputError(
            f"The Pajek matrix should be {rows:,} by {columns:,}, but has {entries:,} entries."
        )
