"""The settings of `/what-if` that hold for all its scenarios, and the page's own commands."""

from dataclasses import dataclass
from enum import StrEnum

from btw_app.layouts.settings.declaration import (
    Group,
    Settings,
    Toggle,
    box,
    choice,
    nested,
    toggle,
)
from btw_app.layouts.settings.pile import MethodSettings
from btw_core import parameters as core
from btw_core.decision.advice import Constraints
from btw_core.decision.risk import Catastrophe

from .framings import FRAMING, FramingName


@dataclass(frozen=True)
class WhatIfSettings(Settings):
    """The questions that are put to every scenario, and how they are answered."""

    framing: FramingName = choice(FRAMING, Group.OWN_PLACE)
    check: Toggle = toggle("check", "Check by simulation")
    threshold: int = box(core.THRESHOLD, Group.CATASTROPHE)
    horizon: int = box(core.HORIZON, Group.CATASTROPHE)
    budget: float | None = box(core.BUDGET, Group.CONSTRAINTS, optional=True)
    price: float | None = box(core.PRICE, Group.CONSTRAINTS, optional=True)
    ceiling: float | None = box(core.CEILING, Group.CONSTRAINTS, optional=True)
    method: MethodSettings = nested(MethodSettings())

    @property
    def catastrophe(self) -> Catastrophe:
        """What counts as a catastrophe, and over how long."""
        return Catastrophe(self.threshold, self.horizon)

    @property
    def constraints(self) -> Constraints:
        """What the recommendation must respect."""
        return Constraints(self.budget, self.price, self.ceiling)


class WhatIfCommand(StrEnum):
    """The edits of this page that do not simply set a setting, with the value that each takes."""

    RENAME = "name"  # The selected scenario's new name.
    SELECT = "select"  # A scenario's position, from 1.
    SCENARIO = "scenario"  # A `ScenarioAction`.
    CHECK = "check"  # Anything: it flips the check by simulation.
    RESTORE = "restore"  # The link that the browser remembered.
    PIN = "pin"  # A link of Explore, to add as a scenario.
    LOAD = "load"  # A scenario file, in base64.


class ScenarioAction(StrEnum):
    """The ways to change the list of scenarios."""

    ADD = "add"
    ADD_RECOMMENDED = "recommended"
    DUPLICATE = "duplicate"
    REMOVE = "remove"


class WhatIfDownload(StrEnum):
    """The files that the page can save."""

    SCENARIOS = "scenarios"
    REPORT = "report"
