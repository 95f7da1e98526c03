"""Rows that name two nodes only to say that there is no link between them."""

import re

from ..collector import Collector, number
from .cells import NumberedRows, Rows, cell_at, column_of
from .columns import Columns
from .headings import is_weight, squashed

_STATUS = re.compile("inservice|(br|branch|line)?status|isactive|active")
_OFF = frozenset(("0", "0.0", "false", "no", "off"))
_ON = frozenset(("1", "1.0", "true", "yes", "on"))


def present(rows: NumberedRows, sample: Rows, columns: Columns, found: Collector) -> NumberedRows:
    """Leave out what is out of service, and the zeros of a matrix written one entry a row."""
    headings = {
        index: squashed(name)
        for index, name in enumerate(columns.headings or [])
        if index not in columns.ends
    }
    for index, name in headings.items():
        if _STATUS.fullmatch(name) and {c.lower() for c in column_of(sample, index)} <= _ON | _OFF:
            return _without(rows, index, "Links out of service, left out", found)
    # A matrix's entries come last, under any heading. R calls them Freq.
    last = max(map(len, sample), default=0) - 1
    zeros = sum(number(cell) == 0 for cell in column_of(sample, last))
    if last in columns.ends or not zeros:
        return rows
    if _lists_every_pair(sample, columns.ends):
        return _without(rows, last, "Pairs with a value of 0, which are no link", found)
    if is_weight(headings.get(last, "weight")):
        found.remarks.append("Rows with a weight of 0 were kept as links; delete any that are not.")
    return rows


def _lists_every_pair(rows: Rows, ends: tuple[int, int]) -> bool:
    """With or without loops, in both directions or in one. A long table's sample may end midway."""
    first, second = (set(column_of(rows, end)) for end in ends)
    pairs = len({(cell_at(row, ends[0]), cell_at(row, ends[1])) for row in rows})
    nodes, unfinished = len(first | second), max(len(first), len(second)) * (len(rows) > 10_000)
    is_grid = pairs >= len(first) * len(second) - len(first & second) - unfinished
    is_triangle = 2 * pairs >= nodes * (nodes - 1) and nodes > 3
    return min(len(first), len(second)) > 1 and pairs > 3 and (is_grid or is_triangle)


def _without(rows: NumberedRows, column: int, remark: str, found: Collector) -> NumberedRows:
    count = 0
    for line, row in rows:
        cell = cell_at(row, column).strip()
        if cell.lower() in _OFF or number(cell) == 0:
            count += 1
        else:
            yield line, row
    found.count(remark, count)
