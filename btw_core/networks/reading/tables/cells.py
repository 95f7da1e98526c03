"""What a table's cells and columns hold."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..collector import number

Rows = list[list[str]]
# A row's line in the file, and its cells.
NumberedRows = Iterator[tuple[int, list[str]]]

NO_LINK = frozenset(("", "0", "0.0", "-", "NA", "NaN", "nan", "FALSE", "False", "false"))
_LINK = frozenset(("1", "1.0", "x", "X", "TRUE", "True", "true"))
_COMPLEX = re.compile(r"\(?([-+]?\d[-+\d.eE ]{0,60})\*?(?:[ijIJ]|im)\)?")
_FORTRAN = re.compile(r"([-+]?\d*\.\d*)[dD]([-+]?\d+)")
# How Excel stores a control character, such as the carriage return of a pasted line.
EXCEL_ESCAPE = re.compile(r"_x00[01][0-9A-F]_")
SPREADSHEET_ERRORS = frozenset(
    ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!")
)
SKIPPED_ERRORS = "Cells with an error such as #N/A, skipped"


def cell_at(row: list[str], index: int) -> str:
    """A cell, or nothing past the end of a short row."""
    return row[index] if index < len(row) else ""


def column_of(rows: Rows, index: int) -> list[str]:
    """The cells of a column that hold anything."""
    return [cell for row in rows if (cell := cell_at(row, index))]


def filled_columns(rows: Rows) -> list[int]:
    """The columns that hold anything."""
    return sorted({index for row in rows for index, cell in enumerate(row) if cell})


def loops(rows: Rows, first: int, second: int) -> int:
    """How many rows have the same cell in both columns."""
    return sum(cell_at(row, first) == cell_at(row, second) for row in rows)


def nodes_in(rows: Rows, columns: tuple[int, int]) -> Counter[str]:
    """How often each name occurs in two columns."""
    return Counter(column_of(rows, columns[0]) + column_of(rows, columns[1]))


def shared_names(rows: Rows, first: int, second: int) -> int:
    """How many names occur in both columns. A row that repeats its own name is no evidence."""
    rows = [row for row in rows if cell_at(row, first) != cell_at(row, second)]
    names = ({cell.removesuffix(".0") for cell in column_of(rows, i)} for i in (first, second))
    return len(set.intersection(*names))


def overlap(rows: Rows, first: int, second: int) -> float:
    """The share of two columns' names that occur in both, which is high for a link's ends."""
    return shared_names(rows, first, second) / max(1, len(nodes_in(rows, (first, second))))


def meeting_columns(rows: Rows, columns: Sequence[int]) -> list[tuple[int, int]]:
    """The pairs of these columns that share several names, and a good part of all theirs."""
    pairs = combinations(columns, 2)
    return [pair for pair in pairs if overlap(rows, *pair) > 0.25 and shared_names(rows, *pair) > 2]


def are_numbers(cells: Sequence[str]) -> bool:
    """Whether there are cells, and all are numbers."""
    return bool(cells) and all(number(cell) is not None for cell in cells)


def are_whole(cells: Iterable[str]) -> bool:
    """Whether all are whole numbers, as ids are."""
    return all((value := number(cell)) is not None and value.is_integer() for cell in cells)


def are_distinct(cells: Sequence[str]) -> bool:
    """Whether no cell repeats."""
    return len(set(cells)) == len(cells)


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether a column goes up by one in each row."""
    return all(cell.isdecimal() and len(cell) < 10 for cell in cells) and all(
        int(cell) == int(cells[0]) + row for row, cell in enumerate(cells)
    )


def weight_in(cell: str) -> float | None:
    """A matrix's entry, or `None` if the cell cannot be one."""
    if cell in NO_LINK or cell in _LINK:
        return float(cell in _LINK)
    if (value := number(cell.removesuffix("%"))) is not None:
        return value
    if parts := _COMPLEX.fullmatch(cell):  # As in a grid's admittance matrix.
        with suppress(ValueError):
            return abs(complex(parts[1].replace(" ", "") + "j"))
    return number("e".join(parts.groups())) if (parts := _FORTRAN.fullmatch(cell)) else None


def words_by_column(rows: Rows) -> Counter[int]:
    """How many cells of each column cannot be a matrix's entry."""
    return Counter(i for row in rows for i, cell in enumerate(row) if weight_in(cell) is None)


def entry(cell: str, line: int) -> float:
    """A matrix's entry, from a cell that must be one."""
    weight = weight_in(cell.strip())
    if weight is None:
        raise InputError(f"Line {line:,} of the matrix holds {quoted(cell)}, which is no number.")
    return weight


def hold_entries(rows: Rows, columns: tuple[int, int]) -> bool:
    """Whether two columns of numbers are more like a matrix's than like the ends of links."""
    values = nodes_in(rows, columns)
    zeros = sum(cell_at(row, columns[0]) == cell_at(row, columns[1]) in NO_LINK for row in rows)
    is_degenerate = len(values) <= 2 or zeros > max(1, len(rows) / 10)
    return len(rows) > 2 and is_degenerate and all(weight_in(v) is not None for v in values)
