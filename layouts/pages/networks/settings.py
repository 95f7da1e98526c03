"""The settings of `/networks`."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from btw_app.layouts.settings.declaration import Group, Toggle, box, choice, hidden, nested, slider
from btw_app.layouts.settings.network_names import MOST_BUILT_NODES, NetworkName, checked
from btw_app.layouts.settings.pile import NODES_STOPS, AimedControlSettings, PileSettings
from btw_app.layouts.settings.stops import ONE_TWO_FIVE, decades, evenly
from btw_core import parameters as core
from btw_core.networks import families
from btw_core.parameters import Choice


class Measure(StrEnum):
    """What the map's colours and the ranking can show of each node."""

    TOPPLINGS = "topplings"
    CAUSED = "caused"
    DEGREE = "degree"


class NetworksDownload(StrEnum):
    """The files that the page has to compute before it can save them."""

    RANKING = "ranking"


FAMILY = replace(families.FAMILY, default="small-world")
COLOUR = Choice(
    "colour",
    "Colour",
    "",
    Measure.TOPPLINGS,
    {Measure.TOPPLINGS: "Topples", Measure.CAUSED: "Causes", Measure.DEGREE: "Degree"},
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
    colour: Measure = choice(COLOUR, Group.OWN_PLACE)
    compare: Toggle = choice(_COMPARE, Group.METHOD)
    seed: int = box(core.SEED, Group.METHOD)

    @property
    def shape_keys(self) -> list[str]:
        """The keys of the settings that shape the chosen network. A named network has none."""
        return [] if self.network else [_NODES.name, *self._family_values()]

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
