"""The settings of `/networks`."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from btw_app.layouts.settings.declaration import (
    Group,
    Toggle,
    box,
    choice,
    hidden,
    nested,
    slider,
    toggle,
)
from btw_app.layouts.settings.links import pairs_of
from btw_app.layouts.settings.network_names import (
    MOST_BUILT_NODES,
    NetworkName,
    NodeNumbers,
    checked,
)
from btw_app.layouts.settings.pile import NODES_STOPS, AimedControlSettings, PileSettings
from btw_app.layouts.settings.stops import ONE_TWO_FIVE, decades, evenly
from btw_core import parameters as core
from btw_core.control import is_aimed
from btw_core.decision.risk import Catastrophe
from btw_core.networks import families
from btw_core.parameters import Choice, Quantity
from btw_core.protection import Protection


class Measure(StrEnum):
    """What the map's colours and the ranking can show of each node."""

    CATASTROPHES = "catastrophes"
    TOPPLINGS = "topplings"
    CAUSED = "caused"
    DEGREE = "degree"


class NetworksDownload(StrEnum):
    """The files that the server prepares."""

    RANKING = "ranking"
    PLAN = "plan"


class NetworksCommand(StrEnum):
    """The edits that change which nodes are protected, with the value that each takes."""

    TOGGLE_NODE = "toggle-node"  # A node's number, from assets/pages/networks/map.js.
    PROTECT_NAMED = "protect-named"  # Names, to add to those protected.
    PROTECT_FILE = "protect-file"  # A list of names in base64, to protect instead.
    PROTECT_NONE = "protect-none"
    ADOPT_PLAN = "adopt-plan"


FAMILY = replace(families.FAMILY, default="small-world")
COLOUR = Choice(
    "colour",
    "Colour",
    "",
    Measure.CATASTROPHES,
    {
        Measure.CATASTROPHES: "Catastrophes",
        Measure.TOPPLINGS: "Topples",
        Measure.CAUSED: "Causes",
        Measure.DEGREE: "Degree",
    },
)
_NODES = replace(
    core.NODES.within(50, MOST_BUILT_NODES), default=1000, help="About this many nodes."
)
_COMPARE = Choice(
    "compare",
    "3-regular case",
    "Add the paper's network for comparison.",
    Toggle.OFF,
    {Toggle.OFF: "Hide", Toggle.ON: "Show"},
)
LARGEST_PIECE = Choice(
    "largest-piece",
    "Pieces",
    "",
    Toggle.OFF,
    {Toggle.OFF: "All pieces", Toggle.ON: "Largest piece only"},
)
PLAN_KEY = "plan"
_PROTECT = NodeNumbers("protect")
_SHARE_STOPS = (0, *decades(-3, 0, ONE_TWO_FIVE))


@dataclass(frozen=True)
class NetworksSettings(PileSettings):
    """`network` is empty, or names an upload or a recipe that replaces the family's member."""

    control: AimedControlSettings = nested(AimedControlSettings())
    network: str = hidden(NetworkName())
    family: str = choice(FAMILY, Group.OWN_PLACE)
    nodes: int = slider(_NODES, NODES_STOPS, Group.NETWORK)
    degree: int = slider(core.DEGREE, range(3, 13), Group.NETWORK)
    mean_degree: float = slider(families.MEAN_DEGREE, evenly(2, 10, 0.5), Group.NETWORK)
    gamma: float = slider(families.GAMMA, evenly(2.1, 4, 0.1), Group.NETWORK)
    rewiring: float = slider(families.REWIRING, _SHARE_STOPS, Group.NETWORK)
    groups: int = slider(families.GROUPS, (2, 3, 4, 5, 8, 10, 20, 50, 100), Group.NETWORK)
    mixing: float = slider(families.MIXING, _SHARE_STOPS, Group.NETWORK)
    threshold: int = box(replace(core.THRESHOLD, default=100), Group.CATASTROPHE)
    of: Quantity = choice(
        replace(core.DAMAGE, help="What costs and catastrophes count."), Group.CATASTROPHE
    )
    protect: str = hidden(_PROTECT)
    shed: float = slider(core.SHED.within(0.01, 1), evenly(0.1, 1, 0.05), Group.PROTECTION)
    count: int = slider(
        core.COUNT.within(1, 1000), (1, 2, 3, 5, 10, 15, 20, 30, 50, 75, 100, 200), Group.PLAN
    )
    plan: Toggle = toggle(PLAN_KEY, "Plan")
    largest_piece: Toggle = choice(LARGEST_PIECE, Group.OWN_PLACE)
    colour: Measure = choice(COLOUR, Group.OWN_PLACE)
    compare: Toggle = choice(_COMPARE, Group.METHOD)
    seed: int = box(core.SEED, Group.METHOD)

    @property
    def shape_keys(self) -> list[str]:
        """The keys of the settings that shape the chosen network. A named network has none."""
        return [] if self.network else [_NODES.name, *self._family_values()]

    @property
    def catastrophe(self) -> Catastrophe:
        """What counts as a catastrophe."""
        return Catastrophe(self.threshold, of=self.of)

    @property
    def protection(self) -> Protection:
        """The nodes that are protected. With none, the share shed makes no difference."""
        return (
            Protection(map(int, self.protect.split(",")), self.shed)
            if self.protect
            else Protection()
        )

    def protecting(self, nodes: Iterable[int]) -> Self:
        """With these nodes protected, and no others."""
        return replace(self, protect=_PROTECT.parse(",".join(map(str, nodes))))

    def plan_inputs(self) -> object:
        """All that a plan depends on."""
        pile = self.network_name(), self.epsilon, self.control.chosen, self.seed
        return pile, self.catastrophe, self.count, self.shed

    def applicable(self, file_name: str | None) -> dict[str, str]:
        """The link's pairs that bear on the numbers, with an upload named by its file."""
        pairs = pairs_of(self)
        network = (
            {"file_name" if file_name else "network": file_name or self.network}
            if self.network
            else {}
        )
        keys = [
            *([] if self.network else [FAMILY.name, *self.shape_keys]),
            *("seed", "epsilon", self.control.mode, "cost", self.cost_kind, "threshold", "of"),
            *(("aim", "inspect") if is_aimed(self.control.chosen) else ()),
            *(("shed",) if self.protect or self.plan is Toggle.ON else ()),
            *((LARGEST_PIECE.name,) if self.largest_piece is Toggle.ON else ()),
        ]
        protected = {"protected_nodes": str(len(self.protection.nodes))} if self.protect else {}
        return network | {key: pairs[key] for key in keys if key in pairs} | protected

    def network_name(self) -> str:
        """The chosen network's name. A family's member that is too large is an `InputError`."""
        return self.network or checked(
            families.Recipe.of(self.family, self.nodes, self.seed, **self._family_values())
        )

    def _family_values(self) -> dict[str, float]:
        return {p.name: getattr(self, p.name) for p in families.FAMILIES[self.family].parameters}

    def _with_edit(self, key: str, valid: Any) -> Self:
        """Choosing a family lets go of an upload."""
        edited = super()._with_edit(key, valid)
        return replace(edited, network="") if key == FAMILY.name else edited
