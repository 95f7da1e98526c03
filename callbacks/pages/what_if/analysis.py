"""A set of scenarios on its network: the study so far, or until then theory's first estimate."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

from btw_app.callbacks.background.run_status import run_state_after
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import RunState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.what_if import model_check
from btw_app.layouts.pages.what_if.change_review import ChangeReview, review_of
from btw_app.layouts.pages.what_if.comparison import Column
from btw_app.layouts.pages.what_if.framings import FRAMINGS, Framing
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet
from btw_app.layouts.pages.what_if.settings import WhatIfScenario, WhatIfSettings
from btw_app.layouts.pages.what_if.trade_off import look_of
from btw_app.layouts.settings.change_lists import changes_as_text
from btw_core.advice.caveats import action_name
from btw_core.advice.first_estimate import first_estimate, theory_option
from btw_core.advice.lever import Action
from btw_core.advice.option import Option
from btw_core.advice.question import Question
from btw_core.advice.recommendation import Recommendation
from btw_core.advice.run_cache import Effort, RunCache
from btw_core.advice.study import Study
from btw_core.changes import Change
from btw_core.control import Control
from btw_core.errors import SandpileError
from btw_core.jobs import Task
from btw_core.parameters import Quantity
from btw_core.system import LEFT_ALONE, Intervention

from .network import NetworkSummary, Traits, network_if_ready

_SAME_MU = 0.1  # Nearer than this share, the simulation's best μ also tests the model's.


@dataclass(frozen=True)
class Analysis:
    """Each piece is worked out when it is first needed. Nothing here starts a simulation."""

    services: Services
    request: Request
    scenario_set: ScenarioSet
    _reviews: dict[tuple[Change, ...], ChangeReview | SandpileError | None] = field(
        default_factory=dict
    )

    @property
    def settings(self) -> WhatIfSettings:
        """The settings that hold for all the scenarios."""
        return self.scenario_set.settings

    @property
    def framing(self) -> Framing:
        """The words to use."""
        framing = FRAMINGS[self.settings.framing]
        if self.settings.of is Quantity.DAMAGE and self.traits.value:
            return framing.counting_damage(self.traits.value)
        return framing if self.settings.of is Quantity.SIZE else framing.counting_area()

    @cached_property
    def question(self) -> Question:
        """The advice is for the selected scenario's ε and costs."""
        return self.settings.question(self.scenario_set.current.pile)

    @cached_property
    def found_network(self) -> NetworkSummary | SandpileError | None:
        """The network, the reason that there is none, or `None` while it is being built."""
        return network_if_ready(self.services, self.request.visitor, self.settings)

    @property
    def network(self) -> NetworkSummary | None:
        """The network, if it is ready."""
        return self.found_network if isinstance(self.found_network, NetworkSummary) else None

    @property
    def traits(self) -> Traits:
        """What the system has besides its wiring, as far as that is known yet."""
        return self.network.traits if self.network else Traits()

    def review(self, changes: tuple[Change, ...]) -> ChangeReview | None:
        """What these changes do to the network, or `None` until that has been worked out."""
        if not changes:
            return ChangeReview()
        if (network := self.network) is None:
            return None
        if changes not in self._reviews:
            self._reviews[changes] = self.services.tasks.request(
                f"{self.request.visitor} changes {len(self._reviews)}",
                lambda: review_of(network.system.network, changes),
                *("changes", network.name, changes_as_text(changes)),
            )
        found = self._reviews[changes]
        return found if isinstance(found, ChangeReview) else None

    def _fitting_review(self, changes: tuple[Change, ...]) -> ChangeReview | None:
        review = self.review(changes)
        return review if review and not review.problem else None

    @property
    def current_review(self) -> ChangeReview | None:
        """Of the selected scenario's changes."""
        return self._fitting_review(self.scenario_set.current.pile.intervention.changes)

    @property
    def reviews(self) -> list[ChangeReview | SandpileError | None]:
        """What has come of every list of changes on the page."""
        _ = self.scenarios, self.chosen_links
        return list(self._reviews.values())

    @cached_property
    def run_state(self) -> RunState:
        """Stopping and running longer outlast a change of costs, prices or limits."""
        question, name = self.question, self.network and self.network.name
        runs = name, question.epsilon, question.seed, question.threshold, question.horizon
        return run_state_after(self.request, (*runs, question.of))

    @cached_property
    def latest_study(self) -> Study | None:
        """The search for advice at the length last asked for, with the runs that have ended."""
        return self._study_at(self.run_state.level)

    @cached_property
    def study(self) -> Study | None:
        """The study to show: during "Run longer", the last one that was confirmed."""
        earlier = map(self._study_at, reversed(range(self.run_state.level)))
        for study in chain([self.latest_study], earlier):
            if study and study.recommendation and study.recommendation.confirmed:
                return study
        return self.latest_study

    def _study_at(self, level: int) -> Study | None:
        if self.network is None:
            return None
        effort = Effort(longer=4**level, most_drops=self.services.config.most_drops)
        return Study(self.question, RunCache(self.network.system, effort, self._result_of))

    def pending(self) -> list[Task[Any]]:
        """The work that is missing. The scenarios' comes second, to share the workers fairly."""
        if (study := self.latest_study) is None:
            return []
        _ = self.scenarios, self.theory_notes  # They ask for runs of their own.
        for_advice = study.work_for_advice
        return [*for_advice[:1], *study.runs.pending[len(for_advice) :], *for_advice[1:]]

    @property
    def simulated(self) -> Recommendation | None:
        """The study's advice, once it has something to compare."""
        advice = self.study.recommendation if self.study else None
        return advice if advice and (advice.confirmed or len(advice.options) > 1) else None

    @property
    def chosen_nodes(self) -> tuple[int, ...]:
        """The nodes that the advice's options protect, in the order chosen."""
        return self.simulated.nodes if self.simulated else ()

    @cached_property
    def chosen_links(self) -> ChangeReview | None:
        """The links that the advice's options add or open."""
        options = self.simulated.options if self.simulated else ()
        return self.review(next((option.changes for option in options if option.changes), ()))

    @cached_property
    def advice(self) -> Recommendation | None:
        """The simulated advice, or until there is any, theory's first estimate."""
        return self.simulated or self._first_estimate(self.question)

    @cached_property
    def actions(self) -> list[Column]:
        """A column for each of the advice's options."""
        advice = self.advice
        return [self._column(action_name(o, advice), o) for o in advice.options] if advice else []

    @cached_property
    def scenarios(self) -> list[Column]:
        """A column for each of the visitor's scenarios."""
        columns = []
        for position, scenario in enumerate(self.scenario_set.scenarios, 1):
            question, own = self.settings.question(scenario.pile), scenario.pile.intervention
            options = self._appraised(question, own), self._appraised(question, LEFT_ALONE)
            role, review = f"scenario {position}", self._fitting_review(own.changes)
            columns.append(Column(scenario.name, role, question, own, *options, review))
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

    def option_of(self, pile: WhatIfScenario) -> Option | None:
        """A scenario's figures."""
        return self._appraised(self.settings.question(pile), pile.intervention)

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

    def _appraised(self, question: Question, intervention: Intervention) -> Option | None:
        """By simulation, or on the paper's network by theory until that has ended."""
        if self._fitting_review(intervention.changes) is None:
            return None  # No figure is shown before it is known what the changes lose.
        study, advice = self.study, self.advice
        control, protection = intervention.control, intervention.protection
        is_possible = study and max(protection.nodes, default=0) < study.runs.system.nodes
        simulated = study.appraise(intervention, question) if study and is_possible else None
        if study and is_possible and not simulated and self.run_state.level:
            shorter = self._study_at(self.run_state.level - 1)
            simulated = shorter.appraise(intervention, question) if shorter else None
        if simulated and self.simulated:
            return simulated
        if (
            not (advice and self.settings.is_papers_network)
            or protection.nodes
            or intervention.changes
        ):
            return None
        if not self.simulated and (question, control) == (self.question, Control()):
            return advice.alone
        arguments = question, advice.catastrophe, control, self.settings.model
        return self.services.theory.call(theory_option, *arguments)

    def _column(self, name: str, option: Option) -> Column:
        assert self.advice is not None
        own = Intervention(option.control, option.protection, option.changes)
        figures = option, self.advice.alone, self.review(option.changes)
        return Column(name, look_of(option).role, self.question, own, *figures)

    def _result_of(self, task: Task[Any]) -> object:
        progress = self.services.simulations.peek(task)
        return progress.result if progress.is_done else None
