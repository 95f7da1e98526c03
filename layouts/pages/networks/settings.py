"""The settings of `/networks`."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from functools import cache
from typing import Self

from btw_app.layouts.settings.declaration import (
    Group,
    Setting,
    Toggle,
    choice,
    hidden,
    nested,
    toggle,
)
from btw_app.layouts.settings.links import pairs_of
from btw_app.layouts.settings.network import FAMILY, NetworkSettings, ScenarioSettings
from btw_app.layouts.settings.record import RecordSettings
from btw_app.layouts.settings.system import FitSettings, SystemSettings
from btw_core import parameters as core
from btw_core.control import is_aimed, is_uncontrolled
from btw_core.measures.catastrophe import Catastrophe
from btw_core.networks.portrait import PortraitData
from btw_core.networks.sample import SAMPLE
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


class NetworksCommand(StrEnum):
    """The edits of this page that do not simply set a setting."""

    TRY_SAMPLE = "try-sample"
    USE_FIT = "use-fit"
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
_SAMPLE_THRESHOLD = 1500  # About a fifth of all that the sample grid has to lose.


@dataclass(frozen=True)
class NetworksSettings(SystemSettings, ScenarioSettings):
    """The current system, its record and its pile, and how the page shows them.

    Only older links protect nodes, or ask for a `plan` of `count` nodes.
    """

    record: RecordSettings = nested(RecordSettings())
    count: int = hidden(core.COUNT.within(1, 1000))
    plan: Toggle = toggle("plan", "Plan")
    largest_piece: Toggle = choice(LARGEST_PIECE, Group.OWN_PLACE)
    colour: Measure = choice(COLOUR, Group.OWN_PLACE)
    compare: Toggle = choice(_COMPARE, Group.METHOD)

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Setting]:
        """The fit and the share shed are held here, and have their controls on What if."""
        held = Group.UNITS, Group.PROTECTION
        return {
            key: replace(own, group=None, stops=()) if own.group in held else own
            for key, own in super().declared().items()
        }

    @property
    def catastrophe(self) -> Catastrophe:
        """What counts as a catastrophe. An automatic size is 0 until it has been filled in."""
        return Catastrophe(self.threshold or 0, of=self.of)

    @property
    def measure(self) -> Measure:
        """What the nodes are ranked by."""
        return Measure.CATASTROPHES if self.colour is Measure.REGION else self.colour

    @property
    def is_controlled(self) -> bool:
        """Whether grains are steered, so that nothing can be solved exactly."""
        return not is_uncontrolled(self.control.chosen)

    @property
    def is_network_chosen(self) -> bool:
        """Whether the network is other than the one that the page starts with."""
        return any(getattr(self, own.name) != own.default for own in fields(NetworkSettings))

    @property
    def has_fitted_epsilon(self) -> bool:
        """Whether ε lies in a range that a record gave."""
        fit = self.fit
        return bool(fit.source) and (fit.epsilon_low or 0) <= self.epsilon <= (
            fit.epsilon_high or 1
        )

    def amount(self, size: float | None = None) -> str:
        """A size, by default the catastrophe's, with the unit if there is one."""
        size = self.catastrophe.threshold if size is None else size
        return f"{size:,} {self.fit.unit}".strip()

    def with_sample(self) -> Self:
        """With the made-up grid and its made-up record."""
        return replace(
            self,
            network=SAMPLE,
            of=Quantity.DAMAGE,
            threshold=_SAMPLE_THRESHOLD,
            fit=FitSettings(unit="MW"),
            record=RecordSettings(SAMPLE),
        )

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
            *(("shed",) if self.protect else ()),
            *(("unit",) if self.fit.unit else ()),
            *((LARGEST_PIECE.name,) if self.largest_piece is Toggle.ON else ()),
        ]
        protected = {"protected_nodes": str(len(self.protection.nodes))} if self.protect else {}
        chosen = {key: pairs[key] for key in keys if key in pairs}
        return (network if self.network else {}) | chosen | protected
