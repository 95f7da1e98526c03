"""The settings that choose a network, and those that say what is done to it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from btw_core import parameters as core
from btw_core.networks import families
from btw_core.protection import Protection
from btw_core.system import Intervention

from .declaration import Group, Settings, box, choice, hidden, nested, slider
from .network_names import (
    MOST_BUILT_NODES,
    NetworkName,
    NodeNumbers,
    checked,
    identity_of,
    is_recipe,
    system_key_of,
)
from .pile import NODES_STOPS, AimedControlSettings, PileSettings, pairable_nodes
from .stops import ONE_TWO_FIVE, decades, evenly

FAMILY = replace(families.FAMILY, default="small-world")
NODES = replace(
    core.NODES.within(50, MOST_BUILT_NODES), default=1000, help="About this many nodes."
)
_PROTECT = NodeNumbers("protect")
_SHARE_STOPS = (0, *decades(-3, 0, ONE_TWO_FIVE))
_COUPLING_STOPS = (0, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.75, 1)


@dataclass(frozen=True)
class NetworkSettings(Settings):
    """`network` is empty, or names what replaces the family's member, such as an upload."""

    network: str = hidden(NetworkName())
    family: str = choice(FAMILY, Group.OWN_PLACE)
    nodes: int = slider(NODES, NODES_STOPS, Group.NETWORK)
    degree: int = slider(core.DEGREE, range(3, 13), Group.NETWORK)
    mean_degree: float = slider(families.MEAN_DEGREE, evenly(2, 10, 0.5), Group.NETWORK)
    gamma: float = slider(families.GAMMA, evenly(2.1, 4, 0.1), Group.NETWORK)
    rewiring: float = slider(families.REWIRING, _SHARE_STOPS, Group.NETWORK)
    groups: int = slider(families.GROUPS, (2, 3, 4, 5, 8, 10, 20, 50, 100), Group.NETWORK)
    mixing: float = slider(families.MIXING, _SHARE_STOPS, Group.NETWORK)
    p: float = slider(families.COUPLING, _COUPLING_STOPS, Group.NETWORK)
    seed: int = box(core.SEED, Group.METHOD)

    @property
    def shape_keys(self) -> list[str]:
        """The keys of the settings that shape the chosen network. A file has none."""
        return [NODES.name, *self._family_values()] if self.is_member else []

    @property
    def is_member(self) -> bool:
        """Whether the sliders describe the network, which may have been drawn with another seed."""
        recipe = self.recipe if self.network else None
        return not self.network or bool(recipe and replace(recipe, seed=self.seed) == self.member)

    @property
    def identity(self) -> str:
        """Equal for settings that give the same nodes and links, such as two uploads of a file."""
        return identity_of(self.network or str(self.member))

    @property
    def system_key(self) -> str:
        """Equal for settings that give the same loads, values and other data too."""
        return system_key_of(self.network or str(self.member))

    @property
    def is_papers_network(self) -> bool:
        """Whether it is a random 3-regular graph, which theory is about."""
        recipe = self.recipe
        return bool(recipe and recipe.family == "regular" and recipe.values == (3,))

    @cached_property
    def member(self) -> families.Recipe:
        """The family's member that the sliders describe."""
        return families.Recipe.of(self.family, self.nodes, self.seed, **self._family_values())

    @property
    def recipe(self) -> families.Recipe | None:
        """How the network is made, unless it was read from files."""
        if not self.network:
            return self.member
        return families.Recipe.parse(self.network) if is_recipe(self.network) else None

    def rounded(self) -> tuple[Self, list[str]]:
        """A regular graph of odd degree gets an even N, whether sliders or a name describe it."""
        settings, messages = super().rounded()
        if (recipe := self.recipe) and recipe.family == "regular":
            nodes, said = pairable_nodes(recipe.nodes, int(recipe.values[0]))
            if self.network:
                settings = replace(settings, network=str(replace(recipe, nodes=nodes)))
            else:
                settings = replace(settings, nodes=nodes)
            messages += said
        return settings, messages

    def network_name(self) -> str:
        """The chosen network's name. A family's member that is too large is an `InputError`."""
        return self.network or checked(self.member)

    def _family_values(self) -> dict[str, float]:
        return {p.name: getattr(self, p.name) for p in families.FAMILIES[self.family].parameters}

    def _with_edit(self, key: str, valid: Any) -> Self:
        """Choosing a family lets go of an upload. Changing a family's member draws it afresh."""
        edited = super()._with_edit(key, valid)
        reshapes = self.is_member and key in (*self.shape_keys, core.SEED.name) and edited != self
        return replace(edited, network="") if key == FAMILY.name or reshapes else edited


class Counting(NetworkSettings):
    """A network and a catastrophe on it. Each page declares these two settings in its own way."""

    threshold: float | None
    of: core.Quantity

    def edited(self, key: str, value: object) -> Self:
        """Only a threshold of damage may have a fraction."""
        if key == core.THRESHOLD.name and self.declared()[key].parse(value) is not None:
            core.ANY_THRESHOLD.parse_counting(value, self.of)
        return super().edited(key, value)

    def rounded(self) -> tuple[Self, list[str]]:
        """A size or area is above a fraction just when it is above the whole number below."""
        settings, messages = super().rounded()
        if self.of is core.Quantity.DAMAGE or not self.threshold or self.threshold % 1 == 0:
            return settings, messages
        whole = int(self.threshold)
        said = f"The catastrophe size is now {whole:,}, since {self.of} counts in whole numbers."
        return settings.with_values({core.THRESHOLD.name: whole}), [*messages, said]

    def counting_as(self, other: "Counting") -> Self:
        """With the other's catastrophe."""
        return self.with_values({core.THRESHOLD.name: other.threshold, core.COUNTED.name: other.of})


@dataclass(frozen=True)
class ProtectionSettings(Settings):
    """The numbers of the protected nodes, and the share of their grains that they lose."""

    protect: str = hidden(_PROTECT)
    shed: float = slider(core.SHED.within(0.01, 1), evenly(0.1, 1, 0.05), Group.PROTECTION)

    @property
    def protection(self) -> Protection:
        """The nodes that are protected. With none, the share shed makes no difference."""
        nodes = self.protect.split(",")
        return Protection(map(int, nodes), self.shed) if self.protect else Protection()

    def protecting(self, nodes: Iterable[int]) -> Self:
        """With these nodes protected, and no others."""
        return replace(self, protect=_PROTECT.parse(",".join(map(str, nodes))))

    def protecting_only_below(self, nodes: int) -> Self:
        """Without the protected nodes that a network of that size does not have."""
        return self.protecting(node for node in self.protection.nodes if node < nodes)


@dataclass(frozen=True)
class ScenarioSettings(ProtectionSettings, PileSettings):
    """One scenario on a network: ε, a controller, protected nodes and costs."""

    control: AimedControlSettings = nested(AimedControlSettings())

    @property
    def intervention(self) -> Intervention:
        """All that the scenario does to its network."""
        return Intervention(self.control.chosen, self.protection)
