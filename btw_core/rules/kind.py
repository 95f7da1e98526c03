"""What a built-in rule declares. CONTRIBUTING.md has the recipe for a new one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from btw_core.parameters import Number


@dataclass(frozen=True)
class RuleKind:
    """A rule without its settings. Its functions take those last, in the order of `parameters`."""

    name: str
    label: str
    summary: str  # One sentence on what it does.
    parameters: tuple[Number, ...]
    # (pile, rng, *settings) -> node. It is compiled for the simulator, and run as it is for Watch.
    choose: Callable[..., int]
    sees: str  # What it must see, with its settings named in braces.
    seen: Callable[..., float]  # (N, mean degree, *settings) -> the most nodes read for one drop.
    work: Callable[..., float]  # (*settings) -> topplings that take about as long as one choice.
    # (pile, *settings) -> the numbers and flat arrays that `choose` takes instead of the settings.
    prepare: Callable[..., tuple[Any, ...]] = lambda pile, *settings: settings
    is_idle: Callable[..., bool] = lambda *settings: False  # Whether they make it no control.
    # Only for a rule that moves load locally: what an operator does, to follow "to",
    advice: str = ""
    tried: tuple[dict[str, float], ...] = ({},)  # and the settings that advice chooses between.

    @property
    def is_local(self) -> bool:
        """Whether it only passes a drop on from where it arrives, as an operator could."""
        return bool(self.advice)
