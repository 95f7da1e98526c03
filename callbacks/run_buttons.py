"""Stop, resume and run longer: what a visitor has asked of the current simulation."""

from dataclasses import dataclass, replace

from .live import part

_HIGHEST_LEVEL = 6


@dataclass(frozen=True)
class RunChoice:
    """It holds for the settings that `key` names, and lapses when they change."""

    key: str
    level: int = 0
    stopped: bool = False

    @classmethod
    def read(cls, saved: object, key: str) -> "RunChoice":
        """The choice saved in a page's state, if it was made for these settings."""
        if part(saved, "key", "") != key:
            return cls(key)
        level = min(max(part(saved, "level", 0), 0), _HIGHEST_LEVEL)
        return cls(key, level, part(saved, "stopped", False))

    @property
    def longest(self) -> bool:
        """Whether "run longer" has nothing left to offer."""
        return self.level == _HIGHEST_LEVEL

    def after(self, edits: list[tuple[str, object]]) -> "RunChoice":
        """The choice once the buttons among these edits are pressed."""
        choice = self
        for name, button in edits:
            if name == "run":
                longer = button == "Run longer" and not choice.longest
                choice = replace(choice, level=choice.level + longer, stopped=button == "Stop")
        return choice
