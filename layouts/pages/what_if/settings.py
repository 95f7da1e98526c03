"""The settings of `/what-if`, and the page's own commands."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Self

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
    nested,
    toggle,
)
from btw_app.layouts.settings.network import FAMILY, NODES, ScenarioSettings
from btw_app.layouts.settings.rules import RuleControlSettings
from btw_app.layouts.settings.system import SystemSettings
from btw_core import parameters as core
from btw_core.advice.doubt import guessed_range
from btw_core.advice.question import PAPERS_NODES, PROTECTED_COUNT, Constraints, Question
from btw_core.changes import Change
from btw_core.control import CONTROL, ControlMode
from btw_core.errors import InputError
from btw_core.measures.units import (
    DROPS_PER_YEAR,
    EVENT_SIZE,
    EVENTS_PER_YEAR,
    UNITS_AND_PRICES,
    Units,
    field_of,
    usable,
)
from btw_core.parameters import Choice, Model, Number
from btw_core.simulation.simulator import SIMULATED_EPSILON
from btw_core.system import Intervention
from btw_core.theory.models import CONTROLLABLE

from .framings import FRAMING, FramingName
from .prices import PriceSettings


@dataclass(frozen=True)
class _Magnitude(Number):
    """A limit on a force in either direction, which may be typed with the force's sign."""

    def _read(self, text: str) -> float:
        return abs(super()._read(text))


class Lever(StrEnum):
    """The answers to "What can you change?"."""

    NODES = "nodes"
    LINKS = "links"
    STEERING = "steering"


class Card(StrEnum):
    """The options that the page leads with."""

    ALONE = "alone"
    CHEAPEST = "cheapest"
    SAFEST = "safest"


