"""All that advice knows of a lever. CONTRIBUTING.md has the recipe for a new one."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from btw_core.measures.catastrophe import Catastrophe
from btw_core.system import Intervention, System

from .question import Question
from .run_cache import RunCache


class Action(StrEnum):
    """The actions that the built-in levers propose. Another lever may use any other text."""

    ALONE = "alone"
    CONTROL = "control"
    PROTECT = "protect"
    AIM = "aim"
    COMBINED = "combined"
    REWIRE = "rewire"
    FEWER_NODES = "fewer_nodes"
    FEWER_LINKS = "fewer_links"


@dataclass(frozen=True)
class Situation:
    """What a lever may look at. It asks `runs` for any work of its own."""

    system: System
    question: Question
    catastrophe: Catastrophe | None  # `None` until a first run has found its size.
    runs: RunCache

    @property
    def planned_against(self) -> Catastrophe | None:
        """The horizon does not bear on a plan, so a new one must not restart it."""
        return self.catastrophe and Catastrophe(self.catastrophe.threshold, of=self.catastrophe.of)


@dataclass(frozen=True)
class Proposal:
    """An intervention to measure. Its force and protected nodes have the question's prices."""

    action: str  # Its name in Python and JSON,
    name: str  # and for people.
    intervention: Intervention
    words: str = ""  # What it does besides control, to follow "to": "protect 3 nodes".
    price: float = 0  # Any further cost of each drop.
    mus: tuple[float, ...] = ()  # If there are any, short runs at these find the control's best μ.
    nodes: tuple[int, ...] = ()  # Those to show, the most important first.
    notes: tuple[str, ...] = ()  # For the reader of the advice.
    is_ready: bool = True  # False while it waits for work of its own.
    rank: float = 0  # Unless it is given, the study sets it to the lever's place in `LEVERS`.


@dataclass(frozen=True)
class LeftOut:
    """The answer of a lever that cannot be pulled, with the reason unless the user ruled it out."""

    notes: tuple[str, ...] = ()


class Lever(Protocol):
    """A way to change a system."""

    def __call__(self, situation: Situation, /) -> Proposal | LeftOut:
        """What to try. It is asked again whenever a run has ended."""
