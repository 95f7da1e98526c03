"""What is kept of a finished run, and the figures that can be read from it at any cost."""

import math
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import scipy

from btw_core.jobs import Pace, Progress
from btw_core.measures.catastrophe import LEVELS, Catastrophe
from btw_core.measures.cost import Cost, quiet_gain
from btw_core.measures.estimate import ENOUGH_TO_MEASURE, Estimate, poisson_interval
from btw_core.measures.sourced import Z_95, Source, Sourced, certain, mapped, simulated, summed
from btw_core.parameters import Quantity
from btw_core.protection import Protection
from btw_core.simulation.binned_sizes import ENOUGH_EVENTS, BinnedSizes
from btw_core.simulation.rare_size import size_at_level
from btw_core.simulation.result import SimulationResult, binned_sizes, extent_of
from btw_core.system import System

from .runs import Run
from .size_limit import SizeLimit, size_limit
from .tail import TailFit, fit_tail

SUITED_CHANCE = 1e-5
_ENDS = np.array([0.025, 0.975])
# A fitted chance is quoted only up to this share of the nodes, past which real tails bend down,
_FITTED_SHARE_OF_NODES = 0.2
# and only if its range reaches no further than these factors.
_MOST_BELOW, _MOST_ABOVE = 200, 10
# No fit is trusted for a chance below so many events in a run of its length.
_LEAST_FITTED_EVENTS = 1e-4
_NEVER = 1e-100
# A control that misses its μ by no more than this share is still an action that can be advised.
_MU_TOLERANCE = 0.05
# A cost is known well if its interval is within this share of it, or of a quiet drop's gain.
_NARROW = 0.02


@dataclass(frozen=True, eq=False)
class Measurement:
    """A run's sizes, areas or damage, and all its figures that no cost bears on."""

    catastrophe: Catastrophe
    sizes: BinnedSizes
    tail: TailFit | None
    limit: SizeLimit
    largest: float
    mu: Sourced
    at_capacity: Sourced
    held_mu: bool
    settled: bool
    catastrophes: int
    exceedance: Sourced
    horizon_chance: Sourced
    counted_horizon_chance: Sourced  # Never extrapolated, so a ceiling can be held to it.
    quantiles: dict[float, Sourced]  # Only for levels that enough drops lie beyond.
    shortfalls: dict[float, Sourced]
    mean_damage: Sourced
    regions: dict[str, tuple[Sourced, Sourced]]  # Their own catastrophes, and those imported.
    _last_cost: dict[Cost, Sourced] = field(default_factory=dict)  # A study asks for it often.

    @property
    def countable_threshold(self) -> float:
        """The threshold, or if too few drops exceeded it, the largest size that enough did."""
        if self.catastrophes >= ENOUGH_EVENTS:
            return self.catastrophe.threshold
        return min(self.sizes.threshold_exceeded_by(ENOUGH_EVENTS), self.catastrophe.threshold)

    def count_above(self, threshold: float) -> int:
        """The drops above the catastrophe's threshold, or above one that ends a bin."""
        if threshold == self.catastrophe.threshold:
            return self.catastrophes
        return int(self.sizes.by_pile_above(threshold).sum())

    def likely_chance(self, threshold: float) -> float:
        """The best guess at their share, even from a fit that failed its check. It only steers."""
        count, drops = self.count_above(threshold), self.sizes.drops
        if count >= ENOUGH_TO_MEASURE:
            return count / drops
        fitted = self.tail.total(self.sizes.first_step_above(threshold)).value if self.tail else 0
        return max(min(fitted, (count + 3) / drops), count / 2 / drops, _NEVER)

    def mean_cost(self, cost: Cost) -> Sourced:
        """The sample's mean cost of a drop. No fit moves it, though one may widen its interval."""
        if (mean := self._last_cost.get(cost)) is None:
            mean = simulated(self.sizes.mean_of(self.sizes.per_bin(cost)), least=-quiet_gain(cost))
            if self._trusted_tail or self.rests_on_few(cost):
                mean = replace(mean, high=mean.high + self.unseen_cost(cost))
            self._last_cost.clear()
            self._last_cost[cost] = mean
        return mean

    def unseen_cost(self, cost: Cost) -> float:
        """The most that cascades larger than any in the run can add to the cost of a drop."""
        chance = poisson_interval(0)[1] / self.sizes.drops
        worst = chance * self.limit.cost_beyond(self.largest, cost)
        tail, first = self._trusted_tail, self.sizes.first_step_above(self.largest)
        return min(worst, tail.total(first, cost).high) if tail else worst

    def rests_on_few(self, cost: Cost) -> bool:
        """Whether so few cascades dominate the cost that their scatter understates its error."""
        return not self.sizes.is_spread_over_many(self.sizes.per_bin(cost))

    def is_vague(self, cost: Cost) -> bool:
        """Whether that also leaves the cost's interval wide."""
        mean = self.mean_cost(cost)
        narrow = _NARROW * max(quiet_gain(cost), abs(mean.value))
        return self.rests_on_few(cost) and mean.high - mean.low > narrow

    def cost_by_kind(self, cost: Cost) -> tuple[Sourced, Sourced]:
        """The mean cost of small cascades, and that of catastrophes."""
        sizes, first = self.sizes, self.sizes.first_step_above(self.catastrophe.threshold)
        beyond = np.cumsum(sizes.counts[::-1])[::-1] - sizes.counts
        # The catastrophes were counted exactly, which splits the bin that the threshold is in.
        share = np.clip((self.catastrophes - beyond) / np.maximum(sizes.counts, 1), 0, 1)
        costs = np.maximum(sizes.per_bin(cost), 0)
        small = simulated(sizes.mean_of(costs * (1 - share)), least=0)
        if self.exceedance.source is Source.SIMULATED:
            return small, simulated(sizes.mean_of(costs * share), least=0)
        if self.exceedance.source is Source.EXTRAPOLATED and self.tail:
            return small, self.tail.total(first, cost)
        most = self.exceedance.high * self.limit.cost_beyond(sizes.amount(first), cost)
        return small, replace(self.exceedance, value=most, low=0.0, high=most)

    @property
    def _trusted_tail(self) -> TailFit | None:
        return self.tail if self.tail and self.tail.passed else None


