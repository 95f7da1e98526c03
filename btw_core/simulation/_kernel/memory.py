"""The arrays that the kernel works on.

Eight independent piles, the *lanes* of a team, share one *record* for each node, so that a toppling
finds all it needs in the cache line that the last grain brought in:

    8 cells | its degree | the starts of its neighbours' records

On a cubic graph the degree is left out. The kernel knows a node by its *start*, the
index of its first cell. A *cell* holds 2 · room, where *room* is the grains that it takes to topple
the node in that lane, so room 1 is a node at capacity.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Counts, Floats, Nodes

Starts = NDArray[np.uint32]

LANES = 8
GRAIN = 2
ROOT_MARK = 1  # In the cell of a cascade's root, until it topples again.
WAVE = 2**32  # A queue's entry is WAVE · the waves before it + its node's start.
SLOT_BITS = 4  # A node's *slot* is its start less these bits; no two records share one.
CACHE_LINE = 64
CUBIC_RECORD = LANES + 3 * 4  # Bytes. As many share a cache line as fit.
CUBIC_A_LINE = CACHE_LINE // CUBIC_RECORD
ROOTS_AHEAD = 8
NO_POOL = -1
# For cubic.py: a lane's turns between checks on work and queues, and the most topplings in one.
TURNS, BURST = 32, 256
GRAINS_AHEAD = 32  # For waves.py: between a prefetch and its use.

SIZE, AREA, EXCESS, DURATION, DAMAGE = range(5)
PARTS_OF_A_STEP = 10**6  # Damage is summed in parts, and binned in whole steps.
LOAD_PARTS = 2**40  # Of all the load.
EVENTS_KEPT = 2**12  # A lane's latest drops, if they are logged.

SINGLE_BINS = 101
# One bin for each value to 100, then 40 bins a decade with an edge on every power of ten.
EDGES: Counts = np.append(range(SINGLE_BINS + 1), np.rint(10 ** (np.arange(81, 521) / 40))).astype(
    np.int64
)

LANE = np.dtype(
    [
        ("safe_grains", np.int64),  # Those to be shed before the next is lost.
        # Counters, each hashed into a random stream. They start anywhere, by the seed.
        ("losses", np.int64),
        ("candidates", np.int64),
        ("decisions", np.int64),  # With `drops` added: whether a drop is to start a cascade.
        ("root", np.int64),  # Of the cascade in progress, or -1.
        ("base", np.int64),  # Its topplings stand in `Team.queue` from here
        ("head", np.int64),  # to here,
        ("waiting", np.int64),  # and on a cubic graph, so many more have yet to shed.
        ("wave", np.int64),  # On any other, WAVE · its waves so far.
        ("spilled", np.int64),  # Its topplings that have been dropped from the queue,
        ("spilled_area", np.int64),  # and their nodes.
        ("drops", np.int64),  # Those whose cascade has ended.
        ("topplings", np.int64),
        ("quota", np.int64),
        ("next_sample", np.int64),  # The drop before which to read more nodes,
        ("cursor", np.int64),  # and the first of those.
        ("misses", np.int64),  # Candidates in a row that were of the wrong kind.
        ("tracked", np.int64),  # 1 under a force or with a pool, which need the load
        ("full", np.int64),  # on nodes at capacity. Without loads, each node has 1.
        ("pool_kind", np.int64),  # 1 if the pool holds the full nodes, 0 if the others.
        ("pool_length", np.int64),
        ("fallbacks", np.int64),  # Drops for which no node was of the wanted kind.
        ("largest", np.int64),
        ("catastrophes", np.int64),
        ("horizons_hit", np.int64),  # Horizons that saw a catastrophe,
        ("last_horizon_hit", np.int64),  # and the latest of them.
        ("sheds", np.int64),  # Whether a protected node's grain is lost.
        ("shed_losses", np.int64),  # Grains that protected nodes have lost.
        ("searched", np.int64),  # Nodes counted in clusters, which is work too.
        ("total_load", np.int64),
        ("heaviest_load", np.int64),
        ("damage", np.int64),  # Of the nodes in `Team.toppled`.
        # That makes 256 bytes, which runs a few per cent faster than an odd size.
    ]
)


# A rule is a C function, so that no rule needs the kernel compiled again. See simulation/_hooks/.
HOOK = np.dtype(
    [
        ("address", np.int64),  # Of (the arrival's start, `arguments`) -> the chosen start, or -1.
        ("arguments", np.int64),
        ("work", np.int64),  # Of one call, in topplings that would take as long.
        ("failed", np.int64),
    ]
)


class Team(NamedTuple):
    """All that eight piles remember, so that a run can pause between any two turns.

    The lists are as long as the worst case, but memory is claimed only as far as they are used.
    """

    cells: NDArray[np.signedinteger]  # The records, as cells
    words: Starts  # and as 32-bit words.
    starts: Starts  # Of each record.
    nodes: Nodes  # By slot; empty unless nodes are tallied.
    lanes: NDArray[Any]
    queue: Counts  # A stretch for each lane.
    wave: Starts  # For waves.py: the sites that shed in the next round,
    wave_length: Counts
    grains: Starts  # and where a round's grains land.
    toppled: Counts  # [lane]: a set of nodes as bits, for counting a cascade's area.
    roots: Starts  # [lane]: the coming candidates for a drop, drawn early to be fetched early.
    pool: Starts  # [lane]: a superset of the rare kind of node, kept only while one kind is rare,
    pooled: Counts  # and the same as bits.
    inspected: Starts  # For aiming.py: the K full nodes drawn for a drop,
    cluster: Starts  # the nodes of their clusters,
    parents: Starts  # the place in that list of the node from which each was found,
    branches: Starts  # and the nodes in the branch that each leads.
    protected: Counts  # A set of nodes as bits, sinks included; empty if there are none.
    # Each of these is empty unless the system has such data.
    by_load: Starts  # See loads.py.
    loads: Counts  # By slot, like the next two.
    values: NDArray[np.signedinteger]  # One-byte ones mark a cubic graph without data.
    regions: Nodes
    in_region: Counts  # [lane, region]: its share of the nodes in `toppled`.
    hooks: NDArray[Any]  # [lane]; empty unless a rule places the grains.
    events: Counts  # [lane, drop]: its start, size, area and damage. Empty unless drops are logged.


class Rules(NamedTuple):
    """The settings of a run."""

    log_keep: float  # ln(1 − ε)
    gaps: NDArray[np.int8]  # See `randomness.gap_table`.
    mode: int  # See controllers.py.
    setting: float  # μ or f.
    aim: int  # See controllers.py.
    cluster_limit: int
    shed_chance: float  # Of a protected node's grains.
    large: bool  # Whether the records outgrow the processor's cache, so that prefetching pays.
    spill_after: int  # Topplings.
    sample_every: int  # Drops.
    sample_size: int  # Nodes.
    threshold: int
    horizon: int
    least_traced: int  # For branches.py: a lower threshold, or else the same.
    counted: int  # What the threshold is of: SIZE, AREA or DAMAGE.
    directed: bool


class Tally(NamedTuple):
    """What each pile has measured. Quiet drops, and sums in single bins, are filled in later."""

    edges: Counts
    offsets: Nodes  # The graph's. These two never change.
    counts: Counts  # [pile, quantity, bin]
    sums: Floats  # [pile, quantity, bin]
    squares: Floats  # [pile, quantity, bin]: up to area, or with values up to damage.
    links: Counts  # [pile]: on a regular graph, sampled links by the room − 1 at both ends.
    stars: Counts  # [pile]: on a cubic one, nodes by room − 1 and neighbours of room 3 and 2.
    by_degree: Counts  # [pile]: on any other, sampled nodes by whether not full, and degree bin.
    by_region: Counts  # [pile, region]: its own catastrophes, and those that were imported.
    by_node: Counts  # If it has rows: each node's topplings, drops on it, and their total size.
    in_catastrophes: Counts  # If not empty: the catastrophes in which each node toppled.
    # For branches.py, and otherwise empty:
    node_credit: Counts
    link_credit: Counts  # In the order of the graph's `neighbours`.
    latest_place: Nodes  # Scratch, by node,
    branch: Counts  # and by place in the queue.
