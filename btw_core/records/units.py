"""The unit that a heading or a cell names."""

import re
import unicodedata

_PREFIXES = {"kilo": "k", "mega": "M", "giga": "G", "tera": "T"}
_SPELLED = re.compile(rf"({'|'.join(_PREFIXES)})watts?([ -]?hours?)?", re.I)
_POWER = re.compile(r"([kmgt]?)(wh?|va)", re.I)
KNOWN_UNIT = (
    rf"(?:{_POWER.pattern}|{_SPELLED.pattern}|[km]?(?:eur|usd|gbp|[€$£])|customers|people|"
    r"min(?:ute)?s?|hours|km|ha|%)"
)
_BRACKETED = re.compile(r"[(\[] *(?:in )?([^()\[\]]{1,30}?) *[)\]]$")
_TRAILING = re.compile(rf"(?:^|[ _,/.])({KNOWN_UNIT})$", re.I)


def unit_in(heading: str) -> str:
    """As in `Load lost (MW)`, `load_mw` and `Loss in megawatts`. Empty if there is none."""
    if re.search(r"\(column \d+\)$", heading):  # A repeated heading's mark.
        return unit_in(heading.rpartition(" (")[0])
    heading = unicodedata.normalize("NFKC", heading)
    found = _BRACKETED.search(heading) or _TRAILING.search(heading)
    return symbol_of(found[1]) if found else ""


def symbol_of(unit: str) -> str:
    """The usual spelling of a unit of power or energy. Any other stays as it is."""
    unit = unit.strip("()[] ")
    if spelled := _SPELLED.fullmatch(unit):
        return f"{_PREFIXES[spelled[1].lower()]}W{'h' * bool(spelled[2])}"
    if short := _POWER.fullmatch(unit):
        return unit.upper().replace("K", "k").replace("H", "h") if short[1] else unit
    return unit


def are_different(first: str, second: str) -> bool:
    """Only known units count, since brackets may hold anything, as in `Load (peak)`."""
    are_known = all(re.fullmatch(KNOWN_UNIT, unit, re.I) for unit in (first, second))
    return are_known and _plain(first) != _plain(second)


def _plain(unit: str) -> str:
    for sign, code in (("€", "eur"), ("$", "usd"), ("£", "gbp"), ("people", "customers")):
        unit = unit.casefold().replace(sign, code)
    return unit[:3] if unit.startswith("min") else unit
