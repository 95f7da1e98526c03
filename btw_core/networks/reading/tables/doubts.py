"""Signs that a table whose headings do not name the ends is not a list of links at all."""

import re
from itertools import combinations

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..options import Layout, header_question, which_columns, which_layout
from .cells import (
    Rows,
    are_distinct,
    are_numbers,
    are_whole,
    cell_at,
    column_of,
    counts_rows,
    hold_entries,
    loops,
    meeting_columns,
    nodes_in,
    shared_names,
    weight_in,
    words_by_column,
)
from .columns import COMPARED, used_columns
from .first_rows import has_index, is_numbered, standing_out
from .headings import are_coordinates, are_two_kinds, is_attribute, is_end, is_key


def check_is_not_nodes(rows: Rows) -> None:
    """Refuse a table that plainly describes one node on each row."""
    used = used_columns(rows)
    if len(used) > 1 and _lists_nodes(rows, used):
        raise InputError(
            "This is a table of nodes, with no links; give the table that has a link's two ends "
            "on each row."
        )


def check_is_links(rows: Rows, height: int, spaced: bool) -> None:
    """Refuse the table, or ask what it holds, unless nothing speaks against a list of links."""
    used = used_columns(rows)
    if len(used) < 2:
        return
    if height == 1 and len(used) > 2 and weight_in(rows[0][used[2]]) is None:
        raise which_layout("There is only one row, which may be headings.", rows, Layout.LINKS)
    ends = [cell for cell in rows[0] if is_end(cell) and cell not in nodes_in(rows[1:], (0, 1))]
    if len(ends) == 1 and not _any_columns_meet(rows[1:], used):
        doubt = f"One column is headed {quoted(ends[0])}, but none seems to hold the other end."
        raise which_columns(doubt, rows)
    if _has_lists_in_cells(rows, used):
        raise InputError("The second column holds lists of nodes; give one link a row.")
    if _are_names_cut(rows, used, spaced):
        raise InputError("Names seem to be cut at the separator; put quotes around them.")
    if height == 2 and _are_long_rows(rows):
        raise InputError(
            "The table is two long rows, perhaps of the links' two ends; swap its rows and "
            "columns, so that each link has a row."
        )
    if _is_block_of_numbers(rows, used) or _may_be_a_web(rows, used):
        doubt = "The table is a block of numbers, which may be a matrix and not a list of links."
        raise which_layout(doubt, rows, Layout.TWO_SIDED_MATRIX, Layout.MATRIX, Layout.LINKS)
    heading = cell_at(rows[0], used[1])
    if len(used) == 2 and is_attribute(heading) and heading not in nodes_in(rows[1:], (0, 1)):
        doubt = f"A column headed {quoted(heading)} seems to be no end of a link."
        raise which_layout(doubt, rows, Layout.LINKS)
    if _describes_nodes(rows, used):
        doubt = "Each row has a name of its own, so this may be a table of nodes, with no links."
        raise which_layout(doubt, rows, Layout.LINKS, *[Layout.NEIGHBOURS] * (len(used) > 2))
    if _may_have_two_sides(rows, used):
        doubt = "The same number may stand for a different node in each of the two columns."
        raise which_layout(doubt, rows, Layout.TWO_SIDED_LINKS, Layout.LINKS)


def check_one_name_a_cell(rows: Rows, ends: tuple[int, int]) -> None:
    """Ask if an end's cells list other nodes, as `"vole, shrew"` does."""
    names = nodes_in(rows, ends)
    lists = [name for name in names if any(part in names for part in _parts(name))]
    if len(lists) > 1 and len(lists) > len(names) / 10:
        doubt = (
            f"Cells such as {quoted(lists[0])} seem to hold lists of nodes. If so, give one link "
            "a row; if not, they can be read as names."
        )
        raise which_layout(doubt, rows, Layout.LINKS)


def _parts(cell: str) -> list[str]:
    parts = [part.strip(" '[]{}") for part in re.split("[,;|]", cell)]
    return parts if len(parts) > 1 else []


def check_row_names(rows: Rows) -> None:
    """With headings one cell short, it is either the first column or the last that has none."""
    body = rows[1:]
    if not are_whole(column_of(body, 0)) or are_numbers(column_of(body, 1)):
        doubt = "The headings are one cell short, so the first column may only name the rows."
        raise which_columns(doubt, rows)


def about_first_link(rows: Rows) -> list[str]:
    """Nothing tells pandas' headings from a first link 0–1, which is far the commoner."""
    if not is_numbered(rows[0]) or any({*row[:2]} == {"0", "1"} for row in rows[1:]):
        return []
    if len(rows[0]) > 2:
        raise header_question(rows, rows[0], "pandas' headings")
    return ["The first row was read as a link from 0 to 1. If it is pandas' headings, say so."]


def _any_columns_meet(rows: Rows, used: list[int]) -> bool:
    """Whether any two columns could be ends. Small numbers recur in any column, so words decide."""
    words = [i for i in used[:COMPARED] if not are_numbers(column_of(rows, i))]
    whole = [i for i in used[:COMPARED] if are_whole(column_of(rows, i))]
    pairs = (pair for alike in (words, whole) for pair in combinations(alike, 2))
    return shared_names(rows, *used[:2]) > 0 or any(shared_names(rows, *pair) for pair in pairs)


