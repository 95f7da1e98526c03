"""What a user can tell the reader, and how the reader asks for it."""

from dataclasses import dataclass

from btw_core.errors import InputError


@dataclass(frozen=True)
class Options:
    """The user's choices for an ambiguous table. The reader guesses any that is `None`."""

    columns: tuple[str, str] | None = None
    header: bool | None = None
    sheet: str | None = None


class AmbiguousFileError(InputError):
    r"""An `InputError` for a file that can be read in more than one way.

    Each parameter but `message` is also an attribute.

    Parameters
    ----------
    message : str
        What is unclear about the file.
    needs : str, optional
        The argument of `read_network` that would settle it: `"columns"`, `"header"` or `"sheet"`.
    rows : list of list of str, optional
        The table's first rows, to show to the user. For `"sheet"`, one row of the sheets' names.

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
        self, message: str, needs: str = "columns", rows: list[list[str]] | None = None
    ) -> None:
        super().__init__(message)
        self.needs, self.rows = needs, rows or []
