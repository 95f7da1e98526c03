"""Scoring the full nodes that an aimed controller has drawn. simulation/trace.py does the same."""

from btw_core._numba.intrinsics import at, whole
from btw_core._numba.jit import inlined, subroutine

from .controllers import AT_CENTRE, AT_NEIGHBOURS
from .memory import GRAIN, Rules, Team
from .records import links_of

# A cell of `GRAIN` is a full node. Adding this marks it as counted, until the search is over.
_COUNTED = 1


@subroutine
def aimed_root(team: Team, rules: Rules, lane: int) -> int:
    """The node to topple: the first in `team.inspected` with the highest score, or its centre."""
    if rules.aim == AT_NEIGHBOURS:
        return _most_full_neighbours(team, lane)
    best = _in_largest_cluster(team, rules, lane)
    return _centre(team, rules, lane, best) if rules.aim == AT_CENTRE else best


@inlined
def _most_full_neighbours(team: Team, lane: int) -> int:
    best, highest = 0, -1
    for start in team.inspected:
        first, degree = links_of(team, whole(start))
        score = 0
        for link in range(first, first + degree):
            other = team.words[at(link)]
            score += (team.cells[at(other + lane)] == GRAIN) & (other != start)
        best, highest = (whole(start), score) if score > highest else (best, highest)
    return best


@inlined
def _in_largest_cluster(team: Team, rules: Rules, lane: int) -> int:
    """A node that is already counted shares an earlier one's cluster, and so cannot beat it."""
    best, highest, counted = 0, 0, 0
    for start in team.inspected:
        if team.cells[at(start + lane)] == GRAIN:
            end = _count_cluster(team, lane, whole(start), counted, rules.cluster_limit)
            if end - counted > highest:
                best, highest = whole(start), end - counted
            counted = end
            if highest >= rules.cluster_limit:
                break
    _unmark(team, lane, counted)
    return best


@inlined
def _centre(team: Team, rules: Rules, lane: int, start: int) -> int:
    """In the tree of a search from `start`, the last node found whose branch holds over half."""
    counted = _count_cluster(team, lane, start, 0, rules.cluster_limit)
    _unmark(team, lane, counted)
    count = min(counted, rules.cluster_limit)
    for index in range(count):
        team.branches[index] = 1
    index = count - 1
    while 2 * team.branches[index] <= count:
        team.branches[team.parents[index]] += team.branches[index]
        index -= 1
    return whole(team.cluster[index])


@inlined
def _unmark(team: Team, lane: int, counted: int) -> None:
    for index in range(counted):
        team.cells[at(team.cluster[at(index)] + lane)] = GRAIN
    team.lanes[lane].searched += counted


@inlined
def _count_cluster(team: Team, lane: int, start: int, begin: int, limit: int) -> int:
    """List a node's cluster in `team.cluster` from `begin`, and return where the list ends.

    Each neighbour is written to the list, which grows only by those that are full and new.
    """
    team.cells[at(start + lane)], team.cluster[at(begin)] = GRAIN + _COUNTED, start
    head, tail = begin, begin + 1
    while head < tail < begin + limit:
        first, degree = links_of(team, whole(team.cluster[at(head)]))
        for link in range(first, first + degree):
            other = team.words[at(link)]
            cell = team.cells[at(other + lane)]
            is_new = whole(cell == GRAIN)
            team.cells[at(other + lane)] = cell + _COUNTED * is_new
            team.cluster[at(tail)], team.parents[at(tail)] = other, head
            tail += is_new
        head += 1
    return tail
