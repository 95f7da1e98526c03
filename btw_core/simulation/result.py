"""What a simulation measured."""

from dataclasses import dataclass, field

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.control import Control
from btw_core.decision.cost import Cost
from btw_core.networks.node_risk import NodeRisk
from btw_core.parameters import Choice

from ._kernel.memory import EDGES, SIZE
from .estimate import Estimate, ratio, scalar_ratio
from .histogram import Histogram
from .totals import Totals

_QUANTITIES = ("size", "area", "excess", "duration")
_MEASURED = Choice("of", "Quantity", "", "size", dict(zip(_QUANTITIES, _QUANTITIES, strict=True)))

# A sum with fewer effective terms than this has probably not met the tail that drives it.
_ENOUGH_EVENTS = 30


@dataclass(frozen=True, eq=False)
class SimulationResult:
    """Statistics over `cascades` drops after burn-in, quiet drops included.

    `fallback_drops` counts those for which no node was of the kind that the control wanted.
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

    @property
    def drops(self) -> int:
        """The drops measured, which `cascades` also counts."""
        return self.cascades

    @property
    def mu(self) -> Estimate[float]:
        """The share of drops that started a cascade."""
        return scalar_ratio(
            self._drops_by_pile - self._tally.counts[:, SIZE, 0], self._drops_by_pile
        )

    @property
    def at_capacity(self) -> Estimate[float]:
        """The share of nodes at capacity, which on a 3-regular graph is ψ₂."""
        nodes = self._tally.links.sum(axis=2) if self._degree else self._tally.by_degree.sum(axis=2)
        return scalar_ratio(nodes[:, 0], nodes.sum(axis=1))

    @property
    def psi(self) -> Estimate[Floats] | None:
        """The share of nodes holding 0, 1, … grains; `None` unless all have one degree, 3 to 64."""
        nodes = self._tally.links.sum(axis=2)[:, ::-1]
        return ratio(nodes, nodes.sum(axis=1, keepdims=True)) if self._degree else None

    @property
    def phi(self) -> Estimate[Floats] | None:
        """φᵢⱼ, with NaN in a row whose kind of node was never seen; `None` like `psi`."""
        links = self._tally.links[:, ::-1, ::-1]
        return ratio(links, links.sum(axis=2, keepdims=True)) if self._degree else None

    @property
    def at_capacity_by_degree(self) -> tuple[Floats, Estimate[Floats]]:
        """Degrees, the larger ones in logarithmic groups, and the share at capacity of each."""
        if self._degree:
            share = self.at_capacity
            return np.array([float(self._degree)]), Estimate(
                np.array([share.value]), np.array([share.error])
            )
        full, others = (Histogram(EDGES, self._tally.by_degree[:, kind]) for kind in (0, 1))
        return full.share_beside(others)

    @property
    def area_to_size(self) -> Estimate[float]:
        """Mean area over mean size: 1 if no node topples twice in a cascade."""
        return scalar_ratio(
            *(self._tally.sums[:, _index(of)].sum(axis=1) for of in ("area", "size"))
        )

    @property
    def node_risk(self) -> NodeRisk | None:
        """Each node's share in the damage, if the run was asked to count `by_node`."""
        if not len(self._tally.by_node):
            return None
        topplings, drops, sizes = self._tally.by_node.astype(float).T
        caused = np.where(drops >= _ENOUGH_EVENTS, sizes / np.maximum(drops, 1), np.nan)
        return NodeRisk(topplings / self.drops, caused)

    @property
    def neighbourhoods(self) -> Estimate[Floats] | None:
        """[i, m, n]: the chance that a node holding i has m empty and n half-full neighbours."""
        stars = self._tally.stars[:, ::-1]
        return ratio(stars, stars.sum(axis=(2, 3), keepdims=True)) if self._degree == 3 else None

    @property
    def exceedance(self) -> Estimate[float]:
        """The share of drops that were catastrophes."""
        share = scalar_ratio(self._tally.catastrophes, self._drops_by_pile)
        return share if share.value else Estimate(0.0, 1 / self.drops)

    @property
    def horizons(self) -> int:
        """The whole horizons that the run covers."""
        return int(self._tally.horizons.sum())

    @property
    def horizon_chance(self) -> Estimate[float] | None:
        """The share of horizons that saw a catastrophe; `None` if there were too few to tell."""
        if self.horizons < _ENOUGH_EVENTS:
            return None
        share = scalar_ratio(self._tally.struck, self._tally.horizons)
        return Estimate(share.value, share.error or 1 / self.horizons)

    def histogram(self, of: str = "size") -> Histogram:
        """The distribution of `size`, `area`, `excess` (size − area) or `duration` (waves)."""
        return Histogram(self._tally.edges, self._tally.counts[:, _index(of)])

    def mean(self, of: str = "size") -> Estimate[float]:
        """The mean per drop of any quantity that `histogram` takes."""
        return scalar_ratio(self._tally.sums[:, _index(of)].sum(axis=1), self._drops_by_pile)

    def cost(self, cost: Cost) -> Estimate[float]:
        """The mean cost per drop. Trust its error only if `has_seen_tail(cost)`."""
        return scalar_ratio(self._cost_by_bin(cost).sum(axis=1), self._drops_by_pile)

    def has_seen_tail(self, cost: Cost | None = None) -> bool:
        """Whether enough cascades share the total cost (or size) for its error to mean anything."""
        counts = self._tally.counts[:, SIZE, 1:].sum(axis=0)
        by_bin = self._tally.sums[:, SIZE] if cost is None else self._cost_by_bin(cost)
        totals = by_bin[:, 1:].sum(axis=0)
        squares = float((totals**2 / np.maximum(counts, 1)).sum())
        return bool(counts.any() and totals.sum() ** 2 >= _ENOUGH_EVENTS * squares)

    @property
    def _degree(self) -> int:
        return int(self._tally.links.shape[1])

    @property
    def _drops_by_pile(self) -> Counts:
        return np.asarray(self._tally.counts[:, SIZE].sum(axis=1))

    def _cost_by_bin(self, cost: Cost) -> Floats:
        """Price each bin at its mean size ± one deviation: exact to size 100 and for quadratics."""
        counts = self._tally.counts[:, SIZE]
        mean = self._tally.sums[:, SIZE] / np.maximum(counts, 1)
        variance = self._tally.squared_sizes / np.maximum(counts, 1) - mean**2
        spread = np.sqrt(np.maximum(variance, 0))
        return np.asarray(counts * (cost(mean - spread) + cost(mean + spread)) / 2)


def _index(of: str) -> int:
    return _QUANTITIES.index(_MEASURED.parse(of))
