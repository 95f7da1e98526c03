"""Numbers as people read them."""

import math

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
        text = f"{float(mantissa):g} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    else:
        text = f"{short + 0.0:,.10g}"
    return text.replace("-", "−")


def count(value: float) -> str:
    """A whole number in full while that is readable."""
    return f"{value:,.0f}" if value < 1e7 else number(value)


def percent(share: float) -> str:
    """A chance, never rounded up to a certainty."""
    text = number(100 * share)
    return f"{number(100 * share, 9) if text == '100' else text}%"
