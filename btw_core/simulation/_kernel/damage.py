"""A cascade's damage, and each region's share of it."""

from btw_core._numba.intrinsics import at, prefetch, whole
from btw_core._numba.jit import inlined

from .memory import AREA, SIZE, SLOT_BITS, Rules, Tally, Team
from .records import is_cubic, may_have_data, queued


@inlined
def has_values(team: Team) -> bool:
    """Without any, damage is area."""
    return may_have_data(team) and len(team.values) > 0


@inlined
def has_regions(team: Team) -> bool:
    """Whether the nodes are in regions."""
    return not is_cubic(team) and len(team.regions) > 0


@inlined
def prefetch_value(team: Team, start: int) -> None:
    """When a node topples, so that its value is at hand when the cascade ends."""
    if has_values(team):
        prefetch(team.values, start >> SLOT_BITS)


@inlined
def value_in_queue(team: Team, lane: int) -> int:
    """The damage of a cascade in which no node has toppled twice."""
    state, total = team.lanes[lane], 0
    for position in range(state.base, state.head):
        total += _value_of(team, queued(team, position))
    return total


@inlined
def share_of(team: Team, rules: Rules, start: int, is_first: bool) -> int:
    """What a toppling adds to the quantity that catastrophes count."""
    if rules.counted == SIZE:
        return 1
    return whole(is_first) if rules.counted == AREA else _value_of(team, start) * is_first


@inlined
def add_toppling(team: Team, rules: Rules, lane: int, start: int, is_first: bool) -> None:
    """Add to the cascade's damage and to its region's share. A node's value counts only once."""
    if has_values(team):
        team.lanes[lane].damage += _value_of(team, start) * is_first
    if has_regions(team):
        region = team.regions[at(start >> SLOT_BITS)]
        team.in_region[lane, region] += share_of(team, rules, start, is_first)


@inlined
def record_regions(team: Team, rules: Rules, tally: Tally, lane: int) -> None:
    """Count the regions whose own share is a catastrophe, and start the shares again."""
    home = team.regions[at(team.lanes[lane].root >> SLOT_BITS)]
    for region in range(tally.by_region.shape[1]):
        if team.in_region[lane, region] > rules.threshold:
            tally.by_region[lane, region, 0] += 1
            tally.by_region[lane, region, 1] += region != home
        team.in_region[lane, region] = 0


@inlined
def _value_of(team: Team, start: int) -> int:
    return whole(team.values[at(start >> SLOT_BITS)])
