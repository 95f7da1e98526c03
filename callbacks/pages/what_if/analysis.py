"""A set of scenarios on its network: the study so far, or until then theory's first estimate."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from btw_app.callbacks.background.run_status import run_state_after
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import RunState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.what_if import model_check
from btw_app.layouts.pages.what_if.comparison import Column
from btw_app.layouts.pages.what_if.framings import FRAMINGS, Framing
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet
from btw_app.layouts.pages.what_if.settings import ScenarioSettings, WhatIfSettings
from btw_app.layouts.pages.what_if.trade_off import look_of
from btw_core.advice.caveats import action_name
from btw_core.advice.first_estimate import first_estimate, theory_option
from btw_core.advice.lever import Action
from btw_core.advice.option import Option
from btw_core.advice.question import Question
from btw_core.advice.recommendation import Recommendation
from btw_core.advice.run_cache import Effort, RunCache
from btw_core.advice.study import Study
from btw_core.control import Control
from btw_core.errors import SandpileError
from btw_core.jobs import Task
from btw_core.parameters import Quantity
from btw_core.system import LEFT_ALONE, Intervention

from .outline import Outline, outline_if_ready

_SAME_MU = 0.1  # Nearer than this share, the simulation's best μ also tests the model's.


@dataclass(frozen=True)
class Analysis:
    """Each piece is worked out when it is first needed. Nothing here starts a simulation."""

    services: Services
    request: Request
    scenario_set: ScenarioSet

    @property
    def settings(self) -> WhatIfSettings:
        """The settings that hold for all the scenarios."""
        return self.scenario_set.settings

    @property
    def framing(self) -> Framing:
        """The words to use."""
        framing = FRAMINGS[self.settings.framing]
        return framing.counting_area() if self.settings.of is Quantity.AREA else framing

    @cached_property
    def question(self) -> Question:
        """The advice is for the selected scenario's ε and costs."""
        return self.settings.question(self.scenario_set.current.pile)

    @cached_property
    def found_network(self) -> Outline | SandpileError | None:
        """The network, the reason that there is none, or `None` while it is being built."""
        return outline_if_ready(self.services, self.request.visitor, self.settings)

    @property
    def outline(self) -> Outline | None:
        """The network, if it is ready."""
        return self.found_network if isinstance(self.found_network, Outline) else None

    @cached_property
    def run_state(self) -> RunState:
        """Stopping and running longer outlast a change of costs, prices or limits."""
        question, name = self.question, self.outline and self.outline.name
        runs = name, question.epsilon, question.seed, question.threshold, question.horizon
        return run_state_after(self.request, (*runs, question.of))

    @cached_property
    def running(self) -> Study | None:
        """The search for advice at the length last asked for, with the runs that have ended."""
        return self._study_at(self.run_state.level)

    @cached_property
    def study(self) -> Study | None:
        """The one to show. While it is running longer, that is the last that was confirmed."""
        earlier = map(self._study_at, reversed(range(self.run_state.level)))
        for study in chain([self.running], earlier):
            if study and study.recommendation and study.recommendation.confirmed:
                return study
        return self.running

    def _study_at(self, level: int) -> Study | None:
        if (outline := self.outline) is None:
            return None
        system = self.services.networks.system(outline.name, outline.nodes, outline.links)
        effort = Effort(longer=4**level, most_drops=self.services.config.most_drops)
        return Study(self.question, RunCache(system, effort, self._result_of))

    def pending(self) -> list[Task[Any]]:
        """The work that is missing. The scenarios' comes second, to share the workers fairly."""
        if (running := self.running) is None:
            return []
        _ = self.scenarios, self.theory_notes  # They ask for runs of their own.
        for_advice = running.work_for_advice
        return [*for_advice[:1], *running.runs.pending[len(for_advice) :], *for_advice[1:]]

    @property
    def simulated(self) -> Recommendation | None:
        """The study's advice, once it has something to compare."""
        advice = self.study.recommendation if self.study else None
        return advice if advice and (advice.confirmed or len(advice.options) > 1) else None

    @cached_property
    def advice(self) -> Recommendation | None:
        """The best that is on hand."""
        return self.simulated or self._first_estimate(self.question)

    @cached_property
    def actions(self) -> list[Column]:
        """The advice's options."""
        advice = self.advice
        return [self._column(action_name(o, advice), o) for o in advice.options] if advice else []

    @cached_property
    def scenarios(self) -> list[Column]:
        """The visitor's own."""
        columns = []
        for position, scenario in enumerate(self.scenario_set.scenarios, 1):
            pile, control = scenario.pile, scenario.pile.control.chosen
            given = pile.epsilon, pile.cost, control, len(pile.protection.nodes)
            options = self.option_of(pile), self._appraised(pile, LEFT_ALONE)
            columns.append(
                Column(
                    scenario.name, f"scenario {position}", *given, *options, self.settings.ceiling
                )
            )
        return columns

    @cached_property
    def columns(self) -> list[Column]:
        """Leaving it alone and the cheapest action, and then the scenarios."""
        advice = self.advice
        if advice is None:
            return self.scenarios
        name = "Advised action" if advice.too_close else "Cheapest action"
        best = [self._column(name, advice.best)] if advice.best else []
        return [self.actions[0], *best * (advice.best is not advice.alone), *self.scenarios]

    def option_of(self, pile: ScenarioSettings) -> Option | None:
        """A scenario's figures."""
        return self._appraised(pile, Intervention(pile.control.chosen, pile.protection))

    @cached_property
    def theory_notes(self) -> list[str]:
        """On the paper's network, how the confirmed advice compares with theory."""
        advice, study = self.simulated, self.study
        if not (advice and advice.confirmed and study):
            return []
        question = replace(self.question, threshold=int(advice.catastrophe.threshold))
        if (estimate := self._first_estimate(question)) is None:
            return []
        nodes, model = study.runs.system.nodes, self.settings.model
        notes = [model_check.exact_note(self.framing, estimate.alone, advice.alone, nodes)]
        for mu in (option.mu.value for option in estimate.options[1:]):
            tried = (o.control.mu for o in advice.options if o.action == Action.CONTROL)
            near = (own for own in tried if own and abs(own - mu) < _SAME_MU * mu)
            control = Control(mu=next(near, float(f"{mu:.2g}")))
            simulated = study.appraise(Intervention(control))
            theory = self.services.theory.call(
                theory_option, question, advice.catastrophe, control, model
            )
            if simulated and theory:
                note = model_check.model_note(self.framing, question, theory, simulated, nodes)
                notes = [note, *notes] if note else notes
        return notes

    def _first_estimate(self, question: Question) -> Recommendation | None:
        if not self.settings.is_papers_network:
            return None
        return self.services.theory.call(first_estimate, question, self.settings.model)

    def _appraised(self, pile: ScenarioSettings, intervention: Intervention) -> Option | None:
        """By simulation, or on the paper's network by theory until that has ended."""
        question, study, advice = self.settings.question(pile), self.study, self.advice
        control, protection = intervention.control, intervention.protection
        is_possible = study and max(protection.nodes, default=0) < study.runs.system.nodes
        simulated = study.appraise(intervention, question) if study and is_possible else None
        if study and is_possible and not simulated and self.run_state.level:
            shorter = self._study_at(self.run_state.level - 1)
            simulated = shorter.appraise(intervention, question) if shorter else None
        if simulated and self.simulated:
            return simulated
        if not (advice and self.settings.is_papers_network) or protection.nodes:
            return None
        if not self.simulated and (question, control) == (self.question, Control()):
            return advice.alone
        arguments = question, advice.catastrophe, control, self.settings.model
        return self.services.theory.call(theory_option, *arguments)

    def _column(self, name: str, option: Option) -> Column:
        assert self.advice is not None
        given = self.question.epsilon, self.question.cost, option.control
        return Column(
            name,
            look_of(option).role,
            *given,
            len(option.protection.nodes),
            option,
            self.advice.alone,
            self.settings.ceiling,
        )

    def _result_of(self, task: Task[Any]) -> object:
        progress = self.services.simulations.peek(task)
        return progress.result if progress.is_done else None
