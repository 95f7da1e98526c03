"""Reading JSON from a browser, which may hold anything."""

from typing import TypeVar

_Value = TypeVar("_Value")


def entry(data: object, key: str, default: _Value) -> _Value:
    """`data[key]` if it is there and of the default's type, else the default."""
    value = data.get(key) if isinstance(data, dict) else None
    return value if type(value) is type(default) else default
