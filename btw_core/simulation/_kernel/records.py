"""Reading and changing a node's record, and keeping sets of nodes."""

from typing import Any

import numpy as np

from btw_core._arrays import Counts
from btw_core._numba.intrinsics import at, item_size, whole
from btw_core._numba.jit import inlined

from .memory import CACHE_LINE, CUBIC_A_LINE, CUBIC_RECORD, GRAIN, LANES, SLOT_BITS, WAVE, Team


@inlined
def is_cubic(team: Team) -> bool:
    """Known when compiling, so that each kind of graph gets code of its own."""
    return item_size(team.cells) == 1


@inlined
def may_have_data(team: Team) -> bool:
    """Known when compiling, so that the paper's graph pays nothing for loads and values."""
    return item_size(team.values) > 1


@inlined
def start_of(team: Team, record: int) -> int:
    """The same as `team.starts[record]`, without the wait for memory on a cubic graph."""
    if is_cubic(team):
        padding = CACHE_LINE % CUBIC_RECORD
        return CUBIC_RECORD * record + padding * whole(at(record) // at(CUBIC_A_LINE))
    return whole(team.starts[at(record)])


@inlined
def links_of(team: Team, start: int) -> tuple[int, int]:
    """The word that holds a node's first neighbour, and its degree."""
    after_cells = (start + LANES) * item_size(team.cells) >> 2
    if is_cubic(team):
        return after_cells, 3
    return after_cells + 1, whole(team.cells[at(start + LANES)])


@inlined
def node_of(team: Team, start: int) -> int:
    """The graph's number for a node. Only for runs that tally by node."""
    return int(team.nodes[at(start >> SLOT_BITS)])


@inlined
def queued(team: Team, position: int) -> int:
    """The start of the node at that place in the queues."""
    return int(team.queue[at(position)] & (WAVE - 1))


@inlined
def spare_room(team: Team, lane: int, start: Any) -> int:
    """The grains that a node can take without toppling."""
    return (whole(team.cells[at(start + lane)]) >> 1) - 1


@inlined
def is_full(team: Team, lane: int, start: int) -> bool:
    """Whether a node is at capacity."""
    return bool(team.cells[at(start + lane)] < 2 * GRAIN)


@inlined
def emptied(team: Team, start: int) -> int:
    """The cell of a node that has just toppled."""
    return GRAIN * links_of(team, start)[1]


@inlined
def add_grain(team: Team, site: int, start: int, weight: int) -> int:
    """Land a grain, or nothing if its weight is 0. Return 1 if the node topples, unbranching."""
    cell, empty = team.cells[at(site)] - weight, emptied(team, start)
    topples = at(cell) < GRAIN
    team.cells[at(site)] = empty if topples else cell
    return whole(topples)


@inlined
def add_to(members: Counts, start: int) -> bool:
    """Put a node in a set of bits, and say whether it was missing."""
    word, bit = _bit(start)
    before = members[word]
    members[word] = before | bit
    return not before & bit


@inlined
def contains(members: Counts, start: int) -> bool:
    """Whether a node is in a set of bits."""
    word, bit = _bit(start)
    return bool(members[word] & bit)


@inlined
def remove_from(members: Counts, start: int) -> None:
    """Take a node out of a set of bits."""
    word, bit = _bit(start)
    members[word] &= ~bit


@inlined
def clear(members: Counts) -> None:
    """Empty a set of bits."""
    for word in range(len(members)):
        members[word] = 0


@inlined
def _bit(start: int) -> tuple[np.uint64, int]:
    slot = start >> SLOT_BITS
    return at(slot >> 6), 1 << (slot & 63)
