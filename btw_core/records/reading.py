"""Reading a record of events as people keep it."""

import os
import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np

from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.networks import sample
from btw_core.networks.column_names import heading_named, in_quotes
from btw_core.networks.numerals import is_blank, numbers_in
from btw_core.networks.offered import Column
from btw_core.networks.reading.plain_table import bytes_of
from btw_core.networks.reading.tables.cells import counts_rows
from btw_core.networks.reading.tables.headings import squashed
from btw_core.parameters import quoted

from .dates import holds_dates, holds_years, span_of
from .record import Record
from .table import Table, is_amount, number_and_unit, read_table

# Headings of numbers that are no sizes.
_LABELS = re.compile(
    r"(event|outage|incident|record|row)?(id|no|nr|index)|obs|month|day|week|hour|quarter"
    r"|lat(itude)?|lo?ng?|longitude|zip(code)?|postcode"
)
_SAMPLED = 200


class ColumnInDoubt(InputError):
    """Several columns could hold the sizes. `choices` has their headings."""

    def __init__(self, message: str, choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.choices = list(choices)


def read_record(
    source: str | os.PathLike[str], column: str | None = None, sheet: str | None = None
) -> Record:
    r"""Read a record of past events: one column of numbers, or a table in CSV or Excel.

    Titles, a row of units, blanks and zeros are allowed. Any dates give the years that the record
    covers. docs/records.md has the details.

    Parameters
    ----------
    source : str or path-like
        The file, of at most 50 MB and a million rows.
    column : str, optional
        The heading of the sizes, or their column's number from 1. It is needed if several columns
        could hold them.
    sheet : str, optional
        The name of the workbook's sheet to read.

    Returns
    -------
    Record
        The sizes above 0, with their unit and years where the file gives them.

    Raises
    ------
    InputError
        If the file cannot be read or has no sizes. If the column or the sheet is in doubt, the
        error's `choices` lists the likely ones.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from btw_core import read_record
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "outages.csv")
    ...     _ = path.write_text("Year;Load lost (MW)\n2019;310,5\n2020;\n2023;1200\n")
    ...     record = read_record(path)
    >>> record.sizes.tolist(), record.unit, record.years
    ([310.5, 1200.0], 'MW', 5)
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give the record as the path of a file, not {quoted(source)}.")
    return record_from_bytes(bytes_of(source), Path(source).name, column, sheet)


def record_from_bytes(
    data: bytes, name: str, column: str | None = None, sheet: str | None = None
) -> Record:
    """The record in a file's bytes. A doubt about the sheet raises `AmbiguousFileError`."""
    table = read_table(data, sheet)
    chosen = _only_likely(table) if column is None else _named(table, str(column))
    sizes, unit, remarks = _sizes_in(chosen, table.lines)
    span = span_of([own for own in table.columns.values() if own is not chosen])
    return Record(
        sizes,
        span.years if span else None,
        name,
        chosen.heading if table.has_headings else "",
        unit or table.units.get(chosen.heading, ""),
        (*table.remarks, *remarks, *([span.remark] if span else [])),
    )


@cache
def sample_record() -> Record:
    """The made-up grid's made-up outages, which scripts/sample_record.py writes."""
    data = (files(sample) / "outages.csv").read_bytes()
    return record_from_bytes(data, "Made-up outages of the sample grid")


def likely_columns(table: Table) -> list[Column]:
    """The columns of numbers, but for dates, row numbers and the like."""
    numeric = [own for own in table.columns.values() if _holds_amounts(own)]
    if len(table.columns) == 1:
        return numeric
    return [own for own in numeric if not (_is_label(own) or holds_dates(own) or holds_years(own))]


def _holds_amounts(column: Column) -> bool:
    cells = [cell for cell in column.cells() if not is_blank(cell)]
    cells = cells[:: len(cells) // _SAMPLED + 1]
    return 4 * sum(map(is_amount, cells)) >= len(cells) > 0  # A size may often be "unknown".


def _is_label(column: Column) -> bool:
    cells = [cell for cell in column.cells() if cell]
    is_counter = len(cells) > 2 and counts_rows(cells[:_SAMPLED])
    return is_counter or bool(_LABELS.fullmatch(squashed(column.heading)))


def _only_likely(table: Table) -> Column:
    likely = likely_columns(table)
    if len(likely) == 1:
        return likely[0]
    if not likely:
        raise InputError(
            f"None of the columns {in_quotes(table.columns, 8)} holds sizes of events."
        )
    headings = [own.heading for own in likely]
    raise ColumnInDoubt(
        f"Several columns could hold the sizes: {in_quotes(headings, 8)}.", headings
    )


def _named(table: Table, name: str) -> Column:
    if name not in table.columns and name in table.by_number:
        name = table.by_number[name]
    return table.columns[heading_named(name, table.columns, "in the record")]


def _sizes_in(column: Column, lines: list[int]) -> tuple[Floats, str, list[str]]:
    """The sizes above 0, any unit that is written beside them, and remarks."""
    written, name = column.cells(), quoted(column.heading)
    parts = {cell: number_and_unit(cell) for cell in set(written)}
    if len(units := sorted({unit for _, unit in parts.values() if unit})) > 1:
        raise InputError(f"The column {name} mixes the units {in_quotes(units)}.")
    cells, remarks = [parts[cell][0] for cell in written], []
    if mark := _thousands_mark(cells):
        cells = [cell.replace(mark, "") for cell in cells]
        remarks.append(f"A size such as 1{mark}234 was read as 1234.")
    values, words, unclear = numbers_in(cells, point_is_decimal=column.point_is_decimal)
    if len(unclear):
        raise InputError(
            f"Line {lines[unclear[0]]:,} has {quoted(written[unclear[0]])}, whose mark could be "
            "for thousands or for decimals; write the sizes without marks for thousands."
        )
    if not (values > 0).any():
        raise InputError(f"The column {name} has no number above 0.")
    last = np.flatnonzero(~np.isnan(values))[-1]
    for row in words.tolist():
        # To skip “>5000” would lose just the events that matter. Footnotes may hold anything.
        if re.search(r"\d", cells[row]) and (row < last or len(cells[row].split()) < 3):
            raise InputError(
                f"Line {lines[row]:,} has {quoted(written[row])} where a size belongs."
            )
    left_out = {
        "blank": np.isnan(values).sum() - len(words),
        "with words": len(words),
        "zero": (values == 0).sum(),
        "negative": (values < 0).sum(),
    }
    if counts := ", ".join(f"{count:,} {kind}" for kind, count in left_out.items() if count):
        remarks.append(f"Rows without a size were left out: {counts}.")
    return values[values > 0], "".join(units), remarks


def _thousands_mark(cells: list[str]) -> str:
    """Among whole numbers below 1,000, a mark that always has three digits after it groups them."""
    numbers = [cell for cell in cells if cell[:1].isdigit()]
    marked = [cell for cell in numbers if not (cell.isdigit() and len(cell) < 4)]
    for mark in ",." if marked and len(numbers) - len(marked) > 2 else "":
        if all(re.fullmatch(rf"[1-9]\d{{0,2}}([{mark}]\d{{3}})+", cell) for cell in marked):
            return mark
    return ""
