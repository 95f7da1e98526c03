"""Whether a table is a matrix, and where its names and its entries lie."""

from collections.abc import Collection
from dataclasses import dataclass

from ..collector import number
from ..options import Layout, header_question, which_layout
from .cells import (
    Rows,
    are_distinct,
    are_numbers,
    are_whole,
    cell_at,
    column_of,
    hold_entries,
    shared_names,
    weight_in,
    words_by_column,
)
from .columns import named_columns
from .first_rows import has_index, is_numbered
from .headings import is_attribute, is_total
from .matrix_names import matched

_TITLE_ROWS = 8
_SPARSE = 0.2  # A table of measurements seldom has so large a share of zeros.


@dataclass(frozen=True)
class Matrix:
    """Entries begin at row `start`, in the columns of `names`. Column `label` names the rows."""

    start: int
    names: dict[int, str]
    label: int | None
    is_bare: bool = False  # Its names are only the columns' numbers.


def recognised(rows: Rows, headed: Rows, height: int) -> Matrix | None:
    """The matrix that these first rows show, if any. `headed` has R's missing corner put back."""
    if _is_frame_of_links(headed, height):
        return None
    for start, top in enumerate(rows[:_TITLE_ROWS]):
        body, left = rows[start + 1 :], height - start - 1
        if len(top) < 2 or not body:
            continue
        is_bare = len(top) == left + 1 and _is_square(rows[start:], len(top))
        matrix = _labelled(top, body, start + 1)
        if matrix and not (is_bare and top[0] and _is_bare_after_all(rows[start:])):
            return matrix
        if len(top) == left and _heads_a_square(top, body) and not named_columns(rows[start:]):
            return Matrix(start + 1, dict(enumerate(top)), None)
        if is_bare:
            return Matrix(start, {i: str(i + 1) for i in range(len(top))}, None, is_bare=True)
        if are_numbers(top):
            break
    return None if named_columns(headed) else _rectangular(rows)


def chosen(rows: Rows, header: bool | None) -> Matrix:
    """Where the matrix lies in a table that is known to hold one."""
    start, top, body = _first_wide_row(rows)
    if header is None:
        header = not top[0] or any(weight_in(cell) is None for cell in top[1:])
        if not header and are_distinct(top) and len(top) > 2 and are_whole(top):
            raise header_question(rows[start:], top, "the columns' names")
    if not header:
        top, body = [str(i + 1) for i in range(max(map(len, rows[start:])))], rows[start:]
    words = words_by_column(body)
    worded = sorted(index for index, count in words.items() if 2 * count > len(body))
    label = max(worded[:10], key=lambda i: len(set(column_of(body, i))), default=None)
    if label is None and header:
        has_corner = not top[0] or (not are_numbers(top[:1]) and are_numbers(top[1:]))
        if has_corner or column_of(body, 0)[: len(top)] == top[1 : len(body) + 1]:
            label = 0
    names = _names(top, {label, *worded})
    if not header:
        names = {column: str(position) for position, column in enumerate(names, 1)}
    return Matrix(start + header, names, label, is_bare=not header and label is None)


def _names(headings: list[str], others: Collection[int | None]) -> dict[int, str]:
    """The columns that are nodes. Sums stand at the end."""
    return {
        column: name
        for column, name in enumerate(headings)
        if name and column not in others and not (column >= len(headings) - 3 and is_total(name))
    }


def _first_wide_row(rows: Rows) -> tuple[int, list[str], Rows]:
    """The row after any titles, with an empty corner put back if R left it out, and the rest."""
    width = max(map(len, rows))
    start = next((i for i, row in enumerate(rows[:_TITLE_ROWS]) if len(row) >= width - 1 > 0), 0)
    start += len(rows[start]) == 1 < len(rows) - start
    top = rows[start]
    are_names_last = all(weight_in(cell) is None for cell in column_of(rows[start + 1 :], len(top)))
    is_short = len(top) == width - 1 and top[0] and not (are_numbers(top) or are_names_last)
    return start, ["", *top] if is_short else top, rows[start + 1 :]


def _is_bare_after_all(rows: Rows) -> bool:
    """A symmetric matrix repeats its first row in its first column, just as names would."""
    if not _is_hollow(rows) or is_numbered(rows[0]) or _is_binary([row[1:] for row in rows[1:]]):
        return False
    if are_whole(rows[0]):
        doubt = "The matrix's first row and column could be names or entries."
        raise which_layout(doubt, rows, Layout.MATRIX)
    return True


def _is_frame_of_links(rows: Rows, height: int) -> bool:
    """pandas heads a list of links `,0,1` just as it does a small matrix."""
    top, body = rows[0], rows[1:]
    if not (has_index(rows) and is_numbered(top[1:]) and len(top) <= 4):
        return False
    entries, is_square = [row[1:] for row in body], height == len(top)
    if is_square and _is_symmetric(entries) and _is_hollow(entries):
        return False
    starts_with_ids = are_numbers(body[0][1:3]) and are_whole(body[0][1:3]) if body else False
    if (is_square and starts_with_ids) or hold_entries(body, (1, 2)):
        doubt = "Columns numbered from 0 may be those of a list of links or of a matrix."
        raise which_layout(doubt, rows, Layout.LINKS, Layout.MATRIX, Layout.TWO_SIDED_MATRIX)
    return not is_square


