"""Cascades on any system: in each *round*, every lane advances by a wave.

A loop over one node's links would end on a branch that cannot be guessed. So links are copied eight
at a time into one list of grains, and the whole list then lands in one loop. Lists hold *sites*: a
node's start plus the lane, which is the site modulo 8.
"""

from btw_core._numba.intrinsics import at, copy_8_plus, lowest_bit, prefetch, seldom, whole
from btw_core._numba.jit import inlined, lean_kernel

from .damage import prefetch_value
from .drops import track_grain
from .memory import GRAIN, GRAINS_AHEAD, LANES, WAVE, Rules, Tally, Team
from .piles import next_cascade
from .randomness import grains_before_loss, hashed, threshold
from .records import add_grain, contains, links_of
from .tallying import spill

_WIDE = 256  # So many sites push one another out of the nearest cache before they shed.


@lean_kernel
def advance(team: Team, rules: Rules, tally: Tally, work: int) -> int:
    """Run until every lane has met its quota or `work` is spent. Return the work left."""
    waiting, unfinished = team.wave_length[0], True
    while unfinished and work > 0:
        grains, idle = 0, 2**LANES - 1
        for index in range(waiting):
            if waiting > _WIDE:
                prefetch(team.cells, team.wave[at(min(index + 16, waiting - 1))])
            site = whole(team.wave[at(index)])
            grains = _shed(team, rules, site & (LANES - 1), site & -LANES, grains)
            idle &= ~(1 << (site & (LANES - 1)))
        work -= waiting
        for index in range(GRAINS_AHEAD):
            prefetch(team.cells, team.grains[index])

        # The lanes between cascades are served while those cells are on their way.
        while idle:
            lane = lowest_bit(idle)
            idle &= idle - 1
            state = team.lanes[lane]
            work += state.candidates + state.searched
            if next_cascade(team, rules, tally, lane):
                state.wave = 0
                grains = _shed(team, rules, lane, state.root, grains)
            work -= state.candidates + state.searched

        unfinished, tracked = _end_round(team, rules, tally)
        # Two calls, so that the usual one is compiled without the tracking.
        waiting = _land(team, grains, True) if tracked else _land(team, grains, False)
    team.wave_length[0] = waiting
    return work


@inlined
def _shed(team: Team, rules: Rules, lane: int, start: int, grains: int) -> int:
    """Note a toppling in the lane's queue, and list its grains that survive after the others."""
    state = team.lanes[lane]
    head, safe = state.head, state.safe_grains
    team.queue[at(head)], state.head = state.wave + start, head + 1
    prefetch_value(team, start)
    if seldom(len(team.protected) > 0) and contains(team.protected, start):
        return _shed_protected(team, rules, lane, start, grains)
    link, left = links_of(team, start)
    copy_8_plus(team.grains, grains, team.words, link, lane)
    while seldom(left > min(8, safe)):
        copied = min(8, safe)
        grains, link, left, safe = grains + copied, link + copied, left - copied, safe - copied
        if not safe:
            state.losses += 1
            link, left, safe = link + 1, left - 1, grains_before_loss(rules, state.losses)
        copy_8_plus(team.grains, grains, team.words, link, lane)
    state.safe_grains = safe - left
    return grains + left


@inlined
def _shed_protected(team: Team, rules: Rules, lane: int, start: int, grains: int) -> int:
    """Each grain is written to the list, which grows only by those that survive."""
    state, (first, degree) = team.lanes[lane], links_of(team, start)
    for link in range(first, first + degree):
        is_sink = team.words[at(link)] == start
        is_lost = whole(is_sink | (hashed(state.sheds) < threshold(rules.shed_chance)))
        state.sheds += 1
        state.shed_losses += is_lost
        team.grains[at(grains)] = team.words[at(link)] + lane
        grains += 1 - is_lost
    return grains


@inlined
def _end_round(team: Team, rules: Rules, tally: Tally) -> tuple[bool, bool]:
    """Say whether any lane has more to do, and whether any is tracked."""
    unfinished = tracked = False
    for lane in range(LANES):
        state = team.lanes[lane]
        state.wave += WAVE
        unfinished |= state.drops < state.quota or state.root >= 0
        tracked |= state.tracked != 0
        if seldom(state.head - state.base > rules.spill_after):
            spill(team, rules, tally, lane)
    return unfinished, tracked


@inlined
def _land(team: Team, grains: int, tracked: bool) -> int:
    """Each site is written to the next wave, which grows only by those that topple."""
    waiting = 0
    for index in range(grains):
        # Past the list's end stand the grains of earlier rounds, which cost little to fetch.
        prefetch(team.cells, team.grains[at(index + GRAINS_AHEAD)])
        site = whole(team.grains[at(index)])
        lane, start = site & (LANES - 1), site & -LANES
        team.wave[at(waiting)] = site
        waiting += add_grain(team, site, start, GRAIN)
        if tracked and team.lanes[lane].tracked:
            track_grain(team, lane, start)
    return waiting
