"""The rules of Sec. SM1, compiled. _memory.py explains lanes, sites and cells.

One cascade is a chain of steps that each wait for memory and end on a branch that cannot be
guessed. So eight piles advance together, a wave each in every *round*, through loops that do not
branch on the sand. Each pile has its own random streams, and never depends on the others.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from btw_core._arrays import Counts, Nodes
from btw_core._intrinsics import (
    copy_4_plus,
    copy_8_plus,
    item_size,
    lowest_bit,
    prefetch,
    wide_product,
)
from btw_core._jit import inlined, lean_kernel

from ._memory import (
    COUNTED_FULL,
    CUBIC_RECORD,
    FIXED_FORCE,
    GAP_BITS,
    GRAIN,
    LANES,
    NO_POOL,
    POOLED,
    ROOTS_AHEAD,
    SINGLE_BINS,
    SIZE,
    TOPPLED,
    UNCONTROLLED,
    Rules,
    Sites,
    Tally,
    Team,
)

# An unsigned index spares numba its check for negative ones.
_at = np.uint64
# In a kernel `int` keeps a narrow type narrow, and mixing in an unsigned one makes a float.
_whole: Callable[[Any], int] = np.int64  # type: ignore[assignment]
_MOST_MISSES = 256


@lean_kernel
def lay_out(
    team: Team, rules: Rules, offsets: Nodes, neighbours: Nodes, order: Nodes, places: Sites
) -> None:
    """Write the records, give each site a random amount of sand, and draw the first numbers.

    `order` is the node of each record, and `places` the first site of each node.
    """
    for record in range(len(order)):
        start, node = _start(team, record), order[record]
        degree = offsets[node + 1] - offsets[node]
        team.words[_header(team, start)] = degree
        first, _ = _links(team, start)
        for link in range(degree):
            team.words[first + link] = places[neighbours[offsets[node] + link]]
        team.words[first + degree] = node
        for lane in range(LANES):
            state = team.lanes[lane]
            room = 1 + _below(state.candidates + record, degree)
            team.cells[start + lane] = GRAIN * room + COUNTED_FULL * (room == 1)
            state.full += room == 1
    for lane in range(LANES):
        state = team.lanes[lane]
        state.safe_grains = _grains_before_loss(rules, state.losses)
        state.candidates += len(order) + ROOTS_AHEAD
        for early in range(ROOTS_AHEAD):
            _candidate(team, lane, state.candidates - 1 - early)


@lean_kernel
def advance(team: Team, rules: Rules, tally: Tally, work: int) -> int:
    """Run until every lane has met its quota or `work` is spent. Return the work left."""
    clock = team.clock[0]
    waiting = clock.waiting
    while work > 0:
        clock.round += 1
        if len(tally.by_node):
            for index in range(waiting):
                tally.by_node[_node(team, _whole(team.wave[index])), 0] += 1
        grains, active = _topple(team, rules, waiting)
        for index in range(0 if _is_cubic(team) else grains * rules.large):
            prefetch(team.cells, team.grains[_at(index)])
        work -= waiting
        waiting, idle, unfinished = 0, ~active & (2**LANES - 1), False
        # The lanes between cascades are served while the grains' cells are on their way.
        while idle:
            lane = lowest_bit(idle)
            idle &= idle - 1
            work -= _next_cascade(team, rules, tally, lane)
            team.wave[_at(waiting)] = team.lanes[lane].root
            waiting += team.lanes[lane].root >= 0
            unfinished |= team.lanes[lane].drops < team.lanes[lane].quota
        if not (active or waiting or unfinished):
            break
        waiting = _land(team, grains, waiting)
        for index in range(waiting * rules.large):  # A record can straddle two cache lines.
            prefetch(team.cells, (team.wave[_at(index)] | 7) + (16 if _is_cubic(team) else 19))
    clock.waiting = waiting
    return work


@inlined
def _topple(team: Team, rules: Rules, waiting: int) -> tuple[int, int]:
    """Topple the wave and list the grains that survive. Return their number and the lanes seen."""
    grains = active = 0
    for index in range(waiting):
        site = _whole(team.wave[_at(index)])
        lane = site & (LANES - 1)
        state, cell = team.lanes[lane], team.cells[site]
        first, degree = _links(team, site)
        team.cells[site] = (cell | TOPPLED) + GRAIN * degree
        if cell & TOPPLED:
            state.repeats += 1
        else:
            end = state.toppled_end
            team.toppled[_at(end)], state.toppled_end = site, end + 1
        active |= 1 << lane

        if _is_cubic(team):
            copy_4_plus(team.grains, grains, team.words, first, lane)
            if rules.large:
                for link in range(3):
                    prefetch(team.cells, team.words[_at(first + link)])
        else:
            copy_8_plus(team.grains, grains, team.words, first, lane)
            for more in range(8, degree, 8):
                copy_8_plus(team.grains, grains + more, team.words, first + more, lane)
        # Counting down to the next loss spares a random number for each grain. The count runs from
        # the node's last grain to its first, so the gap can be filled from the end of the list.
        start, grains = grains, grains + degree
        state.safe_grains -= degree
        while state.safe_grains < 0:
            grains -= 1
            team.grains[_at(start - 1 - state.safe_grains)] = team.grains[_at(grains)]
            state.losses += 1
            state.safe_grains += 1 + _grains_before_loss(rules, state.losses)
    return grains, active


@inlined
def _land(team: Team, grains: int, waiting: int) -> int:
    """Add the grains. Every site is written to the wave, which grows only by those that topple."""
    for index in range(grains):
        site = team.grains[_at(index)]
        cell = team.cells[site] - GRAIN
        team.cells[site] = cell
        team.wave[_at(waiting)] = site
        waiting += bool(_at(cell) < GRAIN)
    return waiting


@inlined
def _next_cascade(team: Team, rules: Rules, tally: Tally, lane: int) -> int:
    """Close the lane's cascade, then drop grains until one starts another. Return the drops."""
    state = team.lanes[lane]
    tracked = rules.mode == FIXED_FORCE or state.pool_kind != NO_POOL
    if state.root >= 0:
        _record(team, rules, tally, lane)
        if tracked:
            _track_cascade(team, lane)
        # Eight at a time, so that most cascades need exactly one pass. Past the end stand
        # sites of its earlier cascades, or zeros, which mean the lane's first site.
        start, end = state.toppled_start, state.toppled_end
        while start < end:
            for index in range(8):
                team.cells[team.toppled[_at(start + index)] | lane] &= ~TOPPLED
            start += 8
        state.root, state.toppled_end = -1, state.toppled_start
        state.drops += 1

    # Quiet drops can go on for long, so they stop at each sample to let the caller pause.
    before = state.drops
    if state.drops < state.quota and state.drops == state.next_sample:
        _sample(team, rules, tally, lane)
        state.next_sample += rules.sample_every
    stop = min(state.quota, state.next_sample)
    while state.root < 0 and state.drops < stop:
        if rules.mode == FIXED_FORCE or state.pool_kind != NO_POOL or state.misses >= _MOST_MISSES:
            _drop_tracked(team, rules, tally, lane)
        else:
            _drop_quickly(team, rules, tally, lane, stop)
    state.first_round = team.clock[0].round
    return int(state.drops - before)