def _labelled(top: list[str], body: Rows, start: int) -> Matrix | None:
    """A matrix whose rows are named, in some column, by the headings of the others."""
    folded = {cell.casefold() for cell in top} - {""}
    for label in sorted({*range(min(len(top), 10)), len(top) - 1, len(top)}):
        own = [row for row in body if label < len(row) and row[label].casefold() in folded]
        labels = {row[label] for row in own}
        if len(labels) < max(2, len(own), len(body) - 2) or 2 * len(own) <= len(body):
            continue
        if are_numbers([*labels]) and not are_distinct([cell for cell in top[1:] if cell]):
            continue  # The top row holds entries, which any column of entries matches.
        # R leaves the corner out, and then the first heading is itself a node.
        headings = ["", *top] if label == 0 and max(map(len, own)) > len(top) else [*top, ""]
        words = words_by_column(own)
        worded = {
            i for i, name in enumerate(headings) if 2 * words[i] >= len(own) and name not in labels
        }
        names = _names(headings, {label, *worded})
        fits = {cell.casefold() for cell in labels} <= {name.casefold() for name in names.values()}
        # If the corner cell is a number, or the table is tiny, these rows may be links instead.
        doubtful = number(headings[label]) is not None or (len(own) < 3 and bool(headings[label]))
        numbers = 2 * sum(words[column] for column in names) < len(own)
        has_gaps = len(names) > 3 and _gaps(own, names) * len(names) >= 1
        if fits and numbers and (has_gaps or not doubtful):
            # Without an index, pandas' first column of entries can pass for the rows' names.
            is_unindexed = label == 0 and is_numbered(headings[:-1])
            return None if is_unindexed else Matrix(start, names, label)
    return None


def _rectangular(rows: Rows) -> Matrix | None:
    """A matrix with names down its first column, which need not be those of the other columns."""
    start, top, body = _first_wide_row(rows)
    labels, names = column_of(body, 0), _names(top, {0})
    weights = [weight_in(cell) for row in body for cell in row[1:]]
    has_corner, headings = bool(top[0]), list(names.values())
    if min(len(names), len(labels)) < 2 or weights.count(None) > len(weights) / 20:
        return None
    # If numbers head the columns, it is a matrix only if the corner is a word and all else 0 or 1.
    is_worded = 2 * sum(weight_in(name) is None for name in headings) > len(names)
    is_incidence = are_distinct(top) and len(top) > 3 and {*weights} == {0, 1}
    if has_corner and not (is_worded or is_incidence):
        return None
    gaps = _gaps(body, names)
    shared = sum(map(bool, matched(labels, headings)))
    shares_names = 2 * shared > len(names) if are_numbers(labels) else shared > 0
    is_hollow_square = len(body) == len(names) > 2 and _is_hollow([row[1:] for row in body])
    is_matrix = (
        (shares_names and (not has_corner or gaps > 0))
        or (is_hollow_square and gaps < 1)
        or _is_web(body, names, {*weights}, has_corner)
    )
    return Matrix(start + 1, names, 0) if is_matrix else None


def _is_web(
    body: Rows, names: dict[int, str], weights: set[float | None], has_corner: bool
) -> bool:
    """Whether it joins two kinds of node, and is neither measurements nor a list of links."""
    labels, gaps = column_of(body, 0), _gaps(body, names)
    is_measured = any(map(is_attribute, names.values())) or any(w and w < 0 for w in weights)
    if is_measured or not are_distinct(labels):
        return False
    if weights <= {0, 1}:
        return gaps >= _SPARSE / 10
    may_be_ends = (
        are_whole(column_of(body, 1) + column_of(body, 2))
        and shared_names(body, 1, 2) > 0
        and not hold_entries(body, (1, 2))
        and _gaps(body, (1, 2)) < 1 / 3
    )
    may_be_numbered = (are_whole(labels) and len(names) < 4) or (has_corner and are_numbers(labels))
    return gaps >= _SPARSE and not (may_be_ends or may_be_numbered)


def _gaps(rows: Rows, columns: Collection[int]) -> float:
    """The share of entries that are no link."""
    links = sum(i in columns and weight_in(c) != 0 for row in rows for i, c in enumerate(row))
    return 1 - links / (len(rows) * len(columns))


def _heads_a_square(top: list[str], body: Rows) -> bool:
    """Whether a row names the nodes of the square below it, whose rows have no names."""
    if not (all(top) and are_distinct(top) and _is_square(body, len(top))):
        return False
    has_words = any(number(cell) is None for cell in top)
    is_plain = _is_hollow(body) or _is_symmetric(body) or _is_binary(body)
    return has_words or (len(top) > 2 and is_plain) or (len(top) > 5 and is_numbered(top))


def _is_square(rows: Rows, size: int) -> bool:
    """Whether a square table without labels is a matrix, and not a list of links."""
    weights = {weight_in(cell) for row in rows for cell in row}
    if max(map(len, rows)) != size or None in weights:
        return False
    ends = [weight_in(cell) for row in rows for cell in row[:2]]
    may_be_ends = all(end and end.is_integer() for end in ends)
    is_plain = _is_hollow(rows) or (size > 3 and _is_symmetric(rows))
    return weights <= {0, 1} or (size > 2 and is_plain) or (size > 5 and not may_be_ends)


def _is_binary(rows: Rows) -> bool:
    return all(weight_in(cell) in (0, 1) for row in rows for cell in row)


def _is_hollow(rows: Rows) -> bool:
    return all(weight_in(cell_at(row, index)) == 0 for index, row in enumerate(rows))


def _is_symmetric(rows: Rows) -> bool:
    return all(
        weight_in(cell) == weight_in(cell_at(rows[j], i))
        for i, row in enumerate(rows)
        for j, cell in enumerate(row[: len(rows)])
    )
