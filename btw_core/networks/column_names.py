"""The column that a user means."""

import re
from collections.abc import Callable, Collection

from btw_core.errors import InputError
from btw_core.parameters import quoted

from .matching import loose
from .reading.options import listed
from .reading.tables.headings import squashed

_UNIT = re.compile(r"(?: in |[ _,/]+)(?:[kmg]?(?:wh?|var?|v)|k?a|k?m|eur|usd|gbp|[%€$£])$", re.I)


def heading_named(name: str, headings: Collection[str], what: str) -> str:
    """Allow for case, spaces and a unit, while that leaves one. `what` is the columns' owner."""
    spellings: list[Callable[[str], str]] = [str, loose]
    if "(" not in name and "[" not in name:  # “Load (kW)” must not find “Load (MW)”.
        spellings += [squashed, _before_unit]
    for spelling in spellings:
        fits = [own for own in headings if spelling(own) == spelling(name) != ""]
        if len(fits) == 1:
            return fits[0]
        if fits:
            raise InputError(f"{quoted(name)} could be any of the columns {in_quotes(fits)}.")
    if not headings:
        raise InputError(f"There is no column {quoted(name)}: there are no columns {what}.")
    raise InputError(f"There is no column {quoted(name)} {what}, only {in_quotes(headings, 20)}.")


def in_quotes(texts: Collection[str], most: int = 5) -> str:
    """The first few of a user's texts, for a sentence."""
    return listed([quoted(text) for text, _ in zip(texts, range(most + 1), strict=False)], most)


def _before_unit(heading: str) -> str:
    """As in `load_mw`, `Load / MW` and `Load in MW`."""
    return squashed(_UNIT.sub("", heading))
