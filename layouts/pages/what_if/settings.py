"""The settings of `/what-if`, and the page's own commands."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

from btw_app.layouts.settings.change_lists import (
    MOST_CHANGES,
    ChangeList,
    changes_as_text,
    changes_in_text,
)
from btw_app.layouts.settings.declaration import (
    Group,
    Toggle,
    box,
    choice,
    hidden,
    slider,
    toggle,
)
from btw_app.layouts.settings.network import FAMILY, NODES, Counting, ScenarioSettings
from btw_app.layouts.settings.pile import NODES_STOPS
from btw_core import parameters as core
from btw_core.advice.question import PAPERS_NODES, PROTECTED_COUNT, Constraints, Question
from btw_core.changes import Change
from btw_core.errors import InputError
from btw_core.parameters import Choice, Model, Number, Quantity
from btw_core.system import Intervention
from btw_core.theory.models import CONTROLLABLE

from .framings import FRAMING, FramingName


@dataclass(frozen=True)
class _Magnitude(Number):
    """A limit on a force in either direction, which may be typed with the force's sign."""

    def _read(self, text: str) -> float:
        return abs(super()._read(text))


_BUDGET = replace(_Magnitude(**vars(core.BUDGET)), help="The most force, either way.")
_CEILING = replace(core.CEILING, help="The highest chance in the horizon.")
_FAMILY = replace(
    FAMILY, default="regular", options={**FAMILY.options, "regular": "Random regular (the paper's)"}
)
_AIMING = Choice(
    "aiming",
    "Aimed control",
    "Whether the advice may use it.",
    Toggle.ON,
    {Toggle.ON: "Yes", Toggle.OFF: "No"},
)
_MODEL = replace(core.MODEL.among(*CONTROLLABLE), help="The theory behind the first estimate.")
# Together they fit into one scenario.
_ADD = replace(core.ADD.within(0, MOST_CHANGES // 2), help="New links that the advice may use.")
_CUT = replace(core.CUT.within(0, MOST_CHANGES // 2), help="At most. No node gets cut off.")
_CHANGES = ChangeList()


@dataclass(frozen=True)
class WhatIfScenario(ScenarioSettings):
    """A scenario that may also add links, cut them and take nodes out."""

    changes: str = hidden(_CHANGES)

    @property
    def intervention(self) -> Intervention:
        """All that the scenario does to its network."""
        return replace(super().intervention, changes=changes_in_text(self.changes))

    def changing(self, changes: Iterable[Change]) -> Self:
        """With these changes, and no others."""
        return replace(self, changes=_CHANGES.parse(changes_as_text(changes)))

    def without_nodes(self) -> Self:
        """Without all that names the nodes of one network."""
        return self.protecting(()).changing(())


@dataclass(frozen=True)
class WhatIfSettings(Counting):
    """The network, the questions that are put to every scenario, and how they are answered."""

    family: str = choice(_FAMILY, Group.OWN_PLACE)
    nodes: int = slider(replace(NODES, default=PAPERS_NODES, high=1e7), NODES_STOPS, Group.NETWORK)
    framing: FramingName = choice(FRAMING, Group.OWN_PLACE)
    check: Toggle = toggle("check", "Check the model")
    threshold: float | None = box(
        core.ANY_THRESHOLD, Group.CATASTROPHE, optional=True, when_empty="auto"
    )
    horizon: int = box(core.HORIZON, Group.CATASTROPHE)
    ceiling: float | None = box(_CEILING, Group.CATASTROPHE, optional=True)
    budget: float | None = box(_BUDGET, Group.CONSTRAINTS, optional=True)
    price: float | None = box(core.PRICE, Group.CONSTRAINTS, optional=True)
    aiming: Toggle = choice(_AIMING, Group.CONSTRAINTS)
    count: int = box(PROTECTED_COUNT.within(0, 1000), Group.PLAN)
    node_price: float | None = box(core.NODE_PRICE, Group.PLAN, optional=True)
    of: Quantity = choice(replace(core.COUNTED, help="Area counts each node once."), Group.PLAN)
    cut: int = box(_CUT, Group.LINKS)
    add: int = box(_ADD, Group.LINKS)
    link_price: float | None = box(core.LINK_PRICE, Group.LINKS, optional=True)
    model: Model = choice(_MODEL, Group.METHOD)

    @property
    def is_papers_network(self) -> bool:
        """Whether it is a random 3-regular graph, which theory is about."""
        recipe = self.recipe
        return bool(recipe and recipe.family == "regular" and recipe.values == (3,))

    def network_name(self) -> str:
        """The paper's network may be larger than the other families' members."""
        return str(self.recipe) if self.is_papers_network else super().network_name()

    def question(self, scenario: ScenarioSettings) -> Question:
        """What is asked about that scenario's pile and costs."""
        return Question(
            scenario.epsilon,
            scenario.cost,
            Constraints(self.budget, self.price, self.ceiling),
            self.threshold,
            self.horizon,
            self.of.value,
            self.count,
            scenario.shed,
            self.node_price,
            self.aiming is Toggle.ON,
            self.seed,
            self.add,
            self.cut,
            self.link_price,
        )

    def edited(self, key: str, value: object) -> Self:
        """A ceiling of 1 or more is likelier to be a percentage than a certainty."""
        typed = value.strip() if key == _CEILING.name and isinstance(value, str) else ""
        if typed.replace(".", "", 1).isdecimal() and 1 <= float(typed) <= 100:
            certainty = ", or 100% for no ceiling" * (float(typed) == 1)
            raise InputError(f"Do you mean {typed}%? Write it with the % sign{certainty}.")
        return super().edited(key, value)


class WhatIfCommand(StrEnum):
    """The edits of this page that do not simply set a setting, with the value that each takes."""

    RENAME = "name"  # The selected scenario's new name.
    SELECT = "select"  # A scenario's position, from 1.
    SCENARIO = "scenario"  # A `ScenarioAction`.
    CHECK = "check"  # Anything: it shows or hides the model's cost curve.
    RESTORE = "restore"  # The link that the browser remembered.
    PIN = "pin"  # A link of Explore, to add as a scenario.
    USE_NETWORK = "use-network"  # A link of Networks.
    LOAD = "load"  # The link to a scenario file's contents, from the route that read it.
    UNDO = "undo"


class ScenarioAction(StrEnum):
    """The ways to change the list of scenarios."""

    ADD = "add"
    ADD_RECOMMENDED = "recommended"
    ADD_SAFER = "safer"
    DUPLICATE = "duplicate"
    REMOVE = "remove"


class WhatIfDownload(StrEnum):
    """The files that the page can save."""

    SCENARIOS = "scenarios"
    REPORT = "report"
