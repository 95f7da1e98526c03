"""A snapshot of every pile's counts, with those that the kernel does not store filled in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from btw_core._arrays import Counts, Floats

from ._kernel.memory import AREA, DAMAGE, EDGES, SINGLE_BINS, SIZE, Tally, Team
from .setup import Setup

_BY_PILE = "counts", "sums", "squares", "links", "stars", "by_degree", "by_region"


@dataclass(frozen=True, eq=False)
class Totals:
    """The arrays of `Tally`, indexed first by pile, and cut off after the last bin in use."""

    edges: Counts
    counts: Counts
    sums: Floats
    squares: Floats
    links: Counts
    stars: Counts
    by_degree: Counts
    by_region: Counts
    catastrophes: Counts
    horizons: Counts  # The horizons that have ended.
    horizons_hit: Counts  # How many of those had a catastrophe.
    by_node: NDArray[np.float32]  # Summed over all piles.
    in_catastrophes: Counts
    node_credit: Counts
    link_credit: Counts
    # What is needed of the system to read them:
    region_labels: tuple[str, ...]
    step: float  # Of damage.
    total_value: float
    directed_links: int  # 0 if links are two-way.


def totals_of(teams: list[Team], tallies: list[Tally], horizon: int, setup: Setup) -> Totals:
    """Copy the current counts of all teams into one `Totals`."""
    lanes = np.concatenate([team.lanes for team in teams])
    counts, sums, squares, links, stars, by_degree, by_region = (
        np.concatenate([getattr(tally, name) for tally in tallies]) for name in _BY_PILE
    )
    counts[..., 0] += (lanes["drops"] - counts[:, SIZE].sum(axis=1))[:, None]
    single = np.arange(SINGLE_BINS)
    sums[:, :DAMAGE, single] = counts[:, :DAMAGE, single] * single
    squares[:, : AREA + 1, single] = counts[:, : AREA + 1, single] * single**2
    if stars.any():
        empty, half = np.indices((4, 4))
        links = np.einsum("pimn,jmn->pij", stars, np.array([3 - empty - half, half, empty]))

    bins = max(101, int(np.flatnonzero(counts.any(axis=(0, 1))).max()) + 1)
    horizons, data = lanes["drops"] // horizon, setup.data
    return Totals(
        EDGES[: bins + 1],
        counts[..., :bins].copy(),
        sums[..., :bins].copy(),
        squares[..., :bins].copy(),
        links,
        stars,
        by_degree,
        by_region,
        lanes["catastrophes"].copy(),
        horizons,
        lanes["horizons_hit"] - (lanes["last_horizon_hit"] == horizons),
        np.add.reduce([tally.by_node for tally in tallies], dtype=np.float32),
        np.add.reduce([tally.in_catastrophes for tally in tallies]),
        np.add.reduce([tally.node_credit for tally in tallies]),
        np.add.reduce([tally.link_credit for tally in tallies]),
        data.regions.labels if data.regions else (),
        setup.step,
        setup.graph.nodes if data.value is None else float(data.value.sum()),
        len(setup.graph.neighbours) * data.directed,
    )
