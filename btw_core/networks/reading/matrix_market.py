"""Matrix Market. SciPy's reader is not used because it trusts the sizes that a file declares."""

from collections.abc import Iterator

from btw_core.errors import InputError

from . import adjacency
from .collector import Collector
from .delimited import lines_of
from .limits import MOST_BYTES, check_links, check_nodes
from .pajek import counted, numbered

_Lines = Iterator[tuple[int, list[str]]]


def read(text: str, found: Collector) -> None:
    """Add the matrix's non-zero entries as links."""
    found.source, banner = "Matrix Market", text[:200].partition("\n")[0].lower()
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
    if rows != columns:
        raise InputError(f"An adjacency matrix must be square, not {rows:,} by {columns:,}.")
    found.declared = rows
    if dense:
        _read_dense(lines, banner, found)
    else:
        check_links(entries[0], "declares")
        _read_sparse(lines, entries[0], found)
    found.direction = "general" in banner and found.has_one_way_links()


def _read_sparse(lines: _Lines, declared: int, found: Collector) -> None:
    count = 0
    for line, words in lines:
        count += 1
        if len(words) < 2:
            raise InputError(f"Line {line:,} names only one end of a link.")
        weights = [adjacency.entry(word, line) for word in words[2:4]]
        if any(weights) or not weights:
            found.link(numbered(words[0], line, found), numbered(words[1], line, found))
            found.weights |= weights not in ([], [1])
    _check_count(count, declared)


def _read_dense(lines: _Lines, banner: str, found: Collector) -> None:
    size = found.declared
    if size * size > MOST_BYTES:
        raise InputError(f"The file declares {size:,} by {size:,} entries, more than it can hold.")
    # Column by column; of a symmetric matrix only the lower triangle is stored.
    tops = [1 if "general" in banner else j + ("skew" in banner) for j in range(1, size + 1)]
    places = ((i, j) for j, top in enumerate(tops, 1) for i in range(top, size + 1))
    count = 0
    for (row, column), (line, words) in zip(places, lines, strict=False):
        count += 1
        if weight := adjacency.entry(words[0], line):
            found.link(str(row), str(column))
            found.weights |= weight != 1
    _check_count(count + sum(1 for _ in lines), sum(size + 1 - top for top in tops))


def _check_count(count: int, declared: int) -> None:
    if count != declared:
        raise InputError(f"The file declares {declared:,} entries but holds {count:,}.")
