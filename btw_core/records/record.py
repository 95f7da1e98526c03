"""A record of past events."""

from dataclasses import dataclass

import numpy as np

from btw_core._arrays import Floats
from btw_core.errors import InputError
from btw_core.parameters import Amount, Number

FLOOR = Amount(
    "floor", "The floor", "Floor", "The size from which the record is complete.", 300, 1e-12, 1e18
)
YEARS = Number("years", "The years", "Years", "How many years the record covers.", 20, 1e-6, 1e9)


@dataclass(frozen=True, eq=False)
class Record:
    """The sizes of past events, as returned by `read_record`.

    Attributes
    ----------
    sizes : ndarray
        The size of each event. All are above 0.
    years : float or None
        The years that the record covers, if they are known.
    name : str
        The name of its file.
    column : str
        The heading of the column of sizes, if it has one.
    unit : str
        The unit of the sizes, if the file gives one.
    remarks : tuple of str
        A sentence for each thing that the reader had to assume or skip.

    Examples
    --------
    >>> import numpy as np
    >>> from btw_core import Record
    >>> Record(np.array([120.0, 45.0, 800.0]), years=2, unit="MW").unit
    'MW'
    """

    sizes: Floats
    years: float | None = None
    name: str = ""
    column: str = ""
    unit: str = ""
    remarks: tuple[str, ...] = ()


def checked_sizes(given: object) -> Floats:
    """Those above 0, in rising order."""
    try:
        sizes = np.asarray(given, float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError("Give a Record from read_record, or a list of sizes.") from error
    if sizes.ndim != 1:
        raise InputError("Give a Record from read_record, or a flat list of sizes.")
    if len(wrong := sizes[~((sizes >= 0) & (sizes <= FLOOR.high))]):
        raise InputError(f"A size must be between 0 and {FLOOR.high:g}, not {wrong[0]:g}.")
    return np.sort(sizes[sizes >= FLOOR.low])
