"""Simulations at a few μ as a source of costs, which are interpolated between them."""

import math
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import scipy
from numpy.typing import NDArray

from btw_core._arrays import Floats
from btw_core.control import Control, force_for
from btw_core.measures.cost import Cost, cost_of_cascades, quiet_gain
from btw_core.simulation.caveats import is_usable
from btw_core.simulation.measurement import Measurement
from btw_core.simulation.result import SimulationResult

from .question import Constraints, Question
from .search import Policy, Stretch, best_policy, from_logarithms, minimise

# The μ that can be advised. Being round and few, they let a small change of cost keep its runs.
_MUS = np.r_[1:10, 10:30:2, 30:100:5, 100:990:10] / 1000
_DRAWS = 400


@dataclass(frozen=True, eq=False)
class SimulatedCosts:
    """The likely cost, force and chance of a catastrophe at every μ in `mus`.

    These are never shown. They only choose the control that a long run then measures.
    """

    constraints: Constraints
    mus: Floats
    costs: Floats
    forces: Floats
    chances: Floats
    quiet_gain: float

    def cheapest(self, most_chance: float) -> Policy | None:
        """The best μ within the budget and that chance at each drop, if there is one."""
        totals = self.costs + (self.constraints.price or 0) * abs(self.forces)
        barred = np.where(self.chances <= most_chance, "", "ceiling")
        limits = ["lower", *np.where(self._is_affordable, barred, "budget").tolist(), "upper"]
        stretches, end = [], 0
        for limit, group in groupby(limits[1:-1]):
            start, end = end, end + len(list(group))
            if not limit:
                ends = limits[start], limits[end + 1]
                stretches.append(Stretch(self.mus[start:end], totals[start:end], ends))
        return best_policy(
            stretches, lambda mu: float(self.forces[self.mus.searchsorted(mu)]), self.quiet_gain
        )

    def safest(self) -> Policy | None:
        """The μ within the budget that makes catastrophes rarest."""
        return self.cheapest(float(self.chances[self._is_affordable].min(initial=1)))

    @property
    def _is_affordable(self) -> NDArray[np.bool_]:
        """A μ's force is only measured, so it must leave room for its error."""
        budget, sizes = self.constraints.budget, abs(self.forces)
        if budget is None:
            return np.full(len(self.mus), True)
        return np.asarray((sizes == budget) | (sizes == 0) | (sizes <= 0.97 * budget - 0.01))


def simulated_costs(
    runs: dict[float, Measurement], question: Question, threshold: float
) -> SimulatedCosts | None:
    """From the runs by their μ, if two can be trusted. Its chances are of exceeding `threshold`."""
    cost, constraints, gain = question.cost, question.constraints, quiet_gain(question.cost)
    usable = {
        mu: run
        for mu, run in sorted(runs.items())
        if run.held_mu and run.settled and not run.is_vague(cost)
    }
    if len(usable) < 2:
        return None
    mus = _MUS[np.clip(_MUS, min(usable), max(usable)) == _MUS]
    powers_of_mu = [
        (
            float(cost_of_cascades(run.mean_cost(cost).value, run.mu.value, gain)),
            -math.log(min(run.likely_chance(threshold), 0.999)),  # About threshold over cutoff.
            min(max(run.at_capacity.value, 1e-6), 1 - 1e-6),
        )
        for run in usable.values()
    ]
    damage, rarity, full = from_logarithms(
        list(usable), np.log(powers_of_mu).T, mus, scipy.interpolate.PchipInterpolator
    )
    costs = damage + gain * mus - gain
    forces = np.maximum.accumulate(list(map(force_for, mus, full)))

    # The μ at which the force is just the budget can be advised too, and so can no force at all.
    special = [0.0] * bool(constraints.price)
    special += [] if constraints.budget is None else [-constraints.budget, constraints.budget]
    added = np.array([force for force in set(special) if forces[0] < force < forces[-1]])
    at = np.interp(added, forces, mus)
    rows = np.column_stack([mus, costs, forces, -rarity])
    extra = np.column_stack([at, np.interp(at, mus, costs), added, np.interp(at, mus, -rarity)])
    mus, costs, forces, log_chances = np.vstack([rows, extra])[np.argsort([*mus, *at])].T
    return SimulatedCosts(constraints, mus, costs, forces, np.exp(log_chances), gain)


def control_for(policy: Policy, kind: Control, constraints: Constraints) -> Control:
    """A force of 0 or of just the budget is set as a force, since a μ would only come near it."""
    if abs(policy.force) in (0, constraints.budget):
        return replace(kind, mu=None, force=policy.force + 0.0)
    return replace(kind, mu=policy.mu)


@dataclass(frozen=True)
class SimulatedOptimum:
    """μ* with its 95% interval. `end` names the end of the usable μ that it reaches, if any."""

    mu: float
    low: float
    high: float
    end: str | None


def simulated_optimum(
    results: list[SimulationResult], cost: Cost, of: str = "size"
) -> SimulatedOptimum | None:
    """Estimate μ* from runs in order of μ, or return `None` if fewer than four are usable.

    Costs can span decades, but what the cascades alone cost is almost a power of μ, so that is
    interpolated, in logarithms. It is resampled within its errors and minimised each time, through
    two kinds of spline, so that the interval also reflects the gaps between runs.
    """
    usable = [result for result in results if is_usable(result, cost, of)]
    if len(usable) < 4:
        return None
    mus = np.array([result.control.mu for result in usable])
    value, error = np.array([(e.value, e.error) for e in (r.cost(cost, of) for r in usable)]).T
    damage = cost_of_cascades(value, [result.mu.value for result in usable])
    # The error includes that of the quiet drops' share, which can dwarf a negligible damage.
    spread = np.minimum(error / damage, 0.2)
    draws = np.log(damage) + spread * np.random.default_rng(0).standard_normal((_DRAWS, len(mus)))
    fine = np.geomspace(mus[0], mus[-1], 1000)
    splines = scipy.interpolate.CubicSpline, scipy.interpolate.PchipInterpolator
    curves = np.vstack([from_logarithms(mus, draws, fine, spline) + fine for spline in splines])
    optima = [minimise(Stretch(fine, curve)).mu_star for curve in curves]
    low, mu, high = np.quantile(optima, [0.025, 0.5, 0.975]).tolist()
    end = "lower" if low == mus[0] else "upper" if high == mus[-1] else None
    return SimulatedOptimum(mu, low, high, end)
