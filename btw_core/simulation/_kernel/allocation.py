"""Making the arrays of memory.py for a graph."""

import math
import mmap
from contextlib import suppress
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from btw_core._arrays import Counts
from btw_core.errors import InputError
from btw_core.networks.data import NetworkData
from btw_core.networks.graph import Graph

from .loads import alias_table
from .memory import (
    AREA,
    BURST,
    CACHE_LINE,
    CUBIC_A_LINE,
    CUBIC_RECORD,
    DAMAGE,
    EDGES,
    EVENTS_KEPT,
    GRAIN,
    GRAINS_AHEAD,
    HOOK,
    LANE,
    LANES,
    LOAD_PARTS,
    NO_POOL,
    ROOTS_AHEAD,
    SLOT_BITS,
    TURNS,
    WAVE,
    Starts,
    Tally,
    Team,
)

# What is counted for each node: nothing, its risk and catastrophes, only the catastrophes, or
# those and the credits of branches.py.
ByNode = bool | Literal["catastrophes", "branches"]

_SLACK = 32  # Cells. Links are copied several at a time, which can overrun the last.
_HUGE_PAGE = 2**21
_DEGREE_BINS = int(np.searchsorted(EDGES, 2**31))


def is_cubic(team: Team) -> bool:
    """Whether a team has the short records that cubic.py works on, or those of waves.py."""
    return team.cells.itemsize == 1


def places_of(graph: Graph, starts: Starts) -> Starts:
    """The start of each node's record."""
    places = np.empty(graph.nodes, np.uint32)
    places[graph.walk_order] = starts
    return places


