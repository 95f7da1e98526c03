"""The dashboard's settings: the limits that it sets on each, and where its sliders stop."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from btw_core import parameters as core
from btw_core.control import Control
from btw_core.decision.cost import COSTS, Cost
from btw_core.decision.scenario import Scenario
from btw_core.errors import InputError
from btw_core.parameters import Choice, Number, Parameter, quoted
from btw_core.theory.models import CONTROLLABLE, LOWEST_MU

from .formatting import number, rounded
from .network_names import NetworkName

Values = dict[str, Any]


@dataclass(frozen=True)
class Blank:
    """A number that may be left empty, and then is `None`."""

    number: Number
    default: None = None

    @property
    def name(self) -> str:
        """The number's name."""
        return self.number.name

    def parse(self, value: object) -> float | None:
        """The number, unless there is none."""
        empty = value is None or (isinstance(value, str) and not value.strip())
        return None if empty else self.number.parse(value)


Field = Parameter | Blank | NetworkName
Fields = Mapping[str, Field]


def by_name(*parameters: Field) -> dict[str, Field]:
    """Parameters as a table of fields."""
    return {parameter.name: parameter for parameter in parameters}


_MU, _FORCE = core.MU.within(LOWEST_MU, 1), core.FORCE.within(-10_000, 10_000)

POLICY = by_name(
    core.EPSILON.within(0.001, 0.5),
    Choice(
        "control",
        "Control",
        "How the controller chooses where grains land.",
        "none",
        {"none": "None", "mu": "Set μ", "force": "Set force"},
    ),
    _MU,
    _FORCE,
    Choice(
        "cost",
        "Cost of a cascade",
        "A quiet drop earns 1; a cascade costs this.",
        "power",
        {"power": "Power law", "tipping": "Tipping point"},
    ),
    *(parameter for kind in COSTS.values() for parameter in kind.parameters),
)
METHOD = by_name(core.NODES.within(100, 1e7), core.SEED, core.MODEL.among(*CONTROLLABLE))
EXPLORE = (
    POLICY
    | METHOD
    | by_name(
        core.OF,
        Choice("view", "Plot", "", "pmf", {"pmf": "Chance", "tail": "Tail"}),
        Choice("zoom", "Range", "", "near", {"near": "Near", "whole": "Whole"}),
        Choice(
            "panel",
            "Enlarged panel",
            "",
            "all",
            {name: name for name in ("all", "distribution", "phase", "cost", "table")},
        ),
    )
)

_COARSE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)
_FINE = (*np.arange(1, 2, 0.1), *np.arange(2, 5, 0.2), *np.arange(5, 10, 0.5))


def _decades(low: int, high: int, steps: Iterable[float] = _COARSE) -> list[float]:
    """Round numbers from 10^low to 10^high."""
    ladder = [step * 10.0**power for power in range(low, high) for step in steps]
    return [*ladder, 10.0**high]


def _ladder(*values: float) -> list[float]:
    return sorted({rounded(value) for value in values})


_FORCES = (*np.arange(0, 3, 0.1), *(force for force in _decades(0, 2) if force >= 3))

# A slider moves over a ladder of round values: each key press changes the value, links stay
# short, and positions recur often enough to be worth caching. The typed box takes anything.
STOPS: dict[str, list[float]] = {
    "epsilon": _ladder(*(epsilon for epsilon in _decades(-3, 0, _FINE) if epsilon < 0.501)),
    "mu": _ladder(*_decades(-4, -2), *np.arange(0.01, 0.1, 0.0025), *np.arange(0.1, 1.005, 0.01)),
    "force": _ladder(*_FORCES, *(-force for force in _FORCES)),
    "c": _ladder(*_decades(-4, 0)),
    "alpha": _ladder(*np.arange(1, 2.505, 0.01)),
    "m_ok": _ladder(*_decades(-3, 0)),
    "m_bad": _ladder(*_decades(-2, 2)),
    "s_tip": _ladder(*_decades(1, 7)),
    "nodes": _ladder(*_decades(2, 7, (1, 2, 5))),
    "small-nodes": [50, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000],
    "degree": list(range(3, 13)),
    "mean_degree": _ladder(*np.arange(2, 10.1, 0.5)),
    "gamma": _ladder(*np.arange(2.1, 4.05, 0.1)),
    "rewiring": [0, *_ladder(*_decades(-3, 0, (1, 2, 5)))],
    "groups": [2, 3, 4, 5, 8, 10, 20, 50, 100],
    "mixing": [0, *_ladder(*_decades(-3, 0, (1, 2, 5)))],
    "speed": _ladder(*_decades(0, 3, (1, 2, 4)), 2000, 5000),
}


