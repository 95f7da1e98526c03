"""Which of a matrix's rows and columns are the same node."""

import re
from collections import Counter
from collections.abc import Callable

from btw_core.parameters import quoted

from ..options import Layout, which_layout
from .cells import Rows, are_distinct, are_whole, counts_rows


def matched(labels: list[str], names: list[str]) -> list[str | None]:
    """For each row, the column of the same name, allowing for case and for R's changes to it."""
    partners: list[str | None] = [None] * len(labels)
    spellings: tuple[tuple[Callable[[str], str], Callable[[str], str]], ...] = (
        (str, str),
        (_as_r_heads_it, str),
        (_loose, _loose),
    )
    for of_row, of_column in spellings:
        taken = set(partners)
        free = [name for name in dict.fromkeys(names) if name not in taken]
        columns, uses = {of_column(name): name for name in free}, Counter(map(of_column, free))
        keys = [None if partner else of_row(x) for x, partner in zip(labels, partners, strict=True)]
        rows = Counter(key for key, _ in set(zip(keys, labels, strict=True)))
        for row, key in enumerate(keys):
            if key and uses[key] == rows[key] == 1:
                partners[row] = columns[key]
    return partners


def layout_of(labels: list[str], names: list[str], is_mirrored: bool, shown: Rows) -> Layout:
    """How rows and columns correspond. `is_mirrored` says that entries suit an adjacency matrix."""
    partners = matched(labels, names)
    count, is_square = sum(map(bool, partners)), len(labels) == len(names)
    by_name, by_position, apart = Layout.MATRIX, Layout.MATRIX_BY_POSITION, Layout.TWO_SIDED_MATRIX
    if not (are_distinct(labels) and are_distinct(names)):
        doubt = "Some rows or columns of the matrix have the same name."
        raise which_layout(doubt, shown, *[by_position] * is_square, by_name)
    if is_square and count == len(names):
        return by_name
    if is_square and (_is_series(labels) or _is_series(names)):
        if is_mirrored or (_is_series(labels) and _is_series(names)):
            return by_position
        raise which_layout("The matrix is square, but names one side.", shown, by_position, apart)
    aligned = sum(partner == name for partner, name in zip(partners, names, strict=False))
    if is_square and (aligned == count > len(names) / 2 or (is_mirrored and not count)):
        row, column = next((x, y) for x, y, z in zip(labels, names, partners, strict=True) if not z)
        doubt = f"The matrix is square, but row {quoted(row)} faces column {quoted(column)}."
        raise which_layout(doubt, shown, by_position, by_name)
    if (count and _is_series(labels) and _is_series(names)) or (
        count and are_whole(labels + names) and count < min(len(labels), len(names))
    ):
        doubt = "The matrix numbers its rows and its columns, which may be two kinds of node."
        raise which_layout(doubt, shown, apart, by_name)
    return by_name if count else apart


def _as_r_heads_it(name: str) -> str:
    """The heading that R's `make.names` turns a name into."""
    prefix = "" if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X"
    return prefix + re.sub(r"[^\w.]", ".", name)


def _loose(name: str) -> str:
    """A name without its case, and with any run of spaces, dots or underscores alike."""
    return name if are_whole([name]) else re.sub(r"[\s._]+", " ", name.casefold()).strip()


def _is_series(names: list[str]) -> bool:
    """Whether these only count, from 0 or 1, as R's V1, V2, … and pandas' 0, 1, … do."""
    numbers = [name.lstrip("VX") for name in names]
    return numbers[0] in ("0", "1") and counts_rows(numbers)
