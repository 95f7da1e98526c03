"""The arrays that the kernel works on.

Eight independent piles, the *lanes* of a team, share one record for each node, so that a toppling
finds all it needs in the cache line that the last grain brought in:

    8 cells | its degree (left out if all are 3) | its neighbours' first sites | its number

A *site* is one node of one lane, and is the index of its cell; records are padded so that its lane
is the site modulo 8. A *cell* holds 8 · room + flags, where *room* is the grains that it takes to
topple the node, so room 1 is a node at capacity.

numba's cache does not notice a change here; edit _kernel.py too, or delete its cache.
"""

import mmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Counts, Floats, Nodes
from btw_core.errors import InputError
from btw_core.networks.graph import Graph

Sites = NDArray[np.uint32]

LANES = 8
CUBIC_RECORD = 24  # Cells.
GRAIN = 8
TOPPLED, COUNTED_FULL, POOLED = 1, 2, 4  # A cell's flags.
ROOTS_AHEAD = 8
GAP_BITS = 12
NO_POOL = -1
_SLACK = 8  # Links are copied several at a time, which can overrun the last.

UNCONTROLLED, FIXED_MU, FIXED_FORCE = range(3)
SIZE, AREA, EXCESS, DURATION = range(4)

SINGLE_BINS = 102
# One bin for each value to 101, then 40 bins a decade with an edge on every power of ten.
EDGES: Counts = np.append(range(SINGLE_BINS), np.rint(10 ** (np.arange(81, 521) / 40))).astype(
    np.int64
)
_DEGREE_BINS = int(np.searchsorted(EDGES, 2**31))

LANE = np.dtype(
    [
        ("safe_grains", np.int64),  # Those to be shed before the next is lost.
        # Three counters, each hashed into a random stream. They start anywhere, by the seed.
        ("losses", np.int64),
        ("candidates", np.int64),
        ("wishes", np.int64),  # Plus `drops`: whether the control wants a drop to cascade.
        ("root", np.int64),  # Of the cascade in progress, or -1.
        ("toppled_start", np.int64),  # Its stretch of `Team.toppled`.
        ("toppled_end", np.int64),
        ("repeats", np.int64),  # Its topplings beyond each site's first.
        ("first_round", np.int64),
        ("drops", np.int64),  # Those whose cascade has ended.
        ("topplings", np.int64),
        ("quota", np.int64),
        ("next_sample", np.int64),  # The drop before which to read more nodes,
        ("cursor", np.int64),  # and the first of those.
        ("misses", np.int64),  # Candidates in a row that were of the wrong kind.
        ("full", np.int64),  # Nodes at capacity; kept only under a force or with a pool.
        ("pool_kind", np.int64),  # 1 if the pool holds the full nodes, 0 if the others.
        ("pool_length", np.int64),
        ("fallbacks", np.int64),  # Drops for which no node was of the wanted kind.
        ("largest", np.int64),
        ("catastrophes", np.int64),
        ("struck", np.int64),  # Horizons that saw a catastrophe,
        ("last_struck", np.int64),  # and the latest of them.
    ]
)
CLOCK = np.dtype([("round", np.int64), ("waiting", np.int64)])


class Team(NamedTuple):
    """All that eight piles remember, so that a run can pause between any two rounds.

    The lists are as long as the worst case, but memory is claimed only as far as they are used.
    """

    cells: NDArray[np.signedinteger]  # The records, as cells
    words: Sites  # and as 32-bit words.
    starts: Sites  # Each record's first site.
    lanes: NDArray[Any]
    clock: NDArray[Any]
    wave: Sites  # The sites that topple in the next round.
    grains: Sites  # Where this round's grains land.
    toppled: Sites  # A stretch for each lane: the sites that its present cascade has toppled.
    roots: Sites  # [lane]: the coming candidates for a drop, drawn early so as to be fetched early.
    pool: Sites  # [lane]: a superset of the rare kind of site, kept only while one kind is rare.


class Rules(NamedTuple):
    """The settings of a run."""

    log_keep: float  # ln(1 − ε)
    gaps: NDArray[np.int8]  # See `gap_table`.
    mode: int
    setting: float  # μ or f.
    large: bool  # Whether the records outgrow the processor's cache, so that prefetching pays.
    sample_every: int  # Drops.
    sample_size: int  # Nodes.
    threshold: int
    horizon: int


