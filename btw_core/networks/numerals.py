"""Columns of numbers as people write them. The whole column says what a comma or a point means."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from btw_core._arrays import Counts, Floats

BLANKS = frozenset(("", "-", "–", "—", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none"))
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?")
_EXPONENT = r"(?:[eE][-+]?\d+)?"
# By decimal mark. India groups by twos before the last three digits.
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}(?:[{mark}]\d*)?"
        rf"|(?:\d+[{mark}]?\d*|[{mark}]\d+){_EXPONENT})"
    )
    for mark, group in (".,", ",.")
}
_SAMPLED = 200


class Numbers(NamedTuple):
    """A column's numbers, which are NaN where a cell is blank or is among the rows listed."""

    values: Floats
    words: Counts  # The rows that hold no number.
    unclear: Counts  # The rows such as 1,234 that the others do not settle.


def numbers_in(cells: Sequence[str], *, point_is_decimal: bool = True) -> Numbers:
    """Without `point_is_decimal`, 1.234 is as unclear as 1,234."""
    if point_is_decimal and "_" not in "".join(cells):  # Python would read 1_2 as 12.
        with suppress(ValueError):
            return finite(np.array([float(cell or "nan") for cell in cells]))
    readings = {cell: _readings(cell) for cell in set(cells)}
    marks = {next(iter(own)) for own in readings.values() if len(own) == 1}
    values, words, unclear = np.full(len(cells), np.nan), [], []
    for row, cell in enumerate(cells):
        own = readings[cell]
        if len(meanings := set(own.values())) == 1:
            values[row] = meanings.pop()
        elif not own:
            words += [row] * (not is_blank(cell))
        elif len(marks) == 1:
            values[row] = own[next(iter(marks))]
        elif point_is_decimal and not marks and "," not in cell:
            values[row] = own["."]
        else:
            unclear.append(row)
    return Numbers(values, np.array(words, np.int64), np.array(unclear, np.int64))


def finite(values: Floats) -> Numbers:
    """Numbers that need no reading. Infinity counts as a word."""
    infinite = np.isinf(values)
    return Numbers(
        np.where(infinite, np.nan, values), np.flatnonzero(infinite), np.empty(0, np.int64)
    )


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says that its value is missing."""
    return cell.strip().casefold() in BLANKS


def is_numeral(cell: str) -> bool:
    """Whether a cell is a number in any of the ways to write one."""
    return bool(_readings(cell))


def decimal_marks(cells: Sequence[str]) -> set[str]:
    """The marks that some of the first cells can only be using as decimal ones."""
    return {next(iter(own)) for own in map(_readings, cells[:_SAMPLED]) if len(own) == 1}


def are_mostly_numerals(cells: Sequence[str]) -> bool:
    """Whether this is a column of numbers, though it may have a stray word."""
    filled = [cell for cell in cells if cell]
    sample = [cell for cell in filled[:: len(filled) // _SAMPLED + 1] if not is_blank(cell)]
    return 2 * sum(map(is_numeral, sample)) >= len(sample) > 0


def _readings(cell: str) -> dict[str, float]:
    """What the cell means under each decimal mark that fits it."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
    text = text.strip().removeprefix("'")  # A spreadsheet's mark for a number kept as text.
    if _SPACED.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    found = {
        mark: float(text.replace(group, "").replace(mark, "."))
        for mark, group in (".,", ",.")
        if len(text) < 100 and _WRITTEN[mark].fullmatch(text)
    }
    return {mark: value for mark, value in found.items() if math.isfinite(value)}
