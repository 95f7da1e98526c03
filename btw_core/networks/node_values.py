"""Loads, values and regions, from a column about nodes."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .data import MOST_REGIONS, Regions
from .matching import loose
from .network import Network, listed
from .numerals import Numbers
from .offered import LONE, UNKNOWN, Column, NodeRows

NO_REGION = "(none)"
_LARGEST = 1e100  # So that sums of squares stay finite.


def check_numbers(
    column: Column, numbers: Numbers, used: NDArray[np.bool_], place: Callable[[int], str]
) -> None:
    """Refuse the first of the rows in use that holds a word or an unclear number."""
    faults = {
        "which is no number": numbers.words,
        "which could be a decimal or thousands; write the column without thousands separators, "
        "or with another number of decimals": numbers.unclear,
        "which is too large": np.flatnonzero(numbers.values > _LARGEST),
    }
    for fault, rows in faults.items():
        for row in rows[used[rows]][:1].tolist():
            cell = quoted(column.cells()[row])
            raise InputError(f"{place(row)} has {cell} under {quoted(column.heading)}, {fault}.")


def amounts(
    network: Network, column: Column, rows: NodeRows, role: str
) -> tuple[Floats, list[str]]:
    """Each node's load or value, as `role` says, and remarks."""

    def place(row: int) -> str:
        name = quoted(network.name(rows.nodes[row]))
        return f"Node {name}" if rows.lines is None else f"Line {rows.lines[row]:,} ({name})"

    numbers, known, heading = column.numbers(), rows.nodes >= 0, quoted(column.heading)
    check_numbers(column, numbers, known, place)
    given = known & ~np.isnan(numbers.values)
    values = np.full(network.graph.nodes, np.nan)
    values[rows.nodes[given]] = numbers.values[given]
    if len(clashes := np.flatnonzero(values[rows.nodes[given]] != numbers.values[given])):
        raise InputError(f"{place(np.flatnonzero(given)[clashes[0]])} has two values of {heading}.")
    if not (values > 0).any():
        raise InputError(f"No node has a {role} above 0 under {heading}.")
    remarks = [
        f"A {kind} {role} counts as 0, at {listed(network, np.flatnonzero(nodes).tolist())}."
        for kind, nodes in (("blank", np.isnan(values)), ("negative", values < 0))
        if nodes.any()
    ]
    positive = np.where(numbers.values > 0, np.minimum(numbers.values, _LARGEST), 0)
    values = np.where(values > 0, values, 0.0)
    for code, where in ((LONE, "nodes that have no link"), (UNKNOWN, "rows that name no node")):
        if lost := positive[rows.nodes == code].sum():
            whole = values.sum() + positive[np.isin(rows.nodes, (LONE, UNKNOWN))].sum()
            remarks.append(
                f"{lost:,.6g} of the {role} ({100 * lost / whole:.3g}%) is on {where}, and is "
                "left out."
            )
    return values, remarks


def regions(network: Network, column: Column, rows: NodeRows) -> tuple[Regions, list[str]]:
    """Each node's region, and remarks. The labels are sorted, so the rows' order does not count."""
    labels = labels_of(network, column, rows)
    uses, spellings = Counter(labels), dict[str, str]()
    for label in sorted(uses, key=lambda own: (-uses[own], own)):
        spellings.setdefault(_spelling(label), label)
    if len(spellings) > MOST_REGIONS:
        raise InputError(
            f"{quoted(column.heading)} has {len(spellings):,} different labels, and there can be "
            f"at most {MOST_REGIONS:,} regions."
        )
    if set(uses) == {NO_REGION}:
        raise InputError(f"No node has a region under {quoted(column.heading)}.")
    order = sorted(spellings.values(), key=_natural)
    number = {_spelling(label): index for index, label in enumerate(order)}
    numbers = {label: number[_spelling(label)] for label in uses}
    remarks = []
    if other := next((own for own in sorted(uses) if own != order[numbers[own]]), None):
        pair = f"{quoted(other)} and {quoted(order[numbers[other]])}"
        remarks.append(f"Labels such as {pair} were taken to be one region.")
    if uses[NO_REGION]:
        remarks.append(f"Nodes without a region, put in {quoted(NO_REGION)}: {uses[NO_REGION]:,}.")
    return Regions(tuple(order), np.array([numbers[own] for own in labels], np.int32)), remarks


def labels_of(network: Network, column: Column, rows: NodeRows) -> list[str]:
    """Each node's cell, as a region's label."""
    labels = [NO_REGION] * network.graph.nodes
    for node, cell in zip(rows.nodes.tolist(), column.cells(), strict=True):
        if node >= 0 and cell:
            labels[node] = cell[:-2] if cell.endswith(".0") and cell[:-2].isdecimal() else cell
    return labels


def _spelling(label: str) -> str:
    return loose(label).rstrip(".")


def _natural(label: str) -> tuple[bool, str, str]:
    """Zone 2 comes before zone 10, and no region last."""
    return label == NO_REGION, re.sub(r"\d+", lambda own: own[0].zfill(20), label.casefold()), label