def new_teams(
    graph: Graph,
    randoms: list[np.random.Generator],
    *,
    by_node: ByNode,
    inspect: int,
    protected: tuple[int, ...],
    data: NetworkData,
    values: Counts | None,
) -> list[Team]:
    """Teams with blank records, which `piles.lay_out` fills."""
    nodes, is_plain = (
        graph.nodes,
        not (protected or data.arcs or data.regions or by_node == "branches"),
    )
    cubic = is_plain and graph.regular_degree == 3
    cell, starts, length = _record_layout(graph, cubic)
    listed = 0 if cubic else LANES
    # Fewer than N nodes wait on a cubic graph, by its sand, and a wave on two-way links holds at
    # most N. On directed ones a node can be in it many times, but there is no more sand than links.
    arcs = len(graph.neighbours)
    widest = arcs if data.directed else nodes
    longest = spill_length(nodes) + TURNS * BURST + widest
    # A processor mistakes addresses that are whole pages apart for equal, so lists are staggered.
    stretch = (longest // 512 + 2) * 512 + 56
    slots = (length >> SLOT_BITS) + 1
    set_shape, node_by_slot = (LANES, slots // 64 + 1), np.empty(slots * bool(by_node), np.int32)
    protected_set = np.zeros(set_shape[1] * bool(protected), np.int64)
    places = places_of(graph, starts) if protected or data else starts[:0]
    own_slots = places[list(protected)].astype(np.int64) >> SLOT_BITS
    np.bitwise_or.at(protected_set, own_slots >> 6, 1 << (own_slots & 63))
    labels, regions = data.regions or ((), None)
    by_load, loads = starts[:0], None
    if data.load is not None:
        shares = data.load / data.load.max()
        loads = np.ceil(shares * (LOAD_PARTS / shares.sum()))
        by_load = alias_table(loads[loads > 0], places[loads > 0])

    def by_slot(by_node: NDArray[Any] | None, kind: DTypeLike) -> NDArray[Any]:
        spread = np.zeros(0 if by_node is None else slots, kind)
        if by_node is not None:
            spread[places >> SLOT_BITS] = by_node
        return spread

    shared = (
        by_load,
        by_slot(loads, np.int64),
        by_slot(values, np.int8 if cubic and not data else np.int64),
        by_slot(regions, np.int32),
    )

    def new_team(random: np.random.Generator) -> Team:
        # Even small arrays get pages of their own, or two threads might share a cache line.
        cells, lanes = _records(length + _SLACK, cell), _reserved((LANES,), LANE)
        for stream in ("losses", "candidates", "decisions"):
            lanes[stream] = random.integers(2**62, size=LANES)
        lanes["cursor"] = random.integers(nodes, size=LANES)
        lanes["sheds"] = random.integers(2**62, size=LANES)
        if len(by_load):  # Samples are then drawn, from a stream of their own.
            lanes["cursor"] = random.integers(2**62, size=LANES)
        lanes["root"] = lanes["last_horizon_hit"] = -1
        lanes["base"] = lanes["head"] = stretch * np.arange(LANES)
        lanes["pool_kind"] = NO_POOL
        return Team(
            cells,
            cells.view(np.uint32),
            starts,
            node_by_slot,
            lanes,
            _reserved((LANES * stretch,), np.int64),
            _reserved((256 + listed * widest + 1,), np.uint32)[256:],
            np.zeros(1, np.int64),
            _reserved((512 + listed * arcs + GRAINS_AHEAD,), np.uint32)[512:],
            _reserved(set_shape, np.int64),
            _reserved((LANES, ROOTS_AHEAD), np.uint32),
            _reserved((LANES, nodes), np.uint32),
            _reserved(set_shape, np.int64),
            _reserved((inspect,), np.uint32),
            _reserved((nodes + 1,), np.uint32),
            _reserved((nodes + 1,), np.uint32),
            _reserved((nodes + 1,), np.uint32),
            protected_set,
            *shared,
            _reserved((LANES, len(labels) + 1), np.int64),
            np.zeros(0, HOOK),
            np.zeros((0, EVENTS_KEPT, 4), np.int64),
        )

    return [new_team(random) for random in randoms]


def spill_length(nodes: int) -> int:
    """The topplings after which a queue is shortened: enough to make up for moving the rest."""
    return max(2**13, nodes // 16)


def _record_layout(graph: Graph, cubic: bool) -> tuple[np.dtype[Any], Starts, int]:
    """The type of a cell, each record's start, and the cells in all. Records fit cache lines."""
    cell: np.dtype[Any]
    if cubic:  # One-byte cells are also how the kernel knows.
        cell, length = np.dtype(np.int8), -(-graph.nodes // CUBIC_A_LINE) * CACHE_LINE
        lines = np.arange(0, length, CACHE_LINE, dtype=np.uint32)
        within = CUBIC_RECORD * np.arange(CUBIC_A_LINE, dtype=np.uint32)
        starts = np.add.outer(lines, within).ravel()[: graph.nodes]
    else:
        degrees = graph.degrees[graph.walk_order].astype(np.int64)
        cell = np.dtype(np.int16 if GRAIN * (int(degrees.max()) + 1) < 2**15 else np.int32)
        needed = LANES * cell.itemsize + 4 * (1 + degrees)
        sizes = -(-needed // CACHE_LINE) * (CACHE_LINE // cell.itemsize)
        starts, length = (np.cumsum(sizes) - sizes).astype(np.uint32), int(sizes.sum())
    if length >= WAVE:
        raise InputError("This network has too many links to simulate.")
    return cell, starts, length


def _records(length: int, cell: np.dtype[Any]) -> NDArray[Any]:
    """Zeros that begin on a cache line, and on a huge page if they nearly fill one."""
    size = length * cell.itemsize
    if size < _HUGE_PAGE or not hasattr(mmap, "MADV_HUGEPAGE"):
        return _reserved((length,), cell)
    memory = _mapped(size + _HUGE_PAGE)
    skipped = -np.frombuffer(memory, np.uint8).ctypes.data % _HUGE_PAGE
    with suppress(OSError):
        memory.madvise(mmap.MADV_HUGEPAGE, skipped, size)
    return np.frombuffer(memory, cell, length, skipped)


def _reserved(shape: tuple[int, ...], kind: DTypeLike) -> NDArray[Any]:
    """Zeros that take memory only once written. From the heap, they would end up taking it all."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    return np.frombuffer(_mapped(size), kind).reshape(shape)


def _mapped(size: int) -> mmap.mmap:
    try:
        return mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    except OSError as error:  # With no file to map, all that can fail is the memory.
        raise MemoryError(f"Cannot reserve {size:,} bytes.") from error


def new_tally(team: Team, graph: Graph, degree: int, by_node: ByNode) -> Tally:
    """An empty tally for a team. `degree` is 0 unless ψ and φ are to be measured."""
    nodes, has_branches = graph.nodes * bool(by_node), by_node == "branches"
    bins, regions = len(EDGES) - 1, team.in_region.shape[1] - 1
    quantities, squared = (DAMAGE + 1, DAMAGE + 1) if len(team.values) else (DAMAGE, AREA + 1)
    return Tally(
        EDGES,
        graph.offsets,
        np.zeros((LANES, quantities, bins), np.int64),
        np.zeros((LANES, quantities, bins)),
        np.zeros((LANES, squared, bins)),
        np.zeros((LANES, degree, degree), np.int64),
        np.zeros((LANES, 3, 4, 4), np.int64),
        np.zeros((LANES, 2, 0 if degree else _DEGREE_BINS), np.int64),
        np.zeros((LANES, regions, 2), np.int64),
        np.zeros((0 if isinstance(by_node, str) else nodes, 3), np.int64),
        np.zeros(nodes, np.int64),
        np.zeros(nodes * has_branches, np.int64),
        np.zeros(len(graph.neighbours) * has_branches, np.int64),
        np.zeros(nodes * has_branches, np.int32),
        np.zeros(spill_length(nodes) * has_branches, np.int64),
    )
