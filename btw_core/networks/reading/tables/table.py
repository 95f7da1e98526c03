"""Decide what a table holds, and have it read as that."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from btw_core.errors import InputError

from ..collector import Collector, Guess, cleaned
from ..options import Layout, Options, corner_of, which_layout
from . import doubts, links, matrix, matrix_layout, neighbours
from .cells import NumberedRows, Rows
from .columns import Columns, chosen_columns, guessed_columns, named_columns, past_units
from .first_rows import after_titles, has_index, with_corner

_SAMPLE_CELLS = 100_000
_MATRICES = (Layout.MATRIX, Layout.MATRIX_BY_POSITION, Layout.TWO_SIDED_MATRIX)


class Dialect(NamedTuple):
    """What a text file shows of its table, beyond the cells."""

    spaced: bool = False  # Cells were split at spaces.
    like_prose: bool = False  # At spaces, or at a comma and a space.
    has_row_names: bool = False  # Its rows are numbered in quotes, as R does it.
    declared: Layout | None = None  # Its comments say that it is a list of links of this kind.


def sample_of(rows: Iterable[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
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
    rows: NumberedRows,
    height: int,
    options: Options,
    found: Collector,
    dialect: Dialect = Dialect(),  # noqa: B008
) -> Columns | None:
    """Return the ends' columns, if it is a list of links. `height` rows hold anything."""
    numbered, found.has_choices = sample_of(rows), True
    sample: Rows = [row for _, row in numbered]
    if not sample:
        raise InputError("The file has no rows of data.")
    found.first_rows = corner_of(sample[after_titles(sample) :])
    layout = options.layout or dialect.declared or (Layout.LINKS if options.columns else None)
    if options.review and not options.layout:
        raise which_layout("What does this table hold?", found.first_rows)

    def rows_from(start: int) -> NumberedRows:
        return chain(numbered[start:], rows)

    if layout in _MATRICES:
        place = matrix_layout.chosen(sample, options.header)
        matrix.read(rows_from(place.start), place, layout, found)
        return None
    if layout in (Layout.NEIGHBOURS, Layout.SIF):
        start = neighbours.first_row(sample, options)
        neighbours.read(rows_from(start), sample[start:], layout, found)
        return None

    headed = with_corner(sample)
    if options.columns:
        columns = chosen_columns(headed, options)
    elif dialect.declared:
        columns = Columns(0, (0, 1))
    elif layout:
        columns = named_columns(headed) or guessed_columns(headed, height, options)
    elif recognised := matrix_layout.recognised(sample, headed, height):
        matrix.read(rows_from(recognised.start), recognised, None, found)
        return None
    elif named := named_columns(headed):
        columns = named
    else:
        body = headed[after_titles(headed) :]
        doubts.check_is_not_nodes(body)
        may_be_lists = sample[0][0] and not has_index(headed)
        if may_be_lists and (lists := neighbours.recognised(numbered, dialect.spaced)):
            neighbours.read(rows_from(0), sample, lists, found, is_guess=True)
            return None
        doubts.check_is_links(body, height, dialect.spaced)
        columns = guessed_columns(headed, height, options)
        found.guess = Guess(sample[columns.start :], columns.ends, dialect.like_prose)
    if headed is not sample and not (options.columns or dialect.has_row_names):
        doubts.check_row_names(headed)
    columns = past_units(sample, columns)
    if not layout:
        doubts.check_one_name_a_cell(sample[columns.start :], columns.ends)
    links.read(rows_from(columns.start), sample, columns, layout, found, spaced=dialect.spaced)
    is_settled = columns.start or dialect.spaced or layout or options.header is not None
    if not is_settled and numbered[0][0] == 1:
        found.remarks += doubts.about_first_link(sample)
    return columns
