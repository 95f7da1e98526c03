"""What the browser sends: the state from the last reply, and the edits made since."""

import secrets
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from btw_app.layouts.figures.style import Viewport

from .state import PageState
from .untrusted import entry

_MOST_EDITS, _MOST_STEPS = 100, 24


class Edit(NamedTuple):
    """A setting's key or a command, with a value that is still to be validated."""

    name: str
    value: object


@dataclass(frozen=True)
class Request:
    """`resting` is false while a slider is still moving.

    `ahead` asks for steps of a drag in place of a reply, and each of those is then worked out as a
    request whose `dragged` names the slider.
    """

    visitor: str
    state: PageState
    edits: list[Edit]
    resting: bool
    viewport: Viewport
    ahead: list[Edit] = field(default_factory=list)
    unseen: frozenset[str] = frozenset()  # The plots that are scrolled far out of view.
    dragged: str | None = None

    @classmethod
    def read(cls, data: object) -> Self:
        """Make sense of whatever arrived."""
        edits: list[Any] = entry(data, "edits", [])[-_MOST_EDITS:]
        font_size = min(max(entry(data, "font", 12), 8), 40)
        match entry(data, "ahead", list[object]()):
            case [str(name), list(values)]:
                ahead = [Edit(name, v) for v in values[:_MOST_STEPS] if type(v) in (int, float)]
            case _:
                ahead = []
        return cls(
            entry(data, "visitor", "")[:64] or secrets.token_hex(),
            PageState.read(entry(data, "state", {})),
            [Edit(str(e[0]), e[1]) for e in edits if isinstance(e, list) and len(e) == 2],
            entry(data, "resting", True),
            Viewport.nearest(entry(data, "dark", False), font_size, entry(data, "width", 85)),
            ahead,
            frozenset(map(str, entry(data, "unseen", list[object]())[:_MOST_EDITS])),
        )
