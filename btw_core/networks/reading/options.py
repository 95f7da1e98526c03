"""What a user can tell the reader, and how the reader asks for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from btw_core.errors import InputError
from btw_core.parameters import quoted


class Layout(StrEnum):
    """The ways in which a table can hold a network."""

    LINKS = "links"
    TWO_SIDED_LINKS = "two-sided-links"
    NEIGHBOURS = "neighbours"
    SIF = "sif"
    MATRIX = "matrix"
    MATRIX_BY_POSITION = "matrix-by-position"
    TWO_SIDED_MATRIX = "two-sided-matrix"


LAYOUTS = {
    Layout.LINKS: "one link a row",
    Layout.TWO_SIDED_LINKS: "one link a row, between two kinds of node",
    Layout.NEIGHBOURS: "a node, then all its neighbours",
    Layout.SIF: "a node, a relation, then its neighbours",
    Layout.MATRIX: "a matrix, rows and columns matched by name",
    Layout.MATRIX_BY_POSITION: "a square matrix, row n being column n",
    Layout.TWO_SIDED_MATRIX: "a matrix between two kinds of node",
}


@dataclass(frozen=True)
class Options:
    """The user's choices. The reader settles any that is `None` on evidence, or asks.

    With `review` it asks about every choice that is open, so that a reading can be corrected.
    """

    columns: tuple[str, str] | None = None
    header: bool | None = None
    sheet: str | None = None
    layout: Layout | None = None
    member: str | None = None
    as_is: bool = False
    review: bool = False


class AmbiguousFileError(InputError):
    r"""An `InputError` for a file that can be read in more than one way, or may be no network.

    Each parameter but `message` is also an attribute.

    Parameters
    ----------
    message : str
        What is unclear about the file.
    needs : str, optional
        The argument of `read_network` that would settle it: `"columns"`, `"header"`, `"layout"`,
        `"sheet"`, `"member"`, or `"as_is"` if what was read does not look like a network.
    rows : list of list of str, optional
        The table's first rows, to show to the user. For `"sheet"` and `"member"`, one row of
        their names.
    choices : list of str, optional
        For `"layout"`, `"sheet"` and `"member"`, the likely answers.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from btw_core import AmbiguousFileError, read_network
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "links.csv")
    ...     _ = path.write_text("1,p,q\n2,q,r\n3,r,q\n")
    ...     try:
    ...         network = read_network(path)
    ...     except AmbiguousFileError as error:
    ...         print(error.needs, error.rows[0])
    ...         network = read_network(path, columns=("2", "3"), header=False)
    columns ['1', 'p', 'q']
    >>> network.names
    ['p', 'q', 'r']
    """

    def __init__(
        self,
        message: str,
        needs: str = "columns",
        rows: list[list[str]] | None = None,
        choices: Sequence[str] = (),
    ) -> None:
        super().__init__(message)
        self.needs, self.rows, self.choices = needs, rows or [], list(map(str, choices))


def layout_named(name: str | None) -> Layout | None:
    """The layout that a user has named, if any."""
    if name is not None and name not in LAYOUTS:
        raise InputError(f"The layout must be one of {', '.join(Layout)}, not {quoted(name)}.")
    return None if name is None else Layout(name)


def corner_of(rows: list[list[str]]) -> list[list[str]]:
    """As much of a table as is shown with a question."""
    return [row[:50] for row in rows[:5]]


def listed(names: Sequence[str], most: int) -> str:
    """The first few names, with a mark if there are more."""
    return ", ".join(names[:most]) + ", …" * (len(names) > most)


def which_layout(doubt: str, rows: list[list[str]], *likely: Layout) -> AmbiguousFileError:
    """The question of what a table holds."""
    return AmbiguousFileError(doubt, "layout", corner_of(rows), likely)


def which_columns(doubt: str, rows: list[list[str]]) -> AmbiguousFileError:
    """The question of which columns hold the ends."""
    first = ", ".join(map(quoted, rows[0][:8]))
    return AmbiguousFileError(f"{doubt} The first row is {first}.", "columns", corner_of(rows))


def header_question(rows: list[list[str]], cells: list[str], what: str) -> AmbiguousFileError:
    """The question of whether the first row is to be skipped."""
    message = f"The first row, {quoted(', '.join(cells))}, could be {what} or a link."
    return AmbiguousFileError(message, "header", corner_of(rows))


def chosen(needs: str, options: Options, names: list[str], likely: list[str], parts: str) -> str:
    """The sheet or member that the user named, or else the only likely one."""
    given: str | None = getattr(options, needs)
    if given is not None:
        if given not in names:
            raise InputError(f"{quoted(given)} is none of the {parts}: {_in_quotes(names)}.")
        return given
    candidates = list(dict.fromkeys(likely + names)) if options.review else likely
    if len(candidates) > 1:
        message = f"Several {parts} could hold the links: {_in_quotes(candidates)}."
        raise AmbiguousFileError(message, needs, [candidates], candidates)
    return candidates[0]


def _in_quotes(names: list[str]) -> str:
    return listed([f"“{' '.join(name.split())[:100]}”" for name in names], 8)
