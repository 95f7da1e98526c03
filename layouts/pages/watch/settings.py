"""The settings of `/watch`."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from btw_app.layouts.settings.declaration import (
    Group,
    Settings,
    box,
    choice,
    hidden,
    nested,
    slider,
)
from btw_app.layouts.settings.links import query_of
from btw_app.layouts.settings.network_names import NetworkName
from btw_app.layouts.settings.pile import (
    ALPHA_STOPS,
    C_STOPS,
    EPSILON_STOPS,
    AimedControlSettings,
    PileSettings,
)
from btw_app.layouts.settings.stops import decades
from btw_core import parameters as core
from btw_core.control import Control, ControlMode
from btw_core.parameters import Choice, Number


class WatchCommand(StrEnum):
    """The edits of this page that set no setting."""

    PLAY = "play"


class Mode(StrEnum):
    """One pile, or two head to head."""

    SINGLE = "single"
    DUEL = "duel"


class BuiltInNetwork(StrEnum):
    """The networks that the page can make by itself."""

    REGULAR = "regular"
    HONEYCOMB = "honeycomb"


class Start(StrEnum):
    """The sand that a pile starts with."""

    STATIONARY = "stationary"
    EMPTY = "empty"
    FULL = "full"


@dataclass(frozen=True)
class WatchedPile:
    """A pile on the stage. `role` picks its colour."""

    name: str
    role: str
    control: Control


@dataclass(frozen=True)
class Side:
    """A side of a duel. It can have any control; its keys' `prefix` only names the default."""

    letter: str
    prefix: str
    role: str


SIDES = Side("A", "suppress-", "scenario 1"), Side("B", "trigger-", "scenario 2")
MODE = Choice(
    "mode",
    "Show",
    "One pile, or two controllers head to head.",
    Mode.SINGLE,
    {Mode.SINGLE: "One pile", Mode.DUEL: "Duel"},
)
FAMILY = Choice(
    "family",
    "Network",
    "The honeycomb wraps around at its edges.",
    BuiltInNetwork.REGULAR,
    {BuiltInNetwork.REGULAR: "Random", BuiltInNetwork.HONEYCOMB: "Honeycomb"},
)
START = Choice("start", "Start", "", Start.STATIONARY, {start: start for start in Start})
_SPEED = Number("speed", "The speed", "Speed", "Waves a second.", 10, 1, 5000)
_EPSILON = core.EPSILON.within(0.005, 0.5)
_NODES = replace(
    core.NODES.within(50, 2000), name="small-nodes", default=300, help="About this many nodes."
)


@dataclass(frozen=True)
class WatchSettings(Settings):
    """`network` is empty, or names one from another page that replaces the built-in one."""

    mode: Mode = choice(MODE, Group.PILE)
    speed: float = slider(_SPEED, (*decades(0, 3, (1, 2, 4)), 2000, 5000), Group.PILE)
    epsilon: float = slider(_EPSILON, EPSILON_STOPS, Group.PILE)
    control: AimedControlSettings = nested(AimedControlSettings())
    side_a: AimedControlSettings = nested(
        AimedControlSettings(ControlMode.MU, mu=0.05), SIDES[0].prefix
    )
    side_b: AimedControlSettings = nested(
        AimedControlSettings(ControlMode.MU, mu=0.9), SIDES[1].prefix
    )
    c: float = slider(core.C, C_STOPS, Group.COST)
    alpha: float = slider(core.ALPHA, ALPHA_STOPS, Group.COST)
    family: BuiltInNetwork = choice(FAMILY, Group.METHOD)
    nodes: int = slider(
        _NODES, (50, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000), Group.METHOD
    )
    seed: int = box(core.SEED, Group.METHOD)
    network: str = hidden(NetworkName())
    start: Start = hidden(START)

    @property
    def scene(self) -> tuple[object, ...]:
        """The values that decide the network."""
        return self.network, self.family, self.nodes, self.seed

    @property
    def sides(self) -> dict[Side, AimedControlSettings]:
        """The control of each side of a duel."""
        return dict(zip(SIDES, (self.side_a, self.side_b), strict=True))

    @property
    def piles(self) -> list[WatchedPile]:
        """The one pile, or the two of a duel."""
        if self.mode is Mode.SINGLE:
            return [WatchedPile("This pile", "simulated", self.control.chosen)]
        return [
            WatchedPile(f"Pile {side.letter}", side.role, control.chosen)
            for side, control in self.sides.items()
        ]

    def _with_edit(self, key: str, valid: Any) -> Self:
        """Choosing a built-in network or its size lets go of any other."""
        edited = super()._with_edit(key, valid)
        return replace(edited, network="") if key in (FAMILY.name, _NODES.name) else edited


def link_to(network: str, pile: PileSettings, seed: int) -> str:
    """The address that plays this network, with as many of another page's settings as fit here."""
    settings = WatchSettings(
        epsilon=max(pile.epsilon, _EPSILON.low),
        control=AimedControlSettings().with_values(pile.control.as_dict()),
        c=pile.costs.c,
        alpha=pile.costs.alpha,
        seed=seed,
        network=network,
    )
    return f"watch?{query_of(settings)}"
