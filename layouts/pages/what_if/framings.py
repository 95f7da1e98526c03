"""Other names for the same model."""

from dataclasses import dataclass
from enum import StrEnum

from btw_core.measures.terms import Terms
from btw_core.parameters import Choice


class FramingName(StrEnum):
    """The keys of `FRAMINGS`."""

    ABSTRACT = "abstract"
    GRID = "grid"
    FOREST = "forest"
    FINANCE = "finance"


@dataclass(frozen=True, kw_only=True)
class Framing(Terms):
    """The words for a drop, a cascade and its topplings, and one honest line."""

    label: str
    dissipation: str
    caveat: str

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
            "help-aim-price": f"For each {self.drop}, besides the force.",
            "label-drops-per-year": f"Or {self.drops} a year",
            "help-unit-cost": f"What losing {self.sized(1)} costs, in money.",
            "analogy": self.caveat,
        }


FRAMINGS = {
    FramingName.ABSTRACT: Framing(
        label="Abstract sandpile",
        drop="drop",
        cascade="cascade",
        topplings="topplings",
        dissipation="a shed grain is lost",
        caveat="A sandpile on a network: an analogy for real systems, and a forecast of none.",
    ),
    FramingName.GRID: Framing(
        label="Power grid",
        drop="load step",
        cascade="blackout",
        topplings="trips",
        dissipation="displaced load is safely shed",
        caveat="An analogy, not a forecast: real power flows reach far beyond a line's neighbours.",
    ),
    FramingName.FOREST: Framing(
        label="Forest fire",
        drop="growth step",
        cascade="fire",
        topplings="burnt stands",
        dissipation="an ember dies in the air",
        caveat="An analogy, not a forecast: "
        "real fires burn their fuel and follow wind and terrain.",
    ),
    FramingName.FINANCE: Framing(
        label="Finance",
        drop="trade",
        cascade="sell-off",
        topplings="defaults",
        dissipation="a passed-on loss is absorbed",
        caveat="An analogy, not a forecast: "
        "real firms differ in size and react to what they expect.",
    ),
}

FRAMING = Choice(
    "framing",
    "Framing",
    "The words change and the numbers do not.",
    FramingName.ABSTRACT,
    {name: framing.label for name, framing in FRAMINGS.items()},
)
