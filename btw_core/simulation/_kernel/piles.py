"""A pile's life outside its cascades: its first state, and the way from one cascade to the next."""

from btw_core._arrays import Nodes
from btw_core._numba.intrinsics import at, seldom
from btw_core._numba.jit import inlined, lean_kernel

from .controllers import needs_full_count
from .drops import candidate, drop_grains
from .loads import load_of
from .memory import (
    GRAIN,
    LANES,
    ROOT_MARK,
    ROOTS_AHEAD,
    SLOT_BITS,
    Rules,
    Starts,
    Tally,
    Team,
)
from .randomness import below, grains_before_loss
from .records import emptied, is_cubic, is_full, links_of, start_of
from .tallying import record_cascade, sample_nodes


@lean_kernel
def lay_out(
    team: Team, rules: Rules, offsets: Nodes, neighbours: Nodes, order: Nodes, places: Starts
) -> None:
    """Write the records, and give each cell a random amount of sand.

    `order` is the node of each record, and `places` the start of each node.
    """
    for record in range(len(order)):
        start, node = start_of(team, record), order[record]
        degree = offsets[node + 1] - offsets[node]
        if not is_cubic(team):
            team.cells[start + LANES] = degree
        first, _ = links_of(team, start)
        for link in range(degree):
            team.words[first + link] = places[neighbours[offsets[node] + link]]
        if len(team.nodes):
            team.nodes[start >> SLOT_BITS] = node
        for lane in range(LANES):
            room = 1 + below(team.lanes[lane].candidates + record, degree)
            team.cells[start + lane] = GRAIN * room
    for lane in range(LANES):
        state = team.lanes[lane]
        state.safe_grains = grains_before_loss(rules, state.losses)
        state.candidates += len(order)


@lean_kernel
def start_dropping(team: Team, rules: Rules) -> None:
    """Get ready for this control and these loads: weigh the nodes, and draw the first ones."""
    total = heaviest = 0
    for lane in range(LANES):
        team.lanes[lane].full = 0
    for record in range(len(team.starts)):
        start = start_of(team, record)
        load = load_of(team, start)
        total, heaviest = total + load, max(heaviest, load)
        for lane in range(LANES):
            team.lanes[lane].full += load * is_full(team, lane, start)
    for lane in range(LANES):
        state = team.lanes[lane]
        state.total_load, state.heaviest_load = total, heaviest
        state.tracked = needs_full_count(rules)
        state.candidates += ROOTS_AHEAD
        for early in range(ROOTS_AHEAD):
            candidate(team, lane, state.candidates - 1 - early)


@inlined
def next_cascade(team: Team, rules: Rules, tally: Tally, lane: int) -> bool:
    """Close the lane's cascade and drop grains. Say whether one has toppled a new root."""
    state = team.lanes[lane]
    if state.root >= 0:
        record_cascade(team, rules, tally, lane)
        state.root, state.head = -1, state.base
        state.drops += 1

    # Quiet drops can go on for long, so they stop at each sample to let the caller pause.
    if seldom(state.drops == state.next_sample) and state.drops < state.quota:
        sample_nodes(team, rules, tally, lane)
        state.next_sample += rules.sample_every
    drop_grains(team, rules, tally, lane, min(state.quota, state.next_sample))
    if state.root < 0:
        return False
    team.cells[at(state.root + lane)] = emptied(team, state.root) + ROOT_MARK
    return True
