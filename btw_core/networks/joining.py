"""Joining a table of nodes to a network by name."""

from dataclasses import replace

import numpy as np

from btw_core._arrays import Nodes
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .column_names import heading_named, in_quotes
from .matching import Names, namings
from .network import Network, offered_by, with_offered
from .node_table import NodeTable
from .numerals import is_numeral
from .offered import LONE, UNKNOWN, Column, JoinReport, NodeRows
from .places import AXES, FARTHEST, completed
from .reading.options import AmbiguousFileError
from .reading.tables.headings import endpoint_pairs, is_total, squashed

_NO_ROW = -3  # In place of a node, for units, totals and repeated headings.


def joined(network: Network, table: NodeTable, key: str | None = None) -> Network:
    """Add the table's columns to what the network offers, and take any coordinates from it.

    Names are in the column `key`, or else the first. If few match, it asks, needing "key".
    """
    ways = namings(network)
    column = _key_column(network, table, key, ways)
    names = column.cells()
    # Where labels and ids fit equally well, the heading says which is meant.
    means_ids = squashed(column.heading).endswith(("id", "index"))
    way = max(ways, key=lambda own: (own.count(names), own.are_ids == means_ids))
    nodes = np.array([way.find(name) for name in names], np.int32)
    others = tuple(own for own in table.columns if own is not column)
    # A column without a heading goes by its number, which may be a node's name too.
    starts_with_node = column.heading in table.first_rows[0] and way.find(column.heading) >= 0
    if starts_with_node and any(map(is_numeral, table.first_rows[0])):
        raise InputError(f"The table starts with the node {quoted(column.heading)}; add headings.")
    remarks = [*table.remarks, *_skip_other_rows(nodes, column, others)]
    repeated = _repeated(nodes, names, others, table.lines)
    missing = np.setdiff1d(np.arange(network.graph.nodes), nodes)
    rows = NodeRows(others, nodes, table.lines)
    network = _placed(network, rows, remarks)
    offered = offered_by(network)
    if hidden := [own.heading for own in others if own.heading in offered.node_columns()]:
        remarks.append(f"The table's columns replace those of the same name: {in_quotes(hidden)}.")
    report = JoinReport(
        key=column.heading,
        rows=int((nodes != _NO_ROW).sum()),
        matched=network.graph.nodes - len(missing),
        by_id=way.are_ids,
        loosely=sum(names[row] not in way.exact for row in np.flatnonzero(nodes >= 0).tolist()),
        missing=tuple(missing.tolist()),
        unknown=tuple(names[row] for row in np.flatnonzero(nodes == UNKNOWN).tolist()),
        lone=int((nodes == LONE).sum()),
        repeated=repeated,
        remarks=tuple(remarks),
    )
    tables = (*offered.tables, replace(rows, report=report))
    return with_offered(network, replace(offered, tables=tables))


def _key_column(network: Network, table: NodeTable, key: str | None, ways: list[Names]) -> Column:
    columns = {own.heading: own for own in table.columns}
    heading = next(iter(columns)) if key is None else heading_named(key, columns, "in the table")

    if key is None and (pairs := endpoint_pairs(list(columns))):
        # Links are often numbered as nodes are, and would then match by accident.
        ends = in_quotes([list(columns)[end] for end in pairs[0]])
        message = (
            f"This seems to be a table of links, not of nodes, since it has the columns {ends}."
        )
        raise AmbiguousFileError(message, "key", table.first_rows, list(columns))

    def matches(heading: str) -> int:
        names = columns[heading].cells()
        return max(way.count(names) for way in ways)

    count, possible = matches(heading), min(len(table.lines), network.graph.nodes)
    # pandas' index counts the rows, and so fits numbered nodes by accident.
    is_index = key is None and not table.first_rows[0][0]
    # One who has named the column may have a table of only some of the nodes.
    if (count if key is not None else 2 * count > possible) and not is_index:
        return columns[heading]
    counts = {own: matches(own) for own in columns}
    best = sorted((own for own in columns if counts[own]), key=lambda own: -counts[own])
    rival = next((own for own in best if own != heading and counts[own] >= count), None)
    if is_index and rival is None and 2 * count > possible:
        return columns[heading]
    examples = in_quotes([network.name(node) for node in range(min(3, network.graph.nodes))])
    message = (
        f"The table's column {quoted(heading)} names {count:,} of the {network.graph.nodes:,} "
        f"nodes, which have names such as {examples}"
    )
    message += f"; {quoted(rival)} names {counts[rival]:,}." if rival else "."
    raise AmbiguousFileError(message, "key", table.first_rows, best or list(columns))


