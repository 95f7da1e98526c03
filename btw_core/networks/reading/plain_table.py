"""The rows of a table that is not a network, such as a table of nodes or a list of changes."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from btw_core.errors import InputError

from . import foreign
from .archive import chosen_member
from .collector import Collector, cleaned
from .formats import delimited, json_graphs, workbook, xml_graphs
from .limits import MOST_BYTES
from .options import Options
from .tables.cells import NumberedRows
from .unpacking import decoded, unpacked


class PlainTable(NamedTuple):
    """Rows that hold anything, tidied and without empty cells at their ends."""

    rows: NumberedRows
    remarks: list[str]
    may_have_decimal_commas: bool


def bytes_of(path: str | os.PathLike[str]) -> bytes:
    """A file's content, read no further than shows that it is too large."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from error


def plain_table(
    data: bytes,
    sheet: str | None = None,
    split: Callable[[str, Collector], NumberedRows] = delimited.plain_rows,
) -> PlainTable:
    """From text or a workbook, packed or not. `split` cuts text into rows."""
    found, data = Collector(), unpacked(data)
    if not workbook.recognises(data):
        foreign.refuse_binary(data)
        data = unpacked(chosen_member(data, Options(), found))
    if workbook.recognises(data):
        rows = workbook.plain_rows(data, Options(sheet=sheet), found)
    else:
        foreign.refuse_binary(data)
        text = decoded(data, found.remarks)
        if xml_graphs.recognises(text) or json_graphs.recognises(text):
            raise InputError("The file is XML or JSON, and not a table; save it as CSV or .xlsx.")
        rows = split(text, found)
    return PlainTable(_tidied(rows), found.remarks, found.link_columns.may_have_decimal_commas)


def _tidied(rows: NumberedRows) -> NumberedRows:
    for line, row in rows:
        row = [cleaned(cell) for cell in row]
        while row and not row[-1]:
            row.pop()
        if row:
            yield line, row
