"""Which nodes and links catastrophes spread through, for the planners.

A cascade is a tree: each toppling follows from a neighbour's in the wave before. A toppling's
*branch* is all that follows from it, which is about what stopping it there would have saved.
"""

import math

from btw_core._numba.intrinsics import at, whole
from btw_core._numba.jit import inlined, subroutine

from .damage import share_of
from .memory import WAVE, Rules, Tally, Team
from .records import links_of, node_of, queued

FULL_CREDIT = 2**16
# Cascades from this share of the threshold up spread as catastrophes do, and are far commoner.
LEAST_TRACED = 0.6
# Few pass that by much, so a branch of this share of it saves most of them.
_DECISIVE = 0.2


@subroutine
def credit_branches(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    """Credit the nodes and links of the cascade in the lane's queue, if it is all there."""
    state, latest, branch = team.lanes[lane], tally.latest_place, tally.branch
    length = state.head - state.base
    if state.spilled or length >= len(branch):
        return
    # Places count from 1. The lowest bit of a branch marks a node's first toppling.
    for place in range(1, length + 1):
        start = queued(team, state.base + place - 1)
        is_first = latest[node_of(team, start)] == 0
        branch[place] = 2 * share_of(team, rules, start, is_first) + is_first
        latest[node_of(team, start)] = place
    for place in range(length, 0, -1):
        start, wave = queued(team, state.base + place - 1), _wave_at(team, state.base, place)
        node, (first, degree) = node_of(team, start), links_of(team, start)
        for link in range(degree):
            other = node_of(team, whole(team.words[at(first + link)]))
            child = latest[other]
            if child > place and _wave_at(team, state.base, child) == wave + 1:
                branch[place] += branch[child] & ~1
                tally.link_credit[tally.offsets[node] + link] += _credit(rules, branch[child])
                latest[other] = 0  # It has found its one parent.
        tally.node_credit[node] += _credit(rules, branch[place]) if branch[place] & 1 else 0
        latest[node] = place
    for position in range(state.base, state.head):
        latest[node_of(team, queued(team, position))] = 0


@inlined
def _wave_at(team: Team, base: int, place: int) -> int:
    return whole(team.queue[at(base + place - 1)] // WAVE)


@inlined
def _credit(rules: Rules, branch: int) -> int:
    return whole(-FULL_CREDIT * math.expm1(-(branch >> 1) / (_DECISIVE * rules.least_traced + 1)))
