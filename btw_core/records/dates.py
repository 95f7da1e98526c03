"""The years that a record covers, from its dates."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from btw_core.networks.numerals import is_blank
from btw_core.networks.offered import Column
from btw_core.parameters import quoted

_DAYS_A_YEAR = 365.25
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NUMBERS = {name: number for number, name in enumerate(_MONTHS, 1)}
_MONTH_NUMBERS |= {"mär": 3, "mai": 5, "okt": 10, "dez": 12}
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)", r"(?P<month>\d\d?)", r"(?P<year>\d{4})"
_NAMED, _ANY_YEAR = r"(?P<month>[^\W\d]{3,9})\.?", r"(?P<year>\d{4}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_TIME = re.compile(r"(?<=\d)(?:T|,? +)\d\d?[:.h]\d\d(?!\d).*")
_FORMS = [
    re.compile(f"'?{_WEEKDAY}{form}")
    for form in (
        rf"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}",
        rf"(?P<either>){_DAY}[-/.] ?{_MONTH}[-/.] ?{_ANY_YEAR}",
        rf"{_DAY}(?:st|nd|rd|th|\.)?[- /]?{_NAMED}[- /,]*{_ANY_YEAR}",
        rf"{_NAMED} {_DAY}(?:st|nd|rd|th)?,? {_YEAR}",
        rf"{_NAMED}[- ]{_YEAR}",
        rf"{_YEAR}[-/]{_MONTH}",
        rf"{_MONTH}/{_YEAR}",
    )
]
_COMPACT = re.compile(rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)")
DATE_HEADING = re.compile(r"date|datum|fecha|\bday\b|\bwhen\b|timestamp", re.I)
# A spreadsheet's days since 1900, and seconds since 1970: their range, and their length in days.
_COUNTED = ((10_000, 80_000, 1), (1e8, 4e9, 1 / 86_400))
_SAMPLED, _MOST_DISAGREEMENT = 50, 0.05


class Span(NamedTuple):
    """The years if they are clear, and a sentence on where they come from or why they are not."""

    years: float | None
    remark: str


def is_date(cell: str) -> bool:
    """Whether a cell is written as a date, and not as a plain number."""
    return bool(_day_of(cell, day_first=True) or _day_of(cell, day_first=False))


def holds_dates(column: Column) -> bool:
    """Whether most of a column is dates. Plain numbers count only under a heading that says so."""
    cells = [cell for cell in column.cells() if not is_blank(cell)]
    sample = cells[:: len(cells) // _SAMPLED + 1]
    return 2 * sum(map(is_date, sample)) > len(sample) or bool(_numbered_days(column, sample))


def holds_years(column: Column) -> bool:
    """Whether a column holds plain years."""
    years = column.numbers().values if column.starts_numeric() else np.empty(0)
    years = years[~np.isnan(years)]
    return bool(len(years) and ((years % 1 == 0) & (years >= 1800) & (years <= 2100)).all())


def span_of(columns: Sequence[Column]) -> Span | None:
    """From the first column of dates, or failing that of years, if any others agree with it."""
    spans = [_span_of_dates(own) for own in columns if holds_dates(own)]
    spans = spans or [_span_of_years(own) for own in columns if holds_years(own)]
    known = [span for span in spans if span.years]
    if _disagree([span.years for span in known if span.years]):
        return Span(None, "The columns of dates cover different spans, so the years are not known.")
    return next(iter(known or spans), None)


def _span_of_years(column: Column) -> Span:
    years = column.numbers().values
    first, last = int(np.nanmin(years)), int(np.nanmax(years))
    remark = f"The years are {first} to {last}, in the column {quoted(column.heading)}."
    return _with_stray(years[~np.isnan(years)].tolist(), column) or Span(last - first + 1, remark)


def _span_of_dates(column: Column) -> Span:
    cells, name = [own for own in column.cells() if not is_blank(own)], quoted(column.heading)
    orders = [_numbered_days(column, cells)]
    if not orders[0]:
        cells = [_TIME.sub("", cell) for cell in cells]  # Far fewer then differ.
        orders = [_days_of(cells, day_first=order) for order in (True, False)]
    orders = [days for days in orders if len(days) == max(map(len, orders))]
    spans = [(max(days) - min(days)) / _DAYS_A_YEAR for days in orders]
    if _disagree(spans):
        return Span(None, f"Days and months cannot be told apart in {name}, nor so the years.")
    if not spans[0]:
        return Span(None, f"All the dates in {name} are the same, so the years are not known.")
    remark = f"The years run from the first to the last date in the column {name}."
    if unread := len(cells) - len(orders[0]):
        remark += f" Cells there that are no dates: {unread:,}."
    return _with_stray(orders[0], column) or Span(spans[0], remark)


def _with_stray(times: Sequence[float], column: Column) -> Span | None:
    """One mistyped year would stretch the span, and so shrink every rate."""
    if len(set(times)) < 10 or np.diff(np.sort(times)).max() < np.ptp(times) / 2:
        return None
    return Span(
        None,
        f"One gap in {quoted(column.heading)} is over half of its span, so a date may be mistyped "
        "and the years are not known.",
    )


def _disagree(spans: Sequence[float]) -> bool:
    return bool(spans) and max(spans) > (1 + _MOST_DISAGREEMENT) * min(spans)


def _days_of(cells: Sequence[str], *, day_first: bool) -> list[float]:
    days = {cell: _day_of(cell, day_first=day_first) for cell in set(cells)}
    return [days[cell] for cell in cells if days[cell]]


def _day_of(cell: str, *, day_first: bool) -> int:
    """The day's number since the year 1, or 0 if it is no date."""
    text = _TIME.sub("", cell).lower()
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    return _ordinal(found.groupdict(), day_first) if found else 0


def _ordinal(parts: dict[str, str], day_first: bool = True) -> int:
    day, month, year = parts.get("day", "15"), parts["month"], int(parts["year"])
    if "either" in parts and not day_first:
        day, month = month, day
    if len(parts["year"]) == 2:
        year += 2000 if year < 50 else 1900
    number = int(month) if month.isdecimal() else _MONTH_NUMBERS.get(month[:3], 0)
    try:
        return date(year, number, int(day)).toordinal()
    except ValueError:
        return 0


def _numbered_days(column: Column, cells: Sequence[str]) -> list[float]:
    """For dates that are written as numbers, such as 20040301. Empty unless they all are."""
    if not (cells and DATE_HEADING.search(column.heading)):
        return []
    compact = [_ordinal(own.groupdict()) if own else 0.0 for own in map(_COMPACT.fullmatch, cells)]
    if all(compact):
        return compact
    numbers = Column("", "\0".join(cells)).numbers().values
    for low, high, length in _COUNTED:
        if ((numbers >= low) & (numbers <= high)).all():
            return [length * number for number in numbers.tolist()]
    return []