_AUTO = "auto"
_BUDGET = replace(_Magnitude(**vars(core.BUDGET)), help="The most force, either way.")
_CEILING = replace(core.CEILING, help="The highest chance in the horizon.")
_AIMING = Choice(
    "aiming",
    "Aimed control",
    "Whether you can see which nodes are full.",
    Toggle.ON,
    {Toggle.ON: "Yes", Toggle.OFF: "No"},
)
_STEERING = Choice[str]("steering", "Steering", "", _AUTO, dict.fromkeys((_AUTO, *Toggle), ""))
_CARD = Choice("card", "Card", "", Card.CHEAPEST, dict.fromkeys(Card, ""))
LEVER = Choice("lever", "Lever", "", Lever.NODES, dict.fromkeys(Lever, ""))
_MODEL = replace(core.MODEL.among(*CONTROLLABLE), help="The theory behind the first estimate.")
# Together they fit into one scenario.
_ADD = replace(core.ADD.within(0, MOST_CHANGES // 2), help="New links that the advice may use.")
_CUT = replace(core.CUT.within(0, MOST_CHANGES // 2), help="At most. No node gets cut off.")
_FIRST_CUT = 10
_CHANGES = ChangeList()


@dataclass(frozen=True)
class WhatIfScenario(ScenarioSettings):
    """A scenario that may also follow a rule, add links, cut them and take nodes out."""

    control: RuleControlSettings = nested(RuleControlSettings())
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

    def doing_nothing(self) -> Self:
        """With only its ε and costs."""
        return self.without_nodes().edited(CONTROL.name, ControlMode.NONE)


@dataclass(frozen=True)
class WhatIfSettings(SystemSettings):
    """The system, the questions that are put to every scenario, and how they are answered."""

    family: str = hidden(replace(FAMILY, default="regular"))
    nodes: int = hidden(replace(NODES, default=PAPERS_NODES, high=1e7))
    framing: FramingName = choice(FRAMING, Group.METHOD, as_menu=True)
    check: Toggle = toggle("check", "Check the model")
    card: Card = hidden(_CARD)
    horizon: int = box(core.HORIZON, Group.CONSTRAINTS)
    ceiling: float | None = box(_CEILING, Group.CONSTRAINTS, optional=True)
    budget: float | None = box(_BUDGET, Group.CONSTRAINTS, optional=True)
    steering: str = hidden(_STEERING)
    aiming: Toggle = choice(_AIMING, Group.CONSTRAINTS)
    count: int = box(PROTECTED_COUNT.within(0, 1000), Group.CONSTRAINTS)
    cut: int = box(_CUT, Group.CONSTRAINTS)
    add: int = box(_ADD, Group.CONSTRAINTS)
    prices: PriceSettings = nested(PriceSettings())
    model: Model = choice(_MODEL, Group.METHOD)

    @property
    def levers(self) -> list[Lever]:
        """Those that the advice may pull. Unasked, only the paper's network can be steered."""
        may_steer = self.steering == Toggle.ON or (
            self.steering == _AUTO and self.is_papers_network
        )
        allowed = self.count, self.add + self.cut, may_steer
        return [lever for lever, is_on in zip(Lever, allowed, strict=True) if is_on]

    @cached_property
    def units(self) -> tuple[Units, str]:
        """All of them that can be used yet, and what the others lack."""
        values = self.as_dict()
        labels = {field_of(own): f"“{own.label}”" for own in UNITS_AND_PRICES}
        given = {field_of(own): values[own.name] for own in UNITS_AND_PRICES}
        kept, problem = usable(given, labels.__getitem__)
        return Units(**kept), problem

    def epsilon_range(self, epsilon: float) -> tuple[tuple[float, float], bool]:
        """The ends at which advice is checked, and whether both were given and hold this ε."""
        low, high = self.fit.epsilon_low, self.fit.epsilon_high
        if not (low or 0) <= epsilon <= (high or 1):
            return guessed_range(epsilon), False
        half, twice = guessed_range(epsilon)
        return (max(low or half, SIMULATED_EPSILON.low), high or twice), bool(low and high)

    def network_name(self) -> str:
        """The paper's network may be larger than the other families' members."""
        return str(self.recipe) if self.is_papers_network else super().network_name()

    def question(self, scenario: ScenarioSettings) -> Question:
        """What is asked about that scenario's pile and costs."""
        return Question(
            scenario.epsilon,
            scenario.cost,
            Constraints(self.budget, self.prices.price, self.ceiling),
            self.threshold,
            self.horizon,
            self.of.value,
            self.count,
            scenario.shed,
            self.prices.node_price,
            self.aiming is Toggle.ON,
            self.seed,
            self.add,
            self.cut,
            self.prices.link_price,
            self.prices.aim_price,
            self.units[0],
            steering=Lever.STEERING in self.levers,
            worthwhile=True,
            local_rules=True,
        )

    def flipping(self, lever: Lever) -> Self:
        """With a lever ruled out, or allowed to its usual extent."""
        is_on = lever not in self.levers
        match lever:
            case Lever.NODES:
                return replace(self, count=int(PROTECTED_COUNT.default) * is_on)
            case Lever.LINKS:
                return replace(self, cut=_FIRST_CUT * is_on, add=0)
            case Lever.STEERING:
                return replace(self, steering=Toggle.ON if is_on else Toggle.OFF)

    def _with_edit(self, key: str, valid: Any) -> Self:
        """There are two ways to say how long a year is, and the later one counts."""
        edited = super()._with_edit(key, valid)
        events = EVENTS_PER_YEAR.name, EVENT_SIZE.name
        overruled = {DROPS_PER_YEAR.name: events} | dict.fromkeys(events, (DROPS_PER_YEAR.name,))
        return (
            edited if valid is None else edited.with_values(dict.fromkeys(overruled.get(key, ())))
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

    LEVER = "lever"  # A `Lever` to allow or rule out.
    RENAME = "name"  # The selected scenario's new name.
    SELECT = "select"  # A scenario's position, from 1.
    SCENARIO = "scenario"  # A `ScenarioAction`.
    CHECK = "check"  # Anything: it shows or hides the model's cost curve.
    RESTORE = "restore"  # The link that the browser remembered.
    PIN = "pin"  # A link of Explore, to add as a scenario.
    LOAD = "load"  # The link to a scenario file's contents, from the route that read it.
    UNDO = "undo"  # The link as it was, from assets/pages/what-if/undo.js.


class ScenarioAction(StrEnum):
    """The ways to change the list of scenarios."""

    ADD = "add"
    ADOPT = "adopt"  # The chosen card's action replaces the plan's.
    DUPLICATE = "duplicate"
    REMOVE = "remove"


class WhatIfDownload(StrEnum):
    """The files that the page can save."""

    SCENARIOS = "scenarios"
    REPORT = "report"
