"""How a link or a scenario file lists changes to a network: `add-3-17,cut-4-5,remove-9`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from btw_core.changes import Change, nodes_of
from btw_core.errors import InputError
from btw_core.parameters import quoted

MOST_CHANGES = 200
_CHANGE = re.compile(r"(add|cut)-\d{1,8}-\d{1,8}|remove-\d{1,8}", re.ASCII)


def changes_as_text(changes: Iterable[Change]) -> str:
    """In their order, by the nodes' numbers."""
    return ",".join("-".join([own.action, *map(str, nodes_of(own))]) for own in changes)


@lru_cache(maxsize=64)  # Every step of a drag reads the same few.
def changes_in_text(text: str) -> tuple[Change, ...]:
    """The changes that such a text lists."""
    parts = text.split(",") if text else []
    if len(parts) > MOST_CHANGES:
        raise InputError(
            f"A scenario can have at most {MOST_CHANGES} changes; btw risk takes any number."
        )
    if not all(map(_CHANGE.fullmatch, parts)):
        raise InputError(_not_a_list(text))
    rows = (part.split("-") for part in parts)
    return tuple(Change(action, *map(int, nodes)) for action, *nodes in rows)


@dataclass(frozen=True)
class ChangeList:
    """A parameter that lists changes to a network."""

    name: str = "changes"
    default: str = ""

    def parse(self, value: object) -> str:
        """The list in its one spelling."""
        if not isinstance(value, str):
            raise InputError(_not_a_list(value))
        return changes_as_text(changes_in_text(value))


def _not_a_list(value: object) -> str:
    return f"changes must be a list like add-3-17,cut-4-5,remove-9, not {quoted(value)}."
