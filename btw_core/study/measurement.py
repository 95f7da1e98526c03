"""What is kept of a finished run, and the figures that can be read from it at any cost."""

import math
from dataclasses import dataclass, field

import numpy as np
import scipy

from btw_core.decision.catastrophe_counts import ENOUGH_TO_MEASURE
from btw_core.decision.cost import Cost
from btw_core.decision.risk import LEVELS, Catastrophe
from btw_core.simulation.binned_sizes import ENOUGH_EVENTS, BinnedSizes
from btw_core.simulation.estimate import Estimate
from btw_core.simulation.optimum import has_held_mu
from btw_core.simulation.rare_size import size_at_level
from btw_core.simulation.result import SimulationResult, binned_sizes

from .sourced import Z_95, Source, Sourced, certain, mapped, simulated, summed
from .tail import TailFit, fit_tail

SUITED_CHANCE = 1e-5
_ENDS = np.array([0.025, 0.975])
# A fitted chance is quoted only up to this share of the nodes, past which real tails bend down,
_FITTED_SHARE_OF_NODES = 0.2
# and only if its range reaches no further than these factors. Otherwise its upper end is a bound.
_MOST_BELOW, _MOST_ABOVE = 200, 10
# No fit is trusted for a chance, or for a bound, below so many events in a run of its length.
_LEAST_FITTED_EVENTS, _LEAST_BOUNDING_EVENTS = 1e-4, 1e-3
_NEVER = 1e-100
_NEGLIGIBLE_COST = 1e-4


@dataclass(frozen=True, eq=False)
class Measurement:
    """A run's sizes or areas, and all its figures that no cost bears on."""

    catastrophe: Catastrophe
    sizes: BinnedSizes
    tail: TailFit | None
    largest: int
    mu: Sourced
    at_capacity: Sourced
    held_mu: bool
    settled: bool
    catastrophes: int
    exceedance: Sourced
    horizon_chance: Sourced
    quantiles: dict[float, Sourced]  # Only for levels that enough drops lie beyond.
    shortfalls: dict[float, Sourced]
    _last_cost: dict[Cost, Sourced] = field(default_factory=dict)  # A study asks for it often.

    @property
    def countable_threshold(self) -> int:
        """The threshold, or if too few drops exceeded it, the largest size that enough did."""
        if self.catastrophes >= ENOUGH_EVENTS:
            return int(self.catastrophe.threshold)
        common = int(self.sizes.edges[self.sizes.first_bin_of_largest(ENOUGH_EVENTS)]) - 1
        return min(common, int(self.catastrophe.threshold))

    def count_above(self, threshold: int) -> int:
        """The drops above the catastrophe's threshold, or above one that ends a bin."""
        if threshold == self.catastrophe.threshold:
            return self.catastrophes
        return int(self.sizes.counts[self.sizes.edges[:-1] > threshold].sum())

    def likely_chance(self, threshold: int) -> float:
        """The best guess at their share, even from a fit that failed its check. It only steers."""
        count, drops = self.count_above(threshold), self.sizes.drops
        if count >= ENOUGH_TO_MEASURE:
            return count / drops
        fitted = self.tail.total(threshold + 1).value if self.tail else 0
        return max(min(fitted, (count + 3) / drops), count / 2 / drops, _NEVER)

    def mean_cost(self, cost: Cost) -> Sourced:
        """The mean cost of a drop, with that of sizes too large to have been seen if it matters."""
        if (mean := self._last_cost.get(cost)) is None:
            mean = self._mean_cost(cost)
            self._last_cost.clear()
            self._last_cost[cost] = mean
        return mean

    def _mean_cost(self, cost: Cost) -> Sourced:
        seen = simulated(self.sizes.mean_of(self.sizes.per_bin(cost)))
        unseen = self.tail.total(self.largest + 1, cost) if self.tail else certain(0)
        if unseen.value <= seen.high - seen.value + _NEGLIGIBLE_COST:
            return seen
        return Sourced(
            seen.value + unseen.value, seen.low, seen.high + unseen.high, Source.EXTRAPOLATED
        )

    def can_price(self, cost: Cost) -> bool:
        """Whether the cost rests neither on a few cascades nor on a fit that failed its check."""
        mean, is_fitted = self.mean_cost(cost), bool(self.tail and self.tail.passed)
        return self.sizes.is_spread_over_many(self.sizes.per_bin(cost)) and (
            mean.source is Source.SIMULATED or is_fitted
        )

    def cost_by_kind(self, cost: Cost) -> tuple[Sourced, Sourced]:
        """The mean cost of small cascades, and that of catastrophes."""
        sizes, first = self.sizes, int(self.catastrophe.threshold) + 1
        beyond = np.cumsum(sizes.counts[::-1])[::-1] - sizes.counts
        # The catastrophes were counted exactly, which splits the bin that the threshold is in.
        share = np.clip((self.catastrophes - beyond) / np.maximum(sizes.counts, 1), 0, 1)
        costs = np.maximum(sizes.per_bin(cost), 0)
        small = simulated(sizes.mean_of(costs * (1 - share)), least=0)
        if self.exceedance.source is Source.SIMULATED:
            return small, simulated(sizes.mean_of(costs * share), least=0)
        typical = float(cost(first + (1 / self.tail.rate if self.tail else 0)))
        return small, mapped(self.exceedance, lambda chance: chance * typical)


