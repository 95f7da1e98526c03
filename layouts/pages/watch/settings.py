"""The settings of `/watch`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from btw_app.layouts.settings.change_lists import ChangeList, changes_as_text, changes_in_text
from btw_app.layouts.settings.declaration import (
    Group,
    box,
    choice,
    hidden,
    nested,
    slider,
)
from btw_app.layouts.settings.links import query_of
from btw_app.layouts.settings.network import ProtectionSettings, ScenarioSettings
from btw_app.layouts.settings.network_names import NetworkName
from btw_app.layouts.settings.pile import (
    ALPHA_STOPS,
    C_STOPS,
    EPSILON_STOPS,
    pairable_nodes,
)
from btw_app.layouts.settings.rules import RuleControlSettings
from btw_app.layouts.settings.stops import decades
from btw_core import parameters as core
from btw_core.changes import Change
from btw_core.control import Control, ControlMode
from btw_core.parameters import Choice, Number
from btw_core.system import Intervention

from . import game


class WatchCommand(StrEnum):
    """The edits of this page that set no setting."""

    DEMONSTRATE = "demonstrate"  # Play slowly at first, and pause once the pile has long settled.


class Mode(StrEnum):
    """One pile, two head to head, or the visitor against two controllers."""

    SINGLE = "single"
    DUEL = "duel"
    GAME = "game"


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


SIDES = Side("A", "suppress-", "empirical"), Side("B", "trigger-", "control")
MODE = Choice(
    "mode",
    "Show",
    "Watch one pile or two, or play yourself.",
    Mode.SINGLE,
    {Mode.SINGLE: "One pile", Mode.DUEL: "Duel", Mode.GAME: "Game"},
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
# A smaller pile cuts off the large cascades that make suppression costly, and so flatters it.
_DUEL_NODES = 1000
_PLAN_WITHOUT_NETWORK = "Protected nodes and changes need a named network, so they were left out."


@dataclass(frozen=True)
class WatchSettings(ProtectionSettings):
    """`network` is empty, or names one from another page that replaces the built-in one.

    Only such a network has a *plan*: protected nodes and changes, which hold for every pile.
    """

    mode: Mode = choice(MODE, Group.PILE)
    speed: float = slider(_SPEED, (*decades(0, 3, (1, 2, 4)), 2000, 5000), Group.PILE)
    epsilon: float = slider(_EPSILON, EPSILON_STOPS, Group.PILE)
    control: RuleControlSettings = nested(RuleControlSettings())
    side_a: RuleControlSettings = nested(
        RuleControlSettings(ControlMode.MU, mu=0.05), SIDES[0].prefix
    )
    side_b: RuleControlSettings = nested(
        RuleControlSettings(ControlMode.MU, mu=0.29), SIDES[1].prefix
    )
    c: float = slider(core.C, C_STOPS, Group.COST)
    alpha: float = slider(core.ALPHA, ALPHA_STOPS, Group.COST)
    family: BuiltInNetwork = choice(FAMILY, Group.METHOD)
    nodes: int = slider(
        _NODES, (50, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000), Group.METHOD
    )
    seed: int = box(core.SEED, Group.METHOD)
    network: str = hidden(NetworkName())
    changes: str = hidden(ChangeList())
    start: Start = hidden(START)

    @classmethod
    def read(cls, given: Mapping[str, object]) -> tuple[Self, list[str]]:
        """A duel that is given no size has a default of its own."""
        return super().read({_NODES.name: _usual_nodes(given.get(MODE.name)), **given})

    def rounded(self) -> tuple[Self, list[str]]:
        """With no plan for a built-in network, and an even N if the random one is played."""
        if not self.network and (self.protect or self.changes):
            settings, messages = self.on("").rounded()
            return settings, [_PLAN_WITHOUT_NETWORK, *messages]
        if not self.played.is_papers_network:
            return self, []
        nodes, messages = pairable_nodes(self.nodes)
        return replace(self, nodes=nodes), messages

    @property
    def played(self) -> Self:
        """The settings in force. The game has its own terms, and leaves the visitor's for later."""
        if self.mode is not Mode.GAME:
            return self
        pile = replace(self, epsilon=game.EPSILON, c=game.COST.c, alpha=game.COST.alpha)
        return replace(pile.on(""), family=BuiltInNetwork.HONEYCOMB, nodes=game.NODES)

    def on(self, network: str) -> Self:
        """On that network, without the plan for this one."""
        return replace(self, network=network, protect="", changes="")

    @property
    def plan(self) -> Intervention:
        """What is done to the network, besides any control."""
        return Intervention(protection=self.protection, changes=changes_in_text(self.changes))

    def changing(self, changes: Iterable[Change]) -> Self:
        """With these changes, and no others."""
        return replace(self, changes=changes_as_text(changes))

    @property
    def is_papers_network(self) -> bool:
        """Whether it is the built-in random 3-regular graph, which theory and Explore are about."""
        return self.family is BuiltInNetwork.REGULAR and not self.network

    @property
    def scene(self) -> tuple[object, ...]:
        """The values that decide the network and its plan."""
        return self.network, self.family, self.nodes, self.seed, self.protection, self.changes

    @property
    def sides(self) -> dict[Side, RuleControlSettings]:
        """The control of each side of a duel."""
        return dict(zip(SIDES, (self.side_a, self.side_b), strict=True))

    @property
    def controls(self) -> dict[str, RuleControlSettings]:
        """Those that the sidebar shows, by the prefix of their keys."""
        if self.mode is Mode.DUEL:
            return {side.prefix: control for side, control in self.sides.items()}
        return {"": self.control}

    @property
    def piles(self) -> list[WatchedPile]:
        """The one pile, the two of a duel, or the three of the game."""
        if self.mode is Mode.GAME:
            roles, controls = ("simulated", "control", "empirical"), (game.PAPER, game.AIMED)
            return list(map(WatchedPile, game.NAMES, roles, (Control(), *controls)))
        if self.mode is Mode.SINGLE:
            return [WatchedPile("This pile", "simulated", self.control.chosen)]
        return [
            WatchedPile(f"Pile {side.letter}", side.role, control.chosen)
            for side, control in self.sides.items()
        ]

    def _with_edit(self, key: str, valid: Any) -> Self:
        """Choosing a built-in network or its size drops a network from another page.

        A size that was left at its default follows the mode.
        """
        edited = super()._with_edit(key, valid)
        if key == MODE.name and self.nodes == _usual_nodes(self.mode):
            return replace(edited, nodes=_usual_nodes(valid))
        if key in (FAMILY.name, _NODES.name):
            return edited.on("")
        return edited.on(edited.network) if edited.network != self.network else edited


def _usual_nodes(mode: object) -> int:
    return _DUEL_NODES if mode == Mode.DUEL else int(_NODES.default)


def query_for(network: str, pile: ScenarioSettings, seed: int) -> str:
    """The link that plays this scenario on this network, with as much of it as fits here."""
    settings = WatchSettings(
        protect=pile.protect,
        shed=pile.shed,
        epsilon=min(max(pile.epsilon, _EPSILON.low), _EPSILON.high),
        control=RuleControlSettings().with_values(pile.control.as_dict()),
        c=pile.costs.c,
        alpha=pile.costs.alpha,
        seed=seed,
        network=network,
    )
    return query_of(settings.changing(pile.intervention.changes))
