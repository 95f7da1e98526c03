"""The paper's cases and some beyond it, as settings of the explorer."""

from dataclasses import replace

from btw_app.layouts.components.commands import Command
from btw_app.layouts.settings.pile import (
    ANSATZ_COSTS,
    CostKind,
    MethodSettings,
)
from btw_app.layouts.settings.rules import RuleControlSettings
from btw_core.control import Aim, ControlMode
from btw_core.parameters import Choice, Model, Quantity

from .settings import ExploreSettings, Panel, Zoom


def _holding(mu: float, aim: Aim = Aim.RANDOM) -> ExploreSettings:
    return ExploreSettings(control=RuleControlSettings(ControlMode.MU, mu, aim=aim))


_PRESETS = {
    "uncontrolled": ("Fig. 1: no control", ExploreSettings()),
    "suppress": ("Fig. 1: suppress (μ = 0.05)", _holding(0.05)),
    "trigger": ("Fig. 1: trigger (μ = 0.99)", _holding(0.99)),
    "critical": ("Fig. 2: nearly critical", replace(_holding(0.01), zoom=Zoom.WHOLE)),
    "power": ("Fig. 3: power-law cost", _holding(0.3)),
    "tipping": ("Fig. 3: tipping-point cost", replace(_holding(0.08), cost_kind=CostKind.TIPPING)),
    "excess": (
        "Fig. 4: size − area",
        ExploreSettings(epsilon=0.001, of=Quantity.EXCESS, method=MethodSettings(nodes=1_000_000)),
    ),
    "ansatz": (
        "Fig. SM1: the ansatz",
        replace(_holding(0.25), costs=ANSATZ_COSTS, method=MethodSettings(model=Model.ANSATZ)),
    ),
    "table": ("Table SM1: ε = 0.01", ExploreSettings(epsilon=0.01)),
    "cluster": ("Beyond: aim at clusters", _holding(0.16, Aim.CLUSTER)),
    "centre": ("Beyond: aim at centres", _holding(0.14, Aim.CENTRE)),
    "looks": (
        "Two looks a drop",
        ExploreSettings(control=RuleControlSettings(aim="choices")),
    ),
}

PRESET = Choice(
    Command.PRESET,
    "Cases to try",
    "",
    "uncontrolled",
    {name: label for name, (label, _) in _PRESETS.items()},
)


def settings_of(name: object) -> ExploreSettings:
    """All settings of a preset."""
    return _PRESETS[PRESET.parse(name)][1]


def matching(settings: ExploreSettings) -> str | None:
    """The preset that these settings are, whichever panel is enlarged, if any."""
    return _NAMES.get(_essentials(settings))


def _essentials(settings: ExploreSettings) -> object:
    return settings.control.chosen, replace(
        settings, control=RuleControlSettings(), panel=Panel.ALL
    )


_NAMES = {_essentials(settings): name for name, (_, settings) in _PRESETS.items()}