def measure(result: SimulationResult, catastrophe: Catastrophe) -> Measurement:
    """The measurement of a run that was given this catastrophe to count."""
    sizes = binned_sizes(result, catastrophe.of)
    tail, largest = fit_tail(sizes), min(result.largest_size, int(sizes.edges[-1]))
    exceedance = chance_above(
        int(catastrophe.threshold), result.exceedance, result.drops, tail, result.nodes
    )
    quantiles = {
        level: Sourced(found.size, found.low, found.high, Source.SIMULATED)
        for level in LEVELS
        if (found := size_at_level(sizes.histogram, largest, level))
    }
    return Measurement(
        catastrophe,
        sizes,
        tail,
        largest,
        simulated(result.mu, least=0),
        simulated(result.at_capacity, least=0),
        has_held_mu(result),
        result.settled,
        result.catastrophes,
        exceedance,
        _horizon_chance(result, catastrophe, exceedance),
        quantiles,
        {level: _shortfall(sizes, level, size.value) for level, size in quantiles.items()},
    )


def chance_above(
    threshold: int, counted: Estimate[float], drops: int, tail: TailFit | None, nodes: int
) -> Sourced:
    """The chance at each drop: counted if it can be, or else extrapolated, or else bounded."""
    events = round(counted.value * drops)
    # Catastrophes that come in bunches scatter more than as many independent ones.
    bunching = max(1, (counted.error * drops) ** 2 / events) if events >= ENOUGH_TO_MEASURE else 1
    ends = (
        scipy.special.gammaincinv([events / bunching or 1, events / bunching + 1], _ENDS)
        * bunching
        / drops
    )
    low, high = float(ends[0]) * bool(events), min(1.0, float(ends[1]))
    if events >= ENOUGH_TO_MEASURE:
        return Sourced(counted.value, low, high, Source.SIMULATED)
    fitted = tail.total(threshold + 1) if tail and tail.passed else None
    if fitted is None or fitted.high < low or fitted.low > high:
        return Sourced(high, low, high, Source.BOUND)
    high = min(high, fitted.high)
    if (
        fitted.high / _MOST_ABOVE <= fitted.value <= fitted.low * _MOST_BELOW
        and threshold <= _FITTED_SHARE_OF_NODES * nodes
        and max(low, _LEAST_FITTED_EVENTS / drops) < fitted.value < high
    ):
        return Sourced(fitted.value, max(low, fitted.low), high, Source.EXTRAPOLATED)
    high = max(high, _LEAST_BOUNDING_EVENTS / drops)
    return Sourced(high, low, high, Source.BOUND)


def _horizon_chance(result: SimulationResult, catastrophe: Catastrophe, each: Sourced) -> Sourced:
    """From whole horizons if enough had a catastrophe, or else from the chance at each drop."""
    counted, horizons = result.horizon_chance, result.horizons
    struck = round(counted.value * horizons) if counted else 0
    if counted and struck >= ENOUGH_TO_MEASURE:
        spared = horizons - struck
        low, high = scipy.special.betaincinv(
            [struck, struck + 1], [spared + 1, spared or 1], _ENDS
        ).tolist()
        reach = Z_95 * counted.error * bool(spared)
        low = max(0.0, min(low, counted.value - reach))
        high = min(1.0, max(high, counted.value + reach))
        return Sourced(counted.value, low, high, Source.SIMULATED)
    # A catastrophe drains the pile and so spaces them out, which strikes more horizons than
    # independent drops would. Only the expected number is a sure upper end.
    independent, high = mapped(each, catastrophe.within_horizon), catastrophe.horizon * each.high
    value = min(1.0, high) if each.source is Source.BOUND else independent.value
    return Sourced(value, independent.low, min(1.0, high), each.source)


def _shortfall(sizes: BinnedSizes, level: float, quantile: float) -> Sourced:
    """The mean size of the worst 1 − `level` of drops."""
    excess = sizes.per_bin(lambda s: np.maximum(s - quantile, 0)) / (1 - level)
    return summed(certain(quantile), simulated(sizes.mean_of(excess), least=0))


def suited_threshold(sizes: BinnedSizes) -> int:
    """A round size that `SUITED_CHANCE` of drops exceed, or the rarest that the run can count."""
    drops = max(SUITED_CHANCE * sizes.drops, 2 * ENOUGH_TO_MEASURE)
    return round_size(float(sizes.edges[sizes.first_bin_of_largest(drops)]))


def round_size(size: float) -> int:
    """The nearest size that a person would have chosen."""
    unit = 10 ** math.floor(math.log10(max(size, 1)))
    round_sizes = (int(unit * step) for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
    return min(round_sizes, key=lambda rounded: abs(rounded - size))
