"""JSON's values as names and fields."""

from typing import Any

from .collector import cleaned

# What Python raises on JSON that does not have the shape that a reader expects.
WRONG_SHAPE = (AttributeError, LookupError, TypeError, ValueError, RecursionError)


def text_of(value: object) -> str:
    """A value as a node's name or a table's cell."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else cleaned(str(value))
    return text if text.isascii() else text.encode(errors="replace").decode()


def fields_of(record: dict[str, Any]) -> dict[str, Any]:
    """A record's fields by lower-case name, with those that some programs put one level down."""
    fields = _lowered(record)
    for key in ("data", "position", "attributes"):
        if isinstance(inner := fields.get(key), dict):
            fields = _lowered(inner) | fields
    return fields


def columns_of(record: dict[str, Any]) -> dict[str, Any]:
    """The same fields under their names as written."""
    for key in ("data", "attributes"):
        if isinstance(inner := record.get(key), dict):
            record = inner | record
    return record


def _lowered(record: dict[str, Any]) -> dict[str, Any]:
    """An attribute `Source` must not replace `source`."""
    return {
        (lower := key.strip().lower()): record.get(lower, value) for key, value in record.items()
    }
