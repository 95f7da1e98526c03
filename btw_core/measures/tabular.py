"""Results as tables: a DataFrame on request, and HTML in a notebook."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from importlib import import_module
from numbers import Integral, Real
from typing import Any

import numpy as np

from . import wording
from .estimate import Estimate
from .formatting import estimate, number
from .sourced import Source, Sourced, provenance

Columns = Mapping[str, Any]  # Arrays or lists of one length, by heading.
_MOST_ROWS = 20
_PARTS = {Estimate: ("error",), Sourced: ("low", "high", "source")}


class Tabular:
    """A result that defines `_columns`, whose docstring describes its table in docs/api.md."""

    def _columns(self) -> Columns:
        raise NotImplementedError

    def _footnotes(self) -> list[str]:
        """Sentences to show under the table."""
        return []

    def to_frame(self) -> Any:
        """Return the result as a pandas DataFrame, unrounded.

        An `Estimate` x becomes the columns `x` and `x_error`, and a `Sourced` one `x`, `x_low`,
        `x_high` and `x_source`. Raises `ImportError` if pandas is not installed.
        """
        try:
            pandas = import_module("pandas")
        except ImportError as error:
            raise ImportError("to_frame() needs pandas: run `pip install pandas`.") from error
        columns = self._columns().items()
        return pandas.DataFrame(dict(part for column in columns for part in _split(*column)))

    def _repr_html_(self) -> str:
        columns, notes = self._columns(), self._footnotes()
        length = len(next(iter(columns.values())))
        if length == 1:  # A single row reads better down the page.
            cells = ((name, own[0]) for name, own in columns.items() if own[0] is not None)
            rows = [_cells("th", [name]) + _cells("td", [cell]) for name, cell in cells]
        else:
            shown = np.linspace(0, length - 1, min(length, _MOST_ROWS)).round().astype(int)
            rows = [_cells("th", list(columns))]
            rows += [_cells("td", [own[row] for own in columns.values()]) for row in shown]
            if length > _MOST_ROWS:
                notes = [f"{_MOST_ROWS} of {length:,} rows; to_frame() has them all.", *notes]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        below = "".join(f"<p>{escape(note)}</p>" for note in notes)
        return f"<div><table><caption>{type(self).__name__}</caption>{body}</table>{below}</div>"


def by_column(*rows: Mapping[str, object]) -> Columns:
    """Rows that have the same headings."""
    return {heading: [row[heading] for row in rows] for heading in rows[0]}


def readable(cell: object) -> str:
    """A cell with the digits that it deserves."""
    match cell:
        case None:
            return "–"
        case bool():
            return "yes" if cell else "no"
        case Estimate(value, error):
            return estimate(value, error) if error > 0 else number(value, 4)
        case Sourced() if cell.source is Source.BOUND or cell.low == cell.high:
            return f"{wording.amount(cell)} ({provenance(cell)})"
        case Sourced():
            return f"{wording.amount(cell)} ({wording.amount_range(cell)}, {cell.source})"
        case Integral():
            return f"{cell:,}"
        case Real():
            return number(float(cell), 4)
    return str(cell)


def _cells(tag: str, cells: Sequence[object]) -> str:
    return "".join(f"<{tag}>{escape(readable(cell))}</{tag}>" for cell in cells)


def _split(heading: str, cells: Any) -> Iterator[tuple[str, Any]]:
    """A column of numbers with errors, as columns of plain values."""
    kind = next((type(cell) for cell in cells if cell is not None), type(None))
    if kind not in _PARTS:
        yield heading, cells
        return
    for part in ("value", *_PARTS[kind]):
        values = [getattr(cell, part, None) for cell in cells]
        name = heading if part == "value" else f"{heading}_{part}"
        yield name, [str(own) if isinstance(own, Source) else own for own in values]
