"""Rows that give a node and then its neighbours, in SIF after the name of a relation."""

import re
from collections import Counter

from ..collector import Collector, cleaned, number
from ..options import Layout, Options, header_question, which_layout
from .cells import NumberedRows, Rows, are_distinct, are_whole, cell_at, column_of, nodes_in
from .first_rows import after_titles, has_index

_MOST_RELATIONS = 50


def recognised(numbered: list[tuple[int, list[str]]], spaced: bool) -> Layout | None:
    """One of the two layouts, if the first rows show it. If they only suggest one, ask."""
    rows = [row for _, row in numbered]
    start = after_titles(rows)
    if max(map(len, rows)) < 3 or has_index(rows[start:]):
        return None
    if _has_relations(rows):
        return _sif(rows, spaced)
    # Titles are narrower than the table, while a first node often has the most neighbours.
    # A line of sizes, as in Matrix Market, repeats its first number.
    are_titles = all(
        len(row) < len(rows[start]) or row[0] == cell_at(row, 1) for row in rows[:start]
    )
    start *= are_titles and not (_is_closed(rows) and are_distinct(rows[0]))
    rows, widths = rows[start:], Counter(len(row) for row in rows[start:])
    ends, extras = nodes_in(rows, (0, 1)), [cell for row in rows for cell in row[2:] if cell]
    are_ids, has_heads = are_whole(ends), are_distinct([row[0] for row in rows])
    if not extras or (not are_whole(extras) if are_ids else _are_values(extras, ends)):
        return None
    if len(widths) == 1:
        if not (has_heads and _is_closed(rows) and all(map(are_distinct, rows))):
            return None
        if _is_symmetric(rows):
            return Layout.NEIGHBOURS
        raise which_layout("Every column holds nodes.", rows, Layout.NEIGHBOURS, Layout.LINKS)
    may_be_weights = are_ids and max(widths) == 3 and 1 not in widths
    if has_heads and not may_be_weights and _is_closed(rows, partly=len(rows) > 1000):
        return Layout.NEIGHBOURS
    if has_heads or (not are_ids and 2 * sum(cell in ends for cell in extras) > len(extras)):
        line, row = max(numbered[start:], key=lambda own: len(own[1]))
        doubt = (
            f"Line {line:,} has {len(row)} columns where another has {min(widths)}. Rows may list "
            "neighbours, unless names contain the separator, which then need quotes."
        )
        raise which_layout(doubt, rows, Layout.NEIGHBOURS, *[Layout.LINKS] * may_be_weights)
    return None


def first_row(rows: Rows, options: Options) -> int:
    """Where the lists start, in a table that is known to hold them."""
    if options.header is not None:
        return int(options.header)
    later = {cell for row in rows[1:] for cell in row}
    if len(rows) > 2 and later.isdisjoint(rows[0]) and not are_whole(rows[0]):
        raise header_question(rows, rows[0], "headings")
    return 0


def read(
    rows: NumberedRows, sample: Rows, layout: Layout, found: Collector, *, is_guess: bool = False
) -> None:
    """Add the links. A guess at lists of neighbours stands only if every node has one row."""
    is_sif, count = layout is Layout.SIF, 0
    found.source += ", as SIF" if is_sif else ", as lists of neighbours"
    has_colons = all(re.match(r"[^:]+:(\s|$)", row[0]) for row in sample)  # As in `a: b, c`.
    heads, found.may_mirror = set(), not is_sif
    for _, row in rows:
        cells = [*row[0].split(":", 1), *row[1:]] if has_colons and row else row
        if names := list(filter(None, map(cleaned, cells))):
            found.node(names[0])
            heads.add(names[0])
            count += 1
            for neighbour in names[1 + is_sif :]:
                found.link(names[0], neighbour)
    if is_guess and not is_sif and not count == len(heads) == len(found.ids):
        doubt = "The rows differ in length, and seem to list neighbours."
        raise which_layout(doubt, sample, Layout.NEIGHBOURS)


def _has_relations(rows: Rows) -> bool:
    """Whether the second column holds a few words that are found nowhere else.

    They must repeat, unless the columns on either side of them share most names.
    """
    middle = column_of(rows, 1)
    others = {cell for row in rows for cell in (row[0], *row[2:])}
    words, heads = set(middle), {row[0] for row in rows if len(row) > 1}
    is_bridged = 2 * len(heads.intersection(column_of(rows, 2))) > len(heads)
    return (
        all(len(row) != 2 for row in rows)
        and len(words) <= min(_MOST_RELATIONS, max(1, len(middle) * (1 if is_bridged else 0.7)))
        and len(middle) > 1
        and words.isdisjoint(others)
        and all(number(word) is None and word != "=" for word in words)
        and not _are_values(column_of(rows, 2), Counter(row[0] for row in rows))
    )


def _sif(rows: Rows, spaced: bool) -> Layout | None:
    """It is SIF if the columns beside the relation share names, and the first row is no heading."""
    heads, targets = {row[0] for row in rows}, {cell for row in rows for cell in row[2:]}
    widths = {len(row) for row in rows} - {1}
    later = {cell for row in rows[1:] for cell in row}
    may_be_headed = len(rows[0]) > 1 and later.isdisjoint(rows[0])
    # A fourth column on every row is an attribute, or the second word of a name.
    is_plain = widths == {3} or (len(widths) > 1 and not _are_values([*targets], Counter(heads), 0))
    if heads & targets and is_plain and not may_be_headed and min(widths) == 3:
        return Layout.SIF
    if len(widths) == 1 and not (spaced and widths == {3}):
        return None
    doubt = "The second column holds a few repeated words, which may be relations and not nodes."
    raise which_layout(doubt, rows, Layout.SIF, Layout.LINKS)


def _are_values(cells: list[str], names: Counter[str], share: float = 0.5) -> bool:
    """Whether more than that share are numbers, among nodes that are named in words."""
    values = sum(cell not in names and number(cell) is not None for cell in cells)
    return not are_whole(names) and values > share * len(cells)


def _is_closed(rows: Rows, *, partly: bool = False) -> bool:
    """Whether every neighbour has a row of its own, or, in a file's first part, some have."""
    heads = {row[0] for row in rows}
    if partly:
        return any(cell_at(row, 2) in heads for row in rows) and are_distinct(max(rows, key=len))
    return all(cell in heads for row in rows for cell in row if cell)


def _is_symmetric(rows: Rows) -> bool:
    links = {(row[0], cell) for row in rows for cell in row[1:]}
    return all((target, source) in links for source, target in links)
