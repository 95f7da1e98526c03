"""What a page remembers. The browser keeps it, and sends it back with each request."""

from dataclasses import dataclass, field
from typing import Any, Self

from .untrusted import entry

HIGHEST_LEVEL = 20


@dataclass(frozen=True)
class RunState:
    """What the visitor has asked of the simulations that `key` stands for.

    `level` counts their presses of "Run longer".
    """

    key: str
    level: int = 0
    stopped: bool = False


@dataclass
class PageState:
    """`values` are the settings by key, still to be validated. What if has `meeting` instead: the
    query of the link to its scenarios. `drawn` has a key for the contents of each part of the page.
    """

    values: dict[str, Any] = field(default_factory=dict)
    meeting: str = ""
    run: RunState | None = None
    drawn: dict[str, Any] = field(default_factory=dict)
    awaits_download: bool = False

    @classmethod
    def read(cls, data: object) -> Self:
        """Make sense of whatever arrived."""
        run: dict[str, Any] = entry(data, "run", {})
        level = min(max(entry(run, "level", 0), 0), HIGHEST_LEVEL)
        asked = entry(run, "key", ""), level, entry(run, "stopped", False)
        return cls(
            entry(data, "values", {}),
            entry(data, "meeting", ""),
            RunState(*asked) if run else None,
            entry(data, "drawn", {}),
            entry(data, "awaits_download", False),
        )

    def as_json(self) -> dict[str, Any]:
        """The parts that are in use."""
        parts = vars(self) | {"run": self.run and vars(self.run)}
        return {name: value for name, value in parts.items() if value}
