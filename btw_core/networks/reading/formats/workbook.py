"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from btw_core.errors import InputError
from btw_core.parameters import quoted

from ..archive import zip_names
from ..collector import Collector
from ..foreign import refusal
from ..limits import MOST_BYTES
from ..lines import faults_as
from ..options import AmbiguousFileError, Options, chosen, listed
from ..tables import table
from ..tables.cells import (
    EXCEL_ESCAPE,
    SKIPPED_ERRORS,
    SPREADSHEET_ERRORS,
    NumberedRows,
    Rows,
    cell_at,
)
from ..tables.columns import named_columns

# A few bytes of a sheet can declare a far-off cell, and the library fills in all before it.
_MOST_CELLS = MOST_BYTES // 2
_MOST_ROWS = 2**20
# openpyxl's streaming mode reports neither of these.
_MERGED = re.compile(rb"mergeCell ref=.([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*+(?:<v ?/>|<v></v>)?\s*+</c>")


class _Sheet(NamedTuple):
    rows: dict[int, list[str]]  # By line.
    xml: bytes


def recognises(data: bytes) -> bool:
    """Any Office document, so that other kinds can be refused by name."""
    return "[Content_Types].xml" in zip_names(data)


def read(data: bytes, options: Options, found: Collector) -> None:
    """Add the links on the sheet that holds them."""
    sheets = _opened(data)
    if options.sheet is None and {"bus", "dtypes"} <= sheets.keys():
        raise refusal("a pandapower workbook, with its links on several sheets; use its to_json")
    name = chosen("sheet", options, list(sheets), _likely(sheets), "sheets with data")
    found.source = f"The sheet {quoted(name)} of a workbook"
    found.count("Other sheets ignored", len(sheets) - 1)
    rows, xml = sheets[name]
    found.count(SKIPPED_ERRORS, _blank_errors(rows))
    found.count("Cells filled from the merged cell above them", _fill_down(rows, xml))
    uncalculated = len(_UNCALCULATED.findall(xml))
    found.count("Formulas without a value, skipped", uncalculated)
    try:
        table.read(iter(rows.items()), len(rows), options, found)
    finally:
        if uncalculated and not found.links:
            raise InputError(
                "The sheet's formulas have no values; open it in a spreadsheet and save it."
            )


def plain_rows(data: bytes, options: Options, found: Collector) -> NumberedRows:
    """The rows of the sheet that holds a table, but not one of links."""
    sheets = _opened(data)
    samples = _samples(sheets)
    tables = [name for name, rows in samples.items() if sum(len(row) > 1 for row in rows) > 1]
    likely = [name for name in tables if not _names_ends(samples[name])] or tables or [*sheets][:1]
    if options.sheet is None and len(likely) > 1:
        message = f"Several sheets could hold the table: {listed([*map(quoted, likely)], 8)}."
        raise AmbiguousFileError(message, "sheet", [likely], likely)
    name = chosen("sheet", options, list(sheets), likely, "sheets with data")
    found.remarks += [f"The table is the sheet {quoted(name)}."] * (len(sheets) > 1)
    rows, xml = sheets[name]
    found.count(SKIPPED_ERRORS, _blank_errors(rows))
    found.count("Cells filled from the merged cell above them", _fill_down(rows, xml))
    found.count("Formulas without a value, skipped", len(_UNCALCULATED.findall(xml)))
    return iter(rows.items())


def _opened(data: bytes) -> dict[str, _Sheet]:
    # The library raises whatever its parsers do.
    with faults_as("The file is a zip archive, but not a sound .xlsx workbook.", Exception):
        _check_parts(data)
        sheets = _sheets(data)
    if not sheets:
        raise InputError("The workbook is empty, or holds only formulas without their values.")
    return sheets


def _check_parts(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in archive.namelist()):
            raise refusal("an Office file but no .xlsx workbook; save the links as .xlsx or CSV")
        for entry in archive.infolist():
            with archive.open(entry) as part:
                content = part.read(entry.file_size + 1).replace(b"\0", b"")
            if b"<!ENTITY" in content:
                raise InputError("The workbook declares XML entities, which are never read.")
            if entry.filename == "xl/workbook.xml" and b"purl.oclc.org/ooxml" in content:
                raise refusal("a Strict Open XML workbook; save it as an ordinary .xlsx, or CSV")


def _sheets(data: bytes) -> dict[str, _Sheet]:
    # Imported here because it is slow to load and few files need it.
    from openpyxl.reader.excel import ExcelReader

    with warnings.catch_warnings(action="ignore"):
        reader: Any = ExcelReader(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        reader.read()
        parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        sheets, cells = {}, 0
        for sheet in reader.wb.worksheets:
            rows = {}
            sheet.reset_dimensions()  # Exporters often declare them wrongly.
            for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                cells += len(values) + 10
                _check_span(cells, line)
                if values.count(None) < len(values) and not str(values[0]).startswith("# "):
                    rows[line] = _texts(values)
            if rows:
                sheets[sheet.title] = _Sheet(rows, reader.archive.read(parts[sheet.title]))
    return sheets


def _check_span(cells: int, line: int = 0) -> None:
    if cells > _MOST_CELLS or line > _MOST_ROWS:
        raise InputError(f"The workbook spans more than the limit of {_MOST_CELLS:,} cells.")


def _blank_errors(rows: dict[int, list[str]]) -> int:
    count = 0
    for row in rows.values():
        if not SPREADSHEET_ERRORS.isdisjoint(row):
            count += sum(cell in SPREADSHEET_ERRORS for cell in row)
            row[:] = ["" if cell in SPREADSHEET_ERRORS else cell for cell in row]
    return count


def _fill_down(rows: dict[int, list[str]], xml: bytes) -> int:
    """Only downwards: a title that is merged across the columns stays one cell."""
    from openpyxl.utils import column_index_from_string

    count = spanned = 0
    for letters, top, bottom in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode()) - 1
        if not (value := cell_at(rows.get(int(top), []), column)):
            continue
        lines = range(int(top) + 1, int(bottom) + 1)
        _check_span(spanned := spanned + len(lines) * (column + 1))
        for row in filter(None, map(rows.get, lines)):
            row += [""] * (column + 1 - len(row))
            row[column], count = value, count + 1
    return count


def _texts(values: Iterable[object]) -> list[str]:
    whole = (int(v) if isinstance(v, float) and v.is_integer() else v for v in values)
    return ["" if value is None else EXCEL_ESCAPE.sub("", str(value)) for value in whole]


def _samples(sheets: dict[str, _Sheet]) -> dict[str, Rows]:
    return {
        name: [row for _, row in table.sample_of(islice(sheet.rows.items(), 50))]
        for name, sheet in sheets.items()
    }


def _likely(sheets: dict[str, _Sheet]) -> list[str]:
    samples = _samples(sheets)
    tables = [name for name, rows in samples.items() if any(len(row) > 1 for row in rows)]
    return [name for name in tables if _names_ends(samples[name])] or tables or list(sheets)[:1]


def _names_ends(rows: Rows) -> bool:
    try:
        return named_columns(rows) is not None
    except AmbiguousFileError:
        return True
