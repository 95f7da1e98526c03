"""Nodes by name, from what a user types or from a file with a name on each line."""

import csv
import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .network import Network
from .reading.collector import cleaned
from .reading.unpacking import decoded

_HEADINGS = ("node", "nodes", "name", "names")
_MOST_COMPARED = 20_000  # Names, when looking for one like an unknown one.


class RecognisedList(NamedTuple):
    """The known names in a list of nodes, and a sentence about any others."""

    names: list[str]
    problem: str


def recognised_list(network: Network, text: str) -> RecognisedList | None:
    """The text as a list of this network's nodes, or `None` if it seems to be something else.

    A list has one name a line or only one line, and most of its names are of different nodes.
    """
    entries = _entries(text, find := _finder(network))
    lines = len({line for line, _ in entries})
    known = [node for _, name in entries if (node := find(name)) is not None]
    if lines not in (1, len(entries)) or 2 * len(set(known)) <= len(entries):
        return None
    unknown = [name for _, name in entries if find(name) is None]
    problem = ""
    if unknown:
        more = f", nor {len(unknown) - 1:,} more of its names" * (len(unknown) > 1)
        problem = f"There is no node {quoted(unknown[0])}{more}.{hint_for(network, unknown[0])}"
    return RecognisedList(list(map(network.name, dict.fromkeys(known))), problem)


def is_list_of_links(network: Network, text: str) -> bool:
    """Whether it has several lines, and two names on every one."""
    widths = Counter(line for line, _ in _entries(text, _finder(network)))
    return len(widths) > 2 and set(widths.values()) == {2}


def nodes_in_file(network: Network, data: bytes) -> list[int]:
    """The nodes that a file lists, a name a line or under a heading such as `Node`."""
    if data.startswith(b"PK\x03\x04"):
        raise InputError("A list of nodes must be text; save the workbook as CSV.")
    return nodes_in_text(network, decoded(data, []))


def nodes_in_text(network: Network, text: str) -> list[int]:
    """The nodes named, in order and without repeats. Any unknown name is an `InputError`."""
    find, nodes = _finder(network), []
    for line, name in _entries(text, find):
        if (node := find(name)) is None:
            where = f" (line {line:,})" if "\n" in text or "\r" in text else ""
            raise InputError(f"There is no node {quoted(name)}{where}.{hint_for(network, name)}")
        nodes.append(node)
    if not nodes:
        raise InputError("No node is named.")
    return list(dict.fromkeys(nodes))


def _entries(text: str, find: Callable[[str], int | None]) -> list[tuple[int, str]]:
    return list(_names(re.split("[\r\n]", text), lambda name: find(name) is not None))


def _finder(network: Network) -> Callable[[str], int | None]:
    numbers = {name: node for node, name in enumerate(network.names or ())}

    def exactly(name: str) -> int | None:
        if network.names:
            return numbers.get(name)
        is_number = name.isascii() and name.isdigit() and len(name) < 12
        return int(name) if is_number and int(name) < network.graph.nodes else None

    def find(name: str) -> int | None:
        # Our own CSV puts ' before what looks like a formula, and spreadsheets write 7 as 7.0.
        forms = (name, name.removeprefix("'"), name.removesuffix(".0"))
        return next((node for form in forms if (node := exactly(form)) is not None), None)

    return find


def _names(lines: list[str], is_node: Callable[[str], bool]) -> Iterator[tuple[int, str]]:
    """Each name with its line. A line that is a node's name is that, whatever it holds."""
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if is_node(cleaned(line)):
            yield number, cleaned(line)
        elif not line.startswith("#"):
            separator = max("\t;,", key=line.count)
            cells = _cells(line, separator)
            column = _column_of_names(["" if is_node(cell) else cell.casefold() for cell in cells])
            if column is None:
                yield from ((number, cell) for cell in cells if cell)
                continue
            for later, row in numbered:  # The rest is a table under this heading.
                yield from ((later, cell) for cell in _cells(row, separator)[column:][:1] if cell)


def _cells(line: str, separator: str) -> list[str]:
    return list(map(cleaned, next(csv.reader([line], delimiter=separator, skipinitialspace=True))))


def _column_of_names(headings: list[str]) -> int | None:
    column = next((index for index, cell in enumerate(headings) if cell in _HEADINGS), None)
    if column is not None and "protected" in headings:
        raise InputError(
            "This table ranks nodes whether or not they are protected, so it is unclear which to "
            "protect. Keep only the rows that you want, and remove its “Protected” column."
        )
    return column


def hint_for(network: Network, name: str) -> str:
    """A sentence to follow one that says there is no such node, with a space before it."""
    if not network.names:
        return f" The nodes are numbered 0 to {network.graph.nodes - 1}."
    known = {own.casefold(): own for own in network.names[:_MOST_COMPARED]}
    alike = difflib.get_close_matches(name.casefold()[:100], known, 1, 0.8)
    return f" Did you mean {quoted(known[alike[0]])}?" if alike else ""
