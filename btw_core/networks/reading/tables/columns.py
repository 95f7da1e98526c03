"""Where a list of links starts, and which columns hold the ends."""

import re
from dataclasses import dataclass, replace

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..collector import cleaned, number
from ..options import Options, header_question, which_columns
from .cells import (
    Rows,
    are_numbers,
    are_whole,
    cell_at,
    column_of,
    counts_rows,
    filled_columns,
    hold_entries,
    meeting_columns,
    nodes_in,
    shared_names,
)
from .first_rows import (
    HEADING_ROWS,
    after_titles,
    has_header,
    has_index,
    shape_of,
    standing_out,
)
from .headings import are_serial, endpoint_pairs, is_measure, share_a_word, squashed

COMPARED = 12  # Columns, in the search for any two that share names.
_UNCLEAR = "It is not clear which two columns hold a link's ends."
_MISSING = ("na", "n/a", "#n/a", "nan", "null", "none", "inf", "?", "unknown")


@dataclass(frozen=True)
class Columns:
    """Links begin at row `start`. `headings` are those of the row before, if it has any."""

    start: int
    ends: tuple[int, int]
    headings: list[str] | None = None


def named_columns(rows: Rows) -> Columns | None:
    """The columns, if some early row names the two ends."""
    for index, row in enumerate(rows[:HEADING_ROWS]):
        pairs = endpoint_pairs(row)
        if not pairs or _is_data(rows, index, pairs[0]):
            continue
        if _heads_a_matrix(rows[index:], pairs[0]):
            return None
        if len(pairs) > 1:
            doubt = "More than one pair of columns is named like a link's ends."
            raise which_columns(doubt, rows[index:])
        return Columns(index + 1, pairs[0], row)
    return None


def chosen_columns(rows: Rows, options: Options) -> Columns:
    """The user's columns, given by heading or by number."""
    wanted = options.columns or ("1", "2")
    if not all(name.isascii() and name.isdigit() for name in wanted):
        for index, row in enumerate(rows[:HEADING_ROWS]):
            first, second = (_position(row, name) for name in wanted)
            if first is not None and second is not None:
                return Columns(index + 1, _distinct(first, second), row)
        raise InputError(f"No row has both the headings {' and '.join(map(quoted, wanted))}.")
    ends = _distinct(*(int(name[:9]) - 1 for name in wanted))
    if min(ends) < 0 or max(ends) >= max(map(len, rows)):
        raise InputError(f"The table has only columns 1 to {max(map(len, rows))}.")
    start = after_titles(rows)
    named = options.header is None and endpoint_pairs(rows[start])
    is_named = bool(named and not _is_data(rows, start, named[0]))
    header = is_named or has_header(rows[start:], ends, options)
    return Columns(start + header, ends, rows[start] if header else None)


def guessed_columns(rows: Rows, height: int, options: Options) -> Columns:
    """The columns of a list of links whose headings, if it has any, are not ones that we know."""
    start = after_titles(rows)
    rows = rows[start:]
    used = used_columns(rows)
    if len(used) < 2:
        raise InputError("Each row has only one column, and a link needs two nodes.")
    others = [index for index in used if not is_measure(cell_at(rows[0], index))]
    if len(others) == 2 and any(cell_at(rows[0], i) for i in set(used) - set(others)):
        # In `ann,bob,comment` the last word may be data, which shows if ann or bob comes again.
        later = nodes_in([row for row in rows if row != rows[0]], (others[0], others[1]))
        if not any(rows[0][index] in later for index in others):
            if _never_meet(rows, others) and are_numbers(column_of(rows[1:], others[1])):
                raise which_columns(_UNCLEAR, rows)
            return Columns(start + 1, (others[0], others[1]), rows[0])
    if len(used) > 2 and options.header is not False and (pair := _headed_ends(rows, used)):
        return Columns(start + 1, pair, rows[0])
    ends = used[0], used[1]
    if len(used) > 2 and (standing_out(rows) or not _first_two_are_ends(rows, used)):
        raise which_columns(_UNCLEAR, rows)
    if options.header is None and _starts_with_counts(rows, height - start - 1):
        raise header_question(rows, rows[0], "the counts of nodes and links")
    header = has_header(rows, ends, options)
    return Columns(start + header, ends, rows[0] if header else None)


def used_columns(rows: Rows) -> list[int]:
    """The columns that hold anything but the rows' own numbers."""
    used = filled_columns(rows)
    return used[1:] if has_index(rows) else used


def past_units(rows: Rows, columns: Columns) -> Columns:
    """Skip a row of units: one with no number and no node's name, where later rows have them."""
    body = rows[columns.start :]
    if not columns.headings or len(body) < 3 or any(number(cell) is not None for cell in body[0]):
        return columns
    nodes = nodes_in(body[1:], columns.ends)
    ends = [cell_at(body[0], column) for column in columns.ends]
    bracketed = all(re.fullmatch(r"|-|\([^,]*\)|\[[^,]*\]", end) for end in ends)
    worded = {index for index in standing_out(body) if body[0][index].lower() not in _MISSING}
    # A word above numbers in one end's column alone is a name among ids.
    is_worded = bool(worded) and (len(worded) > 1 or worded.isdisjoint(columns.ends))
    if any(end in nodes for end in ends) or not (bracketed or is_worded):
        return columns
    return replace(columns, start=columns.start + 1)


