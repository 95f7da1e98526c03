"""The search for advice, as a function of the runs that have ended so far.

A study does no simulating. It looks each run up, notes those that are missing, and says what can be
said without them. So the dashboard and `recommend` reach the same advice, and a new cost or limit
is answered at once from the runs in hand.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from btw_core.control import Aim, Control, is_aimed, is_uncontrolled
from btw_core.decision.risk import Catastrophe
from btw_core.protection import Protection

from .effort import LONG, PILOT, RUNG
from .ladder import AIMED_RUNGS, PLAIN_RUNGS, Pick, ladder_of
from .ledger import Ledger
from .measurement import Measurement, suited_threshold
from .option import Action, Objection, Option, action_of, measurement_of, priced
from .question import Question
from .recommendation import Recommendation, cheapest, keeps_risk_down, raises_risk
from .trials import Work

_PLAIN, _AIMED, _NOBODY = Control(mu=0.5), Control(mu=0.5, aim=Aim.CENTRE), Protection()
# If a long run misses a limit on risk, the next aims this much further below it.
_ATTEMPTS, _TIGHTENING = 4, 1.6
# What each step to a more elaborate action must promise to save, to be tried first.
_WORTH_TRYING = 0.002


@dataclass(frozen=True, eq=False)
class _Lever:
    """One kind of control, with some nodes protected or none, and its runs so far by μ."""

    kind: Control
    protection: Protection
    runs: dict[float, Measurement]
    has_ended: bool


@dataclass(frozen=True)
class _Limit:
    """The most that the chance of exceeding a size may be, at each drop."""

    threshold: int
    chance: float


class Study:
    """Ask it for figures, and the `ledger` then lists the work that they still need."""

    def __init__(self, question: Question, ledger: Ledger) -> None:
        self.question, self.ledger = question, ledger
        self._options: dict[tuple[Question, Control, Protection], Option] = {}
        self._picks: dict[Option, Pick] = {}
        self.work_for_advice: list[Work] = []  # What `recommendation` found missing.
        can_protect = question.shed > question.epsilon
        self._count = min(question.count, ledger.effort.nodes // 2) * can_protect

    def progress(self, share_of: Callable[[Work], float]) -> float:
        """About how much is done, given the share that is done of each pending piece."""
        effort, epsilon, aims = self.ledger.effort, self.question.epsilon, self.question.may_aim
        protected = [_AIMED if aims else _PLAIN] if self._count else []
        # Leaving it alone, protection alone, and a spare for a second attempt.
        foreseen = (2 + len(protected)) * effort.work_of_run(epsilon, Control(), LONG)
        for kind in [_PLAIN, *[_AIMED] * aims, *protected]:
            mus = AIMED_RUNGS if is_aimed(kind) else PLAIN_RUNGS
            foreseen += sum(effort.work_of_run(epsilon, replace(kind, mu=mu), RUNG) for mu in mus)
            foreseen += effort.work_of_run(epsilon, replace(kind, mu=mus[0]), LONG)
        search = effort.work_of_search(epsilon, self._count)
        return self.ledger.progress(share_of, foreseen + search)

    @cached_property
    def catastrophe(self) -> Catastrophe | None:
        """What counts as one. Unless the question gives a size, a first run has to find it."""
        question = self.question
        if question.threshold is not None:
            return question.catastrophe(0)
        pilot = self.ledger.run(question, Catastrophe(of=question.of), Control(), _NOBODY, PILOT)
        return question.catastrophe(suited_threshold(pilot.sizes)) if pilot else None

    @cached_property
    def recommendation(self) -> Recommendation | None:
        """The advice so far, or `None` until there is a first figure for leaving it alone."""
        advice = self._advice()
        self.work_for_advice = self.ledger.pending
        return advice

    def _advice(self) -> Recommendation | None:
        if self.catastrophe is None:
            return None
        self._rung(Control(), _NOBODY)
        levers, alone = self._levers, self.appraise(Control(), _NOBODY)
        options = [self._best_of(lever) for lever in levers]
        options += [self.appraise(Control(), self._protection)] if self._nodes else []
        if alone is None:
            return None
        found = [option for option in dict.fromkeys([alone, *options]) if option]
        found.sort(key=lambda option: list(Action).index(option.action))
        best = cheapest(found)
        safer = self._safer(found) if best and raises_risk(best, alone) else None
        if safer and safer not in found:
            found.append(safer)
            best = cheapest(found)
        safer = safer if best and raises_risk(best, alone) else None
        is_confirmed = not self.ledger.pending
        return Recommendation(
            self.catastrophe, tuple(found), best, safer, self._nodes, is_confirmed, self._picks
        )

    def appraise(
        self, control: Control, protection: Protection, question: Question | None = None
    ) -> Option | None:
        """Any action's figures from a long run, or until then from a short one if there is one.

        Another `question` may give it another ε and other costs.
        """
        if self.catastrophe is None:
            return None
        control = Control() if is_uncontrolled(control) else control
        key = (question := question or self.question), control, protection
        if key not in self._options:
            wanted = question, self.catastrophe, control, protection
            long_run = self.ledger.run(*wanted, LONG)
            if run := long_run or self.ledger.run(*wanted, RUNG, ask=False):
                self._options[key] = priced(*key, run, confirmed=bool(long_run))
        return self._options.get(key)

    def rungs(self) -> list[list[Option]]:
        """The short runs of each kind of control so far, in order of μ."""
        return [self._rung_options(lever) for lever in self._levers] if self.catastrophe else []

    @property
    def _feared(self) -> Catastrophe:
        assert self.catastrophe is not None, "No other run can start before its size is known."
        return self.catastrophe

    @cached_property
    def _nodes(self) -> tuple[int, ...]:
        count = self._count
        return self.ledger.nodes(self.question, self._feared.threshold, count) if count else ()

    @property
    def _protection(self) -> Protection:
        return Protection(self._nodes, self.question.shed)

    @cached_property
    def _levers(self) -> list[_Lever]:
        levers, aiming = [self._lever(_PLAIN, _NOBODY)], self.question.may_aim
        nodes = self._nodes  # They are slow to find, so they are asked for early.
        if aiming:
            levers.append(self._lever(_AIMED, _NOBODY))
        if nodes:
            levers.append(self._lever(_AIMED if aiming else _PLAIN, self._protection))
        return levers

    def _lever(self, kind: Control, protection: Protection) -> _Lever:
        mus = AIMED_RUNGS if is_aimed(kind) else PLAIN_RUNGS
        runs = {mu: run for mu in mus if (run := self._rung(replace(kind, mu=mu), protection))}
        return _Lever(kind, protection, runs, len(runs) == len(mus))

    def _rung(self, control: Control, protection: Protection) -> Measurement | None:
        return self.ledger.run(self.question, self._feared, control, protection, RUNG)

    def _rung_options(self, lever: _Lever) -> list[Option]:
        return [
            priced(self.question, replace(lever.kind, mu=mu), lever.protection, run, False)
            for mu, run in sorted(lever.runs.items())
        ]

    def _best_of(self, lever: _Lever) -> Option | None:
        """Its cheapest control within the limits, or else its safest. A short run stands in."""
        limit = _Limit(int(self._feared.threshold), self.question.ceiling_per_drop or math.inf)
        option, is_waiting = self._confirmed(lever, limit, lambda option: True)
        if option:
            return option
        stand_in = cheapest(self._rung_options(lever))
        if is_waiting:
            return stand_in
        if stand_in:
            return self.appraise(stand_in.control, lever.protection)
        ladder = ladder_of(lever.kind, lever.runs, self.question, limit.threshold)
        pick = ladder.safest(self.question) if ladder else None
        return self.appraise(pick.control, lever.protection) if pick else None

    def _safer(self, found: list[Option]) -> Option | None:
        """The cheapest option that does not raise the risk, at whatever μ that takes."""
        alone, question = found[0], self.question
        safe = [option for option in found if keeps_risk_down(option, alone)]
        if self.ledger.pending or (baseline := measurement_of(alone)) is None:
            return cheapest(safe)
        size = baseline.countable_threshold
        ceiling = question.ceiling_per_drop if size == self._feared.threshold else None
        limit, likely = _Limit(size, min(baseline.likely_chance(size), ceiling or 1)), {}
        for lever in self._levers:
            if pick := self._pick(lever, limit):
                steps = list(Action).index(action_of(lever.kind, lever.protection))
                bill = (question.node_price or 0) * len(lever.protection.nodes)
                likely[lever] = pick.cost + bill + _WORTH_TRYING * steps
        for lever in sorted(likely, key=likely.__getitem__):
            if (so_far := cheapest(safe)) and so_far.total_cost.low <= likely[lever]:
                break
            option, is_waiting = self._confirmed(lever, limit, lambda o: keeps_risk_down(o, alone))
            if is_waiting:
                break
            safe += [option] if option else []
        return cheapest(safe)

    def _confirmed(
        self, lever: _Lever, limit: _Limit, is_safe: Callable[[Option], bool]
    ) -> tuple[Option | None, bool]:
        """The first control whose long run meets the limits on risk, and whether one is awaited."""
        if not lever.has_ended:
            return None, True
        for _ in range(_ATTEMPTS):
            if (pick := self._pick(lever, limit)) is None:
                break
            option = self.appraise(pick.control, lever.protection)
            if option is None or not option.confirmed:
                return None, True
            run = measurement_of(option)
            assert run is not None
            if run.held_mu and run.settled:
                # With no catastrophe, only a longer run can meet the ceiling, and not a safer μ.
                is_too_risky = Objection.CEILING in option.objections and run.catastrophes
                if not is_too_risky and is_safe(option):
                    self._picks.setdefault(option, pick)
                    return option, False
                limit = replace(limit, chance=limit.chance / _TIGHTENING)
            if option.control.mu:
                lever = replace(lever, runs=lever.runs | {option.control.mu: run})
        return None, False

    def _pick(self, lever: _Lever, limit: _Limit) -> Pick | None:
        """It aims below the limit by enough for the upper end of an interval to be below it too."""
        events = limit.chance * self.ledger.effort.drops(self.question.epsilon, lever.kind, LONG)
        room = min(1 + 3 / math.sqrt(events), 3) if events else 3
        ladder = ladder_of(lever.kind, lever.runs, self.question, limit.threshold)
        return ladder.cheapest(self.question, limit.chance / room) if ladder else None
