"""Telling a record of events from a network, a table of nodes or a list of nodes."""

import re

import numpy as np

from btw_core.errors import InputError
from btw_core.networks.offered import Column
from btw_core.networks.reading import AmbiguousFileError
from btw_core.networks.reading.tables.cells import meeting_columns
from btw_core.networks.reading.tables.headings import endpoint_pairs, is_key

from .dates import holds_dates, holds_years
from .floor import LEAST_EVENTS
from .reading import likely_columns
from .table import FIRST_ROWS, Table, read_table

_EVENTS = re.compile(r"outage|blackout|incident|event|lost|loss|affected|damage|interrupt", re.I)
_WHEN = re.compile(r"date|datum|year|jahr|time|start|begin|began|when", re.I)
_SHEETS_TRIED = 3


def looks_like_record(data: bytes, name: str = "", sheet: str | None = None) -> bool:
    """From its first rows. In doubt it says no, and a file's name counts only as a hint."""
    try:
        table = read_table(data, sheet, FIRST_ROWS)
    except AmbiguousFileError as error:
        sheets = error.choices[:_SHEETS_TRIED] if error.needs == "sheet" and not sheet else []
        return any(looks_like_record(data, name, own) for own in sheets)
    except InputError:
        return False
    if not (sizes := likely_columns(table)):
        return False
    names_events = bool(_EVENTS.search(" ".join([name, *(own.heading for own in sizes)])))
    if len(table.columns) == 1:
        return not is_key(sizes[0].heading) and (names_events or _is_skewed(sizes[0]))
    times = [own for own in table.columns.values() if holds_dates(own) or holds_years(own)]
    if not table.has_headings:
        return len(table.columns) == 2 and any(map(holds_dates, times))
    is_dated = any(_WHEN.search(own.heading) for own in times)
    is_of_events = names_events or any(own.heading == next(iter(table.columns)) for own in times)
    return is_dated and is_of_events and not _holds_links(table, times, sizes)


def _is_skewed(column: Column) -> bool:
    """Sizes of events are, and nodes' numbers are not."""
    sizes = column.numbers().values
    sizes = sizes[sizes > 0]
    return len(sizes) >= LEAST_EVENTS and bool(sizes.mean() > 1.5 * np.median(sizes))


def _holds_links(table: Table, times: list[Column], sizes: list[Column]) -> bool:
    """Links may have dates too."""
    others = [own for own in table.columns.values() if own not in times]
    names = [own.cells() for own in others if own not in sizes][:8]
    rows = [list(row) for row in zip(*names, strict=True)]
    return bool(
        endpoint_pairs([own.heading for own in others]) or meeting_columns(rows, range(len(names)))
    )
