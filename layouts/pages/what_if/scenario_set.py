"""Up to four named scenarios, and the settings that hold for all of them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from btw_core.errors import InputError
from btw_core.parameters import Text, Whole
from btw_core.system import LEFT_ALONE

from .settings import WhatIfScenario, WhatIfSettings

MOST_SCENARIOS = 4
PLAN = "Your plan"
_LONGEST_NAME = 40
_NAME = Text("name", "A scenario's name", "", "", _LONGEST_NAME)


@dataclass(frozen=True)
class NamedScenario:
    """A scenario's settings, under the visitor's name for it."""

    name: str
    pile: WhatIfScenario = field(default_factory=WhatIfScenario)


@dataclass(frozen=True)
class ScenarioSet:
    """The selected scenario is the plan: it is edited, and gives the advice its ε and costs."""

    scenarios: tuple[NamedScenario, ...] = ()
    selected: int = 0
    settings: WhatIfSettings = field(default_factory=WhatIfSettings)

    @property
    def current(self) -> NamedScenario:
        """The selected scenario; with none, the default pile."""
        return self.scenarios[self.selected] if self.scenarios else NamedScenario("")

    @property
    def is_blank(self) -> bool:
        """Whether it has nothing but a plan that has been neither named nor begun."""
        return all(s.name == PLAN and s.pile.intervention == LEFT_ALONE for s in self.scenarios)

    def with_plan(self) -> Self:
        """With a scenario to edit, if it has none."""
        return self if self.scenarios else self.with_new(PLAN, WhatIfScenario())

    def with_pile(self, pile: WhatIfScenario) -> Self:
        """With other settings for the selected scenario."""
        return self.with_current(replace(self.current, pile=pile))

    def edited(self, key: str, value: object) -> Self:
        """After an edit to a shared setting, or to one of the selected scenario's."""
        if key in self.settings.declared():
            return replace(self, settings=self.settings.edited(key, value))
        return self.with_pile(self.current.pile.edited(key, value))

    def with_current(self, scenario: NamedScenario) -> Self:
        """With the selected scenario replaced."""
        kept = (scenario if i == self.selected else old for i, old in enumerate(self.scenarios))
        return replace(self, scenarios=tuple(kept))

    def with_new(self, name: str, pile: WhatIfScenario) -> Self:
        """With one more scenario, selected, and numbered if its name is taken."""
        if len(self.scenarios) == MOST_SCENARIOS:
            raise InputError("There are four scenarios already. Remove one to make room.")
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

    def selecting(self, position: object) -> Self:
        """With the scenario at that position, counted from 1, selected."""
        if not self.scenarios:
            raise InputError("There is no scenario to select.")
        known = Whole("selected", "The selected scenario", "", "", 1, 1, len(self.scenarios))
        return replace(self, selected=known.parse(position) - 1)


def valid_name(name: object) -> str:
    """Any text on one line."""
    if not (cleaned := _NAME.parse(name)):
        raise InputError(f"A scenario's name must have 1 to {_LONGEST_NAME} characters.")
    return cleaned
