"""Where each grain is dropped, with or without control."""

from btw_core._numba.intrinsics import at, call, prefetch, seldom, whole
from btw_core._numba.jit import inlined, subroutine

from .aiming import aimed_root
from .controllers import UNCONTROLLED, needs_full_count, wanted_mu
from .loads import drawn_by_load, has_loads, load_of, prefetch_draw
from .memory import EVENTS_KEPT, GRAIN, NO_POOL, ROOTS_AHEAD, Rules, Tally, Team
from .randomness import below, hashed, threshold
from .records import (
    add_grain,
    add_to,
    clear,
    emptied,
    is_cubic,
    is_full,
    node_of,
    remove_from,
    start_of,
)

_MOST_MISSES = 256
_MOST_REJECTIONS = 64


@inlined
def drop_grains(team: Team, rules: Rules, tally: Tally, lane: int, stop: int) -> None:
    """Drop grains until one starts a cascade, which sets the lane's root, or up to drop `stop`."""
    state = team.lanes[lane]
    if seldom(len(team.hooks) > 0):
        _drop_by_rule(team, tally, lane, stop)
        return
    while state.root < 0 and state.drops < stop:
        if seldom(state.tracked != 0 or state.misses >= _MOST_MISSES or _is_aimed(team)):
            _drop_slowly(team, rules, tally, lane, stop)
        else:
            _drop_quickly(team, rules, tally, lane, stop)


@inlined
def candidate(team: Team, lane: int, number: int) -> int:
    """A random node's start, drawn some candidates ago; another is drawn now in its place."""
    place = number & (ROOTS_AHEAD - 1)
    start = whole(team.roots[lane, place])
    if has_loads(team):
        coming = drawn_by_load(team, number)
        prefetch_draw(team, number + ROOTS_AHEAD)
    else:
        coming = start_of(team, below(number, len(team.starts)))
        if not is_cubic(team):
            prefetch(team.starts, below(number + ROOTS_AHEAD, len(team.starts)))
    team.roots[lane, place] = coming
    prefetch(team.cells, coming + lane)
    return start


@inlined
def track_grain(team: Team, lane: int, start: int) -> None:
    """Bring the count of full nodes, and any pool, up to date with a node that got a grain."""
    toppled = team.cells[at(start + lane)] >= emptied(team, start)
    team.lanes[lane].full -= whole(toppled) * load_of(team, start)
    _count_in(team, lane, start)


@inlined
def _is_aimed(team: Team) -> bool:
    return len(team.inspected) > 1


@inlined
def _drop_quickly(team: Team, rules: Rules, tally: Tally, lane: int, stop: int) -> None:
    """A candidate of the wrong kind gets a grain of weight 0, which spares a branch."""
    state = team.lanes[lane]
    drops, misses, candidates = state.drops, state.misses, state.candidates
    free, mu = rules.mode == UNCONTROLLED, threshold(rules.setting)
    is_noted = len(tally.by_node) + len(team.events) > 0
    while True:
        start = candidate(team, lane, candidates)
        candidates += 1
        cell = team.cells[at(start + lane)]
        full = cell == GRAIN
        accepted = free or full == (hashed(state.decisions + drops) < mu)
        team.cells[at(start + lane)] = cell - GRAIN * accepted
        if seldom(is_noted):
            _note_drop(team, tally, lane, drops, start, accepted)
        misses = 0 if accepted else misses + 1
        drops += accepted & ~full
        if (accepted & full) | (drops == stop) | (misses == _MOST_MISSES):
            break
    state.drops, state.misses, state.candidates = drops, misses, candidates
    state.root = start if accepted & full else -1


@inlined
def _drop_by_rule(team: Team, tally: Tally, lane: int, stop: int) -> None:
    """If the rule fails, the lane stops as it is, so that the cause can be looked for."""
    state, hook = team.lanes[lane], team.hooks[lane]
    while state.root < 0 and state.drops < stop:
        start = call(hook.address, candidate(team, lane, state.candidates), hook.arguments)
        state.candidates += 1
        state.searched += hook.work
        if start < 0:
            hook.failed, state.quota = True, state.drops
            return
        _note_drop(team, tally, lane, state.drops, start, True)
        topples = add_grain(team, start + lane, start, GRAIN)
        state.root = start if topples else -1
        state.drops += 1 - topples


