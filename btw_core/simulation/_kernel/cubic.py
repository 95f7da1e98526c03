"""Cascades on a cubic graph: the lanes take turns, a toppling each, from queues of their own."""

from btw_core._numba.intrinsics import at, prefetch, seldom, whole
from btw_core._numba.jit import inlined, lean_kernel

from .damage import prefetch_value
from .drops import track_grain
from .memory import BURST, GRAIN, LANES, TURNS, WAVE, Rules, Tally, Team
from .piles import next_cascade
from .randomness import grains_before_loss
from .records import add_grain, links_of, queued
from .tallying import spill

_AHEAD = 8  # Topplings between a prefetch and its use, in a long queue.


@lean_kernel
def advance(team: Team, rules: Rules, tally: Tally, work: int) -> int:
    """Run until every lane has met its quota or `work` is spent. Return the work left."""
    unfinished = True
    while unfinished and work > 0:
        work += _effort(team)
        for _ in range(TURNS):
            for lane in range(LANES):
                _take_turn(team, rules, tally, lane)
        work -= _effort(team)
        unfinished = False
        for lane in range(LANES):
            state = team.lanes[lane]
            unfinished |= state.drops < state.quota or state.root >= 0
            if state.head - state.base > rules.spill_after:
                spill(team, rules, tally, lane)
    return work


@inlined
def _effort(team: Team) -> int:
    """A count that goes up by one for each toppling, and each node looked at for a drop."""
    effort = 0
    for lane in range(LANES):
        state = team.lanes[lane]
        effort += state.topplings + state.spilled + state.head + state.candidates + state.searched
    return effort


@inlined
def _take_turn(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    state = team.lanes[lane]
    head, tail = state.head, state.head + state.waiting
    if not seldom(at(state.waiting - 1) >= at(4 * _AHEAD)):  # From 1 to that many are waiting.
        head, tail = head + 1, _shed(team, rules, lane, head, tail)
    elif tail > head:
        head, tail = _burst(team, rules, lane, head, tail)
    elif next_cascade(team, rules, tally, lane):
        head, tail = state.base, state.base + 1
        team.queue[at(head)] = state.root
    else:
        return
    state.head, state.waiting = head, tail - head
    if rules.large:
        _prefetch_neighbours(team, lane, min(head, tail - 1))


@inlined
def _burst(team: Team, rules: Rules, lane: int, head: int, tail: int) -> tuple[int, int]:
    """A long queue shows its own future, so it needs no other lane to hide its waits."""
    stop = head + BURST
    while head < stop and tail - head > 3 * _AHEAD:
        if rules.large:
            prefetch(team.cells, queued(team, head + 3 * _AHEAD))
            _prefetch_neighbours(team, lane, head + _AHEAD)
        head, tail = head + 1, _shed(team, rules, lane, head, tail)
    return head, tail


@inlined
def _shed(team: Team, rules: Rules, lane: int, head: int, tail: int) -> int:
    """Send out the grains of the node at the queue's head. Return the queue's new tail."""
    state, entry = team.lanes[lane], team.queue[at(head)]
    first, wave = links_of(team, entry & (WAVE - 1))[0], (entry | (WAVE - 1)) + 1
    prefetch_value(team, entry & (WAVE - 1))
    weights = 0b111 * GRAIN  # A bit for each link.
    state.safe_grains -= 3
    if not seldom(state.safe_grains < 0 or state.tracked != 0):
        return _land(team, lane, first, weights, wave, tail)

    while state.safe_grains < 0:
        weights -= GRAIN << (state.safe_grains + 3)
        state.losses += 1
        state.safe_grains += 1 + grains_before_loss(rules, state.losses)
    tail = _land(team, lane, first, weights, wave, tail)
    if seldom(state.tracked != 0):
        for link in range(3):
            if weights >> link & GRAIN:
                track_grain(team, lane, whole(team.words[at(first + link)]))
    return tail


@inlined
def _land(team: Team, lane: int, first: int, weights: int, wave: int, tail: int) -> int:
    """Each neighbour is written to the queue, which grows only by those that topple."""
    for link in range(3):
        start = whole(team.words[at(first + link)])
        team.queue[at(tail)] = wave + start
        tail += add_grain(team, start + lane, start, weights >> link & GRAIN)
    return tail


@inlined
def _prefetch_neighbours(team: Team, lane: int, position: int) -> None:
    first, _ = links_of(team, queued(team, position))
    for link in range(3):
        prefetch(team.cells, team.words[at(first + link)] + lane)