def _skip_other_rows(nodes: Nodes, key: Column, others: tuple[Column, ...]) -> list[str]:
    """Mark the rows of units, sums and repeated headings. None of them names a node."""
    names, remarks = key.cells(), []
    if (
        nodes[0] == UNKNOWN
        and not any(is_numeral(own.cells()[0]) for own in others)
        and any(own.cells()[0] and own.is_numeric() for own in others)
    ):
        nodes[0] = _NO_ROW
        remarks.append("The row under the headings was taken for units.")
    for row in np.flatnonzero(nodes == UNKNOWN).tolist():
        if names[row] == key.heading or is_total(names[row]):
            nodes[row] = _NO_ROW
            remarks.append(f"The row {quoted(names[row])} was skipped.")
    return list(dict.fromkeys(remarks))


def _repeated(
    nodes: Nodes, names: list[str], others: tuple[Column, ...], lines: Nodes
) -> tuple[str, ...]:
    """The names on several rows. Rows that disagree are refused, since either could be right."""
    rows = np.flatnonzero(nodes >= 0)
    rows = rows[np.argsort(nodes[rows], kind="stable")]
    again = np.flatnonzero(np.diff(nodes[rows]) == 0)
    pairs = list(zip(rows[again].tolist(), rows[again + 1].tolist(), strict=True))
    for column in others if pairs else ():
        cells, values = column.cells(), column.numbers().values
        if clashes := [(a, b) for a, b in pairs if cells[a] != cells[b] and values[a] != values[b]]:
            (a, b), rest = clashes[0], dict.fromkeys(names[a] for a, _ in clashes[1:])
            raise InputError(
                f"Lines {lines[a]:,} and {lines[b]:,} are both for {quoted(names[a])}, but have "
                f"{quoted(cells[a])} and {quoted(cells[b])} under {quoted(column.heading)}; keep "
                f"one row for each node{f' (see also {in_quotes(rest)})' * bool(rest)}."
            )
    return tuple(dict.fromkeys(names[a] for a, _ in pairs))


def _placed(network: Network, rows: NodeRows, remarks: list[str]) -> Network:
    columns = {squashed(own.heading): own for own in rows.columns}
    # Degrees come first, since x and y beside them are some projection's.
    axes = next((own for own in (*AXES[1:], AXES[0]) if columns.keys() >= set(own)), None)
    if axes is None:
        return network
    places, known = np.full((network.graph.nodes, 2), np.nan), rows.nodes >= 0
    given = np.column_stack([columns[axis].numbers().values for axis in axes])
    places[rows.nodes[known]] = np.where(np.abs(given) < FARTHEST, given, np.nan)[known]
    unplaced, headings = np.isnan(places).any(axis=1).sum(), [columns[a].heading for a in axes]
    source = " and ".join(map(quoted, headings))
    if (positions := completed(network.graph, places)) is None:
        remarks.append(f"{source} place too few nodes clearly to be used for the map.")
        return network
    among = f"; nodes without them, put among their neighbours: {unplaced:,}" * bool(unplaced)
    remarks.append(f"Positions are from {source}{among}.")
    offered = replace(offered_by(network), in_degrees=axes != AXES[0])
    return with_offered(replace(network, positions=positions, period=None), offered)
