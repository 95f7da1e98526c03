"""When the piles have forgotten their random start. docs/simulator.md explains the rule."""

from typing import NamedTuple

import numpy as np

from btw_core._arrays import Counts
from btw_core.networks.graph import Graph

TOPPLINGS_PER_NODE = 8
_CASCADES = 10
_SHORTEST_STEP = 16  # Drops.
# The tests for a drift in the sand: the share of all topplings so far to look back over, and the
# standard errors that count as a drift. Piles that fail the first are slow, and face the second.
_FIRST_TEST, _LATER_TEST = (1 / 4, 2.5), (1 / 2, 2.0)
# Give up after enough drops to fill an empty pile this many times, and this many times the minimum.
_MOST_FILLINGS = 8


class _Checkpoint(NamedTuple):
    drops: int  # On each pile.
    topplings: float  # On the average pile.
    gained: Counts  # Each pile's sand, less what it started with.


class BurnIn:
    """Sets the steps of a burn-in, and says when it is over.

    It decides only between steps, when all piles are at rest after the same number of drops. So how
    the work is split between calls cannot move the end.
    """

    def __init__(self, graph: Graph, mean_size: float, mu: float) -> None:
        """`mean_size` and `mu` need only be rough."""
        self._nodes, self._capacity = graph.nodes, len(graph.neighbours)
        self._mean_size, self._mean_cascade = mean_size, mean_size / mu
        # Graph-wide cascades make all piles fill and empty in step at first, which fades slowly.
        sweeping = self._mean_cascade > graph.nodes / 10
        self._least_topplings = TOPPLINGS_PER_NODE * graph.nodes * (2 if sweeping else 1)
        self._checkpoints: list[_Checkpoint] = []
        self._give_up_at: int | None = None  # Set once the first test has failed.
        self.drops = 0  # The drops on each pile at which the current step ends.
        self.is_over = False
        self.settled = False

    def end_step(self, topplings: float, cascades: float, gained: Counts) -> None:
        """Take the piles' state, with the average pile's counts, and end or set another step."""
        self._checkpoints.append(_Checkpoint(self.drops, topplings, gained))
        if self._left_of_minimum(topplings, cascades) <= 0:
            test = _LATER_TEST if self._give_up_at else _FIRST_TEST
            self.settled = not self._is_drifting(*test)
            self._give_up_at = self._give_up_at or _MOST_FILLINGS * max(self._capacity, self.drops)
            self.is_over = self.settled or self.drops >= self._give_up_at
        if not self.is_over:
            self.drops += self._next_step()

    def progress(self, topplings: float, cascades: float) -> float:
        """A share that rises with every toppling. Past the minimum it can only creep towards 1."""
        left = max(0, self._left_of_minimum(topplings, cascades)) + self._nodes
        return topplings / (topplings + left)

    def _left_of_minimum(self, topplings: float, cascades: float) -> float:
        """The topplings that a pile still needs before its sand is first tested."""
        return max(self._least_topplings - topplings, (_CASCADES - cascades) * self._mean_cascade)

    def _is_drifting(self, share: float, errors: float) -> bool:
        """Whether the piles agree that they have lately gained sand, or that they have lost it."""
        now = self._checkpoints[-1]
        earlier = (c for c in self._checkpoints[::-1] if c.topplings <= (1 - share) * now.topplings)
        change = now.gained - next(earlier).gained
        return bool(abs(change.mean()) > errors * change.std(ddof=1) / np.sqrt(len(change)))

    def _next_step(self) -> int:
        """Drops for about a toppling a node, or more while the piles fill or if they are slow."""
        usual, longer = self._nodes / self._mean_size, self.drops / 32
        if len(self._checkpoints) > 1:
            before, now = self._checkpoints[-2:]
            rate = max(now.topplings - before.topplings, 1) / (now.drops - before.drops)
            # The rate soars as filling ends, and a long step would then overshoot the minimum.
            longer = min(longer, max(self._nodes, now.topplings / 2) / (8 * rate))
        return max(_SHORTEST_STEP, round(max(usual, longer)))