def stops_of(field: Field) -> list[float] | None:
    """The stops within a field's limits. `fig1-mu` has those of `mu`."""
    stops = STOPS.get(field.name) or STOPS.get(field.name.rpartition("-")[2])
    if not stops or not isinstance(field, Number):
        return None
    return stops[bisect_left(stops, field.low) : bisect_right(stops, field.high)]


def nearest_stop(stops: list[float], value: float) -> int:
    """The slider position for a value, which may lie between stops or past the ends."""
    above = bisect_left(stops, value, 1, len(stops) - 1)
    return above - (value - stops[above - 1] <= stops[above] - value)


def defaults(fields: Fields) -> Values:
    """Every field at its default."""
    return {name: field.parse(field.default) for name, field in fields.items()}


def read(fields: Fields, given: Mapping[str, object]) -> tuple[Values, list[str]]:
    """Valid values for all fields, and a message for each that had to fall back on its default."""
    values, messages = defaults(fields), []
    for name in fields.keys() & given.keys():
        try:
            values[name] = fields[name].parse(given[name])
        except InputError as error:
            messages.append(f"{error} Using {text_of(values[name]) or 'none'} instead.")
    return values, sorted(messages)


def edited(fields: Fields, values: Values, name: str, value: object) -> Values:
    """Values after one edit. Touching μ or the force also makes it the control."""
    if name not in fields:
        raise InputError(f"There is no setting {quoted(name)}.")
    control = {"control": name} if name in ("mu", "force") else {}
    return values | {name: fields[name].parse(value)} | control


def stated(fields: Fields, values: Values) -> Values:
    """The values worth storing: all but the μ or force that merely follows."""
    followers = {"mu", "force"} - {values.get("control")}
    return {name: values[name] for name in fields if name not in followers}


def with_followers(
    values: Values, known: tuple[float, float] | None
) -> tuple[Values, dict[str, str]]:
    """Let μ and the force follow a state's (μ, force), so that a change of control starts there.

    Also returns the text for their boxes, which shows even what is out of the sliders' range.
    """
    values, texts = dict(values), {}
    for index, field in enumerate((_MU, _FORCE)):
        if field.name != values["control"]:
            texts[field.name] = number(known[index], 4).replace(",", "") if known else "–"
            if known:
                values[field.name] = min(max(rounded(known[index], 4), field.low), field.high)
    return values, texts


def text_of(value: float | str | None) -> str:
    """A value as it stands in a box or a link."""
    return "" if value is None else value if isinstance(value, str) else core.plain(value)


def cost_of(values: Values, name: str) -> Cost:
    """The cost function of that name, whether or not it is the chosen one."""
    kind = COSTS[name]
    return kind(*(values[parameter.name] for parameter in kind.parameters))


def control_of(values: Values) -> Control:
    """The control that valid values describe."""
    mode = values["control"]
    return Control() if mode == "none" else Control(**{mode: values[mode]})


def scenario_of(values: Values) -> Scenario:
    """The scenario that valid values describe."""
    control = control_of(values)
    return Scenario(values["epsilon"], control, cost_of(values, values["cost"]), values["model"])
