"""The settings of `/`."""

from dataclasses import dataclass
from enum import StrEnum

from btw_app.layouts.figures.distribution import LawView
from btw_app.layouts.settings.declaration import Group, choice, hidden, nested
from btw_app.layouts.settings.pile import MethodSettings, PileSettings
from btw_app.layouts.settings.rules import RuleControlSettings
from btw_core.parameters import OF, Choice, Quantity

# In an edit to μ, this stands for μ*.
BEST_MU = "best"


class Zoom(StrEnum):
    """The part near this ε, or all of it."""

    NEAR = "near"
    WHOLE = "whole"


class Panel(StrEnum):
    """Which panels are shown: all four, or one enlarged."""

    ALL = "all"
    DISTRIBUTION = "distribution"
    PHASE = "phase"
    COST = "cost"
    TABLE = "table"


VIEW = Choice(
    "view",
    "Cascade plot",
    "The chance of each value, or of at least that value.",
    LawView.PMF,
    {LawView.PMF: "Chance", LawView.TAIL: "Tail"},
)
ZOOM = Choice(
    "zoom",
    "Phase diagram",
    "The part near this ε, or all of it.",
    Zoom.NEAR,
    {Zoom.NEAR: "Near", Zoom.WHOLE: "Whole"},
)
PANEL = Choice("panel", "Enlarged panel", "", Panel.ALL, {panel: panel for panel in Panel})


@dataclass(frozen=True)
class ExploreSettings(PileSettings):
    """The pile, the method, and what each panel shows."""

    control: RuleControlSettings = nested(RuleControlSettings())
    method: MethodSettings = nested(MethodSettings())
    of: Quantity = choice(OF, Group.OWN_PLACE)
    view: LawView = choice(VIEW, Group.OWN_PLACE)
    zoom: Zoom = choice(ZOOM, Group.OWN_PLACE)
    panel: Panel = hidden(PANEL)