@dataclass(frozen=True)
class Trial:
    """A run of which only the `Measurement` is kept."""

    run: Run
    by_node = False

    @property
    def system(self) -> System:
        """What it is about."""
        return self.run.system

    def steps(self, pace: Pace) -> Generator[Progress[Measurement], None, None]:
        """The run's own."""
        feared, protection = self.run.catastrophe, self.run.intervention.protection
        for step in self.run.steps(pace):
            found = measure(step.result, feared, protection) if step.result else None
            yield Progress(step.stage, step.share, found)


def measure(
    result: SimulationResult, catastrophe: Catastrophe, protection: Protection | None = None
) -> Measurement:
    """The measurement of a run that was given this catastrophe to count, and this protection."""
    sizes, threshold = binned_sizes(result, catastrophe.of), catastrophe.threshold
    tail, largest = fit_tail(sizes), min(result.largest_size, int(sizes.edges[-1]))
    if catastrophe.of == Quantity.DAMAGE:
        largest = int(sizes.edges[np.flatnonzero(sizes.counts)[-1] + 1]) - 1
    least_loss = min(result.epsilon, protection.shed if protection and protection.nodes else 1)
    whole, directed_links = extent_of(result, catastrophe.of)
    limit = size_limit(whole, least_loss, catastrophe.of, directed_links)
    chance = partial(counted_chance, threshold, drops=result.drops, limit=limit)
    counted = chance(result.exceedance)
    exceedance = extrapolated(counted, threshold, result.drops, tail, whole) or counted
    quantiles = {
        level: Sourced(
            sizes.amount(found.size),
            sizes.amount(found.low),
            sizes.amount(found.high),
            Source.SIMULATED,
        )
        for level in LEVELS
        if (found := size_at_level(sizes.histogram, largest, level))
    }
    return Measurement(
        catastrophe,
        sizes,
        tail,
        limit,
        sizes.amount(largest),
        simulated(result.mu, 0, 1),
        simulated(result.at_capacity, 0, 1),
        result.fallback_drops <= _MU_TOLERANCE * result.mu.value * result.drops,
        result.settled,
        result.catastrophes,
        exceedance,
        _horizon_chance(result, catastrophe, exceedance),
        _horizon_chance(result, catastrophe, counted),
        quantiles,
        {level: _shortfall(sizes, level, size.value) for level, size in quantiles.items()},
        simulated(result.mean("damage"), least=0),
        {
            label: (chance(own), chance(imported))
            for label, (own, imported) in result.regions.items()
        },
    )