@inlined
def _note_drop(team: Team, tally: Tally, lane: int, drop: int, start: int, lands: bool) -> None:
    """In the log, a candidate on which the grain does not land is overwritten by the next."""
    if seldom(len(tally.by_node) > 0):
        tally.by_node[node_of(team, start), 1] += lands
    if seldom(len(team.events) > 0):
        team.events[lane, drop & (EVENTS_KEPT - 1), 0] = start


@subroutine
def _drop_slowly(team: Team, rules: Rules, tally: Tally, lane: int, stop: int) -> None:
    """Drops that are aimed, or need the count of full nodes (for a force, or if a kind is rare)."""
    state = team.lanes[lane]
    while True:
        mu = wanted_mu(rules, state.full, state.total_load)
        start = _find(team, lane, bool(hashed(state.decisions + state.drops) < threshold(mu)))
        if _is_aimed(team) and is_full(team, lane, start):
            team.inspected[0] = start
            for index in range(1, len(team.inspected)):
                team.inspected[index] = _find(team, lane, True)
            start = aimed_root(team, rules, lane)
        if min(state.full, state.total_load - state.full) * 8 > state.total_load:
            state.pool_kind, state.tracked = NO_POOL, needs_full_count(rules)

        _note_drop(team, tally, lane, state.drops, start, True)
        if add_grain(team, start + lane, start, GRAIN):
            state.root = start
        else:
            state.drops += 1
        track_grain(team, lane, start)
        if state.root >= 0 or state.drops == stop or not (state.tracked or _is_aimed(team)):
            return


@inlined
def _find(team: Team, lane: int, want_full: bool) -> int:
    """A random node of the wanted kind, or of any kind if there is none."""
    state = team.lanes[lane]
    misses, state.misses = state.misses, 0
    while True:
        if misses >= _MOST_MISSES:
            _fill_pool(team, lane, want_full)
        # Only a tracked pile knows its count. Any other finds out by missing often enough.
        exists = not state.tracked or state.full != (0 if want_full else state.total_load)
        if state.pool_kind == want_full and exists:
            return _pick_from_pool(team, lane, want_full)
        start = candidate(team, lane, state.candidates)
        state.candidates += 1
        if not exists or is_full(team, lane, start) == want_full:
            state.fallbacks += not exists
            return start
        misses += 1


@inlined
def _fill_pool(team: Team, lane: int, want_full: bool) -> None:
    state = team.lanes[lane]
    state.pool_kind, state.pool_length, state.full, state.tracked = want_full, 0, 0, True
    clear(team.pooled[lane])
    for start in team.starts:
        _count_in(team, lane, whole(start))
    state.searched += len(team.starts) * has_loads(team)  # A few heavy nodes make this frequent.


@inlined
def _pick_from_pool(team: Team, lane: int, want_full: bool) -> int:
    """Each miss drops a node from the pool, so misses cost no more than the grains behind them."""
    state, rejections = team.lanes[lane], 0
    while rejections < _MOST_REJECTIONS:
        index = below(state.candidates, state.pool_length)
        state.candidates += 1
        start = whole(team.pool[lane, index])
        if is_full(team, lane, start) != want_full:
            state.pool_length -= 1
            team.pool[lane, index] = team.pool[lane, state.pool_length]
            remove_from(team.pooled[lane], start)
        elif not has_loads(team):
            return start
        else:
            state.candidates += 1
            if below(state.candidates - 1, state.heaviest_load) < load_of(team, start):
                return start
            rejections += 1
    return _pick_by_running_total(team, lane, want_full)


@inlined
def _pick_by_running_total(team: Team, lane: int, want_full: bool) -> int:
    """For a pool whose nodes are all far lighter than the heaviest of the system."""
    state, index = team.lanes[lane], -1
    left = below(state.candidates, state.full if want_full else state.total_load - state.full)
    while left >= 0:
        index += 1
        start = whole(team.pool[lane, index])
        left -= load_of(team, start) * (is_full(team, lane, start) == want_full)
    state.candidates += 1
    state.searched += index
    return start


@inlined
def _count_in(team: Team, lane: int, start: int) -> None:
    state, full = team.lanes[lane], is_full(team, lane, start)
    load = load_of(team, start)
    state.full += whole(full) * load
    if seldom(state.pool_kind == full) and load and add_to(team.pooled[lane], start):
        team.pool[lane, state.pool_length] = start
        state.pool_length += 1
