"""The verdict on a duel.

A pile that suppresses cascades looks safe until its first huge one, so what has been played cannot
show how much of a lead is luck. Long runs of the same two piles do.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from btw_core.measures.formatting import number, rounded

from .settings import SIDES

FEWEST_DROPS = 100
_MOST_DROPS = 50_000  # Nobody would watch for longer, to see a lead outgrow luck.
_CLEAR = 3  # Standard deviations.
_LETTERS = tuple(side.letter for side in SIDES)


@dataclass(frozen=True)
class LongRun:
    """What a drop costs one side in a long simulation."""

    nodes: int
    cost: float
    error: float
    variance: float  # What each drop adds to the variance of a long total.
    swing: float  # The variance that a total has besides, from where it stands between cascades.
    largest: int
    has_seen_tail: bool


class Verdict(TypedDict):
    """For assets/pages/watch/duel.js, which chooses the sentence by the play so far."""

    drops: int  # Until so many, it says `early`.
    early: str
    ahead: list[str]  # Then, if A is ahead, and if B is.
    elsewhere: str  # Why Explore finds otherwise, if it does.


def winner_of(runs: Sequence[LongRun]) -> int | None:
    """The side that is surely the cheaper. A run that has not seen its tail may look too cheap."""
    best = int(runs[1].cost < runs[0].cost)
    return best if _is_below(runs[best], runs[1 - best]) else None


def drops_to_tell(runs: Sequence[LongRun]) -> float:
    """When the lead to be expected is `_CLEAR` times the deviation that luck gives it."""
    squared_gap = ((runs[0].cost - runs[1].cost) / _CLEAR) ** 2
    variance, swing = sum(run.variance for run in runs), sum(run.swing for run in runs)
    return (variance + math.sqrt(variance**2 + 4 * squared_gap * swing)) / (2 * squared_gap)


def verdict(
    here: Sequence[LongRun], large: Sequence[LongRun] = (), model: Sequence[float] = ()
) -> Verdict:
    """`large` are the runs on Explore's network and `model` its curve's costs, where they apply."""
    best, elsewhere = winner_of(here), _elsewhere(here, large, model)
    if best is None:
        close = f"Too close to tell, even in long runs of this pile {_costs(here)}."
        return Verdict(drops=FEWEST_DROPS, early=close, ahead=[close] * 2, elsewhere=elsewhere)
    needed = drops_to_tell(here)
    winner, loser, costs = _LETTERS[best], _LETTERS[1 - best], _costs(here)
    if needed > _MOST_DROPS:
        close = f"Too close to tell by watching. Long runs of this pile favour {winner} {costs}."
        return Verdict(drops=FEWEST_DROPS, early=close, ahead=[close] * 2, elsewhere=elsewhere)
    drops = max(FEWEST_DROPS, int(rounded(needed, 2)))
    ahead = {
        best: f"{winner} wins, as it does in long runs of this pile {costs}.",
        1 - best: f"{loser} is ahead for now, but {winner} wins long runs of this pile {costs}.",
    }
    early = f"Too few drops to tell: a lead outgrows luck after about {drops:,} drops."
    return Verdict(drops=drops, early=early, ahead=[ahead[0], ahead[1]], elsewhere=elsewhere)


def _is_below(low: LongRun, high: LongRun) -> bool:
    return low.has_seen_tail and high.cost - low.cost > _CLEAR * math.hypot(low.error, high.error)


def _costs(runs: Sequence[LongRun]) -> str:
    """To as many digits as tell them apart, if they can be."""
    digits = 2
    while winner_of(runs) is not None and len({number(run.cost, digits) for run in runs}) == 1:
        digits += 1
    a, b = (number(run.cost, digits) for run in runs)
    return f"(cost a drop: {_LETTERS[0]} {a}, {_LETTERS[1]} {b})"


def _elsewhere(here: Sequence[LongRun], large: Sequence[LongRun], model: Sequence[float]) -> str:
    """The size is blamed only if runs that differ in nothing else have another winner."""
    if not large:
        return ""
    own, other = winner_of(here), winner_of(large)
    where = f"On Explore’s {large[0].nodes:,} nodes"
    if other is None:
        return "" if own is None else f"{where} it is too close to tell {_costs(large)}."
    if other == own:
        is_mistaken = bool(model) and model[own] > model[1 - own]
        said = f"Explore’s curve, a model’s, favours {_LETTERS[1 - own]}; its simulation does not."
        return said * is_mistaken
    said = f"{where} {_LETTERS[other]} wins {_costs(large)}."
    for side in (1 - other, other):
        small, big = here[side], large[side]
        # Cutting cascades short lowers the cost if α is above 1, and raises it if α is below.
        gains = _is_below(small, big) if side != other else _is_below(big, small)
        if gains and big.largest > 2 * small.largest:
            reason = f"it cuts {_LETTERS[side]}’s cascades short"
            return f"{said} This small pile is the reason: {reason}."
    return said
