"""The search for advice, as a function of the runs that have ended so far.

A study does no simulating. It looks each run up, notes those that are missing, and says what can be
said without them. So the dashboard and `recommend` reach the same advice, and a new cost or limit
is answered at once from the runs in hand. It asks each lever for a proposal, measures it, prices
it, and chooses.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from btw_core.changes import summary_of
from btw_core.control import Control, is_uncontrolled
from btw_core.jobs import Task
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.cost import quiet_gain
from btw_core.simulation.measurement import Measurement, Trial
from btw_core.system import LEFT_ALONE, Intervention

from .clock import Clock, clock_of
from .lever import LeftOut, Proposal, Situation
from .levers import LEVERS
from .option import Objection, Option, measurement_of, priced, proposal_of
from .question import Question
from .recommendation import Recommendation, cheapest, keeps_risk_down, negligible, raises_risk
from .run_cache import LONG, SHORT, RunCache
from .search import Policy
from .simulated_costs import control_for, simulated_costs

# If a long run misses a limit on risk, the next aims this much further below it.
_ATTEMPTS, _TIGHTENING = 4, 1.6
# What each step to a more elaborate action must promise to save, to be tried first.
_WORTH_TRYING = 0.002


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A proposal, and the runs that have ended of those that choose its μ."""

    proposal: Proposal
    runs: dict[float, Measurement]
    has_ended: bool


@dataclass(frozen=True)
class _Limit:
    """The most that the chance of exceeding a size may be, at each drop."""

    threshold: float
    chance: float


