"""Numbers as people read them."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

Cell = str | float | None

_TIMES_TEN = "\xa0×\xa010"  # No line may break there.
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def rounded(value: float, digits: int = 3) -> float:
    """To that many significant digits."""
    return float(f"{value:.{digits}g}")


def number(value: float, digits: int = 3) -> str:
    """Significant digits, with separators, a real minus sign, and powers of ten at the extremes."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    short = rounded(value, digits)
    if short and not 1e-4 <= abs(short) < 1e9:
        mantissa, exponent = f"{short:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g}{_TIMES_TEN}{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    else:
        text = f"{short + 0.0:,.10g}"
    return text.replace("-", "−")


def estimate(value: float, error: float) -> str:
    """A value to the place of its error's first digit."""
    places = max(0, -math.floor(math.log10(error))) if error > 0 else 3
    return f"{value:,.{places}f} ± {error:,.{places}f}".replace("-", "−")


def count(value: float) -> str:
    """A whole number in full while that is readable."""
    return f"{value:,.0f}" if value < 1e7 else number(value)


def noun(name: str, how_many: float) -> str:
    """A name, in the plural unless there is just one."""
    return name if how_many == 1 else f"{name}s"


def shorten(text: str, letters: int) -> str:
    """A user's text, cut to fit."""
    return text if len(text) <= letters else text[: letters - 1] + "…"


def chance(share: float) -> str:
    """A percentage, or odds when it is too small to picture as one."""
    if share < 1e-15:
        return "under 1 in 10¹⁵"
    # A chance of 1 is only rounding.
    return portion(min(share, 1 - 1e-9)) if share >= 1e-3 else f"1 in {number(1 / share)}"


def portion(share: float) -> str:
    """A percentage without a long row of nines."""
    return "over 99.99%" if 0.9999 < share < 1 else percent(share)


def percent(share: float) -> str:
    """A chance, never rounded up to a certainty."""
    texts = (number(100 * share, digits) for digits in range(3, 10))
    return f"{next((text for text in texts if text != '100'), '100')}%"


def rows_of(columns: Mapping[str, Sequence[Any]]) -> list[list[Any]]:
    """Columns by heading as rows, headings first."""
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def spreadsheet_safe(name: str) -> str:
    """A spreadsheet would run a name that begins like a formula."""
    return re.sub(r"^(?=\s*[=+\-@])", "'", name)
