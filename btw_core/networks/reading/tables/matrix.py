"""A matrix of any shape, in which any number but 0 is a link."""

from array import array
from collections.abc import Iterable

import numpy as np

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..collector import Collector, cleaned
from ..limits import check_links, check_nodes
from ..options import Layout, Options, which_layout
from .cells import NO_LINK, NumberedRows, Rows, cell_at, entry, weight_in
from .headings import is_total
from .matrix_layout import Matrix
from .matrix_names import layout_of, matched


def read(rows: NumberedRows, matrix: Matrix, layout: Layout | None, found: Collector) -> None:
    """Add the matrix's nodes and links. Without a `layout`, its names decide between them."""
    names = list(matrix.names.values())
    labels, entries, weights, shown = _gathered(rows, matrix, found)
    if not (labels and names):
        raise InputError("The matrix has no entries.")
    if matrix.label is None and layout is not Layout.TWO_SIDED_MATRIX:
        layout = Layout.MATRIX_BY_POSITION
    layout = layout or layout_of(labels, names, _is_mirrored(entries), shown)
    two_sided = layout is Layout.TWO_SIDED_MATRIX
    kind = "a matrix between two kinds of node" if two_sided else "an adjacency matrix"
    found.source += f", as {kind}"
    if two_sided:
        sources, targets = _two_sides(labels, names, matrix)
    elif layout is Layout.MATRIX:
        sources, targets = _by_name(labels, names, found)
    else:
        sources = targets = _by_position(labels, names, matrix, found)
    for node in (*targets, *sources):
        found.node(node)
    for row, column, weight in zip(entries[0::2], entries[1::2], weights, strict=True):
        found.link(sources[row], targets[column])
        found.weigh(weight)
    found.may_mirror = True
    found.direction = not two_sided and found.has_one_way_links()


def read_numbered(
    shape: tuple[int, int],
    links: Iterable[tuple[int, int, float]],
    options: Options,
    found: Collector,
    *,
    is_triangle: bool = False,
) -> None:
    """Add a matrix without names, from the row, column and weight of each link.

    `is_triangle` says that the matrix is symmetric, and that only one half of it is given.
    """
    (rows, columns), two_sided = shape, options.layout is Layout.TWO_SIDED_MATRIX
    if rows != columns and not two_sided:
        doubt = f"An adjacency matrix must be square, and this one is {rows:,} by {columns:,}."
        raise which_layout(doubt, [], Layout.TWO_SIDED_MATRIX)
    if options.review and not options.layout:
        raise which_layout("What does the matrix hold?", [], Layout.MATRIX, Layout.TWO_SIDED_MATRIX)
    found.source += ", with two sides" * two_sided
    found.has_choices, found.declared_nodes = True, rows + columns * two_sided
    left, right = ("row ", "column ") if two_sided else ("", "")
    for row, column, weight in links:
        found.link(f"{left}{row}", f"{right}{column}")
        found.weigh(weight)
        if is_triangle and two_sided and row != column:
            found.link(f"{left}{column}", f"{right}{row}")
            found.weigh(weight)
    found.may_mirror, found.undirected = True, "the matrix is symmetric" * is_triangle
    found.direction = not (is_triangle or two_sided) and found.has_one_way_links()


def _gathered(
    rows: NumberedRows, matrix: Matrix, found: Collector
) -> tuple[list[str], "array[int]", "array[float]", Rows]:
    """The rows' names, each link's row and column in turn, the weights, and a corner to show."""
    positions = {column: position for position, column in enumerate(matrix.names)}
    known, last = {name.casefold() for name in matrix.names.values()}, max(positions, default=0)
    labels: list[str] = []
    entries, weights, shown = array("i"), array("d"), [["", *matrix.names.values()]]
    for line, row in rows:
        label = (
            str(len(labels) + 1) if matrix.label is None else cleaned(cell_at(row, matrix.label))
        )
        if not any(row) or (
            matrix.label is not None
            and label.casefold() not in known
            and _is_note(row, label, positions)
        ):
            continue
        if not label or (matrix.label is None and any(row[last + 1 :])):
            raise InputError(f"Line {line:,} does not fit a matrix of {len(positions):,} columns.")
        for column, cell in enumerate(row):
            if cell not in NO_LINK and column in positions and (weight := entry(cell, line)):
                entries.extend((len(labels), positions[column]))
                weights.append(weight)
                found.weights |= weight != 1
        labels.append(label)
        check_links(len(entries) // 2)
        check_nodes(len(labels))
        if len(shown) < 5:
            shown.append([label, *(cell_at(row, column) for column in positions)])
    return labels, entries, weights, shown


def _is_note(row: list[str], label: str, columns: dict[int, int]) -> bool:
    """Whether a row holds sums, units or a footnote."""
    cells = (cell for column, cell in enumerate(row) if cell and column in columns)
    return is_total(label) or all(weight_in(cell.strip()) is None for cell in cells)


def _is_mirrored(entries: "array[int]") -> bool:
    """Whether the diagonal is empty and the links go both ways, or all lie on one side of it."""
    rows, columns = np.frombuffer(entries, dtype=np.int32).astype(np.int64).reshape(-1, 2).T
    forward, backward = (np.sort((a << 32) + b) for a, b in ((rows, columns), (columns, rows)))
    is_triangle = (rows < columns).all() or (rows > columns).all()
    return bool((rows != columns).all() and (is_triangle or np.array_equal(forward, backward)))


def _two_sides(labels: list[str], names: list[str], matrix: Matrix) -> tuple[list[str], list[str]]:
    if matrix.is_bare or matrix.label is None:
        labels = [f"row {label}" for label in labels]
        names = [f"column {name}" for name in names] if matrix.is_bare else names
    if set(labels).isdisjoint(names):
        return labels, names
    return [f"{label} (row)" for label in labels], [f"{name} (column)" for name in names]


def _by_name(labels: list[str], names: list[str], found: Collector) -> tuple[list[str], list[str]]:
    partners = matched(labels, names)
    # R mangles headings but not the rows' names, so the rows' spelling is kept. Case is not R's.
    spelling = {
        partner: partner if partner.casefold() == label.casefold() else label
        for label, partner in zip(labels, partners, strict=True)
        if partner
    }
    if len(spelling) < max(len(set(labels)), len(set(names))):
        example = f", such as {quoted(next(iter(spelling.values())))}" if spelling else ""
        found.remarks.append(
            f"The matrix has {len(labels):,} rows and {len(names):,} columns. Names found among "
            f"both{example}, each taken as one node: {len(spelling):,}."
        )
    sources = [spelling[own] if own else x for x, own in zip(labels, partners, strict=True)]
    return sources, [spelling.get(name, name) for name in names]


def _by_position(
    labels: list[str], names: list[str], matrix: Matrix, found: Collector
) -> list[str]:
    if len(labels) != len(names):
        raise InputError(
            f"The matrix has {len(names):,} columns but {len(labels):,} rows, so it is not square."
        )
    are_numbered = all(label.isdecimal() for label in labels)
    are_headed = not all(name.lstrip("VX").isdecimal() for name in names)
    own = names if matrix.label is None or (are_numbered and are_headed) else labels
    if len(set(own)) == len(own):
        return own
    for position, name in enumerate(own, 1):
        found.node(str(position), {"label": name})
    return [str(position + 1) for position in range(len(own))]
