"""Keeping a file's columns while it is read."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from btw_core._arrays import Counts, Floats, Nodes

from .numerals import decimal_marks
from .offered import DIVIDER, LONE, MOST_COLUMNS, Column

SYMMETRIC = "the file gives every link in both directions alike"
DECLARED = "the file says that its links have no direction"
_LONGEST = 100  # Characters of a heading or a cell.
_BATCH = 4096


class _Cells:
    """One column's text, joined a batch at a time."""

    def __init__(self) -> None:
        self.rows = 0
        self._batches: list[str] = []
        self._latest: list[str] = []

    def put(self, row: int, text: str, count: int = 1) -> None:
        """Add `count` joined cells, from that row on. Any rows that were skipped are blank."""
        self._latest.append(text if row == self.rows else DIVIDER * (row - self.rows) + text)
        self.rows = row + count
        if len(self._latest) > _BATCH:
            self._batches.append(DIVIDER.join(self._latest))
            self._latest = []

    def text(self, rows: int) -> str:
        return DIVIDER.join(self._batches + self._latest) + DIVIDER * (rows - self.rows)


class ColumnGatherer:
    """Columns whose rows arrive in order, each with any of the headings."""

    def __init__(self) -> None:
        self._columns: dict[str, _Cells] = {}
        self.may_have_decimal_commas = False

    def add(self, row: int, record: Mapping[str, object], without: Iterable[str] = ()) -> None:
        """Add a row's plain values, except under the lower-case headings `without`."""
        for heading, value in record.items():
            if (cells := self._columns.get(heading)) is None:
                if not (isinstance(heading, str) and heading) or heading.lower() in without:
                    continue
                if len(self._columns) >= MOST_COLUMNS or not _text_of(value):
                    continue
                cells = self._columns[heading] = _Cells()
            cells.put(row, _text_of(value))

    def add_rows(self, first: int, rows: Sequence[list[str]], headings: Mapping[int, str]) -> None:
        """Add a batch of a table's rows. `headings` names the columns to keep, by position."""
        for index, heading in headings.items() if rows else ():
            text = DIVIDER.join([row[index] if index < len(row) else "" for row in rows])
            if text.count(DIVIDER) >= len(rows):  # JSON can hold any character.
                text = DIVIDER.join(_text_of("".join(row[index : index + 1])) for row in rows)
            self._columns.setdefault(heading, _Cells()).put(first, text, len(rows))

    def columns(self, rows: int) -> tuple[Column, ...]:
        """Those that hold anything."""
        texts = {_text_of(heading): own.text(rows) for heading, own in self._columns.items()}
        starts = (text[:5000].split(DIVIDER)[:-1] or [text] for text in texts.values())
        marks = set[str]().union(*map(decimal_marks, starts))
        point_is_decimal = marks == {"."} or not ("," in marks or self.may_have_decimal_commas)
        return tuple(
            Column(heading, text, point_is_decimal)
            for heading, text in texts.items()
            if len(text) >= rows
        )


def distinct_headings(headings: Sequence[str], columns: Iterable[int]) -> dict[int, str]:
    """A heading for each of the first of these columns. One that has none goes by its number."""
    given = {i: " ".join("".join(headings[i : i + 1]).split())[:80] for i in columns}
    uses = Counter(given.values())
    return {
        index: str(index + 1)
        if not own
        else f"{own} (column {index + 1})"
        if uses[own] > 1
        else own
        for index, own in list(given.items())[:MOST_COLUMNS]
    }


def renumbering(kept: Counts, nodes: int) -> Nodes:
    """Each original node's number in the graph, or LONE."""
    numbers = np.full(nodes, LONE, np.int32)
    numbers[kept] = np.arange(len(kept))
    return numbers


def without_loops(ends: Nodes) -> Nodes:
    """Mark the loops among `LinkRows.ends`, in place."""
    ends[ends[:, 0] == ends[:, 1]] = LONE
    return ends


def drop_mirror_entries(ends: Nodes, weights: Floats | None) -> bool:
    """If each link has a reverse of the same weight, mark one of the two, in place."""
    up, down = (np.flatnonzero(ends[:, a] < ends[:, b]) for a, b in ((0, 1), (1, 0)))
    if len(up) != len(down):
        return False
    weights = np.ones(len(ends)) if weights is None else weights
    up = up[np.lexsort((weights[up], ends[up, 1], ends[up, 0]))]
    down = down[np.lexsort((weights[down], ends[down, 0], ends[down, 1]))]
    is_symmetric = np.array_equal(ends[up], ends[down, ::-1]) and np.allclose(
        weights[up], weights[down], rtol=1e-9, atol=0, equal_nan=True
    )
    if is_symmetric:
        ends[down] = LONE
    return is_symmetric


def _text_of(value: object) -> str:
    if isinstance(value, str):
        text = value.strip()[:_LONGEST].replace(DIVIDER, "")
        return text if text.isascii() else text.encode(errors="replace").decode()
    return str(value)[:_LONGEST] if isinstance(value, int | float | np.number | np.bool_) else ""
