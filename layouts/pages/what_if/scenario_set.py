"""Up to four named scenarios, and the settings that hold for all of them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from btw_core.control import ControlMode
from btw_core.errors import InputError
from btw_core.measures.formatting import rounded
from btw_core.parameters import MU, Text, Whole
from btw_core.theory.state import draining_mu

from .settings import WhatIfScenario, WhatIfSettings

MOST_SCENARIOS = 4
_LONGEST_NAME = 40
_NAME = Text("name", "A scenario's name", "", "", _LONGEST_NAME)


@dataclass(frozen=True)
class NamedScenario:
    """A scenario's settings, under the visitor's name for it."""

    name: str
    pile: WhatIfScenario = field(default_factory=WhatIfScenario)


@dataclass(frozen=True)
class ScenarioSet:
    """The selected scenario is the one being edited, and gives the baseline its ε and costs."""

    scenarios: tuple[NamedScenario, ...] = ()
    selected: int = 0
    settings: WhatIfSettings = field(default_factory=WhatIfSettings)

    @property
    def current(self) -> NamedScenario:
        """The selected scenario; with none, the default pile."""
        return self.scenarios[self.selected] if self.scenarios else NamedScenario("")

    def edited(self, key: str, value: object) -> Self:
        """After an edit to a shared setting, or to one of the selected scenario's."""
        if key in self.settings.declared():
            return replace(self, settings=self.settings.edited(key, value))
        return self.with_current(replace(self.current, pile=self.current.pile.edited(key, value)))

    def with_current(self, scenario: NamedScenario) -> Self:
        """With the selected scenario replaced."""
        kept = (scenario if i == self.selected else old for i, old in enumerate(self.scenarios))
        return replace(self, scenarios=tuple(kept))

    def with_new(self, name: str, pile: WhatIfScenario) -> Self:
        """With one more scenario, selected, and numbered if its name is taken."""
        if len(self.scenarios) == MOST_SCENARIOS:
            raise InputError("Four scenarios are pinned already. Remove one to make room.")
        taken = {scenario.name for scenario in self.scenarios}
        names = (name, *(f"{name[: _LONGEST_NAME - 2]} {n}" for n in range(2, MOST_SCENARIOS + 2)))
        scenario = NamedScenario(next(name for name in names if name not in taken), pile)
        return replace(self, scenarios=(*self.scenarios, scenario), selected=len(self.scenarios))

    def without_current(self) -> Self:
        """With the selected scenario removed."""
        kept = self.scenarios[: self.selected] + self.scenarios[self.selected + 1 :]
        return replace(self, scenarios=kept, selected=max(0, min(self.selected, len(kept) - 1)))

    def with_piles(self, change: Callable[[WhatIfScenario], WhatIfScenario]) -> Self:
        """With the same change to every scenario."""
        changed = (replace(scenario, pile=change(scenario.pile)) for scenario in self.scenarios)
        return replace(self, scenarios=tuple(changed))

    def with_inserted(self, position: int, scenario: NamedScenario) -> Self:
        """With a scenario put back where it was, counted from 0, and selected."""
        *others, last = self.with_new(scenario.name, scenario.pile).scenarios
        position = min(position, len(others))
        scenarios = (*others[:position], last, *others[position:])
        return replace(self, scenarios=scenarios, selected=position)

    def selecting(self, position: object) -> Self:
        """With the scenario at that position, counted from 1, selected."""
        if not self.scenarios:
            raise InputError("There is no scenario to select.")
        known = Whole("selected", "The selected scenario", "", "", 1, 1, len(self.scenarios))
        return replace(self, selected=known.parse(position) - 1)


def first_scenarios(pile: WhatIfScenario) -> ScenarioSet:
    """Something to compare on a first visit, for the pile that the visitor had on another page."""
    scenario_set = ScenarioSet()
    if pile.control.mode is not ControlMode.NONE:
        scenario_set = scenario_set.with_new("Your settings", pile)
    # Past μ = 1/(3ε) the pile would drain.
    often = min(0.8, rounded(0.9 * draining_mu(pile.epsilon), 2))
    for name, mu in (("Suppress", 0.25), ("Trigger", often)):
        scenario_set = scenario_set.with_new(name, pile.edited(MU.name, mu))
    return scenario_set.selecting(1)


def valid_name(name: object) -> str:
    """Any text on one line."""
    if not (cleaned := _NAME.parse(name)):
        raise InputError(f"A scenario's name must have 1 to {_LONGEST_NAME} characters.")
    return cleaned
