"""A table with one link on each row."""

from collections.abc import Callable

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..collector import Collector, cleaned, number
from ..options import Layout
from .absent_links import present
from .cells import NumberedRows, Rows, cell_at, column_of
from .columns import Columns
from .headings import is_total, is_weight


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

    def link_sides(left: str, right: str) -> None:
        found.link(f"{left} (left)", f"{right} (right)")

    two_sided = layout is Layout.TWO_SIDED_LINKS
    _describe(columns, sample, found)
    found.source += " as two sides" * two_sided
    width = _greatest_width(columns, sample, spaced)
    link = link_sides if two_sided else found.link
    rows = present(_without_total(rows, found), sample[columns.start :], columns, found)
    _read_links(rows, columns, width, link, found)


def _describe(columns: Columns, sample: Rows, found: Collector) -> None:
    headings, body = columns.headings or [], sample[columns.start :]
    ends = [quoted(cell_at(headings, i)) if cell_at(headings, i) else i + 1 for i in columns.ends]
    found.source += f", with ends in columns {ends[0]} and {ends[1]}"
    others = {i for row in body for i, cell in enumerate(row) if cell} - set(columns.ends)
    weighted = [i for i, name in enumerate(headings) if is_weight(name)] if headings else [2]
    weights = (cell for i in others.intersection(weighted[:3]) for cell in column_of(body, i))
    found.weights = any(number(cell) not in (None, 1) for cell in weights)
    names = [
        quoted(cell_at(headings, i)) if cell_at(headings, i) else i + 1 for i in sorted(others)
    ]
    listed = ", ".join(map(str, names[:6])) + ", …" * (len(names) > 6)
    found.remarks += [f"Columns that are not ends: {listed}."] * bool(names)
    found.count("Rows of titles or units skipped", columns.start - bool(headings))


def _greatest_width(columns: Columns, sample: Rows, spaced: bool) -> int | None:
    """The most cells that a row may have. A wider one probably has a name that was split in two."""
    widths = [len(row) for row in sample[columns.start :] if len(row) > 1] or [2]
    least, headings = min(widths), columns.headings
    if not spaced:
        return len(headings) if headings and least <= len(headings) else None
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


def _read_links(
    rows: NumberedRows,
    columns: Columns,
    width: int | None,
    link: Callable[[str, str], None],
    found: Collector,
) -> None:
    first, second = columns.ends
    needed, width = max(first, second), width or 10**9
    headings = [cell_at(columns.headings or [], index) for index in columns.ends]
    # Files that were joined end to end repeat their headings, but 0 and 1 can be nodes.
    repeated = headings[0] if number(headings[0]) is None else None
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
            if not (source == repeated and target == headings[1]):
                link(source, target)
        elif source or target:
            found.node(source or target)
            incomplete += 1
    found.count("Rows that name only one node, and so no link", incomplete)
