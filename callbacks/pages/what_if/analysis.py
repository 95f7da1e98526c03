"""A set of scenarios on its network: the study so far, or until then theory's first estimate."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

from btw_app.callbacks.background.run_status import run_state_after
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import RunState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.what_if import cards, model_check
from btw_app.layouts.pages.what_if.change_review import ChangeReview, review_of
from btw_app.layouts.pages.what_if.comparison import Column
from btw_app.layouts.pages.what_if.framings import FRAMINGS, Framing
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet
from btw_app.layouts.pages.what_if.settings import WhatIfScenario, WhatIfSettings
from btw_app.layouts.pages.what_if.trade_off import look_of
from btw_app.layouts.settings.change_lists import changes_as_text
from btw_core.advice.doubt import DoubtCheck
from btw_core.advice.first_estimate import first_estimate, theory_option
from btw_core.advice.lever import Action
from btw_core.advice.option import Option, proposal_of
from btw_core.advice.question import Question
from btw_core.advice.recommendation import Recommendation, action_name
from btw_core.advice.run_cache import Effort, RunCache
from btw_core.advice.study import Study
from btw_core.changes import Change
from btw_core.control import Control
from btw_core.errors import SandpileError
from btw_core.jobs import Task
from btw_core.measures.units import has_rate
from btw_core.parameters import Quantity
from btw_core.system import LEFT_ALONE, Intervention

from .network import NetworkSummary, Traits, network_if_ready, node_names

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

    @cached_property
    def framing(self) -> Framing:
        """The words and units to use."""
        of, value, question = self.settings.of, self.traits.value, self.question
        framing = FRAMINGS[self.settings.framing]
        return replace(
            framing,
            topplings=framing.topplings if of is Quantity.SIZE else "nodes",
            value=value * (of is Quantity.DAMAGE),
            units=question.units,
            drops_per_year=question.drops_per_year,
        )

    @cached_property
    def asked(self) -> Question:
        """The advice is for the selected scenario's ε and costs."""
        return self.settings.question(self.scenario_set.current.pile)

    @cached_property
    def question(self) -> Question:
        """The same, with the units worked in."""
        return self.study.question if self.study else self._in_units(self.asked)

    def _in_units(self, asked: Question) -> Question:
        """Every scenario has the advice's year, whatever its ε."""
        rate = self.study.clock.drops_per_year if self.study else asked.units.drops_per_year
        return asked.in_units(rate)

    @property
    def problem(self) -> str:
        """Why there can be no advice, if there is a reason."""
        if isinstance(self.found_network, SandpileError):
            return str(self.found_network)
        return self.study.clock.problem if self.study else ""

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

    @property
    def has_theory(self) -> bool:
        """Whether the model is about this network, and about what is counted and priced."""
        is_priced_alike = self.asked.units.unit_cost is None
        return (
            self.settings.is_papers_network and self.asked.of == Quantity.SIZE and is_priced_alike
        )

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
        _ = self.scenarios, self.actions
        return list(self._reviews.values())

    @cached_property
    def run_state(self) -> RunState:
        """Stopping and running longer outlast a change of costs, prices or limits."""
        question, name = self.asked, self.network and self.network.name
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
        return Study(self.asked, RunCache(self.network.system, effort, self._result_of))

    def pending(self) -> list[Task[Any]]:
        """The work that is missing, the most pressing first: a first look at the plan."""
        if (study := self.latest_study) is None:
            return []
        _ = study.recommendation
        looks, for_advice = self._first_look, study.work_for_advice
        _ = self.scenarios, self.theory_notes  # They ask for runs of their own.
        others = study.pending[len(for_advice) :]
        doubt = self.doubt.pending if self.doubt else []
        return list(dict.fromkeys([*looks, *for_advice[:1], *others, *for_advice[1:], *doubt]))

    @cached_property
    def _first_look(self) -> list[Task[Any]]:
        own, study = self.scenario_set.current.pile.intervention, self.study
        return study.first_look(own) if study and study.recommendation and self._fits(own) else []

    @cached_property
    def doubt(self) -> DoubtCheck | None:
        """The check at two other ε, which starts once the advice is confirmed."""
        study, advice = self.study, self.simulated
        if not (study and advice and advice.confirmed) or self.request.dragged:
            return None
        own = self.option_of(self.scenario_set.current.pile)
        ends, _ = self.settings.epsilon_range(self.asked.epsilon)
        return DoubtCheck(study, ends, [own] if own and own.confirmed else [])

    @property
    def simulated(self) -> Recommendation | None:
        """The study's advice, once it has something to compare."""
        advice = self.study.recommendation if self.study else None
        return advice if advice and (advice.confirmed or len(advice.options) > 1) else None

    def nodes_of(self, *options: Option | None) -> tuple[int, ...]:
        """In the order chosen, those of the first option to protect any, or else the advice's."""
        own = (proposal_of(option).nodes for option in options if option)
        return next(filter(None, own), self.simulated.nodes if self.simulated else ())

    def links_of(self, *options: Option | None) -> ChangeReview | None:
        """Likewise for the links that are added or opened."""
        others = self.simulated.options if self.simulated else ()
        return self.review(next((o.changes for o in (*options, *others) if o and o.changes), ()))

    @cached_property
    def advice(self) -> Recommendation | None:
        """The simulated advice, or until there is any, theory's first estimate."""
        return self.simulated or self._first_estimate(self.question)

    @cached_property
    def checked(self) -> Recommendation | None:
        """The same advice, with the doubt in ε once that is known."""
        return (self.doubt and self.doubt.recommendation) or self.advice

    @property
    def chosen(self) -> Option | None:
        """The option on the card that is chosen."""
        if (advice := self.advice) is None:
            return None
        return cards.options_of(advice)[cards.chosen(advice, self.settings.card)]

    @property
    def plan(self) -> Column | None:
        """The selected scenario, if it does anything."""
        own = self.scenarios[self.scenario_set.selected]
        return None if own.intervention == LEFT_ALONE else own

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
            question, own = self._question_of(scenario.pile), scenario.pile.intervention
            options = self._appraised(question, own), self._appraised(question, LEFT_ALONE)
            role, review = f"scenario {position}", self._fitting_review(own.changes)
            columns.append(Column(scenario.name, role, question, own, *options, review))
        return columns

    @cached_property
    def columns(self) -> list[Column]:
        """Leaving it alone and the cheapest action, and then the scenarios."""
        advice, own = self.advice, [] if self.scenario_set.is_blank else self.scenarios
        if advice is None:
            return own
        name = "Advised action" if advice.too_close else "Cheapest action"
        best = [self._column(name, advice.best)] if advice.best else []
        return [self.actions[0], *best * (advice.best is not advice.alone), *own]

    def protected_names(self, column: Column, most: float = math.inf) -> list[str]:
        """Those of a column's protected nodes, or none if there are more than that."""
        nodes, network = column.intervention.protection.nodes, self.network
        return node_names(self.services, network, nodes) if network and len(nodes) <= most else []

    def option_of(self, pile: WhatIfScenario) -> Option | None:
        """A scenario's figures."""
        return self._appraised(self._question_of(pile), pile.intervention)

    def _question_of(self, pile: WhatIfScenario) -> Question:
        return self._in_units(self.settings.question(pile))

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
        if not self.has_theory or (has_rate(question.units) and not question.drops_per_year):
            return None
        return self.services.theory.call(first_estimate, question, self.settings.model)

    def _appraised(self, question: Question, intervention: Intervention) -> Option | None:
        """By simulation, or on the paper's network by theory until that has ended."""
        if not self._fits(intervention):
            return None
        study, advice, _ = self.study, self.advice, self._first_look
        control, protection = intervention.control, intervention.protection
        simulated = study.appraise(intervention, question) if study else None
        if not simulated and self.run_state.level:
            shorter = self._study_at(self.run_state.level - 1)
            simulated = shorter.appraise(intervention, question) if shorter else None
        if simulated and self.simulated:
            return simulated
        if not (advice and self.has_theory) or protection.nodes or intervention.changes:
            return None
        if not self.simulated and (question, control) == (self.question, Control()):
            return advice.alone
        arguments = question, advice.catastrophe, control, self.settings.model
        return self.services.theory.call(theory_option, *arguments)

    def _fits(self, intervention: Intervention) -> bool:
        """No figure is shown before it is known what the changes lose."""
        last = max(intervention.protection.nodes, default=0)
        is_within = not last or bool(self.network and last < self.network.system.nodes)
        return is_within and self._fitting_review(intervention.changes) is not None

    def _column(self, name: str, option: Option) -> Column:
        assert self.advice is not None
        own = Intervention(option.control, option.protection, option.changes)
        figures = option, self.advice.alone, self.review(option.changes)
        return Column(name, look_of(option).role, self.question, own, *figures)

    def _result_of(self, task: Task[Any]) -> object:
        progress = self.services.simulations.peek(task)
        return progress.result if progress.is_done else None