def _position(row: list[str], name: str) -> int | None:
    if cleaned(name) in row:
        return row.index(cleaned(name))
    loose = [squashed(heading) for heading in row]
    return loose.index(squashed(name)) if squashed(name) in loose else None


def _distinct(first: int, second: int) -> tuple[int, int]:
    if first == second:
        raise InputError("The two ends of a link must be in different columns.")
    return first, second


def _is_data(rows: Rows, index: int, ends: tuple[int, int]) -> bool:
    """Whether a row that reads like headings (`a,b` or `node1,node2`) is a link after all."""
    row = rows[index]
    nodes = nodes_in([other for other in rows[index + 1 :] if other != row], ends)
    earlier = nodes_in([other for other in rows[:index] if len(other) == len(row)], ends)
    names = [row[column] for column in ends]
    if all(other[0].endswith(":") for other in rows[index:]):  # As in `a: b c`.
        return True
    if sum(name in nodes or name in names for name in earlier) > len(earlier) / 2:
        return True
    if all(len(name) > 1 and name.isalpha() for name in names):
        return all(name in nodes or name in earlier for name in names)
    return any(name in nodes or name in earlier for name in names) or (
        shape_of(names[0]) in map(shape_of, nodes + earlier) and names[0] not in "ui"
    )


def _heads_a_matrix(rows: Rows, ends: tuple[int, int]) -> bool:
    """Whether headings such as V1 and V2 are only the first of a matrix's columns."""
    top, body = rows[0], rows[1:]
    if not (are_serial(top[ends[0]], top[ends[1]]) and are_numbers(column_of(body, ends[1]))):
        return False
    goes_on = are_serial(top[ends[1]], cell_at(top, ends[1] + 1))
    is_square = len(body) == len(top) - ends[0]
    is_wide = are_serial(top[ends[1]], cell_at(top, ends[1] + 2))
    has_labels = ends[0] > 0 and not are_numbers(column_of(body, 0))
    return hold_entries(body, ends) or (goes_on and (is_square or is_wide or has_labels))


def _starts_with_counts(rows: Rows, links: int) -> bool:
    """Whether the first row could give the numbers of nodes and of the links that follow."""
    names = nodes_in(rows[1:], (0, 1))
    if len(rows[0]) != 2 or links < 2 or not all(c.isdecimal() and len(c) < 10 for c in rows[0]):
        return False
    largest = max(number(name) or 0 for name in names) if are_whole(names) else 0
    counts = [int(cell) for cell in rows[0]]
    return any(
        links in (edges, 2 * edges) and nodes >= max(len(names), largest)
        for nodes, edges in (counts, counts[::-1])
    )


def _headed_ends(rows: Rows, used: list[int]) -> tuple[int, int] | None:
    """The only two columns of words that share names, if their headings bear that out."""
    top, body = rows[0], rows[1:1000]
    words = [i for i in used[:COMPARED] if cell_at(top, i) and not are_numbers(column_of(body, i))]
    if len(pairs := meeting_columns(body, words)) != 1:
        return None
    pair, later = pairs[0], {cell for row in rows[1:] for cell in row}
    lead_the_table = list(pair) == used[:2] and bool(standing_out(rows))
    are_headed_alike = share_a_word(top[pair[0]], top[pair[1]]) and len(top) > 2
    is_heading = not any(cell in later or number(cell) is not None for cell in top if cell)
    return pair if is_heading and (lead_the_table or are_headed_alike) else None


def _never_meet(rows: Rows, used: list[int]) -> bool:
    """Whether two columns share no name, and not just because the first is a star's hub."""
    is_star = len(set(column_of(rows[1:], used[0]))) == 1
    return len(rows) > 2 and not is_star and not shared_names(rows, used[0], used[1])


def _first_two_are_ends(rows: Rows, used: list[int]) -> bool:
    """Whether the first two of three or more columns hold the links' ends."""
    body = rows[has_index(rows) :]
    first, second, third = (column_of(body, index) for index in used[:3])
    if are_numbers(first) != are_numbers(second):
        return bool(set(first) & set(second))
    is_third_alike = all(test(third) == test(first) for test in (are_numbers, are_whole))
    if _never_meet(body, used):  # Then only a plain weight beside two kinds of name is no doubt.
        return len(used) == 3 and are_numbers(third) and not is_third_alike
    if not are_numbers(first) and not are_numbers(third):
        shared = len(set(first) & set(second))
        return shared >= max(len(set(second) & set(third)), len(set(first) & set(third)))
    shared = len(set(second) & set(third))
    is_index = counts_rows(first) and len(body) > 3
    return not (is_index and (shared > max(1, 0.2 * len(set(second))) or len(used) > 4))
