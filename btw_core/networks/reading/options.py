"""What a user can tell the reader, and how the reader asks for it."""

from dataclasses import dataclass

from btw_core.errors import InputError


@dataclass(frozen=True)
class Options:
    """`None` leaves it to the reader."""

    columns: tuple[str, str] | None = None
    header: bool | None = None
    sheet: str | None = None


class AmbiguousFileError(InputError):
    """The file can be read in more than one way. `needs` is `columns`, `header` or `sheet`.

    `rows` are the table's first rows, or for a sheet one row of the sheets' names.
    """

    def __init__(
        self, message: str, needs: str = "columns", rows: list[list[str]] | None = None
    ) -> None:
        super().__init__(message)
        self.needs, self.rows = needs, rows or []
