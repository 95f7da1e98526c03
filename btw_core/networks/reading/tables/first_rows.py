"""A table's first rows: titles, headings, or data already."""

import re
from collections import Counter

from ..collector import number
from ..options import Options, header_question
from .cells import (
    Rows,
    are_distinct,
    are_numbers,
    are_whole,
    cell_at,
    column_of,
    nodes_in,
    shared_names,
)

HEADING_ROWS = 30


def after_titles(rows: Rows) -> int:
    """Leading rows of another width are titles, unless they start with a node."""
    filled = [sum(map(bool, row)) for row in rows]
    usual = max(Counter(filled).items(), key=lambda item: (item[0] > 1, item[1], item[0]))[0]
    for index, row in enumerate(rows[:HEADING_ROWS]):
        later = nodes_in(rows[index + 1 :], (0, 1))
        ends = [cell for cell in row[:2] if cell]
        numeric = are_numbers(ends) and not (filled[index] == 3 and ends[0] == ends[-1])
        is_cornerless = not row[0] and len(row) == filled[index] + 1 == usual > 2
        if filled[index] >= usual > 2 or filled[index] == usual or is_cornerless:
            return index
        if len(ends) == 2 and (numeric or (ends[0] != ends[1] and any(e in later for e in ends))):
            return index
    return 0


def with_corner(rows: Rows) -> Rows:
    """Put back the empty heading that R leaves out above its column of row names."""
    top, body = rows[0], rows[1:]
    if len(top) < 2 or not body or max(map(len, body)) != len(top) + 1:
        return rows
    names, last = column_of(body, 0), column_of(body, len(top))
    is_heading = all(number(cell) is None for cell in top) and not nodes_in(body, (0, 1))[top[0]]
    is_heading |= is_numbered(top) and is_numbered(names)
    # Otherwise it is the last column, of weights, that lacks its heading.
    ends_in_weights = are_numbers(last) and not are_numbers(names) and shared_names(body, 0, 1)
    if not (is_heading and are_distinct(names) and 2 * len(last) > len(body)) or ends_in_weights:
        return rows
    return [["", *top], *body]


def has_index(rows: Rows) -> bool:
    """Whether the first column has no heading and a number for each row, as pandas and R write."""
    index = column_of(rows[1:], 0)
    is_whole = len(index) == len(rows) - 1 > 0 and are_whole(index) and are_distinct(index)
    return len(rows[0]) > 2 and not rows[0][0] and is_whole


def is_numbered(row: list[str]) -> bool:
    """Whether a row reads 0, 1, …, as pandas heads the columns that have no names."""
    return len(row) > 1 and all(cell == str(index) for index, cell in enumerate(row))


def standing_out(rows: Rows) -> set[int]:
    """The columns that hold numbers below a word, which suggests that the first row is a header."""
    words = {index for index, top in enumerate(rows[0]) if top and number(top) is None}
    return words and words & _number_columns(rows[1:])


def shape_of(name: str) -> str:
    """What names of one series, such as n1 and n20, or a and b, have in common."""
    return re.sub(r"\d+", "0", name) if len(name) > 1 or name.isdigit() else "a"


def has_header(rows: Rows, columns: tuple[int, int], options: Options) -> bool:
    """Whether the first row holds headings. If that cannot be told, ask."""
    if options.header is not None:
        return options.header
    if has_index(rows):
        return True
    ends, later = [cell_at(rows[0], column) for column in columns], nodes_in(rows[1:], columns)
    comes_again = any(end in later for end in ends)
    if is_numbered(rows[0]) and later:
        are_ids = 2 * sum(name.isdecimal() for name in later) > len(later)
        if comes_again == are_ids and (are_ids or not any(map(str.isdecimal, later))):
            return not are_ids
        if not (are_ids and comes_again):
            raise header_question(rows, ends, "headings")
    if comes_again or any(number(end) is not None for end in ends) or not later:
        return False
    titled, others = standing_out(rows), set(range(len(rows[0]))) - set(columns)
    if titled >= set(columns) or titled & others:
        return True
    repeated = {i for row in rows[1:] for i, cell in enumerate(row) if cell == cell_at(rows[0], i)}
    # A first link that touches no other is likelier to be headings, unless it is like the others.
    if others & (_number_columns(rows) | repeated) or {*map(shape_of, ends)} <= {
        shape_of(name) for name in later
    }:
        return False
    raise header_question(rows, ends, "headings")


def _number_columns(rows: Rows) -> set[int]:
    """The columns that hold numbers and nothing else."""
    kinds = {(i, number(cell) is None) for row in rows for i, cell in enumerate(row) if cell}
    return {index for index, _ in kinds if (index, True) not in kinds}
