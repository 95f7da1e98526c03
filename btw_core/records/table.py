"""A record's file as columns, under whatever titles, headings and units it has."""

import re
from dataclasses import dataclass
from itertools import chain, islice

from btw_core.errors import InputError
from btw_core.networks.gathering import ColumnGatherer, distinct_headings
from btw_core.networks.numerals import is_blank, is_numeral
from btw_core.networks.offered import MOST_COLUMNS, Column
from btw_core.networks.reading.collector import Collector
from btw_core.networks.reading.formats import delimited
from btw_core.networks.reading.lines import lines_of
from btw_core.networks.reading.plain_table import plain_table
from btw_core.networks.reading.tables.cells import NumberedRows, Rows, cell_at, counts_rows
from btw_core.networks.reading.tables.first_rows import with_corner
from btw_core.networks.reading.tables.headings import is_total

from .dates import is_date
from .units import KNOWN_UNIT, symbol_of, unit_in

MOST_ROWS = 1_000_000
FIRST_ROWS = 300
_BATCH = 4096
_UNIT_CELL = re.compile(rf"{KNOWN_UNIT}|[(\[].*[)\]]|[dmy]+([-/.][dmy]+)+.*|-|", re.I)
# Cells that stand for a number, and so are no headings.
_VAGUE = re.compile(
    r"(about|approx\.?|ca?\.|over|under|[<>~≈≥≤]=?) ?\d.*|[\d.,]+[+*?]|-?inf(inity)?|unknown", re.I
)
_WITH_UNIT = re.compile(
    rf"(?P<sign>[€$£]?) ?(?P<number>[^a-z€$£]+?) ?(?P<unit>{KNOWN_UNIT})?", re.I
)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns without a heading go by their number."""

    columns: dict[str, Column]
    units: dict[str, str]  # By heading.
    by_number: dict[str, str]  # The headings, from "1".
    lines: list[int]  # Each row's line in the file.
    has_headings: bool
    remarks: list[str]


def read_table(data: bytes, sheet: str | None = None, rows_wanted: int | None = None) -> Table:
    """Rows of totals and repeated headings are left out."""
    rows, remarks, may_have_decimal_commas = plain_table(data, sheet, _split)
    first = list(islice(rows, FIRST_ROWS))
    start = _first_row_of_data(top := [row for _, row in first])
    titles, unit_row = _headings_and_units(top[:start], top[start:])
    width = len(titles) or max(map(len, top[start:]))
    headings = distinct_headings(titles, range(width))
    gatherer, lines, totals = ColumnGatherer(), list[int](), 0
    gatherer.may_have_decimal_commas = may_have_decimal_commas
    body = islice(chain(first[start:], rows), rows_wanted)
    while batch := list(islice(body, _BATCH)):
        for line, row in batch:
            if len(row) > width and any(map(is_numeral, row)):
                raise InputError(
                    f"Line {line:,} has {len(row)} columns where the table has {width}; put quotes "
                    "around any text or number that contains the separator."
                )
        totals += len(sums := {line for line, row in batch if _is_total(row)})
        batch = [(line, row) for line, row in batch if line not in sums and row != titles]
        gatherer.add_rows(len(lines), [row for _, row in batch], headings)
        lines += [line for line, _ in batch]
        if len(lines) > MOST_ROWS:
            raise InputError(f"The record has more than the limit of {MOST_ROWS:,} rows.")
    remarks += [f"Rows of totals, skipped: {totals:,}."] * bool(totals)
    remarks += [f"Only the first {MOST_COLUMNS} columns were read."] * (width > MOST_COLUMNS)
    units = {
        heading: symbol_of(cell_at(unit_row, index).strip("-")) or unit_in(heading)
        for index, heading in headings.items()
    }
    columns = {own.heading: own for own in gatherer.columns(len(lines))}
    by_number = {str(index + 1): heading for index, heading in headings.items()}
    return Table(columns, units, by_number, lines, bool(titles), remarks)


def number_and_unit(cell: str) -> tuple[str, str]:
    """The parts of a cell such as `300 MW` or `€1,200`. Any other cell stays whole."""
    is_plain = cell[:1].isdigit() and cell[-1].isdigit()
    found = _WITH_UNIT.fullmatch(cell) if len(cell) < 60 and not is_plain else None
    if found and (unit := found["sign"] or found["unit"]) and is_numeral(found["number"]):
        return found["number"], symbol_of(unit)
    return cell, ""


def is_amount(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return is_numeral(number_and_unit(cell)[0])


def _is_total(row: list[str]) -> bool:
    """Its first cell says so. Further along, `Total` may be the kind of blackout."""
    return is_total(next(filter(None, row)))


def _split(text: str, found: Collector) -> NumberedRows:
    """A lone column is not cut at its decimal commas, or at the spaces in its heading."""
    lines = ((line, _bare(own)) for line, own in enumerate(lines_of(text), 1))
    lines = ((line, own) for line, own in lines if own and not own.startswith("#"))
    first = list(islice(lines, FIRST_ROWS))
    if not _is_one_column([own for _, own in first]):
        return delimited.plain_rows(text, found)
    return ((line, [own]) for line, own in chain(first, lines))


def _bare(line: str) -> str:
    return line.strip(" \t,;|").strip('"')


def _is_one_column(lines: list[str]) -> bool:
    """`2004,350` is one number, unless the heading is cut too or years or row numbers lead."""
    numbers = [line for line in lines if is_amount(line)]
    others = [line for line in lines if re.match(r"[-+]?\d", line) and not is_amount(line)]
    if len(numbers) <= 4 * len(others):
        return False
    heading = lines[lines.index(numbers[0]) - 1] if lines[0] != numbers[0] else ""
    pairs = [re.split("[, ]", line) for line in numbers]
    if 2 * sum(len(pair) == 2 for pair in pairs) <= len(pairs):
        return True
    leading = [pair[0] for pair in pairs]
    are_years = all(re.fullmatch(r"(19|20)\d\d", own) for own in leading)
    is_cut = re.search(r"\S,\S", heading) and all("," in line for line in numbers)
    return not (is_cut or are_years or (len(leading) > 2 and counts_rows(leading)))


def _kind(cell: str) -> str:
    if is_amount(cell) or _VAGUE.fullmatch(cell):
        return "number"
    return "date" if is_date(cell) else ""


def _first_row_of_data(rows: Rows) -> int:
    """The first with numbers and dates where the later rows have them, and no heading below it."""
    later, kinds = rows[len(rows) // 2 :][:50], dict[int, str]()
    for index in range(min(max(map(len, rows), default=0), MOST_COLUMNS)):
        own = [_kind(cell) for row in later if not is_blank(cell := cell_at(row, index))]
        if own and 4 * own.count(kind := max("number", "date", key=own.count)) >= len(own):
            kinds[index] = kind

    def cells_of(row: list[str]) -> list[str]:
        return [cell_at(row, index) for index in kinds]

    def is_heading(row: list[str]) -> bool:
        return len(row) > 1 and not any(is_blank(cell) or _kind(cell) for cell in cells_of(row))

    for index, row in enumerate(rows):
        is_note = row[0].endswith(":") or (index < 10 and any(map(is_heading, rows[index:][1:4])))
        is_like_data = any(_kind(cell_at(row, own)) == kind for own, kind in kinds.items())
        if is_like_data and not (is_note and not any(map(is_heading, rows[:index][-2:]))):
            # Rows without a size may stand between it and the headings.
            filled = [own for own in range(index) if not all(map(is_blank, cells_of(rows[own])))]
            return filled[-1] + 1 if filled else index
    raise InputError("The file has no column of numbers, so it holds no sizes of events.")


def _headings_and_units(above: Rows, data: Rows) -> tuple[list[str], list[str]]:
    """The last row above the data that is wide enough to head it, and any row of units."""
    width = sorted(map(len, data))[len(data) // 2]
    units: list[str] = []
    if len(above) > 1 and len(above[-2]) >= width and _are_units(above[-1], above[-2]):
        *above, units = above
    for row in reversed(above):
        if len(cornered := with_corner([row, *data[:20]])[0]) >= width:
            return cornered, units
    return [], []


def _are_units(row: list[str], above: list[str]) -> bool:
    is_sparser = sum(map(bool, row)) < sum(map(bool, above))
    return is_sparser or row[0].lower().startswith("unit") or all(map(_UNIT_CELL.fullmatch, row))