def _lists_nodes(rows: Rows, used: list[int]) -> bool:
    top, body = [cell_at(rows[0], index) for index in used], rows[1:]
    if not (body and is_key(top[0]) and are_distinct(column_of(body, used[0]))):
        return False
    if all(map(is_attribute, top[1:])) or {"x", "y"} == {cell.lower() for cell in top[1:]}:
        return len(top) == 2 or not shared_names(body, *used[1:3]) or are_numbers(body[0][1:])
    if are_coordinates(top) and not meeting_columns(body[:1000], used[:COMPARED]):
        return True
    return is_attribute(top[1]) and len(body) > 2 and not _any_columns_meet(body, used)


def _has_lists_in_cells(rows: Rows, used: list[int]) -> bool:
    heads = set(column_of(rows, used[0]))
    lists = (
        re.split(r"\s*[,;|]\s*|\s+", cell.strip("[]{}").replace("'", ""))
        for cell in column_of(rows, used[1])
        if cell not in heads
    )
    return sum(sum(name in heads for name in own) > 1 for own in lists) > len(rows) / 5


def _are_names_cut(rows: Rows, used: list[int], spaced: bool) -> bool:
    if all(name.count("(") > name.count(")") for name in column_of(rows[1:], used[0]) or [""]):
        return True
    are_words = (
        spaced and len(used) > 3 and not any(are_numbers(column_of(rows, i)) for i in (0, 1))
    )
    return are_words and shared_names(rows, 0, 2) > 0 and shared_names(rows, 1, 3) > 0


def _are_long_rows(rows: Rows) -> bool:
    first, second = rows[0], rows[-1]
    are_alike = are_whole(first + second) or not any(map(are_whole, zip(first + second)))
    return (
        len(first) == len(second) > 2
        and are_alike
        and bool({*first[2:]} & {*second[:2], *first[:2]})
        and bool({*second[2:]} - {*first[2:]})
    )


def _is_block_of_numbers(rows: Rows, used: list[int]) -> bool:
    body = rows[has_index(rows) or bool(standing_out(rows)) :]
    if len(used) < 3:
        return hold_entries(body, (used[0], used[1]))
    words = words_by_column(body)
    numeric = [index for index in used if index not in words]
    if len(numeric) < 2 or (len(numeric) < 4 and len(used) - len(numeric) > 1):
        return False
    ends = numeric[0], numeric[1]
    if len(numeric) < len(used) and shared_names(body, *used[:2]) and used[0] in words:
        return False
    are_ids = are_whole(column_of(body, ends[0]) + column_of(body, ends[1]))
    if len(numeric) == len(used):
        is_wide = len(used) > 4 and (len(used) > len(body) or all(map(are_whole, body)))
        return hold_entries(body, ends) or not are_ids or is_wide
    if len(used) - len(numeric) > 1:
        return hold_entries(body, ends) and not _any_columns_meet(body, sorted(words))
    is_labelled = used[0] in words and (not are_ids or len(numeric) > 3 or not rows[0][0])
    return is_labelled or hold_entries(body, ends)


def _may_be_a_web(rows: Rows, used: list[int]) -> bool:
    """A matrix with words among its entries, or with more than one column of them."""
    body = rows[1:]
    names = column_of(body, used[0])
    if len(used) < 3 or len(body) < 2 or not are_distinct(names) or are_numbers(names):
        return False
    cells = [cell_at(row, index) for row in body for index in used[1:COMPARED]]
    is_sparse = sum(weight_in(cell) == 0 for cell in cells) > len(cells) / 8
    words = [i for i in used[:COMPARED] if not are_numbers(column_of(body, i))]
    return is_sparse and not any(shared_names(body, used[0], other) for other in words[1:])


def _describes_nodes(rows: Rows, used: list[int]) -> bool:
    """One column is a key, and the other holds labels, kinds or values."""
    body = rows[has_index(rows) or bool(standing_out(rows)) :]
    first, second = (column_of(body, index) for index in used[:2])
    if len(rows) < 3 or len(set(column_of(rows[1:], used[0]))) == 1:
        return False
    has_loop = loops(rows, used[0], used[1]) > 0
    if len(used) == 2 and counts_rows(first) and has_loop and 2 * len(set(second)) <= len(first):
        return True
    if len(used) == 2 and are_whole(first) and are_numbers(second) and not are_whole(second):
        return True
    is_keyed = are_distinct(first) or (len(used) == 2 and are_distinct(second))
    return is_keyed and not _any_columns_meet(rows, used)


def _may_have_two_sides(rows: Rows, used: list[int]) -> bool:
    ends, body = (used[0], used[1]), rows[1:]
    headings = [cell_at(rows[0], index) for index in ends]
    if not (set(ends) <= standing_out(rows) and shared_names(body, *ends)):
        return False
    has_loop = loops(body, *ends) > 0
    return are_two_kinds(*headings) or (has_loop and not counts_rows(column_of(body, ends[0])))
