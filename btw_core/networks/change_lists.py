"""Changes to a network, from a table `action,a,b` that gives the nodes by name."""

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .matching import Names, loose, namings
from .network import Network
from .node_lists import hint_for
from .numerals import is_blank
from .offered import LONE
from .reading.plain_table import plain_table
from .reading.tables.cells import cell_at
from .reading.tables.first_rows import HEADING_ROWS
from .reading.tables.headings import endpoint_pairs, squashed

ChangeRow = tuple[str, int, int | None]
_NODES_TAKEN = {"add": 2, "cut": 2, "remove": 1}
_Rows = list[tuple[int, list[str]]]


def changes_in_file(network: Network, data: bytes) -> list[ChangeRow]:
    """Each change's action and nodes, in order, as `Change` takes them."""
    rows = _under_headings(list(plain_table(data).rows))
    if not rows:
        raise InputError("No change is listed.")
    names = [name for _, row in rows for name in row[1:] if name]
    way = max(namings(network), key=lambda own: own.count(names))
    return [_change(network, way, line, row) for line, row in rows]


def _under_headings(rows: _Rows) -> _Rows:
    """The rows after any titles and headings, with their cells in the order action, a, b."""
    for index, (_, row) in enumerate(rows[:HEADING_ROWS]):
        if loose(row[0]) in _NODES_TAKEN:
            # Only a lone cell can be a title: a fuller row may be a change that is misspelled.
            return [own for own in rows[:index] if len(own[1]) > 1] + rows[index:]
        if "action" in (headings := [squashed(cell) for cell in row]):
            action = headings.index("action")
            others = tuple(i for i, own in enumerate(headings) if own and i != action)
            order = (action, *next(iter(endpoint_pairs(row)), others[:2]))
            return [
                (line, [cell_at(own, i) for i in order] + own[len(row) :])
                for line, own in rows[index + 1 :]
                if own != row
            ]
    return rows


def _change(network: Network, way: Names, line: int, row: list[str]) -> ChangeRow:
    action, names = loose(row[0]), [name for name in row[1:] if name]
    if action not in _NODES_TAKEN:
        raise InputError(f"Line {line:,} has {quoted(row[0])} where add, cut or remove belongs.")
    if action == "remove" and len(names) == 2 and way.find(names[1]) < 0 and is_blank(names[1]):
        names.pop()  # As R writes NA.
    if len(names) != _NODES_TAKEN[action]:
        wanted = "one node" if action == "remove" else "two nodes"
        raise InputError(f"On line {line:,}, “{action}” takes {wanted}, not {len(names)}.")
    nodes = [way.find(name) for name in names]
    for name, node in zip(names, nodes, strict=True):
        if node == LONE:
            raise InputError(f"{quoted(name)} (line {line:,}) was left out for having no link.")
        if node < 0:
            hint = hint_for(network, name)
            raise InputError(f"There is no node {quoted(name)} (line {line:,}).{hint}")
    if len(set(nodes)) < len(nodes):
        raise InputError(f"Line {line:,} joins {quoted(names[0])} to itself.")
    return action, nodes[0], nodes[1] if nodes[1:] else None
