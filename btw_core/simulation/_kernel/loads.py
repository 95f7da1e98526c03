"""Drawing nodes in proportion to their load, by Walker's alias method."""

import numpy as np

from btw_core._arrays import Floats
from btw_core._numba.intrinsics import at, prefetch, whole, wide_product
from btw_core._numba.jit import inlined, kernel

from .memory import SLOT_BITS, Starts, Team
from .randomness import below, hashed
from .records import may_have_data

_ROW = 4  # Words: the chance of the row's own node in 2⁻³², its start, another's, and padding.


@kernel
def alias_table(loads: Floats, starts: Starts) -> Starts:
    """`Team.by_load`, for the nodes with these starts and positive loads."""
    count = len(loads)
    shares, table = loads * (count / loads.sum()), np.zeros(_ROW * count, np.uint32)
    table[1::_ROW] = table[2::_ROW] = starts
    giver = 0
    for first in range(count):
        row = first
        # A giver that has become light is filled at once, if the loop is already past it.
        while row <= first and shares[row] < 1:
            while giver < count and shares[giver] < 1:
                giver += 1
            if giver == count:  # Only rounding is left.
                return table
            table[_ROW * row], table[_ROW * row + 2] = shares[row] * 2.0**32, starts[giver]
            shares[giver] -= 1 - shares[row]
            row = giver
    return table


@inlined
def has_loads(team: Team) -> bool:
    """Without any, drops land evenly."""
    return may_have_data(team) and len(team.by_load) > 0


@inlined
def drawn_by_load(team: Team, number: int) -> int:
    """A random node's start."""
    fraction, row = wide_product(hashed(number), np.uint64(len(team.by_load) // _ROW))
    is_other = fraction >> np.uint64(32) >= team.by_load[at(_ROW * whole(row))]
    return whole(team.by_load[at(_ROW * whole(row) + 1 + is_other)])


@inlined
def prefetch_draw(team: Team, number: int) -> None:
    """Fetch what `drawn_by_load` will need for that number."""
    prefetch(team.by_load, _ROW * below(number, len(team.by_load) // _ROW))


@inlined
def load_of(team: Team, start: int) -> int:
    """In the units of a lane's `total_load`."""
    return whole(team.loads[at(start >> SLOT_BITS)]) if has_loads(team) else 1
