"""Links and tables of nodes in pandas DataFrames. pandas itself is never imported."""

import sys
from typing import Any

import numpy as np

from btw_core._arrays import Counts
from btw_core.errors import InputError
from btw_core.parameters import quoted

from .column_names import in_quotes
from .gathering import distinct_headings
from .offered import DIVIDER, Column
from .reading.tables.headings import endpoint_pairs, is_end


def is_frame(given: object) -> bool:
    """Whoever has a DataFrame has imported pandas already."""
    return isinstance(given, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def links_in(frame: Any, ends: object) -> tuple[list[str], Counts, tuple[Column, ...]]:
    """The nodes' names, a row of nodes for each end of the links, and the columns of numbers."""
    labels = list(frame.columns)
    pair = _plain_ends(labels) if ends is None else _named_ends(labels, ends)
    cells = frame.iloc[:, pair].astype(object)
    names = [_name(cell) for cell in cells.where(cells.notna(), "").to_numpy().ravel()]
    if "" in names:
        row = frame.index[names.index("") // 2]
        raise InputError(f"The link in row {quoted(str(row))} of the DataFrame has a blank end.")
    nodes: dict[str, int] = {}
    links = np.array([nodes.setdefault(name, len(nodes)) for name in names], np.int64)
    others = (index for index in range(len(labels)) if index not in pair)
    headings = distinct_headings(list(map(str, labels)), others)
    columns = (_column(heading, frame.iloc[:, index]) for index, heading in headings.items())
    return list(nodes), links.reshape(-1, 2).T, tuple(c for c in columns if c.starts_numeric())


def as_csv(frame: Any) -> bytes:
    """A table of nodes. Its index is the first column, unless it only counts the rows."""
    has_names = frame.index.name is not None or frame.index.dtype.kind not in "iu"
    table = frame.reset_index(allow_duplicates=True) if has_names else frame
    return str(table.to_csv(index=False)).encode()


def _plain_ends(labels: list[Any]) -> list[int]:
    if labels == [0, 1]:  # A bare list of pairs.
        return labels
    headings = list(map(str, labels))
    pairs, named = endpoint_pairs(headings), [i for i, own in enumerate(headings) if is_end(own)]
    # Beside other columns, “start” and “end” may be dates, and “a” and “b” a matrix's nodes.
    if len(pairs) == 1 and (len(headings) == 2 or sorted(pairs[0]) == named):
        return list(pairs[0])
    raise InputError(
        "Name the two columns that hold a link's ends, as in System.of(frame, ends=(first, "
        f"second)). {_columns(labels)}"
    )


def _named_ends(labels: list[Any], ends: object) -> list[int]:
    if not (isinstance(ends, tuple | list) and len(ends) == 2 and ends[0] != ends[1]):
        raise InputError("Give ends as the labels of two different columns.")
    for end in ends:
        if labels.count(end) != 1:
            how_many = "more than one" if end in labels else "no"
            raise InputError(f"There is {how_many} column {quoted(str(end))}. {_columns(labels)}")
    return [labels.index(end) for end in ends]


def _columns(labels: list[Any]) -> str:
    return f"The DataFrame has {in_quotes(list(map(str, labels)), 20) if labels else 'none'}."


def _name(cell: object) -> str:
    """7.0 is node 7: pandas turns a column of whole numbers into floats when one is missing."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def _column(heading: str, cells: Any) -> Column:
    if cells.dtype.kind in "iuf":
        return Column(heading, cells.to_numpy(float, copy=True, na_value=np.nan))
    texts = cells.astype(object).where(cells.notna(), "")
    return Column(heading, DIVIDER.join(str(cell).replace(DIVIDER, "") for cell in texts))
