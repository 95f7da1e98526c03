"""The paper's cases, as settings of the explorer."""

from btw_core.parameters import Choice

from .fields import EXPLORE, Values, defaults

_SM1_COSTS = {"c": 0.01, "alpha": 1.3, "m_ok": 0.03, "m_bad": 0.5, "s_tip": 1000}

_PRESETS: dict[str, tuple[str, Values]] = {
    "uncontrolled": ("Fig. 1: no control", {}),
    "suppress": ("Fig. 1: suppress (μ = 0.05)", {"control": "mu", "mu": 0.05}),
    "trigger": ("Fig. 1: trigger (μ = 0.99)", {"control": "mu", "mu": 0.99}),
    "critical": ("Fig. 2: nearly critical", {"control": "mu", "mu": 0.01, "zoom": "whole"}),
    "power": ("Fig. 3: power-law cost", {"control": "mu", "mu": 0.3}),
    "tipping": ("Fig. 3: tipping-point cost", {"control": "mu", "mu": 0.08, "cost": "tipping"}),
    "excess": ("Fig. 4: size − area", {"epsilon": 0.001, "of": "excess", "nodes": 1_000_000}),
    "ansatz": (
        "Fig. SM1: the ansatz",
        {"control": "mu", "mu": 0.25, "model": "ansatz"} | _SM1_COSTS,
    ),
    "table": ("Table SM1: ε = 0.01", {"epsilon": 0.01}),
}

PRESET = Choice(
    "preset",
    "The paper's cases",
    "",
    "uncontrolled",
    {name: label for name, (label, _) in _PRESETS.items()},
)


def values_of(name: object) -> Values:
    """All settings of a preset."""
    return defaults(EXPLORE) | _PRESETS[PRESET.parse(name)][1]


def matching(values: Values) -> str | None:
    """The preset that these settings are, if any."""
    ignored = {"panel", "mu", "force"} - {values["control"]}
    for name, settings in _COMPLETE.items():
        if all(values[key] == settings[key] for key in settings.keys() - ignored):
            return name
    return None


_COMPLETE = {name: values_of(name) for name in _PRESETS}
