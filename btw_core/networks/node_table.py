"""A table of nodes, in CSV or Excel, before it is joined to a network."""

from array import array
from dataclasses import dataclass
from itertools import chain, islice
from statistics import median_low

import numpy as np

from btw_core._arrays import Nodes
from btw_core.errors import InputError

from .gathering import ColumnGatherer, distinct_headings
from .numerals import is_numeral
from .offered import MOST_COLUMNS, Column
from .reading.options import corner_of
from .reading.plain_table import plain_table
from .reading.tables.cells import Rows
from .reading.tables.first_rows import HEADING_ROWS, with_corner

_BATCH = 256


@dataclass(frozen=True, eq=False)
class NodeTable:
    """Its columns, each row's line in the file, and its first rows to show with a question."""

    columns: tuple[Column, ...]
    lines: Nodes
    first_rows: Rows
    remarks: tuple[str, ...]


def read_node_table(data: bytes, sheet: str | None = None) -> NodeTable:
    """A workbook with several likely sheets raises `AmbiguousFileError`, which needs "sheet"."""
    rows, remarks, may_have_decimal_commas = plain_table(data, sheet)
    first = list(islice(rows, 10 * HEADING_ROWS))
    start = _row_of_headings([row for _, row in first])
    shown = with_corner([row for _, row in first[start:]])
    headings = distinct_headings(shown[0], range(len(shown[0])))
    gatherer, lines, body = ColumnGatherer(), array("i"), chain(first[start + 1 :], rows)
    gatherer.may_have_decimal_commas = may_have_decimal_commas
    while batch := list(islice(body, _BATCH)):
        for line, row in batch:
            if len(row) > len(shown[0]):
                raise InputError(
                    f"Line {line:,} has {len(row)} columns under {len(shown[0])} headings; put "
                    "quotes around any name or number that contains the separator."
                )
        gatherer.add_rows(len(lines), [row for _, row in batch], headings)
        lines.extend(line for line, _ in batch)
    if len(columns := gatherer.columns(len(lines))) < 2:
        raise _no_table()
    if len(shown[0]) > MOST_COLUMNS:
        remarks.append(f"Only the table's first {MOST_COLUMNS} columns were kept.")
    return NodeTable(columns, np.array(lines, np.int32), corner_of(shown), tuple(remarks))


def _row_of_headings(rows: Rows) -> int:
    """The first that is about as full as the rest. Titles and notes such as `Date:` are not."""
    filled = [sum(map(bool, row)) for row in rows]
    usual = median_low([count for count in filled if count > 1] or [2])
    for index, row in enumerate(rows[: min(HEADING_ROWS, len(rows) - 1)]):
        # pandas leaves the first heading empty, and R leaves it out.
        is_cornerless = filled[index] == usual - 1 and (not row[0] or usual > 3)
        if (filled[index] >= usual or is_cornerless) and not row[0].endswith(":"):
            if is_numeral(row[0]) and any(map(is_numeral, row[1:])):
                break
            return index
    raise _no_table()


def _no_table() -> InputError:
    return InputError(
        "A table of nodes needs a row of headings, and then a row for each node with its name "
        "and at least one more column."
    )
