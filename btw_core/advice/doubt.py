"""Whether advice survives not knowing ε. See docs/advice.md."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from btw_core.control import is_uncontrolled
from btw_core.errors import InputError
from btw_core.jobs import Task
from btw_core.measures.formatting import number, rounded
from btw_core.parameters import quoted
from btw_core.simulation.simulator import SIMULATED_EPSILON

from .account import Account
from .option import Option, proposal_of
from .recommendation import Recommendation, action_name, is_as_good, question_behind
from .study import Study

_SHARE_OF_EFFORT, _NOTABLE_MOVE = 0.25, 1.2


def guessed_range(epsilon: float) -> tuple[float, float]:
    """Half and twice an ε that is only a guess, as far as those can be simulated."""
    high = min(2 * epsilon, (1 + epsilon) / 2, SIMULATED_EPSILON.high)
    return max(epsilon / 2, SIMULATED_EPSILON.low), rounded(high, 12)


def checked_range(ends: object, epsilon: float) -> tuple[float, float]:
    """Two values of ε round the one given."""
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"The range of ε must be two numbers, not {quoted(ends)}.")
    low, high = map(SIMULATED_EPSILON.check, ends)
    if not low <= epsilon <= high:
        raise InputError(f"The range of ε, {low:g} to {high:g}, must hold ε = {epsilon:g}.")
    return low, high


class DoubtCheck:
    """A confirmed study again at two other ε. Like a study it runs nothing, and lists `pending`."""

    def __init__(
        self, study: Study, ends: tuple[float, float], also: Sequence[Option] = ()
    ) -> None:
        """`also` are further options of the study, whose figures are to allow for the doubt."""
        assert study.recommendation is not None
        self._advice, self._ends, self._also = study.recommendation, ends, also
        # Shorter runs have weaker bounds, which could fail a ceiling for that reason alone.
        share = 1 if study.question.ceiling_per_drop else _SHARE_OF_EFFORT
        asked = replace(study.asked, threshold=self._advice.catastrophe.threshold)
        self._studies = [
            Study(replace(asked, epsilon=epsilon), study.runs.shortened(share), like=study)
            for epsilon in ends
        ]

    @property
    def pending(self) -> list[Task[Any]]:
        """The runs that are missing."""
        _ = self.recommendation
        return self._missing()

    def progress(self, share_of: Callable[[Task[Any]], float]) -> float:
        """About how much is done, given the share that is done of each pending task."""
        return sum(study.progress(share_of) for study in self._studies) / len(self._studies)

    @cached_property
    def recommendation(self) -> Recommendation | None:
        """The study's own with the doubt added. It does not wait for the further options."""
        accounts = {option: self._accounts_of(option) for option in self._advice.options}
        if self._missing():
            return None
        further = {option: self._accounts_of(option) for option in self._also}
        return replace(
            self._advice,
            epsilon_range=self._ends,
            at_ends=tuple(study.recommendation for study in self._studies),
            _elsewhere=accounts if self._missing() else accounts | further,
        )

    def _missing(self) -> list[Task[Any]]:
        return [task for study in self._studies for task in study.pending]

    def _accounts_of(self, option: Option) -> list[Account]:
        own = proposal_of(option).intervention
        return [
            Account.of(study.question, same, study.recommendation.alone)
            for study in self._studies
            if (same := study.appraise(own)) and study.recommendation
        ]


def doubt_verdict(advice: Recommendation) -> str:
    """Whether the kind of action advised is best at both ends of the range."""
    assert advice.epsilon_range is not None
    low, high = (number(end) for end in advice.epsilon_range)
    ends = list(zip((low, high), advice.at_ends, strict=True))
    option, middle, said = advice.best, number(question_behind(advice).epsilon), []
    ties, has_changed = [], False
    for epsilon, end in ends:
        if end is None:
            said.append(f"At ε = {epsilon} your rate of events is out of the model's reach.")
        elif (best := end.best) is None:
            said.append(f"At ε = {epsilon} no action is shown to meet your limits.")
        elif option is None:
            said.append(f"At ε = {epsilon}, “{action_name(best, end)}” meets your limits.")
        elif not is_as_good(end, option.action):
            subject, has_changed = "It also" if has_changed else "The advice", True
            said.append(
                f"{subject} changes between ε = {middle} and {epsilon}, where "
                f"“{action_name(best, end)}” is best."
            )
        elif best.action != option.action:
            ties.append(
                f" At ε = {epsilon} it is too close to call with “{action_name(best, end)}”."
            )
    if said or option is None:
        return " ".join(said)
    verdict = (
        "No other action is clearly better from" if ties else "The same action is best throughout"
    )
    return f"{verdict} ε = {low} to {high}{_moves(advice, option)}.{''.join(ties)}"


def _moves(advice: Recommendation, option: Option) -> str:
    """A μ is tuned afresh at each end, while a rule keeps its settings."""
    mus = [
        next(o for o in end.options if o.action == option.action).mu.value
        for end in advice.at_ends
        if end and not (is_uncontrolled(option.control) or option.control.rule)
    ]
    if not mus or max(mus) < _NOTABLE_MOVE * min(mus):
        return ""
    return f", though its best μ moves from {' to '.join(number(mu, 2) for mu in mus)}"
