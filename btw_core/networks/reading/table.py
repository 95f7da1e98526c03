"""Rows of cells, from any kind of file, as a list of links or an adjacency matrix."""

from collections.abc import Iterable, Iterator
from itertools import chain

from btw_core.errors import InputError
from btw_core.parameters import quoted

from . import adjacency
from .collector import Collector, cleaned, number
from .headings import is_total, is_weight
from .options import Options
from .table_layout import (
    Layout,
    Rows,
    cell_at,
    chosen_layout,
    guessed_layout,
    named_layout,
    past_units,
)

# A row's line in the file, and its cells.
NumberedRows = Iterator[tuple[int, list[str]]]

_SAMPLE_CELLS = 100_000


def sample_of(rows: NumberedRows) -> list[tuple[int, list[str]]]:
    """Take the first rows that hold anything, tidied and without empty cells at their ends."""
    sample, cells = [], 0
    for line, row in rows:
        row = [cleaned(cell) for cell in row]
        while row and not row[-1]:
            row.pop()
        if row:
            sample.append((line, row))
            cells += len(row)
        if cells > _SAMPLE_CELLS and len(sample) > 5:
            break
    return sample


def read(
    rows: NumberedRows, height: int, options: Options, found: Collector, *, spaced: bool = False
) -> Layout | None:
    """`height` is the number of rows that hold anything. `spaced` cells were split at spaces."""
    numbered = sample_of(rows)
    sample: Rows = [row for _, row in numbered]
    if not sample:
        raise InputError("The file has no rows of data.")
    if options.columns:
        layout = chosen_layout(sample, options)
    elif matrix := adjacency.layout_of(sample, height):
        adjacency.read(chain(numbered[matrix.start :], rows), matrix, found)
        return None
    else:
        layout = named_layout(sample) or guessed_layout(sample, options)
    layout = past_units(sample, layout)

    _describe(layout, sample, found)
    width = _greatest_width(layout, sample, spaced)
    body = _without_total(chain(numbered[layout.start :], rows), found)
    _read_links(body, layout, width, found)
    return layout


def _describe(layout: Layout, sample: Rows, found: Collector) -> None:
    headings, body = layout.headings, sample[layout.start :]
    ends = [
        quoted(headings[i]) if headings and i < len(headings) else str(i + 1)
        for i in layout.columns
    ]
    found.source += f", with ends in columns {ends[0]} and {ends[1]}"
    others = {index for row in body for index in range(len(row)) if row[index]} - set(
        layout.columns
    )
    if headings:
        found.weights = any(map(is_weight, headings))
    else:
        found.weights = any(len(row) > 2 and number(row[2]) is not None for row in body)
    if others:
        found.remarks.append(f"Other columns ignored: {len(others)}.")
    if titles := layout.start - bool(headings):
        found.remarks.append(f"Rows of titles or units skipped: {titles}.")


def _greatest_width(layout: Layout, sample: Rows, spaced: bool) -> int | None:
    """The most cells that a row may have. A wider one probably has a name that was split in two."""
    widths = [len(row) for row in sample[layout.start :] if len(row) > 1] or [2]
    least = min(widths)
    if not spaced:
        return len(layout.headings) if layout.headings and least <= len(layout.headings) else None
    extras = (cell for row in sample[layout.start :] for cell in row[least:])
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


def _read_links(
    rows: Iterable[tuple[int, list[str]]], layout: Layout, width: int | None, found: Collector
) -> None:
    (first, second), link = layout.columns, found.link
    needed, width = max(first, second), width or 10**9
    headings = layout.headings and [h for i in layout.columns for h in layout.headings[i : i + 1]]
    incomplete = 0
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
            # Files that were joined end to end repeat their headings.
            if not (headings and source == headings[0] and [source, target] == headings):
                link(source, target)
        elif source or target:
            found.node(source or target)
            incomplete += 1
    if incomplete:
        found.remarks.append(f"Rows that name only one node, and so no link: {incomplete:,}.")
