"""Comments in a table, told apart from the rows whose first name starts with the same mark."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from ..collector import Collector, cleaned, number
from ..limits import MOST_LINKS
from ..tables.cells import weight_in

_MARKERS = ("#", "%", "//", "; ", "!")
_DIMACS_MARKERS = ("c ", "p ", "n ")  # A comment, the problem and a node.


class Comments:
    """The comments of one file, of which `sample` is the first lines."""

    def __init__(self, sample: list[str], *, is_dimacs: bool) -> None:
        self.count = 0
        self._markers = tuple(_as_used(marker, sample) for marker in _MARKERS)
        self._markers += _DIMACS_MARKERS * is_dimacs
        self._matrix: tuple[str, int] | None = None  # Its separator, and how many a row has.
        self._doubtful: list[tuple[str, bool]] = []  # Each line, and whether data came before it.

    def spare_rows(self, sample: list[str], separator: str) -> None:
        """Keep rows that only look like comments: a matrix's, or one whose first cell is empty."""
        self._markers = tuple(f"{own} " if own == separator else own for own in self._markers)
        if _is_matrix_row(sample[-1], separator):
            self._matrix = separator, sample[-1].count(separator)

    def starts(self, line: str) -> bool:
        """Whether a line is a comment."""
        if not line.lstrip().startswith(self._markers):
            return False
        if self._matrix is None:
            return True
        separator, cuts = self._matrix
        return not (line.count(separator) == cuts and _is_matrix_row(line, separator))

    def removed_from(self, lines: Iterable[str]) -> Iterator[str]:
        """Comments become empty lines, so that the others keep their numbers."""
        has_begun = False
        for line in lines:
            if line.lstrip().startswith(self._markers) and self.starts(line):
                self.count += 1
                if len(self._doubtful) < MOST_LINKS / 10:
                    self._doubtful.append((line, has_begun))
                line = ""
            has_begun = has_begun or bool(line)
            yield line

    def recover_links(
        self, split: Callable[[str], list[str]], ends: tuple[int, int], width: int, found: Collector
    ) -> None:
        """Add the links that were mistaken for comments.

        `#python,java` is a link if it touches the network or stands among the links. But if
        `python` is a node, it is a link that was commented out.
        """
        rows = [(split(line), has_begun) for line, has_begun in self._doubtful if 0 in ends]
        whole = (row for row, _ in rows if max(ends) < len(row) == width)
        uses = Counter(cleaned(row[column]) for row in whole for column in ends)
        for row, has_begun in rows:
            names = [cleaned(row[column]) for column in ends if column < len(row)]
            first = cleaned(row[0]) if row else ""
            rest = first.lstrip("#%/!; ")
            if len(names) < 2 or not all(names) or not rest:
                continue
            is_prose = first[1:2] in " #%"
            touches = any(name in found.ids for name in names) or (uses[first] > 1 and not is_prose)
            is_among_links = has_begun and not is_prose and len(row) == width and " " not in first
            is_link = (touches and (len(row) == width or not is_prose)) or is_among_links
            if first in found.ids or (is_link and rest not in found.ids):
                found.link(*names)
                found.link_columns.add_rows(found.links - 1, [row], found.link_headings)
                self.count -= 1


def _is_matrix_row(line: str, separator: str) -> bool:
    label, *cells = line.split(separator)
    is_name = bool(name := label.lstrip("#%/!")) and (number(name) is None or len(cells) > 4)
    return is_name and len(cells) > 1 and all(weight_in(cell) is not None for cell in cells)


def _as_used(marker: str, sample: list[str]) -> str:
    """A mark that begins most lines is taken as part of the names, unless a space follows it."""
    lines = [line.lstrip() for line in sample]
    begins_most = 2 * sum(line.startswith(marker) for line in lines) > len(lines)
    if begins_most and lines[-1].startswith(marker) and not lines[-1].startswith(f"{marker} "):
        return f"{marker} "
    return marker
