"""A table with one link on each row."""

import re
import sys

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ...gathering import distinct_headings
from ...numerals import is_numeral
from ...offered import MOST_COLUMNS
from ..collector import Collector, cleaned, number
from ..options import Layout, listed
from .cells import NumberedRows, Rows, cell_at, column_of, filled_columns
from .columns import Columns
from .headings import is_total, is_weight, squashed

_BATCH = 256  # Rows. Holding more at once sets off the garbage collector.
_STATUS = re.compile("inservice|(br|branch|line)?status|isactive|active")
_OFF = frozenset(("0", "0.0", "false", "no", "off"))
_ON = frozenset(("1", "1.0", "true", "yes", "on"))


def read(
    rows: NumberedRows,
    sample: Rows,
    columns: Columns,
    layout: Layout | None,
    found: Collector,
    *,
    spaced: bool,
) -> None:
    """Add the links. `sample` is the table's first rows, titles and headings included."""
    two_sided, (first, second) = layout is Layout.TWO_SIDED_LINKS, columns.ends
    left, right = (" (left)", " (right)") if two_sided else ("", "")
    _describe(columns, sample, found)
    found.source += " as two sides" * two_sided
    needed, width = max(first, second), _greatest_width(columns, sample, spaced)
    rows = _present(_without_total(rows, found), sample[columns.start :], columns, found)
    headings = [cell_at(columns.headings or [], index) for index in columns.ends]
    # Files that were joined end to end repeat their headings, but 0 and 1 can be nodes.
    repeated = headings[0] if number(headings[0]) is None else None
    incomplete, kept = 0, _other_columns(columns, sample)
    found.link_headings = kept
    batch: list[list[str]] = []
    for line, row in rows:
        if len(row) > width and any(cell.strip() for cell in row[width:]):
            raise InputError(
                f"Line {line:,} has {len(row)} columns where others have {width}; put quotes "
                "around any name that contains the separator, and give one link a line."
            )
        if len(row) > needed:
            source, target = cleaned(row[first]), cleaned(row[second])
        else:
            source, target = cleaned(cell_at(row, first)), cleaned(cell_at(row, second))
        if source and target:
            if not (source == repeated and target == headings[1]):
                found.link(source + left, target + right)
                if kept:
                    batch.append(row)
                    if len(batch) == _BATCH:
                        found.link_columns.add_rows(found.links - _BATCH, batch, kept)
                        batch = []
        elif source or target:
            found.node(source or target)
            incomplete += 1
    found.link_columns.add_rows(found.links - len(batch), batch, kept)
    found.count("Rows that name only one node, and so no link", incomplete)


def _other_columns(columns: Columns, sample: Rows) -> dict[int, str]:
    """The headings of the columns that may hold weights, by position."""
    headings, body = columns.headings or [], sample[columns.start :]
    width = max(len(headings), max(map(len, body), default=0))
    # A first column without a heading is pandas' or R's index.
    others = [i for i in range(int(headings[:1] == [""]), width) if i not in columns.ends]
    starts = {index: column_of(body[:200], index) for index in others[: 4 * MOST_COLUMNS]}
    numeric = (i for i, cells in starts.items() if not cells or any(map(is_numeral, cells)))
    return distinct_headings(headings, numeric)


def _describe(columns: Columns, sample: Rows, found: Collector) -> None:
    headings, body = columns.headings or [], sample[columns.start :]

    def title(column: int) -> str:
        return quoted(heading) if (heading := cell_at(headings, column)) else str(column + 1)

    found.source += f", with ends in columns {' and '.join(map(title, columns.ends))}"
    others = [column for column in filled_columns(body) if column not in columns.ends]
    weighted = [i for i, name in enumerate(headings) if is_weight(name)] if headings else [2]
    weights = (cell for i in weighted[:3] if i in others for cell in column_of(body, i))
    found.weights = any(number(cell) not in (None, 1) for cell in weights)
    if others:
        found.remarks.append(f"Columns that are not ends: {listed([*map(title, others)], 6)}.")
    found.count("Rows of titles or units skipped", columns.start - bool(headings))


def _greatest_width(columns: Columns, sample: Rows, spaced: bool) -> int:
    """The most cells that a row may have. A wider one probably has a name that was split in two."""
    widths = [len(row) for row in sample[columns.start :] if len(row) > 1] or [2]
    least, headings = min(widths), columns.headings
    if not spaced:
        return len(headings) if headings and least <= len(headings) else sys.maxsize
    extras = (cell for row in sample[columns.start :] for cell in row[least:])
    # An optional weight is fine; rows of any length are adjacency lists or names with spaces.
    optional = max(widths) <= 3 and all(number(cell) is not None for cell in extras)
    return max(least, 3 if optional else 0)


def _without_total(rows: NumberedRows, found: Collector) -> NumberedRows:
    """Yield the rows, except a last one that only adds up the others."""
    held = None
    for row in rows:
        if any(row[1]):
            if held:
                yield held
            held = row
    label = next(filter(None, held[1])).strip() if held else ""
    if is_total(label) and label not in found.ids:
        found.remarks.append(f"The last row, {quoted(label)}, was skipped.")
    elif held:
        yield held


def _present(rows: NumberedRows, sample: Rows, columns: Columns, found: Collector) -> NumberedRows:
    """Leave out what is out of service, and the zeros of a matrix written one entry a row."""
    headings = {
        index: squashed(name)
        for index, name in enumerate(columns.headings or [])
        if index not in columns.ends
    }
    for index, name in headings.items():
        if _STATUS.fullmatch(name) and {c.lower() for c in column_of(sample, index)} <= _ON | _OFF:
            return _without_zeros(rows, index, "Links out of service, left out", found)
    # A matrix's entries come last, under any heading. R calls them Freq.
    last = max(map(len, sample), default=0) - 1
    zeros = sum(number(cell) == 0 for cell in column_of(sample, last))
    if last in columns.ends or not zeros:
        return rows
    if _lists_every_pair(sample, columns.ends):
        return _without_zeros(rows, last, "Pairs with a value of 0, which are no link", found)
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


def _without_zeros(rows: NumberedRows, column: int, remark: str, found: Collector) -> NumberedRows:
    count = 0
    for line, row in rows:
        cell = cell_at(row, column).strip()
        if cell.lower() in _OFF or number(cell) == 0:
            count += 1
        else:
            yield line, row
    found.count(remark, count)