class Study:
    """Ask it for figures, and `pending` then lists the work that they still need."""

    def __init__(self, question: Question, runs: RunCache, like: "Study | None" = None) -> None:
        """Given a finished study to be `like`, it compares that one's nodes and links."""
        self.asked, self.runs, self._like = question, runs, like
        self._options: dict[tuple[Question, Intervention], Option] = {}
        self._policies: dict[Option, Policy] = {}
        self.work_for_advice: list[Task[Any]] = []  # What `recommendation` found missing.

    @property
    def pending(self) -> list[Task[Any]]:
        """The work that the figures asked for so far still need."""
        return self.runs.pending

    def progress(self, share_of: Callable[[Task[Any]], float]) -> float:
        """About how much is done, given the share that is done of each pending task."""
        runs = (self.runs.run_for(self.question, Catastrophe(), *run) for run in self._usual_runs())
        return self.runs.progress(share_of, runs)

    @cached_property
    def clock(self) -> Clock:
        """How many drops make a year."""
        return clock_of(self.asked, self.runs)

    @cached_property
    def question(self) -> Question:
        """The question asked, with its units turned into a horizon and the prices of each drop."""
        return self.asked.in_units(self.clock.drops_per_year)

    @cached_property
    def catastrophe(self) -> Catastrophe | None:
        """What counts as one. Unless the question gives a size, a first run has to find it."""
        question = self.question
        suited: float | None = 0.0
        if question.threshold is None:
            suited = self.runs.suited_size(question.epsilon, question.seed, question.of)
        if suited is None:
            return None
        return question.catastrophe(suited) if self.clock.is_set else None

    @cached_property
    def recommendation(self) -> Recommendation | None:
        """The advice so far, or `None` until there is a first figure for leaving it alone."""
        advice = self._advice() if self.catastrophe else None
        self.work_for_advice = self.runs.pending
        return advice

    def appraise(
        self, intervention: Intervention, question: Question | None = None
    ) -> Option | None:
        """The figures of any intervention. Another `question` may give it another ε and costs."""
        _ = self.recommendation  # First, so that what a lever has proposed keeps that lever's name.
        question = (question or self.question).in_units(self.clock.drops_per_year)
        price = question.price_of(intervention.changes)
        given = Proposal("given", "As given", intervention, summary_of(intervention.changes), price)
        return self._appraised(given, question) if self.catastrophe else None

    def first_look(self, intervention: Intervention) -> list[Task[Any]]:
        """Ask for a short run, for `appraise` until the long one ends. List it if it is due."""
        if self.catastrophe is None:
            return []
        long, short = (
            self.runs.run_for(self.question, self.catastrophe, intervention, length)
            for length in (LONG, SHORT)
        )
        is_known = self.runs.measurement(long) or self.runs.measurement(short)
        return [] if is_known else [Trial(short)]

    def short_runs(self) -> list[list[Option]]:
        """The runs so far that choose each control's μ, in order of μ."""
        return (
            [self._short_options(c) for c in self._candidates if c.runs] if self.catastrophe else []
        )

    def _usual_runs(self) -> Iterator[tuple[Intervention, float]]:
        """Those of a whole study, each with its length."""
        yield LEFT_ALONE, LONG  # A spare, for a second attempt.
        for proposal in (c.proposal for c in self._answers if isinstance(c, _Candidate)):
            trials = [_at_mu(proposal, mu).intervention for mu in proposal.mus]
            yield from ((trial, SHORT) for trial in trials)
            yield trials[0] if trials else proposal.intervention, LONG

    def _advice(self) -> Recommendation | None:
        self._measured(LEFT_ALONE, SHORT)
        alone, *others = [self._best_of(candidate) for candidate in self._candidates]
        if alone is None:
            return None
        found = [option for option in dict.fromkeys([alone, *others]) if option]
        best = cheapest(self._worthwhile(found))
        needs_safer = best and raises_risk(best, alone) and not self._like
        safer = self._safer(found) if needs_safer else None
        if safer and safer not in found:
            found.append(safer)
            best = cheapest(self._worthwhile(found))
        safer = safer if best and raises_risk(best, alone) else None
        proposals = [proposal_of(option) for option in (best, safer) if option]
        proposals += [candidate.proposal for candidate in self._candidates]
        return Recommendation(
            *(self._feared, tuple(found), best, safer),
            next((proposal.nodes for proposal in proposals if proposal.nodes), ()),
            not self.runs.pending,
            _policies=self._policies,
            _notes=(*self.clock.notes, *self._notes({option.action for option in found})),
            _question=self.question,
            _negligible=frozenset(found).difference(self._worthwhile(found)),
        )

    def _worthwhile(self, options: list[Option]) -> list[Option]:
        left_out = negligible(options) if self.question.worthwhile else ()
        return [option for option in options if option not in left_out]

    def _notes(self, compared: set[str]) -> tuple[str, ...]:
        answers = (a.proposal if isinstance(a, _Candidate) else a for a in self._answers)
        notes = [note for answer in answers for note in answer.notes]
        if not self.runs.pending and self.question.constraints.budget != 0:
            notes += (
                f"“{candidate.proposal.name}” is left out: no μ was found that is worth its price, "
                "is within the budget, and can be held and measured."
                for candidate in self._candidates
                if candidate.runs and candidate.proposal.action not in compared
            )
        return tuple(dict.fromkeys(notes))

    @property
    def _feared(self) -> Catastrophe:
        assert self.catastrophe is not None, "No other run can start before its size is known."
        return self.catastrophe

    @cached_property
    def _answers(self) -> list[_Candidate | LeftOut]:
        if self._like:
            return [self._candidate(candidate.proposal) for candidate in self._like._candidates]
        situation = Situation(self.runs.system, self.question, self.catastrophe, self.runs)
        answers = (lever(situation) for lever in LEVERS)
        return [
            self._candidate(replace(answer, rank=answer.rank or rank))
            if isinstance(answer, Proposal)
            else answer
            for rank, answer in enumerate(answers)
        ]

    @property
    def _candidates(self) -> list[_Candidate]:
        ready = (c for c in self._answers if isinstance(c, _Candidate) and c.proposal.is_ready)
        return sorted(ready, key=lambda candidate: candidate.proposal.rank)

    def _candidate(self, proposal: Proposal) -> _Candidate:
        mus = proposal.mus if proposal.is_ready and self.catastrophe else ()
        runs = {mu: self._measured(_at_mu(proposal, mu).intervention, SHORT) for mu in mus}
        return _Candidate(
            proposal, {mu: run for mu, run in runs.items() if run}, all(runs.values())
        )

    def _measured(self, intervention: Intervention, length: float) -> Measurement | None:
        return self.runs.measurement(
            self.runs.run_for(self.question, self._feared, intervention, length)
        )

    def _appraised(self, proposal: Proposal, question: Question | None = None) -> Option | None:
        """From a long run, or until then from a short one if there is one."""
        question, intervention = question or self.question, proposal.intervention
        if is_uncontrolled(intervention.control):
            # A best force of 0 leaves what a simpler lever has proposed.
            intervention = intervention.with_control(Control())
            simpler = (
                c.proposal for c in self._candidates if c.proposal.intervention == intervention
            )
            proposal = next(simpler, replace(proposal, intervention=intervention))
        if (question, intervention) not in self._options:
            run_of = partial(self.runs.run_for, question, self._feared, intervention)
            long_run = self.runs.measurement(run_of(LONG))
            if run := long_run or self.runs.measurement(run_of(SHORT), ask=False):
                option = priced(question, proposal, run, confirmed=bool(long_run))
                self._options[question, intervention] = option
        return self._options.get((question, intervention))

    def _short_options(self, candidate: _Candidate) -> list[Option]:
        return [
            priced(self.question, _at_mu(candidate.proposal, mu), run, confirmed=False)
            for mu, run in sorted(candidate.runs.items())
        ]

    def _best_of(self, candidate: _Candidate) -> Option | None:
        """Its cheapest control within the limits, or else its safest. A short run stands in."""
        if not candidate.proposal.mus:
            return self._appraised(candidate.proposal)
        limit = _Limit(self._feared.threshold, self.question.ceiling_per_drop or math.inf)
        option, is_waiting = self._confirmed(candidate, limit, lambda option: True)
        if option:
            return option
        stand_in = cheapest(self._short_options(candidate))
        if is_waiting:
            return stand_in
        if stand_in:
            return self._appraised(proposal_of(stand_in))
        costs = simulated_costs(candidate.runs, self.question, limit.threshold)
        policy = costs.safest() if costs else None
        return self._following(policy, candidate.proposal) if policy else None

    def _safer(self, found: list[Option]) -> Option | None:
        """The cheapest option that does not raise the risk, at whatever μ that takes."""
        alone, question = found[0], self.question
        safe = [option for option in self._worthwhile(found) if keeps_risk_down(option, alone)]
        if self.runs.pending or (baseline := measurement_of(alone)) is None:
            return cheapest(safe)
        size = baseline.countable_threshold
        ceiling = question.ceiling_per_drop if size == self._feared.threshold else None
        limit, likely = _Limit(size, min(baseline.likely_chance(size), ceiling or 1)), {}
        for candidate in self._candidates:
            if policy := self._policy(candidate, limit):
                proposal = candidate.proposal
                bill = (question.node_price or 0) * len(proposal.intervention.protection.nodes)
                bill += proposal.price + question.price_of_control(proposal.intervention.control)
                margin = _WORTH_TRYING * quiet_gain(question.cost) * proposal.rank
                likely[candidate] = policy.cost + bill + margin
        for candidate in sorted(likely, key=likely.__getitem__):
            if (so_far := cheapest(safe)) and so_far.total_cost.low <= likely[candidate]:
                break
            option, is_waiting = self._confirmed(
                candidate, limit, partial(keeps_risk_down, alone=alone)
            )
            if is_waiting:
                break
            safe = self._worthwhile([*safe, option]) if option else safe
        return cheapest(safe)

    def _confirmed(
        self, candidate: _Candidate, limit: _Limit, is_safe: Callable[[Option], bool]
    ) -> tuple[Option | None, bool]:
        """The first control whose long run meets the limits on risk, and whether one is awaited."""
        if not candidate.has_ended:
            return None, True
        for _ in range(_ATTEMPTS):
            if (policy := self._policy(candidate, limit)) is None:
                break
            option = self._following(policy, candidate.proposal)
            if option is None or not option.confirmed:
                return None, True
            run = measurement_of(option)
            assert run is not None
            if run.held_mu and run.settled:
                # With no catastrophe, only a longer run can meet the ceiling, and not a safer μ.
                is_too_risky = Objection.CEILING in option.objections and run.catastrophes
                if not is_too_risky and is_safe(option):
                    self._policies.setdefault(option, policy)
                    return option, False
                limit = replace(limit, chance=limit.chance / _TIGHTENING)
            if option.control.mu:
                candidate = replace(candidate, runs=candidate.runs | {option.control.mu: run})
        return None, False

    def _policy(self, candidate: _Candidate, limit: _Limit) -> Policy | None:
        """It aims below the limit by enough for the upper end of an interval to be below it too."""
        control = candidate.proposal.intervention.control
        events = limit.chance * self.runs.drops_for(self.question.epsilon, control, LONG)
        room = min(1 + 3 / math.sqrt(events), 3) if events else 3
        costs = simulated_costs(candidate.runs, self.question, limit.threshold)
        return costs.cheapest(limit.chance / room) if costs else None

    def _following(self, policy: Policy, proposal: Proposal) -> Option | None:
        control = control_for(policy, proposal.intervention.control, self.question.constraints)
        return self._appraised(_under(proposal, control))


def _under(proposal: Proposal, control: Control) -> Proposal:
    return replace(proposal, intervention=proposal.intervention.with_control(control))


def _at_mu(proposal: Proposal, mu: float) -> Proposal:
    return _under(proposal, replace(proposal.intervention.control, mu=mu))
