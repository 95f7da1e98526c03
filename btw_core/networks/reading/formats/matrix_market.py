"""Matrix Market. SciPy's reader is not used because it trusts the sizes that a file declares."""

import math
from collections.abc import Iterator

from btw_core.errors import InputError

from ..collector import Collector
from ..limits import MOST_BYTES, check_links, check_nodes
from ..lines import counted, lines_of, start_of
from ..options import Options
from ..tables.cells import entry
from ..tables.matrix import read_numbered

_Lines = Iterator[tuple[int, list[str]]]
# A line, the row and column of its entry, and the entry's parts: none, one, or two if complex.
_Entries = Iterator[tuple[int, int, int, list[str]]]


def recognises(text: str) -> bool:
    """Its banner, which some repositories write with one %."""
    return start_of(text).lower().startswith(("%%matrixmarket", "%matrixmarket"))


def read(text: str, options: Options, found: Collector) -> None:
    """Add the matrix's non-zero entries as links."""
    banner = start_of(text)[:200].partition("\n")[0].lower()
    split = ((line, content.split(None, 4)) for line, content in enumerate(lines_of(text), 1))
    lines = (
        (line, words) for line, words in split if words and not words[0].startswith(("%", "#"))
    )
    line, words = next(lines, (1, []))
    dense = "array" in banner
    if len(words) != 3 - dense:
        raise InputError(f"Line {line:,} should give the matrix's size.")
    rows, columns, *entries = (counted(word, line) for word in words)
    check_nodes(max(rows, columns), "declares")
    check_links(sum(entries), "declares")
    listed = _dense(lines, rows, columns, banner) if dense else _sparse(lines, entries[0])
    found.source, links = "Matrix Market", _links(listed, rows, columns, found)
    read_numbered((rows, columns), links, options, found, is_triangle="general" not in banner)


def _links(
    listed: _Entries, rows: int, columns: int, found: Collector
) -> Iterator[tuple[int, int, float]]:
    for line, row, column, parts in listed:
        weights = [entry(part, line) for part in parts]
        if not (1 <= row <= rows and 1 <= column <= columns):
            raise InputError(f"Line {line:,} lies outside 1 to {rows:,} by 1 to {columns:,}.")
        if any(weights) or not weights:
            found.weights |= weights not in ([], [1])
            yield row, column, math.hypot(*weights) if weights[1:] else (weights or [1])[0]


def _sparse(lines: _Lines, declared: int) -> _Entries:
    count = 0
    for line, words in lines:
        count += 1
        if len(words) < 2:
            raise InputError(f"Line {line:,} names only one end of a link.")
        yield line, counted(words[0], line), counted(words[1], line), words[2:4]
    _check_count(count, declared)


def _dense(lines: _Lines, rows: int, columns: int, banner: str) -> _Entries:
    if max(rows, 1) * columns > MOST_BYTES:
        raise InputError(
            f"The file declares {rows:,} by {columns:,} entries, more than it can hold."
        )
    # Column by column; of a symmetric matrix only the lower triangle is stored.
    tops = [1 if "general" in banner else j + ("skew" in banner) for j in range(1, columns + 1)]
    places = ((i, j) for j, top in enumerate(tops, 1) for i in range(top, rows + 1))
    count = 0
    for (row, column), (line, words) in zip(places, lines, strict=False):
        count += 1
        yield line, row, column, words[:2]
    _check_count(count + sum(1 for _ in lines), sum(rows + 1 - top for top in tops))


def _check_count(count: int, declared: int) -> None:
    if count != declared:
        raise InputError(f"The file declares {declared:,} entries but holds {count:,}.")
