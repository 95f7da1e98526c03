"""Work out from a table's first rows where its links start and which columns hold their ends."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .collector import cleaned, number
from .headings import endpoint_pairs, is_measure, is_weight, squashed
from .options import AmbiguousFileError, Options

Rows = list[list[str]]
_HEADING_ROWS = 30
_MISSING = ("na", "n/a", "#n/a", "nan", "null", "none", "inf", "?", "unknown")


@dataclass(frozen=True)
class Layout:
    """Links begin at row `start`. `headings` are those of the row before, if it has any."""

    start: int
    columns: tuple[int, int]
    headings: list[str] | None = None


def named_layout(rows: Rows) -> Layout | None:
    """The layout, if some early row names the two ends."""
    for index, row in enumerate(rows[:_HEADING_ROWS]):
        pairs = endpoint_pairs(row)
        if not pairs or _is_data(rows, index, pairs[0]):
            continue
        if len(pairs) > 1:
            raise _which_columns(
                "More than one pair of columns is named like a link's ends.", rows[index:]
            )
        return Layout(index + 1, pairs[0], row)
    return None


def chosen_layout(rows: Rows, options: Options) -> Layout:
    """The layout with the user's columns, given by heading or by number."""
    wanted = options.columns or ("1", "2")
    if not all(name.isascii() and name.isdigit() for name in wanted):
        for index, row in enumerate(rows[:_HEADING_ROWS]):
            first, second = (_position(row, name) for name in wanted)
            if first is not None and second is not None:
                return Layout(index + 1, _distinct(first, second), row)
        raise InputError(f"No row has both the headings {' and '.join(map(quoted, wanted))}.")
    columns = _distinct(*(int(name[:9]) - 1 for name in wanted))
    if min(columns) < 0 or max(columns) >= max(map(len, rows)):
        raise InputError(f"The table has only columns 1 to {max(map(len, rows))}.")
    start = _after_titles(rows)
    named = options.header is None and endpoint_pairs(rows[start])
    header = bool(named and not _is_data(rows, start, named[0])) or _has_header(
        rows[start:], columns, options
    )
    return Layout(start + header, columns, rows[start] if header else None)


def guessed_layout(rows: Rows, options: Options) -> Layout:
    """The layout of a table whose headings, if it has any, are not ones that we know."""
    start = _after_titles(rows)
    rows = rows[start:]
    used = sorted({index for row in rows for index, cell in enumerate(row) if cell})
    if len(used) < 2:
        raise InputError("Each row has only one column, and a link needs two nodes.")
    others = [index for index in used if not is_measure(cell_at(rows[0], index))]
    if (
        len(used) > 2
        and len(others) == 2
        and any(cell_at(rows[0], i) for i in set(used) - set(others))
    ):
        # In `ann,bob,comment` the last word may be data, which shows if ann or bob comes again.
        later = _nodes([row for row in rows if row != rows[0]], (others[0], others[1]))
        if not any(rows[0][index] in later for index in others):
            return Layout(start + 1, (others[0], others[1]), rows[0])
    columns = used[0], used[1]
    if len(used) > 2 and (_standing_out(rows) or not _first_two_are_ends(rows, used)):
        raise _which_columns("It is not clear which two columns hold a link's ends.", rows)
    header = _has_header(rows, columns, options)
    if header and any(is_weight(cell_at(rows[0], column)) for column in columns):
        raise _which_columns("The table seems to lack a column for one end of the links.", rows)
    return Layout(start + header, columns, rows[0] if header else None)


def past_units(rows: Rows, layout: Layout) -> Layout:
    """Skip a row of units: one with no number and no node's name, where later rows have them."""
    body = rows[layout.start :]
    if not layout.headings or len(body) < 3 or any(number(cell) is not None for cell in body[0]):
        return layout
    nodes = _nodes(body[1:], layout.columns)
    ends = [cell_at(body[0], column) for column in layout.columns]
    bracketed = all(re.fullmatch(r"|-|\(.*\)|\[.*\]", end) for end in ends)
    worded = any(body[0][index].lower() not in _MISSING for index in _standing_out(body))
    if any(end in nodes for end in ends) or not (bracketed or worded):
        return layout
    return replace(layout, start=layout.start + 1)


def cell_at(row: list[str], index: int) -> str:
    """A cell, or nothing past the end of a short row."""
    return row[index] if index < len(row) else ""


def _column(rows: Rows, index: int) -> list[str]:
    return [cell for row in rows if (cell := cell_at(row, index))]


def _nodes(rows: Rows, columns: tuple[int, int]) -> Counter[str]:
    return Counter(_column(rows, columns[0]) + _column(rows, columns[1]))


