"""What a simulation measured."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.balance import NodeRisk
from btw_core.control import Control
from btw_core.measures.cost import Cost
from btw_core.measures.estimate import Estimate, ratio, scalar_ratio
from btw_core.measures.tabular import Columns, Tabular, by_column
from btw_core.parameters import COUNTED, Choice

from ._kernel.memory import AREA, DAMAGE, EDGES, SIZE
from .binned_sizes import ENOUGH_EVENTS, BinnedSizes, binned
from .histogram import Histogram
from .totals import Totals

_QUANTITIES = ("size", "area", "excess", "duration", "damage")
_MEASURED = Choice("of", "Quantity", "", "size", dict(zip(_QUANTITIES, _QUANTITIES, strict=True)))


class RegionRisk(NamedTuple):
    """The chance at each drop that a region's own share of a cascade is a catastrophe."""

    exceedance: Estimate[float]
    imported: Estimate[float]  # The same, with the drop in another region.


@dataclass(frozen=True, eq=False)
class SimulationResult(Tabular):
    """What a simulation measured after burn-in, from `simulate` or `Simulation.result`.

    Attributes
    ----------
    epsilon : float
        ε, the chance that a moving grain is lost.
    control : Control
        The control that was asked for.
    nodes : int
        The number of nodes in the graph.
    seed : int
        The seed of the run.
    cascades : int
        The number of drops measured, quiet ones included. `drops` is the same number.
    fallback_drops : int
        The number of drops that landed at random, because the control wanted a full node and there
        was none, or the reverse. If there are many, the run did not hold its μ.
    largest_size : int
        The number of topplings in the largest cascade.
    topplings_per_second : float
        The speed of the run while it measured. It is the only value that the seed does not fix.
    settled : bool
        Whether the sand had stopped drifting when burn-in ended. If it had not, burn-in was given
        up at its limit, and the results may be biased by more than their errors.

    Examples
    --------
    >>> from btw_core import PowerCost, simulate, solve
    >>> result = simulate(0.05, nodes=10_000, cascades=200_000)
    >>> result.drops, result.fallback_drops, result.has_seen_tail(PowerCost())
    (200000, 0, True)
    >>> exact = solve(0.05, model="exact")
    >>> bool(abs(result.psi.value - exact.psi).max() < 0.01)
    True
    """

    epsilon: float
    control: Control
    nodes: int
    seed: int
    cascades: int
    fallback_drops: int
    largest_size: int
    topplings_per_second: float
    _tally: Totals = field(repr=False)
    settled: bool = True

    @property
    def drops(self) -> int:
        """The number of drops measured, quiet ones included."""
        return self.cascades

    @property
    def mu(self) -> Estimate[float]:
        """An `Estimate` of the share of drops that started a cascade."""
        return scalar_ratio(
            self._drops_by_pile - self._tally.counts[:, SIZE, 0], self._drops_by_pile
        )

    @property
    def at_capacity(self) -> Estimate[float]:
        """An `Estimate` of the share of nodes that are full, which is ψ₂ on a 3-regular graph.

        In a system with loads, each node counts by its load.
        """
        nodes = self._tally.links.sum(axis=2) if self._degree else self._tally.by_degree.sum(axis=2)
        return scalar_ratio(nodes[:, 0], nodes.sum(axis=1))

    @property
    def psi(self) -> Estimate[Floats] | None:
        """An `Estimate` of ψ, the share of nodes that hold 0, 1, … grains.

        It is `None` unless all nodes have the same degree, from 3 to 64, and the same load.
        """
        nodes = self._tally.links.sum(axis=2)[:, ::-1]
        return ratio(nodes, nodes.sum(axis=1, keepdims=True)) if self._degree else None

    @property
    def phi(self) -> Estimate[Floats] | None:
        """An `Estimate` of φᵢⱼ, the chance that a neighbour of a node with i grains holds j.

        Row i is NaN if no node with i grains was seen. It is `None` whenever `psi` is.
        """
        links = self._tally.links[:, ::-1, ::-1]
        return ratio(links, links.sum(axis=2, keepdims=True)) if self._degree else None

    @property
    def at_capacity_by_degree(self) -> tuple[Floats, Estimate[Floats]]:
        """A pair: the degrees, and an `Estimate` of the share of full nodes at each.

        On an irregular graph, degrees from 10 up are grouped into logarithmic bins.
        """
        if self._degree:
            share = self.at_capacity
            return np.array([float(self._degree)]), Estimate(
                np.array([share.value]), np.array([share.error])
            )
        full, others = (Histogram(EDGES, self._tally.by_degree[:, kind]) for kind in (0, 1))
        return full.share_beside(others)

    @property
    def area_to_size(self) -> Estimate[float]:
        """An `Estimate` of mean area over mean size, which is 1 if no node topples twice."""
        return scalar_ratio(*(self._tally.sums[:, of].sum(axis=1) for of in (AREA, SIZE)))

    @property
    def node_risk(self) -> NodeRisk | None:
        """The measured `NodeRisk`, or `None` unless the `Simulation` had `by_node=True`."""
        if not len(self._tally.by_node):
            return None
        topplings, drops, sizes = self._tally.by_node.astype(float).T
        caused = np.where(drops >= ENOUGH_EVENTS, sizes / np.maximum(drops, 1), np.nan)
        return NodeRisk(topplings / self.drops, caused)

    @property
    def catastrophes_by_node(self) -> Counts | None:
        """The number of catastrophes in which each node toppled, or `None` without `by_node`."""
        return self._tally.in_catastrophes if len(self._tally.in_catastrophes) else None

    @property
    def catastrophes(self) -> int:
        """The number of drops that were catastrophes."""
        return int(self._tally.catastrophes.sum())

    @property
    def neighbourhoods(self) -> Estimate[Floats] | None:
        """An `Estimate` of the sand around a node, or `None` unless the graph is 3-regular.

        Entry [i, m, n] is the chance that a node with i grains has m neighbours with no grain and n
        with one.
        """
        stars = self._tally.stars[:, ::-1]
        return ratio(stars, stars.sum(axis=(2, 3), keepdims=True)) if stars.any() else None

    @property
    def exceedance(self) -> Estimate[float]:
        """An `Estimate` of the share of drops that caused a catastrophe."""
        return self._chance(self._tally.catastrophes)

    @property
    def regions(self) -> dict[str, RegionRisk]:
        """Each region's `exceedance` and `imported` by its label, if the system has regions.

        Both are an `Estimate` of a share of all drops. The first counts those whose topplings, area
        or damage inside the region exceed the threshold, and the second those of them that landed
        in another region.
        """
        counts = self._tally.by_region.transpose(1, 2, 0)
        return {
            label: RegionRisk(*map(self._chance, own))
            for label, own in zip(self._tally.region_labels, counts, strict=True)
        }

    @property
    def horizons(self) -> int:
        """The number of complete horizons measured, counted in each pile and added up."""
        return int(self._tally.horizons.sum())

    @property
    def horizon_chance(self) -> Estimate[float] | None:
        """An `Estimate` of the share of horizons with a catastrophe; `None` below 30 horizons."""
        if self.horizons < ENOUGH_EVENTS:
            return None
        share = scalar_ratio(self._tally.horizons_hit, self._tally.horizons)
        return Estimate(share.value, share.error or 1 / self.horizons)

    def histogram(self, of: str = "size") -> Histogram:
        """Return the distribution of one measure of a cascade, over all drops.

        Parameters
        ----------
        of : str, optional
            `"size"` (the number of topplings), `"area"` (the number of nodes that topple),
            `"excess"` (size − area), `"duration"` (the number of waves of topplings) or `"damage"`
            (the value of the nodes that topple, which without values is the area).

        Returns
        -------
        Histogram
            The distribution, in which a quiet drop counts as 0.

        Raises
        ------
        InputError
            If `of` is none of these.
        """
        index, step = _place(self._tally, of)
        return Histogram(self._tally.edges, self._tally.counts[:, index], step)

    def mean(self, of: str = "size") -> Estimate[float]:
        """Return the mean of one measure of a cascade, over all drops.

        Parameters
        ----------
        of : str, optional
            `"size"`, `"area"`, `"excess"`, `"duration"` or `"damage"`, as in `histogram`.

        Returns
        -------
        Estimate
            The mean, in which a quiet drop counts as 0.

        Raises
        ------
        InputError
            If `of` is none of these.
        """
        index, step = _place(self._tally, of)
        return scalar_ratio(step * self._tally.sums[:, index].sum(axis=1), self._drops_by_pile)

    def cost(self, cost: Cost, of: str = "size") -> Estimate[float]:
        """Return the mean cost per drop, computed from the histogram of sizes, areas or damage.

        Parameters
        ----------
        cost : PowerCost or TippingCost
            The cost of a cascade of each size.
        of : {"size", "area", "damage"}, optional
            What the cost function is given: a cascade's topplings, the nodes that toppled, or their
            value.

        Returns
        -------
        Estimate
            The mean cost. Its error is reliable only if `has_seen_tail(cost, of)` is true.

        Raises
        ------
        InputError
            If `of` is none of those.
        """
        sizes = binned_sizes(self, of)
        return sizes.mean_of(sizes.per_bin(cost))

    def has_seen_tail(self, cost: Cost | None = None, of: str = "size") -> bool:
        """Check that the total cost or size is not dominated by a few large cascades.

        Parameters
        ----------
        cost : PowerCost or TippingCost, optional
            The cost to check. By default the total size is checked.
        of : {"size", "area", "damage"}, optional
            What is summed or priced.

        Returns
        -------
        bool
            Whether the effective number of cascades, (Σx)²/Σx², is at least 30. If it is not, the
            mean and its error are unreliable, and the run should be longer.

        Raises
        ------
        InputError
            If `of` is none of those.
        """
        sizes = binned_sizes(self, of)
        return sizes.is_spread_over_many(sizes.per_bin(cost) if cost else sizes.means)

    def _columns(self) -> Columns:
        """One row of the settings, the main estimates and the checks, so that runs concatenate."""
        measured = ("epsilon", "nodes", "seed", "drops", "mu", "at_capacity", "exceedance")
        checks = ("largest_size", "fallback_drops", "settled")
        return by_column(
            {name: getattr(self, name) for name in measured}
            | {f"mean_{of}": self.mean(of) for of in _QUANTITIES}
            | {name: getattr(self, name) for name in checks}
            | {"has_seen_tail": self.has_seen_tail()}
        )

    def _chance(self, events_by_pile: Counts) -> Estimate[float]:
        share = scalar_ratio(events_by_pile, self._drops_by_pile)
        return share if share.value else Estimate(0.0, 1 / self.drops)

    @property
    def _degree(self) -> int:
        return int(self._tally.links.shape[1])

    @property
    def _drops_by_pile(self) -> Counts:
        return np.asarray(self._tally.counts[:, SIZE].sum(axis=1))


def binned_sizes(result: SimulationResult, of: str) -> BinnedSizes:
    """A result's sizes, areas or damage."""
    tally = result._tally
    quantity, step = _place(tally, COUNTED.parse(of))
    sums, squares = (totals[:, quantity].sum(axis=0) for totals in (tally.sums, tally.squares))
    return binned(tally.edges, tally.counts[:, quantity], sums, squares, step)


def extent_of(result: SimulationResult, of: str) -> tuple[float, int]:
    """What all the nodes come to if each topples once, and the links if they are directed."""
    tally = result._tally
    return tally.total_value if of == "damage" else result.nodes, tally.directed_links


def _place(tally: Totals, of: str) -> tuple[int, float]:
    """A quantity's index in the arrays, and the step that they count it in."""
    index = _QUANTITIES.index(_MEASURED.parse(of))
    if index != DAMAGE:
        return index, 1
    return (DAMAGE, tally.step) if tally.counts.shape[1] > DAMAGE else (AREA, 1)
