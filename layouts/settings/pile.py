"""The settings that several pages share: the pile, its control, its costs and the method."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Self

from btw_core import parameters as core
from btw_core.control import (
    AIM,
    CONTROL,
    CONTROL_PARAMETERS,
    Aim,
    Control,
    ControlMode,
    make_control,
)
from btw_core.measures.cost import COSTS, Cost
from btw_core.measures.formatting import number, rounded
from btw_core.parameters import Choice, Model
from btw_core.theory.models import CONTROLLABLE, LOWEST_MU
from btw_core.theory.outcome import Scenario

from .declaration import Group, Settings, box, choice, nested, slider
from .stops import FINE, ONE_TWO_FIVE, decades, evenly

EPSILON_STOPS = decades(-3, 0, FINE)
MU_STOPS = (*decades(-4, -2), *evenly(0.01, 0.1, 0.0025), *evenly(0.1, 1, 0.01))
C_STOPS = decades(-4, 0)
ALPHA_STOPS = evenly(1, 2.5, 0.01)
NODES_STOPS = decades(2, 7, ONE_TWO_FIVE)
_FORCES = (*evenly(0, 3, 0.1), *(force for force in decades(0, 2) if force >= 3))

_INSPECT = core.INSPECT.within(1, 256)
_MU, _FORCE = core.MU.within(LOWEST_MU, 1), core.FORCE.within(-10_000, 10_000)


class CostKind(StrEnum):
    """The cost functions, by their names in `COSTS`."""

    POWER = "power"
    TIPPING = "tipping"


COST = Choice(
    "cost",
    "Cost of a cascade",
    "A quiet drop earns 1; a cascade costs this.",
    CostKind.POWER,
    {CostKind.POWER: "Power law", CostKind.TIPPING: "Tipping point"},
)


@dataclass(frozen=True)
class ControlSettings(Settings):
    """The kind of control, and a number for each kind. Only the chosen kind's number counts."""

    mode: ControlMode = choice(CONTROL, Group.PILE)
    mu: float = slider(_MU, MU_STOPS, Group.PILE)
    force: float = slider(_FORCE, (*_FORCES, *(-force for force in _FORCES)), Group.PILE)

    @cached_property
    def chosen(self) -> Control:
        """The control that these settings describe."""
        return self._control()

    def _control(self) -> Control:
        return make_control(self.mode, self.as_dict().get(self.mode))

    def following(self, state: tuple[float, float] | None) -> tuple[Self, dict[str, str]]:
        """Let μ and the force follow a state's (μ, force), so that a change of kind starts there.

        Also returns the text for their boxes, which shows even what is out of the sliders' range.
        """
        values, texts = {}, {}
        for index, follower in enumerate((_MU, _FORCE)):
            if follower.name != self.mode:
                texts[follower.name] = number(state[index], 4).replace(",", "") if state else "–"
                if state:
                    value = rounded(state[index], 4)
                    values[follower.name] = min(max(value, follower.low), follower.high)
        return self.with_values(values), texts

    def _with_edit(self, key: str, valid: Any) -> Self:
        """Touching the number of a kind of control also chooses that kind."""
        edited = super()._with_edit(key, valid)
        return replace(edited, mode=ControlMode(key)) if key in CONTROL_PARAMETERS else edited


@dataclass(frozen=True)
class AimedControlSettings(ControlSettings):
    """For pages that can simulate aiming. An aim needs a control, so the two change together."""

    aim: str = choice(AIM, Group.PILE, as_menu=True)
    inspect: int = slider(
        _INSPECT, (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256), Group.PILE
    )

    def _control(self) -> Control:
        if self.aim is Aim.RANDOM or self.mode is ControlMode.NONE:
            return super()._control()
        return replace(super()._control(), aim=self.aim, inspect=self.inspect)

    def _with_edit(self, key: str, valid: Any) -> Self:
        edited = super()._with_edit(key, valid)
        if edited.aim is Aim.RANDOM or edited.mode is not ControlMode.NONE:
            return edited
        if key == AIM.name:
            return replace(edited, mode=ControlMode.MU)
        return replace(edited, aim=Aim.RANDOM)


@dataclass(frozen=True)
class CostSettings(Settings):
    """The parameters of both cost functions."""

    c: float = slider(core.C, C_STOPS, Group.COST)
    alpha: float = slider(core.ALPHA, ALPHA_STOPS, Group.COST)
    m_ok: float = slider(core.M_OK, decades(-3, 0), Group.COST)
    m_bad: float = slider(core.M_BAD, decades(-2, 2), Group.COST)
    s_tip: int = slider(core.S_TIP, decades(1, 7), Group.COST)

    def function(self, kind: CostKind) -> Cost:
        """The cost function of that kind."""
        return COSTS[kind](*(getattr(self, p.name) for p in COSTS[kind].parameters))


# The costs of the paper's Fig. SM1.
ANSATZ_COSTS = CostSettings(c=0.01, alpha=1.3, m_ok=0.03, m_bad=0.5, s_tip=1000)


@dataclass(frozen=True)
class PileSettings(Settings):
    """A pile, its control, and what its cascades cost."""

    epsilon: float = slider(core.EPSILON.within(0.001, 0.5), EPSILON_STOPS, Group.PILE)
    control: ControlSettings = nested(ControlSettings())
    cost_kind: CostKind = choice(COST, Group.COST)
    costs: CostSettings = nested(CostSettings())

    @property
    def cost(self) -> Cost:
        """The chosen cost function."""
        return self.costs.function(self.cost_kind)

    def without_costs(self) -> Self:
        """With the default costs, as the key of what no cost touches."""
        return replace(self, cost_kind=COST.default, costs=CostSettings())

    def scenario(self, model: Model) -> Scenario:
        """What that model is to be asked about."""
        return Scenario(self.epsilon, self.control.chosen, self.cost, model)


@dataclass(frozen=True)
class SimulationSettings(Settings):
    """The size and seed of a simulation on the paper's random 3-regular graph."""

    nodes: int = slider(core.NODES.within(100, 1e7), NODES_STOPS, Group.METHOD)
    seed: int = box(core.SEED, Group.METHOD)

    def rounded(self) -> tuple[Self, list[str]]:
        """With an even N."""
        nodes, messages = pairable_nodes(self.nodes)
        return replace(self, nodes=nodes), messages


@dataclass(frozen=True)
class MethodSettings(SimulationSettings):
    """The simulation, and the model to compare it with."""

    model: Model = choice(core.MODEL.among(*CONTROLLABLE), Group.METHOD)


def pairable_nodes(nodes: int, degree: int = 3) -> tuple[int, list[str]]:
    """The nearest size that a regular graph can have, and a message if that is another."""
    if nodes * degree % 2 == 0:
        return nodes, []
    return nodes + 1, [
        f"N was rounded from {nodes:,} to {nodes + 1:,}: with {degree} links at every node, "
        "it must be even."
    ]


def unused_control_keys(mode: object) -> set[str]:
    """The keys of the numbers that belong to other kinds of control. They are never stored."""
    return {str(other) for other in CONTROL_PARAMETERS if other != mode}


def stored_values(values: Mapping[str, Any], keys: Container[str]) -> dict[str, Any]:
    """The values that a format with these keys holds."""
    unused = unused_control_keys(values.get(CONTROL.name))
    return {key: value for key, value in values.items() if key in keys and key not in unused}
