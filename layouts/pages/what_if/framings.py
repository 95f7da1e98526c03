"""Other names for the same model."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from btw_core.measures.formatting import count, noun, number
from btw_core.parameters import Choice


class FramingName(StrEnum):
    """The keys of `FRAMINGS`."""

    ABSTRACT = "abstract"
    GRID = "grid"
    FOREST = "forest"
    FINANCE = "finance"


@dataclass(frozen=True)
class Framing:
    """The words for a drop, a cascade and its topplings, and one honest line."""

    label: str
    drop: str
    drops: str
    cascade: str
    topplings: str
    dissipation: str
    caveat: str
    value: str = ""  # What the nodes' value is called, if sizes are damage.

    def many_drops(self, number: float) -> str:
        """So many drops, as in "10,000 load steps"."""
        return f"{count(number)} {self.drop if number == 1 else self.drops}"

    def counting_area(self) -> "Framing":
        """The same, for sizes that count each node once."""
        return replace(self, topplings="nodes")

    def counting_damage(self, value: str) -> "Framing":
        """The same, for sizes that sum the nodes' value, which is so called."""
        return replace(self, value=value)

    @property
    def unit(self) -> str:
        """What sizes are in."""
        return self.value or self.topplings

    def sized(self, size: float) -> str:
        """A size with its unit: "500 topplings", or "1,500 of “Value (MW)”"."""
        if self.value:
            return f"{number(size, 10)} of {self.value}"
        whole = math.floor(size)
        return f"{count(whole)} {noun(self.topplings[:-1], whole)}"

    def relabelled(self) -> dict[str, str]:
        """The texts of the sidebar that use these words, by element."""
        each = f"unit of {self.value}" if self.value else f"of the {self.topplings}"
        least = f"losing {self.sized(1)}" if self.value else f"the smallest {self.cascade}"
        return {
            "help-epsilon": f"The chance that {self.dissipation}.",
            "label-mu": f"{self.cascade.capitalize()} chance",
            "help-mu": f"The chance that a {self.drop} starts a {self.cascade}.",
            "help-control": f"Whether anyone steers where {self.drops} land.",
            "label-cost": f"Cost of a {self.cascade}",
            "help-cost": f"A quiet {self.drop} earns 1; a {self.cascade} costs this.",
            "help-c": f"The cost of {least}.",
            "help-alpha": f"Above 1, big {self.cascade}s hurt extra.",
            "help-m_ok": f"For each {each} up to the tip.",
            "help-m_bad": f"For each {each} past the tip.",
            "help-horizon": f"How many {self.drops} to look ahead.",
            "help-price": f"Per unit of force, for each {self.drop}.",
            "help-node-price": f"Per protected node, for each {self.drop}.",
            "help-link-price": f"Per changed link, for each {self.drop}.",
            "analogy": self.caveat,
        }


FRAMINGS = {
    FramingName.ABSTRACT: Framing(
        "Abstract sandpile",
        "drop",
        "drops",
        "cascade",
        "topplings",
        "a shed grain is lost",
        "A sandpile on a network: an analogy for real systems, and a forecast of none.",
    ),
    FramingName.GRID: Framing(
        "Power grid",
        "load step",
        "load steps",
        "blackout",
        "trips",
        "displaced load is safely shed",
        "An analogy, not a forecast: real power flows reach far beyond a line's neighbours.",
    ),
    FramingName.FOREST: Framing(
        "Forest fire",
        "growth step",
        "growth steps",
        "fire",
        "burnt stands",
        "an ember dies in the air",
        "An analogy, not a forecast: real fires burn their fuel and follow wind and terrain.",
    ),
    FramingName.FINANCE: Framing(
        "Finance",
        "trade",
        "trades",
        "sell-off",
        "defaults",
        "a passed-on loss is absorbed",
        "An analogy, not a forecast: real firms differ in size and react to what they expect.",
    ),
}

FRAMING = Choice(
    "framing",
    "Framing",
    "The words change and the numbers do not.",
    FramingName.ABSTRACT,
    {name: framing.label for name, framing in FRAMINGS.items()},
)
