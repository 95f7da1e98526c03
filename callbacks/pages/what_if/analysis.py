"""The theory behind a set of scenarios, and the simulations that check it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from btw_app.callbacks.background.runs import RunSettings
from btw_app.callbacks.cache.store import Store
from btw_app.layouts.pages.what_if.comparison import Column
from btw_app.layouts.pages.what_if.framings import FRAMINGS, Framing
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet
from btw_app.layouts.pages.what_if.settings import WhatIfSettings
from btw_app.layouts.settings.declaration import Toggle
from btw_core.control import Control
from btw_core.decision.advice import Advice, advise
from btw_core.decision.optimum import CostCurve, cost_curve
from btw_core.decision.risk import Catastrophe
from btw_core.decision.scenario import Appraisal, Scenario, appraise

# The μ that "check by simulation" runs, as shares of the highest that can be held.
_CHECKED_SHARES = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9])


@dataclass(frozen=True)
class Analysis:
    """Each piece is taken from the cache when it is first needed."""

    store: Store
    scenario_set: ScenarioSet

    @property
    def settings(self) -> WhatIfSettings:
        """The settings that hold for all the scenarios."""
        return self.scenario_set.settings

    @property
    def framing(self) -> Framing:
        """The words to use."""
        return FRAMINGS[self.settings.framing]

    @cached_property
    def scenario(self) -> Scenario:
        """The selected scenario."""
        return self.scenario_set.current.pile.scenario(self.settings.method.model)

    @cached_property
    def columns(self) -> list[Column]:
        """The baseline, then each scenario."""
        named = [("No control", "uncontrolled", self.scenario.uncontrolled())]
        for position, own in enumerate(self.scenario_set.scenarios, 1):
            scenario = own.pile.scenario(self.settings.method.model)
            named.append((own.name, f"scenario {position}", scenario))
        return [Column(*column, self.appraisal(column[2])) for column in named]

    @cached_property
    def advice(self) -> Advice:
        """For the selected scenario's pile and costs."""
        pile, settings = self.scenario, self.settings
        arguments = pile.epsilon, pile.cost, settings.catastrophe, settings.constraints
        return self.store.call(advise, *arguments, model=pile.model)

    @cached_property
    def curve(self) -> CostCurve:
        """The selected scenario's cost against μ."""
        pile = self.scenario
        return self.store.call(cost_curve, pile.epsilon, pile.cost, model=pile.model)

    def appraisal(self, scenario: Scenario) -> Appraisal | Exception:
        """Any scenario's numbers, or the reason that it has none."""
        return self.store.call(appraise, scenario, self.settings.catastrophe)

    def run_of(self, scenario: Scenario) -> RunSettings:
        """The simulation behind a column."""
        method, catastrophe = self.settings.method, self.settings.catastrophe
        return RunSettings(
            scenario.epsilon, scenario.control, method.nodes, method.seed, catastrophe
        )

    def check_runs(self) -> list[RunSettings]:
        """The simulations of "check by simulation", if it is on."""
        if self.settings.check is Toggle.OFF:
            return []
        run = replace(self.run_of(self.scenario), catastrophe=Catastrophe())
        mus = (_CHECKED_SHARES * self.curve.mu[-1]).round(3).tolist()
        return [replace(run, control=Control(mu=mu)) for mu in mus]
