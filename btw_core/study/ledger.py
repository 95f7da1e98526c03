"""The work that a study has asked for, and which of it has ended."""

from collections.abc import Callable
from typing import cast

from btw_core.control import Control
from btw_core.decision.risk import Catastrophe
from btw_core.parameters import SEED
from btw_core.protection import Protection

from .effort import LONG, Effort
from .measurement import Measurement
from .question import Question
from .trials import Finding, NodeSearch, Trial, Work


class Ledger:
    """`look_up` gives what a piece of work found, or `None`, which makes it `pending`."""

    def __init__(self, effort: Effort, look_up: Callable[[Work], Finding | None]) -> None:
        self.effort, self._look_up = effort, look_up
        self._found: dict[Work, Finding | None] = {}
        self._lengths: dict[Work, float] = {}  # In topplings.

    @property
    def pending(self) -> list[Work]:
        """What has been looked for and not found, in the order asked."""
        return [work for work, found in self._found.items() if found is None]

    @property
    def drops(self) -> int:
        """The drops behind all that has been found."""
        return sum(w.drops for w, found in self._found.items() if found and isinstance(w, Trial))

    def progress(self, share_of: Callable[[Work], float], foreseen: float) -> float:
        """About how much is done, given each pending piece's share and the usual length of all."""
        shares = {work: share_of(work) for work in self.pending}
        done = sum(length * shares.get(work, 1) for work, length in self._lengths.items())
        return done / max(foreseen, sum(self._lengths.values())) if shares else 1.0

    def run(
        self,
        question: Question,
        catastrophe: Catastrophe,
        control: Control,
        protection: Protection,
        length: float,
        *,
        ask: bool = True,
    ) -> Measurement | None:
        """A run's measurement. Without `ask`, only if it has been asked for already."""
        # Short runs choose and long ones judge, so they must not share their luck.
        seed = (question.seed + (length != LONG)) % (int(SEED.high) + 1)
        drops = self.effort.drops(question.epsilon, control, length)
        trial = Trial(question.epsilon, control, protection, catastrophe, seed, drops)
        weight = self.effort.work_of_run(question.epsilon, control, length)
        return cast(
            "Measurement | None", self._find(trial, weight) if ask else self._found.get(trial)
        )

    def nodes(self, question: Question, threshold: float, count: int) -> tuple[int, ...]:
        """The nodes to protect, or none until they have been chosen."""
        # The horizon does not bear on the choice, so a new one must not restart it.
        feared, effort = (
            Catastrophe(threshold, of=question.of),
            self.effort.of_planner(question.epsilon),
        )
        search = NodeSearch(question.epsilon, count, question.shed, feared, question.seed, effort)
        weight = self.effort.work_of_search(question.epsilon, count)
        return cast("tuple[int, ...]", self._find(search, weight) or ())

    def _find(self, work: Work, length: float) -> Finding | None:
        if work not in self._found:
            self._found[work], self._lengths[work] = self._look_up(work), length
        return self._found[work]