def _all_numbers(cells: list[str]) -> bool:
    return bool(cells) and all(number(cell) is not None for cell in cells)


def _position(row: list[str], name: str) -> int | None:
    if cleaned(name) in row:
        return row.index(cleaned(name))
    loose = [squashed(heading) for heading in row]
    return loose.index(squashed(name)) if squashed(name) in loose else None


def _distinct(first: int, second: int) -> tuple[int, int]:
    if first == second:
        raise InputError("The two ends of a link must be in different columns.")
    return first, second


def _is_data(rows: Rows, index: int, columns: tuple[int, int]) -> bool:
    """Whether a row that reads like headings (`a,b` or `node1,node2`) is a link after all."""
    row = rows[index]
    nodes = _nodes([other for other in rows[index + 1 :] if other != row], columns)
    earlier = _nodes([other for other in rows[:index] if len(other) == len(row)], columns)
    names = [row[column] for column in columns]
    if all(len(name) > 1 and name.isalpha() for name in names):
        return all(name in nodes or name in earlier for name in names)
    shapes = {
        re.sub(r"\d+", "0", node) if len(node) > 1 or node.isdigit() else "a"
        for node in nodes + earlier
    }
    own = re.sub(r"\d+", "0", names[0]) if len(names[0]) > 1 else "a"
    return any(name in nodes or name in earlier for name in names) or (
        own in shapes and names[0] not in "ui"
    )


def _after_titles(rows: Rows) -> int:
    """Leading rows of another width are titles, unless they start with a node."""
    filled = [sum(map(bool, row)) for row in rows]
    usual = max(Counter(filled).items(), key=lambda item: (item[0] > 1, item[1], item[0]))[0]
    for index, row in enumerate(rows[:_HEADING_ROWS]):
        later = _nodes(rows[index + 1 :], (0, 1))
        ends = [cell for cell in row[:2] if cell]
        numeric = _all_numbers(ends) and not (filled[index] == 3 and ends[0] == ends[-1])
        if filled[index] >= usual > 2 or filled[index] == usual:
            return index
        if len(ends) == 2 and (
            numeric or (ends[0] != ends[1] and any(end in later for end in ends))
        ):
            return index
    return 0


def _number_columns(rows: Rows) -> set[int]:
    """The columns that hold numbers and nothing else."""
    kinds = {(i, number(cell) is None) for row in rows for i, cell in enumerate(row) if cell}
    return {index for index, _ in kinds if (index, True) not in kinds}


def _standing_out(rows: Rows) -> set[int]:
    """The columns that hold numbers below a word, which suggests that the first row is a header."""
    words = {index for index, top in enumerate(rows[0]) if top and number(top) is None}
    return words and words & _number_columns(rows[1:])


def _has_header(rows: Rows, columns: tuple[int, int], options: Options) -> bool:
    if options.header is not None:
        return options.header
    ends, later = [cell_at(rows[0], column) for column in columns], _nodes(rows[1:], columns)
    if any(end in later for end in ends) or any(number(end) is not None for end in ends):
        return False
    titled, others = _standing_out(rows), set(range(len(rows[0]))) - set(columns)
    if titled >= set(columns) or titled & others:
        return True
    # A first link that touches no other is likelier to be headings, unless such links are common.
    apart = sum(all(later[cell_at(row, column)] == 1 for column in columns) for row in rows[1:])
    if apart >= 0.1 * (len(rows) - 1) or others & _number_columns(rows):
        return False
    message = f"The first row, {quoted(', '.join(ends))}, could be headings or a link."
    raise AmbiguousFileError(message, "header", rows[:5])


def _first_two_are_ends(rows: Rows, used: list[int]) -> bool:
    """Whether the first two columns hold the links' ends.

    They do, unless the first column numbers the rows and the next two have nodes in common.
    """
    first, second, third = (_column(rows, index) for index in used[:3])
    if _all_numbers(first) != _all_numbers(second):
        return bool(set(first) & set(second))
    if not _all_numbers(first) and not _all_numbers(third):
        return len(set(first) & set(second)) >= len(set(second) & set(third))
    counts_rows = all(c.isdecimal() and len(c) < 10 for c in first) and all(
        int(cell) == int(first[0]) + row for row, cell in enumerate(first)
    )
    shared = len(set(second) & set(third))
    return not (counts_rows and len(rows) > 3 and shared > max(1, 0.2 * len(set(second))))


def _which_columns(message: str, rows: Rows) -> AmbiguousFileError:
    first = ", ".join(quoted(cell) for cell in rows[0][:8])
    return AmbiguousFileError(
        f"{message} The first row is {first}.", "columns", [r[:50] for r in rows[:5]]
    )