def counted_chance(
    threshold: float, share: Estimate[float], drops: int, limit: SizeLimit
) -> Sourced:
    """The chance at each drop, or a bound on it if there were too few catastrophes."""
    events = round(share.value * drops)
    # Catastrophes that come in bunches scatter more than as many independent ones.
    bunching = max(1, (share.error * drops) ** 2 / events) if events >= ENOUGH_TO_MEASURE else 1
    low, high = (min(1.0, end * bunching / drops) for end in poisson_interval(events / bunching))
    if events >= ENOUGH_TO_MEASURE:
        return Sourced(share.value, low, high, Source.SIMULATED)
    most = min(high, limit.chance_above(threshold))
    return Sourced(most, min(low, most), most, Source.BOUND, proved=most < high)


def extrapolated(
    counted: Sourced, threshold: float, drops: int, tail: TailFit | None, whole: float
) -> Sourced | None:
    """The fitted chance, if the count gives only a bound and the fit can be trusted so far out."""
    if counted.source is not Source.BOUND or not (tail and tail.passed):
        return None
    fitted = tail.total(math.floor(threshold / tail.step) + 1)
    low, high = max(counted.low, fitted.low), min(counted.high, fitted.high)
    if (
        fitted.high / _MOST_ABOVE <= fitted.value <= fitted.low * _MOST_BELOW
        and threshold <= _FITTED_SHARE_OF_NODES * whole
        and max(low, _LEAST_FITTED_EVENTS / drops) < fitted.value < high
    ):
        return Sourced(fitted.value, low, high, Source.EXTRAPOLATED)
    return None


def _horizon_chance(result: SimulationResult, catastrophe: Catastrophe, each: Sourced) -> Sourced:
    """From whole horizons if enough had a catastrophe, or else from the chance at each drop."""
    counted, horizons = result.horizon_chance, result.horizons
    hit = round(counted.value * horizons) if counted else 0
    if counted and hit >= ENOUGH_TO_MEASURE:
        spared = horizons - hit
        low, high = scipy.special.betaincinv(
            [hit, hit + 1], [spared + 1, spared or 1], _ENDS
        ).tolist()
        reach = Z_95 * counted.error * bool(spared)
        low = max(0.0, min(low, counted.value - reach))
        high = min(1.0, max(high, counted.value + reach))
        return Sourced(counted.value, low, high, Source.SIMULATED)
    # A catastrophe drains the pile and so spaces them out, which strikes more horizons than
    # independent drops would. Only the expected number is a sure upper end.
    independent, high = mapped(each, catastrophe.within_horizon), catastrophe.horizon * each.high
    value = min(1.0, high) if each.source is Source.BOUND else independent.value
    return replace(independent, value=value, high=min(1.0, high))


def _shortfall(sizes: BinnedSizes, level: float, quantile: float) -> Sourced:
    """The mean size of the worst 1 − `level` of drops."""
    excess = sizes.per_bin(lambda s: np.maximum(s - quantile, 0)) / (1 - level)
    return summed(certain(quantile), simulated(sizes.mean_of(excess), least=0))


def suited_threshold(sizes: BinnedSizes) -> float:
    """A round size that `SUITED_CHANCE` of drops exceed, or the rarest that the run can count."""
    drops = max(SUITED_CHANCE * sizes.drops, 2 * ENOUGH_TO_MEASURE)
    return sizes.amount(round_size(float(sizes.edges[sizes.first_bin_of_largest(drops)])))


def round_size(size: float) -> int:
    """The nearest size that a person would have chosen."""
    unit = 10 ** math.floor(math.log10(max(size, 1)))
    round_sizes = (int(unit * step) for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
    return min(round_sizes, key=lambda rounded: abs(rounded - size))
