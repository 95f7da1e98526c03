"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from btw_core.errors import InputError
from btw_core.parameters import quoted

from . import table
from .collector import Collector
from .limits import MOST_BYTES, check_bytes
from .options import AmbiguousFileError, Options
from .table_layout import Rows, named_layout

# A few bytes of a sheet can declare a far-off cell, and the library fills in all before it.
_MOST_CELLS = MOST_BYTES // 2
_MOST_ROWS = 2**20


def read(data: bytes, options: Options, found: Collector) -> None:
    """Add the links on the sheet that holds them."""
    try:
        sheets = _sheets(data)
    except InputError:
        raise
    except Exception as error:  # The library raises whatever its parsers do.
        raise InputError("The file is a zip archive, but not a sound .xlsx workbook.") from error
    name = _chosen(sheets, options)
    found.source = f"The sheet {quoted(name)} of a workbook"
    if len(sheets) > 1:
        found.remarks.append(f"Other sheets ignored: {len(sheets) - 1}.")
    table.read(iter(sheets[name]), len(sheets[name]), options, found)


def _sheets(data: bytes) -> dict[str, list[tuple[int, list[str]]]]:
    # Imported here because it is slow to load and few files need it.
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(entry.file_size for entry in archive.infolist()), "unpacks to")
        for entry in archive.infolist():
            with archive.open(entry) as part:
                if b"<!ENTITY" in part.read(entry.file_size + 1).replace(b"\0", b""):
                    raise InputError("The workbook declares XML entities, which are never read.")
    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheets, cells = {}, 0
        for sheet in book.worksheets:
            rows = []
            for line, values in enumerate(_values(sheet), 1):
                cells += len(values) + 10
                if cells > _MOST_CELLS or line > _MOST_ROWS:
                    raise InputError(
                        f"The workbook spans more than the limit of {_MOST_CELLS:,} cells."
                    )
                if values.count(None) < len(values):
                    rows.append((line, _texts(values)))
            if rows := [(line, row) for line, row in rows if not row[0].startswith("# ")]:
                sheets[sheet.title] = rows
    return sheets


def _values(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # Exporters often declare them wrongly.
    return map(tuple, sheet.iter_rows(values_only=True))


def _texts(values: tuple[object, ...]) -> list[str]:
    whole = (int(v) if isinstance(v, float) and v.is_integer() else v for v in values)
    return ["" if value is None else str(value) for value in whole]


def _chosen(sheets: dict[str, list[tuple[int, list[str]]]], options: Options) -> str:
    if not sheets:
        raise InputError("The workbook is empty.")
    if options.sheet is not None:
        if options.sheet not in sheets:
            raise InputError(f"The workbook has no sheet {quoted(options.sheet)} with data.")
        return options.sheet
    samples = {
        name: [row for _, row in table.sample_of(iter(rows[:50]))] for name, rows in sheets.items()
    }
    tables = [name for name, rows in samples.items() if any(len(row) > 1 for row in rows)]
    candidates = (
        [name for name in tables if _names_ends(samples[name])] or tables or list(sheets)[:1]
    )
    if len(candidates) > 1:
        listed = ", ".join(map(quoted, candidates[:8]))
        raise AmbiguousFileError(
            f"Several sheets could hold the links: {listed}.", "sheet", [candidates]
        )
    return candidates[0]


def _names_ends(rows: Rows) -> bool:
    try:
        return named_layout(rows) is not None
    except AmbiguousFileError:
        return True
