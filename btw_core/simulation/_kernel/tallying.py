"""Measuring cascades, and the pile between them."""

import math

from btw_core._arrays import Counts
from btw_core._numba.intrinsics import at, lowest_bit, seldom, whole
from btw_core._numba.jit import inlined, subroutine

from .branches import credit_branches
from .damage import add_toppling, has_regions, has_values, record_regions, value_in_queue
from .loads import drawn_by_load, has_loads
from .memory import (
    AREA,
    DAMAGE,
    EVENTS_KEPT,
    PARTS_OF_A_STEP,
    ROOT_MARK,
    SINGLE_BINS,
    SLOT_BITS,
    WAVE,
    Rules,
    Tally,
    Team,
)
from .records import (
    add_to,
    clear,
    contains,
    is_cubic,
    links_of,
    node_of,
    queued,
    remove_from,
    spare_room,
    start_of,
)


@inlined
def record_cascade(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    """Count the cascade that has just ended, from the lane's queue."""
    state = team.lanes[lane]
    size = area = state.spilled + state.head - state.base
    duration = team.queue[at(state.head - 1)] // WAVE + 1
    # With two-way links, no node topples twice before the root has, which wipes its mark. So few
    # areas need counting.
    root = team.cells[at(state.root + lane)]
    team.cells[at(state.root + lane)] = root & ~ROOT_MARK
    is_directed = not is_cubic(team) and rules.directed
    may_repeat = not root & ROOT_MARK or state.spilled != 0 or (is_directed and size > 1)
    damage = value_in_queue(team, lane) if has_values(team) and not may_repeat else 0
    lists_nodes = len(tally.by_node) > 0 or (
        _counted(team, rules, size, size, damage) > rules.least_traced
        and (len(tally.in_catastrophes) > 0 or has_regions(team))
    )
    if seldom(may_repeat or lists_nodes):
        area = state.spilled_area + _note_topplings(team, rules, tally, lane, state.head)
        damage, state.damage = state.damage, 0
        amount = _counted(team, rules, size, area, damage)
        if len(tally.in_catastrophes) and amount > rules.threshold:
            _note_catastrophe(team, tally, lane)
        if not is_cubic(team) and len(tally.branch) and amount > rules.least_traced:
            credit_branches(team, rules, tally, lane)
        if has_regions(team):
            record_regions(team, rules, tally, lane)
        _forget_toppled(team, lane)

    if has_values(team):
        _record_damage(tally, lane, damage)
    if seldom(size >= SINGLE_BINS):
        _record_large(tally, lane, (size, area, size - area, duration))
    else:
        for quantity, value in enumerate((size, area, size - area, duration)):
            tally.counts[lane, quantity, at(value)] += 1
    state.topplings += size
    state.largest = max(state.largest, size)
    if seldom(_counted(team, rules, size, area, damage) > rules.threshold):
        state.catastrophes += 1
        state.horizons_hit += state.drops // rules.horizon != state.last_horizon_hit
        state.last_horizon_hit = state.drops // rules.horizon
    if seldom(len(tally.by_node) > 0):
        tally.by_node[node_of(team, state.root), 2] += size
    if seldom(len(team.events) > 0):
        for column, value in enumerate((size, area, damage)):
            team.events[lane, state.drops & (EVENTS_KEPT - 1), 1 + column] = value


@subroutine
def spill(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    """Take note of a long cascade's past and drop it from the queue, which so stays short."""
    state = team.lanes[lane]
    end = state.head - 1  # One stays, as the last entry tells the duration.
    state.spilled_area += _note_topplings(team, rules, tally, lane, end)
    for offset in range(1 + state.waiting):
        team.queue[at(state.base + offset)] = team.queue[at(end + offset)]
    state.spilled += end - state.base
    state.head = state.base + 1


@subroutine
def sample_nodes(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    """Read the next nodes of an endless round, so that ψ and φ cost the same at any N.

    With loads they are drawn as drops are, so that the share of them that is full is the free μ.
    """
    record = team.lanes[lane].cursor
    for _ in range(rules.sample_size):
        record = record + 1 if record + 1 < len(team.starts) or has_loads(team) else 0
        start = drawn_by_load(team, record) if has_loads(team) else start_of(team, record)
        own, (first, degree) = spare_room(team, lane, start), links_of(team, start)
        if is_cubic(team):
            around = 0  # Counts the neighbours of each room, two bits a count.
            for link in range(3):
                around += 1 << 2 * spare_room(team, lane, team.words[at(first + link)])
            tally.stars[lane, at(own), around >> 4 & 3, around >> 2 & 3] += 1
        elif tally.links.size:
            for link in range(first, first + degree):
                tally.links[lane, own, spare_room(team, lane, team.words[link])] += 1
        else:
            tally.by_degree[lane, min(own, 1), bin_of(tally.edges, degree)] += 1
    team.lanes[lane].cursor = record


@inlined
def bin_of(edges: Counts, value: int) -> int:
    """The histograms' bin for a value."""
    if value < SINGLE_BINS:
        return value
    # Edges are rounded, so the logarithm can miss by one either way.
    index = min(SINGLE_BINS - 80 + int(40 * math.log10(value)), len(edges) - 3)
    return int(index + (edges[index + 1] <= value) - (edges[index] > value))


@inlined
def _counted(team: Team, rules: Rules, size: int, area: int, damage: int) -> int:
    """Whichever of the three the threshold is of."""
    if has_values(team) and rules.counted == DAMAGE:
        return damage
    return area if rules.counted == AREA else size


@inlined
def _record_damage(tally: Tally, lane: int, damage: int) -> None:
    """Rounded up to a step, and to one at least, so that bin 0 is left to the quiet drops."""
    index = bin_of(
        tally.edges, max(1, whole(at(damage + PARTS_OF_A_STEP - 1) // at(PARTS_OF_A_STEP)))
    )
    steps = damage / PARTS_OF_A_STEP
    tally.counts[lane, DAMAGE, at(index)] += 1
    tally.sums[lane, DAMAGE, at(index)] += steps
    tally.squares[lane, DAMAGE, at(index)] += steps * steps


@subroutine
def _note_catastrophe(team: Team, tally: Tally, lane: int) -> None:
    """Count once each node in `team.toppled`. They are taken out of it along the way."""
    state, toppled = team.lanes[lane], team.toppled[lane]
    for position in range(state.base, state.head):
        if contains(toppled, queued(team, position)):
            remove_from(toppled, queued(team, position))
            tally.in_catastrophes[node_of(team, queued(team, position))] += 1
    for word in range(len(toppled) if state.spilled else 0):  # Those no longer in the queue.
        while toppled[word]:
            start = (64 * word + lowest_bit(toppled[word])) << SLOT_BITS
            remove_from(toppled, start)
            tally.in_catastrophes[node_of(team, start)] += 1


@inlined
def _forget_toppled(team: Team, lane: int) -> None:
    """Empty `team.toppled` for the next cascade."""
    state = team.lanes[lane]
    if state.spilled:
        clear(team.toppled[lane])
        state.spilled = state.spilled_area = 0
    else:
        for position in range(state.base, state.head):
            remove_from(team.toppled[lane], queued(team, position))


@inlined
def _note_topplings(team: Team, rules: Rules, tally: Tally, lane: int, end: int) -> int:
    """Add the queue's nodes before `end` to `team.toppled`. Return how many were new."""
    base, new = team.lanes[lane].base, 0
    for position in range(base, end):
        is_new = add_to(team.toppled[lane], queued(team, position))
        new += is_new
        if has_values(team) or has_regions(team):
            add_toppling(team, rules, lane, queued(team, position), is_new)
    if len(tally.by_node):
        for position in range(base, end):
            tally.by_node[node_of(team, queued(team, position)), 0] += 1
    return new


@subroutine
def _record_large(tally: Tally, lane: int, values: tuple[int, int, int, int]) -> None:
    for quantity, value in enumerate(values):
        index = bin_of(tally.edges, value)
        tally.counts[lane, quantity, index] += 1
        tally.sums[lane, quantity, index] += value
        if quantity <= AREA:
            tally.squares[lane, quantity, index] += float(value) * value
