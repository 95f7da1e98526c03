"""The settings of `/networks`."""

from dataclasses import dataclass, replace
from enum import StrEnum

from btw_app.layouts.settings.declaration import Group, Toggle, box, choice, slider, toggle
from btw_app.layouts.settings.links import pairs_of
from btw_app.layouts.settings.network import FAMILY, Counting, ScenarioSettings
from btw_core import parameters as core
from btw_core.control import is_aimed, is_uncontrolled
from btw_core.measures.catastrophe import Catastrophe
from btw_core.networks.portrait import PortraitData
from btw_core.parameters import Choice, Quantity


class Measure(StrEnum):
    """What the map's colours and the ranking can show of each node."""

    CATASTROPHES = "catastrophes"
    TOPPLINGS = "topplings"
    CAUSED = "caused"
    DEGREE = "degree"
    REGION = "region"  # It only colours the map.


class NetworksDownload(StrEnum):
    """The files that the server prepares."""

    RANKING = "ranking"
    PLAN = "plan"


class NetworksCommand(StrEnum):
    """The edits of this page that do not simply set a setting."""

    ADOPT_PLAN = "adopt-plan"
    RESTORE = "restore"  # The whole of a link whose stored part has expired.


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
        Measure.REGION: "Region",
    },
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


@dataclass(frozen=True)
class NetworksSettings(Counting, ScenarioSettings):
    """A network, its protected nodes and its pile, and how the page shows them."""

    threshold: float = box(replace(core.ANY_THRESHOLD, default=100), Group.CATASTROPHE)
    of: Quantity = choice(
        replace(core.COUNTED, help="What costs and catastrophes count."), Group.CATASTROPHE
    )
    count: int = slider(
        core.COUNT.within(1, 1000), (1, 2, 3, 5, 10, 15, 20, 30, 50, 75, 100, 200), Group.PLAN
    )
    plan: Toggle = toggle(PLAN_KEY, "Plan")
    largest_piece: Toggle = choice(LARGEST_PIECE, Group.OWN_PLACE)
    colour: Measure = choice(COLOUR, Group.OWN_PLACE)
    compare: Toggle = choice(_COMPARE, Group.METHOD)

    @property
    def catastrophe(self) -> Catastrophe:
        """What counts as a catastrophe."""
        return Catastrophe(self.threshold, of=self.of)

    @property
    def measure(self) -> Measure:
        """What the nodes are ranked by."""
        return Measure.CATASTROPHES if self.colour is Measure.REGION else self.colour

    @property
    def is_controlled(self) -> bool:
        """Whether grains are steered, so that nothing can be solved exactly."""
        return not is_uncontrolled(self.control.chosen)

    def plan_inputs(self) -> object:
        """All that a plan depends on."""
        pile = self.system_key, self.epsilon, self.control.chosen, self.seed
        return pile, self.catastrophe, self.count, self.shed

    def applicable(self, file_name: str | None, data: PortraitData) -> dict[str, str]:
        """The link's pairs that bear on the numbers, with an upload named by its file."""
        pairs = pairs_of(self)
        network = {"file_name": file_name} if file_name else {"network": self.network}
        network |= {f"{role}_column_name": heading for role, heading in data.columns.items()}
        if data.has_own_arcs:
            network["directed_links" if data.directed else "links"] = str(data.links)
        keys = [
            *([] if self.network else [FAMILY.name, *self.shape_keys]),
            *("seed", "epsilon", self.control.mode, "cost", self.cost_kind, "threshold", "of"),
            *(("aim", "inspect") if is_aimed(self.control.chosen) else ()),
            *(("shed",) if self.protect or self.plan is Toggle.ON else ()),
            *((LARGEST_PIECE.name,) if self.largest_piece is Toggle.ON else ()),
        ]
        protected = {"protected_nodes": str(len(self.protection.nodes))} if self.protect else {}
        chosen = {key: pairs[key] for key in keys if key in pairs}
        return (network if self.network else {}) | chosen | protected
