"""Adjacency matrices, in which any number but 0 is a link."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .collector import Collector, cleaned, number
from .headings import is_total
from .table_layout import Rows, cell_at

_NO_LINK = frozenset(("", "0", "0.0", "-", "NA", "NaN", "nan", "FALSE", "False", "false"))
_LINK = frozenset(("1", "1.0", "x", "X", "TRUE", "True", "true"))


@dataclass(frozen=True)
class Matrix:
    """Where a matrix lies in a table.

    Entries begin at row `start`, `names` are the nodes' names by column, and column `label` holds
    the names of the rows.
    """

    start: int
    names: dict[int, str]
    label: int | None


def layout_of(rows: Rows, height: int) -> Matrix | None:
    """The matrix's layout, if a table with these first rows and this height is a square matrix."""
    for start, top in enumerate(rows[:8]):
        body, left = rows[start + 1 :], height - start - 1
        if len(top) < 2 or not body:
            continue
        if matrix := _labelled(top, body, start + 1):
            return matrix
        if len(top) == left and all(number(cell) is None for cell in top) and _is_bare(body, left):
            return Matrix(start + 1, dict(enumerate(top)), None)
        if len(top) == left + 1 and _is_bare(rows[start:], len(top)):
            return Matrix(start, {node: str(node + 1) for node in range(len(top))}, None)
        if all(number(cell) is not None for cell in top):
            break
    return None


def read(rows: Iterable[tuple[int, list[str]]], matrix: Matrix, found: Collector) -> None:
    """Add the matrix's nodes and links."""
    names, count, last = list(matrix.names.values()), 0, max(*matrix.names, matrix.label or 0)
    known = {name.casefold(): name for name in names} | {name: name for name in names}
    found.source += ", as an adjacency matrix"
    for name in names:
        found.node(name)
    for line, row in rows:
        label = (
            names[min(count, len(names) - 1)]
            if matrix.label is None
            else cleaned(cell_at(row, matrix.label))
        )
        source = known.get(label) or known.get(label.casefold())
        if not any(row) or (not source and (is_total(label) or not any(map(_weight, row)))):
            continue  # Nothing, or a row of sums or of units.
        count += 1
        if not source or count > len(names) or (matrix.label is None and any(row[last + 1 :])):
            raise InputError(f"Line {line:,} does not fit a matrix of {len(names):,} nodes.")
        for column, cell in enumerate(row):
            if cell not in _NO_LINK and column in matrix.names and (weight := entry(cell, line)):
                found.link(source, matrix.names[column])
                found.weights |= weight != 1
    if count < len(names):
        raise InputError(f"The matrix has {len(names):,} columns but only {count:,} rows.")
    found.direction = found.has_one_way_links()


def _labelled(top: list[str], body: Rows, start: int) -> Matrix | None:
    """A matrix whose rows are named, in some column, by the headings of the others."""
    folded = {cell.casefold() for cell in top} - {""}
    for label in sorted({*range(min(len(top), 10)), len(top) - 1, len(top)}):
        own = [row for row in body if label < len(row) and row[label].casefold() in folded]
        labels = {row[label] for row in own}
        if len(labels) < max(2, len(own), len(body) - 2) or 2 * len(own) <= len(body):
            continue
        # R leaves the corner out, and then the first heading is itself a node.
        headings = ["", *top] if label == 0 and max(map(len, own)) > len(top) else [*top, ""]
        words = Counter(i for row in own for i, cell in enumerate(row) if _weight(cell) is None)
        names = {
            column: name
            for column, name in enumerate(headings)
            if name and column != label and not is_total(name)
            if name in labels or 2 * words[column] < len(own)
        }
        fits = {cell.casefold() for cell in labels} <= {name.casefold() for name in names.values()}
        # If the corner cell is a number, or the table is tiny, these rows may be links instead.
        doubtful = number(headings[label]) is not None or (len(own) < 3 and bool(headings[label]))
        numbers = 2 * sum(words[column] for column in names) < len(own)
        if fits and numbers and (not doubtful or _has_gaps(own, names)):
            return Matrix(start, names, label)
    return None


def entry(cell: str, line: int) -> float:
    """The weight in a cell."""
    weight = _weight(cell.strip())
    if weight is None:
        raise InputError(f"Line {line:,} of the matrix holds {quoted(cell)}, which is no number.")
    return weight


def _weight(cell: str) -> float | None:
    return 0.0 if cell in _NO_LINK else 1.0 if cell in _LINK else number(cell)


def _has_gaps(rows: Rows, columns: Collection[int]) -> bool:
    """Whether a table has over three columns and many zeros, unlike a short list of links."""
    weights = [_weight(cell) for row in rows for i, cell in enumerate(row) if i in columns]
    gaps = len(rows) * len(columns) - sum(map(bool, weights))
    return len(columns) > 3 and None not in weights and gaps >= len(rows)


def _is_bare(rows: Rows, size: int) -> bool:
    """Whether a square table without labels is a matrix, and not a list of links."""
    if max(map(len, rows)) != size or any(_weight(c) is None for row in rows for c in row):
        return False
    binary = all(_weight(cell) in (0, 1) for row in rows for cell in row)
    hollow = not any(
        _weight(cell) for index, row in enumerate(rows) for cell in row[index : index + 1]
    )
    return size > 5 or binary or (hollow and size > 2)