@inlined
def _drop_quickly(team: Team, rules: Rules, tally: Tally, lane: int, stop: int) -> None:
    """Try candidates until a cascade starts. One of the wrong kind gets a grain of weight 0."""
    state = team.lanes[lane]
    drops, misses, candidates = state.drops, state.misses, state.candidates
    free, mu = rules.mode == UNCONTROLLED, _threshold(rules.setting)
    while True:
        site = _candidate(team, lane, candidates)
        candidates += 1
        cell = team.cells[site]
        full = cell < 2 * GRAIN
        accepted = free or full == (_hashed(state.wishes + drops) < mu)
        team.cells[site] = cell - GRAIN * accepted
        if len(tally.by_node):
            tally.by_node[_node(team, site), 1] += accepted
        misses = 0 if accepted else misses + 1
        drops += accepted & ~full
        if (accepted & full) | (drops == stop) | (misses == _MOST_MISSES):
            break
    state.drops, state.misses, state.candidates = drops, misses, candidates
    state.root = site if accepted & full else -1


@lean_kernel
def _drop_tracked(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    """One drop that needs the count of full nodes: under a force, or when one kind is rare."""
    state, nodes, mu = team.lanes[lane], len(team.starts), rules.setting
    if rules.mode == FIXED_FORCE:
        angle = math.pi * state.full / nodes
        mu = math.atan2(math.sin(angle), math.cos(angle) - mu * math.sin(angle)) / math.pi
    want_full = bool(_hashed(state.wishes + state.drops) < _threshold(mu))
    if state.misses >= _MOST_MISSES:
        _fill_pool(team, lane, want_full)
    wanted = state.full if want_full else nodes - state.full
    if state.pool_kind == want_full and wanted:
        site = _pick_from_pool(team, lane, want_full)
    else:
        site = _candidate(team, lane, state.candidates)
        state.candidates += 1
        if wanted and (team.cells[site] < 2 * GRAIN) != want_full:
            state.misses += 1
            return
        state.fallbacks += wanted == 0
    state.misses = 0
    if min(state.full, nodes - state.full) * 8 > nodes:
        state.pool_kind = NO_POOL

    team.cells[site] -= GRAIN
    if len(tally.by_node):
        tally.by_node[_node(team, site), 1] += 1
    if team.cells[site] < GRAIN:
        state.root = site
    else:
        _track(team, lane, site)
        state.drops += 1


@inlined
def _candidate(team: Team, lane: int, number: int) -> int:
    """A random site, drawn some candidates ago; another is drawn now in its place."""
    slot = number & (ROOTS_AHEAD - 1)
    site = _whole(team.roots[lane, slot])
    coming = _start(team, _below(number, len(team.starts))) + lane
    team.roots[lane, slot] = coming
    prefetch(team.cells, coming)
    if not _is_cubic(team):
        prefetch(team.starts, _below(number + ROOTS_AHEAD, len(team.starts)))
        prefetch(team.cells, site + 24)
    return site


@lean_kernel
def _fill_pool(team: Team, lane: int, want_full: bool) -> None:
    state = team.lanes[lane]
    state.pool_kind, state.pool_length, state.full = want_full, 0, 0
    for start in team.starts:
        site = _whole(start) + lane
        team.cells[site] &= ~(COUNTED_FULL | POOLED)
        _track(team, lane, site)


@inlined
def _pick_from_pool(team: Team, lane: int, want_full: bool) -> int:
    """Each miss drops a site from the pool, so misses cost no more than the grains behind them."""
    state = team.lanes[lane]
    while True:
        index = _below(state.candidates, state.pool_length)
        state.candidates += 1
        site = _whole(team.pool[lane, index])
        if (team.cells[site] < 2 * GRAIN) == want_full:
            return site
        state.pool_length -= 1
        team.pool[lane, index] = team.pool[lane, state.pool_length]
        team.cells[site] &= ~POOLED


@lean_kernel
def _track_cascade(team: Team, lane: int) -> None:
    for index in range(team.lanes[lane].toppled_start, team.lanes[lane].toppled_end):
        site = _whole(team.toppled[_at(index)])
        first, degree = _links(team, site)
        _track(team, lane, site)
        for link in range(first, first + degree):
            _track(team, lane, _whole(team.words[_at(link)]) + lane)


@inlined
def _track(team: Team, lane: int, site: int) -> None:
    """Bring the count of full nodes, and any pool, up to date with a site that may have changed."""
    state, cell = team.lanes[lane], team.cells[site]
    full = cell < 2 * GRAIN
    state.full += _whole(full) - (cell & COUNTED_FULL != 0)
    cell = cell & ~COUNTED_FULL | COUNTED_FULL * full
    if state.pool_kind == full and not cell & POOLED:
        team.pool[lane, state.pool_length] = site
        state.pool_length += 1
        cell |= POOLED
    team.cells[site] = cell


@inlined
def _record(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    state = team.lanes[lane]
    area = state.toppled_end - state.toppled_start
    size, state.repeats = area + state.repeats, 0
    state.topplings += size
    duration = team.clock[0].round - state.first_round - 1
    if size < SINGLE_BINS:
        for quantity, value in enumerate((size, area, size - area, duration)):
            tally.counts[lane, quantity, _at(value)] += 1
    else:
        _record_large(tally, lane, (size, area, size - area, duration))
    state.largest = max(state.largest, size)
    if size > rules.threshold:
        state.catastrophes += 1
        state.struck += state.drops // rules.horizon != state.last_struck
        state.last_struck = state.drops // rules.horizon
    if len(tally.by_node):
        tally.by_node[_node(team, state.root), 2] += size


@lean_kernel
def _record_large(tally: Tally, lane: int, values: tuple[int, int, int, int]) -> None:
    for quantity, value in enumerate(values):
        index = _bin(tally.edges, value)
        tally.counts[lane, quantity, index] += 1
        tally.sums[lane, quantity, index] += value
        if quantity == SIZE:
            tally.squared_sizes[lane, index] += float(value) * value


@lean_kernel
def _sample(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    """Read the next nodes of an endless round, so that ψ and φ cost the same at any N."""
    node = team.lanes[lane].cursor
    for _ in range(rules.sample_size):
        node = node + 1 if node + 1 < len(team.starts) else 0
        start = _start(team, node)
        own, (first, degree) = _spare_room(team, start, lane), _links(team, start)
        if _is_cubic(team):
            around = 0  # Counts the neighbours of each room, two bits a count.
            for link in range(3):
                around += 1 << 2 * _spare_room(team, team.words[_at(first + link)], lane)
            tally.stars[lane, _at(own), around >> 4 & 3, around >> 2 & 3] += 1
        elif tally.links.size:
            for link in range(first, first + degree):
                tally.links[lane, own, _spare_room(team, team.words[link], lane)] += 1
        else:
            tally.by_degree[lane, min(own, 1), _bin(tally.edges, degree)] += 1
    team.lanes[lane].cursor = node


@inlined
def _spare_room(team: Team, start: Any, lane: int) -> int:
    return int(team.cells[_at(start + lane)] >> 3) - 1


@inlined
def _is_cubic(team: Team) -> bool:
    """Known when compiling, so that each kind of graph gets loops of its own."""
    return item_size(team.cells) == 1


@inlined
def _start(team: Team, record: int) -> int:
    return CUBIC_RECORD * record if _is_cubic(team) else _whole(team.starts[_at(record)])


@inlined
def _header(team: Team, site: int) -> int:
    """The word after the cells of a site's record."""
    return ((site >> 3) + 1) * 2 * item_size(team.cells)


@inlined
def _node(team: Team, site: int) -> int:
    first, degree = _links(team, site)
    return int(team.words[_at(first + degree)])


@inlined
def _links(team: Team, site: int) -> tuple[int, int]:
    """The word that holds a site's first neighbour, and its degree."""
    header = _header(team, site)
    if _is_cubic(team):
        return header, 3
    return header + 1, _whole(team.words[_at(header)])


@inlined
def _bin(edges: Counts, value: int) -> int:
    if value < SINGLE_BINS:
        return value
    # Edges are rounded, so the logarithm can miss by one either way.
    index = min(SINGLE_BINS - 81 + int(40 * math.log10(value)), len(edges) - 3)
    return int(index + (edges[index + 1] <= value) - (edges[index] > value))


@inlined
def _threshold(chance: float) -> np.uint64:
    """A random word falls below this with that chance."""
    return np.uint64(0xFFFFFFFFFFFFFFFF) if chance >= 1 else np.uint64(max(chance, 0.0) * 2.0**64)


@inlined
def _grains_before_loss(rules: Rules, number: int) -> int:
    """A geometric random number. Its word's first bits usually settle it without a logarithm."""
    word = _hashed(number)
    known = rules.gaps[word >> np.uint64(64 - GAP_BITS)]
    if known >= 0:
        return int(known)
    chance = _whole(word >> np.uint64(11) | np.uint64(1)) * 2.0**-53
    return int(math.log(chance) / rules.log_keep)


@inlined
def _below(number: int, limit: int) -> int:
    return _whole(wide_product(_hashed(number), np.uint64(limit))[1])


@inlined
def _hashed(number: int) -> np.uint64:
    """That output of Wang Yi's wyrand."""
    word = np.uint64(number) * np.uint64(0xA0761D6478BD642F)
    low, high = wide_product(word, word ^ np.uint64(0xE7037ED1A0B428DB))
    return np.uint64(low ^ high)