class Tally(NamedTuple):
    """What each pile has measured. Quiet drops, and sums in single bins, are filled in later."""

    edges: Counts
    counts: Counts  # [pile, quantity, bin]
    sums: Floats  # [pile, quantity, bin]
    squared_sizes: Floats  # [pile, bin]
    links: Counts  # [pile]: on a regular graph, sampled links by the room − 1 at both ends.
    stars: Counts  # [pile]: on a cubic one, nodes by room − 1 and neighbours of room 3 and 2.
    by_degree: Counts  # [pile]: on any other, sampled nodes by whether not full, and degree bin.
    by_node: Counts  # If it has rows: each node's topplings, drops on it, and their total size.


def new_teams(graph: Graph, order: Nodes, randoms: list[np.random.Generator]) -> list[Team]:
    """Teams with blank records for the nodes in that order; `_kernel.lay_out` fills them."""
    nodes, degrees = graph.nodes, graph.degrees
    cell = np.dtype(np.int16 if GRAIN * int(degrees.max()) < 2**15 - GRAIN else np.int32)
    if graph.regular_degree == 3:
        cell = np.dtype(np.int8)  # Which is also how the kernel knows.
        starts, length = (
            np.arange(0, CUBIC_RECORD * nodes, CUBIC_RECORD, dtype=np.uint32),
            CUBIC_RECORD * nodes,
        )
    else:
        sizes = LANES * (
            1 - (-4 * (degrees[order].astype(np.int64) + 2) // (LANES * cell.itemsize))
        )
        starts, length = (np.cumsum(sizes) - sizes).astype(np.uint32), int(sizes.sum())
    if length >= 2**32:
        raise InputError("This network has too many links to simulate.")

    def new_team(random: np.random.Generator) -> Team:
        cells, lanes = np.zeros(length + LANES * _SLACK, cell), np.zeros(LANES, LANE)
        for stream in ("losses", "candidates", "wishes"):
            lanes[stream] = random.integers(2**62, size=LANES)
        lanes["cursor"] = random.integers(nodes, size=LANES)
        lanes["root"] = lanes["last_struck"] = -1
        lanes["toppled_start"] = lanes["toppled_end"] = np.arange(LANES) * (nodes + _SLACK)
        lanes["pool_kind"] = NO_POOL
        return Team(
            cells,
            cells.view(np.uint32),
            starts,
            lanes,
            np.zeros(1, CLOCK),
            # Staggered, since a processor mistakes addresses that are whole pages apart for equal.
            _reserved(LANES * nodes + 1 + 256)[256:],
            _reserved(LANES * 2 * graph.edges + _SLACK + 512)[512:],
            _reserved(LANES * (nodes + _SLACK)),
            np.empty((LANES, ROOTS_AHEAD), np.uint32),
            _reserved(LANES * nodes).reshape(LANES, nodes),
        )

    return [new_team(random) for random in randoms]


def _reserved(length: int) -> Sites:
    """Zeros that take memory only once written. From the heap, they would end up taking it all."""
    return np.frombuffer(mmap.mmap(-1, 4 * length, access=mmap.ACCESS_COPY), np.uint32)


def gap_table(log_keep: float) -> NDArray[np.int8]:
    """The grains before a loss, by a random word's first bits; -1 where the rest of it matters."""
    bounds = np.maximum(np.arange(2**GAP_BITS + 1) / 2**GAP_BITS, 1e-300)
    gaps = np.floor(np.log(bounds) / log_keep)
    return np.where((gaps[:-1] == gaps[1:]) & (gaps[1:] < 128), gaps[1:], -1).astype(np.int8)


def new_tally(degree: int, counted_nodes: int) -> Tally:
    """An empty tally for a team. `degree` is 0 unless the graph is regular."""
    bins = len(EDGES) - 1
    return Tally(
        EDGES,
        np.zeros((LANES, 4, bins), np.int64),
        np.zeros((LANES, 4, bins)),
        np.zeros((LANES, bins)),
        np.zeros((LANES, degree, degree), np.int64),
        np.zeros((LANES, 3, 4, 4), np.int64),
        np.zeros((LANES, 2, 0 if degree else _DEGREE_BINS), np.int64),
        np.zeros((counted_nodes, 3), np.int64),
    )
